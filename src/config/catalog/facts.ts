/** `since` is inclusive and `until` exclusive. */
export interface Lifetime {
  readonly since?: string;
  readonly until?: string;
}

export type FileKind = "cupsd.conf" | "cups-files.conf";

export type Place = "top" | "location" | "location-limit" | "policy" | "policy-limit";

export type ValueKind =
  | "boolean"
  | "integer"
  /** An integer that is read with atoi, so it is never an error. */
  | "lenient-integer"
  /** A decimal from 0 to 19. */
  | "niceness"
  | "size"
  | "time"
  /** A time, or Yes for ever. */
  | "retention"
  | "mode"
  | "string"
  /** A path that must exist when cupsd starts. */
  | "path"
  | "account"
  | "device-pattern"
  | "keyword"
  /** Several keywords; a later line replaces an earlier one. */
  | "keywords"
  /** Names; lines add up. */
  | "list"
  | "listener"
  | "hosts"
  | "order"
  | "require"
  | "variable";

/** The facts about a directive that may differ between releases. */
export interface VersionedFacts {
  readonly kind: ValueKind;
  /** The default, as a config file would spell it. */
  readonly default?: string;
  /**
   * Set for a directive that conf.c reads with code of its own, and says what a bad value does there.
   * The rest go through parse_variable, where that depends on the release.
   */
  readonly onBadValue?: "logged" | "fatal";
  /** The value that a line with no value stands for, where such a line is allowed. */
  readonly whenEmpty?: string;
  /** The release's parser does not know the name, although earlier and later ones do. */
  readonly absent?: boolean;
}

export interface Facts extends VersionedFacts, Lifetime {
  readonly doc: string;
  /** Lines of one topic belong together in a file. */
  readonly topic?: string;
  /** Where the directive may stand. The top level unless given. */
  readonly places?: readonly Place[];
  /** Describes a default that depends on the build or the machine. */
  readonly defaultNote?: string;
  readonly keywords?: readonly string[];
  readonly keywordLifetimes?: Readonly<Record<string, Lifetime>>;
  /** Other spellings, in lower case, and the keyword that each means. */
  readonly synonyms?: Readonly<Record<string, string>>;
  readonly separator?: "space" | "comma" | "either";
  /** The release that moved the directive to cups-files.conf. In cupsd.conf it is then skipped silently. */
  readonly movedIn?: string;
  /** The directive has only ever been read from cups-files.conf. */
  readonly filesOnly?: boolean;
  /** The directive was removed, but both files still skip it silently. */
  readonly skippedAfterRemoval?: boolean;
  readonly macOSOnly?: boolean;
  /** The distributions whose patch adds the directive. Every other build does not know it. */
  readonly patchedIn?: string;
  /** The directive whose setting this one shares. */
  readonly aliasOf?: string;
  /** cupsd warns whenever the directive is used. */
  readonly deprecated?: boolean;
  /** The directive that takes the same value in its place. */
  readonly renamedTo?: string;
  /** A sentence that says what to use instead. */
  readonly replacementAdvice?: string;
  /** The directive can give someone more power, or more to read. */
  readonly grantsAccess?: boolean;
  /** The directive's values from the strictest to the loosest, where they have such an order. */
  readonly strictToLoose?: readonly (string | boolean)[];
  /** With 0 there is no limit, so that is the largest value. */
  readonly zeroIsNoLimit?: boolean;
  /** The smallest value above 0 that works, and the consequence of a smaller one, worded to follow "so". */
  readonly usefulMinimum?: { readonly value: number; readonly consequence: string };
  /** Of two lines for one name, in any letter case, the first counts. */
  readonly firstWins?: boolean;
  /** Changes by the release that made them, oldest first. */
  readonly changes?: Readonly<Record<string, Partial<VersionedFacts>>>;
}

export type FactTable = Readonly<Record<string, Facts>>;
