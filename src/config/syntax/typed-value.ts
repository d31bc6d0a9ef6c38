export type Listener =
  | { type: "socket"; path: string }
  | {
      type: "tcp";
      /** `*` for every address. */
      host: string;
      /** A string for a service name that only the machine can look up. */
      port: number | string;
    };

export interface Requirement {
  type: "valid-user" | "user" | "group";
  names: string[];
}

/** Times are in seconds and sizes in bytes. */
export type SimpleValue =
  | { kind: "boolean"; value: boolean }
  | { kind: "integer" | "size" | "time" | "mode"; value: number }
  | { kind: "keyword" | "string"; value: string }
  | { kind: "list"; value: string[] }
  | { kind: "listener"; value: Listener }
  | { kind: "require"; value: Requirement }
  | { kind: "variable"; value: { name: string; value: string } };

export interface Host {
  type: "all" | "none" | "local" | "interface" | "name" | "network";
  /** The word as cupsd reads it: "10.1.*" is "10.1.0.0/16". */
  pattern: string;
}

/** A value as cupsd holds it, with its spelling in `text`. */
export type TypedValue = (SimpleValue | { kind: "hosts"; value: Host[] }) & { text: string };
