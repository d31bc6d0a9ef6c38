// Builds the stages of a Dockerfile in memory, and then starts each image.

import { type Copy, DockerfileParser, type Heredoc, type Instruction, type Run } from "dockerfile-ast";
import type { Position as EditorPosition } from "vscode-languageserver-types";
import { baseName } from "../../config/catalog/file-names.js";
import { releaseOfImage } from "../../config/catalog/releases/release-names.js";
import { entriesMatching, isGlob } from "../programs/globs.js";
import type { ShellDialect } from "../programs/printing.js";
import { Shell, systemDialect } from "../shell/shell.js";
import { configKindOf, isCupsFolder, serverFileKindOf } from "../source/config-names.js";
import { deploymentFormatOf, isNeverCode } from "../source/file-formats.js";
import { MappedText } from "../source/mapped-text.js";
import { firstMentionIn } from "../source/mentions.js";
import { foldersAround, joinPath, pathBelow } from "../source/paths.js";
import { type Deployment, untilPastLimit } from "../target/deployment.js";
import { FileVersion } from "../target/file-version.js";
import { hasUnknown } from "../target/placeholders.js";
import { TargetSystem } from "../target/target-system.js";

/** Folders whose scripts the init system of an image runs at every start. */
const START_UP_FOLDERS = /\/(?:cont-init\.d|services\.d|s6-overlay|my_init\.d|[\w-]*entrypoint[\w-]*\.d|service|sv)\//;

interface BuildStage {
  target: TargetSystem;
  /** Holds the variables of ENV and ARG, and the WORKDIR. */
  environment: Shell;
  dialect: ShellDialect;
  entrypoint: readonly MappedText[];
  command: readonly MappedText[];
  isBaseOfAnother: boolean;
}

/** The words of an instruction in its JSON form. Docker takes whatever is no such list for a command of the shell. */
function jsonWords(command: MappedText): MappedText[] | undefined {
  try {
    const words: unknown = JSON.parse(command.text);
    if (!Array.isArray(words)) return undefined;
    const strings = [...command.text.matchAll(/"(?:[^"\\]|\\.)*"/g)];
    return strings.map(({ index }, at) => command.slice(index + 1).decodedAs(String(words[at])));
  } catch {
    return undefined;
  }
}

/** The parser knows no here-document after ADD, and none with a space before its delimiter. Docker takes both. */
function inParsersSpelling(text: MappedText): MappedText {
  const lines = new Set(text.text.split("\n").map((line) => line.trim()));
  return text
    .replace(/\r(?=\n)/g, () => "")
    .replace(/(?<=(?<!<)<<-?)[ \t]+(?=["']?([\w.-]+))/g, ([space, delimiter = ""]) =>
      lines.has(delimiter) ? "" : space,
    )
    .replace(/^ADD(?=[ \t].*<<)/gim, () => "COPY");
}

class ImageBuild {
  readonly stages: BuildStage[] = [];
  private readonly lineStarts: number[];
  private readonly continuation: RegExp;
  /** The ARGs before the first FROM. */
  private readonly globals: Shell;

  constructor(
    private readonly deployment: Deployment,
    private readonly source: MappedText,
    escapeCharacter: string,
  ) {
    this.continuation = new RegExp(`\\${escapeCharacter}[ \\t]*\\n(?:[ \\t]*(?:#.*)?\\n)*`, "g");
    this.lineStarts = [0, ...[...source.text.matchAll(/\n/g)].map(({ index }) => index + 1)];
    this.globals = new Shell(new TargetSystem(deployment, ""), "unknown");
  }

  apply(instruction: Instruction): void {
    const keyword = instruction.getKeyword();
    const stage = this.stages.at(-1);
    if (keyword === "FROM") this.startStage(this.argumentsOf(instruction));
    else if (keyword === "ENV" || keyword === "ARG") this.define(stage?.environment ?? this.globals, instruction);
    else if (stage) {
      const origin = this.source.originOf(this.offsetOf(instruction.getRange().start));
      stage.target.runStep(origin, () => this.applyToStage(stage, instruction, origin));
    }
  }

  private applyToStage(stage: BuildStage, instruction: Instruction, origin: number): void {
    const keyword = instruction.getKeyword();
    const { environment } = stage;
    const written = this.argumentsOf(instruction);
    const shellWords = (): MappedText[] => [
      ...[stage.dialect === "bash" ? "bash" : "sh", "-c"].map((word) => MappedText.implied(word, origin)),
      written,
    ];
    if (keyword === "RUN") this.run(stage, instruction as Run);
    else if (keyword === "COPY" || keyword === "ADD") this.copy(stage, instruction as Copy, origin);
    else if (keyword === "WORKDIR")
      environment.workingFolder = joinPath(environment.workingFolder, environment.expand(written)[0]?.text ?? "");
    else if (keyword === "SHELL")
      stage.dialect = /bash|zsh|ksh/.test(written.text) ? "bash" : systemDialect(stage.target);
    else if (keyword === "CMD") stage.command = jsonWords(written) ?? shellWords();
    else if (keyword === "ENTRYPOINT") stage.entrypoint = jsonWords(written) ?? shellWords();
    else if (keyword === "ONBUILD" && firstMentionIn(written.text) !== undefined)
      stage.target.addGap(origin, { type: "unknown-program", program: keyword });
  }

  private offsetOf({ line, character }: EditorPosition): number {
    return (this.lineStarts[line] ?? this.source.text.length) + character;
  }

  /** The arguments as Docker joins them, without the escapes at line ends and the comments between, up to `limit`. */
  private argumentsOf(instruction: Instruction, limit = Infinity): MappedText {
    const { end: instructionEnd } = instruction.getRange();
    const { start, end } = instruction.getArgumentsRange() ?? { start: instructionEnd, end: instructionEnd };
    const written = this.source.slice(this.offsetOf(start), Math.min(limit, this.offsetOf(end)));
    return written.replace(this.continuation, () => "");
  }

  /** Where the lines of the first here-document begin. */
  private bodyStart([first]: readonly Heredoc[]): number | undefined {
    const range = first?.getContentRange() ?? first?.getDelimiterRange();
    return range ? this.lineStarts[range.start.line] : undefined;
  }

  private stageNamed(name: string): BuildStage | undefined {
    return this.stages.find(
      ({ target }, at) => target.name.toLowerCase() === name.toLowerCase() || String(at) === name,
    );
  }

  private startStage(written: MappedText): void {
    const words = this.globals.expand(written).map(({ text }) => text);
    const [image = "", , name = ""] = words.filter((word) => !word.startsWith("--"));
    const base = this.stageNamed(image);
    const target = base?.target.derive(name) ?? new TargetSystem(this.deployment, name, true);
    if (!base) target.declaredRelease = releaseOfImage(image);
    const dialect = base?.dialect ?? systemDialect(target);
    const environment = new Shell(target, dialect, base?.environment ?? this.globals);
    environment.workingFolder ||= "/";
    if (base) base.isBaseOfAnother = true;
    this.stages.push({
      target,
      environment,
      dialect,
      entrypoint: base?.entrypoint ?? [],
      command: base?.command ?? [],
      isBaseOfAnother: false,
    });
  }

  /** A build argument or the environment of a container can give any of these variables another value. */
  private define(environment: Shell, instruction: Instruction): void {
    const written = this.argumentsOf(instruction);
    const [, oldFormName] = instruction.getKeyword() === "ENV" ? (/^(\w+)[ \t]+/.exec(written.text) ?? []) : [];
    const words = environment.expand(written);
    const oldFormValue = MappedText.join(words.slice(1).map((word, at) => word.between(at > 0 ? " " : "", "")));
    for (const word of oldFormName ? [oldFormValue.between(`${oldFormName}=`, "")] : words) {
      const [name = ""] = word.text.split("=");
      const text = word.slice(name.length + 1);
      // An empty value only declares a variable that the user is to set.
      if (text.text !== "") environment.variables.set(name, { text, inputs: [name] });
    }
  }

  private run({ target, environment, dialect }: BuildStage, instruction: Run): void {
    const shell = new Shell(target, dialect, environment);
    const start = this.bodyStart(instruction.getHeredocs());
    const command = this.argumentsOf(instruction, start);
    const words = jsonWords(command);
    const body = this.source.slice(start ?? 0, start ? this.offsetOf(instruction.getRange().end) : 0);
    // A here-document with no command is itself the script, in whichever language its first line names.
    const script =
      start !== undefined && /^<<\S+\s*$/.test(command.text)
        ? body.slice(0, body.text.lastIndexOf("\n") + 1)
        : undefined;
    if (words) shell.runWords(words);
    else if (!script) shell.runScript(MappedText.join([command, body]));
    else if (!script.text.startsWith("#!") || deploymentFormatOf("", script.text) === "script")
      shell.runFile(script, "", []);
    else {
      const mention = firstMentionIn(script.text);
      if (mention === undefined) return;
      target.addGap(script.originOf(mention), {
        type: "unknown-program",
        program: /(\w+)\s*$/m.exec(script.text)?.[1] ?? "",
      });
      target.noteStep(script.text, []);
    }
  }

  private copy(stage: BuildStage, instruction: Copy, origin: number): void {
    const { target, environment } = stage;
    const heredocs = instruction.getKeyword() === "COPY" ? instruction.getHeredocs() : [];
    const written = this.argumentsOf(instruction, this.bodyStart(heredocs));
    const words = (jsonWords(written) ?? environment.expand(written.replace(/<<\S+/g, () => ""))).map(
      ({ text }) => text,
    );
    const last = words.pop() ?? "";
    const destination = joinPath(environment.workingFolder, last);
    const isFolder = /\/\.?$|^\.$/.test(last) || isCupsFolder(destination) || target.filesBelow(destination).length > 0;
    const effectsBefore = target.effects;
    for (const heredoc of heredocs)
      this.copyHereDocument(stage, heredoc, isFolder ? joinPath(destination, heredoc.getName()) : destination);
    const from =
      instruction
        .getFlags()
        .find((flag) => flag.getName() === "from")
        ?.getValue() ?? undefined;
    for (const source of words) {
      const files = from === undefined ? this.filesOfContext(target, source) : this.filesOfStage(from, source);
      const isIntoFolder = isFolder || words.length > 1 || isGlob(source);
      const placeOf = (name: string): string => (isIntoFolder ? joinPath(destination, baseName(name)) : destination);
      for (const { name, inside, version } of files)
        target.replace(inside ? joinPath(destination, inside) : placeOf(name), version, origin);
      if (files.length === 0) this.copyUnknown(target, source, placeOf(source), origin);
    }
    if (target.effects > effectsBefore) target.noteStep(written.text, []);
  }

  /** The source is a URL, an archive, a file of another image, or one that the repository does not have. */
  private copyUnknown(target: TargetSystem, source: string, path: string, origin: number): void {
    const mayBeFolder = !/\.\w+$/.test(source) || /\.(?:tar|t?gz|xz|bz2)$/.test(source);
    if (serverFileKindOf(path))
      target.replace(path, new FileVersion(() => target.unknownLines(source, origin)), origin);
    else if (
      isCupsFolder(path.slice(0, path.lastIndexOf("/"))) &&
      (hasUnknown(source) || /(?:^|\/)cups\/?$/.test(source)) &&
      mayBeFolder
    )
      target.addGap(origin, { type: "unknown-content" });
  }

  /** The files that a source names. `inside` is the path of one within a folder, whose content Docker copies. */
  private filesNamed(source: string, paths: readonly string[], open: (path: string) => FileVersion): CopiedFile[] {
    const entries = isGlob(baseName(source)) ? entriesMatching(source, paths) : [source];
    return entries.flatMap((entry) =>
      paths.flatMap((path) => {
        const inside = pathBelow(entry, path);
        return path === entry || inside !== undefined ? [{ name: path, inside, version: open(path) }] : [];
      }),
    );
  }

  /** The context of a build is the Dockerfile's folder or one around it, whichever has the source. */
  private filesOfContext(target: TargetSystem, source: string): CopiedFile[] {
    const { sources, path } = this.deployment;
    const open = (file: string): FileVersion => target.repositoryFile(file);
    for (const context of foldersAround(path)) {
      const files = this.filesNamed(joinPath(context, source.replace(/^\/+/, "")), sources.tree.paths, open);
      if (files.length > 0) return files;
    }
    const elsewhere = configKindOf(source) && !source.includes("://") ? sources.findNear(path, source) : undefined;
    return elsewhere === undefined ? [] : [{ name: elsewhere, inside: undefined, version: open(elsewhere) }];
  }

  private filesOfStage(name: string, source: string): CopiedFile[] {
    const other = this.stageNamed(name)?.target;
    if (!other) return [];
    const files = this.filesNamed(
      joinPath("/", source),
      other.filesBelow("/"),
      (path) => other.find(path) as FileVersion,
    );
    for (const { name: path } of files) other.passedOn.add(path);
    return files;
  }

  /** Docker fills in a here-document as the shell does. */
  private copyHereDocument({ target, environment, dialect }: BuildStage, heredoc: Heredoc, path: string): void {
    const opening = heredoc.getStartRange();
    const content = heredoc.getContentRange();
    const closing = heredoc.getDelimiterRange();
    if (!content || !closing) return;
    const redirect = this.source.slice(this.offsetOf(opening.start), this.offsetOf(opening.end));
    const body = this.source.slice(this.lineStarts[content.start.line] ?? 0, this.offsetOf(closing.end));
    new Shell(target, dialect, environment).runScript(
      MappedText.join([redirect.between("cat ", ` >'${path}'\n`), body]),
    );
  }
}

interface CopiedFile {
  name: string;
  inside: string | undefined;
  version: FileVersion;
}

/** Scripts that the image holds and no step ran: an init system runs them, or a person may. */
function runOtherScripts(
  { target, environment, dialect }: BuildStage,
  isScriptOfInterest: (path: string) => boolean,
  atStartUp: boolean,
): void {
  for (const [path, { repositoryPath }] of [...target.files].sort(([a], [b]) => (a < b ? -1 : 1))) {
    if (repositoryPath === undefined || target.scriptsRun.has(path) || START_UP_FOLDERS.test(path) !== atStartUp)
      continue;
    if (
      isNeverCode(path) ||
      !isScriptOfInterest(repositoryPath) ||
      target.deployment.followedScripts.has(repositoryPath)
    )
      continue;
    const conditions = atStartUp ? [] : [{ code: `${baseName(path)} runs`, holds: true }];
    target.deployment.followedScripts.add(repositoryPath);
    const script = target.deployment.sources.text(repositoryPath);
    target.where(conditions, () => new Shell(target, dialect, environment).runFile(script, path));
  }
}

/** One system for each stage that no other is built on. `isScriptOfInterest` says whether a script may concern CUPS. */
export function readDockerfile(deployment: Deployment, isScriptOfInterest: (path: string) => boolean): TargetSystem[] {
  const source = inParsersSpelling(deployment.sources.text(deployment.path));
  const parsed = DockerfileParser.parse(source.text);
  const build = new ImageBuild(deployment, source, parsed.getEscapeCharacter());
  const images = (): BuildStage[] => build.stages.filter(({ isBaseOfAnother }) => !isBaseOfAnother);
  untilPastLimit(() => {
    for (const instruction of parsed.getInstructions()) build.apply(instruction);
    for (const stage of images()) {
      runOtherScripts(stage, isScriptOfInterest, true);
      new Shell(stage.target, stage.dialect, stage.environment).runWords([...stage.entrypoint, ...stage.command]);
      runOtherScripts(stage, isScriptOfInterest, false);
    }
  });
  return images().map(({ target }) => target);
}
