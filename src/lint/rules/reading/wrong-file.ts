import { rangeOfName } from "../../../config/model/statements.js";
import type { LintContext } from "../../engine/context.js";
import { migrateAdvice } from "../../engine/findings.js";
import { keywordComplaints } from "../../engine/keywords.js";
import type { Report, Rule } from "../../engine/rule.js";
import { describeKeywordEffect } from "./keyword-effect.js";

export const wrongFile: Rule = {
  name: "wrong-file",
  severity: "error",
  group: "reading",
  // One move fixes all of these lines, so the text report shows them as one entry that names each directive.
  groupKey: ({ file }) => `${file}`,
  summary: "The directive belongs in cups-files.conf and is in cupsd.conf, or the other way round.",
  details:
    "Paths, accounts and the environment of filters moved to cups-files.conf in 1.6.2 and 2.2.8. cupsd drops most of them from cupsd.conf with nothing shown by `cupsd -t`. `cupsconf migrate FILE --to RELEASE` moves those that grant nothing, and lists the others.",
  example: { text: "SystemGroup lpadmin" },
  check(context: LintContext, report: Report): void {
    const cupsdErrors = keywordComplaints(context, "wrong-file");
    // If no line at all belongs here, this is probably the other file under a misleading name.
    const misnamed = cupsdErrors.length > 1 && cupsdErrors.length === context.model.entries.length;
    for (const cupsdError of cupsdErrors) {
      const { statement, definition, fatal, other } = cupsdError;
      const since =
        definition?.file === "cups-files.conf" && definition.movedIn ? ` since CUPS ${definition.movedIn}` : "";
      const problem = definition
        ? `${definition.name} belongs in ${definition.file}${since}.`
        : "Blocks belong in cupsd.conf.";
      // migrate does not move a line that could stop cupsd or grant access.
      const isMovable = definition?.kind !== "path" && !definition?.grantsAccess;
      const advice = isMovable ? migrateAdvice(context, "Move it there.") : "Move it there.";
      const moveAdvice = definition?.file === "cups-files.conf" ? ` ${advice}` : "";
      const hint =
        misnamed && cupsdError === cupsdErrors[0]
          ? ` If this file is ${definition?.file}, say so with --kind.`
          : moveAdvice;
      const message = `${problem} ${describeKeywordEffect(context, cupsdError)}${hint}`;
      report({ at: rangeOfName(statement), fatal, causedBy: other?.node.line, message });
    }
  },
};
