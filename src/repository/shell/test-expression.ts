// Turns the expression of `[[ ... ]]` into the words that the `test` command would be given.

import type { TestExpression, Word } from "unbash";
import type { MappedText } from "../source/mapped-text.js";
import type { Expansion } from "./expansion.js";

interface ExpandedTest {
  /** The operators and the operands, in order. */
  words: string[];
  /** The operands alone. */
  values: MappedText[];
}

export function expandTest(expression: TestExpression, expansion: Expansion): ExpandedTest {
  const values: MappedText[] = [];
  const expand = (word: Word): string => {
    const value = expansion.text(word);
    values.push(value);
    return value.text;
  };
  const wordsOf = (test: TestExpression): string[] => {
    if (test.type === "TestUnary") return [test.operator, expand(test.operand)];
    if (test.type === "TestBinary") return [expand(test.left), test.operator, expand(test.right)];
    if (test.type === "TestNot") return [...test.negations.map(() => "!"), ...wordsOf(test.operand)];
    if (test.type === "TestGroup") return wordsOf(test.expression);
    return test.operands.flatMap((operand) => [test.operator, ...wordsOf(operand)]);
  };
  const words = wordsOf(expression);
  return { words, values };
}
