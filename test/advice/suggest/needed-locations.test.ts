import fc from "fast-check";
import { expect, it } from "vitest";
import { parseRequest } from "../../../src/access/decide/request/request.js";
import { assumedServerOf } from "../../../src/access/matrix/core/assumptions.js";
import { taskWorks } from "../../../src/access/matrix/tasks/task-permission.js";
import { editInBlock, locationToEdit } from "../../../src/advice/suggest/block-to-edit.js";
import { needsLocation } from "../../../src/advice/suggest/needed-locations.js";
import { Trial } from "../../../src/advice/suggest/trial.js";
import { TASK_NAMES } from "../../../src/config/catalog/operations/supported-operations.js";
import { loadModel } from "../../../src/config/model/load/load.js";
import { lines } from "../../support/findings.js";
import { pick } from "../../support/generators.js";
import { runs } from "../../support/needs.js";
import { printers } from "../../support/servers.js";

const PATHS = ["/", "/printers", "/printers/p", "/classes", "/jobs", "/admin", "/admin/conf", "/admin/log"];
const { client } = parseRequest({ from: "192.0.2.5" });

const openLocation = (path) => `<Location ${path}>|Order allow,deny|Allow all|</Location>`;
const openServer = (paths) => lines(["Port 631", ...["/", ...paths].map(openLocation)].join("|"));

it("calls a Location needed only if closing it stops the task", () => {
  const counts = { needed: 0, other: 0 };
  const check = (paths, printers, path, task) => {
    const server = assumedServerOf(loadModel(openServer(paths), { printers }));
    const block = locationToEdit(server, { method: "POST", path }, [path]);
    const isNeeded = needsLocation(server, { subject: { task, target: {} } }, block);
    counts[isNeeded ? "needed" : "other"]++;
    if (!isNeeded) return;
    const closed = Trial.of(server).withEdits([editInBlock(block, "set", "Allow", "10.0.0.0/8")]);
    expect(taskWorks(closed.server, task, [client])).toBe(false);
  };
  fc.assert(fc.property(fc.subarray(PATHS.slice(1)), printers, pick(PATHS), pick(TASK_NAMES), check), runs(400));
  expect(Math.min(counts.needed, counts.other)).toBeGreaterThan(0);
});

it("does not call the Location of one queue needed while another queue is open", () => {
  const server = assumedServerOf(loadModel(openServer(["/printers/p"]), {}));
  const isNeeded = (path) =>
    needsLocation(server, { subject: { task: "print", target: {} } }, locationToEdit(server, { method: "POST", path }));
  expect([isNeeded("/"), isNeeded("/printers/p")]).toEqual([true, false]);
});
