import { lint } from "../../src/index.js";

export const LISTEN = "Listen localhost:631\n";

/** Lines with "|" between them, as a file. */
export const lines = (text) => `${text.replaceAll("|", "\n")}\n`;

/** "line rule" for each warning and error, with "!" after a fatal one. */
export function findings(source, options = {}) {
  return lint(source, options)
    .diagnostics.filter(({ severity }) => severity !== "info")
    .map(({ line, rule, fatal }) => `${line} ${rule}${fatal ? "!" : ""}`);
}
