// Splits all addresses by the networks that contain them, and finds an example address for each part.
// 10.0.0.0/8 and 10.1.0.0/16 give four classes: in both, in the first only, other IPv4 addresses, and IPv6.
//
// cupsd allows masks with gaps, such as 255.0.255.0, so a network is not always a range. Each is therefore written as
// a pattern of bits, and the search walks the binary tree of addresses, dropping the patterns that stop matching.

import {
  type Address,
  type Network,
  networkContains,
  parseAddress,
  parseNetwork,
} from "../../../config/values/address.js";
import { limitExceeded } from "../../../util/limits.js";

/** Addresses that lie in exactly the same networks. */
export interface AddressClass<T> {
  example: Address;
  /** The networks that contain the addresses. */
  within: T[];
}

const ANY_BIT = "*";

/** A network as text: 10.0.0.0/8 is "00001010" and 24 times ANY_BIT. */
interface BitPattern {
  /** The network's index in the caller's list. Undefined for a reserved network. */
  index: number | undefined;
  bits: string;
  /** From this position on, every bit is ANY_BIT. */
  fixedLength: number;
}

function toBinary(bits: bigint, width: number): string {
  return bits.toString(2).padStart(128, "0").slice(-width);
}

function toPattern({ address, mask }: Network, width: number, index?: number): BitPattern {
  const addressBits = toBinary(address, width);
  const maskBits = toBinary(mask, width);
  // Each run of ones in the mask becomes the address's bits there, and each run of zeros becomes wildcards.
  const bits = maskBits.replace(/1+|0+/g, (run, start) =>
    run.startsWith("1") ? addressBits.slice(start, start + run.length) : ANY_BIT.repeat(run.length),
  );
  return { index, bits, fixedLength: maskBits.lastIndexOf("1") + 1 };
}

function isReserved({ index }: BitPattern): boolean {
  return index === undefined;
}

/** All addresses of one family. */
interface AddressSpace {
  /** An address for documentation. Examples take every bit that they are free to choose from this one. */
  preferred: Address;
  preferredBits: string;
  /** The networks that no network client comes from, such as loopback and multicast. */
  reserved: Network[];
  reservedPatterns: BitPattern[];
}

function createSpace(preferredText: string, reservedTexts: readonly string[]): AddressSpace {
  const { family, bits } = parseAddress(preferredText) as Address;
  const width = family === 4 ? 32 : 128;
  const reserved = reservedTexts.map((text) => parseNetwork(text) as Network);
  const reservedPatterns = reserved.map((network) => toPattern(network, width));
  return { preferred: { family, bits }, preferredBits: toBinary(bits, width), reserved, reservedPatterns };
}

/** Built on first use, to keep the start of the command quick. */
let addressSpaces: AddressSpace[] | undefined;

/** Masks with gaps can split the addresses exponentially, so the search is limited. A prefix needs one step per bit. */
const STEPS_PER_NETWORK = 2048;
const BASE_STEPS = 64 * STEPS_PER_NETWORK;

function classKey(networkIndexes: readonly number[]): string {
  return [...networkIndexes].sort((a, b) => a - b).join();
}

/** The first position from `start` on at which the patterns differ, or have a wildcard. */
function endOfCommonBits(patterns: readonly BitPattern[], start: number): number {
  const first = patterns[0]?.bits ?? "";
  let end = start;
  while (end < first.length && first[end] !== ANY_BIT && patterns.every(({ bits }) => bits[end] === first[end])) end++;
  return end;
}

/** The classes of one family, with each network given by its index. */
function splitSpace(space: AddressSpace, networks: readonly Network[]): AddressClass<number>[] {
  const { preferred, preferredBits } = space;
  const width = preferredBits.length;
  const mayHaveClients = (network: Network): boolean => {
    const fitsFamily = network.address >> BigInt(width) === 0n;
    return fitsFamily && !space.reserved.some((reserved) => networkContains(reserved, network));
  };
  const patterns = networks.flatMap((network, index) =>
    mayHaveClients(network) ? toPattern(network, width, index) : [],
  );
  if (patterns.length === 0) return [{ example: preferred, within: [] }];

  const classes = new Map<string, AddressClass<number>>();
  let stepsLeft = BASE_STEPS + STEPS_PER_NETWORK * networks.length;

  /**
   * Finds the classes of the addresses that start with `prefix`. `matching` are the patterns that agree with the prefix
   * so far, and `enclosing` the networks that are already known to contain all of these addresses.
   */
  function visit(prefix: string, matching: BitPattern[], enclosing: number[]): void {
    stepsLeft--;
    if (stepsLeft < 0) throw limitExceeded("Netmasks with gaps cut the addresses into too many classes");

    const completed = matching.filter(({ fixedLength }) => fixedLength <= prefix.length);
    if (completed.some(isReserved)) return;
    let within = enclosing;
    let undecided = matching;
    if (completed.length > 0) {
      within = [...enclosing, ...completed.flatMap(({ index }) => index ?? [])];
      undecided = matching.filter(({ fixedLength }) => fixedLength > prefix.length);
    }

    // With only reserved networks left, the class is settled, and the search goes on just to find a usable example.
    if (undecided.every(isReserved) && classes.has(classKey(within))) return;
    if (undecided.length === 0) {
      const bits = BigInt(`0b${prefix}${preferredBits.slice(prefix.length)}`);
      classes.set(classKey(within), { example: { family: preferred.family, bits }, within });
      return;
    }

    // Skip the bits that no pattern looks at.
    let position = prefix.length;
    while (undecided.every(({ bits }) => bits[position] === ANY_BIT)) position++;
    const extended = prefix + preferredBits.slice(prefix.length, position);

    // An address that leaves the bits common to all patterns is in no further network. If that class is known, skip
    // ahead.
    const commonEnd = endOfCommonBits(undecided, position);
    if (commonEnd > position + 1 && classes.has(classKey(within))) {
      visit(extended + undecided[0]?.bits.slice(position, commonEnd), undecided, within);
      return;
    }

    const preferredFirst = preferredBits[position] === "0" ? ["0", "1"] : ["1", "0"];
    for (const bit of preferredFirst) {
      const stillMatching = undecided.filter(({ bits }) => bits[position] === bit || bits[position] === ANY_BIT);
      visit(extended + bit, stillMatching, within);
    }
  }

  visit("", [...patterns, ...space.reservedPatterns], []);
  return [...classes.values()];
}

/** Splits the addresses of network clients exactly by the given networks, which must be distinct. IPv4 comes first. */
export function addressClasses<T extends { network: Network }>(items: readonly T[]): AddressClass<T>[] {
  addressSpaces ??= [
    createSpace("203.0.113.9", ["0.0.0.0/8", "127.0.0.0/8", "224.0.0.0/4", "255.255.255.255/32"]),
    createSpace("2001:db8::9", ["::/80", "ff00::/8"]),
  ];
  const networks = items.map(({ network }) => network);
  const classes = addressSpaces.flatMap((space) => splitSpace(space, networks));
  return classes.map(({ example, within }) => ({ example, within: within.map((index) => items[index] as T) }));
}

/** The item whose network has the longest mask. Of several, the first. */
export function narrowestNetwork<T extends { network: Network }>(items: readonly T[]): T | undefined {
  let narrowest: T | undefined;
  for (const item of items) {
    if (!narrowest || item.network.mask > narrowest.network.mask) narrowest = item;
  }
  return narrowest;
}
