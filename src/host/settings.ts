import { realpathSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import type { FileKind } from "../catalog/facts.js";
import { kindOfFileName } from "../catalog/file-names.js";
import type { LintOptions, RuleSettings } from "../lint/lint.js";
import { READ_SHAPE, type ReadOptions } from "../model/read-options.js";
import type { Shape } from "../text/arguments.js";
import { obtain } from "../text/collections.js";
import { isFile, readBytes, readConfig, STDIN } from "./read-file.js";
import { about } from "./system.js";

export const RC_NAME = ".cupsconfrc.json";

interface RcSettings {
  cups?: ReadOptions["cups"];
  kind?: FileKind;
  template?: boolean;
  rules?: RuleSettings;
}

interface RcJson extends RcSettings {
  ignore?: string[];
  overrides?: (RcSettings & { files: string[] })[];
}

interface Rc {
  ignores(path: string): boolean;
  settingsFor(path: string): RcSettings;
}

/** What a caller says outright, which wins over .cupsconfrc.json. */
export interface CommonFlags extends Pick<RcSettings, "cups" | "kind" | "template"> {
  /** A path, or false for none. */
  config?: string | false;
  stdinFilename?: string;
  rules?: RuleSettings;
}

async function loadRc(path: string): Promise<Rc> {
  const [{ JsonDocument }, { validateCupsconfrc }, { default: picomatch }] = await Promise.all([
    import("../json/json-document.js"),
    import("../json/validators/cupsconfrc.js"),
    import("picomatch"),
  ]);
  const json = about(shortPath(path), () => new JsonDocument(readBytes(path)).validated<RcJson>(validateCupsconfrc));
  const matcher = (globs: readonly string[]): ((file: string) => boolean) => {
    const expand = (glob: string): string[] => {
      const anchored = /\/./.test(glob) ? glob.replace(/^\.?\//, "") : `**/${glob}`;
      return [anchored.replace(/\/$/, ""), `${anchored.replace(/\/$/, "")}/**`];
    };
    const [wanted, excepted] = [false, true].map((negated) =>
      picomatch(
        globs.filter((glob) => glob.startsWith("!") === negated).flatMap((glob) => expand(glob.replace(/^!/, ""))),
        { dot: true },
      ),
    );
    return (file) => {
      const name = relative(dirname(path), file).split(sep).join("/");
      return Boolean(wanted?.(name) && !excepted?.(name));
    };
  };
  const overrides = (json.overrides ?? []).map((override) => ({ override, matches: matcher(override.files) }));
  return {
    ignores: matcher(json.ignore ?? []),
    settingsFor: (file) => {
      const layers = [json, ...overrides.filter(({ matches }) => matches(file)).map(({ override }) => override)];
      return Object.assign({}, ...layers, { rules: Object.assign({}, ...layers.map(({ rules }) => rules)) });
    },
  };
}

function shortPath(path: string): string {
  const near = relative(".", path);
  return near.startsWith("..") ? path : near;
}

function tryRead(path: string): Uint8Array | undefined {
  try {
    return isFile(path) ? readConfig(path) : undefined;
  } catch {
    return undefined;
  }
}

export function cupsFilesBeside(path: string): string {
  return join(dirname(path), "cups-files.conf");
}

function includeReader(path: string): LintOptions["readInclude"] {
  return (included, serverRoot) => {
    const candidates = isAbsolute(included)
      ? [included]
      : [...(serverRoot ? [join(serverRoot, included)] : []), join(dirname(path), included)];
    const found = candidates.find(isFile);
    const source = found === undefined ? undefined : tryRead(found);
    if (found === undefined || !source) return undefined;
    const real = realpathSync(found);
    return { name: isFile(path) && real === realpathSync(path) ? path : shortPath(real), source };
  };
}

/** Works out how to read each file: from the flags, then the nearest .cupsconfrc.json, then what lies beside it. */
export class Settings {
  private readonly flags: CommonFlags;
  private readonly rcPaths = new Map<string, string | null>();
  private readonly rcs = new Map<string, Promise<Rc>>();
  private readonly siblings = new Map<string, Uint8Array | null>();

  constructor(flags: CommonFlags) {
    this.flags = flags;
  }

  async isIgnored(path: string): Promise<boolean> {
    const absolute = resolve(path);
    return path !== STDIN && ((await this.rcFor(absolute))?.ignores(absolute) ?? false);
  }

  async optionsFor(path: string): Promise<LintOptions> {
    const { flags } = this;
    const fileName = path === STDIN ? flags.stdinFilename : path;
    const absolute = resolve(fileName ?? "cupsd.conf");
    const rc = (await this.rcFor(absolute))?.settingsFor(absolute);
    const guessed = kindOfFileName(absolute);
    // A kind that is passed on counts as the user's word, so one that the name gives anyway is left out.
    const kind = flags.kind ?? rc?.kind ?? (guessed === kindOfFileName(fileName ?? "") ? undefined : guessed);
    return {
      cups: flags.cups ?? rc?.cups,
      kind,
      template: flags.template ?? rc?.template,
      rules: flags.rules ? { ...rc?.rules, ...flags.rules } : rc?.rules,
      fileName,
      cupsFiles: fileName !== undefined && (kind ?? guessed) === "cupsd.conf" ? this.cupsFilesFor(fileName) : undefined,
      readInclude: includeReader(fileName ?? "cupsd.conf"),
    };
  }

  private cupsFilesFor(path: string): Uint8Array | undefined {
    if (basename(path) === "cups-files.conf") return undefined;
    return obtain(this.siblings, dirname(path), () => tryRead(cupsFilesBeside(path)) ?? null) ?? undefined;
  }

  private nearestRc(folder: string): string | null {
    return obtain(this.rcPaths, folder, () => {
      const path = join(folder, RC_NAME);
      if (isFile(path)) return path;
      return dirname(folder) === folder ? null : this.nearestRc(dirname(folder));
    });
  }

  private rcFor(absolute: string): Promise<Rc> | undefined {
    const { config } = this.flags;
    if (config === false) return undefined;
    const path = config === undefined ? this.nearestRc(dirname(absolute)) : resolve(config);
    return path === null ? undefined : obtain(this.rcs, path, () => loadRc(path));
  }
}

/** How to read a file on this machine. What is not given comes from the nearest .cupsconfrc.json. */
export type FileOptions = Pick<CommonFlags, "cups" | "kind" | "config">;

export const FILE_SHAPE: Shape<FileOptions> = {
  cups: READ_SHAPE.cups,
  kind: READ_SHAPE.kind,
  config: { name: "a path or false", has: (value) => typeof value === "string" || value === false },
};
