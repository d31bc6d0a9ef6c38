import { decode } from "../text/source.js";

/** What a look at one path shows. hidden: we have no right to see it. */
export type Presence = "there" | "missing" | "hidden";

export interface Certificate {
  expires: Date;
  /** Its subject's names, for the user. */
  names: string;
  isFor(hostName: string): boolean;
}

/** A machine, or an unpacked image of one, as far as it can be read. Paths are those that its cupsd would use. */
export interface Installation {
  /** The folder of cupsd.conf. */
  serverRoot: string;
  hostName: string | undefined;
  /** The addresses of its interfaces. Undefined for an image. */
  addresses: readonly string[] | undefined;
  /** The files in which users have their own client settings. */
  ownClientFiles: readonly string[];
  now: Date;
  presence(path: string): Presence;
  read(path: string): Uint8Array | undefined;
  list(folder: string): string[] | undefined;
  certificate(path: string): Certificate | undefined;
  /** The path as the user has to give it. */
  show(path: string): string;
  /** Records what could not be checked, to follow "Not checked: ". */
  skip(what: string): void;
}

export function textOf(installation: Pick<Installation, "read">, path: string): string | undefined {
  const bytes = installation.read(path);
  return bytes && decode(bytes).text;
}

/** The fields of each line of a system table, without comments. */
export function tableOf(
  installation: Pick<Installation, "read">,
  path: string,
  separator: string | RegExp,
): string[][] | undefined {
  const lines = textOf(installation, path)
    ?.split("\n")
    .map((line) => line.replace(/#.*/, "").trim());
  return lines?.filter((line) => line !== "").map((line) => line.split(separator));
}
