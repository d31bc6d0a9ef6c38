import { addCommand, explainCommand, setCommand, unsetCommand } from "./cause-command.js";
import {
  type Cause,
  type Messages,
  NOT_AN_ADMINISTRATOR,
  OTHER_SERVER,
  UNUSABLE_PATH,
  WEB_NEEDS_SOCKET,
} from "./message.js";

const ADDRESS_REFUSED: Cause = {
  text: "No Allow line covers the client. In a container, @LOCAL is the container's network and not your LAN.",
  command: addCommand("Allow", "{network}", { location: "{location}" }),
  onDecision: "guess",
};

const LIMIT_REFUSES: Cause = {
  text: "A <Limit> of the policy refuses the operation.",
  check: explainCommand("--from", "{client}", "--operation", "{operation}"),
  fix: "Add the user to its Require line, or the address to its Allow lines.",
  onDecision: "guess",
};

const OWN_NAME: Cause = {
  text: "cupsd does not know the name that the client used. Add it only if it is your server's own: any client can send any name.",
  command: addCommand("ServerAlias", "{host}"),
  when: { part: "client", matches: /^(?!localhost$|127\.|\[?(?:v1\.)?::1\]?$)/ },
  setting: "ServerAlias",
  unless: /^\*$/,
};

const LOCAL_PROXY: Cause = {
  text: "A proxy or an SSH tunnel on the server itself passes the name on, and over loopback ServerAlias does not count.",
  fix: "Make it send Host: localhost.",
  when: { part: "client", matches: /^(?:localhost$|127\.|\[?(?:v1\.)?::1\]?$)/ },
};

const WHILE_PRINTING: Cause["when"] = { part: "program", matches: /^lpr?$/ };

const PAM_FILE: Cause = {
  text: "/etc/pam.d/cups includes a file or a module that this system lacks.",
  check: "cupsconf doctor",
  fix: "Install the module, or include this system's own file: common-auth on Debian, password-auth on Fedora.",
  rules: ["broken-pam"],
};

/** The messages for a request that reaches cupsd and is refused. */
export const REFUSALS: Messages = {
  "invalid-host": {
    logged: ['Request from "{client}" using invalid Host: field "{host}"'],
    shown: ["invalid Host: field", "Invalid Host"],
    meaning: "cupsd refused the name in the request's Host header, with 400 Bad Request.",
    causes: [OWN_NAME, LOCAL_PROXY],
    subject: "host",
    onlyInLog: "any time",
  },
  "bad-request": {
    shown: ["Bad Request", "add '/version=1.1' to server name"],
    statuses: ["400"],
    meaning: "cupsd refused the request itself, nearly always for its Host header. By IP address it usually works.",
    causes: [OWN_NAME, LOCAL_PROXY],
  },
  forbidden: {
    shown: ["Forbidden", "You cannot access this page"],
    statuses: ["403", "Forbidden", "client-error-forbidden"],
    meaning: "cupsd refused the client's address, or the user.",
    refusal: "forbidden",
    causes: [
      {
        ...ADDRESS_REFUSED,
        when: { part: "client", matches: /^(?!localhost$)/ },
      },
      NOT_AN_ADMINISTRATOR,
      {
        text: "The job is another user's. Only its owner or an administrator may change it.",
        fix: "Do it as one of them.",
        onDecision: "guess",
        when: { part: "operation", matches: /Job/ },
      },
      LIMIT_REFUSES,
    ],
    subject: "client",
  },
  "administration-forbidden": {
    shown: ["lpadmin", "cupsctl", "cupsenable", "cupsdisable", "cupsaccept", "cupsreject", "Unable to add printer"].map(
      (who) => `${who}: Forbidden`,
    ),
    meaning: "cupsd does not let this user, or this address, administer it.",
    refusal: "forbidden",
    causes: [
      NOT_AN_ADMINISTRATOR,
      {
        text: "From another machine: no Allow line of <Location /admin> covers the client.",
        command: addCommand("Allow", "{NETWORK}", { location: "/admin" }),
        onDecision: "guess",
      },
    ],
  },
  unauthorized: {
    shown: [
      "Unauthorized",
      "Enter your username and password",
      "Held for authentication",
      "auth-info-required",
      "cups-authentication-canceled",
      "No authentication information provided",
      "Password for {user} on",
    ],
    statuses: ["Unauthorized", "client-error-not-authorized", "client-error-not-authenticated"],
    meaning: "cupsd wants a password, and got none that it accepts.",
    refusal: "unauthorized",
    causes: [
      {
        text: "The queue is not shared, or its AllowUser or DenyUser list does not allow the user.",
        check: "lpstat -l -p {queue}",
        fix: "Share it, and set the list again with the user in it:",
        command: "lpadmin -p {queue} -o printer-is-shared=true -u allow:NAMES",
        when: { part: "status", matches: /^client-error-not-authorized$/, isRequired: true },
        onDecision: "guess",
      },
      {
        text: "A Require or an AuthType covers the request. lp sends Create-Job and then Send-Document, and both must pass.",
        check: explainCommand("--task", "print", "--from", "{client}"),
        fix: "Sign in as a user whom the block names, or remove those lines.",
        onDecision: "guess",
      },
      {
        text: "The password is wrong, or the account has none. In a container root has none.",
        onDecision: "needs-refusal",
        command: "passwd {user}",
      },
      NOT_AN_ADMINISTRATOR,
      {
        text: "The queue asks for a password for the printer behind it.",
        command: "lpadmin -p {queue} -o auth-info-required=none",
        when: WHILE_PRINTING,
      },
      {
        text: "The accounts come from winbind or SSSD, which spells the name otherwise than the client. Since the fix of CVE-2026-27447, @OWNER then fails at Send-Document.",
        check: "getent passwd {user}",
        fix: "Have the client send the name as getent spells it, with a User line in its client.conf.",
        needsFinding: true,
        when: WHILE_PRINTING,
        rules: ["owner-spelling"],
      },
      { ...WEB_NEEDS_SOCKET, when: { part: "program", matches: /^$/ } },
    ],
  },
  challenge: {
    kind: "harmless",
    statuses: ["401"],
    meaning: "A client tries with no password first. It is a problem only if no 200 follows for the same request.",
    refusal: "unauthorized",
    causes: [
      {
        text: "If none follows, an AuthType or a Require asks for what the client does not have.",
        fix: "Sign in as a user whom the block names, or remove those lines.",
        onDecision: "guess",
      },
    ],
  },
  "upgrade-required": {
    shown: ["Upgrade Required", "You must access this page using the URL", "Encryption is not supported"],
    statuses: ["426", "Upgrade Required"],
    meaning: "cupsd wants TLS here. It does so before it asks a network client for a password.",
    refusal: "upgrade",
    causes: [
      {
        text: "The address starts with http: or ipp:.",
        fix: "Use https://SERVER:631 or ipps:, and accept the certificate.",
      },
      {
        text: "A proxy in front speaks plain HTTP to cupsd. Make it use https. Only on a network that you trust, let passwords travel unencrypted:",
        command: setCommand("DefaultEncryption", "IfRequested"),
        setting: "DefaultEncryption",
        unless: /^(?:never|ifrequested)$/i,
      },
      { text: "A block has Encryption Required.", fix: "Connect with TLS, or remove that line.", onDecision: "guess" },
    ],
  },
  "web-interface-off": {
    shown: ["Web Interface is Disabled", "The web interface is currently disabled"],
    meaning: "The web pages are turned off.",
    causes: [{ text: "WebInterface is No.", command: setCommand("WebInterface", "Yes"), setting: "WebInterface" }],
  },
  withheld: {
    shown: ["Withheld", "Name Unknown", "User Unknown"],
    meaning: "cupsd hides a job's name and user from all but its owner and the administrators.",
    causes: [
      {
        text: "JobPrivateValues hides them. With none, everybody who can list jobs sees them.",
        unless: /^none$/i,
        command: setCommand("JobPrivateValues", "none", { policy: "default" }),
        setting: "JobPrivateValues",
      },
      {
        text: "JobPrivateAccess says who sees them, once signed in.",
        fix: "To show them to some people only, add those to it.",
        setting: "JobPrivateAccess",
      },
    ],
  },
  "no-such-queue": {
    shown: [
      "The printer or class does not exist",
      "Invalid destination name in list",
      "No destinations added",
      "Unable to get printer status",
      "Unknown printer or class",
      "Unknown destination",
    ],
    statuses: ["client-error-not-found"],
    meaning: "The client found no such queue. lp says this also when it is not allowed to ask.",
    refusal: "hidden",
    causes: [
      {
        text: "The name is wrong, or the queue is gone.",
        check: "lpstat -e",
        fix: "Use a name from that list, or add the queue again with lpadmin -p.",
      },
      ADDRESS_REFUSED,
      { ...OWN_NAME, when: { part: "client", matches: /^$/ } },
      OTHER_SERVER,
      {
        text: "In a container, the queues are lost unless /etc/cups is a volume.",
        fix: "Mount one there, and add the queues again.",
        rules: ["damaged-queues"],
      },
    ],
    subject: "queue",
  },
  "closed-page": {
    logged: ['Files/directories such as "{path}" must be world-readable', 'Symlinks such as "{path}" are not allowed'],
    meaning: "cupsd does not serve {path}: a page must be no link, and all must be allowed to read it.",
    causes: [
      {
        ...UNUSABLE_PATH,
        text: "It is a link, or closed to others.",
        fix: "Put the file itself there, and give it the mode 644.",
      },
    ],
  },
  "not-found": {
    shown: ["Not Found"],
    statuses: ["404"],
    meaning: "cupsd has no such page or file.",
    causes: [
      { text: "The address is wrong.", fix: "Use /printers/NAME for a queue, and let no proxy add a prefix." },
      {
        text: "The package with the web pages is not installed: on Debian it is cups, and not only cups-daemon.",
        command: "apt-get install cups",
      },
      {
        text: "The page is a log, and cupsd sends that to syslog or stderr.",
        fix: "Read it with journalctl -u cups, or have cupsd write a file:",
        command: setCommand("ErrorLog", "/var/log/cups/error_log", { file: "files" }),
        when: { part: "path", matches: /^\/admin\/log/ },
        setting: "ErrorLog",
        onlyWith: /^(?:syslog|stderr)$/,
      },
      {
        text: "DocumentRoot in cups-files.conf names the wrong folder.",
        command: unsetCommand("DocumentRoot", { file: "files" }),
        setting: "DocumentRoot",
        rules: ["missing-folder"],
      },
    ],
  },
  "too-large": {
    shown: ["Request Entity Too Large", "Payload Too Large"],
    statuses: ["413", "Request Entity Too Large", "client-error-request-entity-too-large"],
    meaning: "cupsd, or a proxy in front, refused the document.",
    causes: [
      {
        text: "It is larger than LimitRequestBody.",
        command: unsetCommand("LimitRequestBody"),
        setting: "LimitRequestBody",
        unless: /^0$/,
      },
      {
        text: "It is larger than MaxRequestSize.",
        command: unsetCommand("MaxRequestSize"),
        setting: "MaxRequestSize",
        unless: /^0$/,
      },
      {
        text: "The spool folder is full or missing.",
        check: "df /var/spool/cups",
        fix: "Free some space, or restart cupsd, which creates the folder.",
        rules: ["disk-space", "missing-folder"],
      },
    ],
  },
  "wrong-password": {
    logged: [
      "pam_authenticate() returned",
      "Authentication failed for user",
      "pam_unix(cups:auth): authentication failure",
      "Unknown username",
      'Username "{user}" has no',
      "Missing Basic password",
      "Empty Basic",
    ],
    meaning: "A user could not sign in. cupsd uses the system's accounts, and has no passwords of its own.",
    causes: [
      { text: "The name or the password is wrong, or the account has no password.", command: "passwd {user}" },
      { ...PAM_FILE, needsFinding: true },
      { text: "cupsd does not run as root, so it cannot read /etc/shadow.", fix: "Start it as root." },
    ],
  },
  "account-refused": {
    logged: ["pam_acct_mgmt() returned"],
    meaning: "The password was right, and PAM refused the account.",
    causes: [
      {
        text: "The account or its password has expired.",
        check: "chage -l {user}",
        fix: "Set a new password with passwd, or lift the account's expiry:",
        command: "chage -E -1 {USER}",
      },
      { ...PAM_FILE, needsFinding: true },
    ],
    onlyInLog: "any time",
  },
  "broken-pam": {
    logged: [
      "pam_start() returned",
      "pam_set_item(",
      "pam_setcred() returned",
      "pam_authenticate() returned {} (Module is unknown)",
      "PAM unable to dlopen",
      "PAM _pam_load_conf_file",
      "PAM adding faulty module",
    ],
    meaning: "PAM failed, so nobody can sign in.",
    causes: [PAM_FILE],
  },
  "other-auth-type": {
    logged: [
      "Authorized using {}, expected",
      "Basic authentication is not enabled",
      "Kerberos authentication is not enabled",
      "GSSAPI/Kerberos authentication failed",
      "Bad authentication data",
      "Error accepting GSSAPI security context",
      "Error getting username",
      "Unable to import Kerberos",
    ],
    meaning: "The client signed in by another method than the one that cupsd asks for, or Kerberos failed.",
    causes: [
      {
        text: "AuthType or DefaultAuthType names a method that the client does not use. Passwords need Basic.",
        command: setCommand("DefaultAuthType", "Basic"),
        setting: "DefaultAuthType",
        unless: /^basic$/i,
      },
      { text: "A proxy in front passes on its own Authorization header.", fix: "Make it remove that header." },
      {
        text: "For Kerberos, the server has no key for its name, or the client has no ticket.",
        check: "klist -k",
        fix: "Add the key of host/SERVER to /etc/krb5.keytab, or run kinit on the client.",
      },
    ],
  },
  "peer-credentials": {
    logged: [
      "Unable to get peer credentials",
      "Unable to find UID {} for peer credentials",
      'User "{user}" does not exist',
      "Invalid peer credentials for",
      "PeerCred authentication not allowed",
    ],
    meaning: "A client on the Unix socket claimed a user that the server's accounts do not confirm.",
    causes: [
      {
        text: "The client is in a container, where that name has another id.",
        check: "id {user}",
        fix: "Give the account the same id on both sides.",
      },
      {
        text: "A User line in client.conf, CUPS_USER or -U names another user than the one who runs the client.",
        fix: "Remove that setting.",
      },
    ],
  },
  "stale-certificate": {
    kind: "harmless",
    logged: ["Local authentication certificate not found"],
    meaning: "A local client used a token from before cupsd restarted or renewed it, and will try again.",
    causes: [
      {
        text: "If it repeats without end, restart the client. That is often cups-browsed.",
        command: "systemctl restart cups-browsed",
      },
    ],
  },
  snap: {
    logged: ["Unable to connect to snapd", "No SNAP_COOKIE set", "Unable to check snap context", "Snap check returned"],
    meaning: "cupsd could not confirm that a client in a snap may administer it.",
    causes: [
      {
        text: "snapd is not running, or the client's snap lacks the cups-control interface.",
        command: "snap connect NAME:cups-control",
      },
    ],
  },
  "unknown-list-entry": {
    logged: ['Access control entry "{user}" not a valid'],
    meaning: "A queue's AllowUser or DenyUser list names {user}, which the system does not know.",
    causes: [
      {
        text: "The name is misspelt, or the account is gone. Set the list again.",
        command: "lpadmin -p {queue} -u allow:NAMES",
      },
    ],
    subject: "user",
  },
  "local-only": {
    shown: ["Only local users can create a local printer"],
    meaning: "A temporary queue can be made only on the client's own machine.",
    causes: [OTHER_SERVER],
  },
};
