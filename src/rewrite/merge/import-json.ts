import { findRelease } from "../../config/catalog/releases/releases.js";
import { modelOf, refuseForeign } from "../../config/model/load/load.js";
import { READ_SHAPE, type ReadOptions } from "../../config/model/load/read-options.js";
import { describeSection, type Model } from "../../config/model/model.js";
import { printNodes } from "../../config/syntax/print.js";
import type { Line } from "../../config/syntax/tree.js";
import { counterpartsIn, unchanged } from "../../edit/comments/counterparts.js";
import { withCommentsSettled } from "../../edit/comments/settle.js";
import { Draft } from "../../edit/draft.js";
import type { ConfigJson, TreeJson, TypedSettings } from "../../json/config-json.js";
import { withComments } from "../../json/import/comments.js";
import { joinLines, renderFor } from "../../json/import/render.js";
import { JsonDocument } from "../../json/json-document.js";
import { validateConfig } from "../../json/validators/config.js";
import { validateTree } from "../../json/validators/tree.js";
import { checkArgument, checked, SOURCE, SWITCH } from "../../util/arguments.js";
import { groupBy, unique } from "../../util/collections.js";
import { badOption, messageOf } from "../../util/error.js";
import { decode, type Encoding, type Source, toBytes } from "../../util/source.js";
import { listOf } from "../../util/words.js";
import { readingProblems, refuseNewProblems } from "../reading-problems.js";
import { refuseWidening, wideningOf } from "../verify.js";
import { matchModel } from "./match-model.js";
import { ableToHold, speltFor } from "./encoding.js";

export interface ImportOptions extends Pick<ReadOptions, "cups" | "kind" | "fileName" | "cupsFiles"> {
  /** A file to bring into line with the JSON by the smallest edit, comments kept. */
  onto?: Source;
  /** Go on although cupsd would refuse or misread a value. */
  force?: boolean;
  /** With false, refuse to let more through than `onto` does. */
  widen?: boolean;
}

export interface Imported {
  text: string;
  /** The text in the encoding of the original file. */
  bytes: Uint8Array;
  /** What cupsd will misread in a new file, by JSON path. */
  warnings: string[];
  /** With `onto`: what now gets through that did not. */
  notes: string[];
}

function result(text: string, encoding: Encoding, warnings: string[] = []): Imported {
  return { text, bytes: toBytes(text, encoding), warnings, notes: [] };
}

function notesOn(before: Model, after: Model, { widen }: ImportOptions): string[] {
  const widening = wideningOf(before, after);
  if (widen === false) refuseWidening(widening);
  return widening.notes;
}

/** A document with one setting empties the file, which is easy to take for a merge. */
function removalNotes(before: Draft, after: Draft): string[] {
  const partsOf = ({ model: { top, settings } }: Draft): string[] => [
    ...top.sections.map(describeSection),
    ...settings.keys(),
  ];
  const kept = new Set(partsOf(after));
  const gone = unique(partsOf(before)).filter((part) => !kept.has(part));
  if (gone.length === 0) return [];
  return [
    `This removes what the JSON lacks: ${listOf(gone, "and", 5)}. To change only what it has, use cupsconf merge.`,
  ];
}

/** The tree holds every byte, so it replaces the file whole. */
function importTree({ children, encoding }: TreeJson, options: ImportOptions): Imported {
  const imported = result(printNodes(children), encoding);
  if (options.onto === undefined) return imported;
  const [before, after] = [decode(options.onto), decode(imported.bytes)];
  return before.text === after.text
    ? imported
    : { ...imported, notes: notesOn(modelOf(before, options), modelOf(after, options), options) };
}

/** A new or changed line brings the comments that were typed for it. The others are the file's own, from an export. */
function withNewComments(file: Draft, matched: Draft, wanted: Draft): Draft {
  if (matched === file) return file;
  const gistOf = ({ comment }: Line): string => comment?.text.replace(/[#\s]+/g, " ").trim() ?? "";
  const [inFile, inJson] = [groupBy(file.document.lines, gistOf), groupBy(wanted.document.lines, gistOf)];
  const isTyped = (line: Line): boolean =>
    (inJson.get(gistOf(line))?.length ?? 0) > (inFile.get(gistOf(line))?.length ?? 0);
  const known = unchanged(counterpartsIn(file)(wanted));
  return withCommentsSettled(file, matched, (pair) => {
    const pairs = new Map([...pair(wanted)].filter(([line]) => !known.has(line)));
    return [{ draft: wanted, pairs, brings: isTyped }];
  });
}

function importSettings(document: JsonDocument, json: ConfigJson, options: ImportOptions): Imported {
  const release = findRelease(options.cups ?? json.cups);
  const { onto, fileName, cupsFiles } = options;
  const ontoKind = options.kind ?? (fileName ? undefined : json.kind);
  const given =
    onto === undefined ? undefined : Draft.of(onto, { cups: release.name, kind: ontoKind, fileName, cupsFiles });
  const kind = json.kind ?? given?.model.kind ?? options.kind ?? "cupsd.conf";
  const rendered = renderFor(document, json, given?.model ?? { kind, release, settings: new Map() });
  const lines = withComments(rendered, document);
  const spelt = { text: joinLines(lines), encoding: json.encoding ?? "utf-8" };
  const file = given && ableToHold(given, [spelt]);
  const text = file ? speltFor(file.decoded.encoding, spelt) : spelt.text;
  const wanted = Draft.of(text, { cups: release.name, kind, cupsFiles });
  const problems = readingProblems(wanted, ["overlapping-listener"]).flatMap(
    ({ line, message, rule, severity = rule.severity }) => {
      const { path, raw } = lines[line - 1] ?? {};
      return path && !raw && rule.name !== "missing-listener"
        ? [
            {
              path,
              message,
              lost: rule.name === "overlapping-listener",
              refused: severity === "error" && rule.group === "reading" && path.includes("settings"),
            },
          ]
        : [];
    },
  );
  if (!options.force && problems.some(({ refused }) => refused))
    throw document.error(problems.filter(({ refused }) => refused));
  if (!file)
    return result(
      wanted.decoded.text,
      json.encoding ?? "utf-8",
      problems.map((problem) => document.describe(problem)),
    );
  const matched = withNewComments(file, matchModel(file, wanted.model), wanted);
  if (!options.force && matched !== file) refuseNewProblems(file, matched);
  const warnings = problems.filter(({ lost }) => lost && matched !== file).map((problem) => document.describe(problem));
  const notes =
    matched === file ? [] : [...removalNotes(file, matched), ...notesOn(file.model, matched.model, options)];
  return { ...result(matched.decoded.text, matched.decoded.encoding, warnings), notes };
}

export function jsonText(json: Source | object): Source {
  if (typeof json === "string" || ArrayBuffer.isView(json)) return json as Source;
  checkArgument("The JSON", json, {
    name: "text, bytes or an object",
    has: (value) => typeof value === "object" && value !== null,
  });
  try {
    return JSON.stringify(json, null, 2);
  } catch (error) {
    throw badOption(`The object cannot be written as JSON: ${messageOf(error)}`);
  }
}

/** Takes either exported form, as JSON text, bytes or a parsed object. */
export function importJson(
  json: Source | ConfigJson | ConfigJson<TypedSettings> | TreeJson,
  given: ImportOptions = {},
): Imported {
  const options = checked("The options", given, { ...READ_SHAPE, onto: SOURCE, force: SWITCH, widen: SWITCH });
  const document = new JsonDocument(jsonText(json));
  if (options.onto !== undefined) refuseForeign(decode(options.onto), options);
  const { value } = document;
  if (typeof value === "object" && value !== null && "children" in value)
    return importTree(document.validated<TreeJson>(validateTree), options);
  return importSettings(document, document.validated<ConfigJson>(validateConfig), options);
}
