import hardened from "./hardened.json" with { type: "json" };
import localOnly from "./local-only.json" with { type: "json" };

/** The built-in standards that `extends` can name. Each is shipped as it is, for users to read and copy. */
export const STANDARDS: Readonly<Record<string, unknown>> = {
  "cupsconf:local-only": localOnly,
  "cupsconf:hardened": hardened,
};
