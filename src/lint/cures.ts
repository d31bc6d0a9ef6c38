import { operationCode, operationName } from "../catalog/operations.js";
import { builtInPolicy } from "../model/default-policy.js";
import { type Entry, isRead, type Section, type Terms } from "../model/model.js";
import { lineText, type Statement, whereIs, whereIsValue } from "../model/statements.js";
import { insertAbove, lineEndOf, removeLine } from "../syntax/line-edits.js";
import { printLine } from "../syntax/print.js";
import { indentOf } from "../syntax/tree.js";
import { insert, replace, type TextEdit } from "../text/edit.js";
import type { Context } from "./context.js";
import type { Change } from "./diagnostic.js";
import { rewrite } from "./findings.js";

// Suggestions that close a hole. Each only narrows, and leaves printing as it was.

const SIGN_IN = ["AuthType", "AuthClass", "AuthGroupName", "Require", "Satisfy"];

const AUTH_TYPE = "AuthType Default";
const SIGN_IN_LINES = [AUTH_TYPE, "Require user @SYSTEM"];

function isOwn({ document }: Context, { open, close }: Section): boolean {
  return open?.document === document && close?.document === document;
}

/** With DefaultAuthType None, how people sign in is a choice to be made first. */
function canSignIn({ server }: Context): boolean {
  return server.defaultAuthType !== "None";
}

function isSignIn({ definition }: Entry): boolean {
  return SIGN_IN.includes(definition?.name ?? "");
}

/** The same addresses, and a password. */
function guardedBlock(kind: string, argument: string, from: Section): string[] {
  const addresses = from.entries.filter((entry) => isRead(entry) && !isSignIn(entry)).map(lineText);
  return [`<${kind} ${argument}>`, ...[...SIGN_IN_LINES, ...addresses].map((line) => `  ${line}`), `</${kind}>`];
}

function append({ document: { text } }: Context, lines: readonly string[]): TextEdit {
  const eol = lineEndOf(text);
  return insert(text.length, (/[\r\n]$/.test(text) ? eol : eol + eol) + lines.map((line) => line + eol).join(""));
}

/** Puts lines first in a block. */
function insertInto({ document }: Context, { open, entries }: Section, lines: readonly string[]): TextEdit {
  const { node } = open as Statement;
  const indent = entries[0] ? indentOf(entries[0].statement.node) : `${indentOf(node)}  `;
  return insert(node.end, lines.map((line) => indent + line + lineEndOf(document.text)).join(""));
}

function guardInPlace(context: Context, section: Section): Change {
  const old = section.entries.filter(isSignIn).map(({ statement }) => removeLine(statement.node));
  return {
    title: "Ask for an administrator's password",
    edits: [insertInto(context, section, SIGN_IN_LINES), ...old],
  };
}

/** `section` is the block that lets a request for `path` through. */
export function guardPath(context: Context, section: Section, path: string): Change | undefined {
  // With Limits, or a second block for the same path, no one cure is plain.
  const isRepeated = context.model.top.sections.some((other) => other !== section && other.terms === section.terms);
  const isPlain = section.place === "location" && section.sections.length === 0 && !isRepeated;
  if (!canSignIn(context) || !isOwn(context, section) || !isPlain) return undefined;
  if (section.open?.value?.startsWith(path)) return guardInPlace(context, section);
  const block = guardedBlock("Location", path, section);
  return { title: `Add <Location ${path}> with a password`, edits: [append(context, block)] };
}

/** The operations get a Limit of their own, unless theirs holds nothing else. */
export function guardOperations(context: Context, section: Section, operations: readonly number[]): Change | undefined {
  const { open, targets } = section;
  if (!open || !canSignIn(context) || !isOwn(context, section)) return undefined;
  const others = targets.filter(({ code }) => code === undefined || !operations.includes(code));
  if (others.length === 0) return guardInPlace(context, section);
  const names = operations.map(operationName).filter((name) => operationCode(name, context.release) !== undefined);
  const block = guardedBlock("Limit", names.join(" "), section);
  const retag = replace(whereIsValue(open), others.map(({ word }) => word.text).join(" "));
  return {
    title: "Give these operations a Limit with a password",
    edits: [
      insertAbove(open.node, block, lineEndOf(context.document.text)),
      ...(others.length < targets.length ? [retag] : []),
    ],
  };
}

/** Writes out the built-in policy as it was meant. */
export function addPolicy(context: Context): Change | undefined {
  if (!canSignIn(context)) return undefined;
  const [policy] = builtInPolicy(context.release, true).sections as [Section];
  const linesOf = ({ open, close, entries, sections }: Section): string[] => [
    printLine((open as Statement).node).trim(),
    ...[...entries.map(lineText), ...sections.flatMap(linesOf)].map((line) => `  ${line}`),
    printLine((close as Statement).node).trim(),
  ];
  return { title: "Add a <Policy default>", edits: [append(context, linesOf(policy))] };
}

export function addAuthType(context: Context, { section, setBy }: Terms): Change | undefined {
  if (!canSignIn(context) || !isOwn(context, section) || setBy.authType) return undefined;
  const lines = [AUTH_TYPE];
  return { title: `Add ${lines}`, edits: [insertInto(context, section, lines)] };
}

export function reverseOrder(context: Context, { section, setBy, deny }: Terms): Change | undefined {
  // Under the other Order, Deny all would beat every Allow.
  if (!isOwn(context, section) || deny.some(({ pattern }) => pattern.type === "all")) return undefined;
  if (!setBy.order)
    return { title: "Add Order allow,deny", edits: [insertInto(context, section, ["Order allow,deny"])] };
  return setBy.order.section === section ? rewrite(whereIs(setBy.order.statement), "Order allow,deny") : undefined;
}
