// The notes below the access table. Each keeps its footnote mark and its flag apart from its text, since the page
// shows footnotes in a list of their own, and has no flags.

import { DEFAULT_PRIVATE_VALUES, describePrivacy, type Privacy } from "../../../config/model/settings/privacy.js";
import { uniqueBy } from "../../../util/collections.js";
import { joinList } from "../../../util/english.js";
import { escapeControls } from "../../../util/escape.js";
import { USER_LIST_HIDES_QUEUE_NOTE } from "../../decide/server/queue-text.js";
import { type AccessTable, hasUserList } from "./access-table.js";
import { type FootnoteMark, footnoteMarkOf, reachableCells, showsTitles } from "./cell-text.js";
import type { Permission } from "./permission.js";

export interface TableNote {
  text: string;
  /** Set for a footnote: the mark of the cells that it explains. */
  mark?: FootnoteMark;
  /** A flag of the command that makes the table more exact, and its purpose, worded to follow "to". */
  flag?: { name: string; purpose: string };
}

function plainNote(text: string): TableNote {
  return { text };
}

function localNetworkNotes({ rows }: AccessTable): TableNote[] {
  const kinds = new Set(rows.map(({ kind }) => kind));
  if (!kinds.has("local-network") || !kinds.has("network")) return [];
  const text = '"the local network" leaves out the addresses that have a row.';
  return [{ text, flag: { name: "--interface", purpose: "name it" } }];
}

function footnotes(cells: readonly Permission[]): TableNote[] {
  const notes: TableNote[] = [];
  const request = cells.find((cell) => footnoteMarkOf(cell) === "*")?.example;
  if (request) {
    const action = request.operation ?? request.method;
    const text = `Only with another program than CUPS's own, such as by ${action} to ${request.path}.`;
    notes.push({ mark: "*", text });
  }
  const form = cells.find((cell) => footnoteMarkOf(cell) === "+")?.form;
  if (form) notes.push({ mark: "+", text: `Through the web interface at ${form}.` });
  return notes;
}

function describeJobPrivacy(privacy: Privacy): string {
  const hidesUsual = DEFAULT_PRIVATE_VALUES.Job.every((name) => privacy.hidden.includes(name));
  const isUsual = hidesUsual && privacy.readers.every((name) => name === "@OWNER" || name === "@SYSTEM");
  return isUsual
    ? "See jobs: JobPrivateValues hides others' titles and names in a listing."
    : describePrivacy(privacy, "Job");
}

function privacyNotes({ jobPrivacy, alsoOpen }: AccessTable, cells: readonly Permission[]): TableNote[] {
  const canListJobs = cells.some(({ hidden }) => hidden !== undefined);
  if (!canListJobs) return [];
  const privacy = describeJobPrivacy(jobPrivacy);
  if (cells.some(showsTitles)) return [privacy, "Everybody who can list jobs also sees their titles."].map(plainNote);
  const canSubscribe = alsoOpen.includes("Create-Printer-Subscriptions");
  return [plainNote(canSubscribe ? `${privacy} A subscription still shows the titles.` : privacy)];
}

function administrationNotes({ alsoOpen, systemGroups }: AccessTable, cells: readonly Permission[]): TableNote[] {
  const texts: string[] = [];
  if (alsoOpen.includes("Set-Printer-Attributes"))
    texts.push("Set-Printer-Attributes needs no password. It changes a queue's description and location.");
  const mentionsSystem = cells.some(({ people }) => people.some(({ system }) => system));
  if (systemGroups && mentionsSystem) texts.push(`@SYSTEM: the members of ${joinList(systemGroups, "or")}.`);
  return texts.map(plainNote);
}

/** Names the network ports that another file opens, such as a unit of systemd. */
function listenerNotes({ listeners }: AccessTable): TableNote[] {
  const onePerLine = uniqueBy(listeners, ({ file, line }) => `${file}:${line}`);
  return onePerLine.flatMap(({ file, line, network, port }) =>
    file && network ? [plainNote(`Port ${port} is opened by ${escapeControls(file)}:${line}.`)] : [],
  );
}

function queueNotes({ queues }: AccessTable): TableNote[] {
  if (!queues) return [];
  if (queues.length === 0) return [plainNote("There is no queue yet.")];
  const notes = queues.some(hasUserList) ? [plainNote(USER_LIST_HIDES_QUEUE_NOTE)] : [];
  if (queues.length > 1)
    notes.push({ text: "Each cell is for the most open queue.", flag: { name: "--queue", purpose: "choose one" } });
  return notes;
}

function policyNotes({ policy, otherPolicies, queues }: AccessTable): TableNote[] {
  if (otherPolicies.length === 0 || queues?.length) return [];
  const others = joinList(otherPolicies, "and", 5);
  return [plainNote(`This is for printers with the policy ${policy}. The file also has ${others}.`)];
}

export function notesOn(table: AccessTable): TableNote[] {
  const cells = reachableCells(table.rows);
  return [
    ...(table.accepted ? [] : [plainNote("cupsd does not start with this file. The table ignores the bad lines.")]),
    ...localNetworkNotes(table),
    ...footnotes(cells),
    ...privacyNotes(table, cells),
    ...administrationNotes(table, cells),
    ...listenerNotes(table),
    ...queueNotes(table),
    ...policyNotes(table),
    ...table.unchecked.map((what) => plainNote(`Not checked: ${what}`)),
  ];
}
