// Describes the libraries that went into the bundles, given the folders that `bundle` returned.
import { readdirSync, readFileSync } from "node:fs";

const readManifest = (folder) => JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
const sortedOnce = (folders) => [...new Set(folders)].sort();

export function licenceNotices(folders) {
  return sortedOnce(folders)
    .map((folder) => {
      const { name, version, license } = readManifest(folder);
      const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
      return `${name} ${version} (${license})\n\n${file ? readFileSync(`${folder}/${file}`, "utf8") : ""}`;
    })
    .join(`\n${"-".repeat(80)}\n`);
}

function component(type, folder) {
  const { name, version, license } = readManifest(folder);
  const purl = `pkg:npm/${name.replace("@", "%40")}@${version}`;
  return { type, "bom-ref": purl, name, version, purl, licenses: [{ expression: license }] };
}

/** A CycloneDX document, for audit tools. It has no time and no serial number, so that two builds are equal. */
export function billOfMaterials(folders) {
  const libraries = sortedOnce(folders).map((folder) => component("library", folder));
  // npm may install one version of a library in several folders.
  const byPurl = new Map(libraries.map((library) => [library.purl, library]));
  const document = {
    bomFormat: "CycloneDX",
    specVersion: "1.5",
    version: 1,
    metadata: { component: component("application", ".") },
    components: [...byPurl.values()],
  };
  return `${JSON.stringify(document, null, 2)}\n`;
}
