import type { Command } from "commander";
import { findDirective } from "../../../config/catalog/directives/definitions.js";
import { findRelease } from "../../../config/catalog/releases/releases.js";
import { describeSection } from "../../../config/model/model.js";
import { lineText } from "../../../config/model/statements.js";
import { Draft } from "../../../edit/draft.js";
import { type Setting, settingsIn } from "../../../edit/lookup.js";
import { placeOf, resolveScope, type Scope } from "../../../edit/scope.js";
import { inertJson } from "../../../lint/reporters/reporter.js";
import type { CommonFlags } from "../../../node/io/find/settings.js";
import { displayName, readConfigAt } from "../../../node/io/read-file.js";
import { withPathInErrors } from "../../../node/io/system.js";
import { output, outputLines, printMessage } from "../../../node/io/terminal.js";
import { SWITCH_KEYS, SWITCH_NAMES, switchesOf } from "../../../rewrite/editor/switches/switches.js";
import { UntypedEditor } from "../../../rewrite/editor/untyped-editor.js";
import { unique } from "../../../util/collections.js";
import { joinList } from "../../../util/english.js";
import { truncate } from "../../../util/escape.js";
import { withReadableStrings } from "../../../util/source.js";
import { choiceOption, withCommonFlags, withScopeFlags } from "../flags.js";
import { remarkOnRelease, settingsFor } from "../release-remark.js";
import { describeUsage, type Finish } from "../usage.js";

export type GetFlags = CommonFlags & Scope & { format: "text" | "json" };

async function draftAt(path: string, flags: CommonFlags): Promise<Draft> {
  const options = await settingsFor(flags).optionsFor(path);
  const source = readConfigAt(options);
  return withPathInErrors(displayName(path), () => Draft.of(source, options));
}

function readableSettings(draft: Draft, scope: Scope): [name: string, setting: Setting][] {
  return withReadableStrings([...settingsIn(draft, scope)], draft.decoded.encoding);
}

async function listCommand(path: string, flags: GetFlags): Promise<number> {
  const draft = await draftAt(path, flags);
  const scope = new UntypedEditor(draft).spelt(flags);
  const settings = withPathInErrors(displayName(path), () => readableSettings(draft, resolveScope(draft.model, scope)));
  const blocks = withReadableStrings(draft.model.top.sections.map(describeSection), draft.decoded.encoding);
  if (flags.format === "json") output(`${inertJson(Object.fromEntries(settings))}\n`);
  else outputLines(settings.flatMap(([name, { text }]) => text.map((value) => `${name} ${value}`.trimEnd())));
  if (flags.format === "text" && flags.task === undefined && placeOf(flags) === "top" && blocks.length > 0)
    printMessage(`Give --location or --policy for ${joinList(unique(blocks), "or", 8)}.`);
  return 0;
}

/**
 * Prints the switches and settings as cupsctl does: without the listeners, and only the last line of each directive.
 */
export async function listSwitches(path: string, flags: CommonFlags): Promise<number> {
  const draft = await draftAt(path, flags);
  const switches = withPathInErrors(displayName(path), () => switchesOf(draft.model));
  const settings = readableSettings(draft, {})
    .filter(([name]) => name !== "Listen" && name !== "Port")
    .sort(([a], [b]) => a.localeCompare(b, "en"));
  outputLines([
    ...SWITCH_KEYS.map((key) => `${SWITCH_NAMES[key]}=${Number(switches[key])}`),
    ...settings.map(([name, { text }]) => `${name}=${text.at(-1) ?? ""}`),
  ]);
  return 0;
}

/** Names the file's other listeners. Four directives open them, so the value of one is only part of the answer. */
function remarkOnOtherListeners({ model }: Draft, name: string): void {
  const others = model.listeners.filter(
    ({ entry }) => entry.definition.name !== name && model.documents.includes(entry.statement.document),
  );
  const lines = unique(others.map(({ entry }) => truncate(lineText(entry))));
  if (lines.length > 0) printMessage(`The file also has ${joinList(lines, "and", 6)}.`);
}

async function getCommand(path: string, name: string, flags: GetFlags): Promise<number> {
  const options = await settingsFor(flags).optionsFor(path);
  const source = readConfigAt(options);
  const settingOn = (cups: string | undefined): Setting =>
    new UntypedEditor(Draft.of(source, { ...options, cups })).get(name, flags);
  const setting = withPathInErrors(displayName(path), () => settingOn(options.cups));
  const definition = findDirective(name, findRelease(options.cups));
  if (flags.format === "json") output(`${inertJson(setting)}\n`);
  else outputLines(setting.text);
  if (flags.format === "text" && setting.isDefault) {
    const described = definition?.defaultNote ? `. The default is ${definition.defaultNote}` : ", and has no default";
    const usual = setting.text.length > 0 ? "; that is the default" : described;
    printMessage(`${definition?.name} is not set${usual}.`);
  }
  if (definition?.kind === "listener") remarkOnOtherListeners(Draft.of(source, options), definition.name);
  const assumedResult = JSON.stringify(setting.value);
  remarkOnRelease(options, source.length, (cups) => JSON.stringify(settingOn(cups).value), assumedResult);
  return 0;
}

export function defineGet(command: Command, finish: Finish): void {
  describeUsage(
    command,
    "print the value that takes effect, or all that is set",
    "cupsd.conf",
    "cupsd.conf LogLevel",
    "cupsd.conf Require --policy default --limit Cancel-Job",
  ).arguments("<file> [name]");
  withCommonFlags(
    withScopeFlags(command).addOption(choiceOption("--format <format>", "how to print", ["text", "json"])),
  );
  command.action(async (file, name, flags) => {
    finish(await (name === undefined ? listCommand(file, flags) : getCommand(file, name, flags)));
  });
}
