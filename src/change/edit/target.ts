import type { Definition } from "../../catalog/directives.js";
import type { Entry, Section } from "../../model/model.js";
import { fold } from "../../text/words.js";
import type { Draft } from "../draft.js";
import { ownEntries } from "./placement.js";

/** A directive in one place: the top level, or all the blocks that cupsd merges into one. */
export interface Target {
  draft: Draft;
  sections: readonly Section[];
  name: string;
  /** Undefined for a name that no release has. */
  definition: Definition | undefined;
}

export function entriesOf({ draft, sections, name, definition }: Target): Entry[] {
  return ownEntries(draft, sections).filter(
    (entry) =>
      (definition && entry.definition?.setting === definition.setting) || fold(entry.statement.keyword) === fold(name),
  );
}
