import fc from "fast-check";
import { expect, it } from "vitest";
import { withLineEndsOf, withPlainLineEnds } from "../../../src/apps/web/engine/line-ends.js";
import { pick } from "../../support/generators.js";
import { runs } from "../../support/needs.js";

it("gives an unedited text back as it was", () => {
  const text = fc.array(pick(["a", "b", "\n", "\r", "\r\n"])).map((parts) => parts.join(""));
  fc.assert(
    fc.property(text, (original) => withLineEndsOf(original, withPlainLineEnds(original)) === original),
    runs(500),
  );
});

it.each([
  ["a\r\nb\r\n", "a\nnew\nb\n", "a\r\nnew\r\nb\r\n"],
  ["a\r\nb\nc\r\n", "new\na\nb\nc\n", "new\r\na\r\nb\nc\r\n"],
  ["a\r\nb\nc\r\n", "b\nc\n", "b\nc\r\n"],
  ["a\r\nb", "a\nb\nc", "a\r\nb\r\nc"],
])("restores the line ends of %j in %j", (original, edited, saved) => {
  expect(withLineEndsOf(original, edited)).toBe(saved);
});
