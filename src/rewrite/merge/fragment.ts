import { Draft } from "../../edit/draft.js";
import { type ConfigJson, FORMAT_VERSION } from "../../json/config-json.js";
import { withComments } from "../../json/import/comments.js";
import { joinLines, renderFor } from "../../json/import/render.js";
import { JsonDocument } from "../../json/json-document.js";
import { validateConfig } from "../../json/validators/config.js";
import { isRecord } from "../../util/arguments.js";
import { CupsconfError } from "../../util/error.js";
import { savedText } from "../../util/saved-text.js";
import { decode, type Source, utf16Order } from "../../util/source.js";
import { escapeControls } from "../../util/words.js";
import { ableToHold, type Spelt, speltFor } from "./encoding.js";

/** `name` is for messages. */
export interface FragmentSource {
  source: Source;
  name: string | undefined;
}

/** A piece of a config, read as the file that it is merged into would be. */
export interface Fragment {
  draft: Draft;
  name: string;
  /** Puts the fragment's name and its own line before a message about a line of `draft`. */
  describe(line: number, message: string): string;
}

type Lines = Spelt & Pick<Fragment, "describe">;

/** JSON with comments, and no template's markup. */
const STARTS_AS_JSON = /^\s*(?:\{(?![{%#])|\/[/*])/;

/** Whatever its line ends, and without a byte-order mark. */
function plainText(source: Source): Spelt {
  const { text, encoding } = decode(source);
  const isLatin1 = encoding === "latin1" && !utf16Order(text);
  const plain = isLatin1 ? text.replace(/^\xef\xbb\xbf/, "") : savedText(source, "invalid-option");
  return { text: plain.replace(/\r\n?/g, "\n"), encoding: isLatin1 ? "latin1" : "utf-8" };
}

function linesOfJson({ text, encoding }: Spelt, { model }: Draft): Lines {
  const document = new JsonDocument(text);
  const { value } = document;
  // A part of an export need not say what it is.
  if (isRecord(value)) Object.assign(value, { formatVersion: FORMAT_VERSION, kind: model.kind }, { ...value });
  const json = document.validated<ConfigJson>(validateConfig);
  const lines = withComments(renderFor(document, json, model), document);
  const describe = (line: number, message: string): string =>
    document.describe({ path: lines[line - 1]?.path ?? [], message });
  return { text: joinLines(lines), encoding: json.encoding ?? encoding, describe };
}

function named(name: string | undefined, message: string): string {
  return name === undefined ? message : `${escapeControls(name)}: ${message}`;
}

function inFragment<T>(name: string | undefined, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof CupsconfError ? new CupsconfError(error.code, named(name, error.message)) : error;
  }
}

function linesOf(source: Source, into: Draft): Lines {
  const spelt = plainText(source);
  if (STARTS_AS_JSON.test(spelt.text)) return linesOfJson(spelt, into);
  return { ...spelt, describe: (line, message) => `line ${line}: ${message}` };
}

/** `start` is the file, in the encoding that the fragments now have too. */
export function readFragments(
  sources: readonly FragmentSource[],
  into: Draft,
): { start: Draft; fragments: Fragment[] } {
  const all = sources.map(({ source, name }) => ({ name, ...inFragment(name, () => linesOf(source, into)) }));
  const start = ableToHold(into, all);
  const options = { cups: into.options.cups, kind: into.model.kind };
  const fragments = all.map(({ name, describe, ...spelt }) => ({
    draft: inFragment(name, () => Draft.of(speltFor(start.decoded.encoding, spelt), options)),
    name: escapeControls(name ?? "The fragment"),
    describe: (line: number, message: string) => named(name, describe(line, message)),
  }));
  return { start, fragments };
}
