import { findDirective } from "../../config/catalog/directives/definitions.js";
import { findOperation } from "../../config/catalog/operations/operations.js";
import { findRelease } from "../../config/catalog/releases/releases.js";
import { findBlockErrors } from "../../config/syntax/faults.js";
import { parseTree } from "../../config/syntax/parse.js";
import type { Node } from "../../config/syntax/tree.js";
import { decode } from "../../util/source.js";
import type { MappedText } from "../source/mapped-text.js";

type Surrounding = "Location" | "Policy" | undefined;

function blockNeededBy(node: Node): Surrounding {
  if (node.type === "block" && node.kind?.startsWith("Limit")) {
    const isForOperations = node.open.args.some(({ text }) => findOperation(text) !== undefined);
    return isForOperations ? "Policy" : "Location";
  }
  const places = node.type === "directive" ? findDirective(node.name.text, findRelease(undefined))?.places : undefined;
  if (!places || places.includes("top")) return undefined;
  return places.includes("location") ? "Location" : "Policy";
}

/**
 * Wraps lines that are inserted into an unknown file in the block that they need, such as a Location for Allow, so that
 * they can be linted. Undefined if they open or close a block of that file.
 */
export function wrapInRequiredBlock(lines: MappedText, isTemplate: boolean): MappedText | undefined {
  const { children } = parseTree(decode(lines.text), isTemplate);
  if (findBlockErrors(children).length > 0) return undefined;
  const block = children.map(blockNeededBy).find(Boolean);
  if (!block) return lines;
  return lines.wrap(block === "Policy" ? "<Policy default>\n" : "<Location />\n", `\n</${block}>\n`);
}
