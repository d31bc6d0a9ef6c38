// Writes the settings form for people: with the file's comments and units, and short lists on one line. To find the
// JSON path for a comment, the JSON is rendered back to a config, whose lines know their paths, and the file's lines
// are matched with those.

import type { Definition } from "../../config/catalog/directives/definitions.js";
import { loadModel } from "../../config/model/load/load.js";
import { isParsedEntry, type Model, type Section } from "../../config/model/model.js";
import type { Statement } from "../../config/model/statements.js";
import type { Line } from "../../config/syntax/tree.js";
import { inertJson } from "../../lint/reporters/reporter.js";
import { getOrInsert, groupBy } from "../../util/collections.js";
import type { JsonPath } from "../../util/error.js";
import { escapeControls } from "../../util/escape.js";
import { type Encoding, readable, type Source } from "../../util/source.js";
import { type ConfigJson, formatPath } from "../config-json.js";
import { joinLines, render } from "../import/render.js";
import { asPlainUtf8, type ExportOptions, loadForExport, settingsFormOf } from "./export.js";
import { exportGroupKey } from "./export-body.js";

interface JsonComments {
  above: string[];
  beside: string[];
  /** The comments before an object's closing brace. */
  below: string[];
  /** The value as the file spells it. */
  spelt?: string;
}

const WIDTH = 100;

/** The spellings with a unit that the schema accepts, by kind of value. */
const WITH_UNIT: Readonly<Partial<Record<Definition["kind"], RegExp>>> = {
  time: /^\d+(?:\.\d+)?[mhdw]$/i,
  retention: /^\d+(?:\.\d+)?[mhdw]$/i,
  size: /^\d+(?:\.\d+)?[kmg]$/i,
};

/** Maps each line of the file to the matching statement in the config that was rendered from its JSON. */
function pairLines(own: Section, rendered: Section, pairs: Map<Line, Statement>): void {
  const groups = groupBy(rendered.entries, exportGroupKey);
  for (const [key, entries] of groupBy(own.entries, exportGroupKey)) {
    const matches = groups.get(key) ?? [];
    for (const [index, { statement }] of entries.entries()) {
      const match = matches[index] ?? matches.at(-1);
      if (match) pairs.set(statement.node, match.statement);
    }
  }
  for (const tag of ["open", "close"] as const) {
    const [statement, match] = [own[tag], rendered[tag]];
    if (statement && match) pairs.set(statement.node, match);
  }
  const blocks = groupBy(rendered.sections, ({ place }) => place);
  for (const [place, sections] of groupBy(own.sections, ({ place }) => place)) {
    for (const [index, section] of sections.entries()) {
      const match = blocks.get(place)?.[index];
      if (match) pairLines(section, match, pairs);
    }
  }
}

function noComments(): JsonComments {
  return { above: [], beside: [], below: [] };
}

/** A line's comment in JSONC syntax; empty if it has none. */
function jsoncComments({ comment }: Line, encoding: Encoding): string[] {
  if (!comment) return [];
  const text = readable(comment.text, encoding).slice(1).trimEnd();
  return [`//${text.replace(/[^\t]+/g, escapeControls)}`];
}

/** The file's comments and unit spellings, by the formatted JSON path that they belong to. */
function commentsByPath(model: Model, json: ConfigJson, encoding: Encoding): Map<string, JsonComments> {
  const lines = render(json, model.release, () => true);
  const rendered = loadModel(joinLines(lines), { cups: model.release.name, kind: model.kind });
  const pairs = new Map<Line, Statement>();
  pairLines(model.top, rendered.top, pairs);
  const byPath = new Map<string, JsonComments>();
  const commentsAt = (path: JsonPath): JsonComments => getOrInsert(byPath, formatPath(path), noComments);
  const pathOf = ({ node }: Statement): JsonPath => lines[node.line - 1]?.path ?? [];

  let waiting: string[] = [];
  for (const line of model.documents[0].lines) {
    const match = pairs.get(line);
    if (!match) {
      waiting.push(...jsoncComments(line, encoding));
      continue;
    }
    const target = commentsAt(pathOf(match));
    if (match.keyword.startsWith("</")) {
      target.below = target.below.concat(waiting, jsoncComments(line, encoding));
    } else {
      target.above = target.above.concat(waiting);
      target.beside.push(...jsoncComments(line, encoding));
    }
    waiting = [];
  }
  commentsAt([]).below = waiting;

  for (const { statement, definition, issues } of model.top.entries.filter(isParsedEntry)) {
    const match = pairs.get(statement.node);
    if (!match || !(definition.name in (json.settings ?? {}))) continue;
    const text = statement.value ?? "";
    const keepsUnit = issues.length === 0 && WITH_UNIT[definition.kind]?.test(text);
    commentsAt(pathOf(match)).spelt = keepsUnit ? text : undefined;
  }
  return byPath;
}

/** Prints a value as lines. `label` is its key with the colon, and `comma` is what follows it; either may be empty. */
function printValue(
  comments: ReadonlyMap<string, JsonComments>,
  value: unknown,
  path: JsonPath,
  label: string,
  comma: string,
): string[] {
  const indent = "  ".repeat(path.length);
  const commentsAt = (place: JsonPath): JsonComments => comments.get(formatPath(place)) ?? noComments();
  const { above, beside, below, spelt } = commentsAt(path);
  const isList = Array.isArray(value);
  const members: [string | number, unknown][] = isList
    ? [...value.entries()]
    : Object.entries(typeof value === "object" && value !== null ? value : {});
  const oneLine = (text: string, over: readonly string[], after: readonly string[]): string[] => [
    ...[...over, ...after.slice(0, -1)].map((comment) => indent + comment),
    [indent + label + text, ...after.slice(-1)].join(" "),
  ];
  if (members.length === 0 && below.length === 0) return oneLine(inertJson(spelt ?? value) + comma, above, beside);
  if (isList && value.every((item) => typeof item !== "object")) {
    const list = `[${value.map((item) => inertJson(item)).join(", ")}]${comma}`;
    const [first = commentsAt([]), ...others] = members.map(([index]) => commentsAt([...path, index]));
    const commentsFitOneLine =
      others.every((one) => one.above.length + one.beside.length === 0) &&
      (others.length === 0 || first.beside.length === 0);
    if (commentsFitOneLine && (indent + label + list).length <= WIDTH)
      return oneLine(list, [...above, ...first.above], [...beside, ...first.beside]);
  }
  return [
    ...oneLine(isList ? "[" : "{", above, beside),
    ...members.flatMap(([key, member], index) =>
      printValue(
        comments,
        member,
        [...path, key],
        isList ? "" : `${inertJson(key)}: `,
        index < members.length - 1 ? "," : "",
      ),
    ),
    ...below.map((comment) => `${indent}  ${comment}`),
    indent + (isList ? "]" : "}") + comma,
  ];
}

export function exportJsonc(source: Source, options: ExportOptions = {}): string {
  const model = loadForExport(source, options);
  const json = settingsFormOf(model, options);
  const plain = asPlainUtf8(json);
  const comments = commentsByPath(model, json, plain ? model.documents[0].encoding : "utf-8");
  return `${printValue(comments, plain ?? json, [], "", "").join("\n")}\n`;
}
