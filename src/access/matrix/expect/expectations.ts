// The `expect` setting: its types, its validation, and the expectation that it gives for each task.

import { TASK_NAMES, type TaskName } from "../../../config/catalog/operations/supported-operations.js";
import { TASKS } from "../../../config/catalog/operations/tasks.js";
import { whyUnwritable } from "../../../config/model/conf-line.js";
import { formatNetwork, isLoopback, parseAddress, parseNetwork } from "../../../config/values/address.js";
import type { HostMeaning } from "../../../config/values/host-pattern.js";
import { BOOLEAN_TYPE, STRING_ARRAY_TYPE, STRING_TYPE, validateOptions } from "../../../util/arguments.js";
import { badOption, type CupsconfError, messageOf } from "../../../util/error.js";
import { quote } from "../../../util/escape.js";
import { closestMatch, didYouMean } from "../../../util/typos.js";
import { asciiLower } from "../../../util/words.js";
import {
  directiveExpectationsOf,
  expectableDirectives,
  parseConstraints,
  type ValueExpectations,
} from "./expected-values.js";

/** What is meant to hold for one task. A network is an address, a CIDR, "@LOCAL", "@IF(name)" or "all". */
export interface Expectation {
  /** The task works with CUPS's own client from every one of these addresses. */
  from?: string[];
  /** No other network client can do it at all. */
  onlyFrom?: string[];
  /** With true, no network client can do it without a password. */
  password?: boolean;
  /**
   * In the words of Require user. From the network only they can, with their password; with `from`, each of them can.
   */
  users?: string[];
  /** Goes into the finding. */
  reason?: string;
}

/** `administer` stands for pause-queue, add-printer, read-logs and change-config. A task's own keys win. */
export type Expectations = { [task in TaskName | "administer"]?: Expectation } & ValueExpectations;

export const CLAUSES = ["from", "onlyFrom", "users", "password"] as const;
export type Clause = (typeof CLAUSES)[number];

const TASK_KEYS = [...TASK_NAMES, "administer"] as const;

/** The expectation for one task, merged with that of `administer`. */
export interface TaskExpectation extends Expectation {
  task: TaskName;
  /** The key of `expect` that a clause was written under, for messages: the task's name, or "administer". */
  keyOf(clause: Clause): (typeof TASK_KEYS)[number];
}

export function taskExpectationsOf(expect: Expectations | undefined): TaskExpectation[] {
  return TASK_NAMES.flatMap((task) => {
    const own = expect?.[task];
    const shared = TASKS[task].isForAdministrators ? expect?.administer : undefined;
    if (!own && !shared) return [];
    // A task switches off a clause of `administer` with null.
    const clauses = Object.entries({ ...shared, ...own }).filter(([, value]) => value !== null);
    const keyOf: TaskExpectation["keyOf"] = (clause) => (own?.[clause] === undefined ? "administer" : task);
    return [{ ...Object.fromEntries(clauses), task, keyOf }];
  });
}

function checkUser(word: string): void {
  if (/^valid-user$/i.test(word)) throw badOption('For any account, write "password": true in place of users.');
  const isEmpty = word === "" || word === "@";
  const isNetwork = /^@LOCAL$|^@IF\(/i.test(word);
  const hasQuotes = /["']/.test(word);
  if (isEmpty || isNetwork || hasQuotes || whyUnwritable(word))
    throw badOption(`${quote(word)} is not a user. Write a name, @GROUP or @SYSTEM.`);
}

/** Parses one item of `from` or `onlyFrom`. Throws an error that quotes the text if it is not a network. */
export function parseExpectedNetwork(text: string): HostMeaning {
  const interfaceName = /^@IF\((.+)\)$/i.exec(text)?.[1];
  if (interfaceName) return { type: "interface", name: interfaceName };
  if (asciiLower(text) === "@local") return { type: "local" };
  if (asciiLower(text) === "all") return { type: "all" };

  // Splits at the first slash only.
  const [host = "", prefix] = text.split(/\/(.*)/s);
  const looksLikeAddress = /^\d+(?:\.\d+){3}$/.test(host) || host.includes(":");
  const address = looksLikeAddress ? parseAddress(host) : undefined;
  const network = address && parseNetwork(`${host}/${prefix ?? (address.family === 4 ? 32 : 128)}`);
  const invalid = (why: string): CupsconfError => badOption(`${quote(text)} ${why}`);
  if (asciiLower(text) === "localhost" || (address && isLoopback(address)))
    throw invalid("is this machine, and an expectation is about the network. Leave it out.");
  if (!address || !network)
    throw invalid("is not a network. Write an address, a network such as 192.0.2.0/24, @LOCAL, @IF(name) or all.");
  if (network.address !== address.bits)
    throw invalid(`has bits set after its prefix.${didYouMean(formatNetwork(network))}`);
  return { type: "network", network };
}

interface ExpectationProblem {
  /** The keys and indexes that lead from `expect` to the bad value. */
  path: (string | number)[];
  message: string;
}

/** Runs `validate`, and returns the error that it throws, if any, as a problem at `path`. */
function catchProblem(path: ExpectationProblem["path"], validate: () => unknown): ExpectationProblem[] {
  try {
    validate();
    return [];
  } catch (error) {
    return [{ path, message: messageOf(error) }];
  }
}

function findTaskProblems(key: string, expectation: Expectation): ExpectationProblem[] {
  const checkItems = (
    clause: "from" | "onlyFrom" | "users",
    validate: (text: string) => unknown,
  ): ExpectationProblem[] =>
    (expectation[clause] ?? []).flatMap((text, index) => catchProblem([key, clause, index], () => validate(text)));
  const problems = [
    ...checkItems("from", parseExpectedNetwork),
    ...checkItems("onlyFrom", parseExpectedNetwork),
    ...checkItems("users", checkUser),
  ];
  if (expectation.users?.length === 0)
    problems.push({ path: [key, "users"], message: 'Name somebody. For nobody on the network, write "onlyFrom": [].' });
  return problems;
}

/** Every invalid value in `expect`. Its keys and the types of its values must have been checked already. */
export function findExpectationProblems(expect: Expectations): ExpectationProblem[] {
  const taskProblems = TASK_KEYS.flatMap((key) => findTaskProblems(key, expect[key] ?? {}));
  const directiveProblems = directiveExpectationsOf(expect).flatMap(({ name, expectation }) =>
    catchProblem([name], () => parseConstraints(name, expectation)),
  );
  return [...taskProblems, ...directiveProblems];
}

/** Validates the library's `expect` option, and throws at the first mistake. */
export function checkExpectations(expect: Expectations): void {
  const keys = Object.keys(expect);
  const knownKeys = keys.length > 0 ? [...TASK_KEYS, ...expectableDirectives()] : [];
  for (const key of keys) {
    if (knownKeys.includes(key)) continue;
    const hint = didYouMean(closestMatch(key, knownKeys));
    throw badOption(`expect has ${quote(key)}, which is no task and no top-level directive.${hint}`);
  }
  const clauseTypes = {
    from: STRING_ARRAY_TYPE,
    onlyFrom: STRING_ARRAY_TYPE,
    password: BOOLEAN_TYPE,
    users: STRING_ARRAY_TYPE,
    reason: STRING_TYPE,
  };
  for (const key of TASK_KEYS) {
    if (expect[key]) validateOptions(`expect.${key}`, expect[key], clauseTypes);
  }
  const [problem] = findExpectationProblems(expect);
  if (problem) throw badOption(`expect.${problem.path.join(".")}: ${problem.message}`);
}
