import { type Decoded, utf16Order } from "../../../util/source.js";
import { describeOtherCupsFile, hasCupsdName } from "../../catalog/file-names.js";
import type { Release } from "../../catalog/releases/releases.js";
import { APACHE_LINE, countLines, hasStrongCupsEvidence, isCupsLine } from "./line-counts.js";
import { looksLikeLog } from "./log-formats.js";

/** A file that is no cupsd.conf or cups-files.conf. */
export interface Foreign {
  message: string;
  /** True for another program's file. False for one, such as an HTML page, that may have replaced a CUPS file by mistake. */
  ownedElsewhere: boolean;
}

/** The facts about a file, besides its content, that help to recognise it. */
export interface RecognitionOptions {
  release: Release;
  template: boolean;
  fileName: string | undefined;
  /** The user has said which of our files it is, which outweighs its name and any resemblance to another format. */
  declared: boolean;
}

type Patterns = readonly (readonly [pattern: RegExp, what: string])[];

const SAMPLE_LENGTH = 16_384;

/** Formats that get saved in place of a config. The patterns apply from the first line that is not a comment. */
const SAVED_BY_MISTAKE: Patterns = [
  [
    /^<!doctype html|^<(?:html|head|body)\b/i,
    "an HTML page, perhaps saved in place of the raw file. If cupsctl or the web interface wrote it, the old file is cupsd.conf.O",
  ],
  [/^\{\\rtf/, "a rich-text document"],
  [/^version https:\/\/git-lfs/, "a Git LFS pointer"],
  [/^\$ANSIBLE_VAULT;/, "an encrypted Ansible vault"],
];

const A_LOG = "a log. To explain it, use cupsconf why --log";

const OTHER_FORMATS: Patterns = [
  [/^<\?xml/, "an XML document"],
  [/^(?:ARG .*\s+)*FROM\s+\S/, "a Dockerfile"],
  [/^\{\s*["}]|^\[\s*[{"]/, "JSON"],
  [/^\{[\s\w,.?]*\}\s*:|^\{\s+[\w.]+\s*=\s[\s\S]*;/, "a Nix module"],
  [/^\*PPD-Adobe/, "a PPD file"],
  [/^%PDF-|^%!PS/, "a PDF or PostScript document"],
  [/^(?:NextPrinterId \d+\s+)?<(?:Default)?(?:Printer|Class) /, "CUPS's printers.conf or classes.conf"],
  [/^diff --git |^--- \S.*\r?\n\+\+\+ /, "a patch"],
];

/** Formats that may hold lines of ours, or lines that look like them. */
const LOOKALIKE_FORMATS: Patterns = [
  [/^<!(?:DOCTYPE|--)|^<[\w:-]+\s+[\w:-]+=["']|^<(?!Locat|Pol|Lim)[\w:-]+>\s*<[!\w]/i, "an XML document"],
  [/^\[[\w .:@/-]+\]\s*[\r\n]/, "an INI file or a systemd unit"],
  [/^(?:---|%YAML)|^- [\w-]+:|^[a-z_][\w.-]*:\s/, "YAML"],
];

/** Lines that are also pasted into a cupsd.conf by mistake, so they count only in a file of another name. */
const OTHER_DIALECTS: Patterns = [
  [
    /^(?:Require (?:all|ip|local|host)\b|(?:SetHandler|AuthName|AuthUserFile|CustomLog|\w*Alias(?<!ServerAlias)|Options|Header|ServerSignature|TraceEnable)\s)/i,
    "a file of Apache's",
  ],
  [
    /^(?:CreateIPPPrinterQueues|CreateRemote\w+|AutoShutdown\w*|LocalQueueNaming\w+|DomainSocket|BrowseFilter)\s/i,
    "the file of cups-browsed",
  ],
  [/^(?:AllowAnyRoot|AllowExpiredCerts|TrustOnFirstUse|ValidateCerts|DigestOptions)\s/i, "CUPS's client.conf"],
  [/^Community\s/i, "CUPS's snmp.conf"],
];

/** How many of Apache's lines a file may have, by how clearly its other lines are CUPS's. */
const TOLERATED_APACHE_LINES = { none: 0, weak: 1, strong: Infinity };

function match(patterns: Patterns, text: string): string | undefined {
  return patterns.find(([pattern]) => pattern.test(text))?.[1];
}

function looksLike(what: string, ownedElsewhere: boolean): Foreign {
  return { message: `This is not a CUPS configuration: it looks like ${what}.`, ownedElsewhere };
}

/** Recognises a file that has nothing in common with a CUPS file. This holds even if the user gave its kind. */
function recogniseUnrelated(
  sample: string,
  body: string,
  { release, template }: RecognitionOptions,
): Foreign | undefined {
  if (sample.startsWith("\u001f\x8b")) return looksLike("gzip data, which must be unpacked first", false);
  if (isCupsLine(body.slice(0, 80), release)) return undefined;
  if (looksLikeLog(body.slice(0, 300))) return looksLike(A_LOG, true);
  const mistake = match(SAVED_BY_MISTAKE, body);
  if (mistake) return looksLike(mistake, false);
  const format = match(OTHER_FORMATS, body);
  if (format) return looksLike(format, true);
  const { lines, known } = countLines(body, release);
  if (sample.startsWith("#!") && lines.length > 0) return looksLike("a script", true);
  if (known > 0) return undefined;
  const controlCharacters = sample.replace(/[^\p{Cc}]|\s/gu, "");
  if (controlCharacters.length > sample.length / 50) return looksLike("binary data", false);
  if (template) return undefined;
  if (/^(?:\.{0,2}\/)[\w./-]+\s*$/.test(body)) return looksLike("a symbolic link saved as text", false);
  const other = match(LOOKALIKE_FORMATS, body) ?? (lines.length >= 8 ? "some other kind of text" : undefined);
  return other === undefined ? undefined : looksLike(other, true);
}

/** Names the format of a file that shares some lines with a CUPS file, such as one of Apache's. */
function recogniseLookalike(body: string, { release, fileName, template }: RecognitionOptions): string | undefined {
  const otherName = fileName !== undefined && !hasCupsdName(fileName);
  // "port: 631" in a cupsd.conf is a mistake to point out, and YAML anywhere else.
  const format = otherName || !isCupsLine(body.slice(0, 80), release) ? match(LOOKALIKE_FORMATS, body) : undefined;
  if (!format && (hasStrongCupsEvidence(body) || (!otherName && !APACHE_LINE.test(body)))) return undefined;
  const { lines, known, evidence, apache } = countLines(body, release);
  // One stray line above a config does not make it another format, unless it opens a YAML string.
  const strayLine = evidence !== "none" && known >= lines.length - 1 && !/: *[|>][-+\d]*$/.test(lines[0] ?? "");
  if (format && !strayLine) return format;
  if (apache > TOLERATED_APACHE_LINES[evidence]) return "a file of Apache's";
  if (!otherName || evidence !== "none") return undefined;
  const dialect = lines.map((line) => match(OTHER_DIALECTS, line)).find(Boolean);
  if (lines.length > 0 && lines.every((line) => /^Browse(?:Remote|Poll)/i.test(line)))
    return "the file of cups-browsed";
  const mostlyUnknown = !template && lines.length - known > Math.max(2, known);
  return dialect ?? (mostlyUnknown ? "another program's file" : undefined);
}

/** Says what a file is, if it is not one of the scheduler's two. */
export function recogniseForeign({ text }: Decoded, options: RecognitionOptions): Foreign | undefined {
  const { fileName, declared } = options;
  const override = " If it is a CUPS file, give its kind with --kind.";
  const neighbour = declared || fileName === undefined ? undefined : describeOtherCupsFile(fileName);
  if (neighbour)
    return { message: `This is not a cupsd.conf: by its name it is ${neighbour}.${override}`, ownedElsewhere: true };
  if (!declared && fileName?.endsWith(".nix")) {
    const message = `This is a Nix module. Lint the cupsd.conf that NixOS makes of it, /etc/cups/cupsd.conf.${override}`;
    return { message, ownedElsewhere: true };
  }
  if (utf16Order(text)) {
    const message =
      "This file is UTF-16. cupsd reads bytes, and sees at most one letter of each line. Save it as UTF-8.";
    return { message, ownedElsewhere: false };
  }
  const sample = text.slice(0, SAMPLE_LENGTH);
  const body = sample.slice(/^\ufeff?(?:\s|#[^\r\n]*)*/.exec(sample)?.[0].length ?? 0);
  const unrelated = recogniseUnrelated(sample, body, options);
  if (unrelated || declared) return unrelated;
  const what = recogniseLookalike(body, options);
  return what === undefined ? undefined : { message: looksLike(what, true).message + override, ownedElsewhere: true };
}
