// Says what a message of CUPS means, and why it appeared. diagnose/messages recognises each line and lists its possible
// causes. If the config is given, each cause is then confirmed or ruled out against it, and a refused request is decided again.
//
// For "lp: Quota limit reached." and a file with only MaxJobsPerUser 3, that line is the first cause, and
// MaxJobsPerPrinter is ruled out.

import { ACCESS_OPTION_TYPES, type AccessOptions, loadServer } from "../../access/decide/server/load-server.js";
import { findDirective } from "../../config/catalog/directives/definitions.js";
import { findRelease } from "../../config/catalog/releases/releases.js";
import { LintContext } from "../../lint/engine/context.js";
import { type LintOptions, lint } from "../../lint/lint.js";
import { FILE_RULES } from "../../lint/rules/file-rules.js";
import { SOURCE_TYPE, validateOptions } from "../../util/arguments.js";
import { badOption } from "../../util/error.js";
import type { Source } from "../../util/source.js";
import { LogTally, logLinesIn, type Tally } from "../messages/log-tally.js";
import type { MessageKind } from "../messages/message.js";
import { causesOf, fillText } from "../messages/wording.js";
import { type AnswerWithActions, type LikelyCause, type WhyResult, withoutActions } from "./answer.js";
import { type CauseLists, causesOnServer, fillCause } from "./causes.js";
import { type Evidence, findingsIn } from "./evidence.js";

export interface WhyOptions extends AccessOptions {
  /** The server's cupsd.conf, to rule causes out and name the line. */
  conf?: Source;
}

const KIND_ORDER: readonly MessageKind[] = ["problem", "consequence", "outside", "harmless"];

/** The rules that say why cupsd does not know a directive. */
const UNKNOWN_DIRECTIVE_RULES = ["unknown-directive", "unavailable-directive", "wrong-file", "misplaced-directive"];

const MOST_WRAPPED_LINES = 10;

/** Puts a line into the kind of block in which cupsd's message says that it stood. */
function inLoggedBlock(line: string, logged: string): string {
  if (logged.startsWith("Unknown Location ")) return `<Location />\n${line}\n</Location>`;
  if (logged.startsWith("Unknown Policy ")) return `<Policy p>\n<Limit All>\n${line}\n</Limit>\n</Policy>`;
  return line;
}

/** Lints the config line that a message quotes, for when the file itself is not at hand. */
function lintQuotedLine({ id, parts, last }: Tally, cups: LintOptions["cups"]): LikelyCause[] {
  const { directive, value, file = "" } = parts;
  const quotesBadValue = id === "bad-line" && value && findDirective(directive ?? "", findRelease(cups));
  if (id !== "unknown-directive" && !quotesBadValue) return [];
  const line = `${directive} ${value?.replace(/^"|"$/g, "") ?? "x"}`;
  const rules = quotesBadValue ? ["invalid-value"] : UNKNOWN_DIRECTIVE_RULES;
  const kind = file.endsWith("cups-files.conf") ? "cups-files.conf" : "cupsd.conf";
  const { diagnostics } = lint(inLoggedBlock(line, last.text), { cups, kind, template: false });
  const finding = diagnostics.find(({ rule }) => rules.includes(rule));
  return finding ? [{ text: finding.message }] : [];
}

function causesWithoutConfig(tally: Tally, cups: LintOptions["cups"]): CauseLists {
  const causes = causesOf(tally).map((cause) => fillCause(cause, tally.parts));
  return { causes: [...lintQuotedLine(tally, cups), ...causes], ruledOut: [] };
}

function answerFor(tally: Tally, evidence: Evidence | undefined, cups: LintOptions["cups"]): AnswerWithActions {
  const { id, message, parts, count, last } = tally;
  return {
    id,
    kind: message.kind ?? "problem",
    message: last.text,
    meaning: fillText(message.meaning, parts),
    count,
    ...(last.time === undefined ? {} : { lastTime: last.time }),
    ...(evidence ? causesOnServer(tally, evidence) : causesWithoutConfig(tally, cups)),
  };
}

/** One answer for each known message of the log, problems first. */
export function answersTo(log: LogTally, evidence?: Evidence, cups?: LintOptions["cups"]): AnswerWithActions[] {
  const answers = log.tallies.map((tally) => answerFor(tally, evidence, cups));
  return answers.sort((a, b) => KIND_ORDER.indexOf(a.kind) - KIND_ORDER.indexOf(b.kind));
}

export function whyResultOf(log: LogTally, evidence?: Evidence, cups?: LintOptions["cups"]): WhyResult {
  const { count, last } = log.unknown;
  return {
    answers: answersTo(log, evidence, cups).map(withoutActions),
    unknown: last === undefined ? { count } : { count, last },
  };
}

/** Counts the messages in pasted text. A single line counts whatever its level, and several are read as a log. */
export function tallyOf(text: string): LogTally {
  const tally = new LogTally();
  const lines = logLinesIn(text.trim());
  for (const line of lines) tally.add(line, lines.length === 1);
  if (lines.length === 1 || tally.tallies.length > 0) return tally;
  // A terminal may have wrapped one message.
  return tallyOf(lines.slice(0, MOST_WRAPPED_LINES).join(" "));
}

export function evidenceFrom(source: Source, options: AccessOptions): Evidence {
  const server = loadServer(source, options);
  return { server, findings: findingsIn(new LintContext(server.model), FILE_RULES), conf: options.fileName };
}

/** Says what a message of cupsd or of a client means, with its causes and their fixes. It takes several lines of a log too. */
export function why(message: string, given: WhyOptions = {}): WhyResult {
  if (typeof message !== "string") throw badOption("The message must be a string.");
  const { conf, ...options } = validateOptions("The options", given, { ...ACCESS_OPTION_TYPES, conf: SOURCE_TYPE });
  return whyResultOf(tallyOf(message), conf === undefined ? undefined : evidenceFrom(conf, options), options.cups);
}
