import { asciiLower } from "../../../util/words.js";
import type { Lifetime } from "../facts.js";
import { existsInRelease, type Release } from "../releases/releases.js";
import { OPERATION_NAMES } from "./operation-names.js";

export interface Operation extends Lifetime {
  name: string;
  code: number;
}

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
  BY_NAME.set(operation.name, operation).set(operation.name.toLowerCase(), operation);
  if (!BY_CODE.has(operation.code)) BY_CODE.set(operation.code, operation);
}

export function findOperation(word: string): Operation | undefined {
  return BY_NAME.get(word) ?? BY_NAME.get(asciiLower(word));
}

/** The code that ippOpValue gives a word, if the release knows it. */
export function operationCode(word: string, release: Release): number | undefined {
  if (word.startsWith("0x")) {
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

/** For names that the code itself spells. */
export function codeOf(name: string): number {
  return (BY_NAME.get(name) as Operation).code;
}

/** DELETE is a method that no Limit can name. */
export const HTTP_METHODS = ["GET", "HEAD", "POST", "PUT", "OPTIONS", "TRACE", "DELETE"] as const;
export type HttpMethod = (typeof HTTP_METHODS)[number];

/** cupsd does nothing for the others. */
export const SERVED_METHODS = ["GET", "POST", "HEAD", "PUT"] as const;

export const LIMIT_METHODS: readonly string[] = [...HTTP_METHODS.filter((method) => method !== "DELETE"), "ALL"];

/** The one path that takes a PUT. */
export const CONFIG_PATH = "/admin/conf/cupsd.conf";
