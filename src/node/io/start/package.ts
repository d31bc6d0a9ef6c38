import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import manifest from "../../../../package.json" with { type: "json" };

export const VERSION: string = manifest.version;

/** The installed copy, so that an editor finds the schema wherever the JSON is saved, and offline. */
export function schemaUrl(packageRoot: string, name: "config" | "tree"): string {
  return pathToFileURL(join(packageRoot, "schema", `${name}.schema.json`)).href;
}

export function emptyPage(packageRoot: string): string {
  return readFileSync(join(packageRoot, "dist", "cupsconf.html"), "utf8");
}
