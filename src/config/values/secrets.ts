/** A line for a message. The value of a SetEnv is often a token or a password, and messages end up in CI logs. */
export function withoutSecret(line: string): string {
  return line.replace(/(\bSetEnv\s+[^\s=]+)[\s=].*/is, "$1 …");
}
