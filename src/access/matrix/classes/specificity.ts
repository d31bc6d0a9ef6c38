// Specificity ranks classes of clients, so that reports and examples can start with the widest: lower means more
// clients. It is the sum of a score for the class's network, its interfaces and its host name. For example:
//
//   any other address 0,   @LOCAL 1,   10.0.0.0/8 10,   10.0.0.1 34,   desk.example 40

import { familyOf, type Network } from "../../../config/values/address.js";

export const SPECIFICITY = {
  /** Addresses that no line names. */
  unlisted: 0,
  perInterface: 1,
  /** A network adds its prefix length to this, on a scale from 0 to 32. */
  network: 2,
  /** A host name or domain ranks after any single address. */
  name: 40,
  /** One given client, which stands for no others. */
  singleClient: Infinity,
} as const;

const IPV4_BITS = 32;
const IPV6_BITS = 128;
const IPV4_PADDING = IPV6_BITS - IPV4_BITS;

function scaledPrefixLength(network: Network): number {
  const ones = network.mask.toString(2).replaceAll("0", "").length;
  if (familyOf(network) === 6) return ones * (IPV4_BITS / IPV6_BITS);
  // An IPv4 prefix is padded with ones to 128 bits, unless it was written as a mask. Padding alone ranks as a /32.
  return ones > IPV4_PADDING ? ones - IPV4_PADDING : Math.min(ones, IPV4_BITS);
}

export function specificityOfNetwork(network: Network): number {
  return SPECIFICITY.network + scaledPrefixLength(network);
}
