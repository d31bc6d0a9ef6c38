// Any YAML or JSON: Ansible, cloud-init, Compose, Kubernetes, Helm, a pipeline. One walk reads them all by a few keys.
//
// A map with a module of Ansible is a task. A map with a path and a content writes that file. A string is a config,
// or else a command of the shell. Whatever else names a config is a gap.

import { baseName, hasCupsdName } from "../../config/catalog/file-names.js";
import { LIMITS, limitExceeded } from "../../util/limits.js";
import { Shell, systemDialect } from "../shell/shell.js";
import {
  CUPS_FOLDER,
  configKindOf,
  configPathsIn,
  mentionsConfig,
  mentionsCupsctl,
  serverFileKindOf,
} from "../source/config-names.js";
import { hasPlaceholders } from "../source/config-text.js";
import { mayConcernCups } from "../source/file-formats.js";
import { MappedText } from "../source/mapped-text.js";
import { firstMentionIn } from "../source/mentions.js";
import { type Deployment, untilPastLimit } from "../target/deployment.js";
import { splitLines } from "../target/file-lines.js";
import { TargetSystem } from "../target/target-system.js";
import { FILE_MODULES, readShortForm, runFileModule } from "./ansible-modules.js";
import { inTheirBlock } from "./inserted-lines.js";
import { classifyString, fromBase64 } from "./yaml-configs.js";
import {
  mapAt,
  parseYamlDocument,
  textAt,
  textsIn,
  type YamlList,
  type YamlMap,
  type YamlText,
  type YamlValue,
} from "./yaml-document.js";
import { YamlVariables } from "./yaml-variables.js";

const PATH_KEYS = ["path", "dest", "target", "destination", "destfile"];
const CONTENT_KEYS = ["content", "contents", "inline"];
const COMMAND_KEYS = /^(?:run|\w*cmd|\w*script|commands?|shell|raw|args|entrypoint|inline|exec|late-commands)$/i;
/** Keys whose values describe, test or list files, and change none. */
const PASSIVE_KEYS =
  /^(?:name|msg|message|text|description|summary|title|comment|label|help|hint|\w*when|if|that|tags|notify|listen|creates|removes|register|paths(?:-ignore)?|changes|files|exclude|ignore|validate|subPath|stat|slurp|fetch|find|debug|assert|wait_for|acl|archive|healthcheck|\w+Probe)$/;
const VARIABLE_KEYS = ["vars", "set_fact"];
const LOOP_KEYS = ["loop", "with_items", "with_list", "with_dict"];
/** The maps below these keys each set up a system of their own. */
const KEYS_OF_SYSTEMS = ["services", "jobs"];
/** cloud-init runs its parts in this order, wherever they stand. */
const CLOUD_INIT_ORDER = ["bootcmd", "write_files", "runcmd"];

/** What the other files of the repository add to the reading of one. */
export interface YamlContext {
  /** The variables that name a folder or a file of CUPS, with their values. */
  pathVariables: ReadonlyMap<string, string>;
  /** Whether a path leads to a config that is checked by itself. */
  isRead(path: string): boolean;
}

interface WalkState {
  target: TargetSystem;
  /** The commands of one list share a shell, and so its variables and its folder. */
  shell?: Shell | undefined;
  variables: YamlVariables;
  /** The keys that lead here. */
  keys: readonly string[];
}

function moduleNamed(key: string): string {
  return key.replace(/^ansible\.(?:builtin|legacy|posix)\./, "");
}

class YamlReader {
  readonly targets: TargetSystem[] = [];
  /** The names under which Compose mounts a config at the path of one of our files. */
  private readonly mounted = new Map<string, string>();
  private readonly writtenScripts: { target: TargetSystem; path: string; text: MappedText }[] = [];

  constructor(
    private readonly deployment: Deployment,
    private readonly context: YamlContext,
  ) {}

  readDocument(root: YamlValue): void {
    const top = root.type === "map" ? root : undefined;
    const metadata = mapAt(top, "metadata");
    const name = ["namespace", "name"].flatMap((key) => (metadata && textAt(metadata, key)?.text) ?? []).join("/");
    const isCompose = mapAt(top, "services") !== undefined && !top?.entries.has("kind");
    for (const service of isCompose ? (mapAt(top, "services")?.entries.values() ?? []) : []) this.noteMounts(service);
    const variables = new YamlVariables(this.deployment, this.context.pathVariables, isCompose);
    this.walk(root, { target: this.newTarget(name), variables, keys: [] });
  }

  newTarget(name: string): TargetSystem {
    const target = new TargetSystem(this.deployment, name);
    this.targets.push(target);
    return target;
  }

  private noteMounts(service: YamlValue): void {
    const mounts = service.type === "map" ? service.entries.get("configs") : undefined;
    for (const mount of mounts?.type === "list" ? mounts.items : []) {
      const [source, path] = mount.type === "map" ? [textAt(mount, "source"), textAt(mount, "target")] : [];
      if (source && path && serverFileKindOf(path.text)) this.mounted.set(source.text, path.text);
    }
  }

  private walk(value: YamlValue, state: WalkState): void {
    // An alias may repeat a value many times over.
    if (value.type !== "text")
      state.target.runStep(value.origin, () =>
        value.type === "map" ? this.walkMap(value, state) : this.walkList(value, state),
      );
    else this.readString(value, state, undefined);
  }

  private walkList({ items }: YamlList, state: WalkState): void {
    const key = state.keys.at(-1) ?? "";
    const texts = items.filter((item) => item.type === "text");
    const isInListOfCommands = state.shell !== undefined;
    const shell = state.shell ?? this.newShell(state);
    // A list of commands, or one command as a list of words: `runcmd` and `script` are the first kind, `command` the second.
    const isListOfCommands = !isInListOfCommands && !/^(?:command|args|argv|entrypoint|exec)$/.test(key);
    const isWords =
      !isListOfCommands &&
      texts.length === items.length &&
      /^\S+$/.test(texts[0]?.text ?? "") &&
      !texts[0]?.text.startsWith("-");
    if (isWords) shell.runWords(texts.map((text) => state.variables.expand(text)));
    else for (const item of items) this.walk(item, { ...state, shell: item.type === "map" ? undefined : shell });
  }

  private newShell({ target, variables }: WalkState): Shell {
    return new Shell(target, variables.isCompose ? "unknown" : systemDialect(target));
  }

  private walkMap(map: YamlMap, outer: WalkState): void {
    const isPlay = map.entries.has("hosts") && outer.keys.length === 0;
    const isOwnSystem = outer.keys.length === 2 && KEYS_OF_SYSTEMS.includes(outer.keys[0] ?? "");
    const systemName = isPlay ? textAt(map, "hosts")?.text : isOwnSystem && outer.keys[1];
    const target = typeof systemName === "string" ? this.targetNamed(systemName) : outer.target;
    const state: WalkState = {
      ...outer,
      target,
      variables: map.entries.has("vars") ? outer.variables.inner() : outer.variables,
    };
    for (const [key, value] of map.entries) {
      const assigned = VARIABLE_KEYS.includes(moduleNamed(key)) && value.type === "map" ? value.entries : [];
      // A fact that is set under a condition has a value that we do not know.
      if (key === "vars" || !map.entries.has("when"))
        for (const [name, one] of assigned) state.variables.set(name, one);
    }
    const when = map.entries.get("when");
    const tests = when ? textsIn(when).map(({ text }) => ({ code: text.replace(/\s+/g, " "), holds: true })) : [];
    for (const variables of this.roundsOf(map, state.variables)) {
      const isNever = tests.some(({ code }) => /^(?:false|no)$/i.test(code));
      const conditions = tests.filter(({ code }) => !/^(?:true|yes)$/i.test(code));
      if (!isNever) target.where(conditions, () => this.readMap(map, { ...state, variables }));
    }
  }

  /** Plays for the same hosts change the same system. */
  private targetNamed(name: string): TargetSystem {
    return this.targets.find((target) => target.name === name) ?? this.newTarget(name);
  }

  /** The variables of each round of a task's loop. A loop over what is not known runs once, with an unknown item. */
  private roundsOf(task: YamlMap, variables: YamlVariables): YamlVariables[] {
    const written = LOOP_KEYS.map((key) => task.entries.get(key)).find(Boolean);
    const list = written && variables.resolve(written);
    if (!list || list.type === "text") return [variables];
    const asItem = ([key, value]: [string, YamlValue]): YamlValue => {
      const keyText: YamlText = {
        type: "text",
        origin: value.origin,
        text: key,
        isOpaque: false,
        mapped: () => MappedText.implied(key, value.origin),
      };
      return {
        type: "map",
        origin: value.origin,
        entries: new Map([
          ["key", keyText],
          ["value", value],
        ]),
      };
    };
    const loopControl = mapAt(task, "loop_control");
    const name = (loopControl && textAt(loopControl, "loop_var")?.text) ?? "item";
    return (list.type === "list" ? list.items : [...list.entries].map(asItem)).map((item) => {
      const inner = variables.inner();
      inner.set(name, item);
      return inner;
    });
  }

  private readMap(map: YamlMap, state: WalkState): void {
    if (this.writeFile(map, state)) return;
    const rank = (key: string): number => CLOUD_INIT_ORDER.indexOf(key);
    const siblings: { target?: TargetSystem } = {};
    for (const [key, value] of [...map.entries].sort(([a], [b]) => rank(a) - rank(b))) {
      const module = moduleNamed(key);
      const inner: WalkState = { ...state, shell: undefined, keys: [...state.keys, module] };
      const isTask =
        state.keys.at(-1) !== "spec" &&
        value.type !== "list" &&
        (value.type === "text" || PATH_KEYS.concat("name").some((one) => value.entries.has(one)));
      if (FILE_MODULES.includes(module) && isTask) this.runModule(module, value, map, state);
      else if (module === "file" && value.type !== "list") this.checkLink(value, state);
      else if (LOOP_KEYS.includes(key) || PASSIVE_KEYS.test(module)) continue;
      else if (value.type === "text") this.readString(value, inner, map, siblings);
      else if (configKindOf(key) && key.includes("/") && !this.namesReadFile(value)) this.addMention(value, state);
      else this.walk(value, inner);
    }
  }

  private runModule(module: string, value: YamlText | YamlMap, task: YamlMap, { target, variables }: WalkState): void {
    target.runStep(value.origin, () => {
      const params = value.type === "text" ? readShortForm(variables.expand(value)) : new Map<string, MappedText>();
      for (const map of [mapAt(task, "args"), value.type === "map" ? value : undefined])
        for (const [name, one] of map?.entries ?? []) if (one.type === "text") params.set(name, variables.expand(one));
      runFileModule({ target, module, params, origin: value.origin });
    });
  }

  /** Ansible's file module changes no content, but a link can put any file in a config's place. */
  private checkLink(value: YamlText | YamlMap, state: WalkState): void {
    const all = textsIn(value)
      .map((text) => state.variables.expand(text).text)
      .join(" ");
    if (/\b(?:link|hard)\b/.test(all) && mentionsConfig(all) && !this.namesReadFile(value))
      this.addMention(value, state);
  }

  /** Writes the file that a map describes by its path and its content, as cloud-init, Butane and Compose do. */
  private writeFile(map: YamlMap, state: WalkState): boolean {
    const { target, variables, keys } = state;
    const mountedAt = keys.length === 2 && keys[0] === "configs" ? this.mounted.get(keys[1] ?? "") : undefined;
    const paths = PATH_KEYS.flatMap((key) => textAt(map, key) ?? []).map((path) => variables.expand(path).text);
    const path = mountedAt ?? paths[0];
    const holder = mapAt(map, "contents") ?? map;
    const content = CONTENT_KEYS.map((key) => textAt(holder, key)).find(Boolean);
    if (path === undefined || !content) return false;
    const isEncoded = /b64|base64|gz/.test(textAt(map, "encoding")?.text ?? "");
    const text = isEncoded ? fromBase64(content) : variables.expand(content);
    const lines = text ? splitLines(text) : target.unknownLines("encoded content", content.origin);
    const system = mountedAt === undefined ? target : this.targetNamed(keys[1] ?? "");
    if (/^(?:true|yes|on)$/i.test(textAt(map, "append")?.text ?? "")) system.append(path, lines, content.origin);
    else system.write(path, lines, content.origin);
    if (!serverFileKindOf(path) && text && /^#!.*sh\b/.test(text.text))
      this.writtenScripts.push({ target: system, path, text });
    return true;
  }

  /** A script that the file writes and does not run is run by something else, such as a unit. */
  runWrittenScripts(): void {
    for (const { target, path, text } of this.writtenScripts)
      if (!target.scriptsRun.has(path)) new Shell(target, systemDialect(target)).runFile(text, path);
  }

  /** `siblings` holds the system of the configs that stand in the same map, such as a cupsd.conf and its cups-files.conf. */
  private readString(
    value: YamlText,
    state: WalkState,
    map: YamlMap | undefined,
    siblings: { target?: TargetSystem } = {},
  ): void {
    const key = (state.keys.at(-1) ?? "").replace(/ \d+$/, "");
    const isCommand = COMMAND_KEYS.test(key) && !state.keys.includes("vars");
    const mayBeConfig = hasCupsdName(key) || key.endsWith(".conf") || value.text.includes("\n");
    const decoded = mayBeConfig && key.endsWith(".conf") ? fromBase64(value) : undefined;
    const config = mayBeConfig
      ? classifyString(key, value.isOpaque && configKindOf(key) ? "{{ secret }}" : (decoded?.text ?? value.text))
      : undefined;
    if (config) {
      const name = [state.target.name, ...state.keys.slice(0, key.endsWith(".conf") ? -1 : undefined)]
        .filter((part) => part !== "" && !/^(?:string|binary)?data$/i.test(part))
        .join("/");
      const path = `${CUPS_FOLDER}/${config.kind}`;
      const isTaken = config.isFragment || siblings.target?.files.has(path);
      const target = (!isTaken && siblings.target) || this.newTarget(isTaken ? `${name}/${key}` : name);
      if (!isTaken) siblings.target = target;
      target.holdsFragment = config.isFragment;
      const text = decoded ?? state.variables.expand(value);
      const placed = config.isFragment ? inTheirBlock(text, hasPlaceholders(value.text)) : text;
      if (placed) target.write(path, splitLines(placed), value.origin);
      else this.addMention(value, state);
      return;
    }
    const mayConcern =
      isCommand || value.text.includes("{{") || mentionsConfig(value.text) || mentionsCupsctl(value.text);
    if (!mayConcern) return;
    const text = state.variables.expand(value);
    const isPath = /^\S+$/.test(text.text.trim()) && !isCommand;
    if (isPath) this.checkPath(value, text.text, state, map);
    else if (isCommand || firstMentionIn(text.text) !== undefined) this.runCommand(text, state, map);
  }

  private runCommand(text: MappedText, state: WalkState, task: YamlMap | undefined): void {
    const shell = state.shell ?? this.newShell(state);
    const folder = [task, mapAt(task, "args")]
      .map((map) => map && (textAt(map, "chdir") ?? textAt(map, "working-directory")))
      .find(Boolean);
    if (folder) shell.workingFolder = state.variables.expand(folder).text;
    shell.runScript(text);
  }

  /** A bare path is a gap where something is mounted or written at it. A variable that holds one is followed by its uses. */
  private checkPath(value: YamlText, path: string, state: WalkState, map: YamlMap | undefined): void {
    const key = state.keys.at(-1) ?? "";
    const isMount = /^(?:volumes|mounts|binds|mountPath)$/i.test(key);
    const isVariable = state.keys.some((one) => VARIABLE_KEYS.includes(one));
    const isWrittenAt = isMount || (PATH_KEYS.includes(key) && !isVariable);
    const namesSystemFile = configPathsIn(path).some((one) => /\/cups\//.test(one));
    const isMountedConfig = map !== undefined && this.mounted.has(textAt(map, "source")?.text ?? "");
    if (!isWrittenAt || !namesSystemFile || isMountedConfig) return;
    if (key === "mountPath") state.target.addGap(value.origin, { type: "unknown-content", isMount: true });
    else if (!this.namesReadFile(value) && !(map && this.namesReadFile(map))) this.readMountedFile(value, path, state);
  }

  /** A volume such as ./server.prod:/etc/cups/cupsd.conf makes a file of any name a config. */
  private readMountedFile(value: YamlText, mount: string, state: WalkState): void {
    const { sources, path: own } = this.deployment;
    const [source = "", path = ""] = mount.split(":");
    const found = serverFileKindOf(path) && source.startsWith(".") ? sources.findNear(own, source) : undefined;
    if (found !== undefined && baseName(found) === baseName(source))
      state.target.replace(path, state.target.repositoryFile(found), value.origin);
    else this.addMention(value, state);
  }

  private namesReadFile(value: YamlValue): boolean {
    const words = textsIn(value).flatMap(({ text }) => text.split(/[\s:=,]+/));
    return words.some((word) => !word.startsWith("/etc/") && this.context.isRead(word));
  }

  private addMention(value: YamlValue, { target }: WalkState): void {
    target.addGap(value.origin, { type: "mention", format: "other" });
    target.evidence.push(this.deployment.sources.plainText(this.deployment.path));
  }
}

/** The systems that a YAML or JSON file sets up. */
export function readYaml(deployment: Deployment, context: YamlContext): TargetSystem[] {
  const { sources, path } = deployment;
  const source = sources.text(path);
  const characterAt = (origin: number): string => source.text.charAt(origin - source.originOf(0));
  const reader = new YamlReader(deployment, context);
  const usesPathVariable = (text: string): boolean =>
    [...context.pathVariables.keys()].some((name) => text.includes(name));
  // A bundle of manifests may be too large to parse whole.
  const starts = [0, ...[...source.text.matchAll(/^---(?=\s|$)/gm)].map(({ index }) => index)];
  const documents = starts.map((start, at) => source.slice(start, starts[at + 1]));
  const wanted = documents.filter(({ text }) => mayConcernCups(text, "yaml") || usesPathVariable(text));
  if (wanted.reduce((sum, { text }) => sum + text.length, 0) > LIMITS.deploymentFileBytes)
    throw limitExceeded(
      `The documents that may hold a config are larger than ${LIMITS.deploymentFileBytes / 1024} KiB`,
    );
  untilPastLimit(() => {
    for (const document of wanted) {
      const { value, error, isTemplate } = parseYamlDocument(
        document.replace(/\r(?=\n)/g, () => ""),
        characterAt,
      );
      const known = reader.targets.length;
      if (value) reader.readDocument(value);
      // Both branches of a template stand in it, and need not be YAML together.
      const isExcused = isTemplate && reader.targets.slice(known).some(({ effects }) => effects > 0);
      if (!error || isExcused || firstMentionIn(document.text, context.isRead) === undefined) continue;
      reader.targets.length = known;
      const failed = reader.newTarget("");
      failed.addGap(error.origin, { type: "failure", reason: `It does not parse as YAML: ${error.message}.` });
      failed.evidence.push(document.text);
    }
    reader.runWrittenScripts();
  });
  return reader.targets;
}
