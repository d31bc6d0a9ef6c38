import type { Model } from "../config/model/model.js";
import type { EditOptions } from "../edit/checked-edit.js";
import { Draft } from "../edit/draft.js";
import { UntypedEditor } from "../rewrite/editor/untyped-editor.js";
import { refuseBadBase, refuseFragmentAsFile } from "../rewrite/merge/base.js";
import { refuseNewlyUnmet, refuseWidening } from "../rewrite/verify.js";
import { encode } from "../util/source.js";
import type { FileSetup, Settings } from "./io/find/settings.js";
import { displayName } from "./io/read-file.js";
import { withPathInErrors } from "./io/system.js";
import { type Changed, type ChangeRequest, changeFiles } from "./io/write/change-files.js";

export interface RunFlags extends Pick<ChangeRequest, "dryRun" | "backup">, Pick<EditOptions, "widen"> {
  /** For --base: the edits start from this config instead of the file, which need not exist. */
  base?: { name: string; source: Uint8Array } | undefined;
  /** The file lies in one folder with fragments that were named. */
  isAmongFragments?: boolean;
  force?: boolean;
}

/** Makes all of the edits in one write, or none if one is refused. `makeEdits` runs again if the file changes meanwhile. */
export async function runEdits(
  path: string,
  makeEdits: (editor: UntypedEditor) => unknown,
  flags: RunFlags,
  settings: Settings,
): Promise<Changed & { notes: string[]; options: FileSetup; model: Model }> {
  const options = await settings.optionsFor(path);
  const name = displayName(path);
  let notes: string[] = [];
  let model: Model | undefined;
  const { dryRun, backup, base } = flags;
  const request: ChangeRequest = {
    paths: [options.path],
    options,
    approach: "chosen",
    dryRun,
    backup,
    creates: Boolean(base),
  };
  const baseDraft = base && withPathInErrors(base.name, () => Draft.of(base.source, options));
  const changed = await changeFiles(request, async (source) => {
    const isNew = baseDraft !== undefined && source.length === 0;
    const fileDraft = isNew ? undefined : withPathInErrors(name, () => Draft.of(source, options));
    if (fileDraft && baseDraft && !flags.force)
      withPathInErrors(name, () => refuseFragmentAsFile(fileDraft, baseDraft, flags.isAmongFragments === true));
    const editor = new UntypedEditor(fileDraft ?? (baseDraft as Draft));
    const before = editor.draft.model;
    if (baseDraft) editor.make(() => ({ draft: baseDraft, notes: [] }));
    await makeEdits(editor);
    return withPathInErrors(name, () => {
      if (baseDraft && !flags.force) refuseBadBase(fileDraft, editor.draft, baseDraft, base.name);
      if (flags.widen === false) refuseWidening(editor.widening);
      if (editor.changed && !editor.forced) refuseNewlyUnmet(before, editor.draft.model, options.expect);
      notes = [...editor.notes];
      model = editor.draft.model;
      const { decoded } = editor.draft;
      return [encode<Uint8Array>(decoded.text, { ...decoded, binary: true })];
    });
  });
  return { ...changed, notes, options, model: model as Model };
}
