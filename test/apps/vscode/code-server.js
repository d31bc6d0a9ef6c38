import { execFileSync, spawn, spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";

const PREFIX = join(homedir(), ".cache/cupsconf-code-server-4.114");
const CODE_SERVER = join(PREFIX, "bin/code-server");

function install() {
  if (existsSync(CODE_SERVER)) return;
  const args = ["create", "-y", "-p", PREFIX, "-c", "conda-forge", "code-server=4.114"];
  const { error, status } = spawnSync("micromamba", args, { stdio: "inherit" });
  if (status !== 0) throw new Error("This test needs micromamba, to install code-server.", { cause: error });
}

/** Serves VS Code on loopback with the extension installed. Everything it stores goes below `root`. */
export async function startCodeServer(root, vsix) {
  install();
  const env = {
    ...process.env,
    // It needs the newer Node.js that came with it.
    PATH: `${join(PREFIX, "bin")}:${process.env.PATH}`,
    XDG_CONFIG_HOME: join(root, "config"),
    XDG_DATA_HOME: join(root, "data"),
    EXTENSIONS_GALLERY: "{}",
  };
  const args = ["--user-data-dir", join(root, "user")];
  execFileSync(CODE_SERVER, [...args, "--install-extension", vsix], { env, stdio: "pipe" });
  const quiet = ["--disable-telemetry", "--disable-update-check", "--disable-workspace-trust"];
  const server = spawn(CODE_SERVER, [...args, "--bind-addr", "127.0.0.1:0", "--auth", "none", ...quiet], {
    env,
    detached: true,
    stdio: ["ignore", "pipe", "ignore"],
  });
  const url = await new Promise((resolve, reject) => {
    server.stdout.on("data", (data) => {
      const address = /http:\/\/127\.0\.0\.1:\d+/.exec(data);
      if (address) resolve(address[0]);
    });
    server.on("exit", () => reject(new Error("code-server did not start")));
  });
  return { url, stop: () => process.kill(-server.pid) };
}
