import type { BlockKind } from "../../../../grammar/block-kinds.js";
import type { Place } from "../facts.js";

export const BLOCKS: Readonly<Record<BlockKind, { places: readonly Place[]; doc: string }>> = {
  Location: {
    places: ["top"],
    doc: "Access rules for requests whose path starts with the given one. Only the longest match applies; nothing is inherited from a shorter one.",
  },
  Policy: {
    places: ["top"],
    doc: "A named set of rules for IPP operations, checked after the Location. Each printer uses one policy.",
  },
  Limit: {
    places: ["location", "policy"],
    doc: "In a Policy, the rules for the listed IPP operations, with All for the rest. In a Location, the rules for the listed HTTP methods, starting from what the Location has said so far.",
  },
  LimitExcept: {
    places: ["location"],
    doc: "The rules of a Location for every HTTP method but the listed ones.",
  },
};

/** Each place, worded to complete "The directive belongs ...". */
export const PLACE_NAMES: Readonly<Record<Place, string>> = {
  top: "at the top level",
  location: "in a Location",
  "location-limit": "in a Location's Limit",
  policy: "directly in a Policy",
  "policy-limit": "in a Policy's Limit",
};
