// Writes a config as JSON. exportJson goes through the model's blocks, and export-body.ts turns each line into a setting,
// or keeps it as raw text where no setting would mean the same. The result is imported again, and refused if its meaning
// differs. export-jsonc.ts adds the comments.
//
// For example, "Timeout 5m" becomes "settings": { "Timeout": 300 }, and an unknown directive goes into "lines".

import { describeFirstDifference } from "../../access/diff/same-meaning.js";
import { directivesAt } from "../../config/catalog/directives/definitions.js";
import { findOperation } from "../../config/catalog/operations/operations.js";
import { loadModel, loadModelUnchecked } from "../../config/model/load/load.js";
import { isTemplate, READ_OPTION_TYPES, type ReadOptions } from "../../config/model/load/read-options.js";
import { isLimitExcept, isParsedEntry, type Model, type Section } from "../../config/model/model.js";
import { defaultPolicyOf } from "../../config/model/read/default-policy.js";
import { parseTree } from "../../config/syntax/parse.js";
import { nodeToJson } from "../../config/syntax/tree-json.js";
import { defaultValue, toPlain } from "../../config/values/plain.js";
import { BOOLEAN_TYPE, type OptionTypes, STRING_TYPE, validateOptions } from "../../util/arguments.js";
import { groupBy } from "../../util/collections.js";
import { badOption } from "../../util/error.js";
import { LintHintError } from "../../util/lint-hint-error.js";
import { decode, type Source, toBytes, withReadableStrings } from "../../util/source.js";
import type {
  BodyJson,
  ConfigJson,
  LimitJson,
  LocationJson,
  PolicyJson,
  SettingsJson,
  TreeJson,
} from "../config-json.js";
import { FORMAT_VERSION } from "../config-json.js";
import { joinLines, RenderError, render } from "../import/render.js";
import { exportBody, listenerOrderMatters } from "./export-body.js";

export interface ExportOptions extends Pick<ReadOptions, "cups" | "kind" | "fileName" | "template"> {
  /** Add the defaults. */
  effective?: boolean;
  /** The value of `$schema`. The default suits a file beside node_modules. */
  schema?: string;
}

const EXPORT_SHAPE: OptionTypes<ExportOptions> = { ...READ_OPTION_TYPES, effective: BOOLEAN_TYPE, schema: STRING_TYPE };

const SCHEMA_FOLDER = "./node_modules/cupsconf/schema";

function defaultsAt(model: Model, section: Section, settings: SettingsJson): SettingsJson {
  const written = new Set(section.entries.map(({ definition }) => definition?.setting));
  const missing = directivesAt(model.release, model.kind, section.place).filter(
    ({ aliasOf, setting }) => !aliasOf && !written.has(setting),
  );
  const defaults = missing.flatMap((definition) => {
    const value = defaultValue(definition, model.release);
    return value ? [[definition.name, toPlain(value, definition, "")]] : [];
  });
  return { ...settings, ...Object.fromEntries(defaults) };
}

class Exporter {
  readonly overridden: string[] = [];

  constructor(private readonly model: Model) {}

  body({ entries }: Pick<Section, "entries">): BodyJson {
    return exportBody(entries, this.model.release, this.overridden);
  }

  location(section: Section): LocationJson {
    // The Location's own lines, grouped by the number of Limits above them.
    let limitsAbove = 0;
    const entryGroups = groupBy(section.entries, ({ statement }) => {
      while ((section.sections[limitsAbove]?.open?.node.start ?? Infinity) < statement.node.start) limitsAbove++;
      return limitsAbove;
    });
    const body = this.body({ entries: entryGroups.get(0) ?? [] });
    const limits = section.sections.map((limit, index) => {
      const { known, rest } = this.limit(limit, (word) => word);
      const entries = entryGroups.get(index + 1);
      return {
        methods: known,
        ...(isLimitExcept(limit) ? { except: true } : {}),
        ...rest,
        ...(entries ? { followedBy: this.body({ entries }) } : {}),
      };
    });
    return { path: section.open?.value ?? "", ...body, ...(limits.length > 0 ? { limits } : {}) };
  }

  policy(section: Section): PolicyJson {
    const body = this.body(section);
    const limits = section.sections.map((limit) => {
      const { known, rest } = this.limit(limit, (word) => findOperation(word)?.name);
      return { operations: known, ...rest };
    });
    return { name: section.open?.value ?? "", ...body, limits };
  }

  private limit(limit: Section, nameOf: (word: string) => string | undefined): { known: string[]; rest: LimitJson } {
    const words = limit.targets.map(({ word, code }) => ({
      text: word.text,
      name: code === undefined ? undefined : nameOf(word.text),
    }));
    const otherWords = words.filter(({ name }) => !name).map(({ text }) => text);
    const known = words.flatMap(({ name }) => name ?? []);
    return { known, rest: { ...(otherWords.length > 0 ? { otherWords } : {}), ...this.body(limit) } };
  }
}

function checkRoundTrip(model: Model, json: ConfigJson): void {
  try {
    const [{ encoding, binary }] = model.documents;
    const text = joinLines(render(json, model.release));
    const again = loadModelUnchecked({ text, encoding, binary }, { cups: model.release.name, kind: model.kind });
    if (describeFirstDifference(model, again) === undefined) return;
  } catch (error) {
    if (!(error instanceof RenderError)) throw error;
  }
  const problem = "The settings form cannot express how cupsd reads this file.";
  throw new LintHintError("broken-blocks", problem, "fix-or-export-tree");
}

/** Reads a file to export. The JSON has to stand alone, so cups-files.conf and included files are not read. */
export function loadForExport(source: Source, given: ExportOptions): Model {
  const options = validateOptions("The options", given, EXPORT_SHAPE);
  return loadModel(source, { ...options, cupsFiles: undefined, readInclude: undefined });
}

/** The settings form, with each string spelt as in the model. */
export function settingsFormOf(model: Model, options: ExportOptions): ConfigJson {
  const [{ template, encoding }] = model.documents;
  if (template) throw badOption("A template has no fixed values. Export its tree with --ast, or render it first.");
  const exporter = new Exporter(model);
  const { settings = {}, lines } = exporter.body(model.top);
  const listeners = model.top.entries
    .filter(isParsedEntry)
    .filter(({ value, definition }) => value.kind === "listener" && definition.name in settings);
  const listenerOrder = listenerOrderMatters(listeners)
    ? listeners.map(({ definition, statement }) => `${definition.name} ${statement.value}`)
    : [];
  const blocks = (place: Section["place"]): Section[] =>
    model.top.sections.filter((section) => section.place === place);
  const json: ConfigJson = {
    $schema: options.schema ?? `${SCHEMA_FOLDER}/config.schema.json`,
    formatVersion: FORMAT_VERSION,
    kind: model.kind,
    cups: model.release.name,
    ...(encoding === "utf-8" ? {} : { encoding }),
    ...(options.effective ? { effective: true } : {}),
    settings: options.effective ? defaultsAt(model, model.top, settings) : settings,
    ...(listenerOrder.length > 0 ? { listenerOrder } : {}),
    ...(lines ? { lines } : {}),
    ...(model.kind === "cupsd.conf"
      ? {
          locations: blocks("location").map((one) => exporter.location(one)),
          policies: blocks("policy").map((one) => exporter.policy(one)),
        }
      : {}),
  };
  checkRoundTrip(model, json);
  const defaultPolicy = defaultPolicyOf(model);
  if (options.effective && model.kind === "cupsd.conf" && defaultPolicy.builtIn)
    json.builtInPolicy = exporter.policy(defaultPolicy.sections[0] as Section);
  return exporter.overridden.length > 0 ? { ...json, overridden: exporter.overridden } : json;
}

/** The settings form as plain UTF-8, if only the file's comments have other bytes. Otherwise undefined. */
export function asPlainUtf8({ encoding, ...json }: ConfigJson): ConfigJson | undefined {
  if (encoding !== "latin1") return json;
  const values = JSON.stringify({ ...json, $schema: undefined, overridden: undefined });
  const isUtf8 = decode(toBytes(values, "latin1")).encoding === "utf-8";
  return isUtf8 ? withReadableStrings(json, "latin1") : undefined;
}

/** The file's meaning as a document that a person would edit. Comments stay in the file: see `importJson`'s `onto`. */
export function exportJson(source: Source, options: ExportOptions = {}): ConfigJson {
  const json = settingsFormOf(loadForExport(source, options), options);
  return asPlainUtf8(json) ?? json;
}

/** The lossless tree. Importing it gives back the same bytes. */
export function exportTree(
  source: Source,
  given: Pick<ExportOptions, "fileName" | "template" | "schema"> = {},
): TreeJson {
  const options = validateOptions("The options", given, EXPORT_SHAPE);
  const { encoding, children } = parseTree(decode(source), isTemplate(options));
  const $schema = options.schema ?? `${SCHEMA_FOLDER}/tree.schema.json`;
  return { $schema, formatVersion: FORMAT_VERSION, type: "file", encoding, children: children.map(nodeToJson) };
}
