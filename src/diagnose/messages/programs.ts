import { explainCommand, unsetCommand } from "./cause-command.js";
import type { Messages } from "./message.js";

/** Messages that are printed outside the log: by cupsd before it has one, by its helper programs, and by its init script. */
export const PROGRAMS: Messages = {
  "bad-command-line": {
    logged: [
      "Expected config filename",
      "Expected cups-files.conf filename",
      "Relative cups-files.conf filename not allowed",
      'Unknown option "{}" - aborting',
      'Unknown argument "{}" - aborting',
      "Unable to get path to cups-files.conf",
      "Unable to get current directory",
    ],
    meaning: "cupsd does not take the command that started it.",
    causes: [
      {
        text: "It takes only flags. -c needs a file, -s needs a full path, and -f keeps it in the foreground. In a container, CMD is added to ENTRYPOINT, so cupsd may get its own name as an argument.",
        command: "cupsd -f -c /etc/cups/cupsd.conf -s /etc/cups/cups-files.conf",
      },
    ],
  },
  "setuid-scheduler": {
    logged: ["Cannot run as a setuid program"],
    meaning: "cupsd does not start, since its program has the setuid bit.",
    causes: [{ text: "Remove the bit, and start cupsd as root.", command: "chmod u-s /usr/sbin/cupsd" }],
  },
  "idle-flag": {
    kind: "harmless",
    logged: ["On-demand support not compiled in", "{}is for internal testing use only"],
    meaning: "cupsd was started with a flag that this build lacks, or that is meant for tests. It runs all the same.",
    causes: [{ text: "The flag does nothing.", fix: "Remove it from the command that starts cupsd." }],
  },
  "missing-library": {
    shown: ["error while loading shared libraries", "symbol lookup error", "Error loading shared library"],
    meaning: "A program of CUPS cannot start, since a library is missing or is of another release.",
    causes: [
      {
        text: "Two builds of CUPS are mixed, as after make install or a partial upgrade.",
        check: "ldd /usr/sbin/cupsd",
        fix: "Install all its packages again, and remove any libcups in /usr/local.",
      },
    ],
  },
  "init-script": {
    kind: "harmless",
    shown: [
      "cups: {}started scheduler",
      "cups: stopped scheduler",
      "cups: reloaded scheduler",
      "cups: scheduler is running",
    ],
    meaning: "CUPS's init script says what it has done.",
    causes: [],
  },
  "helper-usage": {
    shown: [
      "cups-exec: Insufficient arguments",
      "cups-exec: Unknown option",
      "Usage: cups-exec",
      "Usage: cups-driverd",
      "Usage: cups-deviced",
    ],
    meaning: "A helper program was started with arguments that it does not take.",
    causes: [
      { text: "It was started by hand.", fix: "Leave that to cupsd, and use lpinfo to list drivers and devices." },
      {
        text: "ServerBin has the programs of another release of CUPS.",
        command: unsetCommand("ServerBin", { file: "files" }),
        setting: "ServerBin",
      },
    ],
  },
  "lpd-queue": {
    logged: [
      'Unable to find "{queue}" in list of printers',
      'Unable to get printer information for "{queue}"',
      "Unable to get list of printers",
    ],
    meaning: "cups-lpd found no queue with the name that an LPD client gave.",
    causes: [
      {
        text: "The client has another name than the queue's, or its description.",
        check: "lpstat -e",
        fix: "Give the client a name from that list.",
      },
    ],
    subject: "queue",
  },
  "lpd-not-shared": {
    logged: ['Rejecting job because "{queue}" is not shared'],
    meaning: "cups-lpd takes jobs only for a shared queue.",
    causes: [{ text: "Share the queue.", command: "lpadmin -p {queue} -o printer-is-shared=true" }],
    subject: "queue",
  },
  "lpd-not-accepting": {
    logged: ['Rejecting job because "{queue}" is not accepting jobs'],
    meaning: "The queue rejects jobs.",
    causes: [{ text: "Have it accept them.", command: "cupsaccept {queue}" }],
    subject: "queue",
  },
  "lpd-refused": {
    logged: ["Unable to create job -", "Unable to send document -"],
    meaning: "cupsd refused a job that cups-lpd passed on. The rest of the line is cupsd's answer.",
    causes: [
      {
        text: "cups-lpd has no password to give, so the Policy must let this machine print without one.",
        check: explainCommand("--task", "print", "--from", "localhost"),
        fix: "Remove AuthType from the Limits of Create-Job and Send-Document.",
      },
    ],
  },
  "lpd-temporary-file": {
    logged: [
      "Unable to open temporary control file",
      "Unable to append to temporary control file",
      "Unable to open temporary data file",
    ],
    meaning: "cups-lpd could not store a job before passing it on to cupsd.",
    causes: [
      {
        text: "Its temporary folder is missing. That is TMPDIR in its unit, or else /tmp.",
        fix: "Create the folder.",
        when: { part: "reason", matches: /No such/ },
      },
    ],
  },
  "lpd-client": {
    kind: "outside",
    logged: [
      "Unknown LPD command",
      "Unable to get command line from client",
      "Bad control file name",
      "Bad data file name",
      "Too many data files",
      "Trailing character after file is not nul",
      "No username specified by client",
    ],
    meaning: "A client sent cups-lpd something that is not LPD as it knows it. It is often a scanner.",
    causes: [],
  },
  "udp-631": {
    shown: ["631/udp", "udp/631", "UDP 631", "UDP port 631", "udp{}:631"],
    meaning:
      "UDP port 631 belongs to cups-browsed. Since CUPS 1.6 cupsd has only TCP, so no line of cupsd.conf closes it.",
    causes: [
      {
        text: "cups-browsed listens for the old browsing protocol.",
        fix: "Remove cups from BrowseRemoteProtocols and BrowseLocalProtocols in cups-browsed.conf, and restart it.",
      },
      {
        text: "Or stop it, if this machine need not find printers by itself.",
        command: "systemctl disable --now cups-browsed",
      },
    ],
  },
};
