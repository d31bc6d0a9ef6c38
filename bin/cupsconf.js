#!/usr/bin/env node
// This file is in old syntax, so that any Node.js can say that it is too old.
// biome-ignore-all lint/style/useNodejsImportProtocol: an old Node.js has no node: prefix
const start = require("path").join(__dirname, "../dist/start.cjs");
const version = process.versions.node.split(".").map(Number);

if (version[0] < 18 || (version[0] === 18 && version[1] < 17)) {
  console.error(`cupsconf: Node.js 18.17 or later is needed, and this is ${process.versions.node}.`);
  process.exitCode = 2;
} else if (require("fs").existsSync(start)) {
  require(start).start();
} else {
  console.error("cupsconf: not built yet. Run npm ci in the checkout.");
  process.exitCode = 2;
}
