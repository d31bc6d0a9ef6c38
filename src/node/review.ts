// `diff --since`: finds what a repository's servers allow now and did not at a commit, and the gaps that changed.

import { join, relative } from "node:path";
import { isSameMeaning } from "../access/diff/diff.js";
import { isTemplate } from "../config/model/load/read-options.js";
import { changedVariable } from "../repository/compare/changed-variables.js";
import { accessVariablesIn } from "../repository/compare/compare-templates.js";
import { type ConfigPair, pairConfigs } from "../repository/compare/pair-configs.js";
import { mayDiffer, type ReviewedConfig, reviewPair } from "../repository/compare/review-pair.js";
import { isBinaryName, isNeverCode } from "../repository/source/file-formats.js";
import { folderOf } from "../repository/source/paths.js";
import type { Gap } from "../repository/target/gap.js";
import { failureGap } from "../repository/target/gap.js";
import { uniqueBy } from "../util/collections.js";
import { CupsconfError } from "../util/error.js";
import { escapeControls } from "../util/escape.js";
import { decode } from "../util/source.js";
import { type Checkout, withCheckout } from "./io/checkout.js";
import { matchesAnything } from "./io/find/discover.js";
import { Settings } from "./io/find/settings.js";
import { baseOf, type ChangedFile, changedSince, ignoredByGit, repositoryTop } from "./io/git.js";
import { shortPath } from "./io/paths.js";
import { tryQuietly } from "./io/system.js";
import { placeOnSide, type ReviewSide, readSide } from "./review-sides.js";

/** A gap that the change touches. `isGone` is set for one that only the commit has. */
export type TouchedGap = Gap & { isGone?: boolean };

/** The result of `diff --since`. Its paths are in the form that is shown to the user. */
export interface Review {
  base: string;
  configs: ReviewedConfig[];
  gaps: TouchedGap[];
}

/** A changed cups-files.conf that is compared by itself is not reported again with the cupsd.conf beside it. */
function withoutRepeatedCupsFiles(pairs: readonly ConfigPair[]): ConfigPair[] {
  const placeOf = ({ old, next }: ConfigPair): string => {
    const { server, path } = (next ?? old) as NonNullable<ConfigPair["next"]>;
    return JSON.stringify(server.stepFiles.length > 0 ? [server.path, server.name] : [folderOf(path)]);
  };
  const compared = new Set(pairs.filter(({ old, next }) => (next ?? old)?.kind === "cups-files.conf").map(placeOf));
  return pairs.map((pair) => {
    const { old, next } = pair;
    if (!old || !next || !compared.has(placeOf(pair))) return pair;
    return { old: { ...old, options: { ...old.options, cupsFiles: next.options.cupsFiles } }, next };
  });
}

/** The gaps that only one side has. One that is gone leaves the old side unknown, and so the comparison too. */
function changedGaps(old: ReviewSide, next: ReviewSide, movedTo: (path: string) => string): TouchedGap[] {
  const keyOf = (path: string, { cause, evidence }: Gap): string => JSON.stringify([path, cause.type, evidence]);
  const oldKeys = new Set(old.gaps.map((gap) => keyOf(movedTo(gap.path), gap)));
  const nextKeys = new Set(next.gaps.map((gap) => keyOf(gap.path, gap)));
  const added = next.gaps.filter((gap) => !oldKeys.has(keyOf(gap.path, gap)));
  const isGone = (gap: Gap): boolean =>
    !nextKeys.has(keyOf(movedTo(gap.path), gap)) && !added.some(({ path }) => path === movedTo(gap.path));
  return [...added, ...old.gaps.filter(isGone).map((gap) => ({ ...gap, isGone: true }))];
}

/** The changed files that give a variable of a server's template or steps another value. */
function changedVariableGaps(old: ReviewSide, next: ReviewSide, changed: readonly ChangedFile[]): Gap[] {
  const users = next.configs.map(({ server, path, source, options }) => ({
    path,
    // The steps of a server are followed, so a value that they assign has been compared.
    followed: options.sourceOfLine ? server.stepFiles : [],
    names: [...server.variables, ...(isTemplate(options) ? accessVariablesIn(decode(source).text) : [])],
  }));
  const textOn = ({ tree }: ReviewSide, path: string | undefined): string => {
    const content = path === undefined ? undefined : tryQuietly(() => tree.read(path));
    return decode(content ?? "").text;
  };
  if (users.every(({ names }) => names.length === 0)) return [];
  return changed.flatMap((file) => {
    const path = (file.path ?? file.oldPath) as string;
    if (isNeverCode(path) || next.configs.some((config) => config.path === path && !config.options.sourceOfLine))
      return [];
    const oldText = textOn(old, file.oldPath);
    const nextText = textOn(next, file.path);
    return users.flatMap(({ path: usedBy, followed, names }): Gap[] => {
      const found = followed.includes(path) ? undefined : changedVariable(names, oldText, nextText);
      if (!found) return [];
      return [
        {
          path,
          line: found.line,
          column: 1,
          cause: { type: "changed-variable", name: found.name, usedBy },
          inContainer: false,
          evidence: "",
        },
      ];
    });
  });
}

async function reviewCheckout(
  checkout: Checkout,
  top: string,
  changed: readonly ChangedFile[],
  places: readonly string[],
  settings: Settings,
  oldCups: string | undefined,
): Promise<Omit<Review, "base">> {
  const { flags } = settings;
  const settingsOfCommit = new Settings(flags);
  const outsideGit = ignoredByGit(top);
  // A file is ignored only if both sides ignore it, so that a change cannot switch its own review off.
  const isIgnored = async (path: string): Promise<boolean> =>
    (await settings.isIgnored(join(top, path))) &&
    (await settingsOfCommit.isIgnored(join(flags.config ? top : checkout.top, path)).catch(() => false));
  const isOutsideGit = (path: string): boolean =>
    outsideGit.some((ignored) => path === ignored || (ignored.endsWith("/") && path.startsWith(ignored)));
  const next = await readSide({
    top,
    workingTop: top,
    places,
    settings,
    isIgnored: async (path) => isOutsideGit(path) || isIgnored(path),
  });
  // Both sides are read with today's settings, and each with its own neighbours.
  const todaysSettings = new Settings(flags, undefined, (absolute) => join(top, relative(checkout.top, absolute)));
  const old = await readSide({ top: checkout.top, workingTop: top, places, settings: todaysSettings, isIgnored });

  const moves = new Map(changed.flatMap(({ oldPath, path }) => (oldPath && path ? [[oldPath, path] as const] : [])));
  const movedTo = (path: string): string => moves.get(path) ?? path;
  const pairs = withoutRepeatedCupsFiles(pairConfigs(old.configs, next.configs, movedTo)).filter(mayDiffer);
  const hasOnlyUnchangedIncludes = (pair: ConfigPair, { comparison, gaps }: ReviewedConfig): boolean =>
    decode(pair.old?.source ?? "").text === decode(pair.next?.source ?? "").text &&
    gaps.length === 0 &&
    comparison !== undefined &&
    isSameMeaning(comparison.report.diff);
  const configs: ReviewedConfig[] = [];
  for (const pair of pairs) {
    const reviewed = reviewPair(pair, oldCups);
    if (!hasOnlyUnchangedIncludes(pair, reviewed)) configs.push(reviewed);
  }
  const submoduleGaps = checkout.missingSubmodules.map((path): Gap => {
    const reason = `The submodule lacks the commit that it was at. Fetch it with git -C ${escapeControls(path)} fetch --unshallow.`;
    return failureGap(path, reason);
  });
  const touchedPaths = new Set(changed.map(({ path }) => path));
  const unreadable = next.gaps.filter(({ path, evidence }) => evidence === "" && touchedPaths.has(path));
  const gaps = [
    ...changedGaps(old, next, movedTo),
    ...unreadable,
    ...configs.flatMap((config) => config.gaps),
    ...changedVariableGaps(old, next, changed),
    ...submoduleGaps,
  ];
  const shown = (path: string): string => shortPath(join(top, path));
  return {
    configs: configs.map((config) => ({
      ...config,
      path: shown(config.path),
      oldPath: config.oldPath && shown(config.oldPath),
    })),
    gaps: uniqueBy(gaps, ({ path, line }) => `${path}:${line}`).map((gap) => ({ ...gap, path: shown(gap.path) })),
  };
}

/** `oldCups` is the release for the old side, if it differs. */
export async function reviewSince(
  ref: string,
  given: readonly string[],
  settings: Settings,
  oldCups: string | undefined,
): Promise<Review> {
  const base = baseOf(ref);
  const top = repositoryTop();
  const places = given.length > 0 ? given : ["."];
  const changed = changedSince(top, base);
  const absent: string[] = [];
  for (const place of places) if (!(await matchesAnything(placeOnSide(place, top, top)))) absent.push(place);
  if (changed.length === 0 && absent.length === 0) return { base, configs: [], gaps: [] };
  return withCheckout(
    top,
    base,
    (path) => !isBinaryName(path),
    async (checkout) => {
      for (const place of absent) {
        const wasThere = await matchesAnything(placeOnSide(place, checkout.top, top));
        if (!wasThere)
          throw new CupsconfError("io", `There is no ${escapeControls(place)}, now or in ${escapeControls(ref)}.`);
      }
      return { base, ...(await reviewCheckout(checkout, top, changed, places, settings, oldCups)) };
    },
  );
}
