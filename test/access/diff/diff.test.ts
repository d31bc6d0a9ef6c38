import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { diff, explain, fix } from "../../../src/index.js";
import { accessConfig, MACHINE, mutatedConfig, OFFICE, oddValueConfig, request } from "../../support/generators.js";
import { runs } from "../../support/needs.js";

const changed = (from, to) => diff(OFFICE, OFFICE.replace(from, to));

it.each([
  ["2d", "172800"],
  ["Browsing On", "browsing yes\nMaxJobs 500\nTimeout 15m"],
  ["Port 631", "Listen 0.0.0.0:631\nListen [::]:ipp"],
  ["Allow 192.0.2.0/24", "Satisfy all\n  Allow from 192.0.2.*"],
  [/AuthType Default/g, "AuthType Basic"],
  [/Require user @SYSTEM/g, "Require group @SYSTEM"],
  ["<Limit Create-Job Print-Job", "<Limit Create-Job>\n</Limit>\n<Limit Print-Job"],
  ["<Policy", "<Location /jobs>\nOrder allow,deny\nAllow 192.0.2.0/24\n</Location>\n<Policy"],
  ["JobPrivateAccess default", "JobPrivateAccess @SYSTEM @OWNER"],
])("sees no difference in %s becoming %j", (from, to) => {
  expect(changed(from, to)).toMatchObject({ settings: [], access: [], widens: false });
});

it("lists settings by path", () => {
  expect(changed("LogLevel warn", "MaxJobs 5").settings).toEqual([{ path: "MaxJobs", old: "500 (default)", new: "5" }]);
  expect(changed("@OWNER @SYSTEM", "@SYSTEM").settings.map(({ path }) => path)).toEqual([
    expect.stringMatching(/^Policy\[default\]\.Limit\[Send-Document.*\]\.Require$/),
  ]);
});

describe("access", () => {
  it("names who gains what, and the lines", () => {
    expect(changed("0/28", "0/27")).toMatchObject({
      widens: true,
      access: [
        {
          direction: "gained",
          from: ["192.0.2.0/27"],
          paths: ["/admin"],
          example: { groups: ["lpadmin"] },
          old: { decision: "deny", lines: [27] },
          new: { decision: "allow", lines: [28] },
        },
        { actions: ["saving cupsd.conf", "reading cupsd.conf"], example: { form: "/admin", method: "PUT" } },
      ],
    });
  });

  it.each([
    ["one address", "0/24\n", "0/24\n  Deny 192.0.2.77\n", { direction: "lost", example: { from: "192.0.2.77" } }],
    [
      "IPv6 clients under a dotted mask",
      "192.0.2.0/24",
      "192.0.2.0/255.255.255.0",
      { direction: "gained", example: { from: expect.stringContaining(":") } },
    ],
    ["one user", "@OWNER @SYSTEM", "@OWNER @SYSTEM bob", { direction: "gained", example: { user: "bob" } }],
    [
      "one Host",
      "print.example.com",
      "print.example.com a.example",
      { direction: "gained", example: { host: "a.example" } },
    ],
    ["one operation", "Get-Jobs ", "", { direction: "lost" }],
  ])("finds a change to %s", (_, from, to, change) => {
    expect(changed(from, to).access[0]).toMatchObject(change);
  });

  it("sees that two halves make a whole", () => {
    expect(changed("Allow 192.0.2.0/24", "Allow 192.0.2.0/25 192.0.2.128/25").access).toEqual([]);
  });
});

describe("properties", () => {
  const outcome = (text, one, machine) => {
    const { decision, reachable } = explain(text, one, machine);
    return reachable ? decision : "unreachable";
  };
  const withoutLine = fc.tuple(accessConfig, fc.nat()).map(([text, at]) => {
    const all = text.split("\n");
    const index = at % all.length;
    return [text, (all[index].includes("<") ? all : all.toSpliced(index, 1)).join("\n")];
  });
  const pair = fc.oneof(fc.tuple(accessConfig, accessConfig), withoutLine, withoutLine);

  it("gives examples that really are decided differently", () => {
    fc.assert(
      fc.property(
        pair,
        fc.constantFrom({}, MACHINE),
        fc.constantFrom("2.2", "2.4.19"),
        ([before, after], machine, cups) => {
          const { access, assumed } = diff(before, after, { ...machine, cups });
          for (const { example, direction } of access) {
            const [was, is] = [before, after].map((text) => outcome(text, example, { ...machine, ...assumed, cups }));
            expect(was).not.toBe(is);
            expect(["allow", "unknown"]).toContain(direction === "gained" ? is : was);
          }
        },
      ),
      runs(150),
    );
  });

  it("misses no request whose decision changes", () => {
    const served = request.filter(
      ({ method, host }) => !["OPTIONS", "TRACE", "DELETE"].includes(method) && host !== "localhost",
    );
    fc.assert(
      fc.property(
        withoutLine,
        fc.array(served, { minLength: 40, maxLength: 40 }),
        fc.boolean(),
        ([a, b], requests, swap) => {
          const [before, after] = swap ? [b, a] : [a, b];
          const directions = diff(before, after, MACHINE).access.map(({ direction }) => direction);
          for (const one of requests) {
            const [was, is] = [before, after].map((text) => outcome(text, one, MACHINE) === "allow");
            if (was !== is) expect(directions).toContain(is ? "gained" : "lost");
          }
        },
      ),
      runs(150),
    );
  });

  it("is empty across safe fixes", () => {
    fc.assert(
      fc.property(
        fc.oneof(accessConfig, mutatedConfig, oddValueConfig),
        fc.constantFrom("debian-12", "2.4.19"),
        (text, cups) => {
          expect(diff(text, fix(text, { cups }).output, { cups })).toMatchObject({ settings: [], access: [] });
        },
      ),
      runs(600),
    );
  });
});

it("does not call it a gain when fewer users pass", () => {
  const asking = (...lines) =>
    `Port 631\nListen /run/cups/cups.sock\n<Location />\n${lines.join("\n")}\nOrder allow,deny\nAllow all\n</Location>\n`;
  const { tasks } = diff(asking(), asking("AuthType Basic", "Require group staff"), { cups: "debian-12" });
  expect(tasks.map(({ direction }) => direction)).toEqual(tasks.map(() => "lost"));
  expect(tasks.at(-1).message).toContain("an administrator who is a member of staff");
});

describe("passwords in the clear", () => {
  const CLEAR = `${OFFICE}DefaultEncryption Never\n`;

  it("widen access where they are new", () => {
    expect(diff(OFFICE, CLEAR)).toMatchObject({ widens: true, access: [], clearPasswords: expect.any(Array) });
    expect(diff(CLEAR, OFFICE).widens).toBe(false);
    expect(diff(CLEAR, `${CLEAR}MaxJobs 5\n`).widens).toBe(false);
  });

  it("widen nothing on a server that the network cannot reach", () => {
    const local = (text) => text.replace("Port 631", "Listen localhost:631");
    expect(diff(local(OFFICE), local(CLEAR)).widens).toBe(false);
  });

  it("are repaired by an unsafe fix, which does not call that a widening", () => {
    const { output, notes } = fix(CLEAR, { unsafe: true });
    expect([output, notes.join()]).toEqual([
      expect.not.stringContaining("Never"),
      expect.not.stringContaining("widens"),
    ]);
  });
});

describe("SetEnv", () => {
  const settings = (before, after, options = { kind: "cups-files.conf" }) => diff(before, after, options).settings;

  it("is compared by variable, with no value", () => {
    expect(settings("SetEnv A 1\nSetEnv B 1\nSetEnv C 1\n", "SetEnv D 1\nSetEnv C 1\nSetEnv A 2\n")).toEqual([
      { path: "SetEnv[A]", old: "a hidden value", new: "another hidden value" },
      { path: "SetEnv[B]", old: "a hidden value", new: null },
      { path: "SetEnv[D]", old: null, new: "a hidden value" },
    ]);
  });

  it("counts only the line that wins", () => {
    expect(settings("SetEnv A 1\nSetEnv A 2\n", "SetEnv A 2\n")).toEqual([]);
  });

  it("hides a value that cupsd takes for part of the name, and one in an old cupsd.conf", () => {
    expect(settings("", "SetEnv A=s3cret two\n")).toMatchObject([{ path: "SetEnv[A=…]" }]);
    expect(settings(OFFICE, `${OFFICE}SetEnv A s3cret\n`, { cups: "2.2.7" })).toMatchObject([
      { new: "a hidden value" },
    ]);
  });
});
