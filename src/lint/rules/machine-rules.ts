// The rules that only doctor runs. They stand apart so that a lint need not load them.

export { badCertificate } from "./machine/bad-certificate.js";
export { brokenPam } from "./machine/broken-pam.js";
export { brokenUnit } from "./machine/broken-unit.js";
export { damagedQueues } from "./machine/damaged-queues.js";
export { descriptorLimit } from "./machine/descriptor-limit.js";
export { diskSpace } from "./machine/disk-space.js";
export { forbiddenAccount } from "./machine/forbidden-account.js";
export { fullJobList } from "./machine/full-job-list.js";
export { imageUser } from "./machine/image-user.js";
export { ineffectiveSharing } from "./machine/ineffective-sharing.js";
export { listenerAddress } from "./machine/listener-address.js";
export { logInJournal } from "./machine/log-in-journal.js";
export { loggedProblem } from "./machine/logged-problem.js";
export { missingAccount } from "./machine/missing-account.js";
export { ownerSpelling } from "./machine/owner-spelling.js";
export { missingFolder, unusableBackend, unusablePath } from "./machine/path-rules.js";
export { queueErrorPolicy } from "./machine/queue-error-policy.js";
export { queuePolicy } from "./machine/queue-policy.js";
export { remoteClientConf } from "./machine/remote-client-conf.js";
export { replacedConfig } from "./machine/replaced-config.js";
export { rootNotAdministrator } from "./machine/root-not-administrator.js";
export { runningServer } from "./machine/running-server.js";
export { stoppedQueue } from "./machine/stopped-queue.js";
