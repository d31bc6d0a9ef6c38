import { expect, it } from "vitest";
import { edit, explain } from "../../../src/index.js";
import { lines } from "../../support/findings.js";

const options = { cups: "debian-12" };
const from = "192.0.2.5";

// The client can already post Resume-Printer to /jobs. Only this machine may pause a queue, as the web forms do.
const PARTLY_OPEN = lines(
  "Port 631|Listen /run/cups/cups.sock|WebInterface Yes|<Location />|Order allow,deny|</Location>|" +
    "<Location /jobs>|Order allow,deny|Allow 192.0.2.0/24|</Location>|<Location /admin>|Order allow,deny|</Location>|" +
    "<Policy default>|<Limit Pause-Printer>|Order allow,deny|</Limit>|" +
    "<Limit CUPS-Add-Modify-Printer CUPS-Add-Modify-Class>|AuthType Default|Require user @SYSTEM|</Limit>|" +
    "<Limit All>|</Limit>|</Policy>",
);

it("does not open all of a task to a client that could do only a part of it", () => {
  const editor = edit(PARTLY_OPEN, options);
  for (const remedy of explain(PARTLY_OPEN, { from, task: "print" }, options).remedies) {
    const { action, name, value, ...scope } = remedy.edit;
    editor[action](name, value, scope);
  }
  const decisionOn = (request) => explain(editor.print(), { from, ...request }, options).decision;
  expect(decisionOn({ task: "print" })).toBe("allow");
  expect(decisionOn({ operation: "Pause-Printer", form: "/printers/p", tls: true })).toBe("authenticate");
});
