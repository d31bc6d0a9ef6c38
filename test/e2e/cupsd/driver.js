// Runs under `unshare -nmu`: starts cupsd on each file from standard input, and prints its answers as JSON.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { networkInterfaces } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { send } from "./client.js";
import { writeConfig } from "./scratch.js";

const { cupsd, root, accounts, clients, clientNames, cases } = JSON.parse(readFileSync(0, "utf8"));
if (Object.keys(networkInterfaces()).length > 0) throw new Error("This must run in a network namespace of its own.");

const run = (line) => execFileSync(line.split(" ")[0], line.split(" ").slice(1));

function setUpNetwork() {
  run("hostname server");
  run("ip link set lo up");
  run("ip link add eth0 type veth peer name eth1");
  for (const address of ["192.0.2.1/24 dev eth0", "fd00::1/64 dev eth0 nodad", "198.51.100.1/24 dev eth1"])
    run(`ip address add ${address}`);
  for (const name of ["eth0", "eth1"]) run(`ip link set ${name} up`);
  // Local routes let clients use their addresses without putting them on an interface, where @LOCAL would see them.
  writeFileSync("/proc/sys/net/ipv6/ip_nonlocal_bind", "1");
  for (const client of clients.filter((address) => !["127.0.0.1", "::1"].includes(address)))
    run(`ip route add local ${client} dev lo`);
}

/** The mounts are private to this namespace, so the machine's accounts stay as they are. */
function setUpAccounts() {
  const users = Object.keys(accounts).filter((name) => name !== "root");
  const members = (group) => users.filter((name) => accounts[name].includes(group)).join();
  const files = {
    passwd: ["root:x:0:0::/:", "lp:x:7:7::/:", ...users.map((name, index) => `${name}:x:${1000 + index}:100::/:`)],
    group: [
      "root:x:0:",
      "lp:x:7:",
      "users:x:100:",
      `staff:x:50:${members("staff")}`,
      `lpadmin:x:110:${members("lpadmin")}`,
    ],
    hosts: ["127.0.0.1 localhost", ...Object.entries(clientNames).map((pair) => pair.join(" "))],
    "nsswitch.conf": ["passwd: files", "group: files", "hosts: files"],
    "pam.d/cups": ["auth required pam_permit.so", "account required pam_permit.so"],
  };
  mkdirSync(join(root, "pam.d"));
  for (const [name, lines] of Object.entries(files)) {
    writeFileSync(join(root, name), `${lines.join("\n")}\n`);
    run(`mount --bind ${join(root, name)} /etc/${name}`);
  }
}

function printer(name, policy) {
  return `<Printer ${name}>\nDeviceURI file:///dev/null\nState Stopped\nAccepting Yes\nShared Yes\n${policy ? `OpPolicy ${policy}\n` : ""}</Printer>\n`;
}

async function withServer(config, work) {
  const args = writeConfig(
    root,
    `${config}MaxRequestSize 1m\nWebInterface No\nBrowsing No\nDirtyCleanInterval 0\n`,
    "SystemGroup lpadmin\nFileDevice Yes\n",
  );
  writeFileSync(join(root, "etc/printers.conf"), printer("p") + printer("q", "other"));
  const server = spawn(cupsd, ["-f", ...args], { stdio: "ignore" });
  const exited = once(server, "exit");
  try {
    for (let tries = 0; (await send({ from: "127.0.0.1", method: "OPTIONS", path: "/" })) === "unreachable"; tries++) {
      if (tries > 500 || server.exitCode !== null)
        throw new Error(`cupsd did not start:\n${readFileSync(join(root, "error_log"))}`);
      await sleep(10);
    }
    return await work();
  } finally {
    server.kill();
    await exited;
  }
}

setUpNetwork();
setUpAccounts();
await withServer("Listen localhost:631\n", async () => {
  for (const policy of [undefined, "other"])
    await send({
      from: "127.0.0.1",
      path: "/",
      operation: "Print-Job",
      code: 2,
      policy,
      user: "ann",
      auth: "none",
      document: "text",
    });
  await sleep(300);
});
cpSync(join(root, "spool"), join(root, "jobs"), { recursive: true });

const answers = [];
for (const { text, requests } of cases) {
  for (const folder of ["spool", "cache"]) rmSync(join(root, folder), { recursive: true });
  cpSync(join(root, "jobs"), join(root, "spool"), { recursive: true });
  answers.push(
    await withServer(text, async () => {
      const results = [];
      for (const request of requests) results.push(await send(request));
      return results;
    }),
  );
}
console.log(JSON.stringify(answers));
