import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import {
  allDirectives,
  DIRECTIVE_FACTS,
  findDirective,
  isSkippedSilently,
} from "../../../src/config/catalog/directives/definitions.js";
import { kindOfFileName } from "../../../src/config/catalog/file-names.js";
import { operationCode, operationName } from "../../../src/config/catalog/operations/operations.js";
import { SUPPORTED_OPERATIONS } from "../../../src/config/catalog/operations/supported-operations.js";
import { findRelease, isAtLeastVersion, RELEASE_NAMES } from "../../../src/config/catalog/releases/releases.js";
import { defaultValue } from "../../../src/config/values/plain.js";
import { readValue } from "../../../src/config/values/read-value.js";
import { explain } from "../../../src/index.js";
import { hasSharedData, SHARED } from "../../support/needs.js";

describe("the catalog", () => {
  it("takes a `since` that is no known release for an error", () => {
    expect(isAtLeastVersion(findRelease("2.4"), "2.2.0")).toBe(true);
    expect(() => isAtLeastVersion(findRelease("2.4"), "2.4.99")).toThrow("2.4.99");
  });

  it("has a task for each operation that CUPS's own file guards, and knows whom that file lets through", () => {
    const text = readFileSync("test/fixtures/usual.conf", "utf8");
    const people = {
      anybody: { user: "eve", auth: "none" },
      "named-owner": { user: "ann", auth: "none" },
      "proved-owner": { user: "ann" },
      administrators: { user: "ada", groups: ["lpadmin"] },
    };
    for (const [code, { checks, stockUsers, tasks }] of SUPPORTED_OPERATIONS) {
      const operation = operationName(code);
      const passes = ([, who]) =>
        explain(
          text,
          { from: "localhost", path: "/", operation, owner: "ann", ...who },
          { systemGroups: ["lpadmin"], cups: "debian-12" },
        ).decision === "allow";
      if (stockUsers !== "anybody") expect(tasks, operation).not.toEqual([]);
      // With no owner to compare with, @OWNER is any name.
      if (checks.hasOwner || stockUsers !== "named-owner")
        expect(Object.entries(people).find(passes)[0], operation).toBe(stockUsers);
    }
  });

  it("takes a series for its last release, and refuses what it does not know", () => {
    expect(["1.6", "2.2", "2.3", "2.4", undefined].map((name) => findRelease(name).name)).toEqual([
      "1.6.4",
      "2.2.13",
      "2.3.3op2",
      "2.4.20",
      "2.4.20",
    ]);
    expect(() => findRelease("1.5")).toThrow(/Unknown CUPS release "1.5"/);
  });

  it("spells every default so that its release reads it cleanly", () => {
    for (const release of RELEASE_NAMES.map(findRelease)) {
      for (const definition of allDirectives(release).filter(({ available, default: text }) => available && text)) {
        expect([definition.name, readValue(definition.default, definition, release).issues]).toEqual([
          definition.name,
          [],
        ]);
      }
    }
  });

  it("knows cups-files.conf by name", () => {
    const names = [
      "/etc/cups/cups-files.conf",
      "cups-files.conf.j2",
      "cups-files/a.conf",
      "cups-files/cupsd.conf",
      "a.conf",
    ];
    expect(names.map((name) => kindOfFileName(name) === "cups-files.conf")).toEqual([true, true, true, false, false]);
  });
});

describe.skipIf(!hasSharedData())("against the facts taken from CUPS's source", () => {
  const reference = (name) => JSON.parse(readFileSync(join(SHARED, "reference", name), "utf8"));
  const upstreamIn = (releases) => RELEASE_NAMES.filter((name) => releases.includes(name)).map(findRelease);
  const rangeIn = (order, ranges, { name }) =>
    ranges.find(
      ({ from, until }) =>
        order.indexOf(from) <= order.indexOf(name) && (!until || order.indexOf(name) < order.indexOf(until)),
    );

  it("has every directive in the right file, place and releases, with its keywords and default", () => {
    const { releases, directives } = reference("directives.json");
    // The reference ends at 2.4.19, and has no patches.
    expect(
      Object.keys(DIRECTIVE_FACTS)
        .filter((name) => !DIRECTIVE_FACTS[name].patchedIn && DIRECTIVE_FACTS[name].since !== "2.4.20")
        .sort(),
    ).toEqual(
      directives
        .filter(({ section }) => !section)
        .map(({ name }) => name)
        .sort(),
    );
    for (const release of upstreamIn(releases)) {
      for (const { name, ranges, contexts } of directives.filter(({ section }) => !section)) {
        const [range, ours, label] = [
          rangeIn(releases, ranges, release),
          findDirective(name, release),
          `${name} in ${release.name}`,
        ];
        expect(ours.available || (ours.macOSOnly && Boolean(range)) || false, label).toBe(Boolean(range?.file));
        expect(isSkippedSilently(ours, "cupsd.conf", release), label).toBe(range?.in_cupsd_conf === "ignored");
        if (!ours.available) continue;
        expect([ours.file, ours.places], label).toEqual([range.file, contexts]);
        const words = [...ours.keywords.map((word) => word.toLowerCase()), ...Object.keys(ours.synonyms ?? {})];
        if (range.values && name !== "Order") expect(words.sort(), label).toEqual(range.values.toSorted());
        if (
          range.default === undefined ||
          range.default === null ||
          ours.default === undefined ||
          ours.places[0] === "policy"
        )
          continue;
        const expected = name.endsWith("Perm") ? Number.parseInt(range.default, 8) : range.default;
        expect(String(defaultValue(ours, release).value).toLowerCase(), label).toBe(String(expected).toLowerCase());
      }
    }
  });

  it("has every operation name", () => {
    const { releases } = reference("directives.json");
    const { operations } = reference("operations.json");
    for (const release of upstreamIn(releases)) {
      expect(operations.map(({ name }) => operationCode(name, release))).toEqual(
        operations.map(({ ranges }) => rangeIn(releases, ranges, release)?.code),
      );
    }
  });

  it("has every directive of the 1.6 manual", () => {
    const names = [
      ...readFileSync(join(SHARED, "reference/cupsd-conf-1.6.html"), "utf8").matchAll(
        /<H2 CLASS="title">.*?NAME="(\w+)"/g,
      ),
    ].map(([, name]) => name);
    const missing = names.filter(
      (name) =>
        !/^(?:Limit(?:IPP|Except)?|Location|Policy)$/.test(name) && !findDirective(name, findRelease("1.6"))?.available,
    );
    expect([names.length > 70, missing]).toEqual([true, []]);
  });
});
