#!/usr/bin/env node
const start = require("node:path").join(__dirname, "../dist/start.cjs");

if (require("node:fs").existsSync(start)) {
  require(start).start();
} else {
  console.error("cupsconf: not built yet. Run npm ci in the checkout.");
  process.exitCode = 2;
}
