import { dirname, isAbsolute, join, relative, resolve } from "node:path";
import { type Expectations, findExpectationProblems } from "../../../access/matrix/expect/expectations.js";
import type { FileKind } from "../../../config/catalog/facts.js";
import { STANDARDS } from "../../../config/catalog/standards/standards.js";
import type { ReadOptions } from "../../../config/model/load/read-options.js";
import { loadJsonDocument, loadValidator } from "../../../json/load-reader.js";
import type { RuleSettings } from "../../../lint/lint.js";
import { mergedExpectations, noSuchStandard } from "../../../lint/standards.js";
import { isRecord } from "../../../util/arguments.js";
import { createInterner, getOrInsert, unique, uniqueBy } from "../../../util/collections.js";
import { badOption, CupsconfError } from "../../../util/error.js";
import { escapeControls, quote } from "../../../util/escape.js";
import { LIMITS, limitExceeded } from "../../../util/limits.js";
import { realPathOf, shortPath, withForwardSlashes } from "../paths.js";
import { isFile, readBytes } from "../read-file.js";
import { withPathInErrors } from "../system.js";

export const RC_NAME = ".cupsconfrc.json";

/** The names that other tools' settings have, and slips. A backup or a sample is none. */
export function isNearRcName(name: string): boolean {
  // Most runs meet no such name, and are spared compiling the long pattern.
  if (!/^\.cups|conf.?(?:rc|config)/i.test(name)) return false;
  return /^(?:\.?cupsd?conf[-_.]?(?:rc|config)(?:\.(?:json[c5]?|ya?ml|toml|[cm]?[jt]s|json\.txt))?|\.cupsconf(?:\.(?:jsonc?|ya?ml|toml))?)$/i.test(
    name,
  );
}

export interface RcSettings {
  cups?: ReadOptions["cups"];
  kind?: FileKind;
  template?: boolean;
  fragment?: boolean;
  rules?: RuleSettings;
  expect?: Expectations;
}

interface RcJson extends RcSettings {
  extends?: string | string[];
  ignore?: string[];
  overrides?: (RcJson & { files: string[] })[];
}

/** Some settings, for the files that match each of the lists of globs. */
interface RcLayer {
  json: RcJson;
  globs: string[][];
}

/** Where to read a path, which may lie in an image. */
type Locate = (path: string) => string;

export interface Rc {
  ignores(path: string): boolean;
  settingsFor(path: string): RcSettings;
}

/** A name that is no path from `from` is looked for in each node_modules above it, as Node.js would. */
function extendedPath(name: string, from: string, locate: Locate): string {
  if (name.startsWith("cupsconf:")) throw noSuchStandard(name);
  if (/^[a-z][\w+.-]+:\/\//i.test(name))
    throw badOption(`extends fetches no URL. Save ${quote(name)}, and give its path.`);
  const candidates = [resolve(dirname(from), name)];
  const isPath = /^\.\.?[/\\]/.test(name) || isAbsolute(name);
  for (let folder = from; !isPath && dirname(folder) !== folder; folder = dirname(folder))
    candidates.push(join(dirname(folder), "node_modules", name));
  const found = candidates.find((path) => isFile(locate(path)));
  if (found) return locate(found) === found ? realPathOf(found) : found;
  const where = isPath
    ? ""
    : ", here or in an installed package. A package needs the path of its file, as in print-standard/cupsconfrc.json";
  throw new CupsconfError("io", `extends names ${quote(name)}, but there is no such file${where}.`);
}

/** Later wins, so of a layer that comes several times only the last counts. */
function withoutRepeats(layers: readonly RcLayer[]): RcLayer[] {
  const idOf = createInterner<unknown>();
  const lastOfEach = uniqueBy([...layers].reverse(), ({ json, globs }) => [json, ...globs].map(idOf).join());
  if (lastOfEach.length > LIMITS.settingsLayers)
    throw limitExceeded(`extends and overrides make more than ${LIMITS.settingsLayers} sets of settings`);
  return lastOfEach.reverse();
}

/** What is left to check of one file's `expect`, which may only take keys away or add a reason. */
function withoutPartial(expect: Expectations): Expectations {
  const takesAway = (given: unknown): boolean => isRecord(given) && Object.values(given).includes(null);
  const whole = Object.entries(expect).filter(([, given]) => !takesAway(given));
  const partial = Object.entries(expect).filter(([, given]) => takesAway(given));
  return { ...mergedExpectations({}, Object.fromEntries(partial)), ...Object.fromEntries(whole) };
}

async function layersAt(top: string, locate: Locate): Promise<RcLayer[]> {
  const [JsonDocument, validate] = await Promise.all([loadJsonDocument(), loadValidator("cupsconfrc")]);

  function read(path: string): RcJson {
    const document = new JsonDocument(readBytes(locate(path)));
    const json = document.validated<RcJson>(validate);
    const places = [[[], json] as const, ...(json.overrides ?? []).map((one, at) => [["overrides", at], one] as const)];
    const problems = places.flatMap(([place, { expect = {} }]) =>
      findExpectationProblems(withoutPartial(expect)).map((problem) => ({
        ...problem,
        path: [...place, "expect", ...problem.path],
      })),
    );
    if (problems.length > 0) throw document.error(problems);
    return json;
  }

  const layersOfFile = new Map<string, RcLayer[]>();

  /** A file that several others extend is read once. `chain` has the files that lead to it. */
  function inherit(name: string, chain: readonly string[]): RcLayer[] {
    if (Object.hasOwn(STANDARDS, name)) return [{ json: STANDARDS[name] as RcJson, globs: [] }];
    const from = chain.at(-1) as string;
    const path = withPathInErrors(shortPath(from), () => extendedPath(name, from, locate));
    if (chain.includes(path))
      throw badOption(`extends goes in a circle: ${escapeControls([...chain, path].map(shortPath).join(" → "))}.`);
    if (chain.length > LIMITS.extendsDepth)
      throw limitExceeded(
        `extends goes more than ${LIMITS.extendsDepth} files deep, at ${escapeControls(shortPath(path))}`,
      );
    return getOrInsert(layersOfFile, path, () => {
      const json = withPathInErrors(shortPath(path), () => read(path));
      return flatten(json, [...chain, path]);
    });
  }

  /** `chain` has the files that lead here, this one last. */
  function flatten(json: RcJson, chain: readonly string[]): RcLayer[] {
    const inherited = [json.extends ?? []].flat().flatMap((name) => inherit(name, chain));
    const overrides = (json.overrides ?? []).flatMap((override) =>
      flatten(override, chain).map((layer) => ({ ...layer, globs: unique([override.files, ...layer.globs]) })),
    );
    return withoutRepeats([...inherited, { json, globs: [] }, ...overrides]);
  }

  const json = withPathInErrors(shortPath(top), () => read(top));
  return flatten(json, [top]);
}

/** Every glob starts at the folder of `path`, also one of an extended file. */
export async function loadRc(path: string, locate: Locate): Promise<Rc> {
  const all = await layersAt(path, locate);
  const { default: picomatch } = await import("picomatch");
  const matcher = (globs: readonly string[]): ((file: string) => boolean) => {
    const expand = (glob: string): string[] => {
      const anchored = /\/./.test(glob) ? glob.replace(/^\.?\//, "") : `**/${glob}`;
      return [anchored.replace(/\/$/, ""), `${anchored.replace(/\/$/, "")}/**`];
    };
    const [wanted, excepted] = [false, true].map((negated) =>
      picomatch(
        globs.filter((glob) => glob.startsWith("!") === negated).flatMap((glob) => expand(glob.replace(/^!/, ""))),
        { dot: true },
      ),
    );
    return (file) => {
      const name = withForwardSlashes(relative(dirname(path), file));
      return Boolean(wanted?.(name) && !excepted?.(name));
    };
  };
  const layers = all.map(({ json, globs }) => ({ json, matchers: globs.map(matcher) }));
  const layersFor = (file: string): RcJson[] =>
    layers.filter(({ matchers }) => matchers.every((matches) => matches(file))).map(({ json }) => json);
  return {
    ignores: matcher(all.flatMap(({ json, globs }) => (globs.length === 0 && json.ignore) || [])),
    settingsFor: (file) => {
      const own = layersFor(file);
      const rules = Object.assign({}, ...own.map((json) => json.rules));
      const expect = own.reduce((all: Expectations, json) => mergedExpectations(all, json.expect), {});
      return Object.assign({}, ...own, { rules, expect });
    },
  };
}
