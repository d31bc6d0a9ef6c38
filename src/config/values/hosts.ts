import { quote, truncate } from "../../util/escape.js";
import { closestMatch } from "../../util/typos.js";
import { asciiLower, wordsOf } from "../../util/words.js";
import type { Traits } from "../catalog/releases/history.js";
import { ALL_BITS, formatNetwork, type Network, parseAddress, parseNetwork } from "./address.js";
import type { HostMeaning, HostPattern } from "./host-pattern.js";
import { scanNetwork, scanOctets } from "./netmask.js";
import type { Issue, ParsedValue } from "./value.js";

/** How cupsd reads one word of an Allow or Deny line. */
interface ParsedHost {
  /** Missing if cupsd rejects the word. */
  meaning?: HostMeaning;
  /** Set if cupsd rejects or misreads the word. */
  message?: string;
  /** The text that was probably meant. */
  better?: string;
}

/** parse_aaa keeps at most this much of what follows "@IF(". */
const MAX_INTERFACE_LENGTH = 31;

/** An IPv6 address or network as cupsd needs it written. Undefined if the word is not one. */
function withBrackets(word: string): string | undefined {
  const [, host = "", prefix = ""] = /^\[?([\da-f:.]+)(\/\d+)?\]?$/i.exec(word) ?? [];
  return parseAddress(host)?.family === 6 ? `[${host}]${prefix}` : undefined;
}

/** The word with its commas and semicolons turned into spaces. Undefined if it has none. */
function withSpaces(word: string): string | undefined {
  return /[,;]/.test(word) ? word.replace(/[,;]+/g, " ").trim() : undefined;
}

/** The issue with a word that cupsd accepts as `network`. Empty if that is what a person would expect. */
function addressIssue(word: string, network: Network): ParsedHost {
  const asRead = formatNetwork(network);
  const plain = word.replace(/[,;]$/, "");
  if (/\/0+$/.test(plain))
    return { message: `cupsd turns /0 into /32, so this matches only ${asRead}.`, better: "all" };
  if (plain === "0.0.0.0" || plain === "[::]") return { message: "This matches only the zero address.", better: "all" };
  if (/^(?:\d+\.){3}0$/.test(plain)) {
    const better = `${plain}/${8 * plain.replace(/(?:\.0)+$/, "").split(".").length}`;
    return { message: "With no mask this is one address, not a network.", better };
  }
  if (plain.startsWith("[")) {
    const meant = parseNetwork(plain.includes("/") ? plain : `${plain}/128`);
    const sameAddress = meant?.address === network.address || /^\[::ffff:[\d.]+\]/i.test(plain);
    if (sameAddress && (meant?.mask === network.mask || network.mask === ALL_BITS)) return {};
  } else if (/^\d+(?:\.\d+){0,3}(?:\.\*){0,3}\.?(?:\/\d+|\/\d+(?:\.\d+){3})?$/.test(plain)) {
    if (/\/[\d.]+$/.test(plain) && /\/.*\./.test(asRead))
      return { message: `This mask has gaps: it is read as ${asRead}.` };
    return {};
  }
  if (withBrackets(word) && !word.startsWith("[")) {
    return { message: `Without brackets cupsd reads this as the IPv4 network ${asRead}.`, better: withBrackets(word) };
  }
  if (/^[\w.-]*[a-z][\w.-]*$/i.test(word)) {
    return { message: `A word that starts with a digit is an address to cupsd, so this is ${asRead}.` };
  }
  const withoutPort = /^([\d.]+):\d+$/.exec(word)?.[1];
  return { message: `cupsd reads this as ${asRead} and drops the rest.`, better: withSpaces(word) ?? withoutPort };
}

function readAddress(word: string, traits: Traits): ParsedHost {
  const network = scanNetwork(word, traits);
  if (typeof network === "string") {
    const better = withBrackets(word);
    if (better && better !== word)
      return { message: "An IPv6 address needs brackets, with the prefix after them.", better };
    const message = `${quote(word)} ${network === "bad-mask" ? "has a bad prefix length or mask" : "is not an address"}.`;
    return { message, better: withSpaces(word) };
  }
  if ((network.address & ~network.mask) !== 0n) {
    const better = /\/0+$/.test(word) ? "all" : formatNetwork({ ...network, address: network.address & network.mask });
    return { message: `${quote(word)} has bits set outside its mask.`, better: withSpaces(word) ?? better };
  }
  return { meaning: { type: "network", network }, ...addressIssue(word, network) };
}

function readInterface(inner: string, traits: Traits): ParsedHost {
  const written = inner.slice(0, MAX_INTERFACE_LENGTH).replace(/\)$/, "");
  const shortened = traits.interfaceNameLosesLastCharacter && inner.slice(0, MAX_INTERFACE_LENGTH).endsWith(")");
  const name = shortened ? written.slice(0, -1) : written;
  const meaning: HostMeaning = name === "*" ? { type: "local" } : { type: "interface", name };
  if (shortened) {
    const message = `This release drops the last character of an interface's name, and looks for ${quote(name)}.`;
    return { meaning, message, better: `@IF(${written}` };
  }
  if (name === "*" || /^[\w.:@-]+$/.test(name)) return { meaning };
  return {
    meaning,
    message: `cupsd looks for one interface named ${quote(name)}.`,
    better: withSpaces(`@IF(${inner}`),
  };
}

function readName(word: string): ParsedHost {
  const name = word.replace(/^\*\*?/, "");
  const meaning: HostMeaning = { type: "name", name };
  if (/^(?:\.(?:0|[1-9]\d{0,2})){1,3}$/.test(name) && scanOctets(name.slice(1)).every((octet) => octet <= 255)) {
    // cupsdCheckAuth compares the ending with the client's address written out.
    const octets = scanOctets(name.slice(1));
    const address = octets.reduce((sum, octet) => (sum << 8n) | BigInt(octet), 0n);
    const mask = (ALL_BITS ^ 0xffffffffn) | ((1n << BigInt(8 * octets.length)) - 1n);
    const message = `This matches any address that ends in ${name}.`;
    return { meaning: { type: "network", network: { address, mask } }, message };
  }
  const matchesNobody = (why: string, better?: string): ParsedHost => ({
    meaning,
    message: `${why}, so it matches nobody.`,
    better,
  });
  if (/^[*.]*$/.test(name)) return matchesNobody("cupsd reads this as a host name with nothing in it", "all");
  if (withBrackets(word)) return matchesNobody("Without brackets cupsd reads this as a host name", withBrackets(word));
  if (name.startsWith("@")) {
    const why = "Only @LOCAL and @IF(name) are special here, and this is a host name";
    return matchesNobody(why, withSpaces(word) ?? closestMatch(word, ["@LOCAL"]));
  }
  if (!/^[\w.-]+$/.test(name)) {
    const unquoted = /^["'].+["']$/.test(word) ? word.slice(1, -1) : undefined;
    const why = name.includes("*")
      ? "A * works only at the start of a name"
      : `cupsd looks for a host named ${quote(name)}`;
    return matchesNobody(why, unquoted ?? withSpaces(word));
  }
  if (word.startsWith("*") && !name.startsWith(".")) {
    const message = `A * works only before a dot, so this matches just ${truncate(name)}.`;
    return { meaning, message, better: `*.${name}` };
  }
  if (/^(?:any|everyone|everybody)$/i.test(name))
    return { meaning, message: "cupsd reads this as a host name.", better: "all" };
  if (asciiLower(name) === "local") return { meaning, message: "cupsd reads this as a host name.", better: "@LOCAL" };
  return { meaning };
}

function readHost(word: string, traits: Traits): ParsedHost {
  const lowerCase = asciiLower(word);
  if (lowerCase === "all" || lowerCase === "none") return { meaning: { type: lowerCase } };
  if (/^[\d[]/.test(word)) return readAddress(word, traits);
  const unstarred = word.replace(/^\*/, "");
  if (asciiLower(unstarred) === "@local") return { meaning: { type: "local" } };
  return asciiLower(unstarred).startsWith("@if(") ? readInterface(unstarred.slice(4), traits) : readName(word);
}

export function readHosts(text: string, traits: Traits): ParsedValue {
  const patterns: HostPattern[] = [];
  const issues: Issue[] = [];
  let afterFrom = false;
  let stopped = false;
  for (const word of wordsOf(text)) {
    // parse_aaa cuts "from" off the front of a word without checking that the word ends there.
    const cut: boolean = !afterFrom && asciiLower(word.text).startsWith("from");
    afterFrom = cut && word.text.length === 4;
    if (afterFrom) continue;
    const parsed = readHost(cut ? word.text.slice(4) : word.text, traits);
    const { meaning } = parsed;
    if (cut && meaning) {
      parsed.message = `cupsd cuts "from" off this word, and reads ${quote(word.text.slice(4))}.`;
      parsed.better = `from ${word.text}`;
    }
    const { message, better } = parsed;
    if (message) issues.push({ type: meaning ? "misread" : "rejected", message, better, part: word });
    stopped ||= !meaning;
    if (meaning && !stopped) patterns.push({ ...meaning, word, misread: message !== undefined });
  }
  if (patterns.length === 0 && issues.length === 0)
    issues.push({ type: "misread", message: "This line names no client." });
  return { value: { kind: "hosts", value: patterns }, issues };
}
