// Plans the moves from cupsd.conf to cups-files.conf. Each line is first tried at the end of that file.

import { type Definition, findDirective, isReadAt } from "../../config/catalog/directives/definitions.js";
import { DEFAULT_SYSTEM_GROUPS } from "../../config/catalog/directives/files.js";
import { type Entry, isParsedEntry, type Model } from "../../config/model/model.js";
import { overrideKey } from "../../config/model/overrides.js";
import { listedNames } from "../../config/model/settings/effective.js";
import { lineText } from "../../config/model/statements.js";
import { defaultValue, sameValue, valueKeys } from "../../config/values/plain.js";
import { withoutSecret } from "../../config/values/secrets.js";
import { Draft } from "../../edit/draft.js";
import type { KeywordComplaint } from "../../lint/engine/keywords.js";
import { insert } from "../../util/edit.js";
import { truncate } from "../../util/escape.js";
import { textInEncoding, withEncodingFor } from "../merge/encoding.js";
import { readingProblems } from "../reading-problems.js";
import type { MigrationPlan } from "./plan.js";

/** What a conflicting line says, unless its value is a secret. */
function describeConflict(line: string): string {
  return withoutSecret(line) === line ? `says ${truncate(line)}` : "gives it another value";
}

function append(files: Draft, lines: readonly string[]): Draft {
  return files.with([insert(files.document.text.length, lines.map((line) => line + files.eol).join(""))]);
}

type KnownEntry = Entry & { definition: Definition };

/** cups-files.conf reduced to the lines that can affect another, so that trying a new line there costs little. */
class CondensedFile {
  private readonly settings = new Map<string, string>();
  /** The SetEnv and PassEnv lines, by variable. Each affects only later lines for that variable. */
  private readonly variables = new Map<string, string>();

  constructor(private readonly file: Draft) {
    for (const entry of file.model.entries) this.add(entry);
  }

  add(entry: Entry): void {
    if (!isParsedEntry(entry)) return;
    const lines = entry.value.kind === "variable" ? this.variables : this.settings;
    const key = overrideKey(entry) ?? lineText(entry);
    if (!entry.definition.firstWins || !lines.has(key)) lines.set(key, lineText(entry));
  }

  /** A short file at whose end cupsd would read the line as it would at the end of the whole file. */
  contextFor(line: string): Draft {
    const [alone] = this.fileOf([line]).model.entries.filter(isParsedEntry);
    const conflict = alone && this.variables.get(overrideKey(alone) ?? "");
    return this.fileOf([...this.settings.values(), ...(conflict ? [conflict] : [])]);
  }

  private fileOf(lines: readonly string[]): Draft {
    return new Draft({ ...this.file.decoded, text: lines.map((line) => `${line}\n`).join("") }, this.file.options);
  }
}

function changesNothing(before: Model, entry: KnownEntry): boolean {
  const { definition, value } = entry;
  if (!value || !isParsedEntry(entry)) return false;
  const existing = (before.settings.get(definition.setting) ?? []).filter(
    (other) => overrideKey(other) === overrideKey(entry),
  );
  if (!definition.repeats || value.kind === "variable") {
    const current = existing.at(-1)?.value ?? defaultValue(definition, before.release);
    return current !== undefined && sameValue(current, value, definition);
  }
  const keys = existing.flatMap((other) => valueKeys(other.value, definition));
  return valueKeys(value, definition).every((key) => keys.includes(key));
}

/** Says why a line that had no effect should not be put into effect unasked. Undefined if that is safe. */
function riskOf(before: Model, { definition, value }: KnownEntry): string | undefined {
  if (definition.kind === "path") return "cupsd does not start if that path is missing";
  const known = listedNames(before, "SystemGroup");
  const usual =
    value?.kind === "list" && known.length === 0 && value.value.every((name) => DEFAULT_SYSTEM_GROUPS.includes(name));
  return definition.grantsAccess && !usual ? "that could widen access" : undefined;
}

function fatalCount({ model }: Draft): number {
  return model.cupsdErrors.filter(({ fatal }) => fatal).length;
}

/** Moves lines to cups-files.conf, and returns that file with them. */
export function planMoves(plan: MigrationPlan, cupsdErrors: readonly KeywordComplaint[], given: Draft): Draft {
  const { encoding } = plan.draft.decoded;
  const candidates = cupsdErrors.map(({ statement }) => ({ text: lineText({ statement }), encoding }));
  const original = withEncodingFor(given, candidates);
  const condensed = new CondensedFile(original);
  const originals = new Map(
    original.model.entries
      .filter(isParsedEntry)
      .map((entry) => [overrideKey(entry) ?? entry.definition.setting, entry]),
  );
  const moved: string[] = [];
  for (const { statement, definition } of cupsdErrors) {
    const { node } = statement;
    if (!definition || !plan.isUnhandled(node)) continue;
    const code = lineText({ statement });
    const shown = truncate(withoutSecret(code));
    const belongs = `${definition.name} belongs in cups-files.conf.`;
    const text = node.comment ? `${code} ${node.comment.text}` : code;
    const line = textInEncoding(original.decoded.encoding, { text, encoding });
    const files = condensed.contextFor(line);
    const trial = append(files, [line]);
    const entry = trial.model.entries.at(-1) as KnownEntry;
    const problem = readingProblems(trial).find(
      (finding) => finding.line === entry.statement.node.line && (finding.fatal || !entry.value || !entry.definition),
    );
    const wasInEffect =
      plan.from && isReadAt(findDirective(definition.name, plan.from) as Definition, "cupsd.conf", "top");
    // SystemGroup lines add up, but one that cups-files.conf has already is taken to be complete.
    const conflictKey =
      isParsedEntry(entry) && (definition.name === "SystemGroup" ? definition.setting : overrideKey(entry));
    const conflict = conflictKey && originals.get(conflictKey);
    const isRedundant = !problem && changesNothing(files.model, entry);
    const risk = problem || wasInEffect || isRedundant ? undefined : riskOf(files.model, entry);
    const breaksOthers = !problem && fatalCount(trial) > fatalCount(files);

    const obstacle = [
      problem && `it would not work there: ${problem.message}`,
      breaksOthers && "cupsd would refuse it together with what is there.",
      conflict && `line ${conflict.statement.node.line} there ${describeConflict(lineText(conflict))}, which stays.`,
      risk && `cupsd has been ignoring it, and ${risk}. Add it there if you want it.`,
    ].find(Boolean);

    if (isRedundant && files.model.settings.has(definition.setting)) {
      plan.commentOut(node, `${belongs} It says the same there.`);
    } else if (obstacle) {
      plan.commentOut(node, `${belongs} It was not moved.`);
      plan.leaveToUser(node, `${shown} was not moved to cups-files.conf: ${obstacle}`);
    } else if (!plan.canMove) {
      plan.commentOut(node, `${belongs} It was not moved.`);
      plan.leaveToUser(node, `Add ${shown} to cups-files.conf yourself.`);
    } else {
      moved.push(line);
      condensed.add(entry);
      const effect = wasInEffect || isRedundant ? "" : " cupsd has been ignoring it, so it takes effect now.";
      plan.commentOut(node, "Moved to cups-files.conf.", `Moved ${shown} to cups-files.conf.${effect}`);
    }
  }
  const heading = [...(original.document.text === "" ? [] : [""]), "# Moved here from cupsd.conf"];
  return moved.length > 0 ? append(original, [...heading, ...moved]) : given;
}
