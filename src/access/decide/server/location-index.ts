import type { HttpMethod } from "../../../config/catalog/operations/operations.js";
import type { Traits } from "../../../config/catalog/releases/history.js";
import type { AccessRules, Location, Model } from "../../../config/model/model.js";
import { ALL_METHODS, methodMask } from "../../../config/model/read/location-block.js";
import { createInterner, getOrInsert, groupBy, memoize, unique, uniqueBy } from "../../../util/collections.js";
import { asciiLower } from "../../../util/words.js";
import { asBytes, comparedPath, DESTINATION, escapePath, isServable } from "../request/request-path.js";

/** A Location's path as the bytes that cupsd holds. */
export function pathBytes({ path, variants }: Location): string {
  return asBytes(path, variants[0]?.rules.section.open?.document.encoding);
}

/** cupsdFindBest, with a look-up for each length of prefix in place of a scan. */
export class LocationIndex {
  private readonly traits: Traits;
  private readonly byFoldedPath: Map<string, Location[]>;
  private readonly lengths: number[];
  private readonly byMethod = new Map<HttpMethod, Map<string, AccessRules | null>>();

  constructor(model: Model) {
    // cupsd keeps Locations in descending order, which settles ties between paths that differ only in case.
    const usable = [...model.locations.values()]
      .filter(({ path }) => path.startsWith("/"))
      .map((location) => ({ path: pathBytes(location), variants: location.variants }))
      .sort((a, b) => (a.path < b.path ? 1 : -1));
    this.traits = model.release.traits;
    this.byFoldedPath = groupBy(usable, ({ path }) => asciiLower(path));
    this.lengths = unique(usable.map(({ path }) => path.length)).sort((a, b) => b - a);
  }

  forRequest(path: string, method: HttpMethod): AccessRules | undefined {
    const known = getOrInsert(this.byMethod, method, () => new Map<string, AccessRules | null>());
    return getOrInsert(known, path, () => this.forPrefix(comparedPath(path, this.traits), method) ?? null) ?? undefined;
  }

  /** `path` has one character for each byte. */
  forPrefix(path: string, method: HttpMethod): AccessRules | undefined {
    // _httpUpdate has forgotten these three methods by now, so they take the first terms that have any method left.
    const mask = method === "OPTIONS" || method === "TRACE" || method === "DELETE" ? ALL_METHODS : methodMask(method);
    const folded = asciiLower(path);
    for (const length of this.lengths) {
      if (length > path.length) continue;
      for (const location of this.byFoldedPath.get(folded.slice(0, length)) ?? []) {
        if (!path.startsWith(location.path) && !DESTINATION.test(path)) continue;
        const usable = this.traits.locationLimitsMatch ? location.variants : location.variants.slice(0, 1);
        const variant = usable.find(({ methods }) => methods & mask);
        if (variant) return variant.rules;
      }
    }
    return undefined;
  }
}

function pathsAround(declared: readonly string[]): string[] {
  const prefixes = unique(
    ["/", ...declared, "/printers/", "/classes/", "/admin", "/jobs"].flatMap((path) => [
      path,
      path.replace(/^\/(?:printers|classes)\//i, asciiLower),
    ]),
  );
  const taken = new Set(prefixes.map(asciiLower));
  const extended = prefixes.map((prefix) => {
    const isFree = (ending: string): boolean => !taken.has(asciiLower(prefix) + ending);
    return prefix + ([..."xqz~_0123456789"].find(isFree) ?? "!");
  });
  return [...prefixes, ...extended].filter(isServable).map(escapePath);
}

function ownPaths(model: Model): readonly string[] {
  return distinguishingPaths([model]);
}

/** The same as `distinguishingPaths` for one model, worked out once. */
export function pathsOf(model: Model): readonly string[] {
  return memoize(model, ownPaths);
}

/** Paths that between them meet every combination of Locations that the models can match. Plain ones come first. */
export function distinguishingPaths(models: readonly Model[]): readonly string[] {
  const declared = models
    .flatMap((model) => [...model.locations.values()].map(pathBytes))
    .filter((path) => path.startsWith("/"));
  return pathsAround(declared);
}

/** The first of each set of paths that meet the same Location on every one of the servers. */
export function onePathPerLocation(
  servers: readonly { locations: LocationIndex }[],
  paths: readonly string[],
  method: HttpMethod,
): string[] {
  const idOf = createInterner<AccessRules | undefined>();
  return uniqueBy(paths, (path) => servers.map(({ locations }) => idOf(locations.forRequest(path, method))).join());
}
