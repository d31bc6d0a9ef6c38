// The messages for a gap, and for a step that does nothing.

import { withoutSecret } from "../../config/values/secrets.js";
import { escapeControls, quote, truncate } from "../../util/escape.js";
import type { IdleStep } from "../server.js";
import type { Gap, GapCause } from "../target/gap.js";

const CHECK_CONTAINER =
  "To check the result, export a container after it has started: docker export CONTAINER | cupsconf doctor --root -";
const RENDER_BOTH = "Render both versions, and give them to cupsconf diff.";
const CHECK_MACHINE = "To check the result, run cupsconf doctor on a machine that was set up with it.";

interface GapText {
  problem: string;
  /** Missing where the usual advice applies, which is to check the deployed system. */
  nextStep?: string;
}

function describeCause(cause: GapCause): GapText {
  switch (cause.type) {
    case "unknown-program":
      return {
        problem: `${truncate(cause.program)} may change the configuration of CUPS, and cupsconf does not follow it.`,
      };
    case "unknown-content":
      if (cause.markup)
        return {
          problem: "The whole config comes from a value that is not in the repository.",
          nextStep: "Lint the rendered file.",
        };
      return { problem: "Lines of the config come from something that is not in the repository." };
    case "unknown-argument":
      return {
        problem: `What ${truncate(cause.program)} does to the configuration of CUPS depends on a value that is not set here.`,
      };
    case "default-comments":
      return {
        problem: "This edit looks for a comment of the default file, and cupsconf knows only its other lines.",
        nextStep: "Match a directive or a tag instead.",
      };
    case "default-line-numbers":
      return {
        problem: "This sed counts the lines of the default file, which move from one package to the next.",
        nextStep: "Match a directive or a tag instead.",
      };
    case "guessed-default":
      if (cause.isNamed)
        return {
          problem: `This edit finds nothing in the default file of ${cause.release}, as far as cupsconf knows that file.`,
        };
      return {
        problem: `This edit finds nothing in the default file of CUPS ${cause.release}, and that of your system may differ.`,
        nextStep: "Name your release with --cups.",
      };
    case "no-gnu-sed":
      return {
        problem: "cupsconf needs GNU sed 4.3 or later to follow this command.",
        nextStep: "Install it as sed or gsed.",
      };
    case "changed-variable":
      return {
        problem: `The value of ${truncate(cause.name)} has changed, and access in ${escapeControls(cause.usedBy)} depends on it.`,
        nextStep: RENDER_BOTH,
      };
    case "changed-markup":
      return {
        problem: `What the change of ${quote(cause.markup)} does to access depends on a value that is not known.`,
        nextStep: RENDER_BOTH,
      };
    case "too-many-branches":
      return {
        problem: "The template has too many branches to compare it in every combination.",
        nextStep: RENDER_BOTH,
      };
    case "failure":
      return { problem: `What this does to the configuration of CUPS is not known. ${cause.reason}` };
    case "mention":
      if (cause.format === "patch")
        return { problem: "This patch changes a config.", nextStep: "To check the result, lint the patched file." };
      if (cause.format === "nix")
        return {
          problem: "These options make cupsd.conf.",
          nextStep: "To check the result, lint /etc/cups/cupsd.conf on the NixOS machine.",
        };
      return { problem: "This may change the configuration of CUPS, in a way that cupsconf does not follow." };
  }
}

export function describeGap({ cause, inContainer }: Gap): string {
  return describeCauseOfGap(cause, inContainer);
}

export function describeCauseOfGap(cause: GapCause, inContainer: boolean): string {
  const usualNextStep = inContainer ? CHECK_CONTAINER : CHECK_MACHINE;
  const { problem, nextStep = usualNextStep } = describeCause(cause);
  return `Not checked: ${problem} ${nextStep}`;
}

export function describeIdleStep(step: IdleStep): string {
  if (step.type === "rejected") return `cupsctl fails here, and changes nothing. ${step.reason}`;
  const file = step.release === undefined ? `the ${step.kind}` : `the ${step.kind} of ${step.release}`;
  const found =
    step.nearLine === undefined
      ? `${file} has no such line. Append the line instead.`
      : `${file} has ${quote(withoutSecret(step.nearLine))}. Match that line.`;
  return `This edit changes nothing, so ${quote(withoutSecret(step.wanted))} does not take effect: ${found}`;
}
