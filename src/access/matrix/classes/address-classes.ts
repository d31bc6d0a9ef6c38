import {
  type Address,
  type Network,
  networkContains,
  parseAddress,
  parseNetwork,
} from "../../../config/values/address.js";
import { limitExceeded } from "../../../util/limits.js";

/** Addresses that lie in exactly the same networks. */
export interface AddressClass<T> {
  example: Address;
  within: T[];
}

/** A network, with a character for each bit: "0", "1", or ANY_BIT where its mask has none. */
interface AddressCandidate {
  id: number;
  bits: string;
  /** Past this many bits, its mask has no more. */
  length: number;
}

const ANY_BIT = "*";

function digitsOf(bits: bigint, width: number): string {
  return bits.toString(2).padStart(128, "0").slice(-width);
}

function candidateOf({ address, mask }: Network, id: number, width: number): AddressCandidate {
  const [digits, maskDigits] = [digitsOf(address, width), digitsOf(mask, width)];
  const bits = maskDigits.replace(/1+|0+/g, (run, at) =>
    run.startsWith("1") ? digits.slice(at, at + run.length) : ANY_BIT.repeat(run.length),
  );
  return { id, bits, length: maskDigits.lastIndexOf("1") + 1 };
}

const IMPOSSIBLE = -1;

/** Masks with gaps can split the space exponentially. Prefixes need one step for each bit. */
const STEPS_PER_NETWORK = 2048;

interface Space {
  /** The address that examples stay close to, and its bits. */
  example: Address;
  preferred: string;
  /** Where no network client comes from. */
  impossible: (AddressCandidate & { network: Network })[];
}

function spaceOf(example: string, impossible: readonly string[]): Space {
  const { family, bits } = parseAddress(example) as Address;
  const width = family === 4 ? 32 : 128;
  const networks = impossible.map((text) => parseNetwork(text) as Network);
  const candidates = networks.map((network) => ({ ...candidateOf(network, IMPOSSIBLE, width), network }));
  return { example: { family, bits }, preferred: digitsOf(bits, width), impossible: candidates };
}

let spaces: Space[] | undefined;

function keyOf(ids: readonly number[]): string {
  return [...ids].sort((a, b) => a - b).join();
}

/** Where the run of bits ends that all of the networks have, and have alike. */
function endOfShared(networks: readonly AddressCandidate[], from: number): number {
  const first = networks[0]?.bits ?? "";
  let at = from;
  while (at < first.length && first[at] !== ANY_BIT && networks.every(({ bits }) => bits[at] === first[at])) at++;
  return at;
}

function splitSpace({ example, preferred, impossible }: Space, networks: readonly Network[]): AddressClass<number>[] {
  const width = preferred.length;
  const fits = (network: Network): boolean =>
    network.address >> BigInt(width) === 0n && !impossible.some((outer) => networkContains(outer.network, network));
  const candidates = networks.flatMap((network, id) => (fits(network) ? [candidateOf(network, id, width)] : []));
  if (candidates.length === 0) return [{ example, within: [] }];
  const classes = new Map<string, AddressClass<number>>();
  let budget = STEPS_PER_NETWORK * (networks.length + 64);

  /** `open` are the networks that agree with `prefix` so far, and `inside` those that hold all of it. */
  function split(prefix: string, open: AddressCandidate[], inside: number[]): void {
    if (--budget < 0) throw limitExceeded("Netmasks with gaps cut the addresses into too many classes");
    const settled = open.filter(({ length }) => length <= prefix.length).map(({ id }) => id);
    if (settled.includes(IMPOSSIBLE)) return;
    const within = settled.length > 0 ? [...inside, ...settled] : inside;
    const undecided = settled.length > 0 ? open.filter(({ length }) => length > prefix.length) : open;
    if (undecided.every(({ id }) => id === IMPOSSIBLE)) {
      const key = keyOf(within);
      if (classes.has(key)) return;
      const bits = BigInt(`0b${prefix}${preferred.slice(prefix.length)}`);
      if (undecided.length === 0) {
        classes.set(key, { example: { family: example.family, bits }, within });
        return;
      }
    }
    let at = prefix.length;
    while (undecided.every(({ bits }) => bits[at] === ANY_BIT)) at++;
    const start = prefix + preferred.slice(prefix.length, at);
    const sharedEnd = endOfShared(undecided, at);
    if (sharedEnd > at + 1 && classes.has(keyOf(within))) {
      // Whatever leaves the shared bits is in no further network, and that class is known.
      split(start + undecided[0]?.bits.slice(at, sharedEnd), undecided, within);
      return;
    }
    for (const bit of preferred[at] === "0" ? "01" : "10") {
      const agreeing = undecided.filter(({ bits }) => bits[at] === bit || bits[at] === ANY_BIT);
      split(start + bit, agreeing, within);
    }
  }

  split("", [...candidates, ...impossible], []);
  return [...classes.values()];
}

/** Splits the addresses of network clients exactly by the given networks, which must be distinct. */
export function addressClasses<T extends { network: Network }>(items: readonly T[]): AddressClass<T>[] {
  const networks = items.map(({ network }) => network);
  spaces ??= [
    spaceOf("203.0.113.9", ["0.0.0.0/8", "127.0.0.0/8", "224.0.0.0/4", "255.255.255.255/32"]),
    spaceOf("2001:db8::9", ["::/80", "ff00::/8"]),
  ];
  const classes = spaces.flatMap((each) => splitSpace(each, networks));
  return classes.map(({ example, within }) => ({ example, within: within.map((id) => items[id] as T) }));
}
