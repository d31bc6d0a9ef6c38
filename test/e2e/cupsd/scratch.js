import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";

/** cupsd creates folders and resets owners and modes, even under -t, so every path that it has points into `root`. */
export function scratchFiles(root) {
  const folders = { ServerRoot: "etc", RequestRoot: "spool", CacheDir: "cache", StateDir: "run", TempDir: "tmp" };
  for (const folder of [...Object.values(folders), "etc/ssl"]) mkdirSync(join(root, folder), { recursive: true });
  const paths = {
    ...folders,
    AccessLog: "access_log",
    ErrorLog: "error_log",
    PageLog: "page_log",
    Printcap: "printcap",
  };
  return Object.entries(paths)
    .map(([name, path]) => `${name} ${join(root, path)}\n`)
    .join("");
}

/** Writes both files, and returns the arguments that make cupsd read them. */
export function writeConfig(root, config, cupsFiles = "") {
  const [main, files] = ["cupsd.conf", "cups-files.conf"].map((name) => join(root, "etc", name));
  writeFileSync(files, Buffer.concat([Buffer.from(scratchFiles(root)), Buffer.from(cupsFiles)]));
  writeFileSync(main, config);
  return ["-c", main, "-s", files];
}
