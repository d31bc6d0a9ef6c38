/** Why a call could not be carried out. More codes may be added. */
export type ErrorCode =
  "invalid-option" | "invalid-json" | "broken-blocks" | "not-a-config" | "refused" | "limit-exceeded" | "io";

/** The keys and indexes that lead to a value in a JSON document. Empty for the document itself. */
export type JsonPath = readonly (string | number)[];

/** One fault of a JSON document. */
export interface JsonIssue {
  path: JsonPath;
  message: string;
  /** The lint rule that reports the fault. Missing for a fault of syntax or against the schema. */
  rule?: string;
}

/** The one error that cupsconf throws on purpose. Its message is written for the user. */
export class CupsconfError extends Error {
  /** A minified bundle renames the class, and Node.js prints that name with an uncaught error. */
  static override readonly name: string = "CupsconfError";
  override readonly name: string = "CupsconfError";
  readonly code: ErrorCode;
  /** For a refusal: the lint rule that the result would have broken. */
  readonly rule?: string;
  /** For a refusal with a `rule`: the line of the edited text at which that rule would report. */
  readonly line?: number;
  /** Every fault of a JSON document, in the order of the document. Empty for an error about anything else. */
  readonly issues: readonly JsonIssue[];
  /** For an `io` error: the error that the system gave, if there was one. */
  declare readonly cause?: unknown;

  constructor(
    code: ErrorCode,
    message: string,
    { rule, line, issues = [], cause }: Partial<Pick<CupsconfError, "rule" | "line" | "issues" | "cause">> = {},
  ) {
    super(message, cause === undefined ? undefined : { cause });
    this.code = code;
    this.issues = issues;
    if (rule !== undefined) this.rule = rule;
    if (line !== undefined) this.line = line;
  }

  /** A program may load both the ES module and the CommonJS build, and each has its own class. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    // biome-ignore-start lint/complexity/noThisInStatic: a subclass must not match its parent's errors
    const isOwn = Function.prototype[Symbol.hasInstance].call(this, value);
    return isOwn || (this === CupsconfError && value instanceof Error && value.name === "CupsconfError");
    // biome-ignore-end lint/complexity/noThisInStatic: see above
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Runs `work`, and returns undefined if it throws a CupsconfError of any code. */
export function tryOrUndefined<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof CupsconfError) return undefined;
    throw error;
  }
}

export function badOption(message: string): CupsconfError {
  return new CupsconfError("invalid-option", message);
}

export function refusalError(message: string): CupsconfError {
  return new CupsconfError("refused", message);
}
