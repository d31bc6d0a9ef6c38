import { ErrorCodes, Message, type MessageStrategy, type MessageWriter } from "vscode-languageserver/node.js";

/** LSP 3.17: before initialize and after shutdown a request is an error, and only exit is heard. */
export function lifecycle(writer: MessageWriter): MessageStrategy {
  let stage: "new" | "running" | "ended" = "new";
  return {
    handleMessage(message: Message, next: (message: Message) => void): void {
      const method = Message.isResponse(message) ? undefined : Reflect.get(message, "method");
      const isDue = stage === "running" ? method !== "initialize" : stage === "new" && method === "initialize";
      if (isDue || method === undefined || method === "exit") {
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
