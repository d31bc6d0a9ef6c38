import { describe, expect, it } from "vitest";
import { hasGnuSed } from "../support/needs.js";
import { deploymentsOf, gapsOf, TO } from "../support/repository.js";

const causesIn = async (name, text) =>
  (await gapsOf({ [name]: `${text}\n` }, "debian-12")).map((gap) => gap.split(" ")[1]);

describe("what may change a config, and is not worked out, is a gap", () => {
  it.each([
    ["a.sh", `perl -pi -e s/a/b/ ${TO}`, "unknown-program"],
    ["a.sh", `cd /etc/cups && ed cupsd.conf <x`, "unknown-program"],
    ["a.sh", `awk 1 ${TO} >/tmp/x && mv /tmp/x ${TO}`, "unknown-content"],
    ["a.sh", `envsubst </x.tmpl >${TO}`, "unknown-content"],
    ["a.sh", `echo "$EXTRA" >>${TO}`, "unknown-content"],
    ["a.sh", `curl -s https://example.com/x | sudo tee ${TO}`, "unknown-content"],
    ["a.sh", "cp -r /config/* /etc/cups/", "unknown-content"],
    ["a.sh", `ln -sf /config/x.conf ${TO}`, "unknown-content"],
    ["a.sh", "tar -xf x.tar -C /etc/cups", "unknown-program"],
    ["a.sh", "find /etc -name cupsd.conf -exec sed -i s/a/b/ {} +", "unknown-program"],
    ["a.sh", `echo ${TO} | xargs sed -i s/a/b/`, "unknown-program"],
    ["a.sh", `files=(${TO}); for f in "\${files[@]}"; do sed -i s/a/b/ "$f"; done`, "unknown-argument"],
    ["a.sh", 'sed -i s/a/b/ "$CUPSD_CONF"', "unknown-argument"],
    ["a.sh", `sed -i "s/$OLD/x/" ${TO}`, "unknown-argument"],
    ["a.sh", `sed -i '36i Allow all' ${TO}`, "default-line-numbers"],
    ["a.sh", "cupsctl $OPTIONS", "unknown-argument"],
    ["a.sh", `python3 <<E\nopen("${TO}", "a").write("x")\nE`, "unknown-program"],
    ["a.sh", "true\nif x; then cupsctl --remote-any", "failure"],
    ["Dockerfile", `FROM x\nRUN <<E\n#!/usr/bin/env python3\nopen("${TO}", "a")\nE`, "unknown-program"],
    ["Dockerfile", `FROM x\nADD https://example.com/x ${TO}`, "unknown-content"],
    ["Dockerfile", `FROM x\nCOPY --from=other/image /x ${TO}`, "unknown-content"],
    ["a.yml", `- get_url: { url: "https://example.com/x", dest: ${TO} }`, "mention"],
    ["a.yml", `- lineinfile: { dest: ${TO}, line: "{{ item }}" }`, "unknown-argument"],
    ["a.yml", `- lineinfile: { dest: ${TO}, insertafter: "Restrict access", line: x }`, "default-comments"],
    ["a.yml", `- replace: { path: ${TO}, regexp: '^ *<Limit (.+)+X$', replace: b }`, "failure"],
    [
      "a.yml",
      `- copy:\n    dest: ${TO}\n    content: !vault |\n      $ANSIBLE_VAULT;1.1;AES256\n      6238`,
      "unknown-content",
    ],
    ["a.yml", `a: 1\nb: [${TO}`, "failure"],
    ["a.yml", "data:\n  cupsd.conf: {{ .Values.x | quote }}", "unknown-content"],
    ["compose.yaml", `services: { a: { volumes: ["/srv/x:${TO}"] } }`, "mention"],
    ["a.py", 'run([\n  "cupsctl",\n  "--share-printers"])', "mention"],
    ["a.tf", `destination = "${TO}"`, "mention"],
    ["a.next-years-format", `put ${TO}`, "mention"],
    ["a.patch", "--- a/conf/cupsd.conf.in\n+++ b/conf/cupsd.conf.in", "mention"],
    ["a.nix", 'services.printing = {\n  allowFrom = [ "all" ];\n};', "mention"],
  ])("%s: %j", async (name, text, cause) => {
    expect(await causesIn(name, text)).toEqual([cause]);
  });

  it.skipIf(!hasGnuSed()).each([
    ["'/Restrict access to the server/a Port 631'", "default-comments"],
    ["'s/^#//'", "default-comments"],
    ["'w /tmp/x'", "failure"],
    ["'1e true'", "failure"],
    ["'r /etc/passwd'", "failure"],
  ])("sed %s", async (script, cause) => {
    expect(await causesIn("a.sh", `sed -i ${script} ${TO}`)).toEqual([cause]);
  });

  it("and so is every sed where there is no GNU sed", async () => {
    const { gaps } = await deploymentsOf({ "a.sh": `sed -i s/a/b/ ${TO}` }, undefined, {
      runSed: () => ({ type: "no-gnu-sed" }),
    });
    expect(gaps).toMatchObject([{ cause: { type: "no-gnu-sed" } }]);
  });

  it.each([
    ["a variable that doubles", `A=xxxxxxxx\n${"A=$A$A\n".repeat(40)}echo $A >>${TO}`],
    ["a file that doubles", `echo x >>${TO}\n${`cat ${TO} ${TO} >/tmp/x; mv /tmp/x ${TO}\n`.repeat(40)}`],
    ["loops in loops", `${"for i in 1 2 3 4 5 6 7 8; do ".repeat(12)}true${"; done".repeat(12)}; cupsctl A=1`],
  ])("and a script that runs away: %s", async (_, text) => {
    expect(await causesIn("a.sh", text)).toEqual(["failure"]);
  });
});

describe("there is no gap", () => {
  it.each([
    ["a.sh", `grep -q Port ${TO}; cupsctl; chmod 640 ${TO}; cupsd -t -c ${TO} # sed -i s/a/b/ ${TO}`],
    ["a.sh", `cp ${TO} ${TO}.bak; cp ${TO} "${TO}.$(date +%s)"; mv ${TO}.orig ${TO}`],
    ["a.sh", `echo "run: sed -i s/a/b/ ${TO}"; log_info "Changing ${TO}"; which cupsctl`],
    ["a.sh", `awk '/Listen/ { print $2 }' ${TO}; tar -czf backup.tgz /etc/cups`],
    ["a.sh", "cp ppd/*.ppd /etc/cups/ppd/; sed -i s/a/b/ /etc/cups/cups-browsed.conf"],
    ["a.yml", `- name: Run cupsctl --remote-any\n  stat: { path: ${TO} }\n- file: { path: ${TO}, mode: "0640" }`],
    ["a.yml", "on: { push: { paths: [cupsd.conf] } }\njobs: { a: { steps: [run: cupsconf lint cupsd.conf] } }"],
    ["a.py", `# edits ${TO}\ntext = open("${TO}", "r").read()\nprint("Please edit cupsd.conf by hand")`],
    ["a.nix", "services.printing.enable = true;"],
    ["README.md", `sed -i s/a/b/ ${TO}`],
    [".gitignore", "cupsd.conf"],
    ["spec/server_spec.rb", `it { should contain_file("${TO}") }`],
    ["a.sh", "ln -sf /data/printers.conf /etc/cups/printers.conf"],
  ])("for %s: %j", async (name, text) => {
    expect(await causesIn(name, text)).toEqual([]);
  });

  it.each([
    ["a.sh", `cp "$(dirname "$0")/files/cupsd.conf" /etc/cups/`],
    ["a.yml", `- copy: { src: cupsd.conf, dest: ${TO} }`],
    ["a.pp", `file { '${TO}': source => 'puppet:///modules/cups/cupsd.conf' }`],
    ["compose.yaml", `services: { a: { volumes: ["./files/cupsd.conf:${TO}:ro"] } }`],
    ["Makefile", "install:\n\tinstall -m 644 files/cupsd.conf $(DESTDIR)/etc/cups/"],
  ])("for installing a file that is read anyway, in %s: %j", async (name, text) => {
    expect(await gapsOf({ [name]: text, "files/cupsd.conf": "Listen localhost:631\n" })).toEqual([]);
  });
});
