import { Argument, type Command, type Option } from "commander";
import { allDirectives } from "../../../config/catalog/directives/definitions.js";
import { operationName } from "../../../config/catalog/operations/operations.js";
import { SUPPORTED_OPERATIONS, TASK_NAMES } from "../../../config/catalog/operations/supported-operations.js";
import { findRelease, RELEASE_NAMES } from "../../../config/catalog/releases/releases.js";
import { RULE_NAMES } from "../../../lint/rule-name.js";
import { type CommonFlags, INSTALLED } from "../../../node/io/find/settings.js";
import { output } from "../../../node/io/terminal.js";
import { parseReleaseFlag } from "../flags.js";
import { settingsFor } from "../release-remark.js";
import { describeUsage } from "../usage.js";

// Each script is generated from the commands' own definitions. Where a script has no words to offer, it completes file
// names.

interface Completions {
  name: string;
  description: string;
  flags: { flag: string; description: string; takesValue: boolean; values: readonly string[] }[];
  /** The words to offer for one positional argument. `place` is that argument's position, counted from 1. */
  argument: { place: number; words: readonly string[] } | undefined;
}

function valuesOf({ long, argChoices }: Option, command: Command): readonly string[] {
  if (long === "--cups" || long === "--old-cups" || (long === "--to" && command.name() === "migrate"))
    return [INSTALLED, ...RELEASE_NAMES];
  if (long === "--task") return TASK_NAMES;
  return long === "--operation" ? [...SUPPORTED_OPERATIONS.keys()].map(operationName) : (argChoices ?? []);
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

/** Shell code that sets $place and $previous from the words before the cursor, which stand in "$@". Flags and their values do not count. */
function placeCountingCode(all: readonly Completions[]): string {
  const valued = all.flatMap(({ name, flags }) =>
    flags.flatMap(({ flag, takesValue }) => (takesValue ? [`${name}:${flag}`] : [])),
  );
  return `  for word in "$@"; do
    # bash makes a word of the = in --flag=value.
    if [ "$word" = = ]; then continue; fi
    case "$command:$previous" in
      ${valued.join("|")}) ;;
      *) case "$word" in -?*) ;; *) place=$((place + 1)) ;; esac ;;
    esac
    previous=$word
  done`;
}

/** Shell code, for bash and zsh, that sets $offer from $command, $previous, $current and $place. */
function wordChoosingCode(all: readonly Completions[]): string {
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
  local command=$\{COMP_WORDS[1]} current=$\{COMP_WORDS[COMP_CWORD]} previous= place=0 offer= word lead=
  set -- "$\{COMP_WORDS[@]:1:COMP_CWORD-1}"
${placeCountingCode(all)}
  case "$current" in
    =) current= ;;
    --*=*) previous=$\{current%%=*} lead=$\{current%%=*}= current=$\{current#*=} ;;
  esac
${wordChoosingCode(all)}
  COMPREPLY=($(compgen -P "$lead" -W "$offer" -- "$current"))
}
complete -o default -F _cupsconf cupsconf
`;
}

function zsh(all: readonly Completions[]): string {
  return `#compdef cupsconf
_cupsconf() {
  local command=$words[2] current=$words[CURRENT] previous= place=0 offer= word
  set -- "$\{(@)words[2,CURRENT-1]}"
${placeCountingCode(all)}
  if [[ $current == --*=* ]]; then previous=$\{current%%=*} current=$\{current#*=}; compset -P '--*='; fi
${wordChoosingCode(all)}
  if [[ -n $offer ]]; then compadd -- $=offer; else _files; fi
}
if [[ $funcstack[1] == _cupsconf ]]; then _cupsconf "$@"; else compdef _cupsconf cupsconf; fi
`;
}

/** A fish function that prints the position of the argument at the cursor. It is given the flags that take a value. */
const FISH_PLACE = `function __cupsconf_place
    set -l place 0
    set -l previous ''
    for word in (commandline -opc)[2..]
        if not contains -- $previous $argv; and not string match -qr -- '^-.' $word
            set place (math $place + 1)
        end
        set previous $word
    end
    echo $place
end
`;

function fish(all: readonly Completions[]): string {
  const quoted = (text: string): string => `'${text.replace(/['\\]/g, "\\$&")}'`;
  const lines = all.flatMap(({ name, description, flags, argument }) => {
    const within = `-n '__fish_seen_subcommand_from ${name}'`;
    const offer = (words: readonly string[]): string => (words.length > 0 ? ` -f -a ${quoted(words.join(" "))}` : "");
    const flagsWithValue = flags.filter(({ takesValue }) => takesValue).map(({ flag }) => flag);
    return [
      `-n __fish_use_subcommand${offer([name])} -d ${quoted(description)}`,
      ...flags.map(
        (one) =>
          `${within} -l ${one.flag.slice(2)}${one.takesValue ? " -r" : ""}${offer(one.values)} -d ${quoted(one.description)}`,
      ),
      ...(argument
        ? [
            `${within} -n 'test (__cupsconf_place ${flagsWithValue.join(" ")}) = ${argument.place}'${offer(argument.words)}`,
          ]
        : []),
    ];
  });
  return FISH_PLACE + lines.map((line) => `complete -c cupsconf ${line}\n`).join("");
}

const SCRIPTS = { bash, zsh, fish };

function completionCommand(program: Command, shell: keyof typeof SCRIPTS, flags: CommonFlags): void {
  const release = findRelease(flags.cups && settingsFor(flags).release(flags.cups));
  const directives = allDirectives(release).flatMap(({ name, available }) => (available ? [name] : []));
  output(SCRIPTS[shell](program.commands.map((command) => completionsOf(command, directives))));
}

export function defineCompletion(command: Command): void {
  describeUsage(
    command,
    "print the script that completes commands, flags and directives",
    "bash > ~/.local/share/bash-completion/completions/cupsconf",
    "zsh > ~/.zfunc/_cupsconf",
    "fish > ~/.config/fish/completions/cupsconf.fish",
  )
    .addArgument(new Argument("<shell>").choices(["bash", "zsh", "fish"]))
    .option("--cups <release>", "the release whose directives to complete", parseReleaseFlag)
    .action(async (shell, flags) => completionCommand(command.parent as Command, shell, flags));
}
