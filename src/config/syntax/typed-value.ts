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
  | { kind: "integer" | "mode"; value: number }
  | { kind: "time"; value: number }
  | { kind: "size"; value: number }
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

/** Minutes, hours, days and weeks. */
export type TimeUnit = "m" | "h" | "d" | "w";

/** KiB, MiB and GiB. Releases with 32-bit sizes also have "t", for a tile of 262144 bytes. */
export type SizeUnit = "k" | "m" | "g" | "t";

/** The number and the unit of a time or a size, as cupsd reads them: "2D" is 2 and "d", and "1month" is 1 and "m". */
export interface Quantity<Unit extends string = TimeUnit | SizeUnit> {
  /** Null for Yes and No. */
  amount: number | null;
  /** Null for a bare number, and for Yes and No. */
  unit: Unit | null;
}

export interface TimeValue extends Quantity<TimeUnit> {
  kind: "time";
  /** In seconds. */
  value: number;
}

export interface SizeValue extends Quantity<SizeUnit> {
  kind: "size";
  /** In bytes. */
  value: number;
}

/** A value as cupsd holds it, with its spelling in `text`. */
export type TypedValue = (
  | Exclude<SimpleValue, { kind: "time" | "size" }>
  | TimeValue
  | SizeValue
  | { kind: "hosts"; value: Host[] }
) & { text: string };
