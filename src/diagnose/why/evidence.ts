import type { AccessRequest, Client } from "../../access/decide/request/request.js";
import { listenerFor } from "../../access/decide/server/listeners.js";
import type { Server } from "../../access/decide/server/server.js";
import { toTaskRequest } from "../../access/decide/task/task-requests.js";
import { allClientClasses } from "../../access/matrix/classes/all-clients.js";
import { ANONYMOUS } from "../../access/matrix/classes/identity-classes.js";
import { withAssumedFacts } from "../../access/matrix/core/assumptions.js";
import { matrixOfTask } from "../../access/matrix/core/matrices.js";
import { targetsOpenTo } from "../../access/matrix/core/requests.js";
import { explainOn } from "../../advice/explain/explain.js";
import type { Explanation } from "../../advice/explain/explanation.js";
import { editCommandLine } from "../../advice/suggest/edit-text.js";
import { FACTS } from "../../config/catalog/directives/definitions.js";
import type { TaskName } from "../../config/catalog/operations/guards.js";
import { effectiveValue, entriesFor } from "../../config/model/settings/effective.js";
import { type Edit, tryEdit } from "../../edit/checked-edit.js";
import { Draft } from "../../edit/draft.js";
import type { Diagnostic } from "../../lint/diagnostic.js";
import { isMachineRule } from "../../lint/rule-name.js";
import { CupsconfError } from "../../util/error.js";
import { shellCommand, truncate } from "../../util/words.js";
import type { Cause } from "../messages/message.js";
import { isAdministration, type MessageParts } from "../messages/recognise.js";
import type { LikelyCause } from "./answer.js";

/** The server that a message is held against. */
export interface Evidence {
  server: Server;
  findings: readonly Diagnostic[];
  /** The findings of a second cupsd's files, by their paths on the machine. */
  otherFiles?: ReadonlyMap<string, readonly Diagnostic[]>;
  /** The path of cupsd.conf, for commands. */
  conf: string | undefined;
}

/** What the config says of a cause, and where. */
export interface Weighed {
  /** unlikely: lint would have found it, unless the finding is suppressed. */
  verdict: "confirmed" | "open" | "unlikely" | "ruled out";
  remark?: LikelyCause;
}

function placeOf({ line, file }: { line: number | null; file?: string }): Pick<LikelyCause, "line" | "file"> {
  return { ...(line === null ? {} : { line }), ...(file === undefined ? {} : { file }) };
}

function decidingStep({ steps }: Explanation): LikelyCause | undefined {
  const step = steps.findLast(({ line }) => line !== null);
  return step && { text: step.message, ...placeOf(step) };
}

const SOCKET: Client = { address: null, local: true };

/** Whether a stranger's attempt gets the answer from every client, from some, or from none. */
function byTable({ server: known }: Evidence, [tasks, from, answer]: NonNullable<Cause["trial"]>): Weighed {
  const server = withAssumedFacts(known);
  const everybody = from === "socket" ? [SOCKET] : allClientClasses([server]).map(({ client }) => client);
  // Any other answer than "unreachable" shows that the client did connect.
  const heard = everybody.filter((client) => listenerFor(server, client, true));
  const clients = answer === "unreachable" ? everybody.filter(({ address }) => address?.family !== 6) : heard;
  const answersTo = (task: TaskName, client: Client): string[] => {
    if (!heard.includes(client)) return ["unreachable"];
    const targets = targetsOpenTo(server, task, client, {});
    const tls = !listenerFor(server, client, false);
    const rows = (targets.length > 0 ? targets : [{}]).map((one) => matrixOfTask(server, task, one).rowFor(client));
    return rows.map((row) => row.answerTo(ANONYMOUS, tls).decision);
  };
  const results = tasks.map((task) => clients.flatMap((client) => answersTo(task, client)));
  const [[task], [client], [first = []]] = [tasks, clients, results];
  if (task && client && first.every((decision) => decision === answer)) {
    const request = toTaskRequest(server, { task, target: {}, client, identity: {}, tls: false });
    const remark = answer === "unreachable" ? undefined : decidingStep(explainOn(server, request, false));
    return { verdict: "confirmed", ...(remark && { remark: { ...remark, text: "" } }) };
  }
  const mayGive = (decision: string): boolean =>
    decision === answer || (decision === "unknown" && answer !== "unreachable");
  return { verdict: results.flat().some(mayGive) ? "open" : "ruled out" };
}

function bySetting({ server: { model } }: Evidence, name: string, unless: RegExp | undefined): Weighed {
  const entries = model.entries.filter(({ definition }) => definition?.name === name);
  const values =
    entries.length > 0
      ? entries.map(({ statement }) => statement.value)
      : [entriesFor(model, name).at(-1)?.statement.value ?? effectiveValue(model, name)];
  const inForce = name === "ServerAlias" ? values : values.slice(-1);
  if (inForce.some((value) => unless?.test(String(value)))) return { verdict: "ruled out" };
  const statement = (name.includes("Private") ? entries[0] : entries.at(-1))?.statement;
  const remark = statement && {
    text: `The file has ${name} ${truncate(statement.value ?? "")}.`,
    line: statement.node.line,
  };
  return { verdict: "open", ...(remark && { remark }) };
}

export function weigh(cause: Cause, parts: MessageParts, evidence: Evidence): Weighed {
  const findings = evidence.findings.filter(({ rule }) => cause.rules?.includes(rule));
  const finding =
    parts.line === undefined
      ? (findings.find(({ fatal }) => fatal) ?? findings[0])
      : findings.find(({ line }) => line === Number(parts.line));
  if (finding) return { verdict: "confirmed", remark: { text: finding.message, ...placeOf(finding) } };
  if (cause.trial && parts.client === undefined) {
    const weighed = byTable(evidence, cause.trial);
    return cause.ifRemote && weighed.verdict === "confirmed" ? { ...weighed, verdict: "open" } : weighed;
  }
  if (isAlreadyFollowed(cause, evidence)) return { verdict: "ruled out" };
  if (cause.setting) return bySetting(evidence, cause.setting, cause.unless);
  return { verdict: cause.rules && !cause.when && !cause.rules.some(isMachineRule) ? "unlikely" : "open" };
}

/** Whether the cause's one edit would change nothing. A cause that the message itself names stands all the same. */
function isAlreadyFollowed({ command = "", when }: Cause, { server }: Evidence): boolean {
  const [, action, name = "", value = ""] = /^cupsconf (set|add) \{conf\} (\w+) ([\w:/.]+)$/.exec(command) ?? [];
  if (!action || when) return false;
  const draft = Draft.ofModel(server.model);
  return tryEdit(draft, { action: action as Edit["action"], name, value }) === draft;
}

/** The first line that keeps cupsd from starting, if there is one. */
export function stoppingLine({ findings }: Evidence): LikelyCause[] {
  const finding = findings.find(({ fatal, causedBy }) => fatal && causedBy === undefined);
  return finding ? [{ text: finding.message, ...placeOf(finding) }] : [];
}

function requestIn({ client, method, path, operation, host, user }: MessageParts): AccessRequest | undefined {
  if (client === undefined || (path ?? operation ?? host) === undefined) return undefined;
  const isPath = path?.startsWith("/") === true;
  return {
    from: client,
    method: method as AccessRequest["method"],
    path: isPath ? path : undefined,
    operation,
    host,
    user,
  };
}

/** What explain says of the request that a message holds. Undefined if it holds none that can be read. */
export function replay(parts: MessageParts, { server }: Evidence): Explanation | undefined {
  const request = requestIn(parts);
  try {
    return request && explainOn(server, request);
  } catch (error) {
    if (error instanceof CupsconfError) return undefined;
    throw error;
  }
}

/** A stranger's attempt at administration is in the log too, so its names go into no advice. */
export function causesIn(explanation: Explanation, parts: MessageParts, { server }: Evidence): LikelyCause[] {
  const step = decidingStep(explanation);
  const isGuarded = isAdministration(parts);
  // A user's name may be any word at all, so the edit is what shows where it stands.
  const withoutName = (edit: Edit): Edit => {
    const isNamed = isGuarded && edit.action === "add" && (edit.name === "Allow" || edit.name === "Require");
    return isNamed ? { ...edit, value: edit.name === "Allow" ? "NETWORK" : "user USER" } : edit;
  };
  // The request is in the log, so it had a listener.
  const needed = explanation.remedies.filter(({ edit }) => edit?.name !== "Listen" && edit?.name !== "Port");
  const remedies = needed.map(({ message, edit, command, ...place }): LikelyCause => {
    const joining = command?.[0] === "usermod" ? [...command.slice(0, -1), "USER"] : command;
    const safe = edit && withoutName(edit);
    const line = safe ? editCommandLine(server.model, safe) : joining && shellCommand(joining);
    const text =
      safe === edit && joining === command ? message : `Only if this is an administrator of yours: ${message}`;
    return { text, ...(line ? { command: line } : {}), ...placeOf(place) };
  });
  const [first, ...others] = remedies;
  return first && step ? [{ ...first, ...step, text: `${step.text} ${first.text}` }, ...others] : remedies;
}

/** Whether a line of either file has the name, or a path below it. */
export function isInConfig(name: string, evidence: Evidence | undefined): boolean {
  const model = evidence?.server.model;
  const settings = model ? Object.keys(FACTS).flatMap((setting) => entriesFor(model, setting)) : [];
  const words = settings.flatMap(({ statement }) => statement.value?.split(/[\s,"]+/) ?? []);
  return words.some((word) => word === name || word.startsWith(`${name}/`));
}
