import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, it } from "vitest";
import { getLanguageService, TextDocument } from "vscode-json-languageservice";
import { OFFICE } from "../support/generators.js";
import { scratch } from "../support/scratch.js";

/** What a user has after `cupsconf export`, opened in VS Code's JSON engine with nothing but the disk. "‸" marks the cursor. */
function openExport(change = (text) => text, args = "cupsd.conf") {
  const marked = change(scratch({ "cupsd.conf": OFFICE, "cups-files.conf": "User lp\n" }).run(`export ${args}`).stdout);
  const service = getLanguageService({ schemaRequestService: async (uri) => readFileSync(fileURLToPath(uri), "utf8") });
  const document = TextDocument.create("file:///anywhere/print.json", "json", 1, marked.replace("‸", ""));
  const [json, position] = [service.parseJSONDocument(document), document.positionAt(marked.indexOf("‸"))];
  return {
    errors: async () => (await service.doValidation(document, json)).map(({ message }) => message),
    labels: async () => (await service.doComplete(document, position, json)).items.map(({ label }) => label),
    hover: async () => String((await service.doHover(document, position, json)).contents).replaceAll("\\", ""),
  };
}

it.each(["cupsd.conf", "cupsd.conf --effective", "cupsd.conf --ast", "cups-files.conf --effective"])(
  "export %s resolves its schema and is valid",
  async (args) => {
    expect(await openExport(undefined, args).errors()).toEqual([]);
    expect(await openExport((text) => text.replace('"formatVersion"', '"version"'), args).errors()).toContain(
      'Missing property "formatVersion".',
    );
  },
);

it("completes names by place, and values", async () => {
  const at = (from, to) => openExport((text) => text.replace(from, to)).labels();
  expect(await at('"LogLevel": "warn"', '"‸"')).toEqual(expect.arrayContaining(["LogLevel", "MaxJobs"]));
  expect(await at('"Order": "allow,deny"', '"‸"')).toEqual(expect.not.arrayContaining(["MaxJobs"]));
  expect(await at('"warn"', '"‸"')).toContain('"debug2"');
  expect(await at('"Create-Job"', '"‸"')).toContain('"Hold-Job"');
});

it("describes a setting on hover", async () => {
  expect(await openExport((text) => text.replace("MaxLogSize", "Max‸LogSize")).hover()).toContain(
    "0 turns rotation off",
  );
});

it.each([
  ['"warn"', '"loud"', /Valid values: "none"/],
  ["172800", '"1month"', /A time is a number of seconds/],
  ['"LogLevel"', '"LogLevle"', /LogLevle is not allowed/],
  ['"LogLevel"', '"RIPCache"', /removed in CUPS 2\.4\.0/],
  ['"LogLevel"', '"ErrorLog"', /belongs in cups-files\.conf/],
])("flags %s changed to %s", async (from, to, message) => {
  expect(await openExport((text) => text.replace(from, to)).errors()).toEqual([expect.stringMatching(message)]);
});
