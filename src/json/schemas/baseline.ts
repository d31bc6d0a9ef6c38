import { AUTH_LEVELS } from "../../access/matrix/classes/identity-classes.js";
import { SEVERITIES } from "../../lint/diagnostic.js";
import { arrayOf, object, root, type Schema, text } from "./schema.js";

export function baselineSchema(): Schema {
  const check = object(
    { order: { enum: ["allow,deny", "deny,allow"] }, allow: arrayOf(text()), deny: arrayOf(text()) },
    ["order", "allow", "deny"],
  );
  const exposure = object(
    {
      requests: arrayOf(
        text(),
        "IPP operations, or a method with its path. Without them, it is about who passes the address check of a block.",
      ),
      policy: text("The Policy that lets the operations through."),
      locations: arrayOf(text(), "The paths of the Locations through which they come."),
      needs: { enum: AUTH_LEVELS, description: "The least that a client has to show." },
      users: arrayOf(text(), "Whose password or name that is."),
      listeners: arrayOf(text(), "The addresses at which cupsd listens on the network."),
      clients: arrayOf(check, "The clients are those that pass each of these address checks."),
    },
    ["clients"],
  );
  const finding = object(
    {
      file: text("Relative to the folder of the baseline."),
      rule: text("The rule's name."),
      severity: { enum: SEVERITIES, description: "A finding whose severity rises is a new one." },
      message: text("What the finding said, for whoever reviews the baseline. It is not compared."),
      fingerprint: text("A digest of the line's words."),
      block: text("A digest of the tags around the line. Version 1 has none."),
      open: arrayOf(exposure, "What gets through from the network. The finding is new once anything else does."),
      admits: arrayOf(text(), "In version 2, in place of open: the clients that are allowed."),
      count: { type: "integer", minimum: 1, description: "How many such findings are known." },
    },
    ["file", "rule", "severity", "fingerprint", "count"],
  );
  const properties = { formatVersion: { enum: [1, 2, 3] }, findings: arrayOf(finding) };
  return root("The known findings of cupsconf lint", object(properties, ["formatVersion", "findings"]));
}
