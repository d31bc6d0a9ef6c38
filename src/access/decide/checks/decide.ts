// Decides one request as cupsd would, without running cupsd.
//
// A request is parsed (request/) and put to a Server, which is a config with indexes (server/). It first meets the
// Location that covers its path. An IPP operation then meets a Limit of the Policy as well. Each of the two blocks
// checks the client's address, the encryption and the user, and the Verdict lists these checks. task/ builds on this
// to play the several requests that a command such as lp sends.
//
// Some facts are not in the file, such as the machine's interfaces. The checks ask for them through an `assume`
// callback, and are run again for each possible answer (unknowns.ts). If the answers lead to different decisions,
// the decision is "unknown".
//
// For example, take a <Location /admin> with "Order allow,deny" and "Allow @LOCAL". GET /admin from 127.0.0.1 is
// "allow". From 192.0.2.7 it is "unknown", with the unknown "interfaces", until the interfaces are given.

import type { NonEmpty } from "../../../util/collections.js";
import type { ParsedRequest } from "../request/request.js";
import type { Server } from "../server/server.js";
import { checkFormRequest } from "./form-check.js";
import { RequestCheck } from "./request-check.js";
import { matchRequest } from "./request-match.js";
import { decisiveUnknowns, runForEachAssumption } from "./unknowns.js";
import type { AssumeUnknown, BlockCheck, Verdict } from "./verdict.js";

function decideAssuming(server: Server, request: ParsedRequest, assume: AssumeUnknown): Verdict {
  const match = matchRequest(server, request.action);
  if (match.form) return checkFormRequest(server, request, match.form, assume);
  return new RequestCheck(server, request, assume).run(match);
}

/** The checks that pass in every one of the verdicts, and then the next check, marked as unknown. */
function certainChecks(verdicts: NonEmpty<Verdict>): BlockCheck[] {
  const alwaysPasses = (index: number): boolean => verdicts.every(({ checks }) => checks[index]?.decision === "allow");
  const passed = verdicts[0].checks.filter((_, index) => alwaysPasses(index));
  const next = verdicts.map(({ checks }) => checks[passed.length]).find((check) => check !== undefined);
  return next ? [...passed, { ...next, decision: "unknown" }] : passed;
}

/** The decision is "unknown" unless it is the same for every answer to the facts that are not known. */
export function decide(server: Server, request: ParsedRequest): Verdict {
  const possibilities = runForEachAssumption((assume) => decideAssuming(server, request, assume));
  const first = possibilities[0].result;
  if (possibilities.every(({ result }) => result.decision === first.decision)) return first;
  const verdicts = possibilities.map(({ result }) => result) as NonEmpty<Verdict>;
  const unknowns = decisiveUnknowns(possibilities, ({ decision }) => decision);
  return { decision: "unknown", checks: certainChecks(verdicts), unknowns };
}
