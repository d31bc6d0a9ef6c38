import { basename } from "node:path";
import type { ChangeElsewhere, DeploymentFile } from "../../../repository/embedded.js";
import type { DeploymentFormat } from "../../../repository/holder-format.js";
import { groupBy, uniqueBy } from "../../../util/collections.js";
import { joinList } from "../../../util/english.js";
import { escapeControls } from "../../../util/escape.js";
import { LineIndex } from "../../../util/positions.js";

const MOST_NAMED = 8;

type NextStep = "container" | "machine" | Exclude<ChangeElsewhere["by"], "command">;

const NEXT_STEPS: Readonly<Record<NextStep, string>> = {
  container:
    "To check the result, export a container after it has started: docker export CONTAINER | cupsconf doctor --root -",
  machine: "To check the result, run cupsconf doctor on a machine that was set up with it.",
  placeholder: "The whole text comes from a value, so lint the rendered file too.",
  patch: "To check the result, lint the patched file.",
  nix: "To check the result, lint /etc/cups/cupsd.conf on the NixOS machine.",
};

const RUNS_IN_CONTAINER = /entrypoint|compose|(?:^|[/\\])(?:cont-init\.d|s6-overlay|services\.d|docker)[/\\]/i;

interface FileLocation {
  path: string;
  format: DeploymentFormat;
  line: number;
  by: ChangeElsewhere["by"];
}

/** The files that may make the running config another than the one that was read. */
export class NotChecked {
  private readonly places: FileLocation[] = [];
  private readonly skipped: { path: string; remark: string }[] = [];
  private dockerfiles = "";

  noteDockerfile(text: string): void {
    this.dockerfiles += text;
  }

  noteChanges(path: string, format: DeploymentFormat, { text, changes }: DeploymentFile): void {
    const index = new LineIndex(text);
    for (const { offset, by } of uniqueBy(changes, ({ by }) => by))
      this.places.push({ path, format, by, line: index.positionAt(offset).line });
  }

  noteSkipped(path: string, remark: string): void {
    this.skipped.push({ path, remark });
  }

  hasSkipped(path: string): boolean {
    return this.skipped.some((one) => one.path === path);
  }

  async remarks(isLeftOut: (path: string) => Promise<boolean>): Promise<string[]> {
    const leftOut = new Set<string>();
    for (const { path } of [...this.places, ...this.skipped]) if (await isLeftOut(path)) leftOut.add(path);
    const isWanted = ({ path }: { path: string }): boolean => !leftOut.has(path);
    const changes = [...groupBy(this.places.filter(isWanted), (place) => this.nextStepFor(place))].map(
      ([step, places]) => {
        const names = places.map(({ path, line }) => `${escapeControls(path)}:${line}`);
        const verb = names.length > 1 ? "change" : "changes";
        return `Not checked: ${joinList(names, "and", MOST_NAMED)} ${verb} the configuration. ${NEXT_STEPS[step]}`;
      },
    );
    return [...changes, ...this.skipped.filter(isWanted).map(({ remark }) => remark)];
  }

  private nextStepFor({ path, format, by }: FileLocation): NextStep {
    if (by !== "command") return by;
    const isCopiedIn = format === "script" && this.dockerfiles.includes(basename(path));
    return format === "dockerfile" || isCopiedIn || RUNS_IN_CONTAINER.test(path) ? "container" : "machine";
  }
}
