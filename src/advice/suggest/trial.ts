import { assuming, type Server, serverOf } from "../../access/decide/server/server.js";
import type { ClientClass } from "../../access/matrix/classes/client-classes.js";
import { withAssumedFacts } from "../../access/matrix/core/assumptions.js";
import { type Edit, tryEdit } from "../../edit/checked-edit.js";
import { Draft } from "../../edit/draft.js";
import { getOrInsert } from "../../util/collections.js";
import { type Gain, gainsBetween } from "./unwanted-gains.js";

/** How much text the copies of one file may keep. A model is about a hundred times its text. */
const REMEMBERED_LENGTH = 1_000_000;

/** A copy of the file with some edits made, and the server that it gives. */
export class Trial {
  private readonly first: Trial;
  /** A file of requests asks for the same few edits again and again. */
  private readonly next = new Map<string, Trial | null>();
  private readonly gains = new Map<string, Gain[]>();
  private remembered = 0;

  private constructor(
    readonly draft: Draft,
    readonly edits: readonly Edit[],
    private own: Server | undefined,
    first?: Trial,
  ) {
    this.first = first ?? this;
  }

  static of(server: Server): Trial {
    return new Trial(Draft.ofModel(server.model), [], withAssumedFacts(server));
  }

  get server(): Server {
    const { systemGroups, rootGroups, queues } = this.first.own as Server;
    this.own ??= assuming(serverOf(this.draft.model), { systemGroups, rootGroups, queues });
    return this.own;
  }

  /** Undefined if the editor refuses one. An edit that changes nothing is left out. */
  with(edits: readonly Edit[]): Trial | undefined {
    return edits.reduce<Trial | undefined>((copy, edit) => copy?.withOne(edit), this);
  }

  gainsOf(classes: readonly ClientClass[]): Gain[] {
    if (this === this.first) return [];
    const key = classes.map(({ client }) => `${client.address?.bits} ${client.via}`).join();
    return getOrInsert(this.gains, key, () => gainsBetween([this.first.server, this.server], classes));
  }

  private withOne(edit: Edit): Trial | undefined {
    const key = JSON.stringify(edit);
    if (this.next.has(key)) return this.next.get(key) ?? undefined;
    const draft = tryEdit(this.draft, edit);
    if (draft === this.draft) return this;
    const copy = draft && new Trial(draft, [...this.edits, edit], undefined, this.first);
    this.first.remembered += draft?.decoded.text.length ?? 0;
    if (this.first.remembered < REMEMBERED_LENGTH) this.next.set(key, copy ?? null);
    return copy;
  }
}
