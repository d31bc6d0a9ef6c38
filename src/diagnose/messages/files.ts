import { lintCommand, MIGRATE_COMMAND, setCommand, unsetCommand } from "./cause-command.js";
import { type Cause, DISK_FULL, type Messages, UNUSABLE_PATH } from "./message.js";
import { READ_ONLY } from "./reasons.js";

const NO_PERMISSION: Cause = {
  text: "cupsd does not run as root, or AppArmor or SELinux forbids the path, or it is on a share that has no Unix owners.",
  check: "journalctl -k -g cupsd",
  fix: "Start it as root, or move the file to CUPS's usual folders, or allow the path in the policy.",
  when: { part: "reason", matches: /denied|not permitted/ },
};

const MISSING: Cause["when"] = { part: "reason", matches: /No such/ };

const NO_FOLDER: Cause = {
  text: "The folder does not exist.",
  command: "mkdir -p {folder}",
  when: { part: "reason", matches: /No such file/ },
  rules: ["missing-folder"],
};

const BIND_MOUNT: Cause = {
  text: "In a container, a bind mount is the usual cause. Docker makes a folder for a mounted file that does not exist, and cupsd cannot replace a file that is mounted by itself.",
  fix: "Mount the whole folder.",
  when: { part: "reason", matches: /Is a dir|Not a dir|busy|cross-device|denied|not permitted/i },
};

const OTHER_SERVER_BIN: Cause = {
  text: "ServerBin in cups-files.conf comes from another distribution.",
  command: unsetCommand("ServerBin", { file: "files" }),
  when: { part: "directive", matches: /^ServerBin$/ },
  setting: "ServerBin",
};

const OUT_OF_RESOURCES: Cause = {
  text: "The machine, the container or the unit has too little memory, or too few processes.",
  check: "systemctl show cups -p MemoryMax -p TasksMax",
  fix: "Raise MemoryMax and TasksMax in the unit, or the container's limits.",
};

const OTHER_PATH: Cause = { ...UNUSABLE_PATH, needsFinding: true };

const BY_REASON = [DISK_FULL, NO_FOLDER, READ_ONLY, BIND_MOUNT, NO_PERMISSION];

const READING_RULES = [
  "invalid-value",
  "misread-value",
  "broken-block",
  "invalid-limit",
  "misplaced-directive",
  "unknown-directive",
  "unknown-policy",
  "broken-include",
];

const LINT: Cause = {
  text: "The line has a mistake.",
  check: lintCommand("file"),
  fix: "Correct it, or put a # in front of it.",
  rules: READING_RULES,
};

/** The messages for a configuration that cupsd cannot read, or a file that it cannot use. */
export const FILE_MESSAGES: Messages = {
  "unknown-directive": {
    logged: [
      "Unknown directive {directive} on line {line} of {file}",
      "Unknown Location directive {directive} on line {line} of {file}",
      "Unknown Policy Limit directive {directive} on line {line} of {file}",
    ],
    meaning: "cupsd does not know {directive} in that place. Some builds skip the line, and others do not start.",
    causes: [
      {
        text: "It was removed from CUPS, or moved to cups-files.conf. Migrating the file fixes such lines.",
        command: MIGRATE_COMMAND,
        rules: ["unavailable-directive", "wrong-file"],
      },
      { ...LINT, text: "It is misspelt, or in the wrong block, or a block above is not closed." },
    ],
    subject: "file",
  },
  "moved-directive": {
    logged: ['Please move "{directive}" on line {line} of {file} to'],
    meaning: "cupsd ignores {directive} in cupsd.conf.",
    causes: [{ text: "It belongs in cups-files.conf.", command: MIGRATE_COMMAND, rules: ["wrong-file"] }],
  },
  deprecated: {
    kind: "harmless",
    logged: ['"AuthClass {}" is deprecated', '"AuthGroupName {}" directive is deprecated', "FaxRetry{} is deprecated"],
    meaning: "The directive is old, and still works.",
    causes: [{ text: "Write the new form.", command: lintCommand("conf", "--fix"), rules: ["deprecated-directive"] }],
  },
  "bad-line": {
    logged: [
      "Unknown {directive} {value}",
      'Unknown {directive} "{value}"',
      "Bad {directive} {value}",
      "Missing value for {directive}",
      "Unknown {}",
      "Bad {}",
      "Missing {}",
      "Syntax error",
      "Too many operations listed",
      "Encryption value {}",
      "{} directive must appear outside {}",
    ]
      .map((start) => `${start} on line {line} of {file}`)
      .concat(
        "Bad {} address {} at line {line}",
        "Bad (empty) address",
        "Bad port number",
        "Unknown SSL option {} at line {line}",
        "Unknown browse protocol",
        "Unknown FatalErrors kind",
        "Invalid ErrorPolicy",
      ),
    meaning: "cupsd cannot use a line of its configuration. It ignores the line, or does not start.",
    causes: [LINT],
    subject: "file",
  },
  "open-block": {
    logged: ["Unexpected end-of-file at line {line} while reading"],
    meaning: "A <Location> or <Policy> block is never closed.",
    causes: [
      {
        ...LINT,
        text: "Its closing tag is missing or misspelt, or the file is truncated.",
        fix: "Add the tag. If the file is truncated, copy cupsd.conf.O over it.",
      },
    ],
  },
  "duplicate-block": {
    logged: ["Duplicate <{}> on line {line} of {file}"],
    meaning: "Two blocks have the same name. cupsd adds the second to the first.",
    causes: [
      {
        text: "The file does not say what it does.",
        fix: "Move the lines of the second block into the first, and remove the second.",
        rules: ["duplicate-block"],
      },
    ],
  },
  "no-default-policy": {
    logged: ['Default policy "{policy}" not found'],
    meaning: "DefaultPolicy names {policy}, and no <Policy> has that name.",
    causes: [
      {
        text: "Add the block, or go back to the default.",
        command: unsetCommand("DefaultPolicy"),
        rules: ["unknown-policy"],
      },
    ],
  },
  "policy-defaults": {
    kind: "harmless",
    logged: ["No limit for {} defined in policy {} - using", "No {}Private{} defined in policy {} - using defaults"],
    meaning: "The policy leaves something out, and cupsd fills it in from a similar operation or a default.",
    causes: [
      {
        text: "What it fills in may be open to everybody.",
        check: lintCommand("conf"),
        fix: "To decide it yourself, list the operation in a Limit.",
        rules: ["incomplete-policy", "open-documents", "open-cancel"],
      },
    ],
  },
  "policy-gap": {
    logged: ["No limit for {operation} defined in policy {policy} and no suitable template"],
    meaning: "The policy does not name {operation}, so its <Limit All> decides.",
    causes: [
      {
        text: "That is harmless for Validate-Job, which the stock file leaves out too.",
        fix: "To stop the message, list it in a Limit beside Print-Job.",
        when: { part: "operation", matches: /Validate-Job/ },
      },
      {
        text: "If <Limit All> is open, anybody can do it.",
        check: lintCommand("conf"),
        fix: "List it in a Limit that has a Require.",
        when: { part: "operation", matches: /^(?!Validate-Job)/ },
        rules: ["incomplete-policy", "open-documents", "open-cancel", "open-administration"],
      },
    ],
  },
  "unknown-user": {
    logged: ['Unknown User "{user}" on line {line} of {file}'],
    meaning: "cups-files.conf names the account {user}, which does not exist.",
    causes: [
      {
        text: "The file comes from another distribution. Use this system's account.",
        command: setCommand("User", "lp", { file: "file" }),
        rules: ["missing-account"],
      },
      { text: "Or create the account.", command: "useradd --system {user}" },
    ],
  },
  "unknown-group": {
    logged: ["SystemGroup", "Group", "LogFileGroup"]
      .map((name) => `Unknown ${name} "{group}" on line {line} of {file}`)
      .concat('Unknown default SystemGroup "{group}"'),
    meaning: "cups-files.conf names the group {group}, which does not exist.",
    causes: [
      {
        text: "Create the group, or remove its name from the file.",
        command: "groupadd --system {group}",
        rules: ["missing-account"],
      },
      {
        text: "It is a group of a directory service, which was not up when cupsd started.",
        fix: "Give cups.service After=sssd.service.",
      },
    ],
    subject: "group",
  },
  "root-user": {
    logged: ["Will not use User"],
    meaning: "cupsd refuses to run filters as root.",
    causes: [
      {
        text: "User in cups-files.conf names an account with the id 0.",
        command: setCommand("User", "lp", { file: "files" }),
        rules: ["forbidden-account"],
      },
    ],
  },
  "same-group": {
    logged: ["Group and SystemGroup cannot use the same groups"],
    meaning: "The group that filters run in would administer cupsd, which it refuses.",
    causes: [
      {
        text: "SystemGroup in cups-files.conf lists the Group, usually lp. Remove that, and put the administrators in lpadmin.",
        command: unsetCommand("SystemGroup", { value: "lp", file: "files" }),
        rules: ["forbidden-account", "system-group"],
      },
      { text: "Or Group names an administrators' group.", command: setCommand("Group", "lp", { file: "files" }) },
    ],
  },
  "kept-variable": {
    logged: ['Environment variable "{}" cannot be', "cupsdSetEnv: Too many environment variables"],
    meaning: "cupsd ignores a SetEnv or PassEnv line: it sets that variable itself, or there are too many.",
    causes: [
      {
        text: "The line has no effect.",
        check: lintCommand("files"),
        fix: "Remove it from cups-files.conf.",
        rules: ["filter-variable"],
      },
    ],
  },
  "missing-path": {
    logged: ['File or directory for "{directive} {path}" on line {line} of {file} does not exist'],
    meaning: "{directive} names {path}, which does not exist.",
    causes: [
      {
        text: "Remove the line if it comes from another system. A folder that no package fills can be created.",
        command: "mkdir -p {path}",
        when: { part: "directive", matches: /^(?!ServerBin)/ },
        rules: ["missing-folder"],
      },
      OTHER_SERVER_BIN,
    ],
    subject: "path",
  },
  "temporary-folder": {
    logged: ["Cannot use {} for TempDir", "Unable to access TMPDIR", "TMPDIR ({})"],
    meaning: "cupsd cannot use its folder for temporary files.",
    causes: [
      {
        text: "TempDir in cups-files.conf is /tmp or /var/tmp. The default is in the spool.",
        command: unsetCommand("TempDir", { file: "files" }),
        setting: "TempDir",
      },
      {
        text: "TMPDIR is no folder that cupsd can write.",
        fix: "Remove it from the environment that cupsd starts in.",
      },
    ],
  },
  "no-log-file": {
    logged: ['Unable to open log file "{path}" - {reason}'],
    meaning: "cupsd cannot write its log, and stops if FatalErrors includes log.",
    causes: [
      ...BY_REASON,
      {
        text: "ErrorLog, AccessLog or PageLog names a path that it cannot open. In a container, use stderr.",
        command: setCommand("ErrorLog", "stderr", { file: "files" }),
        rules: ["log-to-device"],
      },
    ],
  },
  "no-config": {
    logged: ["cupsd.conf", "cups-files.conf"].flatMap((name) => [
      `Unable to open "{}${name}"`,
      `Unable to read "{}${name}" -`,
    ]),
    meaning: "cupsd cannot open its configuration, and does not start.",
    causes: [
      {
        text: "The file is missing. An empty volume over /etc/cups hides it, and Docker makes a folder for a mounted file that does not exist.",
        fix: "Put the file there. If it has a backup that ends in .O, copy that back.",
        when: MISSING,
      },
      {
        text: "To start from the stock cupsd.conf:",
        command: "cp -n /usr/share/cups/cupsd.conf.default {conf}",
        when: MISSING,
      },
      {
        text: "cupsd does not run as root, and the file's owner and mode keep its account out.",
        check: "namei -l {conf}",
        fix: "Start it as root, also for cupsd -t, or use chown or chmod to let that account read the file.",
        when: { part: "reason", matches: /denied|not permitted/ },
        rules: ["image-user"],
      },
      {
        text: "If it does run as root, AppArmor or SELinux forbids the path.",
        check: "journalctl -k -g cupsd",
        fix: "Move the file to /etc/cups and run restorecon on it, or allow the path in /etc/apparmor.d/local/usr.sbin.cupsd.",
        when: { part: "reason", matches: /denied|not permitted/ },
      },
    ],
  },
  "backup-file": {
    kind: "harmless",
    shown: ["cupsd.conf.O", "printers.conf.O", "classes.conf.O", "subscriptions.conf.O"],
    meaning: "A .O file is the one that cupsd replaced when it last saved, and is read if the file itself is gone.",
    causes: [
      {
        text: "cupsd saves cupsd.conf for cupsctl and the web interface, which drop comments.",
        check: "cupsconf diff {conf}.O {conf}",
        fix: "To go back, copy the backup and restart cupsd:",
        command: "cp {conf}.O {conf}",
      },
    ],
  },
  "mounted-file": {
    logged: ['Unable to finalize "{path}": Device or resource busy', 'Unable to finalize "{path}": Resource busy'],
    meaning: "cupsd cannot replace {path}, so changes are lost at the next start.",
    causes: [
      {
        text: "The single file is mounted into a container, and cupsd saves by renaming.",
        fix: "Mount the whole folder {folder}.",
      },
    ],
    onlyInLog: "any time",
  },
  "cannot-write": {
    logged: [
      ...[
        "create",
        "finalize",
        "write changes to",
        "sync changes to",
        "create request file",
        "write {} bytes to",
        "copy to config file",
        "rename job document file",
        "create KeepAlive/PID file",
      ].map((verb) => `Unable to ${verb} "{path}": {reason}`),
      ...["create", "create directory", "remove", "save authentication info to"].map(
        (verb) => `Unable to ${verb} "{path}" - {reason}`,
      ),
      "Unable to create {} file {path} - {reason}",
      "Unable to write job control file",
      "Unable to remove",
      "Unable to create security profile",
    ],
    shown: [
      "No space left on device",
      "Read-only file system",
      "Unable to rename job document file",
      "Unable to add job for destination",
    ],
    meaning: "cupsd could not write a file.",
    causes: [...BY_REASON, OTHER_PATH],
    subject: "reason",
    onlyInLog: "any time",
  },
  "cannot-read": {
    logged: [
      'Unable to open {}"{path}"{} {reason}',
      "Unable to open print file for job ticket",
      "Unable to read from print file",
    ],
    meaning: "cupsd could not open a file.",
    causes: [NO_FOLDER, BIND_MOUNT, NO_PERMISSION, OTHER_PATH],
    subject: "path",
  },
  "cannot-own": {
    logged: [
      'Unable to change {} "{path}"{} {reason}',
      "Unable to set ACLs on root certificate",
      "ACL did not validate",
      "ACL:",
    ],
    meaning:
      "cupsd could not set the owner or the mode of one of its files. It continues, unless FatalErrors includes permissions.",
    causes: [READ_ONLY, NO_PERMISSION, OTHER_PATH],
    subject: "reason",
  },
  "wrong-file-type": {
    logged: ['"{path}" is a bad symlink', '"{path}" is not a regular file', '"{path}" is not a directory'],
    meaning: "{path} is not the kind of file that cupsd needs there.",
    causes: [
      {
        text: "It is a broken link, or a folder in place of a file, or the other way round. Docker makes a folder for a mounted file that does not exist.",
        check: "ls -ld {path}",
        fix: "Remove it, put the right kind there, and restart cupsd.",
      },
    ],
    subject: "path",
    onlyInLog: "start",
  },
  "insecure-program": {
    logged: ['{}"{path}" has insecure permissions'],
    shown: ["cups-insecure-filter"],
    meaning: "cupsd runs a program only if root owns it and nobody else can write it.",
    causes: [
      {
        text: "It has another owner, or a wider mode, as after a copy.",
        command: "chown root:root {path} && chmod go-w,u-s {path}",
        // A filter can log any text, so only CUPS's own programs get this command.
        when: { part: "path", matches: /^(?!.*\/\.\.)\/usr\/(?:local\/)?lib(?:exec|64)?\/cups(?:\/|$)/ },
        rules: ["unusable-backend", "unusable-path"],
      },
      {
        text: "It may be no program of CUPS or of your driver.",
        check: "ls -ld {path}",
        fix: "If it is one, install its package again, which restores the owner and the mode.",
      },
    ],
    subject: "path",
    onlyInLog: "start",
  },
  "missing-program": {
    logged: [
      '{}File "{path}" not available',
      '{}Directory "{path}" not available',
      '{}File "{path}" is a directory',
      "Unable to start {path} - {reason}",
      "Unable to execute {path}",
      "Backend {path} does not exist",
      'Filter "{path}" not found',
    ],
    shown: [
      "cups-missing-filter",
      "cups-deviced failed to execute",
      "cups-driverd failed to execute",
      "Bad device-uri scheme",
    ],
    meaning: "cupsd cannot use a program that it needs.",
    causes: [
      {
        text: "Its package is not installed: cups for the web pages and most backends, cups-filters or the printer's driver for a filter.",
        fix: "Install that package, and restart cupsd.",
        when: MISSING,
        rules: ["unusable-backend", "missing-folder"],
      },
      OTHER_SERVER_BIN,
    ],
    subject: "path",
    onlyInLog: "start",
  },
  "cannot-run": {
    logged: ["Unable to fork {path} - {reason}"],
    meaning: "cupsd could not start {path}.",
    causes: [
      {
        text: "It or cups-exec is not executable, or their file system is mounted with noexec.",
        check: "findmnt -T {path}",
        fix: "Make it executable with chmod a+rx, or mount the file system again with exec.",
        when: { part: "reason", matches: /denied|not permitted/ },
      },
      {
        text: "It, cups-exec or its interpreter is missing.",
        fix: "Install its package again.",
        when: { part: "reason", matches: /No such/ },
        rules: ["missing-folder"],
      },
      { ...OUT_OF_RESOURCES, when: { part: "reason", matches: /memory|unavailable/ } },
    ],
    subject: "path",
    onlyInLog: "any time",
  },
  "helper-refused": {
    logged: ["Backend returned status 113", "PID {} stopped with status 113"],
    meaning: "The account that helpers run as may not run a program of CUPS.",
    causes: [
      { ...UNUSABLE_PATH, text: "It, or a folder above it, is closed to others.", fix: "Open it with chmod o+rx." },
    ],
  },
  confined: {
    logged: ['{}apparmor="DENIED"{}cupsd', "{}avc: {}denied{}cupsd"],
    meaning: "AppArmor or SELinux stopped cupsd from doing something. If printing works, it can be ignored.",
    causes: [
      {
        text: "A file is outside the usual folders. Move it there, or allow it in /etc/apparmor.d/local/usr.sbin.cupsd. On SELinux, set the labels again.",
        command: "restorecon -R /etc/cups",
      },
    ],
  },
  "out-of-memory": {
    logged: ["{}Unable to allocate", "Ran out of memory", "Unable to duplicate", "Unable to fork"],
    meaning: "cupsd ran out of memory or of processes.",
    causes: [
      OUT_OF_RESOURCES,
      {
        text: "With MaxJobs 0, cupsd keeps every job that it ever printed.",
        command: setCommand("MaxJobs", "500"),
        setting: "MaxJobs",
        unless: /^[1-9]/,
      },
    ],
  },
  "did-not-start": {
    kind: "consequence",
    logged: [
      'Unable to read "{file}" due to errors',
      "Unable to read configuration file",
      '"{file}" contains errors',
      "Scheduler shutting down due to program error",
      "cups.{}: Main process exited",
      "cups.{}: Failed with result",
      "cups.{}: Start request repeated too quickly",
      "cups.{}: Scheduled restart job",
      "Failed to start {}CUPS",
      "Child exited with status",
      "Child exited on signal",
      "Clients[",
      "Listeners[",
      "CGIPipes[",
      "SysEventPipes[",
      "Jobs[",
      "printer[{}] reg_name",
    ],
    shown: [
      "Job for cups.service failed",
      "start-limit-hit",
      "cups: unable to {}start scheduler",
      "cups: unable to reload scheduler",
      "Printing System: cupsd{}failed",
    ],
    whileStopped: true,
    meaning: "cupsd stopped, or did not start. The cause is in an earlier message.",
    causes: [
      {
        text: "A line of cupsd.conf or cups-files.conf stops it.",
        check: "cupsconf doctor",
        fix: "Correct that line, or put a # in front of it.",
        rules: [...READING_RULES, "missing-listener", "missing-account", "unavailable-directive"],
        needsFinding: true,
      },
      {
        text: "An earlier message has the cause.",
        check: "journalctl -u cups | cupsconf why --log -",
        fix: "Fix that, then start cupsd again:",
        command: "systemctl reset-failed 'cups.*' && systemctl restart cups",
      },
      {
        text: "If no message gives a cause, the files of CUPS's packages may have been changed.",
        check: "dpkg -V cups-daemon libcups2, or rpm -V cups",
        fix: "Install those packages again.",
      },
    ],
  },
};
