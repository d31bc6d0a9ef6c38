import { asciiLower } from "../../../util/words.js";
import { ANY_OPERATION, codeOf } from "../../catalog/operations/operations.js";
import type { Traits } from "../../catalog/releases/history.js";
import { applyAccessLine, emptyAccessRules } from "../access-rules.js";
import { type AccessRules, isParsedEntry, type Policy, type Section } from "../model.js";
import { type Statement, tagOf } from "../statements.js";
import { reportUnknownTargets } from "./location-block.js";
import type { StatementCursor } from "./statement-cursor.js";

export const MAX_LIMIT_OPERATIONS = 100;

export const PRIVACY_DIRECTIVES: readonly string[] = [
  "JobPrivateAccess",
  "JobPrivateValues",
  "SubscriptionPrivateAccess",
  "SubscriptionPrivateValues",
];

const SET_PRINTER_ATTRIBUTES = codeOf("Set-Printer-Attributes");

/** set_policy_defaults: an operation that is not listed takes the Limit of a related one. */
const RELATED_OPERATIONS: readonly { code: number; related: number }[] = [
  { code: codeOf("Validate-Job"), related: codeOf("Print-Job") },
  { code: codeOf("Cancel-Jobs"), related: codeOf("Pause-Printer") },
  { code: codeOf("Cancel-My-Jobs"), related: codeOf("Send-Document") },
  { code: codeOf("Close-Job"), related: codeOf("Send-Document") },
  { code: codeOf("CUPS-Get-Document"), related: codeOf("Send-Document") },
  { code: SET_PRINTER_ATTRIBUTES, related: codeOf("CUPS-Add-Modify-Printer") },
];

/** The operations that a Limit applies to. One that lists no known operation applies to All. */
export function operationsOf(limit: Section, traits: Traits): number[] {
  const codes: number[] = [];
  for (const { word, code } of limit.targets) {
    const isIgnoredAll = code === ANY_OPERATION && !traits.allMixesWithOperations && asciiLower(word.text) === "all";
    if (code !== undefined && !isIgnoredAll && codes.length < MAX_LIMIT_OPERATIONS) codes.push(code);
  }
  return codes.length === 0 ? [ANY_OPERATION] : codes;
}

/** Whether a Limit lists a word that is no operation, as when one is misspelt or cut off. */
export function listsUnknownOperation({ sections }: Policy): boolean {
  return sections.some((block) => block.sections.some(({ targets }) => targets.some(({ code }) => code === undefined)));
}

function addLimit(policy: Policy, code: number, rules: AccessRules): void {
  policy.limitCount++;
  if (!policy.limits.has(code)) policy.limits.set(code, rules);
}

function applyPolicyDefaults(policy: Policy, section: Section, traits: Traits): void {
  const worthCompleting = policy.limitCount > 1 || traits.completesOneLimitPolicies;
  for (const { code, related } of worthCompleting ? RELATED_OPERATIONS : []) {
    if (policy.limits.has(code) || (code === SET_PRINTER_ATTRIBUTES && !traits.completesSetPrinterAttributes)) continue;
    const rules = policy.limits.get(related);
    policy.implicitLimits.set(code, rules ? related : null);
    if (rules) addLimit(policy, code, rules);
  }
  if (policy.sections[0] !== section) return;
  policy.missingPrivacyDirectives = PRIVACY_DIRECTIVES.filter(
    (name) => !section.entries.some((entry) => entry.definition?.name === name),
  );
}

function openLimit(cursor: StatementCursor, open: Statement, parent: Section): Section {
  const limit = cursor.openSection("policy-limit", open, parent);
  limit.rules = emptyAccessRules(limit);
  limit.targets = cursor.model.values.readOperations(open.value ?? "");
  reportUnknownTargets(cursor, limit);
  return limit;
}

/** Reads a Policy up to its closing tag, as read_policy does. */
export function readPolicy(cursor: StatementCursor, open: Statement, name: string): void {
  const { model } = cursor;
  const { traits } = model.release;
  const section = cursor.openSection("policy", open, model.top);
  const earlier = model.policies.get(asciiLower(name));
  const policy: Policy = earlier ?? {
    name,
    builtIn: false,
    sections: [],
    limits: new Map(),
    limitCount: 0,
    implicitLimits: new Map(),
    missingPrivacyDirectives: [],
  };
  model.policies.set(asciiLower(name), policy);
  policy.sections.push(section);
  if (earlier)
    cursor.logError(
      { kind: "duplicate-block", statement: open, section, other: policy.sections[0]?.open as Statement },
      false,
    );

  let limit: Section | undefined;
  let operations: number[] = [];
  for (let statement = cursor.next(); statement; statement = cursor.next()) {
    const keyword = tagOf(statement);
    if (keyword === "</policy>") {
      section.close = statement;
      applyPolicyDefaults(policy, section, traits);
      return;
    }
    if (keyword === "<limit" && !limit && statement.value !== null) {
      limit = openLimit(cursor, statement, section);
      operations = operationsOf(limit, traits);
      // The other operations are added at </Limit>, so a Limit that is left open covers only its first.
      addLimit(policy, operations[0] ?? ANY_OPERATION, limit.rules as AccessRules);
    } else if (keyword === "</limit>" && limit) {
      for (let at = 1; at < operations.length; at++)
        addLimit(policy, operations[at] as number, limit.rules as AccessRules);
      limit.close = statement;
      limit = undefined;
    } else {
      const entry = cursor.readEntry(statement, limit ?? section);
      if (limit && isParsedEntry(entry)) applyAccessLine(limit.rules as AccessRules, entry, traits);
    }
  }
  cursor.logError({ kind: "unclosed", statement: open, section }, true);
}
