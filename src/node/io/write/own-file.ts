import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { loadJsonDocument } from "../../../json/load-reader.js";
import { isRecord } from "../../../util/arguments.js";
import { refusalError } from "../../../util/error.js";
import { escapeControls } from "../../../util/escape.js";
import { decodeUserFile } from "../../../util/saved-text.js";
import { toBytes } from "../../../util/source.js";
import { schemaUrl } from "../start/package.js";
import { tryQuietly } from "../system.js";

/** The kinds of JSON file that cupsconf writes. */
export type JsonForm = "baseline" | "export" | "schema";

/** For each form, a test of whether an existing file is one. */
const IS_FORM: Readonly<Record<JsonForm, (json: Record<string, unknown>) => boolean>> = {
  baseline: (json) => "formatVersion" in json && Array.isArray(json.findings),
  export: (json) =>
    ["settings", "locations", "policies", "children", "lines"].some((key) => key in json) &&
    ("formatVersion" in json || "kind" in json || /cupsconf|(?:config|tree)\.schema\.json/.test(String(json.$schema))),
  schema: (json) => String(json.$schema).includes("json-schema.org") && /cups/i.test(String(json.title)),
};

const NAMES: Readonly<Record<JsonForm, string>> = { baseline: "a baseline", export: "an export", schema: "a schema" };

async function isReplaceable(old: Uint8Array, form: JsonForm): Promise<boolean> {
  const JsonDocument = await loadJsonDocument();
  if (tryQuietly(() => decodeUserFile(old, "io"))?.trim() === "") return true;
  const json = tryQuietly(() => new JsonDocument(old).value);
  return isRecord(json) && IS_FORM[form](json);
}

/**
 * Writes a JSON file. An existing file is replaced only if it is empty or of the same form, so that a typo in the path
 * destroys nothing.
 */
export async function writeJsonFile(path: string, text: string, form: JsonForm): Promise<void> {
  const { replaceFile } = await import("./transaction.js");
  await replaceFile(path, toBytes(text, "utf-8"), async (old) => {
    if (await isReplaceable(old, form)) return;
    const message = `${escapeControls(path)} exists and is not ${NAMES[form]} of cupsconf, so it was not replaced.`;
    throw refusalError(message);
  });
}

export function schemaCopyName(form: "config" | "tree"): string {
  return `cupsconf.${form}.schema.json`;
}

/** Puts the installed schema beside a document, and returns its path. */
export async function copySchema(packageRoot: string, form: "config" | "tree", document: string): Promise<string> {
  const path = join(dirname(document), schemaCopyName(form));
  await writeJsonFile(path, readFileSync(new URL(schemaUrl(packageRoot, form)), "utf8"), "schema");
  return path;
}
