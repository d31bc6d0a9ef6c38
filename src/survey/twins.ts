import type { Client } from "../access/request.js";
import type { Server } from "../access/server.js";
import { obtain, unique } from "../text/collections.js";
import { formatAddress, networkKey } from "../values/address.js";
import type { Audience } from "./audiences.js";
import type { Permission } from "./permission.js";
import { queueBlocksOf } from "./queue-blocks.js";

/** A client that at most one queue's block allows. */
interface Twin {
  client: Client;
  path: string | undefined;
}

type Kind = [kind: string, twin: Twin] | [];

/** `permission` as it is for the other twin: the same, with their addresses and queues exchanged. */
function exchanged(permission: Permission, first: Twin, second: Twin): Permission | undefined {
  const { example } = permission;
  const pair = [first.path, second.path];
  const paths = [permission.path, permission.form, example?.path, example?.form];
  const isBelow = (path: string | undefined): boolean =>
    pair.some((own) => own && path !== own && path?.startsWith(own));
  if (paths.some(isBelow) || !second.client.address) return undefined;
  const other = (path: string): string => (pair.includes(path) ? (pair[1 - pair.indexOf(path)] as string) : path);
  const moved = <T extends { path?: string; form?: string }>(one: T): T => ({
    ...one,
    ...(one.path === undefined ? {} : { path: other(one.path) }),
    ...(one.form === undefined ? {} : { form: other(one.form) }),
  });
  if (!example) return moved(permission);
  const queue =
    example.queue && first.path && other(first.path.replace(/[^/]*$/, "") + example.queue).replace(/.*\//, "");
  return {
    ...moved(permission),
    example: { ...moved(example), ...(queue ? { queue } : {}), from: formatAddress(second.client.address) },
  };
}

/** Works out once what holds for clients that differ only in which of some like queues allows them. */
export class Twins {
  private readonly server: Server;
  private readonly known = new Map<string, { twin: Twin; permission: Permission }>();
  /** All tasks are asked about for one audience in a row. */
  private last: { who: Audience; kind: Kind } | undefined;
  private otherNetworks: Set<string> | undefined;

  constructor(server: Server) {
    this.server = server;
  }

  /** `question` names what `workOut` answers. */
  answer(question: string, who: Audience, workOut: () => Permission): Permission {
    const [kind, twin] = this.kindOf(who);
    if (!twin) return workOut();
    const first = obtain(this.known, `${question} ${kind}`, () => ({ twin, permission: workOut() }));
    return first.twin === twin ? first.permission : (exchanged(first.permission, first.twin, twin) ?? workOut());
  }

  kindOf(who: Audience): Kind {
    if (this.last?.who !== who) this.last = { who, kind: this.findKind(who) };
    return this.last.kind;
  }

  private findKind({ clients: [client, ...more], networks }: Audience): Kind {
    const { byTerms, byNetwork, otherNetworks } = queueBlocksOf(this.server);
    if (byTerms.size === 0 || !client?.address || client.local || more.length > 0) return [];
    this.otherNetworks ??= new Set(otherNetworks.map(networkKey));
    const keys = networks.map(networkKey);
    const [block, ...further] = unique(keys.flatMap((key) => byNetwork.get(key) ?? []));
    if (further.length > 0) return [];
    const shared = keys.filter((key) => this.otherNetworks?.has(key));
    return [
      JSON.stringify([block?.shape, shared, client.address.family, client.via, client.name]),
      { client, path: block?.path },
    ];
  }
}
