import { Command } from "commander";
import { VERSION } from "../../node/io/start/package.js";
import { COMMANDS, CONVENTIONS, PURPOSE } from "./program.js";
import { EXAMPLES } from "./usage.js";

/** Escapes text for roff, the language of manual pages. */
function roff(text: string): string {
  return text.replaceAll("\\", "\\e").replaceAll("-", "\\-").replaceAll("'", "\\(aq").replace(/^\./gm, "\\&.");
}

function sectionOf(command: Command): string[] {
  const help = command.createHelp();
  const entries = [
    ...help
      .visibleArguments(command)
      .filter(({ description }) => description)
      .map((argument) => [argument.name(), help.argumentDescription(argument)]),
    ...help
      .visibleOptions(command)
      .filter(({ long }) => long !== "--help")
      .map((option) => [option.flags, help.optionDescription(option)]),
  ];
  return [
    `.SS ${roff(`${command.name()} ${command.usage()}`)}`,
    roff(
      command
        .description()
        .replace(/^./, (first) => first.toUpperCase())
        .concat("."),
    ),
    ...entries.flatMap(([term = "", meaning = ""]) => [".TP", `.B ${roff(term)}`, roff(meaning)]),
    ".PP",
    ".EX",
    ...(EXAMPLES.get(command) ?? []).map(roff),
    ".EE",
  ];
}

/** The manual page, made from the commands' own help. The build writes it to dist/cupsconf.1. */
export async function manPage(): Promise<string> {
  const commands: Command[] = [];
  for (const [name, load] of Object.entries(COMMANDS)) {
    const command = new Command(name);
    (await load())(command, () => {}, "");
    commands.push(command);
  }
  return `${[
    `.TH CUPSCONF 1 "" "cupsconf ${VERSION}"`,
    ".SH NAME",
    `cupsconf \\- ${roff(PURPOSE)}`,
    ".SH SYNOPSIS",
    "\\fBcupsconf\\fP \\fIcommand\\fP [\\fIoptions\\fP] [\\fIarguments\\fP]",
    ".SH DESCRIPTION",
    ...CONVENTIONS.map(roff),
    ".SH COMMANDS",
    ...commands.flatMap(sectionOf),
    ".SH SEE ALSO",
    "cupsd.conf(5), cups\\-files.conf(5), cupsctl(8)",
  ].join("\n")}\n`;
}
