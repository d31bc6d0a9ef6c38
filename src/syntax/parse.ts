import { ConfigParser } from "../../grammar/parser.js";
import { checkSize } from "../text/limits.js";
import type { Decoded } from "../text/source.js";
import { maskMarkup } from "./template.js";
import type { Tree } from "./tree.js";

let parser: ConfigParser | undefined;

export function parseTree({ text, encoding, binary }: Decoded, template = false): Tree {
  checkSize(text);
  parser ??= new ConfigParser();
  return { type: "file", encoding, binary, children: parser.parse(text, template ? maskMarkup(text) : text) };
}
