/** Why something that may change a config was not worked out. findings/gap-text.ts words these. */
export type GapCause =
  /** A program or a module that is not imitated, such as awk. */
  | { type: "unknown-program"; program: string }
  /** Lines come from a download, a volume or a variable. `isMount`: from a volume, which another manifest may fill. */
  | { type: "unknown-content"; isMount?: boolean; markup?: string }
  /** A variable that the file does not assign decides what a command does. */
  | { type: "unknown-argument"; program: string }
  | { type: "default-comments" }
  | { type: "default-line-numbers" }
  /** An edit changes nothing in a default file that is only a guess. */
  | { type: "guessed-default"; release: string; isNamed: boolean }
  | { type: "no-gnu-sed" }
  /** This cause and the next two arise only when two commits are compared. */
  | { type: "changed-variable"; name: string; usedBy: string }
  | { type: "changed-markup"; markup: string }
  | { type: "too-many-branches" }
  /** A command fails, a file does not parse or cannot be read, or a limit is reached. `reason` is a whole sentence. */
  | { type: "failure"; reason: string }
  /** A format that is not parsed names a config. */
  | { type: "mention"; format: "nix" | "patch" | "other" };

/** A place that may change a config, and that was not worked out. */
export interface Gap {
  path: string;
  line: number;
  column: number;
  cause: GapCause;
  /** Set where the place runs in a container, which decides the next step that is advised. */
  inContainer: boolean;
  /** All the text on which the effect depends. A change of a repository touches the gap if this differs. */
  evidence: string;
}

/** The gap for a whole file or folder that could not be read. `reason` is a whole sentence. */
export function failureGap(path: string, reason: string, evidence = ""): Gap {
  return { path, line: 1, column: 1, cause: { type: "failure", reason }, inContainer: false, evidence };
}
