import { expect, it } from "vitest";
import * as library from "../src/index.js";
import { editFile, lintFiles } from "../src/node.js";

const TEXT = "Port 631\n";
const READING = {
  cups: "2.4",
  kind: "cupsd.conf",
  fileName: "cupsd.conf",
  template: false,
  cupsFiles: "",
  readInclude: () => undefined,
};
const MACHINE = { ...READING, interfaces: ["eth0=192.0.2.1/24"], systemGroups: ["lpadmin"], serverName: "print" };
const SCOPE = { location: "/", limit: "GET", force: false, widen: true };
const FILE = { cups: "2.4", kind: "cupsd.conf" };
const OFFICE = "test/fixtures/office.conf";
const REQUEST = {
  from: "::1",
  method: "POST",
  path: "/",
  operation: "Get-Jobs",
  policy: "default",
  tls: true,
  to: "::1",
  port: 631,
  host: "localhost",
  user: "ann",
  auth: "basic",
  groups: ["lp"],
  owner: "ann",
  via: ["eth0"],
  clientName: "desk",
};
const editor =
  (method) =>
  (...args) =>
    library.edit(TEXT)[method](...args);

/** Each function, with arguments that it takes. */
const CALLS = {
  parse: [library.parse, TEXT, { cups: "2.4", fileName: "a", template: false }],
  format: [library.format, TEXT, READING],
  lint: [library.lint, TEXT, { ...READING, rules: {} }],
  fix: [library.fix, TEXT, { ...READING, rules: {}, unsafe: true }],
  edit: [library.edit, TEXT, READING],
  migrate: [library.migrate, TEXT, { ...READING, to: "2.4" }],
  exportJson: [library.exportJson, TEXT, { ...FILE, effective: true, schema: "a" }],
  exportTree: [library.exportTree, TEXT, { schema: "a" }],
  importJson: [
    (options) => library.importJson({ formatVersion: 1 }, options),
    { ...FILE, onto: "", force: true, widen: true },
  ],
  explain: [library.explain, TEXT, REQUEST, MACHINE],
  accessTable: [library.accessTable, TEXT, { ...MACHINE, policy: "default" }],
  diff: [library.diff, TEXT, TEXT, MACHINE, READING],
  get: [editor("get"), "LogLevel", {}],
  add: [(name, options) => editor("add")(name, "all", options), "Allow", SCOPE],
  unset: [(name, options) => editor("unset")(name, "all", options), "Allow", SCOPE],
  createBlock: [editor("createBlock"), SCOPE],
  removeBlock: [editor("removeBlock"), SCOPE],
  editFile: [editFile, OFFICE, () => {}, { ...FILE, dryRun: true, backup: false, widen: true }],
  lintFiles: [lintFiles, [OFFICE], { ...FILE, template: false, rules: {}, fix: false, unsafe: false }],
};

const typeOf = (value) => (Array.isArray(value) ? `array of ${typeof value[0]}` : typeof value);
const wrongFor = (right) =>
  ["x", 5, true, ["x"], [5], {}, () => {}, Symbol("x")].filter((value) => typeOf(value) !== typeOf(right));

async function codeOf(call) {
  try {
    await call();
    return "accepted";
  } catch (error) {
    return error.code ?? String(error);
  }
}

it.each(Object.entries(CALLS))(
  "%s refuses each wrong type, and passes over an unknown key",
  async (_, [call, ...args]) => {
    const withKey = (at, key, value) => args.with(at, { ...args[at], [key]: value });
    const spoilt = args.flatMap((argument, at) => [
      ...[null, ...wrongFor(argument)].map((value) => args.with(at, value)),
      ...Object.entries(typeOf(argument) === "object" ? argument : {}).flatMap(([key, right]) =>
        wrongFor(right).map((value) => withKey(at, key, value)),
      ),
    ]);
    for (const wrong of spoilt) expect([await codeOf(() => call(...wrong)), wrong]).toEqual(["invalid-option", wrong]);
    expect(await codeOf(() => call(...withKey(args.length - 1, "unheardOf", 1)))).toBe("accepted");
  },
);

it.each([
  ["a value that is an object", () => library.edit(TEXT).set("ServerAdmin", {})],
  ["a list with a hole", () => library.edit(TEXT).add("ServerAlias", ["a", undefined])],
  ["null for the value to remove", () => library.edit(TEXT).unset("Port", { value: null })],
  ["no JSON", () => library.importJson(undefined)],
  ["text for a tree", () => library.print(TEXT)],
  [
    "a tree with a number for a word",
    () => library.walk({ children: [{ ...library.parse(TEXT).children[0], args: [631] }] }),
  ],
])("refuses %s", async (_, call) => {
  expect(await codeOf(call)).toBe("invalid-option");
});

it("takes null for an option that is not given", () => {
  expect(library.lint(TEXT, { fileName: null, template: null }).accepted).toBe(true);
});
