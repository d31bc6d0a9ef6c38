// One stray byte, even in a comment, makes us decode a whole file as Latin-1, so that the model has its <Policy büro>
// as "bÃ¼ro". A name from outside that file, such as a queue's OpPolicy, has to find the Policy all the same.

import { type Encoding, readable, utf8AsLatin1 } from "../../util/source.js";
import { asciiLower } from "../../util/words.js";
import type { Model, Policy } from "./model.js";

/** The Policy with this name, ignoring ASCII case. */
export function findPolicy({ policies, documents }: Model, name: string): Policy | undefined {
  const key = asciiLower(name);
  const hasLatin1File = documents.some(({ encoding }) => encoding === "latin1");
  const byUtf8Bytes = hasLatin1File ? policies.get(utf8AsLatin1(key)) : undefined;
  return byUtf8Bytes ?? policies.get(key);
}

export function encodingOfPolicy({ sections }: Policy): Encoding {
  return sections[0]?.open?.document.encoding ?? "utf-8";
}

/** A Policy's name as people and other files spell it. */
export function readablePolicyName(policy: Policy): string {
  return readable(policy.name, encodingOfPolicy(policy));
}
