import type { Rule } from "../engine/rule.js";
import { leftoverPlaceholder } from "./characters/leftover-placeholder.js";
import { longLine } from "./characters/long-line.js";
import { lookalikeCharacter } from "./characters/lookalike-character.js";
import { truncatedLine } from "./characters/truncated-line.js";
import { brokenBlock } from "./reading/broken-block.js";
import { commentInValue } from "./reading/comment-in-value.js";
import { corruptLimit } from "./reading/corrupt-limit.js";
import { dnssdSubtype } from "./reading/dnssd-subtype.js";
import { filterVariable } from "./reading/filter-variable.js";
import { invalidLimit } from "./reading/invalid-limit.js";
import { invalidValue } from "./reading/invalid-value.js";
import { locationPath } from "./reading/location-path.js";
import { misplacedDirective } from "./reading/misplaced-directive.js";
import { misreadValue } from "./reading/misread-value.js";
import { needsHostnameLookups } from "./reading/needs-hostname-lookups.js";
import { notAConfig } from "./reading/not-a-config.js";
import { pageLogFormat } from "./reading/page-log-format.js";
import { textAfterTag } from "./reading/text-after-tag.js";
import { unavailableDirective } from "./reading/unavailable-directive.js";
import { unknownDirective } from "./reading/unknown-directive.js";
import { wrongFile } from "./reading/wrong-file.js";

/**
 * The rules of the groups "reading" and "characters", in the order in which they run. They are listed apart from the
 * others because every edit runs them, and a bundle of `edit` should not hold the rest.
 */
export const READING_RULES: readonly Rule[] = [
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
];
