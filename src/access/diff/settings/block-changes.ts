// Compares Locations and Policies. The unit of comparison is the access rules that apply to one HTTP method or one IPP
// operation, not the blocks as written, so splitting or merging Limits is no change.

import { ANY_OPERATION, operationName, SERVED_METHODS } from "../../../config/catalog/operations/operations.js";
import type { AccessRules, Model, Policy, Section } from "../../../config/model/model.js";
import { encodingOfPolicy, readablePolicyName } from "../../../config/model/policy-names.js";
import { defaultPolicyOf } from "../../../config/model/read/default-policy.js";
import { PRIVACY_DIRECTIVES } from "../../../config/model/read/policy-block.js";
import { namesOfEntry } from "../../../config/model/settings/effective.js";
import { privacyEntries, privacyList } from "../../../config/model/settings/privacy.js";
import { getOrInsert, groupBy, memoize, unique, uniqueBy } from "../../../util/collections.js";
import { joinList } from "../../../util/english.js";
import { truncate } from "../../../util/escape.js";
import { asciiLower } from "../../../util/words.js";
import { toByteString } from "../../decide/request/request-path.js";
import { pathBytes } from "../../decide/server/location-index.js";
import { limitIn, type Server } from "../../decide/server/server.js";
import { mapPair, mapSides, NEW, OLD, type Pair } from "../pair.js";
import { accessRulesKey, RULE_FIELDS, type RuleFields, ruleFields } from "./rule-fields.js";
import { type ComparedValue, compareValues, plainValue, type SettingChange } from "./setting-changes.js";
import { areEntriesWrittenAlike, areSectionsWrittenAlike } from "./written-alike.js";

/** A change in a Location or a Policy. `place` holds the facts of `path` as data. */
export interface BlockChange extends SettingChange {
  place: {
    location?: string;
    /** In lower case. */
    policy?: string;
    /** The methods or operations concerned. Empty for the block as a whole. */
    targets: string[];
    /** The directive. Missing if the block itself was added or removed. */
    field?: string;
  };
}

/** An HTTP method or an IPP operation, with the access rules that each file applies to it. */
interface TargetRules {
  name: string;
  rules: Pair<AccessRules | undefined>;
}

/** In the path of a change, a longer list of operations is abbreviated. */
const MAX_OPERATIONS_IN_PATH = 5;

const ruleFieldsCache = (): Map<AccessRules | undefined, RuleFields> => new Map();

function cachedRuleFields(server: Server, rules: AccessRules | undefined): RuleFields {
  return getOrInsert(memoize(server, ruleFieldsCache), rules, () => ruleFields(server, rules));
}

/** True if blocks are written alike and read alike. Only the release and DefaultAuthType affect what a block means. */
function areUnchanged([before, after]: Pair<Server>, sections: Pair<readonly Section[]>): boolean {
  const areReadAlike = before.model.release === after.model.release && before.defaultAuthType === after.defaultAuthType;
  return areReadAlike && areSectionsWrittenAlike(sections[OLD], sections[NEW]);
}

/** Gives one change for all targets whose field has the same old and new value. `pathOf` names their block. */
function ruleChanges(
  servers: Pair<Server>,
  block: Pick<BlockChange["place"], "location" | "policy">,
  targets: readonly TargetRules[],
  pathOf: (targetNames: string[]) => string,
): BlockChange[] {
  const changedTargets = targets.filter(
    ({ rules }) => accessRulesKey(servers[OLD], rules[OLD]) !== accessRulesKey(servers[NEW], rules[NEW]),
  );
  if (changedTargets.length === 0) return [];
  return RULE_FIELDS.flatMap((field) => {
    // Until they are grouped, each of these changes has just its target's name for a path.
    const changes = changedTargets.flatMap(({ name, rules }) => {
      const values = mapSides((side) => cachedRuleFields(servers[side], rules[side])[field]);
      return compareValues(name, values);
    });
    const byValues = groupBy(changes, (change) => JSON.stringify([change.old, change.new]));
    return [...byValues.values()].map((group) => {
      const names = group.map(({ path }) => path);
      return { ...group[0], path: `${pathOf(names)}.${field}`, place: { ...block, targets: names, field } };
    });
  });
}

/** Such as "Location[/admin]", or "Location[/admin].Limit[GET HEAD]" if only some methods are concerned. */
function locationPath(location: string, methods: readonly string[]): string {
  const limit = methods.length === SERVED_METHODS.length ? "" : `.Limit[${methods.join(" ")}]`;
  return `Location[${truncate(location)}]${limit}`;
}

/** A Location that only one file has is compared with the wider Location that covers its path in the other. */
function locationChanges(servers: Pair<Server>): BlockChange[] {
  const sections = mapPair(servers, ({ model }) => model.top.sections.filter(({ place }) => place === "location"));
  if (areUnchanged(servers, sections)) return [];
  const ofBothFiles = servers.flatMap(({ model }) => [...model.locations.values()]);
  const locations = uniqueBy(ofBothFiles, pathBytes).filter(({ path }) => path.startsWith("/"));
  return locations.flatMap((location) => {
    const { path } = location;
    const bytes = pathBytes(location);
    const targets = SERVED_METHODS.map((method) => ({
      name: method,
      rules: mapPair(servers, (server) => server.locations.forPrefix(bytes, method)),
    }));
    return ruleChanges(servers, { location: path }, targets, (methods) => locationPath(path, methods));
  });
}

/** The value of JobPrivateAccess, JobPrivateValues or their like for subscriptions. */
function privacyValue(policy: Policy, directive: string): ComparedValue {
  const written = privacyEntries(policy, directive).flatMap((entry) => namesOfEntry(entry));
  const words = policy.missingPrivacyDirectives.includes(directive) ? ["default", ...written] : written;
  return { key: privacyList(policy, directive).join(" "), text: unique(words).map(truncate).join(" ") || "none" };
}

/** True if two Policies have the same lines outside their Limits, which are the privacy directives. */
function hasSamePrivacyLines(servers: Pair<Server>, policies: Pair<Policy>): boolean {
  if (servers[OLD].model.release !== servers[NEW].model.release) return false;
  const [oldMissing, newMissing] = mapPair(policies, (policy) => policy.missingPrivacyDirectives.join());
  const [oldLines, newLines] = mapPair(policies, ({ sections }) => sections.flatMap(({ entries }) => entries));
  return oldMissing === newMissing && areEntriesWrittenAlike(oldLines, newLines);
}

function privacyLineChanges(policies: Pair<Policy>, name: string, path: string): BlockChange[] {
  return PRIVACY_DIRECTIVES.flatMap((field) => {
    const values = mapPair(policies, (policy) => privacyValue(policy, field));
    const place = { policy: name, targets: [], field };
    return compareValues(`${path}.${field}`, values).map((change) => ({ ...change, place }));
  });
}

function limitAllValue(policy: Policy): ComparedValue | undefined {
  return policy.limits.has(ANY_OPERATION) ? plainValue("defined") : undefined;
}

function listOperations(names: string[]): string {
  return names.length > MAX_OPERATIONS_IN_PATH ? joinList(names, "and", 3) : names.join(" ");
}

/** Compares a Policy that both files have. `name` is in lower case, and `path` is such as "Policy[default]". */
function changesInPolicy(servers: Pair<Server>, policies: Pair<Policy>, name: string, path: string): BlockChange[] {
  const privacy = hasSamePrivacyLines(servers, policies) ? [] : privacyLineChanges(policies, name, path);
  const limitAll = compareValues(`${path}.Limit[All]`, mapPair(policies, limitAllValue)).map((change) => ({
    ...change,
    place: { policy: name, targets: [operationName(ANY_OPERATION)] },
  }));
  const operations = unique(policies.flatMap(({ limits }) => [...limits.keys()]));
  const targets = operations.map((operation) => ({
    name: operationName(operation),
    rules: mapPair(policies, (policy) => limitIn(policy, operation)),
  }));
  const limits = ruleChanges(servers, { policy: name }, targets, (names) => `${path}.Limit[${listOperations(names)}]`);
  return [...privacy, ...limitAll, ...limits];
}

/** The Policies by the bytes of their lower-case name, including the built-in one if the file relies on it. */
function policiesOf(model: Model): Map<string, Policy> {
  const policies = [...model.policies.values(), defaultPolicyOf(model)];
  return new Map(policies.map((policy) => [toByteString(asciiLower(policy.name), encodingOfPolicy(policy)), policy]));
}

function policyChanges(servers: Pair<Server>): BlockChange[] {
  const [oldPolicies, newPolicies] = mapPair(servers, ({ model }) => policiesOf(model));
  return unique([...oldPolicies.keys(), ...newPolicies.keys()]).flatMap((key): BlockChange[] => {
    const before = oldPolicies.get(key);
    const after = newPolicies.get(key);
    if (before && after && areUnchanged(servers, [before.sections, after.sections])) return [];
    const policy = (after ?? before) as Policy;
    const name = asciiLower(policy.name);
    const path = `Policy[${truncate(readablePolicyName(policy))}]`;
    if (before && after) return changesInPolicy(servers, [before, after], name, path);
    const place = { policy: name, targets: [] };
    return [{ path, old: before ? "defined" : null, new: after ? "defined" : null, place }];
  });
}

export function blockChanges(servers: Pair<Server>): BlockChange[] {
  return [...locationChanges(servers), ...policyChanges(servers)];
}
