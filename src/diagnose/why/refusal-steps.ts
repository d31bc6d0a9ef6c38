// The steps that would let a refused attempt through, each as a cause with its edit or command.

import { nameIndex } from "../../access/decide/checks/name-check.js";
import type { BlockCheck } from "../../access/decide/checks/verdict.js";
import type { Client } from "../../access/decide/request/request.js";
import type { Server } from "../../access/decide/server/server.js";
import { attemptTask } from "../../access/decide/task/attempt-task.js";
import { assumedServerOf } from "../../access/matrix/core/assumptions.js";
import { editCommandLine, remedyFor } from "../../advice/suggest/edit-text.js";
import type { Goal } from "../../advice/suggest/goal.js";
import type { Remedy } from "../../advice/suggest/step.js";
import { suggest } from "../../advice/suggest/suggest.js";
import { ADMINISTRATIVE_TASKS, isNeededByUsers } from "../../config/catalog/operations/tasks.js";
import { networkOf } from "../../config/values/address.js";
import { describeHost, type HostMeaning } from "../../config/values/host-pattern.js";
import type { Edit } from "../../edit/checked-edit.js";
import { Draft } from "../../edit/draft.js";
import { tryOrUndefined } from "../../util/error.js";
import { shellCommand, truncate } from "../../util/escape.js";
import { isAdministration, type MessageParts } from "../messages/recognise.js";
import type { CauseWithAction } from "./answer.js";
import { UNNAMED_USER } from "./attempts.js";
import { causePlaceOf, type Evidence } from "./evidence.js";
import { type DecidedAttempt, isAddressRefusal } from "./find-refusals.js";

const UNNAMED_NETWORK = "NETWORK";

/** A refused attempt, with what its causes are worded from. */
export interface Refusal extends DecidedAttempt {
  evidence: Evidence;
  parts: MessageParts;
  server: Server;
  /** The check that failed. Undefined if the queue refuses, or cupsd itself. */
  check: BlockCheck | undefined;
}

function hostsOf({ address, local }: Client): HostMeaning[] {
  return address && !local ? [{ type: "network", network: networkOf(address, address.family === 4 ? 32 : 128) }] : [];
}

/** False if the attempt's address is only an example, because the message has none. */
function hasLoggedAddress({ parts, sender }: Refusal): boolean {
  return parts.client !== undefined && sender.client.name !== parts.client;
}

/**
 * Anybody can get an address into a log. So an edit for administration names it only if the file lets that client in
 * already, and if it would still need a password afterwards.
 */
function isSafeToAllow({ server, sender: { client } }: Refusal, edited: Draft): boolean {
  const sender = { client, identity: {}, tls: true, target: {} };
  const isLetIn = attemptTask(server, { ...sender, task: "list-jobs" }).failure?.verdict.checks[0]?.admitted !== false;
  const editedServer = assumedServerOf(edited.model);
  const needsPassword = ADMINISTRATIVE_TASKS.every(
    (task) => !["allow", "unknown"].includes(attemptTask(editedServer, { ...sender, task }).decision),
  );
  return isLetIn && needsPassword;
}

function causeOfEdit({ evidence }: Refusal, text: string, edit: Edit, placeholder?: string): CauseWithAction {
  const command = editCommandLine(evidence.server.model, edit);
  return {
    text,
    command,
    action: placeholder ? { kind: "incomplete-edit", edit, placeholder } : { kind: "edit", edit },
  };
}

function causeOfRemedy(refusal: Refusal, { message, edit, command }: Remedy, edited: Draft): CauseWithAction {
  const { server, parts, sender } = refusal;
  const warning = `Only if this is an administrator of yours: ${message}`;
  const namesUnnamedUser = edit?.name === "Require" && edit.value.endsWith(` ${UNNAMED_USER}`);
  if (command?.[0] === "usermod")
    return {
      text: `${message} Add only a user who should administer CUPS.`,
      command: shellCommand([...command.slice(0, -1), UNNAMED_USER]),
    };
  if (command) return { text: message, command: shellCommand(command) };
  if (!edit) return { text: message };
  if (namesUnnamedUser) return causeOfEdit(refusal, message, edit, UNNAMED_USER);
  if (edit.action === "add" && edit.name === "Require" && isAdministration(parts))
    return causeOfEdit(refusal, warning, { ...edit, value: `user ${UNNAMED_USER}` }, UNNAMED_USER);

  const allowsClient = edit.name === "Allow" && hostsOf(sender.client).map(describeHost).includes(edit.value);
  if (!allowsClient) return causeOfEdit(refusal, message, edit);
  const blank = { ...edit, value: UNNAMED_NETWORK };
  if (!hasLoggedAddress(refusal))
    return causeOfEdit(
      refusal,
      remedyFor(Draft.ofModel(server.model), server, blank, false).message,
      blank,
      UNNAMED_NETWORK,
    );
  const isGuarded = isAdministration(parts) && !isSafeToAllow(refusal, edited);
  return isGuarded ? causeOfEdit(refusal, warning, blank, UNNAMED_NETWORK) : causeOfEdit(refusal, message, edit);
}

/** The steps of the suggestion that lets the attempt through. */
function suggestedSteps(refusal: Refusal): CauseWithAction[] {
  const { evidence, subject, sender, verdict } = refusal;
  // For a refused address, any user whom the file accepts will do.
  const request = isAddressRefusal(verdict) ? { ...sender, identity: undefined } : sender;
  const goal: Goal = { outcome: "can", subject, hosts: hostsOf(sender.client), request };
  const suggestion = tryOrUndefined(() => suggest(evidence.server, [goal]))?.suggestion;
  if (!suggestion) return [];
  // The client got an answer, so it had a listener.
  const remedies = suggestion.remedies.filter(({ edit }) => edit?.name !== "Listen" && edit?.name !== "Port");
  return remedies.map((remedy) => ({ ...causePlaceOf(remedy), ...causeOfRemedy(refusal, remedy, suggestion.draft) }));
}

/** If a block asks for a group by name, joining it needs no edit. */
function joinGroupSteps({ server, check, verdict }: Refusal): CauseWithAction[] {
  const isAboutUser = check?.reason === "not-named" || check?.reason === "no-credentials";
  if (!check?.rules || !isAboutUser || isAddressRefusal(verdict)) return [];
  const [group] = nameIndex(server, check.rules).groups.keys();
  if (group === undefined) return [];
  return [
    {
      text: `Add the user to the group ${truncate(group)}.`,
      command: shellCommand(["usermod", "-aG", group, UNNAMED_USER]),
    },
  ];
}

/** The steps for a request that came without credentials, besides signing in. */
function stepsWithoutCredentials({ server, check, verdict, parsedRequest, failure }: Refusal): CauseWithAction[] {
  if (!check?.rules || check.reason !== "no-credentials" || isAddressRefusal(verdict) || failure?.giveUpReason)
    return [];
  const { operation } = parsedRequest.action;
  if (operation !== undefined && isNeededByUsers(operation))
    return [
      { text: "If users are to do this without a password, remove the AuthType and Require lines of that block." },
    ];
  if (!nameIndex(server, check.rules).system) return [];
  const group = server.knownSystemGroups?.find((name) => !["root", "sys"].includes(name)) ?? "lpadmin";
  const text = "The user has to be in a SystemGroup of cups-files.conf. Add only a user who should administer CUPS.";
  return [{ text, command: shellCommand(["usermod", "-aG", group, UNNAMED_USER]) }];
}

export function stepsFor(refusal: Refusal): CauseWithAction[] {
  const { server, check, verdict, subject } = refusal;
  const acceptsOwner = check?.rules !== undefined && nameIndex(server, check.rules).owner !== undefined;
  const isOwnJob = "task" in subject && subject.task === "print";
  // Nobody needs more rights for a job that is not theirs.
  if (acceptsOwner && check.reason === "not-named" && !isAddressRefusal(verdict) && !isOwnJob)
    return [{ text: "The job is another user's. Do it as its owner, or as a user whom that line names." }];
  return [...joinGroupSteps(refusal), ...suggestedSteps(refusal), ...stepsWithoutCredentials(refusal)];
}

/** The advice where no suggestion was found. */
export function manualStep({ verdict, check }: Refusal): CauseWithAction {
  if (verdict.queueRefusal) return { text: "Print to another queue." };
  if (!isAddressRefusal(verdict)) return { text: "Change that line so that it covers the user, or remove it." };
  return { text: check?.hostRule ? "Remove that line, or narrow it." : "Add an Allow line for the client there." };
}
