import { connect } from "node:net";
import { connect as connectTls } from "node:tls";

const DECISIONS = { 400: "bad-host", 401: "authenticate", 403: "deny", 405: "deny", 426: "encrypt" };
/** The private values of the two jobs, by attribute. */
export const SECRETS = { "job-name": "dismissal-letter", phone: "555-0100" };
const JOB_OPERATIONS = `Get-Job-Attributes Hold-Job Release-Job Restart-Job Cancel-Job Close-Job Set-Job-Attributes
  Send-Document CUPS-Move-Job CUPS-Get-Document`.split(/\s+/);

function attribute(tag, name, value) {
  const sized = (bytes) => Buffer.concat([Buffer.from([bytes.length >> 8, bytes.length & 255]), bytes]);
  const bytes = typeof value === "number" ? Buffer.from([0, 0, 0, value]) : Buffer.from(value);
  return Buffer.concat([Buffer.from([tag]), sized(Buffer.from(name)), sized(bytes)]);
}

/** Printer p has the default policy and job 1; printer q has the policy "other" and job 2. */
function ippBody({ operation, code, policy, user, document = "" }) {
  const queue = `printers/${policy ? "q" : "p"}`;
  return Buffer.concat([
    Buffer.from([2, 0, code >> 8, code & 255, 0, 0, 0, 1, 1]),
    attribute(0x47, "attributes-charset", "utf-8"),
    attribute(0x48, "attributes-natural-language", "en"),
    attribute(0x45, "printer-uri", `ipp://localhost/${operation === "CUPS-Add-Modify-Class" ? "classes/c" : queue}`),
    ...(JOB_OPERATIONS.includes(operation) ? [attribute(0x21, "job-id", policy ? 2 : 1)] : []),
    ...(user ? [attribute(0x42, "requesting-user-name", user)] : []),
    ...(operation === "CUPS-Move-Job" ? [attribute(0x45, "job-printer-uri", "ipp://localhost/printers/p")] : []),
    ...(operation === "Get-Jobs" ? [attribute(0x44, "requested-attributes", "all")] : []),
    ...(document
      ? [
          attribute(0x49, "document-format", "application/vnd.cups-raw"),
          attribute(0x42, "job-name", SECRETS["job-name"]),
          Buffer.from([2]),
          attribute(0x42, "phone", SECRETS.phone),
        ]
      : []),
    Buffer.from([3]),
    Buffer.from(document),
  ]);
}

/** The address on the client's own network, or else that of the first link. */
export function serverAddress(from) {
  if (from === "127.0.0.1" || from === "::1") return from;
  if (from.includes(":")) return "fd00::1";
  return /^(?:198\.51\.100|10\.8\.0)\./.test(from) ? from.replace(/\d+$/, "1") : "192.0.2.1";
}

/** What a browser sends for each form, and what the page says when it has worked. */
const FORMS = {
  PUT: { fields: (text) => ({ OP: "config-server", SAVECHANGES: "1", CUPSDCONF: text }), success: /server restarts/ },
  GET: { fields: () => ({ OP: "config-server" }), success: /NAME="CUPSDCONF"/i },
  "Pause-Printer": { fields: () => ({ OP: "stop-printer" }), success: /has been paused/ },
  "CUPS-Set-Default": {
    fields: () => ({ OP: "set-as-default", PRINTER_NAME: "p" }),
    success: /has been made the default/,
  },
  "Hold-Job": { fields: () => ({ OP: "hold-job", job_id: 1 }), success: /has been held/ },
  "Get-Jobs": { success: /p<\/A>-1/ },
};

function messageOf(request, address, text) {
  const { method = "POST", path, operation, user, auth, form } = request;
  const head = [
    `Host: ${request.host ?? (address.includes(":") ? `[${address}]` : address)}`,
    "Connection: close",
    ...(user && auth !== "none" ? [`Authorization: Basic ${btoa(`${user}:secret`)}`] : []),
  ];
  const message = (start, more, body) =>
    Buffer.concat([Buffer.from([`${start} HTTP/1.1`, ...head, ...more, "", ""].join("\r\n")), body]);
  if (!form) {
    const body = operation ? ippBody(request) : Buffer.alloc(0);
    // A PUT that passes would replace the file, so it is made too large: cupsd checks the size last.
    const length = `Content-Length: ${method === "PUT" ? 1e9 : body.length}`;
    return message(`${method} ${path}`, operation ? [length, "Content-Type: application/ipp"] : [length], body);
  }
  const { fields } = FORMS[operation ?? method];
  if (!fields) return message(`GET ${form}`, [], Buffer.alloc(0));
  const body = Buffer.from(new URLSearchParams({ "org.cups.sid": "1", ...fields(text) }).toString());
  const more = [
    "Cookie: org.cups.sid=1",
    "Content-Type: application/x-www-form-urlencoded",
    `Content-Length: ${body.length}`,
  ];
  return message(`POST ${form}`, more, body);
}

/** "allow", with what the answer shows of another's job; or "deny" for a form that did not work. */
function readWhole({ form, operation, method, reads, wantsJob }, answer) {
  if (wantsJob) return answer.includes("job-uri") ? "allow" : "deny";
  if (form) return FORMS[operation ?? method].success.test(answer) ? "allow" : "deny";
  return ["allow", ...Object.keys(SECRETS).filter((name) => reads && answer.includes(SECRETS[name]))].join(" ");
}

/** Sends one request from its own address, and names cupsd's answer as `explain` does. `text` is what a form saves. */
export function send(request, text) {
  const { from, method, tls, to = serverAddress(from), port = 631 } = request;
  const readsIpp = request.reads || request.wantsJob;
  const wantsWhole = request.form || readsIpp;
  return new Promise((resolve) => {
    const options = { host: to, port, localAddress: from, rejectUnauthorized: false, timeout: 20_000 };
    const socket = (tls ? connectTls : connect)(options, () => socket.write(messageOf(request, to, text)));
    let answer = "";
    const finish = (result) => {
      socket.destroy();
      resolve(result);
    };
    socket.on("data", (data) => {
      answer += data.toString("latin1");
      const refusal = DECISIONS[answer.slice(9, 12)];
      // Hanging up on a page that is still being written sends cupsd into a loop.
      const isPage = method === "GET" && /^Transfer-Encoding: chunked/im.test(answer);
      if (refusal || !(wantsWhole || isPage)) finish(refusal ?? "allow");
      else if (readsIpp ? answer.endsWith("\x03") : answer.endsWith("\r\n0\r\n\r\n"))
        finish(readWhole(request, answer));
    });
    socket.on("error", ({ code }) => finish(code === "ECONNREFUSED" ? "unreachable" : code));
    socket.on("timeout", () => finish("no answer"));
    // cupsd has no answer for a TRACE or DELETE that passes, and hangs up.
    const silence = method === "TRACE" || method === "DELETE" ? "allow" : "closed";
    socket.on("end", () => finish(answer ? readWhole(request, answer) : silence));
  });
}
