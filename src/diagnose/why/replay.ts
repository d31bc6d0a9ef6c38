// Replays the request that a log line names against the config, to find the line that refused it.

import type { AccessRequest } from "../../access/decide/request/request.js";
import { explainOnServer } from "../../advice/explain/explain.js";
import type { Explanation } from "../../advice/explain/explanation.js";
import { editCommandLine } from "../../advice/suggest/edit-text.js";
import type { Remedy } from "../../advice/suggest/step.js";
import type { Model } from "../../config/model/model.js";
import type { Edit } from "../../edit/checked-edit.js";
import { tryOrUndefined } from "../../util/error.js";
import { shellCommand } from "../../util/escape.js";
import { isAdministration, type MessageParts } from "../messages/recognise.js";
import type { CauseWithAction } from "./answer.js";
import { causePlaceOf, decidingStep, type Evidence } from "./evidence.js";

function requestIn({ client, method, path, operation, host, user }: MessageParts): AccessRequest | undefined {
  if (client === undefined || (path ?? operation ?? host) === undefined) return undefined;
  return {
    from: client,
    method: method as AccessRequest["method"],
    path: path?.startsWith("/") ? path : undefined,
    operation,
    host,
    user,
  };
}

/** Explains the request that a message names. Undefined if it names none that can be read. */
export function replay(parts: MessageParts, { server }: Evidence): Explanation | undefined {
  const request = requestIn(parts);
  return request && tryOrUndefined(() => explainOnServer(server, request));
}

/** The same edit with a placeholder for the client or user whom it lets in. Undefined if it names neither. */
function withPlaceholder(edit: Edit): Edit | undefined {
  if (edit.action !== "add") return undefined;
  if (edit.name === "Allow") return { ...edit, value: "NETWORK" };
  return edit.name === "Require" ? { ...edit, value: "user USER" } : undefined;
}

/** Anybody's attempt at administration gets into the log, so no advised command makes a logged name an administrator. */
function causeOfRemedy(remedy: Remedy, model: Model, isForAdministration: boolean): CauseWithAction {
  const { message, edit, command } = remedy;
  const place = causePlaceOf(remedy);
  const warning = `Only if this is an administrator of yours: ${message}`;
  if (edit) {
    const guarded = isForAdministration ? withPlaceholder(edit) : undefined;
    if (guarded) {
      const placeholder = guarded.name === "Allow" ? "NETWORK" : "USER";
      const action = { kind: "incomplete-edit", edit: guarded, placeholder } as const;
      return { text: warning, command: editCommandLine(model, guarded), ...place, action };
    }
    return { text: message, command: editCommandLine(model, edit), ...place, action: { kind: "edit", edit } };
  }
  if (!command) return { text: message, ...place };
  if (command[0] === "usermod")
    return { text: warning, command: shellCommand([...command.slice(0, -1), "USER"]), ...place };
  return { text: message, command: shellCommand(command), ...place };
}

/** The remedies of a replayed request as causes. The first also says which line refused the request. */
export function replayedCauses(explanation: Explanation, parts: MessageParts, { server }: Evidence): CauseWithAction[] {
  // The request is in the log, so it had a listener.
  const remedies = explanation.remedies.filter(({ edit }) => edit?.name !== "Listen" && edit?.name !== "Port");
  const causes = remedies.map((remedy) => causeOfRemedy(remedy, server.model, isAdministration(parts)));
  const step = decidingStep(explanation);
  const [first, ...others] = causes;
  if (!first || !step) return causes;
  return [{ ...first, ...causePlaceOf(step), text: `${step.message} ${first.text}` }, ...others];
}
