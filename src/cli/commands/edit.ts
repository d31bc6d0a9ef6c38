import { findDirective } from "../../catalog/directives.js";
import { Draft } from "../../change/draft.js";
import type { Verb } from "../../change/edit/directive-step.js";
import type { Scope } from "../../change/edit/scope.js";
import { type EditOptions, UntypedEditor } from "../../change/edit/untyped-editor.js";
import { valuesFromWords } from "../../change/edit/words.js";
import { runEdits } from "../../host/edit-file.js";
import { displayName, readConfig } from "../../host/read-file.js";
import { type CommonFlags, Settings } from "../../host/settings.js";
import { about } from "../../host/system.js";
import { output, outputLines, tell } from "../../host/terminal.js";
import { inertJson } from "../../lint/reporters/reporter.js";
import { reportChanges, type WriteFlags, writesNothing } from "../deliver.js";

export type EditFlags = CommonFlags & WriteFlags & Omit<EditOptions, "location"> & { location?: string[] };

export async function getCommand(
  path: string,
  name: string,
  flags: CommonFlags & Scope & { format: "text" | "json" },
): Promise<number> {
  const draft = await openDraft(path, flags);
  const setting = about(displayName(path), () => new UntypedEditor(draft).get(name, flags));
  const definition = findDirective(name, draft.model.release);
  if (flags.format === "json") output(`${inertJson(setting)}\n`);
  else outputLines(setting.text);
  if (flags.format === "text" && setting.isDefault) {
    const described = definition?.defaultNote ? `. The default is ${definition.defaultNote}` : ", and has no default";
    const usual = setting.text.length > 0 ? "; that is the default" : described;
    tell(`${definition?.name} is not set${usual}.`);
  }
  return 0;
}

async function openDraft(path: string, flags: CommonFlags): Promise<Draft> {
  const options = await new Settings(flags).optionsFor(path);
  return about(displayName(path), () => Draft.of(readConfig(path), options));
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
  const outcome = await runEdits(path, (editor) => about(displayName(path), () => makeEdits(editor)), {
    ...flags,
    dryRun: writesNothing(flags),
  });
  const exitCode = reportChanges(path, outcome, flags);
  for (const note of outcome.notes) tell(note);
  return exitCode;
}
