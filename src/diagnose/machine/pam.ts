import { exists, type Root, textAt } from "./root.js";

/** A line of PAM's configuration that names something which is not there. */
export interface PamFault {
  path: string;
  line: number;
  missing: string;
}

const CONFIG_FOLDERS = ["/etc/pam.d", "/usr/lib/pam.d", "/usr/etc/pam.d"];

function moduleFolders(root: Root): string[] {
  const libraries = ["/lib", "/usr/lib", "/lib64", "/usr/lib64"];
  const multiarch = libraries.flatMap((top) =>
    (root.list(top) ?? []).filter((name) => name.includes("-linux-")).map((name) => `${top}/${name}`),
  );
  return [...libraries, ...multiarch].map((folder) => `${folder}/security`).filter((folder) => exists(root, folder));
}

/** cupsd uses the auth and account stacks. PAM fails a stack whose file or required module it cannot load. */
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
      const [, all, control = "", name = all] =
        /^\s*(?:@include\s+([^\s#]+)|-?(?:auth|account)\s+(\[[^\]]*\]|\S+)\s+([^\s#]+))/i.exec(text) ?? [];
      if (name === undefined) return [];
      const fault = [{ path, line: index + 1, missing: name }];
      if (all || /^(?:include|substack)$/i.test(control)) {
        const included = find(name, CONFIG_FOLDERS);
        return included ? faultsIn(included) : fault;
      }
      // Debian's stacks skip pam_deny only on this module's success.
      const isNeeded =
        /^requi/i.test(control) || (/success=1\b/.test(control) && !/success=[2-9]/.test(textAt(root, path) ?? ""));
      return isNeeded && folders.length > 0 && !find(name, folders) ? fault : [];
    });
  }
  const own = find("cups", CONFIG_FOLDERS) ?? find("other", CONFIG_FOLDERS);
  return own ? faultsIn(own) : [];
}
