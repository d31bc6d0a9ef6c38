import { defaultLines } from "../../config/catalog/default-files/default-lines.js";
import type { FileKind } from "../../config/catalog/facts.js";
import { findRelease } from "../../config/catalog/releases/releases.js";

/** The file that a release's package installs, with its comments left empty. */
export function defaultText(cups: string | undefined, kind: FileKind): string {
  return `${defaultLines(findRelease(cups), kind).join("\n")}\n`;
}
