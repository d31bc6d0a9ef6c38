import { expect, it } from "vitest";
import { accessTable } from "../../../src/index.js";
import { lines } from "../../support/findings.js";

const queue = (name, user, allow) =>
  `<Location /printers/${name}>|AuthType Basic|Require user ${user}|Order allow,deny|Allow ${allow}|</Location>`;
const START = "Port 631|<Location />|Order allow,deny|</Location>";
const printingFrom = (who, text, options) =>
  accessTable(lines(text), options).rows.find((row) => row.who === who).print;

it("finds each network's own Location among many of one shape", () => {
  const all = Array.from({ length: 30 }, (_, index) => queue(`q${index}x`, `u${index}`, `10.0.${index}.0/24`));
  expect(printingFrom("10.0.17.0/24", `${START}|${all.join("|")}`)).toMatchObject({
    users: ["u17"],
    path: "/printers/q17x",
  });
});

it("distinguishes Locations by a user whom the Policy asks for too", () => {
  const policy = "<Policy default>|<Limit All>|AuthType Basic|Require user bob|</Limit>|</Policy>";
  const text = `${START}|${queue("a", "ann", "all")}|${queue("b", "bob", "all")}|${policy}`;
  expect(printingFrom("anyone else", text)).toMatchObject({ allowed: true, users: ["bob"] });
});

it("distinguishes queues by a user whom a Location asks for too", () => {
  const printers = lines("<Printer a>|AllowUser ann|</Printer>|<Printer b>|AllowUser bob|</Printer>");
  expect(printingFrom("anyone else", `${START}|${queue("", "bob", "all")}`, { printers })).toMatchObject({
    allowed: true,
    example: { queue: "b" },
  });
});
