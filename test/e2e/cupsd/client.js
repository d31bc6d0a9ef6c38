import { connect } from "node:net";
import { connect as connectTls } from "node:tls";

const DECISIONS = { 400: "bad-host", 401: "authenticate", 403: "deny", 426: "encrypt" };
const JOB_OPERATIONS = ["Get-Job-Attributes", "Hold-Job", "Set-Job-Attributes", "CUPS-Get-Document"];

function attribute(tag, name, value) {
  const sized = (bytes) => Buffer.concat([Buffer.from([bytes.length >> 8, bytes.length & 255]), bytes]);
  const bytes = typeof value === "number" ? Buffer.from([0, 0, 0, value]) : Buffer.from(value);
  return Buffer.concat([Buffer.from([tag]), sized(Buffer.from(name)), sized(bytes)]);
}

/** Printer p has the default policy and job 1; printer q has the policy "other" and job 2. */
function ippBody({ operation, code, policy, user, document = "" }) {
  return Buffer.concat([
    Buffer.from([2, 0, code >> 8, code & 255, 0, 0, 0, 1, 1]),
    attribute(0x47, "attributes-charset", "utf-8"),
    attribute(0x48, "attributes-natural-language", "en"),
    attribute(0x45, "printer-uri", `ipp://localhost/printers/${policy ? "q" : "p"}`),
    ...(JOB_OPERATIONS.includes(operation) ? [attribute(0x21, "job-id", policy ? 2 : 1)] : []),
    ...(user ? [attribute(0x42, "requesting-user-name", user)] : []),
    ...(document ? [attribute(0x49, "document-format", "application/vnd.cups-raw")] : []),
    Buffer.from([3]),
    Buffer.from(document),
  ]);
}

function serverAddress(from) {
  if (from === "127.0.0.1" || from === "::1") return from;
  return from.includes(":") ? "fd00::1" : "192.0.2.1";
}

/** Sends one request from its own address, and names cupsd's answer as `explain` does. */
export function send(request) {
  const { from, method = "POST", path, operation, user, auth, tls } = request;
  const address = serverAddress(from);
  const body = operation ? ippBody(request) : Buffer.alloc(0);
  const head = [
    `${method} ${path} HTTP/1.1`,
    `Host: ${request.host ?? (address.includes(":") ? `[${address}]` : address)}`,
    "Connection: close",
    // A PUT that passes would replace the file, so it is made too large: cupsd checks the size last.
    `Content-Length: ${method === "PUT" ? 1e9 : body.length}`,
    ...(operation ? ["Content-Type: application/ipp"] : []),
    ...(user && auth !== "none" ? [`Authorization: Basic ${btoa(`${user}:secret`)}`] : []),
  ];
  const unanswered = method === "TRACE" || method === "DELETE";
  return new Promise((resolve) => {
    const options = { host: address, port: 631, localAddress: from, rejectUnauthorized: false, timeout: 20_000 };
    const socket = (tls ? connectTls : connect)(options, () =>
      socket.write(Buffer.concat([Buffer.from(`${head.join("\r\n")}\r\n\r\n`), body])),
    );
    const finish = (answer) => {
      socket.destroy();
      resolve(answer);
    };
    socket.once("data", (data) => finish(DECISIONS[data.toString("latin1", 9, 12)] ?? "allow"));
    socket.on("error", ({ code }) => finish(code === "ECONNREFUSED" ? "unreachable" : code));
    socket.on("timeout", () => finish("no answer"));
    // cupsd has no answer for a TRACE or DELETE that passes, and hangs up.
    socket.on("end", () => finish(unanswered ? "allow" : "closed"));
  });
}
