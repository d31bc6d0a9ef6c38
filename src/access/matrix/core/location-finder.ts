// Finds the Locations that may admit a client, without running the address check of each.
// A server may have a Location for each of a thousand queues, each allowing its own network. Indexed by what their
// Allow lines name, a client in 10.0.17.0/24 is checked only against the one that names it and those open to everyone.

import type { AccessRules } from "../../../config/model/model.js";
import { append, getOrInsert, uniqueBy } from "../../../util/collections.js";
import { admits, mayAdmit } from "../../decide/checks/address-check.js";
import type { Client } from "../../decide/request/request.js";
import { hostIndex } from "../../decide/server/host-index.js";
import type { Server } from "../../decide/server/server.js";
import { authKey } from "./cache-keys.js";

/** A path or a queue, with the rules of the Location that guards it. */
export interface GuardedItem<T> {
  item: T;
  rules: AccessRules | undefined;
  /** For a queue, the key of its own settings. */
  queueKey?: number;
}

interface IndexedItem<T> extends Omit<GuardedItem<T>, "queueKey"> {
  /** The item's index in the list that the finder was given. */
  position: number;
  /** Items with the same key treat a client alike once their Locations have admitted it. */
  equivalenceKey: string;
}

export class LocationFinder<T> {
  /** By the mask of an allowed network, and then by its address. */
  private readonly byNetwork = new Map<bigint, Map<bigint, IndexedItem<T>[]>>();
  private readonly byInterface = new Map<string, IndexedItem<T>[]>();
  /** The items whose Location may admit a client without naming its network or interface, by `equivalenceKey`. */
  private readonly unindexed = new Map<string, IndexedItem<T>[]>();
  /** Every Location admits this machine. */
  private readonly openToThisMachine: T[];
  /** Callers ask about one client for many requests in a row, so the last result is kept. */
  private last: { client: Client; items: T[] } | undefined;

  constructor(
    private readonly server: Server,
    items: readonly GuardedItem<T>[],
  ) {
    const entries = items.map(({ item, rules, queueKey }, position) => ({
      item,
      rules,
      position,
      equivalenceKey: `${authKey(server, rules)} ${queueKey}`,
    }));
    for (const entry of entries) this.add(entry);
    this.openToThisMachine = uniqueBy(entries, (entry) => entry.equivalenceKey).map(({ item }) => item);
  }

  /** The items whose Location may admit the client, in their original order. Of equivalent items, only the first. */
  openTo(client: Client): readonly T[] {
    if (client.local) return this.openToThisMachine;
    if (this.last?.client !== client) this.last = { client, items: this.find(client) };
    return this.last.items;
  }

  private find(client: Client): T[] {
    const isAdmitted = ({ rules }: IndexedItem<T>): boolean | undefined => admits(this.server, rules, client);
    const mayBeAdmitted = ({ rules }: IndexedItem<T>): boolean => mayAdmit(this.server, rules, client);
    const address = client.address?.bits ?? 0n;
    const candidates = [
      ...[...this.byNetwork].flatMap(([mask, byAddress]) => byAddress.get(address & mask) ?? []),
      ...this.interfacesOf(client).flatMap((name) => this.byInterface.get(name) ?? []),
      ...[...this.unindexed.values()].flatMap((group) => group.find(isAdmitted) ?? group.find(mayBeAdmitted) ?? []),
    ];
    const open = candidates.filter(mayBeAdmitted).sort((a, b) => a.position - b.position);
    // A Location that certainly admits the client is not equivalent to one that only might.
    return uniqueBy(open, (entry) => `${entry.equivalenceKey} ${isAdmitted(entry)}`).map(({ item }) => item);
  }

  /** The interface names that may match a client: all of them, if its interfaces are unknown. "*" is @LOCAL. */
  private interfacesOf({ via }: Client): string[] {
    if (!via) return [...this.byInterface.keys()];
    return via.length > 0 ? [...via, "*"] : [];
  }

  private add(entry: IndexedItem<T>): void {
    const { server } = this;
    const { rules } = entry;
    const allow = hostIndex(server, rules?.allow ?? server.serverNameRules);
    for (const { network } of allow.networks) {
      const byAddress = getOrInsert(this.byNetwork, network.mask, () => new Map<bigint, IndexedItem<T>[]>());
      append(byAddress, network.address, entry);
    }
    for (const name of allow.interfaces.keys()) append(this.byInterface, name, entry);

    const allowsByDefault = rules?.order === "deny,allow" && !hostIndex(server, rules.deny).everyone;
    const allowsOthers = allow.everyone || allow.corrupt || allow.names.size > 0;
    if (allowsByDefault || allowsOthers || rules?.satisfy === "any")
      append(this.unindexed, entry.equivalenceKey, entry);
  }
}
