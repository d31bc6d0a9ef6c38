import type { Server } from "../../access/decide/server/server.js";
import { isOpenToAll } from "../../access/matrix/classes/all-clients.js";
import { assumedServerOf } from "../../access/matrix/core/assumptions.js";
import { bypassesOf } from "../../access/matrix/tasks/bypass.js";
import { editCommandLine } from "../../advice/suggest/edit-text.js";
import { describeBlock, describeBypasses, describeObstacle } from "../../advice/suggest/obstacle-text.js";
import { type Diagnosis, type Suggestion, suggest, TOO_MANY_STEPS } from "../../advice/suggest/suggest.js";
import { listensOnNetwork } from "../../config/model/settings/binding.js";
import type { Draft, Note } from "../../edit/draft.js";
import { announcementNotes, listenerLosses } from "../../edit/lines/listener-edits.js";
import type { LintOptions } from "../../lint/lint.js";
import { append, groupBy, unique } from "../../util/collections.js";
import { listOf } from "../../util/words.js";
import { newProblemIn } from "../reading-problems.js";
import { newlyUnmet } from "../verify.js";
import { type AccessEdit, goalsOfEdit, guardedQueuePath, openDeeperLocations } from "./edit-goals.js";
import { goalsOfSwitches, switchNotes } from "./switches/switch-goals.js";
import type { Switches } from "./switches/switches.js";

/** The others are counted. */
const NAMED_OBSTACLES = 3;

/** What a run of edits has to say. Nothing is worded before the end, from the first and the last file. */
export class EditNotes {
  private readonly notes: Note[] = [];
  /** By directive and scope. A later set takes the place of what came before. */
  private readonly accessEdits = new Map<string, AccessEdit[]>();
  private switches: Partial<Switches> = {};

  note(notes: readonly Note[]): void {
    for (const note of notes) this.notes.push(note);
  }

  record(edit: AccessEdit): void {
    const { location, policy, limit } = edit.scope;
    const key = JSON.stringify([edit.name, location, policy, limit]);
    if (edit.verb === "set") this.accessEdits.delete(key);
    append(this.accessEdits, key, edit);
  }

  /** `switches` is given where the edits only served those. */
  absorb(inner: EditNotes, changed: boolean, switches: Partial<Switches> | undefined): void {
    if (changed || !switches) this.note(inner.notes);
    this.switches = { ...this.switches, ...(switches ?? inner.switches) };
    for (const edit of switches ? [] : [...inner.accessEdits.values()].flat()) this.record(edit);
  }

  /** What was done besides what was asked. */
  sideEffects(first: Draft, last: Draft): string[] {
    const changed = first.decoded.text !== last.decoded.text;
    const said = this.notes.flatMap((note) => {
      if (typeof note !== "string") return note(first, last);
      return changed ? [note] : [];
    });
    return unique([...said, ...listenerLosses(first.model, last.model), ...announcementNotes(first.model, last.model)]);
  }

  /** Where the edits miss their evident purpose, and what finishes them. That holds for an unchanged file too. */
  unfinished(first: Draft, last: Draft): string[] {
    const edits = [...this.accessEdits.values()].flatMap(joinedByVerb);
    const hasSwitches = Object.keys(this.switches).length > 0;
    if (edits.length === 0 && !hasSwitches) return [];
    const server = assumedServerOf(last.model);
    const goals = [
      ...(hasSwitches ? goalsOfSwitches(server, this.switches) : []),
      ...edits.flatMap((edit) => goalsOfEdit(server, edit)),
    ];
    const everyLocation = [...last.model.locations.values()].flatMap(({ variants }) =>
      variants.map(({ rules }) => rules),
    );
    const open =
      this.switches.remoteAny === false
        ? everyLocation.filter((rules) => isOpenToAll(server, rules))
        : edits.flatMap((edit) => openDeeperLocations(server, edit));
    const blocks = listensOnNetwork(last.model) ? unique(open).map((rules) => describeBlock(server, rules)) : [];
    const [bypass, ...others] = bypassesOf(server, unique(edits.flatMap((edit) => guardedQueuePath(server, edit))));
    return [
      ...switchNotes(first.model, server, this.switches),
      ...(blocks.length > 0 ? [`Still open to every address: ${listOf(blocks, "and", 5)}.`] : []),
      ...describeDiagnosis(last, server, suggest(server, goals)),
      ...(bypass ? [describeBypasses([bypass, ...others])] : []),
    ];
  }
}

/** A run that adds to one list has one purpose. */
function joinedByVerb(edits: readonly AccessEdit[]): AccessEdit[] {
  const groups = [...groupBy(edits, ({ verb }) => verb).values()];
  return groups.map((group) => ({ ...group[0], values: group.flatMap(({ values }) => values ?? []) }));
}

/** A cure is no advice if the editor, or the settings' `expect`, would refuse it. */
function wouldBeMade(before: Draft, { draft }: Suggestion): boolean {
  const { expect } = before.options as LintOptions;
  return !newProblemIn(before, draft) && !newlyUnmet(before.model, draft.model, expect);
}

function describeDiagnosis(
  last: Draft,
  server: Server,
  { obstacles, cure, remaining, isTooLong }: Diagnosis,
): string[] {
  const { model } = server;
  const all = unique(obstacles.map((obstacle) => describeObstacle(server, obstacle)));
  const more = all.length - NAMED_OBSTACLES;
  const missed = more > 1 ? [...all.slice(0, NAMED_OBSTACLES), `There are ${more} more such cases.`] : all;
  if (isTooLong) return [...missed, TOO_MANY_STEPS];
  const commands =
    cure && wouldBeMade(last, cure)
      ? cure.remedies.flatMap(({ edit }) => (edit ? [editCommandLine(model, edit)] : []))
      : [];
  if (commands.length > 0) return [...missed, `To finish: ${commands.join(" && ")}`];
  const blocking = remaining?.server.model === model ? [describeObstacle(server, remaining.obstacle)] : [];
  return unique([...missed, ...blocking]);
}
