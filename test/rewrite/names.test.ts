import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { edit, explain, lint, parse } from "../../src/index.js";
import { LISTEN, lines } from "../support/findings.js";
import { OFFICE } from "../support/generators.js";
import { scratch } from "../support/scratch.js";

const cups = "debian-12";
const ADMINS = { type: "user", names: ["@Print Admins"] };
const BLOCK = lines(`${LISTEN}<Location />|  AuthType Basic|  Require user root|</Location>`);
const AT_ROOT = { location: "/" };

const requireOf = (text) => parse(text.match(/Require .*/)[0]).children[0].value.value;
const limitsOf = (text) => text.match(/<Limit .*/g) ?? [];

function may(text, task, user, groups) {
  const { decision } = explain(text, { task, from: "127.0.0.1", user, groups }, { cups, systemGroups: ["lpadmin"] });
  return decision === "allow";
}

describe("a Require as data", () => {
  it.each([
    { type: "user", names: ["@Print Admins", "ann"] },
    { type: "group", names: ["Print Admins", 'The "A" team', "O'Neil's"] },
    { type: "user", names: ["cn=ann,o=example", "'quoted'", "a#b"] },
  ])("is read back as it was given: $names", (requirement) => {
    const text = edit(BLOCK, { cups: "2.4.19" }).set("Require", requirement, AT_ROOT).print();
    expect(requireOf(text)).toEqual(requirement);
  });

  it("is added and removed", () => {
    const added = edit(BLOCK, { cups }).add("Require", [ADMINS, "user bob"], AT_ROOT).print();
    expect(added).toContain('Require user root "@Print Admins" bob');
    expect(edit(added, { cups }).unset("Require", ADMINS, AT_ROOT).print()).toContain("Require user root bob");
    const byOption = edit(added, { cups }).unset("Require", { ...AT_ROOT, value: ADMINS });
    expect(byOption.print()).toContain("Require user root bob");
  });

  it.each([
    ["Require", { type: "users", names: ["ann"] }, "invalid-option"],
    ["Require", { type: "user", names: "ann" }, "invalid-option"],
    ["Require", { type: "user" }, "invalid-option"],
    ["Require", { type: "user", names: [] }, "refused"],
    ["Require", { type: "user", names: [""] }, "refused"],
    ["Require", { type: "user", names: [`a" 'b`] }, "refused"],
    ["Require", { type: "user", names: ["ann\nAllow all"] }, "refused"],
    ["Require", { type: "group", names: ["@Print Admins"] }, "refused"],
    ["Allow", ADMINS, "invalid-option"],
  ])("refuses %s %j", (name, value, code) => {
    expect(() => edit(BLOCK, { cups }).set(name, value, AT_ROOT)).toThrow(expect.objectContaining({ code }));
  });
});

describe("words", () => {
  it("distinguish a user from a group", () => {
    const notes = edit(OFFICE, { cups }).set("Require", "user @Print Admins", { task: "add-printer" }).notes.join(" ");
    expect(notes).toContain("the group Print and the user Admins");
    expect(notes).toMatch(/password of (?=.*the user Admins)(?=.*a member of Print)/);
  });

  it.each([
    ["@Print Admins", 'user "@Print Admins"'],
    ['"@Print Admins"', 'user "@Print Admins"'],
    ["@OWNER @SYSTEM", "user @OWNER @SYSTEM"],
  ])("advise for Require %s", (value, advice) => {
    const { diagnostics } = lint(BLOCK.replace("user root", value), { cups });
    expect(diagnostics.map(({ message }) => message).join()).toContain(advice);
  });
});

describe("the task administer", () => {
  const guard = "AuthType Default|Require user @SYSTEM";
  const root = `${LISTEN}<Location />|Order allow,deny|</Location>`;
  const withPolicy = (limits) => lines(`${root}|<Policy default>|${limits}|</Policy>`);
  const printing = "<Limit Print-Job Validate-Job Create-Job Send-Document Get-Jobs Get-Printer-Attributes>|</Limit>";

  it.each([
    ["the office's file", OFFICE, true],
    ["a guarded /admin", `${OFFICE.replace(/<Location \/admin>\n/, `$&${lines(guard)}`)}`, true],
    ["a guarded Limit All", withPolicy(`${printing}|<Limit All>|${guard}|</Limit>`), true],
    [
      "an unlisted Cancel-Jobs",
      withPolicy(`${printing}|<Limit Pause-Printer>|${guard}|</Limit>|<Limit All>|${guard}|</Limit>`),
      true,
    ],
    ["a Limit that printing shares", withPolicy("<Limit All>|Order deny,allow|</Limit>"), false],
    ["no Policy", lines(root), false],
  ])("gives one group all of it, and leaves printing alone: %s", (_, source, keepsLimits) => {
    const administer = (text) =>
      edit(text, { cups })
        .set("AuthType", "Default", { task: "administer" })
        .set("Require", ADMINS, { task: "administer" });
    const text = administer(source).print();
    for (const task of ["add-printer", "pause-queue", "read-logs", "change-config"]) {
      const answers = [may(text, task, "ann", ["Print Admins"]), may(text, task, "Admins", ["lpadmin"])];
      expect([task, ...answers]).toEqual([task, true, false]);
    }
    expect(may(text, "print", "bob", [])).toBe(true);
    if (keepsLimits) expect(limitsOf(text)).toEqual(limitsOf(source));
    expect(administer(text).changed).toBe(false);
  });

  it("makes all of its edits or none", () => {
    const editor = edit(OFFICE, { cups, widen: false });
    expect(() => editor.add("Require", ADMINS, { task: "administer" })).toThrow(/must not widen/);
    expect(editor.changed).toBe(false);
  });

  it("is undone by unset", () => {
    const options = { task: "administer" };
    const added = edit(OFFICE, { cups }).set("Require", "user @SYSTEM", options).print();
    expect(edit(added, { cups }).add("Require", ADMINS, options).unset("Require", ADMINS, options).print()).toBe(added);
  });

  it("is read from a stored edit list", () => {
    const edits = readFileSync("test/fixtures/format-5/administer.edits");
    const { run, read } = scratch({ "cupsd.conf": OFFICE, "administer.edits": edits });
    expect(run(`apply cupsd.conf administer.edits --cups ${cups}`).status).toBe(0);
    const text = read("cupsd.conf");
    expect([may(text, "add-printer", "ann", ["Print Admins"]), may(text, "add-printer", "bob", ["lpadmin"])]).toEqual([
      true,
      false,
    ]);
  });
});
