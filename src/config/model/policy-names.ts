// One stray byte, even in a comment, makes us decode a whole file as Latin-1, so that the model has its <Policy büro>
// as "bÃ¼ro". A name from outside that file, such as a queue's OpPolicy, has to find the Policy all the same.

import { type Encoding, readable, utf8AsLatin1 } from "../../util/source.js";
import { asciiLower } from "../../util/words.js";
import type { Model, Policy } from "./model.js";

/** The Policy with this name, ignoring ASCII case. */
export function findPolicy({ policies }: Model, name: string): Policy | undefined {
  const key = asciiLower(name);
  if (policies.has(key)) return policies.get(key);
  const byUtf8Bytes = policies.get(utf8AsLatin1(key));
  return byUtf8Bytes && encodingOfPolicy(byUtf8Bytes) === "latin1" ? byUtf8Bytes : undefined;
}

export function encodingOfPolicy({ sections }: Policy): Encoding {
  return sections[0]?.open?.document.encoding ?? "utf-8";
}

/**
 * A Policy's name as people and other files spell it. If a file has one name in both encodings, those are two Policies,
 * and each keeps the spelling by which `findPolicy` finds it.
 */
export function readablePolicyName(policy: Policy): string {
  const spelt = readable(policy.name, encodingOfPolicy(policy));
  const blocks = policy.sections[0]?.parent?.sections ?? [];
  const isTaken =
    spelt !== policy.name && blocks.some(({ open }) => asciiLower(open?.value ?? "") === asciiLower(spelt));
  return isTaken ? policy.name : spelt;
}
