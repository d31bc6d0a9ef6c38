import { type Command, Option } from "commander";
import { decide } from "../../../access/decide/checks/decide.js";
import { DECISIONS, type Decision } from "../../../access/decide/checks/verdict.js";
import {
  type AccessRequest,
  AUTH_SCHEMES,
  describeRequest,
  parseRequest,
} from "../../../access/decide/request/request.js";
import { expandUrl, requestOfUrl } from "../../../access/decide/request/url.js";
import { loadServer } from "../../../access/decide/server/load-server.js";
import type { Server } from "../../../access/decide/server/server.js";
import { taskOf } from "../../../access/decide/task/task-requests.js";
import { describeCaveat } from "../../../advice/explain/caveat-text.js";
import { traceRequest } from "../../../advice/explain/explain.js";
import { describeAnswer, type Explanation, explanationOf, type Trace } from "../../../advice/explain/explanation.js";
import { editCommandLine } from "../../../advice/suggest/edit-text.js";
import type { Remedy, Step } from "../../../advice/suggest/step.js";
import { TASK_NAMES } from "../../../config/catalog/operations/supported-operations.js";
import { isAccepted, type Model } from "../../../config/model/model.js";
import { type Accounts, groupsOfUser } from "../../../diagnose/machine/accounts.js";
import { loadJsonDocument, loadValidator } from "../../../json/load-reader.js";
import type { CommonFlags } from "../../../node/io/find/settings.js";
import { displayName, readBytes, readConfigAt, STDIN } from "../../../node/io/read-file.js";
import { withPathInErrors } from "../../../node/io/system.js";
import { outputLines, printMessage } from "../../../node/io/terminal.js";
import { joinList, plural } from "../../../util/english.js";
import { badOption, CupsconfError, messageOf } from "../../../util/error.js";
import { quote, shellCommand } from "../../../util/escape.js";
import { LIMITS, limitExceeded } from "../../../util/limits.js";
import { choiceOption, port, repeatable, withCommonFlags, withMachineFlags } from "../flags.js";
import { fileOrOwn } from "../own-file.js";
import { readOneServer } from "../read-server.js";
import { remarkOnRelease, settingsFor } from "../release-remark.js";
import { outputJson } from "../report.js";
import { describeUsage, type Finish, OWN_FILE } from "../usage.js";

/** A request, perhaps with a name and the answer that it is expected to get. */
type RequestCase = AccessRequest & { name?: string; expect?: Decision | "unreachable" };

export interface ExplainFlags extends CommonFlags, Partial<Omit<RequestCase, "groups" | "via" | "method">> {
  format: "text" | "json";
  requests?: string;
  method?: string;
  group?: string[];
  /** False for --no-groups. */
  groups?: boolean;
  via?: string[] | false;
}

interface AnsweredCase {
  request: RequestCase;
  trace: Trace;
  /** What --format json prints. */
  result: Explanation & { expect?: RequestCase["expect"]; passed?: boolean };
}

/** Advice is costly, since each suggestion is tried on a copy of the file. */
const MOST_REFUSALS_WITH_ADVICE = 500;

/** The flags whose values go into the request unchanged. */
const PLAIN_FLAGS = [
  "task",
  "path",
  "operation",
  "policy",
  "queue",
  "form",
  "tls",
  "to",
  "port",
  "host",
  "user",
  "auth",
  "owner",
  "clientName",
  "expect",
] as const;

function caseFrom(flags: ExplainFlags): RequestCase {
  const { from, method, group, groups, via } = flags;
  if (from === undefined)
    throw badOption("Give the client's address with --from, or a file of requests with --requests.");
  const allGroups = group?.flatMap((names) => names.split(",")) ?? (groups === false ? [] : undefined);
  return {
    from,
    method: method?.toUpperCase() as RequestCase["method"],
    groups: allGroups,
    via: via === false ? [] : via,
    ...Object.fromEntries(PLAIN_FLAGS.map((name) => [name, flags[name]])),
  };
}

async function answerFile(path: string, answer: (request: RequestCase) => AnsweredCase): Promise<AnsweredCase[]> {
  const [JsonDocument, validate] = await Promise.all([loadJsonDocument(), loadValidator("requests")]);
  return withPathInErrors(displayName(path), () => {
    const document = new JsonDocument(readBytes(path, LIMITS.jsonBytes));
    if (Array.isArray(document.value) && document.value.length > LIMITS.requests)
      throw limitExceeded(`The file has more than ${LIMITS.requests} requests`);
    return document.validated<RequestCase[]>(validate).map((request, index) => {
      try {
        return answer(request);
      } catch (error) {
        throw error instanceof CupsconfError ? document.error([{ path: [index], message: messageOf(error) }]) : error;
      }
    });
  });
}

/** Adds the user's groups from the machine's accounts, unless a directory service may give the user more. */
function withGroups(request: RequestCase, accounts: Accounts | undefined): RequestCase {
  const groups = accounts?.complete.group ? groupsOfUser(accounts, request.user ?? "") : undefined;
  return request.groups === undefined && groups ? { ...request, groups } : request;
}

/** Accepts the name of a task in place of an operation. */
function withTask(request: RequestCase): RequestCase {
  const task = taskOf(request);
  if (!task) return request;
  if (request.task !== undefined) return { ...request, task };
  printMessage(`${quote(request.operation ?? "")} is not an IPP operation, so this answers for --task ${task}.`);
  return { ...request, task, operation: undefined };
}

/** True if the answer is the expected one. A request that no listener takes does not count as allowed. */
function meets({ decision, reachable }: Trace, expect: NonNullable<RequestCase["expect"]>): boolean {
  if (expect === "unreachable") return !reachable;
  if (expect === "allow" && !reachable) return false;
  return decision === expect;
}

function remedyLines({ message, edit, command }: Remedy, model: Model): string[] {
  return [
    `  ${message}`,
    ...(command ? [`    ${shellCommand(command)}`] : []),
    // The edit commands do not write a deployment file.
    ...(edit && !model.documents[0].sourceOfLine ? [`    ${editCommandLine(model, edit)}`] : []),
  ];
}

/**
 * The short form for a request of a file that meets its expectation: one line, and the queues that were not checked.
 */
function briefLines({ request, trace }: AnsweredCase): string[] {
  const caveats = trace.steps.flatMap((step) => ("caveat" in step ? [step.caveat] : []));
  const unchecked = caveats.filter(({ kind }) => kind === "queue-not-checked");
  return [
    `ok    ${titleOf(request)}: ${request.expect}`,
    ...unchecked.map((caveat) => `      ${describeCaveat(caveat, "command")}`),
  ];
}

function describePlace({ line, file }: Step): string {
  if (line === null) return "-";
  return file ? `${file}:${line}` : `line ${line}`;
}

function titleOf(request: RequestCase): string {
  return `${request.name ? `${request.name}: ` : ""}${describeRequest(request)}`;
}

function answerLines({ request, result }: AnsweredCase, model: Model): string[] {
  const { steps, remedies, expect, passed } = result;
  const places = steps.map(describePlace);
  const width = Math.max(0, ...places.map((place) => place.length));
  const title = titleOf(request);
  const outcome = passed ? `ok    ${title}: ${expect}` : `FAIL  ${title}: expected ${expect}`;
  return [
    passed === undefined ? title : outcome,
    describeAnswer(result),
    "",
    ...steps.map(({ message }, index) => `  ${places[index]?.padEnd(width)}  ${message}`),
    ...(remedies.length > 0
      ? [
          "",
          result.task ? "To make it work:" : "To let it through:",
          ...remedies.flatMap((remedy) => remedyLines(remedy, model)),
        ]
      : []),
    "",
  ];
}

function decisionOn(server: Server, request: RequestCase): Decision {
  return request.task ? traceRequest(server, request, false).decision : decide(server, parseRequest(request)).decision;
}

async function explainCommand(
  file: string | undefined,
  second: string | undefined,
  given: ExplainFlags,
): Promise<number> {
  const settings = settingsFor(given);
  const { path, rest } = fileOrOwn(file, settings, (word) => /^[a-z]+:\/\//i.test(word));
  const url = rest[0] ?? second;
  const flags: ExplainFlags = url === undefined ? given : { ...requestOfUrl(url, given.task !== undefined), ...given };
  if (flags.requests !== undefined && (flags.from ?? url) !== undefined)
    throw badOption("Give one request, or --requests, not both.");
  if (path === STDIN && flags.requests === STDIN)
    throw badOption("Standard input can be the file or the requests, not both.");
  const setup = settings.withLinksThatAreUp(await settings.optionsFor(path));
  const { source, options } = await readOneServer(readConfigAt(setup), setup, settings);
  const server = withPathInErrors(displayName(path), () => loadServer(source, options));
  let refusals = 0;
  const answer = (asked: RequestCase): AnsweredCase => {
    const request = withGroups(withTask({ ...asked, ...expandUrl(asked) }), options.accounts);
    const { expect } = request;
    const withoutAdvice = traceRequest(server, request, false);
    const isBrief = flags.format === "text" && flags.requests !== undefined && expect && meets(withoutAdvice, expect);
    const needsAdvice = !isBrief && !meets(withoutAdvice, "allow");
    if (needsAdvice) refusals++;
    const trace = needsAdvice && refusals <= MOST_REFUSALS_WITH_ADVICE ? traceRequest(server, request) : withoutAdvice;
    const explanation = explanationOf(trace, "command");
    return { request, trace, result: expect ? { ...explanation, expect, passed: meets(trace, expect) } : explanation };
  };
  const answers = flags.requests === undefined ? [answer(caseFrom(flags))] : await answerFile(flags.requests, answer);
  const tested = answers.filter(({ request }) => request.expect);
  const failed = tested.filter(({ result }) => !result.passed).length;
  if (flags.format === "json") {
    outputJson({ results: answers.map(({ result }) => result) });
  } else {
    const lines = answers.flatMap((one) =>
      one.result.passed && flags.requests !== undefined ? briefLines(one) : answerLines(one, server.model),
    );
    outputLines(
      tested.length > 0
        ? [...lines, `${tested.length - failed} of ${plural(tested.length, "expectation")} met.`]
        : lines.slice(0, -1),
    );
  }
  if (refusals > MOST_REFUSALS_WITH_ADVICE)
    printMessage(`Only the first ${MOST_REFUSALS_WITH_ADVICE} of ${refusals} refusals have advice.`);
  remarkOnRelease(options, source.length, (cups) => {
    const other = loadServer(source, { ...options, cups });
    return `${isAccepted(other.model)} ${answers.map(({ request }) => decisionOn(other, request))}`;
  });
  return failed > 0 ? 1 : 0;
}

export function defineExplain(command: Command, finish: Finish): void {
  describeUsage(
    command,
    "say whether a task works, or what cupsd answers to a request, and why",
    "cupsd.conf --task print --from 192.168.1.50 --interface eth0=192.168.1.2/24",
    "cupsd.conf --from 192.168.1.50 --path /admin --interface eth0=192.168.1.2/24",
    "cupsd.conf https://print.example.com:631/admin --from 192.168.1.50",
    "cupsd.conf --from ::1 --operation Cancel-Job --user ann --no-groups --owner bob",
    "cupsd.conf --requests access.json",
  )
    .argument("[file]", OWN_FILE)
    .argument("[url]", "gives the path, the Host header, the port and TLS; ipp: and ipps: also mean Print-Job")
    .option("--from <ip>", 'the client\'s address, "localhost" or "socket"')
    .option("--task <task>", `the task to try: ${joinList(TASK_NAMES, "or")}`)
    .option("--path <path>", "the path of the request (default: /)")
    .option("--method <method>", "the HTTP method (default: GET, or POST for an operation)")
    .option("--operation <name>", "an IPP operation")
    .option("--queue <name>", "a printer or class in the printers.conf or classes.conf beside the file")
    .option("--policy <name>", "the printer's policy (default: the queue's, or the default one)")
    .option("--user <name>", "who sends it, with the right password")
    .addOption(
      new Option("--auth <scheme>", "how the user authenticates; none only sends the name").choices(AUTH_SCHEMES),
    )
    .option("--group <group>", "a group of the user; repeat for each", repeatable)
    .option("--no-groups", "the user is in no group that matters")
    .option("--owner <name>", "whose job it is")
    .option("--tls", "the connection is encrypted")
    .option("--form <page>", "a page of the web interface, such as /admin, sends it for the client")
    .option("--to <ip>", "the server's address (default: the one on the client's network, or any)")
    .option("--port <number>", "the server's port (default: any)", port)
    .option("--host <name>", "the Host header (default: the server's address)")
    .option("--client-name <name>", "what reverse DNS calls the client")
    .option("--via <interface>", "the client is on this interface's network", repeatable)
    .option("--no-via", "the client is on none of the server's networks")
    .addOption(new Option("--expect <decision>", "exit 1 on any other answer").choices([...DECISIONS, "unreachable"]))
    .option("--requests <json>", "a file with an array of requests")
    .addOption(choiceOption("--format <format>", "how to answer", ["text", "json"]));
  withCommonFlags(withMachineFlags(command)).action(async (file, url, flags) =>
    finish(await explainCommand(file, url, flags)),
  );
}
