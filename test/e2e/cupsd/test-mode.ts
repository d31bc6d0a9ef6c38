import { spawnSync } from "node:child_process";
import { CUPSD } from "../../support/needs.js";
import { writeConfig } from "./scratch.js";

/** `cupsd -t`, in an empty network namespace so that the names in a file are looked up nowhere. */
export function testWithCupsd(root, config, cupsFiles) {
  const { status, stderr } = spawnSync(
    "setsid",
    ["--wait", "unshare", "-n", CUPSD, "-t", ...writeConfig(root, config, cupsFiles)],
    { encoding: "latin1", timeout: 20_000 },
  );
  const lines = [...stderr.matchAll(/(?:on|at) line (\d+)/g)].map(([, line]) => Number(line));
  return { accepted: status === 0, lines, stderr };
}
