// Answers every question that the page asks about its file. The engine runs in a worker, so that no file can freeze the
// page. The page sends the editor's text with each call, and gets back a view: plain data that is ready to show.
//
// For example, a click on "Share printers" calls rewrite(snapshot, { type: "switches", switches: { sharePrinters: true } }),
// which returns the new text and notes on who can now print.

import { TextDocument } from "vscode-languageserver-textdocument";
import type { MarkupContent, Range } from "vscode-languageserver-types";
import type { AccessRequest } from "../../../access/decide/request/request.js";
import { type AccessOptions, loadServer } from "../../../access/decide/server/load-server.js";
import type { Server } from "../../../access/decide/server/server.js";
import { compareModels } from "../../../access/diff/diff.js";
import { withAssumedFacts } from "../../../access/matrix/core/assumptions.js";
import type { FileKind } from "../../../config/catalog/facts.js";
import { BUILDS } from "../../../config/catalog/releases/builds.js";
import { UPSTREAM_RELEASES } from "../../../config/catalog/releases/history.js";
import { DEFAULT_RELEASE, verdictSubject } from "../../../config/catalog/releases/releases.js";
import { loadModel, loadModelUnchecked } from "../../../config/model/load/load.js";
import { isParsedEntry } from "../../../config/model/model.js";
import { answersTo, evidenceFrom, tallyOf } from "../../../diagnose/why/why.js";
import { Draft } from "../../../edit/draft.js";
import { exportJsonc } from "../../../json/export/export-jsonc.js";
import { LintContext } from "../../../lint/engine/context.js";
import { priorityOf } from "../../../lint/reporters/priority.js";
import { withChanges } from "../../../lint/verified-fixes.js";
import { setSwitches } from "../../../rewrite/editor/switches/switch-edits.js";
import { UntypedEditor } from "../../../rewrite/editor/untyped-editor.js";
import { describeFix } from "../../../rewrite/fix/fix-notes.js";
import { format } from "../../../rewrite/format/format.js";
import { type DetailedMigration, migrateAlone } from "../../../rewrite/migrate/migrate.js";
import { unique } from "../../../util/collections.js";
import type { Span } from "../../../util/edit.js";
import { refusalError, tryOrUndefined } from "../../../util/error.js";
import { decode, type Source, toBytes } from "../../../util/source.js";
import { changeFor } from "../../language-service/actions.js";
import { Analysis } from "../../language-service/analysis.js";
import { completions, snippetDefaults } from "../../language-service/completion.js";
import { ownFindings, toLsp } from "../../language-service/diagnostics.js";
import { hover, withoutMarkdown } from "../../language-service/hover.js";
import { EXAMPLE, type PageData } from "../../language-service/page-data.js";
import type {
  AnswerView,
  CellName,
  ChangeView,
  CheckView,
  CompletionView,
  FindingView,
  MatrixView,
  NoteView,
  PathView,
  Rewrite,
  Rewritten,
  Snapshot,
  TodoView,
} from "../views.js";
import { matrixOf, pathOf, pathOfCell } from "./access-views.js";
import { causeView, changeTitleOf, editorNoteView } from "./advice.js";
import { rowsOf, withCellChanged } from "./cell-changes.js";
import { changesOf, describeLosses } from "./change-views.js";
import { withLineEndsOf, withPlainLineEnds } from "./line-ends.js";
import { migrationNoteViews, todosForRemovedLines, todosInFile } from "./migration-views.js";
import { readNetworkField } from "./network-field.js";

const COMMON_BUILDS = ["debian-11", "debian-12", "debian-13", "ubuntu-22.04", "ubuntu-24.04", DEFAULT_RELEASE];

const MOST_FINDINGS = 500;

export interface OpenedFile {
  text: string;
  cups: string;
  fileName: string;
  /** The releases that the user can choose from. */
  builds: string[];
  isExample: boolean;
}

function spanOf(source: TextDocument, { start, end }: Range): Span {
  return { start: source.offsetAt(start), end: source.offsetAt(end) };
}

export class Engine {
  private file: PageData = EXAMPLE;
  private latest: { text: string; cups: string; analysis: Analysis } | undefined;

  /** Starts with the file that the page was made for, or with the example if `data` is null. */
  start(data: PageData | null): OpenedFile {
    this.file = data ?? EXAMPLE;
    this.latest = undefined;
    const { text, cups = DEFAULT_RELEASE, fileName } = this.file;
    const builds = unique([cups, ...Object.keys(BUILDS), ...[...UPSTREAM_RELEASES].reverse()]);
    return { text: withPlainLineEnds(text), cups, fileName, builds, isExample: data === null };
  }

  /** Opens another file, and forgets the first one's cups-files.conf and queues. Throws if it is no CUPS file. */
  open(fileName: string, source: Source, cups: string): OpenedFile {
    loadModel(source, { fileName, cups });
    const { text, encoding } = decode(source);
    return this.start({ fileName, text, encoding, cups });
  }

  /** A pasted text has no name, so its lines say which file it is. */
  paste(text: string, cups: string): OpenedFile {
    const extension = /\{[{%]/.test(text) ? ".j2" : "";
    const linesRead = (kind: FileKind): number =>
      loadModelUnchecked(decode(text), { cups, kind, fileName: kind + extension }).entries.filter(isParsedEntry).length;
    const kind = linesRead("cups-files.conf") > linesRead("cupsd.conf") ? "cups-files.conf" : "cupsd.conf";
    return this.open(kind + extension, text, cups);
  }

  readNetwork(text: string): string {
    return readNetworkField(text);
  }

  check(snapshot: Snapshot): CheckView {
    const analysis = this.analyse(snapshot);
    const { source, result, context } = analysis;
    const findings = [...ownFindings(analysis)].sort((a, b) => priorityOf(a) - priorityOf(b));
    const startsOn = (cups: string): boolean =>
      new LintContext(loadModelUnchecked(decode(snapshot.text), { ...analysis.options, cups })).accepted;
    return {
      starts: result.accepted,
      verdict: `${verdictSubject(context.release)} ${result.accepted ? "starts" : "does not start"} with this file.`,
      otherBuilds: COMMON_BUILDS.filter((cups) => cups !== snapshot.cups).map((cups) => ({
        cups,
        starts: startsOn(cups),
      })),
      findingCount: findings.length,
      findings: findings.slice(0, MOST_FINDINGS).map((finding) => {
        const { rule, severity, message, line } = finding;
        const { range } = toLsp(finding);
        return { rule, severity, message, line, ...spanOf(source, range), changeTitle: changeTitleOf(finding) };
      }),
    };
  }

  /** The losses by a finding's button. A fix has none, since it changes no access. */
  lossesOfFinding(snapshot: Snapshot, { rule, line, changeTitle: title }: FindingView): string[] {
    const findings = ownFindings(this.analyse(snapshot));
    const hasFix = findings.some((one) => one.rule === rule && one.line === line && one.fix);
    return hasFix || title === undefined ? [] : this.lossesOf(snapshot, { type: "finding", rule, line, title });
  }

  hover(snapshot: Snapshot, offset: number): string | undefined {
    const analysis = this.analyse(snapshot);
    const contents = hover(analysis, analysis.source.positionAt(offset))?.contents as MarkupContent | undefined;
    return contents && withoutMarkdown(contents.value);
  }

  complete(snapshot: Snapshot, offset: number): CompletionView[] {
    const analysis = this.analyse(snapshot);
    const { source } = analysis;
    return completions(analysis, source.positionAt(offset)).flatMap(({ label, documentation, textEdit }) => {
      if (!textEdit || !("range" in textEdit)) return [];
      const info = typeof documentation === "object" ? withoutMarkdown(documentation.value) : documentation;
      const text = snippetDefaults(textEdit.newText).replaceAll("\t", "  ");
      return [{ label, info, ...spanOf(source, textEdit.range), text }];
    });
  }

  matrix(snapshot: Snapshot): MatrixView {
    return matrixOf(this.serverOf(snapshot), snapshot.networks);
  }

  path(snapshot: Snapshot, chosen: AccessRequest | CellName): PathView {
    const server = this.serverOf(snapshot);
    const path = "column" in chosen ? pathOfCell(server, snapshot.networks, chosen) : pathOf(server, chosen);
    return { ...path, suggestions: path.suggestions.map((suggestion) => this.withLosses(snapshot, suggestion)) };
  }

  why(snapshot: Snapshot, message: string): AnswerView[] {
    const answers = answersTo(tallyOf(message), evidenceFrom(snapshot.text, this.optionsFor(snapshot)));
    const findings = ownFindings(this.analyse(snapshot));
    return answers.map((one) => ({
      ...one,
      causes: one.causes.map((cause) => this.withLosses(snapshot, causeView(cause, findings))),
    }));
  }

  migrationTodos(snapshot: Snapshot): TodoView[] {
    return todosInFile(this.migrationOf(snapshot));
  }

  changes(snapshot: Snapshot): ChangeView[] {
    const loaded = withPlainLineEnds(this.file.text);
    if (loaded === snapshot.text) return [];
    const options = this.optionsFor(snapshot);
    return changesOf(compareModels([loadModel(loaded, options), loadModel(snapshot.text, options)]));
  }

  rewrite(snapshot: Snapshot, wanted: Rewrite): Rewritten {
    const rewritten = this.rewriteOnly(snapshot, wanted);
    const after = { ...snapshot, text: rewritten.text };
    return { ...rewritten, notes: rewritten.notes.map((note) => this.withLosses(after, note)) };
  }

  json(snapshot: Snapshot): string {
    return exportJsonc(snapshot.text, this.optionsFor(snapshot));
  }

  /** The text to save, in the encoding and with the line ends of the file that was loaded. */
  bytes({ text }: Snapshot): Uint8Array {
    return toBytes(withLineEndsOf(this.file.text, text), this.file.encoding);
  }

  /** Makes a change, without working out what the buttons of its notes would do. */
  private rewriteOnly(snapshot: Snapshot, wanted: Rewrite): Rewritten {
    const options = this.optionsFor(snapshot);
    switch (wanted.type) {
      case "format":
        return { text: format(snapshot.text, options), notes: [] };
      case "migrate": {
        const migration = this.migrationOf(snapshot);
        const todos = todosForRemovedLines(migration, snapshot.text);
        return { text: migration.output, notes: migrationNoteViews(migration), todos };
      }
      case "finding": {
        const analysis = this.analyse(snapshot);
        const finding = ownFindings(analysis).find(
          (one) => one.rule === wanted.rule && one.line === wanted.line && changeTitleOf(one) === wanted.title,
        );
        const change = finding && changeFor(analysis, finding);
        if (!change) throw refusalError("That change no longer fits the file.");
        return { text: withPlainLineEnds(withChanges(snapshot.text, [change])), notes: [] };
      }
      case "cell": {
        const server = withAssumedFacts(this.serverOf(snapshot));
        const text = withCellChanged(server, rowsOf(server, snapshot.networks), wanted, wanted.outcome);
        const notes = describeFix(server.model, loadModel(text, options), undefined);
        return { text, notes: notes.map((note) => ({ text: note })) };
      }
      case "switches":
        return this.withEditor(snapshot, (editor) => setSwitches(editor, wanted.switches));
      case "edits":
        return this.withEditor(snapshot, (editor) => {
          for (const edit of wanted.edits) {
            if (edit.action === "unset") editor.unset(edit.name, edit.value || undefined, edit);
            else editor[edit.action](edit.name, edit.value, edit);
          }
        });
    }
  }

  /** Tries a change on a copy of the file. A change that is refused loses nothing, and a click on it says why. */
  private lossesOf(snapshot: Snapshot, wanted: Rewrite): string[] {
    const options = this.optionsFor(snapshot);
    const tryChange = (): string[] => {
      const { text } = this.rewriteOnly(snapshot, wanted);
      return describeLosses(this.analyse(snapshot).context.unrepairedModel, loadModel(text, options));
    };
    return tryOrUndefined(tryChange) ?? [];
  }

  private withLosses<V extends Pick<NoteView, "rewrite" | "losses">>(snapshot: Snapshot, view: V): V {
    return view.rewrite && !view.losses ? { ...view, losses: this.lossesOf(snapshot, view.rewrite) } : view;
  }

  /** The page cannot write cups-files.conf, so the migration leaves to the user what belongs there. */
  private migrationOf(snapshot: Snapshot): DetailedMigration<string> {
    return migrateAlone(snapshot.text, { ...this.optionsFor(snapshot), cups: undefined, to: snapshot.cups });
  }

  private withEditor(snapshot: Snapshot, makeEdits: (editor: UntypedEditor) => void): Rewritten {
    const editor = new UntypedEditor(Draft.of(snapshot.text, this.optionsFor(snapshot)));
    makeEdits(editor);
    return { text: editor.draft.decoded.text, notes: editor.report().map(editorNoteView) };
  }

  private serverOf(snapshot: Snapshot): Server {
    return loadServer(snapshot.text, this.optionsFor(snapshot));
  }

  private optionsFor({ cups }: Snapshot): AccessOptions {
    return { ...this.file, cups };
  }

  private analyse(snapshot: Snapshot): Analysis {
    const { text, cups } = snapshot;
    if (this.latest?.text !== text || this.latest.cups !== cups) {
      const source = TextDocument.create(this.file.fileName, "cupsd", 0, text);
      this.latest = { text, cups, analysis: new Analysis(source, this.optionsFor(snapshot)) };
    }
    return this.latest.analysis;
  }
}
