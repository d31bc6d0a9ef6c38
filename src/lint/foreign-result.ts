import { hasOwnName } from "../config/catalog/file-names.js";
import { findRelease } from "../config/catalog/releases/releases.js";
import { openDocument } from "../config/model/document.js";
import { kindOf, type ReadOptions } from "../config/model/load/read-options.js";
import type { Foreign } from "../config/model/load/recognition.js";
import { isAccepted } from "../config/model/model.js";
import { buildModel } from "../config/model/read/build.js";
import { type Decoded, latin1Text, toBytes, utf16Order } from "../util/source.js";
import type { Change, Diagnostic, LintResult } from "./diagnostic.js";
import { notAConfig } from "./rules/reading/not-a-config.js";

/** Enough for cupsd to meet its first error, and few enough lines for any limit. */
const READ_LENGTH = 200_000;

function conversion({ text, encoding, binary }: Decoded): Change | undefined {
  const order = binary ? utf16Order(text) : undefined;
  const bytes = toBytes(text, encoding);
  if (!order || bytes.length % 2 === 1) return undefined;
  const littleEndian = order === "le" ? bytes : bytes.map((_, at) => bytes[at ^ 1] ?? 0);
  const converted = new TextDecoder("utf-16le").decode(littleEndian);
  // The result is written in the encoding that the file was read in, so for Latin-1 it is spelt byte by byte.
  const spelt = encoding === "utf-8" ? converted : latin1Text(toBytes(converted, "utf-8"));
  return converted.includes("\ufffd")
    ? undefined
    : { title: "Convert it to UTF-8", edits: [{ start: 0, end: text.length, text: spelt }] };
}

export function lintForeign(decoded: Decoded, { message, ownedElsewhere }: Foreign, options: ReadOptions): LintResult {
  const release = findRelease(options.cups);
  const document = openDocument({ ...decoded, text: decoded.text.slice(0, READ_LENGTH) });
  const accepted = isAccepted(buildModel(document, { release, kind: kindOf(options), options }));
  const isAnothers = ownedElsewhere && options.kind === undefined && !hasOwnName(options.fileName ?? "cupsd.conf");
  const diagnostic: Diagnostic = {
    rule: notAConfig.name,
    severity: "error",
    fatal: !accepted && !isAnothers,
    message,
    line: 1,
    column: 1,
    endLine: 1,
    endColumn: 1,
  };
  const suggestion = conversion(decoded);
  const diagnostics = [suggestion ? { ...diagnostic, suggestion } : diagnostic];
  return { cups: release.name, accepted, diagnostics, ...(isAnothers && { foreign: true }) };
}
