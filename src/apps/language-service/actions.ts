import {
  type CodeAction,
  type CodeActionContext,
  CodeActionKind,
  type Range,
  type TextEdit,
} from "vscode-languageserver-types";
import type { Change, Diagnostic } from "../../lint/diagnostic.js";
import { suppressionFor } from "../../lint/engine/suppressions.js";
import { verifyFixes } from "../../lint/verified-fixes.js";
import { fix } from "../../rewrite/fix/fix.js";
import { uniqueBy } from "../../util/collections.js";
import type { Analysis } from "./analysis.js";
import { ownFindings, toLsp } from "./diagnostics.js";

export const FIX_ALL: string = `${CodeActionKind.SourceFixAll}.cupsconf`;

const UNSUPPRESSIBLE = ["unused-suppression", "not-a-config"];

/** The finding's fix if that passes verification, and otherwise its suggestion. */
export function changeFor({ context, options }: Analysis, { fix, suggestion }: Diagnostic): Change | undefined {
  return (fix && verifyFixes(context.unrepairedModel, [fix], options).passed[0]) ?? suggestion;
}

export function codeActions(
  analysis: Analysis,
  range: Range,
  { only }: Pick<CodeActionContext, "only"> = {},
): CodeAction[] {
  const { source, context, options } = analysis;
  const action = (title: string, kind: string, edits: TextEdit[]): CodeAction => ({
    title,
    kind,
    edit: { changes: { [source.uri]: edits } },
  });
  const wanted = (kind: string): boolean =>
    !only || only.some((prefix) => kind === prefix || kind.startsWith(`${prefix}.`));
  const findings = ownFindings(analysis);
  const inRange = wanted(CodeActionKind.QuickFix)
    ? findings.filter(({ line, endLine }) => line - 1 <= range.end.line && endLine - 1 >= range.start.line)
    : [];

  const fixes = inRange.flatMap((finding) => {
    const change = changeFor(analysis, finding);
    if (!change) return [];
    const quickFix = action(change.title, CodeActionKind.QuickFix, analysis.edits(change.edits));
    return [{ ...quickFix, diagnostics: [toLsp(finding)], isPreferred: finding.fix !== undefined }];
  });
  const suppressions = uniqueBy(inRange, ({ rule, line }) => `${rule} ${line}`).flatMap((finding) => {
    const line = context.document.lines[finding.line - 1];
    if (!line || UNSUPPRESSIBLE.includes(finding.rule)) return [];
    const edits = analysis.edits([suppressionFor(context.document, line, finding.rule)]);
    const title = `Suppress ${finding.rule} for this line`;
    return [{ ...action(title, CodeActionKind.QuickFix, edits), diagnostics: [toLsp(finding)] }];
  });
  const fixAllKinds = [
    ...(inRange.some((finding) => finding.fix) ? [CodeActionKind.QuickFix] : []),
    ...(wanted(FIX_ALL) && findings.some((finding) => finding.fix) ? [FIX_ALL] : []),
  ];
  const allEdits = fixAllKinds.length > 0 ? analysis.editsTo(fix(source.getText(), options).output) : [];
  return [
    ...fixes,
    ...suppressions,
    ...fixAllKinds.map((kind) => action("Apply all fixes that change no behaviour", kind, allEdits)),
  ];
}
