// The rules that need no more than the config. Each has a file of its own, in the folder of its group.
//
// To add one, write its file (server/endless-log.ts is a short model), put it in the list below or in
// reading-rules.ts, and run `npm run generate`. That writes its name into the type RuleName, the schema of the settings
// and docs/rules.md.

import type { Rule } from "../engine/rule.js";
import { brokenTask } from "./access/broken-task.js";
import { cleartextPassword } from "./access/cleartext-password.js";
import { ineffectiveHostRule } from "./access/ineffective-host-rule.js";
import { ipv6Client } from "./access/ipv6-client.js";
import { listenMismatch } from "./access/listen-mismatch.js";
import { openAdministration } from "./access/open-administration.js";
import { openCancel } from "./access/open-cancel.js";
import { openDocuments } from "./access/open-documents.js";
import { openJobs } from "./access/open-jobs.js";
import { openLogs } from "./access/open-logs.js";
import { openPrinting } from "./access/open-printing.js";
import { queueLocation } from "./access/queue-location.js";
import { satisfyAny } from "./access/satisfy-any.js";
import { serverAliasWildcard } from "./access/server-alias-wildcard.js";
import { unauthenticatedName } from "./access/unauthenticated-name.js";
import { unmetExpectation } from "./access/unmet-expectation.js";
import { weakTls } from "./access/weak-tls.js";
import { ineffectiveEdit, notChecked } from "./deployment-rules.js";
import { brokenInclude } from "./lines/broken-include.js";
import { deprecatedDirective } from "./lines/deprecated-directive.js";
import { duplicateBlock } from "./lines/duplicate-block.js";
import { duplicateLine } from "./lines/duplicate-line.js";
import { ineffectiveLimit } from "./lines/ineffective-limit.js";
import { logToDevice } from "./lines/log-to-device.js";
import { overriddenDirective } from "./lines/overridden-directive.js";
import { systemGroup } from "./lines/system-group.js";
import { unknownPaper } from "./lines/unknown-paper.js";
import { unmetValue } from "./lines/unmet-value.js";
import { unusedSuppression } from "./lines/unused-suppression.js";
import { unworkableValue } from "./lines/unworkable-value.js";
import { READING_RULES } from "./reading-rules.js";
import { endlessLog } from "./server/endless-log.js";
import { idleExit } from "./server/idle-exit.js";
import { incompletePolicy } from "./server/incomplete-policy.js";
import { ineffectiveRequire } from "./server/ineffective-require.js";
import { ineffectiveSetting } from "./server/ineffective-setting.js";
import { listenByName } from "./server/listen-by-name.js";
import { missingLimitAll } from "./server/missing-limit-all.js";
import { missingListener } from "./server/missing-listener.js";
import { noBrowseProtocol } from "./server/no-browse-protocol.js";
import { noMinimumTls } from "./server/no-minimum-tls.js";
import { overlappingListener } from "./server/overlapping-listener.js";
import { privateValue } from "./server/private-value.js";
import { unknownPolicy } from "./server/unknown-policy.js";
import { webNeedsPort } from "./server/web-needs-port.js";
import { webNeedsSocket } from "./server/web-needs-socket.js";

/** The rules run in this order, which is also the order of the findings at one position, and of `cupsconf rules`. */
export const FILE_RULES: readonly Rule[] = [
  ...READING_RULES,
  logToDevice,
  unknownPaper,
  unworkableValue,
  deprecatedDirective,
  overriddenDirective,
  duplicateLine,
  duplicateBlock,
  ineffectiveLimit,
  systemGroup,
  brokenInclude,
  unusedSuppression,
  notChecked,
  ineffectiveEdit,
  missingListener,
  overlappingListener,
  unknownPolicy,
  incompletePolicy,
  missingLimitAll,
  ineffectiveRequire,
  ineffectiveSetting,
  idleExit,
  privateValue,
  webNeedsSocket,
  noBrowseProtocol,
  endlessLog,
  listenByName,
  noMinimumTls,
  openAdministration,
  openLogs,
  openDocuments,
  openCancel,
  openJobs,
  queueLocation,
  brokenTask,
  unmetValue,
  unmetExpectation,
  unauthenticatedName,
  satisfyAny,
  cleartextPassword,
  listenMismatch,
  ineffectiveHostRule,
  weakTls,
  serverAliasWildcard,
  ipv6Client,
  openPrinting,
  webNeedsPort,
];
