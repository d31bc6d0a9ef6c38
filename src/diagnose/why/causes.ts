// Lists the causes of one message for one server. `why` and doctor's reading of the log both use this.

import { isValidHost } from "../../access/decide/checks/host-header-check.js";
import { withAssumedFacts } from "../../access/matrix/core/assumptions.js";
import { isMachineRule } from "../../lint/rule-name.js";
import { uniqueBy } from "../../util/collections.js";
import type { CauseCommand } from "../messages/cause-command.js";
import type { Cause } from "../messages/message.js";
import type { MessageParts, Recognised } from "../messages/recognise.js";
import { causesOf, fillAction, fillCommand, fillText } from "../messages/wording.js";
import type { AnswerWithActions, CauseWithAction, LikelyCause } from "./answer.js";
import { type Assessment, assessCause, RULED_OUT, withHigherLimit } from "./assess.js";
import { namesRequest } from "./attempts.js";
import { type Evidence, fatalLine, isInConfig } from "./evidence.js";
import { type DecidedAttempt, findRefusals, type Refusals } from "./find-refusals.js";
import { causesOfRefusal } from "./refusal-causes.js";

export type CauseLists = Pick<AnswerWithActions, "causes" | "ruledOut">;

const NOT_IN_FILE =
  "The file as it is now does not cause this. Either cupsd has not read it since it was changed, or it reads another file. Restart cupsd.";
const HOST_IS_ACCEPTED = "The file accepts that name now. If the message still comes, restart cupsd.";

/** Each refusal costs a search for its suggestion. */
const MOST_REFUSALS = 4;

/** True if the check would only repeat what the evidence has shown. */
function isAnswered(check: CauseCommand, evidence: Evidence | undefined): boolean {
  if (typeof check === "object") return evidence !== undefined && check.file === "conf";
  return check === "cupsconf doctor" && evidence?.isExamined === true;
}

/** Words a cause: what is wrong, what the file shows, how to check, and last what to do. */
export function fillCause(
  cause: Cause,
  parts: MessageParts,
  evidence?: Evidence,
  detail?: CauseWithAction,
): CauseWithAction {
  // A finding of doctor has the real names, and ends in its own fix.
  if (detail?.rule && isMachineRule(detail.rule)) return detail;
  const spell = (command: CauseCommand): string =>
    fillCommand(command, parts, evidence?.conf, (name) => isInConfig(name, evidence));
  const describe = (check?: string): string =>
    [fillText(cause.text, parts), detail?.text, check, fillText(cause.fix ?? "", parts)].filter(Boolean).join(" ");
  const filled: CauseWithAction = { ...detail, text: describe() };
  if (cause.check && !detail?.rule && !isAnswered(cause.check, evidence))
    filled.textWithCheck = describe(`(To check: ${spell(cause.check)})`);
  if (!cause.command) return filled;
  return { ...filled, command: spell(cause.command), action: fillAction(cause.command, parts, evidence?.conf) };
}

/** True if the server takes the Host header that a message says it refused. */
export function acceptsLoggedHost({ id, parts }: Recognised, { server }: Pick<Evidence, "server">): boolean {
  if (id !== "invalid-host" || parts.host === undefined) return false;
  const isLocal = /^(?:localhost$|127\.|::1$)/.test(parts.client ?? "");
  return isValidHost(server, isLocal, parts.host, () => false);
}

/** True for a cause that lies in cupsd.conf. */
function isInConf({ command, setting, rules = [], onDecision }: Cause): boolean {
  const editsConf = typeof command === "object" && command.file !== "files";
  return editsConf || setting !== undefined || onDecision !== undefined || rules.some((rule) => !isMachineRule(rule));
}

/** A file that has lost its content is restored, so no cause that would patch it is listed. */
function causesAfterLoss(recognised: Recognised, evidence: Evidence, restoration: LikelyCause): CauseLists {
  const elsewhere = causesOf(recognised).filter((cause) => !isInConf(cause));
  const others = recognised.message.whileStopped
    ? []
    : elsewhere.map((cause) => fillCause(cause, recognised.parts, evidence));
  return { causes: [restoration, ...others], ruledOut: [] };
}

function rankCauses(recognised: Recognised, evidence: Evidence, refusals: Refusals | undefined): CauseLists {
  const { message, parts } = recognised;
  const { likely = [], ofOutsiders = [], ofOtherUses = [] } = refusals ?? {};
  const isRefused = likely.length + ofOutsiders.length > 0;
  const assess = (cause: Cause): Assessment => {
    const isExcluded = cause.onDecision === "guess" || (cause.onDecision === "needs-refusal" && !isRefused);
    return refusals && isExcluded ? RULED_OUT : assessCause(cause, parts, evidence);
  };
  // A guess that a real refusal replaces is neither listed nor called wrong.
  const general = causesOf(recognised).filter(({ onDecision }) => !(isRefused && onDecision === "guess"));
  const assessed = general.map((cause) => ({ cause: withHigherLimit(cause, evidence), ...assess(cause) }));
  const causesThatAre = (wanted: Assessment["likelihood"]): CauseWithAction[] =>
    assessed
      .filter(({ likelihood }) => likelihood === wanted)
      .map(({ cause, detail }) => fillCause(cause, parts, evidence, detail));
  const causesOfAll = (attempts: readonly DecidedAttempt[]): CauseWithAction[] =>
    attempts.slice(0, MOST_REFUSALS).flatMap((attempt) => causesOfRefusal(attempt, parts, evidence));

  const fatal = message.whileStopped ? fatalLine(evidence) : undefined;
  const repeatsFatal = ({ line, file }: LikelyCause): boolean =>
    fatal !== undefined && fatal.line === line && fatal.file === file;
  const confirmed = causesThatAre("confirmed").filter((cause) => !repeatsFatal(cause));
  // A bare status may come from any request, so a finding says more than a refusal that could have caused it.
  const namesAttempt = namesRequest(parts) || parts.program !== undefined;
  const all = [
    ...(fatal ? [fatal] : []),
    ...(namesAttempt ? [...causesOfAll(likely), ...confirmed] : [...confirmed, ...causesOfAll(likely)]),
    ...causesThatAre("possible"),
    ...causesOfAll([...ofOutsiders, ...ofOtherUses]),
  ];
  // Several refusals may end in one step, such as joining the same group.
  const causes = uniqueBy(all, ({ command, text }) => command ?? text);
  const ruledOut = assessed
    .filter(({ likelihood }) => likelihood === "ruled out")
    .map(({ cause }) => fillText(cause.text, parts));
  const isUnexplained = causes.length === 0 && ruledOut.length > 0 && message.kind !== "harmless";
  return { causes: isUnexplained ? [{ text: NOT_IN_FILE }] : causes, ruledOut };
}

/** The causes of a message that the server does not rule out, the likeliest first. */
export function causesOnServer(recognised: Recognised, given: Evidence): CauseLists {
  const { message, parts } = recognised;
  const otherFindings = given.otherFiles?.get(parts.file ?? "");
  const evidence = otherFindings ? { ...given, findings: otherFindings, restoration: undefined } : given;
  const dependsOnConf = message.whileStopped || causesOf(recognised).some(isInConf);
  if (evidence.restoration && dependsOnConf && !parts.file?.endsWith("cups-files.conf"))
    return causesAfterLoss(recognised, evidence, evidence.restoration);
  if (acceptsLoggedHost(recognised, evidence)) return { causes: [{ text: HOST_IS_ACCEPTED }], ruledOut: [] };

  const server = withAssumedFacts(evidence.server);
  const kind = message.refusal;
  const isAboutQueue = kind === "not-shared" || kind === "not-accepting" || kind === "user-not-allowed";
  const isDecidable = kind !== undefined && (!isAboutQueue || server.queues !== undefined);
  return rankCauses(
    recognised,
    evidence,
    isDecidable ? findRefusals(server, kind, parts, evidence.accounts) : undefined,
  );
}
