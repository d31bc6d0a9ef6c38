// The rules that only doctor runs. They stand apart so that a lint need not load them.

export { badCertificate } from "./bad-certificate.js";
export { brokenPam } from "./broken-pam.js";
export { brokenUnit } from "./broken-unit.js";
export { damagedQueues } from "./damaged-queues.js";
export { descriptorLimit } from "./descriptor-limit.js";
export { diskSpace } from "./disk-space.js";
export { forbiddenAccount } from "./forbidden-account.js";
export { fullJobList } from "./full-job-list.js";
export { imageUser } from "./image-user.js";
export { ineffectiveSharing } from "./ineffective-sharing.js";
export { listenerAddress } from "./listener-address.js";
export { logInJournal } from "./log-in-journal.js";
export { loggedProblem } from "./logged-problem.js";
export { missingAccount } from "./missing-account.js";
export { ownerSpelling } from "./owner-spelling.js";
export { missingFolder, unusableBackend, unusablePath } from "./path-rules.js";
export { queueErrorPolicy } from "./queue-error-policy.js";
export { queuePolicy } from "./queue-policy.js";
export { remoteClientConf } from "./remote-client-conf.js";
export { replacedConfig } from "./replaced-config.js";
export { rootNotAdministrator } from "./root-not-administrator.js";
export { runningServer } from "./running-server.js";
export { stoppedQueue } from "./stopped-queue.js";
