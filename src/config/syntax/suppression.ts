/** A parsed cupsconf-disable or cupsconf-enable comment. */
export interface SuppressionComment {
  /** The word after "cupsconf-", such as "disable-next-line". It may be misspelt. */
  form: string;
  /** The rules that the comment names. Empty means every rule. */
  rules: string[];
}

export function readSuppression(comment: string | undefined): SuppressionComment | undefined {
  const [, form, rest = ""] = /^#+\s*cupsconf-((?:dis|en)able[\w-]*)(.*)$/s.exec(comment ?? "") ?? [];
  const [names = ""] = rest.split(/(?:^|\s)--/, 1);
  return form === undefined ? undefined : { form, rules: names.match(/[^\s,]+/g) ?? [] };
}
