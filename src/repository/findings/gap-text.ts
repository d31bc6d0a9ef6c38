// The words for a gap and for a step that does nothing.

import { escapeControls, quote, truncate } from "../../util/escape.js";
import type { IdleStep } from "../server.js";
import type { Gap, GapCause } from "../target/gap.js";

const CHECK_CONTAINER =
  "To check the result, export a container after it has started: docker export CONTAINER | cupsconf doctor --root -";
const RENDER_BOTH = "Render both versions, and give them to cupsconf diff.";
const CHECK_MACHINE = "To check the result, run cupsconf doctor on a machine that was set up with it.";

/** What was not worked out, and the next step if it is another than to check the deployed system. */
function describeCause(cause: GapCause): [problem: string, nextStep?: string] {
  switch (cause.type) {
    case "unknown-program":
      return [`${truncate(cause.program)} may change the configuration of CUPS, and cupsconf does not follow it.`];
    case "unknown-content":
      if (cause.markup)
        return ["The whole config comes from a value that is not in the repository.", "Lint the rendered file."];
      return ["Lines of the config come from something that is not in the repository."];
    case "unknown-argument":
      return [
        `What ${truncate(cause.program)} does to the configuration of CUPS depends on a value that is not set here.`,
      ];
    case "default-comments":
      return [
        "This edit looks for a comment of the default file, and cupsconf knows only its other lines.",
        "Match a directive or a tag instead.",
      ];
    case "default-line-numbers":
      return [
        "This sed counts the lines of the default file, which move from one package to the next.",
        "Match a directive or a tag instead.",
      ];
    case "guessed-default":
      if (cause.isNamed)
        return [`This edit finds nothing in the default file of ${cause.release}, as far as cupsconf knows that file.`];
      return [
        `This edit finds nothing in the default file of CUPS ${cause.release}, and that of your system may differ.`,
        "Name your release with --cups.",
      ];
    case "no-gnu-sed":
      return ["cupsconf needs GNU sed 4.3 or later to follow this command.", "Install it as sed or gsed."];
    case "changed-variable":
      return [
        `The value of ${truncate(cause.name)} has changed, and access in ${escapeControls(cause.usedBy)} depends on it.`,
        RENDER_BOTH,
      ];
    case "changed-markup":
      return [
        `What the change of ${quote(cause.markup)} does to access depends on a value that is not known.`,
        RENDER_BOTH,
      ];
    case "too-many-branches":
      return ["The template has too many branches to compare it in every combination.", RENDER_BOTH];
    case "failure":
      return [`What this does to the configuration of CUPS is not known. ${cause.reason}`];
    case "mention":
      if (cause.format === "patch")
        return ["This patch changes a config.", "To check the result, lint the patched file."];
      if (cause.format === "nix")
        return [
          "These options make cupsd.conf.",
          "To check the result, lint /etc/cups/cupsd.conf on the NixOS machine.",
        ];
      return ["This may change the configuration of CUPS, in a way that cupsconf does not follow."];
  }
}

export function describeGap({ cause, inContainer }: Gap): string {
  return describeCauseOfGap(cause, inContainer);
}

export function describeCauseOfGap(cause: GapCause, inContainer: boolean): string {
  const [problem, nextStep = inContainer ? CHECK_CONTAINER : CHECK_MACHINE] = describeCause(cause);
  return `Not checked: ${problem} ${nextStep}`;
}

export function describeIdleStep(step: IdleStep): string {
  if (step.type === "rejected") return `cupsctl fails here, and changes nothing. ${step.reason}`;
  const file = step.release === undefined ? `the ${step.kind}` : `the ${step.kind} of ${step.release}`;
  const found =
    step.nearLine === undefined
      ? `${file} has no such line. Append the line instead.`
      : `${file} has ${quote(step.nearLine)}. Match that line.`;
  return `This edit changes nothing, so ${quote(step.wanted)} does not take effect: ${found}`;
}
