// Makes up a value for each placeholder of a template, so that the result is a config that the rules can judge.
// For example, "Allow {{ admins }}" becomes "Allow 198.18.101.100".

import { getOrInsert } from "../../util/collections.js";
import { truncate } from "../../util/escape.js";
import type { MarkupByValue } from "../../util/made-up-values.js";
import { asciiLower } from "../../util/words.js";
import { affectsAccess } from "./markup-reach.js";

/** A piece of markup, with the value that was made up for it. */
export interface Placeholder {
  value: string;
  markup: string;
  line: number;
  /** keyword: one of a few words, which decides access. lines: whole lines of a block. */
  kind: "listener" | "port" | "host" | "name" | "keyword" | "lines" | "location" | "policy";
}

/** The kinds whose made-up values are unique, and can appear in a message. */
const SHOWN_KINDS: readonly Placeholder["kind"][] = ["host", "name", "location", "listener", "port"];

export function markupByValueOf(placeholders: readonly Placeholder[]): MarkupByValue {
  const markupByValue = new Map<string, string>();
  for (const { kind, value, markup } of placeholders)
    if (SHOWN_KINDS.includes(kind) && !markupByValue.has(value)) markupByValue.set(value, truncate(markup));
  return markupByValue;
}

/** Which value an unknown keyword gets: the one that lets the fewest clients in, or the one that lets the most in. */
export type KeywordGuess = "strict" | "open";

/** By directive name in lower case. */
const KEYWORDS: Readonly<Record<string, Record<KeywordGuess, string>>> = {
  order: { strict: "allow,deny", open: "deny,allow" },
  authtype: { strict: "Basic", open: "None" },
  defaultauthtype: { strict: "Basic", open: "None" },
  authclass: { strict: "System", open: "Anonymous" },
  require: { strict: "user @SYSTEM", open: "valid-user" },
  satisfy: { strict: "all", open: "any" },
  encryption: { strict: "Required", open: "Never" },
  defaultencryption: { strict: "Required", open: "Never" },
  webinterface: { strict: "No", open: "Yes" },
  hostnamelookups: { strict: "Off", open: "On" },
};

const USUAL_PORT = 631;
const FIRST_SPARE_PORT = 48_631;

// Markup may hold spaces and "#". So before a line is split into words, each piece is replaced by a marker: its index
// between two characters of Unicode's private use area.
const MARKER_START = "\ue002";
const MARKER_END = "\ue003";
const MARKER = /\ue002(\d+)\ue003/g;

export function markerFor(index: number): string {
  return `${MARKER_START}${index}${MARKER_END}`;
}

function hasMarker(text: string): boolean {
  return text.includes(MARKER_START);
}

function replaceMarkedWords(text: string, replacement: (word: string) => string): string {
  return text.replace(/\S+/g, (word) => (hasMarker(word) ? replacement(word) : word));
}

/** An address part from 100 to 199. With three digits in each, no made-up address is the start of another. */
function octet(number: number): number {
  return 100 + (number % 100);
}

/** Fills in the lines of one rendering. Call `fill` for each line, in order. */
export class PlaceholderFiller {
  readonly placeholders: Placeholder[] = [];
  private inPolicy = false;
  private inBlock = false;
  private line = 0;
  private readonly serials = new Map<string, number>();
  private readonly portsByMarkup = new Map<string, number>();

  constructor(
    /** The markup that each marker stands for, by index. */
    private readonly markups: readonly string[],
    private readonly guess: KeywordGuess,
    /** True if a listener of the template names port 631 itself. */
    private readonly isUsualPortTaken: boolean,
  ) {}

  /** The line with values in the place of its markers. One whose markup does not affect access becomes blank. */
  fill(written: string): string {
    this.line++;
    const code = written.replace(/(?<!\\)#.*/, "").trim();
    const [, keyword = "", value = ""] = /^(\S*)\s*(.*?)>?$/.exec(code) ?? [];
    const name = asciiLower(keyword);
    if (name === "<policy" || name === "<location") this.inPolicy = name === "<policy";
    if (/^<\/?(?:location|policy)\b/.test(name)) this.inBlock = !name.startsWith("</");
    if (!hasMarker(code)) return code;
    if (keyword.startsWith(MARKER_START) && this.inBlock)
      return this.record("lines", keyword, this.guess === "open" ? "Allow all" : "");
    if (hasMarker(keyword) || !affectsAccess(keyword)) return "";
    const filled = this.fillValue(name, value);
    if (!filled) return "";
    return keyword.startsWith("<") ? `${keyword} ${filled}>` : `${keyword} ${filled}`;
  }

  /** The number in a made-up value. The same markup is the same unknown, and any other gets another value. */
  private serialOf(written: string): number {
    const markup = this.markupOf(written).replace(/\s+/g, "");
    return getOrInsert(this.serials, markup, () => this.placeholders.length + 1);
  }

  /** Undefined if the line is to be left out. */
  private fillValue(name: string, value: string): string | undefined {
    if (name === "<location") return this.record("location", value, `/unknown${this.serialOf(value)}`);
    if (name === "<policy") return this.record("policy", value, `unknown${this.serialOf(value)}`);
    if (name.startsWith("<limit")) return replaceMarkedWords(value, (word) => this.limitTarget(word));
    if (name === "defaultpolicy") {
      this.record("policy", value, "default");
      return undefined;
    }
    if (/^(?:ssl)?port$/.test(name)) return this.port(value);
    if (/^(?:ssl)?listen$/.test(name)) return this.listener(value);
    if (name === "allow" || name === "deny") return replaceMarkedWords(value, (word) => this.host(word));
    const listsNames = name === "authgroupname" || (name === "require" && /^(?:user|group)\s/i.test(value));
    if (listsNames) return replaceMarkedWords(value, (word) => this.accountName(word));
    const keyword = KEYWORDS[name]?.[this.guess];
    return keyword && this.record("keyword", value, keyword);
  }

  /** An operation or a method that hardly matters, so that the Limit guards nothing of note. */
  private limitTarget(word: string): string {
    return this.inPolicy ? this.record("policy", word, "Print-URI") : this.record("location", word, "TRACE");
  }

  /** 198.18.0.0/15 is reserved for benchmarks, so no real file means an address in it. */
  private host(word: string): string {
    const serial = this.serialOf(word);
    return this.record("host", word, `198.18.${octet(serial)}.${octet(Math.floor(serial / 100))}`);
  }

  private accountName(word: string): string {
    const groupSign = word.startsWith("@") ? "@" : "";
    return groupSign + this.record("name", word.slice(groupSign.length), `unknown${this.serialOf(word)}name`);
  }

  /** An unknown address may face the network. It becomes one address, since `*` could not be opened beside localhost. */
  private listener(value: string): string {
    if (value.startsWith("/") || value.endsWith(".sock")) return "/run/cups/cups.sock";
    const [, host = value, port = String(USUAL_PORT)] = /^(.*):([^:\]]*)$/.exec(value) ?? [];
    const address = `198.19.${octet(this.serialOf(host) - 1)}.100`;
    const filledHost = hasMarker(host) ? this.record("listener", host, address) : host;
    const filledPort = hasMarker(port) ? this.port(port) : port;
    return `${filledHost}:${filledPort}`;
  }

  /** An unknown port becomes one that no other listener has, so that no listener is lost to a made-up clash. */
  private port(written: string): string {
    const known = this.portsByMarkup;
    const isUsualPortFree = known.size === 0 && !this.isUsualPortTaken;
    const nextPort = isUsualPortFree ? USUAL_PORT : FIRST_SPARE_PORT + known.size;
    const port = getOrInsert(known, this.markupOf(written), () => nextPort);
    return port === USUAL_PORT ? String(port) : this.record("port", written, String(port));
  }

  private markupOf(written: string): string {
    return written.replace(MARKER, (_, index) => this.markups[Number(index)] ?? "");
  }

  /** Notes that `value` stands for the text `written`, and returns `value`. */
  private record(kind: Placeholder["kind"], written: string, value: string): string {
    this.placeholders.push({ kind, value, markup: this.markupOf(written), line: this.line });
    return value;
  }
}
