import fc from "fast-check";
import { expect, it } from "vitest";
import { edit } from "../../src/index.js";
import { OFFICE, pick } from "../support/generators.js";
import { runs } from "../support/needs.js";

const queues = Array.from(
  { length: 20 },
  (_, index) =>
    `# Queue ${index}\n<Location /printers/p${index}>\n${index % 3 ? "" : "  AuthType Basic\n"}  Order allow,deny\n  Allow 10.0.${index}.0/24\n</Location>\n\n`,
);
const MANY_LOCATIONS = OFFICE.replace("<Location /admin>", `${queues.join("")}$&`);

const scope = pick([
  ...["/", "/admin", "/printers/p3", "/printers/p30", "/printers/p300", "/printers/P3", "/new"].map((location) => ({
    location,
  })),
  { location: "/printers/p3", limit: "POST" },
  { limit: "Print-Job" },
]);
const number = fc.nat(12);
const item = fc.oneof(
  { weight: 4, arbitrary: number.map((last) => ["Allow", `192.0.2.${last}`]) },
  { weight: 3, arbitrary: number.map((last) => ["Require", `user u${last}`]) },
  pick([
    ["Allow", "0.0.0.0/0"],
    ["Allow", "10.0.0.1 10.0.0.2"],
    ["Deny", "all"],
    ["Require", "group staff"],
    ["Require", "valid-user"],
    ["Require", "user @OWNER"],
    ["AuthType", "None"],
    ["AuthType", "Default"],
  ]),
);
const verb = fc.oneof({ weight: 8, arbitrary: pick(["add"]) }, pick("set unset"));
/** Bursts in one scope, since those are what waits. */
const steps = fc
  .array(fc.tuple(scope, fc.array(fc.tuple(verb, item), { minLength: 1, maxLength: 6 })), {
    minLength: 8,
    maxLength: 12,
  })
  .map((bursts) => bursts.flatMap(([where, all]) => all.map(([how, what]) => [how, ...what, where])));

function refusalOf(editor, [how, ...args]) {
  try {
    editor[how](...args);
    return undefined;
  } catch (error) {
    return error.code;
  }
}

it("ends a long run of edits where one editor for each would, and refuses the same", () => {
  fc.assert(
    fc.property(
      pick([MANY_LOCATIONS, MANY_LOCATIONS.replaceAll("\n", "\r\n").trimEnd(), OFFICE]),
      steps,
      (start, all) => {
        const long = edit(start);
        let text = start;
        for (const step of all) {
          const single = edit(text);
          expect([step, refusalOf(long, step)]).toEqual([step, refusalOf(single, step)]);
          text = single.print();
        }
        expect(long.print()).toBe(text);
      },
    ),
    runs(25),
  );
});

it("says what a long run widened", () => {
  const editor = edit(MANY_LOCATIONS);
  for (let last = 0; last < 40; last++) editor.add("Allow", "192.0.2.0/28", { location: `/printers/q${last}` });
  for (let last = 1; last <= 40; last++) editor.add("Allow", `198.51.100.${last}`, { location: "/" });
  expect(editor.get("Allow", { location: "/" }).text).toHaveLength(41);
  expect(editor.notes.join("\n")).toMatch(/This widens access\. 198\.51\.100\..* and 36 more can now print/);
});
