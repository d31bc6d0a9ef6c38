import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { diff, exportJson, exportTree, importJson, lint } from "../../src/index.js";
import { LISTEN, lines } from "../support/findings.js";
import { accessConfig, anyBytes, mutatedConfig, OFFICE, oddValueConfig } from "../support/generators.js";
import { runs } from "../support/needs.js";

const SAME = { settings: [], access: [] };

describe("export", () => {
  it("gives typed settings by name", () => {
    expect(exportJson(OFFICE)).toMatchObject({
      formatVersion: 1,
      settings: { MaxLogSize: 10485760, PreserveJobFiles: 172800, Browsing: true, Port: ["631"] },
      locations: [{ path: "/", settings: { Order: "allow,deny", Allow: ["192.0.2.0/24"] } }, {}, {}],
    });
  });

  it("keeps what has no form as a setting, and lists what is overridden", () => {
    const json = exportJson(
      lines(
        "Bogus 1|MaxJobs 5|MaxJobs 6|LogLevel loud|<Location />|Require user a|AuthType None|<Limit GET get>|</Limit>|Satisfy any|</Location>",
      ),
    );
    expect(json).toMatchObject({
      settings: { MaxJobs: 6 },
      lines: ["Bogus 1", "LogLevel loud"],
      overridden: ["line 2: MaxJobs 5"],
    });
    expect(json.locations).toMatchObject([
      {
        lines: ["Require user a", "AuthType None"],
        limits: [{ methods: ["GET"], otherWords: ["get"], followedBy: { settings: { Satisfy: "any" } } }],
      },
    ]);
  });

  it("adds the defaults on request, and importing takes them out again", () => {
    const json = exportJson(LISTEN, { effective: true });
    expect(json).toMatchObject({
      settings: { MaxJobs: 500, PreserveJobHistory: true },
      builtInPolicy: { name: "default" },
    });
    expect([importJson(json).text, importJson(json, { onto: LISTEN }).text]).toEqual([LISTEN, LISTEN]);
  });
});

describe("round trips", () => {
  it("the tree gives back any bytes", () => {
    fc.assert(
      fc.property(anyBytes, fc.boolean(), (bytes, template) => {
        expect(importJson(JSON.stringify(exportTree(bytes, { template }))).bytes).toEqual(bytes);
      }),
      runs(400),
    );
  });

  it("the settings keep the meaning, in any order of keys, and an unchanged export changes nothing", () => {
    const reversed = (_, value) =>
      value?.constructor === Object ? Object.fromEntries(Object.entries(value).reverse()) : value;
    fc.assert(
      fc.property(
        fc.oneof(accessConfig, oddValueConfig, mutatedConfig),
        fc.constantFrom("1.7", "debian-12", "2.4.19", "2.5"),
        (text, cups) => {
          fc.pre(
            !lint(text, { cups }).diagnostics.some(({ rule }) =>
              /broken-block|text-after-tag|long-line|not-a-config|lookalike/.test(rule),
            ) && !/<Location >|<Limit >|[<>].*[<>].*[<>]/.test(text),
          );
          const json = JSON.stringify(exportJson(text, { cups }), reversed);
          expect(diff(text, importJson(json).text, { cups })).toMatchObject(SAME);
          expect(importJson(json, { onto: text }).text).toBe(text);
        },
      ),
      runs(500),
    );
  });

  it("any file can be made to match any other's export", () => {
    fc.assert(
      fc.property(fc.oneof(accessConfig, fc.constant(OFFICE)), accessConfig, (file, wanted) => {
        const { text } = importJson(exportJson(wanted), { onto: file, force: true });
        expect(diff(wanted, text)).toMatchObject(SAME);
        // A block that is removed takes its inner comments along.
        const outer = (source) =>
          source
            .replace(/^<(Location|Policy) .*?^<\/\1>/gms, "")
            .match(/#.*/g)
            ?.sort();
        expect(outer(text)).toEqual(outer(file));
      }),
      runs(200),
    );
  });
});

describe("import --onto", () => {
  it("keeps a word that cupsd passes over", () => {
    const text = "Port 631\n<Location />\n  Allow 10 from\n</Location>\n";
    expect(importJson(exportJson(text), { onto: text }).text).toBe(text);
  });

  it.each([
    [
      (json) => Object.assign(json.settings, { PreserveJobFiles: "1w", Browsing: false }),
      (text) => text.replace("2d #", "1w #").replace("Browsing On", "Browsing Off"),
    ],
    [(json) => Object.assign(json.settings, { MaxLogSize: "10240k" }), (text) => text],
    [(json) => delete json.settings.PreserveJobFiles, (text) => text.replace("PreserveJobFiles 2d ", "")],
    [
      (json) => json.locations[0].settings.Allow.push("@LOCAL"),
      (text) => text.replace("0/24\n", "0/24\n  Allow @LOCAL\n"),
    ],
    [
      (json) => Object.assign(json.locations[2], { path: "/admin/c" }),
      (text) => text.replace("/admin/conf", "/admin/c"),
    ],
    [
      (json) => json.policies[0].limits[0].operations.splice(0, 1, "Print-URI"),
      (text) => text.replace("Create-Job Print-Job Validate-Job", "Print-Job Validate-Job Print-URI"),
    ],
    [
      (json) => json.locations.splice(1, 0, { path: "/jobs", settings: { Order: "allow,deny" } }),
      (text) => text.replace("<Location /admin>", "<Location /jobs>\n  Order allow,deny\n</Location>\n\n$&"),
    ],
  ])("makes the smallest edit: %s", (change, expected) => {
    const json = exportJson(OFFICE);
    change(json);
    expect(importJson(json, { onto: OFFICE }).text).toBe(expected(OFFICE));
  });
});

describe("errors", () => {
  const document = (body) => `{\n"formatVersion": 1,\n${body}\n}`;
  it.each([
    [
      document('"settings": {\n"LogLevel": "debg" }'),
      /^line 4: settings\.LogLevel: Expected none, .* not "debg"\. Did you mean debug\?$/,
    ],
    [
      document('"settings": { "MaxJob": 1 }'),
      /^line 3: settings\.MaxJob: There is no such key here\. Did you mean MaxJobs\?$/,
    ],
    [document('"settings": { "Timeout": "1month" }'), /settings\.Timeout: A time is a number of seconds/],
    [document('"settings": { "Browsing": "Yes" }'), /Expected true or false, not "Yes"/],
    [document('"settings": { "ServerAdmin": "a\\nPort 1" }'), /must be one line/],
    [document('"settings": { "RIPCache": "8m" }'), /settings\.RIPCache: RIPCache was removed/],
    [document('"settings": { "MaxJobs": 1, "MaxJobs": 2 }'), /"MaxJobs" appears twice/],
    [
      document('"locations": [{ "path": "/", "settings": { "Allow": ["all",\n"10.0.0.1/8"] } }]'),
      /^line 4: locations\[0\]\.settings\.Allow\[1\]: .*outside its mask/,
    ],
    [document('"locations": [{ "path": "/>" }]'), /locations\[0\]\.path: .*cannot be used in a <Location> tag/],
    [document('"locations": [{}]'), /"path" is missing/],
    [document('"settings": \u201ca\u201d'), /^line 3: JSON needs straight double quotes/],
    ['{ "formatVersion": 2 }', /from a newer cupsconf/],
    ["", /empty/],
    ["[".repeat(100_000), /nests more than/],
  ])("%#: names the path and the line", (json, message) => {
    expect(() => importJson(json)).toThrow(message);
  });

  it("takes a byte-order mark, UTF-16 and comments", () => {
    const json = `\ufeff// a remark\n${JSON.stringify(exportJson(LISTEN))}`;
    expect([Buffer.from(json), Buffer.from(json, "utf16le")].map((bytes) => importJson(bytes).text)).toEqual([
      `# a remark\n${LISTEN}`,
      `# a remark\n${LISTEN}`,
    ]);
  });

  it("meets damaged documents with its own error only", () => {
    const sources = [exportJson(OFFICE), exportTree("<Location />\nOrder x # c\n</Location>\n")];
    const damaged = fc
      .tuple(fc.constantFrom(...sources), fc.nat(120), fc.jsonValue({ maxDepth: 1 }))
      .map(([source, at, value]) => {
        let seen = 0;
        return JSON.stringify(source, (_, old) => (seen++ === at ? value : old));
      });
    fc.assert(
      fc.property(
        fc.oneof(damaged, damaged, fc.json(), anyBytes),
        fc.option(fc.constant(OFFICE), { nil: undefined }),
        (json, onto) => {
          try {
            return typeof importJson(json, { onto }).text === "string";
          } catch (error) {
            expect(error.name, error.stack).toBe("CupsconfError");
          }
        },
      ),
      runs(1000),
    );
  });
});

it("does not blame the input for a limit that only the written config is past", () => {
  const locations = Array.from({ length: 84_000 }, (_, index) => ({ path: `/${index}` }));
  const config = locations.map(({ path }) => `<Location ${path}>\n</Location>\n`).join("");
  const cause = /^Written out from the settings form, the config has more than 250000 lines/;
  expect(() => importJson({ formatVersion: 1, settings: {}, locations })).toThrow(cause);
  expect(() => exportJson(config)).toThrow(cause);
});
