import type { Rule } from "./rule.js";
import { badCertificate } from "./rules/bad-certificate.js";
import { brokenBlock } from "./rules/broken-block.js";
import { brokenInclude } from "./rules/broken-include.js";
import { brokenTask } from "./rules/broken-task.js";
import { cleartextPassword } from "./rules/cleartext-password.js";
import { commentInValue } from "./rules/comment-in-value.js";
import { corruptLimit } from "./rules/corrupt-limit.js";
import { deprecatedDirective } from "./rules/deprecated-directive.js";
import { dnssdSubtype } from "./rules/dnssd-subtype.js";
import { duplicateBlock } from "./rules/duplicate-block.js";
import { duplicateLine } from "./rules/duplicate-line.js";
import { endlessLog } from "./rules/endless-log.js";
import { filterVariable } from "./rules/filter-variable.js";
import { idleExit } from "./rules/idle-exit.js";
import { incompletePolicy } from "./rules/incomplete-policy.js";
import { ineffectiveHostRule } from "./rules/ineffective-host-rule.js";
import { ineffectiveLimit } from "./rules/ineffective-limit.js";
import { ineffectiveRequire } from "./rules/ineffective-require.js";
import { ineffectiveSetting } from "./rules/ineffective-setting.js";
import { ineffectiveSharing } from "./rules/ineffective-sharing.js";
import { invalidLimit } from "./rules/invalid-limit.js";
import { invalidValue } from "./rules/invalid-value.js";
import { ipv6Client } from "./rules/ipv6-client.js";
import { leftoverPlaceholder } from "./rules/leftover-placeholder.js";
import { listenByName } from "./rules/listen-by-name.js";
import { listenMismatch } from "./rules/listen-mismatch.js";
import { listenerAddress } from "./rules/listener-address.js";
import { locationPath } from "./rules/location-path.js";
import { logInJournal } from "./rules/log-in-journal.js";
import { logToDevice } from "./rules/log-to-device.js";
import { longLine } from "./rules/long-line.js";
import { lookalikeCharacter } from "./rules/lookalike-character.js";
import { misplacedDirective } from "./rules/misplaced-directive.js";
import { misreadValue } from "./rules/misread-value.js";
import { missingAccount } from "./rules/missing-account.js";
import { missingFolder } from "./rules/missing-folder.js";
import { missingLimitAll } from "./rules/missing-limit-all.js";
import { missingListener } from "./rules/missing-listener.js";
import { needsHostnameLookups } from "./rules/needs-hostname-lookups.js";
import { noBrowseProtocol } from "./rules/no-browse-protocol.js";
import { noMinimumTls } from "./rules/no-minimum-tls.js";
import { notAConfig } from "./rules/not-a-config.js";
import { openAdministration } from "./rules/open-administration.js";
import { openCancel } from "./rules/open-cancel.js";
import { openDocuments } from "./rules/open-documents.js";
import { openLogs } from "./rules/open-logs.js";
import { openPrinting } from "./rules/open-printing.js";
import { overlappingListener } from "./rules/overlapping-listener.js";
import { overriddenDirective } from "./rules/overridden-directive.js";
import { pageLogFormat } from "./rules/page-log-format.js";
import { privateValue } from "./rules/private-value.js";
import { queuePolicy } from "./rules/queue-policy.js";
import { remoteClientConf } from "./rules/remote-client-conf.js";
import { rootNotAdministrator } from "./rules/root-not-administrator.js";
import { satisfyAny } from "./rules/satisfy-any.js";
import { serverAliasWildcard } from "./rules/server-alias-wildcard.js";
import { systemGroup } from "./rules/system-group.js";
import { textAfterTag } from "./rules/text-after-tag.js";
import { truncatedLine } from "./rules/truncated-line.js";
import { unauthenticatedName } from "./rules/unauthenticated-name.js";
import { unavailableDirective } from "./rules/unavailable-directive.js";
import { unknownDirective } from "./rules/unknown-directive.js";
import { unknownPaper } from "./rules/unknown-paper.js";
import { unknownPolicy } from "./rules/unknown-policy.js";
import { unmetExpectation } from "./rules/unmet-expectation.js";
import { unusedSuppression } from "./rules/unused-suppression.js";
import { weakTls } from "./rules/weak-tls.js";
import { webNeedsSocket } from "./rules/web-needs-socket.js";
import { wrongFile } from "./rules/wrong-file.js";

export const RULES: readonly Rule[] = [
  notAConfig,
  lookalikeCharacter,
  longLine,
  truncatedLine,
  leftoverPlaceholder,
  brokenBlock,
  textAfterTag,
  unknownDirective,
  misplacedDirective,
  unavailableDirective,
  wrongFile,
  invalidValue,
  misreadValue,
  commentInValue,
  invalidLimit,
  corruptLimit,
  locationPath,
  needsHostnameLookups,
  pageLogFormat,
  dnssdSubtype,
  filterVariable,
  logToDevice,
  unknownPaper,
  deprecatedDirective,
  overriddenDirective,
  duplicateLine,
  duplicateBlock,
  ineffectiveLimit,
  systemGroup,
  brokenInclude,
  unusedSuppression,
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
  brokenTask,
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
  missingAccount,
  rootNotAdministrator,
  missingFolder,
  listenerAddress,
  badCertificate,
  ineffectiveSharing,
  queuePolicy,
  remoteClientConf,
  logInJournal,
];

export const RULE_NAMES: readonly string[] = RULES.map(({ name }) => name);
