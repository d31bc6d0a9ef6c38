// For `diff --since`: compares each changed config of a repository with its version at a commit.

import { parseRequest } from "../access/decide/request/request.js";
import { compareModels, type DiffReport } from "../access/diff/diff.js";
import type { Pair } from "../access/diff/pair.js";
import { loadModel } from "../config/model/load/load.js";
import { isFragment, isTemplate, kindOf } from "../config/model/load/read-options.js";
import type { Model } from "../config/model/model.js";
import { decode } from "../util/source.js";
import type { ChangedConfig, Version } from "./io/find/changed-configs.js";
import { withPathInErrors } from "./io/system.js";

export interface Reviewed {
  path: string;
  /** Set if the config has moved. */
  oldPath?: string | undefined;
  /** The line on which the config starts, if it is inside a deployment file. */
  line?: number | undefined;
  status: "changed" | "added" | "deleted";
  /** An added config is compared with a server that only its own machine can use. */
  comparison?: { models: Pair<Model>; report: DiffReport };
  notCompared?: "template" | "fragment" | "deleted" | "new-cups-files";
}

/** The old side for an added config. It serves only its own machine, so the diff shows all that the network can do. */
const LOCAL_SERVER = `Listen localhost:631
Listen /run/cups/cups.sock
WebInterface Yes
<Policy default>
JobPrivateValues none
SubscriptionPrivateValues none
<Limit All>
</Limit>
</Policy>
`;

function statusOf({ old, next }: ChangedConfig): Reviewed["status"] {
  if (!old) return "added";
  return next ? "changed" : "deleted";
}

function whyNotCompared({ old, next }: ChangedConfig): Reviewed["notCompared"] {
  if (!next) return "deleted";
  const versions = old ? [old, next] : [next];
  if (versions.some(({ options }) => isTemplate(options))) return "template";
  if (versions.some(({ options, source }) => isFragment(options, decode(source).text))) return "fragment";
  return !old && kindOf(next.options) === "cups-files.conf" ? "new-cups-files" : undefined;
}

/** For an added config, only the gains of network clients are worth reporting. */
function onlyNetworkGains({ diff, taskSummary }: DiffReport): DiffReport {
  const isNetworkGain = ({ direction, example }: { direction: string; example: { from: string } }): boolean =>
    direction === "gained" && !parseRequest({ from: example.from }).client.local;
  const access = diff.access.filter(isNetworkGain);
  return {
    taskSummary: taskSummary.filter(isNetworkGain),
    diff: { ...diff, settings: [], tasks: diff.tasks.filter(isNetworkGain), access, widens: access.length > 0 },
  };
}

function modelOfVersion({ path, source, options }: Version, cups: string | undefined): Model {
  return withPathInErrors(path, () => loadModel(source, { ...options, cups }));
}

/** `oldCups` is the release for the old side, if it differs. */
export function review(config: ChangedConfig, oldCups?: string): Reviewed {
  const { old, next } = config;
  const { path, options } = (next ?? old) as Version;
  const reviewed: Reviewed = {
    path,
    oldPath: old?.path === path ? undefined : old?.path,
    line: options.lineInDeploymentFile?.(1),
    status: statusOf(config),
  };
  const notCompared = whyNotCompared(config);
  if (notCompared || !next) return { ...reviewed, notCompared };
  const before = old ?? {
    ...next,
    source: LOCAL_SERVER,
    options: { ...options, kind: kindOf(options), lineInDeploymentFile: undefined },
  };
  const models: Pair<Model> = [modelOfVersion(before, oldCups ?? options.cups), modelOfVersion(next, options.cups)];
  const report = compareModels(models);
  return { ...reviewed, comparison: { models, report: old ? report : onlyNetworkGains(report) } };
}
