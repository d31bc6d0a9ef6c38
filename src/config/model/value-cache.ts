// A file repeats values such as "deny,allow", and an edited copy repeats nearly all of the original's. So one file and
// its edited copies share a cache, in which each distinct text is read once. Callers must not mutate a result.

import { getOrInsert } from "../../util/collections.js";
import { type Word, wordsOf } from "../../util/words.js";
import type { Definition } from "../catalog/directives/definitions.js";
import { operationCode } from "../catalog/operations/operations.js";
import type { Release } from "../catalog/releases/releases.js";
import { readValue } from "../values/read-value.js";
import type { ParsedValue } from "../values/value.js";

/** A word of a Limit's tag, with the method mask or operation code if cupsd knows the word. */
export interface LimitTarget {
  word: Word;
  code: number | undefined;
}

export class ValueCache {
  private readonly values = new Map<Definition, Map<string, ParsedValue>>();
  private readonly operationLists = new Map<string, readonly LimitTarget[]>();

  constructor(private readonly release: Release) {}

  /** The value of a directive. */
  read(definition: Definition, text: string): ParsedValue {
    const byText = getOrInsert(this.values, definition, () => new Map<string, ParsedValue>());
    return getOrInsert(byText, text, () => readValue(text, definition, this.release));
  }

  /** The words in the tag of a Policy's Limit, each with its operation code. */
  readOperations(text: string): readonly LimitTarget[] {
    return getOrInsert(this.operationLists, text, () =>
      wordsOf(text).map((word) => ({ word, code: operationCode(word.text, this.release) })),
    );
  }
}
