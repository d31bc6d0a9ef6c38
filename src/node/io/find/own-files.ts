// Whether a file that nobody named is a cupsd.conf or a cups-files.conf.

import { basename, dirname, resolve } from "node:path";
import {
  describeOtherCupsFile,
  hasCupsdName,
  isFragmentName,
  isInCupsdFolder,
} from "../../../config/catalog/file-names.js";
import { detectForeignFile } from "../../../config/model/load/load.js";
import { looksLikeCupsConfig, looksUnrelatedToCups } from "../../../config/model/load/ownership.js";
import type { ReadOptions } from "../../../config/model/load/read-options.js";
import { isTemplateName } from "../../../config/syntax/template.js";
import type { Decoded } from "../../../util/source.js";
import { withForwardSlashes } from "../paths.js";

/** Such as templates/cupsd/_top.erb, of which a module joins the file. */
export function isTemplatePart(path: string): boolean {
  return isTemplateName(path) && isInCupsdFolder(path) && !hasCupsdName(path) && !/\.\w+\.\w+$/.test(basename(path));
}

export function isConfName(path: string): boolean {
  if (!isTemplateName(path)) return path.endsWith(".conf");
  return /(?:\.conf|(?:^|[/\\])(?:cupsd|cups-files))\.\w+$/.test(path) || isTemplatePart(path);
}

/** /etc/cups/cupsd.conf is cupsd's whatever has been written into it. */
function isAtHome(path: string): boolean {
  return /(?:^|\/)cups\/(?:cupsd|cups-files)\.conf$/.test(withForwardSlashes(resolve(path)));
}

export function isAnothers(path: string, options: ReadOptions, content: Decoded | undefined): boolean {
  if (!content || isAtHome(path)) return false;
  // tmpfiles.d, logrotate.d and their like name each file after the service that it is for.
  const isAboutUs = options.kind === undefined && /(?:\.d|(?:^|\/)init)\/cupsd\.conf$/.test(withForwardSlashes(path));
  return (
    detectForeignFile(content, options)?.ownedElsewhere === true ||
    (isAboutUs && looksUnrelatedToCups(content, options))
  );
}

/** By its name, or if it reads like a cupsd.conf. --kind has no say here. `content` is undefined if it cannot be read. */
export function isSchedulerConfig(path: string, content: Decoded | undefined): boolean {
  if (describeOtherCupsFile(path)) return false;
  const options = { fileName: path };
  if (isTemplatePart(path)) return content !== undefined && !looksUnrelatedToCups(content, options);
  if (hasCupsdName(path) || isInCupsdFolder(path)) return !isAnothers(path, options, content);
  return content !== undefined && !detectForeignFile(content, options) && looksLikeCupsConfig(content, options);
}

/** Where other files of ours lie. */
export interface OwnFolders {
  has(folder: string): boolean;
}

/** Other programs have a conf.d too. Ours has a file of ours in it or beside it, and then a typo is read as well. */
export function isOurFragment(path: string, content: Decoded | undefined, own: OwnFolders): boolean {
  const [folder, options] = [dirname(resolve(path)), { fileName: path }];
  if (!content || !isFragmentName(resolve(path)) || describeOtherCupsFile(path) || detectForeignFile(content, options))
    return false;
  if (own.has(folder)) return true;
  return (
    own.has(dirname(folder)) &&
    (/^(?:conf\.d|fragments|cups.*)$/.test(basename(folder)) || !looksUnrelatedToCups(content, options))
  );
}
