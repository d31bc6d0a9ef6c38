import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { linesOf } from "../../src/config/syntax/tree.js";
import { diff, edit, lint, parse } from "../../src/index.js";
import { lines } from "../support/findings.js";
import { OFFICE } from "../support/generators.js";
import { runs } from "../support/needs.js";

const ROOT = { location: "/" };
const location = (body) => `<Location />|${body}|</Location>`;
const policy = (body) => `<Policy default>|${body}|</Policy>`;

/** Every edit is made twice. */
function check(before, change, after, options) {
  const once = change(edit(lines(before), options)).print();
  expect(once).toBe(lines(after));
  expect(change(edit(once, options)).changed).toBe(false);
}

describe("set", () => {
  it.each([
    ["loglevel   warn    # why", (e) => e.set("LogLevel", "debug"), "loglevel   debug   # why"],
    ["LogLevel info|LogLevel warn", (e) => e.set("LogLevel", "debug"), "LogLevel info|LogLevel debug"],
    ["LogLevel debug|LogLevel loud", (e) => e.set("LogLevel", "debug"), "LogLevel debug|LogLevel debug"],
    ["Browsing on", (e) => e.set("Browsing", false), "Browsing off"],
    ["Browsing On|Timeout 5m", (e) => e.set("Browsing", "Yes").set("Timeout", 300), "Browsing On|Timeout 5m"],
    ["LimitRequestBody 1m", (e) => e.set("MaxRequestSize", "2m"), "LimitRequestBody 2m"],
    ["FaxRetryInterval 30", (e) => e.set("JobRetryInterval", "5m"), "JobRetryInterval 5m"],
    ["PageLogFormat %p # c", (e) => e.set("PageLogFormat", ""), "PageLogFormat # c"],
    ["Listen a:1 # c|Listen /s|Listen b:1", (e) => e.set("Listen", ["/s", 631]), "Listen 631 # c|Listen /s"],
    ["ServerAlias a b c", (e) => e.set("ServerAlias", ["a", "c", "d"]), "ServerAlias a c d"],
    [
      "LogLevel      warn|MaxLogSize    0|Browsing      On",
      (e) => e.set("LogTimeFormat", "usecs"),
      "LogLevel      warn|MaxLogSize    0|LogTimeFormat usecs|Browsing      On",
    ],
    ["LogLevel\twarn", (e) => e.set("MaxJobs", 5), "LogLevel\twarn|MaxJobs\t5"],
    ["#MaxJobs 500||LogLevel warn", (e) => e.set("MaxJobs", 5), "#MaxJobs 500|MaxJobs 5||LogLevel warn"],
    [`# head||# root|${location("")}`, (e) => e.set("MaxJobs", 5), `# head||MaxJobs 5||# root|${location("")}`],
    [
      location("\tRequire user a|\tOrder allow,deny"),
      (e) => e.set("AuthType", "Basic", ROOT),
      location("\tAuthType Basic|\tRequire user a|\tOrder allow,deny"),
    ],
    [location("  Require user a b"), (e) => e.set("Require", "user b c", ROOT), location("  Require user b c")],
    [
      location("  <Limit GET>|  </Limit>"),
      (e) => e.set("Order", "allow,deny", ROOT),
      location("  Order allow,deny|  <Limit GET>|  </Limit>"),
    ],
  ])("in %j", (before, change, after) => check(before, change, after));

  it("keeps the encoding, the line ends and a missing final newline", () => {
    const output = edit(Buffer.from("# \xfc\r\nLogLevel warn", "latin1")).set("ServerAdmin", "j\xf6rg").print();
    expect(Buffer.from(output).toString("latin1")).toBe("# \xfc\r\nLogLevel warn\r\nServerAdmin j\xc3\xb6rg");
  });

  it("sets one variable of several", () => {
    check(
      "SetEnv A 1|SetEnv B 2",
      (e) => e.set("SetEnv", "A 3").set("LogFilePerm", 0o640),
      "SetEnv A 3|SetEnv B 2|LogFilePerm 0640",
      { kind: "cups-files.conf" },
    );
  });
});

describe("add and unset", () => {
  it.each([
    [
      location("  Allow from 10.0.0.0/8"),
      (e) => e.add("Allow", ["10.*", "@LOCAL"], ROOT),
      location("  Allow from 10.0.0.0/8|  Allow @LOCAL"),
    ],
    [location("  Require user a # c"), (e) => e.add("Require", "user b", ROOT), location("  Require user a b # c")],
    ["Port 631", (e) => e.add("Listen", "*:631"), "Port 631"],
    ["SSLOptions None", (e) => e.add("SSLOptions", ["MinTLS1.2", "DenyCBC"]), "SSLOptions MinTLS1.2 DenyCBC"],
    ["  MaxJobs 5 # few|Port 1|MaxJobs 6", (e) => e.unset("MaxJobs"), "  # few|Port 1"],
    ["BrowseOrder x|Bogus 1|Port 1", (e) => e.unset("BrowseOrder").unset("bogus"), "Port 1"],
    [
      location("  Allow from 10.1.* @LOCAL|  Allow 10.1.0.0/16"),
      (e) => e.unset("Allow", { ...ROOT, value: "10.1" }),
      location("  Allow @LOCAL"),
    ],
    [
      location("  Require user a b c"),
      (e) => e.unset("Require", { ...ROOT, value: "b" }),
      location("  Require user a c"),
    ],
    [
      "BrowseLocalProtocols dnssd",
      (e) => e.unset("BrowseLocalProtocols", { value: "dnssd" }),
      "BrowseLocalProtocols none",
    ],
  ])("in %j", (before, change, after) => check(before, change, after));
});

describe("blocks", () => {
  const shared = "  <Limit Hold-Job Cancel-Job>|    Require user @OWNER|  </Limit>";
  const all = "  <Limit All>|    Order deny,allow|  </Limit>";
  it.each([
    [
      policy(shared),
      (e) => e.add("Require", "user a", { limit: "cancel-job" }),
      policy(
        "  <Limit Hold-Job>|    Require user @OWNER|  </Limit>||  <Limit Cancel-Job>|    Require user @OWNER a|  </Limit>",
      ),
    ],
    [policy(shared), (e) => e.add("Require", "user @OWNER", { limit: "Cancel-Job" }), policy(shared)],
    [
      policy(shared),
      (e) => e.add("Require", "user a", { limit: "Cancel-Job Hold-Job" }),
      policy(shared.replace("@OWNER", "@OWNER a")),
    ],
    [
      policy(`  # rest|${all}`),
      (e) => e.set("AuthType", "Basic", { limit: "Get-Jobs" }),
      policy(`  <Limit Get-Jobs>|    AuthType Basic|    Order deny,allow|  </Limit>||  # rest|${all}`),
    ],
    [policy(shared), (e) => e.removeBlock({ limit: "Hold-Job" }), policy(shared.replace("Hold-Job ", ""))],
    [
      location("  Order allow,deny"),
      (e) => e.add("Allow", "10.0.0.1", { location: "/a" }),
      `${location("  Order allow,deny")}||<Location /a>|  Order allow,deny|  Allow 10.0.0.1|</Location>`,
    ],
    [
      location("  Allow 10.0.0.1"),
      (e) => e.add("Allow", "10.0.0.2", { ...ROOT, limit: "POST" }),
      location("  <Limit POST>|    Allow 10.0.0.1|    Allow 10.0.0.2|  </Limit>|  Allow 10.0.0.1"),
    ],
    [`Port 1||${location("  Order allow,deny")}||Port 2`, (e) => e.removeBlock(ROOT), "Port 1||Port 2"],
    [`Port 1|${location("  # why|  Order allow,deny # how")}`, (e) => e.removeBlock(ROOT), "Port 1"],
  ])("in %j", (before, change, after) => check(before, change, after));

  it.each([
    { location: "/printers/p" },
    { location: "/admin", limit: "POST" },
    { limit: "Hold-Job" },
    { limit: "Pause-Printer" },
    { policy: "office" },
  ])("creating %j changes no access", (scope) => {
    const editor = edit(OFFICE).createBlock(scope);
    expect([editor.changed, editor.notes.length, diff(OFFICE, editor.print()).access]).toEqual([true, 1, []]);
  });
});

describe("get", () => {
  it.each([
    ["PreserveJobFiles", {}, { value: 172800, text: ["2d"], isDefault: false, lines: [6] }],
    ["Timeout", {}, { value: 900, isDefault: true, lines: [] }],
    ["ServerName", {}, { value: null, isDefault: true }],
    ["Allow", { location: "/admin" }, { value: ["192.0.2.0/28"] }],
    ["Require", { limit: "Pause-Printer" }, { value: ["user @SYSTEM"] }],
    ["Satisfy", { location: "/", limit: "GET" }, { value: "all", isDefault: true }],
  ])("%s", (name, scope, setting) => {
    expect(edit(OFFICE).get(name, scope)).toMatchObject(setting);
  });

  it("gives what takes effect, not what is written", () => {
    expect(edit("MaxJobs 5\nMaxJobs 010\nMaxJobs x\n").get("MaxJobs")).toMatchObject({
      value: 8,
      text: ["8"],
      lines: [2],
    });
  });
});

describe("refusals", () => {
  it.each([
    ["PreserveJobFiles", "1month", {}, /1 minute/],
    ["LogLevel", "loud", {}, /not "loud"/],
    ["LogLevle", "warn", {}, /Did you mean LogLevel/],
    ["User", "lp", {}, /belongs in cups-files.conf/],
    ["Allow", "all", {}, /belongs in a Location/],
    ["Allow", "0.0.0.0/0", ROOT, /\/32/],
    ["Allow", "desk.example.com", ROOT, /HostNameLookups/],
    ["Require", "valid-user", ROOT, /AuthType/],
    ["DefaultPolicy", "office", {}, /no Policy "office"/],
    ["Order", "allow,deny", { location: "admin" }, /does not start with/],
  ])("%s %s needs force", (name, value, scope, reason) => {
    const editor = edit(OFFICE);
    expect(() => editor.set(name, value, scope)).toThrow(reason);
    expect([editor.changed, editor.set(name, value, { ...scope, force: true }).changed]).toEqual([false, true]);
  });

  it.each([
    ["ServerAdmin", "a\nPort 1", {}],
    ["ServerAdmin", "a\rb", {}],
    ["ServerAdmin", "x".repeat(2047), {}],
    ["</Location>", "x", ROOT],
    ["Order", "allow,deny", { location: "/a>" }],
    ["Order", "allow,deny", { location: "/a\n" }],
  ])("%j %j is refused even so", (name, value, scope) => {
    expect(() => edit(OFFICE).set(name, value, { ...scope, force: true })).toThrow(
      expect.objectContaining({ code: "refused" }),
    );
  });

  it("says so when a broken block would swallow the line", () => {
    expect(() => edit("<Location />\n").set("Order", "allow,deny", { location: "/a" })).toThrow(/never closed|broken/);
  });

  it("keeps any value one value", () => {
    const value = fc
      .string({ unit: fc.constantFrom(..."#<>\\nr/a "), minLength: 1 })
      .filter((text) => text.trim() === text);
    fc.assert(
      fc.property(value, fc.constantFrom("2.4.19", "debian-12"), (text, cups) => {
        const output = edit("Port 1\nServerAdmin x # who\n", { cups })
          .set("ServerAdmin", text, { force: true })
          .print();
        expect(edit(output, { cups }).get("ServerAdmin").value).toBe(text);
        expect([
          output.includes("# who"),
          parse(output).children.filter(({ type }) => type !== "comment").length,
        ]).toEqual([true, 2]);
      }),
      runs(300),
    );
  });
});

it("takes any sequence of edits: each is idempotent and takes effect, and no comment is lost", () => {
  const block = fc.constantFrom(
    ROOT,
    { location: "/admin" },
    { location: "/new" },
    { location: "/admin", limit: "POST" },
    { limit: "Hold-Job" },
    { limit: "Pause-Printer" },
    { policy: "second", limit: "All" },
  );
  const top = fc.constantFrom(
    ["set", "LogLevel", "debug"],
    ["set", "MaxJobs", 7],
    ["set", "Browsing", false],
    ["add", "ServerAlias", ["a"]],
    ["set", "Listen", ["/s"]],
    ["unset", "PreserveJobFiles"],
    ["unset", "MaxJobs"],
  );
  const rule = fc.constantFrom(
    ["set", "Order", "deny,allow"],
    ["set", "AuthType", "Basic"],
    ["add", "Deny", ["10.0.0.1"]],
    ["set", "Allow", ["@LOCAL"]],
    ["add", "Require", ["user ann"]],
    ["unset", "Allow"],
    ["removeBlock"],
  );
  const step = fc.oneof(
    top.map((call) => [call, {}]),
    fc.tuple(rule, block),
  );
  const comments = (text) =>
    linesOf(parse(text).children)
      .flatMap(({ comment }) => comment?.text ?? [])
      .sort();
  const commentsInside = (text, scope) => {
    const isScope = (one) =>
      ["location", "limit"].every((key) => one[key] === scope[key]) && (!scope.policy || one.policy === scope.policy);
    const { line } = edit(text).blocks().find(isScope) ?? {};
    const inner = (nodes) => nodes.flatMap((node) => (node.type === "block" ? [node, ...inner(node.children)] : []));
    const block = inner(parse(text).children).find(({ open }) => open.line === line);
    return block ? linesOf([block]).flatMap(({ comment }) => comment?.text ?? []) : [];
  };
  fc.assert(
    fc.property(fc.array(step, { maxLength: 6 }), fc.constantFrom("\n", "\r\n"), (steps, eol) => {
      const editor = edit(OFFICE.replaceAll("\n", eol));
      for (const [[action, name, value], scope] of steps) {
        const apply = () =>
          editor[action](...[name, value, scope].filter((argument) => argument !== undefined)).print();
        const before = editor.print();
        try {
          apply();
        } catch (error) {
          expect([error.message, editor.print()]).toEqual([expect.stringContaining("corrupt-limit"), before]);
          continue;
        }
        expect(editor.print()).toBe(apply());
        // Only a block that is removed loses comments, and only those inside it.
        const inside = action === "removeBlock" ? commentsInside(before, scope) : [];
        expect([...comments(editor.print()), ...inside].sort()).toEqual(comments(before));
        if (action === "set") expect(editor.get(name, scope).value).toEqual(value);
      }
      const output = editor.print();
      expect([lint(output).accepted, output.replaceAll(eol, "").includes("\n")]).toEqual([true, false]);
    }),
    runs(200),
  );
});
