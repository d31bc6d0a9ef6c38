import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, it } from "vitest";
import { filesOf, replay } from "./page.js";

const DOCS = readdirSync("docs").filter((name) => name.endsWith(".md"));
const PAGES = ["README.md", "CHANGELOG.md", ".github/CONTRIBUTING.md", ...DOCS.map((name) => `docs/${name}`)];
const textOf = (page) => readFileSync(page, "utf8");

it.each(PAGES.filter((page) => /^```console$/m.test(textOf(page))))("%s shows real output", async (page) => {
  await expect(replay(page)).toMatchFileSnapshot(`../../${page}`);
});

it("the README is short, and shows the file that its first command lints", () => {
  expect(textOf("README.md").split("\n").length).toBeLessThan(150);
  expect(filesOf("README.md")["mistakes.conf"]).toBe(textOf("test/fixtures/mistakes.conf"));
});

it.each(PAGES)("%s links to what exists", (page) => {
  const anchors = (path) =>
    textOf(path)
      .match(/^#+ .*/gm)
      .map((heading) =>
        heading
          .replace(/^#+ |[^\w -]/g, "")
          .replaceAll(" ", "-")
          .toLowerCase(),
      );
  const broken = [...textOf(page).matchAll(/\]\(([^):#]*)(?:#([^)]+))?\)/g)].filter(([, file, anchor]) => {
    const path = file ? join(dirname(page), file) : page;
    return !existsSync(path) || (anchor && !anchors(path).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});
