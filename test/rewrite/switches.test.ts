import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { diff, edit, fix, lint } from "../../src/index.js";
import { RULE_NAMES } from "../../src/lint/rule-name.js";
import { SWITCH_KEYS } from "../../src/rewrite/editor/switches/switches.js";
import { accessConfig } from "../support/generators.js";
import { runs } from "../support/needs.js";

const DESKTOP = readFileSync("test/fixtures/desktop.conf", "utf8");
const switches = (value) => fc.record(Object.fromEntries(SWITCH_KEYS.map((key) => [key, value])), { requiredKeys: [] });
const sound = accessConfig.filter((text) =>
  lint(text).diagnostics.every(({ severity, rule }) => severity !== "error" && rule !== "corrupt-limit"),
);
const comments = (text) => text.match(/#.*/g);

/** A switch is refused where its line would set off a bug in cupsd. */
function switched(text, wanted) {
  try {
    return edit(text).ctl(wanted).print();
  } catch (error) {
    if (error.message.includes("corrupt-limit")) return text;
    throw error;
  }
}

describe("the switches", () => {
  it("end as they were set, from any state, with every comment", () => {
    const property = fc.property(switches(fc.boolean()), switches(fc.boolean()), (first, second) => {
      const editor = edit(DESKTOP).ctl(first);
      // As with cupsctl, a server that announces its queues shares them once anything opens the network.
      const { sharePrinters, ...others } = editor.switches;
      expect(editor.ctl(second).switches).toMatchObject({ ...others, ...second });
      expect(comments(editor.print())).toEqual(comments(DESKTOP));
    });
    fc.assert(property, runs(40));
  });

  it("change nothing the second time", () => {
    const property = fc.property(sound, switches(fc.boolean()), (text, wanted) => {
      const once = switched(text, wanted);
      expect(switched(once, wanted)).toBe(once);
    });
    fc.assert(property, runs(60));
  });

  it("let no network client in by being switched off", () => {
    const property = fc.property(sound, switches(fc.constant(false)), (text, { userCancelAny, ...wanted }) => {
      const { access } = diff(text, switched(text, wanted));
      expect(
        access.filter(({ direction, example }) => direction === "gained" && !/^127\.|^::1$|socket/.test(example.from)),
      ).toEqual([]);
    });
    const closedByLimit = "Port 631\n<Location />\n<Limit GET>\nDeny all\nOrder deny,allow\n</Limit>\n</Location>\n";
    fc.assert(property, { ...runs(60), examples: [[closedByLimit, { remoteAny: false }]] });
  });
});

describe("the cure of open administration", () => {
  const only = (name) =>
    Object.fromEntries(RULE_NAMES.filter((other) => other !== name).map((other) => [other, "off"]));

  it("closes the hole, and opens none", () => {
    const rules = only("open-administration");
    const property = fc.property(sound, (text) => {
      const { output, diagnostics, accepted } = fix(text, { unsafe: true, rules });
      // Under DefaultAuthType None the cure switches passwords on, which lets those in who have one.
      const isHole = ({ direction, example }) =>
        direction === "gained" && !(text.includes("DefaultAuthType None") && example.auth === "basic");
      expect([accepted, diff(text, output).access.filter(isHole)]).toEqual([true, []]);
      expect(diagnostics.filter(({ suggestion }) => suggestion)).toEqual([]);
    });
    const repeated = "Port 631\n<Location /admin/>\n</Location>\n<Location /admin/>\nOrder allow,deny\n</Location>\n";
    fc.assert(property, { ...runs(80), examples: [[repeated]] });
  });
});
