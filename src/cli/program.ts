import { Argument, type Command, Option } from "commander";
import { AUTH_SCHEMES } from "../access/request.js";
import { DECISIONS } from "../access/verdict.js";
import { TASK_NAMES } from "../catalog/tasks.js";
import { listOf } from "../text/words.js";
import { lintCommand } from "./commands/lint.js";
import {
  choice,
  editArguments,
  port,
  release,
  releases,
  repeatable,
  withCommonFlags,
  withEditFlags,
  withMachineFlags,
  withReportFlags,
  withScopeFlags,
  withSwitchFlags,
  withTemplateFlags,
  withWidenFlag,
  withWriteFlags,
} from "./flags.js";

/** Each command's code is loaded when it runs. */
type Define = (command: Command, finish: (exitCode: number) => void, packageRoot: string) => void;

export const PURPOSE = "Lint, format, edit and explain CUPS's cupsd.conf, reading it as the scheduler does.";

export const CONVENTIONS = [
  "A file named - is standard input.",
  "Exit codes: 0 fine; 1 findings, a difference or a failed expectation; 2 could not run.",
];

const OWN_FILE = "the default is the cupsd.conf of this machine, or of --root";

/** Whole command lines, for --help and the manual page. */
export const EXAMPLES: WeakMap<Command, string[]> = new WeakMap();

function describe(command: Command, description: string, ...examples: string[]): Command {
  const lines = examples.map((example) => `cupsconf ${command.name()} ${example}`.trimEnd());
  EXAMPLES.set(command, lines);
  return command
    .description(description)
    .addHelpText("after", `\nExamples:\n${lines.map((line) => `  ${line}`).join("\n")}`);
}

function editing(action: "set" | "add" | "unset", description: string, ...examples: string[]): Define {
  return (command, finish) => {
    describe(command, description, ...examples).arguments(`<file> ${editArguments(action)}`);
    withCommonFlags(withWidenFlag(withWriteFlags(withEditFlags(command))));
    command.action(async (file, name, values, flags) =>
      finish(await (await import("./commands/edit.js")).editCommand(action, file, name, values, flags)),
    );
  };
}

export const COMMANDS: Readonly<Record<string, Define>> = {
  lint(command: Command, finish: (exitCode: number) => void): void {
    describe(
      command,
      "report what cupsd would refuse, ignore or misread",
      "",
      "/etc/cups --cups debian-12",
      "'roles/**/cupsd.conf.j2' --format sarif",
      "cupsd.conf --fix",
    )
      .argument("[paths...]", "files, folders, globs or - (default: the files below the current folder)")

      .option("--fix", "apply the fixes that change no behaviour")
      .option("--unsafe", "with --fix, apply suggestions too")
      .option("--dry-run", "with --fix, print a unified diff and write nothing")
      .option("--backup", "with --fix, keep the old file as FILE.bak")
      .option("--baseline <file>", "leave out the findings that this file knows")
      .addOption(
        new Option("--write-baseline <file>", "record today's findings as known, and exit 0").conflicts([
          "baseline",
          "fix",
        ]),
      );
    const cups = "a release, a distribution such as debian-12, a package version, or installed; several with commas";
    withCommonFlags(withTemplateFlags(withReportFlags(command)), cups, releases).action(async (paths, flags) =>
      finish(await lintCommand(paths, flags)),
    );
  },
  doctor(command: Command, finish: (exitCode: number) => void): void {
    describe(
      command,
      "check the CUPS of this machine, or of an image, and change nothing",
      "",
      "--root ./image --format json",
      "--root <(docker save print-server)",
    );
    withCommonFlags(withReportFlags(command)).action(async (flags) =>
      finish(await (await import("./commands/doctor.js")).doctorCommand(flags)),
    );
  },
  why(command: Command, finish: (exitCode: number) => void): void {
    describe(
      command,
      "say what an error message or a log means, and how to cure it",
      "'lpadmin: Forbidden'",
      "'Bad Request' --conf cupsd.conf",
      "--log /var/log/cups/error_log --root /",
    )
      .argument("[message...]", "a line of a log, a client's error, or a page's title")
      .option("--log <file>", "read a whole log, gzipped or not; - for standard input")
      .option("--conf <file>", "rule causes out by this cupsd.conf")
      .addOption(choice("--format <format>", "how to print", ["text", "json"]));
    withCommonFlags(withMachineFlags(command)).action(async (words, flags) =>
      finish(await (await import("./commands/why.js")).whyCommand(words, flags)),
    );
  },
  rules(command: Command, finish: (exitCode: number) => void): void {
    describe(command, "list the rules, or explain one", "", "misread-value")
      .argument("[rule]")
      .option("--cups <release>", "has no effect: every release has the same rules", release)
      .addOption(choice("--format <format>", "how to print", ["text", "json"]));
    command.action(async (rule, { format }) =>
      finish((await import("./commands/rules.js")).rulesCommand(rule, format)),
    );
  },
  describe(command: Command, finish: (exitCode: number) => void): void {
    describe(
      command,
      "say what a directive does, or find directives by a word",
      "MaxJobs",
      "log",
      "ErrorPolicy --cups debian-12",
    )
      .argument("<name...>")
      .option("--cups <release>", "the release whose values and default to give", release)
      .addOption(choice("--format <format>", "how to print", ["text", "json"]))
      .action(async (words, flags) => finish((await import("./commands/describe.js")).describeCommand(words, flags)));
  },
  fmt(command: Command, finish: (exitCode: number) => void): void {
    describe(command, "mend indentation, spacing and letter case", "cupsd.conf", "--write", "--check /etc/cups")
      .argument("[paths...]", "as for lint")
      .addOption(new Option("--check", "write nothing, and exit 1 if a file would change").conflicts("write"))
      .addOption(new Option("--diff", "like --check, and print a unified diff").conflicts("write"))
      .option("--write", "change the files, in place of printing one");
    withCommonFlags(withTemplateFlags(command)).action(async (paths, flags) =>
      finish(await (await import("./commands/fmt.js")).fmtCommand(paths, flags)),
    );
  },
  get(command: Command, finish: (exitCode: number) => void): void {
    describe(
      command,
      "print the value that takes effect, or all that is set",
      "cupsd.conf",
      "cupsd.conf LogLevel",
      "cupsd.conf Require --policy default --limit Cancel-Job",
    ).arguments("<file> [name]");
    withCommonFlags(withScopeFlags(command).addOption(choice("--format <format>", "how to print", ["text", "json"])));
    command.action(async (file, name, flags) => {
      const { getCommand, listCommand } = await import("./commands/get.js");
      finish(await (name === undefined ? listCommand(file, flags) : getCommand(file, name, flags)));
    });
  },
  set: editing(
    "set",
    "set a value, or a whole list",
    "cupsd.conf LogLevel debug",
    "cupsd.conf AuthType Default --task print",
    "cupsd.conf Require user @SYSTEM --limit Cancel-Job",
    "cups-files.conf FatalErrors -- all -listen",
  ),
  add: editing(
    "add",
    "add to a list",
    "cupsd.conf Allow @LOCAL --location /",
    "cupsd.conf ServerAlias print.example.com --dry-run",
  ),
  unset: editing(
    "unset",
    "remove a value, a directive or a block",
    "cupsd.conf MaxJobs",
    "cupsd.conf Allow 10.0.0.0/8 --location /",
    "cupsd.conf --policy kerberos",
  ),
  apply(command: Command, finish: (exitCode: number) => void): void {
    describe(
      command,
      "make a list of edits, all or none",
      "cupsd.conf office.edits",
      "cupsd.conf - --dry-run < office.edits",
    )
      .argument("<file>")
      .argument("<edits>", "a file with one set, add, unset or ctl a line, quoted as in a shell")
      .option("--force", "as --force on every line");
    withCommonFlags(withWidenFlag(withWriteFlags(command))).action(async (file, list, flags) =>
      finish(await (await import("./commands/edit.js")).applyCommand(file, list, flags)),
    );
  },
  ctl(command: Command, finish: (exitCode: number) => void): void {
    describe(
      command,
      "set or print the switches of cupsctl, with no server running",
      "cupsd.conf",
      "cupsd.conf --share-printers --remote-admin",
      "cupsd.conf --no-remote-any MaxJobs=100",
    )
      .argument("[file]", OWN_FILE)
      .argument("[settings...]", "NAME=VALUE");
    withCommonFlags(withWidenFlag(withWriteFlags(withSwitchFlags(command)))).action(async (file, words, flags) =>
      finish(await (await import("./commands/edit.js")).ctlCommand(file, words, flags)),
    );
  },
  export(command: Command, finish: (exitCode: number) => void, packageRoot: string): void {
    describe(command, "print a file as JSON", "cupsd.conf --output print.cupsd.jsonc", "cupsd.conf --effective")
      .argument("<file>")
      .addOption(new Option("--ast", "the lossless tree, with ranges").conflicts(["effective", "jsonc"]))
      .option("--effective", "add the defaults")
      .option(
        "--jsonc",
        "for people: with the comments, and the values as written (default: for an output named .jsonc)",
      )
      .option("--output <file>", "write this file, with its schema beside it")
      .option("--schema <url>", "the value of $schema (default: the installed schema)");
    withCommonFlags(withTemplateFlags(command)).action(async (file, flags) =>
      finish(await (await import("./commands/export.js")).exportCommand(file, flags, packageRoot)),
    );
  },
  import(command: Command, finish: (exitCode: number) => void): void {
    describe(
      command,
      "turn exported JSON into a config",
      "print.cupsd.json > cupsd.conf",
      "print.cupsd.json --onto cupsd.conf",
    )
      .argument("<json>")
      .option("--onto <file>", "change this file to match, by the smallest edit")
      .option("--force", "go on although cupsd would refuse or misread a value");
    withCommonFlags(withWidenFlag(withWriteFlags(command)), "the release (default: the one in the JSON)").action(
      async (json, flags) => finish(await (await import("./commands/import.js")).importCommand(json, flags)),
    );
  },
  migrate(command: Command, finish: (exitCode: number) => void): void {
    describe(
      command,
      "ready a file for another release",
      "/etc/cups/cupsd.conf --to debian-12 --dry-run",
      "cupsd.conf --cups 2.2.7 --to 2.4 --backup",
    )
      .argument("<file>")
      .requiredOption("--to <release>", "the release to move to", release);
    withCommonFlags(withWriteFlags(command), "the release that runs the file now").action(async (file, flags) =>
      finish(await (await import("./commands/migrate.js")).migrateCommand(file, flags)),
    );
  },
  explain(command: Command, finish: (exitCode: number) => void): void {
    describe(
      command,
      "say whether a task works, or what cupsd answers to a request, and why",
      "cupsd.conf --task print --from 192.168.1.50 --interface eth0=192.168.1.2/24",
      "cupsd.conf --from 192.168.1.50 --path /admin --interface eth0=192.168.1.2/24",
      "cupsd.conf https://print.example.com:631/admin --from 192.168.1.50",
      "cupsd.conf --from ::1 --operation Cancel-Job --user ann --no-groups --owner bob",
      "cupsd.conf --requests access.json",
    )
      .argument("[file]", OWN_FILE)
      .argument("[url]", "gives the path, the Host header, the port and TLS; ipp: and ipps: also mean Print-Job")
      .option("--from <ip>", 'the client\'s address, "localhost" or "socket"')
      .option("--task <task>", `what the client is to get done: ${listOf(TASK_NAMES, "or")}`)
      .option("--path <path>", "the path of the request (default: /)")
      .option("--method <method>", "the HTTP method (default: GET, or POST for an operation)")
      .option("--operation <name>", "an IPP operation")
      .option("--queue <name>", "a printer or class in the printers.conf or classes.conf beside the file")
      .option("--policy <name>", "the printer's policy (default: the queue's, or the default one)")
      .option("--user <name>", "who sends it, with the right password")
      .addOption(
        new Option("--auth <scheme>", "how the user is proved; none only claims the name").choices(AUTH_SCHEMES),
      )
      .option("--group <group>", "a group of the user; repeat for each", repeatable)
      .option("--no-groups", "the user is in no group that matters")
      .option("--owner <name>", "whose job it is")
      .option("--tls", "the connection is encrypted")
      .option("--form <page>", "a page of the web interface, such as /admin, sends it for the client")
      .option("--to <ip>", "the server's address (default: the one on the client's network, or any)")
      .option("--port <number>", "the server's port (default: any)", port)
      .option("--host <name>", "the Host header (default: the server's address)")
      .option("--client-name <name>", "what reverse DNS calls the client")
      .option("--via <interface>", "the client is on this interface's network", repeatable)
      .option("--no-via", "the client is on none of the server's networks")
      .addOption(new Option("--expect <decision>", "exit 1 on any other answer").choices([...DECISIONS, "unreachable"]))
      .option("--requests <json>", "a file with an array of requests")
      .addOption(choice("--format <format>", "how to answer", ["text", "json"]));
    withCommonFlags(withMachineFlags(command)).action(async (file, url, flags) =>
      finish(await (await import("./commands/explain.js")).explainCommand(file, url, flags)),
    );
  },
  access(command: Command, finish: (exitCode: number) => void): void {
    describe(
      command,
      "print who can do what",
      "/etc/cups/cupsd.conf",
      "cupsd.conf --interface eth0=192.168.1.2/24 --format markdown",
    )
      .argument("[file]", OWN_FILE)
      .option("--queue <name>", "a printer or class in the printers.conf or classes.conf beside the file")
      .option("--policy <name>", "the printer's policy (default: the queue's, or the default one)")
      .addOption(choice("--format <format>", "how to print", ["text", "json", "markdown"]));
    withCommonFlags(withMachineFlags(command)).action(async (file, flags) =>
      finish(await (await import("./commands/access.js")).accessCommand(file, flags)),
    );
  },
  diff(command: Command, finish: (exitCode: number) => void): void {
    describe(
      command,
      "compare what two files mean",
      "cupsd.conf.bak cupsd.conf",
      "<(git show main:cupsd.conf) cupsd.conf --format markdown --fail-on widening",
    )
      .arguments("<old> <new>")
      .addOption(choice("--format <format>", "how to print", ["text", "json", "markdown"]))
      .addOption(choice("--fail-on <what>", "what gives exit code 1", ["difference", "widening", "never"]))
      .option("--old-cups <release>", "the release for the old file, if it differs", release);
    withCommonFlags(withMachineFlags(command)).action(async (before, after, flags) =>
      finish(await (await import("./commands/diff.js")).diffCommand(before, after, flags)),
    );
  },
  page(command: Command, finish: (exitCode: number) => void, packageRoot: string): void {
    describe(
      command,
      "print one HTML page that shows and edits a file in a browser",
      "/etc/cups/cupsd.conf > cupsconf.html",
      "> empty.html",
    ).argument("[file]");
    withCommonFlags(withMachineFlags(command)).action(async (file, flags) =>
      finish(await (await import("./commands/page.js")).pageCommand(file, flags, packageRoot)),
    );
  },
  completion(command: Command): void {
    describe(
      command,
      "print the script that completes commands, flags and directives",
      "bash > ~/.local/share/bash-completion/completions/cupsconf",
      "zsh > ~/.zfunc/_cupsconf",
      "fish > ~/.config/fish/completions/cupsconf.fish",
    )
      .addArgument(new Argument("<shell>").choices(["bash", "zsh", "fish"]))
      .option("--cups <release>", "the release whose directives to complete", release)
      .action(async (shell, flags) =>
        (await import("./commands/completion.js")).completionCommand(command.parent as Command, shell, flags),
      );
  },
  lsp(command: Command, _finish: (exitCode: number) => void, packageRoot: string): void {
    describe(command, "run the language server on standard input and output", "", "--cups debian-12")
      .option("--cups <release>", "the release where neither .cupsconfrc.json nor the editor names one", release)
      // Clients pass these to any server.
      .addOption(new Option("--stdio").hideHelp())
      .addOption(new Option("--clientProcessId <id>").hideHelp())
      .action(async (flags) => (await import("../lsp/server.js")).serve(flags.cups, packageRoot));
  },
};
