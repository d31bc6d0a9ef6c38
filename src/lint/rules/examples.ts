import { modelOf } from "../../config/model/load/load.js";
import type { Installation } from "../../diagnose/machine/installation.js";
import { findLaunch, startOf } from "../../diagnose/machine/launch.js";
import { MemoryRoot } from "../../diagnose/machine/memory-root.js";
import { decode } from "../../util/source.js";
import type { Diagnostic } from "../diagnostic.js";
import { LintContext } from "../engine/context.js";
import type { Rule } from "../engine/rule.js";
import { type LintOptions, lintContext, lintDecoded } from "../lint.js";
import { RULES } from "./all-rules.js";

/** A machine that has only these files. */
function imagined(files: Readonly<Record<string, string>>, user: string | undefined): Installation {
  const root = MemoryRoot.of(files);
  if (user !== undefined)
    root.imageConfig = { command: ["cupsd"], environment: new Map(), workingFolder: "/", platforms: [], user };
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

/** The finding that a rule's example draws. */
export function lintExample({
  name,
  example: { text, cups, kind = "cupsd.conf", machine, imageUser, expect },
}: Rule): Diagnostic | undefined {
  const whole = kind === "cupsd.conf" && !/^(?:Listen|Port|<!)/m.test(text) ? `${text}\nListen localhost:631` : text;
  const readInclude = (path: string): { name: string; source: string } => ({ name: path, source: whole });
  const options: LintOptions = { cups, kind, fileName: kind, readInclude, expect };
  const installation = machine && imagined(machine, imageUser);
  const start = installation && startOf(installation.root, installation.launch);
  const result = installation
    ? lintContext(new LintContext(modelOf(decode(whole), { ...options, start }), { installation }), {}, RULES)
    : lintDecoded(decode(whole), options);
  return result.diagnostics.find(({ rule }) => rule === name);
}

export function exampleLines({ example }: Rule): string[] {
  const others = Object.entries(example.machine ?? {}).flatMap(([path, text]) => [
    `# ${path}${text ? ":" : " exists."}`,
    ...(text ? text.split("\n").map((line) => `#   ${line}`) : []),
  ]);
  const meant = example.expect ? [`# .cupsconfrc.json has "expect": ${JSON.stringify(example.expect)}`] : [];
  const user = example.imageUser ? [`# The image has USER ${example.imageUser}.`] : [];
  return [...example.text.split("\n"), ...others, ...user, ...meant].map((line) =>
    line.length > 90 ? `${line.slice(0, 89)}…` : line,
  );
}
