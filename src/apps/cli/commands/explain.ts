import { type Command, Option } from "commander";
import { decide } from "../../../access/decide/checks/decide.js";
import { DECISIONS, type Decision } from "../../../access/decide/checks/verdict.js";
import { type AccessRequest, AUTH_SCHEMES, describeRequest, toProbe } from "../../../access/decide/request/request.js";
import { requestOfUrl, withoutUrl } from "../../../access/decide/request/url.js";
import { loadServer } from "../../../access/decide/server/load-server.js";
import type { Server } from "../../../access/decide/server/server.js";
import { taskOf } from "../../../access/decide/task/task-requests.js";
import { explainOn } from "../../../advice/explain/explain.js";
import { describeAnswer, type Explanation } from "../../../advice/explain/explanation.js";
import { editCommandLine } from "../../../advice/suggest/edit-text.js";
import type { Remedy } from "../../../advice/suggest/step.js";
import { TASK_NAMES } from "../../../config/catalog/operations/guards.js";
import { isAccepted, type Model } from "../../../config/model/model.js";
import { type Accounts, groupsOfUser } from "../../../diagnose/machine/accounts.js";
import { loadJsonDocument, loadValidator } from "../../../json/load-reader.js";
import { readWhole } from "../../../node/io/find/holders.js";
import type { CommonFlags } from "../../../node/io/find/settings.js";
import { displayName, readBytes, readLocated, STDIN } from "../../../node/io/read-file.js";
import { about } from "../../../node/io/system.js";
import { outputLines, tell } from "../../../node/io/terminal.js";
import { badOption, CupsconfError, messageOf } from "../../../util/error.js";
import { LIMITS, limitExceeded } from "../../../util/limits.js";
import { listOf, plural, quote, shellCommand } from "../../../util/words.js";
import { choice, port, repeatable, withCommonFlags, withMachineFlags } from "../flags.js";
import { fileOrOwn } from "../own-file.js";
import { remarkOnRelease, settingsFor } from "../release-remark.js";
import { outputJson } from "../report.js";
import { describeUsage, type Finish, OWN_FILE } from "../usage.js";

type Case = AccessRequest & { name?: string; expect?: Decision | "unreachable" };

export interface ExplainFlags extends CommonFlags, Partial<Omit<Case, "groups" | "via" | "method">> {
  format: "text" | "json";
  requests?: string;
  method?: string;
  group?: string[];
  /** False for --no-groups. */
  groups?: boolean;
  via?: string[] | false;
}

interface Answered {
  request: Case;
  result: Explanation & { expect?: Case["expect"]; passed?: boolean };
}

/** Each cure is tried on a copy of the file. */
const MOST_REFUSALS_CURED = 500;

/** The flags that are a request's fields as they stand. */
const PLAIN_FLAGS = "task path operation policy queue form tls to port host user auth owner clientName expect".split(
  " ",
) as (keyof Case & keyof ExplainFlags)[];

function caseFrom(flags: ExplainFlags): Case {
  const { from, method, group, groups, via } = flags;
  if (from === undefined)
    throw badOption("Give the client's address with --from, or a file of requests with --requests.");
  const allGroups = group?.flatMap((names) => names.split(",")) ?? (groups === false ? [] : undefined);
  return {
    from,
    method: method?.toUpperCase() as Case["method"],
    groups: allGroups,
    via: via === false ? [] : via,
    ...Object.fromEntries(PLAIN_FLAGS.map((name) => [name, flags[name]])),
  };
}

async function answerFile(path: string, answer: (request: Case) => Answered): Promise<Answered[]> {
  const [JsonDocument, validate] = await Promise.all([loadJsonDocument(), loadValidator("requests")]);
  return about(displayName(path), () => {
    const document = new JsonDocument(readBytes(path, LIMITS.jsonBytes));
    if (Array.isArray(document.value) && document.value.length > LIMITS.requests)
      throw limitExceeded(`The file has more than ${LIMITS.requests} requests`);
    return document.validated<Case[]>(validate).map((request, index) => {
      try {
        return answer(request);
      } catch (error) {
        throw error instanceof CupsconfError ? document.error([{ path: [index], message: messageOf(error) }]) : error;
      }
    });
  });
}

/** A directory service may give a user more groups than the files do. */
function withGroups(request: Case, accounts: Accounts | undefined): Case {
  const groups = accounts?.complete.group ? groupsOfUser(accounts, request.user ?? "") : undefined;
  return request.groups === undefined && groups ? { ...request, groups } : request;
}

function withTask(request: Case): Case {
  const task = taskOf(request);
  if (!task || request.task !== undefined) return task ? { ...request, task } : request;
  tell(`${quote(request.operation ?? "")} is not an IPP operation, so this answers for --task ${task}.`);
  return { ...request, task, operation: undefined };
}

/** A request that no listener takes is not allowed, whatever the rules would say. */
function meets({ decision, reachable }: Explanation, expect: NonNullable<Case["expect"]>): boolean {
  return expect === "unreachable" ? !reachable : decision === expect && (reachable || expect !== "allow");
}

function remedyLines({ message, edit, command }: Remedy, model: Model): string[] {
  return [
    `  ${message}`,
    ...(command ? [`    ${shellCommand(command)}`] : []),
    // The commands write no holder.
    ...(edit && !model.documents[0].lineInDeploymentFile ? [`    ${editCommandLine(model, edit)}`] : []),
  ];
}

/** Among many requests, one that meets its expectation gets a line, and what was not checked. */
function briefLines({ request, result }: Answered): string[] {
  const limits = result.steps.filter(({ message }) => message.startsWith("Not checked"));
  return [`ok    ${titleOf(request)}: ${result.expect}`, ...limits.map(({ message }) => `      ${message}`)];
}

function titleOf(request: Case): string {
  return `${request.name ? `${request.name}: ` : ""}${describeRequest(request)}`;
}

function answerLines({ request, result }: Answered, model: Model): string[] {
  const { steps, remedies, expect, passed } = result;
  const places = steps.map((step) =>
    step.line === null ? "-" : `${step.file ? `${step.file}:` : "line "}${step.line}`,
  );
  const width = Math.max(0, ...places.map((place) => place.length));
  const title = titleOf(request);
  const judged = passed ? `ok    ${title}: ${expect}` : `FAIL  ${title}: expected ${expect}`;
  return [
    passed === undefined ? title : judged,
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

function decisionOn(server: Server, request: Case): Decision {
  return request.task ? explainOn(server, request, false).decision : decide(server, toProbe(request)).decision;
}

async function explainCommand(
  file: string | undefined,
  second: string | undefined,
  given: ExplainFlags,
): Promise<number> {
  const settings = settingsFor(given);
  const [path, [url = second]] = fileOrOwn(file, settings, (word) => /^[a-z]+:\/\//i.test(word));
  const flags: ExplainFlags = url === undefined ? given : { ...requestOfUrl(url, given.task !== undefined), ...given };
  if (flags.requests !== undefined && (flags.from ?? url) !== undefined)
    throw badOption("Give one request, or --requests, not both.");
  if (path === STDIN && flags.requests === STDIN)
    throw badOption("Standard input can be the file or the requests, not both.");
  const setup = settings.withLinksThatAreUp(await settings.optionsFor(path));
  const { source, options } = await readWhole(readLocated(setup), setup);
  const server = about(displayName(path), () => loadServer(source, options));
  let refusals = 0;
  const answer = (asked: Case): Answered => {
    const request = withGroups(withTask({ ...asked, ...withoutUrl(asked) }), options.accounts);
    const plain = explainOn(server, request, false);
    const isShown =
      flags.format === "json" || !request.expect || !meets(plain, request.expect) || flags.requests === undefined;
    const wantsRemedies = isShown && !meets(plain, "allow") && ++refusals <= MOST_REFUSALS_CURED;
    const result = wantsRemedies ? explainOn(server, request) : plain;
    return {
      request,
      result: request.expect ? { ...result, expect: request.expect, passed: meets(result, request.expect) } : result,
    };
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
  if (refusals > MOST_REFUSALS_CURED)
    tell(`Only the first ${MOST_REFUSALS_CURED} of ${refusals} refusals have advice.`);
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
    .option("--task <task>", `the task to try: ${listOf(TASK_NAMES, "or")}`)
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
    .addOption(choice("--format <format>", "how to answer", ["text", "json"]));
  withCommonFlags(withMachineFlags(command)).action(async (file, url, flags) =>
    finish(await explainCommand(file, url, flags)),
  );
}
