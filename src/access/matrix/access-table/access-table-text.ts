import { TASKS } from "../../../config/catalog/operations/tasks.js";
import { DEFAULT_PRIVATE_VALUES, describePrivacy, type Privacy } from "../../../config/model/settings/privacy.js";
import { createInterner, groupBy, uniqueBy } from "../../../util/collections.js";
import { joinList } from "../../../util/english.js";
import { escapeControls, shellCommand, truncate } from "../../../util/escape.js";
import { alignColumns, joinParagraphs, wrapText } from "../../../util/layout.js";
import { markdownTable, markdownText } from "../../../util/markdown.js";
import { LISTS_HIDE } from "../../decide/server/queue-text.js";
import { isAnybody, type People } from "../classes/identity-classes.js";
import type { AccessRow, AccessTable, Column, QueueSummary } from "./access-table.js";
import { COLUMN_KEYS, COLUMNS } from "./access-table.js";
import { authLevelIn, describePermission, type Permission, PROOF_WORDS } from "./permission.js";

const WIDTH = 100;
const WIDEST_LABEL = 22;
const MOST_QUEUE_ROWS = 20;
/** Rows that read the same are put together once there are more than these. */
const MOST_ROWS = 20;

function markOf({ roundabout, form }: Permission): string {
  if (!roundabout) return "";
  return form ? " +" : " *";
}

/** Where the everyday client fails, a "yes" for a request made by hand would mislead. */
function failingClient(column: Column, { allowed, works }: Permission): string | undefined {
  const { everyday, client } = TASKS[COLUMNS[column].task];
  return everyday && allowed === true && works === false ? `${client} fails` : undefined;
}

function showsTitles({ hidden }: Permission): boolean {
  return hidden !== undefined && !hidden.includes("job-name") && !hidden.includes("all");
}

/** A cell in full, where there is room. */
export function cellOf(row: AccessRow, column: Column): string {
  if (!row.reachable) return "no listener";
  const permission = row[column];
  const text = failingClient(column, permission) ?? describePermission(permission, row.kind === "this-machine");
  return text + (showsTitles(permission) ? ", with titles" : "") + markOf(permission);
}

function isAnyAdministrator(people: People): boolean {
  return people.system && isAnybody({ ...people, system: false });
}

/** Cells of one word, and the key to the words that they use. */
class ShortCells {
  readonly key = new Map<string, string>();
  private readonly groupNumber = createInterner<string>();

  of(row: AccessRow, column: Column): string {
    const permission = row[column];
    const failure = failingClient(column, permission);
    const word = failure ?? this.wordFor(permission);
    const inClear = permission.auth === "basic" && permission.encryption === "optional" && row.kind !== "this-machine";
    if (inClear) this.key.set("!", "the password may cross the network without TLS");
    const isOpenToAnybody = failure === undefined && authLevelIn(permission) === "nothing";
    const tlsOnly = isOpenToAnybody && permission.encryption === "required";
    return (tlsOnly ? "by TLS" : word) + (inClear ? " !" : "") + markOf(permission);
  }

  private wordFor(permission: Permission): string {
    const { allowed, auth, users, people } = permission;
    const need = authLevelIn(permission);
    if (need === "impossible") return allowed ? "unknown" : "no";
    if (need === "nothing" || !auth) return "yes";
    const proof = PROOF_WORDS[auth];
    const explained = (word: string, meaning: string): string => {
      this.key.set(word, meaning);
      return word;
    };
    if (need === "name") return explained("by name", "anybody who claims the right name; no password");
    if (need === "any-password") return explained(proof, "any user who signs in");
    const isPassword = auth === "basic" || auth === "digest";
    if (isPassword && people.length === 1 && people.every(isAnyAdministrator))
      return explained("admin", "the password of an administrator (@SYSTEM)");
    const meaning = `${joinList(users, "or", 6)} (${proof})`;
    return explained(`users ${this.groupNumber(meaning) + 1}`, meaning);
  }
}

function firstFew(names: readonly string[]): string {
  return joinList(names, "and", 3);
}

function withLikeRowsJoined(rows: readonly AccessRow[], lines: readonly string[][]): string[][] {
  const keyed = lines.map((line, at) => ({ line, key: rows[at]?.kind === "network" ? line.slice(1).join() : at }));
  return [...groupBy(keyed, ({ key }) => key).values()].map((alike) => [
    firstFew(alike.map(({ line: [who = ""] }) => who)),
    ...alike[0].line.slice(1),
  ]);
}

/** Titles take two lines, and a long label a line of its own. */
function textGrid(rows: readonly AccessRow[]): { lines: string[]; key: string[] } {
  const cells = new ShortCells();
  const headings = COLUMN_KEYS.map((column) => COLUMNS[column].heading);
  const body = rows.map((row) => [
    row.who,
    ...(row.reachable ? COLUMN_KEYS.map((column) => cells.of(row, column)) : [""]),
  ]);
  const grid = [
    ["Who", ...headings.map((heading) => heading[0])],
    ["", ...headings.map((heading) => heading[1] ?? "")],
    ...(body.length > MOST_ROWS ? withLikeRowsJoined(rows, body) : body),
  ];
  const rest = alignColumns(grid.map((line) => line.slice(1)));
  const room = Math.min(WIDEST_LABEL, WIDTH - 2 - rest.reduce((most, line) => Math.max(most, line.length), 0));
  const width = grid.reduce((most, [label = ""]) => (label.length > room ? most : Math.max(most, label.length)), 0);
  const lines = grid.flatMap(([label = ""], index) => {
    const text = rest[index] || "no listener";
    return label.length > width ? [label, `${" ".repeat(width)}  ${text}`] : [`${label.padEnd(width)}  ${text}`];
  });
  return { lines, key: [...cells.key].map(([word, meaning]) => `${word}: ${meaning}.`) };
}

function reachedCells(rows: readonly AccessRow[]): Permission[] {
  return rows.filter(({ reachable }) => reachable).flatMap((row) => COLUMN_KEYS.map((column) => row[column]));
}

/** The key to the words of `cellOf`. */
export function fullCellKey({ rows }: AccessTable): string[] {
  const permissions = reachedCells(rows);
  return [
    permissions.some(({ encryption }) => encryption === "requested") && "TLS: the password is asked for only over TLS.",
    permissions.some(({ auth }) => auth === "none") &&
      "name only: cupsd trusts the name without a password, so anybody can use it.",
  ].filter((note) => typeof note === "string");
}

function privacyNote(privacy: Privacy): string {
  const hidesUsual = DEFAULT_PRIVATE_VALUES.Job.every((name) => privacy.hidden.includes(name));
  const isUsual = hidesUsual && privacy.readers.every((name) => name === "@OWNER" || name === "@SYSTEM");
  return isUsual
    ? "See jobs: JobPrivateValues hides others' titles and names in a listing."
    : describePrivacy(privacy, "Job");
}

export function notesOn(table: AccessTable): string[] {
  const { accepted, rows, systemGroups, policy, otherPolicies, jobPrivacy, unchecked, queues, listeners } = table;
  const permissions = reachedCells(rows);
  const indirect = permissions.filter(({ roundabout }) => roundabout);
  const direct = indirect.find(({ form }) => !form)?.example;
  const form = indirect.find((permission) => permission.form)?.form;
  const { alsoOpen } = table;
  const subscribes = alsoOpen.includes("Create-Printer-Subscriptions") && !permissions.some(showsTitles);
  const notes = [
    !accepted && "cupsd does not start with this file. The table ignores the bad lines.",
    rows.some(({ kind }) => kind === "local-network") &&
      rows.some(({ kind }) => kind === "network") &&
      '"the local network" leaves out the addresses that have a row. Give --interface to name it.',
    direct &&
      `* Only with another program than CUPS's own, such as by ${direct.operation ?? direct.method} to ${direct.path}.`,
    form && `+ Through the web interface at ${form}.`,
    permissions.some(({ hidden }) => hidden) &&
      privacyNote(jobPrivacy) + (subscribes ? " A subscription still shows the titles." : ""),
    permissions.some(showsTitles) && "Everybody who can list jobs also sees their titles.",
    alsoOpen.includes("Set-Printer-Attributes") &&
      "Set-Printer-Attributes needs no password, as in CUPS's own file. It changes a queue's description and location.",
    systemGroups &&
      permissions.some(({ people }) => people.some(({ system }) => system)) &&
      `@SYSTEM: the members of ${joinList(systemGroups, "or")}.`,
    ...uniqueBy(listeners, ({ file, line }) => `${file}:${line}`).map(
      ({ file, line, network, port }) =>
        file && network && `Port ${port} is opened by ${escapeControls(file)}:${line}.`,
    ),
    queues?.some(({ users }) => users !== "anybody") && LISTS_HIDE,
    queues?.length === 0 && "There is no queue yet.",
    queues && queues.length > 1 && "Each cell is for the most open queue. Give --queue to choose one.",
    otherPolicies.length > 0 &&
      !queues?.length &&
      `This is for printers with the policy ${policy}. The file also has ${joinList(otherPolicies, "and", 5)}.`,
    ...unchecked.map((what) => `Not checked: ${what}`),
  ];
  return notes.filter((note) => typeof note === "string");
}

/** Queues that are alike share a row. */
function queueGrid(queues: readonly QueueSummary[]): string[][] {
  const yesNo = (flag: boolean): string => (flag ? "yes" : "no");
  const factsOf = ({ shared, accepting, stopped, users, policy }: QueueSummary): string[] => [
    yesNo(shared),
    yesNo(accepting) + (stopped ? ", but stopped" : ""),
    users,
    truncate(policy),
  ];
  const rows = [...groupBy(queues, (queue) => factsOf(queue).join("\n")).values()].map((alike) => [
    firstFew(alike.map(({ name }) => truncate(name))),
    ...factsOf(alike[0]),
    alike[0].cures.map(shellCommand).join("; "),
  ]);
  return [["Queue", "Shared", "Accepting", "Takes jobs from", "Policy", "To open it"], ...rows];
}

/** The commands go below the grid, which they would make too wide. */
function queueLines(queues: readonly QueueSummary[]): string[] {
  const [head = [], ...all] = queueGrid(queues);
  const rows = all.slice(0, MOST_QUEUE_ROWS);
  const cures = rows.flatMap((row) => (row.at(-1) ? [`To open it: ${row.at(-1)}`] : []));
  const more = all.length > rows.length ? [`${all.length - rows.length} more rows are in --format json.`] : [];
  return [...alignColumns([head, ...rows].map((row) => row.slice(0, -1))), ...more, ...cures];
}

function textParts(table: AccessTable): string[][] {
  const { lines, key } = textGrid(table.rows);
  const notes = [...key, ...notesOn(table)].flatMap((note) =>
    wrapText(note, WIDTH - 2).map((line, index) => (index > 0 ? `  ${line}` : line)),
  );
  return [lines, table.queues?.length ? queueLines(table.queues) : [], notes];
}

function markdownParts(table: AccessTable): string[][] {
  const titles = COLUMN_KEYS.map((column) => COLUMNS[column].title);
  const rows = table.rows.map((row) => [row.who, ...COLUMN_KEYS.map((column) => cellOf(row, column))]);
  const [queueTitles = [], ...queues] = queueGrid(table.queues ?? []);
  return [
    markdownTable(["Who", ...titles], rows),
    queues.length > 0 ? markdownTable(queueTitles, queues) : [],
    ...[...fullCellKey(table), ...notesOn(table)].map((note) => [markdownText(note)]),
  ];
}

export function tableLines(table: AccessTable, style: "text" | "markdown"): string[] {
  return joinParagraphs(style === "text" ? textParts(table) : markdownParts(table));
}
