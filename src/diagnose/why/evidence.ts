// The facts about a server that a message is checked against.

import type { Server } from "../../access/decide/server/server.js";
import type { StepPlace } from "../../advice/suggest/step.js";
import { DIRECTIVE_FACTS } from "../../config/catalog/directives/definitions.js";
import { entriesFor } from "../../config/model/settings/effective.js";
import type { Diagnostic } from "../../lint/diagnostic.js";
import type { LintContext } from "../../lint/engine/context.js";
import { toDiagnostic } from "../../lint/engine/reported.js";
import type { Rule } from "../../lint/engine/rule.js";
import { runRules } from "../../lint/run-rules.js";
import type { Accounts } from "../machine/accounts.js";
import type { CauseWithAction, LikelyCause } from "./answer.js";

/** The server that a message is checked against. */
export interface Evidence {
  server: Server;
  findings: readonly Diagnostic[];
  /** Set if doctor's checks have run, so that `findings` has theirs and those of cups-files.conf. */
  isExamined?: boolean;
  /** The findings of a second cupsd's files, by their paths on the machine. */
  otherFiles?: ReadonlyMap<string, readonly Diagnostic[]>;
  accounts?: Accounts | undefined;
  /** The path of cupsd.conf, for commands. */
  conf: string | undefined;
  /** Set if cupsd.conf has lost content that a backup has: how to restore it. */
  restoration?: LikelyCause | undefined;
}

/** The findings of some rules. A cause is one even if a comment suppresses its finding, so none is left out. */
export function findingsIn(context: LintContext, rules: readonly Rule[]): Diagnostic[] {
  const findings = runRules(context, rules).map((finding) => toDiagnostic(finding, {}));
  return findings.sort((a, b) => a.line - b.line);
}

export function causePlaceOf({ line, file }: StepPlace): Pick<LikelyCause, "line" | "file"> {
  return { ...(line === null ? {} : { line }), ...(file === undefined ? {} : { file }) };
}

export function causeOfFinding(finding: Diagnostic): CauseWithAction {
  return { text: finding.message, ...causePlaceOf(finding), rule: finding.rule };
}

/** The first line that keeps cupsd from starting, if there is one. */
export function fatalLine({ findings }: Evidence): LikelyCause | undefined {
  const finding = findings.find(({ fatal, causedBy }) => fatal && causedBy === undefined);
  return finding && causeOfFinding(finding);
}

/** True if a line of cupsd.conf or cups-files.conf has the name, or a path below it. */
export function isInConfig(name: string, evidence: Evidence | undefined): boolean {
  const model = evidence?.server.model;
  const settings = model ? Object.keys(DIRECTIVE_FACTS).flatMap((setting) => entriesFor(model, setting)) : [];
  const words = settings.flatMap(({ statement }) => statement.value?.split(/[\s,"]+/) ?? []);
  return words.some((word) => word === name || word.startsWith(`${name}/`));
}
