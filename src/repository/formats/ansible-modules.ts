// The modules of Ansible that write a file, applied to the deployed system.

import { baseName } from "../../config/catalog/file-names.js";
import { blockinfile, lineinfile, patternsOf, replace } from "../ansible/line-modules.js";
import { firstWordSought, mayMatchComment } from "../programs/comment-patterns.js";
import { applyLineEdit } from "../programs/line-edit.js";
import { mayNameConfig } from "../programs/other-programs.js";
import { configKindOf, isBackupOfConfig, isCupsFolder, serverFileKindOf } from "../source/config-names.js";
import type { MappedText } from "../source/mapped-text.js";
import { joinPath, normalizePath } from "../source/paths.js";
import type { FileLine } from "../target/file-lines.js";
import { splitLines, textOfLines, UNKNOWN_COMMENT } from "../target/file-lines.js";
import { FileVersion } from "../target/file-version.js";
import { containsPlaceholder, PLACEHOLDER_CLASS } from "../target/placeholders.js";
import type { TargetSystem } from "../target/target-system.js";
import { BRACKETED_MARKUP } from "./yaml-variables.js";

/** A task's call of a module, with the variables filled in. */
export interface ModuleCall {
  target: TargetSystem;
  module: string;
  params: ReadonlyMap<string, MappedText>;
  origin: number;
}

const LINE_MODULES = { lineinfile, blockinfile, replace } as const;
const PATH_PARAMS = ["path", "dest", "destfile", "name"];
const PATTERN_PARAMS = ["regexp", "regex", "search_string", "insertafter", "insertbefore", "after", "before"];
const TEXT_PARAMS = ["line", "value", "block", "content", "replace"];
const DECIDING_PARAMS = [...PATTERN_PARAMS, "state", "backrefs", "firstmatch"];

export const FILE_MODULES: readonly string[] = ["copy", "template", ...Object.keys(LINE_MODULES)];

/** A line whose first word is a placeholder, so that it may be any directive. */
const UNKNOWN_DIRECTIVE = new RegExp(String.raw`^\s*${PLACEHOLDER_CLASS}(?:\s*$|[ \t]+\S)`);
/** NAME=VALUE. The groups are the name, and the value in double quotes, in single quotes or bare. */
const SHORT_FORM_PARAM = /(?<!\S)(\w+)=(?:"((?:[^"\\]|\\.)*)"|'([^']*)'|(\S*))/g;

/** The parameters of the short form, such as `dest=/etc/cups/cupsd.conf line="Port 631"`. */
export function readShortForm(text: MappedText): Map<string, MappedText> {
  const pairs = [...text.text.matchAll(SHORT_FORM_PARAM)];
  const unescaped = (value: MappedText): MappedText =>
    value.replace(/\\([nt"\\])/g, ([, letter = ""]) => ({ n: "\n", t: "\t" })[letter] ?? letter);
  return new Map(
    pairs.map(({ index, 1: name = "", 2: inDouble, 3: inSingle, 4: bare }) => {
      const start = index + name.length + (bare === undefined ? 2 : 1);
      return [name, unescaped(text.slice(start, start + (inDouble ?? inSingle ?? bare ?? "").length))];
    }),
  );
}

function sourceFile({ target, module, params, origin }: ModuleCall, source: string): FileVersion | undefined {
  const { sources, placeholders, path: playbook } = target.deployment;
  const isRemote = /^(?:y|t|on)/i.test(params.get("remote_src")?.text ?? "");
  if (isRemote && !target.find(source) && isBackupOfConfig(source)) return undefined;
  const unknown = new FileVersion(() => target.unknownLines(source, origin));
  if (isRemote) return target.find(source) ?? unknown;
  // A role keeps its sources in files and templates, beside its tasks.
  const found = sources.findNear(
    playbook,
    joinPath(module === "template" ? "templates" : "files", source.replace(/^\//, "")),
  );
  if (found === undefined) return unknown;
  if (module === "copy") return target.repositoryFile(found);
  const load = (): FileLine[] => splitLines(placeholders.hideMarkup(sources.text(found), BRACKETED_MARKUP));
  return new FileVersion(load, { repositoryPath: found });
}

function copyFile(call: ModuleCall, path: string): void {
  const { target, params, origin } = call;
  const content = params.get("content");
  const source = params.get("src")?.text ?? "";
  const version = content ? new FileVersion(() => splitLines(content)) : sourceFile(call, source);
  if (version) target.replace(path, version, origin);
}

function editLines({ target, module, params, origin }: ModuleCall, path: string): void {
  const edit = LINE_MODULES[module as keyof typeof LINE_MODULES];
  const texts = Object.fromEntries([...params].map(([name, { text }]) => [name, text]));
  const patterns = patternsOf(texts);
  const writesUnknownLine = TEXT_PARAMS.some((name) => name !== "block" && UNKNOWN_DIRECTIVE.test(texts[name] ?? ""));
  if (!patterns || writesUnknownLine || DECIDING_PARAMS.some((name) => containsPlaceholder(texts[name] ?? ""))) {
    target.addGap(origin, { type: "unknown-argument", program: module });
    return;
  }
  const { tools } = target.deployment;
  const before = textOfLines(target.readForEdit(path, origin));
  const seeksComment = (pattern: string): boolean =>
    !/^[BE]OF$/.test(pattern) && mayMatchComment(target, pattern) && !before.includes(firstWordSought(pattern));
  if (before.includes(UNKNOWN_COMMENT) && PATTERN_PARAMS.some((name) => seeksComment(texts[name] ?? ""))) {
    target.addGap(origin, { type: "default-comments" });
    return;
  }
  applyLineEdit(target, path, {
    origin,
    words: TEXT_PARAMS.flatMap((name) => params.get(name) ?? []),
    dependsOn: (line) => tools.withTimeLimit(() => patterns.some((pattern) => line.search(pattern) >= 0)),
    apply(lines) {
      const result = tools.withTimeLimit(() => edit(lines, texts));
      if (!result) target.addGap(origin, { type: "unknown-program", program: module });
      if (result?.missed && configKindOf(path)) target.missedEdits.push({ origin, path, ...result.missed });
      return result?.lines;
    },
  });
}

/** Runs copy, template, lineinfile, blockinfile or replace. A call about another program's file does nothing. */
export function runFileModule(call: ModuleCall): void {
  const { target, module, params, origin } = call;
  const written = PATH_PARAMS.map((name) => params.get(name)?.text).find(Boolean) ?? "";
  const source = params.get("src")?.text;
  const isIntoFolder = source !== undefined && (written.endsWith("/") || isCupsFolder(normalizePath(written)));
  const path = isIntoFolder ? joinPath(written, baseName(source)) : normalizePath(written);
  const copiesFolder = isIntoFolder && isCupsFolder(normalizePath(written)) && source.endsWith("/");
  const changesBefore = target.changeCount;
  const writesWholeFile = module === "copy" || module === "template";
  const isServerFile = serverFileKindOf(path) !== undefined;
  if (isServerFile && writesWholeFile) copyFile(call, path);
  else if (isServerFile) editLines(call, path);
  else if (mayNameConfig(target, path)) target.addGap(origin, { type: "unknown-argument", program: module });
  else if (copiesFolder) {
    const config = joinPath(source, "cupsd.conf");
    const isThere = target.deployment.sources.findNear(target.deployment.path, config)?.endsWith(config);
    const found = isThere ? sourceFile(call, config) : undefined;
    if (found) target.replace(joinPath(written, "cupsd.conf"), found, origin);
  } else if (writesWholeFile) copyFile(call, path);
  if (target.changeCount > changesBefore)
    target.noteStep([module, ...[...params.values()].map(({ text }) => text)].join(" "), []);
}
