import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { diff, edit, explain } from "../../src/index.js";
import { pick } from "../support/generators.js";
import { CUPSD_RELEASE, hasCupsd, hasProgram, runs } from "../support/needs.js";
import { asUser, CLIENT_TASKS, TASK_MACHINE, taskConfig, taskRequest } from "../support/task-configs.js";
import { FOR_TESTS, observeTasks } from "./cupsd/observe.js";

const OPTIONS = { cups: CUPSD_RELEASE, ...TASK_MACHINE };
const TIMEOUT = 3_600_000;

const works = ({ decision, reachable }) => decision === "allow" && reachable;

function observe(cases) {
  return observeTasks(cases.map(({ text, requests }) => ({ text: FOR_TESTS + text, requests })));
}

describe.skipIf(!hasCupsd() || !hasProgram("ipptool") || !hasProgram("script"))("CUPS's own clients", () => {
  it("get done what explain --task says, and nothing else", { timeout: TIMEOUT }, () => {
    const cases = fc
      .sample(fc.tuple(taskConfig, fc.array(taskRequest, { minLength: 12, maxLength: 12 })), runs(14))
      .map(([text, requests]) => ({ text, requests }));
    const outcomes = observe(cases);
    const wrong = cases.flatMap(({ text, requests }, at) =>
      requests.flatMap((request, index) => {
        const { works: real, said } = outcomes[at][index];
        const answer = explain(text, request, OPTIONS);
        return works(answer) === real && answer.decision !== "unknown" ? [] : [{ text, request, said, real }];
      }),
    );
    expect(wrong).toEqual([]);
    const share = outcomes.flat().filter((one) => one.works).length / outcomes.flat().length;
    expect(Math.min(share, 1 - share)).toBeGreaterThan(0.15);
  });

  it("get a task done once its cure is followed", { timeout: TIMEOUT }, () => {
    const fromNetwork = fc.tuple(
      pick(["print", "print", ...CLIENT_TASKS]),
      pick("192.0.2.10 203.0.113.9"),
      pick("bob carol"),
    );
    const cases = fc.sample(fc.tuple(taskConfig, fromNetwork), runs(50)).flatMap(([before, who]) => {
      const request = asUser(...who, "basic");
      const { remedies } = explain(before, request, OPTIONS);
      // Joining a group is offered beside an edit that does the same.
      const needed = remedies.filter(({ command }) => !command);
      if (needed.length === 0 || needed.some((remedy) => !remedy.edit)) return [];
      const editor = edit(before, { cups: CUPSD_RELEASE });
      for (const { edit: cure } of needed) editor[cure.action](cure.name, cure.value, cure);
      return [{ before, text: editor.print(), requests: [request] }];
    });
    const outcomes = observe(cases);
    expect(cases.filter((_, at) => !outcomes[at][0].works)).toEqual([]);
    expect(cases.length).toBeGreaterThan(runs(10).numRuns);
  });

  it("gain and lose the tasks that an edit's remarks name", { timeout: TIMEOUT }, () => {
    const change = pick([
      (editor) => editor.ctl({ sharePrinters: false }),
      (editor) => editor.ctl({ remoteAdmin: true }),
      (editor) => editor.ctl({ remoteAdmin: false }),
      (editor) => editor.set("Allow", "all", { location: "/" }),
      (editor) => editor.set("Order", "allow,deny", { location: "/" }),
      (editor) => editor.set("AuthType", "Default", { task: "print" }),
      (editor) => editor.set("AuthType", "None", { task: "add-printer", force: true }),
      (editor) => editor.set("Order", "allow,deny", { task: "list-jobs" }),
    ]);
    const clients = {
      "192.0.2.10": /local network|any network address/i,
      "203.0.113.9": /any (?:other )?network address|203\.0\.113/i,
    };
    const requests = Object.keys(clients).flatMap((from) =>
      ["print", "list-jobs", "cancel-job", "change-job", "pause-queue", "add-printer"].flatMap((task) => [
        asUser(task, from, "bob", "none"),
        asUser(task, from, "carol", "basic"),
      ]),
    );
    const sharing = [
      readFileSync("test/fixtures/desktop.conf", "utf8"),
      (editor) => editor.ctl({ sharePrinters: true }),
    ];
    const pairs = [sharing, ...fc.sample(fc.tuple(taskConfig, change), runs(6))].map(([before, make]) => {
      const editor = make(edit(before, { cups: CUPSD_RELEASE }));
      return { before, after: editor.print(), notes: editor.notes };
    });
    const outcomes = observe(pairs.flatMap(({ before, after }) => [before, after].map((text) => ({ text, requests }))));
    let changes = 0;
    for (const [at, { before, after, notes }] of pairs.entries()) {
      const { tasks } = diff(before, after, { cups: CUPSD_RELEASE });
      // What comes with printing shares one short sentence.
      const isInShort = ({ direction, needs, tasks: names }) =>
        direction === "gained" &&
        needs !== "nothing" &&
        names.every((name) => new RegExp(`It can also [^.]*${name.split("-")[0]}`).test(notes.join("\n")));
      const said = tasks.filter((one) => notes.join("\n").includes(one.message) || isInShort(one));
      expect(said, notes.join("\n")).toEqual(tasks);
      for (const [index, { task, from }] of requests.entries()) {
        const [old, next] = [0, 1].map((side) => outcomes[2 * at + side][index].works);
        const told = tasks.filter((one) => one.tasks.includes(task) && one.from.some((who) => clients[from].test(who)));
        const context = `${task} from ${from}\n${before}\n${after}\n${notes.join("\n")}`;
        changes += Number(old !== next);
        if (old !== next)
          expect(
            told.map(({ direction }) => direction),
            context,
          ).toContain(next ? "gained" : "lost");
        const isGone = ({ message, from: who }) =>
          / can no longer [^,]*\.$/.test(message) && who[0] === "any network address" && !/ with | by /.test(message);
        if (told.some(isGone)) expect(next, context).toBe(false);
      }
    }
    expect(changes).toBeGreaterThan(0);
  });
});
