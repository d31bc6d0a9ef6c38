import { findDirective } from "../../catalog/directives.js";
import { Draft } from "../../change/draft.js";
import type { Scope } from "../../change/edit/scope.js";
import { type EditOptions, UntypedEditor } from "../../change/edit/untyped-editor.js";
import { displayName, readConfig } from "../../host/read-file.js";
import { type CommonFlags, Settings } from "../../host/settings.js";
import { about } from "../../host/system.js";
import { output, outputLines, tell } from "../../host/terminal.js";
import { inertJson } from "../../lint/reporters/reporter.js";
import { encode } from "../../text/source.js";
import { deliver, type WriteFlags } from "../deliver.js";

export type EditFlags = CommonFlags & WriteFlags & EditOptions;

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

/** The words of a value may come as one argument or as several. Listeners and paper sizes are one to an argument. */
function valuesFrom(editor: UntypedEditor, name: string, words: string[]): string[] {
  const definition = findDirective(name, editor.draft.model.release);
  const whole = definition?.kind === "require" && words.every((word) => /^(?:valid-user$|user |group )/i.test(word));
  return definition?.kind === "listener" || definition?.separator === "comma" || whole ? words : [words.join(" ")];
}

export async function editCommand(
  action: "set" | "add" | "unset",
  path: string,
  name: string | undefined,
  words: string[],
  flags: EditFlags,
): Promise<number> {
  const options = await new Settings(flags).optionsFor(path);
  let notes: readonly string[] = [];
  const exitCode = deliver([path], flags, ([source = new Uint8Array()]) =>
    about(displayName(path), () => {
      const editor = new UntypedEditor(Draft.of(source, options));
      if (name === undefined) editor.removeBlock(flags);
      else if (action === "unset")
        editor.unset(name, words.length > 0 ? valuesFrom(editor, name, words) : undefined, flags);
      else editor[action](name, valuesFrom(editor, name, words), flags);
      notes = editor.notes;
      return [encode<Uint8Array>(editor.draft.decoded.text, editor.draft.decoded)];
    }),
  );
  for (const note of notes) tell(note);
  return exitCode;
}
