import { readFileSync } from "node:fs";
import { globSync } from "tinyglobby";
import { expect, it } from "vitest";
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
