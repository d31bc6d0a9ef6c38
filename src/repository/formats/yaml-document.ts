// One YAML document as plain values that know where they stand, with aliases and merge keys resolved.

import { isAlias, isMap, isScalar, isSeq, type Node, parseDocument, type Scalar, type YAMLError } from "yaml";
import { PLACEHOLDER_MARK } from "../../config/syntax/template.js";
import { CupsconfError } from "../../util/error.js";
import type { MappedText } from "../source/mapped-text.js";
import { withMarkupHidden, withMarkupRestored } from "./yaml-markup.js";

/** The limit on repairs of a quoted value's indentation, each of which parses the document again. */
const MAX_REPAIRS = 20;

export interface YamlText {
  type: "text";
  origin: number;
  /** The text with its origins. It is computed on demand, since most values of a large file are of no interest. */
  mapped(): MappedText;
  text: string;
  /** Ansible's !vault, and any other tag that stands for a value that we cannot read. */
  isOpaque: boolean;
}

export interface YamlList {
  type: "list";
  origin: number;
  items: YamlValue[];
}

export interface YamlMap {
  type: "map";
  origin: number;
  entries: Map<string, YamlValue>;
}

export type YamlValue = YamlText | YamlList | YamlMap;

export function textAt(map: YamlMap, key: string): YamlText | undefined {
  const value = map.entries.get(key);
  return value?.type === "text" ? value : undefined;
}

export function mapAt(map: YamlMap | undefined, key: string): YamlMap | undefined {
  const value = map?.entries.get(key);
  return value?.type === "map" ? value : undefined;
}

/** The texts of a value, at any depth up to `depth`. */
export function textsIn(value: YamlValue, depth = 2): YamlText[] {
  if (value.type === "text") return [value];
  const children = value.type === "list" ? value.items : [...value.entries.values()];
  return depth === 0 ? [] : children.flatMap((child) => textsIn(child, depth - 1));
}

/** The offset of a scalar's content: after the header line of a block, or after the opening quote. */
function contentStartOf(written: string, type: Scalar["type"]): number {
  if (type?.startsWith("BLOCK")) return written.indexOf("\n") + 1;
  return type === "PLAIN" ? 0 : 1;
}

class ValueBuilder {
  private readonly anchors = new Map<string, YamlValue>();
  /** The values that a merge key brought in, which a map's own key replaces. */
  private readonly merged = new Set<YamlValue>();

  constructor(
    private readonly source: MappedText,
    private readonly characterAt: (origin: number) => string,
  ) {}

  build(node: unknown): YamlValue | undefined {
    if (isAlias(node)) return this.anchors.get(node.source);
    const value = this.buildNode(node);
    const anchor = (node as Node | null)?.anchor;
    if (value && anchor) this.anchors.set(anchor, value);
    return value;
  }

  private buildNode(node: unknown): YamlValue | undefined {
    if (isScalar(node)) return this.buildText(node);
    if (!isSeq(node) && !isMap(node)) return undefined;
    const origin = this.source.originOf(node.range?.[0] ?? 0);
    if (isSeq(node)) return { type: "list", origin, items: node.items.flatMap((item) => this.build(item) ?? []) };
    const entries = new Map<string, YamlValue>();
    for (const pair of node.items) {
      const key = this.build(pair.key);
      const value = this.build(pair.value);
      if (key?.type !== "text" || !value) continue;
      if (key.text === "<<") this.merge(entries, value);
      // Both branches of a template stand in the text, and may have the same key. The second gets a number.
      else entries.set(this.isOwnKey(entries, key.text) ? `${key.text} ${entries.size}` : key.text, value);
    }
    return { type: "map", origin, entries };
  }

  private isOwnKey(entries: ReadonlyMap<string, YamlValue>, key: string): boolean {
    const known = entries.get(key);
    return known !== undefined && !this.merged.has(known);
  }

  private merge(entries: Map<string, YamlValue>, value: YamlValue): void {
    for (const map of value.type === "list" ? value.items : [value]) {
      for (const [key, inherited] of map.type === "map" ? map.entries : []) {
        if (entries.has(key)) continue;
        entries.set(key, inherited);
        this.merged.add(inherited);
      }
    }
  }

  private buildText({ range, type, source = "", tag }: Scalar): YamlText {
    const [start = 0, end] = range ?? [];
    const mapped = (): MappedText => {
      const written = this.source.slice(start, end);
      const contentStart = contentStartOf(written.text, type);
      return withMarkupRestored(written.slice(contentStart).decodedAs(source), this.characterAt);
    };
    const text = source.includes(PLACEHOLDER_MARK) ? mapped().text : source;
    const isOpaque = /^!(?!unsafe$|Sub$)/.test(tag ?? "");
    return { type: "text", origin: this.source.originOf(start), mapped, text, isOpaque };
  }
}

/** PyYAML, and so Ansible, lets a quoted value go on in a line that is not indented far enough. We indent that line. */
function withQuotedValueIndented(source: MappedText, error: YAMLError): MappedText | undefined {
  const lineEnd = source.text.indexOf("\n", error.pos[0] - 1);
  if (
    error.code !== "MISSING_CHAR" ||
    !/quote/.test(error.message) ||
    lineEnd < 0 ||
    lineEnd === source.text.length - 1
  )
    return undefined;
  const lineStart = source.text.lastIndexOf("\n", lineEnd - 1) + 1;
  const indent = " ".repeat(lineEnd - lineStart);
  return source.replace(/\n/g, ({ index }) => source.slice(index, index + 1).wrap("", index === lineEnd ? indent : ""));
}

/** `error` is set where the text is no YAML. The value is then what the parser could make of it. */
export function parseYamlDocument(
  written: MappedText,
  characterAt: (origin: number) => string,
): { value: YamlValue | undefined; isTemplate: boolean; error?: { origin: number; message: string } } {
  const hidden = withMarkupHidden(written);
  const parse = (text: MappedText): ReturnType<typeof parseDocument> =>
    parseDocument(text.text, { uniqueKeys: false, prettyErrors: false });
  const first = parse(hidden);
  let source = hidden;
  let document = first;
  for (let repairs = 0; document.errors[0] && repairs < MAX_REPAIRS; repairs++) {
    const repaired = withQuotedValueIndented(source, document.errors[0]);
    if (!repaired) break;
    source = repaired;
    document = parse(source);
  }
  // If the repairs do not help, the text as it was written is read, and its first error is reported.
  const error = document.errors.length > 0 ? first.errors[0] : undefined;
  if (error) {
    source = hidden;
    document = first;
  }
  const isTemplate = hidden !== written;
  try {
    const value = new ValueBuilder(source, characterAt).build(document.contents);
    return {
      value,
      isTemplate,
      ...(error && { error: { origin: hidden.originOf(error.pos[0]), message: error.message } }),
    };
  } catch (failure) {
    throw failure instanceof RangeError
      ? new CupsconfError("not-a-config", "It is nested too deeply to parse.")
      : failure;
  }
}
