import type { Command } from "commander";
import { BLOCKS, PLACE_NAMES } from "../../../config/catalog/directives/blocks.js";
import {
  allDirectives,
  type Definition,
  describeReleases,
  findDirective,
} from "../../../config/catalog/directives/definitions.js";
import { describeValues, nearestDirective, whyUnavailable } from "../../../config/catalog/directives/describe.js";
import { findRelease, type Release } from "../../../config/catalog/releases/releases.js";
import { editOfCommand } from "../../../diagnose/messages/cause-command.js";
import { readLogLine } from "../../../diagnose/messages/log-line.js";
import { recognise } from "../../../diagnose/messages/recognise.js";
import { firstSentence } from "../../../diagnose/why/answer-text.js";
import type { CommonFlags } from "../../../node/io/find/settings.js";
import { outputLines } from "../../../node/io/terminal.js";
import { unique } from "../../../util/collections.js";
import { joinList } from "../../../util/english.js";
import { badOption } from "../../../util/error.js";
import { quote, shellCommand } from "../../../util/escape.js";
import { alignColumns, wrapText } from "../../../util/layout.js";
import { didYouMean } from "../../../util/typos.js";
import { asciiLower } from "../../../util/words.js";
import { choiceOption, parseReleaseFlag } from "../flags.js";
import { settingsFor } from "../release-remark.js";
import { outputJson } from "../report.js";
import { describeUsage, type Finish } from "../usage.js";

export interface DescribeFlags extends CommonFlags {
  format: "text" | "json";
}

function relatedTo({ name, topic }: Definition, release: Release): string[] {
  const others = allDirectives(release).filter((other) => other.available && other.name !== name);
  return others.filter((other) => topic !== undefined && other.topic === topic).map((other) => other.name);
}

function factsOf(definition: Definition, release: Release): Record<string, string | undefined> {
  const { name, doc, replacementAdvice, defaultNote, places, file, available } = definition;
  const placeNames = places.map((place) => PLACE_NAMES[place]);
  return {
    name,
    meaning: [doc, available ? replacementAdvice : whyUnavailable(definition, release)].filter(Boolean).join(" "),
    values: available ? describeValues(definition) : undefined,
    default: available ? (definition.default ?? defaultNote) : undefined,
    where: available ? `${file}, ${joinList(placeNames, "or")}` : undefined,
    releases: describeReleases(definition),
    related: relatedTo(definition, release).join(", ") || undefined,
  };
}

function pageOf({ name = "", meaning = "", ...facts }: Record<string, string | undefined>, release: Release): string[] {
  const rows = Object.entries(facts).flatMap(([label, text]) =>
    wrapText(text ?? "", 80).map((line, index) => [index === 0 ? `  ${label}` : "", line]),
  );
  return [
    `${name}, in CUPS ${release.name}`,
    "",
    ...wrapText(meaning, 92).map((line) => `  ${line}`),
    "",
    ...alignColumns(rows),
  ];
}

/**
 * The directives that the causes of a message such as "Forbidden" mention. Undefined if the text is no message of CUPS.
 */
function directivesForMessage(symptom: string, release: Release): Definition[] | undefined {
  const causes = recognise(readLogLine(symptom))?.message.causes;
  if (!causes) return undefined;
  const mentioned = causes.flatMap(({ setting, text, command }) => [
    setting,
    ...text.split(/\W+/),
    editOfCommand(command)?.name,
  ]);
  const available = allDirectives(release).filter((definition) => definition.available);
  return unique(mentioned).flatMap((word) => available.filter(({ name }) => name === word));
}

function findBlock(query: string): { doc: string } | undefined {
  const wanted = asciiLower(query.replace(/[<>]/g, ""));
  return Object.entries(BLOCKS).find(([name]) => asciiLower(name) === wanted)?.[1];
}

function describeCommand(words: string[], flags: DescribeFlags): number {
  const release = findRelease(flags.cups && settingsFor(flags).release(flags.cups));
  const query = words.join(" ");
  const exact = findDirective(query, release);
  const mentions = ({ name, doc, keywords, available }: Definition): boolean =>
    available && words.every((word) => asciiLower(`${name} ${doc} ${keywords}`).includes(asciiLower(word)));
  const forMessage = exact ? undefined : directivesForMessage(query, release);
  const found = exact ? [exact] : unique([...(forMessage ?? []), ...allDirectives(release).filter(mentions)]);
  const whyHint = forMessage ? ` For its causes and fixes: ${shellCommand(["cupsconf", "why", query])}` : "";
  const block = findBlock(query);
  if (found.length === 0 && !block)
    throw badOption(`No directive matches ${quote(query)}.${whyHint || didYouMean(nearestDirective(query, release))}`);
  if (flags.format === "json") outputJson(found.map((one) => factsOf(one, release)));
  else if (block) outputLines(wrapText(block.doc, 94));
  else if (found.length === 1) outputLines(found.flatMap((one) => pageOf(factsOf(one, release), release)));
  else outputLines(alignColumns(found.map(({ name, doc }) => [name, firstSentence(doc)])));
  if (whyHint && flags.format === "text") outputLines(["", whyHint.trim()]);
  return 0;
}

export function defineDescribe(command: Command, finish: Finish): void {
  describeUsage(
    command,
    "say what a directive does, or find directives by a word",
    "MaxJobs",
    "log",
    "ErrorPolicy --cups debian-12",
  )
    .argument("<name...>")
    .option("--cups <release>", "the release whose values and default to give", parseReleaseFlag)
    .addOption(choiceOption("--format <format>", "how to print", ["text", "json"]))
    .action(async (words, flags) => finish(describeCommand(words, flags)));
}
