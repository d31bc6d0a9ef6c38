import type { Action, Client } from "../access/request.js";
import type { Server } from "../access/server.js";
import type { ClientClass } from "./client-classes.js";
import { checkpointsOf, networkClassesAt, type Witness } from "./witness.js";

/** One action of one class of clients. It points at no line, so it holds for any file with the same terms. */
export interface Attempt {
  action: Action;
  clients: ClientClass;
}

/** A request that shows what a whole class of clients can do. */
export interface Opening extends Witness, Attempt {}

type Find = (action: Action, client: Client) => Witness | undefined;

/** One for each action and class of network clients that `find` has a witness for. Nothing is tried until asked. */
export class Openings implements Iterable<Opening> {
  private readonly server: Server;
  private readonly actions: () => Iterable<Action>;
  private readonly find: Find;

  constructor(server: Server, actions: () => Iterable<Action>, find: Find) {
    this.server = server;
    this.actions = actions;
    this.find = find;
  }

  *[Symbol.iterator](): Iterator<Opening> {
    for (const action of this.actions()) {
      for (const clients of this.classesAt(action)) {
        const opening = this.at({ action, clients });
        if (opening) yield opening;
      }
    }
  }

  at({ action, clients }: Attempt): Opening | undefined {
    const witness = this.find(action, clients.client);
    return witness && { probe: witness.probe, verdict: witness.verdict, action, clients };
  }

  /** The first of those that are open to the most clients. */
  worst(): Opening | undefined {
    let worst: Opening | undefined;
    for (const action of this.actions()) {
      for (const clients of this.classesAt(action)) {
        if (worst && clients.narrowness >= worst.clients.narrowness) break;
        worst = this.at({ action, clients }) ?? worst;
      }
      if (worst?.clients.narrowness === 0) break;
    }
    return worst;
  }

  private classesAt(action: Action): readonly ClientClass[] {
    return networkClassesAt(this.server, checkpointsOf(this.server, action));
  }
}
