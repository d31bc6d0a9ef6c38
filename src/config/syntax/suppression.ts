/** What a cupsconf-disable or cupsconf-enable comment says. */
export interface SuppressionComment {
  /** What follows "cupsconf-". It may be misspelt. */
  form: string;
  /** Empty for every rule. */
  rules: string[];
}

export function readSuppression(comment: string | undefined): SuppressionComment | undefined {
  const [, form, rest = ""] = /^#+\s*cupsconf-((?:dis|en)able[\w-]*)(.*)$/s.exec(comment ?? "") ?? [];
  const [names = ""] = rest.split(/(?:^|\s)--/, 1);
  return form === undefined ? undefined : { form, rules: names.match(/[^\s,]+/g) ?? [] };
}
