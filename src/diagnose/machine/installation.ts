import { BINARIES, type Launch } from "./launch.js";
import { exists, type Root } from "./root.js";

export interface Certificate {
  expires: Date;
  /** The names that the certificate is for, as one text for messages. */
  names: string;
  selfSigned: boolean;
  isFor(hostName: string): boolean;
  /** Undefined if the key cannot be parsed. */
  fitsKey(key: Uint8Array): boolean | undefined;
}

/** The CUPS of one machine, for the rules that look past the two files. */
export interface Installation {
  root: Root;
  launch: Launch;
  hostName: string | undefined;
  /** The files in which users have their own client settings. */
  ownClientFiles: readonly string[];
  now: Date;
  readCertificate(bytes: Uint8Array): Certificate | undefined;
  /** Records what could not be checked, to follow "Not checked: ". */
  skip(what: string): void;
}

/** True if cupsd itself is there. In an image without it, a missing file proves nothing. */
export function hasScheduler(root: Root): boolean {
  return exists(root, ...BINARIES);
}
