// doctor's checks: lint rules that also look at the machine. doctor hands them to the lint engine together with the
// file rules, so settings, suppressions and reporters treat both alike, and a plain lint never loads them.
// For example, missing-folder reports "ServerKeychain /srv/keys" if the machine has no such folder.
//
// To add one, write its file with machineRule(), put it in the list below, and run `npm run generate`.

import type { Rule } from "../../lint/engine/rule.js";
import { badCertificate } from "./bad-certificate.js";
import { brokenPam } from "./broken-pam.js";
import { brokenUnit } from "./broken-unit.js";
import { damagedQueues } from "./damaged-queues.js";
import { descriptorLimit } from "./descriptor-limit.js";
import { diskSpace } from "./disk-space.js";
import { forbiddenAccount } from "./forbidden-account.js";
import { fullJobList } from "./full-job-list.js";
import { imageUser } from "./image-user.js";
import { ineffectiveSharing } from "./ineffective-sharing.js";
import { listenerAddress } from "./listener-address.js";
import { logInJournal } from "./log-in-journal.js";
import { loggedProblem } from "./logged-problem.js";
import { missingAccount } from "./missing-account.js";
import { ownerSpelling } from "./owner-spelling.js";
import { missingFolder, unusableBackend, unusablePath } from "./path-rules.js";
import { queueErrorPolicy } from "./queue-error-policy.js";
import { queuePolicy } from "./queue-policy.js";
import { remoteClientConf } from "./remote-client-conf.js";
import { replacedConfig } from "./replaced-config.js";
import { rootNotAdministrator } from "./root-not-administrator.js";
import { runningServer } from "./running-server.js";
import { stoppedQueue } from "./stopped-queue.js";

/** The checks run in this order, after the file rules. */
export const MACHINE_RULES: readonly Rule[] = [
  brokenUnit,
  runningServer,
  descriptorLimit,
  replacedConfig,
  missingAccount,
  forbiddenAccount,
  brokenPam,
  stoppedQueue,
  damagedQueues,
  fullJobList,
  queueErrorPolicy,
  unusableBackend,
  diskSpace,
  rootNotAdministrator,
  missingFolder,
  unusablePath,
  listenerAddress,
  badCertificate,
  ineffectiveSharing,
  queuePolicy,
  remoteClientConf,
  loggedProblem(() => MACHINE_RULES),
  logInJournal,
  imageUser,
  ownerSpelling,
];
