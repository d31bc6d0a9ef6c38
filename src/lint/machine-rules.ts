import type { Rule } from "./rule.js";
import { badCertificate } from "./rules/machine/bad-certificate.js";
import { brokenPam } from "./rules/machine/broken-pam.js";
import { brokenUnit } from "./rules/machine/broken-unit.js";
import { damagedQueues } from "./rules/machine/damaged-queues.js";
import { descriptorLimit } from "./rules/machine/descriptor-limit.js";
import { diskSpace } from "./rules/machine/disk-space.js";
import { forbiddenAccount } from "./rules/machine/forbidden-account.js";
import { fullJobList } from "./rules/machine/full-job-list.js";
import { ineffectiveSharing } from "./rules/machine/ineffective-sharing.js";
import { listenerAddress } from "./rules/machine/listener-address.js";
import { logInJournal } from "./rules/machine/log-in-journal.js";
import { loggedProblem } from "./rules/machine/logged-problem.js";
import { missingAccount } from "./rules/machine/missing-account.js";
import { missingFolder } from "./rules/machine/missing-folder.js";
import { queueErrorPolicy } from "./rules/machine/queue-error-policy.js";
import { queuePolicy } from "./rules/machine/queue-policy.js";
import { remoteClientConf } from "./rules/machine/remote-client-conf.js";
import { replacedConfig } from "./rules/machine/replaced-config.js";
import { rootNotAdministrator } from "./rules/machine/root-not-administrator.js";
import { runningServer } from "./rules/machine/running-server.js";
import { stoppedQueue } from "./rules/machine/stopped-queue.js";
import { unusableBackend } from "./rules/machine/unusable-backend.js";

/** Only doctor runs these. They stand apart so that a lint need not load them. */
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
  listenerAddress,
  badCertificate,
  ineffectiveSharing,
  queuePolicy,
  remoteClientConf,
  loggedProblem,
  logInJournal,
];
