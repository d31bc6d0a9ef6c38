import { findDirective } from "../catalog/directives.js";
import type { Release } from "../catalog/releases.js";
import type { Decoded } from "../text/source.js";

const SAMPLE_LENGTH = 8192;

/** Tried on the text from its first line that is not a comment. */
const LOOKS: readonly [pattern: RegExp, what: string][] = [
  [/^<!doctype html|^<(?:html|head|body)\b/i, "an HTML page, perhaps saved in place of the raw file"],
  [/^<\?xml/, "an XML document"],
  [/^(?:ARG .*\s+)*FROM\s+\S/, "a Dockerfile"],
  [/^\{\\rtf/, "a rich-text document"],
  [/^\{\s*["}]|^\[\s*[{"]/, "JSON"],
  [/^\*PPD-Adobe/, "a PPD file"],
  [/^%PDF-|^%!PS/, "a PDF or PostScript document"],
  [/^version https:\/\/git-lfs/, "a Git LFS pointer"],
  [/^\$ANSIBLE_VAULT;/, "an encrypted Ansible vault"],
  [/^(?:NextPrinterId \d+\s+)?<(?:Default)?(?:Printer|Class) /, "CUPS's printers.conf or classes.conf"],
  [/^diff --git |^--- \S.*\r?\n\+\+\+ /, "a patch"],
];

/** Signs that also turn up in damaged configs, so they count only when no line is a CUPS directive. */
const WEAK_LOOKS: readonly [pattern: RegExp, what: string][] = [
  [/^\[[\w .-]+\]\s*[\r\n]/, "an INI file or a systemd unit"],
  [/^---|^- \w+:|^[a-z_]+:\s/, "YAML"],
  [/^(?:\.{0,2}\/)[\w./-]+\s*$/, "a symbolic link saved as text"],
];

export function utf16Order(text: string): "le" | "be" | undefined {
  if (/^\xff\xfe|^(?:[^\0]\0){4}/.test(text)) return "le";
  return /^\xfe\xff|^(?:\0[^\0]){4}/.test(text) ? "be" : undefined;
}

function whatItIs(sample: string, release: Release, template: boolean): string | undefined {
  if (sample.startsWith("\u001f\x8b")) return "gzip data, which must be unpacked first";
  const opening = /^\ufeff?(?:\s|#[^\r\n]*)*/.exec(sample)?.[0].length ?? 0;
  const body = sample.slice(opening);
  const isCups = (line: string): boolean => {
    return (
      /^<\/?(?:Location|Policy|Limit)/i.test(line) || findDirective(/^\w*/.exec(line)?.[0] ?? "", release) !== undefined
    );
  };
  if (isCups(body.slice(0, 80))) return undefined;
  const strong = LOOKS.find(([pattern]) => pattern.test(body))?.[1];
  if (strong) return strong;
  const lines = body
    .split(/[\r\n]+/)
    .map((line) => line.trim())
    .filter((line) => line !== "" && !line.startsWith("#"));
  const known = lines.filter(isCups).length;
  if (sample.startsWith("#!") && lines.length > 0) return "a script";
  if (known === 0 && sample.replace(/[^\p{Cc}]|\s/gu, "").length > sample.length / 50) return "binary data";
  if (known > 0 || template) return undefined;
  return (
    WEAK_LOOKS.find(([pattern]) => pattern.test(body))?.[1] ??
    (lines.length >= 8 ? "some other kind of text" : undefined)
  );
}

/** Says what a file is, if it is no CUPS configuration at all. */
export function describeForeign({ text }: Decoded, release: Release, template: boolean): string | undefined {
  if (utf16Order(text)) {
    return "This file is UTF-16. cupsd reads bytes, and sees at most one letter of each line. Save it as UTF-8.";
  }
  const what = whatItIs(text.slice(0, SAMPLE_LENGTH), release, template);
  return what && `This is not a CUPS configuration: it looks like ${what}.`;
}
