// The syntax tree keeps every byte of a file, so printing it gives the file back. Each token holds the white space
// before it, and each line its comment and line end. For example, "  Allow all # why\n" is a directive with the name
//   { space: "  ", text: "Allow" }
// and one argument, a comment and the line end "\n". The tree says nothing of what cupsd makes of a line: model/ does.

import { ConfigParser } from "../../../grammar/parser.js";
import { checkSize } from "../../util/limits.js";
import type { Decoded } from "../../util/source.js";
import { NodeBuilder, type TreeNodes } from "./builder.js";
import { maskMarkup } from "./template.js";
import type { Tree } from "./tree.js";

let parser: ConfigParser<TreeNodes> | undefined;

export function parseTree({ text, encoding, binary }: Decoded, template = false): Tree {
  checkSize(text);
  parser ??= new ConfigParser();
  const masked = template ? maskMarkup(text) : text;
  return { type: "file", encoding, binary, children: parser.parse(masked, new NodeBuilder(text, masked)) };
}
