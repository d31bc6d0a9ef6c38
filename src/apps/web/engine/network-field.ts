// Reads what is typed into the field that adds a row to the access table.

import { formatNetwork, isLoopback, parseAddress, parseNetwork } from "../../../config/values/address.js";
import { refusalError } from "../../../util/error.js";
import { quote } from "../../../util/escape.js";
import { didYouMean } from "../../../util/typos.js";

const DOTTED_QUAD = /^\d+(?:\.\d+){3}$/;

const HOW_TO_WRITE = "Write an address, or a network such as 192.0.2.0/24 or 192.0.2.0/255.255.255.0.";

/** The prefix length of a netmask, such as 16 for 255.255.0.0. Undefined for any other text, and for a mask with gaps. */
function prefixOfNetmask(text: string): number | undefined {
  const mask = DOTTED_QUAD.test(text) ? parseAddress(text) : undefined;
  const bits = mask?.bits.toString(2).padStart(32, "0");
  if (bits === undefined || bits.includes("01")) return undefined;
  return bits.lastIndexOf("1") + 1;
}

/** Returns the address or network as an Allow line spells it. Throws an error that says what to write instead. */
export function readNetworkField(text: string): string {
  // A netmask is often copied with a space in front of it.
  const [host = "", suffix, ...rest] = text.split(/\s*\/\s*|\s+/);
  const address = DOTTED_QUAD.test(host) || host.includes(":") ? parseAddress(host) : undefined;
  if (text === "localhost" || (address && isLoopback(address)))
    throw refusalError(`${quote(text)} is this machine, which has the first row.`);
  const invalid = refusalError(`${quote(text)} is not a network. ${HOW_TO_WRITE}`);
  if (!address || rest.length > 0) throw invalid;

  const isIpv4 = address.family === 4;
  const prefix = suffix ?? (isIpv4 ? "32" : "128");
  const netmaskPrefix = isIpv4 ? prefixOfNetmask(prefix) : undefined;
  const network = parseNetwork(`${host}/${netmaskPrefix ?? prefix}`);
  if (!network) throw invalid;
  if (network.address !== address.bits)
    throw refusalError(`${quote(text)} has bits set after its prefix.${didYouMean(formatNetwork(network))}`);
  return formatNetwork(network);
}
