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
  /** Read with atoi: never an error. */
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
export interface Reading {
  readonly kind: ValueKind;
  /** As a config file would spell it. */
  readonly default?: string;
  /**
   * Set for a directive that conf.c reads with code of its own, and says what a bad value does there.
   * The rest go through parse_variable, where that depends on the release.
   */
  readonly onBadValue?: "logged" | "fatal";
  /** What a line with no value means, where it is allowed. */
  readonly whenEmpty?: string;
  /** The release's parser does not know the name, although earlier and later ones do. */
  readonly absent?: boolean;
}

export interface Facts extends Reading, Lifetime {
  readonly doc: string;
  /** Lines of one topic belong together in a file. */
  readonly topic?: string;
  /** The top level unless given. */
  readonly places?: readonly Place[];
  /** Describes a default that depends on the build or the machine. */
  readonly defaultNote?: string;
  readonly keywords?: readonly string[];
  readonly keywordLifetimes?: Readonly<Record<string, Lifetime>>;
  /** Other spellings, in lower case, and the keyword that each means. */
  readonly synonyms?: Readonly<Record<string, string>>;
  readonly separator?: "space" | "comma" | "either";
  /** The release that moved it from cupsd.conf, which still skips it in silence. */
  readonly movedIn?: string;
  /** It has only ever been read from cups-files.conf. */
  readonly filesOnly?: boolean;
  /** After its removal both files skip it in silence. */
  readonly stillTolerated?: boolean;
  readonly macOSOnly?: boolean;
  /** The distributions whose patch adds it. To every other build it is unknown. */
  readonly patchedIn?: string;
  /** The directive whose setting this one shares. */
  readonly sameAs?: string;
  /** cupsd warns whenever it is used. */
  readonly deprecated?: boolean;
  /** The directive that takes the same value in its place. */
  readonly renamedTo?: string;
  /** What to use instead, as a sentence. */
  readonly instead?: string;
  /** Putting it into effect can give someone more power, or more to read. */
  readonly grantsAccess?: boolean;
  /** Its values from the strictest to the loosest, where they have such an order. */
  readonly loosening?: readonly (string | boolean)[];
  /** With 0 there is no limit, so that is the largest value. */
  readonly zeroIsNoLimit?: boolean;
  /** A value above 0 and below this one is too small to work, and what happens then. */
  readonly unworkable?: readonly [below: number, effect: string];
  /** Of two lines for one name, in any letter case, the first counts. */
  readonly firstWins?: boolean;
  /** Changes by the release that made them, oldest first. */
  readonly changes?: Readonly<Record<string, Partial<Reading>>>;
}

export type FactTable = Readonly<Record<string, Facts>>;
