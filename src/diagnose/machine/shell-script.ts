// Reads the script of `sh -c`, as far as that is needed to find the command that starts cupsd. Nothing is run.

import type { Assignment, Command, ParameterExpansionPart, Word, WordPart } from "unbash";
import { type Environment, UNKNOWN } from "./environment.js";

type Unbash = typeof import("unbash");
type ShellNode = Parameters<Unbash["forEachChild"]>[0];

/** The operators of a parameter expansion that give a fallback for a variable that is not set. */
const FALLBACK_OPERATORS = ["-", ":-", "=", ":="];

/** The simple commands of a script, in the order they are written, whatever condition or function they are in. */
export function simpleCommandsOf(script: string): Command[] {
  // Few machines start cupsd through a shell, so the parser is loaded on first use. import() will not do, since the
  // callers are synchronous. The bundler resolves this call like any import.
  const { parse, forEachChild }: Unbash = require("unbash");
  const commands: Command[] = [];
  const visit = (node: ShellNode): void => {
    if (node.type === "Command") commands.push(node);
    else if (node.type !== "Word") forEachChild(node, visit);
  };
  visit(parse(script));
  return commands;
}

function expandParameter(part: ParameterExpansionPart, environment: Environment): string {
  const { parameter, prefix, index, operation } = part;
  if (prefix || index) return UNKNOWN;
  const value = environment.get(parameter);
  if (!operation) return value ?? UNKNOWN;
  if (operation.type !== "Default" || !FALLBACK_OPERATORS.includes(operation.operator)) return UNKNOWN;
  return value ?? expandWord(operation.operand, environment);
}

function expandPart(part: WordPart, environment: Environment): string {
  switch (part.type) {
    case "Literal":
    case "SingleQuoted":
    case "AnsiCQuoted":
      return part.value;
    case "DoubleQuoted":
      return part.parts.map((inner) => expandPart(inner, environment)).join("");
    case "SimpleExpansion":
      return environment.get(part.text.slice("$".length)) ?? UNKNOWN;
    case "ParameterExpansion":
      return expandParameter(part, environment);
    default:
      return UNKNOWN;
  }
}

function expandWord({ parts, value }: Word, environment: Environment): string {
  return parts ? parts.map((part) => expandPart(part, environment)).join("") : value;
}

function expandArgument(argument: Word | Assignment, environment: Environment): string[] {
  if (argument.type === "Assignment") {
    const value = argument.value.type === "Word" ? expandWord(argument.value, environment) : UNKNOWN;
    return [`${argument.name}=${value}`];
  }
  const text = expandWord(argument, environment);
  // A variable that holds flags, as in `cupsd $FLAGS`, gives several words.
  const holdsFlags = argument.text.startsWith("$") && text.startsWith("-");
  return holdsFlags ? text.split(/\s+/) : [text];
}

/** The words of a command with its variables filled in. Leading assignments are included; redirections are not. */
export function expandCommand({ prefix, name, args }: Command, environment: Environment): string[] {
  const assignments = prefix.filter((item) => item.type === "Assignment");
  const words = [...assignments, ...(name ? [name] : []), ...args];
  return words.flatMap((word) => expandArgument(word, environment));
}
