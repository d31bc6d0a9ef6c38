import { describe, expect, it } from "vitest";
import { releaseOfImage } from "../../src/config/catalog/releases/release-names.js";
import { hasGnuSed } from "../support/needs.js";
import { builtText, deploymentsOf, findingsOf, TO } from "../support/repository.js";

const image = (...steps) => ["FROM debian:12", ...steps, ""].join("\n");
const lastLines = async (files, count = 1) => (await builtText(files)).trimEnd().split("\n").slice(-count);
const placesOf = async (files, rule) => [
  ...new Set((await findingsOf(files)).filter((one) => one.rule === rule).map(({ path, line }) => `${path}:${line}`)),
];

it.each([
  ["debian:12-slim", "debian-12"],
  ["docker.io/library/debian:bookworm-20240110@sha256:ab", "debian-12"],
  ["python:3.12-slim-bullseye", "debian-11"],
  ["ubuntu:22.04", "ubuntu-22.04"],
  ["ubuntu:noble", "ubuntu-24.04"],
  ["debian:stable-slim", "debian-13"],
  ["alpine:3.21", "alpine"],
  ["rockylinux:9", "rhel-9"],
  ["someone/cupsd:1.2", undefined],
  ["scratch", undefined],
])("the image %s has the build %s", (name, build) => {
  expect(releaseOfImage(name)).toBe(build);
});

describe("a format is read as its own program reads it", () => {
  it.each([
    ["Dockerfile", image(`RUN cat << 'E' >>${TO}`, "MaxJobs 7", "E")],
    ["Dockerfile", image(`ADD <<E ${TO}`, "MaxJobs 7", "E")],
    ["Dockerfile", `FROM debian:12 AS base\nENV N=7\nFROM base\nWORKDIR /etc/cups\nRUN echo MaxJobs $N >>cupsd.conf\n`],
    ["Dockerfile", `FROM debian:12 AS a\nRUN echo MaxJobs 7 >/x\nFROM debian:12\nCOPY --from=a /x ${TO}\n`],
    ["Dockerfile", `ARG V=12\nFROM debian:$V\nRUN echo 'MaxJobs 1\\nMaxJobs 7' >>${TO}\n`],
    ["compose.yaml", `services:\n  a:\n    command: sh -c 'N=7; echo MaxJobs $$N >>${TO}'\n`],
    ["a.yml", `- &task { path: ${TO}, line: MaxJobs 1 }\n- lineinfile: { <<: *task, line: MaxJobs 7 }\n`],
    ["a.yml", `- lineinfile: { path: ${TO}, line: "{{ item.k }} {{ item.v }}" }\n  loop: [{ k: MaxJobs, v: 7 }]\n`],
    ["a.yml", `- lineinfile: dest=${TO} line="MaxJobs 7"\n`],
    ["a.yml", `- shell: echo MaxJobs 7 >>cupsd.conf\n  args: { chdir: /etc/cups }\n`],
    [
      "a.yml",
      `#cloud-config\nruncmd:\n- cd /etc/cups\n- echo MaxJobs 7 >>cupsd.conf\nwrite_files:\n- { path: ${TO}, content: "Port 1\\n" }\n`,
    ],
    ["a.yml", `data:\n  cupsd.conf: ${btoa("MaxJobs 7\n")}\n`],
    ["a.json", `{ "provisioners": [{ "inline": ["echo MaxJobs 7 >>${TO}"] }] }\n`],
    ["user-data", `#!/bin/bash\necho MaxJobs 7 >>${TO}\n`],
    ["a.sh", `{ echo MaxJobs 7; echo done 1>&2; } >>${TO}\n`],
    ["a.sh", `ssh -p 22 "pi@$HOST" "echo MaxJobs 7 | sudo tee -a ${TO}"\n`],
    ["a.sh", `printf 'MaxJobs \\067\\n' >>${TO}\n`],
    ["a.sh", `add() { echo "$1 $2" >>${TO}; }\nfor n in 1 7; do add MaxJobs $n; done\n`],
    ["a.sh", `ON=no\necho MaxJobs 7 >>${TO}\nif [ "$ON" = yes ]; then echo Port 1 >>${TO}; fi\n`],
    ["a.sh", `mv /etc/cups /data; ln -s /data /etc/cups; echo MaxJobs 7 >>/data/cupsd.conf\n`],
  ])("%s: %j", async (name, text) => {
    expect(await lastLines({ [name]: text })).toEqual(["MaxJobs 7"]);
  });

  it("follows a path in a role's defaults", async () => {
    const files = {
      "defaults/main.yml": `print_conf: ${TO}\n`,
      "tasks/main.yml": '- lineinfile: { path: "{{ print_conf }}", line: MaxJobs 7 }\n',
    };
    expect(await lastLines(files)).toEqual(["MaxJobs 7"]);
  });

  it("follows the scripts of an image, with their arguments and the files that they source", async () => {
    const files = {
      Dockerfile: image("COPY bin /opt/bin", 'ENTRYPOINT ["/opt/bin/start"]', 'CMD ["7"]'),
      "bin/start": '#!/bin/sh\n. "$(dirname "$0")/lib.sh"\nlimit "$1"\n',
      "bin/lib.sh": `limit() { echo "MaxJobs $1" >>${TO}; }\n`,
    };
    expect(await lastLines(files)).toEqual(["MaxJobs 7"]);
    expect((await deploymentsOf(files)).servers).toMatchObject([{ path: "Dockerfile", release: "debian-12" }]);
  });

  it("keeps each value that a variable may have", async () => {
    const text = await builtText({ "a.sh": `N=1\n[ -n "$MORE" ] && N=7\necho MaxJobs $N >>${TO}\n` });
    expect(text).toMatch(/MORE.* %\}MaxJobs 7\n.*else %\}MaxJobs 1\n/);
  });

  it("does not let a step after an early exit hide one before it", async () => {
    const open = `printf 'Port 631\\n<Location />\\nAllow all\\n</Location>\\n' >${TO}`;
    const script = `if [ -n "$OPEN" ]; then ${open}; exit 0; fi\necho Listen localhost:631 >${TO}\n`;
    expect(await placesOf({ "a.sh": script }, "open-administration")).toEqual(["a.sh:1"]);
  });
});

describe.skipIf(!hasGnuSed())("a finding", () => {
  const LISTEN = `RUN sed -i 's/^Listen localhost:631/Port 631/; s/Order allow,deny/Order deny,allow/' ${TO}`;
  const NO_PASSWORDS = `sed -i '/Require/d; /AuthType/d' ${TO}`;

  it("is at the command after which it first appears, and shows the resulting line", async () => {
    const files = { Dockerfile: image(LISTEN, `RUN ${NO_PASSWORDS}`, `RUN echo MaxJobs 5 >>${TO}`) };
    const findings = (await findingsOf(files)).filter(({ rule }) => rule === "open-administration");
    expect(findings.map(({ line }) => line)).toEqual([3, 3, 3]);
    expect(findings[0].message).toMatch(/resulting line "<Location \/admin\/conf>"/);
  });

  it("is in a copied file if that has it by itself, and at the sed if not", async () => {
    const files = {
      Dockerfile: image(`COPY my.cfg ${TO}`, `RUN sed -i s/LogLevel/LogLevl/ ${TO}`),
      "my.cfg": "Listen localhost:631\nMaxJobz 5\nLogLevel warn\n",
    };
    expect((await placesOf(files, "unknown-directive")).sort()).toEqual(["Dockerfile:3", "my.cfg:2"]);
  });

  it("says on which condition it depends", async () => {
    const files = { Dockerfile: image(LISTEN, `CMD if [ "$OPEN" = 1 ]; then ${NO_PASSWORDS}; fi`) };
    const finding = (await findingsOf(files)).find(({ rule }) => rule === "open-administration");
    expect(finding).toMatchObject({ line: 3, message: expect.stringMatching(/when .*OPEN.* is true/) });
  });

  it.each([
    ["s/^Browsing On/Browsing Off/", ["Dockerfile:2"]],
    ["s/^LogLevel warn/LogLevel info/; s/^Browsing On/Browsing Off/", ["Dockerfile:2"]],
    ["/^<Location .printers>/a Allow all", ["Dockerfile:2"]],
    ["s/^Browsing Off/Browsing On/", []],
    ["s/^Browsing On/Browsing No/; s/^Browsing Yes/Browsing No/", []],
    ["/^ServerAlias/d", []],
  ])("of an edit that misses is due for sed %j: %j", async (script, places) => {
    expect(await placesOf({ Dockerfile: image(`RUN sed -i '${script}' ${TO}`) }, "ineffective-edit")).toEqual(places);
  });

  it("is not due for a line that grep finds already", async () => {
    const files = {
      Dockerfile: image(`RUN grep -q '^LogLevel' ${TO} || echo LogLevl x >>${TO}; echo MaxJobs 7 >>${TO}`),
    };
    expect(await findingsOf(files)).toEqual([]);
  });
});
