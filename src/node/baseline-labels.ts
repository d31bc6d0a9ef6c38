// Version 2 of the baseline named the clients of a hole in English, and not what they could do.

import type { AddressCheck, ExposureRecord } from "../lint/engine/exposure-records.js";

function wordOfLabel(label: string): string {
  if (label === "every address of IPv4") return "0.0.0.0/0";
  if (label === "every address of IPv6") return "all";
  if (label === "the local network") return "@LOCAL";
  const link = /^the network of (.+)$/.exec(label)?.[1];
  return link ? `@IF(${link})` : label;
}

function allowing(labels: readonly string[]): AddressCheck {
  return { order: "allow,deny", allow: labels.map(wordOfLabel), deny: [] };
}

export function exposureRecordsOfLabels(labels: readonly string[]): ExposureRecord[] {
  const parts = labels.map((label) => label.split(" & "));
  const single = parts.filter(({ length }) => length === 1).flat();
  const combined = parts.filter(({ length }) => length > 1).map((all) => all.map((label) => allowing([label])));
  return [[allowing(single)], ...combined].map((clients) => ({ clients }));
}
