import { type Command, InvalidArgumentError, Option } from "commander";
import { TASK_NAMES } from "../../config/catalog/operations/supported-operations.js";
import { DEFAULT_RELEASE, findRelease } from "../../config/catalog/releases/releases.js";
import type { Verb } from "../../edit/directive-step.js";
import { INSTALLED } from "../../node/io/find/settings.js";
import { printMessage } from "../../node/io/terminal.js";
import { REPORTERS } from "../../node/report-formats.js";
import { joinList } from "../../util/english.js";
import { messageOf } from "../../util/error.js";
import { quote } from "../../util/escape.js";

export function parseReleaseFlag(value: string): string {
  try {
    if (value !== INSTALLED) findRelease(value);
    return value;
  } catch (error) {
    throw new InvalidArgumentError(messageOf(error));
  }
}

export function parseReleaseListFlag(value: string): string {
  return value
    .split(",")
    .map((name) => parseReleaseFlag(name.trim()))
    .join();
}

export function port(value: string): number {
  if (/^\d+$/.test(value) && Number(value) > 0 && Number(value) < 65536) return Number(value);
  throw new InvalidArgumentError("A port is a number from 1 to 65535.");
}

/** Collects the values of a flag that may be repeated. `earlier` is false after the flag's --no- form. */
export function repeatable(value: string, earlier: string[] | false | undefined): string[] {
  return [...(earlier || []), value];
}

/** An option with a fixed set of values, the first of which is the default. */
export function choiceOption(flags: string, description: string, choices: readonly string[]): Option {
  return new Option(flags, description).choices(choices).default(choices[0]);
}

const KINDS = ["cupsd.conf", "cups-files.conf"];

function parseKind(value: string): string {
  const found = KINDS.find((name) => name === value || name === `${value}.conf`);
  if (found) return found;
  throw new InvalidArgumentError(`Give ${KINDS.join(" or ")}.`);
}

export function withCommonFlags(
  command: Command,
  cupsHelp = `a release, a distribution such as debian-12, a package version, or installed (default: installed for the machine's own files, else ${DEFAULT_RELEASE})`,
  parseRelease: (value: string) => string = parseReleaseFlag,
): Command {
  return command
    .option("--cups <release>", cupsHelp, parseRelease)
    .option(
      "--root <image>",
      "use this as the machine: a folder, an image's archive, or - for an archive on standard input",
    )
    .option("--kind <kind>", `${KINDS.join(" or ")} (default: by its name and content)`, parseKind)
    .option("--config <file>", "use this in place of the nearest .cupsconfrc.json")
    .option("--no-config", "use no .cupsconfrc.json");
}

export function withTemplateFlags(command: Command): Command {
  return command
    .option(
      "--template",
      "read placeholders and control lines as markup (default: for .j2, .erb, .in, .tmpl and their like)",
    )
    .option("--only-configs", "skip the named files that a search of their folder would skip, as for a hook")
    .option("--stdin-filename <path>", "the file name to use for standard input");
}

/** Adds the flags that name a block. With `several`, --location may be repeated, as it may for an edit. */
export function withScopeFlags(command: Command, several = false): Command {
  const location = new Option("--location <path>", `in this Location${several ? "; repeat for each" : ""}`).conflicts(
    "policy",
  );
  return command
    .addOption(several ? location.argParser(repeatable) : location)
    .option("--policy <name>", "in this Policy")
    .option("--limit <name>", "in the Limit for this HTTP method or IPP operation")
    .addOption(
      new Option(
        "--task <task>",
        `where this is decided: ${joinList(TASK_NAMES, "or")}; in an edit also administer`,
      ).conflicts(["location", "limit"]),
    );
}

export function withWidenFlag(command: Command): Command {
  return command.option("--no-widen", "refuse a change that allows more access");
}

/** Warns when a flag that takes one value is given twice, since commander silently keeps the last. */
export function remarkOnRepeats(command: Command): void {
  for (const option of command.options) {
    if (!option.required || option.parseArg === repeatable) continue;
    let earlier: string | undefined;
    command.on(`option:${option.name()}`, (value: string) => {
      if (earlier !== undefined)
        printMessage(`${option.long} takes one value, so ${quote(value)} counts and ${quote(earlier)} does not.`);
      earlier = value;
    });
  }
}

export function withWriteFlags(command: Command): Command {
  return command
    .option("--dry-run", "print a unified diff and write nothing")
    .option("--check", "write nothing, and exit 1 if anything would change")
    .option("--backup", "keep the old file as FILE.bak");
}

export function withMachineFlags(command: Command): Command {
  return command
    .option(
      "--interface <name=cidr>",
      "a network interface of the server, with ,p2p after a point-to-point link; repeat for each",
      repeatable,
    )
    .option(
      "--system-group <group>",
      "a group that is @SYSTEM (default: from cups-files.conf beside the file)",
      repeatable,
    )
    .option("--server-name <name>", "the machine's host name, if the file has no ServerName");
}

export function withReportFlags(command: Command): Command {
  return command
    .addOption(choiceOption("--format <format>", "how to report", Object.keys(REPORTERS)))
    .option("--notes", "show routine notes on hardening and tidiness too")
    .addOption(
      choiceOption("--fail-on <severity>", "the lowest severity that gives exit code 1", [
        "warning",
        "error",
        "info",
        "never",
      ]),
    );
}

export function editArguments(verb: Verb): string {
  return verb === "unset" ? "[name] [value...]" : "<name> <value...>";
}

export function withEditFlags(command: Command, verb: Verb): Command {
  if (verb === "unset") command.option("--comment-out", "keep the line or block as a comment");
  else command.option("--comment <text>", "put this comment above the line, once");
  return withScopeFlags(command, true).option(
    "--force",
    "make the edit although cupsd would refuse or misread it, or it opens a block",
  );
}

const SWITCH_FLAGS = {
  "share-printers": ["share the printers with the local network", "stop sharing them"],
  "remote-admin": ["allow the local network to use /admin", "allow only this machine to use /admin"],
  "remote-any": ["allow every address, and not only the local network", "allow only the local network"],
  "user-cancel-any": ["let anybody cancel any job", "let only its owner and the administrators cancel a job"],
  "debug-logging": ["log at the level debug", "log at the level warn"],
};

export function withSwitchFlags(command: Command): Command {
  for (const [name, [on, off]] of Object.entries(SWITCH_FLAGS))
    command.option(`--${name}`, on).option(`--no-${name}`, off);
  return command.option("--force", "set a value although cupsd would refuse or misread it");
}
