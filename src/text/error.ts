/** Why a call could not be carried out. More codes may be added. */
export type ErrorCode =
  "invalid-option" | "invalid-json" | "broken-blocks" | "not-a-config" | "refused" | "limit-exceeded" | "io";

/** The one error that cupsconf throws on purpose. Its message is written for the user. */
export class CupsconfError extends Error {
  override readonly name: string = "CupsconfError";
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string) {
    super(message);
    this.code = code;
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
