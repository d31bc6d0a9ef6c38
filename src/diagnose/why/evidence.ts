// Checks the possible causes of a message against the server's config.

import type { Client } from "../../access/decide/request/request.js";
import { listenerFor } from "../../access/decide/server/listeners.js";
import type { Server } from "../../access/decide/server/server.js";
import { taskToAccessRequest } from "../../access/decide/task/task-requests.js";
import { allClientClasses } from "../../access/matrix/classes/all-clients.js";
import { ANONYMOUS } from "../../access/matrix/classes/identity-classes.js";
import { withAssumedFacts } from "../../access/matrix/core/assumptions.js";
import { matrixOfTask } from "../../access/matrix/core/matrices.js";
import { targetsOpenTo } from "../../access/matrix/core/open-routes.js";
import { explainOnServer } from "../../advice/explain/explain.js";
import type { Explanation } from "../../advice/explain/explanation.js";
import type { Step, StepPlace } from "../../advice/suggest/step.js";
import { DIRECTIVE_FACTS } from "../../config/catalog/directives/definitions.js";
import type { TaskName } from "../../config/catalog/operations/supported-operations.js";
import { effectiveValue, entriesFor } from "../../config/model/settings/effective.js";
import { tryEdit } from "../../edit/checked-edit.js";
import { Draft } from "../../edit/draft.js";
import type { Diagnostic } from "../../lint/diagnostic.js";
import { isMachineRule } from "../../lint/rule-name.js";
import { truncate } from "../../util/escape.js";
import type { Cause, TaskAnswer } from "../messages/message.js";
import type { MessageParts } from "../messages/recognise.js";
import { hasPlaceholder } from "../messages/wording.js";
import type { CauseWithAction, LikelyCause } from "./answer.js";

/** The server that a message is checked against. */
export interface Evidence {
  server: Server;
  findings: readonly Diagnostic[];
  /** The findings of a second cupsd's files, by their paths on the machine. */
  otherFiles?: ReadonlyMap<string, readonly Diagnostic[]>;
  /** The path of cupsd.conf, for commands. */
  conf: string | undefined;
}

/** The result of checking one cause against the config. */
export interface Assessment {
  /** unlikely: lint would have found the cause, unless its finding is suppressed. */
  likelihood: "confirmed" | "possible" | "unlikely" | "ruled out";
  /** The line that shows the cause, with a text that may be empty. */
  detail?: LikelyCause | undefined;
}

export function causePlaceOf({ line, file }: StepPlace): Pick<LikelyCause, "line" | "file"> {
  return { ...(line === null ? {} : { line }), ...(file === undefined ? {} : { file }) };
}

function causeOfFinding(finding: Diagnostic): CauseWithAction {
  return { text: finding.message, ...causePlaceOf(finding), rule: finding.rule };
}

/** The last step of an explanation that has a line. */
export function decidingStep({ steps }: Explanation): Step | undefined {
  return steps.findLast(({ line }) => line !== null);
}

const SOCKET_CLIENT: Client = { address: null, local: true };

/** The answers that an anonymous user gets for a task, one for each queue that it can be tried on. */
function anonymousAnswers(server: Server, task: TaskName, client: Client): string[] {
  if (!listenerFor(server, client, true)) return ["unreachable"];
  const openTargets = targetsOpenTo(server, task, client, {});
  const targets = openTargets.length > 0 ? openTargets : [{}];
  const tls = !listenerFor(server, client, false);
  return targets.map((target) => matrixOfTask(server, task, target).rowFor(client).resultFor(ANONYMOUS, tls).decision);
}

function clientsToTry(server: Server, { from, answer }: TaskAnswer): Client[] {
  const clients = from === "socket" ? [SOCKET_CLIENT] : allClientClasses([server]).map(({ client }) => client);
  if (answer === "unreachable") return clients.filter(({ address }) => address?.family !== 6);
  // Any other answer shows that the client did connect.
  return clients.filter((client) => listenerFor(server, client, true));
}

/** Confirms a cause if every client gets its answer for the first task, and rules it out if none can for any task. */
function assessByAccess(evidence: Evidence, expected: TaskAnswer): Assessment {
  const { tasks, answer } = expected;
  const server = withAssumedFacts(evidence.server);
  const clients = clientsToTry(server, expected);
  const answersByTask = tasks.map((task) => clients.flatMap((client) => anonymousAnswers(server, task, client)));
  const [task] = tasks;
  const [client] = clients;
  if (task && client && answersByTask[0]?.every((actual) => actual === answer)) {
    if (answer === "unreachable") return { likelihood: "confirmed" };
    const request = taskToAccessRequest(server, { task, target: {}, client, identity: {}, tls: false });
    const step = decidingStep(explainOnServer(server, request, false));
    return { likelihood: "confirmed", detail: step && { text: "", ...causePlaceOf(step) } };
  }
  const mayMatch = (actual: string): boolean => actual === answer || (actual === "unknown" && answer !== "unreachable");
  return { likelihood: answersByTask.flat().some(mayMatch) ? "possible" : "ruled out" };
}

function assessBySetting({ server: { model } }: Evidence, name: string, unless: RegExp | undefined): Assessment {
  const entries = model.entries.filter(({ definition }) => definition?.name === name);
  const values =
    entries.length > 0
      ? entries.map(({ statement }) => statement.value)
      : [entriesFor(model, name).at(-1)?.statement.value ?? effectiveValue(model, name)];
  // ServerAlias lines add up. Of any other directive, the last line wins.
  const inForce = name === "ServerAlias" ? values : values.slice(-1);
  if (inForce.some((value) => unless?.test(String(value)))) return { likelihood: "ruled out" };
  // Each Policy has its own privacy settings, and the first Policy is usually the default one.
  const shown = name.includes("Private") ? entries[0] : entries.at(-1);
  if (!shown) return { likelihood: "possible" };
  const { value, node } = shown.statement;
  return {
    likelihood: "possible",
    detail: { text: `The file has ${name} ${truncate(value ?? "")}.`, line: node.line },
  };
}

/** True if the cause advises a fixed top-level line that cupsd.conf has already, unless the message itself points to the cause. */
function isAlreadyFollowed({ command, when }: Cause, { server }: Evidence): boolean {
  if (when || typeof command !== "object" || command.file !== "conf" || command.action.kind !== "edit") return false;
  const { edit } = command.action;
  const isTopLevel = (edit.location ?? edit.policy) === undefined;
  if (edit.action === "unset" || !isTopLevel || hasPlaceholder(edit.value)) return false;
  const draft = Draft.ofModel(server.model);
  return tryEdit(draft, edit) === draft;
}

function confirmingFinding({ rules }: Cause, parts: MessageParts, evidence: Evidence): Diagnostic | undefined {
  const findings = evidence.findings.filter(({ rule }) => rules?.includes(rule));
  if (parts.line !== undefined) return findings.find(({ line }) => line === Number(parts.line));
  return findings.find(({ fatal }) => fatal) ?? findings[0];
}

export function assessCause(cause: Cause, parts: MessageParts, evidence: Evidence): Assessment {
  const finding = confirmingFinding(cause, parts, evidence);
  if (finding) return { likelihood: "confirmed", detail: causeOfFinding(finding) };
  if (cause.ifAnswer && parts.client === undefined) {
    const assessment = assessByAccess(evidence, cause.ifAnswer);
    const isUnconfirmable = cause.ifRemote && assessment.likelihood === "confirmed";
    return isUnconfirmable ? { ...assessment, likelihood: "possible" } : assessment;
  }
  if (isAlreadyFollowed(cause, evidence)) return { likelihood: "ruled out" };
  if (cause.setting) return assessBySetting(evidence, cause.setting, cause.unless);
  const lintWouldFind = cause.rules && !cause.when && !cause.rules.some(isMachineRule);
  return { likelihood: lintWouldFind ? "unlikely" : "possible" };
}

/** The first line that keeps cupsd from starting, if there is one. */
export function fatalLine({ findings }: Evidence): LikelyCause | undefined {
  const finding = findings.find(({ fatal, causedBy }) => fatal && causedBy === undefined);
  return finding && causeOfFinding(finding);
}

/** True if a line of cupsd.conf or cups-files.conf has the name, or a path below it. */
export function isInConfig(name: string, evidence: Evidence | undefined): boolean {
  const model = evidence?.server.model;
  const settings = model ? Object.keys(DIRECTIVE_FACTS).flatMap((setting) => entriesFor(model, setting)) : [];
  const words = settings.flatMap(({ statement }) => statement.value?.split(/[\s,"]+/) ?? []);
  return words.some((word) => word === name || word.startsWith(`${name}/`));
}
