import ipaddr from "ipaddr.js";

/** Addresses are 128-bit numbers with IPv4 in the low 32 bits, as in cupsdIsAuthorized. */
export interface Address {
  family: 4 | 6;
  bits: bigint;
}

/** The addresses whose masked bits equal `address`. A mask may have gaps. */
export interface Network {
  address: bigint;
  mask: bigint;
}

export const ALL_BITS: bigint = (1n << 128n) - 1n;
const IPV4_BITS = 0xffffffffn;

export function parseAddress(text: string): Address | undefined {
  const bare = text.replace(/^\[(.*)\]$/, "$1");
  // ipaddr.js would read "::1.2.3.4" as "::ffff:1.2.3.4".
  const spelt = bare.replace(/^::(?=\d+\.)/, "0::");
  if (bare.length > 64 || !/^[\da-fA-F]*:|^\d/.test(bare) || !ipaddr.isValid(spelt)) return undefined;
  const parsed = ipaddr.parse(spelt);
  const bits = parsed.toByteArray().reduce((sum, byte) => (sum << 8n) | BigInt(byte), 0n);
  return { family: parsed.kind() === "ipv4" ? 4 : 6, bits };
}

export function formatAddress({ family, bits }: Address): string {
  const bytes: number[] = [];
  for (let shift = family === 4 ? 24n : 120n; shift >= 0n; shift -= 8n) bytes.push(Number((bits >> shift) & 0xffn));
  return family === 4 ? bytes.join(".") : new ipaddr.IPv6(bytes).toRFC5952String();
}

export function isLoopback({ family, bits }: Address): boolean {
  return family === 4 ? bits >> 24n === 127n : bits === 1n;
}

export function networkOf({ family, bits }: Address, prefix: number): Network {
  const mask = (ALL_BITS << BigInt((family === 4 ? 32 : 128) - prefix)) & ALL_BITS;
  return { address: bits & mask, mask };
}

/** Reads CIDR notation strictly, unlike cupsd. Host bits are dropped. */
export function parseNetwork(text: string): Network | undefined {
  const [, host = "", prefix] = /^(\d+(?:\.\d+){3}|.*:.*)\/(\d{1,3})$/.exec(text) ?? [];
  const address = parseAddress(host);
  if (!address || Number(prefix) > (address.family === 4 ? 32 : 128)) return undefined;
  return networkOf(address, Number(prefix));
}

export function networkKey({ address, mask }: Network): string {
  return `${address.toString(16)}/${mask.toString(16)}`;
}

export function familyOf({ address, mask }: Network): 4 | 6 {
  const upperMask = mask >> 32n;
  return address <= IPV4_BITS && (upperMask === 0n || upperMask === ALL_BITS >> 32n) ? 4 : 6;
}

/** The addresses of either family whose last 32 bits are in an IPv4 network. */
export function anyFamilyEndingIn({ address, mask }: Network): Network {
  return { address, mask: mask & IPV4_BITS };
}

/** A network as an Allow line spells it: 192.0.2.0/24, or with a full mask if that has gaps. */
export function formatNetwork(network: Network): string {
  const family = familyOf(network);
  const mask = (family === 4 ? network.mask & IPV4_BITS : network.mask)
    .toString(2)
    .padStart(family === 4 ? 32 : 128, "0");
  const address = formatAddress({ family, bits: network.address });
  const host = family === 4 ? address : `[${address}]`;
  if (!mask.includes("0")) return host;
  const hasGaps = mask.includes("01");
  if (hasGaps) return `${host}/${formatAddress({ family, bits: BigInt(`0b${mask}`) })}`;
  const prefixLength = mask.indexOf("0");
  return `${host}/${prefixLength}`;
}

export function isInNetwork({ bits }: Address, { address, mask }: Network): boolean {
  return (bits & mask) === address;
}

export function networkContains(outer: Network, inner: Network): boolean {
  return (inner.mask & outer.mask) === outer.mask && (inner.address & outer.mask) === outer.address;
}
