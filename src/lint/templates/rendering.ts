import { findMarkup } from "../../config/syntax/template.js";
import { getOrInsert } from "../../util/collections.js";
import { asciiLower } from "../../util/words.js";
import type { BranchSet } from "./branches.js";
import { ADDS_TEXT, bearsOnAccess } from "./markup-reach.js";

/** The option that each fork takes. */
export type Choices = ReadonlyMap<BranchSet, number>;

/** A made-up value in the place of a placeholder. */
export interface Placeholder {
  value: string;
  markup: string;
  line: number;
  /** keyword: one of a few words, which decides access. lines: whole lines of a block. */
  kind: "listener" | "port" | "host" | "name" | "keyword" | "lines" | "location" | "policy";
}

/** A config that a template may give, with every line where the template has it. */
export interface Rendering {
  text: string;
  standIns: Placeholder[];
}

/** The value that lets the fewest in, and the one that lets in the most. */
const KEYWORDS: Readonly<Record<string, readonly [string, string]>> = {
  order: ["allow,deny", "deny,allow"],
  authtype: ["Basic", "None"],
  defaultauthtype: ["Basic", "None"],
  authclass: ["System", "Anonymous"],
  require: ["user @SYSTEM", "valid-user"],
  satisfy: ["all", "any"],
  encryption: ["Required", "Never"],
  defaultencryption: ["Required", "Never"],
  webinterface: ["No", "Yes"],
  hostnamelookups: ["Off", "On"],
};

const [OPENS, CLOSES] = ["\ue002", "\ue003"];
const MARKED = /\ue002\d+\ue003/g;

function withoutText(text: string): string {
  return text.replace(/[^\r\n]+/g, "");
}

/** Drops the arms that are not taken and the control tags, and numbers the placeholders. */
function steer(text: string, forks: readonly BranchSet[], choices: Choices, placeholders: string[]): string {
  const skipped = forks.flatMap((fork) => fork.arms.filter(({ option }) => option !== choices.get(fork)));
  const markup = findMarkup(text).map((one) => ({
    ...one,
    control: one.control && !ADDS_TEXT.test(text.slice(one.start, one.end)),
  }));
  const cuts = [...skipped.map(({ start, end }) => ({ start, end, control: true })), ...markup];
  let [steered, done] = ["", 0];
  for (const { start, end, control } of cuts.sort((a, b) => a.start - b.start || b.end - a.end)) {
    if (start < done) continue;
    const cut = text.slice(start, end);
    steered +=
      text.slice(done, start) + (control ? "" : `${OPENS}${placeholders.push(cut) - 1}${CLOSES}`) + withoutText(cut);
    done = end;
  }
  return steered + text.slice(done);
}

class Filler {
  readonly standIns: Placeholder[] = [];
  private inPolicy = false;
  private inBlock = false;
  private line = 0;
  /** By the markup that each stands for. */
  private readonly ports = new Map<string, number>();

  constructor(
    private readonly placeholders: readonly string[],
    private readonly open: boolean,
    /** Whether a listener has CUPS's own port in so many words. */
    private readonly isUsualPortTaken: boolean,
  ) {}

  fill(written: string): string {
    this.line++;
    const code = written.replace(/(?<!\\)#.*/, "").trim();
    const [, first = "", value = ""] = /^(\S*)\s*(.*?)>?$/.exec(code) ?? [];
    const name = asciiLower(first);
    if (name === "<policy" || name === "<location") this.inPolicy = name === "<policy";
    if (/^<\/?(?:location|policy)\b/.test(name)) this.inBlock = !name.startsWith("</");
    if (!code.includes(OPENS)) return code;
    if (first.startsWith(OPENS) && this.inBlock) return this.use("lines", first, this.open ? "Allow all" : "");
    if (first.includes(OPENS) || !bearsOnAccess(first)) return "";
    const filled = this.valueOf(name, value);
    return filled ? `${first} ${filled}${first.startsWith("<") ? ">" : ""}` : "";
  }

  private valueOf(name: string, value: string): string | undefined {
    const eachWord = (make: (word: string) => string): string =>
      value.replace(/\S+/g, (word) => (word.includes(OPENS) ? make(word) : word));
    const number = (): number => this.standIns.length + 1;
    if (name === "<location") return this.use("location", value, `/unknown${number()}`);
    if (name === "<policy") return this.use("policy", value, `unknown${number()}`);
    if (name.startsWith("<limit"))
      return eachWord((word) =>
        this.inPolicy ? this.use("policy", word, "Print-URI") : this.use("location", word, "TRACE"),
      );
    if (name === "defaultpolicy") return void this.use("policy", value, "default");
    if (/^(?:ssl)?(?:listen|port)$/.test(name)) return this.listener(name, value);
    // 198.18.0.0/15 is kept for tests, so no file means it.
    if (name === "allow" || name === "deny")
      return eachWord((word) =>
        this.use("host", word, `198.18.${100 + (number() % 100)}.${100 + (Math.floor(number() / 100) % 100)}`),
      );
    if ((name === "require" && /^(?:user|group)\s/i.test(value)) || name === "authgroupname")
      return eachWord(
        (word) =>
          (word.startsWith("@") ? "@" : "") + this.use("name", word.replace(/^@/, ""), `unknown${number()}name`),
      );
    const keyword = KEYWORDS[name]?.[this.open ? 1 : 0];
    return keyword && this.use("keyword", value, keyword);
  }

  /** An unknown address may face the network. It is one address, since `*` could not open beside localhost. */
  private listener(name: string, value: string): string {
    if (name.endsWith("port")) return this.port(value);
    if (value.startsWith("/") || /\.sock$/.test(value)) return "/run/cups/cups.sock";
    const [, host = value, port = "631"] = /^(.*):([^:\]]*)$/.exec(value) ?? [];
    const address = (): string => this.use("listener", host, `198.19.${100 + (this.standIns.length % 100)}.100`);
    return `${host.includes(OPENS) ? address() : host}:${port.includes(OPENS) ? this.port(port) : port}`;
  }

  /** An unknown port is one that no other listener has, so that none is lost for it. */
  private port(written: string): string {
    const port = getOrInsert(this.ports, this.markupOf(written), () =>
      this.ports.size > 0 || this.isUsualPortTaken ? 48_631 + this.ports.size : 631,
    );
    return port === 631 ? "631" : this.use("port", written, String(port));
  }

  private markupOf(written: string): string {
    return written.replace(MARKED, (marked) => this.placeholders[Number(marked.slice(1, -1))] ?? "");
  }

  private use(kind: Placeholder["kind"], written: string, value: string): string {
    this.standIns.push({ kind, value, markup: this.markupOf(written), line: this.line });
    return value;
  }
}

/** With `open`, each unknown keyword takes the value that lets the most in; without, the fewest. */
export function renderTemplate(text: string, forks: readonly BranchSet[], choices: Choices, open: boolean): Rendering {
  const placeholders: string[] = [];
  const lines = steer(text, forks, choices, placeholders).split(/\r\n?|\n/);
  const filler = new Filler(
    placeholders,
    open,
    lines.some((line) => /^\s*(?:SSL)?(?:Port\s+|Listen\s.*:)631\b/i.test(line)),
  );
  return { text: lines.map((line) => filler.fill(line)).join("\n"), standIns: filler.standIns };
}
