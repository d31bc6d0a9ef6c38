// The variables in a YAML file's values: Jinja's in a playbook, and those that Compose fills in.

import { MappedText } from "../source/mapped-text.js";
import type { Deployment } from "../target/deployment.js";
import type { YamlText, YamlValue } from "./yaml-document.js";

/** Variables that refer to variables are followed this far. */
const MAX_INDIRECTIONS = 4;
/** The markup of Jinja, ERB and Go templates. `$NAME` is left to the shell. */
export const BRACKETED_MARKUP = /^[{<]/;

/**
 * A reference such as `{{ cups.port }}` or `{{ item['name'] | default(x) }}`. The group is the part before the filter.
 */
const REFERENCE = /\{\{\s*([A-Za-z_]\w*(?:\.\w+|\[['"]?\w+['"]?\])*)\s*(?:\|\s*default\([^(){}]*\)\s*)?\}\}/g;
/**
 * $$, ${NAME}, ${NAME:-default}, ${NAME:?error} or $NAME. The groups are the braced name, the default and a bare name.
 */
const COMPOSE_VARIABLE = /\$(?:\$|\{(\w+)(?::?-([^}]*)|:?\?[^}]*)?\}|([A-Za-z_]\w*))/g;

export class YamlVariables {
  private readonly own = new Map<string, YamlValue>();

  /** `paths` has the variables of other files that name a folder or a file of CUPS. */
  constructor(
    private readonly deployment: Deployment,
    private readonly paths: ReadonlyMap<string, string>,
    readonly isCompose: boolean,
    private readonly outer?: YamlVariables,
  ) {}

  inner(): YamlVariables {
    return new YamlVariables(this.deployment, this.paths, this.isCompose, this);
  }

  set(name: string, value: YamlValue): void {
    this.own.set(name, value);
  }

  /** A value, or what it refers to if it is nothing but a reference, as in `loop: "{{ settings }}"`. */
  resolve(value: YamlValue): YamlValue {
    if (value.type !== "text") return value;
    const text = value.text.trim();
    const [match] = text.matchAll(REFERENCE);
    if (match?.[0] !== text) return value;
    return this.lookUp(match[1] ?? "") ?? value;
  }

  /** A text with the known variables filled in, and a placeholder for all other markup. */
  expand(value: YamlText): MappedText {
    if (value.isOpaque)
      return this.deployment.placeholders.ofCode(`secret ${value.text.replace(/\W/g, "").slice(-16)}`, value.origin);
    const filled = this.isCompose ? this.fillComposeVariables(value.mapped()) : this.fill(value.mapped(), 0);
    return this.deployment.placeholders.hideMarkup(filled, BRACKETED_MARKUP);
  }

  private variable(name: string): YamlValue | undefined {
    return this.own.get(name) ?? this.outer?.variable(name);
  }

  /** The value of a reference such as `cups.listen[0]`. */
  private lookUp(reference: string): YamlValue | undefined {
    const [name = "", ...keys] = reference.match(/\w+/g) ?? [];
    let value = this.variable(name);
    for (const key of keys) {
      if (value?.type === "list") value = value.items[Number(key)];
      else if (value?.type === "map") value = value.entries.get(key);
      else return undefined;
    }
    return value;
  }

  private fill(text: MappedText, depth: number): MappedText {
    if (depth > MAX_INDIRECTIONS) return text;
    this.deployment.spend("characters", text.text.length);
    this.deployment.spend("commands", depth > 0 ? 1 : 0);
    return text.replace(REFERENCE, ({ 0: whole, 1: reference = "", index }) => {
      const value = this.lookUp(reference);
      if (value?.type === "text" && !value.isOpaque) return this.fill(value.mapped(), depth + 1);
      const path = value ? undefined : this.paths.get(reference);
      return path === undefined
        ? text.slice(index, index + whole.length)
        : this.fill(MappedText.implied(path, text.originOf(index)), depth + 1);
    });
  }

  private fillComposeVariables(text: MappedText): MappedText {
    return text.replace(COMPOSE_VARIABLE, ({ 0: whole, 1: braced, 2: fallback, 3: plain, index }) => {
      if (whole === "$$") return "$";
      return fallback || this.deployment.placeholders.ofCode(braced ?? plain ?? "", text.originOf(index));
    });
  }
}
