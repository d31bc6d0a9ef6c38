import { DIRECTIVE_FACTS } from "../../../config/catalog/directives/definitions.js";
import { TASK_NAMES, type TaskName } from "../../../config/catalog/operations/guards.js";
import { TASKS } from "../../../config/catalog/operations/tasks.js";
import { whyUnwritable } from "../../../config/model/conf-line.js";
import { formatNetwork, isLoopback, parseAddress, parseNetwork } from "../../../config/values/address.js";
import type { HostMeaning } from "../../../config/values/host-pattern.js";
import { BOOLEAN_TYPE, STRING_ARRAY_TYPE, STRING_TYPE, validateOptions } from "../../../util/arguments.js";
import { badOption, type CupsconfError, messageOf } from "../../../util/error.js";
import { quote } from "../../../util/escape.js";
import { closestMatch, didYouMean } from "../../../util/typos.js";
import { asciiLower } from "../../../util/words.js";
import { boundsOf, expectable, type ValueExpectations } from "./expected-values.js";

/** What is meant to hold for one task. A network is an address, a CIDR, "@LOCAL", "@IF(name)" or "all". */
export interface Expectation {
  /** The task works with CUPS's own client from every one of these addresses. */
  from?: string[];
  /** No other network client can do it at all. */
  onlyFrom?: string[];
  /** With true, no network client can do it without a password. */
  password?: boolean;
  /** In the words of Require user. From the network only they can, with their password; with `from`, each of them can. */
  users?: string[];
  /** Goes into the finding. */
  reason?: string;
}

/** `administer` stands for pause-queue, add-printer, read-logs and change-config. A task's own keys win. */
export type Expectations = { [task in TaskName | "administer"]?: Expectation } & ValueExpectations;

export const CLAUSES = ["from", "onlyFrom", "users", "password"] as const;
export type Clause = (typeof CLAUSES)[number];

const TASK_KEYS = [...TASK_NAMES, "administer"] as const;

/** What is meant for one task, with what `administer` adds. */
export interface TaskExpectation extends Expectation {
  task: TaskName;
  /** The key of `expect` that a clause was written under. */
  keyOf(clause: Clause): (typeof TASK_KEYS)[number];
}

export function expectationsIn(expect: Expectations | undefined): TaskExpectation[] {
  return TASK_NAMES.flatMap((task) => {
    const [own, shared] = [expect?.[task], TASKS[task].administrative ? expect?.administer : undefined];
    if (!own && !shared) return [];
    const given = Object.entries({ ...shared, ...own }).filter(([, value]) => value !== null);
    const keyOf: TaskExpectation["keyOf"] = (clause) => (own?.[clause] === undefined ? "administer" : task);
    return [{ ...Object.fromEntries(given), task, keyOf }];
  });
}

function checkUser(word: string): void {
  if (/^valid-user$/i.test(word)) throw badOption('For any account, write "password": true in place of users.');
  if (/^@?$|^@LOCAL$|^@IF\(/i.test(word) || whyUnwritable(word) || /["']/.test(word))
    throw badOption(`${quote(word)} is not a user. Write a name, @GROUP or @SYSTEM.`);
}

/** Throws a message that names the text. */
export function readNetwork(text: string): HostMeaning {
  const [, link] = /^@IF\((.+)\)$/i.exec(text) ?? [];
  if (link) return { type: "interface", name: link };
  if (asciiLower(text) === "@local") return { type: "local" };
  if (asciiLower(text) === "all") return { type: "all" };
  const [host = "", prefix] = text.split(/\/(.*)/s);
  const address = /^\d+(?:\.\d+){3}$|:/.test(host) ? parseAddress(host) : undefined;
  const network = address && parseNetwork(`${host}/${prefix ?? (address.family === 4 ? 32 : 128)}`);
  const refuse = (why: string): CupsconfError => badOption(`${quote(text)} ${why}`);
  if (asciiLower(text) === "localhost" || (address && isLoopback(address)))
    throw refuse("is this machine, and an expectation is about the network. Leave it out.");
  if (!address || !network)
    throw refuse("is not a network. Write an address, a network such as 192.0.2.0/24, @LOCAL, @IF(name) or all.");
  if (network.address !== address.bits)
    throw refuse(`has bits set after its prefix.${didYouMean(formatNetwork(network))}`);
  return { type: "network", network };
}

interface ExpectationProblem {
  path: (string | number)[];
  message: string;
}

function problemOf(path: ExpectationProblem["path"], read: () => unknown): ExpectationProblem[] {
  try {
    read();
    return [];
  } catch (error) {
    return [{ path, message: messageOf(error) }];
  }
}

/** Each mistake in a value, with its place. */
export function problemsIn(expect: Expectations): ExpectationProblem[] {
  const ofTasks = TASK_KEYS.flatMap((key) => {
    const { from, onlyFrom, users } = expect[key] ?? {};
    const each = (
      clause: Clause,
      texts: readonly string[] | undefined,
      read: (text: string) => unknown,
    ): ExpectationProblem[] =>
      (texts ?? []).flatMap((text, index) => problemOf([key, clause, index], () => read(text)));
    const nobody = { path: [key, "users"], message: 'Name somebody. For nobody on the network, write "onlyFrom": [].' };
    return [
      ...each("from", from, readNetwork),
      ...each("onlyFrom", onlyFrom, readNetwork),
      ...(users?.length === 0 ? [nobody] : each("users", users, checkUser)),
    ];
  });
  const directives = Object.entries(expect).filter(
    ([name, given]) => name in DIRECTIVE_FACTS && given !== null && given !== undefined,
  );
  return [...ofTasks, ...directives.flatMap(([name, given]) => problemOf([name], () => boundsOf(name, given)))];
}

export function checkExpectations(expect: Expectations): void {
  for (const key of Object.keys(expect)) {
    const known = [...TASK_KEYS, ...expectable()];
    if (!known.includes(key))
      throw badOption(
        `expect has ${quote(key)}, which is no task and no top-level directive.${didYouMean(closestMatch(key, known))}`,
      );
  }
  const shape = {
    from: STRING_ARRAY_TYPE,
    onlyFrom: STRING_ARRAY_TYPE,
    password: BOOLEAN_TYPE,
    users: STRING_ARRAY_TYPE,
    reason: STRING_TYPE,
  };
  for (const key of TASK_KEYS) if (expect[key]) validateOptions(`expect.${key}`, expect[key], shape);
  const [problem] = problemsIn(expect);
  if (problem) throw badOption(`expect.${problem.path.join(".")}: ${problem.message}`);
}
