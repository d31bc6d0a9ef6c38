import { readdirSync, readFileSync } from "node:fs";
import { build } from "esbuild";

/** Bundles one entry point, and returns the folders of the packages that went in. */
export async function bundle(entry, outfile, options = {}) {
  const { metafile } = await build({
    entryPoints: [entry],
    outfile,
    bundle: true,
    platform: "node",
    format: "cjs",
    target: "node18",
    mainFields: ["module", "main"],
    supported: { "dynamic-import": false },
    minify: true,
    legalComments: "none",
    define: { "import.meta.url": "__filename" },
    metafile: true,
    logLevel: "warning",
    ...options,
  });
  const inputs = Object.values(metafile.outputs).flatMap((output) => Object.keys(output.inputs));
  return inputs.flatMap((input) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []);
}

export function licenceNotices(folders) {
  return [...new Set(folders)]
    .sort()
    .map((folder) => {
      const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
      const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
      return `${name} ${version} (${license})\n\n${file ? readFileSync(`${folder}/${file}`, "utf8") : ""}`;
    })
    .join(`\n${"-".repeat(80)}\n`);
}
