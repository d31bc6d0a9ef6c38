import type { Server } from "../../access/decide/server/server.js";
import { admitsUnlistedClients } from "../../access/matrix/classes/all-clients.js";
import { assumedServerOf } from "../../access/matrix/core/assumptions.js";
import { bypassesOf } from "../../access/matrix/tasks/bypass.js";
import { editCommandLine } from "../../advice/suggest/edit-text.js";
import { describeBlock, describeBypasses, describeObstacle } from "../../advice/suggest/obstacle-text.js";
import { STEP_LIMIT_MESSAGE, type Suggestion, type SuggestResult, suggest } from "../../advice/suggest/suggest.js";
import type { Model } from "../../config/model/model.js";
import { firstNetworkListener } from "../../config/model/settings/binding.js";
import type { Edit } from "../../edit/checked-edit.js";
import type { Draft, Note, NoteContent, OpenPolicyNote } from "../../edit/draft.js";
import { announcementNotes, removedListenerNotes } from "../../edit/lines/listener-edits.js";
import type { LintOptions } from "../../lint/lint.js";
import { append, groupBy, unique, uniqueBy } from "../../util/collections.js";
import { joinList } from "../../util/english.js";
import { newProblemIn } from "../reading-problems.js";
import { newlyUnmet } from "../verify.js";
import { type AccessEdit, goalsOfEdit, openDeeperLocations, restrictedQueuePaths } from "./edit-goals.js";
import { goalsOfSwitches, switchNotes } from "./switches/switch-goals.js";
import type { Switches } from "./switches/switches.js";

/** finish: the edits that would still be needed to reach the evident purpose of those that were made. */
export type EditorNote = { kind: "text"; text: string } | { kind: "finish"; edits: Edit[] } | OpenPolicyNote;

export function textNote(text: string): EditorNote {
  return { kind: "text", text };
}

function toEditorNote(content: NoteContent): EditorNote {
  return typeof content === "string" ? textNote(content) : content;
}

/** The part of the note that every app shows. It has no full stop, so that a hint can follow. */
export function describeOpenPolicy({ tag }: OpenPolicyNote): string {
  return `Created ${tag} with the access rules of the built-in policy. In this release those leave most printer administration open`;
}

/** Words a note for the command and the library. `model` is the edited file. */
export function describeNote(note: EditorNote, model: Model): string {
  if (note.kind === "text") return note.text;
  if (note.kind === "open-policy") return `${describeOpenPolicy(note)}: see cupsconf lint.`;
  return `To finish: ${note.edits.map((edit) => editCommandLine(model, edit)).join(" && ")}`;
}

/** Obstacles past this number are only counted. */
const MOST_NAMED_OBSTACLES = 3;

/** Collects what a series of edits has to report. The notes are worked out at the end, from the first and the last draft. */
export class EditNotes {
  private readonly notes: Note[] = [];
  /** The edits of access rules, by directive and scope. A `set` replaces the earlier edits with its key. */
  private readonly accessEdits = new Map<string, AccessEdit[]>();
  private switches: Partial<Switches> = {};

  add(notes: readonly Note[]): void {
    for (const note of notes) this.notes.push(note);
  }

  addAccessEdit(edit: AccessEdit): void {
    const { location, policy, limit } = edit.scope;
    const key = JSON.stringify([edit.name, location, policy, limit]);
    if (edit.verb === "set") this.accessEdits.delete(key);
    append(this.accessEdits, key, edit);
  }

  /** Takes over the notes of a group of edits. If those set `switches`, the switches are their purpose, and not each edit. */
  addGroup(group: EditNotes, changed: boolean, switches: Partial<Switches> | undefined): void {
    if (changed || !switches) this.add(group.notes);
    this.switches = { ...this.switches, ...(switches ?? group.switches) };
    if (switches) return;
    for (const edit of [...group.accessEdits.values()].flat()) this.addAccessEdit(edit);
  }

  /** Says what the edits did besides what was asked. */
  sideEffects(first: Draft, last: Draft): EditorNote[] {
    const changed = first.decoded.text !== last.decoded.text;
    const collected = this.notes.flatMap((note) => {
      if (typeof note !== "string") return note(first, last);
      return changed ? [note] : [];
    });
    const all = [
      ...collected,
      ...removedListenerNotes(first.model, last.model),
      ...announcementNotes(first.model, last.model),
    ];
    return uniqueBy(all.map(toEditorNote), (note) => JSON.stringify(note));
  }

  /** Says where the edits miss their evident purpose, and what would finish them, even if the file did not change. */
  unfinished(first: Draft, last: Draft): EditorNote[] {
    const edits = [...this.accessEdits.values()].flatMap(combineByVerb);
    const hasSwitches = Object.keys(this.switches).length > 0;
    if (edits.length === 0 && !hasSwitches) return [];
    const server = assumedServerOf(last.model);
    const goals = [
      ...(hasSwitches ? goalsOfSwitches(server, this.switches) : []),
      ...edits.flatMap((edit) => goalsOfEdit(server, edit)),
    ];
    const queuePaths = unique(edits.flatMap((edit) => restrictedQueuePaths(server, edit)));
    const [bypass, ...otherBypasses] = bypassesOf(server, queuePaths);
    return [
      ...switchNotes(first.model, server, this.switches).map(textNote),
      ...this.stillOpenNotes(server, edits),
      ...unmetGoalNotes(last, server, suggest(server, goals)),
      ...(bypass ? [textNote(describeBypasses([bypass, ...otherBypasses]))] : []),
    ];
  }

  /** Names the Locations that every address can still reach, after edits that were meant to restrict it. */
  private stillOpenNotes(server: Server, edits: readonly AccessEdit[]): EditorNote[] {
    const { model } = server;
    if (!firstNetworkListener(model)) return [];
    const everyLocation = [...model.locations.values()].flatMap(({ variants }) => variants.map(({ rules }) => rules));
    const open =
      this.switches.remoteAny === false
        ? everyLocation.filter((rules) => admitsUnlistedClients(server, rules))
        : edits.flatMap((edit) => openDeeperLocations(server, edit));
    const blocks = unique(open).map((rules) => describeBlock(server, rules));
    return blocks.length > 0 ? [textNote(`Still open to every address: ${joinList(blocks, "and", 5)}.`)] : [];
  }
}

/** Several additions to one list have one purpose, and so have several removals. */
function combineByVerb(edits: readonly AccessEdit[]): AccessEdit[] {
  const groups = [...groupBy(edits, ({ verb }) => verb).values()];
  return groups.map((group) => ({ ...group[0], values: group.flatMap(({ values }) => values ?? []) }));
}

/** The edits of a suggestion. Empty if the editor, or the settings' `expect`, would refuse them. */
function acceptableEdits(before: Draft, { draft, remedies }: Suggestion): Edit[] {
  const { expect } = before.options as LintOptions;
  if (newProblemIn(before, draft) || newlyUnmet(before.model, draft.model, expect)) return [];
  return remedies.flatMap(({ edit }) => edit ?? []);
}

function unmetGoalNotes(last: Draft, server: Server, diagnosis: SuggestResult): EditorNote[] {
  const { obstacles, blockedBy, exceedsStepLimit } = diagnosis;
  const all = unique(obstacles.map((obstacle) => describeObstacle(server, obstacle)));
  const more = all.length - MOST_NAMED_OBSTACLES;
  const unmet = more > 1 ? [...all.slice(0, MOST_NAMED_OBSTACLES), `There are ${more} more such cases.`] : all;
  if (exceedsStepLimit) return [...unmet, STEP_LIMIT_MESSAGE].map(textNote);
  const edits = diagnosis.suggestion ? acceptableEdits(last, diagnosis.suggestion) : [];
  if (edits.length > 0) return [...unmet.map(textNote), { kind: "finish", edits }];
  // An obstacle that was met in an edited copy has that copy's line numbers, so it is left out.
  const blocking = blockedBy?.server.model === server.model ? [describeObstacle(server, blockedBy.obstacle)] : [];
  return unique([...unmet, ...blocking]).map(textNote);
}
