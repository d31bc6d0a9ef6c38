// Reads the file that `cupsconf apply` takes. Each line is an edit command without "cupsconf" and the file's name,
// quoted as in a shell. For example: add Allow @LOCAL --location /admin

import { Command, CommanderError } from "commander";
import type { Verb } from "../../edit/directive-step.js";
import type { UntypedEditor } from "../../rewrite/editor/untyped-editor.js";
import { getOrInsert } from "../../util/collections.js";
import { joinList } from "../../util/english.js";
import { badOption, CupsconfError } from "../../util/error.js";
import { quote } from "../../util/escape.js";
import { LIMITS, limitExceeded } from "../../util/limits.js";
import { decodeUserFile } from "../../util/saved-text.js";
import { closestMatch, didYouMean } from "../../util/typos.js";
import { makeEdit, makeSettings, type ScopeFlags } from "./edit-words.js";
import { editArguments, withEditFlags, withSwitchFlags } from "./flags.js";

/** One line of the file that `apply` takes. */
export interface ListedEdit {
  line: number;
  /** Makes the edit. `force` is the flag of `apply` itself, which holds for every line. */
  make(editor: UntypedEditor, force?: boolean): void;
}

const VERBS = ["set", "add", "unset", "ctl"];

/** Matches a word with its quotes, a continued line, a comment, a line end, or a stray quote or backslash. */
const TOKENS =
  /(?<word>(?!#)(?:[^ \t\n'"\\]|\\[^\n]|'[^'\n]*'|"(?:[^"\\\n]|\\.)*")+)|\\\n|#[^\n]*|(?<end>\n)|(?<stray>[^ \t])/gs;

/** Removes the quotes and backslashes of a word as a shell does. Nothing is expanded. */
function unquoted(word: string): string {
  return word.replace(
    /\\(.)|'([^']*)'|"((?:[^"\\]|\\.)*)"/gs,
    (_, escaped?: string, single?: string, double = "") =>
      escaped ?? single ?? double.replace(/\\\n|\\([$`"\\])/g, "$1"),
  );
}

/** Finds an unquoted &&, ; or | in a word. One before a % is text between the fields of a log format, as in %p|%u. */
function operatorIn(word: string): string | undefined {
  const bare = word.replace(/\\.|'[^']*'|"(?:[^"\\]|\\.)*"/gs, "_");
  return /&&|[;|](?!%)/.exec(bare)?.[0];
}

function errorAt(line: number, message: string): CupsconfError {
  return badOption(`line ${line}: ${message}`);
}

/** The words of each edit, by the number of the line on which the edit starts. */
function wordsByLine(text: string): Map<number, string[]> {
  const lines = new Map<number, string[]>();
  let line = 1;
  let startLine: number | undefined;
  for (const match of text.matchAll(TOKENS)) {
    const { word, end, stray } = match.groups ?? {};
    if (stray)
      throw errorAt(line, `This ${stray === "\\" ? "backslash has nothing after it" : "quote is not closed"}.`);
    const operator = word && operatorIn(word);
    if (operator)
      throw errorAt(
        line,
        `An edit list runs no shell, so "${operator}" joins nothing. Put each edit on its own line, or quote it.`,
      );
    if (word) {
      startLine ??= line;
      getOrInsert(lines, startLine, () => []).push(unquoted(word));
    }
    if (end) startLine = undefined;
    if (lines.size > LIMITS.edits) throw limitExceeded(`The list has more than ${LIMITS.edits} edits`);
    line += match[0].split("\n").length - 1;
  }
  return lines;
}

/** Parses the words of one line, with the same flags and arguments as the command of that name. */
function editOf([verb = "", ...words]: readonly string[]): ListedEdit["make"] {
  if (!VERBS.includes(verb)) {
    const hint =
      verb === "cupsconf" ? " Leave out the command's name and the file." : didYouMean(closestMatch(verb, VERBS));
    throw badOption(`A line starts with ${joinList(VERBS, "or")}, not ${quote(verb)}.${hint}`);
  }
  const command = new Command(verb)
    .helpOption(false)
    .exitOverride()
    .configureOutput({ writeErr: () => {} });
  if (verb === "ctl") withSwitchFlags(command).argument("[settings...]");
  else withEditFlags(command, verb as Verb).arguments(editArguments(verb as Verb));
  const { args } = command.parse(words, { from: "user" });
  const flagsWith = (force: boolean | undefined): ScopeFlags => ({ force, ...command.opts() });
  if (verb === "ctl") return (editor, force) => makeSettings(editor, args, flagsWith(force));
  const [name, ...values] = args;
  return (editor, force) => makeEdit(editor, verb as Verb, name, values, flagsWith(force));
}

export function readEditList(source: Uint8Array): ListedEdit[] {
  const lines = wordsByLine(decodeUserFile(source, "invalid-option").replace(/\r\n?/g, "\n"));
  return [...lines].map(([line, words]) => {
    try {
      return { line, make: editOf(words) };
    } catch (error) {
      if (!(error instanceof CommanderError || error instanceof CupsconfError)) throw error;
      throw errorAt(line, error.message.replace(/^error: /, ""));
    }
  });
}
