import { getOrInsert } from "../../../util/collections.js";
import { joinList } from "../../../util/english.js";
import { closestMatch } from "../../../util/typos.js";
import { describeAbsence, type Release } from "../releases/releases.js";
import { allDirectives, type Definition } from "./definitions.js";

function absenceReason(definition: Definition, release: Release): string {
  if (definition.macOSOnly) return "exists only on macOS";
  if (definition.patchedIn) return `exists only in ${definition.patchedIn}`;
  if (definition.absent && release.patches.length > 0) return `is not built into CUPS ${release.name}`;
  return definition.absent ? `is missing from CUPS ${release.name}, by accident` : describeAbsence(definition, release);
}

export function whyUnavailable(definition: Definition, release: Release): string {
  const { name, renamedTo, replacementAdvice } = definition;
  const why = absenceReason(definition, release);
  const advice = renamedTo ? `Use ${renamedTo}.` : replacementAdvice;
  return `${name} ${why}.${advice ? ` ${advice}` : ""}`;
}

const namesIn = new Map<Release, string[]>();

export function nearestDirective(word: string, release: Release): string | undefined {
  const names = getOrInsert(namesIn, release, () =>
    allDirectives(release)
      .filter(({ available }) => available)
      .map(({ name }) => name),
  );
  return closestMatch(word, names);
}

const VALUE_FORMS: Readonly<Partial<Record<Definition["kind"], string>>> = {
  boolean: "Yes or No",
  time: "seconds, or a number that ends in m, h, d or w",
  retention: "Yes, No, seconds, or a number that ends in m, h, d or w",
  size: "bytes, or a number that ends in k, m or g",
  integer: "a whole number",
  "lenient-integer": "a whole number",
  hosts: "all, none, @LOCAL, @IF(name), an address, a network such as 192.0.2.0/24, or a host name",
  listener: "a port, HOST:PORT, or the path of a Unix socket",
  require: "valid-user, user NAME... or group NAME..., where @NAME is a group",
  list: "names",
  variable: "a name and a value",
  account: "a name or an id",
  string: "text",
};

export function describeValues({ kind, keywords }: Definition): string {
  const isOpen = kind === "hosts" || kind === "list" || kind === "require";
  const form = VALUE_FORMS[kind] ?? kind;
  if (keywords.length === 0) return form;
  return isOpen ? `${form}, such as ${joinList(keywords.slice(0, 8), "or")}` : joinList(keywords, "or");
}
