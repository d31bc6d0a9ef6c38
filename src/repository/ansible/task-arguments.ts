/** A task's arguments as text, under the names that the playbook uses. */
export type TaskArguments = Readonly<Record<string, string>>;

const ALIASES: Readonly<Record<string, string>> = { regex: "regexp", value: "line", content: "block" };

/** Arguments that choose the file, or bear on its attributes and on how it is saved. */
const NOT_ABOUT_CONTENT = `path dest destfile name backup validate mode owner group attributes attr seuser serole setype
  selevel unsafe_writes`.split(/\s+/);

const TRUE = /^\s*(?:y|yes|on|1|true|t)\s*$/i;
const FALSE = /^\s*(?:n|no|off|0|false|f)\s*$/i;
const BOOLEAN = new RegExp(`${TRUE.source}|${FALSE.source}`, "i");

/** The values that we can follow, for the arguments that do not take any text. */
const VALUES: Readonly<Record<string, RegExp>> = {
  state: /^(?:present|absent)$/,
  encoding: /^utf-?8$/i,
  backrefs: BOOLEAN,
  firstmatch: BOOLEAN,
  create: BOOLEAN,
  append_newline: BOOLEAN,
  prepend_newline: BOOLEAN,
};

const MUTUALLY_EXCLUSIVE = [
  ["insertafter", "insertbefore"],
  ["regexp", "search_string"],
  ["backrefs", "search_string"],
];

export function isTrue(value: string | undefined): boolean {
  return TRUE.test(value ?? "");
}

/** The arguments under their main names. As in Ansible, an alias wins over the main name. */
export function withoutAliases(params: TaskArguments): TaskArguments {
  const resolved = { ...params };
  for (const [alias, name] of Object.entries(ALIASES)) {
    const value = params[alias];
    if (value !== undefined) resolved[name] = value;
    delete resolved[alias];
  }
  return resolved;
}

/** Gives undefined where an argument is not among the module's `names`, or where Ansible would refuse the task. */
export function readArguments(params: TaskArguments, names: readonly string[]): TaskArguments | undefined {
  const isFollowed = ([name, value]: [string, string]): boolean =>
    NOT_ABOUT_CONTENT.includes(name) || (names.includes(name) && (VALUES[name]?.test(value) ?? true));
  if (!Object.entries(params).every(isFollowed)) return undefined;
  const resolved = withoutAliases(params);
  const hasConflict = MUTUALLY_EXCLUSIVE.some((pair) => pair.every((name) => name in resolved));
  return hasConflict ? undefined : resolved;
}
