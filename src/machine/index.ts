// Facts from a machine's files, read through one Root.

export { type Accounts, directoryServicesOf, groupsOfUser, membersOf, readAccounts } from "./accounts.js";
export { flagsOf, nameAndValue, UNKNOWN } from "./command.js";
export { documentAt } from "./document-at.js";
export { BACKUP_ENDINGS, pathFor, queueFilePath, queueFilesIn, serverRootOf } from "./folders.js";
export { type Certificate, hasScheduler, type Installation } from "./installation.js";
export type { Launch } from "./launch.js";
export {
  BINARIES,
  findLaunch,
  hostNameOf,
  hostsOf,
  listenStreams,
  reloadCommand,
  SERVER_ROOTS,
  startOf,
} from "./launch.js";
export { type HeldFile, MemoryRoot } from "./memory-root.js";
export { describeMissingConfig, STARTED_CONTAINER } from "./missing-config.js";
export { pamFaults } from "./pam.js";
export { faultOf, type Helper, keptOutAt, type PathFault } from "./path-fault.js";
export type { OpenPort, Scheduler } from "./processes.js";
export { addressesOfMachine, findScheduler, holderOf, isLive, openPorts, socketsHeldBy } from "./processes.js";
export type { FileFacts, ImageConfig, Presence, Root } from "./root.js";
export { exists, followLinks, parentOf, pathName, pathToUse, tableOf, textAt } from "./root.js";
export { type Credentials, candidatesFor, certificateNames, isWholePair, keychainOf } from "./served-certificate.js";
export type { Assignment, Unit } from "./units.js";
export { lastIn, listenerOfStream, valuesIn, withSpecifiers, wordsOfStart } from "./units.js";
