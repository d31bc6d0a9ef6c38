// The address parser of cupsd, get_addr_and_mask, step by step on 32-bit words, so that its overflows come out the
// same.

import type { Traits } from "../catalog/releases/history.js";
import type { Network } from "./address.js";
import { atoi } from "./integer.js";

/**
 * An address or mask as four 32-bit words. JavaScript's shifts wrap at 32 as x86's do, which is what turns /0 into
 * /32.
 */
type AddressWords = [number, number, number, number];

/** A 32-bit word with every bit set. */
const ALL_ONES = -1;

interface Scanned {
  family: 4 | 6;
  ip: AddressWords;
  mask: AddressWords;
}

/** sscanf with "%u.%u.%u.%u": as many numbers as match. */
export function scanOctets(text: string): number[] {
  const numbers = /^[+-]?\d+(?:\.[+-]?\d+){0,3}/.exec(text)?.[0].split(".") ?? [];
  return numbers.map((number) => {
    const long = BigInt(number);
    return long >= 2n ** 64n || -long >= 2n ** 64n ? 0xffffffff : Number(BigInt.asUintN(32, long));
  });
}

function joinOctets([a = 0, b = 0, c = 0, d = 0]: number[]): number {
  return (a << 24) | (b << 16) | (c << 8) | d;
}

function scanDotted(text: string, into: Scanned): boolean {
  const octets = scanOctets(text);
  into.ip[3] = joinOctets(octets);
  if (octets.length < 4) into.mask[3] = ALL_ONES << (32 - 8 * octets.length);
  return octets.every((octet) => octet <= 255);
}

function scanBracketed(word: string, into: Scanned): boolean {
  let rest = word.slice(1);
  for (let group = 0; rest !== "" && !rest.startsWith("]") && group >= 0 && group < 8; group++) {
    if (rest.startsWith("::")) {
      rest = rest.slice(2);
      group = 7 - rest.split(":").length;
    } else if (group >= 6 && /^\d.*\./.test(rest)) {
      if (!scanDotted(rest, into)) return false;
      if (into.ip[3] >>> 8 === 0) into.family = 4;
      rest = rest.replace(/^[\d.]+/, "");
      break;
    } else {
      const digits = /^(?:0x(?=[\da-f]))?[\da-f]+/i.exec(rest)?.[0] ?? "";
      const number =
        Number.parseInt(digits, 16) >= 2 ** 64
          ? 0xffffffff
          : Number(BigInt(`0x0${digits.replace(/^0x/i, "")}`) & 0xffffffffn);
      if (digits === "" || number > 0xffff) return false;
      rest = rest.slice(digits.length).replace(/^:(?!:)/, "");
      // Each word holds two groups of 16 bits, the even one in its upper half.
      into.ip[(group >> 1) as 0] |= group & 1 ? number : number << 16;
    }
  }
  return /^\](?:\/|$)/.test(rest);
}

function prefixMask(family: 4 | 6, prefix: number): AddressWords {
  if (family === 4) return [ALL_ONES, ALL_ONES, ALL_ONES, prefix < 32 ? ALL_ONES << (32 - prefix) : ALL_ONES];
  const hostBits = 128 - prefix;
  const word = (lowestBit: number): number => {
    if (hostBits <= lowestBit) return ALL_ONES;
    return hostBits >= lowestBit + 32 && lowestBit < 96 ? 0 : ALL_ONES << (hostBits - lowestBit);
  };
  return [word(96), word(64), word(32), word(0)];
}

function toBits(words: AddressWords): bigint {
  return words.reduce((sum, word) => (sum << 32n) | BigInt(word >>> 0), 0n);
}

/** get_addr_and_mask, short of its last check: the result may have bits outside its mask. */
export function scanNetwork(word: string, traits: Traits): Network | "bad-address" | "bad-mask" {
  const bracketed = word.startsWith("[");
  const scanned: Scanned = {
    family: bracketed ? 6 : 4,
    ip: [0, 0, 0, 0],
    mask: [ALL_ONES, ALL_ONES, ALL_ONES, ALL_ONES],
  };
  if (!(bracketed ? scanBracketed(word, scanned) : scanDotted(word, scanned))) return "bad-address";
  const maskText = word.includes("/") ? word.slice(word.indexOf("/") + 1) : "";
  if (maskText.includes(".")) {
    const octets = scanOctets(maskText);
    if (scanned.family !== 4 || octets.length !== 4) return "bad-mask";
    scanned.mask = [0, 0, 0, joinOctets(octets)];
  } else if (maskText !== "") {
    const prefix = atoi(maskText);
    if (prefix > (scanned.family === 4 ? 32 : 128) || (prefix < 0 && traits.negativePrefixIsFatal)) return "bad-mask";
    scanned.mask = prefixMask(scanned.family, prefix);
  }
  return { address: toBits(scanned.ip), mask: toBits(scanned.mask) };
}
