/** Requests beyond the standard protocol. Each takes `{ uri }` and gives text. */
export const EXPORT_REQUEST = "cupsconf/export";
export const ACCESS_TABLE_REQUEST = "cupsconf/accessTable";
