// Drops the gaps that another file of the repository fills, as a chart's values.yaml fills its ConfigMap.

import { baseName } from "../config/catalog/file-names.js";
import { uniqueBy } from "../util/collections.js";
import type { DeployedServer } from "./server.js";
import type { Gap } from "./target/gap.js";

const RUNS_IN_CONTAINER = /entrypoint|compose|(?:^|\/)(?:cont-init\.d|s6-overlay|services\.d|docker)\//i;

/** True if a template's markup names the server, or a config that the server copies unchanged. */
function refersTo(markup: string, { name, configs }: DeployedServer): boolean {
  if (name !== "" && markup.includes(baseName(name))) return true;
  return configs.some(({ path, built }) => !built && markup.includes(baseName(path)));
}

function isFilled({ cause }: Gap, servers: readonly DeployedServer[]): boolean {
  if (cause.type !== "unknown-content") return false;
  const { isMount, markup } = cause;
  if (isMount) return servers.length > 0;
  return markup !== undefined && servers.some((server) => refersTo(markup, server));
}

/** The gaps that none of the servers fills, at most one for each line. */
export function remainingGaps(gaps: readonly Gap[], servers: readonly DeployedServer[]): Gap[] {
  const unfilled = gaps.filter((gap) => !isFilled(gap, servers));
  const distinct = uniqueBy(unfilled, ({ path, line }) => `${path}:${line}`);
  return distinct.map((gap) => ({ ...gap, inContainer: gap.inContainer || RUNS_IN_CONTAINER.test(gap.path) }));
}
