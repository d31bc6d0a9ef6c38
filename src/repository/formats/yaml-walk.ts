// One walk reads every kind of YAML by a few keys: Ansible, cloud-init, Compose, Kubernetes, Helm, a pipeline.
//
// A map with a module of Ansible is a task. A map with a path and a content writes that file. A string is a config,
// or else a command of the shell. Whatever else names a config is a gap.

import { configKindOf } from "../source/config-names.js";
import type { TargetSystem } from "../target/target-system.js";
import { FILE_MODULES } from "./ansible-modules.js";
import {
  assignVariables,
  checkFileModule,
  conditionsOfTask,
  LOOP_KEYS,
  loopIterations,
  runModule,
  shortModuleName,
} from "./ansible-tasks.js";
import { mapAt, textAt, type YamlList, type YamlMap, type YamlText, type YamlValue } from "./yaml-document.js";
import { noteMountedConfigs, writeDescribedFile } from "./yaml-files.js";
import { addMentionGap, namesCheckedFile, PATH_KEYS, shellAt, type WalkState, type YamlFile } from "./yaml-state.js";
import { type ParentMap, readString } from "./yaml-strings.js";
import { YamlVariables } from "./yaml-variables.js";

/** Keys whose values describe, test or list files, and change none. */
const PASSIVE_KEYS =
  /^(?:name|msg|message|text|description|summary|title|comment|label|help|hint|\w*when|if|that|tags|notify|listen|creates|removes|register|paths(?:-ignore)?|changes|files|exclude|ignore|validate|subPath|stat|slurp|fetch|find|debug|assert|wait_for|acl|archive|healthcheck|\w+Probe)$/;
/** Keys whose list is the words of one command. Other lists, such as `runcmd` and `script`, hold one command each. */
const WORD_LIST_KEYS = /^(?:command|args|argv|entrypoint|exec)$/;
/** The maps below these keys each set up a system of their own. */
const KEYS_OF_SYSTEMS = ["services", "jobs"];
/** cloud-init runs its parts in this order, wherever they stand. */
const CLOUD_INIT_ORDER = ["bootcmd", "write_files", "runcmd"];

/** The words of a list that is one command, as in `command: [cupsctl, --remote-any]`. */
function commandWords({ items }: YamlList, state: WalkState): YamlText[] | undefined {
  const isInListOfCommands = state.shell !== undefined;
  if (!isInListOfCommands && !WORD_LIST_KEYS.test(state.keys.at(-1) ?? "")) return undefined;
  const words = items.filter((item) => item.type === "text");
  const startsWithProgram = /^[^\s-]\S*$/.test(words[0]?.text ?? "");
  return startsWithProgram && words.length === items.length ? words : undefined;
}

function walkList(list: YamlList, state: WalkState): void {
  const shell = shellAt(state);
  const words = commandWords(list, state);
  if (words) shell.runWords(words.map((word) => state.variables.expand(word)));
  else for (const item of list.items) walk(item, { ...state, shell: item.type === "map" ? undefined : shell });
}

/** The system that a map sets up: that of a play's hosts, of a service or a job, or else the one around it. */
function targetOfMap(map: YamlMap, { file, keys, target }: WalkState): TargetSystem {
  const [section = "", entryName = ""] = keys;
  if (keys.length === 2 && KEYS_OF_SYSTEMS.includes(section)) return file.targetNamed(entryName);
  const hosts = keys.length === 0 ? textAt(map, "hosts") : undefined;
  return hosts ? file.targetNamed(hosts.text) : target;
}

/** Distinguishes a module such as `template` from the key of that name in the `spec` of a Kubernetes object. */
function isModuleCall(value: YamlValue, { keys }: WalkState): value is YamlText | YamlMap {
  if (keys.at(-1) === "spec" || value.type === "list") return false;
  return value.type === "text" || [...PATH_KEYS, "name"].some((key) => value.entries.has(key));
}

function readEntry(key: string, value: YamlValue, parent: ParentMap, state: WalkState): void {
  const module = shortModuleName(key);
  const inner: WalkState = { ...state, shell: undefined, keys: [...state.keys, module] };
  const isKeyedByConfigPath = key.includes("/") && configKindOf(key) !== undefined;
  if (FILE_MODULES.includes(module) && isModuleCall(value, state)) runModule(module, value, parent.map, state);
  else if (module === "file" && value.type !== "list") checkFileModule(value, state);
  else if (LOOP_KEYS.includes(key) || PASSIVE_KEYS.test(module)) return;
  else if (value.type === "text") readString(value, inner, parent);
  else if (isKeyedByConfigPath && !namesCheckedFile(value, state)) addMentionGap(value, state);
  else walk(value, inner);
}

function readMap(map: YamlMap, state: WalkState): void {
  if (writeDescribedFile(map, state)) return;
  const rank = (key: string): number => CLOUD_INIT_ORDER.indexOf(key);
  const entries = [...map.entries].sort(([first], [second]) => rank(first) - rank(second));
  const parent: ParentMap = { map };
  for (const [key, value] of entries) readEntry(key, value, parent, state);
}

function walkMap(map: YamlMap, outer: WalkState): void {
  const target = targetOfMap(map, outer);
  const scope = map.entries.has("vars") ? outer.variables.inner() : outer.variables;
  assignVariables(map, scope);
  const conditions = conditionsOfTask(map);
  if (!conditions) return;
  for (const variables of loopIterations(map, scope)) {
    target.where(conditions, () => readMap(map, { ...outer, target, variables }));
  }
}

/** Each map and list counts as a step towards the limit, since an alias may repeat a value many times over. */
function walk(value: YamlValue, state: WalkState): void {
  if (value.type === "text") readString(value, state);
  else if (value.type === "map") state.target.runStep(value.origin, () => walkMap(value, state));
  else state.target.runStep(value.origin, () => walkList(value, state));
}

/** NAMESPACE/NAME of a Kubernetes object, and "" for any other document. */
function objectName(top: YamlMap | undefined): string {
  const metadata = mapAt(top, "metadata");
  if (!metadata) return "";
  return ["namespace", "name"].flatMap((key) => textAt(metadata, key)?.text ?? []).join("/");
}

export function walkDocument(root: YamlValue, file: YamlFile): void {
  const top = root.type === "map" ? root : undefined;
  const composeServices = top?.entries.has("kind") ? undefined : mapAt(top, "services");
  for (const service of composeServices?.entries.values() ?? []) noteMountedConfigs(service, file);
  const variables = new YamlVariables(file.deployment, file.context.pathVariables, composeServices !== undefined);
  walk(root, { file, target: file.newTarget(objectName(top)), variables, keys: [] });
}
