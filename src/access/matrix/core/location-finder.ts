import type { AccessRules } from "../../../config/model/model.js";
import { append, getOrInsert, uniqueBy } from "../../../util/collections.js";
import { admits, mayAdmit } from "../../decide/checks/address-check.js";
import type { Client } from "../../decide/request/request.js";
import { hostIndex } from "../../decide/server/host-index.js";
import type { Server } from "../../decide/server/server.js";
import { authKey } from "./matrices.js";

/** Something that a client gets to through one Location. */
export interface Behind<T> {
  item: T;
  rules: AccessRules | undefined;
  /** What else tells it from the others. */
  kind?: number;
}

interface LocationEntry<T> extends Behind<T> {
  place: number;
  /** Equal for those that fare alike once the client is admitted. */
  likeness: string;
}

/** Finds the Locations that admit a client by what their Allow lines name, without trying each. */
export class LocationFinder<T> {
  private readonly byNetwork = new Map<bigint, Map<bigint, LocationEntry<T>[]>>();
  private readonly byInterface = new Map<string, LocationEntry<T>[]>();
  /** Those that may admit a client whose address and interface they do not name, by likeness. */
  private readonly unindexed = new Map<string, LocationEntry<T>[]>();
  private readonly onePerLikeness: T[];
  /** One client is asked about for many requests in a row. */
  private last: { client: Client; open: T[] } | undefined;

  constructor(
    private readonly server: Server,
    all: readonly Behind<T>[],
  ) {
    const entries = all.map((one, place) => ({
      ...one,
      place,
      likeness: `${authKey(server, one.rules)} ${one.kind}`,
    }));
    for (const entry of entries) this.add(entry);
    this.onePerLikeness = uniqueBy(entries, ({ likeness }) => likeness).map(({ item }) => item);
  }

  /** Of those that would fare alike, only the first. */
  openTo(client: Client): readonly T[] {
    if (client.local) return this.onePerLikeness;
    if (this.last?.client !== client) this.last = { client, open: this.find(client) };
    return this.last.open;
  }

  private find(client: Client): T[] {
    const { server } = this;
    const isAdmitted = ({ rules }: LocationEntry<T>): boolean | undefined => admits(server, rules, client);
    const mayPass = ({ rules }: LocationEntry<T>): boolean => mayAdmit(server, rules, client);
    const bits = client.address?.bits ?? 0n;
    const interfaces = client.via
      ? [...client.via, ...(client.via.length > 0 ? ["*"] : [])]
      : [...this.byInterface.keys()];
    const candidates = [
      ...[...this.byNetwork].flatMap(([mask, byAddress]) => byAddress.get(bits & mask) ?? []),
      ...interfaces.flatMap((name) => this.byInterface.get(name) ?? []),
      ...[...this.unindexed.values()].flatMap((alike) => alike.find(isAdmitted) ?? alike.find(mayPass) ?? []),
    ];
    const open = candidates.filter(mayPass).sort((a, b) => a.place - b.place);
    return uniqueBy(open, (entry) => `${entry.likeness} ${isAdmitted(entry)}`).map(({ item }) => item);
  }

  private add(entry: LocationEntry<T>): void {
    const { rules } = entry;
    const { everyone, networks, interfaces, names, corrupt } = hostIndex(
      this.server,
      rules?.allow ?? this.server.serverNameRules,
    );
    for (const { network } of networks)
      append(
        getOrInsert(this.byNetwork, network.mask, () => new Map()),
        network.address,
        entry,
      );
    for (const name of interfaces.keys()) append(this.byInterface, name, entry);
    const isOpen = rules?.order === "deny,allow" && !hostIndex(this.server, rules.deny).everyone;
    if (isOpen || everyone || corrupt || names.size > 0 || rules?.satisfy === "any")
      append(this.unindexed, entry.likeness, entry);
  }
}
