// Turns the words of an edit command, or of a line of an edit list, into calls of the editor.

import { findDirective } from "../../config/catalog/directives/definitions.js";
import { valuesFromWords } from "../../edit/arguments.js";
import type { EditOptions } from "../../edit/checked-edit.js";
import type { Verb } from "../../edit/directive-step.js";
import { setSwitches } from "../../rewrite/editor/switches/switch-edits.js";
import { SWITCH_KEYS, SWITCH_NAMES, type Switches } from "../../rewrite/editor/switches/switches.js";
import type { UntypedEditor } from "../../rewrite/editor/untyped-editor.js";
import { badOption } from "../../util/error.js";
import { quote } from "../../util/escape.js";

export type ScopeFlags = Omit<EditOptions, "location"> & { location?: string[] };

export function makeEdit(
  editor: UntypedEditor,
  verb: Verb,
  name: string | undefined,
  words: readonly string[],
  flags: ScopeFlags,
): void {
  for (const location of flags.location ?? [undefined]) {
    const { policy, limit, task, force, comment, commentOut } = flags;
    const options: EditOptions = { location, policy, limit, task, force, comment, commentOut };
    if (name === undefined) {
      editor.removeBlock(options);
      continue;
    }
    const values = valuesFromWords(words, findDirective(name, editor.release));
    if (verb === "unset") editor.unset(name, words.length > 0 ? values : undefined, options);
    else editor[verb](name, values, options);
  }
}

function splitSetting(word: string): [name: string, value: string] {
  const [, name, value = ""] = /^([^=]+)=(.*)$/s.exec(word) ?? [];
  if (name) return [name, value];
  throw badOption(`A setting is NAME=VALUE, unlike ${quote(word)}.`);
}

/**
 * Makes the edits of `ctl`. Like cupsctl, it also takes a switch in the form in which it is printed: _share_printers=1.
 */
export function makeSettings(
  editor: UntypedEditor,
  words: readonly string[],
  flags: Partial<Switches> & Pick<EditOptions, "force">,
): void {
  editor.forced ||= flags.force === true;
  const switches = { ...flags };
  const settings: [string, string][] = [];
  for (const [name, value] of words.map(splitSetting)) {
    const key = SWITCH_KEYS.find((one) => SWITCH_NAMES[one] === name);
    if (key && !/^[01]$/.test(value)) throw badOption(`${name} is 0 or 1, not ${quote(value)}.`);
    if (key) switches[key] = value === "1";
    else settings.push([name, value]);
  }
  if (SWITCH_KEYS.some((key) => switches[key] !== undefined)) setSwitches(editor, switches);
  for (const [name, value] of settings) makeEdit(editor, "set", name, [value], { force: flags.force });
}
