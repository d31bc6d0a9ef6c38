import type { Definition } from "../../config/catalog/directives/definitions.js";
import { loadModel } from "../../config/model/load/load.js";
import { isRead, type Model, type Section } from "../../config/model/model.js";
import type { Statement } from "../../config/model/statements.js";
import type { Line } from "../../config/syntax/tree.js";
import { inertJson } from "../../lint/reporters/reporter.js";
import { getOrInsert, groupBy } from "../../util/collections.js";
import type { Source } from "../../util/source.js";
import { escapeControls } from "../../util/words.js";
import { type ConfigJson, formatPath, type JsonPath } from "../config-json.js";
import { joinLines, render } from "../import/render.js";
import { type ExportOptions, exportJson } from "./export.js";
import { groupKey } from "./export-body.js";

// The settings form for people: with the file's comments and units, and short lists on one line.

interface JsonComments {
  above: string[];
  beside: string[];
  /** Before an object's closing brace. */
  below: string[];
  /** The value as the file spells it. */
  spelt?: string;
}

const WIDTH = 100;

/** Only what the schema takes. */
const WITH_UNIT: Readonly<Partial<Record<Definition["kind"], RegExp>>> = {
  time: /^\d+(?:\.\d+)?[mhdw]$/i,
  retention: /^\d+(?:\.\d+)?[mhdw]$/i,
  size: /^\d+(?:\.\d+)?[kmg]$/i,
};

/** For each line of the file, its like in the model of the rendered document. */
function pairLines(own: Section, rendered: Section, pairs: Map<Line, Statement>): void {
  const groups = groupBy(rendered.entries, groupKey);
  for (const [key, entries] of groupBy(own.entries, groupKey)) {
    const likes = groups.get(key) ?? [];
    for (const [index, { statement }] of entries.entries()) {
      const like = likes[index] ?? likes.at(-1);
      if (like) pairs.set(statement.node, like.statement);
    }
  }
  for (const tag of ["open", "close"] as const) {
    const [statement, like] = [own[tag], rendered[tag]];
    if (statement && like) pairs.set(statement.node, like);
  }
  const blocks = groupBy(rendered.sections, ({ place }) => place);
  for (const [place, sections] of groupBy(own.sections, ({ place }) => place)) {
    for (const [index, section] of sections.entries()) {
      const like = blocks.get(place)?.[index];
      if (like) pairLines(section, like, pairs);
    }
  }
}

function remarksOn(model: Model, json: ConfigJson): Map<string, JsonComments> {
  const lines = render(json, model.release, () => true);
  const pairs = new Map<Line, Statement>();
  pairLines(model.top, loadModel(joinLines(lines), { cups: model.release.name, kind: model.kind }).top, pairs);
  const remarks = new Map<string, JsonComments>();
  const at = (like: Statement | undefined): JsonComments =>
    getOrInsert(remarks, formatPath(lines[(like?.node.line ?? 0) - 1]?.path ?? []), () => ({
      above: [],
      beside: [],
      below: [],
    }));
  let waiting: string[] = [];
  for (const line of model.documents[0].lines) {
    const like = pairs.get(line);
    const own = line.comment
      ? [
          `//${line.comment.text
            .slice(1)
            .trimEnd()
            .replace(/[^\t]+/g, escapeControls)}`,
        ]
      : [];
    if (!like) {
      waiting.push(...own);
      continue;
    }
    const [target, closes] = [at(like), like.keyword.startsWith("</")];
    target[closes ? "below" : "above"] = target[closes ? "below" : "above"].concat(waiting);
    target[closes ? "below" : "beside"].push(...own);
    waiting = [];
  }
  at(undefined).below = waiting;
  for (const { statement, definition, issues } of model.top.entries.filter(isRead)) {
    const like = pairs.get(statement.node);
    const text = statement.value ?? "";
    if (like && definition.name in (json.settings ?? {}))
      at(like).spelt = issues.length === 0 && WITH_UNIT[definition.kind]?.test(text) ? text : undefined;
  }
  return remarks;
}

function write(
  remarks: ReadonlyMap<string, JsonComments>,
  value: unknown,
  path: JsonPath,
  label: string,
  comma: string,
): string[] {
  const indent = "  ".repeat(path.length);
  const remarksAt = (place: JsonPath): JsonComments =>
    remarks.get(formatPath(place)) ?? { above: [], beside: [], below: [] };
  const { above, beside, below, spelt } = remarksAt(path);
  const isList = Array.isArray(value);
  const members: [string | number, unknown][] = isList
    ? [...value.entries()]
    : Object.entries(Object(value) === value ? (value as object) : {});
  const oneLine = (text: string, over: readonly string[], after: readonly string[]): string[] => [
    ...[...over, ...after.slice(0, -1)].map((comment) => indent + comment),
    [indent + label + text, ...after.slice(-1)].join(" "),
  ];
  if (members.length === 0 && below.length === 0) return oneLine(inertJson(spelt ?? value) + comma, above, beside);
  if (isList && value.every((item) => typeof item !== "object")) {
    const list = `[${value.map((item) => inertJson(item)).join(", ")}]${comma}`;
    const [first = remarksAt([]), ...others] = members.map(([index]) => remarksAt([...path, index]));
    const isPlain =
      others.every((one) => one.above.length + one.beside.length === 0) &&
      (others.length === 0 || first.beside.length === 0);
    if (isPlain && (indent + label + list).length <= WIDTH)
      return oneLine(list, [...above, ...first.above], [...beside, ...first.beside]);
  }
  return [
    ...oneLine(isList ? "[" : "{", above, beside),
    ...members.flatMap(([key, member], index) =>
      write(
        remarks,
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

export function exportJsonc(source: Source, options: ExportOptions): string {
  const json = exportJson(source, options);
  const model = loadModel(source, { ...options, cupsFiles: undefined, readInclude: undefined });
  return `${write(remarksOn(model, json), json, [], "", "").join("\n")}\n`;
}
