import { execFileSync } from "node:child_process";
import { findOperation } from "../../../src/catalog/operations.js";
import { ACCOUNTS, CLIENT_NAMES, CLIENTS } from "../../support/generators.js";
import { CUPSD } from "../../support/needs.js";
import { scratch } from "../../support/scratch.js";

/** Lines that every served file needs. */
export const FOR_TESTS = "MaxRequestSize 1m\nBrowsing No\nDirtyCleanInterval 0\nLogLevel info\n";

/** Starts cupsd on each `{ text, cupsFiles, printers, requests }`. Gives `{ sockets, answers }`, or null where it stops. */
export function observe(cases) {
  const coded = cases.map((one) => ({
    ...one,
    requests: one.requests.map((request) => ({
      ...request,
      code: request.operation && findOperation(request.operation).code,
    })),
  }));
  const input = JSON.stringify({
    cupsd: CUPSD,
    root: scratch().root,
    accounts: ACCOUNTS,
    clients: CLIENTS,
    clientNames: CLIENT_NAMES,
    cases: coded,
  });
  const options = { input, encoding: "utf8", maxBuffer: 1 << 28 };
  return JSON.parse(execFileSync("unshare", ["-nmu", process.execPath, "test/e2e/cupsd/driver.js"], options));
}
