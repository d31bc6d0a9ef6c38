import fc from "fast-check";
import { expect, it, vi } from "vitest";
import { addressClasses } from "../../src/access/matrix/classes/address-classes.js";
import { parseTree } from "../../src/config/syntax/parse.js";
import { edit } from "../../src/index.js";
import { OFFICE, pick } from "../support/generators.js";
import { runs } from "../support/needs.js";

vi.mock("../../src/config/syntax/parse.js", { spy: true });
vi.mock("../../src/access/matrix/classes/address-classes.js", { spy: true });

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join("");
const queue = (index) =>
  `# Queue ${index}\n<Location /printers/p${index}>\n${index % 3 ? "" : "  AuthType Basic\n"}  Order allow,deny\n  Allow 10.0.${index}.0/24\n</Location>\n\n`;
const MANY_LOCATIONS = OFFICE.replace("<Location /admin>", `${times(20, queue)}$&`);
const MANY_LINES =
  MANY_LOCATIONS +
  times(12, (index) => `${index % 5 ? "" : "# More\n"}ServerAlias h${index} g${index % 4}\nSetEnv\tV${index} x\n`);

const scope = pick([
  ...["/", "/admin", "/printers/p3", "/printers/p30", "/printers/p300", "/printers/P3", "/new"].map((location) => ({
    location,
  })),
  { location: "/printers/p3", limit: "POST" },
  { limit: "Print-Job" },
  { policy: "other", limit: "Print-Job" },
]);
const number = fc.nat(14);
const item = fc.oneof(
  { weight: 4, arbitrary: number.map((last) => ["Allow", `192.0.2.${last}`]) },
  { weight: 3, arbitrary: number.map((last) => ["Require", `user u${last}`]) },
  pick([
    ["Allow", "0.0.0.0/0"],
    ["Allow", "desk.example.com"],
    ["Allow", "10.0.0.1 10.0.0.2"],
    ["Deny", "all"],
    ["Require", "group staff"],
    ["Require", "valid-user"],
    ["Require", "user @OWNER"],
    ["AuthType", "None"],
    ["AuthType", "Default"],
  ]),
);
const setting = fc.oneof(
  fc.tuple(pick("h g H"), number).map(([letter, index]) => ["ServerAlias", letter + index]),
  fc.tuple(number, pick(["", " x", " y"])).map(([index, value]) => ["SetEnv", `V${index}${value}`]),
  pick([
    ["PassEnv", "V3"],
    ["LogLevel", "debug"],
    ["LogLevel", "warn"],
    ["MaxJobs", "7"],
    ["HostNameLookups", "Double"],
    ["HostNameLookups", "Off"],
    ["DefaultAuthType", "None"],
    ["DefaultPolicy", "other"],
    ["Listen", "192.0.2.1:631"],
    ["Listen", "*:8631"],
    ["Port", "631"],
  ]),
);
const verb = fc.oneof({ weight: 5, arbitrary: pick(["add"]) }, { weight: 2, arbitrary: pick("set unset") });
const burstOf = (where, what) =>
  fc
    .tuple(where, fc.array(fc.tuple(verb, what), { minLength: 1, maxLength: 6 }))
    .map(([place, all]) => all.map(([how, words]) => [how, ...words, place]));
/** Bursts in one scope, since those are what waits. */
const steps = fc
  .array(
    fc.oneof(
      { weight: 4, arbitrary: burstOf(scope, item) },
      { weight: 4, arbitrary: burstOf(pick([{}]), setting) },
      scope.map((where) => [["removeBlock", where]]),
    ),
    { minLength: 10, maxLength: 14 },
  )
  .map((bursts) => bursts.flat());

function refusalOf(editor, [how, ...args]) {
  try {
    editor[how](...args);
    return undefined;
  } catch (error) {
    return error.code;
  }
}

it("ends a long run of edits where one editor for each would, and refuses the same", () => {
  const starts = [MANY_LOCATIONS, MANY_LINES, MANY_LINES.replaceAll("\n", "\r\n").trimEnd(), OFFICE];
  fc.assert(
    fc.property(pick(starts), pick("2.2.5 debian-12"), steps, (start, cups, all) => {
      const long = edit(start, { cups });
      let text = start;
      for (const step of all) {
        const single = edit(text, { cups });
        expect([step, refusalOf(long, step)]).toEqual([step, refusalOf(single, step)]);
        text = single.print();
      }
      expect(long.print()).toBe(text);
    }),
    runs(25),
  );
});

it.each([
  ["set LogLevel", (editor, index) => editor.set("LogLevel", index % 2 ? "debug" : "info")],
  ["set SetEnv", (editor, index) => editor.set("SetEnv", `N${index} x`)],
  ["unset ServerAlias", (editor, index) => editor.unset("ServerAlias", `a${index}`)],
  ["add Allow", (editor, index) => editor.add("Allow", "192.0.2.7", { location: `/printers/p${index}` })],
  ["remove a Location", (editor, index) => editor.removeBlock({ location: `/printers/p${index}` })],
])("reads text in proportion to the length of a run: %s", (_, step) => {
  const textRead = (count) => {
    const start = `${OFFICE}SetEnv A b\n${times(count, queue)}${times(count, (index) => `ServerAlias a${index}\n`)}`;
    const editor = edit(start, { cups: "2.2.5" });
    parseTree.mockClear();
    for (let index = 0; index < count; index++) step(editor, index);
    expect(editor.print()).not.toBe(start);
    return parseTree.mock.calls.reduce((sum, [{ text }]) => sum + text.length, 0);
  };
  expect(textRead(160) / textRead(40)).toBeLessThan(6);
});

it("says what a long run widened", () => {
  const editor = edit(MANY_LOCATIONS);
  for (let last = 0; last < 40; last++) editor.add("Allow", "192.0.2.0/28", { location: `/printers/q${last}` });
  for (let last = 1; last <= 40; last++) editor.add("Allow", `198.51.100.${last}`, { location: "/" });
  expect(editor.get("Allow", { location: "/" }).text).toHaveLength(41);
  expect(editor.notes.join("\n")).toMatch(/This widens access\. 198\.51\.100\.1, .* and 36 more can now print/);
});

it.each(["Allow", "Deny"])("splits networks in proportion to a run that adds to one %s list", (name) => {
  const networksSplit = (count) => {
    const editor = edit(OFFICE);
    for (let index = 0; index < count; index++) editor.add(name, `10.0.${index}.0/24`, { location: "/" });
    addressClasses.mockClear();
    expect(editor.notes.join("\n")).not.toContain("still");
    return addressClasses.mock.calls.reduce((sum, [networks]) => sum + networks.length, 0);
  };
  expect(networksSplit(160) / networksSplit(40)).toBeLessThan(6);
});

it.each([
  ["allow,deny", "Deny 172.16.0.0/12", "Allow", "172.16.5.0/24", /172\.16\.5\.0\/24 still cannot print/],
  ["deny,allow", "Allow 172.16.0.0/12", "Deny", "172.16.5.0/24", /172\.16\.5\.0\/24 can still reach/],
  ["deny,allow", "Allow 172.16.5.9", "Deny", "172.16.5.0/24", /can still reach .*Allow 172\.16\.5\.9/],
])("finds the one line of a long list that defeats an edit: Order %s, %s", (order, line, name, value, remark) => {
  const list = times(40, (index) => `  ${line.split(" ")[0]} 10.0.${index}.0/24\n`);
  const editor = edit(`Port 631\n<Location />\n  Order ${order}\n${list}  ${line}\n</Location>\n`);
  expect(editor.add(name, value, { location: "/" }).notes.join("\n")).toMatch(remark);
});

it("removes Locations in a run as it does one by one", () => {
  const locations = Array.from(
    { length: 36 },
    (_, at) =>
      `${"\n# A queue\n".slice(at % 3 ? 0 : 11)}<Location /printers/p${at}>\n  Allow 10.0.${at}.0/24\n</Location>\n`,
  );
  const text = OFFICE + locations.join("");
  const property = fc.property(fc.shuffledSubarray([...Array(18).keys()], { minLength: 12 }), (order) => {
    const scopes = order.map((at) => ({ location: `/printers/p${at}` }));
    const together = scopes.reduce((editor, scope) => editor.removeBlock(scope), edit(text));
    expect(together.print()).toBe(scopes.reduce((source, scope) => edit(source).removeBlock(scope).print(), text));
  });
  fc.assert(property, runs(10));
});
