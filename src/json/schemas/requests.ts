import { DECISIONS } from "../../access/decide/checks/verdict.js";
import { AUTH_SCHEMES } from "../../access/decide/request/request.js";
import { HTTP_METHODS, operationName } from "../../config/catalog/operations/operations.js";
import { SUPPORTED_OPERATIONS, TASK_NAMES } from "../../config/catalog/operations/supported-operations.js";
import { arrayOf, object, root, type Schema, text } from "./schema.js";

export function requestsSchema(): Schema {
  const request = object(
    {
      name: text("A label for the output."),
      from: text('The client\'s IP address, or "socket" for the Unix socket.'),
      task: {
        enum: TASK_NAMES,
        description: "Asks whether this task works with CUPS's own client, instead of one request.",
      },
      url: text("As in a browser or a print dialog. It gives the path, the Host header, the port and TLS."),
      method: { enum: HTTP_METHODS, description: "POST if there is an operation, otherwise GET." },
      path: { ...text("The path of the request."), default: "/" },
      operation: { ...text("An IPP operation."), examples: [...SUPPORTED_OPERATIONS.keys()].map(operationName) },
      form: text("A page of the web interface, such as /admin, whose form sends the request for the client."),
      queue: text("The printer or class concerned; the one in the path unless given."),
      policy: text("The policy of the printer concerned; the default one unless given."),
      tls: { type: "boolean", default: false, description: "Whether the connection is encrypted." },
      to: text("The server's address that the client connects to."),
      port: { type: "integer", minimum: 1, maximum: 65535, description: "The server's port; any unless given." },
      host: text("The Host header; the server's address unless given."),
      user: text("Who sends the request."),
      auth: {
        enum: AUTH_SCHEMES,
        default: "basic",
        description: "How the user authenticates. With none, the client only sends a name.",
      },
      groups: arrayOf(text(), "All the groups of the user's account."),
      owner: text("The owner of the job or subscription concerned."),
      via: arrayOf(text(), "The server's interfaces whose networks hold the client."),
      clientName: text("What reverse DNS calls the client; empty for nothing."),
      expect: { enum: [...DECISIONS, "unreachable"], description: "The answer that the request must get." },
    },
    ["from"],
  );
  return root("Requests for cupsconf explain", arrayOf(request));
}
