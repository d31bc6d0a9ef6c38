// A new listener can conflict with an old one, since a port goes either to a wildcard or to single addresses,
// whichever comes first. After `Port 631` is added, for example, `Listen localhost:631` has to be removed.

import type { Entry, ListenerSocket, Model } from "../../config/model/model.js";
import {
  announcedListener,
  bindingOf,
  fatalBindFailure,
  isNetworkListener,
} from "../../config/model/settings/binding.js";
import { describeLineNumber, lineText } from "../../config/model/statements.js";
import { printLine } from "../../config/syntax/print.js";
import { describeListener, type Endpoint, endpointsOf } from "../../config/values/listener.js";
import { readValue } from "../../config/values/read-value.js";
import { uniqueBy } from "../../util/collections.js";
import { insert, replace } from "../../util/edit.js";
import { refusalError } from "../../util/error.js";
import { truncate } from "../../util/escape.js";
import type { DeferredNote, Draft, EditResult, Note } from "../draft.js";
import { removeEntries, replaceValue } from "./directive-plans.js";
import { editableEntries } from "./placement.js";
import { type DirectiveTarget, isTls } from "./target.js";

function endpointsIn({ draft, definition }: DirectiveTarget, texts: readonly string[]): Endpoint[] {
  return texts.flatMap((text) => {
    const value = definition && readValue(text, definition, draft.model.release).value;
    return value?.kind === "listener" ? endpointsOf(value.value) : [];
  });
}

/**
 * Whether `wide` is a wildcard on the port and family of the single address `narrow`, so that only one of them can
 * open.
 */
export function wildcardCovers(wide: Endpoint, narrow: Endpoint): boolean {
  const isSingleAddress = narrow.scope === "loopback" || narrow.scope === "network";
  return (
    wide.scope === "everywhere" && isSingleAddress && wide.port === narrow.port && wide.family === (narrow.family ?? 4)
  );
}

export function socketsOf({ value }: Entry): Endpoint[] {
  return value?.kind === "listener" ? endpointsOf(value.value) : [];
}

/** Key for a socket together with its TLS mode: Port 631 and SSLPort 631 differ. */
function socketKey({ key }: Endpoint, tls: boolean): string {
  return `${key} ${tls}`;
}

/** Whether a socket's line is in the edited file, and not in one that it includes. */
function isEditable(draft: Draft, { entry }: ListenerSocket): boolean {
  return entry.statement.document === draft.document;
}

/** Shows `note` only if the listener's line was there before all the edits, and is gone after them. */
function noteIfRemoved(entry: Entry, note: string): DeferredNote {
  const text = lineText(entry);
  const hasLine = ({ model }: Draft): boolean => model.listeners.some((socket) => lineText(socket.entry) === text);
  return (first, last) => (hasLine(first) && !hasLine(last) ? [note] : []);
}

function describeBindFailure({ entry, port }: ListenerSocket, blocker: ListenerSocket | null): string {
  const other = blocker
    ? `${truncate(lineText(blocker.entry))} on ${describeLineNumber(blocker.entry.statement)}`
    : "another line";
  return `${truncate(lineText(entry))} has no effect while ${other} holds port ${port}.`;
}

/** A note for the endpoint with this key, if it still cannot open after all the edits. */
function noteIfUnbound(key: string): DeferredNote {
  return (_, { model }) => {
    const failure = [...bindingOf(model).failed].findLast(([socket]) => socket.key === key);
    return failure ? [describeBindFailure(...failure)] : [];
  };
}

function moveBelow(draft: Draft, moved: ListenerSocket, anchor: ListenerSocket): Draft {
  const { node } = moved.entry.statement;
  return draft.with([replace(node, ""), insert(anchor.entry.statement.node.end, printLine(node))]);
}

/** DNS-SD announces the port of the first network listener. Moves new listeners below that one, so the port stays. */
function keepAnnouncedPort(before: Model, draft: Draft, wantedKeys: ReadonlySet<string>): Draft {
  const announcedPort = before.listeners.find(isNetworkListener)?.port;
  const networkListeners = draft.model.listeners.filter(isNetworkListener);
  const first = networkListeners[0];
  const anchor = networkListeners.find(({ port }) => port === announcedPort);
  if (!first || !anchor || first === anchor || !wantedKeys.has(first.key)) return draft;
  if (!isEditable(draft, first) || !isEditable(draft, anchor)) return draft;
  return keepAnnouncedPort(before, moveBelow(draft, first, anchor), wantedKeys);
}

/**
 * Removes or narrows the listeners that cannot open together with the wanted ones. `wasOpen` holds a `socketKey` for
 * each socket that opened before the edit.
 */
function removeConflicts(
  target: DirectiveTarget,
  wanted: readonly Endpoint[],
  wasOpen: ReadonlySet<string>,
): EditResult {
  const { draft } = target;
  const keys = new Set(wanted.map(({ key }) => key));
  const newSockets = wanted.filter((socket) => !wasOpen.has(socketKey(socket, isTls(target))));
  const notes: Note[] = [];
  const edits = editableEntries(draft, [draft.model.top]).flatMap((entry) => {
    const conflicts = (socket: Endpoint): boolean =>
      keys.has(socket.key) ? isTls(entry) !== isTls(target) : newSockets.some((wide) => wildcardCovers(wide, socket));
    const sockets = socketsOf(entry);
    if (!sockets.some(conflicts)) return [];
    const line = truncate(lineText(entry));
    const remaining = sockets.find((socket) => !conflicts(socket));
    if (!remaining) {
      notes.push(noteIfRemoved(entry, `Removed ${line}, since only one of the two could open its port.`));
      return removeEntries([entry]);
    }
    const address = describeListener({ type: "tcp", host: remaining.host, port: remaining.port });
    notes.push(
      noteIfRemoved(entry, `Narrowed ${line} to ${address}, since only one of the two could open the other address.`),
    );
    return replaceValue(target, entry, address);
  });
  return { draft: draft.with(edits), notes };
}

/** Moves each wanted single address below a wildcard that must open, and that it would otherwise block. */
function moveBelowWildcards(
  draft: Draft,
  wantedKeys: ReadonlySet<string>,
  mustOpen: (socket: ListenerSocket) => boolean,
): Draft {
  for (const [socket, blocker] of bindingOf(draft.model).failed) {
    if (socket.scope !== "everywhere" || !mustOpen(socket)) continue;
    if (!blocker || !wantedKeys.has(blocker.key)) continue;
    if (isEditable(draft, socket) && isEditable(draft, blocker))
      return moveBelowWildcards(moveBelow(draft, blocker, socket), wantedKeys, mustOpen);
  }
  return draft;
}

/** Makes the listeners that an edit wrote take effect, and keeps them from shutting out one that worked. */
export function resolveListenerConflicts(
  before: Model,
  target: DirectiveTarget,
  texts: readonly string[],
  force: boolean,
): EditResult {
  const wanted = endpointsIn(target, texts);
  const wantedKeys = new Set(wanted.map(({ key }) => key));
  const wasOpen = new Set(bindingOf(before).open.map((socket) => socketKey(socket, socket.tls)));
  const mustOpen = (socket: ListenerSocket): boolean =>
    wantedKeys.has(socket.key) || wasOpen.has(socketKey(socket, socket.tls));
  const cleared = removeConflicts(target, wanted, wasOpen);
  const reordered = keepAnnouncedPort(before, cleared.draft, wantedKeys);
  const draft = moveBelowWildcards(reordered, wantedKeys, mustOpen);

  const failures = [...bindingOf(draft.model).failed].filter(([socket]) => wantedKeys.has(socket.key));
  const failureNotes = uniqueBy(failures, ([socket]) => socket.entry).map(([socket, blocker]) => {
    const stopsCupsd = fatalBindFailure(draft.model) && !fatalBindFailure(before);
    // A single address that cannot open is harmless: the wildcard that blocks it serves its clients.
    const isHarmless = socket.scope !== "everywhere" && !stopsCupsd;
    if (force || isHarmless) return noteIfUnbound(socket.key);
    const consequence = stopsCupsd ? " With these FatalErrors, cupsd would exit." : "";
    throw refusalError(`Refused: ${describeBindFailure(socket, blocker)}${consequence}`);
  });
  return { draft, notes: [...cleared.notes, ...failureNotes] };
}

export function announcementNotes(before: Model, after: Model): string[] {
  const oldPort = announcedListener(before)?.port;
  const newPort = announcedListener(after)?.port;
  if (oldPort === undefined || newPort === undefined || oldPort === newPort) return [];
  return [`DNS-SD now announces port ${newPort} in place of ${oldPort}.`];
}

/** Notes for an edit that removed the last listener that this machine can use, or the last Unix socket. */
export function removedListenerNotes(before: Model, after: Model): string[] {
  const openBefore = bindingOf(before).open;
  const openAfter = bindingOf(after).open;
  const servesThisMachine = ({ scope }: ListenerSocket): boolean => scope !== "network";
  if (openBefore.some(servesThisMachine) && !openAfter.some(servesThisMachine))
    return ["No listener is left for this machine, so cupsd will exit unless systemd gives it a socket."];
  const isUnixSocket = ({ scope }: ListenerSocket): boolean => scope === "socket";
  const socket = openBefore.find(isUnixSocket);
  if (!socket || openAfter.some(isUnixSocket)) return [];
  return [
    `cupsd no longer opens the Unix socket ${truncate(socket.host)}, by which local programs sign in without a password.`,
  ];
}
