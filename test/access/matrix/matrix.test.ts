import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, it, vi } from "vitest";
import { decide } from "../../../src/access/decide/checks/decide.js";
import { parseRequest } from "../../../src/access/decide/request/request.js";
import { listenerFor } from "../../../src/access/decide/server/listeners.js";
import { loadServer } from "../../../src/access/decide/server/load-server.js";
import {
  accessRequestOf,
  permissionVia,
  routesOfAnyClient,
  taskAccessOf,
} from "../../../src/access/matrix/tasks/task-permission.js";
import { TASK_NAMES } from "../../../src/config/catalog/operations/supported-operations.js";
import { accessTable, diff, edit, explain, lint } from "../../../src/index.js";
import { lines } from "../../support/findings.js";
import { OFFICE } from "../../support/generators.js";
import { runs } from "../../support/needs.js";
import { PLACES, printers, requestsOfTask, STRANGER, serverConfig, USERS } from "../../support/servers.js";

vi.mock("../../../src/access/decide/checks/decide.js", { spy: true });

const OPTIONS = { cups: "debian-12", systemGroups: ["lpadmin"] };
const START = "Port 631|<Location />|Order allow,deny|</Location>";
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join("");

it("says no only where no request passes, and shows a request that passes for each yes", () => {
  const property = fc.property(serverConfig, printers, fc.constantFrom(...TASK_NAMES), (text, queues, task) => {
    const options = { ...OPTIONS, printers: queues };
    const server = loadServer(text, options);
    const passes = (request) => {
      const parsedRequest = parseRequest({ ...request, tls: true });
      return listenerFor(server, parsedRequest.client, true) && decide(server, parsedRequest).decision === "allow";
    };
    const targets = queues ? [...server.queues.keys()].map((queue) => ({ queue })) : [{}];
    // These two count only together with another request, or for a claimed name.
    const requests = requestsOfTask(task).filter(
      ({ operation }) => !["Create-Job", "Cancel-My-Jobs"].includes(operation),
    );
    for (const place of PLACES) {
      const { withAnyClient, withCupsClient } = taskAccessOf(server, task, [parseRequest(place).client]);
      const can = (who) =>
        requests.some((one) => targets.some((target) => passes({ ...place, ...one, ...target, ...who })));
      if (can(STRANGER)) expect(withAnyClient.authLevel).toBe("nothing");
      if (can(USERS[1])) expect(["nothing", "name"]).toContain(withAnyClient.authLevel);
      if (USERS.some(can)) expect(withAnyClient.authLevel).not.toBe("impossible");
      for (const { easiest } of [withAnyClient, withCupsClient])
        if (easiest)
          expect(explain(text, accessRequestOf(easiest), options)).toMatchObject({
            decision: "allow",
            reachable: true,
          });
      vi.mocked(decide).mockClear();
    }
  });
  fc.assert(property, runs(400));
});

it("names every group that a Require lets in", () => {
  const text = lines("Port 631|<Location />|AuthType Basic|Require user @SYSTEM @staff @pupils|Allow all|</Location>");
  expect(accessTable(text, OPTIONS).rows.at(-1).print).toMatchObject({
    users: ["@SYSTEM", "@staff", "@pupils"],
    works: true,
  });
  const { tasks } = diff(text, text.replace("@pupils", "$& @guests"), OPTIONS);
  expect(tasks.find((change) => change.tasks.includes("print")).message).toMatch(/can now print.*a member of guests/);
});

it("finds a client that needs two interfaces, one for the Location and one for the Limit", () => {
  const text = lines(
    "Port 631|<Location />|Order allow,deny|Allow @IF(a)|</Location>|<Policy default>|<Limit All>|Order allow,deny|Allow @IF(b)|</Limit>|</Policy>",
  );
  const { diagnostics } = lint(text, { expect: { print: { onlyFrom: [] } } });
  expect(diagnostics.find(({ expectation }) => expectation)?.request.via).toEqual(["a", "b"]);
});

it("counts Purge-Jobs with no queue, which answers to the default Policy", () => {
  const guarded = "<Policy strict>|<Limit All>|AuthType Basic|Require user @SYSTEM|</Limit>|</Policy>";
  const text = lines(
    `Port 631|<Location />|Allow all|</Location>|<Policy default>|<Limit All>|</Limit>|</Policy>|${guarded}`,
  );
  const { rows } = accessTable(text, { ...OPTIONS, printers: lines("<Printer p>|OpPolicy strict|</Printer>") });
  expect(rows.at(-1)).toMatchObject({ cancelJobs: { auth: null, operation: "Purge-Jobs" }, print: { auth: "basic" } });
});

it("says what CUPS's own file leaves open", () => {
  const text = lines("Port 631|<Location />|Allow all|</Location>|<Policy default>|<Limit All>|</Limit>|</Policy>");
  expect(accessTable(text, OPTIONS).alsoOpen).toEqual(["Create-Printer-Subscriptions", "Set-Printer-Attributes"]);
  expect(accessTable(OFFICE, OPTIONS).alsoOpen).toEqual([]);
});

it.each([
  ["VLANs", (at) => `<Location /printers/p${at}>|Order allow,deny|Allow @IF(vlan${at})|</Location>|`],
  ["networks", (at) => `<Location /printers/p${at}>|Order allow,deny|Allow 10.0.${at}.0/24|</Location>|`],
  [
    "groups",
    (at) =>
      `<Location /printers/p${at}>|AuthType Basic|Require group g${at}|Order allow,deny|Allow 10.0.${at}.0/24|</Location>|`,
  ],
])("decides requests in proportion to the Locations of many %s", (_, location) => {
  const decisions = (count) => {
    vi.mocked(decide).mockClear();
    const { notes } = edit(lines(`${START}|${times(count, location)}`), OPTIONS).add("Allow", "10.9.0.0/16", {
      location: "/",
    });
    expect(notes.join()).toContain("10.9.0.0/16 can now print");
    return vi.mocked(decide).mock.calls.length;
  };
  expect(decisions(40) / decisions(10)).toBeLessThan(4.5);
});

it("names each line of a long list, and decides no request for each of its networks", () => {
  const allowing = (first) =>
    OFFICE.replace(
      "  Allow 192.0.2.0/24\n",
      times(200, (at) => `  Allow ${first}.0.${at}.0/24\n`),
    );
  const decisionsFor = (old, next) => {
    vi.mocked(decide).mockClear();
    return [diff(old, next), vi.mocked(decide).mock.calls.length];
  };
  const [{ access }, many] = decisionsFor(allowing(10), allowing(11));
  const [, few] = decisionsFor(OFFICE, OFFICE.replace("192.0.2.0/24", "11.0.0.0/24"));
  expect(access.find(({ direction, paths }) => direction === "gained" && paths.includes("/")).new.lines).toHaveLength(
    200,
  );
  expect(many).toBeLessThan(1.5 * few);
});

it("finds a change to one queue among like ones, across releases", () => {
  const text = lines(
    `${START}|${times(20, (at) => `<Location /printers/p${at}>|Order allow,deny|Allow 10.0.${at}.0/24|</Location>|`)}`,
  );
  const changed = text.replace("<Location /printers/p17>\n", "$&Allow 172.16.0.0/24\n");
  expect(diff(text, changed, OPTIONS, { cups: "debian-13" }).access.flatMap(({ paths }) => paths)).toContain(
    "/printers/p17",
  );
  const server = loadServer(changed, OPTIONS);
  const { easiest } = permissionVia(routesOfAnyClient(server, "print", [parseRequest({ from: "172.16.0.9" }).client]));
  expect(accessRequestOf(easiest).path).toBe("/printers/p17");
});

it("counts root as an administrator where SystemGroup is not known", () => {
  const text = readFileSync("test/fixtures/usual.conf", "utf8");
  const [machine] = accessTable(text, { cups: "debian-12" }).rows;
  expect(machine.changeConfig).toMatchObject({ works: true });
});
