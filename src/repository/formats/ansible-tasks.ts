// What surrounds a module in an Ansible task: its variables, its condition, its loop and its arguments.

import { mentionsConfig } from "../source/config-names.js";
import { MappedText } from "../source/mapped-text.js";
import type { Conditions } from "../target/conditions.js";
import { readShortForm, runFileModule } from "./ansible-modules.js";
import { mapAt, textAt, textsIn, type YamlMap, type YamlText, type YamlValue } from "./yaml-document.js";
import { addMentionGap, namesCheckedFile, VARIABLE_KEYS, type WalkState } from "./yaml-state.js";
import type { YamlVariables } from "./yaml-variables.js";

export const LOOP_KEYS: readonly string[] = ["loop", "with_items", "with_list", "with_dict"];

/** `ansible.builtin.copy` is `copy`. */
export function shortModuleName(key: string): string {
  return key.replace(/^ansible\.(?:builtin|legacy|posix)\./, "");
}

/** Assigns the `vars` and the facts of a play or a task. A fact that is set under a condition stays unknown. */
export function assignVariables(task: YamlMap, variables: YamlVariables): void {
  for (const [key, value] of task.entries) {
    if (value.type !== "map" || !VARIABLE_KEYS.includes(shortModuleName(key))) continue;
    if (key !== "vars" && task.entries.has("when")) continue;
    for (const [name, assigned] of value.entries) variables.set(name, assigned);
  }
}

/** The conditions in a task's `when`. Undefined for a task that never runs. */
export function conditionsOfTask(task: YamlMap): Conditions | undefined {
  const when = task.entries.get("when");
  const tests = when ? textsIn(when).map(({ text }) => text.replace(/\s+/g, " ")) : [];
  if (tests.some((code) => /^(?:false|no)$/i.test(code))) return undefined;
  return tests.filter((code) => !/^(?:true|yes)$/i.test(code)).map((code) => ({ code, holds: true }));
}

/** The item that a loop over a dictionary gives for one entry: a map of `key` and `value`. */
function dictionaryItem(key: string, value: YamlValue): YamlMap {
  const { origin } = value;
  const mapped = (): MappedText => MappedText.implied(key, origin);
  const entries = new Map<string, YamlValue>();
  entries.set("key", { type: "text", origin, text: key, isOpaque: false, mapped });
  entries.set("value", value);
  return { type: "map", origin, entries };
}

/** The variables of each iteration of a task's loop. A loop over what is not known runs once, with an unknown item. */
export function loopIterations(task: YamlMap, variables: YamlVariables): YamlVariables[] {
  const written = LOOP_KEYS.map((key) => task.entries.get(key)).find(Boolean);
  const source = written && variables.resolve(written);
  if (!source || source.type === "text") return [variables];
  const items =
    source.type === "list" ? source.items : [...source.entries].map(([key, value]) => dictionaryItem(key, value));
  const loopControl = mapAt(task, "loop_control");
  const itemName = (loopControl && textAt(loopControl, "loop_var")?.text) ?? "item";
  return items.map((item) => {
    const inner = variables.inner();
    inner.set(itemName, item);
    return inner;
  });
}

/** Runs a module that writes files. Its arguments are `key=value` words or a map, with more under `args`. */
export function runModule(module: string, value: YamlText | YamlMap, task: YamlMap, state: WalkState): void {
  const { target, variables } = state;
  target.runStep(value.origin, () => {
    const params = value.type === "text" ? readShortForm(variables.expand(value)) : new Map<string, MappedText>();
    const fromArgs = mapAt(task, "args")?.entries ?? [];
    const own = value.type === "map" ? value.entries : [];
    for (const [name, argument] of [...fromArgs, ...own]) {
      if (argument.type === "text") params.set(name, variables.expand(argument));
    }
    runFileModule({ target, module, params, origin: value.origin });
  });
}

/** Ansible's file module changes no content, but a link can put any file in a config's place. */
export function checkFileModule(value: YamlText | YamlMap, state: WalkState): void {
  const words = textsIn(value).map((text) => state.variables.expand(text).text);
  const allArguments = words.join(" ");
  const linksConfig = /\b(?:link|hard)\b/.test(allArguments) && mentionsConfig(allArguments);
  if (linksConfig && !namesCheckedFile(value, state)) addMentionGap(value, state);
}
