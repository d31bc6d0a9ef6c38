import type { Command, Option } from "commander";
import { allDirectives } from "../../catalog/directives.js";
import { GUARDS, operationName } from "../../catalog/operations.js";
import { findRelease, RELEASE_NAMES } from "../../catalog/releases.js";
import { TASK_NAMES } from "../../catalog/tasks.js";
import { type CommonFlags, INSTALLED } from "../../host/settings.js";
import { output } from "../../host/terminal.js";
import { RULE_NAMES } from "../../lint/rules.js";
import { settingsFor } from "../release-remark.js";

// Each script is made from the commands' own definitions. What nothing else fits is a file.

interface Completions {
  name: string;
  description: string;
  flags: { flag: string; description: string; takesValue: boolean; values: readonly string[] }[];
  /** The words for the argument at that place, counted from 1. */
  argument: { place: number; words: readonly string[] } | undefined;
}

function valuesOf({ long, argChoices }: Option, command: Command): readonly string[] {
  if (long === "--cups" || long === "--old-cups" || (long === "--to" && command.name() === "migrate"))
    return [INSTALLED, ...RELEASE_NAMES];
  if (long === "--task") return TASK_NAMES;
  return long === "--operation" ? [...GUARDS.keys()].map(operationName) : (argChoices ?? []);
}

function completionsOf(command: Command, directives: readonly string[]): Completions {
  const wordsByName: Readonly<Record<string, readonly string[]>> = { name: directives, rule: RULE_NAMES };
  const choices = command.registeredArguments.map((argument) => argument.argChoices ?? wordsByName[argument.name()]);
  const index = choices.findIndex(Boolean);
  return {
    name: command.name(),
    description: command.description(),
    flags: command
      .createHelp()
      .visibleOptions(command)
      .map((option) => ({
        flag: option.long ?? "",
        description: option.description,
        takesValue: option.required,
        values: valuesOf(option, command),
      })),
    argument: index < 0 ? undefined : { place: index + 1, words: choices[index] ?? [] },
  };
}

/** Sets $offer from $command, $previous, $current and $place. bash and zsh both read it. */
function chooser(all: readonly Completions[]): string {
  const cases = all.flatMap(({ name, flags, argument }) => [
    ...flags
      .filter(({ takesValue }) => takesValue)
      .map(({ flag, values }) => `${name}:${flag}:*) offer='${values.join(" ")}' ;;`),
    `${name}:*:*:-*) offer='${flags.map(({ flag }) => flag).join(" ")}' ;;`,
    ...(argument ? [`${name}:*:${argument.place}:*) offer='${argument.words.join(" ")}' ;;`] : []),
  ]);
  return `  case "$command:$previous:$place:$current" in
    *:0:*) offer='${all.map(({ name }) => name).join(" ")}' ;;
${cases.map((line) => `    ${line}\n`).join("")}  esac`;
}

function bash(all: readonly Completions[]): string {
  return `_cupsconf() {
  local command=$\{COMP_WORDS[1]} previous=$\{COMP_WORDS[COMP_CWORD-1]} current=$\{COMP_WORDS[COMP_CWORD]}
  local place=$((COMP_CWORD - 1)) offer=
${chooser(all)}
  COMPREPLY=($(compgen -W "$offer" -- "$current"))
}
complete -o default -F _cupsconf cupsconf
`;
}

function zsh(all: readonly Completions[]): string {
  return `#compdef cupsconf
_cupsconf() {
  local command=$words[2] previous=$words[CURRENT-1] current=$words[CURRENT] place=$((CURRENT - 2)) offer=
${chooser(all)}
  if [[ -n $offer ]]; then compadd -- $=offer; else _files; fi
}
if [[ $funcstack[1] == _cupsconf ]]; then _cupsconf "$@"; else compdef _cupsconf cupsconf; fi
`;
}

function fish(all: readonly Completions[]): string {
  const quoted = (text: string): string => `'${text.replace(/['\\]/g, "\\$&")}'`;
  const lines = all.flatMap(({ name, description, flags, argument }) => {
    const within = `-n '__fish_seen_subcommand_from ${name}'`;
    const offer = (words: readonly string[]): string => (words.length > 0 ? ` -f -a ${quoted(words.join(" "))}` : "");
    return [
      `-n __fish_use_subcommand${offer([name])} -d ${quoted(description)}`,
      ...flags.map(
        (one) =>
          `${within} -l ${one.flag.slice(2)}${one.takesValue ? " -r" : ""}${offer(one.values)} -d ${quoted(one.description)}`,
      ),
      ...(argument
        ? [`${within} -n 'test (count (commandline -opc)) = ${argument.place + 1}'${offer(argument.words)}`]
        : []),
    ];
  });
  return lines.map((line) => `complete -c cupsconf ${line}\n`).join("");
}

const SCRIPTS = { bash, zsh, fish };

export function completionCommand(program: Command, shell: keyof typeof SCRIPTS, flags: CommonFlags): void {
  const release = findRelease(flags.cups && settingsFor(flags).release(flags.cups));
  const directives = allDirectives(release).flatMap(({ name, available }) => (available ? [name] : []));
  output(SCRIPTS[shell](program.commands.map((command) => completionsOf(command, directives))));
}
