import { addCommand, lintCommand, setCommand, switchCommand, unsetCommand } from "./cause-command.js";
import { type Cause, type Messages, NO_WAY_BACK, OTHER_SERVER } from "./message.js";

const NOT_RUNNING: Cause = {
  text: "cupsd is not running.",
  check: "journalctl -u cups | cupsconf why --log -",
  fix: "Fix what its log names, and start it:",
  command: "systemctl enable --now cups",
  rules: ["running-server", "broken-unit"],
};

const NO_NETWORK_LISTENER: Cause = {
  text: "cupsd listens only on localhost. It needs a Port or Listen line for the network, and an Allow line.",
  command: switchCommand("sharePrinters"),
  ifListeners: "none-for-network",
};

const FIREWALL: Cause = {
  text: "A firewall blocks TCP port 631, or the container does not publish it.",
  fix: "Open the port, as with ufw allow 631/tcp or firewall-cmd --add-service=ipp, or give Docker -p 631:631.",
};

const OPEN_FILES: Cause = {
  text: "The limit on open files is too large for this cupsd, as in a container.",
  fix: "Start it after ulimit -n 65536, or give Docker --ulimit nofile=65536, or the unit LimitNOFILE=65536.",
  rules: ["descriptor-limit"],
};

const IDLE_EXIT: Cause = {
  text: "cupsd exited because it was idle, and only a local client starts it again.",
  command: setCommand("IdleExitTimeout", "0"),
  setting: "IdleExitTimeout",
  unless: /^0$/,
  rules: ["idle-exit"],
};

const LISTEN_FAILED = "Unable to open listen socket for address {address} - ";

/** The messages for a client that does not reach cupsd, or does not find it. */
export const CONNECTIONS: Messages = {
  "no-scheduler": {
    shown: [
      "Scheduler is not running",
      "Scheduler not responding",
      "Unable to connect to server",
      "Bad file descriptor",
      "Transport endpoint is not connected",
      "Failed to connect to server",
      "Printing service not available",
      "Service Unavailable",
      "Cannot connect to CUPS",
    ],
    statuses: ["server-error-service-unavailable"],
    whileStopped: true,
    meaning: "The client could not talk to cupsd.",
    causes: [
      NOT_RUNNING,
      OTHER_SERVER,
      {
        text: "cupsd has no Listen line for local clients.",
        command: addCommand("Listen", "/run/cups/cups.sock"),
        ifListeners: "no-socket",
      },
      { ...NO_NETWORK_LISTENER, text: `From another machine: ${NO_NETWORK_LISTENER.text}`, ifRemote: true },
    ],
  },
  "pages-cannot-connect": {
    logged: ["Unable to connect to cupsd", "Unable to connect to server", "httpConnect"],
    meaning: "A web page's program could not connect back to cupsd, so the page stays empty.",
    causes: [
      {
        text: "It runs as the User of cups-files.conf, which must be able to reach cupsd's socket.",
        check: "cupsconf doctor",
        fix: "Open the socket's folder to it:",
        command: "chmod o+x /run/cups",
        rules: ["unusable-path"],
      },
      ...NO_WAY_BACK,
    ],
  },
  "idle-exit": {
    kind: "harmless",
    logged: ["Printer sharing is off and there are no jobs pending"],
    meaning: "cupsd exits after IdleExitTimeout with nothing to do, and a local client starts it again.",
    causes: [IDLE_EXIT],
  },
  "connection-refused": {
    shown: [
      "Connection refused",
      "ERR_CONNECTION_REFUSED",
      "refused to connect",
      "Unable to connect",
      "Host is down",
      "This site can't be reached",
      "Couldn't connect to server",
      "Empty reply from server",
      "ERR_EMPTY_RESPONSE",
      "Connection reset by peer",
      "ERR_CONNECTION_RESET",
    ],
    whileStopped: true,
    meaning: "Nothing accepts connections at that address and port.",
    causes: [NO_NETWORK_LISTENER, NOT_RUNNING, IDLE_EXIT, FIREWALL],
  },
  "broken-pipe": {
    shown: ["Broken pipe"],
    whileStopped: true,
    meaning: "cupsd closed the connection in the middle of a request.",
    causes: [
      {
        text: "It was restarting, as it does after cupsctl and the web interface save cupsd.conf. A script must wait between such calls, or edit the file before cupsd starts.",
        command: switchCommand("sharePrinters"),
      },
      NOT_RUNNING,
    ],
  },
  "no-route": {
    shown: ["Connection timed out", "ERR_CONNECTION_TIMED_OUT", "No route to host"],
    meaning: "No answer came from that address.",
    causes: [
      FIREWALL,
      {
        text: "All MaxClients connections are in use.",
        command: setCommand("MaxClients", "1000"),
        raisesLimit: true,
        setting: "MaxClients",
      },
    ],
  },
  "address-in-use": {
    logged: [`${LISTEN_FAILED}Address already in use`, `${LISTEN_FAILED}Address in use`],
    shown: ["Address already in use"],
    meaning: "Something already holds {address}, so cupsd does not listen there.",
    causes: [
      {
        text: "An earlier line uses the port, as Listen localhost:631 does before Port 631.",
        check: lintCommand("conf"),
        fix: "Keep only the wider line.",
        rules: ["overlapping-listener"],
      },
      {
        text: "Another program has it: a second cupsd, the CUPS snap, or the host's CUPS beside a container.",
        check: "ss -ltnp",
        fix: "Stop that program and restart cupsd, or give cupsd another port. If it is the host's CUPS, run systemctl disable --now cups.socket cups.path cups.service there.",
        rules: ["running-server"],
      },
      {
        text: "systemd holds it, by a ListenStream of cups.socket.",
        check: "systemctl cat cups.socket",
        fix: "Remove that ListenStream, or start cupsd with -l so that it takes the socket over.",
      },
    ],
    subject: "address",
    onlyInLog: "start",
  },
  "no-ipv6": {
    kind: "harmless",
    logged: ["[v1.::1]", "[v1.::]", "[::1]", "[::]", "::1"]
      .map((host) => `Unable to open listen socket for address ${host}:{} - Cannot assign requested address`)
      .concat(
        `${LISTEN_FAILED}Address family not supported`,
        "Unable to open listen socket for address [v1.::1]:{} - Address not available",
      ),
    meaning: "IPv6 is off on this machine. cupsd continues with IPv4.",
    causes: [
      {
        text: "A Listen or Port line includes an IPv6 address.",
        fix: "To stop the message, write 127.0.0.1 for localhost in the Listen line, or 0.0.0.0:631 for a Port line.",
      },
    ],
  },
  "address-missing": {
    logged: [`${LISTEN_FAILED}Cannot assign requested address`, `${LISTEN_FAILED}Address not available`],
    shown: ["Cannot assign requested address"],
    meaning: "The machine did not have {address} when cupsd started, and cupsd does not try again.",
    causes: [
      {
        text: "cupsd started before the network was up.",
        ifListeners: "on-address",
        fix: "Put Port 631 in place of the Listen lines with addresses, or give cups.service Wants= and After=network-online.target.",
        setting: "Listen",
      },
      {
        text: "The address is an old one, or the host's in a container.",
        ifListeners: "on-address",
        check: "ip -brief address",
        fix: "Write the machine's present address in the Listen line, or Port 631.",
        rules: ["listener-address"],
      },
    ],
    subject: "address",
    onlyInLog: "start",
  },
  "cannot-listen": {
    logged: [
      `${LISTEN_FAILED}{reason}`,
      "Unable to bind socket for address {address} - {reason}",
      "Unable to listen for clients on address {address} - {reason}",
    ],
    meaning: "cupsd does not listen on {address}.",
    causes: [
      {
        text: "The folder of the socket does not exist.",
        fix: "Make it before cupsd starts, as with mkdir -p /run/cups.",
        when: { part: "reason", matches: /No such|Not a dir/ },
        rules: ["missing-folder"],
      },
      {
        text: "cupsd does not run as root, and a port under 1024 needs that. Or SELinux or AppArmor forbids the port or the path.",
        fix: "Start it as root, choose a port from 1024 up, or allow the port or the path in that policy.",
        when: { part: "reason", matches: /denied|not permitted/ },
      },
      {
        text: "The Listen line names an address or a path that cannot be used.",
        check: "cupsconf doctor",
        fix: "Correct it, or write Port 631.",
        setting: "Listen",
      },
    ],
    subject: "address",
    onlyInLog: "start",
  },
  "no-listener": {
    logged: ["No valid Listen or Port lines were found", "No listener sockets present"],
    meaning: "cupsd has nothing to listen on, and stops.",
    causes: [
      {
        text: "The file has no usable Listen or Port line.",
        command: addCommand("Listen", "localhost:631"),
        rules: ["missing-listener", "invalid-value"],
      },
    ],
  },
  "no-local-listener": {
    logged: ["No Listen or Port lines were found to allow access via localhost"],
    meaning: "cupsd has no listener for local clients, which its own web pages and filters are.",
    causes: [
      {
        text: "Every Listen line names a network address.",
        command: addCommand("Listen", "localhost:631"),
        rules: ["missing-listener"],
      },
      {
        text: 'The local listeners failed to open, and "Unable to open listen socket" before this line says why.',
        fix: "Free the port or create the socket's folder, and restart cupsd.",
      },
    ],
  },
  "unknown-host-name": {
    logged: ['Hostname lookup for "{host}" failed', "Unable to get hostname"],
    meaning: "A host name did not resolve when cupsd started.",
    causes: [
      {
        text: "A Listen line has a name that neither /etc/hosts nor DNS knew at that time.",
        check: "getent hosts {host}",
        fix: "Use Port 631 or an address.",
        rules: ["listen-by-name", "listener-address"],
      },
    ],
    onlyInLog: "start",
  },
  "duplicate-listener": {
    kind: "harmless",
    logged: ["Duplicate listen address"],
    meaning: "Two lines name the same address, and cupsd uses one.",
    causes: [
      { text: "The second line adds nothing.", fix: "Remove it.", rules: ["overlapping-listener", "duplicate-line"] },
    ],
  },
  "max-clients": {
    logged: ["Max clients reached"],
    meaning: "All connections are in use, and new clients wait.",
    causes: [
      {
        text: "MaxClients is too low for the number of clients. cupsd caps it at a third of its limit on open files.",
        raisesLimit: true,
        command: setCommand("MaxClients", "1000"),
        setting: "MaxClients",
      },
      {
        text: "One client holds many connections.",
        check: "ss -tn sport = :631",
        fix: "Stop the program on it, or limit each address:",
        command: setCommand("MaxClientsPerHost", "20"),
      },
    ],
    onlyInLog: "any time",
  },
  "max-clients-per-host": {
    logged: ["Possible DoS attack - more than {} clients connecting from {client}"],
    meaning: "{client} has as many connections as one address may have, and cupsd closes further ones.",
    causes: [
      {
        text: "Many clients share that address, behind NAT or a proxy, and MaxClientsPerHost is too low.",
        command: unsetCommand("MaxClientsPerHost"),
        setting: "MaxClientsPerHost",
      },
      {
        text: "A program on that machine is in a loop.",
        check: "ss -tn sport = :631",
        fix: "Stop or restart that program. It is often cups-browsed.",
      },
    ],
    onlyInLog: "any time",
  },
  "out-of-descriptors": {
    logged: [
      "Too many open files",
      "Unable to accept client connection",
      "Unable to create pipe",
      "cupsdStartServer: Unable to create pipes",
      "System event monitor pipe() failed",
      "Unable to add fd",
    ],
    meaning: "cupsd could not open one more file or connection.",
    causes: [
      {
        text: "Its limit on open files is too low.",
        fix: "Give the unit LimitNOFILE=65536, or use ulimit -n.",
        command: "systemctl edit cups.service",
        rules: ["descriptor-limit"],
      },
    ],
    onlyInLog: "any time",
  },
  "select-failed": {
    logged: ["cupsdDoSelect() failed", "Unable to allocate {} bytes for polling"],
    meaning: "cupsd could not wait for its connections, and stops.",
    causes: [OPEN_FILES],
    onlyInLog: "start",
  },
  "reverse-lookup": {
    logged: ["Name lookup failed", "IP lookup failed"],
    meaning: "cupsd closed a connection because the client's name and address do not match in DNS.",
    causes: [
      {
        text: "HostNameLookups is Double. Correct DNS, or allow clients by address and turn it off.",
        onlyWith: /^double$/i,
        command: setCommand("HostNameLookups", "Off"),
        setting: "HostNameLookups",
      },
    ],
    onlyInLog: "any time",
  },
  "tcp-wrappers": {
    logged: ["Connection from {client} refused by /etc/hosts.allow"],
    meaning: "TCP wrappers refused {client} before cupsd.conf was checked.",
    causes: [
      {
        text: "No line of /etc/hosts.allow covers the client.",
        fix: 'Add the line "cupsd: {client}" to /etc/hosts.allow.',
      },
    ],
    onlyInLog: "any time",
  },
  "socket-activation": {
    logged: [
      "service_add_listener:",
      "service_checkin:",
      "cups.socket: Failed to listen",
      "cups.socket: Failed to create listening socket",
      "Failed to listen on {}CUPS",
    ],
    meaning: "The service manager could not give cupsd its sockets.",
    causes: [
      {
        text: "A ListenStream of cups.socket is wrong, or another program holds it.",
        check: "systemctl cat cups.socket",
        fix: "Correct the line with systemctl edit cups.socket, or stop that program.",
        rules: ["broken-unit", "running-server"],
      },
    ],
  },
  "unit-step": {
    shown: ["Failed at step {} spawning {}cupsd"],
    meaning: "systemd could not set up what the unit asks for, so cupsd was never started.",
    causes: [
      {
        text: "The step names the kind of setting at fault, such as USER, EXEC, or NAMESPACE for PrivateTmp and ProtectSystem. A container often may not make namespaces.",
        check: "systemctl cat cups.service",
        fix: "Correct that setting, or turn it off:",
        command: "systemctl edit cups.service",
      },
    ],
  },
  masked: {
    shown: ["Unit cups.{} is masked"],
    meaning: "The unit is masked, so systemd never starts it.",
    causes: [
      { text: "Unmask it.", command: "systemctl unmask cups.service cups.socket cups.path", rules: ["broken-unit"] },
    ],
  },
  "no-avahi": {
    logged: [
      "Unable to communicate with avahi-daemon",
      "Communication with avahi-daemon has failed",
      "Unable to create master DNS-SD reference",
      "Unable to create DNS-SD thread",
    ],
    meaning: "cupsd cannot announce its printers. Printing by address still works.",
    causes: [
      {
        text: "avahi-daemon or D-Bus is not running, or not installed.",
        command: "systemctl enable --now avahi-daemon",
        rules: ["ineffective-sharing"],
      },
      {
        text: "If clients need not discover the printers, turn Browsing off.",
        command: setCommand("Browsing", "No"),
        setting: "Browsing",
      },
    ],
  },
  "not-announced": {
    logged: ["DNS-SD registration of", "DNSServiceRegister failed", "DNS Service Discovery registration error"],
    meaning: "A printer could not be announced.",
    causes: [
      {
        text: "Two queues have the same description, which is the announced name.",
        command: "lpadmin -p {queue} -D DESCRIPTION",
      },
      {
        text: "avahi-daemon has disable-publishing set, or was restarted.",
        command: "systemctl restart avahi-daemon cups",
      },
    ],
  },
  "no-credentials": {
    logged: [
      "Unable to encrypt connection: Unable to create server credentials",
      "Unable to encrypt connection: Error while reading file",
      "Unable to encrypt connection: No such file",
      "Unable to encrypt connection: Permission denied",
    ],
    meaning: "cupsd has no certificate and could not make one, so TLS fails.",
    causes: [
      {
        text: "The folder of ServerKeychain, usually /etc/cups/ssl, is missing or read-only.",
        command: "mkdir -p -m 700 /etc/cups/ssl",
        setting: "ServerKeychain",
        rules: ["bad-certificate", "missing-folder"],
      },
      {
        text: "CreateSelfSignedCerts is No, and no certificate has the server's name.",
        fix: "Put NAME.crt and NAME.key in ServerKeychain, or let cupsd make them:",
        command: setCommand("CreateSelfSignedCerts", "Yes", { file: "files" }),
        setting: "CreateSelfSignedCerts",
        unless: /^(?:yes|true)$/i,
      },
    ],
  },
  "bad-certificate": {
    logged: [
      "Base64",
      "ASN1",
      "The certificate and the given key do not match",
      "Decryption has failed",
      "The requested data were not available",
      "No certificate was found",
      "Error in parsing",
      "{}key values mismatch",
      "{}PEM routines",
    ].map((reason) => `Unable to encrypt connection: ${reason}`),
    meaning: "cupsd cannot use its certificate or its key, so TLS fails.",
    causes: [
      {
        text: "The .crt or .key in ServerKeychain is not PEM. DER can be converted.",
        command: "openssl x509 -inform DER -in OLD.crt -out NEW.crt",
      },
      {
        text: "The key has a passphrase, or is that of another certificate.",
        check: "cupsconf doctor",
        fix: "Remove the passphrase with openssl pkey, or put the right key there.",
        rules: ["bad-certificate"],
      },
    ],
  },
  "tls-mismatch": {
    logged: [
      "A packet with illegal or unsupported version",
      "No supported cipher suites",
      "Could not negotiate a supported cipher",
      "No common",
      "{}unsupported protocol",
      "{}no shared cipher",
    ].map((reason) => `Unable to encrypt connection: ${reason}`),
    meaning: "The client and cupsd have no TLS version or cipher in common.",
    causes: [
      {
        text: "The client is older than SSLOptions, or the system's crypto policy, allows. A port scanner causes this too.",
        fix: "Update the client, or lower the minimum version in SSLOptions.",
        setting: "SSLOptions",
      },
    ],
  },
  "tls-abandoned": {
    kind: "harmless",
    logged: ["Unable to encrypt connection"],
    shown: ["Your connection is not private", "ERR_CERT_AUTHORITY_INVALID", "SELF_SIGNED_CERT"],
    meaning: "A client stopped the TLS handshake. Browsers do so until you accept cupsd's self-signed certificate.",
    causes: [
      {
        text: "If a client keeps failing, the certificate has expired or is for another name.",
        check: "cupsconf doctor",
        fix: "Replace it, or remove it and its key so that cupsd makes new ones.",
        rules: ["bad-certificate"],
      },
    ],
  },
};
