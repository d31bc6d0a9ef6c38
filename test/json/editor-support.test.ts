import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, it } from "vitest";
import { getLanguageService, TextDocument } from "vscode-json-languageservice";
import { importJson, lint } from "../../src/index.js";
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

it("gives the default on hover", async () => {
  expect(await openExport((text) => text.replace("LogLevel", "Log‸Level")).hover()).toContain("Default: warn.");
});

it("offers no name that stands for no operation", async () => {
  expect((await openExport((text) => text.replace('"Create-Job"', '"‸"')).labels()).join()).not.toContain("unknown-");
});

it.each([
  ['"locations": [', "Location for a network"],
  ['"policies": [', "Policy like that of CUPS"],
  ['"limits": [', "Limit with a password"],
])("completes a new block after %s", async (key, label) => {
  expect(await openExport((text) => text.replace(key, `${key}‸,`)).labels()).toContain(label);
});

it("has snippets that import as they are, and leave a shared server with no warning", () => {
  const { properties, definitions } = JSON.parse(readFileSync("schema/config.schema.json", "utf8"));
  const bodies = ({ defaultSnippets }) =>
    JSON.parse(JSON.stringify(defaultSnippets.map(({ body }) => body)).replace(/\$\{\d:([^}]*)\}/g, "$1"));
  const settings = { Listen: ["*:631", "/run/cups/cups.sock"] };
  const json = {
    formatVersion: 1,
    settings,
    locations: bodies(properties.locations.items),
    policies: bodies(definitions.policy),
  };
  const { diagnostics } = lint(importJson(json).text, { cups: "debian-12" });
  expect(diagnostics.filter(({ severity }) => severity !== "info")).toEqual([]);
});

it("squiggles only what import refuses, and import --force still takes it", () => {
  const { Allow, Require } = JSON.parse(readFileSync("schema/config.schema.json", "utf8")).definitions.rules.properties;
  const isRefused = (settings, force) => {
    try {
      return !importJson({ formatVersion: 1, locations: [{ path: "/", settings }] }, { force });
    } catch {
      return true;
    }
  };
  const addresses =
    "10 10.1 10.0.0.0 10.1.0.0 10.1.2.0 10.1.2.3 10.0.0.300 256.0.0.0 10.1.* [::1] [2001:db8::] [::1 host @LOCAL".split(
      " ",
    );
  const masks = ["", "/8", "/16", "/24", "/32", "/33", "/129", "/255.255.255.0", "/255.255"];
  const hosts = addresses.flatMap((address) => masks.map((mask) => `from ${address}${mask}`));
  const requires = ["valid-user", "User ann", "group a b", "@SYSTEM", "users ann", "all granted", "valid-group"];
  const squiggled = [
    ...hosts.filter((value) => !new RegExp(Allow.items.pattern, "u").test(value)).map((value) => ({ Allow: [value] })),
    ...requires
      .filter((value) => !new RegExp(Require.items.pattern, "u").test(value))
      .map((value) => ({ Require: [value] })),
  ];
  expect(squiggled.filter((settings) => !isRefused(settings, false) || isRefused(settings, true))).toEqual([]);
  const wanted = ["10.0.0.0/33", "10.0.0.300/8", "10.1.2.3/24", "[::1]/129", "10.0.0.0/255.255"].map((host) => ({
    Allow: [`from ${host}`],
  }));
  expect(squiggled).toEqual(
    expect.arrayContaining([...wanted, ...requires.slice(3).map((value) => ({ Require: [value] }))]),
  );
});
