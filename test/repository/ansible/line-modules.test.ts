import { spawnSync } from "node:child_process";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { blockinfile, lineinfile, patternsOf, replace } from "../../../src/repository/ansible/line-modules.js";
import { hasProgram, runs } from "../../support/needs.js";
import { scratch } from "../../support/scratch.js";

const MODULES = { lineinfile, blockinfile, replace };
const BEGIN = "# BEGIN ANSIBLE MANAGED BLOCK";
const END = "# END ANSIBLE MANAGED BLOCK";
const LISTENERS = ["Listen localhost:631", "Listen /run/cups/cups.sock"];
const LOCATION = ["<Location />", "  Order allow,deny", "</Location>"];
const toText = (lines) => lines.map((line) => `${line}\n`).join("");

describe("lineinfile", () => {
  it.each([
    [{ regexp: "^Listen", line: "Port 631" }, [LISTENERS[0], "Port 631"]],
    [{ regex: "^Listen", value: "Port 631", firstmatch: "Yes" }, ["Port 631", LISTENERS[1]]],
    [{ search_string: "cups.sock", state: "absent", mode: "0640" }, [LISTENERS[0]]],
    [{ line: LISTENERS[0] }, LISTENERS],
    [{ line: "A\nB", insertbefore: "BOF" }, ["A", "B", ...LISTENERS]],
    [{ line: "A", insertafter: "631$" }, [LISTENERS[0], "A", LISTENERS[1]]],
    [{ line: "A", insertbefore: "nowhere" }, [...LISTENERS, "A"]],
    [
      { regexp: "(?i)^(?P<name>listen) \\w+\\:", line: "\\g<name> *:1", backrefs: "true" },
      ["Listen *:1", LISTENERS[1]],
    ],
  ])("follows %j", (params, lines) => {
    expect(lineinfile(LISTENERS, params)).toEqual({ lines });
  });

  it("reports a miss with backrefs", () => {
    expect(lineinfile(LISTENERS, { regexp: "^(Port) ", line: "\\1\\t1", backrefs: "yes" })).toEqual({
      lines: LISTENERS,
      missed: { pattern: "^(Port) ", text: "\\1\t1" },
    });
  });

  it.each([
    { regexp: "a" },
    { line: "a", unheard_of: "1" },
    { line: "a", firstmatch: "maybe" },
    { line: "a", backrefs: "yes" },
    { line: "a", insertafter: "b", insertbefore: "c" },
    { line: "a", insertafter: "(" },
    { line: "\\2", regexp: "(a)", backrefs: "yes" },
  ])("does not work out %j", (params) => {
    expect(lineinfile(LISTENERS, params)).toBeUndefined();
  });
});

describe("blockinfile", () => {
  it("adds, replaces and removes its block", () => {
    const { lines } = blockinfile(LOCATION, { block: "  Allow all\n", insertafter: "Order" });
    expect(lines).toEqual([...LOCATION.slice(0, 2), BEGIN, "  Allow all", END, LOCATION[2]]);
    expect(blockinfile(lines, { content: "  Deny all" }).lines).toEqual(lines.with(3, "  Deny all"));
    expect(blockinfile(lines, { state: "absent" }).lines).toEqual(LOCATION);
  });

  it("takes other markers, and blank lines around the block", () => {
    const params = { block: "A", marker: "#{mark}", marker_end: "Z", insertbefore: "sock" };
    const { lines } = blockinfile(LISTENERS, { ...params, prepend_newline: "yes", append_newline: "yes" });
    expect(lines).toEqual([LISTENERS[0], "", "#BEGIN", "A", "#Z", "", LISTENERS[1]]);
  });
});

describe("replace", () => {
  it("replaces every match between after and before", () => {
    const params = { regexp: "^( +)Order.*$", replace: "\\g<0>\\n\\1Allow all", after: "/>", before: "</Location>" };
    const { lines } = replace([...LOCATION, ...LOCATION], params);
    expect(lines).toEqual([...LOCATION.slice(0, 2), "  Allow all", LOCATION[2], ...LOCATION]);
  });

  it("reports the pattern that missed", () => {
    expect(replace(LOCATION, { regexp: "^Port", replace: "A" }).missed).toEqual({ pattern: "^Port", text: "A" });
    expect(replace(LOCATION, { regexp: "Order", after: "/admin>" }).missed).toEqual({ pattern: "/admin>", text: "" });
    expect(replace(LOCATION, { regexp: "Order", replace: "Order" })).toEqual({ lines: LOCATION });
  });

  it.each([
    "(?>a)",
    "a++",
    "(a)(?(1)b)",
    "a(?i)b",
    "(?i:a)",
    "(?<n>a)",
    "\\p{L}",
    "(?<=a*)b",
    "((a)|b)*",
    "(a)?\\1",
    "|O",
  ])("does not work out %s", (regexp) => {
    expect(replace(LOCATION, { regexp })).toBeUndefined();
  });

  it("does not work out words in other scripts", () => {
    expect(replace(["ServerName büro"], { regexp: "\\w+$" })).toBeUndefined();
  });
});

describe("patternsOf", () => {
  const LINES = [...LISTENERS, ...LOCATION, BEGIN];
  const found = (params) => LINES.filter((line) => patternsOf(params).some((pattern) => pattern.test(line)));

  it("finds each line that a task looks for", () => {
    expect(found({ regex: "631\\Z", insertafter: "^<Loc", line: LOCATION[1] })).toEqual([LINES[0], LINES[2], LINES[3]]);
    expect(found({ search_string: "s.s", line: "Listen", insertafter: "EOF" })).toEqual([LISTENERS[1]]);
    expect(found({ regexp: "Order", after: "/>", before: "</" })).toEqual(LOCATION);
    expect(found({ block: "A" })).toEqual([BEGIN]);
  });

  it("gives up on a pattern that has no translation", () => {
    expect(patternsOf({ regexp: "a", before: "(?>b)" })).toBeUndefined();
  });
});

describe("against the real programs", () => {
  const FILE_LINES = [...LISTENERS, ...LOCATION, "  Allow all", "Browsing", "#Browsing No", "", BEGIN, END];
  const pattern = fc.constantFrom(
    ...["^(Listen) .*", "(?i)^#?(browsing)\\s", "(?P<tag>\\<\\/?Location)", "^(\\s*)Order [a-z\\,]+$", "(nowhere)"],
    ...["(631|sock)\\Z", "\\A(L)", "(?m)(Order).*\\n", "(?s)(Listen).*?:", "^( {,2})Allow"],
  );
  const text = fc.constantFrom("Port 631", "  Allow all", "A\nB\n", "\\1 \\g<1>0\\n\\.", "", LISTENERS[0]);
  const anchor = fc.oneof(pattern, pattern, fc.constantFrom("BOF", "EOF"));
  const yesOrNo = fc.constantFrom("yes", "False");
  const state = fc.constantFrom("present", "present", "absent");
  const anyOf = (fields) => fc.record(fields, { requiredKeys: [] });
  const oneOf = (fields) => fc.oneof(...Object.entries(fields).map(([name, value]) => anyOf({ [name]: value })));
  const taskOf = (module, ...parts) =>
    fc.tuple(...parts).map((params) => ({ module, params: Object.assign({}, ...params) }));
  const placement = oneOf({ insertafter: anchor, insertbefore: anchor });
  const finder = oneOf({ regexp: pattern, search_string: fc.constantFrom("Listen", "s.s") });
  const task = fc.oneof(
    taskOf("lineinfile", fc.record({ line: text }), placement, finder, anyOf({ firstmatch: yesOrNo, state })),
    taskOf("lineinfile", fc.record({ value: text, regex: pattern, backrefs: yesOrNo }), placement),
    taskOf("blockinfile", fc.record({ block: text, state }), placement, oneOf({ marker: fc.constant("# {mark}") })),
    taskOf("replace", fc.record({ regexp: pattern, replace: text }), anyOf({ after: pattern, before: pattern })),
  );
  const file = fc.array(fc.constantFrom(...FILE_LINES), { minLength: 6, maxLength: 14, size: "max" });

  it.skipIf(!hasProgram("ansible-playbook"))("gives the files that ansible-playbook gives", () => {
    const workedOut = fc
      .tuple(task, file)
      .map(([{ module, params }, lines]) => ({ module, params, lines, ours: MODULES[module](lines, params) }))
      .filter(({ ours }) => ours !== undefined);
    const cases = fc.sample(workedOut, runs(24));
    const { path, write, read, shell } = scratch();
    const tasks = cases.map(({ module, params, lines }, index) => {
      write(`${index}.conf`, toText(lines));
      return { [module]: { ...params, path: path(`${index}.conf`) } };
    });
    const vars = { ansible_python_interpreter: "{{ ansible_playbook_python }}", ansible_pipelining: true };
    write("play.json", JSON.stringify([{ hosts: "all", gather_facts: false, vars, tasks }]));
    const { status, stdout, stderr } = shell(
      "HOME=$PWD LC_ALL=C.UTF-8 ansible-playbook -i localhost, -c local play.json",
    );
    expect(status, stdout + stderr).toBe(0);
    for (const [index, { ours, ...given }] of cases.entries()) {
      const withLastLineEnd = read(`${index}.conf`).replace(/[^\n]$/, "$&\n");
      expect(toText(ours.lines), JSON.stringify(given)).toBe(withLastLineEnd);
    }
  });

  it.skipIf(!hasProgram("python3"))("replaces as Python does, wherever it gives an answer", () => {
    const joined = (pieces, maxLength) =>
      fc.array(fc.constantFrom(...pieces.split(" "), " "), { maxLength }).map((chosen) => chosen.join(""));
    const atoms = joined(
      String.raw`a b a b . ^ $ * + ? | - ] { {,2} {2} \n \s \w \b \A \Z \1 \- \141 \q [^a] []a-] [\s\-]`,
      3,
    );
    const opener = fc.constantFrom("(", "(", "(?:", "(?P<n>", "(?=", "(?!", "(?<=", "(?s:", "(?-m:", "(?#");
    const group = fc.tuple(opener, atoms).map(([opening, body]) => `${opening}${body})`);
    const flags = fc.constantFrom("", "", "", "(?i)", "(?s)", "(?x)");
    const parts = fc.array(fc.oneof(atoms, group), { maxLength: 3 });
    const regexp = fc.tuple(flags, parts).map(([leading, rest]) => leading + rest.join(""));
    const params = fc.record({ regexp, replace: joined(String.raw`X X \1 \g<0> \g<n> \n \. \\ \60 $&`, 2) });
    const lines = fc.array(joined("a b A -", 5), { minLength: 1, maxLength: 3 });
    const cases = fc
      .sample(fc.record({ params, lines }), runs(10_000))
      .map((given) => ({ ...given, text: toText(given.lines), ours: replace(given.lines, given.params) }))
      .filter(({ ours }) => ours !== undefined);
    const program = [
      "import json, re, sys",
      "def result(case):",
      "  try: return re.sub(case['params']['regexp'], case['params']['replace'], case['text'], flags=re.M)",
      "  except re.error as error: return 'refused: ' + str(error)",
      "print(json.dumps([result(case) for case in json.load(sys.stdin)]))",
    ].join("\n");
    const options = { input: JSON.stringify(cases), encoding: "utf8", maxBuffer: 1 << 28 };
    const theirs = JSON.parse(spawnSync("python3", ["-c", program], options).stdout);
    expect(cases.length).toBeGreaterThan(runs(10_000).numRuns / 4);
    const differences = cases
      .map((one, index) => ({ ...one, theirs: theirs[index].replace(/[^\n]$/, "$&\n") }))
      .filter((one) => toText(one.ours.lines) !== one.theirs);
    expect(differences.slice(0, 5)).toEqual([]);
  });
});
