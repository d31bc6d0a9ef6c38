import { createHash } from "node:crypto";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { transformSync } from "esbuild";
import { bundle } from "./bundle.js";
import { licenceNotices } from "./bundled-libraries.js";

async function script(entry, packages) {
  const path = `dist/${entry.replaceAll("/", "-")}.js`;
  packages.push(...(await bundle(entry, path, { platform: "browser", format: "iife", target: "es2022", define: {} })));
  // Inside a script element, HTML gives these two a meaning of their own.
  const code = readFileSync(path, "utf8").replace(/<(?=!--|\/?script)/gi, "\\x3c");
  rmSync(path);
  return code;
}

/** Writes the empty page, and returns the folders of the packages that went in. */
export async function buildPage() {
  const packages = [];
  const [main, worker] = await Promise.all(
    ["src/apps/web/main.ts", "src/apps/web/engine/worker.ts"].map((entry) => script(entry, packages)),
  );
  const hash = createHash("sha256").update(main).digest("base64");
  const parts = {
    // CodeMirror writes its own styles. With nothing to load from, a style can send nothing either.
    POLICY: `default-src 'none'; script-src 'sha256-${hash}'; worker-src blob:; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'`,
    "<!-- STYLE -->": `<style>${transformSync(readFileSync("src/apps/web/page.css", "utf8"), { loader: "css", minify: true }).code}</style>`,
    "<!-- SCRIPTS -->": [
      '<script type="application/json" id="data">null</script>',
      `<script type="text/plain" id="worker">${worker}</script>`,
      `<script>${main}</script>`,
      `<script type="text/plain" id="licences">\n${licenceNotices(packages)}</script>`,
    ].join("\n"),
  };
  const slots = new RegExp(Object.keys(parts).join("|"), "g");
  writeFileSync(
    "dist/cupsconf.html",
    readFileSync("src/apps/web/page.html", "utf8").replace(slots, (slot) => parts[slot]),
  );
  return packages;
}
