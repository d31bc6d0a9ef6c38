// Turns exported JSON back into a config. The tree form is printed as it is. The settings form is rendered as lines; with
// `onto`, an existing file is then edited to mean the same, so that it keeps its comments and its layout.

import { findRelease } from "../../config/catalog/releases/releases.js";
import type { LineSource } from "../../config/model/document.js";
import { assertCupsFile, loadModelUnchecked } from "../../config/model/load/load.js";
import { READ_OPTION_TYPES, type ReadOptions } from "../../config/model/load/read-options.js";
import { describeSection, type Model, type QueueFiles } from "../../config/model/model.js";
import { printNodes } from "../../config/syntax/print.js";
import type { Line, Node } from "../../config/syntax/tree.js";
import { createLineMatcher, unchangedMatches } from "../../edit/comments/counterparts.js";
import { restoreComments } from "../../edit/comments/settle.js";
import { Draft } from "../../edit/draft.js";
import type { ConfigJson, TreeJson, TypedSettings } from "../../json/config-json.js";
import { joinLines, type RenderedLine } from "../../json/import/render.js";
import { SettingsDocument } from "../../json/import/settings-document.js";
import { JsonDocument } from "../../json/json-document.js";
import { validateTree } from "../../json/validators/tree.js";
import type { Reported } from "../../lint/engine/rule.js";
import { overlappingListener } from "../../lint/rules/server/overlapping-listener.js";
import { BOOLEAN_TYPE, SOURCE_TYPE, validateOptions } from "../../util/arguments.js";
import { groupBy, unique } from "../../util/collections.js";
import { joinList } from "../../util/english.js";
import {
  type Decoded,
  decode,
  type Encoding,
  readable,
  type Source,
  toBytes,
  withReadableStrings,
} from "../../util/source.js";
import { newProblemIn, readingProblems } from "../reading-problems.js";
import { refuseWidening, wideningOf } from "../verify.js";
import { draftForFile, textInEncoding, withEncodingFor, withNewWordsInUtf8 } from "./encoding.js";
import { issuesOf, refusalAtFields } from "./json-issues.js";
import { matchModel } from "./match-model.js";

export interface ImportOptions extends ReadOptions, QueueFiles {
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

/**
 * Says who gains or loses access, on the machine that `options` describes. Both files are read in one encoding, so that
 * the same bytes give the same name.
 */
function wideningNotes(before: Decoded, after: Decoded, options: ImportOptions): string[] {
  const encoding = before.encoding === after.encoding ? before.encoding : "latin1";
  const modelOf = (file: Decoded): Model =>
    loadModelUnchecked({ ...file, text: textInEncoding(encoding, file), encoding }, options);
  const widening = withReadableStrings(wideningOf(modelOf(before), modelOf(after)), encoding);
  if (options.widen === false) refuseWidening(widening);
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
  const imported = importedFrom(printNodes(children as Node[]), encoding);
  if (options.onto === undefined) return imported;
  const before = decode(options.onto);
  const after = decode(imported.bytes);
  return before.text === after.text ? imported : { ...imported, notes: wideningNotes(before, after, options) };
}

/** Gives new and changed lines the comments that were typed into the JSON. Comments that the file has came from its export. */
function withNewComments(file: Draft, matched: Draft, wanted: Draft): Draft {
  if (matched === file) return file;
  const commentKey = ({ comment }: Line): string =>
    readable(comment?.text ?? "", file.decoded.encoding)
      .replace(/[#\s]+/g, " ")
      .trim();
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

/** True for a finding on a field. A raw line is written as the JSON asks, and a file need not have a listener. */
function isAboutField({ line, rule }: Reported, lines: readonly RenderedLine[]): boolean {
  return lines[line - 1]?.raw !== true && rule.name !== "missing-listener";
}

/** True for a setting that cupsd refuses or ignores. It stops every import that is not forced. */
function isBlocking(finding: Reported, lines: readonly RenderedLine[]): boolean {
  const { line, rule, severity = rule.severity } = finding;
  const isSetting = lines[line - 1]?.path.includes("settings") === true;
  return severity === "error" && rule.group === "reading" && isSetting && isAboutField(finding, lines);
}

/** The findings that count against the document. With a file, those that it has already do not, unless they block. */
function faultsAmong(
  findings: readonly Reported[],
  lines: readonly RenderedLine[],
  file: Draft | undefined,
): Reported[] {
  if (!file) return findings.filter((finding) => isAboutField(finding, lines));
  const keyOf = ({ rule, at }: Reported): string => `${rule.name} ${at.document.text.slice(at.start, at.end)}`;
  const known = new Set(findings.length > 0 ? readingProblems(file).map(keyOf) : []);
  return findings.filter((finding) => isBlocking(finding, lines) || !known.has(keyOf(finding)));
}

function importSettings(document: JsonDocument, options: ImportOptions): Imported {
  const settings = new SettingsDocument(document);
  const release = options.cups === undefined ? settings.release() : findRelease(options.cups);
  const { json } = settings;
  const { onto, fileName, cupsFiles, force } = options;
  // The JSON describes one file, so the files that it includes count only for access.
  const ontoOptions = { cups: release.name, kind: options.kind ?? (fileName ? undefined : json.kind) };
  const given = onto === undefined ? undefined : Draft.of(onto, { ...ontoOptions, fileName, cupsFiles });
  const kind = json.kind ?? given?.model.kind ?? options.kind ?? "cupsd.conf";
  const lines = settings.render(given?.model ?? { kind, release, settings: new Map() });
  const rendered = { text: joinLines(lines), encoding: json.encoding ?? "utf-8" };
  const encoded = given ? withNewWordsInUtf8(given, rendered) : rendered;
  const file = given && withEncodingFor(given, [encoded]);
  const sourceOfLine = (line: number): LineSource => ({ line: document.lineOf(lines[line - 1]?.path ?? []) });
  const readOptions = { cups: release.name, kind, cupsFiles, sourceOfLine };
  const draft = file ? draftForFile(file, encoded, readOptions) : Draft.of(encoded.text, readOptions);

  const findings = readingProblems(draft, [overlappingListener]);
  const overlaps = findings.filter((one) => one.rule === overlappingListener && isAboutField(one, lines));
  const problems = findings.filter(({ rule }) => rule !== overlappingListener);
  const faults = force ? [] : faultsAmong(problems, lines, file);
  if (settings.issues.length > 0 || faults.some((fault) => isBlocking(fault, lines))) {
    // A faulty listener was left out, so a missing one is no fault of its own.
    const ownFaults = faults.filter(({ rule }) => rule.name !== "missing-listener");
    throw document.error([...settings.issues, ...issuesOf(ownFaults, lines)]);
  }
  const describe = (found: readonly Reported[]): string[] =>
    issuesOf(found, lines).map((issue) => document.describe(issue));
  if (!file)
    return importedFrom(draft.decoded.text, encoded.encoding, describe(faultsAmong(findings, lines, undefined)));

  const matched = withNewComments(file, matchModel(file, draft.model), draft);
  if (matched === file) return importedFrom(file.decoded.text, file.decoded.encoding);
  const newProblem = force ? undefined : newProblemIn(file, matched);
  if (newProblem) {
    const { message, rule } = newProblem;
    const issues = faults.length > 0 ? issuesOf(faults, lines) : [{ path: [], message, rule: rule.name }];
    throw refusalAtFields(document, issues, newProblem);
  }
  const notes = [
    ...withReadableStrings(removalNotes(file, matched), file.decoded.encoding),
    ...wideningNotes(file.decoded, matched.decoded, { ...options, ...ontoOptions }),
  ];
  return { ...importedFrom(matched.decoded.text, matched.decoded.encoding, describe(overlaps)), notes };
}

/** Takes either exported form, as JSON text, bytes or a parsed object. */
export function importJson(
  json: Source | ConfigJson | ConfigJson<TypedSettings> | TreeJson,
  given: ImportOptions = {},
): Imported {
  const options = validateOptions("The options", given, {
    ...READ_OPTION_TYPES,
    onto: SOURCE_TYPE,
    printers: SOURCE_TYPE,
    classes: SOURCE_TYPE,
    force: BOOLEAN_TYPE,
    widen: BOOLEAN_TYPE,
  });
  const document = new JsonDocument(json);
  if (options.onto !== undefined) assertCupsFile(decode(options.onto), options);
  const { value } = document;
  if (typeof value === "object" && value !== null && "children" in value)
    return importTree(document.validated<TreeJson>(validateTree), options);
  return importSettings(document, options);
}
