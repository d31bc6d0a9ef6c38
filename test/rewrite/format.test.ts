import fc from "fast-check";
import { expect, it } from "vitest";
import { linesOf } from "../../src/config/syntax/tree.js";
import { diff, format, lint, parse } from "../../src/index.js";
import { lines } from "../support/findings.js";
import { accessConfig, mutatedConfig, OFFICE, oddValueConfig, tagSoup } from "../support/generators.js";
import { runs } from "../support/needs.js";

it.each([
  ["  loglevel \t DEBUG   #  why  ", "LogLevel debug #  why"],
  ["browsing on|||PageLogFormat %p  %u|", "Browsing On||PageLogFormat %p  %u"],
  [
    "<location  /Admin >|order Allow, Deny|# c|allow  From @local ALL|</LOCATION> # end",
    "<Location /Admin>|  Order allow,deny|  # c|  Allow from @LOCAL all|</Location> # end",
  ],
  [
    '<policy A>|<limit  cancel-job all>|require USER  "a  b" @system|</limit>|</policy>',
    '<Policy A>|  <Limit Cancel-Job All>|    Require user "a  b" @SYSTEM|  </Limit>|</Policy>',
  ],
  ["<Location />#c|<Limit get>|</Limit>|</Location>", "<Location />#c|  <Limit get>|  </Limit>|</Location>"],
  [
    "ErrorPolicy Retry-Job|bogus  A   b| ServerAdmin  a\\#b   # c",
    "ErrorPolicy Retry-Job|bogus A   b|ServerAdmin  a\\#b   # c",
  ],
])("formats %j", (before, after) => {
  expect(format(lines(before))).toBe(lines(after));
});

it("keeps the encoding and the kind of line end, and leaves a tidy file or a template alone", () => {
  expect(Buffer.from(format(Buffer.from("# \xfc\r\nloglevel warn", "latin1"))).toString("latin1")).toBe(
    "# \xfc\r\nLogLevel warn\r\n",
  );
  expect(format(OFFICE)).toBe(OFFICE);
  expect(format("  loglevel {{ a }}\n\n\n", { template: true })).toBe("  loglevel {{ a }}\n\n\n");
});

it.each(["<Location />", "</Limit>", "<Location /> |</Location>"])("refuses %j", (text) => {
  expect(() => format(lines(text))).toThrow(/block structure is broken at line 1/);
});

it("is idempotent, and keeps every comment and all that cupsd reads", () => {
  const comments = (text) => linesOf(parse(text).children).flatMap(({ comment }) => comment?.text.trimEnd() ?? []);
  const untidy = accessConfig.map((text) =>
    text.replace(/^ */gm, "\t ").replace(/Order.*|Allow|Location/g, (word) => word.toUpperCase()),
  );
  fc.assert(
    fc.property(
      fc.oneof(mutatedConfig, oddValueConfig, tagSoup, untidy),
      fc.constantFrom("debian-12", "2.4.19"),
      (text, cups) => {
        const before = lint(text, { cups });
        fc.pre(!before.diagnostics.some(({ rule }) => ["broken-block", "not-a-config"].includes(rule)));
        let once = "";
        try {
          once = format(text, { cups });
        } catch (error) {
          expect(error.code).toBe("broken-blocks");
          fc.pre(false);
        }
        expect(format(once, { cups })).toBe(once);
        expect(comments(once)).toEqual(comments(text));
        expect(diff(text, once, { cups })).toMatchObject({
          settings: [],
          access: [],
          accepted: { new: before.accepted },
        });
      },
    ),
    runs(600),
  );
});
