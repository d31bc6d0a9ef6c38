import type { Model } from "../config/model/model.js";
import type { EditOptions } from "../edit/checked-edit.js";
import { Draft } from "../edit/draft.js";
import { UntypedEditor } from "../rewrite/editor/untyped-editor.js";
import { refuseBadBase, refuseFragmentAsFile } from "../rewrite/merge/base.js";
import { refuseNewlyUnmet, refuseWidening } from "../rewrite/verify.js";
import { encode } from "../util/source.js";
import type { FileSetup, Settings } from "./io/find/settings.js";
import { displayName } from "./io/read-file.js";
import { about } from "./io/system.js";
import { type Changed, type ChangeRequest, changeFiles } from "./io/write/change-files.js";

export interface RunFlags extends Pick<ChangeRequest, "dryRun" | "backup">, Pick<EditOptions, "widen"> {
  /** The edits start from this, and the file need not exist. */
  base?: { name: string; source: Uint8Array } | undefined;
  /** The file lies in one folder with fragments that were named. */
  isAmongFragments?: boolean;
  force?: boolean;
}

/** All of the edits or none, in one write. */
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
  const start = base && about(base.name, () => Draft.of(base.source, options));
  const changed = await changeFiles(request, async (source) => {
    const isNew = start !== undefined && source.length === 0;
    const file = isNew ? undefined : about(name, () => Draft.of(source, options));
    if (file && start && !flags.force)
      about(name, () => refuseFragmentAsFile(file, start, flags.isAmongFragments === true));
    const editor = new UntypedEditor(file ?? (start as Draft));
    const before = editor.draft.model;
    if (start) editor.make(() => ({ draft: start, notes: [] }));
    await makeEdits(editor);
    return about(name, () => {
      if (start && !flags.force) refuseBadBase(file, editor.draft, start, base.name);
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
