import { findDirective } from "../../catalog/directives.js";
import { Draft } from "../../edit/draft.js";
import type { Scope } from "../../edit/scope.js";
import { type EditOptions, Session } from "../../edit/session.js";
import { inertJson } from "../../lint/reporters/reporter.js";
import { encode } from "../../text/source.js";
import { displayName, readConfig } from "../read.js";
import { rewrite, type WriteFlags } from "../rewrite.js";
import { type CommonFlags, Settings } from "../settings.js";
import { about } from "../system.js";
import { output, outputLines, tell } from "../terminal.js";

export type EditFlags = CommonFlags & WriteFlags & EditOptions;

export async function getCommand(
  path: string,
  name: string,
  flags: CommonFlags & Scope & { format: "text" | "json" },
): Promise<number> {
  const draft = await openDraft(path, flags);
  const setting = about(displayName(path), () => new Session(draft).get(name, flags));
  const definition = findDirective(name, draft.model.release);
  if (flags.format === "json") output(`${inertJson(setting)}\n`);
  else outputLines(setting.text);
  if (flags.format === "text" && setting.isDefault) {
    const usual =
      setting.text.length > 0
        ? "; that is the default"
        : definition?.defaultNote
          ? `. The default is ${definition.defaultNote}`
          : ", and has no default";
    tell(`${definition?.name} is not set${usual}.`);
  }
  return 0;
}

async function openDraft(path: string, flags: CommonFlags): Promise<Draft> {
  const options = await new Settings(flags).optionsFor(path);
  return about(displayName(path), () => Draft.of(readConfig(path), options));
}

/** The words of a value may come as one argument or as several. Listeners and paper sizes are one to an argument. */
function valuesFrom(session: Session, name: string, words: string[]): string[] {
  const definition = findDirective(name, session.draft.model.release);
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
  const exitCode = rewrite([path], flags, ([source = new Uint8Array()]) =>
    about(displayName(path), () => {
      const session = new Session(Draft.of(source, options));
      if (name === undefined) session.removeBlock(flags);
      else if (action === "unset")
        session.unset(name, words.length > 0 ? valuesFrom(session, name, words) : undefined, flags);
      else session[action](name, valuesFrom(session, name, words), flags);
      notes = session.notes;
      return [encode<Uint8Array>(session.draft.decoded.text, session.draft.decoded)];
    }),
  );
  for (const note of notes) tell(note);
  return exitCode;
}
