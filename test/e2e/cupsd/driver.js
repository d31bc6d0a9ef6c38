// Starts cupsd on each file, sends it single requests, and prints what it answered.
import { execFileSync } from "node:child_process";
import { cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { send } from "./client.js";
import { afterReload, countReloads, input, run, SOCKET, setUpMachine, withServer } from "./server.js";

const { root, clients, cases } = input;

function setUpNetwork() {
  run("hostname server");
  run("ip link set lo up");
  run("ip link add eth0 type veth peer name eth1");
  run("ip tuntap add tun0 mode tun");
  for (const address of [
    "192.0.2.1/24 dev eth0",
    "fd00::1/64 dev eth0 nodad",
    "198.51.100.1/24 dev eth1",
    "10.8.0.1/24 dev tun0",
  ])
    run(`ip address add ${address}`);
  for (const name of ["eth0", "eth1", "tun0"]) run(`ip link set ${name} up`);
  // Local routes let clients use their addresses without putting them on an interface, where @LOCAL would see them.
  writeFileSync("/proc/sys/net/ipv6/ip_nonlocal_bind", "1");
  for (const client of clients.filter((address) => !["127.0.0.1", "::1"].includes(address)))
    run(`ip route add local ${client} dev lo`);
}

/** This machine may use any port that is open to it. */
function aimed(request, sockets) {
  const own = { "127.0.0.1": ["127.0.0.1", "0.0.0.0"], "::1": ["::1", "::"] }[request.from];
  const ports = sockets.map((socket) => socket.split(" ")).filter(([address]) => own?.includes(address));
  return ports[0] ? { ...request, port: Number(ports[0][1]) } : request;
}

/** Gives the file as cupsctl leaves it. */
function runCupsctl(words) {
  execFileSync("cupsctl", words, { env: { ...process.env, CUPS_SERVER: SOCKET, CUPS_SERVERROOT: join(root, "etc") } });
  return readFileSync(join(root, "etc/cupsd.conf"), "utf8");
}

setUpNetwork();
setUpMachine();
await withServer({ text: "Listen localhost:631\nDirtyCleanInterval 0\n" }, async () => {
  const job = {
    from: "127.0.0.1",
    path: "/",
    operation: "Print-Job",
    code: 2,
    user: "ann",
    auth: "none",
    document: "text",
  };
  for (const policy of [undefined, "other"]) await send({ ...job, policy });
  await sleep(300);
});
cpSync(join(root, "spool"), join(root, "jobs"), { recursive: true });

const observations = [];
for (const one of cases) {
  for (const folder of ["spool", "cache", "error_log"]) rmSync(join(root, folder), { recursive: true, force: true });
  cpSync(join(root, "jobs"), join(root, "spool"), { recursive: true });
  observations.push(
    await withServer(one, async (sockets, server) => {
      const answers = [];
      for (const request of one.requests) {
        if (request.cupsctl) return [runCupsctl(request.cupsctl)];
        const reloads = request.form && countReloads();
        answers.push(await send(aimed(request, sockets), one.text));
        if (request.form && request.method === "PUT" && answers.at(-1) === "allow") await afterReload(server, reloads);
      }
      return answers;
    }),
  );
}
console.log(JSON.stringify(observations));
