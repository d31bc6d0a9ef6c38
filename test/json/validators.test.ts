import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { Ajv } from "ajv";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { exportJson, exportTree } from "../../src/json/export/export.js";
import { describeSchemaError } from "../../src/json/schema-errors.js";
import { baselineSchema } from "../../src/json/schemas/baseline.js";
import { configSchema } from "../../src/json/schemas/config.js";
import { cupsconfrcSchema } from "../../src/json/schemas/cupsconfrc.js";
import { requestsSchema } from "../../src/json/schemas/requests.js";
import { treeSchema } from "../../src/json/schemas/tree.js";
import { compile } from "../../src/json/validators/compile.js";
import { LIMITS } from "../../src/util/limits.js";

function builtValidator(name) {
  return createRequire(import.meta.url)(resolve("dist/", `validate-${name}.cjs`)).validate;
}

const OFFICE = readFileSync("test/fixtures/office.conf", "utf8");
const FINDING = { file: "a", rule: "b", severity: "error", fingerprint: "c", count: 1, open: [{ clients: [] }] };
const SETTINGS = {
  cups: "debian-12",
  rules: { "weak-tls": "off" },
  expect: { print: { from: ["all"], password: true }, Browsing: false },
  overrides: [{ files: ["a"], extends: ["b"] }],
};

const CASES = [
  ["config", configSchema(false), exportJson(OFFICE, { effective: true })],
  ["tree", treeSchema(), exportTree("# a\n<Location />\n  Allow all # b\n</Location>\n")],
  ["cupsconfrc", cupsconfrcSchema(false), SETTINGS],
  ["baseline", baselineSchema(), { formatVersion: 3, findings: [FINDING] }],
  ["requests", requestsSchema(), [{ from: "::1", task: "print", port: 631, tls: true, groups: ["a"], user: "b" }]],
];

/** Every object and array in a document, each with one of its keys. */
function membersOf(value) {
  if (typeof value !== "object" || value === null) return [];
  return Object.keys(value).flatMap((key) => [[value, key], ...membersOf(value[key])]);
}

const WRONG_VALUES = [null, true, -1, 1.5, 2 ** 31, "", "x\ny", "5x", "cups-files.conf", [], [1], {}, { "a/b": 1 }];
const FAULTS = fc.array(fc.tuple(fc.nat(), fc.constantFrom("remove", "misspell", ...WRONG_VALUES)), { maxLength: 6 });

function withFaults(sample, faults) {
  const document = JSON.parse(JSON.stringify(sample));
  const members = membersOf(document);
  for (const [index, fault] of faults) {
    const [parent, key] = members[index % members.length];
    if (fault === "remove") delete parent[key];
    else if (fault === "misspell") parent[`${key}s`] = 1;
    else parent[key] = fault;
  }
  return JSON.parse(JSON.stringify(document));
}

function problemsOf(validate, document) {
  if (validate(document)) return [];
  return validate.errors.map((error) => JSON.stringify(describeSchemaError(error))).sort();
}

describe.each(CASES)("the validator of the %s schema", (name, schema, sample) => {
  it("finds what plain ajv finds, in the source and as it is built", () => {
    const plain = new Ajv({ allErrors: true, verbose: true, strict: false }).compile(schema);
    const validators = [compile(schema), builtValidator(name)];
    expect(problemsOf(plain, withFaults(sample, []))).toEqual([]);
    const agree = (faults) => {
      const document = withFaults(sample, faults);
      for (const validate of validators) expect(problemsOf(validate, document)).toEqual(problemsOf(plain, document));
    };
    fc.assert(fc.property(FAULTS, agree), { seed: 1, numRuns: 500 });
  });
});

it.each([
  ["config", { formatVersion: 1, locations: Array(250_000).fill({ path: 1, settings: { Allow: [1] } }) }],
  ["config", { formatVersion: 1, lines: Array(250_000).fill(1) }],
  ["tree", { children: Array(250_000).fill({ type: "block", children: [1] }) }],
  ["requests", Array(250_000).fill({ from: 1 })],
])("stops collecting the errors of a huge %s document", (name, document) => {
  const validate = builtValidator(name);
  expect(validate(document)).toBe(false);
  expect(validate.errors.length).toBeGreaterThanOrEqual(LIMITS.schemaErrors);
  expect(validate.errors.length).toBeLessThan(LIMITS.schemaErrors * 2);
});
