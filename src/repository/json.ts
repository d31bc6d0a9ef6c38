// The JSON that export writes, and a part of it.

import { findNodeAtLocation } from "jsonc-parser";
import { kindOfFileName } from "../config/catalog/file-names.js";
import { findRelease } from "../config/catalog/releases/releases.js";
import type { ReadOptions } from "../config/model/load/read-options.js";
import { printLine } from "../config/syntax/print.js";
import type { Node } from "../config/syntax/tree.js";
import { type ConfigJson, FORMAT_VERSION, type JsonPath, type TreeJson } from "../json/config-json.js";
import { withComments } from "../json/import/comments.js";
import { joinLines, type RenderedLine, renderOntoFile } from "../json/import/render.js";
import { JsonDocument } from "../json/json-document.js";
import { validateConfig } from "../json/validators/config.js";
import { validateTree } from "../json/validators/tree.js";
import { isRecord } from "../util/arguments.js";
import type { Span } from "../util/edit.js";
import { LineIndex } from "../util/positions.js";
import type { Embedded, EmbeddedContents } from "./embedded.js";

function linesOfTree(nodes: readonly Node[], parent: JsonPath): RenderedLine[] {
  return nodes.flatMap((node, index) => {
    const path = [...parent, "children", index];
    if (node.type !== "block") return [{ text: printLine(node).replace(/[\r\n]+$/, ""), path }];
    const [open, close] = linesOfTree([node.open, ...(node.close ? [node.close] : [])], []);
    const closing = close ? [{ ...close, path: [...path, "close"] }] : [];
    return [{ ...(open as RenderedLine), path: [...path, "open"] }, ...linesOfTree(node.children, path), ...closing];
  });
}

/** The keys by which a reader knows a block. */
const TAG_KEYS = ["path", "name", "operations", "methods"];

/** A setting with its key, an item of a list, or the key that names a block. It ends on the line where it starts. */
function spanOf({ root, text }: JsonDocument, path: JsonPath): Span {
  const own = findNodeAtLocation(root, [...path]) ?? root;
  const node = TAG_KEYS.map((key) => findNodeAtLocation(own, [key])).find(Boolean) ?? own;
  const { offset, length } = node.parent?.type === "property" ? node.parent : node;
  const lineEnd = text.indexOf("\n", offset);
  return { start: offset, end: Math.min(offset + length, lineEnd < 0 ? Infinity : lineEnd) };
}

type Rendered = Pick<Embedded, "kind" | "cups"> & { lines: RenderedLine[] };

function rendered(document: JsonDocument, options: ReadOptions): Rendered {
  const usualKind = options.kind ?? kindOfFileName(options.fileName ?? "");
  const { value } = document;
  if (isRecord(value) && "children" in value)
    return { kind: usualKind, lines: linesOfTree(document.validated<TreeJson>(validateTree).children, []) };
  // A part of an export need not say what it is.
  if (isRecord(value)) Object.assign(value, { formatVersion: FORMAT_VERSION }, { ...value });
  const json = document.validated<ConfigJson>(validateConfig);
  const { kind = usualKind, cups } = json;
  const lines = renderOntoFile(document, json, {
    kind,
    release: findRelease(options.cups ?? cups),
    settings: new Map(),
  });
  return { kind, cups, lines: withComments(lines, document) };
}

export function readJson(text: string, options: ReadOptions): EmbeddedContents {
  const document = new JsonDocument(text);
  const isPart = isRecord(document.value) && !("formatVersion" in document.value);
  const { kind, cups, lines } = rendered(document, options);
  const config = joinLines(lines);
  const index = new LineIndex(config);
  const locate = ({ start }: Span): Span => spanOf(document, lines[index.positionAt(start).line - 1]?.path ?? []);
  const fragment = isPart || undefined;
  return {
    configs: [{ kind, cups, text: config, fragment, template: false, name: "", server: 0, locate }],
    changes: [],
  };
}
