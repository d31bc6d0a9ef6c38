import { rangeOfLine } from "../../config/model/document.js";
import type { Draft } from "../../edit/draft.js";
import { FORMAT_VERSION } from "../../json/config-json.js";
import { joinLines, type RenderedLine } from "../../json/import/render.js";
import { SettingsDocument } from "../../json/import/settings-document.js";
import { isJsonText, JsonDocument } from "../../json/json-document.js";
import type { Reported } from "../../lint/engine/rule.js";
import { isRecord } from "../../util/arguments.js";
import type { NonEmpty } from "../../util/collections.js";
import { CupsconfError } from "../../util/error.js";
import { escapeControls } from "../../util/escape.js";
import { decodeUserFile } from "../../util/saved-text.js";
import { decode, type Encoding, type Source, utf16Order } from "../../util/source.js";
import { describeRefusal, readingProblems } from "../reading-problems.js";
import { draftForFile, type EncodedText, withEncodingFor } from "./encoding.js";
import { issuesOf, refusalAtFields } from "./json-issues.js";

export interface FragmentSource {
  /** Text or bytes, or an object in the settings form. */
  source: Source | object;
  /** The name that messages call the fragment by. */
  name: string | undefined;
}

/** A piece of a config, read as the file that it is merged into would be. */
export interface Fragment {
  draft: Draft;
  name: string;
  /** Refuses the merge for a finding. `line` is the line of `draft` to blame. */
  refuse(finding: Reported, line: number): never;
}

interface FragmentText extends EncodedText {
  /** For JSON: the document, and the lines that were rendered from it. */
  json?: { settings: SettingsDocument; lines: readonly RenderedLine[] };
}

/** Matches the start of JSON, which may be a comment, but not a template's {{, {% or {#. */
const STARTS_AS_JSON = /^\s*(?:\{(?![{%#])|\/[/*])/;

/** Decodes a fragment, with "\n" for each line end and without a byte-order mark. */
function plainText(source: Source): EncodedText {
  const { text, encoding } = decode(source);
  const isLatin1 = encoding === "latin1" && !utf16Order(text);
  const plain = isLatin1 ? text.replace(/^\xef\xbb\xbf/, "") : decodeUserFile(source, "invalid-option");
  return { text: plain.replace(/\r\n?/g, "\n"), encoding: isLatin1 ? "latin1" : "utf-8" };
}

function textOfJson(document: JsonDocument, encoding: Encoding, { model }: Draft): FragmentText {
  const { value } = document;
  // A fragment need not have formatVersion and kind, but its own values for them win.
  if (isRecord(value)) Object.assign(value, { formatVersion: FORMAT_VERSION, kind: model.kind }, { ...value });
  const settings = new SettingsDocument(document);
  const lines = settings.render(model);
  return { text: joinLines(lines), encoding: settings.json.encoding ?? encoding, json: { settings, lines } };
}

function withName(name: string | undefined, message: string): string {
  return name === undefined ? message : message.replace(/^/gm, () => `${escapeControls(name)}: `);
}

function inFragment<T>(name: string | undefined, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof CupsconfError ? new CupsconfError(error.code, withName(name, error.message), error) : error;
  }
}

function textOf(source: FragmentSource["source"], into: Draft): FragmentText {
  if (!isJsonText(source)) return textOfJson(new JsonDocument(source), "utf-8", into);
  const encoded = plainText(source);
  if (!STARTS_AS_JSON.test(encoded.text)) return encoded;
  return textOfJson(new JsonDocument(encoded.text), encoded.encoding, into);
}

/** The refusal of a fragment for its findings. JSON gets them all, at their fields, and a config gets the first. */
function refusalFor({ json }: FragmentText, findings: NonEmpty<Reported>): CupsconfError {
  const [first] = findings;
  if (json) return refusalAtFields(json.settings.document, issuesOf(findings, json.lines), first);
  const { line, message, rule } = first;
  return new CupsconfError("refused", `line ${line}: ${describeRefusal(message, rule.name)}`, {
    rule: rule.name,
    line,
  });
}

/** Refuses a fragment that is faulty by itself. `force` lets pass a line that cupsd would refuse or misread. */
function refuseOwnProblems(text: FragmentText, draft: Draft, force: boolean): void {
  const { json } = text;
  const problems = readingProblems(draft).filter(({ rule }) => !rule.needsWholeFile);
  const faults = force ? [] : problems;
  if (json && json.settings.issues.length > 0)
    throw json.settings.document.error([...json.settings.issues, ...issuesOf(faults, json.lines)]);
  const broken = problems.find(({ rule }) => rule.name === "broken-block");
  if (broken) {
    const located = json?.settings.document.error(issuesOf([broken], json.lines));
    throw new CupsconfError("broken-blocks", located?.message ?? `line ${broken.line}: ${broken.message}`, located);
  }
  const [first, ...others] = faults;
  if (first) throw refusalFor(text, [first, ...others]);
}

/**
 * Reads and checks the fragments for a merge. `start` is the file to merge into, in the encoding that it now shares with
 * them.
 */
export function readFragments(
  sources: readonly FragmentSource[],
  into: Draft,
  force: boolean,
): { start: Draft; fragments: Fragment[] } {
  const all = sources.map(({ source, name }) => ({ name, ...inFragment(name, () => textOf(source, into)) }));
  const start = withEncodingFor(into, all);
  const options = { cups: into.options.cups, kind: into.model.kind };
  const fragments = all.map(({ name, ...text }): Fragment => {
    const draft = inFragment(name, () => draftForFile(start, text, options));
    inFragment(name, () => refuseOwnProblems(text, draft, force));
    const refuse = (finding: Reported, line: number): never =>
      inFragment(name, () => {
        const inOwnText = { ...finding, line, at: rangeOfLine(draft.document, line) };
        throw refusalFor(text, [inOwnText]);
      });
    return { draft, name: escapeControls(name ?? "The fragment"), refuse };
  });
  return { start, fragments };
}
