import { displayLineNumber } from "../../../config/model/document.js";
import type { Statement } from "../../../config/model/statements.js";
import { unique } from "../../../util/collections.js";
import { decide } from "../../decide/checks/decide.js";
import type { Decision, Verdict } from "../../decide/checks/verdict.js";
import type { AccessRequest, Probe } from "../../decide/request/request.js";
import { listenerFor } from "../../decide/server/listeners.js";
import type { Server } from "../../decide/server/server.js";
import type { Direction } from "./request-comparison.js";

export interface AccessOutcome {
  decision: Decision;
  reachable: boolean;
  /** The lines of this file that settle the matter. */
  lines: number[];
  /** Where the change is in what an answer shows: the attributes that it leaves out, or "all". */
  hidden?: string[];
}

export interface AccessChange {
  direction: Direction;
  /** The clients, such as "the local network" or "10.0.0.0/8". */
  from: string[];
  /** The least that the user needs to show. */
  who: string;
  /** HTTP methods and IPP operations. POST stands for the operations too, as far as the Policy lets them through. */
  actions: string[];
  /** One path for each Location concerned. */
  paths: string[];
  example: AccessRequest;
  old: AccessOutcome;
  new: AccessOutcome;
  /** Set for a gain of this machine, which could do the same over another listener before. */
  harmless?: true;
  /** Set where one of `tasks` tells of it. */
  told?: true;
}

export function isWidening({ direction, harmless }: AccessChange): boolean {
  return direction === "gained" && !harmless;
}

/** The numbers of those lines that are in the file itself. */
export function ownLines({ model }: Server, statements: readonly (Statement | null | undefined)[]): number[] {
  const lines = statements.flatMap((one) =>
    one?.document === model.documents[0] ? [displayLineNumber(one.document, one.node.line)] : [],
  );
  return unique(lines).sort((a, b) => a - b);
}

export interface Result {
  verdict: Verdict;
  reachable: boolean;
}

export function resultOf(server: Server, probe: Probe): Result {
  const reachable = listenerFor(server, probe.client, probe.tls, probe) !== undefined;
  return { verdict: decide(server, probe), reachable };
}
