// Reads the `admits` of a version 2 baseline, which stored the clients of an exposure as English labels, such as
// "the local network". Users still have such files, so these labels are a stored format and must not be reworded.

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

/** A label such as "10.0.0.0/8 & *.example.com" stands for the clients that match all of its parts. */
export function exposureRecordsOfLabels(labels: readonly string[]): ExposureRecord[] {
  const parts = labels.map((label) => label.split(" & "));
  const single = parts.filter(({ length }) => length === 1).flat();
  const combined = parts.filter(({ length }) => length > 1).map((all) => all.map((label) => allowing([label])));
  return [[allowing(single)], ...combined].map((clients) => ({ clients }));
}
