import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { isSameMeaning } from "../../src/access/diff/diff.js";
import { ANY_OPERATION } from "../../src/config/catalog/operations/operations.js";
import { loadModel } from "../../src/config/model/load/load.js";
import { bind } from "../../src/config/model/settings/binding.js";
import { CupsconfError, diff, edit, explain, exportJson, fix, format, importJson, migrate } from "../../src/index.js";
import { MACHINE } from "../support/generators.js";
import { CUPSD_RELEASE as cups, hasCupsd, hasProgram, runs, SEED } from "../support/needs.js";
import { probingRequests, slip, someEdit, untidyConfig } from "../support/untidy-configs.js";
import { serverAddress } from "./cupsd/client.js";
import { FOR_TESTS, observe } from "./cupsd/observe.js";

const textOf = (lines) => `${FOR_TESTS}${lines.join("\n")}\n`;
const optionsOf = (cupsFiles) => ({ cups, cupsFiles: `SystemGroup lpadmin\nFileDevice Yes\n${cupsFiles}` });

/** A corrupted list may crash cupsd, and with no Limit All it may never answer. */
function isSafeToServe(text, cupsFiles) {
  const { sections, policies } = loadModel(text, optionsOf(cupsFiles));
  const corrupt = sections.some(
    ({ rules }) => rules && [...rules.allow, ...rules.deny, ...rules.names].some((term) => term.corrupt),
  );
  return !corrupt && [...policies.values()].every(({ limits }) => limits.has(ANY_OPERATION));
}

/** A refusal keeps every promise. */
function unlessRefused(write) {
  try {
    return write();
  } catch (error) {
    if (error instanceof CupsconfError) return undefined;
    throw error;
  }
}

const sortedKeys = (_, value) =>
  value?.constructor === Object ? Object.fromEntries(Object.entries(value).sort()) : value;

/** Each result of writing a file, with what was promised of it. */
function resultsOf({ lines, cupsFiles }, seed) {
  const text = textOf(lines);
  const options = optionsOf(cupsFiles);
  const others = fc.sample(slip, { seed, numRuns: 3 }).map((change) => textOf(change(lines)));
  const same = (how, write) => ({ how, promise: "same", text: unlessRefused(write) });
  const migration = unlessRefused(() => migrate(text, { ...options, cups: undefined, to: cups }));
  const json = (source) => JSON.stringify(exportJson(source, { cups }), sortedKeys);
  const compared = others.map((other, index) => {
    const result = diff(text, other, index === 0 ? options : { ...options, ...MACHINE });
    const promise = isSameMeaning(result) ? "same" : "not wider";
    return { how: "diff", promise, text: result.widens ? undefined : other };
  });
  const edited = fc.sample(someEdit, { seed, numRuns: 2 }).map((make) => {
    const editor = unlessRefused(() => make(edit(text, options)));
    const silent = editor && !editor.notes.some((note) => note.includes("widens"));
    return { how: "edit", promise: "not wider", text: silent ? editor.print() : undefined };
  });
  const results = [
    same("fmt", () => format(text, options)),
    same("fix", () => fix(text, options).output),
    same("export and import", () => importJson(json(text), { force: true }).text),
    same("import onto another file", () => importJson(json(text), { ...options, onto: others[0], force: true }).text),
    { how: "migrate", promise: "not wider", text: migration?.output, cupsFiles: migration?.cupsFiles },
    ...compared,
    ...edited,
  ];
  return results.filter(
    (result) => result.text !== undefined && result.text !== text && isSafeToServe(result.text, cupsFiles),
  );
}

const passes = (answer) => answer.startsWith("allow");

function breaches(promise, before, after, requests) {
  if (!after) return promise === "same" ? ["cupsd stops"] : [];
  const found = requests.flatMap((request, index) => {
    const [was, is] = [before.answers[index], after.answers[index]];
    // A form gives nothing new to a client that could ask for the same directly.
    const had = request.form && passes(before.answers[index + 1]) ? "allow" : was;
    const wider = passes(is) && is.split(" ").some((word) => !had.split(" ").includes(word));
    return (promise === "same" ? was !== is : wider) ? [`${JSON.stringify(request)}: ${was} -> ${is}`] : [];
  });
  const moved = promise === "same" && before.sockets.join() !== after.sockets.join();
  return moved ? [`sockets: ${before.sockets} -> ${after.sockets}`] : found;
}

/** Where explain, or the model's listeners, differ from what cupsd did. */
function misreadings({ text, cupsFiles, requests }, { sockets, answers }) {
  const options = { ...optionsOf(cupsFiles), ...MACHINE };
  const expected = bind(loadModel(text, options).listeners, ({ host }) => host !== "192.0.2.99").open.map(
    ({ key }) => key,
  );
  if (expected.sort().join() !== sockets.join()) return [`sockets: ours ${expected}, cupsd ${sockets}`];
  return requests.flatMap((request, index) => {
    const local = serverAddress(request.from) === request.from;
    const door = local ? {} : { port: 631, to: serverAddress(request.from) };
    const { decision, reachable } = explain(text, { ...door, ...request }, options);
    const [ours, theirs] = [reachable ? decision : "unreachable", answers[index].split(" ")[0]];
    const agree = request.form ? passes(ours) === passes(theirs) : ours === theirs;
    return agree ? [] : [`${JSON.stringify(request)}: ours ${ours}, cupsd ${theirs}`];
  });
}

describe.skipIf(!hasCupsd() || !hasProgram("ip"))("with a running cupsd as the judge", () => {
  it("keeps the promise of every write, and of diff", { timeout: 7_200_000 }, () => {
    const servable = untidyConfig.filter(({ lines, cupsFiles }) => isSafeToServe(textOf(lines), cupsFiles));
    const generated = fc.sample(servable, runs(30)).map((config, index) => ({
      ...config,
      text: textOf(config.lines),
      seed: SEED + index,
      requests: fc.sample(probingRequests, { seed: SEED + index, numRuns: 1 })[0],
    }));
    const originals = observe(generated).flatMap((observed, index) =>
      observed ? [{ ...generated[index], observed }] : [],
    );
    const written = originals.flatMap((original) =>
      resultsOf(original, original.seed).map((result) => ({
        ...result,
        cupsFiles: result.cupsFiles ?? original.cupsFiles,
        requests: original.requests,
        original,
      })),
    );
    const observed = observe(written.map(({ text, cupsFiles, requests }) => ({ text, cupsFiles, requests })));

    const failures = [
      ...originals.map((one) => ({
        how: "explain",
        before: one.text,
        cupsFiles: one.cupsFiles,
        what: misreadings(one, one.observed),
      })),
      ...written.map(({ how, promise, text, cupsFiles, requests, original }, index) => ({
        how,
        before: original.text,
        after: text,
        cupsFiles,
        what: breaches(promise, original.observed, observed[index], requests),
      })),
    ].filter(({ what }) => what.length > 0);

    expect({ count: failures.length, first: failures.slice(0, 2) }).toEqual({ count: 0, first: [] });

    // The run must have met what it is for.
    const answers = originals.flatMap(({ requests, observed }) =>
      requests.map(({ form }, at) => `${form ? "form " : ""}${observed.answers[at]}`),
    );
    expect(answers).toEqual(expect.arrayContaining(["form allow", "form deny", "allow job-name phone", "unreachable"]));
    expect(new Set(written.map(({ how }) => how)).size).toBe(7);
  });
});
