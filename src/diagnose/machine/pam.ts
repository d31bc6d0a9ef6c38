import { exists, type Root, textAt } from "./root.js";

/** A line of PAM's configuration that names something which is not there. */
export interface PamFault {
  path: string;
  line: number;
  missing: string;
}

const CONFIG_FOLDERS = ["/etc/pam.d", "/usr/lib/pam.d", "/usr/etc/pam.d"];

/** Matches "@include FILE", or a line of the auth or account stack such as "auth required pam_unix.so". */
const STACK_LINE =
  /^\s*(?:@include\s+(?<wholeFile>[^\s#]+)|-?(?:auth|account)\s+(?<control>\[[^\]]*\]|\S+)\s+(?<target>[^\s#]+))/i;

function moduleFolders(root: Root): string[] {
  const libraries = ["/lib", "/usr/lib", "/lib64", "/usr/lib64"];
  const multiarch = libraries.flatMap((top) =>
    (root.list(top) ?? []).filter((name) => name.includes("-linux-")).map((name) => `${top}/${name}`),
  );
  return [...libraries, ...multiarch].map((folder) => `${folder}/security`).filter((folder) => exists(root, folder));
}

/**
 * Finds what is missing in the auth and account stacks, which cupsd uses. PAM fails a stack whose file or required
 * module it cannot load.
 */
export function pamFaults(root: Root): PamFault[] {
  const folders = moduleFolders(root);
  const seen = new Set<string>();
  const find = (name: string, among: readonly string[]): string | undefined =>
    (name.startsWith("/") ? [name] : among.map((folder) => `${folder}/${name}`)).find(
      (path) => root.presence(path) !== "missing",
    );

  function faultsIn(path: string): PamFault[] {
    if (seen.has(path)) return [];
    seen.add(path);
    return (textAt(root, path) ?? "").split("\n").flatMap((text, index) => {
      const { wholeFile, control = "", target } = STACK_LINE.exec(text)?.groups ?? {};
      const name = wholeFile ?? target;
      if (name === undefined) return [];
      const fault = [{ path, line: index + 1, missing: name }];
      if (wholeFile || /^(?:include|substack)$/i.test(control)) {
        const included = find(name, CONFIG_FOLDERS);
        return included ? faultsIn(included) : fault;
      }
      // Debian's stacks end in pam_deny, which success=1 jumps over. That module is needed unless another one jumps
      // too.
      const isNeeded =
        /^requi/i.test(control) || (/success=1\b/.test(control) && !/success=[2-9]/.test(textAt(root, path) ?? ""));
      return isNeeded && folders.length > 0 && !find(name, folders) ? fault : [];
    });
  }
  const own = find("cups", CONFIG_FOLDERS) ?? find("other", CONFIG_FOLDERS);
  return own ? faultsIn(own) : [];
}
