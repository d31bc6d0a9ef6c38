import { NEW, OLD, type PairSide } from "./pair.js";

/** Access is gained if only the new file gives it, and lost if only the old file does. */
export type Direction = "gained" | "lost";

/** The file that gives the access in question. */
export function allowingSide(direction: Direction): PairSide {
  return direction === "gained" ? NEW : OLD;
}

/** The file that refuses the access in question. */
export function refusingSide(direction: Direction): PairSide {
  return direction === "gained" ? OLD : NEW;
}
