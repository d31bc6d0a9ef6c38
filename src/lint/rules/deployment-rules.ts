// The rules about the steps of a deployment file. They have no check of their own: repository/findings reports them.

import type { Rule } from "../engine/rule.js";

export const notChecked: Rule = {
  name: "not-checked",
  severity: "warning",
  group: "deployment",
  summary: "Something may change the configuration, and cupsconf could not work out the result.",
  details:
    "A green run means that what the repository deploys was checked. So a step that cupsconf cannot follow is a finding: awk, a download, Nix, Puppet, a file that does not parse or is past a limit. Check the deployed system as the finding says, and then suppress the finding or put it in a baseline.",
  example: { text: "FROM debian:12\nRUN curl -o /etc/cups/cupsd.conf https://example.com/cupsd.conf" },
};

export const ineffectiveEdit: Rule = {
  name: "ineffective-edit",
  severity: "warning",
  group: "deployment",
  summary: "A command of a deployment file changes nothing, and what it would write is not in effect.",
  details:
    "sed and Ansible's replace succeed when their pattern finds no line. The default file differs between releases, so a command from an older guide often misses in silence. cupsctl refuses some settings, and then changes none.",
  example: { text: "FROM debian:12\nCMD cupsd && cupsctl Port=631 && sleep infinity" },
};
