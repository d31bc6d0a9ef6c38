// Checks one possible cause of a message against the server's config.

import { listenerFor } from "../../access/decide/server/listeners.js";
import type { Server } from "../../access/decide/server/server.js";
import { allClientClasses } from "../../access/matrix/classes/all-clients.js";
import { stepPlaceOf } from "../../advice/suggest/step.js";
import { findDirective } from "../../config/catalog/directives/definitions.js";
import type { Model } from "../../config/model/model.js";
import { effectiveValue, entriesFor } from "../../config/model/settings/effective.js";
import { tryEdit } from "../../edit/checked-edit.js";
import { Draft } from "../../edit/draft.js";
import type { Diagnostic } from "../../lint/diagnostic.js";
import { isMachineRule } from "../../lint/rule-name.js";
import { truncate } from "../../util/escape.js";
import { editOfCommand, setCommand } from "../messages/cause-command.js";
import type { Cause } from "../messages/message.js";
import type { MessageParts } from "../messages/recognise.js";
import { hasPlaceholder } from "../messages/wording.js";
import type { CauseWithAction } from "./answer.js";
import { SOCKET_CLIENT } from "./attempts.js";
import { causeOfFinding, causePlaceOf, type Evidence } from "./evidence.js";

/** The result of checking one cause against the config. */
export interface Assessment {
  likelihood: "confirmed" | "possible" | "ruled out";
  /** The line that shows the cause, with a text that may be empty. */
  detail?: CauseWithAction | undefined;
}

const POSSIBLE: Assessment = { likelihood: "possible" };
export const RULED_OUT: Assessment = { likelihood: "ruled out" };

const CUPS_FILES = "cups-files.conf";

function assessByListeners(server: Server, { ifListeners, ifRemote }: Cause, { address }: MessageParts): Assessment {
  if (ifListeners === "on-address") {
    const byAddress = server.model.listeners.filter(({ scope }) => scope === "network");
    // A line with a name may stand for any address.
    const listener =
      byAddress.find(({ host }) => address === undefined || address.includes(host)) ??
      byAddress.find(({ name, family }) => name !== undefined || family === null);
    if (!listener) return RULED_OUT;
    return { ...POSSIBLE, detail: { text: "", ...causePlaceOf(stepPlaceOf(server, listener.entry)) } };
  }
  const network = allClientClasses([server]).map(({ client }) => client);
  const clients = ifListeners === "no-socket" ? [SOCKET_CLIENT] : network.filter((one) => one.address?.family !== 6);
  const unreachable = clients.filter((client) => !listenerFor(server, client, true));
  if (unreachable.length === 0) return RULED_OUT;
  return unreachable.length === clients.length && !ifRemote ? { likelihood: "confirmed" } : POSSIBLE;
}

/** False for a directive of cups-files.conf, if that file is not at hand. */
function isKnownSetting(model: Model, name: string): boolean {
  return model.cupsFilesModel !== null || findDirective(name, model.release)?.file !== CUPS_FILES;
}

function assessBySetting(model: Model, name: string, { unless, onlyWith }: Cause): Assessment {
  if (!isKnownSetting(model, name)) return POSSIBLE;
  const entries = model.entries.filter(({ definition }) => definition?.name === name);
  const values =
    entries.length > 0
      ? entries.map(({ statement }) => statement.value)
      : [entriesFor(model, name).at(-1)?.statement.value ?? effectiveValue(model, name)];
  // ServerAlias lines add up. Of any other directive, the last line wins.
  const inForce = name === "ServerAlias" ? values : values.slice(-1);
  if (inForce.some((value) => unless?.test(String(value)))) return RULED_OUT;
  if (onlyWith && !inForce.some((value) => onlyWith.test(String(value)))) return RULED_OUT;
  const likelihood = onlyWith ? "confirmed" : "possible";
  // Each Policy has its own privacy settings, and the first Policy is usually the default one.
  const shown = name.includes("Private") ? entries[0] : entries.at(-1);
  if (!shown) return { likelihood };
  const { value, node } = shown.statement;
  return { likelihood, detail: { text: `The file has ${name} ${truncate(value ?? "")}.`, line: node.line } };
}

/** True if the cause advises a fixed top-level edit that would change nothing. */
function isAlreadyFollowed({ command, when, raisesLimit }: Cause, model: Model): boolean {
  const edit = editOfCommand(command);
  if (!edit || (edit.location ?? edit.policy) !== undefined || !isKnownSetting(model, edit.name)) return false;
  if (edit.action === "unset") return entriesFor(model, edit.name).length === 0;
  // With `when`, the message itself points to the cause.
  if (when || raisesLimit || hasPlaceholder(edit.value) || typeof command !== "object" || command.file !== "conf")
    return false;
  const draft = Draft.ofModel(model);
  return tryEdit(draft, edit) === draft;
}

/** The cause with a command that really raises its limit, if the file has as much as the usual advice already. */
export function withHigherLimit(cause: Cause, { server: { model } }: Evidence): Cause {
  const edit = cause.raisesLimit && editOfCommand(cause.command);
  if (!edit) return cause;
  const present = effectiveValue(model, edit.name);
  const edited = tryEdit(Draft.ofModel(model), edit);
  const advised = edited && effectiveValue(edited.model, edit.name);
  if (typeof present !== "number" || typeof advised !== "number" || advised > present) return cause;
  return { ...cause, command: setCommand(edit.name, String(2 * present)) };
}

/** True if the message, or else the cause, is about cups-files.conf. */
function isAboutCupsFiles({ command, check }: Cause, { file }: MessageParts): boolean {
  if (file !== undefined) return file.endsWith(CUPS_FILES);
  return [command, check].some((one) => typeof one === "object" && one.file === "files");
}

/** The findings of the cause's rules, in the file that the message names. */
function findingsFor({ rules }: Cause, { file }: MessageParts, evidence: Evidence): Diagnostic[] {
  const findings = evidence.findings.filter(({ rule }) => rules?.includes(rule));
  if (!file?.endsWith(".conf")) return findings;
  return findings.filter((finding) => (finding.file?.endsWith(CUPS_FILES) ?? false) === file.endsWith(CUPS_FILES));
}

function confirmingFinding(findings: readonly Diagnostic[], { line, directive }: MessageParts): Diagnostic | undefined {
  if (line === undefined) return findings.find(({ fatal }) => fatal) ?? findings[0];
  // Lines move when the file is edited, and cupsd names a later line than that of a broken tag.
  const namesDirective = ({ message }: Diagnostic): boolean => directive !== undefined && message.includes(directive);
  return (
    findings.find((finding) => finding.line === Number(line)) ??
    findings.find(namesDirective) ??
    findings.find(({ fatal, rule }) => fatal && rule === "broken-block")
  );
}

/** True if the rules of the cause would have found it. */
function wouldBeFound(cause: Cause, parts: MessageParts, { isExamined = false }: Evidence): boolean {
  if (!cause.rules) return false;
  if (cause.rules.some(isMachineRule)) return isExamined && cause.needsFinding === true;
  const isNamedByMessage = cause.when !== undefined && parts[cause.when.part] !== undefined;
  if (isNamedByMessage) return false;
  return isExamined || !isAboutCupsFiles(cause, parts);
}

export function assessCause(cause: Cause, parts: MessageParts, evidence: Evidence): Assessment {
  const { server } = evidence;
  const findings = findingsFor(cause, parts, evidence);
  const finding = confirmingFinding(findings, parts);
  if (finding) return { likelihood: "confirmed", detail: causeOfFinding(finding) };
  if (cause.ifListeners) return assessByListeners(server, cause, parts);
  if (isAlreadyFollowed(cause, server.model)) return RULED_OUT;
  if (cause.setting) return assessBySetting(server.model, cause.setting, cause);
  return findings.length === 0 && wouldBeFound(cause, parts, evidence) ? RULED_OUT : POSSIBLE;
}
