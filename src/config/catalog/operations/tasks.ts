// A task is something that people do with a print server, such as print. Each has one row here, with the requests that
// CUPS's own client sends for it, its danger and its words.

import { joinList } from "../../../util/english.js";
import { badOption } from "../../../util/error.js";
import { quote } from "../../../util/escape.js";
import { closestMatch, didYouMean } from "../../../util/typos.js";
import { asciiLower } from "../../../util/words.js";
import { CONFIG_PATH, codeOf, type HttpMethod } from "./operations.js";
import { primaryTaskOf, SUPPORTED_OPERATIONS, TASK_NAMES, type TaskName } from "./supported-operations.js";

/** In a task's request, stands for the path of the queue: /printers/NAME or /classes/NAME. */
export const QUEUE_PATH = "queue";

/** One of the requests that a task's client sends. */
export interface TaskRequest {
  method: HttpMethod;
  path: string;
  operation?: number;
  /** The request names the queue, so the queue's Policy applies. */
  forQueue?: boolean;
  /** The request creates the queue if there is none of that name, and DefaultPolicy then applies. */
  createsQueue?: boolean;
  /** The operation that the client sends in place of `operation` if the queue is a class. */
  classOperation?: number;
  /** The client goes on whatever the answer. A password that it was asked for here is sent from then on. */
  optional?: boolean;
  /** The request that the client tries if this one is refused. */
  fallback?: TaskRequest;
  /** The Policy is asked only after the document has been sent, and the client does not send it again. */
  sendsDocument?: boolean;
}

/** The fields of a row of the access table that hold a task's permission. */
export type ColumnKey =
  "print" | "seeJobs" | "cancelJobs" | "changeJobs" | "readDocuments" | "managePrinters" | "readLogs" | "changeConfig";

export interface TaskColumn {
  key: ColumnKey;
  /** The title, broken into the lines that it takes in a terminal. */
  heading: readonly [first: string, second?: string];
}

export interface Task {
  /** The harm that the wrong person can do with the task, from 0 up. The more dangerous task is reported first. */
  danger: number;
  /** Null for a task that the access table leaves out. Columns come in the order of TASK_NAMES. */
  column: TaskColumn | null;
  /** The task in words that follow "can". */
  phrase: string;
  /** Replaces `phrase` in a passing mention, as in "It can also read documents". */
  briefPhrase: string;
  /** Replaces `phrase` in a finding that says that the task is open to too many. */
  exposedPhrase: string;
  /** For a task that changes a job: its verb, for phrases such as "cancel or change jobs". */
  jobVerb?: string;
  /** The program that people use for the task, as messages name it. */
  client: string;
  /** The requests that the client of CUPS 2.4 sends, in order. */
  requests: readonly TaskRequest[];
  /** For a task that no operation does: the Location that usually guards it, and each request that does it. */
  files?: { location: string; requests: readonly TaskRequest[] };
  /** The task is done to another person's job. */
  actsOnOthersJob?: boolean;
  /** Ordinary users are meant to do the task. */
  isForUsers?: boolean;
  /** Only administrators are meant to do the task. */
  isForAdministrators?: boolean;
  /** Other words that the command line accepts for the task. */
  aliases: readonly string[];
}

function post(operation: string, path: string, more: Partial<TaskRequest> = {}): TaskRequest {
  return { method: "POST", path, operation: codeOf(operation), ...more };
}

function postForQueue(operation: string, path: string = QUEUE_PATH): TaskRequest {
  return post(operation, path, { forQueue: true });
}

const PUT_CONFIG: TaskRequest = { method: "PUT", path: CONFIG_PATH };
const getLog = (name: string): TaskRequest => ({ method: "GET", path: `/admin/log/${name}` });

export const TASKS: Readonly<Record<TaskName, Task>> = {
  print: {
    danger: 1,
    column: { key: "print", heading: ["Print"] },
    phrase: "print",
    briefPhrase: "print",
    exposedPhrase: "print",
    client: "lp",
    // cupsGetNamedDest, cupsCopyDestInfo, cupsCreateDestJob, cupsStartDocument.
    requests: [
      { ...postForQueue("Get-Printer-Attributes", "/"), fallback: post("CUPS-Get-Printers", "/") },
      postForQueue("Get-Printer-Attributes"),
      postForQueue("Create-Job"),
      { ...postForQueue("Send-Document"), sendsDocument: true },
    ],
    isForUsers: true,
    aliases: ["printing", "lp", "lpr"],
  },
  "list-jobs": {
    danger: 0,
    column: { key: "seeJobs", heading: ["See", "jobs"] },
    phrase: "list jobs",
    briefPhrase: "list jobs",
    exposedPhrase: "list jobs",
    client: "lpstat",
    requests: [post("Get-Jobs", "/")],
    isForUsers: true,
    aliases: ["list", "jobs", "see-jobs", "lpstat", "lpq"],
  },
  "cancel-job": {
    danger: 2,
    column: { key: "cancelJobs", heading: ["Cancel", "any job"] },
    phrase: "cancel other people's jobs",
    briefPhrase: "cancel jobs",
    exposedPhrase: "cancel other people's jobs",
    jobVerb: "cancel",
    client: "cancel",
    requests: [
      post("CUPS-Get-Default", "/", { optional: true }),
      post("CUPS-Get-Printers", "/", { optional: true }),
      postForQueue("Cancel-Job", "/jobs/"),
    ],
    actsOnOthersJob: true,
    aliases: ["cancel", "lprm"],
  },
  "change-job": {
    danger: 2,
    column: { key: "changeJobs", heading: ["Change", "any job"] },
    phrase: "change other people's jobs",
    briefPhrase: "change jobs",
    exposedPhrase: "change other people's jobs",
    jobVerb: "change",
    client: "lp -i",
    // lp -i JOB -H restart, or else lpmove.
    requests: [{ ...postForQueue("Restart-Job", "/jobs"), fallback: postForQueue("CUPS-Move-Job", "/jobs") }],
    actsOnOthersJob: true,
    aliases: ["change", "move", "hold", "restart", "lpmove"],
  },
  "read-document": {
    danger: 3,
    column: { key: "readDocuments", heading: ["Read", "documents"] },
    phrase: "read other people's documents",
    briefPhrase: "read documents",
    exposedPhrase: "read other people's documents",
    client: "libcups",
    requests: [post("CUPS-Get-Document", "/")],
    actsOnOthersJob: true,
    aliases: ["document", "documents", "read-documents"],
  },
  "pause-queue": {
    danger: 3,
    column: null,
    phrase: "pause queues",
    briefPhrase: "pause queues",
    exposedPhrase: "pause queues",
    client: "cupsdisable",
    requests: [postForQueue("Pause-Printer", "/admin/")],
    isForAdministrators: true,
    aliases: ["pause", "disable", "stop", "cupsdisable"],
  },
  "add-printer": {
    danger: 4,
    column: { key: "managePrinters", heading: ["Manage", "printers"] },
    phrase: "add printers",
    briefPhrase: "add printers",
    exposedPhrase: "manage printers",
    client: "lpadmin",
    // lpadmin first looks the queue up, and goes on whatever the answer.
    requests: [
      { method: "POST", path: "/", optional: true },
      {
        ...postForQueue("CUPS-Add-Modify-Printer", "/admin/"),
        createsQueue: true,
        classOperation: codeOf("CUPS-Add-Modify-Class"),
      },
    ],
    isForAdministrators: true,
    aliases: ["add", "admin", "manage", "manage-printers", "lpadmin"],
  },
  "read-logs": {
    danger: 3,
    column: { key: "readLogs", heading: ["Read", "logs"] },
    phrase: "read the logs",
    briefPhrase: "read the logs",
    exposedPhrase: "read the logs",
    client: "a browser",
    requests: [getLog("error_log")],
    files: { location: "/admin/log", requests: ["error_log", "access_log", "page_log"].map(getLog) },
    isForAdministrators: true,
    aliases: ["log", "logs"],
  },
  "change-config": {
    danger: 5,
    column: { key: "changeConfig", heading: ["Change", "config"] },
    phrase: "change cupsd.conf",
    briefPhrase: "change cupsd.conf",
    exposedPhrase: "replace cupsd.conf",
    client: "cupsctl",
    requests: [{ method: "GET", path: CONFIG_PATH }, PUT_CONFIG],
    files: { location: "/admin/conf", requests: [PUT_CONFIG] },
    isForAdministrators: true,
    aliases: ["config", "configure", "cupsctl"],
  },
};

export const ADMINISTRATIVE_TASKS: readonly TaskName[] = TASK_NAMES.filter((task) => TASKS[task].isForAdministrators);

/** The most dangerous task first. Equally dangerous tasks keep the order of TASK_NAMES. */
export const TASKS_BY_DANGER: readonly TaskName[] = [...TASK_NAMES].sort((a, b) => TASKS[b].danger - TASKS[a].danger);

/** True if the Policy of a queue decides the task, or some of its requests. */
export function usesQueue(task: TaskName): boolean {
  return TASKS[task].requests.some(({ forQueue }) => forQueue);
}

/** True if the task can also be done for a queue that does not exist yet. */
export function canCreateQueue(task: TaskName): boolean {
  return TASKS[task].requests.some(({ createsQueue }) => createsQueue);
}

const JOB_COMPLETING_OPERATIONS = ["Send-Document", "Close-Job"].map(codeOf);

/** True for an operation that only adds to a job that is still waiting. Every client that prints needs these. */
export function completesJob(operation: number): boolean {
  return JOB_COMPLETING_OPERATIONS.includes(operation);
}

/** Only tools for administration send these, although the stock cupsd.conf of most releases leaves them open. */
const NOT_NEEDED_BY_USERS = ["Set-Printer-Attributes", "CUPS-Get-PPDs"].map(codeOf);

/** True for an operation that is sent by users who only print and look after their own jobs. */
export function isNeededByUsers(operation: number): boolean {
  const stock = SUPPORTED_OPERATIONS.get(operation)?.stockUsers;
  return (stock === "anybody" || stock === "named-owner") && !NOT_NEEDED_BY_USERS.includes(operation);
}

/**
 * The operations whose Limits an edit for a task changes: those that are meant for the task, and that the stock
 * cupsd.conf gives to the same users as the first of them. So cancel-job has Cancel-Job, but not Cancel-Jobs.
 */
export function operationsToEditFor(task: TaskName): number[] {
  if (task === "print") return ["Create-Job", "Print-Job", "Validate-Job"].map(codeOf);
  const operations = [...SUPPORTED_OPERATIONS.keys()].filter(
    (code) => primaryTaskOf(code) === task && !completesJob(code),
  );
  const [first] = operations;
  if (first === undefined) return [];
  return operations.filter(
    (code) => SUPPORTED_OPERATIONS.get(code)?.stockUsers === SUPPORTED_OPERATIONS.get(first)?.stockUsers,
  );
}

/** The task that a name or an alias stands for, in any case: "Cancel job" and "lprm" both give cancel-job. */
export function findTask(word: string): TaskName | undefined {
  const normalized = asciiLower(word).replace(/[ _]/g, "-");
  return TASK_NAMES.find((name) => name === normalized || TASKS[name].aliases.includes(normalized));
}

export function readTaskName(word: string): TaskName {
  const task = findTask(word);
  if (task) return task;
  const hint = didYouMean(closestMatch(word, TASK_NAMES)) || ` The tasks are ${joinList(TASK_NAMES)}.`;
  throw badOption(`There is no task ${quote(word)}.${hint}`);
}
