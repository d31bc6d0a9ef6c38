import { ACCESS_COMMAND, setCommand, switchCommand } from "./cause-command.js";
import { type Messages, NO_WAY_BACK } from "./message.js";

export const DEVICE_MESSAGE = "driver-or-device";

/** Messages that are routine, or about problems that no setting fixes. */
export const OTHERS: Messages = {
  success: {
    kind: "harmless",
    statuses: ["200", "201", "301", "302", "303", "304", "successful-ok"],
    meaning: "The request succeeded.",
    causes: [],
  },
  routine: {
    kind: "harmless",
    logged: [
      "Expiring subscriptions",
      "{} reload complete",
      "Scheduler shutting down normally",
      "Listening to",
      "Loaded",
      "Saving",
      "Remote access is",
    ],
    meaning: "cupsd logs it below the level of a warning, as a record of what it does.",
    causes: [],
  },
  "drivers-deprecated": {
    kind: "harmless",
    logged: ["Raw queues are deprecated", "Printer drivers are deprecated"],
    meaning: "The queue works. CUPS 3 will have only driverless queues.",
    causes: [
      {
        text: "If the printer speaks IPP Everywhere or AirPrint, you can change now.",
        command: "lpadmin -p {queue} -v ipp://PRINTER/ipp/print -m everywhere",
      },
    ],
  },
  colord: {
    kind: "harmless",
    logged: [
      "CreateDevice failed",
      "CreateProfile failed",
      "AddProfile failed",
      "FindDeviceById failed",
      "DeleteDevice failed",
    ],
    meaning:
      "colord, which keeps colour profiles, is not running or already knows the printer. Printing works without it.",
    causes: [],
  },
  notifier: {
    kind: "harmless",
    logged: ["Notifier for subscription {} went away", "Unable to send event for subscription"],
    meaning: "A program that passes events to the desktop has ended, and cupsd starts another.",
    causes: [
      { text: "If it repeats, D-Bus is not running, as in most containers.", fix: "Start it, or ignore the message." },
    ],
  },
  "stray-request": {
    kind: "harmless",
    logged: [
      'Bad URI "',
      "Bad request line",
      "Bad operation",
      "Missing Host: field in request",
      "Request for non-absolute resource",
      "Disallowed PUT request for",
      "Unable to get local address",
      "Unexpected '{}' operation attribute",
      "Unsupported 'job-name' value",
    ],
    meaning: "A client sent something that cupsd does not accept. It is usually a scanner.",
    causes: [
      {
        text: "Unknown addresses may be able to reach the server.",
        check: ACCESS_COMMAND,
        fix: "If so, close port 631 to them in the firewall.",
      },
    ],
  },
  "faulty-client": {
    kind: "outside",
    logged: [
      "IPP read error",
      "Unsupported character set",
      "Missing {}attribute",
      'Unsupported "attributes-charset"',
      'Bad "attributes-natural-language"',
    ],
    statuses: [
      "client-error-bad-request",
      "client-error-attributes-or-values-not-supported",
      "server-error-version-not-supported",
      "server-error-operation-not-supported",
    ],
    meaning: "A client sent a request that is incomplete, or that cupsd does not support.",
    causes: [
      {
        text: "Desktop programs send some all the time, and nothing fails.",
        fix: "If something does, update that client.",
      },
      {
        text: "StrictConformance refuses what cupsd would otherwise accept.",
        command: setCommand("StrictConformance", "No"),
        setting: "StrictConformance",
        unless: /^(?:no|false)$/i,
      },
    ],
  },
  "internal-error": {
    shown: ["Internal Server Error"],
    statuses: ["500", "server-error-internal-error"],
    meaning: "cupsd could not run one of its own programs, or write a file.",
    causes: [
      {
        text: "The error log names it.",
        check: "cupsconf why --log /var/log/cups/error_log",
        fix: "Install the program, or correct the file's owner and mode.",
      },
      {
        text: "The package with the web pages' programs is not installed: on Debian it is cups.",
        command: "apt-get install cups",
      },
      ...NO_WAY_BACK,
    ],
  },
  "cups-fault": {
    kind: "outside",
    logged: ["cupsdCheckPolicy: p=", "cupsdGetPrivateAttrs: policy=", "cupsdUpdateCGI: error reading"],
    meaning: "This is a fault in CUPS itself.",
    causes: [{ text: "No setting causes it.", fix: "Update CUPS. If it stays, report it to your distribution." }],
  },
  [DEVICE_MESSAGE]: {
    kind: "outside",
    logged: [
      "Backend {}returned status",
      "Unable to convert file",
      "Unable to start filter",
      "Unable to {} job using a supported raster format",
      "{}PPD",
      "Unable to {} PPD",
      "{}: Couldn't resolve mDNS URI",
      "{}: Bad device URI",
      "{}: Unable to connect to",
      "{}: invalid filter string",
      "{}ICC Profile",
      "Unable to initialize profile",
      "Unable to register ICC",
      "Bad {}resolution",
      "The printer {} does not support requests",
      "Ignoring empty",
      "Too many printer-state-reasons",
      "Unable to create cache of",
      "PID {} stopped with status",
      "PID {} crashed on signal",
      "[cups-deviced]",
      "[cups-driverd]",
    ],
    shown: [
      "Filter failed",
      "Unsupported document-format",
      "Unable to locate printer",
      "The printer is not responding",
      "The printer is unreachable",
      "The printer may not exist or is unavailable",
      "Waiting for printer to become available",
      "Unable to send data to printer",
      "Job stopped due to filter errors",
      "cups-driverd failed to get PPD file",
      "Unable to copy PPD file",
      "IPP Everywhere driver requires",
      "No suitable destination host found by cups-browsed",
    ],
    statuses: ["client-error-document-format-not-supported", "server-error-device-error"],
    meaning: "This is about a driver or a device, which is outside the scope of cupsconf.",
    causes: [
      {
        text: "The printer is off, its address is wrong, or its driver fails.",
        fix: "Turn it on, correct the address with lpadmin -v, or install the driver again. If it stays, the debug log has the driver's own messages:",
        command: switchCommand("debugLogging"),
      },
    ],
  },
};
