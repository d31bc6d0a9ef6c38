import { execFileSync } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { gzipSync } from "node:zlib";

const { devDependencies, scripts, ...manifest } = JSON.parse(readFileSync("package.json", "utf8"));
const HOME = "usr/share/nodejs/cupsconf";
const COMPLETIONS = {
  bash: "bash-completion/completions/cupsconf",
  zsh: "zsh/vendor-completions/_cupsconf",
  fish: "fish/vendor_completions.d/cupsconf.fish",
};

const stage = mkdtempSync(join(tmpdir(), "cupsconf-deb-"));
const output = (command, ...args) => execFileSync(command, args, { encoding: "utf8" });
const lastCommit = (format) => output("git", "log", "-1", `--format=${format}`).trim();

/** A source archive has no history, so there the time of its files stands for that of the commit. */
function origin() {
  const { DEBFULLNAME, DEBEMAIL, SOURCE_DATE_EPOCH } = process.env;
  const isCheckout = existsSync(".git");
  const usualMaintainer = isCheckout ? lastCommit("%an <%ae>") : "The authors of cupsconf <cupsconf@example.org>";
  const seconds = SOURCE_DATE_EPOCH ?? (isCheckout ? lastCommit("%at") : statSync("package.json").mtimeMs / 1000);
  return {
    maintainer: DEBFULLNAME && DEBEMAIL ? `${DEBFULLNAME} <${DEBEMAIL}>` : usualMaintainer,
    date: new Date(seconds * 1000),
    source: isCheckout ? `commit ${lastCommit("%h")}` : "a source archive",
  };
}

function put(path, content) {
  mkdirSync(dirname(join(stage, path)), { recursive: true });
  writeFileSync(join(stage, path), path.endsWith(".gz") ? gzipSync(content, { level: 9 }) : content);
}

try {
  const { maintainer, date, source } = origin();
  // The bytecode suits only the Node.js that built it, and the manual and the notes have their own places.
  const filter = (path) => !/\.(?:cache|1|txt)$/.test(path);
  for (const folder of ["bin", "dist", "schema"])
    cpSync(folder, join(stage, HOME, folder), { recursive: true, filter });
  put(`${HOME}/package.json`, JSON.stringify(manifest, null, 2));
  put(`${HOME}/bin/cupsconf.js`, readFileSync("bin/cupsconf.js", "utf8").replace("/usr/bin/env node", "/usr/bin/node"));
  mkdirSync(join(stage, "usr/bin"));
  symlinkSync("../share/nodejs/cupsconf/bin/cupsconf.js", join(stage, "usr/bin/cupsconf"));
  put("usr/share/man/man1/cupsconf.1.gz", readFileSync("dist/cupsconf.1"));
  for (const [shell, path] of Object.entries(COMPLETIONS))
    put(`usr/share/${path}`, output(process.execPath, "bin/cupsconf.js", "completion", shell));

  put("usr/share/doc/cupsconf/NEWS.gz", readFileSync("CHANGELOG.md"));
  put("usr/share/doc/cupsconf/THIRD-PARTY-LICENCES.txt.gz", readFileSync("dist/THIRD-PARTY-LICENCES.txt"));
  put(
    "usr/share/doc/cupsconf/copyright",
    `Copyright ${date.getUTCFullYear()} the authors of cupsconf.

Licensed under the Apache License 2.0: see /usr/share/common-licenses/Apache-2.0.
The libraries in its bundles have their notices in THIRD-PARTY-LICENCES.txt.gz,
and their versions in /${HOME}/dist/cupsconf.cdx.json.
`,
  );
  put(
    "usr/share/doc/cupsconf/changelog.gz",
    `cupsconf (${manifest.version}) unstable; urgency=medium\n\n  * Built from ${source}.\n\n -- ${maintainer}  ${date.toUTCString().replace("GMT", "+0000")}\n`,
  );
  put(
    "DEBIAN/control",
    `Package: cupsconf
Version: ${manifest.version}
Architecture: all
Maintainer: ${maintainer}
Installed-Size: ${Number.parseInt(output("du", "-sk", stage), 10)}
Depends: nodejs (>= ${manifest.engines.node.slice(2)})
Provides: node-cupsconf (= ${manifest.version})
Section: admin
Priority: optional
Description: check, edit and explain the configuration of CUPS
 cupsconf reads cupsd.conf as the scheduler does. It says whether cupsd will
 start, who can print or administer, and what an error message means, and it
 edits the file without losing a comment.
`,
  );
  output("chmod", "-R", "a=rX,u+w", stage);
  const target = resolve(process.argv[2] ?? `cupsconf_${manifest.version}_all.deb`);
  console.log(output("dpkg-deb", "--root-owner-group", "--build", stage, target).trim());
} finally {
  rmSync(stage, { recursive: true, force: true });
}
