// This folder holds the facts about what clients send to cupsd. This file has the names and codes of IPP operations,
// and the HTTP methods. The other files say which operations cupsd implements and how it checks them, which requests
// make up each task, which ones the web interface sends, and how the stock cupsd.conf groups them into Limits.
//
// For example, "Cancel-Job" has the code 8. It does the task cancel-job, the page /jobs has a form for it, and the
// stock file allows it to the job's owner.

import { asciiLower } from "../../../util/words.js";
import type { Lifetime } from "../facts.js";
import { existsInRelease, type Release } from "../releases/releases.js";
import { OPERATION_NAMES } from "./operation-names.js";

export interface Operation extends Lifetime {
  name: string;
  code: number;
}

/** The code of "All", as in <Limit All>. */
export const ANY_OPERATION = 0;

export const OPERATIONS: readonly Operation[] = OPERATION_NAMES.map(([name, code, since, until]) => ({
  name,
  code,
  since,
  until,
}));

const BY_NAME = new Map<string, Operation>();
const BY_CODE = new Map<number, Operation>();
for (const operation of OPERATIONS) {
  BY_NAME.set(operation.name, operation);
  BY_NAME.set(operation.name.toLowerCase(), operation);
  if (!BY_CODE.has(operation.code)) BY_CODE.set(operation.code, operation);
}

/** Looks a name up in any case, whichever release has it. */
export function findOperation(word: string): Operation | undefined {
  return BY_NAME.get(word) ?? BY_NAME.get(asciiLower(word));
}

/** The code that ippOpValue gives a name or a hexadecimal number. Undefined if the release does not know the name. */
export function operationCode(word: string, release: Release): number | undefined {
  if (word.startsWith("0x")) {
    // "| 0" does what C does: it wraps to a 32-bit int, and gives 0 if there are no digits. -1 is IPP_OP_CUPS_INVALID.
    const code = Number.parseInt(word.slice(2), 16) | 0;
    return code === -1 ? undefined : code;
  }
  const operation = findOperation(word);
  return operation && existsInRelease(operation, release) ? operation.code : undefined;
}

export function operationName(code: number): string {
  return BY_CODE.get(code)?.name ?? `0x${code.toString(16).padStart(4, "0")}`;
}

export function operationNamesIn(release: Release): string[] {
  return OPERATIONS.filter((operation) => existsInRelease(operation, release)).map(({ name }) => name);
}

/** The code for a name that is written in our own source, and is therefore known to exist. */
export function codeOf(name: string): number {
  return (BY_NAME.get(name) as Operation).code;
}

/** DELETE is a method that no Limit can name. */
export const HTTP_METHODS = ["GET", "HEAD", "POST", "PUT", "OPTIONS", "TRACE", "DELETE"] as const;
export type HttpMethod = (typeof HTTP_METHODS)[number];

/** The methods by which a client can read or change anything. */
export const SERVED_METHODS = ["GET", "POST", "HEAD", "PUT"] as const;

/** The words that a Limit inside a Location can name. */
export const LIMIT_METHODS: readonly string[] = [...HTTP_METHODS.filter((method) => method !== "DELETE"), "ALL"];

/** The one path that takes a PUT. */
export const CONFIG_PATH = "/admin/conf/cupsd.conf";
