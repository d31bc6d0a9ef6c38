import { displayLineNumber } from "../../../config/model/document.js";
import type { Statement } from "../../../config/model/statements.js";
import { unique } from "../../../util/collections.js";
import { decide } from "../../decide/checks/decide.js";
import type { Decision } from "../../decide/checks/verdict.js";
import type { AccessRequest, ParsedRequest } from "../../decide/request/request.js";
import { listenerFor } from "../../decide/server/listeners.js";
import type { Server } from "../../decide/server/server.js";
import type { Direction } from "../direction.js";

/** How one of the two files answers the example request of an AccessChange. */
export interface AccessOutcome {
  decision: Decision;
  reachable: boolean;
  /** The numbers of the lines that are responsible for the decision. */
  lines: number[];
  /** Set if the change is in what a response shows: the attributes that the response omits, or "all". */
  hidden?: string[];
}

/** A group of requests that only one of the two files allows. */
export interface AccessChange {
  direction: Direction;
  /** The clients, such as "the local network" or "10.0.0.0/8". */
  from: string[];
  /** The least that the user needs, such as "any user with a password, over TLS". */
  who: string;
  /** HTTP methods and IPP operations. POST stands for the operations too, as far as the Policy lets them through. */
  actions: string[];
  /** One path for each Location concerned. */
  paths: string[];
  example: AccessRequest;
  old: AccessOutcome;
  new: AccessOutcome;
  /** Set if only the server's own machine gains, and it could already do the same over another listener. */
  harmless?: true;
  /** Set if an entry of the diff's `tasks` already reports this change. */
  told?: true;
}

export function isWidening({ direction, harmless }: AccessChange): boolean {
  return direction === "gained" && !harmless;
}

/** The sorted line numbers of the statements, without those that are built in or come from an included file. */
function mainFileLines({ model }: Server, statements: readonly (Statement | null | undefined)[]): number[] {
  const [mainFile] = model.documents;
  const lines = statements.flatMap((statement) =>
    statement?.document === mainFile ? [displayLineNumber(mainFile, statement.node.line)] : [],
  );
  return unique(lines).sort((a, b) => a - b);
}

/** Decides a request on one server. `responsible` are the statements to cite for the decision. */
export function outcomeOf(
  server: Server,
  parsedRequest: ParsedRequest,
  responsible: readonly (Statement | null | undefined)[],
): AccessOutcome {
  const { decision } = decide(server, parsedRequest);
  return { decision, reachable: isReachable(server, parsedRequest), lines: mainFileLines(server, responsible) };
}

export function isReachable(server: Server, parsedRequest: ParsedRequest): boolean {
  return listenerFor(server, parsedRequest.client, parsedRequest.tls, parsedRequest) !== undefined;
}
