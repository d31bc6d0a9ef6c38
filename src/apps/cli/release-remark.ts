import { DEFAULT_RELEASE } from "../../config/catalog/releases/releases.js";
import type { ReadOptions } from "../../config/model/load/read-options.js";
import { type CommonFlags, Settings } from "../../node/io/find/settings.js";
import { tryQuietly } from "../../node/io/system.js";
import { printMessage } from "../../node/io/terminal.js";

/** The releases to compare with. With the default release, they cover most of what has changed in CUPS. */
const COMMON_BUILDS = ["debian-12", "debian-11"];

/** Above this many bytes, or this many files, running again for other releases would take too long. */
const LARGEST_COMPARED = 32_768;
const MOST_COMPARED = 5;

export function settingsFor(flags: CommonFlags): Settings {
  return new Settings(flags, printMessage);
}

/** Says, once, that the release was only assumed, if another common one would give another result. */
export class ReleaseRemark {
  private compared = 0;
  private reason: string | undefined;

  /**
   * Compares one file's result across releases. `resultOn` gives a key for the result on a release, and `assumedResult`
   * is that key for the default release, if the caller has it already.
   */
  consider(
    { cups }: ReadOptions,
    size: number,
    resultOn: (cups: string | undefined) => string,
    assumedResult?: string,
  ): void {
    if (cups !== undefined || this.reason !== undefined) return;
    if (size > LARGEST_COMPARED || ++this.compared > MOST_COMPARED) {
      this.reason = "others may give another result";
      return;
    }
    const assumed = assumedResult ?? resultOn(undefined);
    const differing = COMMON_BUILDS.find((other) => tryQuietly(() => resultOn(other)) !== assumed);
    if (differing) this.reason = `${differing}, for example, gives another result`;
  }

  /** For a result that cannot be worked out again cheaply. */
  assume(): void {
    this.reason ??= "others may give another result";
  }

  tell(): void {
    if (this.reason)
      printMessage(`This is for CUPS ${DEFAULT_RELEASE}; ${this.reason}. Give your server's release with --cups.`);
  }
}

/** Compares and remarks in one step, for a command that reads one file. */
export function remarkOnRelease(...args: Parameters<ReleaseRemark["consider"]>): void {
  const remark = new ReleaseRemark();
  remark.consider(...args);
  remark.tell();
}
