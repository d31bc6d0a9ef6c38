import fc from "fast-check";
import { expect, it } from "vitest";
import { LineIndex } from "../../src/util/positions.js";
import { runs } from "../support/needs.js";

const text = fc.string({ unit: fc.constantFrom("a", "b", "\r", "\n", "\r\n") });

it("gives the same lines in whatever order two indexes are asked", () => {
  fc.assert(
    fc.property(fc.tuple(text, text), fc.array(fc.integer({ min: 1, max: 12 })), (texts, asked) => {
      const indexes = texts.map((one) => new LineIndex(one));
      const lines = texts.map((one) => one.split(/\r\n?|\n/));
      for (const line of asked)
        expect(indexes.map((index) => index.lineText(line))).toEqual(lines.map((all) => all[line - 1] ?? ""));
      expect(indexes[0].positionAt(texts[0].length)).toEqual({
        line: lines[0].length,
        column: lines[0].at(-1).length + 1,
      });
    }),
    runs(200),
  );
});
