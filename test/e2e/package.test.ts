import { execSync } from "node:child_process";
import { cpSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { posix, resolve } from "node:path";
import { buildSync } from "esbuild";
import { globSync } from "tinyglobby";
import { describe, expect, it } from "vitest";
import { scratch } from "../support/scratch.js";

const readText = (path) => readFileSync(path, "utf8");
const MANIFEST = JSON.parse(readText("package.json"));
const LOCKED = JSON.parse(readText("package-lock.json")).packages;
const BILL = JSON.parse(readText("dist/cupsconf.cdx.json"));

it("takes its version from package.json, and has a changelog entry for it", () => {
  const { version } = MANIFEST;
  expect(scratch().run("--version").stdout).toBe(`${version}\n`);
  expect([LOCKED[""].version, BILL.metadata.component.version]).toEqual([version, version]);
  expect(/^## (.*)/m.exec(readText("CHANGELOG.md"))[1]).toBe(version);
});

it("names no version in a recipe", () => {
  const pages = ["README.md", ...globSync("docs/*.md")];
  expect(pages.filter((page) => /cupsconf[-_@]\d/.test(readText(page)))).toEqual([]);
});

it("lists each library that the source imports, and none of the tools", () => {
  // The VS Code extension is packaged apart.
  const source = globSync(["src/**/*.ts", "grammar/*.ts"], { ignore: ["src/apps/vscode"] })
    .map(readText)
    .join("\n");
  const isImported = (name) => new RegExp(`(?:^import (?!type)[^;]*|import\\()"${name}["/]`, "m").test(source);
  const imported = Object.keys(MANIFEST.devDependencies).filter(isImported);
  const listed = BILL.components.map(({ name }) => name);
  expect(imported).toContain("chevrotain");
  expect(imported.filter((name) => !listed.includes(name))).toEqual([]);
  expect(listed.filter((name) => ["esbuild", "typescript", "vitest"].includes(name))).toEqual([]);
});

it("gives each bundled library its locked version, its licence and a package URL of its own", () => {
  const locked = Object.entries(LOCKED).map(
    ([path, { version }]) => `${path.split("node_modules/").at(-1)}@${version}`,
  );
  expect(BILL).toMatchObject({ bomFormat: "CycloneDX", specVersion: "1.5" });
  for (const { name, version, purl, licenses } of BILL.components) {
    expect(locked).toContain(`${name}@${version}`);
    expect(purl).toBe(`pkg:npm/${name.replace(/^@/, "%40")}@${version}`);
    expect(licenses, name).toEqual([{ expression: expect.any(String) }]);
  }
  expect(new Set(BILL.components.map(({ purl }) => purl)).size).toBe(BILL.components.length);
});

it("names no registry in its lock file", () => {
  expect(Object.values(LOCKED).filter(({ resolved }) => resolved)).toEqual([]);
});

it("imports no library in its type declarations, since users install none", () => {
  const declarations = globSync("dist/types/**/*.d.ts");
  expect(declarations).toContain("dist/types/src/index.d.ts");
  expect(declarations.filter((path) => /(?:from |import\()"(?!\.|node:)/.test(readText(path)))).toEqual([]);
});

/** npm runs the script `prepare` even with --ignore-scripts, which would rebuild dist. So a copy without it is packed. */
function pack() {
  const { root, path } = scratch({ "package.json": JSON.stringify({ ...MANIFEST, scripts: {} }) });
  for (const file of globSync([...MANIFEST.files, "README.md", "LICENSE"])) cpSync(file, path(file));
  return JSON.parse(execSync("npm pack --dry-run --json", { cwd: root, encoding: "utf8" }))[0];
}

describe("the packed files", () => {
  it("take at most 10 MB", () => {
    const packed = pack();
    expect(packed.files.map(({ path }) => path)).toEqual(expect.arrayContaining(["dist/cli.cache", "docs/page.png"]));
    expect(packed.unpackedSize).toBeLessThanOrEqual(10_000_000);
  });

  it("hold the manual, and every file that it links to", () => {
    const paths = pack().files.map(({ path }) => path);
    const linksOf = (page) =>
      [...readText(page).matchAll(/\]\((?!\w+:)([^)#\s]+)/g)].map(([, link]) => posix.join(posix.dirname(page), link));
    const linked = paths.filter((path) => path.endsWith(".md")).flatMap(linksOf);
    expect(linked).toContain("docs/library.md");
    expect(linked.filter((path) => !paths.includes(path))).toEqual([]);
  });
});

describe("a minified browser bundle", () => {
  const bundleOf = (contents) =>
    buildSync({
      stdin: { contents, resolveDir: "." },
      bundle: true,
      minify: true,
      platform: "browser",
      format: "esm",
      logLevel: "silent",
      write: false,
    });

  it("of edit alone takes at most 600 kB", () => {
    const [{ contents }] = bundleOf('export { edit } from "cupsconf";').outputFiles;
    expect(contents.length).toBeLessThanOrEqual(600_000);
  });

  it.each(["{ edit }", "*"])("of %s draws no warning from esbuild", (names) => {
    expect(bundleOf(`export ${names} from "cupsconf";`).warnings).toEqual([]);
  });
});

it.each(["index", "node"])("has the same exports in %s for import and for require", async (name) => {
  const required = createRequire(import.meta.url)(resolve(`dist/${name}.cjs`));
  const imported = await import(resolve(`dist/${name}.js`));
  expect(Object.keys(required).sort()).toEqual(Object.keys(imported).sort());
});

it("reads a directive's doc nowhere in the library, whose ES modules are built without them", () => {
  const library = globSync("src/**/*.ts", { ignore: ["src/apps", "src/json/schemas", "src/config/catalog"] });
  expect(library).toContain("src/index.ts");
  expect(library.filter((path) => /\.doc\b|[{,] doc[ ,]/.test(readText(path)))).toEqual([]);
});
