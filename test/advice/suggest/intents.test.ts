import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { operationName } from "../../../src/config/catalog/operations/operations.js";
import { operationsDoing } from "../../../src/config/catalog/operations/supported-operations.js";
import { diff, explain, fix, lint } from "../../../src/index.js";
import { FOR_TESTS, observe, observeTasks } from "../../e2e/cupsd/observe.js";
import { lines } from "../../support/findings.js";
import { pick } from "../../support/generators.js";
import { corpus, CUPSD_RELEASE as cups, hasCupsd, hasProgram, hasSharedData, runs } from "../../support/needs.js";
import { asUser, taskConfig } from "../../support/task-configs.js";

const unmetIn = ({ diagnostics }) => diagnostics.filter(({ rule }) => rule === "unmet-expectation");

const NETWORKS = { "192.0.2.0/24": "192.0.2.10", "203.0.113.0/24": "203.0.113.9" };

/** For each word of `users`: a test account that the word covers, and one that it does not. */
const PEOPLE = { "@SYSTEM": ["carol", "bob"], bob: ["bob", "carol"], "@staff": ["ann", "bob"] };

/** Generates an `expect` that can always be met: some networks print, and some users on some of those administer. */
const intent = fc
  .tuple(
    fc.subarray(Object.keys(NETWORKS)),
    fc.nat(2),
    pick("add-printer pause-queue change-config administer"),
    fc.boolean(),
    fc.option(pick(Object.keys(PEOPLE)), { nil: undefined, freq: 3 }),
  )
  .map(([printing, count, task, password, user]) => ({
    print: { from: printing, onlyFrom: printing, password },
    [task]: {
      from: printing.slice(0, count),
      onlyFrom: printing.slice(0, count),
      ...(user ? { users: [user] } : { password: true }),
    },
  }));

const tasksOf = (key) => (key === "administer" ? ["pause-queue", "add-printer", "change-config"] : [key]);

/** Lists groups of requests. `works` says if the expectations want at least one of a group to succeed. */
function checksOf(expectations) {
  return Object.entries(expectations).flatMap(([key, { from, password, users }]) =>
    tasksOf(key).flatMap((task) =>
      Object.entries(NETWORKS).flatMap(([network, address]) => {
        const [named, other] = PEOPLE[users?.[0]] ?? [];
        const accounts = task === "print" ? ["ann", "bob", "carol"] : [named ?? "carol"];
        const isExpected = from.includes(network);
        const refused = (user, auth) => ({ requests: [asUser(task, address, user, auth)], works: false });
        return [
          { requests: accounts.map((user) => asUser(task, address, user, "basic")), works: isExpected },
          ...(password || users || !isExpected ? [refused(named ?? "carol", "none")] : []),
          ...(other && isExpected ? [refused(other, "basic")] : []),
        ];
      }),
    ),
  );
}

function fixToMeet(before, expectations, more = {}) {
  const options = { cups, expect: expectations, unsafe: true, ...more };
  const result = fix(before, options);
  const context = `${JSON.stringify(expectations)}\n${before}\n${result.output}`;
  expect(unmetIn(result), context).toEqual([]);
  expect(fix(result.output, options).output, context).toBe(result.output);
  return { text: FOR_TESTS + result.output, context };
}

it.skipIf(!hasCupsd() || !hasProgram("ipptool") || !hasProgram("script"))(
  "the real cupsd lets in whom an intent names, and nobody else, after --fix --unsafe",
  { timeout: 3_600_000 },
  () => {
    const cases = fc.sample(fc.tuple(taskConfig, intent), runs(20)).map(([before, expectations]) => {
      // `from` only promises some queue, so a queue with its own Location may stay reserved for the users it names.
      // No account of the test is both an administrator and in staff.
      const isReserved = ({ requests: [{ task }], works }) =>
        works && before.includes(task === "print" ? "/printers/p>" : "@staff");
      const checks = checksOf(expectations).filter((check) => !isReserved(check));
      return { checks, requests: checks.flatMap((check) => check.requests), ...fixToMeet(before, expectations) };
    });
    const outcomes = observeTasks(cases.map(({ text, requests }) => ({ text, requests })));
    for (const [at, { checks, requests, context }] of cases.entries()) {
      for (const check of checks) {
        const works = check.requests.some((request) => outcomes[at][requests.indexOf(request)].works);
        expect(works, `${JSON.stringify(check.requests[0])}\n${context}`).toBe(check.works);
      }
    }
  },
);

it.skipIf(!hasCupsd())(
  "after --fix --unsafe, the real cupsd refuses every operation of a task to the others, on each queue's Policy",
  { timeout: 3_600_000 },
  () => {
    const [INSIDE, OUTSIDE] = ["192.0.2.200", "198.51.100.7"];
    const expectations = {
      print: { onlyFrom: ["192.0.2.0/24"] },
      "cancel-job": { password: true },
      "change-job": { password: true },
      "read-document": { password: true },
      administer: { onlyFrom: ["192.0.2.0/24"], users: ["@SYSTEM"] },
    };
    const unauthenticated = { from: INSIDE, user: "ann", auth: "none" };
    const nonAdministrators = [unauthenticated, { from: INSIDE, user: "bob" }, { from: OUTSIDE, user: "carol" }];
    const refused = {
      print: [{ from: OUTSIDE, user: "carol" }],
      "cancel-job": [unauthenticated],
      "change-job": [unauthenticated],
      "read-document": [unauthenticated],
      "pause-queue": nonAdministrators,
      "add-printer": nonAdministrators,
    };
    // cupsd looks for the subscription, or for a job in the right state, before it asks the Policy.
    const needsMore =
      /^(?:Get-Notifications|Renew-Subscription|Cancel-Subscription|(?:CUPS-Authenticate|Restart|Release)-Job)$/;
    const requests = Object.entries(refused).flatMap(([task, people]) =>
      operationsDoing(task)
        .map(operationName)
        .filter((operation) => !needsMore.test(operation))
        .flatMap((operation) =>
          [undefined, "other"].flatMap((policy) =>
            people.map((who) => ({
              ...who,
              operation,
              policy,
              path: "/",
              tls: true,
              ...(operation === "Print-Job" && { document: "text" }),
            })),
          ),
        ),
    );
    const printers = "<Printer p>\nShared Yes\n</Printer>\n<Printer q>\nShared Yes\nOpPolicy other\n</Printer>\n";
    const open = "<Policy other>\n  <Limit All>\n    Order deny,allow\n  </Limit>\n</Policy>\n";
    const openFile = `Port 631\n<Location />\n  Allow all\n</Location>\n${open.replace("other", "default")}`;
    const cases = [openFile, ...fc.sample(taskConfig, runs(10))].map((text) =>
      fixToMeet(text + open, expectations, { printers }),
    );
    // As a control, some of the requests must pass on the unfixed open file. They change the server, so each gets its own.
    const controls = requests.filter(({ user, policy }) => user !== "bob" && policy).filter((_, at) => at % 8 === 0);
    const outcomes = observe([
      ...cases.map(({ text }) => ({ text, requests })),
      ...controls.map((request) => ({ text: FOR_TESTS + openFile + open, requests: [request] })),
    ]);
    for (const [at, { context }] of cases.entries()) {
      const passing = requests.filter((_, index) => !/^(?:deny|authenticate)$/.test(outcomes[at].answers[index]));
      expect(passing, context).toEqual([]);
    }
    expect(outcomes.slice(cases.length).flatMap(({ answers }) => answers)).toEqual(controls.map(() => "allow"));
  },
);

describe.skipIf(!hasSharedData())("from each real file that cupsd accepts, --fix --unsafe reaches", () => {
  const CLIENTS = ["127.0.0.1", "192.0.2.9", "192.168.0.9", "192.168.1.9", "10.0.0.9", "172.17.0.2", "203.0.113.9"];
  const whoPrints = (source) =>
    CLIENTS.filter((from) => {
      const { decision, reachable } = explain(
        source,
        { from, task: "print" },
        { cups, interfaces: ["eth0=192.0.2.1/24"] },
      );
      return decision === "allow" && reachable;
    });

  it.each(["local-only", "hardened"])("cupsconf:%s", (name) => {
    const standard = JSON.parse(readFileSync(`src/config/catalog/standards/${name}.json`, "utf8"));
    for (const { fileName, bytes } of corpus("cupsd", "stock").filter((one) => lint(one.bytes, { cups }).accepted)) {
      const result = fix(bytes, { cups, expect: standard.expect, unsafe: true });
      expect([result.accepted, unmetIn(result)], fileName).toEqual([true, []]);
      if (name === "hardened")
        expect(whoPrints(result.output), fileName).toEqual(expect.arrayContaining(whoPrints(bytes)));
    }
  });
});

it("meets an intent where <Limit All> has Satisfy any, under a Location that asks for a name", () => {
  const text = lines(
    "Port 631|<Location />|Require user @OWNER @SYSTEM|Allow all|</Location>|<Policy default>|<Limit All>|AuthType Basic|" +
      "Require user @staff|Satisfy any|Order allow,deny|Allow 203.0.113.0/24|</Limit>|</Policy>",
  );
  const from = Object.keys(NETWORKS);
  fixToMeet(text, {
    print: { from, onlyFrom: from, password: true },
    "change-config": { from, onlyFrom: from, users: ["@SYSTEM"] },
  });
});

it("meets every intent on generated files whose <Limit All> has Satisfy any", { timeout: 600_000 }, () => {
  const withSatisfyAny = taskConfig.filter((text) => /<Limit All>[^<]*Satisfy any/.test(text));
  for (const [before, expectations] of fc.sample(fc.tuple(withSatisfyAny, intent), runs(15)))
    fixToMeet(before, expectations);
});

it.skipIf(!hasSharedData())("under cupsconf:hardened, each real file gets the blocks of the plain fix", () => {
  const standard = JSON.parse(readFileSync("src/config/catalog/standards/hardened.json", "utf8"));
  const tagsOf = (bytes) =>
    Buffer.from(bytes)
      .toString("latin1")
      .match(/^\s*<L.*/gim);
  for (const { fileName, bytes } of corpus("cupsd", "stock").filter((one) => lint(one.bytes, { cups }).accepted)) {
    const plain = fix(bytes, { cups, unsafe: true }).output;
    const hardened = fix(bytes, { cups, unsafe: true, expect: standard.expect }).output;
    expect(tagsOf(hardened), fileName).toEqual(tagsOf(plain));
    expect(
      diff(plain, hardened, { cups }).access.filter(({ direction }) => direction === "gained"),
      fileName,
    ).toEqual([]);
  }
});

it("plain --fix never meets an intent", () => {
  const text = "Listen localhost:631\n";
  expect(fix(text, { expect: { print: { from: ["192.0.2.0/24"] }, MaxJobs: 7 } }).output).toBe(text);
});
