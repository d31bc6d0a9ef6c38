import { plural } from "../../util/english.js";
import type { Answer, LikelyCause, WhyResult } from "./answer.js";

export const NOT_KNOWN = "cupsconf does not know this message. cupsconf doctor checks the server itself.";

const MOST_CAUSES = 6;
const MOST_CAUSES_IN_LOG = 2;
const LONGEST_QUOTE = 200;

function shortened(text: string): string {
  return text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text;
}

export function firstSentence(text: string): string {
  return text.replace(/(?<=\.) [A-Z].*/, "");
}

export function meaningOf({ kind, meaning }: Answer): string {
  return kind === "harmless" ? `This is harmless. ${meaning}` : meaning;
}

function placePrefix({ line, file }: LikelyCause): string {
  if (line === undefined) return "";
  return file ? `${file}:${line}: ` : `Line ${line}: `;
}

function causeLines(causes: readonly LikelyCause[]): string[] {
  return causes.flatMap((cause, index) => {
    const number = causes.length > 1 ? `${index + 1}. ` : "";
    const line = `  ${number}${placePrefix(cause)}${cause.text}`;
    return cause.command ? [line, `       ${cause.command}`] : [line];
  });
}

function answerLines(answer: Answer): string[] {
  const { causes } = answer;
  return [meaningOf(answer), ...(causes.length > 0 ? ["", ...causeLines(causes.slice(0, MOST_CAUSES))] : [])];
}

function heading({ count, lastTime, message }: Answer): string {
  return `${plural(count, "time")}${lastTime ? `, last at ${lastTime}` : ""}: ${shortened(message)}`;
}

/** Words the answers for a log. Only problems are shown with their causes, or consequences if the log has no problem. */
export function logLines({ answers, unknown }: WhyResult): string[] {
  const hasProblem = answers.some(({ kind }) => kind === "problem");
  const isMain = ({ kind }: Answer): boolean => kind === "problem" || (kind === "consequence" && !hasProblem);
  const labels = {
    problem: "",
    consequence: "A consequence",
    outside: "Outside the scope of cupsconf",
    harmless: "Harmless",
  };
  const lines = [
    ...answers
      .filter(isMain)
      .flatMap((one) => [heading(one), `  ${one.meaning}`, ...causeLines(one.causes.slice(0, MOST_CAUSES_IN_LOG)), ""]),
    ...answers.filter((one) => !isMain(one)).map((one) => `${labels[one.kind]}, ${heading(one)}`),
    ...(unknown.last === undefined
      ? []
      : [`Not known, ${plural(unknown.count, "line")}. The last: ${shortened(unknown.last)}`]),
  ];
  if (lines.length === 0) return ["The log has no error or warning that cupsconf knows. Debug lines were not checked."];
  return lines.at(-1) === "" ? lines.slice(0, -1) : lines;
}

export function messageLines(result: WhyResult): string[] {
  const [only, ...others] = result.answers;
  if (!only) return [NOT_KNOWN];
  return others.length === 0 ? answerLines(only) : logLines(result);
}
