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
