// Loaded into each Node.js of a scenario. It records a crash of the command, wherever the script sends its output.
const fs = require("node:fs");
const { join } = require("node:path");

const { appendFileSync, writeSync } = fs;

function record(text) {
  appendFileSync(join(__dirname, "crashes"), `${text}\n`);
}

function watch(data) {
  const text = Buffer.from(data).toString();
  if (/bug in cupsconf|not built yet/.test(text)) record(text);
}

if (/cupsconf(?:\.js)?$/.test(process.argv[1] ?? "")) {
  process.on("uncaughtExceptionMonitor", (error) => record(error.stack));
  fs.writeSync = (descriptor, data, ...rest) => {
    if (descriptor === 2) watch(data);
    return writeSync(descriptor, data, ...rest);
  };
  const { error } = console;
  console.error = (text) => {
    watch(text);
    error(text);
  };
}
