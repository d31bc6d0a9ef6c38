import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { CupsconfError } from "../text/error.js";
import { LIMITS } from "../text/limits.js";
import { savedText } from "../text/saved-text.js";
import { printable } from "../text/words.js";
import { schemaUrl } from "./package.js";
import { isFile, readBytes } from "./read-file.js";
import { ioError } from "./system.js";

/** Writes a JSON file of ours whole. A slip in the path must not cost a config, so only JSON is replaced. */
export function writeJsonFile(path: string, text: string): void {
  const old = isFile(path) ? savedText(readBytes(path, LIMITS.jsonBytes), "io") : "";
  if (!/^\s*(?:[{[]|\/[/*]|$)/.test(old))
    throw new CupsconfError("refused", `${printable(path)} exists and is not JSON, so it was not replaced.`);
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  } catch (error) {
    throw ioError("write", path, error);
  }
}

export function schemaCopyName(form: "config" | "tree"): string {
  return `cupsconf.${form}.schema.json`;
}

/** Puts the installed schema beside a document, and returns its path. */
export function copySchema(packageRoot: string, form: "config" | "tree", document: string): string {
  const path = join(dirname(document), schemaCopyName(form));
  writeJsonFile(path, readFileSync(new URL(schemaUrl(packageRoot, form)), "utf8"));
  return path;
}
