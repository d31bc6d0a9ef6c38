// What is said of a whole server is held to what is decided for single requests, which agrees with the real cupsd.
import fc from "fast-check";
import { expect, it } from "vitest";
import { decide } from "../../src/access/decide/checks/decide.js";
import { parseRequest } from "../../src/access/decide/request/request.js";
import { listenerFor } from "../../src/access/decide/server/listeners.js";
import { loadServer } from "../../src/access/decide/server/load-server.js";
import { TASK_NAMES } from "../../src/config/catalog/operations/supported-operations.js";
import { diff } from "../../src/index.js";
import { Baseline } from "../../src/node/baseline.js";
import { Settings } from "../../src/node/io/find/settings.js";
import { reportOf } from "../../src/node/lint-files.js";
import { LintRun } from "../../src/node/lint-run.js";
import { editFile, lintFiles } from "../../src/node.js";
import { runs } from "../support/needs.js";
import { scratch } from "../support/scratch.js";
import {
  CONF,
  changedConfig,
  GUARDED_TASKS,
  machineFiles,
  PLACES,
  requestsOfTask,
  STRANGER,
  serverConfig,
  USERS,
} from "../support/servers.js";

async function machineWith(text, files) {
  const { path, write, read } = scratch({ ...files, [CONF]: text });
  const flags = { root: path("image"), cups: "debian-12", config: false };
  const options = await new Settings(flags).optionsFor(path(CONF));
  /** Those of the requests of some tasks that pass, as text. */
  const passing = (source, tasks, users) => {
    const server = loadServer(source, options);
    const targets = server.queues ? [...server.queues.keys()].map((queue) => ({ queue })) : [{}];
    const requests = tasks
      .flatMap((task) => requestsOfTask(task))
      .flatMap((one) => targets.map((target) => ({ ...one, ...target })));
    const all = requests.flatMap((one) =>
      users.flatMap((who) => PLACES.map((place) => ({ ...one, ...who, ...place, tls: true }))),
    );
    const passes = (request) => {
      const parsedRequest = parseRequest(request);
      return listenerFor(server, parsedRequest.client, true) && decide(server, parsedRequest).decision === "allow";
    };
    return all.filter(passes).map((request) => JSON.stringify(request));
  };
  const gained = (old, next, ...what) => {
    const known = new Set(passing(old, ...what));
    return passing(next, ...what).filter((request) => !known.has(request));
  };
  return { conf: path(CONF), path, write, read, flags, options, passing, gained };
}

/** Cancel-My-Jobs cancels the jobs of the name that is sent, as under CUPS's own file. */
const isGuarded = (request) => !request.includes("Cancel-My-Jobs");

it("where a change lets a request through, diff and the gate say so", async () => {
  let widenings = 0;
  const property = fc.asyncProperty(changedConfig, machineFiles, async ([old, next], files) => {
    const { conf, flags, options, gained } = await machineWith(old, files);
    const [gain] = gained(old, next, TASK_NAMES, USERS);
    if (!gain) return;
    widenings++;
    expect(diff(old, next, options).widens, gain).toBe(true);
    const replacing = (editor) => editor.unset("DefaultShared").merge(next, { force: true });
    const refusal = await editFile(conf, replacing, { ...flags, widen: false, dryRun: true }).catch(
      ({ message }) => message,
    );
    expect(refusal, gain).toMatch(/access must not widen/);
  });
  await fc.assert(property, runs(300));
  expect(widenings).toBeGreaterThan(0);
});

it("where a change gives a stranger a guarded request, a baseline does not hide that", async () => {
  let widenings = 0;
  const property = fc.asyncProperty(changedConfig, machineFiles, async ([old, next], files) => {
    const { conf, path, write, flags, gained } = await machineWith(old, files);
    const [settings, baseline] = [new Settings({ ...flags, writeBaseline: "" }), new Baseline(path("known.json"))];
    const run = await LintRun.plan([conf], settings, [undefined], flags);
    for (const checked of await run.check(conf)) baseline.record(reportOf(conf, checked, settings.root));
    await baseline.write();
    const findings = async () =>
      (await lintFiles([conf], { ...flags, baseline: path("known.json") })).files[0].diagnostics;
    expect(await findings()).toEqual([]);
    const gains = gained(old, next, GUARDED_TASKS, [STRANGER]).filter(isGuarded);
    write(CONF, next);
    widenings += Math.sign(gains.length);
    // Adding to a waiting job is only a note.
    const isSerious = gains.some((gain) => !/Send-Document|Close-Job/.test(gain));
    const reported = (await findings()).filter(({ severity }) => !isSerious || severity !== "info");
    if (gains.length > 0) expect(reported, gains[0]).not.toEqual([]);
  });
  await fc.assert(property, runs(400));
  expect(widenings).toBeGreaterThan(0);
});

it("after --fix --unsafe, a stranger can do nothing that CUPS's own file refuses", async () => {
  const property = fc.asyncProperty(serverConfig, machineFiles, async (text, files) => {
    const { conf, read, flags, passing } = await machineWith(text, files);
    await lintFiles([conf], { ...flags, fix: true, unsafe: true });
    expect(passing(read(CONF), GUARDED_TASKS, [STRANGER]).filter(isGuarded)).toEqual([]);
  });
  await fc.assert(property, runs(150));
});
