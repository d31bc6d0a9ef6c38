// Groups addresses by the Allow and Deny lists that they match. The three networks of one list make three address
// classes (address-classes.ts), but one group, since that list treats them alike.

import { type Address, type Network, networkKey } from "../../../config/values/address.js";
import { append, groupBy, type NonEmpty, unique } from "../../../util/collections.js";
import type { HostIndex } from "../../decide/server/host-index.js";
import { type AddressClass, addressClasses, narrowestNetwork } from "./address-classes.js";
import { SPECIFICITY, specificityOfNetwork } from "./specificity.js";

/** Addresses of one family that match the same lists. */
export interface AddressGroup<T> {
  /** One address for each address class in the group. The first stands for them all. */
  examples: NonEmpty<Address>;
  /** Empty if the group includes the addresses that no list names. */
  networks: T[];
  specificity: number;
}

function toAddressGroup<T extends { network: Network }>(classes: NonEmpty<AddressClass<T>>): AddressGroup<T> {
  const unlisted = classes.find(({ within }) => within.length === 0);
  const ordered = unlisted ? unique([unlisted, ...classes]) : classes;
  const examples = ordered.map(({ example }) => example) as NonEmpty<Address>;
  if (unlisted) return { examples, networks: [], specificity: SPECIFICITY.unlisted };
  const networks = classes.map(({ within }) => narrowestNetwork(within)) as NonEmpty<T>;
  return { examples, networks, specificity: specificityOfNetwork(networks[0].network) };
}

/** `networks` holds each network of the lists once. */
export function groupAddresses<T extends { network: Network }>(
  lists: readonly HostIndex[],
  networks: readonly T[],
): AddressGroup<T>[] {
  const listsByNetwork = new Map<string, number[]>();
  for (const [listIndex, list] of lists.entries()) {
    // A list with "all" matches every address, so its networks distinguish none.
    if (list.everyone) continue;
    for (const { network } of list.networks) append(listsByNetwork, networkKey(network), listIndex);
  }
  const matchKey = ({ example, within }: AddressClass<T>): string => {
    const matchedLists = unique(within.flatMap(({ network }) => listsByNetwork.get(networkKey(network)) ?? []));
    return `${example.family} ${matchedLists.sort((a, b) => a - b)}`;
  };
  return [...groupBy(addressClasses(networks), matchKey).values()].map(toAddressGroup);
}
