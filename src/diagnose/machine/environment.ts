/** The variables with which a unit or an image starts cupsd. */
export type Environment = ReadonlyMap<string, string>;

/** Marks the part of a word that only the running machine knows, such as the output of a command. */
export const UNKNOWN = "\0";
