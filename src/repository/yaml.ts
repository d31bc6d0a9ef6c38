// Any YAML: Kubernetes, Helm, cloud-init, Compose and Ansible are all read by the same few keys.

import { isMap, isScalar, isSeq, parseDocument, type Scalar, visit, type YAMLMap, type YAMLSeq } from "yaml";
import type { FileKind } from "../config/catalog/facts.js";
import { hasCupsdName, kindOfFileName } from "../config/catalog/file-names.js";
import { looksUnrelatedToCups } from "../config/model/load/ownership.js";
import { CupsconfError } from "../util/error.js";
import { LIMITS, limitExceeded } from "../util/limits.js";
import { decode } from "../util/source.js";
import { contentsOf, kindOfPath, leavesNoDoubt, literalLines, seemsWhole } from "./config-text.js";
import { type EmbeddedContents, joinContents } from "./embedded.js";
import { mayConcernCups } from "./holder-format.js";
import { inTheirBlock } from "./inserted-lines.js";
import { MappedText } from "./mapped-text.js";
import { hasPlaceholders, withMarkupBack, withMarkupHidden } from "./markup.js";
import { Shell } from "./shell/shell.js";

const PATH_KEYS = ["path", "dest", "target", "destfile"];
const WHOLE_KEYS = ["content", "contents"];
const PART_KEYS = ["block", "line"];
/** With one of these, the lines go somewhere else than at the end. */
const PLACING_KEYS = ["regexp", "regex", "search_string", "insertafter", "insertbefore"];
const PROSE_KEYS = /^(?:name|msg|description|summary|title|comment)$/;
const PART_NAME = /extra|addition|append|snippet/i;

class YamlDocument {
  readonly found: EmbeddedContents[] = [];
  private readonly taken = new Set<unknown>();
  /** The names under which Compose mounts a config at the path of one of our files. */
  private readonly mounted = new Map<string, FileKind>();

  constructor(
    private readonly source: MappedText,
    private readonly holder: string,
  ) {}

  noteMount(map: YAMLMap): void {
    const [name, kind] = [this.textAt(map, "source"), kindOfPath(this.textAt(map, "target") ?? "")];
    if (name && kind) this.mounted.set(name, kind);
  }

  /** `ownKey` is the key that the map itself stands under. */
  readMap(map: YAMLMap, ownKey: string): void {
    const path = PATH_KEYS.map((key) => this.textAt(map, key) ?? "").find(kindOfPath);
    if (path) this.readFile(map, path, kindOfPath(path) as FileKind);
    const mountedAs = this.mounted.get(ownKey);
    if (mountedAs) this.readFile(map, ownKey, mountedAs);
    for (const { key, value } of map.items) {
      const name = isScalar(key) ? String(key.value) : "";
      const isCommand = isScalar(value) && !this.readString(value, name, map) && !PROSE_KEYS.test(name);
      if (isCommand) this.readCommands([value]);
    }
  }

  readList({ items }: YAMLSeq): void {
    const strings = items.filter(isScalar).filter((item) => !this.readString(item, "", undefined));
    const isArgv = strings.length === items.length && /^\S+$/.test(String(strings[0]?.value));
    if (!isArgv) {
      this.readCommands(strings);
      return;
    }
    const shell = new Shell();
    shell.runWords(strings.map((item) => this.excerptOf(item)));
    this.found.push(shell.contents());
  }

  private excerptOf({ range, type, source = "" }: Scalar): MappedText {
    const written = this.source.slice(range?.[0] ?? 0, range?.[1]);
    const start = type?.startsWith("BLOCK") ? written.text.indexOf("\n") + 1 : Number(type !== "PLAIN");
    return withMarkupBack(written.slice(start).decodedAs(source), this.holder);
  }

  private textAt(map: YAMLMap, key: string): string | undefined {
    const value = map.get(key, true);
    return isScalar(value) ? this.excerptOf(value).text : undefined;
  }

  private addChange({ range }: YAMLMap | Scalar): void {
    this.found.push({ configs: [], changes: [{ offset: this.source.originOf(range?.[0] ?? 0), by: "command" }] });
  }

  /** A map that says what a file is to hold. */
  private readFile(map: YAMLMap, name: string, kind: FileKind): void {
    const isSet = (key: string): boolean => /^(?:true|yes|on)$/i.test(this.textAt(map, key) ?? "");
    const key = [...WHOLE_KEYS, ...PART_KEYS].find((one) => isScalar(map.get(one, true)));
    const isRemoval = this.textAt(map, "state") === "absent";
    if (!key) {
      if (PLACING_KEYS.some((one) => map.has(one))) this.addChange(map);
      return;
    }
    const value = map.get(key, true) as Scalar;
    this.taken.add(value);
    const written = this.excerptOf(value);
    const template = hasPlaceholders(written.text);
    const isPlaced = PLACING_KEYS.some((one) => map.has(one) && !/^[BE]OF$/.test(this.textAt(map, one) ?? ""));
    const text = isPlaced ? inTheirBlock(written, template) : written;
    const isEncoded = /b64|base64|gz/.test(this.textAt(map, "encoding") ?? "");
    const fragment = PART_KEYS.includes(key) || map.has("marker") || isPlaced || isSet("append");
    const isText = text && !isRemoval && !isEncoded && !isSet("backrefs");
    if (!isText || (fragment && literalLines(written.text).length === 0 && template)) this.addChange(map);
    else this.found.push(contentsOf(text, { kind, name, fragment, template, server: this.source.originOf(0) }));
  }

  /** Returns whether the string is a config, by its key or by its content. */
  private readString(value: Scalar, key: string, map: YAMLMap | undefined): boolean {
    if (this.taken.has(value)) return true;
    if (!hasCupsdName(key) && !value.source?.includes("\n")) return false;
    const source = this.excerptOf(value);
    const { text } = source;
    const template = hasPlaceholders(text);
    // One word is a path, or base64.
    const isFile = kindOfPath(key) !== undefined && (template || /\S\s+\S/.test(text));
    const isSetting = hasCupsdName(key) && /\S\s+\S/.test(text) && !looksUnrelatedToCups(decode(text), { template });
    if (!isFile && !isSetting && !leavesNoDoubt(text)) return false;
    const kind = hasCupsdName(key) ? kindOfFileName(key.replace(/Files/, "-files")) : "cupsd.conf";
    const fragment = !isFile && (PART_NAME.test(key) || (kind === "cupsd.conf" && !seemsWhole(text)));
    const lines = fragment ? inTheirBlock(source, template) : source;
    const server = this.source.originOf(map?.range?.[0] ?? 0);
    if (lines) this.found.push(contentsOf(lines, { kind, name: key, fragment, template, server }));
    else this.addChange(value);
    return true;
  }

  /** The commands of one list run one after the other. */
  private readCommands(scripts: readonly Scalar[]): void {
    const shell = new Shell();
    for (const script of scripts.filter(({ source = "" }) => mayConcernCups(source, "script"))) {
      const source = this.excerptOf(script);
      // Ansible's short form has a task's keys in one string.
      const [, path = ""] = /(?:^|\s)(?:dest|path)=["']?([^\s"']+)/.exec(source.text) ?? [];
      if (!kindOfPath(path)) shell.runIfItParses(source);
      else if (/(?:^|\s)(?:line|regexp|block|content)=/.test(source.text)) this.addChange(script);
    }
    this.found.push(shell.contents());
  }
}

function readDocument(written: MappedText, holder: string): EmbeddedContents {
  const source = withMarkupHidden(written);
  const document = parseDocument(source.text, { uniqueKeys: false, prettyErrors: false });
  const reader = new YamlDocument(source, holder);
  visit(document, { Map: (_, map) => reader.noteMount(map) });
  visit(document, (_, node, ancestors) => {
    const { key } = ancestors.at(-1) as { key?: unknown };
    if (isMap(node)) reader.readMap(node, isScalar(key) ? String(key.value) : "");
    if (isSeq(node)) reader.readList(node);
  });
  const contents = joinContents(reader.found);
  const [error] = document.errors;
  // Both branches of a template stand in it, which need not be YAML together.
  const isExcused = source !== written && contents.configs.length > 0;
  if (!error || isExcused) return contents;
  const line = holder.slice(0, source.originOf(error.pos[0])).split("\n").length;
  throw new CupsconfError("not-a-config", `It does not parse as YAML on line ${line}: ${error.message}.`);
}

export function readYaml(text: string): EmbeddedContents {
  // A bundle of manifests may be too large to parse whole.
  const starts = [0, ...[...text.matchAll(/^---(?=\s|$)/gm)].map(({ index }) => index)];
  const documents = starts.map((start, at) => ({ start, body: text.slice(start, starts[at + 1]) }));
  const wanted = documents.filter(({ body }) => mayConcernCups(body, "yaml"));
  if (wanted.reduce((sum, { body }) => sum + body.length, 0) > LIMITS.deploymentFileBytes)
    throw limitExceeded(
      `The documents that may hold a config are larger than ${LIMITS.deploymentFileBytes / 1024} KiB`,
    );
  return joinContents(wanted.map(({ start, body }) => readDocument(MappedText.of(body, start), text)));
}
