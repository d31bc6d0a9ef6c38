// Texts here have one character for each byte, so that a test shows exactly what is in the file.

import { describe, expect, it } from "vitest";
import { diff, edit, explain, exportJson, fix, importJson, lint, migrate } from "../../src/index.js";
import { exportJsonc } from "../../src/json/export/export-jsonc.js";
import { LISTEN, lines } from "../support/findings.js";

const cups = "debian-12";
const AT_ROOT = { location: "/" };
const UTF8 = "dr\xc3\xbcck";
const LATIN1 = "dr\xfcck";

const bytes = (text) => Buffer.from(text, "latin1");
const textOf = (output) => Buffer.from(output).toString("latin1");
const fileWith = (names) =>
  lines(`# B\xfcro|${LISTEN}<Location />|  AuthType Basic|  Require user ${names}|</Location>`);
const edited = (text, change) => textOf(change(edit(bytes(text), { cups })).print());

function imported(text, change) {
  const json = exportJson(bytes(text), { cups });
  change(json);
  return textOf(importJson(json, { cups, onto: bytes(text) }).bytes);
}

const WRITERS = {
  set: (text) => edited(text, (editor) => editor.set("Require", "user root @drück", AT_ROOT)),
  add: (text) => edited(text, (editor) => editor.add("Require", { type: "user", names: ["@drück"] }, AT_ROOT)),
  merge: (text) =>
    edited(text, (editor) =>
      editor.merge(lines("<Location />|  AuthType Basic|  Require user root @drück|</Location>")),
    ),
  import: (text) =>
    imported(text, (json) => Object.assign(json.locations[0].settings, { Require: ["user root @drück"] })),
};

describe.each(Object.entries(WRITERS))("%s in a file with a Latin-1 byte", (_, write) => {
  it("writes UTF-8", () => {
    expect(write(fileWith("root"))).toBe(fileWith(`root @${UTF8}`));
  });

  it.each([UTF8, LATIN1])("finds the name as %j, and keeps its bytes", (name) => {
    expect(write(fileWith(`root @${name}`))).toBe(fileWith(`root @${name}`));
  });
});

describe("a file with a Latin-1 byte", () => {
  it.each([`@${UTF8}`, `@${LATIN1}`, `@${UTF8} @${LATIN1}`])("loses %j to unset", (names) => {
    const text = edited(fileWith(`root ${names}`), (editor) => editor.unset("Require", "user @drück", AT_ROOT));
    expect(text).toBe(fileWith("root"));
  });

  it.each([UTF8, LATIN1])("has its block and its value %j found, and shown as text", (name) => {
    const text = fileWith(`@${name}`).replace("<Location />", `<Location /printers/${name}>`);
    const scope = { location: "/printers/drück" };
    const editor = edit(bytes(text), { cups });
    expect(editor.get("Require", scope).value).toEqual(["user @drück"]);
    expect(editor.blocks()).toMatchObject([scope]);
    expect(textOf(editor.set("Require", "user ann", scope).print())).toBe(text.replace(`@${name}`, "ann"));
    expect(editor.notes).toContain("Removed Require user @drück.");
  });

  it("takes characters that Latin-1 lacks, and a comment once", () => {
    const write = (text) => edited(text, (editor) => editor.set("ServerAdmin", "€@example.com", { comment: "€" }));
    const once = write(fileWith("root"));
    expect(once).toContain("# \xe2\x82\xac\nServerAdmin \xe2\x82\xac@example.com");
    expect(write(once)).toBe(once);
  });

  it.each(["Überall", "Österreich", "città", "Århus", "€", "印刷"])(
    "takes %s, whatever its bytes mean in Latin-1",
    (name) => {
      const scope = { location: `/printers/${name}` };
      const asBytes = textOf(Buffer.from(name));
      const text = edited(fileWith("root"), (editor) => editor.add("Require", `user @${name}`, scope));
      expect(text).toContain(`<Location /printers/${asBytes}>\n  AuthType Basic\n  Require user root @${asBytes}\n`);
      const editor = edit(bytes(text), { cups }).set("Require", "user root", scope);
      expect(editor.notes).toContain(`Removed Require user @${name}.`);
      expect(imported(text, () => {})).toBe(text);
    },
  );

  it("says that a name stays Latin-1", () => {
    const { notes } = edit(bytes(fileWith(`@${LATIN1}`)), { cups }).add("Require", "user @drück", AT_ROOT);
    expect(notes.join()).toContain('"@drück" in Latin-1');
  });

  it("is exported as text, unless a value is Latin-1", () => {
    const jsonc = exportJsonc(bytes(fileWith(`@${UTF8}`)), { cups });
    expect(jsonc).toMatch(/\/\/ Büro.*"user @drück"/s);
    expect(jsonc).not.toContain("encoding");
    const exported = exportJson(bytes(fileWith(`@${LATIN1} @${UTF8}`)), { cups });
    expect(textOf(importJson(exported).bytes)).toContain(`@${LATIN1} @${UTF8}`);
  });

  it("takes a word that was added to its Latin-1 export as UTF-8", () => {
    const text = imported(fileWith(`@${LATIN1}`), ({ settings }) => Object.assign(settings, { ServerAdmin: "jörg" }));
    expect(text).toMatch(/ServerAdmin j\xc3\xb6rg.*@dr\xfcck/s);
  });
});

describe.each([UTF8, LATIN1])("migrate keeps the bytes of %j", (name) => {
  const comments = ["", "# B\xfcro\n", "# B\xc3\xbcro\n"];
  const pairs = comments.flatMap((first) => comments.map((second) => [first, second]));

  it.each(pairs)("in a line that moves from %j to %j", (own, other) => {
    const source = bytes(`${own}${LISTEN}SystemGroup ${name}\n`);
    const { cupsFiles } = migrate(source, { cups: "1.6.0", to: cups, cupsFiles: bytes(other) });
    expect(textOf(cupsFiles).startsWith(other)).toBe(true);
    expect(textOf(cupsFiles)).toContain(`SystemGroup ${name}\n`);
  });

  it.each(pairs)("in a file that %j includes from %j", (own, other) => {
    const readInclude = () => ({ name: "more.conf", source: bytes(`${other}ServerAdmin ${name}\n`) });
    const { output } = migrate(bytes(`${own}${LISTEN}Include more.conf\n`), { cups: "1.6.0", to: cups, readInclude });
    expect(textOf(output)).toBe(`${own}${LISTEN}# Include more.conf\n${other}ServerAdmin ${name}\n`);
  });
});

describe("a UTF-8 name in a file with a Latin-1 byte", () => {
  const server = (names) =>
    lines(`# B\xfcro|Port 631|<Location />|  AuthType Basic|  Require user ${names}|  Allow all|</Location>`);
  const expecting = (users) => ({ cups, expect: { "read-logs": { users, from: ["192.0.2.0/24"] } } });
  const unmet = (text, users) =>
    lint(bytes(text), expecting(users)).diagnostics.filter(({ rule }) => rule === "unmet-expectation");

  it("lets the members of that group in", () => {
    const request = { from: "192.0.2.9", path: "/", user: "ann", groups: ["drück"], tls: true };
    expect(explain(bytes(server(`@${UTF8}`)), request, { cups }).decision).toBe("allow");
  });

  it("means the same as without the byte", () => {
    const text = server(`@${UTF8}`);
    const { settings, access } = diff(bytes(text), bytes(text.replace("\xfc", "ue")), { cups });
    expect([settings, access]).toEqual([[], []]);
  });

  it("meets an expectation", () => {
    expect(unmet(server(`@${UTF8}`), ["@drück"])).toEqual([]);
  });

  it.each(["@drück", "@Łódź"])("is what a fix writes for %s", (name) => {
    const { output } = fix(bytes(server("root")), { ...expecting([name]), unsafe: true });
    expect(textOf(output)).toContain(textOf(Buffer.from(name)));
    expect(unmet(textOf(output), [name])).toEqual([]);
  });
});

describe("UTF-8 names in files that also have a Latin-1 comment", () => {
  const CUPSD = lines(
    "Port 631|DefaultPolicy streng-ä|ServerAdmin jörg@example.com|<Location />|Order allow,deny|Allow all|</Location>|" +
      "<Policy streng-ä>|JobPrivateAccess @drück|<Limit All>|AuthType Default|Require user @SYSTEM|</Limit>|</Policy>|" +
      "<Policy büro>|<Limit All>|</Limit>|</Policy>",
  );
  const FILES = lines("SystemGroup drück|SetEnv ROOM Büro");
  const printers = lines("<Printer p>|OpPolicy büro|Shared Yes|</Printer>");
  const withStrayByte = (text) => Buffer.concat([Buffer.from(text), bytes("# B\xfcro\n")]);
  const options = { cups, printers, cupsFiles: withStrayByte(FILES) };
  const decisionOn = (request) => explain(withStrayByte(CUPSD), { from: "192.0.2.5", ...request }, options).decision;

  it("are no difference", () => {
    const ofCupsd = diff(CUPSD, withStrayByte(CUPSD), { cups, printers, cupsFiles: FILES }, options);
    expect([ofCupsd.settings, ofCupsd.access, ofCupsd.tasks]).toEqual([[], [], []]);
    expect(diff(FILES, withStrayByte(FILES), { cups, kind: "cups-files.conf" }).settings).toEqual([]);
  });

  it("differ from their Latin-1 form, which cupsd does not take for the same", () => {
    const { settings } = diff(Buffer.from(CUPSD), bytes(CUPSD), { cups });
    expect(settings.map(({ path }) => path)).toEqual(expect.arrayContaining(["DefaultPolicy", "Policy[büro]"]));
  });

  it.each([
    ["cups-files.conf", (name) => `SystemGroup lpadmin ${name}`],
    [
      "cupsd.conf",
      (name) =>
        `${LISTEN}<Policy default>|JobPrivateAccess @${name}|JobPrivateValues all|<Limit All>|</Limit>|</Policy>`,
    ],
  ])("widen %s where they replace a Latin-1 name, which matched nobody", (kind, fileWithName) => {
    for (const comment of ["", "# B\xfcro|"]) {
      const [before, after] = [LATIN1, UTF8].map((name) => bytes(lines(comment + fileWithName(name))));
      expect(diff(before, after, { cups, kind }).widens).toBe(true);
    }
  });

  it.each([UTF8, LATIN1])("are checked beside their Latin-1 twin, when the Policy %j is opened", (opened) => {
    const policy = (name, isOpen) =>
      `<Policy ${name}>|<Limit All>|${isOpen ? "" : "AuthType Default|Require user @SYSTEM|"}</Limit>|</Policy>`;
    const fileOpening = (open) =>
      bytes(lines(LISTEN + ["default", UTF8, LATIN1].map((name) => policy(name, name === open)).join("|")));
    expect(diff(fileOpening(undefined), fileOpening(opened), { cups }).widens).toBe(true);
  });

  it("give a queue the Policy that it names", () => {
    expect(decisionOn({ task: "pause-queue", queue: "p" })).toBe("allow");
    expect(decisionOn({ task: "pause-queue", policy: "büro" })).toBe("allow");
    expect(decisionOn({ task: "pause-queue", policy: "streng-ä" })).not.toBe("allow");
  });

  it("make the members of a SystemGroup administrators", () => {
    const request = { task: "add-printer", policy: "streng-ä", user: "ann" };
    expect(decisionOn({ ...request, groups: ["drück"] })).toBe("allow");
    expect(decisionOn({ ...request, groups: ["staff"] })).toBe("deny");
  });
});
