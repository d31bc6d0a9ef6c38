import type { HttpMethod } from "../../../config/catalog/operations/operations.js";
import type { Traits } from "../../../config/catalog/releases/history.js";
import type { AccessRules, Location, Model } from "../../../config/model/model.js";
import { ALL_METHODS, methodMask } from "../../../config/model/read/location-block.js";
import { createInterner, getOrInsert, groupBy, memoize, unique, uniqueBy } from "../../../util/collections.js";
import { asciiLower } from "../../../util/words.js";
import { comparedPath, escapePath, isServable, QUEUE_PATH_PREFIX, toByteString } from "../request/request-path.js";

/** A Location's path as the bytes that cupsd holds. */
export function pathBytes({ path, variants }: Location): string {
  return toByteString(path, variants[0]?.rules.section.open?.document.encoding);
}

/** _httpUpdate has forgotten these methods by the time of cupsdFindBest, so they match a block for any method. */
const FORGOTTEN_METHODS: readonly HttpMethod[] = ["OPTIONS", "TRACE", "DELETE"];

/**
 * Finds the Location for a request, as cupsdFindBest does: the one with the longest path that starts the request's.
 * It looks up each prefix whose length some Location has, so it does not scan them all.
 */
export class LocationIndex {
  private readonly traits: Traits;
  private readonly byLowerCasePath: Map<string, Location[]>;
  /** The lengths of the Locations' paths, the longest first. */
  private readonly pathLengths: number[];
  /** Earlier results, by method and path. Null stands for no Location. */
  private readonly cache = new Map<HttpMethod, Map<string, AccessRules | null>>();

  constructor(model: Model) {
    // cupsd keeps Locations in descending order, which settles ties between paths that differ only in case.
    const usable = [...model.locations.values()]
      .filter(({ path }) => path.startsWith("/"))
      .map((location) => ({ path: pathBytes(location), variants: location.variants }))
      .sort((a, b) => (a.path < b.path ? 1 : -1));
    this.traits = model.release.traits;
    this.byLowerCasePath = groupBy(usable, ({ path }) => asciiLower(path));
    this.pathLengths = unique(usable.map(({ path }) => path.length)).sort((a, b) => b - a);
  }

  /** The access rules for a path as the client sends it. Undefined if no Location covers it. */
  forRequest(path: string, method: HttpMethod): AccessRules | undefined {
    const byPath = getOrInsert(this.cache, method, () => new Map<string, AccessRules | null>());
    const rules = getOrInsert(byPath, path, () => this.forPrefix(comparedPath(path, this.traits), method) ?? null);
    return rules ?? undefined;
  }

  /** The access rules for a path that is already decoded and trimmed, with one character for each byte. */
  forPrefix(path: string, method: HttpMethod): AccessRules | undefined {
    const mask = FORGOTTEN_METHODS.includes(method) ? ALL_METHODS : methodMask(method);
    const lowerCasePath = asciiLower(path);
    for (const length of this.pathLengths) {
      if (length > path.length) continue;
      for (const location of this.byLowerCasePath.get(lowerCasePath.slice(0, length)) ?? []) {
        // Case is ignored only in the path of a queue.
        if (!path.startsWith(location.path) && !QUEUE_PATH_PREFIX.test(path)) continue;
        const usable = this.traits.locationLimitsMatch ? location.variants : location.variants.slice(0, 1);
        const variant = usable.find(({ methods }) => methods & mask);
        if (variant) return variant.rules;
      }
    }
    return undefined;
  }
}

/** cupsd treats these paths in a way of their own, whether or not a Location names them. */
const BUILT_IN_PATHS = ["/printers/", "/classes/", "/admin", "/jobs"];

/** Characters that a real path is unlikely to go on with. */
const UNLIKELY_CHARACTERS = [..."xqz~_0123456789"];

/** Each declared path, and one just below it that no other Location covers, such as "/admin" and "/adminx". */
function samplePaths(declared: readonly string[]): string[] {
  // "/Printers/desk" is matched in one way as it is written, and in another as the path of a queue.
  const asQueuePath = (path: string): string => path.replace(/^\/(?:printers|classes)\//i, asciiLower);
  const prefixes = unique(["/", ...declared, ...BUILT_IN_PATHS].flatMap((path) => [path, asQueuePath(path)]));
  const taken = new Set(prefixes.map(asciiLower));
  const extended = prefixes.map((prefix) => {
    const isFree = (ending: string): boolean => !taken.has(asciiLower(prefix) + ending);
    return prefix + (UNLIKELY_CHARACTERS.find(isFree) ?? "!");
  });
  return [...prefixes, ...extended].filter(isServable).map(escapePath);
}

/** Paths that between them meet every combination of Locations that the models can match. Plain ones come first. */
export function distinguishingPaths(models: readonly Model[]): readonly string[] {
  const declared = models
    .flatMap((model) => [...model.locations.values()].map(pathBytes))
    .filter((path) => path.startsWith("/"));
  return samplePaths(declared);
}

function findPathsOfModel(model: Model): readonly string[] {
  return distinguishingPaths([model]);
}

/** Paths that between them meet every Location of one model. The result is cached. */
export function distinguishingPathsOf(model: Model): readonly string[] {
  return memoize(model, findPathsOfModel);
}

/** Of paths that meet the same Location on every one of the servers, keeps the first. */
export function onePathPerLocation(
  servers: readonly { locations: LocationIndex }[],
  paths: readonly string[],
  method: HttpMethod,
): string[] {
  const idOf = createInterner<AccessRules | undefined>();
  const locationsKey = (path: string): string =>
    servers.map(({ locations }) => idOf(locations.forRequest(path, method))).join();
  return uniqueBy(paths, locationsKey);
}
