import { diffLines } from "diff";
import { describe, expect, it } from "vitest";
import { RULES } from "../../src/diagnose/all-rules.js";
import {
  diff,
  edit,
  explain,
  exportJson,
  exportTree,
  fix,
  format,
  importJson,
  lint,
  migrate,
  parse,
  print,
  walk,
} from "../../src/index.js";
import { exportJsonc } from "../../src/json/export/export-jsonc.js";
import { applyEdits } from "../../src/util/edit.js";
import { corpus, hasSharedData, IS_FULL_RUN } from "../support/needs.js";

const SAME = { settings: [], access: [] };
const text = (bytes) => Buffer.from(bytes).toString("latin1");

describe.skipIf(!hasSharedData())("real files", () => {
  const configs = () => corpus("cupsd", "cups-files", "stock");

  it("has nothing at all to say about each release's own file", () => {
    for (const { fileName, bytes } of corpus("stock"))
      expect(lint(bytes, { cups: /\/(.*)\.conf/.exec(fileName)[1] }).diagnostics, fileName).toEqual([]);
  });

  it("prints every file back, and imports every tree back", () => {
    for (const { fileName, bytes } of [...configs(), ...corpus("templates")]) {
      expect(text(print(parse(bytes, { fileName }))), fileName).toBe(text(bytes));
      expect(text(importJson(exportTree(bytes, { fileName })).bytes), fileName).toBe(text(bytes));
    }
  });

  it("keeps the meaning through fmt, fixes and JSON", () => {
    for (const { fileName, bytes } of configs()) {
      const options = { fileName };
      const json = exportJson(bytes, options);
      for (const result of [format(bytes, options), fix(bytes, options).output, importJson(json).bytes])
        expect(diff(bytes, result, options), fileName).toMatchObject(SAME);
      for (const form of [json, exportJson(bytes, { fileName, effective: true })])
        expect(text(importJson(form, { onto: bytes }).bytes), fileName).toBe(text(bytes));
    }
  });

  it("keeps the meaning and every comment through JSONC", () => {
    const comments = (source) =>
      [...walk(parse(source))]
        .flatMap(({ node }) => [node.comment, node.open?.comment, node.close?.comment])
        .flatMap((comment) => comment?.text.match(/[a-z]+/gi) ?? [])
        .join("");
    for (const { fileName, bytes } of configs()) {
      const back = importJson(exportJsonc(bytes, { fileName })).bytes;
      expect(diff(bytes, back, { fileName }), fileName).toMatchObject(SAME);
      expect(comments(back).length, fileName).toBeGreaterThanOrEqual(comments(bytes).length);
    }
  });

  it("changes only an edit's own lines", () => {
    for (const { fileName, bytes } of corpus("cupsd", "stock")) {
      const output = edit(bytes)
        .set("LogLevel", "debug2")
        .set("MaxCopies", 7)
        .add("Deny", "198.18.0.1", { location: "/" })
        .print();
      const changed = diffLines(`${text(bytes).trimEnd()}\n`, `${text(output).trimEnd()}\n`, {
        ignoreNewlineAtEof: true,
        stripTrailingCr: true,
      }).filter(({ added, removed }) => added || removed);
      const creates = !/^\s*<Location \/>/m.test(text(bytes));
      const foreign = changed
        .flatMap(({ value }) => value.split("\n"))
        .filter(
          (line) => !/^\s*(?:$|LogLevel|MaxCopies|Deny)/i.test(line) && !(creates && /Location|Order/.test(line)),
        );
      expect([foreign, edit(output).get("MaxCopies").value], fileName).toEqual([[], 7]);
    }
  });

  it("migrates every file to one that Debian accepts, and widens none", () => {
    for (const { fileName, bytes } of corpus("cupsd")) {
      const { output, accepted } = migrate(bytes, { to: "debian-12" });
      expect([accepted, diff(bytes, output, { cups: "debian-12" }).widens], fileName).toEqual([true, false]);
    }
  });

  it("gives advice that works: the finding goes, no warning comes, and the owner's tasks go on", () => {
    const options = { cups: "debian-12", systemGroups: ["lpadmin"] };
    const count = ({ diagnostics }, rule) =>
      diagnostics.filter((one) => one.rule === rule && one.severity !== "info").length;
    const people = { print: [], "list-jobs": [], "add-printer": ["lpadmin"], "change-config": ["lpadmin"] };
    const working = (source) =>
      ["localhost", "192.0.2.10"].flatMap((from) =>
        Object.entries(people).flatMap(([task, groups]) => {
          const request = {
            task,
            from: from === "localhost" ? "socket" : from,
            user: "ann",
            groups,
            via: ["eth0"],
            clientName: "",
          };
          const { decision, reachable } = explain(source, request, options);
          return decision === "allow" && reachable ? [`${task} from ${from}`] : [];
        }),
      );
    const failures = [];
    let followed = 0;
    for (const { fileName, bytes } of corpus("cupsd")) {
      // An owner first has cupsd start. What a misread line then turns out to open is not the advice's doing.
      const before = migrate(text(bytes), { to: options.cups }).output;
      const old = lint(before, options);
      for (const { rule, line, severity, message, suggestion } of old.diagnostics.filter((one) => one.suggestion)) {
        const after = applyEdits(before, suggestion.edits);
        const next = lint(after, options);
        const isReading = RULES.find(({ name }) => name === rule).group === "reading";
        const fresh = next.diagnostics.filter((one) => count(next, one.rule) > count(old, one.rule) && !isReading);
        // A line may have a second fault, which shows once the first is gone.
        const isOther = isReading && !next.diagnostics.some((one) => one.line === line && one.message === message);
        const stays = severity !== "info" && count(next, rule) >= count(old, rule) && !isOther;
        // These two say outright that they shut clients out.
        const lost = /^ineffective-host-rule|^satisfy-any/.test(rule)
          ? []
          : working(before).filter((task) => !working(after).includes(task));
        followed++;
        if (stays || fresh.length > 0 || lost.length > 0)
          failures.push(`${fileName}:${line} ${rule}: ${stays ? "stays" : ""} ${fresh.map((one) => one.rule)} ${lost}`);
      }
    }
    expect([failures, followed > (IS_FULL_RUN ? 100 : 10)]).toEqual([[], true]);
  });

  it("finds nothing in a template that comes of its markup", () => {
    for (const { fileName, bytes } of corpus("templates")) {
      const rules = lint(bytes, { fileName }).diagnostics.map(({ rule }) => rule);
      expect(
        rules.filter((rule) => /unknown-directive|broken-block|duplicate|overridden|placeholder/.test(rule)),
        fileName,
      ).toEqual([]);
    }
  });
});
