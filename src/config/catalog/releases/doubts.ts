/** Why cupsconf's model of a distribution's build is not verified. */
export type BuildDoubt =
  "version-only" | "recipe-only" | "source-only" | "no-source" | "no-patches" | "no-newer-patches";

/** One reason why the results for a release may be wrong. */
export type ReleaseDoubt =
  | { kind: "unverified-build"; reason: BuildDoubt }
  /** The name is of a branch whose CUPS changes over time. */
  | { kind: "moving-branch" }
  | { kind: "unknown-name"; name: string; readAs: string }
  | { kind: "unknown-revision"; name: string; build: string }
  /** The distribution takes its package from `build`. */
  | { kind: "derived-distribution"; build: string };

const BUILD_DOUBTS: Readonly<Record<BuildDoubt, string>> = {
  "version-only": "Only the version of its CUPS is known. Its patches were not seen, and its cupsd was not run.",
  "recipe-only": "Its build recipe was read, but its cupsd was not run.",
  "source-only": "Its source was read, and its cupsd was not run. A managed configuration may replace the files.",
  "no-source": "Its source was not seen, and its cupsd was not run.",
  "no-patches": "None of its patches was seen. They may make unknown directives and bad values fatal.",
  "no-newer-patches": "Its newer patches were not seen, and may make unknown directives and bad values fatal.",
};

function describeDoubt(doubt: ReleaseDoubt): string {
  switch (doubt.kind) {
    case "unverified-build":
      return BUILD_DOUBTS[doubt.reason];
    case "moving-branch":
      return "Give the package version, since a branch moves to new releases.";
    case "unknown-name":
      return `Nothing is known of ${doubt.name} itself, so it is read as ${doubt.readAs}.`;
    case "unknown-revision":
      return `Nothing is known of ${doubt.name} itself, so it is read as the nearest known package of ${doubt.build}.`;
    case "derived-distribution":
      return `It is read as ${doubt.build}, whose package it takes or rebuilds.`;
  }
}

/** The warning for a release. Undefined if there is no doubt about it. */
export function describeDoubts(releaseName: string, doubts: readonly ReleaseDoubt[]): string | undefined {
  if (doubts.length === 0) return undefined;
  return `The results for ${releaseName} are not verified. ${doubts.map(describeDoubt).join(" ")}`;
}
