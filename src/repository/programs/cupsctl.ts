import { defaultSocket } from "../../config/catalog/default-files/default-lines.js";
import { findRelease, type Release } from "../../config/catalog/releases/releases.js";
import { findMarkup } from "../../config/syntax/template.js";
import { quote } from "../../util/escape.js";
import { asciiLower } from "../../util/words.js";
import { cupsctlTraits } from "./cupsctl/cupsctl-traits.js";
import { type CupsctlLine, copyOf, isBrokenTag, readCupsctlLine } from "./cupsctl/directives.js";
import { keepOriginalLines, meaningKey } from "./cupsctl/original-lines.js";
import { rewriteDirectives } from "./cupsctl/rewrite-directives.js";
import { addSetting, type CupsctlSetting, parseSettings } from "./cupsctl/settings.js";
import { SWITCH_SETTINGS, switchChanges } from "./cupsctl/switch-changes.js";

export interface CupsctlChange {
  type: "change";
  /** By lower-case name. A flag such as --remote-any is the setting _remote_any=1, as it is in cupsctl. */
  settings: ReadonlyMap<string, CupsctlSetting>;
  /** The port on which cupsctl reaches cupsd, which is also the one that it writes. */
  port: string;
}

export type CupsctlCall =
  | { type: "query" }
  | { type: "remote"; host: string }
  /** cupsctl exits with an error and changes nothing. */
  | { type: "rejected"; reason: string }
  | CupsctlChange;

const IPP_PORT = "631";
const SWITCH_FLAG = /^--(no-)?(debug-logging|remote-admin|remote-any|share-printers|user-cancel-any)$/;
const THIS_MACHINE = /^(?:\/.*|localhost(?:\.|\.localdomain)?|127(?:\.\d+){3}|0\.0\.0\.0|\[::1\])$/i;

function rejected(reason: string): CupsctlCall {
  return { type: "rejected", reason };
}

/** Splits the value of -h as cupsSetServer does: "host:port/version=1.1", or the path of a socket. */
function parseServer(server: string): { host: string; port: string } {
  if (server.startsWith("/")) return { host: server, port: IPP_PORT };
  const address = server.replace(/\/[^/]*$/, "");
  const withPort = /^(.*):(\d+|\$\{.*\})$/.exec(address);
  return { host: withPort?.[1] ?? address, port: withPort?.[2] ?? IPP_PORT };
}

/** Reads the arguments that follow the program's name. Old releases refuse fewer directives. */
export function parseCupsctl(args: readonly string[], release: Release = findRelease()): CupsctlCall {
  const settings = new Map<string, CupsctlSetting>();
  let server = "localhost";
  const remaining = args.values();
  for (const arg of remaining) {
    const flag = SWITCH_FLAG.exec(arg);
    if (flag) {
      addSetting(settings, { name: `_${flag[2]?.replaceAll("-", "_")}`, value: flag[1] ? "0" : "1" });
    } else if (arg === "--help") {
      return { type: "query" };
    } else if (arg.startsWith("-")) {
      if (!/^-[EUh]*$/.test(arg)) return rejected(`cupsctl has no option ${quote(arg)}.`);
      for (const letter of arg.replace(/[-E]/g, "")) {
        const { value } = remaining.next();
        if (value === undefined) return rejected(`cupsctl needs a value after -${letter}.`);
        if (letter === "h") server = value;
      }
    } else if (arg.includes("=")) {
      for (const setting of parseSettings(arg)) addSetting(settings, setting);
    } else {
      return rejected(`cupsctl takes options and NAME=VALUE settings, and ${quote(arg)} is neither.`);
    }
  }

  const refused = cupsctlTraits(release).refusedDirectives.find((name) => settings.has(asciiLower(name)));
  if (refused) return rejected(`cupsctl refuses to set ${refused}.`);
  if (settings.size === 0) return { type: "query" };
  const { host, port } = parseServer(server);
  return THIS_MACHINE.test(host) ? { type: "change", settings, port } : { type: "remote", host };
}

/** cupsctl lists the default socket only if that exists, as it does while cupsd listens on it. */
function openSocket(directives: readonly CupsctlLine[], release: Release): string | undefined {
  const socket = defaultSocket(release);
  const realPath = (path: string): string => path.replace(/^\/var\/run\//, "/run/");
  const isOpen = directives.some(({ name, value }) => name === "listen" && realPath(value ?? "") === realPath(socket));
  return isOpen ? socket : undefined;
}

/**
 * The lines of cupsd.conf after the call, with the directives that cupsAdminSetServerSettings writes, in its order.
 * Unlike there, comments, blank lines and the spelling of unchanged lines are kept, and no comment is added.
 */
export function applyCupsctl(lines: readonly string[], call: CupsctlCall, release: Release): string[] {
  if (call.type !== "change") return [...lines];
  const directives = lines.flatMap((line, index) => readCupsctlLine(line, index, release) ?? []);
  if (directives.some(isBrokenTag)) return [...lines];

  const traits = cupsctlTraits(release);
  const written = rewriteDirectives(directives, lines.length, {
    settings: call.settings,
    port: call.port,
    socket: openSocket(directives, release),
    changes: switchChanges(directives, call.settings, traits),
    traits,
  });
  return keepOriginalLines(lines, written, release);
}

const ACCESS_SETTINGS = [SWITCH_SETTINGS.remoteAdmin, SWITCH_SETTINGS.remoteAny, SWITCH_SETTINGS.sharePrinters];
const ACCESS_DIRECTIVES = ["listen", "port", "allow", "deny", "order"];
const SHARING_DIRECTIVES = ["browsing", "browselocalprotocols"];

/** False only for a line that the call leaves alone wherever it stands, and that cannot affect other lines. */
export function isReadByCupsctl(line: string, call: CupsctlCall, release: Release = findRelease()): boolean {
  const directive = readCupsctlLine(line, 0, release);
  if (call.type !== "change" || !directive) return false;
  const { name } = directive;
  const { settings } = call;

  const isTag = name.startsWith("<");
  const mayBeAnyDirective = findMarkup(line)[0]?.start === line.search(/\S/);
  const losesEscape = meaningKey(copyOf(directive), release) !== meaningKey(line, release);
  // Any line may stand in a <Limit Cancel-Job>, which is removed as a whole.
  const mayBeRemoved = settings.has(SWITCH_SETTINGS.userCancelAny);
  if (isTag || mayBeAnyDirective || losesEscape || mayBeRemoved || settings.has(name)) return true;

  if (name === "loglevel") return settings.has(SWITCH_SETTINGS.debugLogging);
  if (SHARING_DIRECTIVES.includes(name)) return settings.has(SWITCH_SETTINGS.sharePrinters);
  const setsAccess = cupsctlTraits(release).reappliesRemoteAny || ACCESS_SETTINGS.some((key) => settings.has(key));
  return setsAccess && ACCESS_DIRECTIVES.includes(name);
}
