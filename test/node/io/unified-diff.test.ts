import { applyPatch, createTwoFilesPatch, FILE_HEADERS_ONLY } from "diff";
import fc from "fast-check";
import { expect, it } from "vitest";
import { unifiedDiff } from "../../../src/node/io/write/unified-diff.js";
import { pick } from "../../support/generators.js";
import { runs } from "../../support/needs.js";

const patchOf = (old, next) =>
  Buffer.from(unifiedDiff({ path: "f", before: Buffer.from(old), after: Buffer.from(next) })).toString();
const textOf = (line, size) =>
  fc.tuple(fc.array(line, size), pick(["", "end"])).map(([all, last]) => all.join("") + last);

it("writes a small change as the library does", () => {
  const text = textOf(pick(["a\n", "a\n", "a\n", "b\n", "c\r\n", "\n"]), { maxLength: 40, size: "max" });
  const options = { context: 3, headerOptions: FILE_HEADERS_ONLY };
  const property = fc.property(text, text, (old, next) => {
    expect(patchOf(old, next)).toBe(createTwoFilesPatch("f", "f", old, next, undefined, undefined, options));
  });
  fc.assert(property, runs(200));
});

it("writes hundreds of changes as a patch that applies", () => {
  const text = textOf(
    fc.nat(600).map((number) => `${number}\n`),
    { minLength: 200, maxLength: 400 },
  );
  const property = fc.property(text, text, (old, next) => {
    expect(applyPatch(old, patchOf(old, next))).toBe(next);
  });
  fc.assert(property, runs(20));
});
