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
