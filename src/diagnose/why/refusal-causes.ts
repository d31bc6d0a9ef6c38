// Words a refused attempt as causes: the line that refuses it, and the steps that would let it through.

import { nameIndex } from "../../access/decide/checks/name-check.js";
import { queueNameOf } from "../../access/decide/server/server.js";
import { withAssumedFacts } from "../../access/matrix/core/assumptions.js";
import { queueSteps } from "../../advice/explain/queue-steps.js";
import { stepsOf } from "../../advice/explain/steps.js";
import { describeGiveUpReason } from "../../advice/explain/task-steps.js";
import { type Step, stepPlaceOf } from "../../advice/suggest/step.js";
import { operationName } from "../../config/catalog/operations/operations.js";
import { describeSection } from "../../config/model/model.js";
import { truncate } from "../../util/escape.js";
import type { MessageParts } from "../messages/recognise.js";
import type { CauseWithAction } from "./answer.js";
import { causeOfFinding, causePlaceOf, type Evidence } from "./evidence.js";
import { type DecidedAttempt, isAddressRefusal } from "./find-refusals.js";
import { manualStep, type Refusal, stepsFor } from "./refusal-steps.js";

/** The rules that report a line of a block which does not mean what it seems to. */
const RULES_ABOUT_LINES = [
  "ineffective-host-rule",
  "invalid-value",
  "misread-value",
  "needs-hostname-lookups",
  "missing-account",
];
const RULES_ABOUT_SYSTEM_GROUP = ["system-group", "root-not-administrator"];

function describeRefusal({ check, parsedRequest: { action }, sender, parts }: Refusal): string {
  const section = check?.rules?.section;
  const policy = section?.parent?.open ? ` in ${describeSection(section.parent)}` : "";
  const location = section ? describeSection(section) : "cupsd";
  const refuser = check?.stage === "policy" ? `A Limit${policy}` : location;
  const request =
    action.operation === undefined ? `${action.method} ${truncate(action.path)}` : operationName(action.operation);
  const queue = check?.stage === "policy" && action.queue ? ` for ${truncate(queueNameOf(action) ?? "")}` : "";
  const origin = sender.client.local ? "" : " from another machine";
  return `${refuser} refuses ${request}${queue}${parts.client ? ` from ${truncate(parts.client)}` : origin}.`;
}

/** The step that ends the decision. Where a default decides, it is placed at the block's tag. */
function decidingStep({ server, parsedRequest, verdict, check }: Refusal): Step | undefined {
  const trace = verdict.queueRefusal
    ? queueSteps(server, parsedRequest, verdict)
    : stepsOf(server, parsedRequest, verdict);
  const step = trace.filter((one) => "message" in one).at(-1);
  return step?.line === null ? { ...step, ...stepPlaceOf(server, check?.rules?.section.open) } : step;
}

function notesOn({ check, verdict, subject, server, failure }: Refusal): string[] {
  const allowsLocalNetwork = check?.rules?.allow.some(({ pattern }) => pattern.type === "local");
  const isOutsideLocal = allowsLocalNetwork && isAddressRefusal(verdict) && !check?.hostRule && !server.interfaces;
  const giveUp = failure && "task" in subject ? describeGiveUpReason(subject.task, failure) : undefined;
  return [
    ...(isOutsideLocal ? ["@LOCAL covers only the server's own subnets, and in a container not your LAN."] : []),
    ...(giveUp ? [giveUp] : []),
  ];
}

/** The findings that explain why the block does not let in whom it seems to. */
function relatedFindings({ server, check, verdict, evidence }: Refusal): CauseWithAction[] {
  if (!check?.rules) return [];
  const keyword = isAddressRefusal(verdict) ? "Allow" : "Require";
  const entries = check.rules.section.entries.filter(({ definition }) => definition?.name === keyword);
  const lines = entries.map((entry) => stepPlaceOf(server, entry).line);
  const needsSystemGroup = keyword === "Require" && nameIndex(server, check.rules).system !== undefined;
  const related = evidence.findings.filter(({ rule, line, severity }) => {
    if (RULES_ABOUT_SYSTEM_GROUP.includes(rule)) return needsSystemGroup;
    return severity !== "info" && RULES_ABOUT_LINES.includes(rule) && lines.includes(line);
  });
  return related.map(causeOfFinding);
}

/** The first cause has the line that refuses, with the first step. Any further steps follow as causes of their own. */
export function causesOfRefusal(attempt: DecidedAttempt, parts: MessageParts, evidence: Evidence): CauseWithAction[] {
  const lastCheck = attempt.verdict.checks.at(-1);
  const check = lastCheck?.decision === "allow" ? undefined : lastCheck;
  const refusal: Refusal = { ...attempt, parts, evidence, check, server: withAssumedFacts(evidence.server) };
  const step = decidingStep(refusal);
  const [first = manualStep(refusal), ...others] = stepsFor(refusal);
  const sentences = [describeRefusal(refusal), step?.message, ...notesOn(refusal), first.text];
  const { line: _line, file: _file, ...fix } = first;
  const deciding = { ...fix, text: sentences.filter(Boolean).join(" "), ...(step && causePlaceOf(step)) };
  return [deciding, ...relatedFindings(refusal), ...others];
}
