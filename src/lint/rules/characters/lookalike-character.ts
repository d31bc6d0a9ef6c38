import { type Document, rangeIn } from "../../../config/model/document.js";
import { contentOf, type Line } from "../../../config/syntax/tree.js";
import { replace } from "../../../util/edit.js";
import { readable } from "../../../util/source.js";
import { type Word, wordsOf } from "../../../util/words.js";
import type { LintContext } from "../../engine/context.js";
import type { Finding, Report, Rule } from "../../engine/rule.js";

interface LookalikeKind {
  pattern: RegExp;
  problem: string;
  /** The text to write in its place. */
  plain: string;
}

const QUOTES: LookalikeKind = {
  pattern: /[\u2018\u2019\u201c-\u201e\x91-\x94]/,
  problem: "Curly quotes are ordinary letters to cupsd",
  plain: "",
};

/** Each pattern also has the form that the character takes in a file that is read as Latin-1. */
const KINDS: readonly LookalikeKind[] = [
  { pattern: /\ufeff|\xef\xbb\xbf/, problem: "A byte-order mark (BOM) becomes part of the word after it", plain: "" },
  {
    pattern: /\xc2?\xa0|[\u2000-\u200a\u202f\u205f\u3000]/,
    problem: "A no-break or wide space is not white space to cupsd",
    plain: " ",
  },
  {
    pattern: /[\u200b-\u200f\u202a-\u202e\u2060\u2066-\u2069\xad]/,
    problem: "An invisible character is part of the word",
    plain: "",
  },
  QUOTES,
  { pattern: /[\u2010-\u2015\u2212\x96]/, problem: "This dash is not a hyphen", plain: "-" },
  { pattern: /\0/, problem: "A NUL byte hides the rest of its line from cupsd", plain: "" },
  { pattern: /[^\t-\r -~\x80-\u{10ffff}]/u, problem: "A control character is part of the word", plain: "" },
];

const ANY_LOOKALIKE = new RegExp(KINDS.map(({ pattern }) => pattern.source).join("|"), "gu");

const UTF8_SEQUENCE = /[\xc2-\xf4][\x80-\xbf]{1,3}/g;

function isUtf8Letter({ text }: Word): boolean {
  return /^\p{L}$/u.test(readable(text, "latin1"));
}

/** The offsets of the quotes that open and close quotations, which leaves out apostrophes and inch marks. */
function quotationMarks(content: string): Set<number> {
  const marks = new Set<number>();
  for (const quotes of [/[\u201c-\u201e\x93\x94]/g, /[\u2018\u2019\x91\x92](?!(?<=\p{L}.)\p{L})/gu]) {
    let isOpen = false;
    for (const { start } of wordsOf(content, quotes)) {
      const opens = /\s/.test(content.charAt(start - 1));
      if (opens || isOpen) marks.add(start);
      isOpen = opens;
    }
  }
  return marks;
}

function titleFor(kind: LookalikeKind, replacement: string): string {
  if (replacement === "") return kind === QUOTES ? "Remove them" : "Remove it";
  return replacement === " " ? "Replace it with a plain space" : "Replace it with a plain one";
}

/** `isProse` is for a value that is free text, in which dashes and apostrophes are left alone. */
function findingInLine(document: Document, line: Line, isProse: boolean): Finding | undefined {
  const { start, end } = contentOf(line);
  const content = document.text.slice(start, end);
  // These two directives take quoted names. Elsewhere cupsd has no quoting at all.
  const keepsQuotes = /^\W*(?:Require|SystemGroup)\b/i.test(content);
  const quoteMarks = isProse ? quotationMarks(content) : undefined;
  // In a file that is read as Latin-1, the last byte of a UTF-8 letter such as "Ö" looks like a dash.
  const letters = document.encoding === "latin1" ? wordsOf(content, UTF8_SEQUENCE).filter(isUtf8Letter) : [];
  const found = wordsOf(content, ANY_LOOKALIKE).flatMap((word) => {
    if (letters.some((letter) => letter.start < word.start && word.start < letter.end)) return [];
    const kind = KINDS.find(({ pattern }) => pattern.test(word.text)) as LookalikeKind;
    const isQuote = kind === QUOTES;
    if (quoteMarks && (isQuote || kind.plain === "-") && !quoteMarks.has(word.start)) return [];
    const text = isQuote && keepsQuotes ? '"' : kind.plain;
    return [{ kind, edit: replace({ start: start + word.start, end: start + word.end }, text) }];
  });
  const [first] = found;
  if (!first) return undefined;
  const title = titleFor(first.kind, first.edit.text);
  const change = { title, edits: found.map(({ edit }) => edit) };
  // Cleaning a line that has nothing else on it cannot bring a directive to life.
  const isOtherwiseBlank = content.replace(ANY_LOOKALIKE, "").trim() === "" && !content.includes("\0");
  const at = rangeIn(document, first.edit);
  const message = `${first.kind.problem}. ${title}.`;
  return isOtherwiseBlank ? { at, message, fix: change } : { at, message, suggestion: change };
}

export const lookalikeCharacter: Rule = {
  name: "lookalike-character",
  severity: "warning",
  group: "characters",
  omitsEffect: true,
  summary: "A byte-order mark, no-break space, curly quote, dash or control character is in a line.",
  details:
    "They come from Windows editors and from text copied off web pages. cupsd reads them as letters, so the line usually becomes an unknown directive or a bad value. Comments may hold anything.",
  example: { text: "LogLevel \u201cwarn\u201d" },
  check({ model, entries }: LintContext, report: Report): void {
    for (const document of model.documents) {
      if (!/[^\t-\r -~]/.test(document.text)) continue;
      const prose = new Set(entries.prose.map(({ statement }) => statement.node));
      for (const line of document.lines) {
        const finding =
          (line.type === "directive" || line.type === "tag") && findingInLine(document, line, prose.has(line));
        if (finding) report(finding);
      }
    }
  },
};
