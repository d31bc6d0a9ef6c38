// Reads one string of a YAML document as what it is: the text of a config, a path, or a command of the shell.

import { hasCupsdName } from "../../config/catalog/file-names.js";
import { CUPS_FOLDER, configKindOf, mentionsConfig, mentionsCupsctl } from "../source/config-names.js";
import { hasPlaceholders } from "../source/config-text.js";
import type { MappedText } from "../source/mapped-text.js";
import { firstMentionIn } from "../source/mentions.js";
import { splitLines } from "../target/file-lines.js";
import type { TargetSystem } from "../target/target-system.js";
import { wrapInRequiredBlock } from "./inserted-lines.js";
import { classifyString, fromBase64 } from "./yaml-configs.js";
import { mapAt, textAt, type YamlMap, type YamlText } from "./yaml-document.js";
import { readPath } from "./yaml-files.js";
import { addMentionGap, shellAt, type WalkState } from "./yaml-state.js";

const COMMAND_KEYS = /^(?:run|\w*cmd|\w*script|commands?|shell|raw|args|entrypoint|inline|exec|late-commands)$/i;
/** Stands for an encrypted value, so that it reads as a config that is wholly a placeholder. */
const SECRET_PLACEHOLDER = "{{ secret }}";

/** The map in which a string stands. */
export interface ParentMap {
  map: YamlMap;
  /** The system of the configs in this map: a cupsd.conf and the cups-files.conf beside it are one server. */
  sharedTarget?: TargetSystem;
}

/** The string's key. The reader of templates numbers a key that stands in several branches, as in "cupsd.conf 2". */
function keyOf({ keys }: WalkState): string {
  return (keys.at(-1) ?? "").replace(/ \d+$/, "");
}

/** A server is named by the path to its text, such as printing/cups-config for a ConfigMap. */
function serverNameAt(state: WalkState): string {
  const keys = keyOf(state).endsWith(".conf") ? state.keys.slice(0, -1) : state.keys;
  const parts = [state.target.name, ...keys];
  return parts.filter((part) => part !== "" && !/^(?:string|binary)?data$/i.test(part)).join("/");
}

/** The system to which a config in a string belongs. A fragment or a second file of one kind gets its own. */
function targetOfConfig(path: string, isFragment: boolean, state: WalkState, parent?: ParentMap): TargetSystem {
  const name = serverNameAt(state);
  const standsAlone = isFragment || parent?.sharedTarget?.files.has(path);
  if (standsAlone) return state.file.newTarget(`${name}/${keyOf(state)}`);
  if (!parent) return state.file.newTarget(name);
  parent.sharedTarget ??= state.file.newTarget(name);
  return parent.sharedTarget;
}

/** Writes the config that a string holds to its system. False if the string is no config. */
function readConfig(value: YamlText, state: WalkState, parent?: ParentMap): boolean {
  const key = keyOf(state);
  const isNamedAsFile = key.endsWith(".conf");
  if (!isNamedAsFile && !hasCupsdName(key) && !value.text.includes("\n")) return false;
  const decoded = isNamedAsFile ? fromBase64(value) : undefined;
  const isEncrypted = value.isOpaque && configKindOf(key) !== undefined;
  const config = classifyString(key, isEncrypted ? SECRET_PLACEHOLDER : (decoded?.text ?? value.text));
  if (!config) return false;

  const path = `${CUPS_FOLDER}/${config.kind}`;
  const target = targetOfConfig(path, config.isFragment, state, parent);
  target.holdsFragment = config.isFragment;
  const text = decoded ?? state.variables.expand(value);
  const placed = config.isFragment ? wrapInRequiredBlock(text, hasPlaceholders(value.text)) : text;
  if (placed) target.write(path, splitLines(placed), value.origin);
  else addMentionGap(value, state);
  return true;
}

function runCommand(script: MappedText, state: WalkState, task: YamlMap | undefined): void {
  const shell = shellAt(state);
  const folderIn = (map: YamlMap | undefined): YamlText | undefined =>
    map && (textAt(map, "chdir") ?? textAt(map, "working-directory"));
  const folder = folderIn(task) ?? folderIn(mapAt(task, "args"));
  if (folder) shell.workingFolder = state.variables.expand(folder).text;
  shell.runScript(script);
}

export function readString(value: YamlText, state: WalkState, parent?: ParentMap): void {
  if (readConfig(value, state, parent)) return;
  const isCommand = COMMAND_KEYS.test(keyOf(state)) && !state.keys.includes("vars");
  const mayNameConfig = value.text.includes("{{") || mentionsConfig(value.text) || mentionsCupsctl(value.text);
  if (!isCommand && !mayNameConfig) return;
  const expanded = state.variables.expand(value);
  const isPath = !isCommand && /^\S+$/.test(expanded.text.trim());
  if (isPath) readPath(value, expanded.text, state, parent?.map);
  else if (isCommand || firstMentionIn(expanded.text) !== undefined) runCommand(expanded, state, parent?.map);
}
