import { authTypeOf, requiresUserName, type Server } from "../../../access/decide/server/server.js";
import { passwordEdits } from "../../../advice/suggest/ask-for-password.js";
import { wholeBlock } from "../../../advice/suggest/block-to-edit.js";
import type { AccessRules, ParsedEntry } from "../../../config/model/model.js";
import { describeLineNumber, rangeOfStatement } from "../../../config/model/statements.js";
import { asciiLower } from "../../../util/words.js";
import type { LintContext } from "../../engine/context.js";
import { withSuggestion } from "../../engine/findings.js";
import type { Report, Rule } from "../../engine/rule.js";

function problemWith(server: Server, rules: AccessRules, entry: ParsedEntry): string | undefined {
  if (entry.value.kind !== "require") return undefined;
  const { type, names } = entry.value.value;
  const cause = (rules.setBy.level ?? entry).statement;
  if (rules.level === "anonymous")
    return `${cause.keyword} on ${describeLineNumber(cause)} cancels this line, so no user is required.`;
  const authType = authTypeOf(server, rules);
  if (!requiresUserName(rules, authType)) {
    return rules.authType === "None"
      ? "Without an AuthType this asks for nothing, and everybody is allowed."
      : "With DefaultAuthType None this asks for nothing, and everybody is allowed. Write DefaultAuthType Basic.";
  }
  const level = type === "group" ? "group" : "user";
  if (level !== rules.level && names.some((name) => asciiLower(name) !== "@system")) {
    const advice =
      level === "group" ? "Write Require user @NAME for a group." : "Use only Require user, with @NAME for a group.";
    return `Because of ${describeLineNumber(cause)}, cupsd reads these as ${rules.level} names. ${advice}`;
  }
  if (type === "valid-user" && rules.names.length > 0)
    return "Other lines of this block list names, so only those users are allowed, not every valid user.";
  if (rules.section.place === "policy-limit") return undefined;
  if (rules.names.length > 0 && rules.names.every(({ name }) => asciiLower(name) === "@owner"))
    return "A Location does not know the job, so @OWNER matches nobody here. It works in a Policy.";
  const acceptsNoPassword =
    authType === "None" && server.defaultAuthType === "None" && server.traits.refusesOtherCredentials;
  return acceptsNoPassword
    ? "With DefaultAuthType None this release accepts no password here, so nobody can sign in over the network or in a browser."
    : undefined;
}

export interface IneffectiveRequire {
  entry: ParsedEntry;
  rules: AccessRules;
  problem: string;
  /** True if an AuthType in the block is all that the line lacks. */
  lacksAuthType: boolean;
}

export function findIneffectiveRequires(context: LintContext): IneffectiveRequire[] {
  return context.entries.requires.flatMap((entry) => {
    const { rules } = entry.section;
    const problem = rules && context.isReadAsWritten(rules) && problemWith(context.server, rules, entry);
    if (!problem) return [];
    const lacksAuthType = rules.authType === "None" && rules.level !== "anonymous" && !requiresUserName(rules, "None");
    return [{ entry, rules, problem, lacksAuthType }];
  });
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
  check(context: LintContext, report: Report): void {
    for (const { entry, rules, problem, lacksAuthType } of findIneffectiveRequires(context)) {
      const edits = lacksAuthType ? passwordEdits(context.server, wholeBlock(rules), undefined) : [];
      report({ at: rangeOfStatement(entry.statement), ...withSuggestion(context, problem, edits, rules.section) });
    }
  },
};
