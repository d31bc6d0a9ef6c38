import { limitIn, type Server } from "../access/server.js";
import { ANY_OPERATION, operationName, SERVED_METHODS } from "../catalog/operations.js";
import { defaultPolicyOf } from "../model/default-policy.js";
import { isRead, type Model, type Policy, type Terms } from "../model/model.js";
import { PRIVACY_DIRECTIVES } from "../model/policy-block.js";
import { type Field, fieldsOf, TERM_FIELDS, type TermFields } from "../survey/terms-signature.js";
import { derive, groupBy, obtain, unique } from "../text/collections.js";
import { clip, fold, listOf } from "../text/words.js";
import { mapPair, type Pair } from "./pair.js";
import { compareField, type SettingChange } from "./setting-changes.js";

const knownFields = (): Map<Terms | undefined, TermFields> => new Map();

/** Compares what applies to each method or operation, so that regrouping Limits is no change. */
function termChanges(
  servers: Pair<Server>,
  targets: readonly { name: string; terms: Pair<Terms | undefined> }[],
  pathOf: (names: string[]) => string,
): SettingChange[] {
  const fields = (side: 0 | 1, terms: Terms | undefined): TermFields =>
    obtain(derive(servers[side], knownFields), terms, () => fieldsOf(servers[side], terms));
  return TERM_FIELDS.flatMap((field) => {
    const changed = targets.flatMap(({ name, terms }) =>
      compareField(name, [fields(0, terms[0])[field], fields(1, terms[1])[field]]),
    );
    const alike = groupBy(changed, (change) => `${change.old}\0${change.new}`);
    return [...alike.values()].map((group) => ({
      ...(group[0] as SettingChange),
      path: `${pathOf(group.map(({ path }) => path))}.${field}`,
    }));
  });
}

function locationChanges(servers: Pair<Server>): SettingChange[] {
  const paths = unique(servers.flatMap(({ model }) => [...model.locations.keys()])).filter((path) =>
    path.startsWith("/"),
  );
  return paths.flatMap((path) => {
    const targets = SERVED_METHODS.map((name) => ({
      name,
      terms: mapPair(servers, ({ locations }) => locations.forPrefix(path, name)),
    }));
    return termChanges(
      servers,
      targets,
      (names) => `Location[${clip(path)}]${names.length === SERVED_METHODS.length ? "" : `.Limit[${names.join(" ")}]`}`,
    );
  });
}

const PRIVACY_DEFAULTS: Readonly<Record<string, string>> = {
  JobPrivateValues: "job-name job-originating-host-name job-originating-user-name phone",
  SubscriptionPrivateValues:
    "notify-events notify-pull-method notify-recipient-uri notify-subscriber-user-name notify-user-data",
};

function privacyField(policy: Policy, name: string): Field {
  const entries = policy.sections
    .flatMap((section) => section.entries)
    .filter(isRead)
    .filter(({ definition }) => definition.name === name);
  const written = entries.flatMap(({ value }) => (value.kind === "list" ? value.value : []));
  const names = policy.missing.includes(name) ? ["default", ...written] : written;
  const expanded = names.flatMap((word) =>
    fold(word) === "default" ? (PRIVACY_DEFAULTS[name] ?? "@owner @system").split(" ") : [fold(word)],
  );
  return { key: unique(expanded).sort().join(" "), shown: unique(names).map(clip).join(" ") };
}

function policiesOf(model: Model): Map<string, Policy> {
  const fallback = defaultPolicyOf(model);
  return new Map([...model.policies, [fold(fallback.name), fallback]]);
}

function policyChanges(servers: Pair<Server>): SettingChange[] {
  const [before, after] = mapPair(servers, ({ model }) => policiesOf(model));
  return unique([...before.keys(), ...after.keys()]).flatMap((key) => {
    const [a, b] = [before.get(key), after.get(key)];
    const path = `Policy[${clip((b ?? a)?.name ?? key)}]`;
    if (!a || !b) return [{ path, old: a ? "defined" : null, new: b ? "defined" : null }];
    const codes = unique([...a.limits.keys(), ...b.limits.keys()]);
    const targets = codes.map((code) => ({
      name: operationName(code),
      terms: mapPair([a, b], (policy) => limitIn(policy, code)),
    }));
    const hasAll = (policy: Policy): Field | undefined =>
      policy.limits.has(ANY_OPERATION) ? { key: "", shown: "defined" } : undefined;
    return [
      ...PRIVACY_DIRECTIVES.flatMap((name) =>
        compareField(`${path}.${name}`, [privacyField(a, name), privacyField(b, name)]),
      ),
      ...compareField(`${path}.Limit[All]`, [hasAll(a), hasAll(b)]),
      ...termChanges(
        servers,
        targets,
        (names) => `${path}.Limit[${names.length > 5 ? listOf(names, "and", 3) : names.join(" ")}]`,
      ),
    ];
  });
}

export function blockChanges(servers: Pair<Server>): SettingChange[] {
  return [...locationChanges(servers), ...policyChanges(servers)];
}
