import { ACCESS_SHAPE, type AccessOptions, loadServer } from "../../access/decide/server/load-server.js";
import { findDirective } from "../../config/catalog/directives/definitions.js";
import { findRelease } from "../../config/catalog/releases/releases.js";
import { type LintOptions, lint, lintDecoded } from "../../lint/lint.js";
import { checked, SOURCE } from "../../util/arguments.js";
import { badOption } from "../../util/error.js";
import { decode, type Source } from "../../util/source.js";
import { LogTally, logLinesIn, type Tally } from "../messages/log-tally.js";
import type { Cause, MessageKind } from "../messages/message.js";
import { causesOf, fillCommand, fillText } from "../messages/wording.js";
import type { Answer, LikelyCause, WhyResult } from "./answer.js";
import { causesIn, type Evidence, isInConfig, replay, stoppingLine, type Weighed, weigh } from "./evidence.js";

export interface WhyOptions extends AccessOptions {
  /** The server's cupsd.conf, to rule causes out and name the line. */
  conf?: Source;
}

const ORDER: readonly MessageKind[] = ["problem", "consequence", "outside", "harmless"];

/** The messages that the Location and Policy blocks decide. */
const BY_ACCESS = ["forbidden", "unauthorized", "challenge", "upgrade-required"];

function worded(
  cause: Cause,
  { parts }: Tally,
  evidence: Evidence | undefined,
  { remark }: Partial<Weighed> = {},
): LikelyCause {
  return {
    ...remark,
    text: [fillText(cause.text, parts), remark?.text].filter(Boolean).join(" "),
    ...(cause.command
      ? { command: fillCommand(cause.command, parts, evidence?.conf, (name) => isInConfig(name, evidence)) }
      : {}),
  };
}

const NOT_IN_FILE = "The file as it is now does not cause this. If it was changed since cupsd read it, restart cupsd.";

function weighedCauses(tally: Tally, known: Evidence): Pick<Answer, "causes" | "ruledOut"> {
  const elsewhere = known.otherFiles?.get(tally.parts.file ?? "");
  const evidence = elsewhere ? { ...known, findings: elsewhere } : known;
  const isHost = tally.id === "invalid-host";
  const replayed = isHost || BY_ACCESS.includes(tally.id) ? replay(tally.parts, evidence) : undefined;
  if (replayed && isHost && !["bad-host", "unknown"].includes(replayed.decision))
    return {
      causes: [{ text: "The file accepts that name now. If the message still comes, restart cupsd." }],
      ruledOut: [],
    };
  const found = replayed && !isHost ? causesIn(replayed, tally.parts, evidence) : [];
  if (replayed?.decision === "deny" && found.length > 0) return { causes: found, ruledOut: [] };

  const passesAddress = replayed !== undefined && !["deny", "unknown"].includes(replayed.decision);
  const all = causesOf(tally).map((cause): [Cause, Weighed] => [
    cause,
    passesAddress && cause.trial?.[2] === "deny" ? { verdict: "ruled out" } : weigh(cause, tally.parts, evidence),
  ]);
  const those = (verdict: Weighed["verdict"]): LikelyCause[] =>
    all.filter(([, one]) => one.verdict === verdict).map(([cause, one]) => worded(cause, tally, evidence, one));
  const own = tally.id === "forbidden" ? [] : found;
  const stopping = tally.message.whileStopped ? stoppingLine(evidence) : [];
  const isRepeat = ({ line, file }: LikelyCause): boolean =>
    stopping.some((one) => one.line === line && one.file === file);
  const confirmed = those("confirmed").filter((cause) => !isRepeat(cause));
  const causes = [...stopping, ...own, ...confirmed, ...those("open"), ...those("unlikely")];
  const ruledOut = those("ruled out").map(({ text }) => text);
  return { causes: causes.length === 0 && ruledOut.length > 0 ? [{ text: NOT_IN_FILE }] : causes, ruledOut };
}

/** What lint says of the line that a message quotes. */
function lintOfQuoted({ id, parts, last }: Tally, cups: LintOptions["cups"]): LikelyCause[] {
  const { directive, value, file = "" } = parts;
  const isQuoted =
    id === "unknown-directive" || (id === "bad-line" && value && findDirective(directive ?? "", findRelease(cups)));
  if (!isQuoted) return [];
  const line = `${directive} ${value?.replace(/^"|"$/g, "") ?? "x"}`;
  const inBlock = /^Unknown Location /.test(last.text) ? `<Location />\n${line}\n</Location>` : undefined;
  const inPolicy = /^Unknown Policy /.test(last.text)
    ? `<Policy p>\n<Limit All>\n${line}\n</Limit>\n</Policy>`
    : undefined;
  const rules =
    id === "bad-line"
      ? ["invalid-value"]
      : ["unknown-directive", "unavailable-directive", "wrong-file", "misplaced-directive"];
  const kind = file.endsWith("cups-files.conf") ? "cups-files.conf" : "cupsd.conf";
  const options = { cups, kind, template: false } as const;
  const found = lint(inBlock ?? inPolicy ?? line, options).diagnostics.find(({ rule }) => rules.includes(rule));
  return found ? [{ text: found.message }] : [];
}

function answerFor(tally: Tally, evidence: Evidence | undefined, cups: LintOptions["cups"]): Answer {
  const { id, message, parts, count, last } = tally;
  return {
    id,
    kind: message.kind ?? "problem",
    message: last.text,
    meaning: fillText(message.meaning, parts),
    count,
    ...(last.time === undefined ? {} : { lastTime: last.time }),
    ...(evidence
      ? weighedCauses(tally, evidence)
      : {
          causes: [...lintOfQuoted(tally, cups), ...causesOf(tally).map((cause) => worded(cause, tally, undefined))],
          ruledOut: [],
        }),
  };
}

export function answersTo(
  { tallies, unknown: { count, last } }: LogTally,
  evidence?: Evidence,
  cups?: LintOptions["cups"],
): WhyResult {
  const answers = tallies.map((tally) => answerFor(tally, evidence, cups));
  const ordered = answers.sort((a, b) => ORDER.indexOf(a.kind) - ORDER.indexOf(b.kind));
  return { answers: ordered, unknown: last === undefined ? { count } : { count, last } };
}

/** One line is answered whatever its level. Several are read as a log. */
export function tallyOf(text: string): LogTally {
  const tally = new LogTally();
  const lines = logLinesIn(text.trim());
  for (const line of lines) tally.add(line, lines.length === 1);
  if (lines.length === 1 || tally.tallies.length > 0) return tally;
  // A terminal may have wrapped one message.
  return tallyOf(lines.slice(0, 10).join(" "));
}

export function evidenceFrom(source: Source, options: AccessOptions): Evidence {
  const server = loadServer(source, options);
  return { server, findings: lintDecoded(decode(source), options).diagnostics, conf: options.fileName };
}

/** Says what a message of cupsd or of a client means, with its causes and their cures. It takes several lines of a log too. */
export function why(message: string, given: WhyOptions = {}): WhyResult {
  if (typeof message !== "string") throw badOption("The message must be a string.");
  const { conf, ...options } = checked("The options", given, { ...ACCESS_SHAPE, conf: SOURCE });
  return answersTo(tallyOf(message), conf === undefined ? undefined : evidenceFrom(conf, options), options.cups);
}
