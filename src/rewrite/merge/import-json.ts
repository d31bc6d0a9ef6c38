// Turns exported JSON back into a config. The tree form is printed as it is. The settings form is rendered as lines; with
// `onto`, an existing file is then edited to mean the same, so that it keeps its comments and its layout.

import { findRelease } from "../../config/catalog/releases/releases.js";
import { assertCupsFile, loadModelUnchecked } from "../../config/model/load/load.js";
import { READ_OPTION_TYPES, type ReadOptions } from "../../config/model/load/read-options.js";
import { describeSection, type Model } from "../../config/model/model.js";
import { printNodes } from "../../config/syntax/print.js";
import type { Line } from "../../config/syntax/tree.js";
import { createLineMatcher, unchangedMatches } from "../../edit/comments/counterparts.js";
import { restoreComments } from "../../edit/comments/settle.js";
import { Draft } from "../../edit/draft.js";
import type { ConfigJson, TreeJson, TypedSettings } from "../../json/config-json.js";
import { withComments } from "../../json/import/comments.js";
import { joinLines, renderOntoFile } from "../../json/import/render.js";
import { JsonDocument } from "../../json/json-document.js";
import { validateConfig } from "../../json/validators/config.js";
import { validateTree } from "../../json/validators/tree.js";
import { BOOLEAN_TYPE, checkArgument, SOURCE_TYPE, validateOptions } from "../../util/arguments.js";
import { groupBy, unique } from "../../util/collections.js";
import { joinList } from "../../util/english.js";
import { badOption, messageOf } from "../../util/error.js";
import { decode, type Encoding, type Source, toBytes } from "../../util/source.js";
import { readingProblems, refuseNewProblems } from "../reading-problems.js";
import { refuseWidening, wideningOf } from "../verify.js";
import { textInEncoding, withEncodingFor } from "./encoding.js";
import { matchModel } from "./match-model.js";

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
  /** The values that cupsd will misread in a new file, each with its JSON path. */
  warnings: string[];
  /** With `onto`: what the import removes, and who gains or loses access. */
  notes: string[];
}

function importedFrom(text: string, encoding: Encoding, warnings: string[] = []): Imported {
  return { text, bytes: toBytes(text, encoding), warnings, notes: [] };
}

function wideningNotes(before: Model, after: Model, { widen }: ImportOptions): string[] {
  const widening = wideningOf(before, after);
  if (widen === false) refuseWidening(widening);
  return widening.notes;
}

/** Names what an import removes. JSON with one setting empties the rest of the file, which surprises those who expect a merge. */
function removalNotes(before: Draft, after: Draft): string[] {
  const partsOf = ({ model: { top, settings } }: Draft): string[] => [
    ...top.sections.map(describeSection),
    ...settings.keys(),
  ];
  const kept = new Set(partsOf(after));
  const gone = unique(partsOf(before)).filter((part) => !kept.has(part));
  if (gone.length === 0) return [];
  return [
    `This removes what the JSON lacks: ${joinList(gone, "and", 5)}. To change only what it has, use cupsconf merge.`,
  ];
}

/** The tree holds every byte, so it replaces the file whole. */
function importTree({ children, encoding }: TreeJson, options: ImportOptions): Imported {
  const imported = importedFrom(printNodes(children), encoding);
  if (options.onto === undefined) return imported;
  const before = decode(options.onto);
  const after = decode(imported.bytes);
  return before.text === after.text
    ? imported
    : {
        ...imported,
        notes: wideningNotes(loadModelUnchecked(before, options), loadModelUnchecked(after, options), options),
      };
}

/** Gives new and changed lines the comments that were typed into the JSON. Comments that the file has came from its export. */
function withNewComments(file: Draft, matched: Draft, wanted: Draft): Draft {
  if (matched === file) return file;
  const commentKey = ({ comment }: Line): string => comment?.text.replace(/[#\s]+/g, " ").trim() ?? "";
  const inFile = groupBy(file.document.lines, commentKey);
  const inJson = groupBy(wanted.document.lines, commentKey);
  const isTyped = (line: Line): boolean =>
    (inJson.get(commentKey(line))?.length ?? 0) > (inFile.get(commentKey(line))?.length ?? 0);
  const known = unchangedMatches(createLineMatcher(file)(wanted));
  return restoreComments(file, matched, (pair) => {
    const pairs = new Map([...pair(wanted)].filter(([line]) => !known.has(line)));
    return [{ draft: wanted, pairs, shouldCopy: isTyped }];
  });
}

type RenderedLines = ReturnType<typeof withComments>;

/** A reading problem of a rendered line, at the JSON path that the line came from. */
interface ImportProblem {
  path: RenderedLines[number]["path"];
  message: string;
  isOverlappingListener: boolean;
  /** True if the import stops at it unless it is forced. */
  isBlocking: boolean;
}

/** Raw lines are left out, since the JSON asks for exactly those. */
function problemsIn(wanted: Draft, lines: RenderedLines): ImportProblem[] {
  return readingProblems(wanted, ["overlapping-listener"]).flatMap(
    ({ line, message, rule, severity = rule.severity }) => {
      const { path, raw } = lines[line - 1] ?? {};
      if (!path || raw || rule.name === "missing-listener") return [];
      const isBlocking = severity === "error" && rule.group === "reading" && path.includes("settings");
      return [{ path, message, isOverlappingListener: rule.name === "overlapping-listener", isBlocking }];
    },
  );
}

function importSettings(document: JsonDocument, json: ConfigJson, options: ImportOptions): Imported {
  const release = findRelease(options.cups ?? json.cups);
  const { onto, fileName, cupsFiles } = options;
  const ontoKind = options.kind ?? (fileName ? undefined : json.kind);
  const given =
    onto === undefined ? undefined : Draft.of(onto, { cups: release.name, kind: ontoKind, fileName, cupsFiles });
  const kind = json.kind ?? given?.model.kind ?? options.kind ?? "cupsd.conf";
  const rendered = renderOntoFile(document, json, given?.model ?? { kind, release, settings: new Map() });
  const lines = withComments(rendered, document);
  const encoded = { text: joinLines(lines), encoding: json.encoding ?? "utf-8" };
  const file = given && withEncodingFor(given, [encoded]);
  const text = file ? textInEncoding(file.decoded.encoding, encoded) : encoded.text;
  const wanted = Draft.of(text, { cups: release.name, kind, cupsFiles });
  const problems = problemsIn(wanted, lines);
  const blocking = problems.filter(({ isBlocking }) => isBlocking);
  if (!options.force && blocking.length > 0) throw document.error(blocking);
  const describe = (problem: ImportProblem): string => document.describe(problem);
  if (!file) return importedFrom(wanted.decoded.text, encoded.encoding, problems.map(describe));

  const matched = withNewComments(file, matchModel(file, wanted.model), wanted);
  if (matched === file) return importedFrom(file.decoded.text, file.decoded.encoding);
  if (!options.force) refuseNewProblems(file, matched);
  const warnings = problems.filter(({ isOverlappingListener }) => isOverlappingListener).map(describe);
  const notes = [...removalNotes(file, matched), ...wideningNotes(file.model, matched.model, options)];
  return { ...importedFrom(matched.decoded.text, matched.decoded.encoding, warnings), notes };
}

export function jsonText(json: Source | object): Source {
  if (typeof json === "string" || ArrayBuffer.isView(json)) return json as Source;
  checkArgument("The JSON", json, {
    name: "text, bytes or an object",
    accepts: (value) => typeof value === "object" && value !== null,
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
  const options = validateOptions("The options", given, {
    ...READ_OPTION_TYPES,
    onto: SOURCE_TYPE,
    force: BOOLEAN_TYPE,
    widen: BOOLEAN_TYPE,
  });
  const document = new JsonDocument(jsonText(json));
  if (options.onto !== undefined) assertCupsFile(decode(options.onto), options);
  const { value } = document;
  if (typeof value === "object" && value !== null && "children" in value)
    return importTree(document.validated<TreeJson>(validateTree), options);
  return importSettings(document, document.validated<ConfigJson>(validateConfig), options);
}
