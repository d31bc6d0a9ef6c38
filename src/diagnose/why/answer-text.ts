import { plural } from "../../util/words.js";
import type { Answer, LikelyCause, WhyResult } from "./answer.js";

export const NOT_KNOWN = "cupsconf does not know this message. cupsconf doctor checks the server itself.";

const MOST_CAUSES = 6;
const MOST_CAUSES_IN_LOG = 2;
const LONGEST_QUOTE = 200;

function excerpt(text: string): string {
  return text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text;
}

export function meaningOf({ kind, meaning }: Answer): string {
  return kind === "harmless" ? `This is harmless. ${meaning}` : meaning;
}

function causeLines(causes: readonly LikelyCause[]): string[] {
  return causes.flatMap(({ text, command, line, file }, index) => [
    `  ${causes.length > 1 ? `${index + 1}. ` : ""}${line === undefined ? "" : `${file ? `${file}:` : "Line "}${line}: `}${text}`,
    ...(command ? [`       ${command}`] : []),
  ]);
}

function answerLines(answer: Answer): string[] {
  const { causes, ruledOut } = answer;
  return [
    meaningOf(answer),
    ...(causes.length > 0 ? ["", ...causeLines(causes.slice(0, MOST_CAUSES))] : []),
    ...(ruledOut.length > 0 ? ["", "The file shows that these are not the cause:"] : []),
    ...ruledOut.slice(0, 4).map((text) => `  - ${text.replace(/(?<=\.) [A-Z].*/, "")}`),
  ];
}

function heading({ count, lastTime, message }: Answer): string {
  return `${plural(count, "time")}${lastTime ? `, last at ${lastTime}` : ""}: ${excerpt(message)}`;
}

/** In a log, only problems get their causes. A consequence does where its cause is not there. */
export function logLines({ answers, unknown }: WhyResult): string[] {
  const hasCause = answers.some(({ kind }) => kind === "problem");
  const isMain = ({ kind }: Answer): boolean => kind === "problem" || (kind === "consequence" && !hasCause);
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
      : [`Not known, ${plural(unknown.count, "line")}. The last: ${excerpt(unknown.last)}`]),
  ];
  if (lines.length === 0) return ["The log has no error or warning that cupsconf knows. Debug lines were not checked."];
  return lines.at(-1) === "" ? lines.slice(0, -1) : lines;
}

export function messageLines(result: WhyResult): string[] {
  const [only, ...others] = result.answers;
  if (!only) return [NOT_KNOWN];
  return others.length === 0 ? answerLines(only) : logLines(result);
}
