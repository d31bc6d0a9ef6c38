import { obtain } from "../text/collections.js";
import { nearest } from "../text/words.js";
import { allDirectives, type Definition } from "./directives.js";
import { absenceOf, type Release } from "./releases.js";

function absenceReason(definition: Definition, release: Release): string {
  if (definition.macOSOnly) return "exists only on macOS";
  if (definition.patchedIn) return `exists only in ${definition.patchedIn}`;
  if (definition.absent && release.patches.length > 0) return `is not built into CUPS ${release.name}`;
  return definition.absent ? `is missing from CUPS ${release.name}, by accident` : absenceOf(definition, release);
}

export function whyUnavailable(definition: Definition, release: Release): string {
  const { name, renamedTo, instead } = definition;
  const why = absenceReason(definition, release);
  const advice = renamedTo ? `Use ${renamedTo}.` : instead;
  return `${name} ${why}.${advice ? ` ${advice}` : ""}`;
}

const namesIn = new Map<Release, string[]>();

export function nearestDirective(word: string, release: Release): string | undefined {
  const names = obtain(namesIn, release, () =>
    allDirectives(release)
      .filter(({ available }) => available)
      .map(({ name }) => name),
  );
  return nearest(word, names);
}
