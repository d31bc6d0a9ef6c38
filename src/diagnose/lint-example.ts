import { loadModelUnchecked } from "../config/model/load/load.js";
import type { Diagnostic, LintResult } from "../lint/diagnostic.js";
import type { Rule } from "../lint/engine/rule.js";
import { type LintOptions, lintContext, lintDecoded } from "../lint/lint.js";
import { decode } from "../util/source.js";
import { RULES } from "./all-rules.js";
import { MachineContext } from "./checks/machine-context.js";
import type { Installation } from "./machine/installation.js";
import { findLaunch, startOf } from "./machine/launch.js";
import { MemoryRoot } from "./machine/memory-root.js";

/** A machine that has only these files. With `imageUser`, it is an image that starts cupsd as that user. */
function exampleMachine(files: Readonly<Record<string, string>>, imageUser: string | undefined): Installation {
  const root = MemoryRoot.of(files);
  if (imageUser !== undefined) {
    const command = ["cupsd"];
    root.imageConfig = { command, environment: new Map(), workingFolder: "/", platforms: [], user: imageUser };
  }
  return {
    root,
    launch: findLaunch(root),
    hostName: undefined,
    ownClientFiles: [],
    now: new Date(),
    readCertificate: () => undefined,
    skip: () => {},
  };
}

function lintOnMachine(source: string, options: LintOptions, machine: Installation): LintResult {
  const start = startOf(machine.root, machine.launch);
  const model = loadModelUnchecked(decode(source), { ...options, start });
  return lintContext(new MachineContext(model, machine), {}, RULES);
}

/** Lints a rule's own example, and returns the rule's finding. It serves file rules and doctor's checks alike. */
export function lintExample({ name, example }: Rule): Diagnostic | undefined {
  const { text, cups, kind = "cupsd.conf", machine, imageUser, expect } = example;
  const needsListener = kind === "cupsd.conf" && !/^(?:Listen|Port|<!)/m.test(text);
  const source = needsListener ? `${text}\nListen localhost:631` : text;
  const options: LintOptions = { cups, kind, fileName: kind, readInclude: (path) => ({ name: path, source }), expect };
  const result = machine
    ? lintOnMachine(source, options, exampleMachine(machine, imageUser))
    : lintDecoded(decode(source), options);
  return result.diagnostics.find(({ rule }) => rule === name);
}
