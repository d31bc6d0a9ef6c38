// The state of the walk over a YAML file: the systems that the file sets up, and the place in the document.

import { systemDialect } from "../shell/dialect.js";
import { Shell } from "../shell/shell.js";
import type { MappedText } from "../source/mapped-text.js";
import type { Deployment } from "../target/deployment.js";
import { TargetSystem } from "../target/target-system.js";
import { textsIn, type YamlValue } from "./yaml-document.js";
import type { YamlVariables } from "./yaml-variables.js";

/** Keys whose values name the file that a map writes or mounts. */
export const PATH_KEYS: readonly string[] = ["path", "dest", "target", "destination", "destfile"];
/** Keys under which Ansible assigns variables. */
export const VARIABLE_KEYS: readonly string[] = ["vars", "set_fact"];

/** The facts from the repository's other files that are needed to read a YAML file. */
export interface YamlContext {
  /** The variables that name a folder or a file of CUPS, with their values. */
  pathVariables: ReadonlyMap<string, string>;
  /** Says whether a path leads to a config that is checked by itself. */
  isCheckedConfig(path: string): boolean;
}

/** One YAML file while it is read. */
export class YamlFile {
  readonly targets: TargetSystem[] = [];
  /** For each entry of Compose's `configs` that a service mounts as a file of CUPS, the path that it gets. */
  readonly mountedConfigs = new Map<string, string>();
  /** The shell scripts that the file writes to a system. */
  readonly writtenScripts: { target: TargetSystem; path: string; text: MappedText }[] = [];

  constructor(
    readonly deployment: Deployment,
    readonly context: YamlContext,
  ) {}

  newTarget(name: string): TargetSystem {
    const target = new TargetSystem(this.deployment, name);
    this.targets.push(target);
    return target;
  }

  /** The system of this name, which is made on first use. So all plays for the same hosts change one system. */
  targetNamed(name: string): TargetSystem {
    return this.targets.find((target) => target.name === name) ?? this.newTarget(name);
  }
}

export interface WalkState {
  file: YamlFile;
  target: TargetSystem;
  /** The commands of one list share a shell, and so its variables and its folder. */
  shell?: Shell | undefined;
  variables: YamlVariables;
  /** The keys that lead from the top of the document to here. */
  keys: readonly string[];
}

/** The shell for a command at this place. A Compose file does not say which shell its images have. */
export function shellAt({ shell, target, variables }: WalkState): Shell {
  return shell ?? new Shell(target, variables.isCompose ? "unknown" : systemDialect(target));
}

/** True if `value` names a config of the repository that is checked by itself. Such a mention is no gap. */
export function namesCheckedFile(value: YamlValue, { file }: WalkState): boolean {
  const words = textsIn(value).flatMap(({ text }) => text.split(/[\s:=,]+/));
  return words.some((word) => !word.startsWith("/etc/") && file.context.isCheckedConfig(word));
}

/** Records that `value` names a config in a way that is not understood. */
export function addMentionGap(value: YamlValue, { file, target }: WalkState): void {
  const { sources, path } = file.deployment;
  target.addGap(value.origin, { type: "mention", format: "other" });
  target.evidence.push(sources.plainText(path));
}
