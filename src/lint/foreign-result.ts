import { hasCupsdName } from "../config/catalog/file-names.js";
import { findRelease } from "../config/catalog/releases/releases.js";
import { openDocument } from "../config/model/document.js";
import { kindOf, type ReadOptions } from "../config/model/load/read-options.js";
import type { Foreign } from "../config/model/load/recognition.js";
import { isAccepted } from "../config/model/model.js";
import { buildModel } from "../config/model/read/build.js";
import { type Decoded, latin1Text, toBytes, utf16Order } from "../util/source.js";
import type { Change, Diagnostic, LintResult, SeverityOverrides } from "./diagnostic.js";
import { notAConfig } from "./rules/reading/not-a-config.js";

/** How much of a foreign file is read: enough for cupsd to meet its first error, and too little to exceed a limit. */
const READ_LENGTH = 200_000;

const REPLACEMENT_CHARACTER = "\ufffd";

function swapBytePairs(bytes: Uint8Array): Uint8Array {
  return bytes.map((_, at) => bytes[at % 2 === 0 ? at + 1 : at - 1] ?? 0);
}

/** Undefined unless the file is valid UTF-16. */
function conversionToUtf8({ text, encoding, binary }: Decoded): Change | undefined {
  const byteOrder = binary ? utf16Order(text) : undefined;
  const bytes = toBytes(text, encoding);
  if (!byteOrder || bytes.length % 2 === 1) return undefined;
  const littleEndian = byteOrder === "le" ? bytes : swapBytePairs(bytes);
  const converted = new TextDecoder("utf-16le").decode(littleEndian);
  if (converted.includes(REPLACEMENT_CHARACTER)) return undefined;
  // The result is written in the encoding that the file was read in, so for Latin-1 it is spelt byte by byte.
  const replacement = encoding === "utf-8" ? converted : latin1Text(toBytes(converted, "utf-8"));
  return { title: "Convert it to UTF-8", edits: [{ start: 0, end: text.length, text: replacement }] };
}

/** The result for a file that is no CUPS config, such as a web page: one finding, in place of one for each line. */
export function lintForeign(
  decoded: Decoded,
  { message, ownedElsewhere }: Foreign,
  options: ReadOptions,
  overrides: SeverityOverrides,
): LintResult {
  const release = findRelease(options.cups);
  const document = openDocument({ ...decoded, text: decoded.text.slice(0, READ_LENGTH) });
  const accepted = isAccepted(buildModel(document, { release, kind: kindOf(options), options }));
  const isMeantForCupsd = options.kind !== undefined || hasCupsdName(options.fileName ?? "cupsd.conf");
  const isAnotherProgramsFile = ownedElsewhere && !isMeantForCupsd;
  const result: LintResult = { cups: release.name, accepted, diagnostics: [] };
  if (isAnotherProgramsFile) result.foreign = true;
  const severity = overrides[notAConfig.name] ?? notAConfig.severity;
  if (severity === "off") return result;
  const diagnostic: Diagnostic = {
    rule: notAConfig.name,
    severity,
    fatal: !accepted && !isAnotherProgramsFile,
    message,
    line: 1,
    column: 1,
    endLine: 1,
    endColumn: 1,
  };
  const suggestion = conversionToUtf8(decoded);
  if (suggestion) diagnostic.suggestion = suggestion;
  return { ...result, diagnostics: [diagnostic] };
}
