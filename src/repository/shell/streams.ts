import type { FileLine } from "../target/file-lines.js";

/** Standard input, and the lines that have been printed, each with all the conditions under which it was. */
export interface Streams {
  input?: readonly FileLine[] | undefined;
  output: FileLine[];
}
