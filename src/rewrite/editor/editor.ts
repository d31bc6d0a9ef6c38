// The library's editor. This file checks the arguments and gives each directive its type. UntypedEditor does the work: it
// has src/edit plan each change, refuses one that cupsd would misread, and collects notes on what the changes mean.
//
//   const editor = edit(text).add("Allow", "@LOCAL", { location: "/" });
//   editor.print(); // the text with one more line
//   editor.notes;   // says who can now print

import { READ_OPTION_TYPES, type ReadOptions } from "../../config/model/load/read-options.js";
import type { QueueFiles } from "../../config/model/model.js";
import { REQUIRE_TYPES } from "../../config/values/require.js";
import type { DirectiveName, ListName, RequireInput, ResultFor, ValueFor } from "../../config/values/value-types.js";
import { copyBlockEdit, renameBlockEdit } from "../../edit/blocks/copy-block.js";
import type { EditOptions } from "../../edit/checked-edit.js";
import { Draft } from "../../edit/draft.js";
import type { Setting } from "../../edit/lookup.js";
import { type Scope, scopeOfBlock } from "../../edit/scope.js";
import type { ConfigJson, TypedSettings } from "../../json/config-json.js";
import {
  type ArgumentType,
  BOOLEAN_TYPE,
  checkArgument,
  isRecord,
  type OptionTypes,
  oneOf,
  SOURCE_TYPE,
  STRING_ARRAY_TYPE,
  STRING_TYPE,
  validateOptions,
} from "../../util/arguments.js";
import { encode, type SameTypeAs, type Source, withReadableStrings } from "../../util/source.js";
import { mergeEdit } from "../merge/merge.js";
import { setSwitches } from "./switches/switch-edits.js";
import { type Switches, switchesOf } from "./switches/switches.js";
import { type Input, UntypedEditor } from "./untyped-editor.js";

/** Any string but a literal, so that a misspelt name in the code still does not compile. */
type AnyName<N extends string> = string extends N ? N : never;

/** Text that is known only when the program runs, alone or in a list. A literal is held to its directive's type. */
type RuntimeText<V> = V extends string
  ? Record<never, never> extends Record<V, true>
    ? V
    : never
  : V extends readonly (infer Item)[]
    ? string extends Item
      ? V
      : never
    : never;

type FragmentInput = Source | Partial<ConfigJson> | Partial<ConfigJson<TypedSettings>>;

/** Changes only the lines concerned. Making an edit twice is making it once, and one that throws changes nothing. */
export interface Editor<S extends Source = Source> {
  /** The value that takes effect, or the default. */
  get<N extends DirectiveName>(name: N, scope?: Scope): Setting<ResultFor<N>>;
  get<N extends string>(name: AnyName<N>, scope?: Scope): Setting;
  /** Replaces the value, or the whole list. Creates the block if need be. A value of type string is checked when it runs. */
  set<N extends DirectiveName, V extends Input = never>(
    name: N,
    value: ValueFor<N> | RuntimeText<V>,
    options?: EditOptions,
  ): this;
  /** For a name that is known only when the program runs. The edit checks it then. */
  set<N extends string>(name: AnyName<N>, value: Input, options?: EditOptions): this;
  /** Adds to a list what it does not have yet. */
  add<N extends ListName, V extends Input = never>(
    name: N,
    value: ValueFor<N> | RuntimeText<V>,
    options?: EditOptions,
  ): this;
  add<N extends string>(name: AnyName<N>, value: Input, options?: EditOptions): this;
  /** Removes a directive, known or not; with `value`, only that. Its comment stays. */
  unset(name: DirectiveName | (string & {}), options?: EditOptions & { value?: Input }): this;
  /** Removes only that value. */
  unset(name: DirectiveName | (string & {}), value: Input, options?: EditOptions): this;
  /** A new block starts with the access rules that applied there before. */
  createBlock(scope: EditOptions): this;
  /** Removes a block, with the comments inside it. */
  removeBlock(scope: EditOptions, options?: EditOptions): this;
  /** Every Location, Policy and Limit, in the order of the file. */
  blocks(): (Scope & { line: number })[];
  /** Copies a block, with its comments. Only `force` replaces a block that has other lines. */
  copyBlock(from: Scope, to: Scope, options?: Pick<EditOptions, "force" | "widen" | "comment">): this;
  /** Renames a block. DefaultPolicy follows a renamed Policy, and `notes` names the queues that still have the old name. */
  renameBlock(from: Scope, to: Scope, options?: Pick<EditOptions, "force" | "widen">): this;
  /** Takes a piece of a config, or a part of its JSON; or several, of which a later one wins. */
  merge(fragment: FragmentInput | readonly FragmentInput[], options?: Pick<EditOptions, "force" | "widen">): this;
  /** Sets the switches of cupsctl that are given. `notes` says what stays open all the same. */
  ctl(switches: Partial<Switches>, options?: Pick<EditOptions, "widen">): this;
  readonly switches: Switches;
  readonly changed: boolean;
  /** True if the edits together let more through, or if that could not be checked. `widen: false` refuses such edits. */
  readonly widens: boolean;
  /** Notes for the user: side effects such as a new block, who gains or loses access, and where the edits miss their purpose. */
  readonly notes: readonly string[];
  print(): SameTypeAs<S>;
}

type UnsetOptions = EditOptions & { value?: Input };

function isInput(argument: Input | UnsetOptions | undefined): argument is Input {
  if (isRecord(argument)) return "type" in argument || "names" in argument;
  return argument !== undefined && argument !== null;
}

const EDIT_SHAPE: OptionTypes<EditOptions> = {
  location: STRING_TYPE,
  policy: STRING_TYPE,
  limit: STRING_TYPE,
  task: STRING_TYPE,
  force: BOOLEAN_TYPE,
  widen: BOOLEAN_TYPE,
  comment: STRING_TYPE,
  commentOut: BOOLEAN_TYPE,
};

const SWITCHES_SHAPE: OptionTypes<Partial<Switches>> = {
  sharePrinters: BOOLEAN_TYPE,
  remoteAdmin: BOOLEAN_TYPE,
  remoteAny: BOOLEAN_TYPE,
  userCancelAny: BOOLEAN_TYPE,
  debugLogging: BOOLEAN_TYPE,
};

function itemsOf(value: unknown): unknown[] {
  return Array.isArray(value) ? Array.from(value) : [value];
}

const INPUT: ArgumentType = {
  name: "a string, a number, true or false, or an array of those",
  accepts: (value) => itemsOf(value).every((item) => ["string", "number", "boolean"].includes(typeof item)),
};

function checkedName(name: string): string {
  checkArgument("The directive's name", name, STRING_TYPE);
  return name;
}

function checkRequirement({ type, names }: { [key in keyof RequireInput]?: unknown }): void {
  checkArgument("The type of a Require", type, oneOf(REQUIRE_TYPES));
  if (type !== "valid-user" || names !== undefined) checkArgument("The names of a Require", names, STRING_ARRAY_TYPE);
}

function checkedValue(name: string, value: unknown): Input {
  const isRequire = checkedName(name).toLowerCase() === "require";
  const requirements = isRequire ? itemsOf(value).filter(isRecord) : [];
  for (const requirement of requirements) checkRequirement(requirement);
  const plainItems = requirements.length > 0 ? itemsOf(value).filter((item) => !isRecord(item)) : value;
  checkArgument("The value", plainItems, INPUT);
  return value as Input;
}

function checkedOptions<T extends EditOptions>(
  options: T | undefined,
  more: Record<string, ArgumentType> = {},
): Partial<T> {
  return options === undefined ? {} : validateOptions("The options", options, { ...EDIT_SHAPE, ...more });
}

export function typedEditor<S extends Source>(untyped: UntypedEditor): Editor<S> {
  function unset(name: string, second?: Input | UnsetOptions, third?: EditOptions): void {
    const { value, ...options } = isInput(second)
      ? { ...checkedOptions(third), value: second }
      : checkedOptions<UnsetOptions>(second === undefined ? third : second, {
          value: { name: "a value", accepts: () => true },
        });
    // Elsewhere null stands for a missing option. Here that would remove every value.
    if (!isInput(second) && second?.value === null) checkedValue(name, null);
    untyped.unset(checkedName(name), value === undefined ? undefined : checkedValue(name, value), options);
  }
  function merge(given: FragmentInput | readonly FragmentInput[], options: EditOptions): void {
    const sources: readonly FragmentInput[] = Array.isArray(given) ? given : [given];
    const nameOf = (index: number): string | undefined => (sources.length > 1 ? `fragment ${index + 1}` : undefined);
    const fragments = sources.map((source, index) => ({ source, name: nameOf(index) }));
    untyped.make(mergeEdit(fragments, options.force), options);
  }

  function twoBlockMethod(step: typeof copyBlockEdit): Editor<S>["copyBlock"] {
    return (from, to, given) => {
      const options = checkedOptions(given);
      const spelt = (scope: Scope): Scope => untyped.spelt(checkedOptions(scope));
      return chain(() => untyped.make(step([spelt(from), spelt(to)], options), options));
    };
  }

  function blocks(): (Scope & { line: number })[] {
    const { model, document } = untyped.draft;
    const scopes = model.sections.flatMap((section) =>
      section.open?.document === document ? [{ ...scopeOfBlock(section), line: section.open.node.line }] : [],
    );
    return withReadableStrings(scopes, document.encoding);
  }

  const editor: Editor<S> = {
    get: <N extends DirectiveName>(name: N, scope?: Scope) =>
      untyped.get(checkedName(name), checkedOptions(scope)) as Setting<ResultFor<N>>,
    set: (name: string, value: unknown, options?: EditOptions) =>
      chain(() => untyped.set(checkedName(name), checkedValue(name, value), checkedOptions(options))),
    add: (name: string, value: unknown, options?: EditOptions) =>
      chain(() => untyped.add(checkedName(name), checkedValue(name, value), checkedOptions(options))),
    unset: (...args: Parameters<typeof unset>) => chain(() => unset(...args)),
    createBlock: (scope) => chain(() => untyped.createBlock(checkedOptions(scope))),
    removeBlock: (scope, options) =>
      chain(() => untyped.removeBlock({ ...checkedOptions(scope), ...checkedOptions(options) })),
    blocks,
    copyBlock: twoBlockMethod(copyBlockEdit),
    renameBlock: twoBlockMethod(renameBlockEdit),
    merge: (fragment, options) => chain(() => merge(fragment, checkedOptions(options))),
    ctl: (switches, options) =>
      chain(() =>
        setSwitches(untyped, validateOptions("The switches", switches, SWITCHES_SHAPE), checkedOptions(options)),
      ),
    get switches(): Switches {
      return switchesOf(untyped.draft.model);
    },
    get changed(): boolean {
      return untyped.changed;
    },
    get widens(): boolean {
      return untyped.widening.widens || untyped.widening.unchecked;
    },
    get notes(): readonly string[] {
      return untyped.notes;
    },
    print: () => encode<S>(untyped.draft.decoded.text, untyped.draft.decoded),
  };
  function chain(step: () => void): Editor<S> {
    step();
    return editor;
  }
  return editor;
}

/** Opens a config for editing. With `widen: false`, every edit is refused that lets more through. */
export function edit<S extends Source>(
  source: S,
  given: ReadOptions & QueueFiles & Pick<EditOptions, "widen"> = {},
): Editor<S> {
  const options = validateOptions("The options", given, {
    ...READ_OPTION_TYPES,
    printers: SOURCE_TYPE,
    classes: SOURCE_TYPE,
    widen: BOOLEAN_TYPE,
  });
  return typedEditor(new UntypedEditor(Draft.of(source, options), options.widen));
}
