import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { edit, exportJson, importJson, lint, migrate } from "../../src/index.js";
import { exportJsonc } from "../../src/json/export/export-jsonc.js";
import { applyEdits } from "../../src/util/edit.js";
import { lines } from "../support/findings.js";
import { pick } from "../support/generators.js";
import { runs } from "../support/needs.js";

// Every generated line draws a misread-value finding and stands once, so its text tells what is suppressed.

const TIMES = "Timeout MaxJobTime JobKillDelay JobRetryInterval DirtyCleanInterval MaxHoldTime".split(" ");
const MARKS = [
  "# cupsconf-disable",
  "# cupsconf-disable misread-value -- old",
  "# cupsconf-disable weak-tls",
  "# cupsconf-enable",
  "# cupsconf-enable misread-value",
  "# cupsconf-disable-next-line",
  "# cupsconf-disable-next-line misread-value",
];

const decoration = (marks) =>
  fc.record({
    above: fc.array(fc.oneof(pick(["note"]), pick(marks)), { maxLength: 2 }),
    beside: pick(["", "", "note", "# cupsconf-disable-line"]),
  });

/** A note names its line and the text that it was written in. */
function decorated(code, { above, beside }, writer) {
  const spelt = (comment, place) => (comment === "note" ? `# ${writer} ${place} [${code}]` : comment);
  return [...above.map((one, at) => spelt(one, at)), `${code} ${spelt(beside, "beside")}`.trimEnd()];
}

function config(writer, marks) {
  const line = (code) => decoration(marks).map((how) => decorated(code, how, writer));
  const some = (codes) => fc.shuffledSubarray(codes).chain((chosen) => fc.tuple(...chosen.map(line)));
  const block = (path, net) =>
    fc
      .tuple(fc.array(pick(marks), { maxLength: 1 }), some([1, 2, 3].map((n) => `Allow ${net}.${n}.0.0`)))
      .map(([above, body]) => [...above, `<Location ${path}>`, ...body.flat(), "</Location>"]);
  const blocks = [block("/a", 10), block("/b", 11)].map((one) => fc.option(one, { nil: [], freq: 3 }));
  return fc
    .tuple(some(TIMES.map((name) => `${name} 1month`)), ...blocks, fc.array(pick(marks), { maxLength: 1 }))
    .map((parts) => `${parts.flat(2).join("\n")}\n`);
}

const file = config("file", MARKS).map((text) => `Port 631\n${text}`);
const fragment = (name) => config(name, [...MARKS, "# cupsconf-disable-file"]);

const codeOf = (line) => line.replace(/#.*/, "").trim();
const codesIn = (text) =>
  text
    .split("\n")
    .map(codeOf)
    .filter((code) => /^Allow|month$/.test(code));

function suppressedIn(text) {
  const reported = lint(text, { fragment: true }).diagnostics.filter(({ rule }) => rule === "misread-value");
  const shown = reported.map(({ line }) => codeOf(text.split("\n")[line - 1]));
  return codesIn(text).filter((code) => !shown.includes(code));
}

function expectNotesKept(source, result, counts = () => true) {
  for (const [note, code] of source.matchAll(/# \w+ \w+ \[(.*)\]/g))
    if (codesIn(result).includes(code) && counts(code))
      expect(result.split(note).length, `${note} in\n${result}`).toBe(2);
}

const merged = (text, ...fragments) => edit(text).merge(fragments, { force: true }).print();

it("a merge keeps the comments of the lines that stay, and what is suppressed", () => {
  const property = fc.property(file, fragment("one"), fragment("two"), (text, first, second) => {
    const result = merged(text, first, second);
    const blockOf = (code) => ({ 10: "/a", 11: "/b" })[/^Allow (\d+)/.exec(code)?.[1]];
    const firstWins = (code) => !second.includes(blockOf(code) ? `<Location ${blockOf(code)}>` : code);
    expectNotesKept(text, result);
    expectNotesKept(first, result, firstWins);
    expectNotesKept(second, result);
    const before = [...suppressedIn(text), ...suppressedIn(first).filter(firstWins), ...suppressedIn(second)];
    expect(suppressedIn(result), result).toEqual(codesIn(result).filter((code) => before.includes(code)));
    expect(merged(result, first, second)).toBe(result);
  });
  fc.assert(property, runs(600));
});

it("a copy has the comments and the suppressions of its original, and changes no other", () => {
  const property = fc.property(
    file.filter((text) => text.includes("<Location /a>")),
    (text) => {
      const result = edit(text).copyBlock({ location: "/a" }, { location: "/c" }, { force: true }).print();
      const isCopied = (code) => code.startsWith("Allow 10.");
      const renamed = result.replace(/<Location \/c>[\s\S]*?<\/Location>/, (copy) =>
        copy.replaceAll("Allow 10.", "Allow 12."),
      );
      const copies = suppressedIn(text)
        .filter(isCopied)
        .map((code) => code.replace("10.", "12."));
      expect(suppressedIn(renamed).sort(), result).toEqual([...suppressedIn(text), ...copies].sort());
      expectNotesKept(text, renamed);
      for (const [note] of text.matchAll(/# \w+ \w+ \[Allow 10.*\]/g))
        expect(renamed).toContain(note.replace("10.", "12."));
    },
  );
  fc.assert(property, runs(400));
});

it("an import keeps the comments of the lines that stay, and what is suppressed", () => {
  const property = fc.property(file, fragment("one"), (text, other) => {
    const json = exportJson(merged(text.replace(/^(?:Timeout|Allow 10\.1).*\n/gm, ""), other));
    const result = importJson(json, { onto: text, force: true }).text;
    expectNotesKept(text, result);
    const stayed = codesIn(text).filter((code) => codesIn(result).includes(code));
    const isOld = (code) => stayed.includes(code);
    expect(suppressedIn(result).filter(isOld).sort(), result).toEqual(suppressedIn(text).filter(isOld).sort());
  });
  fc.assert(property, runs(400));
});

it("an edit suppresses no other line than before", () => {
  const steps = [
    (editor) => editor.unset("Timeout"),
    (editor) => editor.unset("MaxJobTime", { commentOut: true }),
    (editor) => editor.set("JobKillDelay", 5),
    (editor) => editor.set("LogLevel", "debug", { comment: "For a while." }),
    (editor) => editor.unset("Allow", { location: "/a", force: true }),
    (editor) => editor.add("Allow", "12.1.0.0", { location: "/b", force: true }),
    (editor) => editor.removeBlock({ location: "/a" }, { force: true }),
    (editor) => editor.removeBlock({ location: "/a" }, { force: true, commentOut: true }),
  ];
  const forOneLine = config("file", MARKS.slice(-2)).map((text) => `Port 631\n${text}`);
  const property = fc.property(forOneLine, pick(steps), (text, step) => {
    const result = step(edit(text)).print();
    expect(suppressedIn(result), result).toEqual(suppressedIn(text).filter((code) => codesIn(result).includes(code)));
  });
  fc.assert(property, runs(600));
});

it("a Limit that an edit splits keeps its suppressions", () => {
  const mark = "# cupsconf-disable-next-line";
  const text = lines(
    `Port 631|<Policy default>|${mark}|<Limit Hold-Job Release-Job>|${mark}|Allow 10.1.0.0|</Limit>|</Policy>`,
  );
  const result = edit(text).add("Allow", "192.0.2.1", { policy: "default", limit: "Hold-Job", force: true }).print();
  expect(result).toContain(lines(`${mark}|<Limit Release-Job>|${mark}|Allow 10.1.0.0`));
});

it("unset takes a line's suppression with it, and leaves its other comments", () => {
  const text = lines("Port 631|# Why.|# cupsconf-disable-next-line|MaxJobs many");
  expect(edit(text).unset("MaxJobs").print()).toBe(lines("Port 631|# Why."));
});

it.each([
  ["removes", "MaxJobs 1", "MaxJobs 1"],
  ["comments out", "MaxJobs 1", "MaxJobs 2"],
])("a fix that %s a line does not hand its suppression to the next", (_, first, second) => {
  const text = lines(`Port 631|# cupsconf-disable-next-line misread-value||${first}|Timeout 1month|${second}`);
  const { fix, suggestion } = lint(text).diagnostics.find(({ rule }) => rule === "overridden-directive");
  expect(suppressedIn(applyEdits(text, (fix ?? suggestion).edits))).toEqual([]);
});

it("migrate does not hand a suppression to the line after one that it comments out", () => {
  const text = lines("Port 631|# cupsconf-disable-next-line|BrowseOrder allow,deny|Timeout 1month");
  const { output } = migrate(text, { to: "2.4" });
  expect(output).toContain("# BrowseOrder");
  expect(suppressedIn(output)).toEqual([]);
});

it("removing a stray tag does not hand its suppression to the next line", () => {
  const text = lines("Port 631|# cupsconf-disable-next-line misread-value|</Location>|Timeout 1month");
  const { suggestion } = lint(text).diagnostics.find(({ rule }) => rule === "broken-block");
  expect(applyEdits(text, suggestion.edits)).toBe(lines("Port 631|Timeout 1month"));
});

describe("merge", () => {
  it.each([
    [
      "ends a range with its fragment",
      "# cupsconf-disable -- old|MaxJobs 0",
      "# cupsconf-disable -- old|MaxJobs 0|# cupsconf-enable",
    ],
    [
      "makes a range of disable-file",
      "# cupsconf-disable-file|MaxJobs 0",
      "# cupsconf-disable|MaxJobs 0|# cupsconf-enable",
    ],
    ["brings the opening and the closing comments", "# Kiosk.||MaxJobs 1|# The end.", "# Kiosk.|MaxJobs 1|# The end."],
    ["drops a suppression that has no line", "MaxJobs 1|# cupsconf-disable-next-line", "MaxJobs 1"],
  ])("%s", (_, piece, wanted) => {
    expect(merged("Port 631\n", lines(piece))).toBe(lines(`Port 631|${wanted}`));
  });

  it("brings the opening comment of a fragment whose first line is overruled", () => {
    expect(merged("Port 631\n", lines("# Kiosk.||MaxJobs 1|MaxCopies 2"), "MaxJobs 3")).toContain(
      "# Kiosk.\nMaxCopies 2\n",
    );
  });

  it("drops the suppression of a line that it removes", () => {
    const text = lines("# cupsconf-disable-next-line|Listen localhost:631|MaxJobs 1");
    expect(merged(text, "Port 631")).not.toContain("cupsconf");
  });

  const bytes = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
  const block = (name) => bytes("<Location />\nRequire user ", name, "\n</Location>\n");
  const LATIN1_COMMENT = bytes("# caf", [0xe9], "\n");
  it.each([
    ["the file has a Latin-1 comment", bytes(LATIN1_COMMENT, "Port 631\n"), block("josé"), "josé"],
    ["the fragment has one", bytes("# €\nPort 631\n"), bytes(LATIN1_COMMENT, block("josé")), "josé"],
    ["both have one", bytes(LATIN1_COMMENT, "Port 631\n"), bytes(LATIN1_COMMENT, block("josé")), "josé"],
    ["the name is Latin-1", bytes("# €\nPort 631\n"), block([0x6a, 0xe9]), [0x6a, 0xe9]],
  ])("keeps the bytes of a name where %s", (_, text, piece, name) => {
    const result = Buffer.from(merged(text, piece));
    expect([result.includes(bytes("user ", name, "\n")), result.subarray(0, text.length)]).toEqual([true, text]);
  });

  it("names the lines that a block loses, and both fragments that have it", () => {
    const guarded = lines("<Location /admin>|AuthType Default|Require user @SYSTEM|Order allow,deny|</Location>");
    const bare = lines("<Location /admin>|Order allow,deny|</Location>");
    expect(edit(`Port 631\n${guarded}`).merge([guarded, bare]).notes).toEqual(
      expect.arrayContaining([
        "fragment 1 and fragment 2 both have <Location /admin>. The later one wins, so it loses AuthType Default and Require user @SYSTEM.",
        "fragment 2 replaces <Location /admin>, which loses AuthType Default and Require user @SYSTEM.",
      ]),
    );
  });

  it("says that a listener has no effect, also where nothing changes", () => {
    expect(edit("Port 631\n").merge("Listen 192.0.2.1:631").notes).toEqual([
      "Listen 192.0.2.1:631 has no effect while Port 631 holds port 631, so it was left out.",
    ]);
  });
});

describe("import onto a file", () => {
  const text = lines("# Ours.|Port 631|# How much.|LogLevel warn|<Location />|  Allow 10.0.0.1|</Location>");
  const typed = (from, to) => importJson(exportJsonc(text).replace(from, to), { onto: text }).text;

  it("brings the comments typed for a new line in a block", () => {
    expect(typed('"10.0.0.1"', '"10.0.0.1",\n// The lab.\n"10.0.0.2" // ticket 7\n')).toContain(
      "  Allow 10.0.0.1\n  # The lab.\n  Allow 10.0.0.2 # ticket 7\n",
    );
  });

  it("does not repeat a comment of the file that a new line was typed below", () => {
    expect(typed('"LogLevel"', '"MaxJobs": 7,\n"LogLevel"').match(/#.*/g)).toEqual(["# Ours.", "# How much."]);
  });

  it("keeps the bytes of a name in a file with a Latin-1 comment", () => {
    const onto = Buffer.from("# caf\xe9\nPort 631\n", "latin1");
    const locations = [{ path: "/", settings: { Require: ["user josé"] } }];
    const { bytes } = importJson({ formatVersion: 1, settings: { Port: [631] }, locations }, { onto });
    expect(Buffer.from(bytes).includes("user josé")).toBe(true);
  });
});
