// Runs each sequence of cupsctl calls on its file, and prints whether each call worked and what the file was afterwards.
import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { input, run, SOCKET, setUpMachine, withServer } from "./server.js";

const { root, cases } = input;

// cupsctl reads the file in this folder and sends the result to cupsd. So cupsd itself can run on a file that
// lets it in, whatever the case allows.
const clientRoot = join(root, "client");
const env = { ...process.env, CUPS_SERVER: "localhost:631", CUPS_SERVERROOT: clientRoot };

async function call(text, args) {
  writeFileSync(join(clientRoot, "cupsd.conf"), text);
  rmSync(SOCKET, { force: true });
  const socket = /^\s*Listen\s+(?:\/var)?\/run\/cups\/cups\.sock\b/im.test(text) ? `Listen ${SOCKET}\n` : "";
  const own = `Listen localhost:631\n${socket}Browsing No\n`;
  const { answers } = await withServer({ text: own, printers: "" }, () => {
    const worked = spawnSync("cupsctl", args, { env }).status === 0;
    const installed = readFileSync(join(root, "etc/cupsd.conf"), "utf8");
    return { worked, text: installed === own ? text : installed };
  });
  return answers;
}

run("ip link set lo up");
setUpMachine();
mkdirSync(clientRoot);
const results = [];
for (const { text, calls } of cases) {
  const steps = [];
  for (const args of calls) steps.push(await call(steps.at(-1)?.text ?? text, args));
  results.push(steps);
}
console.log(JSON.stringify(results));
