// Advice is written for a terminal. Here it becomes a button, or points to the part of the page that has the answer.

import type { LikelyCause } from "../../../diagnose/why/answer.js";
import type { Edit } from "../../../edit/checked-edit.js";
import { SWITCH_KEYS, SWITCH_NAMES, type Switches } from "../../../rewrite/editor/switches/switches.js";
import type { NoteView, Rewrite } from "../views.js";

/** Their answers are on the page already. */
const SHOWN = ["lint", "access", "explain"];

const FINISH = "To finish: ";

/** The words after the file, if this is a command of ours about the open file. */
function ownCommand(line: string, fileName: string): { name: string; words: string[] } | undefined {
  const all = [...line.matchAll(/'([^']*)'|\S+/g)].map(([word, quoted]) => quoted ?? word);
  const [program, name = "", file, ...words] = all;
  return program === "cupsconf" && (file === fileName || file === `./${fileName}`) ? { name, words } : undefined;
}

function editOf(action: string, words: readonly string[]): Edit | undefined {
  if (action !== "add" && action !== "set" && action !== "unset") return undefined;
  const flagsAt = words.findIndex((word) => word.startsWith("--"));
  const [name = "", ...values] = flagsAt < 0 ? words : words.slice(0, flagsAt);
  // A word in capitals is for the reader to fill in.
  if (values.some((value) => /^[A-Z]{2,}$/.test(value))) return undefined;
  const given = (flag: string): string | undefined =>
    words.includes(flag) ? words[words.indexOf(flag) + 1] : undefined;
  const scope = { location: given("--location"), policy: given("--policy"), limit: given("--limit") };
  return { action, name, value: values.join(" "), ...scope };
}

function switchesIn(words: readonly string[]): Partial<Switches> {
  const named = SWITCH_KEYS.filter((key) => words.includes(`-${SWITCH_NAMES[key].replaceAll("_", "-")}`));
  return Object.fromEntries(named.map((key) => [key, true]));
}

function rewriteFor(line: string, fileName: string): Rewrite | undefined {
  const commands = line.split(" && ").map((one) => ownCommand(one, fileName));
  const [first] = commands;
  if (first?.name === "migrate") return { type: "migrate" };
  if (first?.name === "ctl") return { type: "switches", switches: switchesIn(first.words) };
  const edits = commands.flatMap((command) => (command && editOf(command.name, command.words)) ?? []);
  return edits.length === commands.length ? { type: "cure", edits } : undefined;
}

export function inPageWords(message: string): string {
  return message
    .replace(/ (?:Give|Name the queue with) --.*$|: (?:see|try) --.*(?=\.$)|(?: \(see|: see) cupsconf lint\)?/, "")
    .replace(/cupsconf lint says/, "see the findings for")
    .replace(/\. see the/, ". See the")
    .replace(/Run migrate again, or cupsconf lint, to see/, "The findings say")
    .replace(/cupsconf lint reports/, "the findings name");
}

export function noteFor(message: string, fileName: string): NoteView {
  const rewrite = message.startsWith(FINISH) ? rewriteFor(message.slice(FINISH.length), fileName) : undefined;
  if (rewrite?.type !== "cure") return { text: inPageWords(message) };
  return { text: `${FINISH}${rewrite.edits.map(describeEdit).join(", then ")}.`, rewrite };
}

function describeEdit({ action, name, value, location, policy, limit }: Edit): string {
  const blocks = Object.entries({ Location: location, Policy: policy, Limit: limit });
  const place = blocks.flatMap(([block, target]) => (target === undefined ? [] : [`<${block} ${target}>`]));
  const verb = { add: "add", set: "write", unset: "remove" }[action];
  return [verb, name, value, place.length > 0 && `in ${place.join(" ")}`].filter(Boolean).join(" ");
}

export function causeFor({ command, ...cause }: LikelyCause, fileName: string): LikelyCause & NoteView {
  if (command === undefined) return cause;
  const rewrite = rewriteFor(command, fileName);
  const isNeedless = rewrite !== undefined || SHOWN.includes(ownCommand(command, fileName)?.name ?? "");
  const edits =
    rewrite?.type === "cure" && !rewrite.edits.every(({ name, value }) => cause.text.includes(`${name} ${value}`));
  const text = edits ? `${cause.text} To change that, ${rewrite.edits.map(describeEdit).join(", then ")}.` : cause.text;
  return isNeedless ? { ...cause, text, rewrite } : { ...cause, command };
}
