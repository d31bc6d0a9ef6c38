import { type Definition, directivesAt, findDirective } from "../catalog/directives.js";
import { ANY_OPERATION, operationName, SERVED_METHODS } from "../catalog/operations.js";
import { defaultPolicyOf } from "../model/default-policy.js";
import { isRead, type Model, type Policy, type ReadEntry, type Rules } from "../model/model.js";
import { PRIVACY_DIRECTIVES } from "../model/read-policy.js";
import { derive, groupBy, obtain, unique, uniqueBy } from "../text/collections.js";
import { clip, fold, listOf } from "../text/words.js";
import { defaultValue, describeValue, keysOf } from "../values/plain.js";
import { limitIn, type Server } from "./server.js";
import { type Field, fieldsOf, RULE_FIELDS, type RuleFields } from "./signature.js";

export interface SettingChange {
  /** Such as "LogLevel", "Location[/admin].Allow" or "Policy[default].Limit[Cancel-Job].Require". */
  path: string;
  /** Null where the setting has no value. */
  old: string | null;
  new: string | null;
}

export type Pair<T> = readonly [T, T];

export function mapPair<T, U>([a, b]: Pair<T>, map: (item: T) => U): Pair<U> {
  return [map(a), map(b)];
}

function compare(path: string, [a, b]: Pair<Field | undefined>): SettingChange[] {
  return a?.key === b?.key ? [] : [{ path, old: a?.shown ?? null, new: b?.shown ?? null }];
}

/** Later words of SSLOptions and FatalErrors can undo earlier ones; otherwise a list is a set. */
function listKey(keys: string[], { setting }: Definition): string {
  if (setting === "BrowseLocalProtocols") return String(keys.some((key) => key !== "none"));
  if (setting === "SSLOptions") {
    const last = (pattern: RegExp): string => keys.findLast((key) => pattern.test(key)) ?? "";
    const flags = keys.slice(keys.lastIndexOf("None") + 1).filter((key) => !/TLS1|SSL3|NoEmpty/.test(key));
    return [
      last(/^MinTLS|SSL3|^DenyTLS/)
        .replace("DenyTLS1.0", "MinTLS1.1")
        .replace("MinTLS1.0", ""),
      last(/^MaxTLS/),
      ...unique(flags).sort(),
    ].join();
  }
  return (setting === "FatalErrors" && keys.some((key) => key.startsWith("-")) ? keys : unique(keys).sort()).join("\n");
}

function settingField(model: Model, definition: Definition, entries: readonly ReadEntry[]): Field | undefined {
  const counted =
    definition.kind === "variable"
      ? uniqueBy(entries.toReversed(), ({ statement }) => statement.value?.split(/\s/, 1)[0]).reverse()
      : entries;
  const written = (definition.repeats ? counted : entries.slice(-1)).map(({ value }) => value);
  const values = written.length > 0 ? written : [defaultValue(definition, model.release) ?? []].flat();
  if (values.length === 0) return undefined;
  const shown = values.map(describeValue).join(", ") + (written.length > 0 ? "" : " (default)");
  return {
    key: listKey(
      values.flatMap((value) => keysOf(value, definition)),
      definition,
    ),
    shown,
  };
}

function listenersField({ listeners }: Model): Field {
  const shown = unique(
    listeners.map(({ entry, tls }) => (entry.value ? describeValue(entry.value) : "") + (tls ? " (TLS)" : "")),
  );
  return {
    key: listeners
      .map(({ key, tls }) => `${key} ${tls}`)
      .sort()
      .join("\n"),
    shown: shown.join(", ") || "none",
  };
}

export function topLevelChanges(models: Pair<Model>): SettingChange[] {
  const definitions = models
    .flatMap(({ release, kind }) => directivesAt(release, kind, "top"))
    .filter(({ kind, name }) => kind !== "listener" && name !== "Include");
  const settings = unique(definitions.map(({ setting }) => setting)).flatMap((name) => {
    const field = (model: Model): Field | undefined =>
      settingField(model, findDirective(name, model.release) as Definition, model.settings.get(name) ?? []);
    return compare(name, mapPair(models, field));
  });
  return [...compare("Listen", mapPair(models, listenersField)), ...settings];
}

const knownFields = (): Map<Rules | undefined, RuleFields> => new Map();

/** Compares what applies to each method or operation, so that regrouping Limits is no change. */
function ruleChanges(
  servers: Pair<Server>,
  targets: readonly { name: string; rules: Pair<Rules | undefined> }[],
  pathOf: (names: string[]) => string,
): SettingChange[] {
  const fields = (side: 0 | 1, rules: Rules | undefined): RuleFields =>
    obtain(derive(servers[side], knownFields), rules, () => fieldsOf(servers[side], rules));
  return RULE_FIELDS.flatMap((field) => {
    const changed = targets.flatMap(({ name, rules }) =>
      compare(name, [fields(0, rules[0])[field], fields(1, rules[1])[field]]),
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
      rules: mapPair(servers, ({ locations }) => locations.forPrefix(path, name)),
    }));
    return ruleChanges(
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
      rules: mapPair([a, b], (policy) => limitIn(policy, code)),
    }));
    const hasAll = (policy: Policy): Field | undefined =>
      policy.limits.has(ANY_OPERATION) ? { key: "", shown: "defined" } : undefined;
    return [
      ...PRIVACY_DIRECTIVES.flatMap((name) =>
        compare(`${path}.${name}`, [privacyField(a, name), privacyField(b, name)]),
      ),
      ...compare(`${path}.Limit[All]`, [hasAll(a), hasAll(b)]),
      ...ruleChanges(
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
