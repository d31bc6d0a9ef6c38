// The words in the cells of the access table. A terminal gets short cells, such as "admin !", with a legend below.
// Markdown and the page have room for full ones, such as "@SYSTEM (password, no TLS)".

import { codeOf } from "../../../config/catalog/operations/operations.js";
import { TASKS } from "../../../config/catalog/operations/tasks.js";
import { createInterner } from "../../../util/collections.js";
import { joinList } from "../../../util/english.js";
import { isAnyUser, type UserSet } from "../classes/identity-classes.js";
import { describeTaskOrParts } from "../tasks/permission-text.js";
import { type AccessRow, type AccessTable, COLUMN_KEYS, COLUMNS, type Column } from "./access-table.js";
import { AUTH_WORDS, authLevelIn, describePermission, type Permission } from "./permission.js";

/** The mark of a cell whose easiest route is not that of CUPS's own client. +: a web form. *: another program. */
export type FootnoteMark = "+" | "*";

export function footnoteMarkOf({ roundabout, form, partialOperations }: Permission): FootnoteMark | undefined {
  if (!roundabout) return undefined;
  if (form) return "+";
  // A part of a task may have a command of its own in CUPS, such as lpinfo.
  return partialOperations ? undefined : "*";
}

function withFootnoteMark(text: string, permission: Permission): string {
  const mark = footnoteMarkOf(permission);
  return mark ? `${text} ${mark}` : text;
}

/** A text such as "lp fails", for an everyday task that only a request made by hand gets done. "yes" would mislead. */
function clientFailure(column: Column, { allowed, works }: Permission): string | undefined {
  const { isForUsers, client } = TASKS[COLUMNS[column].task];
  return isForUsers && allowed === true && works === false ? `${client} fails` : undefined;
}

/** Such as "only to list the server's devices". Undefined if the permission is for the whole task. */
function describePart(column: Column, { partialOperations }: Permission): string | undefined {
  return partialOperations && `only to ${describeTaskOrParts(COLUMNS[column].task, partialOperations.map(codeOf))}`;
}

/** True if the permission is to list jobs, and the list has the titles of other people's. */
export function showsTitles({ hidden }: Permission): boolean {
  return hidden !== undefined && !hidden.includes("job-name") && !hidden.includes("all");
}

/** The cells of all rows whose clients reach a listener. */
export function reachableCells(rows: readonly AccessRow[]): Permission[] {
  return rows.filter(({ reachable }) => reachable).flatMap((row) => COLUMN_KEYS.map((column) => row[column]));
}

/** The full text of a cell. */
export function cellOf(row: AccessRow, column: Column): string {
  if (!row.reachable) return "no listener";
  const permission = row[column];
  const text = clientFailure(column, permission) ?? describePermission(permission, row.kind === "this-machine");
  const qualifier = showsTitles(permission) ? "with titles" : describePart(column, permission);
  return withFootnoteMark(qualifier ? `${text}, ${qualifier}` : text, permission);
}

/** The legend for the words that `cellOf` uses in this table. */
export function fullCellLegend({ rows }: AccessTable): string[] {
  const permissions = reachableCells(rows);
  const legend: string[] = [];
  if (permissions.some(({ encryption }) => encryption === "requested"))
    legend.push("TLS: the password is asked for only over TLS.");
  if (permissions.some(({ auth }) => auth === "none"))
    legend.push("name only: cupsd trusts the name without a password, so anybody can use it.");
  return legend;
}

function isAnyAdministrator(people: UserSet): boolean {
  return people.system && isAnyUser({ ...people, system: false });
}

/** Makes cells of a word or two, and collects the legend for the words that it has used. */
export class ShortCells {
  private readonly meanings = new Map<string, string>();
  private readonly userListIndex = createInterner<string>();
  private readonly partIndex = createInterner<string>();

  get legend(): string[] {
    return [...this.meanings].map(([word, meaning]) => `${word}: ${meaning}.`);
  }

  textOf(row: AccessRow, column: Column): string {
    const permission = row[column];
    const word = clientFailure(column, permission) ?? this.wordForPart(column, permission) ?? this.wordFor(permission);
    const isPasswordInClear =
      permission.auth === "basic" && permission.encryption === "optional" && row.kind !== "this-machine";
    const warning = isPasswordInClear ? ` ${this.define("!", "the password may cross the network without TLS")}` : "";
    return withFootnoteMark(word + warning, permission);
  }

  /** Adds a word to the legend, and returns the word. */
  private define(word: string, meaning: string): string {
    this.meanings.set(word, meaning);
    return word;
  }

  /** Such as "part 1". Undefined if the permission is for the whole task. */
  private wordForPart(column: Column, permission: Permission): string | undefined {
    const part = describePart(column, permission);
    if (!part) return undefined;
    const meaning = `${this.wordFor(permission)}, but ${part}`;
    return this.define(`part ${this.partIndex(meaning) + 1}`, meaning);
  }

  private wordFor(permission: Permission): string {
    const { allowed, auth, users, people, encryption } = permission;
    const level = authLevelIn(permission);
    if (level === "impossible") return allowed ? "unknown" : "no";
    if (level === "nothing" || !auth) return encryption === "required" ? "by TLS" : "yes";
    if (level === "name") return this.define("by name", "anybody who claims the right name; no password");
    if (level === "any-password") return this.define(AUTH_WORDS[auth], "any user who signs in");
    const isPassword = auth === "basic" || auth === "digest";
    if (isPassword && people.length === 1 && people.every(isAnyAdministrator))
      return this.define("admin", "the password of an administrator (@SYSTEM)");
    const meaning = `${joinList(users, "or", 6)} (${AUTH_WORDS[auth]})`;
    return this.define(`users ${this.userListIndex(meaning) + 1}`, meaning);
  }
}
