import { CupsconfError, type ErrorCode } from "./error.js";

/** The ways in which an error can send the user to the file's lint findings. */
export type LintHint = "see-how" | "see-why" | "fix-first" | "fix-or-export-tree";

const HINT_TEXTS: Readonly<Record<LintHint, string>> = {
  "see-how": "cupsconf lint says how.",
  "see-why": "cupsconf lint says why.",
  "fix-first": "Fix that first; cupsconf lint says how.",
  "fix-or-export-tree": "Fix what cupsconf lint reports, or export the tree with --ast.",
};

/**
 * An error that lint's findings explain. Its message is the problem, followed by a hint that names the lint command.
 * An app that shows the findings itself, such as the page, words the hint its own way.
 */
export class LintHintError extends CupsconfError {
  // These are private fields so that a program which logs or serialises the error sees only the documented ones.
  readonly #problem: string;
  readonly #hint: LintHint;

  constructor(code: ErrorCode, problem: string, hint: LintHint) {
    super(code, `${problem} ${HINT_TEXTS[hint]}`);
    this.#problem = problem;
    this.#hint = hint;
  }

  get problem(): string {
    return this.#problem;
  }

  get hint(): LintHint {
    return this.#hint;
  }
}
