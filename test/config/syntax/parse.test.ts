import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { ConfigParser } from "../../../grammar/parser.js";
import { NodeBuilder } from "../../../src/config/syntax/builder.js";
import { findBlockErrors } from "../../../src/config/syntax/faults.js";
import { linesOf, tokensOf } from "../../../src/config/syntax/tree.js";
import { parse, print } from "../../../src/index.js";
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
    ["JobKillDelay 5m", { kind: "time", value: 300, text: "5m" }],
    ["MaxLogSize 1.5k", { kind: "size", value: 1536, text: "1.5k" }],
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
