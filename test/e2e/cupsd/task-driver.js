// Starts cupsd on each file, and prints whether CUPS's own clients get each task done.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { input, printer, readLog, run, SOCKET, setUpMachine, withServer } from "./server.js";

const { root, cases, accounts } = input;
const SERVER = "192.0.2.1";
const [DOCUMENT, GET_DOCUMENT] = [join(root, "document"), join(root, "get-document.test")];
const CHANGE_JOB = join(root, "change-job");
/** So many wait, and as many after them are finished. */
const JOBS = 30;

/** Each network client has a namespace of its own. The second is behind a route, and so not in @LOCAL. */
const LINKS = { "192.0.2.10": "eth0", "203.0.113.9": "eth1" };

function setUpNetwork() {
  run("hostname server");
  run("ip link set lo up");
  for (const [client, link] of Object.entries(LINKS)) {
    run(`ip netns add ${link}`);
    run(`ip link add ${link} type veth peer name wire netns ${link}`);
    run(`ip link set ${link} up`);
    run(`ip route add ${client} dev ${link}`);
    for (const step of [`address add ${client} dev wire`, "link set wire up", `route add ${SERVER} dev wire`])
      run(`ip -n ${link} ${step}`);
  }
  run(`ip address add ${SERVER}/24 dev eth0`);
}

function commandFor({ task, from }, server, job) {
  const host = from === "socket" ? encodeURIComponent(SOCKET) : server;
  return {
    print: `lp -d p -o raw ${DOCUMENT}`,
    "list-jobs": "lpstat -o",
    "cancel-job": `cancel ${job}`,
    "change-job": `sh ${CHANGE_JOB} ${JOBS + job} ${job}`,
    "read-document": `ipptool -d job=${JOBS} ipp://${host}/ ${GET_DOCUMENT}`,
    "pause-queue": "cupsdisable p",
    "add-printer": `lpadmin -p new${job} -v file:///dev/null`,
    "change-config": "cupsctl MaxJobs=400",
  }[task];
}

/** A client on this machine runs under the user's account. A password is typed at a terminal, as a person would. */
async function attempt(request, job) {
  const { from, user, auth } = request;
  const link = LINKS[from];
  const server = from === "socket" ? SOCKET : `${link ? SERVER : "localhost"}:631`;
  const place = link
    ? `ip netns exec ${link}`
    : `setpriv --reuid ${user} --regid ${user === "root" ? 0 : 100} --init-groups`;
  const line = `${place} timeout --foreground 8 ${request.command ?? commandFor(request, server, job)}`;
  const [command, ...args] = auth === "none" ? line.split(" ") : ["script", "-qec", line, "/dev/null"];
  const folders = { CUPS_SERVERROOT: join(root, "etc"), CUPS_STATEDIR: join(root, "run"), HOME: join(root, "tmp") };
  const env = { PATH: process.env.PATH, SHELL: "/bin/sh", CUPS_SERVER: server, CUPS_USER: user, ...folders };
  const client = spawn(command, args, { env, detached: true });
  let said = "";
  let prompts = 0;
  client.stdin.on("error", () => {});
  const hear = (data) => {
    said += data;
    // The client discards what is typed before it has switched the echo off. An empty password ends its asking.
    if (String(data).includes("Password for"))
      setTimeout(() => client.stdin.write(++prompts > 3 ? "\n" : "secret\n"), 15);
  };
  client.stdout.on("data", hear);
  client.stderr.on("data", hear);
  const [status] = await once(client, "close");
  return { works: status === 0, said: said.trim() };
}

setUpMachine();
setUpNetwork();
if (!accounts.ann) throw new Error("The jobs belong to ann.");
writeFileSync(DOCUMENT, "text\n");
writeFileSync(CHANGE_JOB, 'lp -i "$1" -H restart || lpmove "$2" p\n');
writeFileSync(
  GET_DOCUMENT,
  `{ OPERATION CUPS-Get-Document GROUP operation ATTR charset attributes-charset utf-8
  ATTR language attributes-natural-language en ATTR uri job-uri ipp://localhost/jobs/$job
  ATTR name requesting-user-name $user ATTR integer document-number 1 STATUS successful-ok }\n`,
);

await withServer({ text: `Listen ${SOCKET}\nDirtyCleanInterval 0\n` }, async () => {
  const ann = { from: "socket", user: "ann", auth: "none" };
  for (let job = 1; job <= 2 * JOBS; job++) await attempt({ task: "print", ...ann });
  for (let job = JOBS + 1; job <= 2 * JOBS; job++) await attempt({ task: "cancel-job", ...ann }, job);
  await sleep(300);
});
cpSync(join(root, "spool"), join(root, "jobs"), { recursive: true });

/** A change of the configuration replaces the file, so the requests after it get a new server. */
async function outcomesOn({ requests, printers = printer("p"), ...files }) {
  const outcomes = [];
  while (outcomes.length < requests.length) {
    for (const folder of ["spool", "cache", "error_log"]) rmSync(join(root, folder), { recursive: true, force: true });
    cpSync(join(root, "jobs"), join(root, "spool"), { recursive: true });
    const started = await withServer({ ...files, printers }, async () => {
      for (const [index, request] of requests.slice(outcomes.length, outcomes.length + JOBS - 1).entries()) {
        const logged = readLog().length;
        const outcome = await attempt(request, index + 1);
        outcomes.push({ ...outcome, log: input.withLog ? readLog().slice(logged) : undefined });
        if (request.task === "change-config" && outcome.works) return;
      }
    });
    if (!started) return null;
  }
  return outcomes;
}

const observations = [];
for (const one of cases) observations.push(await outcomesOn(one));
console.log(JSON.stringify(observations));
