import type { Rule } from "./rule.js";
import { brokenTask } from "./rules/access/broken-task.js";
import { cleartextPassword } from "./rules/access/cleartext-password.js";
import { ineffectiveHostRule } from "./rules/access/ineffective-host-rule.js";
import { ipv6Client } from "./rules/access/ipv6-client.js";
import { listenMismatch } from "./rules/access/listen-mismatch.js";
import { openAdministration } from "./rules/access/open-administration.js";
import { openCancel } from "./rules/access/open-cancel.js";
import { openDocuments } from "./rules/access/open-documents.js";
import { openLogs } from "./rules/access/open-logs.js";
import { openPrinting } from "./rules/access/open-printing.js";
import { satisfyAny } from "./rules/access/satisfy-any.js";
import { serverAliasWildcard } from "./rules/access/server-alias-wildcard.js";
import { unauthenticatedName } from "./rules/access/unauthenticated-name.js";
import { unmetExpectation } from "./rules/access/unmet-expectation.js";
import { weakTls } from "./rules/access/weak-tls.js";
import { leftoverPlaceholder } from "./rules/characters/leftover-placeholder.js";
import { longLine } from "./rules/characters/long-line.js";
import { lookalikeCharacter } from "./rules/characters/lookalike-character.js";
import { truncatedLine } from "./rules/characters/truncated-line.js";
import { brokenInclude } from "./rules/lines/broken-include.js";
import { deprecatedDirective } from "./rules/lines/deprecated-directive.js";
import { duplicateBlock } from "./rules/lines/duplicate-block.js";
import { duplicateLine } from "./rules/lines/duplicate-line.js";
import { ineffectiveLimit } from "./rules/lines/ineffective-limit.js";
import { logToDevice } from "./rules/lines/log-to-device.js";
import { overriddenDirective } from "./rules/lines/overridden-directive.js";
import { systemGroup } from "./rules/lines/system-group.js";
import { unknownPaper } from "./rules/lines/unknown-paper.js";
import { unusedSuppression } from "./rules/lines/unused-suppression.js";
import { brokenBlock } from "./rules/reading/broken-block.js";
import { commentInValue } from "./rules/reading/comment-in-value.js";
import { corruptLimit } from "./rules/reading/corrupt-limit.js";
import { dnssdSubtype } from "./rules/reading/dnssd-subtype.js";
import { filterVariable } from "./rules/reading/filter-variable.js";
import { invalidLimit } from "./rules/reading/invalid-limit.js";
import { invalidValue } from "./rules/reading/invalid-value.js";
import { locationPath } from "./rules/reading/location-path.js";
import { misplacedDirective } from "./rules/reading/misplaced-directive.js";
import { misreadValue } from "./rules/reading/misread-value.js";
import { needsHostnameLookups } from "./rules/reading/needs-hostname-lookups.js";
import { notAConfig } from "./rules/reading/not-a-config.js";
import { pageLogFormat } from "./rules/reading/page-log-format.js";
import { textAfterTag } from "./rules/reading/text-after-tag.js";
import { unavailableDirective } from "./rules/reading/unavailable-directive.js";
import { unknownDirective } from "./rules/reading/unknown-directive.js";
import { wrongFile } from "./rules/reading/wrong-file.js";
import { endlessLog } from "./rules/server/endless-log.js";
import { idleExit } from "./rules/server/idle-exit.js";
import { incompletePolicy } from "./rules/server/incomplete-policy.js";
import { ineffectiveRequire } from "./rules/server/ineffective-require.js";
import { ineffectiveSetting } from "./rules/server/ineffective-setting.js";
import { listenByName } from "./rules/server/listen-by-name.js";
import { missingLimitAll } from "./rules/server/missing-limit-all.js";
import { missingListener } from "./rules/server/missing-listener.js";
import { noBrowseProtocol } from "./rules/server/no-browse-protocol.js";
import { noMinimumTls } from "./rules/server/no-minimum-tls.js";
import { overlappingListener } from "./rules/server/overlapping-listener.js";
import { privateValue } from "./rules/server/private-value.js";
import { unknownPolicy } from "./rules/server/unknown-policy.js";
import { webNeedsPort } from "./rules/server/web-needs-port.js";
import { webNeedsSocket } from "./rules/server/web-needs-socket.js";

/** The rules that need no more than the config. */
export const FILE_RULES: readonly Rule[] = [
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
  webNeedsPort,
];
