// Builds the stages of a Dockerfile in memory, and then starts each image.
//
//   FROM debian:bookworm
//   RUN sed -i 's/^Listen localhost:631/Port 631/' /etc/cups/cupsd.conf
//
// FROM names the release, and so the default file. RUN goes to the shell, which applies the sed to that file.

import type { Copy, Instruction, Run } from "dockerfile-ast";
import { baseName } from "../../config/catalog/file-names.js";
import { releaseOfImage } from "../../config/catalog/releases/release-names.js";
import { dialectNamedIn, systemDialect } from "../shell/dialect.js";
import { Shell } from "../shell/shell.js";
import { deploymentFormatOf, isNeverCode } from "../source/file-formats.js";
import { MappedText } from "../source/mapped-text.js";
import { firstMentionIn } from "../source/mentions.js";
import { joinPath } from "../source/paths.js";
import { type Deployment, untilPastLimit } from "../target/deployment.js";
import { TargetSystem } from "../target/target-system.js";
import { type BuildStage, findStage } from "./build-stage.js";
import { applyCopy } from "./dockerfile-copy.js";
import { DockerfileSource, jsonWords } from "./dockerfile-source.js";

/** Folders whose scripts the init system of an image runs at every start. */
const START_UP_FOLDERS = /\/(?:cont-init\.d|services\.d|s6-overlay|my_init\.d|[\w-]*entrypoint[\w-]*\.d|service|sv)\//;

/** The NAME=VALUE words of an ENV or an ARG. ENV also has the older form `ENV NAME all the rest`. */
function assignmentsOf(keyword: string, written: MappedText, environment: Shell): MappedText[] {
  const words = environment.expand(written);
  const oldFormName = keyword === "ENV" ? /^(\w+)[ \t]/.exec(written.text)?.[1] : undefined;
  return oldFormName ? [MappedText.joinWords(words.slice(1)).wrap(`${oldFormName}=`, "")] : words;
}

/** The words of a CMD or an ENTRYPOINT. What is not in the JSON form is run by the stage's shell. */
function startCommandOf(written: MappedText, { dialect }: BuildStage, origin: number): MappedText[] {
  const shellWords = [dialect === "bash" ? "bash" : "sh", "-c"];
  return jsonWords(written) ?? [...shellWords.map((word) => MappedText.implied(word, origin)), written];
}

/** A here-document with no command is itself the script, in whichever language its first line names. */
function runHereDocument(script: MappedText, { target, environment, dialect }: BuildStage): void {
  const isShellScript = !script.text.startsWith("#!") || deploymentFormatOf("", script.text) === "script";
  if (isShellScript) {
    environment.child(dialect).runFile(script, "", []);
    return;
  }
  const mention = firstMentionIn(script.text);
  if (mention === undefined) return;
  const interpreter = /(\w+)\s*$/m.exec(script.text)?.[1] ?? "";
  target.addGap(script.originOf(mention), { type: "unknown-program", program: interpreter });
  target.noteStep(script.text, []);
}

class ImageBuild {
  readonly stages: BuildStage[] = [];
  /** Holds the ARGs before the first FROM. */
  private readonly globals: Shell;

  constructor(
    private readonly deployment: Deployment,
    private readonly dockerfile: DockerfileSource,
  ) {
    this.globals = new Shell(new TargetSystem(deployment, ""), "unknown");
  }

  apply(instruction: Instruction): void {
    const keyword = instruction.getKeyword();
    const stage = this.stages.at(-1);
    if (keyword === "FROM") this.startStage(instruction);
    else if (keyword === "ENV" || keyword === "ARG") this.define(stage?.environment ?? this.globals, instruction);
    else stage?.target.runStep(this.dockerfile.originOf(instruction), () => this.applyToStage(stage, instruction));
  }

  private applyToStage(stage: BuildStage, instruction: Instruction): void {
    const { environment, target } = stage;
    const origin = this.dockerfile.originOf(instruction);
    const written = this.dockerfile.argumentsOf(instruction);
    switch (instruction.getKeyword()) {
      case "RUN":
        this.run(stage, instruction as Run);
        break;
      case "COPY":
      case "ADD":
        applyCopy(this.dockerfile, instruction as Copy, stage, this.stages);
        break;
      case "WORKDIR":
        environment.workingFolder = joinPath(environment.workingFolder, environment.expand(written)[0]?.text ?? "");
        break;
      case "SHELL":
        stage.dialect = dialectNamedIn(written.text, target);
        break;
      case "CMD":
        stage.command = startCommandOf(written, stage, origin);
        break;
      case "ENTRYPOINT":
        stage.entrypoint = startCommandOf(written, stage, origin);
        break;
      case "ONBUILD":
        if (firstMentionIn(written.text) === undefined) break;
        target.addGap(origin, { type: "unknown-program", program: "ONBUILD" });
    }
  }

  /** FROM [--platform=…] IMAGE [AS NAME], where IMAGE may be an earlier stage. */
  private startStage(instruction: Instruction): void {
    const words = this.globals.expand(this.dockerfile.argumentsOf(instruction)).map(({ text }) => text);
    const [image = "", , name = ""] = words.filter((word) => !word.startsWith("--"));
    const base = findStage(this.stages, image);
    const target = base?.target.copyAs(name) ?? new TargetSystem(this.deployment, name, true);
    if (base) base.isBaseOfAnother = true;
    else target.declaredRelease = releaseOfImage(image);
    const dialect = base?.dialect ?? systemDialect(target);
    const environment = new Shell(target, dialect, base?.environment ?? this.globals);
    environment.workingFolder ||= "/";
    const { entrypoint = [], command = [] } = base ?? {};
    this.stages.push({ target, environment, dialect, entrypoint, command, isBaseOfAnother: false });
  }

  /** A build argument or the environment of a container can give each of these variables another value. */
  private define(environment: Shell, instruction: Instruction): void {
    const written = this.dockerfile.argumentsOf(instruction);
    for (const assignment of assignmentsOf(instruction.getKeyword(), written, environment)) {
      const [name = ""] = assignment.text.split("=");
      const value = assignment.slice(name.length + 1);
      // An empty value only declares a variable that the user is to set.
      if (value.text !== "") environment.variables.set(name, { text: value, inputs: [name] });
    }
  }

  private run(stage: BuildStage, instruction: Run): void {
    const heredocs = instruction.getHeredocs();
    const command = this.dockerfile.argumentsOf(instruction, heredocs);
    const bodies = this.dockerfile.bodiesOf(instruction, heredocs);
    if (bodies && /^<<\S+\s*$/.test(command.text)) {
      const delimiterStart = bodies.text.lastIndexOf("\n") + 1;
      runHereDocument(bodies.slice(0, delimiterStart), stage);
      return;
    }
    const shell = stage.environment.child(stage.dialect);
    const words = jsonWords(command);
    if (words) shell.runWords(words);
    else shell.runScript(bodies ? MappedText.join([command, bodies]) : command);
  }
}

/** Runs the image's start-up scripts and its command, and then the scripts in it that only a person would run. */
function startImage(stage: BuildStage, isScriptOfInterest: (path: string) => boolean): void {
  const { target, environment, dialect } = stage;
  const { followedScripts, sources } = target.deployment;
  const runIfNotYetRun = (path: string): void => {
    const repositoryPath = target.files.get(path)?.repositoryPath;
    if (repositoryPath === undefined || target.scriptsRun.has(path) || followedScripts.has(repositoryPath)) return;
    if (isNeverCode(path) || !isScriptOfInterest(repositoryPath)) return;
    followedScripts.add(repositoryPath);
    environment.child(dialect).runFile(sources.text(repositoryPath), path);
  };
  const sortedPaths = (): string[] => [...target.files.keys()].sort();

  for (const path of sortedPaths().filter((file) => START_UP_FOLDERS.test(file))) runIfNotYetRun(path);
  environment.child(dialect).runWords([...stage.entrypoint, ...stage.command]);
  for (const path of sortedPaths().filter((file) => !START_UP_FOLDERS.test(file))) {
    target.where([{ code: `${baseName(path)} runs`, holds: true }], () => runIfNotYetRun(path));
  }
}

/** One system for each stage that no other is built on. `isScriptOfInterest` says whether a script may concern CUPS. */
export function readDockerfile(deployment: Deployment, isScriptOfInterest: (path: string) => boolean): TargetSystem[] {
  const dockerfile = new DockerfileSource(deployment.sources.text(deployment.path));
  const build = new ImageBuild(deployment, dockerfile);
  const finalStages = (): BuildStage[] => build.stages.filter(({ isBaseOfAnother }) => !isBaseOfAnother);
  untilPastLimit(() => {
    for (const instruction of dockerfile.instructions) build.apply(instruction);
    for (const stage of finalStages()) startImage(stage, isScriptOfInterest);
  });
  return finalStages().map(({ target }) => target);
}
