import { type Copy, DockerfileParser, type Heredoc, type Instruction, type Run } from "dockerfile-ast";
import type { Position } from "vscode-languageserver-types";
import { type EmbeddedContents, joinContents } from "./embedded.js";
import { mayConcernCups } from "./holder-format.js";
import { MappedText } from "./mapped-text.js";
import { Shell } from "./shell/shell.js";

/** Docker takes whatever is no JSON for a command of the shell. */
function execFormOf(command: string): unknown {
  try {
    return JSON.parse(command);
  } catch {
    return undefined;
  }
}

class Dockerfile {
  private readonly lineStarts: number[];
  /** One for each stage. */
  readonly shells: Shell[] = [new Shell()];

  private readonly continuation: RegExp;

  constructor(
    private readonly text: string,
    escapeCharacter: string,
  ) {
    this.continuation = new RegExp(`\\${escapeCharacter}[ \\t]*\\n(?:[ \\t]*(?:#.*)?\\n)*`, "g");
    this.lineStarts = [0, ...[...text.matchAll(/\n/g)].map(({ index }) => index + 1)];
  }

  read(instruction: Instruction): void {
    const keyword = instruction.getKeyword();
    if (keyword === "FROM") this.shells.push(new Shell(this.shell.variables));
    else if (keyword === "ENV" || keyword === "ARG") this.define(instruction);
    else if (keyword === "COPY" || keyword === "ADD") this.copy(instruction as Copy);
    else if (["RUN", "CMD", "ENTRYPOINT"].includes(keyword)) this.run(instruction as Run);
  }

  private get shell(): Shell {
    return this.shells.at(-1) as Shell;
  }

  private offsetOf({ line, character }: Position): number {
    return (this.lineStarts[line] ?? this.text.length) + character;
  }

  private excerptOf(start: number, end: number): MappedText {
    return MappedText.of(this.text.slice(start, end), start);
  }

  /** As Docker joins them: without the escapes at their line ends and the comments between, up to `limit`. */
  private argumentsOf(instruction: Instruction, limit = Infinity): MappedText {
    const { start, end } = instruction.getArgumentsRange() ?? {
      start: instruction.getRange().end,
      end: instruction.getRange().end,
    };
    const written = this.excerptOf(this.offsetOf(start), Math.min(limit, this.offsetOf(end)));
    return written.replace(this.continuation, () => "");
  }

  /** Where the lines of the first here-document begin. */
  private bodyStart([first]: readonly Heredoc[]): number | undefined {
    const range = first?.getContentRange() ?? first?.getDelimiterRange();
    return range ? this.lineStarts[range.start.line] : undefined;
  }

  private define(instruction: Instruction): void {
    const source = this.argumentsOf(instruction);
    this.shell.runIfItParses(source.replace(/(?<=^\w+)[ \t]+/g, () => "="));
  }

  private run(instruction: Run): void {
    const heredocs = instruction.getKeyword() === "RUN" ? instruction.getHeredocs() : [];
    const start = this.bodyStart(heredocs);
    const command = this.argumentsOf(instruction, start);
    const words = execFormOf(command.text);
    if (Array.isArray(words)) {
      const strings = [...command.text.matchAll(/"(?:[^"\\]|\\.)*"/g)];
      this.shell.runWords(strings.map(({ index }, at) => command.slice(index + 1).decodedAs(String(words[at]))));
      return;
    }
    const body = this.excerptOf(start ?? 0, start ? this.offsetOf(instruction.getRange().end) : 0);
    // A here-document with no command is itself the script.
    const isScript = start !== undefined && /^<<\S+\s*$/.test(command.text);
    const script = isScript ? body.slice(0, body.text.lastIndexOf("\n") + 1) : MappedText.join([command, body]);
    if (mayConcernCups(script.text, "script")) this.shell.run(script);
    else this.shell.runIfItParses(script);
  }

  private copy(instruction: Copy): void {
    const heredocs = instruction.getKeyword() === "COPY" ? instruction.getHeredocs() : [];
    const start = this.bodyStart(heredocs);
    const command = this.argumentsOf(instruction, start);
    const target = command.text.trim().split(/\s+/).at(-1)?.replace(/["\]]/g, "") ?? "";
    if (heredocs.length === 0) this.shell.runIfItParses(command.between("cp ", ""));
    for (const heredoc of heredocs) {
      const [opening, content, closing] = [
        heredoc.getStartRange(),
        heredoc.getContentRange(),
        heredoc.getDelimiterRange(),
      ];
      if (!content || !closing) continue;
      // Docker fills in a here-document as the shell does, and names the file after it if the target is a folder.
      const path = target.endsWith("/") ? target + heredoc.getName() : target;
      const redirect = this.excerptOf(this.offsetOf(opening.start), this.offsetOf(opening.end));
      const body = this.excerptOf(this.lineStarts[content.start.line] ?? 0, this.offsetOf(closing.end));
      this.shell.run(MappedText.join([redirect.between("cat ", ` >"${path}"\n`), body]));
    }
  }
}

export function readDockerfile(text: string): EmbeddedContents {
  const parsed = DockerfileParser.parse(text);
  const dockerfile = new Dockerfile(text, parsed.getEscapeCharacter());
  for (const instruction of parsed.getInstructions()) dockerfile.read(instruction);
  return joinContents(dockerfile.shells.map((shell) => shell.contents()));
}
