export type BlockKind = "Location" | "Policy" | "Limit" | "LimitExcept";

export const BLOCK_KINDS: readonly BlockKind[] = ["Location", "Policy", "Limit", "LimitExcept"];

const KIND_BY_NAME = new Map(BLOCK_KINDS.map((kind) => [kind.toLowerCase(), kind]));

export function blockKind(name: string): BlockKind | null {
  return KIND_BY_NAME.get(name.toLowerCase()) ?? null;
}
