// Files that a YAML document writes or mounts: cloud-init's write_files, Butane's files, Compose's configs and volumes.

import { baseName } from "../../config/catalog/file-names.js";
import { systemDialect } from "../shell/dialect.js";
import { Shell } from "../shell/shell.js";
import { configPathsIn, serverFileKindOf } from "../source/config-names.js";
import { splitLines } from "../target/file-lines.js";
import { fromBase64 } from "./yaml-configs.js";
import { mapAt, textAt, type YamlMap, type YamlText, type YamlValue } from "./yaml-document.js";
import {
  addMentionGap,
  namesCheckedFile,
  PATH_KEYS,
  VARIABLE_KEYS,
  type WalkState,
  type YamlFile,
} from "./yaml-state.js";

const CONTENT_KEYS = ["content", "contents", "inline"];

/** Notes which of Compose's `configs` a service mounts as a file of CUPS. */
export function noteMountedConfigs(service: YamlValue, file: YamlFile): void {
  const mounts = service.type === "map" ? service.entries.get("configs") : undefined;
  if (mounts?.type !== "list") return;
  for (const mount of mounts.items.filter((item) => item.type === "map")) {
    const name = textAt(mount, "source")?.text;
    const path = textAt(mount, "target")?.text;
    if (name !== undefined && path !== undefined && serverFileKindOf(path)) file.mountedConfigs.set(name, path);
  }
}

/** Writes the file that a map describes by a path and a content. False if the map describes none. */
export function writeDescribedFile(map: YamlMap, state: WalkState): boolean {
  const { file, variables, keys } = state;
  const [section, entryName = ""] = keys;
  const isComposeConfig = keys.length === 2 && section === "configs";
  const mountPath = isComposeConfig ? file.mountedConfigs.get(entryName) : undefined;
  const writtenPath = PATH_KEYS.map((key) => textAt(map, key)).find(Boolean);
  const path = mountPath ?? (writtenPath && variables.expand(writtenPath).text);
  // Butane puts the text one level down, in `contents.inline`.
  const contentMap = mapAt(map, "contents") ?? map;
  const content = CONTENT_KEYS.map((key) => textAt(contentMap, key)).find(Boolean);
  if (path === undefined || !content) return false;

  const target = mountPath === undefined ? state.target : file.targetNamed(entryName);
  const isEncoded = /b64|base64|gz/.test(textAt(map, "encoding")?.text ?? "");
  const text = isEncoded ? fromBase64(content) : variables.expand(content);
  const lines = text ? splitLines(text) : target.unknownLines("encoded content", content.origin);
  const isAppend = /^(?:true|yes|on)$/i.test(textAt(map, "append")?.text ?? "");
  if (isAppend) target.append(path, lines, content.origin);
  else target.write(path, lines, content.origin);

  const isScript = text && !serverFileKindOf(path) && /^#!.*sh\b/.test(text.text);
  if (isScript) file.writtenScripts.push({ target, path, text });
  return true;
}

/** A script that the file writes and does not run is run by something else, such as a systemd unit. */
export function runWrittenScripts({ writtenScripts }: YamlFile): void {
  for (const { target, path, text } of writtenScripts) {
    if (!target.scriptsRun.has(path)) new Shell(target, systemDialect(target)).runFile(text, path);
  }
}

/** A volume such as ./server.prod:/etc/cups/cupsd.conf makes a file of any name a config. */
function mountVolume(value: YamlText, volume: string, state: WalkState): void {
  const { sources, path: ownPath } = state.file.deployment;
  const [source = "", path = ""] = volume.split(":");
  const isFromRepository = serverFileKindOf(path) && source.startsWith(".");
  const found = isFromRepository ? sources.findNear(ownPath, source) : undefined;
  if (found === undefined || baseName(found) !== baseName(source)) addMentionGap(value, state);
  else state.target.replace(path, state.target.repositoryFile(found), value.origin);
}

/**
 * Reads a string that is only a path. It matters where something is mounted or written at a config's path. A variable
 * that holds such a path is followed where it is used. `parent` is the map in which the string stands.
 */
export function readPath(value: YamlText, path: string, state: WalkState, parent: YamlMap | undefined): void {
  const key = state.keys.at(-1) ?? "";
  const isMount = /^(?:volumes|mounts|binds|mountPath)$/i.test(key);
  const isVariable = state.keys.some((outerKey) => VARIABLE_KEYS.includes(outerKey));
  const isDestination = isMount || (PATH_KEYS.includes(key) && !isVariable);
  const namesSystemConfig = configPathsIn(path).some((configPath) => configPath.includes("/cups/"));
  if (!isDestination || !namesSystemConfig) return;
  // The content of one of Compose's `configs` is read where that is defined.
  if (parent && state.file.mountedConfigs.has(textAt(parent, "source")?.text ?? "")) return;
  if (key === "mountPath") {
    state.target.addGap(value.origin, { type: "unknown-content", isMount: true });
    return;
  }
  const isChecked = namesCheckedFile(value, state) || (parent !== undefined && namesCheckedFile(parent, state));
  if (!isChecked) mountVolume(value, path, state);
}
