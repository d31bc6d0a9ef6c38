import type { Server } from "../access/server.js";
import type { Terms } from "../model/model.js";
import { contains, impossibleNetworks } from "../survey/address-classes.js";
import { queueBlocksOf } from "../survey/queue-blocks.js";
import { append, type NonEmpty, numbering, uniqueBy } from "../text/collections.js";
import { familyOf, type Network, networkKey, overlap } from "../values/address.js";
import type { Pair } from "./pair.js";

/** A block with more networks is compared by itself. */
const MOST_NETWORKS = 32;

/**
 * How a queue's networks lie to each other and to those that the rest of the files name, without saying which they
 * are. Undefined where one holds a part of another, since then the addresses themselves count.
 */
function layoutOf(own: readonly Network[], named: readonly Network[]): string | undefined {
  if (own.length > MOST_NETWORKS) return undefined;
  const places: string[] = [];
  for (const network of own) {
    const near = own.filter((other) => overlap(other, network));
    const around = named.filter((other) => overlap(other, network));
    if (![...near, ...around].every((other) => contains(other, network))) return undefined;
    // A dotted mask takes in IPv6 clients too, so the masks count.
    places.push(`${familyOf(network)} ${network.mask} ${own.indexOf(near[0] as Network)} ${around.map(networkKey)}`);
  }
  return places.join(";");
}

/**
 * Groups the paths of queues that are alike in the old file and alike in the new one, apart from their networks.
 * Whatever a change does at one path of a group, it does at each.
 */
export function likePaths(servers: Pair<Server>, paths: readonly string[]): NonEmpty<string>[] {
  const blocks = servers.map(queueBlocksOf);
  if (blocks.every(({ byTerms }) => byTerms.size === 0)) return [];
  const named = uniqueBy(
    [...impossibleNetworks(), ...blocks.flatMap(({ otherNetworks }) => otherNetworks)],
    networkKey,
  );
  const idOf = numbering<Terms | undefined>();
  const groups = new Map<string, NonEmpty<string>>();
  for (const path of paths) {
    const [, folder] = /^\/(printers|classes)\/[^/]+$/.exec(path) ?? [];
    if (!folder) continue;
    const sides = servers.map(({ locations }, side) => {
      const block = blocks[side]?.byTerms.get(locations.forRequest(path, "POST"));
      if (block) return { networks: block.networks, kind: `${block.shape} ${block.networks.length}` };
      const ids = (["GET", "HEAD", "POST"] as const).map((method) => idOf(locations.forRequest(path, method)));
      return { networks: [], kind: ids.join("/") };
    });
    const layout = layoutOf(
      sides.flatMap(({ networks }) => networks),
      named,
    );
    if (layout !== undefined) append(groups, `${folder} ${sides.map(({ kind }) => kind)} ${layout}`, path);
  }
  return [...groups.values()].filter((group) => group.length > 1);
}
