import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { loadModel } from "../../../src/config/model/load/load.js";
import { accessTable, edit, explain } from "../../../src/index.js";
import { lines } from "../../support/findings.js";
import { accessConfig, MACHINE, OFFICE, request } from "../../support/generators.js";
import { runs } from "../../support/needs.js";

const DESK = "192.0.2.99";
const ANN = { user: "ann", groups: ["staff"] };
const ADMIN = { user: "carol", groups: ["lpadmin"] };
const open = (body) => lines(`Port 631|<Location />|${body}|</Location>`);

describe("decisions", () => {
  it.each([
    [{ from: DESK }, "allow", 200],
    [{ from: "203.0.113.9" }, "deny", 403],
    [{ from: "::ffff:192.0.2.99" }, "allow", 200],
    [{ from: "192.0.2.3", path: "/administer" }, "encrypt", 426],
    [{ from: "192.0.2.3", path: "/admin", tls: true }, "authenticate", 401],
    [{ from: "192.0.2.3", path: "/admin", ...ANN }, "deny", 403],
    [{ from: "socket", method: "PUT", path: "/admin/conf/cupsd.conf", ...ADMIN }, "allow", 200],
    [{ from: "::1", method: "PUT", path: "/x" }, "deny", 403],
    [{ from: DESK, path: "/x/../admin" }, "deny", 403],
    [{ from: DESK, operation: "CUPS-Add-Printer", ...ADMIN }, "allow", 200],
    [{ from: DESK, operation: "Cancel-Job", ...ANN, auth: "none", owner: "ann" }, "allow", 200],
    [{ from: DESK, operation: "Cancel-Job", ...ANN, owner: "bob" }, "deny", 403],
    [{ from: DESK, host: "PRINT.example.com.:631" }, "allow", 200],
    [{ from: DESK, host: "other.example.com" }, "bad-host", 400],
    [{ from: "127.0.0.1", host: "print.example.com" }, "bad-host", 400],
  ])("%j", (one, decision, status) => {
    expect(explain(OFFICE, one, MACHINE)).toMatchObject({ decision, status, reachable: true });
  });

  it.each([
    [open("AuthType Basic|Require user ann"), { user: "root", groups: [] }, { "2.3": "allow", "2.4.0": "deny" }],
    [open("AuthType Basic|Require user ANN"), ANN, { "2.4.16": "allow", "2.4.17": "deny", "debian-12": "deny" }],
    [open("AuthType Basic|Require user ann"), { ...ANN, user: "ann@EXAMPLE" }, { "2.4.10": "allow", "2.4.11": "deny" }],
    [open("AuthType Negotiate"), { ...ANN, tls: true }, { "2.4.12": "allow", "2.4.13": "authenticate" }],
    [open("Order allow,deny|Allow @IF(eth0)"), {}, { "2.3": "deny", "2.4": "allow" }],
    [open("<Limit GET>|</Limit>"), {}, { "2.0.2": "deny", "2.0.3": "allow" }],
    [`${open("")}<Policy default>\n</Policy>\n`, { operation: "Get-Jobs" }, { "2.4.2": "deny", "2.4.3": "allow" }],
    [open(""), { operation: "CUPS-Delete-Printer", tls: true }, { "2.4.2": "authenticate", "2.4.3": "allow" }],
    [`${open("")}ServerName a.example\n`, { host: "a.example" }, { "2.2.4": "bad-host", "2.2.5": "allow" }],
  ])("%#: differs by release", (text, one, expected) => {
    expect(
      Object.keys(expected).map((cups) => explain(text, { from: DESK, ...one }, { cups, ...MACHINE }).decision),
    ).toEqual(Object.values(expected));
  });

  it.each([
    ["Listen localhost:631", { from: DESK }, false],
    ["Listen 0.0.0.0:631", { from: "fd00::7" }, false],
    ["SSLPort 443", { from: DESK }, false],
    ["SSLPort 443", { from: DESK, tls: true }, true],
    ["Port 631", { from: DESK, port: 80 }, false],
    ["Listen 192.0.2.1:631", { from: "127.0.0.1" }, false],
  ])("%s takes %j: %s", (text, one, reachable) => {
    expect(explain(text, one).reachable).toBe(reachable);
  });

  it("names the lines that decided", () => {
    expect(explain(OFFICE, { from: DESK, path: "/admin" }).steps.map(({ line }) => line)).toEqual([24, 27]);
  });

  it("refuses a request that makes no sense", () => {
    expect(() => explain(OFFICE, { from: "192.168.1" })).toThrow(/neither an IP address/);
    expect(() => explain(OFFICE, { from: DESK, operation: "Print-Jbo" })).toThrow(/Did you mean Print-Job/);
  });
});

describe("the unknown", () => {
  it.each([
    [open("Order allow,deny|Allow @LOCAL"), {}, /--interface/],
    [`${open("Order allow,deny|Allow .example.com")}HostNameLookups On\n`, {}, /--client-name/],
    [open("Require user @SYSTEM"), ANN, /--system-group/],
    [open("Require user @staff"), { user: "ann" }, /--group/],
    [open(""), { host: "a.example" }, /--server-name/],
    [OFFICE, { operation: "Hold-Job", user: "ann", groups: [] }, /--owner/],
    [open("Order allow,deny|Allow 10.0.0.1|<Limit GET>|Allow 10.0.0.2|</Limit>"), {}, /corrupts/],
  ])("%#: is named, not guessed", (text, one, flag) => {
    const { decision, status, steps } = explain(text, { from: DESK, ...one });
    expect([decision, status, steps.at(-1).message]).toEqual(["unknown", null, expect.stringMatching(flag)]);
  });

  it("does not matter where every answer leads to one decision", () => {
    expect(explain(open("Order allow,deny|Allow @LOCAL|Deny @LOCAL"), { from: DESK }).decision).toBe("deny");
    expect(
      explain(open("Require user @SYSTEM"), { from: DESK, ...ADMIN }, { cupsFiles: "SystemGroup lpadmin\n" }).decision,
    ).toBe("allow");
  });

  it("is never settled differently by knowing more", () => {
    fc.assert(
      fc.property(accessConfig, request, (text, { clientName, groups, owner, ...partial }) => {
        expect(["unknown", explain(text, { ...partial, clientName, groups, owner }, MACHINE).decision]).toContain(
          explain(text, partial).decision,
        );
      }),
      runs(1000),
    );
  });
});

it("gives remedies that let the request through", () => {
  let applied = 0;
  fc.assert(
    fc.property(accessConfig, request, (text, one) => {
      const { remedies } = explain(text, one, MACHINE);
      fc.pre(remedies.length > 0 && remedies.every((remedy) => remedy.edit));
      const editor = edit(text);
      for (const { action, name, value, ...scope } of remedies.map((remedy) => remedy.edit))
        editor[action](name, value, scope);
      applied++;
      // cupsd garbles an interface or a name that a Location's Limit inherits, so there nobody knows its answer.
      const isGarbled = [...loadModel(editor.print(), {}).locations.values()].some(({ variants }) =>
        variants.some(({ rules }) => [...rules.allow, ...rules.deny].some(({ corrupt }) => corrupt)),
      );
      const { decision, reachable } = explain(editor.print(), one, MACHINE);
      expect(isGarbled ? ["allow", "unknown"] : ["allow"]).toContain(decision);
      expect(reachable).toBe(true);
    }),
    runs(150),
  );
  expect(applied).toBe(runs(150).numRuns);
});

describe("the access table", () => {
  const row = (table, who) => table.rows.find((one) => one.who === who);

  it("has a row for each network, with the least that each activity needs", () => {
    const table = accessTable(OFFICE);
    expect(table.rows.map(({ who }) => who).sort()).toEqual([
      "192.0.2.0/24",
      "192.0.2.0/28",
      "anyone else",
      "the local network",
      "this machine",
    ]);
    expect(row(table, "192.0.2.0/24")).toMatchObject({
      print: { allowed: true, auth: null },
      readLogs: { allowed: false },
    });
    expect(row(table, "192.0.2.0/28").readLogs).toMatchObject({
      auth: "basic",
      users: ["@SYSTEM"],
      encryption: "requested",
    });
    expect(row(table, "anyone else").print.allowed).toBe(false);
  });

  it("sees that an operation can go round <Location /admin>", () => {
    expect(row(accessTable(OFFICE), "192.0.2.0/24").managePrinters).toMatchObject({ allowed: true, path: "/" });
  });

  it("backs every permission with a request that passes", () => {
    fc.assert(
      fc.property(accessConfig, (text) => {
        const examples = accessTable(text, MACHINE).rows.flatMap((one) =>
          Object.values(one).flatMap((cell) => cell.example ?? []),
        );
        for (const example of examples) expect(explain(text, example, MACHINE).decision).toBe("allow");
      }),
      runs(60),
    );
  });
});

it("lets @LOCAL match an IPv6 client by the last 32 bits, and a plain network not", () => {
  const ask = (host, from) => explain(open(`Order allow,deny|Allow ${host}`), { from }, MACHINE);
  expect(ask("@LOCAL", "2001:db8::c633:6407").decision).toBe("allow");
  expect(ask("@IF(eth1)", "2001:db8::c633:6407").steps[1].message).toContain("last 32 bits");
  expect(ask("@LOCAL", "2001:db8::c633:6507").decision).toBe("deny");
  expect(ask("198.51.100.0/24", "2001:db8::c633:6407").decision).toBe("deny");
});

it("names RemoteRoot in the remedy for an unproved root", () => {
  const { remedies } = explain(
    `${open("Allow all")}DefaultAuthType None\n`,
    { from: DESK, operation: "Pause-Printer", user: "root", groups: [], tls: true },
    MACHINE,
  );
  expect(remedies.map(({ edit }) => edit.value)).toEqual(["user remroot"]);
});
