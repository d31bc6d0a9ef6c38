// The requests that a comparison of two servers tries: one of each class that either server distinguishes.

import { CONFIG_PATH } from "../../../config/catalog/operations/operations.js";
import { checksOfOperation, queueCanRefuse } from "../../../config/catalog/operations/supported-operations.js";
import { WEB_FORMS, type WebForm } from "../../../config/catalog/operations/web-forms.js";
import { isShared, type Queue } from "../../../config/model/queues.js";
import { groupBy, type NonEmpty, uniqueBy } from "../../../util/collections.js";
import { asciiLower } from "../../../util/words.js";
import type { Server } from "../../decide/server/server.js";
import {
  ALL_OPERATIONS,
  distinctQueues,
  type OperationClass,
  type OperationRequest,
  operationClasses,
  pathsFor,
  policyOfQueue,
  requestsFor,
  requestsUnderPolicies,
  rerouteTo,
} from "../../matrix/core/all-requests.js";
import { NEW, type Pair } from "../pair.js";

/** The operations that a queue's own settings can refuse. */
const QUEUE_OPERATIONS = ALL_OPERATIONS.filter((code) => queueCanRefuse(checksOfOperation(code)));

/** One queue of each kind. Queues that differ only in which users they list change in the same way. */
function queuesToCompare(servers: Pair<Server>): Queue[] {
  const keyOf = (queue: Queue): string => {
    const onEachServer = servers.map((server) => [isShared(queue, server.model), policyOfQueue(server, queue).name]);
    const { accepting, needsKerberos, deniesUsers, users } = queue;
    return JSON.stringify([onEachServer, accepting, needsKerberos, deniesUsers, users.length > 0]);
  };
  return uniqueBy(servers.flatMap(distinctQueues), keyOf);
}

/** The two files may spell the name of a Policy in different cases. */
function withLowerCasePolicy(request: OperationRequest): OperationRequest {
  return request.policy === undefined ? request : { ...request, policy: asciiLower(request.policy) };
}

function operationsToCompare(servers: Pair<Server>): OperationClass[] {
  const underPolicies = requestsUnderPolicies(servers).map(withLowerCasePolicy);
  const queues = queuesToCompare(servers).map(({ name }) => ({ queue: name }));
  return operationClasses(servers, [...underPolicies, ...requestsFor(QUEUE_OPERATIONS, queues)]);
}

/** Narrows each class to the operations that the forms send, and drops the classes that are then empty. */
function sentByForms(classes: readonly OperationClass[], forms: readonly WebForm[]): OperationClass[] {
  return classes.flatMap(({ action, operations }) => {
    const sent = operations.filter((code) => forms.some(({ operation }) => operation === code));
    return sent.length > 0 ? [{ action: { ...action, operation: sent[0] }, operations: sent }] : [];
  });
}

/** The forms of the web interface, grouped by the page and the methods that they use. */
const FORM_GROUPS: readonly NonEmpty<WebForm>[] = [
  ...groupBy(WEB_FORMS, ({ page, pageMethod, method }) => `${page} ${pageMethod} ${method}`).values(),
];

function* formClasses(servers: Pair<Server>, classes: readonly OperationClass[]): Iterable<OperationClass> {
  for (const forms of FORM_GROUPS) {
    const [form] = forms;
    const sent = sentByForms(classes, forms);
    for (const page of pathsFor(servers, form.pageMethod, form)) {
      // The forms that send no IPP operation are those that read and save cupsd.conf.
      if (form.operation === undefined)
        yield { action: { method: form.method, path: CONFIG_PATH, form: page }, operations: [] };
      for (const { action, operations } of sent)
        yield { action: rerouteTo(servers[NEW], action, page, form), operations };
    }
  }
}

/**
 * Lists plain HTTP requests (whose `operations` are empty), then IPP operations, then web forms. OPTIONS, TRACE and
 * DELETE are left out, since cupsd does nothing for them.
 */
export function* actionClasses(servers: Pair<Server>): Iterable<OperationClass> {
  for (const method of ["GET", "HEAD", "POST"] as const) {
    for (const path of pathsFor(servers, method)) yield { action: { method, path }, operations: [] };
  }
  yield { action: { method: "PUT", path: CONFIG_PATH }, operations: [] };

  const classes = operationsToCompare(servers);
  for (const path of pathsFor(servers, "POST")) {
    for (const { action, operations } of classes) yield { action: rerouteTo(servers[NEW], action, path), operations };
  }
  if (servers.some((server) => server.hasWebInterface)) yield* formClasses(servers, classes);
}
