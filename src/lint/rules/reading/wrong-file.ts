import { rangeOfName } from "../../../config/model/statements.js";
import type { LintContext } from "../../engine/context.js";
import { migrateAdvice } from "../../engine/findings.js";
import { keywordComplaints, keywordEffect } from "../../engine/keywords.js";
import type { Report, Rule } from "../../engine/rule.js";

export const wrongFile: Rule = {
  name: "wrong-file",
  severity: "error",
  group: "reading",
  // One move fixes all of these lines, so the text report shows them as one entry.
  groupKey: ({ file }) => `${file}`,
  summary: "The directive belongs in cups-files.conf and is in cupsd.conf, or the other way round.",
  details:
    "Paths, accounts and the environment of filters moved to cups-files.conf in 1.6.2 and 2.2.8. cupsd drops most of them from cupsd.conf with nothing shown by `cupsd -t`. `cupsconf migrate FILE --to RELEASE` moves those that grant nothing, and lists the others.",
  example: { text: "SystemGroup lpadmin" },
  check(context: LintContext, report: Report): void {
    const complaints = keywordComplaints(context, "wrong-file");
    // If no line at all belongs here, this is probably the other file under a misleading name.
    const misnamed = complaints.length > 1 && complaints.length === context.model.entries.length;
    for (const complaint of complaints) {
      const { statement, definition, fatal, other } = complaint;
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
        misnamed && complaint === complaints[0]
          ? ` If this file is ${definition?.file}, say so with --kind.`
          : moveAdvice;
      const message = `${problem} ${keywordEffect(context, complaint)}${hint}`;
      report({ at: rangeOfName(statement), fatal, causedBy: other?.node.line, message });
    }
  },
};
