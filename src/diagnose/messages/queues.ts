import { explainCommand, setCommand, unsetCommand } from "./cause-command.js";
import type { Messages } from "./message.js";

function inQueueFiles(start: string): string[] {
  return ["printers.conf", "classes.conf"].map((file) => `${start} on line {line} of ${file}`);
}

/** The messages for a queue that does not take a job, or cannot be set up. */
export const QUEUES: Messages = {
  "not-accepting": {
    shown: [
      'Destination "{queue}" is not accepting jobs',
      "is not accepting jobs",
      "{queue} not accepting requests",
      "Rejecting Jobs",
    ],
    statuses: ["server-error-not-accepting-jobs"],
    meaning: "The queue refuses new jobs.",
    refusal: "not-accepting",
    causes: [
      {
        text: "It was made without -E, or cupsreject was run.",
        onDecision: "guess",
        command: "cupsaccept {queue}",
        rules: ["stopped-queue"],
      },
    ],
    subject: "queue",
  },
  paused: {
    shown: ["printer {queue} disabled since", "Paused"],
    logged: ["Printer stopped due to backend errors"],
    meaning: "The queue is stopped. It accepts jobs but does not print them.",
    causes: [
      {
        text: "A job failed, or cupsdisable was run. Start it again.",
        command: "cupsenable {queue}",
        rules: ["stopped-queue"],
      },
      {
        text: "Its error policy is stop-printer, so each failure stops it.",
        command: "lpadmin -p {queue} -o printer-error-policy=retry-job",
        rules: ["queue-error-policy"],
      },
    ],
  },
  "not-shared": {
    shown: ["The printer or class is not shared"],
    meaning: "The queue accepts jobs only from the server itself.",
    refusal: "not-shared",
    causes: [
      {
        text: "It is not shared.",
        onDecision: "guess",
        command: "lpadmin -p {queue} -o printer-is-shared=true",
        rules: ["ineffective-sharing"],
      },
    ],
  },
  "user-not-allowed": {
    logged: ['Denying user "{user}" access to printer "{queue}"'],
    shown: ["Not allowed to print"],
    meaning: "The queue's own list of users does not allow this user.",
    refusal: "user-not-allowed",
    causes: [
      {
        text: "It has an AllowUser or DenyUser list.",
        onDecision: "guess",
        check: "lpstat -l -p {queue}",
        fix: "Set the list again with the user in it. The new list replaces the old one.",
        command: "lpadmin -p {queue} -u allow:NAMES",
      },
      { text: "To let everybody print there:", command: "lpadmin -p {queue} -u allow:all" },
    ],
  },
  quota: {
    logged: ['Too many jobs for {scope} "', 'User "{user}" is over the {scope} limit'],
    shown: ["Quota limit reached"],
    meaning: "The user or the queue has reached a limit.",
    causes: [
      {
        text: "The user has MaxJobsPerUser jobs waiting.",
        command: unsetCommand("MaxJobsPerUser"),
        when: { part: "scope", matches: /user/ },
        setting: "MaxJobsPerUser",
        unless: /^0$/,
      },
      {
        text: "The queue has MaxJobsPerPrinter jobs waiting.",
        command: unsetCommand("MaxJobsPerPrinter"),
        when: { part: "scope", matches: /printer/ },
        setting: "MaxJobsPerPrinter",
        unless: /^0$/,
      },
      {
        text: "The queue has a quota of pages or bytes.",
        command: "lpadmin -p {queue} -o job-page-limit=0 -o job-k-limit=0",
        when: { part: "scope", matches: /quota/ },
      },
    ],
  },
  "too-many-copies": {
    shown: ["Bad copies value"],
    meaning: "The job asks for more copies than cupsd allows, or for none.",
    causes: [
      {
        text: "MaxCopies is too low.",
        unless: /^9999$/,
        command: setCommand("MaxCopies", "9999"),
        raisesLimit: true,
        setting: "MaxCopies",
      },
      { text: "The program asked for no copies.", fix: "Print again with at least one." },
    ],
  },
  "too-many-jobs": {
    shown: ["Too many active jobs"],
    meaning: "cupsd holds MaxJobs unfinished jobs, and refuses more on every queue.",
    causes: [
      {
        text: "Jobs pile up on a stopped queue.",
        check: "lpstat -p -o",
        fix: "Start it, or cancel its jobs with cancel -a.",
        command: "cupsenable {queue}",
        rules: ["full-job-list", "stopped-queue"],
      },
      {
        text: "MaxJobs is too low for this server.",
        unless: /^0$/,
        raisesLimit: true,
        command: setCommand("MaxJobs", "5000"),
        setting: "MaxJobs",
      },
    ],
  },
  "not-possible": {
    statuses: ["client-error-not-possible"],
    meaning: "cupsd refused the operation. The client's own message says more.",
    causes: [
      {
        text: "cupsd holds MaxJobs unfinished jobs, or the queue is at MaxJobsPerPrinter, or the user at MaxJobsPerUser.",
        check: "lpstat -p -o",
        fix: "Raise that limit, or cancel the waiting jobs:",
        command: "cancel -a {queue}",
        when: { part: "operation", matches: /^(?:Create|Print|Validate)-Job/ },
        setting: "MaxJobs",
        rules: ["full-job-list"],
      },
      {
        text: "The queue's AllowUser or DenyUser list does not allow the user.",
        check: "lpstat -l -p {queue}",
        fix: "Set the list again with the user in it.",
        command: "lpadmin -p {queue} -u allow:NAMES",
        when: { part: "operation", matches: /^(?:Create|Print|Validate)-Job/ },
      },
      {
        text: "The job has already ended, or the name or the device is not allowed for a queue.",
        fix: "Print the job again, or give the queue a name with no space, / or #, and a device from lpinfo -v.",
      },
    ],
  },
  "submission-timeout": {
    logged: ["Job submission timed out"],
    meaning: "A job was created, and its document never came.",
    causes: [
      {
        text: "The policy allows Create-Job and refuses Send-Document.",
        check: explainCommand("--task", "print", "--from", "{client}"),
        fix: "Give the Limit of Send-Document the AuthType and the Allow lines of Create-Job, and Require user @OWNER @SYSTEM.",
        rules: ["broken-task"],
      },
      {
        text: "The client needs longer than MultipleOperationTimeout.",
        raisesLimit: true,
        command: setCommand("MultipleOperationTimeout", "30m"),
        setting: "MultipleOperationTimeout",
      },
    ],
    onlyInLog: "any time",
  },
  "job-timeout": {
    logged: ["Canceling stuck job after", "Stopping unresponsive job"],
    meaning: "cupsd ended a job that took too long to print, or to stop.",
    causes: [
      {
        text: "The printer does not answer.",
        fix: "Turn it on, or correct its address:",
        command: "lpadmin -p {queue} -v URI",
      },
      {
        text: "A long job needs more than MaxJobTime.",
        raisesLimit: true,
        command: setCommand("MaxJobTime", "12h"),
        setting: "MaxJobTime",
        unless: /^0$/,
      },
    ],
  },
  "no-job-files": {
    shown: ["cannot be restarted - no files", "Unable to open document"],
    logged: ["Unable to open document {} in job"],
    meaning: "The job's document is no longer in the spool.",
    causes: [
      {
        text: "The time in PreserveJobFiles has passed. To print jobs again later, keep them longer.",
        unless: /^(?:yes|true|on)$/i,
        raisesLimit: true,
        command: setCommand("PreserveJobFiles", "1w"),
        setting: "PreserveJobFiles",
      },
    ],
  },
  "no-default": {
    shown: ["No default destination", "no system default destination", "No default printer"],
    meaning: "No queue was named, and there is no default.",
    causes: [{ text: "Set one, or name the queue with lp -d.", command: "lpadmin -d {queue}" }],
  },
  "file-device": {
    shown: ["File device URIs have been disabled"],
    meaning: "A queue may not write to a file, other than /dev/null.",
    causes: [
      {
        text: "FileDevice is No. With Yes, an administrator of CUPS can overwrite any file as root.",
        command: setCommand("FileDevice", "Yes", { file: "files" }),
        setting: "FileDevice",
      },
    ],
  },
  "unknown-policy": {
    logged: inQueueFiles('Bad policy "{policy}"'),
    shown: ['Unknown printer-op-policy "{policy}"'],
    meaning:
      "A queue names the policy {policy}, which cupsd.conf lacks. It runs under the default one, which may allow more.",
    causes: [
      {
        text: "cupsd.conf was replaced.",
        fix: "Put the <Policy> block back, perhaps from cupsd.conf.O.",
        rules: ["queue-policy"],
      },
      { text: "Or choose another policy for the queue.", command: "lpadmin -p {queue} -o printer-op-policy=default" },
    ],
    subject: "policy",
  },
  "error-policy": {
    logged: ['Invalid ErrorPolicy "{}" on line', "ErrorPolicy {} ignored on line"],
    shown: ["Unknown printer-error-policy"],
    meaning: "A queue has an error policy that cupsd does not know. A class has none of its own.",
    causes: [
      {
        text: "Choose abort-job, retry-job, retry-current-job or stop-printer.",
        command: "lpadmin -p {queue} -o printer-error-policy=retry-job",
      },
    ],
  },
  "damaged-queues": {
    logged: ["Syntax error", "Bad {}", "Unknown configuration directive {}"]
      .flatMap(inQueueFiles)
      .concat("Unable to find class"),
    meaning: "cupsd could not read a line of printers.conf or classes.conf. Queues after a syntax error may be lost.",
    causes: [
      {
        text: "It was edited by hand, or truncated.",
        check: "cupsconf doctor",
        fix: "Stop cupsd. Then copy the .O file beside it over a truncated file, or else correct line {line}.",
        rules: ["damaged-queues"],
      },
    ],
  },
  "lost-member": {
    logged: [...inQueueFiles("Unknown printer {queue}"), "Unable to add printer {queue} to class"],
    meaning: "A class names the printer {queue}, which printers.conf lacks. A class with no member prints nothing.",
    causes: [
      {
        text: "The printer was removed.",
        check: "lpstat -c",
        fix: "Add it again, or add another one to the class:",
        command: "lpadmin -p PRINTER -c CLASS",
      },
    ],
    subject: "queue",
    onlyInLog: "start",
  },
  "damaged-subscriptions": {
    kind: "harmless",
    logged: ["{} on line {line} of subscriptions.conf"],
    meaning: "cupsd dropped a stale subscription. Clients make new ones.",
    causes: [],
  },
  subscriptions: {
    logged: ["cupsdAddEvent: Discarding"],
    shown: ["There are too many subscriptions"],
    statuses: ["client-error-too-many-subscriptions"],
    meaning: "Clients get no notice of events. Printing is not affected.",
    causes: [
      {
        text: "MaxSubscriptions, or one of its limits for a job, a printer or a user, is reached.",
        raisesLimit: true,
        command: setCommand("MaxSubscriptions", "1000"),
        setting: "MaxSubscriptions",
      },
      { text: "MaxEvents is 0.", command: unsetCommand("MaxEvents"), setting: "MaxEvents", unless: /^[1-9]/ },
    ],
  },
  "damaged-spool": {
    logged: [
      "Unable to read job control file",
      "Missing or bad {} attribute in control file",
      "No job-printer-uri attribute in control file",
      "Unable to queue job for destination",
      "Files have gone away",
      "{} on line {line} of {}job.cache",
      "Missing </Job>",
      "Missing job ID",
      "Bad job ID",
      "Missing <Job #>",
      "Bad NumFiles",
      "Bad File on line",
      "Bad File number",
      "Unknown MIME type {} for file",
      "Unknown {} directive on line {line} of {}job.cache",
      "Unable to get file information for",
    ],
    meaning: "cupsd dropped an old job whose files or queue are gone. New jobs are not affected.",
    causes: [
      {
        text: "The spool was cleaned by hand, or the machine lost power. If it repeats, stop cupsd and remove its index, which it builds again.",
        command: "rm /var/cache/cups/job.cache",
      },
    ],
  },
  "no-mime-types": {
    logged: [
      "Unable to load MIME database from",
      "cupsdLoadBanners: Unable to open banner directory",
      "add_banner: Banner",
      "Unable to open banner template file",
    ],
    meaning: "cupsd does not find the data files that come with it.",
    causes: [
      {
        text: "DataDir in cups-files.conf is wrong, or a package of CUPS or cups-filters is not installed.",
        fix: "Remove the DataDir line, or install those packages again.",
        setting: "DataDir",
        rules: ["missing-folder"],
      },
    ],
  },
};
