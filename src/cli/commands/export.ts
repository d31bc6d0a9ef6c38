import type { CommonFlags } from "../../host/find/settings.js";
import { readForHeavyWork } from "../../host/memory.js";
import { displayName, readLocated, STDIN } from "../../host/read-file.js";
import { schemaUrl } from "../../host/start/package.js";
import { about } from "../../host/system.js";
import { output, outputLines } from "../../host/terminal.js";
import { copySchema, schemaCopyName, writeJsonFile } from "../../host/write/own-file.js";
import { type ExportOptions, exportJson, exportTree } from "../../json/export.js";
import { exportJsonc } from "../../json/export-jsonc.js";
import { inertJson } from "../../lint/reporters/reporter.js";
import { settingsFor } from "../release-remark.js";

export interface ExportFlags extends CommonFlags {
  ast?: boolean;
  effective?: boolean;
  jsonc?: boolean;
  output?: string;
  schema?: string;
}

function textOf(source: Uint8Array, options: ExportOptions, { ast, jsonc, output: target }: ExportFlags): string {
  if (ast) return `${inertJson(exportTree(source, options))}\n`;
  if (jsonc || target?.endsWith(".jsonc")) return exportJsonc(source, options);
  return `${inertJson(exportJson(source, options), 2)}\n`;
}

export async function exportCommand(path: string, flags: ExportFlags, packageRoot: string): Promise<number> {
  const target = flags.output === STDIN ? undefined : flags.output;
  const form = flags.ast ? "tree" : "config";
  const schema = flags.schema ?? (target === undefined ? schemaUrl(packageRoot, form) : `./${schemaCopyName(form)}`);
  const options = { ...(await settingsFor(flags).optionsFor(path)), effective: flags.effective, schema };
  const read = flags.ast ? readLocated : readForHeavyWork;
  const text = about(displayName(path), () => textOf(read(options), options, flags));
  if (target === undefined) {
    output(text);
    return 0;
  }
  await writeJsonFile(target, text, "export");
  const written = flags.schema === undefined ? [target, await copySchema(packageRoot, form, target)] : [target];
  outputLines(written.map((name) => `wrote ${name}`));
  return 0;
}
