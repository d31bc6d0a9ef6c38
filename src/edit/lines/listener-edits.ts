import type { Entry, ListenerSocket, Model } from "../../config/model/model.js";
import { announcedListener, bindingOf, facesNetwork, fatalLoss } from "../../config/model/settings/binding.js";
import { lineOf, lineText } from "../../config/model/statements.js";
import { printLine } from "../../config/syntax/print.js";
import { describeListener, type Endpoint, endpointsOf } from "../../config/values/listener.js";
import { readValue } from "../../config/values/read-value.js";
import { uniqueBy } from "../../util/collections.js";
import { insert, replace } from "../../util/edit.js";
import { refused } from "../../util/error.js";
import { truncate } from "../../util/words.js";
import type { Draft, EditResult, LateNote, Note } from "../draft.js";
import { removeEntries, replaceValue } from "./directive-plans.js";
import { ownEntries } from "./placement.js";
import { type DirectiveTarget, isTls } from "./target.js";

function endpointsIn({ draft, definition }: DirectiveTarget, texts: readonly string[]): Endpoint[] {
  return texts.flatMap((text) => {
    const value = definition && readValue(text, definition, draft.model.release).value;
    return value?.kind === "listener" ? endpointsOf(value.value) : [];
  });
}

export function covers(wide: Endpoint, narrow: Endpoint): boolean {
  const single = narrow.scope === "loopback" || narrow.scope === "network";
  return wide.scope === "everywhere" && single && wide.port === narrow.port && wide.family === (narrow.family ?? 4);
}

export function socketsOf({ value }: Entry): Endpoint[] {
  return value?.kind === "listener" ? endpointsOf(value.value) : [];
}

function onceGone(entry: Entry, note: string): LateNote {
  const text = lineText(entry);
  const has = ({ model }: Draft): boolean => model.listeners.some((socket) => lineText(socket.entry) === text);
  return (first, last) => (has(first) && !has(last) ? [note] : []);
}

function describeLoss({ entry, port }: ListenerSocket, holder: ListenerSocket | null): string {
  const rival = holder ? `${truncate(lineText(holder.entry))} on ${lineOf(holder.entry.statement)}` : "another line";
  return `${truncate(lineText(entry))} has no effect while ${rival} holds port ${port}.`;
}

function whileLost(key: string): LateNote {
  return (_, { model }) => {
    const loss = [...bindingOf(model).lost].findLast(([socket]) => socket.key === key);
    return loss ? [describeLoss(...loss)] : [];
  };
}

function moveBelow(draft: Draft, moved: ListenerSocket, anchor: ListenerSocket): Draft {
  const { node } = moved.entry.statement;
  return draft.with([replace(node, ""), insert(anchor.entry.statement.node.end, printLine(node))]);
}

/** A new port goes below the first on the network, which DNS-SD announces. */
function keepAnnouncedPort(before: Model, draft: Draft, keys: ReadonlySet<string>): Draft {
  const announced = before.listeners.find(facesNetwork);
  const facing = draft.model.listeners.filter(facesNetwork);
  const [first] = facing;
  const anchor = facing.find(({ port }) => port === announced?.port);
  const isOwn = ({ entry }: ListenerSocket): boolean => entry.statement.document === draft.document;
  if (!first || !anchor || first === anchor || !keys.has(first.key) || ![first, anchor].every(isOwn)) return draft;
  return keepAnnouncedPort(before, moveBelow(draft, first, anchor), keys);
}

/** Removes what would keep the wanted sockets from opening, or would fail to open beside them. */
function clearWay(target: DirectiveTarget, wanted: readonly Endpoint[], wasOpen: ReadonlySet<string>): EditResult {
  const { draft } = target;
  const keys = new Set(wanted.map(({ key }) => key));
  const fresh = wanted.filter(({ key }) => !wasOpen.has(`${key} ${isTls(target)}`));
  const notes: Note[] = [];
  const edits = ownEntries(draft, [draft.model.top]).flatMap((entry) => {
    const isInWay = (socket: Endpoint): boolean =>
      keys.has(socket.key) ? isTls(entry) !== isTls(target) : fresh.some((wide) => covers(wide, socket));
    const sockets = socketsOf(entry);
    if (!sockets.some(isInWay)) return [];
    const line = truncate(lineText(entry));
    const rest = sockets.find((socket) => !isInWay(socket));
    if (!rest) {
      notes.push(onceGone(entry, `Removed ${line}, since only one of the two could open its port.`));
      return removeEntries([entry]);
    }
    const address = describeListener({ type: "tcp", host: rest.host, port: rest.port });
    notes.push(
      onceGone(entry, `Narrowed ${line} to ${address}, since only one of the two could open the other address.`),
    );
    return replaceValue(target, entry, address);
  });
  return { draft: draft.with(edits), notes };
}

/** A single address that was asked for goes below the wildcard that it would otherwise shut out. */
function yieldToWildcards(
  draft: Draft,
  keys: ReadonlySet<string>,
  mustOpen: (socket: ListenerSocket) => boolean,
): Draft {
  const isOwn = ({ entry }: ListenerSocket): boolean => entry.statement.document === draft.document;
  const [wide, holder] =
    [...bindingOf(draft.model).lost].find(
      ([socket, other]) =>
        socket.scope === "everywhere" &&
        mustOpen(socket) &&
        other &&
        keys.has(other.key) &&
        [socket, other].every(isOwn),
    ) ?? [];
  if (!wide || !holder) return draft;
  return yieldToWildcards(moveBelow(draft, holder, wide), keys, mustOpen);
}

/** Makes the listeners that an edit wrote take effect, and keeps them from shutting out one that worked. */
export function settleListeners(
  before: Model,
  target: DirectiveTarget,
  texts: readonly string[],
  force: boolean,
): EditResult {
  const wanted = endpointsIn(target, texts);
  const keys = new Set(wanted.map(({ key }) => key));
  const wasOpen = new Set(bindingOf(before).open.map(({ key, tls }) => `${key} ${tls}`));
  const cleared = clearWay(target, wanted, wasOpen);
  const announced = keepAnnouncedPort(before, cleared.draft, keys);
  const draft = yieldToWildcards(announced, keys, ({ key, tls }) => keys.has(key) || wasOpen.has(`${key} ${tls}`));
  const lost = [...bindingOf(draft.model).lost].filter(([{ key }]) => keys.has(key));
  const losses = uniqueBy(lost, ([{ entry }]) => entry).map(([socket, holder]) => {
    const stops = fatalLoss(draft.model) && !fatalLoss(before);
    if (force || (socket.scope !== "everywhere" && !stops)) return whileLost(socket.key);
    throw refused(
      `Refused: ${describeLoss(socket, holder)}${stops ? " With these FatalErrors, cupsd would exit." : ""}`,
    );
  });
  return { draft, notes: [...cleared.notes, ...losses] };
}

export function announcementNotes(before: Model, after: Model): string[] {
  const [old, next] = [before, after].map((model) => announcedListener(model)?.port);
  return old !== undefined && next !== undefined && old !== next
    ? [`DNS-SD now announces port ${next} in place of ${old}.`]
    : [];
}

/** What the server can no longer do without the listeners that went. */
export function listenerLosses(before: Model, after: Model): string[] {
  const has = (model: Model, test: (socket: ListenerSocket) => boolean): boolean => bindingOf(model).open.some(test);
  const went = (test: (socket: ListenerSocket) => boolean): boolean => has(before, test) && !has(after, test);
  if (went(({ scope }) => scope !== "network"))
    return ["No listener is left for this machine, so cupsd will exit unless systemd gives it a socket."];
  const socket = bindingOf(before).open.find(({ scope }) => scope === "socket");
  return socket && went(({ scope }) => scope === "socket")
    ? [
        `cupsd no longer opens the Unix socket ${truncate(socket.host)}, by which local programs sign in without a password.`,
      ]
    : [];
}
