import { Draft } from "../../edit/draft.js";
import { type ConfigJson, FORMAT_VERSION } from "../../json/config-json.js";
import { withComments } from "../../json/import/comments.js";
import { joinLines, renderOntoFile } from "../../json/import/render.js";
import { JsonDocument } from "../../json/json-document.js";
import { validateConfig } from "../../json/validators/config.js";
import { isRecord } from "../../util/arguments.js";
import { CupsconfError } from "../../util/error.js";
import { escapeControls } from "../../util/escape.js";
import { decodeUserFile } from "../../util/saved-text.js";
import { decode, type Source, utf16Order } from "../../util/source.js";
import { type EncodedText, textInEncoding, withEncodingFor } from "./encoding.js";

export interface FragmentSource {
  source: Source;
  /** The name that messages call the fragment by. */
  name: string | undefined;
}

/** A piece of a config, read as the file that it is merged into would be. */
export interface Fragment {
  draft: Draft;
  name: string;
  /** Puts the fragment's name and its own line before a message about a line of `draft`. */
  describe(line: number, message: string): string;
}

type FragmentText = EncodedText & Pick<Fragment, "describe">;

/** Matches the start of JSON, which may be a comment, but not a template's {{, {% or {#. */
const STARTS_AS_JSON = /^\s*(?:\{(?![{%#])|\/[/*])/;

/** Decodes a fragment, with "\n" for each line end and without a byte-order mark. */
function plainText(source: Source): EncodedText {
  const { text, encoding } = decode(source);
  const isLatin1 = encoding === "latin1" && !utf16Order(text);
  const plain = isLatin1 ? text.replace(/^\xef\xbb\xbf/, "") : decodeUserFile(source, "invalid-option");
  return { text: plain.replace(/\r\n?/g, "\n"), encoding: isLatin1 ? "latin1" : "utf-8" };
}

function textOfJson({ text, encoding }: EncodedText, { model }: Draft): FragmentText {
  const document = new JsonDocument(text);
  const { value } = document;
  // A fragment need not have formatVersion and kind, but its own values for them win.
  if (isRecord(value)) Object.assign(value, { formatVersion: FORMAT_VERSION, kind: model.kind }, { ...value });
  const json = document.validated<ConfigJson>(validateConfig);
  const lines = withComments(renderOntoFile(document, json, model), document);
  const describe = (line: number, message: string): string =>
    document.describe({ path: lines[line - 1]?.path ?? [], message });
  return { text: joinLines(lines), encoding: json.encoding ?? encoding, describe };
}

function withName(name: string | undefined, message: string): string {
  return name === undefined ? message : `${escapeControls(name)}: ${message}`;
}

function inFragment<T>(name: string | undefined, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof CupsconfError ? new CupsconfError(error.code, withName(name, error.message), error) : error;
  }
}

function textOf(source: Source, into: Draft): FragmentText {
  const encoded = plainText(source);
  if (STARTS_AS_JSON.test(encoded.text)) return textOfJson(encoded, into);
  return { ...encoded, describe: (line, message) => `line ${line}: ${message}` };
}

/** Reads the fragments for a merge. `start` is the file to merge into, in the encoding that it now shares with them. */
export function readFragments(
  sources: readonly FragmentSource[],
  into: Draft,
): { start: Draft; fragments: Fragment[] } {
  const all = sources.map(({ source, name }) => ({ name, ...inFragment(name, () => textOf(source, into)) }));
  const start = withEncodingFor(into, all);
  const options = { cups: into.options.cups, kind: into.model.kind };
  const fragments = all.map(({ name, describe, ...encoded }) => ({
    draft: inFragment(name, () => Draft.of(textInEncoding(start.decoded.encoding, encoded), options)),
    name: escapeControls(name ?? "The fragment"),
    describe: (line: number, message: string) => withName(name, describe(line, message)),
  }));
  return { start, fragments };
}
