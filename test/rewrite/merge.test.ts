import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { diff, edit, fix, lint } from "../../src/index.js";
import { FOR_TESTS, observeTasks } from "../e2e/cupsd/observe.js";
import { testWithCupsd } from "../e2e/cupsd/test-mode.js";
import { lines } from "../support/findings.js";
import { block, OFFICE, pick } from "../support/generators.js";
import { CUPSD_RELEASE as cups, hasCupsd, hasProgram, runs } from "../support/needs.js";
import { scratch } from "../support/scratch.js";
import { asUser, taskConfig } from "../support/task-configs.js";

const merged = (text, fragments) => fragments.reduce((editor, one) => editor.merge(one), edit(text, { cups })).print();

const CLIENTS = ["192.0.2.10", "203.0.113.9"];
const piece = fc.oneof(
  fc.integer({ min: 2, max: 90 }).map((count) => [`MaxClients ${count}`]),
  pick("a b c").map((name) => [`ServerAlias ${name}.example`]),
  fc
    .subarray(CLIENTS)
    .map((hosts) => block("Location /", ["Order allow,deny", ...hosts.map((host) => `Allow ${host}`)])),
);
const saving = pick([
  (text) => text,
  (text) => text.replaceAll("\n", "\r\n"),
  (text) => `\ufeff${text}`,
  (text) => text.toLowerCase(),
]);
const fragment = fc
  .tuple(fc.option(pick(["# Why.", "# Port 9"])), piece, saving)
  .map(([comment, body, save]) => save([comment ?? [], body].flat().join("\n")));
const fragments = fc.array(fragment, { minLength: 1, maxLength: 4 });

it("merging twice equals merging once", () => {
  const property = fc.property(fc.oneof(pick([OFFICE]), taskConfig), fragments, (text, some) => {
    const once = merged(text, some);
    const twice = merged(once, some);
    expect(diff(once, twice, { cups })).toMatchObject({ settings: [], access: [] });
    expect(merged(twice, some.slice(-1))).toBe(twice);
    expect(once).not.toMatch(/[\r\ufeff]/);
  });
  fc.assert(property, runs(200));
});

it("a copied block has the comments of the original", () => {
  const text = "Port 631\n<Location /a>\n  # Ours.\n  Allow 10.0.0.1 # The lab.\n</Location>\n";
  const copied = edit(text).copyBlock({ location: "/a" }, { location: "/b" }).print();
  expect(copied).toContain("<Location /b>\n  # Ours.\n  Allow 10.0.0.1 # The lab.\n</Location>\n");
});

it("a folder is merged once, however its fragments overrule each other", () => {
  for (const some of fc.sample(fragments, runs(30))) {
    const files = Object.fromEntries(some.map((text, at) => [`conf.d/${at}.conf`, text]));
    const { shell } = scratch({ ...files, "cupsd.conf": OFFICE });
    expect(
      shell("cupsconf merge cupsd.conf conf.d >&2 && cupsconf merge cupsd.conf conf.d").stdout,
      some.join("\n--\n"),
    ).toMatch(/^unchanged/);
  }
});

it.skipIf(!hasCupsd() || !hasProgram("ipptool") || !hasProgram("script"))("the real cupsd reads what get says", () => {
  const base = lines("Port 631|Listen /run/cups/cups.sock|<Location />|  Order allow,deny|</Location>");
  const texts = fc.sample(fragments, runs(16)).map((some) => merged(FOR_TESTS + base, some));
  const requests = CLIENTS.map((from) => asUser("print", from, "bob", "none"));
  const outcomes = observeTasks(texts.map((text) => ({ text, requests })));
  for (const [at, text] of texts.entries()) {
    const editor = edit(text, { cups });
    const allowed = JSON.stringify(editor.get("Allow", { location: "/" }) ?? "");
    expect(
      outcomes[at].map(({ works }) => works),
      text,
    ).toEqual(CLIENTS.map((from) => allowed.includes(from)));
    const { path, read } = scratch();
    const { accepted, stderr } = testWithCupsd(path(""), text);
    expect(accepted).toBe(true);
    expect(stderr + read("error_log")).toContain(`up to ${editor.get("MaxClients").value} clients`);
  }
});

describe("a fragment", () => {
  it("takes the file's line ends and indentation", () => {
    const text = "Port 631\r\n<Location />\r\n\tOrder allow,deny\r\n</Location>\r\n";
    expect(merged(text, ["<location /jobs>\n    order allow,deny\n</location>"])).toMatch(
      /\/jobs>\r\n\torder allow,deny\r\n<\/location>\r\n$/i,
    );
  });

  it("gets CUPS's spelling of names in a block, and draws no finding for a byte-order mark", () => {
    const text = "\ufeff# Ours.\r\n<location /x>\r\nallow 10.0.0.1 # allow\r\n</location>\r\n";
    expect(merged("Port 631\n", [text])).toContain("# Ours.\n<Location /x>\n  Allow 10.0.0.1 # allow\n</Location>\n");
    expect(lint(text, { fragment: true })).toMatchObject({
      accepted: true,
      diagnostics: expect.not.arrayContaining([expect.objectContaining({ rule: "lookalike-character" })]),
    });
  });

  it("keeps its byte-order mark through an edit and a fix", () => {
    const options = { fileName: "conf.d/10.conf" };
    const text = "\ufeff# Ours.\nMaxJobs 5\n";
    expect(edit(text, options).set("MaxJobs", 7).print()).toBe("\ufeff# Ours.\nMaxJobs 7\n");
    const first = edit("\ufeffMaxJobs 5\n", options).set("MaxJobs", 7, { comment: "Why." });
    expect([first.print(), first.notes]).toEqual(["\ufeff# Why.\nMaxJobs 7\n", []]);
    expect(fix(`${text}MaxJobs 5\n`, options).output).toBe(text);
  });

  it("may be a part of the JSON", () => {
    expect(merged("Port 631\n", [{ settings: { MaxJobs: 7 } }])).toBe("Port 631\nMaxJobs 7\n");
  });
});

describe("comments and blocks", () => {
  it.each(["a\nPort 9", "a\rPort 9", "x".repeat(5000), `${"é ".repeat(3000)}Port 9`])(
    "a comment stays one: %#",
    (comment) => {
      const text = edit("Port 631\n").set("MaxJobs", 7, { comment }).print();
      expect(diff("Port 631\nMaxJobs 7\n", text).settings).toEqual([]);
      expect(edit(text).set("MaxJobs", 7, { comment }).changed).toBe(false);
    },
  );

  it("a block is kept as a comment", () => {
    const text = edit(OFFICE).removeBlock({ location: "/admin" }, { commentOut: true, force: true }).print();
    expect(text).toMatch(/^# ?<Location \/admin>$/m);
    expect(edit(text).blocks()).not.toContainEqual(expect.objectContaining({ location: "/admin" }));
  });

  it("a renamed Policy stays the default, and its queues are named", () => {
    const printers = "<Printer desk>\nOpPolicy default\n</Printer>\n";
    const editor = edit(OFFICE, { printers, classes: "" }).renameBlock({ policy: "default" }, { policy: "office" });
    expect(editor.get("DefaultPolicy").value).toBe("office");
    expect(editor.notes.join()).toContain("desk");
  });
});
