// Every writer makes the same change to the same machine, and has to reach the same verdict on it.

import { describe, expect, it } from "vitest";
import { edit, exportJson, exportTree, importJson } from "../../src/index.js";
import { editFile } from "../../src/node.js";
import { lines } from "../support/findings.js";
import { scratch } from "../support/scratch.js";
import { CONF } from "../support/servers.js";

const cups = "debian-12";
const OPEN_ROOT = lines("<Location />|  Order allow,deny|  Allow @LOCAL|</Location>");
const CLOSED_ADMIN = lines("<Location /admin>|  Order allow,deny|</Location>");
const AFTER = `Listen localhost:631\n${OPEN_ROOT}${CLOSED_ADMIN}`;
const BEFORE = AFTER.replace("  Allow @LOCAL\n", "");
const UNSHARED = lines("<Printer office>|DeviceURI file:/dev/null|Shared No|</Printer>");

const INPUTS = {
  [CONF]: BEFORE,
  "base.conf": BEFORE,
  "open.conf": OPEN_ROOT,
  "open.edits": "add Allow @LOCAL --location /\n",
  "open.json": JSON.stringify(exportJson(AFTER, { cups })),
  "part.json": JSON.stringify({ locations: exportJson(AFTER, { cups }).locations }),
  "tree.json": JSON.stringify(exportTree(AFTER)),
};

const SOCKET_UNIT = {
  "image/lib/systemd/system/cups.service": lines("[Unit]|Requires=cups.socket|[Service]|ExecStart=/usr/sbin/cupsd -l"),
  "image/lib/systemd/system/cups.socket": lines("[Socket]|ListenStream=631"),
};

const command = (words) => (folder) => {
  const { status, stderr } = folder.run(`${words} --root image --cups ${cups} --no-widen`);
  return { isRefused: status === 2, message: stderr };
};

const WRITERS = {
  set: command(`set ${CONF} Allow @LOCAL --location /`),
  add: command(`add ${CONF} Allow @LOCAL --location /`),
  unset: command(`unset ${CONF} Order --location /`),
  apply: command(`apply ${CONF} open.edits`),
  merge: command(`merge ${CONF} open.conf`),
  "merge of JSON": command(`merge ${CONF} part.json`),
  "merge --base": command(`merge ${CONF} open.conf --base base.conf`),
  import: command(`import open.json --onto ${CONF}`),
  "import of a tree": command(`import tree.json --onto ${CONF}`),
  editFile: ({ path }) =>
    editFile(path(CONF), (editor) => editor.add("Allow", "@LOCAL", { location: "/" }), {
      cups,
      root: path("image"),
      widen: false,
    }).then(
      () => ({ isRefused: false, message: "" }),
      ({ message }) => ({ isRefused: true, message }),
    ),
};

describe.each([
  ["that listens only on localhost", {}, false, /^(?!.*can now)/s],
  ["with a socket unit", SOCKET_UNIT, true, /can now print/],
  [
    "with a socket unit and an unshared queue",
    { ...SOCKET_UNIT, "image/etc/cups/printers.conf": UNSHARED },
    true,
    /No queue is shared/,
  ],
])("a machine %s", (_, machine, isRefused, message) => {
  it.each(Object.entries(WRITERS))("is what %s sees", async (_, write) => {
    const folder = scratch({ ...INPUTS, ...machine });
    expect(await write(folder)).toEqual({ isRefused, message: expect.stringMatching(message) });
    expect(folder.read(CONF) === BEFORE).toBe(isRefused);
  });
});

it("gives edit and importJson the same queues", () => {
  const [before, after] = [BEFORE, AFTER].map((text) => text.replace("Listen localhost:631", "Port 631"));
  const options = { cups, printers: UNSHARED };
  const { notes } = importJson(exportJson(after, { cups }), { ...options, onto: before });
  expect(notes).toEqual(edit(before, options).add("Allow", "@LOCAL", { location: "/" }).notes);
  expect(notes.join()).toContain("No queue is shared");
});
