// Reads the `admits` of a version 2 baseline, which stored the clients of an exposure as English labels, such as
// "the local network". Users still have such files, so these labels are a stored format and must not be reworded.

import type { AddressCheck, ExposureRecord } from "../lint/engine/exposure-records.js";

/** Every IPv4 address, in the words of Allow. It takes two halves, since cupsd reads 0.0.0.0/0 as one address. */
const ALL_OF_IPV4 = ["0.0.0.0/1", "128.0.0.0/1"];

const CHECK_BY_FAMILY_LABEL: ReadonlyMap<string, AddressCheck> = new Map([
  ["every address of IPv4", { order: "allow,deny", allow: ALL_OF_IPV4, deny: [] }],
  ["every address of IPv6", { order: "deny,allow", allow: [], deny: ALL_OF_IPV4 }],
]);

const INTERFACE_LABEL = /^the network of (.+)$/;

function wordOfLabel(label: string): string {
  if (label === "the local network") return "@LOCAL";
  const link = INTERFACE_LABEL.exec(label)?.[1];
  // With the closing parenthesis, some releases would drop the last character of the name a second time.
  return link ? `@IF(${link}` : label;
}

function checkOfLabel(label: string): AddressCheck {
  return CHECK_BY_FAMILY_LABEL.get(label) ?? { order: "allow,deny", allow: [wordOfLabel(label)], deny: [] };
}

/**
 * A label such as "10.0.0.0/8 & *.example.com" stands for the clients that match all of its parts. Such a label, and
 * one for an interface, names only one of the networks, interfaces or hosts that the file treats alike.
 */
export function exposureRecordsOfLabels(labels: readonly string[]): ExposureRecord[] {
  return labels.map((label) => {
    const parts = label.split(" & ");
    return { clients: parts.map(checkOfLabel), isExample: parts.length > 1 || INTERFACE_LABEL.test(label) };
  });
}
