import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { exportJson, exportTree } from "../../json/export.js";
import { inertJson } from "../../lint/reporters/reporter.js";
import { displayName, readConfig } from "../read.js";
import { type CommonFlags, Settings } from "../settings.js";
import { about } from "../system.js";
import { output } from "../terminal.js";

export interface ExportFlags extends CommonFlags {
  ast?: boolean;
  effective?: boolean;
  schema?: string;
}

/** The installed copy, so that an editor finds the schema wherever the JSON is saved, and offline. */
export function schemaUrl(packageRoot: string, name: "config" | "tree"): string {
  return pathToFileURL(join(packageRoot, "schema", `${name}.schema.json`)).href;
}

export async function exportCommand(path: string, flags: ExportFlags, packageRoot: string): Promise<number> {
  const schema = flags.schema ?? schemaUrl(packageRoot, flags.ast ? "tree" : "config");
  const options = {
    ...(await new Settings(flags).optionsFor(path)),
    cupsFiles: undefined,
    readInclude: undefined,
    effective: flags.effective,
    schema,
  };
  const json = about(displayName(path), () => (flags.ast ? exportTree : exportJson)(readConfig(path), options));
  output(`${inertJson(json, flags.ast ? undefined : 2)}\n`);
  return 0;
}
