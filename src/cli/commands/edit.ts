import { findDirective } from "../../catalog/directives.js";
import { findRelease } from "../../catalog/releases.js";
import { Draft } from "../../change/draft.js";
import type { Verb } from "../../change/edit/directive-step.js";
import type { Setting } from "../../change/edit/lookup.js";
import type { Scope } from "../../change/edit/scope.js";
import { type EditOptions, UntypedEditor } from "../../change/edit/untyped-editor.js";
import { valuesFromWords } from "../../change/edit/words.js";
import { runEdits } from "../../host/edit-file.js";
import { displayName, readConfig } from "../../host/read-file.js";
import type { CommonFlags } from "../../host/settings.js";
import { about } from "../../host/system.js";
import { output, outputLines, tell } from "../../host/terminal.js";
import { inertJson } from "../../lint/reporters/reporter.js";
import { modelOf } from "../../model/load.js";
import { isAccepted } from "../../model/model.js";
import { decode } from "../../text/source.js";
import { reportChanges, type WriteFlags, writesNothing } from "../deliver.js";
import { remarkOnRelease, settingsFor } from "../release-remark.js";

export type EditFlags = CommonFlags & WriteFlags & Omit<EditOptions, "location"> & { location?: string[] };

export async function getCommand(
  path: string,
  name: string,
  flags: CommonFlags & Scope & { format: "text" | "json" },
): Promise<number> {
  const options = await settingsFor(flags).optionsFor(path);
  const source = readConfig(options.path);
  const settingOn = (cups: string | undefined): Setting =>
    new UntypedEditor(Draft.of(source, { ...options, cups })).get(name, flags);
  const setting = about(displayName(path), () => settingOn(options.cups));
  const definition = findDirective(name, findRelease(options.cups));
  if (flags.format === "json") output(`${inertJson(setting)}\n`);
  else outputLines(setting.text);
  if (flags.format === "text" && setting.isDefault) {
    const described = definition?.defaultNote ? `. The default is ${definition.defaultNote}` : ", and has no default";
    const usual = setting.text.length > 0 ? "; that is the default" : described;
    tell(`${definition?.name} is not set${usual}.`);
  }
  remarkOnRelease(
    options,
    source.length,
    (cups) => JSON.stringify(settingOn(cups).value),
    JSON.stringify(setting.value),
  );
  return 0;
}

export async function editCommand(
  verb: Verb,
  path: string,
  name: string | undefined,
  words: string[],
  flags: EditFlags,
): Promise<number> {
  const makeEdits = (editor: UntypedEditor): void => {
    for (const location of flags.location ?? [undefined]) {
      const options: EditOptions = { location, policy: flags.policy, limit: flags.limit, force: flags.force };
      if (name === undefined) {
        editor.removeBlock(options);
        continue;
      }
      const values = valuesFromWords(words, findDirective(name, editor.draft.model.release));
      if (verb === "unset") editor.unset(name, words.length > 0 ? values : undefined, options);
      else editor[verb](name, values, options);
    }
  };
  const outcome = await runEdits(
    path,
    (editor) => about(displayName(path), () => makeEdits(editor)),
    {
      ...flags,
      dryRun: writesNothing(flags),
    },
    settingsFor(flags),
  );
  const exitCode = reportChanges(path, outcome, flags);
  for (const note of outcome.notes) tell(note);
  const { options, changes } = outcome;
  for (const { before = new Uint8Array(), after } of changes) {
    const starts = (source: Uint8Array, cups: string | undefined): boolean =>
      isAccepted(modelOf(decode(source), { ...options, cups }));
    remarkOnRelease(options, after.length, (cups) => String(!starts(after, cups) && starts(before, cups)));
  }
  return exitCode;
}
