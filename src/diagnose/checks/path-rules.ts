import type { Rule } from "../../lint/engine/rule.js";
import { machineRule } from "./machine-rule.js";
import { pathCheck } from "./path-findings.js";

export const missingFolder: Rule = machineRule({
  name: "missing-folder",
  severity: "error",
  summary: "A folder or file that cupsd needs does not exist.",
  details:
    "cupsd stops at a missing ServerBin, ServerRoot or TempDir, and has no TLS without its ServerKeychain. It creates its other folders, but not their parents, and no folder for a log outside its own.",
  example: { text: "ServerKeychain /srv/keys", kind: "cups-files.conf", machine: {} },
  check: pathCheck("missing-folder"),
});

export const unusablePath: Rule = machineRule({
  name: "unusable-path",
  severity: "warning",
  summary: "cupsd or one of its helpers cannot use a file or folder that is there.",
  details:
    "Each path is followed through its links and parent folders. Helpers run as User and Group. cupsd serves only pages that all may read, and runs only programs that nobody but root can change.",
  example: { text: "Listen localhost:631", machine: { "/var/log/cups": "" } },
  check: pathCheck("unusable-path"),
});

export const unusableBackend: Rule = machineRule({
  name: "unusable-backend",
  severity: "warning",
  summary: "cupsd will not run the backend of a queue.",
  details: "The program and its folder must belong to root, and nobody else may write to them.",
  example: {
    text: "Listen localhost:631",
    machine: {
      "/etc/cups/printers.conf": "<Printer desk>\nDeviceURI hp:/usb/desk\n</Printer>",
      "/usr/lib/cups/backend/socket": "",
    },
  },
  check: pathCheck("unusable-backend"),
});
