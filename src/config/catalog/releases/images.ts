// The build of CUPS that a container image installs, as far as the image's name says.

import { BUILDS, type Build } from "./builds.js";

/** The build that an image of a distribution has when its tag names no release, as "latest" and "stable" do not. */
const LATEST_BUILDS: Readonly<Record<string, string>> = {
  debian: "debian-13",
  ubuntu: "ubuntu-26.04",
  alpine: "alpine",
  fedora: "fedora",
  archlinux: "arch",
  tumbleweed: "opensuse-tumbleweed",
};

const DEBIAN_SUITES: Readonly<Record<string, string>> = {
  testing: "debian-sid",
  unstable: "debian-sid",
  oldstable: "debian-12",
};

/** Debian's and Ubuntu's code names, which other images put in their tags, as python:3.12-slim-bookworm does. */
function buildOfCodeName(word: string): string | undefined {
  const isNamed = ([name, { aliases }]: [string, Build]): boolean =>
    /^(?:debian|ubuntu)-/.test(name) && aliases?.includes(word) === true;
  return Object.entries(BUILDS).find(isNamed)?.[0];
}

/** The names of builds that an image may have, the most exact first. For debian:12-slim the first is debian-12. */
export function buildNamesOfImage(image: string): string[] {
  const [, repository = "", tag = ""] = /^(.*?)(?::([\w.-]+))?(?:@.*)?$/s.exec(image.toLowerCase()) ?? [];
  const name = repository.slice(repository.lastIndexOf("/") + 1);
  const words = `${name}-${tag}`.split(/[-_]/);
  const version = /^\d+(?:\.\d+)*/.exec(tag)?.[0];
  const family = words.find((word) => Object.hasOwn(LATEST_BUILDS, word)) ?? name;
  const alpineVersion = /alpine-?(3\.\d+)/.exec(`${name}-${tag}`)?.[1];
  const redHatVersion = /^ubi(\d+)/.exec(name)?.[1];
  const isNamedAfterFamily = name.endsWith(family);
  const candidates = [
    ...words.map(buildOfCodeName),
    alpineVersion && `alpine-${alpineVersion}`,
    redHatVersion && `rhel-${redHatVersion}`,
    isNamedAfterFamily && version && `${family}-${version}`,
    family === "debian" && DEBIAN_SUITES[tag.replace(/-slim$/, "")],
    (!version || !/^(?:debian|ubuntu)$/.test(family)) && LATEST_BUILDS[family],
  ];
  return candidates.filter((candidate) => typeof candidate === "string" && candidate !== "") as string[];
}
