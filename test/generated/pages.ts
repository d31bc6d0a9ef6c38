import { BLOCKS, PLACE_NAMES } from "../../src/config/catalog/directives/blocks.js";
import { allDirectives, DIRECTIVE_FACTS, describeReleases } from "../../src/config/catalog/directives/definitions.js";
import { OPERATIONS } from "../../src/config/catalog/operations/operations.js";
import { SUPPORTED_OPERATIONS } from "../../src/config/catalog/operations/supported-operations.js";
import { DEFAULT_RELEASE, findRelease, isAtLeastVersion } from "../../src/config/catalog/releases/releases.js";
import { RULES } from "../../src/diagnose/all-rules.js";
import { exampleLines } from "../../src/lint/rules/examples.js";
import { findingOfExample } from "../../src/node/rule-example.js";
import { groupBy } from "../../src/util/collections.js";

const fromNote = (since) => (since ? ` (from ${since})` : "");

const NOTICE = "<!-- Written by `npm run generate`. Change the source, not this page. -->";

const table = (head, rows) =>
  [head, head.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
const prose = (text) => text.replace(/`[^`]*`|[<*_]/g, (match) => (match.length === 1 ? `\\${match}` : match));

const KINDS = {
  boolean: "Yes or No",
  retention: "time, Yes or No",
  hosts: "clients",
  listener: "address",
  list: "names",
  variable: "name and value",
  account: "name or id",
  "lenient-integer": "integer",
  string: "text",
};

function valueCell({ name, kind }) {
  const { keywords, keywordLifetimes = {} } = DIRECTIVE_FACTS[name];
  if (!keywords || kind === "hosts" || kind === "list") return KINDS[kind] ?? kind;
  const when = ({ since, until } = {}) => (until && !since ? ` (before ${until})` : fromNote(since));
  return keywords.map((keyword) => `\`${keyword}\`${when(keywordLifetimes[keyword])}`).join(", ");
}

function defaultCell({ name, default: text, defaultNote }) {
  const { default: first, changes = {} } = DIRECTIVE_FACTS[name];
  const [since] = Object.entries(changes).find(([, change]) => change.default === text && first !== text) ?? [];
  return text ? `\`${text}\`${since ? ` (\`${first}\` before ${since})` : ""}` : prose(defaultNote ?? "");
}

export function directivesPage() {
  const release = findRelease();
  const all = allDirectives(release).sort((a, b) => a.name.localeCompare(b.name, "en"));
  const isGone = ({ until }) => until && isAtLeastVersion(findRelease("1.6.2"), until);
  const row = (one) => [
    one.name,
    valueCell(one),
    defaultCell(one),
    describeReleases(one) + (one.movedIn && !one.since ? `; here from ${one.movedIn}` : ""),
    prose([one.doc, one.replacementAdvice].filter(Boolean).join(" ")),
  ];
  const section = (title, test) =>
    `## ${title}\n\n${table(["Directive", "Value", "Default", "Releases", "What it does"], all.filter((one) => !isGone(one) && test(one)).map(row))}`;
  const operations = [...groupBy(OPERATIONS, ({ code }) => code)]
    .filter(([code]) => code > 0)
    .map(([code, names]) => {
      const spelt = names.map(
        ({ name, since, until }) => `\`${name}\`${until ? ` (${since} to before ${until})` : fromNote(since)}`,
      );
      const { checks, tasks = [] } = SUPPORTED_OPERATIONS.get(code) ?? {};
      return [
        `0x${code.toString(16).padStart(4, "0")}`,
        spelt.join(", "),
        checks
          ? `${checks.policy === "server" ? "the default" : "the printer's"}${checks.hasOwner ? "; has an owner" : ""}`
          : "",
        tasks.map((task) => `\`${task}\``).join(", "),
      ];
    });
  return `${[
    NOTICE,
    "# Directives",
    `Defaults are those that the code of CUPS ${DEFAULT_RELEASE} sets in a plain Linux build, which the manual page does not always match. A time is seconds, or a number that ends in \`m\`, \`h\`, \`d\` or \`w\`. A size is bytes, or a number that ends in \`k\`, \`m\` or \`g\`. Names and keywords may have any letter case, except HTTP methods and the value of ErrorPolicy.`,
    `## Blocks\n\n${table(
      ["Block", "Stands", "What it does"],
      Object.entries(BLOCKS).map(([name, { places, doc }]) => [
        name,
        places.map((place) => PLACE_NAMES[place]).join(", or "),
        doc,
      ]),
    )}`,
    section("cupsd.conf, at the top level", ({ file, places }) => file === "cupsd.conf" && places[0] === "top"),
    section("In a Location or a Limit", ({ places }) => places[0] === "location"),
    section("Directly in a Policy", ({ places }) => places[0] === "policy"),
    section("cups-files.conf", ({ file }) => file === "cups-files.conf"),
    `## Gone by 1.6.2\n\n${table(
      ["Directive", "Removed in", "What it did"],
      all.filter(isGone).map((one) => [prose(one.name), one.until, row(one).at(-1)]),
    )}`,
    `## IPP operations\n\nA Limit may name any of these, or a code in hexadecimal. Those with no policy in the third column are not carried out by cupsd.\n\n${table(["Code", "Names", "Policy asked", "Does the task"], operations)}`,
  ].join("\n\n")}\n`;
}

export async function rulesPage() {
  const entry = async (rule) => {
    const { name, summary, details, example } = rule;
    const where = [example.kind && `In ${example.kind}:`, example.cups && `With \`--cups ${example.cups}\`:`].filter(
      Boolean,
    );
    return [
      `## ${name}`,
      prose(`${summary} ${details}`),
      ...where,
      ["```", ...exampleLines(rule), "```"].join("\n"),
      `> ${prose((await findingOfExample(rule)).message)}`,
    ].join("\n\n");
  };
  const overview = table(
    ["Rule", "Severity", "Reports"],
    RULES.map(({ name, severity, summary }) => [`[${name}](#${name})`, severity, prose(summary)]),
  );
  return `${[NOTICE, "# Rules", "Every rule is on unless [the settings](lint.md#settings) say otherwise. The severity is the usual one; a finding may be milder or graver where its case is.", overview, ...(await Promise.all(RULES.map(entry)))].join("\n\n")}\n`;
}
