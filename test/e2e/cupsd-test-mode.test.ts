import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { findBlockErrors } from "../../src/config/syntax/faults.js";
import { lint, migrate, parse } from "../../src/index.js";
import { mutatedConfig, oddLine, oddValueConfig, tagSoup } from "../support/generators.js";
import { corpus, CUPSD_RELEASE as cups, hasCupsd, hasSharedData, IS_FULL_RUN, runs } from "../support/needs.js";
import { scratch } from "../support/scratch.js";
import { testWithCupsd } from "./cupsd/test-mode.js";

describe.skipIf(!hasCupsd())("against the real cupsd -t", () => {
  it.each([
    ["odd values", oddValueConfig, 500],
    ["mutated files", mutatedConfig, 300],
    ["heaps of tags", tagSoup, 200],
  ])("agrees on %s, and flags the lines that cupsd names", (_, generator, count) => {
    const { root } = scratch();
    const verdicts = new Set();
    const disagreements = fc.sample(generator, runs(count)).flatMap((text) => {
      const [real, ours] = [testWithCupsd(root, text), lint(text, { cups })];
      verdicts.add(real.accepted);
      const flagged = ours.diagnostics.filter(({ severity }) => severity !== "info").map(({ line }) => line);
      // Past a broken block or an over-long line, cupsd names other lines than the cause.
      const comparable =
        findBlockErrors(parse(text).children).length === 0 &&
        !/.{2040}/.test(text) &&
        !/end-of-file|Missing <\/Limit>|lookup/.test(real.stderr);
      const agrees =
        real.accepted === ours.accepted && (!comparable || real.lines.every((line) => flagged.includes(line)));
      return agrees ? [] : [{ text, cupsd: real.stderr, accepted: real.accepted, flagged }];
    });
    expect(disagreements.slice(0, 3)).toEqual([]);
    expect(verdicts.size).toBe(2);
  });

  it("agrees on cups-files.conf", () => {
    const { root } = scratch();
    // Accounts and paths hang on the machine, so they are spelt out.
    const names =
      "FatalErrors FileDevice PeerCred Sandboxing PrintcapFormat SyncOnClose StripUserDomain SetEnv PassEnv RemoteRoot LogFilePerm FontPath ServerKey LogLevel".split(
        " ",
      );
    const line = fc.oneof(
      { weight: 4, arbitrary: oddLine(names) },
      fc.constantFrom(
        "User root",
        "User 0",
        "User lp",
        "User",
        "Group lp",
        "SystemGroup lp",
        "SystemGroup root",
        "Printcap",
        "<Location />",
      ),
    );
    const disagreements = fc
      .sample(fc.array(line, { minLength: 1, maxLength: 3 }), runs(250))
      .map((lines) => `${lines.join("\n")}\n`)
      .filter((text) => {
        return (
          testWithCupsd(root, "Listen 127.0.0.1:631\n", text).accepted !==
          lint(text, { cups, kind: "cups-files.conf" }).accepted
        );
      });
    expect(disagreements.slice(0, 5)).toEqual([]);
  });

  it.skipIf(cups !== "debian-12" || !hasSharedData())("accepts every refused real file after migrate", () => {
    const { root } = scratch();
    const refused = corpus("cupsd").filter(({ bytes }) => !testWithCupsd(root, bytes).accepted);
    const stillRefused = refused.filter(({ bytes }) => {
      const { output, cupsFiles } = migrate(bytes, { to: cups });
      return !testWithCupsd(root, output, cupsFiles).accepted;
    });
    expect(refused.length).toBeGreaterThan(IS_FULL_RUN ? 20 : 0);
    expect(stillRefused.map(({ fileName }) => fileName)).toEqual([]);
  });
});
