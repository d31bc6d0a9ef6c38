/** A script that its parser refuses. */
export class ScriptError extends Error {
  constructor(
    message: string,
    /** In the holder. */
    readonly offset: number,
  ) {
    super(message);
  }
}
