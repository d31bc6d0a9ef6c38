import { describePrivacy } from "../model/privacy.js";
import { groupBy } from "../text/collections.js";
import { clip, columns, listOf, markdown, shellCommand } from "../text/words.js";
import {
  ACTIVITIES,
  ACTIVITY_TITLES,
  type AccessRow,
  type AccessTable,
  type Activity,
  type QueueSummary,
} from "./access-table.js";
import { LOCAL_ROW } from "./audiences.js";
import { describePermission } from "./permission.js";

export function cellOf(row: AccessRow, activity: Activity): string {
  if (!row.reachable) return "no listener";
  const permission = row[activity];
  const { path, form, hidden } = permission;
  const showsTitles = hidden && !hidden.includes("job-name") && !hidden.includes("all");
  return [
    describePermission(permission, row.who === LOCAL_ROW),
    showsTitles && ", with titles",
    path && " *",
    form && " +",
  ]
    .filter(Boolean)
    .join("");
}

function cellsOf(row: AccessRow): string[] {
  return [row.who, ...ACTIVITIES.map((activity) => cellOf(row, activity))];
}

export function notesOn({
  accepted,
  rows,
  systemGroups,
  policy,
  otherPolicies,
  jobPrivacy,
  unchecked,
  queues,
}: AccessTable): string[] {
  const permissions = rows
    .filter(({ reachable }) => reachable)
    .flatMap((row) => ACTIVITIES.map((activity) => row[activity]));
  const detour = permissions.find(({ path }) => path)?.path;
  const form = permissions.find((permission) => permission.form)?.form;
  const notes = [
    !accepted && "cupsd does not start with this file. The table leaves the bad lines out.",
    rows.some(({ who }) => who === "the local network") &&
      rows.some(({ who }) => /^[\d[]/.test(who)) &&
      "the local network: its addresses that no other row names. Give --interface to see which those are.",
    detour && `* Not at the usual path, but an IPP request may be posted to any, such as ${detour}.`,
    form && `+ Through the web interface at ${form}, whose programs call cupsd from the server itself.`,
    permissions.some(({ hidden }) => hidden) && describePrivacy(jobPrivacy, "Job"),
    permissions.some(({ encryption }) => encryption === "requested") && "TLS: the password is asked for only over TLS.",
    permissions.some(({ auth }) => auth === "none") &&
      "name only: the name is believed without a password, so anybody can claim it.",
    systemGroups &&
      permissions.some(({ users }) => users.includes("@SYSTEM")) &&
      `@SYSTEM: the members of ${listOf(systemGroups, "or")}.`,
    queues?.length === 0 && "There is no queue yet.",
    queues && queues.length > 1 && "Print: to the most open queue. Give --queue for one alone.",
    otherPolicies.length > 0 &&
      `${queues?.length ? "Apart from Print, this" : "This"} is for printers with the policy ${policy}. The file also has ${listOf(otherPolicies, "and", 5)}.`,
    ...unchecked.map((what) => `Not checked: ${what}`),
  ];
  return notes.filter((note) => typeof note === "string");
}

function gridLines(grid: readonly string[][], style: "text" | "markdown"): string[] {
  if (style === "markdown") {
    const [head = "", ...body] = grid.map((cells) => `| ${cells.map(markdown).join(" | ")} |`);
    return [head, `|${" --- |".repeat(grid[0]?.length ?? 0)}`, ...body];
  }
  return columns(grid);
}

/** Queues that are alike share a row. */
function queueGrid(queues: readonly QueueSummary[]): string[][] {
  const yesNo = (flag: boolean): string => (flag ? "yes" : "no");
  const factsOf = ({ shared, accepting, users, policy }: QueueSummary): string[] => [
    yesNo(shared),
    yesNo(accepting),
    users,
    clip(policy),
  ];
  const rows = [...groupBy(queues, (queue) => factsOf(queue).join("\n")).values()].map((alike) => [
    listOf(
      alike.map(({ name }) => clip(name)),
      "and",
      3,
    ),
    ...factsOf(alike[0]),
    alike[0].cures.map(shellCommand).join("; "),
  ]);
  return [["Queue", "Shared", "Accepting", "Takes jobs from", "Policy", "To open it"], ...rows];
}

export function tableLines(table: AccessTable, style: "text" | "markdown"): string[] {
  const grid = [["Who", ...ACTIVITIES.map((activity) => ACTIVITY_TITLES[activity])], ...table.rows.map(cellsOf)];
  const notes = notesOn(table);
  const parts = [
    gridLines(grid, style),
    ...(table.queues?.length ? [gridLines(queueGrid(table.queues), style)] : []),
    ...(style === "markdown" ? notes.map((note) => [markdown(note)]) : [notes]),
  ];
  return parts.filter((lines) => lines.length > 0).flatMap((lines, index) => (index > 0 ? ["", ...lines] : lines));
}
