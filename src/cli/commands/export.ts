import { schemaUrl } from "../../host/package.js";
import { displayName, readConfig } from "../../host/read-file.js";
import type { CommonFlags } from "../../host/settings.js";
import { about } from "../../host/system.js";
import { output } from "../../host/terminal.js";
import { exportJson, exportTree } from "../../json/export.js";
import { inertJson } from "../../lint/reporters/reporter.js";
import { settingsFor } from "../release-remark.js";

export interface ExportFlags extends CommonFlags {
  ast?: boolean;
  effective?: boolean;
  schema?: string;
}

export async function exportCommand(path: string, flags: ExportFlags, packageRoot: string): Promise<number> {
  const schema = flags.schema ?? schemaUrl(packageRoot, flags.ast ? "tree" : "config");
  const options = {
    ...(await settingsFor(flags).optionsFor(path)),

    effective: flags.effective,
    schema,
  };
  const json = about(displayName(path), () => (flags.ast ? exportTree : exportJson)(readConfig(options.path), options));
  output(`${inertJson(json, flags.ast ? undefined : 2)}\n`);
  return 0;
}
