import { asksForUser, authTypeOf, type Server } from "../../../access/decide/server/server.js";
import { passwordEdits } from "../../../advice/suggest/ask-for-password.js";
import { blockOf } from "../../../advice/suggest/block.js";
import type { ReadEntry, Terms } from "../../../config/model/model.js";
import { lineOf, whereIs } from "../../../config/model/statements.js";
import { fold } from "../../../util/words.js";
import type { Context } from "../../engine/context.js";
import { curedBy } from "../../engine/findings.js";
import type { Report, Rule } from "../../engine/rule.js";

function problemWith(server: Server, terms: Terms, entry: ReadEntry): string | undefined {
  if (entry.value.kind !== "require") return undefined;
  const { type, names } = entry.value.value;
  const cause = (terms.setBy.level ?? entry).statement;
  if (terms.level === "anonymous")
    return `${cause.keyword} on ${lineOf(cause)} cancels this line, so no user is required.`;
  const authType = authTypeOf(server, terms);
  const none = terms.authType === "None" ? "Without an AuthType" : "With DefaultAuthType None";
  if (!asksForUser(terms, authType))
    return `${none} this asks for nothing, and everybody is allowed.${terms.authType === "None" ? "" : " Write DefaultAuthType Basic."}`;
  const level = type === "group" ? "group" : "user";
  if (level !== terms.level && names.some((name) => fold(name) !== "@system")) {
    const advice =
      level === "group" ? "Write Require user @NAME for a group." : "Use only Require user, with @NAME for a group.";
    return `Because of ${lineOf(cause)}, cupsd reads these as ${terms.level} names. ${advice}`;
  }
  if (type === "valid-user" && terms.names.length > 0)
    return "Other lines of this block list names, so only those users are allowed, not every valid user.";
  if (terms.section.place === "policy-limit") return undefined;
  if (terms.names.length > 0 && terms.names.every(({ name }) => fold(name) === "@owner"))
    return "A Location does not know the job, so @OWNER matches nobody here. It works in a Policy.";
  const unprovable = authType === "None" && server.defaultAuthType === "None" && server.traits.refusesOtherCredentials;
  return unprovable
    ? "With DefaultAuthType None this release accepts no password here, so nobody can sign in over the network or in a browser."
    : undefined;
}

export const ineffectiveRequire: Rule = {
  name: "ineffective-require",
  severity: "warning",
  group: "server",
  recordsClients: true,
  summary: "A Require line does not have the effect that it seems to have.",
  details:
    "`Require valid-user` needs an AuthType, and `AuthType None` below a Require cancels it. A block holds users or groups, never both. In 2.5, `Require group` below an AuthType names users.",
  example: { text: "<Location /admin>\n  Order allow,deny\n  Require valid-user\n</Location>" },
  check(context: Context, report: Report): void {
    for (const entry of context.entries.requires) {
      const { terms } = entry.section;
      const message = terms && context.isSound(terms) && problemWith(context.server, terms, entry);
      if (!message) continue;
      const lacksType = terms.authType === "None" && terms.level !== "anonymous" && !asksForUser(terms, "None");
      const cure = lacksType ? passwordEdits(context.server, blockOf(terms), undefined) : [];
      report({ at: whereIs(entry.statement), ...curedBy(context, message, cure, terms.section) });
    }
  },
};
