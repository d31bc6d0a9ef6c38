// Reads the JSON that `cupsconf export` writes, or a part of it, as a system with that one config.

import { findNodeAtLocation } from "jsonc-parser";
import type { FileKind } from "../../config/catalog/facts.js";
import { kindOfFileName } from "../../config/catalog/file-names.js";
import { findRelease } from "../../config/catalog/releases/releases.js";
import type { ReadOptions } from "../../config/model/load/read-options.js";
import { printLine } from "../../config/syntax/print.js";
import type { Line, Node } from "../../config/syntax/tree.js";
import { type ConfigJson, FORMAT_VERSION, type TreeJson } from "../../json/config-json.js";
import { withComments } from "../../json/import/comments.js";
import { type RenderedLine, renderOntoFile } from "../../json/import/render.js";
import { JsonDocument } from "../../json/json-document.js";
import { validateConfig } from "../../json/validators/config.js";
import { validateTree } from "../../json/validators/tree.js";
import { isRecord } from "../../util/arguments.js";
import type { Span } from "../../util/edit.js";
import type { JsonPath } from "../../util/error.js";
import { CUPS_FOLDER } from "../source/config-names.js";
import { MappedText } from "../source/mapped-text.js";
import type { Deployment } from "../target/deployment.js";
import { TargetSystem } from "../target/target-system.js";

function lineOf(node: Line, path: JsonPath): RenderedLine {
  return { text: printLine(node).replace(/[\r\n]+$/, ""), path };
}

function linesOfTree(nodes: readonly Node[], parent: JsonPath): RenderedLine[] {
  return nodes.flatMap((node, index) => {
    const path = [...parent, "children", index];
    if (node.type !== "block") return [lineOf(node, path)];
    const opening = lineOf(node.open, [...path, "open"]);
    const closing = node.close ? [lineOf(node.close, [...path, "close"])] : [];
    return [opening, ...linesOfTree(node.children, path), ...closing];
  });
}

/** The keys by which a reader knows a block. */
const TAG_KEYS = ["path", "name", "operations", "methods"];

/**
 * The span at which to report a line: a setting with its key, an item of a list, or the key that names a block. The
 * span ends on the line where it starts.
 */
function spanOf({ root, text }: JsonDocument, path: JsonPath): Span {
  const own = findNodeAtLocation(root, [...path]) ?? root;
  const node = TAG_KEYS.map((key) => findNodeAtLocation(own, [key])).find(Boolean) ?? own;
  const { offset, length } = node.parent?.type === "property" ? node.parent : node;
  const lineEnd = text.indexOf("\n", offset);
  return { start: offset, end: Math.min(offset + length, lineEnd < 0 ? Infinity : lineEnd) };
}

interface RenderedJson {
  kind: FileKind;
  cups?: string | undefined;
  lines: RenderedLine[];
}

function renderDocument(document: JsonDocument, options: ReadOptions): RenderedJson {
  const usualKind = options.kind ?? kindOfFileName(options.fileName ?? "");
  const { value } = document;
  if (isRecord(value) && "children" in value)
    return { kind: usualKind, lines: linesOfTree(document.validated<TreeJson>(validateTree).children as Node[], []) };
  // A part of an export may lack formatVersion, which the schema requires.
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

/** Throws invalid-json where the document breaks its schema. `kind` is the one that a flag or the settings name. */
export function readExportedJson(deployment: Deployment, kind: FileKind | undefined): TargetSystem {
  const { sources, path, cups } = deployment;
  const document = new JsonDocument(sources.plainText(path));
  const isPart = isRecord(document.value) && !("formatVersion" in document.value);
  const json = renderDocument(document, { fileName: path, kind, cups });
  const target = new TargetSystem(deployment, "");
  target.declaredRelease = json.cups;
  target.holdsFragment = isPart;
  const lines = json.lines.map(({ text, path: keys }) => {
    const { start, end } = spanOf(document, keys);
    const span = { start: sources.originOf(path, start), end: sources.originOf(path, end) };
    return { text: MappedText.implied(`${text}\n`, span.start), conditions: [], span };
  });
  target.write(`${CUPS_FOLDER}/${json.kind}`, lines, sources.originOf(path));
  return target;
}
