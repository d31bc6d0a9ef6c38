import { isAtLeastVersion, type Release } from "../../../config/catalog/releases/releases.js";

/** How cupsctl behaves, where releases differ. */
export interface CupsctlTraits {
  /** The directives that cupsctl refuses to set. */
  refusedDirectives: readonly string[];
  /** Each call acts as if it had --remote-any where the file has "Allow all". --no-remote-any alone does nothing. */
  reappliesRemoteAny: boolean;
  /** The Locations to which --remote-admin adds access rules. */
  adminLocations: readonly string[];
  /** The Locations that lose their old access rules first. */
  clearedLocations: readonly string[];
  /** A call that leaves --remote-any as it is writes "Allow all" again, and not "Allow @LOCAL". */
  remembersRemoteAny: boolean;
}

const WITHOUT_LOG = ["/admin", "/admin/conf"];
const WITH_LOG = [...WITHOUT_LOG, "/admin/log"];

const REFUSED = `AccessLog CacheDir ConfigFilePerm DataDir DocumentRoot ErrorLog FatalErrors FileDevice Group Listen
  LogFilePerm PageLog PassEnv Port Printcap PrintcapFormat RemoteRoot RequestRoot ServerBin ServerCertificate ServerKey
  ServerKeychain ServerRoot SetEnv StateDir SystemGroup SystemGroupAuthKey TempDir User`.split(/\s+/);

const OLDEST: CupsctlTraits = {
  refusedDirectives: ["Listen", "Port"],
  reappliesRemoteAny: true,
  adminLocations: WITHOUT_LOG,
  clearedLocations: WITHOUT_LOG,
  remembersRemoteAny: false,
};

const HISTORY: readonly (readonly [since: string, changes: Partial<CupsctlTraits>])[] = [
  ["2.1.2", { adminLocations: WITH_LOG }],
  ["2.2.0", { reappliesRemoteAny: false }],
  ["2.2.12", { refusedDirectives: [...REFUSED, "FontPath", "LPDConfigFile", "SMBConfigFile"] }],
  ["2.3.1", { clearedLocations: WITH_LOG }],
  ["2.4.0", { remembersRemoteAny: true }],
  ["2.4.1", { refusedDirectives: REFUSED }],
];

export function cupsctlTraits(release: Release): CupsctlTraits {
  const reached = HISTORY.filter(([since]) => isAtLeastVersion(release, since));
  return Object.assign({ ...OLDEST }, ...reached.map(([, changes]) => changes));
}
