import { ErrorCodes, Message, type MessageStrategy, type MessageWriter } from "vscode-languageserver/node.js";

type LifecycleStage = "new" | "running" | "ended";

function isAllowedIn(stage: LifecycleStage, method: unknown): boolean {
  if (stage === "new") return method === "initialize";
  return stage === "running" && method !== "initialize";
}

/**
 * Enforces the lifecycle of LSP 3.17. Before initialize and after shutdown, a request gets an error, and every
 * notification but exit is dropped.
 */
export function lifecycle(writer: MessageWriter): MessageStrategy {
  let stage: LifecycleStage = "new";
  return {
    handleMessage(message: Message, next: (message: Message) => void): void {
      const method = Message.isResponse(message) ? undefined : Reflect.get(message, "method");
      const isResponse = method === undefined;
      if (isResponse || method === "exit" || isAllowedIn(stage, method)) {
        if (method === "initialize") stage = "running";
        if (method === "shutdown") stage = "ended";
        next(message);
      } else if (Message.isRequest(message)) {
        const error = {
          new: { code: ErrorCodes.ServerNotInitialized, message: "The server is not initialized." },
          running: { code: ErrorCodes.InvalidRequest, message: "The server is initialized already." },
          ended: { code: ErrorCodes.InvalidRequest, message: "The server was shut down." },
        }[stage];
        void writer.write({ jsonrpc: "2.0", id: message.id, error } as Message);
      }
    },
  };
}
