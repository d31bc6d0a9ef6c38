import { readFileSync } from "node:fs";
import { Ajv } from "ajv";
import { describe, expect, it } from "vitest";
import { edit, exportJson, importJson } from "../../src/index.js";
import { editFile } from "../../src/node.js";
import { OFFICE } from "../support/generators.js";
import { scratch } from "../support/scratch.js";

const cups = "debian-12";

function errorOf(work) {
  try {
    work();
  } catch (error) {
    return error;
  }
  throw new Error("Nothing was thrown.");
}

const placesOf = ({ issues }) => issues.map(({ path, rule }) => [path.join("/"), rule].filter(Boolean).join(" "));

function officeWith(change) {
  const json = exportJson(OFFICE, { cups });
  change(json);
  return json;
}

describe.each([
  ["import", (json) => importJson(json, { cups })],
  ["import onto a file", (json) => importJson(json, { cups, onto: OFFICE })],
  ["merge", (json) => edit(OFFICE, { cups }).merge(json)],
])("%s", (_, run) => {
  it.each([
    [
      "the schema's and the linter's faults together",
      (json) => Object.assign(json.settings, { MaxLogSize: "5g", MaxJobs: -1, Bogus: 1 }),
      ["settings/Bogus", "settings/MaxJobs", "settings/MaxLogSize misread-value"],
    ],
    [
      "an item's own index, after a faulty item",
      (json) => Object.assign(json.locations[0].settings, { Allow: [7, "192.0.2.0/24", "192.0.2.0/99"] }),
      ["locations/0/settings/Allow/0", "locations/0/settings/Allow/2 invalid-value"],
    ],
    [
      "the item of a list that is written on one line",
      (json) => Object.assign(json.settings, { ServerAlias: ["a.example", "*.example", "b.example:631"], MaxJobs: -1 }),
      ["settings/MaxJobs", "settings/ServerAlias/1 misread-value", "settings/ServerAlias/2 misread-value"],
    ],
    [
      "a fault inside a block that has no path",
      (json) => json.locations.unshift({ settings: { Allow: ["192.0.2.0/99"] } }),
      ["locations/0/path", "locations/0/settings/Allow/0 invalid-value"],
    ],
    [
      "every value that no line can hold",
      (json) => json.locations.unshift({ path: "/a>" }, { path: "" }),
      ["locations/0/path", "locations/1/path"],
    ],
  ])("gives %s", (_, change, places) => {
    expect(placesOf(errorOf(() => run(officeWith(change)))).sort()).toEqual(places);
  });

  it("names lines only for a text", () => {
    const json = officeWith(({ settings }) => Object.assign(settings, { MaxJobs: -1 }));
    expect(errorOf(() => run(json)).message).toMatch(/^settings\.MaxJobs: /);
    expect(errorOf(() => run(JSON.stringify(json))).message).toMatch(/^line 1: settings\.MaxJobs: /);
  });

  it("gives a syntax error and a repeated key as issues", () => {
    expect(placesOf(errorOf(() => run("{ nope")))).toEqual([""]);
    expect(placesOf(errorOf(() => run('{ "settings": { "MaxJobs": 1, "MaxJobs": 2 } }')))).toEqual([
      "settings/MaxJobs",
    ]);
  });
});

it("does not count a fault that the file has already", () => {
  const onto = `ServerAlias *.example\n${OFFICE}`;
  const json = exportJson(onto, { cups });
  json.settings.MaxLogSize = "5g";
  const error = errorOf(() => importJson(json, { cups, onto }));
  expect(error).toMatchObject({ code: "refused", rule: "misread-value" });
  expect(placesOf(error)).toEqual(["settings/MaxLogSize misread-value"]);
});

it("lists hundreds of faults, in the order of the document", () => {
  const Allow = Array.from({ length: 300 }, (_, index) => (index % 2 ? index : "192.0.2.0/99"));
  const { issues, message } = errorOf(() =>
    importJson({ formatVersion: 1, locations: [{ path: "/", settings: { Allow } }] }),
  );
  expect(issues.map(({ path }) => path.at(-1))).toEqual([...Allow.keys()]);
  expect(message.split("\n")).toHaveLength(300);
});

it("gives an io error its cause", async () => {
  const missing = scratch().path("cupsd.conf");
  await expect(editFile(missing, () => {})).rejects.toMatchObject({
    code: "io",
    cause: { code: "ENOENT" },
    issues: [],
  });
});

it("compiles the schema with the options that the manual gives", () => {
  const schema = JSON.parse(readFileSync("schema/config.schema.json", "utf8"));
  const validate = new Ajv({ strict: false, allErrors: true }).compile(schema);
  expect([validate(exportJson(OFFICE)), validate({ formatVersion: 1, settings: { MaxJobs: -1 } })]).toEqual([
    true,
    false,
  ]);
});
