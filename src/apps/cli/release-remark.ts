import { DEFAULT_RELEASE } from "../../config/catalog/releases/releases.js";
import type { ReadOptions } from "../../config/model/load/read-options.js";
import { type CommonFlags, Settings } from "../../node/io/find/settings.js";
import { attempt } from "../../node/io/system.js";
import { tell } from "../../node/io/terminal.js";

/** Between them and the default, these differ in most of what has changed. */
const COMMON_BUILDS = ["debian-12", "debian-11"];

/** Past this size, or this many files, a second opinion would cost more than it is worth. */
const LARGEST_COMPARED = 32_768;
const MOST_COMPARED = 5;

export function settingsFor(flags: CommonFlags): Settings {
  return new Settings(flags, tell);
}

/** Says, once, that the release was only assumed, if another common one would give another result. */
export class ReleaseRemark {
  private compared = 0;
  private reason: string | undefined;

  /** `resultOn` gives what matters of the result, as text. */
  consider({ cups }: ReadOptions, size: number, resultOn: (cups: string | undefined) => string, own?: string): void {
    if (cups !== undefined || this.reason !== undefined) return;
    if (size > LARGEST_COMPARED || ++this.compared > MOST_COMPARED) {
      this.reason = "others may give another result";
      return;
    }
    const assumed = own ?? resultOn(undefined);
    const differing = COMMON_BUILDS.find((other) => attempt(() => resultOn(other)) !== assumed);
    if (differing) this.reason = `${differing}, for example, gives another result`;
  }

  tell(): void {
    if (this.reason)
      tell(`This is for CUPS ${DEFAULT_RELEASE}; ${this.reason}. Give your server's release with --cups.`);
  }
}

/** The same for a command that reads one file. */
export function remarkOnRelease(...args: Parameters<ReleaseRemark["consider"]>): void {
  const remark = new ReleaseRemark();
  remark.consider(...args);
  remark.tell();
}
