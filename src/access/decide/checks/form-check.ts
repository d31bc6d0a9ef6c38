// A request that is made through a form of the web interface is really two. The browser asks for the page, and the
// page's CGI program then sends the request to cupsd from the server itself, where every Allow list admits it.

import type { Client, Identity, ParsedRequest } from "../request/request.js";
import type { Server } from "../server/server.js";
import { RequestCheck } from "./request-check.js";
import type { FormMatch } from "./request-match.js";
import type { AssumeUnknown, BlockCheck, Verdict } from "./verdict.js";
import { cgiClient } from "./web-form.js";

/** Notes in each check which of the two requests it was for. */
function markChecks(verdict: Verdict, request: ParsedRequest): Verdict {
  for (const check of verdict.checks) check.request = request;
  return verdict;
}

interface Visitor {
  identity: Identity;
  /** The auth type under which the page accepted the visitor's credentials, if it did. */
  authenticatedAs: string | undefined;
}

/** The program tries without credentials. If cupsd asks for some, it sends the local certificate for the visitor. */
function checkProgramRequest(
  server: Server,
  form: FormMatch,
  client: Client,
  { identity, authenticatedAs }: Visitor,
  assume: AssumeUnknown,
): Verdict {
  const visitor: Identity = authenticatedAs ? identity : { user: form.guest, owner: identity.owner, groups: [] };
  const claimed: Identity = form.guest ? { ...visitor, auth: "none" } : {};
  const request: ParsedRequest = { client, identity: claimed, action: form.programRequest.action, tls: false };
  const verdict = new RequestCheck(server, request, assume).run(form.programRequest);

  const isOnSocket = client.address === null;
  const canUseCertificate = authenticatedAs && (isOnSocket || !server.traits.certificatesNeedSocket);
  if (verdict.decision !== "authenticate" || !canUseCertificate) return markChecks(verdict, request);
  const retry: ParsedRequest = { ...request, identity: visitor };
  return markChecks(new RequestCheck(server, retry, assume, authenticatedAs).run(form.programRequest), retry);
}

export function checkFormRequest(
  server: Server,
  request: ParsedRequest,
  form: FormMatch,
  assume: AssumeUnknown,
): Verdict {
  const pageRequest: ParsedRequest = { ...request, action: form.pageRequest.action };
  const pageCheck = new RequestCheck(server, pageRequest, assume);
  const page = markChecks(pageCheck.run(form.pageRequest), pageRequest);
  if (page.decision !== "allow") return page;
  if (!server.hasWebInterface) return pageCheck.verdict("deny", page.checks, "no-web-interface");
  const client = cgiClient(server);
  if (!client) return pageCheck.verdict("deny", page.checks, "no-way-back");
  if (form.readsDisk) return pageCheck.verdict("allow", page.checks, "read-from-disk");

  const visitor: Visitor = { identity: request.identity, authenticatedAs: pageCheck.authenticatedAs };
  const program = checkProgramRequest(server, form, client, visitor, assume);
  const checks: BlockCheck[] = [...page.checks, ...program.checks];
  return { ...pageCheck.verdict(program.decision, checks), queueRefusal: program.queueRefusal };
}
