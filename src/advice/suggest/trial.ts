import { type Server, serverOf, withFacts } from "../../access/decide/server/server.js";
import { withAssumedFacts } from "../../access/matrix/core/assumptions.js";
import { type Edit, tryEdit } from "../../edit/checked-edit.js";
import { Draft } from "../../edit/draft.js";

/**
 * The most text that the cached trials of one file may hold. A model takes about a hundred times the memory of its
 * text.
 */
const MAX_CACHED_LENGTH = 1_000_000;

/**
 * An in-memory copy of the file with some edits made, and the server that results. Each trial caches those that follow
 * from it by a few more edits, because explaining a list of requests tries the same few edits again and again.
 */
export class Trial {
  /** The trial with no edits. */
  private readonly original: Trial;
  /** By the JSON of the next edits. Undefined if the editor refused one of them. */
  private readonly successors = new Map<string, Trial | undefined>();
  /** The length of all text in the trials of this file. Only `original` keeps the count. */
  private totalLength = 0;

  private constructor(
    readonly draft: Draft,
    readonly edits: readonly Edit[],
    private builtServer: Server | undefined,
    original?: Trial,
  ) {
    this.original = original ?? this;
  }

  static of(server: Server): Trial {
    return new Trial(Draft.ofModel(server.model), [], withAssumedFacts(server));
  }

  /** The edited server. It has the groups and queues of the original, so that only the edits make a difference. */
  get server(): Server {
    if (!this.builtServer) {
      const { systemGroups, rootGroups, queues, sharedCaches } = this.original.server;
      // A shared cache keeps the model that filled it in memory, so it falls under the limit too.
      const caches = this.original.isCacheFull ? {} : { sharedCaches };
      this.builtServer = withFacts(serverOf(this.draft.model), { systemGroups, rootGroups, queues, ...caches });
    }
    return this.builtServer;
  }

  /** Returns undefined if the editor refuses one of the edits. An edit that changes nothing is skipped. */
  withEdits(edits: readonly Edit[]): Trial | undefined {
    const key = JSON.stringify(edits);
    if (this.successors.has(key)) return this.successors.get(key);
    const next = edits.reduce<Trial | undefined>((trial, edit) => trial?.withEdit(edit), this);
    this.original.totalLength += next?.draft.decoded.text.length ?? 0;
    if (!this.original.isCacheFull) this.successors.set(key, next);
    return next;
  }

  private get isCacheFull(): boolean {
    return this.totalLength >= MAX_CACHED_LENGTH;
  }

  private withEdit(edit: Edit): Trial | undefined {
    const draft = tryEdit(this.draft, edit);
    if (draft === this.draft) return this;
    return draft && new Trial(draft, [...this.edits, edit], undefined, this.original);
  }
}
