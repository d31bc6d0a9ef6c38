import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { ConfigParser } from "../../../grammar/parser.js";
import { NodeBuilder } from "../../../src/config/syntax/builder.js";
import { findBlockErrors } from "../../../src/config/syntax/faults.js";
import { linesOf, tokensOf } from "../../../src/config/syntax/tree.js";
import { exportTree, formatSize, formatTime, importJson, parse, print, walk } from "../../../src/index.js";
import { anyBytes, mutatedConfig, OFFICE } from "../../support/generators.js";
import { runs } from "../../support/needs.js";

const shape = (nodes) =>
  nodes.map((node) => (node.type === "block" ? { [node.open.name.text]: shape(node.children) } : node.type));

describe("the grammar", () => {
  it("passes chevrotain's own checks", () => {
    expect(new ConfigParser(true).parse("A b\n", new NodeBuilder("A b\n", "A b\n"))).toHaveLength(1);
  });

  it("nests blocks, and keeps comments and blank lines", () => {
    const { children } = parse("# c\n\n<Policy a>\n<Limit All>\nOrder deny,allow # why\n</Limit>\n</Policy>");
    expect(shape(children)).toEqual(["comment", "blank", { Policy: [{ Limit: ["directive"] }] }]);
  });

  it("gives every name and argument its range", () => {
    fc.assert(
      fc.property(mutatedConfig, (text) => {
        for (const token of linesOf(parse(text).children).flatMap(tokensOf))
          expect(text.slice(token.start, token.end)).toBe(token.text);
      }),
      runs(100),
    );
  });

  it.each([
    ["<Location /a>\nOrder allow,deny\n<Location /b>\n</Location>\n", "unclosed", 1],
    ["<Policy a>\n<Limit A>\n<Limit B>\n</Limit>\n</Policy>\n", "unclosed", 2],
    ["<Policy a>\n<Limit A>\n</Policy>\n<Policy b>\n</Policy>\n", "unclosed", 2],
    ["LogLevel warn\n</Location>\n", "stray", 2],
    ["<Location />\n</Limit>\n</Location>\n", "stray", 2],
    ["<Location />\n</Policy>\n<Location /b>\n</Location>\n", "mismatched", 2],
    ["<Locaton />\n</Location>\n", "mismatched", 1],
    ["<Location /\n</Location>\n", "malformed", 1],
    ["<Location />\n</Location >\n", "malformed", 2],
  ])("finds one fault in %j", (text, kind, line) => {
    expect(findBlockErrors(parse(text).children).map((fault) => [fault.kind, fault.tag.line])).toEqual([[kind, line]]);
  });

  it("parses any depth of nesting", () => {
    const text = "<Limit A>\n".repeat(20_000) + "</Limit>\n".repeat(20_000);
    expect(print(parse(text))).toBe(text);
  });
});

describe("printing", () => {
  it.each([
    ["CRLF", Buffer.from(OFFICE.replaceAll("\n", "\r\n"))],
    ["lone CRs", Buffer.from(OFFICE.replaceAll("\n", "\r"))],
    ["a byte-order mark", Buffer.from(`\ufeff${OFFICE}`)],
    ["Latin-1", Buffer.from("# B\xfcro \x80\x9d\nLogLevel warn\n", "latin1")],
    ["a replacement character", Buffer.from("# \ufffd\n")],
    ["no final newline", Buffer.from("LogLevel warn  ")],
    ["UTF-16", Buffer.from(`\ufeff${OFFICE}`, "utf16le")],
    ["nothing", Buffer.from("")],
  ])("gives back the bytes of a file with %s", (_, bytes) => {
    expect(Buffer.from(print(parse(bytes)))).toEqual(bytes);
  });

  it("gives back any bytes, as a template too", () => {
    fc.assert(
      fc.property(anyBytes, fc.boolean(), (bytes, template) => {
        expect(print(parse(bytes, { template }))).toEqual(bytes);
      }),
      runs(2000),
    );
  });

  it("gives back any string as a string", () => {
    fc.assert(
      fc.property(fc.string({ unit: "binary" }), (text) => print(parse(text)) === text),
      runs(500),
    );
  });
});

describe("typed values", () => {
  it.each([
    ["JobKillDelay 5m", { kind: "time", value: 300, amount: 5, unit: "m", text: "5m" }],
    ["MaxLogSize 1.5k", { kind: "size", value: 1536, amount: 1.5, unit: "k", text: "1.5k" }],
    ["browsing ON # c", { kind: "boolean", value: true, text: "ON" }],
    ["Listen [::1]:8631", { kind: "listener", value: { type: "tcp", host: "::1", port: 8631 }, text: "[::1]:8631" }],
    ["Allow from 10.1.*", { kind: "hosts", value: [{ type: "network", pattern: "10.1.0.0/16" }], text: "from 10.1.*" }],
    ["ServerAdmin a\\#b", { kind: "string", value: "a#b", text: "a\\#b" }],
    ["JobKillDelay 30s", undefined],
  ])("reads %s", (text, value) => {
    expect(parse(text).children[0].value).toEqual(value);
  });

  it("follows the release", () => {
    expect(["2.4.7", "2.4.19"].map((cups) => parse("MaxLogSize 010", { cups }).children[0].value.value)).toEqual([
      8, 10,
    ]);
  });
});

describe("amounts and units", () => {
  it.each([
    ["PreserveJobFiles 2D", "2.4.19", [172800, 2, "d"]],
    ["PreserveJobFiles 1month", "2.4.19", [60, 1, "m"]],
    ["PreserveJobFiles Yes", "2.4.19", [2147483647, null, null]],
    ["PreserveJobFiles No", "2.4.19", [0, null, null]],
    ["Timeout 0", "2.4.19", [0, 0, null]],
    ["Timeout 0x10", "2.4.19", [16, 16, null]],
    ["Timeout 1.5h", "2.4.19", [5400, 1.5, "h"]],
    ["MaxLogSize 10MB", "2.4.19", [10485760, 10, "m"]],
    ["MaxLogSize 0", "2.4.19", [0, 0, null]],
    ["MaxLogSize 010k", "2.4.7", [8192, 8, "k"]],
    ["MaxLogSize 2t", "2.4.7", [524288, 2, "t"]],
  ])("reads %s on %s", (text, cups, expected) => {
    const { value, amount, unit } = parse(text, { cups }).children[0].value;
    expect([value, amount, unit]).toEqual(expected);
  });

  it.each([
    ["Timeout soon", /"soon" is not a time/],
    ["Timeout 30s", /Write "30"\./],
    ["Timeout", /Timeout has no value/],
    ["Colour Yes", /no directive "Colour"/],
    ["Timeout {{ wait }}", /placeholder/],
  ])("says why %s has no value", (text, problem) => {
    const [node] = parse(text, { template: true }).children;
    expect([node.value, node.problem]).toEqual([undefined, expect.stringMatching(problem)]);
  });

  it("gives every directive either a value or a problem", () => {
    fc.assert(
      fc.property(mutatedConfig, (text) => {
        const directives = linesOf(parse(text).children).filter(({ type }) => type === "directive");
        expect(directives.filter((node) => "value" in node === "problem" in node)).toEqual([]);
      }),
      runs(300),
    );
  });

  it("spells times and sizes in the largest whole unit", () => {
    expect([0, 59, 60, 90, 5400, 86400, 1209600].map(formatTime).join(" ")).toBe("0 59 1m 90 90m 1d 2w");
    expect([0, 1023, 1024, 1572864, 2 ** 30].map(formatSize).join(" ")).toBe("0 1023 1k 1536k 1g");
  });

  it("spells times and sizes so that old and new releases read them back", () => {
    const amounts = fc.tuple(fc.nat(2000), fc.constantFrom(1, 60, 1024, 3600, 86400, 604800, 2 ** 20));
    fc.assert(
      fc.property(amounts, fc.constantFrom("2.2", "debian-12", "2.4.19"), ([count, unit], cups) => {
        const value = count * unit;
        const { children } = parse(`Timeout ${formatTime(value)}\nMaxLogSize ${formatSize(value)}\n`, { cups });
        expect(children.map((node) => node.value.value)).toEqual([value, value]);
      }),
      runs(1000),
    );
  });

  it.each([-1, 1.5, Number.NaN, 2 ** 53, "60"])("refuses to spell %j", (value) => {
    expect(() => formatTime(value)).toThrow(/The time must be/);
    expect(() => formatSize(value)).toThrow(/The size must be/);
  });
});

describe("nodes", () => {
  const TEXT =
    "  # c\n\n<location /a\\#b>\n\t<LimitExcept GET  POST>\n\t\tDeny all\n\t</Limit>\n</location>\n <Policy p>\n</Policy>\n<Foo x>\n";

  it("have a line, a column and the fields of their kind", () => {
    expect([...walk(parse(TEXT))].map(({ node }) => node)).toMatchObject([
      { type: "comment", line: 1, column: 3 },
      { type: "blank", line: 2, column: 1 },
      { kind: "Location", path: "/a#b", line: 3, column: 1 },
      { kind: "LimitExcept", names: ["GET", "POST"], line: 4, column: 2, close: { line: 6, column: 2 } },
      { type: "directive", line: 5, column: 3 },
      { kind: "Policy", name: "p", line: 8, column: 2 },
      { kind: null, line: 10, column: 1 },
    ]);
  });

  it("are stored without the fields that parse works out, and import with them too", () => {
    const text = `Timeout 5m\nTimeout soon\n${TEXT}`;
    const stored = exportTree(text);
    expect(JSON.stringify(stored)).not.toMatch(/"(?:column|path|names|value|problem)"/);
    expect(importJson({ ...stored, children: parse(text).children }).text).toBe(text);
  });
});
