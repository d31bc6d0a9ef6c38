import type { CommonFlags } from "../../../node/io/find/settings.js";

export interface DiffFlags extends CommonFlags {
  format: "text" | "json" | "markdown" | "github";
  failOn: "difference" | "widening" | "never";
  oldCups?: string;
  allRequests?: boolean;
  since?: string;
  allowUnchecked?: boolean;
}
