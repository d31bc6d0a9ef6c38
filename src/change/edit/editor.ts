import type { ReadOptions } from "../../model/load.js";
import { encode, type SameKind, type Source } from "../../text/source.js";
import { Draft } from "../draft.js";
import type { Setting } from "./lookup.js";
import type { Scope } from "./scope.js";
import { type EditOptions, type Input, UntypedEditor } from "./untyped-editor.js";
import type { DirectiveName, ListName, ResultFor, ValueFor } from "./value-types.js";

/** Changes only the lines concerned. Making an edit twice is making it once, and one that throws changes nothing. */
export interface Editor<S extends Source = Source> {
  /** The value that takes effect, or the default. */
  get<N extends DirectiveName>(name: N, scope?: Scope): Setting<ResultFor<N>>;
  /** Replaces the value, or the whole list. Creates the block if need be. */
  set<N extends DirectiveName>(name: N, value: ValueFor<N>, options?: EditOptions): this;
  /** Adds to a list what it does not have yet. */
  add<N extends ListName>(name: N, value: ValueFor<N>, options?: EditOptions): this;
  /** Removes a directive, known or not; with `value`, only that. Its comment stays. */
  unset(name: DirectiveName | (string & {}), options?: EditOptions & { value?: Input }): this;
  /** A new block starts with the terms that applied before. */
  createBlock(scope: EditOptions): this;
  removeBlock(scope: EditOptions): this;
  readonly changed: boolean;
  /** What the edits did besides what was asked, such as creating a block. */
  readonly notes: readonly string[];
  print(): SameKind<S>;
}

export function edit<S extends Source>(source: S, options: ReadOptions = {}): Editor<S> {
  const untyped = new UntypedEditor(Draft.of(source, options));
  const original = untyped.draft.decoded.text;
  const editor: Editor<S> = {
    get: <N extends DirectiveName>(name: N, scope?: Scope) => untyped.get(name, scope) as Setting<ResultFor<N>>,
    set: (name, value, where) => chain(() => untyped.set(name, value as Input, where)),
    add: (name, value, where) => chain(() => untyped.add(name, value as Input, where)),
    unset: (name, where) => chain(() => untyped.unset(name, where?.value, where)),
    createBlock: (scope) => chain(() => untyped.createBlock(scope)),
    removeBlock: (scope) => chain(() => untyped.removeBlock(scope)),
    get changed(): boolean {
      return untyped.draft.decoded.text !== original;
    },
    notes: untyped.notes,
    print: () => encode<S>(untyped.draft.decoded.text, untyped.draft.decoded),
  };
  function chain(step: () => void): Editor<S> {
    step();
    return editor;
  }
  return editor;
}
