import fc from "fast-check";
import { expect, it, vi } from "vitest";
import { Draft } from "../../src/change/draft.js";
import { wideningOf, widens } from "../../src/change/gate.js";
import { likePaths } from "../../src/diff/like-paths.js";
import { diff } from "../../src/index.js";
import { Survey } from "../../src/survey/survey.js";
import { lines } from "../support/findings.js";
import { pick } from "../support/generators.js";
import { runs } from "../support/needs.js";

vi.mock("../../src/diff/like-paths.js", { spy: true });

const terms = pick([
  "Order allow,deny|Allow 10.0.N.0/24",
  "Order allow,deny|Allow 10.0.N.0/24|Allow 172.16.N.7",
  "Order allow,deny|Allow 10.0.N.0/25",
  "Order allow,deny|Allow 10.0.N.0/255.255.255.0",
  "Order allow,deny|Allow 12N.0.0.0/24",
  "Order allow,deny|Allow 10.0.N.0/24|AuthType Basic|Require user ann",
  "Order allow,deny|Allow 10.0.N.0/24|Allow @LOCAL",
  "Order deny,allow|Deny 10.0.N.0/24",
  undefined,
]);
const head = pick([
  "Port 631|WebInterface Yes|<Location />|Order allow,deny|Allow 10.0.0.0/22|</Location>",
  "Port 631|<Location />|Order allow,deny|</Location>|<Policy default>|<Limit All>|Order allow,deny|Allow 10.0.4.0/22|Allow 10.0.9.0/25|</Limit>|</Policy>",
  "Listen localhost:631|<Location /Printers/p0>|</Location>|<Location />|Order deny,allow|</Location>",
]);
const QUEUES = 22;

/** Most queues have the usual terms, and a few their own. */
const server = fc.tuple(head, terms, fc.dictionary(fc.nat(QUEUES).map(String), terms, { maxKeys: 3 }));

function textOf([top, usual, own]) {
  const blocks = Array.from({ length: QUEUES }, (_, at) => {
    const body = (at in own ? own[at] : usual)?.replace("12N", 127 + at).replaceAll("N", at);
    return body ? [`<Location /printers/p${at}>|${body}|</Location>`] : [];
  });
  return lines([top, ...blocks.flat()].join("|"));
}

/** The new file differs in some of its parts. */
const pair = fc
  .tuple(server, server, fc.subarray([0, 1, 2]))
  .map(([old, other, parts]) => [old, old.map((part, at) => (parts.includes(at) ? other[at] : part))].map(textOf));

it("says the same of like queues as when each is compared by itself", () => {
  let grouped = 0;
  const property = fc.property(pair, pick("debian-12 debian-13"), ([old, next], cups) => {
    const models = () => [Draft.of(old, { cups: "debian-12" }).model, Draft.of(next, { cups }).model];
    const answers = () => [
      diff(old, next, { cups: "debian-12" }, { cups }),
      wideningOf(...models()),
      widens(...models()),
    ];
    likePaths.mockReset();
    const together = answers();
    if (likePaths.mock.results[0].value.length > 0) grouped++;
    likePaths.mockReturnValue([]);
    const kinds = vi.spyOn(Survey.prototype, "kindOf").mockReturnValue(undefined);
    const alone = answers();
    kinds.mockRestore();
    expect(together).toEqual(alone);
  });
  fc.assert(property, runs(12));
  expect(grouped).toBeGreaterThan(0);
});
