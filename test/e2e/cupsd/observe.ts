import { execFileSync } from "node:child_process";
import { findOperation } from "../../../src/config/catalog/operations/operations.js";
import { ACCOUNTS, CLIENT_NAMES, CLIENTS } from "../../support/generators.js";
import { CUPSD } from "../../support/needs.js";
import { scratch } from "../../support/scratch.js";

/** Lines that every served file needs. */
export const FOR_TESTS = "MaxRequestSize 1m\nBrowsing No\nDirtyCleanInterval 0\nLogLevel info\n";

function drive(driver, cases, more = {}) {
  const { root } = scratch();
  const input = JSON.stringify({
    cupsd: CUPSD,
    root,
    accounts: ACCOUNTS,
    clients: CLIENTS,
    clientNames: CLIENT_NAMES,
    cases,
    ...more,
  });
  const options = { input, encoding: "utf8", maxBuffer: 1 << 28 };
  return JSON.parse(execFileSync("unshare", ["-nmu", process.execPath, `test/e2e/cupsd/${driver}.js`], options));
}

/** Has CUPS's own clients try each request's task. Gives `{ works, said }` for each, or null where cupsd stops. */
export function observeTasks(cases, { withLog = false } = {}) {
  return drive("task-driver", cases, { withLog });
}

/** Starts cupsd on each `{ text, cupsFiles, printers, requests }`. Gives `{ sockets, answers }`, or null where it stops. */
export function observe(cases) {
  const coded = cases.map((one) => ({
    ...one,
    requests: one.requests.map((request) => ({
      ...request,
      code: request.operation && findOperation(request.operation).code,
    })),
  }));
  return drive("driver", coded);
}
