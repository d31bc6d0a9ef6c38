// Compares one config of a repository with its version at a commit.

import { parseRequest } from "../../access/decide/request/request.js";
import type { DiffReport } from "../../access/diff/diff.js";
import type { LineSource } from "../../config/model/document.js";
import { CupsconfError } from "../../util/error.js";
import { decode } from "../../util/source.js";
import type { Gap, GapCause } from "../target/gap.js";
import { type ComparedText, compareTexts, type TextComparison } from "./compare-templates.js";
import { defaultText } from "./default-text.js";
import type { ConfigPair, ConfigVersion } from "./pair-configs.js";

/** Paths are from the top of the repository. */
export interface ReviewedConfig {
  path: string;
  /** Set if the config has moved. */
  oldPath?: string | undefined;
  /** Which server of a deployment file it belongs to, such as the name of a ConfigMap. */
  name?: string | undefined;
  /** The first line that a deployment file writes of it. */
  line?: number | undefined;
  status: "changed" | "added" | "deleted";
  /** Missing for a deleted cupsd.conf, and where the comparison has failed. */
  comparison?: TextComparison | undefined;
  /** Set for a new server, which is compared with one that only its own machine can use. */
  isNewServer: boolean;
  /** What keeps the comparison from being complete. */
  gaps: Gap[];
}

/** The old side for a new server. It serves only its own machine, so the diff shows all that the network can do. */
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

/** For a new server, only the gains of network clients are worth reporting. */
function onlyNetworkGains({ diff, taskSummary }: DiffReport): DiffReport {
  const isNetworkGain = ({ direction, example }: { direction: string; example: { from: string } }): boolean =>
    direction === "gained" && !parseRequest({ from: example.from }).client.local;
  const access = diff.access.filter(isNetworkGain);
  return {
    taskSummary: taskSummary.filter(isNetworkGain),
    diff: { ...diff, settings: [], tasks: diff.tasks.filter(isNetworkGain), access, widens: access.length > 0 },
  };
}

/** Without its steps, its fragment or its own cups-files.conf, a server has the release's default file. */
function fallsBackToDefault({ startsFromDefault, kind, options }: ConfigVersion): boolean {
  return startsFromDefault || kind === "cups-files.conf" || options.fragment === true;
}

/** What stands in the place of a config on the side that lacks it. */
function absentSide(present: ConfigVersion): ComparedText {
  const { kind, options } = present;
  const source = fallsBackToDefault(present) ? defaultText(options.cups, kind) : LOCAL_SERVER;
  const sourceOfLine = (line: number): LineSource => ({ line, file: `the default ${kind}`, isDefault: true });
  return { source, options: { ...options, kind, template: false, fragment: false, sourceOfLine } };
}

/** A side that has no printers.conf, where the other has one, has no queues. */
function withComparableQueues(side: ComparedText, other: ComparedText): ComparedText {
  const hasQueues = ({ options }: ComparedText): boolean =>
    options.printers !== undefined || options.classes !== undefined;
  return hasQueues(other) && !hasQueues(side) ? { ...side, options: { ...side.options, printers: "" } } : side;
}

function textOf(source: ComparedText["source"] | undefined): string | undefined {
  return source === undefined ? undefined : decode(source).text;
}

/** Whether anything that a comparison reads differs. An Include may bring in a file that does. */
export function mayDiffer({ old, next }: ConfigPair): boolean {
  if (!old || !next || textOf(old.source) !== textOf(next.source) || old.options.cups !== next.options.cups)
    return true;
  const companions = ["cupsFiles", "printers", "classes"] as const;
  return (
    companions.some((key) => textOf(old.options[key]) !== textOf(next.options[key])) ||
    /^\s*Include\s/im.test(textOf(next.source) ?? "")
  );
}

/** `oldCups` is the release for the old side, if it differs. */
export function reviewPair({ old, next }: ConfigPair, oldCups: string | undefined): ReviewedConfig {
  const present = (next ?? old) as ConfigVersion;
  const { path, server } = present;
  const isNewServer = !old && !fallsBackToDefault(present);
  const statusIfPresent = old ? "changed" : "added";
  const reviewed: ReviewedConfig = {
    path,
    oldPath: old?.path === path ? undefined : old?.path,
    name: server.name || undefined,
    line: present.line,
    status: next ? statusIfPresent : "deleted",
    isNewServer,
    gaps: [...(next?.server.gaps ?? [])],
  };
  if (!next && !fallsBackToDefault(present)) return reviewed;
  const addGap = (cause: GapCause): void =>
    void reviewed.gaps.push({ path, line: reviewed.line ?? 1, column: 1, cause, inContainer: false, evidence: "" });
  const before = old ?? absentSide(present);
  const after = next ?? absentSide(present);
  const onOldRelease = { ...before, options: { ...before.options, cups: oldCups ?? before.options.cups } };
  try {
    const comparison = compareTexts([withComparableQueues(onOldRelease, after), withComparableQueues(after, before)]);
    const { unjudged, report } = comparison;
    // A new server has no earlier markup to differ from, but its unknown lines may still let anybody in.
    if (unjudged) addGap(unjudged);
    reviewed.comparison = isNewServer ? { ...comparison, report: onlyNetworkGains(report) } : comparison;
  } catch (error) {
    if (!(error instanceof CupsconfError)) throw error;
    addGap({ type: "failure", reason: error.message });
  }
  return reviewed;
}
