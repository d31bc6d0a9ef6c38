import { hostIndex } from "../access/host-index.js";
import type { Server } from "../access/server.js";
import { plainQueuePath } from "../access/task-requests.js";
import type { Terms } from "../model/model.js";
import { append, derive, groupBy, numbering } from "../text/collections.js";
import type { Network } from "../values/address.js";
import { networkKey } from "../values/address.js";
import { signatureOf } from "./terms-signature.js";
import { queueWays } from "./ways-in.js";

// A large server has a Location for each queue, and these differ only in their path and in the networks that they allow.

/** A Location that serves one queue alone, and denies no network. */
export interface QueueBlock {
  path: string;
  networks: Network[];
  /** Equal for blocks that can stand in for each other, once paths and networks are exchanged. */
  shape: number;
}

export interface QueueBlocks {
  byTerms: ReadonlyMap<Terms | undefined, QueueBlock>;
  /** By the key of a network that they allow. */
  byNetwork: ReadonlyMap<string, QueueBlock[]>;
  /** What the other blocks and the interfaces name. */
  otherNetworks: readonly Network[];
}

/** With fewer, working each out costs no more. */
const FEWEST_LOCATIONS = 16;

function networksIn(server: Server, list: Terms["allow"]): Network[] {
  return list.length === 0 ? [] : hostIndex(server, list).networks.map(({ network }) => network);
}

function findQueueBlocks(server: Server): QueueBlocks {
  const byTerms = new Map<Terms | undefined, QueueBlock>();
  const byNetwork = new Map<string, QueueBlock[]>();
  const idOf = numbering<string>();
  const plain = server.locations.forRequest(plainQueuePath(server), "POST");
  const isFew = server.model.locations.size < FEWEST_LOCATIONS;
  const ways = isFew ? [] : queueWays(server, server.queues && [...server.queues.values()]);
  for (const [terms, [{ action, kind }, ...more]] of groupBy(ways, (way) => way.terms)) {
    const { path } = action;
    const isOwn = terms?.section.open?.value === path && terms.section.sections.length === 0 && more.length === 0;
    if (!terms || !isOwn || terms === plain || networksIn(server, terms.deny).length > 0) continue;
    const shape = idOf([path.split("/")[1], kind, signatureOf(server, terms, { networks: false })].join("\0"));
    const block = { path, networks: networksIn(server, terms.allow), shape };
    byTerms.set(terms, block);
    for (const network of block.networks) append(byNetwork, networkKey(network), block);
  }
  const others = server.model.sections.flatMap(({ terms }) =>
    terms && !byTerms.has(terms) ? [terms.allow, terms.deny] : [],
  );
  const otherNetworks = [...others, server.selfTerms].flatMap((list) => networksIn(server, list));
  return {
    byTerms,
    byNetwork,
    otherNetworks: [...otherNetworks, ...(server.interfaces ?? []).map(({ network }) => network)],
  };
}

export function queueBlocksOf(server: Server): QueueBlocks {
  return derive(server, findQueueBlocks);
}

/** The networks that can decide whether a client prints to one queue. */
export function networksBearingOn(server: Server, path: string): readonly Network[] {
  const { byTerms, otherNetworks } = queueBlocksOf(server);
  return [...otherNetworks, ...(byTerms.get(server.locations.forRequest(path, "POST"))?.networks ?? [])];
}
