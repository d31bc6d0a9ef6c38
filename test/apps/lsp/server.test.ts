import { once } from "node:events";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { lint } from "../../../src/index.js";
import { LISTEN, lines } from "../../support/findings.js";
import { mutatedConfig, OFFICE } from "../../support/generators.js";
import { runs } from "../../support/needs.js";
import { openDocument, startServer } from "./client.js";

const codes = (diagnostics) => diagnostics.map(({ code }) => code);

/** Errors and warnings. */
const problems = (diagnostics) => diagnostics.filter(({ severity }) => severity <= 2);

describe("diagnostics", () => {
  it("are lint's, at the right place with non-ASCII text and CRLF", async () => {
    const text = "# 😀\r\nListen localhost:631\r\nPageLogFormat é😀 %z\r\n";
    const document = await openDocument(text);
    expect(document.diagnostics).toMatchObject([
      {
        code: "page-log-format",
        message: lint(text).diagnostics[0].message,
        range: { start: { line: 2, character: 18 }, end: { line: 2, character: 20 } },
      },
    ]);
    expect(problems(await document.change(OFFICE))).toEqual([]);
  });

  it("know cups-files.conf, and a byte-order mark that the editor hides", async () => {
    const { open } = await startServer({ "cupsd.conf": `\ufeff${OFFICE}` });
    expect(codes((await open("User root\n", "cups-files.conf")).diagnostics)).toEqual(["invalid-value"]);
    expect(problems((await open(OFFICE)).diagnostics)).toMatchObject([
      { message: expect.stringContaining("without a BOM") },
    ]);
  });

  it("follow the editor's setting, then .cupsconfrc.json and its changes", async () => {
    const { open, write, notify, registrations } = await startServer({}, { release: "2.2" });
    const rcChanged = (json) => {
      write(".cupsconfrc.json", json);
      return notify("workspace/didChangeWatchedFiles", { changes: [] });
    };
    expect((await open(`${LISTEN}RIPCache 8m\n`)).diagnostics).toEqual([]);
    expect(
      codes(await notify("workspace/didChangeConfiguration", { settings: { cupsconf: { release: "2.4" } } })),
    ).toEqual(["unavailable-directive"]);
    expect(await rcChanged('{ "cups": "2.3" }')).toEqual([]);
    expect((await rcChanged('{ "cups": 2 }'))[0].message).toMatch(/\.cupsconfrc\.json: line 1: cups/);
    expect(await rcChanged('{ "ignore": ["cupsd.conf"] }')).toEqual([]);
    write("site.json", '{ "cups": "2.3" }');
    expect(await rcChanged('{ "extends": "./site.json" }')).toEqual([]);
    write("site.json", '{ "cups": "2.4" }');
    expect(codes(await notify("workspace/didChangeWatchedFiles", { changes: [] }))).toEqual(["unavailable-directive"]);
    expect(JSON.stringify(registrations)).toContain("*.{json,jsonc}");
  });

  it("stay few while blocks are typed, letter by letter", async () => {
    const document = await openDocument(OFFICE);
    const typings = [
      ["# Anybody", "<Location /jobs>\n  Order allow,deny\n</Location>"],
      ["  # People", "<Limit Print-URI>\n  Order deny,allow\n</Limit>"],
    ];
    for (const [anchor, typed] of typings) {
      for (let length = 1; length <= typed.length; length++) {
        const diagnostics = await document.change(OFFICE.replace(anchor, `${typed.slice(0, length)}\n${anchor}`));
        expect(problems(diagnostics).length, typed.slice(0, length)).toBeLessThanOrEqual(2);
      }
    }
  });

  it("stay few when any one line is deleted", async () => {
    const document = await openDocument(OFFICE);
    // Without <Location /admin>, both the logs and cupsd.conf are open, which is two findings beside the broken block.
    const adminLine = OFFICE.split("\n").indexOf("<Location /admin>");
    for (const index of OFFICE.split("\n").keys())
      expect(
        problems(await document.change(OFFICE.split("\n").toSpliced(index, 1).join("\n"))).length,
        `line ${index + 1}`,
      ).toBeLessThanOrEqual(index === adminLine ? 3 : 2);
  });
});

describe("completion", () => {
  it.each([
    ["Log‸", ["LogLevel", "<Location>"], ["Allow", "RIPCache", "User"]],
    ["<Location />|  ‸|</Location>", ["Allow", "<LimitExcept>"], ["LogLevel", "</Location>"]],
    ["<Policy a>|  ‸", ["JobPrivateAccess", "<Limit>", "</Policy>"], ["Allow"]],
    ["<Policy a>|<Limit All>|</‸|</Policy>", ["</Limit>"], ["</Policy>"]],
    ["LogLevel d‸", ["debug2"], ["Yes"]],
    ["Browsing ‸", ["Yes", "No"], []],
    ["<Location />|AuthType ‸", ["Basic"], ["Digest", "Bearer"]],
    ["<Location />|Require user @SYSTEM ‸", ["@OWNER"], ["@SYSTEM"]],
    ["<Policy a>|<Limit Print-Job Can‸>", ["Cancel-Job"], ["Print-Job", "GET"]],
    ["<Location />|<Limit ‸", ["GET"], ["Print-Job"]],
    ["DefaultPolicy ‸|<Policy office>|</Policy>", ["office", "default"], []],
    ["# cupsconf-disable-next-line ‸", ["misread-value"], []],
    ["# Log‸", [], ["LogLevel"]],
  ])("in %j", async (text, present, absent) => {
    const labels = (await (await openDocument(lines(text))).ask("completion")).map(({ label }) => label);
    expect([
      present.filter((label) => !labels.includes(label)),
      absent.filter((label) => labels.includes(label)),
    ]).toEqual([[], []]);
  });

  it("replaces the word being typed, and has snippets that lint clean", async () => {
    const document = await openDocument("Port 631\n<Loc‸>\n");
    const item = (await document.ask("completion")).find(({ label }) => label.includes("local network"));
    const text = document.apply([item.textEdit]);
    expect([text, lint(text).accepted]).toEqual([
      "Port 631\n<Location />\n\tOrder allow,deny\n\tAllow @LOCAL\n</Location>\n",
      true,
    ]);
  });
});

describe("hover", () => {
  it.each([
    ["PreserveJobFiles 1mon‸th", /reads this as \*\*1 minute\*\*[\s\S]*Default: `1d` · Releases: all/],
    ["RIP‸Cache 8m", /removed in 2\.4\.0/],
    [
      OFFICE.replace("<Location /admin>", "<Loc‸ation /admin>"),
      /192\.0\.2\.0\/28 \| `@SYSTEM` \(password, TLS\)[\s\S]*anyone else \| no/,
    ],
    ["<Policy a>\n<Limit CUPS-Add-Pri‸nter>", /CUPS-Add-Modify-Printer.*0x4003/],
  ])("%#", async (text, expected) => {
    expect((await (await openDocument(text)).ask("hover")).contents.value).toMatch(expected);
  });
});

it("offers suggestions, fixes, suppression and fix-all", async () => {
  const document = await openDocument(`${LISTEN}  MaxJobs ‸010\r\nRIPCache 8m\nBrowsePoll a\n`);
  const [suggestion, suppression, all] = await document.ask("codeAction");
  expect([suggestion.title, suggestion.isPreferred, document.apply(suggestion.edit)]).toEqual([
    "Write 10",
    false,
    expect.stringContaining("MaxJobs 10\r"),
  ]);
  expect(document.apply(suppression.edit)).toContain("  # cupsconf-disable-next-line misread-value\r\n  MaxJobs 010");
  expect([all.kind, document.apply(all.edit)]).toEqual([
    "source.fixAll.cupsconf",
    expect.stringContaining("010\r\n# RIPCache 8m\n# BrowsePoll a\n"),
  ]);
  expect(await document.ask("codeAction", { context: { diagnostics: [], only: ["source.fixAll"] } })).toHaveLength(1);
});

it("formats, and leaves a broken file alone", async () => {
  const document = await openDocument("port  631\r\n<location />\r\nallow ALL\r\n</location>");
  const format = () => document.ask("formatting", { options: { tabSize: 2, insertSpaces: true } });
  expect(document.apply(await format())).toBe("Port 631\r\n<Location />\r\n  Allow all\r\n</Location>\r\n");
  await document.change("<Location />\n");
  expect(await format()).toBeNull();
});

it("gives an outline and folds", async () => {
  const document = await openDocument(
    lines("# a|# b|Port 631|<Policy p>|<Limit All>|Order deny,allow|</Limit>|</Policy>"),
  );
  expect(await document.ask("documentSymbol")).toMatchObject([
    { name: "Port", detail: "631" },
    { name: "Policy p", children: [{ name: "Limit All", children: [{ name: "Order" }] }] },
  ]);
  expect((await document.ask("foldingRange")).map(({ startLine, endLine }) => [startLine, endLine])).toEqual([
    [3, 6],
    [4, 5],
    [0, 1],
  ]);
});

describe("policies", () => {
  it("go to their definition and are renamed everywhere", async () => {
    const document = await openDocument(
      lines("DefaultPolicy off‸ice|<Policy Office>|</Policy>|<Policy other>|</Policy>"),
    );
    expect(await document.ask("definition")).toMatchObject([{ range: { start: { line: 1, character: 8 } } }]);
    expect(await document.ask("prepareRename")).toMatchObject({ start: { line: 0, character: 14 } });
    expect(document.apply(await document.ask("rename", { newName: "shop" }))).toContain(
      "DefaultPolicy shop\n<Policy shop>",
    );
    await expect(document.ask("rename", { newName: "other" })).rejects.toThrow(/already a policy/);
    await expect(document.ask("rename", { newName: "a>\nPort 1" })).rejects.toThrow(/may have letters/);
  });

  it("stay the default when renamed", async () => {
    const document = await openDocument(lines("<Policy def‸ault>|</Policy>"));
    expect(document.apply(await document.ask("rename", { newName: "shop" }))).toBe(
      lines("DefaultPolicy shop|<Policy shop>|</Policy>"),
    );
  });
});

it("answers the extension's commands, and exits when told", async () => {
  const { open, connection, server } = await startServer();
  const { uri } = await open(OFFICE);
  expect(JSON.parse(await connection.sendRequest("cupsconf/export", { uri })).settings.LogLevel).toBe("warn");
  expect(await connection.sendRequest("cupsconf/accessTable", { uri })).toMatch(/^Who +Print/);
  await connection.sendRequest("shutdown");
  connection.sendNotification("exit");
  expect(await once(server, "exit")).toEqual([0, null]);
});

it("answers every request on damaged and half-typed text", async () => {
  const document = await openDocument("");
  for (const [text, cut, cursor] of fc.sample(fc.tuple(mutatedConfig, fc.nat(2500), fc.nat(1500)), runs(150))) {
    const diagnostics = await document.change(`${text.slice(0, Math.min(cut, cursor))}‸${text.slice(cursor, cut)}`);
    expect(diagnostics.filter(({ code }) => !code)).toEqual([]);
    await Promise.all(
      [
        "completion",
        "hover",
        "codeAction",
        "documentSymbol",
        "foldingRange",
        "definition",
        "prepareRename",
        "formatting",
      ].map((method) => document.ask(method)),
    );
  }
});
