import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { bundle } from "./bundle.js";
import { licenceNotices } from "./bundled-libraries.js";

const readJson = (path) => JSON.parse(readFileSync(path, "utf8"));
const stage = mkdtempSync(join(tmpdir(), "cupsconf-vsix-"));

try {
  // The server is the bundled command itself. Its bytecode cache would not suit the editor's own V8.
  const filter = (path) => !/^dist.(?:types|modules|cupsconf\.|(?:index|node)\.|[\w-]+\.cache)/.test(path);
  for (const path of ["bin", "schema", "LICENSE", "dist"]) cpSync(path, join(stage, path), { recursive: true, filter });
  for (const path of ["grammar/cupsd.tmLanguage.json", "src/apps/vscode/language-configuration.json"])
    cpSync(path, join(stage, basename(path)));
  const packages = await bundle("src/apps/vscode/extension.ts", join(stage, "extension.cjs"), {
    external: ["vscode"],
  });
  writeFileSync(join(stage, "THIRD-PARTY-LICENCES.txt"), licenceNotices(packages));

  const manifest = { ...readJson("src/apps/vscode/manifest.json"), version: readJson("package.json").version };
  manifest.contributes.configuration.properties["cupsconf.release"].enum = [
    "",
    ...readJson("schema/cupsconfrc.schema.json").properties.cups.examples.toReversed(),
  ];
  writeFileSync(join(stage, "package.json"), JSON.stringify(manifest, null, 2));
  writeFileSync(join(stage, "README.md"), `# cupsconf\n\n${manifest.description}.\n`);

  // vsce is large and needed only here, so it is not a dependency.
  const vsce = [
    "exec",
    "--yes",
    "--",
    "@vscode/vsce@3.6.0",
    "package",
    "--no-dependencies",
    "--allow-missing-repository",
    "--out",
    resolve("cupsconf.vsix"),
  ];
  // On Windows npx is a .cmd, which execFile cannot start. npm names its own script for that.
  execFileSync(process.execPath, [process.env.npm_execpath, ...vsce], { cwd: stage, stdio: "inherit" });
} finally {
  rmSync(stage, { recursive: true });
}
