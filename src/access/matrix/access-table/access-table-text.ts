// Lays the access table out for a terminal or as Markdown: the grid of clients and tasks, the queues, and the notes.

import { groupBy } from "../../../util/collections.js";
import { joinList } from "../../../util/english.js";
import { shellCommand, truncate } from "../../../util/escape.js";
import { alignColumns, joinParagraphs, wrapText } from "../../../util/layout.js";
import { markdownTable, markdownText } from "../../../util/markdown.js";
import { type AccessRow, type AccessTable, COLUMN_KEYS, COLUMNS, type QueueSummary } from "./access-table.js";
import { cellOf, fullCellLegend, ShortCells } from "./cell-text.js";
import { notesOn, type TableNote } from "./table-notes.js";

const WIDTH = 100;
const WIDEST_LABEL = 22;
const GAP = "  ";
const INDENT = "  ";
const MOST_QUEUE_ROWS = 20;
/** In a table with more rows than this, networks with equal cells share a row. */
const MOST_ROWS = 20;

const QUEUE_TITLES = ["Queue", "Shared", "Accepting", "Takes jobs from", "Policy"];

interface GridRow {
  label: string;
  cells: string[];
}

interface QueueRow {
  /** The texts under QUEUE_TITLES. */
  cells: string[];
  /** The shell commands that open the queue to the network. Empty if it needs none. */
  commands: string;
}

function firstFew(names: readonly string[]): string {
  return joinList(names, "and", 3);
}

function longest(texts: readonly string[]): number {
  return texts.reduce((length, text) => Math.max(length, text.length), 0);
}

function clientRows(rows: readonly AccessRow[], shortCells: ShortCells): GridRow[] {
  const all = rows.map((row, index) => {
    const cells = row.reachable ? COLUMN_KEYS.map((column) => shortCells.textOf(row, column)) : [""];
    const canShareRow = rows.length > MOST_ROWS && row.kind === "network";
    return { label: row.who, cells, key: canShareRow ? cells.join() : index };
  });
  return [...groupBy(all, ({ key }) => key).values()].map((group) => ({
    label: firstFew(group.map(({ label }) => label)),
    cells: group[0].cells,
  }));
}

/** The grid for a terminal. The headings take two lines, and a label that is too wide gets a line of its own. */
function gridLines(rows: readonly AccessRow[], shortCells: ShortCells): string[] {
  const headings = COLUMN_KEYS.map((column) => COLUMNS[column].heading);
  const grid: GridRow[] = [
    { label: "Who", cells: headings.map((heading) => heading[0]) },
    { label: "", cells: headings.map((heading) => heading[1] ?? "") },
    ...clientRows(rows, shortCells),
  ];
  const cellLines = alignColumns(grid.map(({ cells }) => cells));
  const roomForLabel = Math.min(WIDEST_LABEL, WIDTH - GAP.length - longest(cellLines));
  const labels = grid.map(({ label }) => label);
  const labelWidth = longest(labels.filter((label) => label.length <= roomForLabel));
  return labels.flatMap((label, index) => {
    const cells = GAP + (cellLines[index] || "no listener");
    return label.length > labelWidth ? [label, " ".repeat(labelWidth) + cells] : [label.padEnd(labelWidth) + cells];
  });
}

function queueSettings({ shared, accepting, stopped, users, policy }: QueueSummary): string[] {
  const yesNo = (flag: boolean): string => (flag ? "yes" : "no");
  return [yesNo(shared), yesNo(accepting) + (stopped ? ", but stopped" : ""), users, truncate(policy)];
}

/** Queues with equal settings share a row, which shows the commands for the first of them. */
function queueRows(queues: readonly QueueSummary[]): QueueRow[] {
  const groups = groupBy(queues, (queue) => queueSettings(queue).join("\n"));
  return [...groups.values()].map((group) => {
    const [first] = group;
    const names = firstFew(group.map(({ name }) => truncate(name)));
    return { cells: [names, ...queueSettings(first)], commands: first.cures.map(shellCommand).join("; ") };
  });
}

/** The queues for a terminal. Their commands go below the grid, which they would make too wide. */
function queueLines(queues: readonly QueueSummary[]): string[] {
  const all = queueRows(queues);
  const shown = all.slice(0, MOST_QUEUE_ROWS);
  const omitted = all.length - shown.length;
  return [
    ...alignColumns([QUEUE_TITLES, ...shown.map(({ cells }) => cells)]),
    ...(omitted > 0 ? [`${omitted} more rows are in --format json.`] : []),
    ...shown.flatMap(({ commands }) => (commands ? [`To open it: ${commands}`] : [])),
  ];
}

function describeTableNote({ text, mark, flag }: TableNote): string {
  const marked = mark ? `${mark} ${text}` : text;
  return flag ? `${marked} Give ${flag.name} to ${flag.purpose}.` : marked;
}

function withHangingIndent(note: string): string[] {
  return wrapText(note, WIDTH - INDENT.length).map((line, index) => (index > 0 ? INDENT + line : line));
}

function textParagraphs(table: AccessTable): string[][] {
  const shortCells = new ShortCells();
  const grid = gridLines(table.rows, shortCells);
  const notes = [...shortCells.legend, ...notesOn(table).map(describeTableNote)];
  return [grid, table.queues?.length ? queueLines(table.queues) : [], notes.flatMap(withHangingIndent)];
}

function markdownParagraphs(table: AccessTable): string[][] {
  const titles = COLUMN_KEYS.map((column) => COLUMNS[column].title);
  const rows = table.rows.map((row) => [row.who, ...COLUMN_KEYS.map((column) => cellOf(row, column))]);
  const queues = queueRows(table.queues ?? []).map(({ cells, commands }) => [...cells, commands]);
  const notes = [...fullCellLegend(table), ...notesOn(table).map(describeTableNote)];
  return [
    markdownTable(["Who", ...titles], rows),
    queues.length > 0 ? markdownTable([...QUEUE_TITLES, "To open it"], queues) : [],
    ...notes.map((note) => [markdownText(note)]),
  ];
}

export function tableLines(table: AccessTable, style: "text" | "markdown"): string[] {
  return joinParagraphs(style === "text" ? textParagraphs(table) : markdownParagraphs(table));
}
