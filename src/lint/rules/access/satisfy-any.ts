import type { Check } from "../../../access/decide/checks/verdict.js";
import { asksForUser, authTypeOf, type Server } from "../../../access/decide/server/server.js";
import { describeAnyClientIn } from "../../../access/matrix/classes/client-text.js";
import { ANONYMOUS } from "../../../access/matrix/classes/identity-classes.js";
import { requestsTo } from "../../../access/matrix/core/block-requests.js";
import { type Cell, firstCell, probeOf } from "../../../access/matrix/core/cells.js";
import type { AccessRules } from "../../../config/model/model.js";
import { rangeOfStatement, rangeOfValue } from "../../../config/model/statements.js";
import { uniqueBy } from "../../../util/collections.js";
import type { LintContext } from "../../engine/context.js";
import { rewrite, shownBy } from "../../engine/findings.js";
import type { Finding, Report, Rule } from "../../engine/rule.js";

/** The first cell in which the check of a block is passed in some way. */
function cellShowing(
  server: Server,
  rules: AccessRules,
  signedIn: boolean,
  shows: (check: Check, tls: boolean, local: boolean) => boolean,
): Cell | undefined {
  const stage = rules.section.place === "policy-limit" ? "policy" : "location";
  return firstCell(server, requestsTo(server, rules), (row, { local }) => {
    const passes = (signedIn ? row.users() : [ANONYMOUS]).flatMap((who) => row.passOf(who) ?? []);
    return passes.find(({ answer, needsTls }) =>
      answer.verdict?.checks.some((check) => check.stage === stage && shows(check, needsTls, local)),
    );
  });
}

function harm(server: Server, rules: AccessRules): [problem: string, cell: Cell] | undefined {
  const asks = asksForUser(rules, authTypeOf(server, rules));
  const skipping = asks ? cellShowing(server, rules, false, ({ reason }) => reason === "address-suffices") : undefined;
  if (skipping)
    return [`${describeAnyClientIn(skipping.clients)} skips the password here, since the address is enough.`, skipping];
  const unlisted = cellShowing(server, rules, asks, ({ admitted }) => !admitted);
  if (unlisted)
    return [
      asks
        ? "A password alone is enough, from any address."
        : "With no user required, this allows everybody, whatever Allow and Deny say.",
      unlisted,
    ];
  const plain = rules.encryptionRequired
    ? cellShowing(server, rules, asks, (_, tls, local) => !tls && !local)
    : undefined;
  return plain && ["This switches Encryption Required off.", plain];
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
    const lenient = context.blocks.filter((rules) => rules.satisfy === "any" && context.isSound(rules));
    const findings = lenient.flatMap((rules): Finding[] => {
      const statement = rules.setBy.satisfy?.statement;
      const [problem, cell] = harm(context.server, rules) ?? [];
      if (!statement || !problem || !cell) return [];
      const suggestion = statement.valueStart === null ? undefined : rewrite(rangeOfValue(statement), "all");
      return [
        { at: rangeOfStatement(statement), suggestion, ...shownBy(probeOf(cell), problem, "Write Satisfy all.") },
      ];
    });
    for (const finding of uniqueBy(findings, ({ at }) => at.start)) report(finding);
  },
};
