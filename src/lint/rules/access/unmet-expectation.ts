import { whereIs } from "../../../model/statements.js";
import { showBreach } from "../../../survey/breach-text.js";
import { breachesOf, expectationsIn } from "../../../survey/expectations.js";
import { uniqueBy } from "../../../text/collections.js";
import type { Context } from "../../context.js";
import { startOfFile } from "../../findings.js";
import type { Report, Rule } from "../../rule.js";

export const unmetExpectation: Rule = {
  name: "unmet-expectation",
  severity: "error",
  group: "access",
  opensServer: true,
  summary: "Something under `expect` in .cupsconfrc.json is not true.",
  details:
    "It is proved for every IPv4 and IPv6 address, and the finding shows the widest class of clients for which it fails. What cannot be proved from the file counts as failed.",
  example: {
    text: "Port 631\n<Location />\n  Order allow,deny\n  Allow all\n</Location>",
    expect: { print: { onlyFrom: ["192.0.2.0/24"] } },
  },
  check(context: Context, report: Report): void {
    for (const [task, expectation] of expectationsIn(context.surroundings.expect)) {
      for (const breach of uniqueBy(breachesOf(context.survey, task, expectation), ({ clause }) => clause)) {
        const { message, statement, request } = showBreach(context.server, breach);
        const isInFile = statement && context.model.documents.includes(statement.document);
        report({ at: isInFile ? whereIs(statement) : startOfFile(context), message, request });
      }
    }
  },
};
