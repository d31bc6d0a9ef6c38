import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { loadModelUnchecked } from "../../src/config/model/load/load.js";
import { fix, lint } from "../../src/index.js";
import { LintContext } from "../../src/lint/engine/context.js";
import { FILE_RULES } from "../../src/lint/rules/file-rules.js";
import { runRules } from "../../src/lint/run-rules.js";
import { decode } from "../../src/util/source.js";
import { findings, LISTEN, lines } from "../support/findings.js";
import { anyBytes, mutatedConfig, oddValueConfig, tagSoup } from "../support/generators.js";
import { runs } from "../support/needs.js";

const anyConfig = fc.oneof(mutatedConfig, oddValueConfig, tagSoup, anyBytes);
const anyRelease = fc.constantFrom("1.6", "2.2.7", "2.4.15", "2.4.19", "2.5", "debian-12");

describe("on any input", () => {
  it("has a fatal finding exactly when cupsd refuses the file, and keeps its messages inert", () => {
    fc.assert(
      fc.property(
        anyConfig,
        anyRelease,
        fc.constantFrom("cupsd.conf", "cupsd.conf", "cups-files.conf"),
        (source, cups, kind) => {
          const { accepted, diagnostics } = lint(source, { cups, kind });
          expect(diagnostics.some(({ fatal }) => fatal)).toBe(!accepted);
          for (const { message } of diagnostics) expect(message).not.toMatch(/\p{Cc}|undefined/u);
        },
      ),
      runs(3000),
    );
  });

  it("reaches a stable result with fixes and suggestions", () => {
    fc.assert(
      fc.property(anyConfig, anyRelease, fc.boolean(), fc.boolean(), (source, cups, unsafe, template) => {
        const options = { cups, unsafe, template };
        expect(fix(fix(source, options).output, options).applied).toBe(0);
      }),
      runs(1500),
    );
  });
});

describe("suppression comments", () => {
  it.each([
    ["# cupsconf-disable-next-line misread-value -- octal on purpose|MaxJobs 010|MaxCopies 010", ["3 misread-value"]],
    ["# cupsconf-disable-next-line misread-value, wrong-file|# a remark||MaxJobs 010", ["1 unused-suppression"]],
    ["MaxJobs 010 # cupsconf-disable-line", []],
    ["# cupsconf-disable misread-value|MaxJobs 010|# cupsconf-enable|MaxCopies 010", ["4 misread-value"]],
    ["MaxJobs 010|# cupsconf-disable-file misread-value", []],
    ["# cupsconf-disable-next-line misread-valeu|MaxJobs 010", ["1 unused-suppression", "2 misread-value"]],
    ["# cupsconf-disable-nextline|MaxJobs 10", ["1 unused-suppression"]],
    ["# cupsconf-disable-next-line text-after-tag|<Location /> # c|Order allow,deny|</Location>", []],
  ])("%s", (text, expected) => {
    expect(findings(lines(text) + LISTEN)).toEqual(expected);
  });

  it("never change `accepted`, and neither do rule settings", () => {
    expect(lint(`${LISTEN}Browsing x # cupsconf-disable-line\n`)).toMatchObject({ accepted: false, diagnostics: [] });
    expect(lint(`${LISTEN}Browsing x\n`, { rules: { "invalid-value": "off" } })).toMatchObject({
      accepted: false,
      diagnostics: [],
    });
    expect(lint(`${LISTEN}Browsing x\n`, { rules: { "invalid-value": "info" } }).diagnostics).toMatchObject([
      { severity: "info", fatal: true },
    ]);
    expect(() => lint("", { rules: { "invalid-valeu": "off" } })).toThrow(/Did you mean invalid-value/);
  });
});

it.each([
  ["2.4.19", "ignores-line", /^ As it is, cupsd logs an error and ignores it\.$/],
  ["debian-12", "refuses-to-start", /^ As it is, .* refuses to start\.$/],
])("on %s, gives the effect of a stray character apart from the problem", (cups, effect, sentence) => {
  const context = new LintContext(loadModelUnchecked(decode(`${LISTEN}LogLevel\u00a0warn\n`), { cups }));
  const onLine = runRules(context, FILE_RULES).filter(({ line }) => line === LISTEN.split("\n").length);
  const problem = "A no-break or wide space is not white space to cupsd. Replace it with a plain space.";
  expect(onLine).toMatchObject([{ problem, effect, severity: "error" }]);
  expect(onLine[0].message.replace(problem, "")).toMatch(sentence);
});

describe("templates", () => {
  const dollar = "$";
  it.each([
    ["LogLevel {{ level or 'warn' }}", []],
    ["{% if a %}|Browsing On|{% else %}|Browsing Off|{% endif %}", []],
    ["Browsing Off|<% if @a -%>|Browsing On|<% end -%>", []],
    ["{{ if .A }}|Listen localhost:631|{{ else }}|Listen localhost:631|{{ end }}", []],
    ["{% if a %}|Browsing On|Browsing Off|{% endif %}", ["2 overridden-directive"]],
    ["{% if a %}Browsing maybe{% endif %}", ["1 invalid-value!"]],
    ["Browsing {% if a %}On{% else %}Off{% endif %}", []],
    ["{% if a|  and b %}|{# a|remark #}|LogLevle {{ x }}|{% endif %}", ["5 unknown-directive"]],
    ["<%= '#' if @a -%>ServerName <%= @a %>|@CUPS_LISTEN@", []],
    [`<Location ${dollar}{WHERE}>|Allow ${dollar}NET 10.0.0.1/8|</Location>`, ["2 invalid-value!"]],
    ["{% if a %}|<Location /a>|{% else %}|<Location /b>|{% endif %}|Order allow,deny|</Location>", []],
    ["<Policy a>|<Limit {{ operations }} Cancel-Jbo>|</Limit>|</Policy>", ["2 invalid-limit"]],
    ["<Location />|Order allow,deny", ["1 broken-block!"]],
  ])("%s", (text, expected) => {
    expect(findings(lines(text), { fileName: "cupsd.conf.j2" })).toEqual(expected);
  });

  it("leaves markup alone when it fixes", () => {
    const text = lines("{% if a %}MaxJobs 5|MaxJobs 5{% endif %}|{% if b %}BrowseOrder x{% endif %}");
    expect(fix(text, { template: true, unsafe: true }).output.match(/\{%.*?%\}/g)).toEqual(text.match(/\{%.*?%\}/g));
  });
});

it("refuses what is past a limit", () => {
  expect(() => lint("\n".repeat(250_001))).toThrow(/more than 250000 lines/);
  expect(() => lint("#".repeat(8 * 1024 * 1024 + 1))).toThrow(/larger than 8 MiB/);
  expect(() => lint("<Limit A>\n".repeat(40) + "</Limit>\n".repeat(40))).toThrow(
    /Line 33 nests blocks more than 32 deep/,
  );
});

it("reads a line of as many words as the limit allows, and names a longer one", () => {
  const line = (words) => `Listen localhost:631\nServerAlias ${"a ".repeat(words)}\n`;
  expect(lint(line(500_000)).diagnostics).toContainEqual(expect.objectContaining({ rule: "long-line", line: 2 }));
  expect(() => lint(line(4_000_000))).toThrow(/Line 2 is longer than 1 MiB/);
});

it.each([
  ["“root@example.com”", "root@example.com"],
  ["„Print desk“", "Print desk"],
  ["‘the desk’s phone’", "the desk’s phone"],
  ["“the desk’s” and “ours”", "the desk’s and ours"],
  ["“unclosed", "unclosed"],
  ["the admins’ 36” plotter – upstairs", "the admins’ 36” plotter – upstairs"],
])("takes both curly quotes off the free text %s, and leaves apostrophes", (before, after) => {
  const config = (value) => `Listen localhost:631\nServerAdmin ${value}\n`;
  expect(fix(config(before), { unsafe: true }).output).toBe(config(after));
});
