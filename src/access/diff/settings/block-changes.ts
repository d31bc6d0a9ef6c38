import { ANY_OPERATION, operationName, SERVED_METHODS } from "../../../config/catalog/operations/operations.js";
import type { AccessRules, Model, Policy } from "../../../config/model/model.js";
import { defaultPolicyOf } from "../../../config/model/read/default-policy.js";
import { PRIVACY_DIRECTIVES } from "../../../config/model/read/policy-block.js";
import { privacyEntries, privacyList } from "../../../config/model/settings/privacy.js";
import { getOrInsert, groupBy, memoize, unique, uniqueBy } from "../../../util/collections.js";
import { joinList } from "../../../util/english.js";
import { truncate } from "../../../util/escape.js";
import { asciiLower } from "../../../util/words.js";
import { pathBytes } from "../../decide/server/location-index.js";
import { limitIn, type Server } from "../../decide/server/server.js";
import { mapPair, type Pair } from "../pair.js";
import { accessRulesKey, type Field, fieldsOf, RULE_FIELDS, type RuleFields } from "./rule-fields.js";
import { compareField, type SettingChange } from "./setting-changes.js";

const knownFields = (): Map<AccessRules | undefined, RuleFields> => new Map();

/** A change in a block, with its place in a form that needs no parsing. */
export interface BlockChange extends SettingChange {
  place: {
    location?: string;
    policy?: string;
    /** The methods or operations concerned. None for the block as a whole. */
    targets: string[];
    /** The directive, unless the block itself comes or goes. */
    field?: string;
  };
}

/** Compares what applies to each method or operation, so that regrouping Limits is no change. */
function termChanges(
  servers: Pair<Server>,
  block: Pick<BlockChange["place"], "location" | "policy">,
  targets: readonly { name: string; rules: Pair<AccessRules | undefined> }[],
  pathOf: (names: string[]) => string,
): BlockChange[] {
  const fields = (side: 0 | 1, rules: AccessRules | undefined): RuleFields =>
    getOrInsert(memoize(servers[side], knownFields), rules, () => fieldsOf(servers[side], rules));
  const differing = targets.filter(
    ({ rules }) => accessRulesKey(servers[0], rules[0]) !== accessRulesKey(servers[1], rules[1]),
  );
  if (differing.length === 0) return [];
  return RULE_FIELDS.flatMap((field) => {
    const changed = differing.flatMap(({ name, rules }) =>
      compareField(name, [fields(0, rules[0])[field], fields(1, rules[1])[field]]),
    );
    const alike = groupBy(changed, (change) => `${change.old}\0${change.new}`);
    return [...alike.values()].map((group) => {
      const names = group.map(({ path }) => path);
      return { ...group[0], path: `${pathOf(names)}.${field}`, place: { ...block, targets: names, field } };
    });
  });
}

function locationChanges(servers: Pair<Server>): BlockChange[] {
  const all = servers.flatMap(({ model }) => [...model.locations.values()]);
  const declared = uniqueBy(all, pathBytes);
  return declared
    .filter(({ path }) => path.startsWith("/"))
    .flatMap((location) => {
      const { path } = location;
      const bytes = pathBytes(location);
      const targets = SERVED_METHODS.map((name) => ({
        name,
        rules: mapPair(servers, ({ locations }) => locations.forPrefix(bytes, name)),
      }));
      return termChanges(
        servers,
        { location: path },
        targets,
        (names) =>
          `Location[${truncate(path)}]${names.length === SERVED_METHODS.length ? "" : `.Limit[${names.join(" ")}]`}`,
      );
    });
}

function privacyField(policy: Policy, name: string): Field {
  const written = privacyEntries(policy, name).flatMap(({ value }) => (value.kind === "list" ? value.value : []));
  const names = policy.missingPrivacyDirectives.includes(name) ? ["default", ...written] : written;
  return { key: privacyList(policy, name).join(" "), shown: unique(names).map(truncate).join(" ") || "none" };
}

function policiesOf(model: Model): Map<string, Policy> {
  const fallback = defaultPolicyOf(model);
  return new Map([...model.policies, [asciiLower(fallback.name), fallback]]);
}

function policyChanges(servers: Pair<Server>): BlockChange[] {
  const [before, after] = mapPair(servers, ({ model }) => policiesOf(model));
  return unique([...before.keys(), ...after.keys()]).flatMap((key): BlockChange[] => {
    const [a, b] = [before.get(key), after.get(key)];
    // The built-in policy is one object.
    if (a === b && servers[0].defaultAuthType === servers[1].defaultAuthType) return [];
    const path = `Policy[${truncate((b ?? a)?.name ?? key)}]`;
    if (!a || !b)
      return [{ path, old: a ? "defined" : null, new: b ? "defined" : null, place: { policy: key, targets: [] } }];
    const placed = (changes: SettingChange[], targets: string[], field?: string): BlockChange[] =>
      changes.map((change) => ({ ...change, place: { policy: key, targets, field } }));
    const codes = unique([...a.limits.keys(), ...b.limits.keys()]);
    const targets = codes.map((code) => ({
      name: operationName(code),
      rules: mapPair([a, b], (policy) => limitIn(policy, code)),
    }));
    const hasAll = (policy: Policy): Field | undefined =>
      policy.limits.has(ANY_OPERATION) ? { key: "", shown: "defined" } : undefined;
    return [
      ...PRIVACY_DIRECTIVES.flatMap((name) =>
        placed(compareField(`${path}.${name}`, [privacyField(a, name), privacyField(b, name)]), [], name),
      ),
      ...placed(compareField(`${path}.Limit[All]`, [hasAll(a), hasAll(b)]), [operationName(ANY_OPERATION)]),
      ...termChanges(
        servers,
        { policy: key },
        targets,
        (names) => `${path}.Limit[${names.length > 5 ? joinList(names, "and", 3) : names.join(" ")}]`,
      ),
    ];
  });
}

export function blockChanges(servers: Pair<Server>): BlockChange[] {
  return [...locationChanges(servers), ...policyChanges(servers)];
}
