import type { DirectiveFacts } from "../catalog/directives/definitions.js";

export type DirectiveName = keyof DirectiveFacts;

/** Seconds, or a number with a unit such as "5m". */
export type Time = number | `${number}${"" | "m" | "h" | "d" | "w"}`;

/** Bytes, or a number with a unit such as "10m". */
export type Size = number | `${number}${"" | "k" | "m" | "g"}`;

type BooleanInput = boolean | "Yes" | "No" | "On" | "Off";

/** Any string, with the known ones listed for completion. */
type WithAnyString<Known> = Known | (string & {});

type OneOrMore<T> = T | readonly T[];

type KeywordsOf<F> = F extends { keywords: readonly (infer K)[] } ? K : never;

/** The value of a Require as data, as the tree has it. Each name is one user or group, whatever characters it has. */
export type RequireInput =
  { type: "valid-user" | "user" | "group"; names: readonly string[] } | { type: "valid-user"; names?: undefined };

interface Inputs<F> {
  boolean: BooleanInput;
  integer: number;
  "lenient-integer": number;
  size: Size;
  time: Time;
  retention: Time | BooleanInput;
  mode: number | `0${number}`;
  string: [KeywordsOf<F>] extends [never] ? string : KeywordsOf<F>;
  path: string;
  account: string | number;
  keyword: KeywordsOf<F>;
  keywords: OneOrMore<KeywordsOf<F>>;
  order: KeywordsOf<F>;
  list: OneOrMore<WithAnyString<KeywordsOf<F>>>;
  hosts: OneOrMore<WithAnyString<KeywordsOf<F>>>;
  listener: OneOrMore<string | number>;
  require: OneOrMore<"valid-user" | `user ${string}` | `group ${string}` | RequireInput>;
  variable: OneOrMore<`${string} ${string}`>;
}

interface Outputs<F> extends Record<"keywords" | "list" | "hosts" | "listener" | "require" | "variable", string[]> {
  boolean: boolean;
  integer: number;
  "lenient-integer": number;
  size: number;
  time: number;
  retention: number | boolean;
  mode: string;
  string: string;
  path: string;
  account: string;
  keyword: KeywordsOf<F>;
  order: KeywordsOf<F>;
}

/** The value that `set` and `add` take for a directive. */
export type ValueFor<N extends DirectiveName> = N extends "FileDevice"
  ? BooleanInput | `^${string}`
  : Inputs<DirectiveFacts[N]>[DirectiveFacts[N]["kind"]];

/** The value that `get` returns for a directive. */
export type ResultFor<N extends DirectiveName> = N extends "FileDevice"
  ? boolean | string
  : Outputs<DirectiveFacts[N]>[DirectiveFacts[N]["kind"]];

/** The directives that `add` applies to. */
export type ListName = {
  [N in DirectiveName]: DirectiveFacts[N]["kind"] extends
    | "keywords"
    | "list"
    | "hosts"
    | "listener"
    | "require"
    | "variable"
    ? N
    : never;
}[DirectiveName];
