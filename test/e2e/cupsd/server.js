// What the drivers share. They run under `unshare -nmu`, take their work from standard input, and print JSON.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { networkInterfaces } from "node:os";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { writeConfig } from "./scratch.js";

export const input = JSON.parse(readFileSync(0, "utf8"));
const { cupsd, root, accounts, clientNames } = input;
if (Object.keys(networkInterfaces()).length > 0) throw new Error("This must run in a network namespace of its own.");

export const SOCKET = "/run/cups/cups.sock";

export const run = (line) => execFileSync(line.split(" ")[0], line.split(" ").slice(1));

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

export function printer(name, policy) {
  return `<Printer ${name}>\nDeviceURI file:///dev/null\nState Stopped\nAccepting Yes\nShared Yes\n${policy ? `OpPolicy ${policy}\n` : ""}</Printer>\n`;
}

export const readLog = () => readFileSync(join(root, "error_log"), { encoding: "latin1", flag: "a+" });

/** As "address port", from the kernel's own list. */
function openSockets() {
  const tcp = execFileSync("ss", ["-Hltn"], { encoding: "utf8" }).matchAll(
    /^LISTEN +\d+ +\d+ +\[?([^\s\]]+)\]?:(\d+) /gm,
  );
  const unix = readFileSync("/proc/net/unix", "utf8").includes(SOCKET) ? [SOCKET] : [];
  return [...[...tcp].map(([, address, port]) => `${address} ${port}`), ...unix].sort();
}

/** cupsd opens every socket before it answers on any. */
function isServing(sockets) {
  const [address, port] = sockets[0]?.split(" ") ?? [];
  if (!address) return false;
  return new Promise((resolve) => {
    const host = { "0.0.0.0": "127.0.0.1", "::": "::1" }[address] ?? address;
    const socket = connect(address === SOCKET ? { path: SOCKET } : { host, port: Number(port) }, () =>
      socket.end("OPTIONS / HTTP/1.0\r\n\r\n"),
    );
    socket
      .on("error", () => {})
      .on("close", () => resolve(true))
      .resume();
  });
}

/** Gives the open sockets, or null if cupsd gives up. */
async function settled(server) {
  for (let tries = 0, last = ""; server.exitCode === null && server.signalCode === null; tries++) {
    const sockets = openSockets();
    // With no fatal errors, it runs even when it could open nothing.
    if (tries > 50 && sockets.length === 0 && readLog().includes("No Listen or Port lines")) return [];
    if (tries > 1000) throw new Error(`cupsd did not start:\n${readLog()}`);
    if (sockets.join() === last && last !== "") return sockets;
    last = (await isServing(sockets)) ? sockets.join() : "";
    await sleep(5);
  }
  return null;
}

export async function withServer({ text, cupsFiles = "", printers = printer("p") + printer("q", "other") }, work) {
  const args = writeConfig(root, text, `SystemGroup lpadmin\nFileDevice Yes\n${cupsFiles}`);
  writeFileSync(join(root, "etc/printers.conf"), printers);
  // cupsd ends itself by signalling its process group, so it must lead one.
  const server = spawn(cupsd, ["-f", ...args], { stdio: "ignore", detached: true });
  const exited = once(server, "exit");
  try {
    const sockets = await settled(server);
    return sockets && { sockets, answers: await work(sockets, server) };
  } finally {
    server.kill("SIGKILL");
    await exited;
  }
}

export const countReloads = () => readLog().split("reload complete").length;

/** A saved file makes cupsd reload, which closes its sockets for a moment. */
export async function afterReload(server, reloads) {
  for (let tries = 0; countReloads() === reloads && tries < 300; tries++) await sleep(10);
  await settled(server);
}

export function setUpMachine() {
  setUpAccounts();
  run("mount -t tmpfs none /run");
  mkdirSync(dirname(SOCKET));
  // The programs of the web interface run as lp.
  chmodSync(root, 0o755);
  mkdirSync(join(root, "tmp"));
  chmodSync(join(root, "tmp"), 0o1777);
}
