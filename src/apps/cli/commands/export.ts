import { type Command, Option } from "commander";
import { type ExportOptions, exportJson, exportTree } from "../../../json/export/export.js";
import { exportJsonc } from "../../../json/export/export-jsonc.js";
import { inertJson } from "../../../lint/reporters/reporter.js";
import type { CommonFlags } from "../../../node/io/find/settings.js";
import { readForHeavyWork } from "../../../node/io/memory.js";
import { displayName, readConfigAt, STDIN } from "../../../node/io/read-file.js";
import { schemaUrl } from "../../../node/io/start/package.js";
import { withPathInErrors } from "../../../node/io/system.js";
import { output, outputLines } from "../../../node/io/terminal.js";
import { copySchema, schemaCopyName, writeJsonFile } from "../../../node/io/write/own-file.js";
import type { Source } from "../../../util/source.js";
import { withCommonFlags, withTemplateFlags } from "../flags.js";
import { readOneServer } from "../read-server.js";
import { settingsFor } from "../release-remark.js";
import { describeUsage, type Finish } from "../usage.js";

export interface ExportFlags extends CommonFlags {
  ast?: boolean;
  effective?: boolean;
  jsonc?: boolean;
  output?: string;
  schema?: string;
}

function textOf(source: Source, options: ExportOptions, flags: ExportFlags): string {
  if (flags.ast) return `${inertJson(exportTree(source, options))}\n`;
  if (flags.jsonc || flags.output?.endsWith(".jsonc")) return exportJsonc(source, options);
  return `${inertJson(exportJson(source, options), 2)}\n`;
}

async function exportCommand(path: string, flags: ExportFlags, packageRoot: string): Promise<number> {
  const target = flags.output === STDIN ? undefined : flags.output;
  const form = flags.ast ? "tree" : "config";
  const schema = flags.schema ?? (target === undefined ? schemaUrl(packageRoot, form) : `./${schemaCopyName(form)}`);
  const settings = settingsFor(flags);
  const given = await settings.optionsFor(path);
  const read = flags.ast ? readConfigAt : readForHeavyWork;
  const content = withPathInErrors(displayName(path), () => read(given));
  const { source, options: fileOptions } = await readOneServer(content, given, settings);
  const options = { ...fileOptions, effective: flags.effective, schema };
  const text = withPathInErrors(displayName(path), () => textOf(source, options, flags));
  if (target === undefined) {
    output(text);
    return 0;
  }
  await writeJsonFile(target, text, "export");
  const written = flags.schema === undefined ? [target, await copySchema(packageRoot, form, target)] : [target];
  outputLines(written.map((name) => `wrote ${name}`));
  return 0;
}

export function defineExport(command: Command, finish: Finish, packageRoot: string): void {
  describeUsage(command, "print a file as JSON", "cupsd.conf --output print.cupsd.jsonc", "cupsd.conf --effective")
    .argument("<file>")
    .addOption(new Option("--ast", "the lossless tree, with ranges").conflicts(["effective", "jsonc"]))
    .option("--effective", "add the defaults")
    .option("--jsonc", "for people: with the comments, and the values as written (default: for an output named .jsonc)")
    .option("--output <file>", "write this file, with its schema beside it")
    .option("--schema <url>", "the value of $schema (default: the installed schema)");
  withCommonFlags(withTemplateFlags(command)).action(async (file, flags) =>
    finish(await exportCommand(file, flags, packageRoot)),
  );
}
