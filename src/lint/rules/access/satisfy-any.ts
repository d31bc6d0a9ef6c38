import type { BlockCheck } from "../../../access/decide/checks/verdict.js";
import { authTypeOf, requiresUserName, type Server } from "../../../access/decide/server/server.js";
import { describeAnyClientIn } from "../../../access/matrix/classes/client-text.js";
import { ANONYMOUS } from "../../../access/matrix/classes/identity-classes.js";
import { requestsMeetingBlock } from "../../../access/matrix/core/block-requests.js";
import { type Cell, firstCell, probeOf } from "../../../access/matrix/core/cells.js";
import type { AccessRules } from "../../../config/model/model.js";
import { rangeOfStatement, rangeOfValue } from "../../../config/model/statements.js";
import { uniqueBy } from "../../../util/collections.js";
import type { LintContext } from "../../engine/context.js";
import { replacementChange, withExampleRequest } from "../../engine/findings.js";
import type { Finding, Report, Rule } from "../../engine/rule.js";

/** Says if a passed check shows the effect of Satisfy any. `isUnencrypted` means a network client without TLS. */
type CheckTest = (check: BlockCheck, isUnencrypted: boolean) => boolean;

/** The first cell of the access matrix in which one of `users` passes the block in a way that `isExample` accepts. */
function findExample(
  server: Server,
  rules: AccessRules,
  users: "anonymous" | "any",
  isExample: CheckTest,
): Cell | undefined {
  const stage = rules.section.place === "policy-limit" ? "policy" : "location";
  return firstCell(server, requestsMeetingBlock(server, rules), (row, client) => {
    const candidates = users === "any" ? row.identityClasses() : [ANONYMOUS];
    const passes = candidates.flatMap((user) => row.allowedOutcomeFor(user) ?? []);
    return passes.find((pass) => {
      const isUnencrypted = !pass.needsTls && !client.local;
      return pass.result.verdict?.checks.some((check) => check.stage === stage && isExample(check, isUnencrypted));
    });
  });
}

/** The worst that Satisfy any does in a block, with a cell that shows it. Undefined if it changes nothing. */
function findEffect({ server, options }: LintContext, rules: AccessRules): { problem: string; cell: Cell } | undefined {
  const requiresUser = requiresUserName(rules, authTypeOf(server, rules));
  if (requiresUser) {
    const cell = findExample(server, rules, "anonymous", ({ reason }) => reason === "address-suffices");
    if (cell) {
      const who = describeAnyClientIn(cell.clients, options.markupByValue);
      return { problem: `${who} skips the password here, since the address is enough.`, cell };
    }
  }

  const users = requiresUser ? "any" : "anonymous";
  const fromDeniedAddress = findExample(server, rules, users, ({ admitted }) => !admitted);
  if (fromDeniedAddress) {
    const problem = requiresUser
      ? "A password alone is enough, from any address."
      : "With no user required, this allows everybody, whatever Allow and Deny say.";
    return { problem, cell: fromDeniedAddress };
  }

  if (!rules.encryptionRequired) return undefined;
  const withoutTls = findExample(server, rules, users, (_check, isUnencrypted) => isUnencrypted);
  return withoutTls && { problem: "This switches Encryption Required off.", cell: withoutTls };
}

function findingForBlock(context: LintContext, rules: AccessRules): Finding | undefined {
  const statement = rules.setBy.satisfy?.statement;
  if (!statement || rules.satisfy !== "any") return undefined;
  const effect = findEffect(context, rules);
  if (!effect) return undefined;
  return {
    at: rangeOfStatement(statement),
    suggestion: statement.valueStart === null ? undefined : replacementChange(rangeOfValue(statement), "all"),
    ...withExampleRequest(probeOf(effect.cell), effect.problem, "Write Satisfy all."),
  };
}

export const satisfyAny: Rule = {
  name: "satisfy-any",
  severity: "warning",
  group: "access",
  opensServer: true,
  summary: "Satisfy any lets a request skip the password, the address check or encryption.",
  details:
    "An allowed address then needs no password, and this machine always counts as allowed. With no user required it allows everybody. It also switches off `Encryption Required`. Suppress the finding where that is the intent.",
  example: {
    text: "Port 631\n<Location /admin>\n  AuthType Basic\n  Require user @SYSTEM\n  Satisfy any\n  Order allow,deny\n  Allow @LOCAL\n</Location>",
  },
  check(context: LintContext, report: Report): void {
    const findings = context.blocks.flatMap((rules) => findingForBlock(context, rules) ?? []);
    // Several blocks may take their Satisfy from one line.
    for (const finding of uniqueBy(findings, ({ at }) => at.start)) report(finding);
  },
};
