import { blockKind } from "../../../../grammar/block-kinds.js";
import { BLOCKS, PLACE_NAMES } from "../../../config/catalog/directives/blocks.js";
import { describeLineNumber, rangeOfName } from "../../../config/model/statements.js";
import { joinList } from "../../../util/english.js";
import type { LintContext } from "../../engine/context.js";
import { keywordComplaints } from "../../engine/keywords.js";
import type { Report, Rule } from "../../engine/rule.js";
import { describeKeywordEffect } from "./keyword-effect.js";

export const misplacedDirective: Rule = {
  name: "misplaced-directive",
  severity: "error",
  group: "reading",
  summary: "A directive or block is in a place where cupsd does not read it.",
  details:
    "Access rules work only inside a Location or a Limit, and server settings only outside every block. An access rule at the top level protects nothing.",
  example: { text: "Encryption Required" },
  check(context: LintContext, report: Report): void {
    for (const cupsdError of keywordComplaints(context, "misplaced")) {
      const { statement, definition, section, fatal, other } = cupsdError;
      const at = rangeOfName(statement);
      if (other) {
        const message = `cupsd ignores this line, because it did not recognise the tag on ${describeLineNumber(other)}.`;
        report({ at, fatal, causedBy: other.node.line, message });
        continue;
      }
      const kind = statement.node.type === "tag" ? blockKind(statement.node.name.text) : null;
      const places = (kind ? BLOCKS[kind].places : (definition?.places ?? [])).filter(
        (place) => place !== "location-limit",
      );
      const placeNames = places.map((place) => PLACE_NAMES[place]);
      const home = joinList(placeNames, "or");
      const hint =
        definition?.name === "Encryption" && section.place === "top"
          ? " The server-wide setting is DefaultEncryption."
          : "";
      const problem = statement.keyword.startsWith("</")
        ? `cupsd has no ${kind} open here.`
        : `${definition?.name ?? `<${kind}>`} belongs ${home}, not ${PLACE_NAMES[section.place]}.`;
      report({ at, fatal, message: `${problem}${hint} ${describeKeywordEffect(context, cupsdError)}` });
    }
  },
};
