import fc from "fast-check";
import { expect, it } from "vitest";
import { defaultText } from "../../src/repository/compare/default-text.js";
import { renderConfig } from "../../src/repository/target/built-config.js";
import { hasGnuSed, hasProgram, runs } from "../support/needs.js";
import { deploymentsOf, TO } from "../support/repository.js";
import { scratch } from "../support/scratch.js";

// The real dash and bash judge what we make of a script, on each way of its conditions.

const STEPS = [
  `sed -i 's/^Listen localhost:631/Port 631/' ${TO}`,
  `sed -i 's/<Location \\/>/&\\n  Allow all/' ${TO}`,
  `sed -i -e '/Require user/d' -e 's/allow,deny/deny,allow/' ${TO}`,
  `sed -i '/<Location \\/admin>/,/<\\/Location>/d' ${TO}`,
  `sed -i '/<Location \\/>/{n;s/.*/  Allow @LOCAL/}' ${TO}`,
  `sed -i '$a MaxJobs 3' ${TO}`,
  `sed -E 's/^(LogLevel) .*/\\1 info/' ${TO} >/etc/cups/new && mv /etc/cups/new ${TO}`,
  `sed -i "s|^ *Order .*|&\\n  Allow $NET|" ${TO}`,
  "NET=10.0.0.0/8",
  `echo -e 'MaxJobs 1\\nTimeout\\t2' >>${TO}`,
  `echo 'MaxCopies 1\\nMaxHoldTime \\061' >>${TO}`,
  `printf '%s %s\\n' MaxJobs 4 Timeout 5 | tee -a ${TO} >/dev/null`,
  `printf '%-12s%d\\n' MaxClients 9 >>${TO}`,
  `grep -q '^MaxJobs' ${TO} || echo MaxJobs 8 >>${TO}`,
  `cat <<-END >>${TO}\n\tServerAlias a\\$b $NET\n\tEND\ntrue`,
  `cp ${TO} /etc/cups/saved`,
  `cp /etc/cups/saved ${TO}`,
  `(cd /etc/cups && echo ServerAdmin "\${WHO:-root}" >>cupsd.conf)`,
];

const guarded = fc
  .tuple(fc.constantFrom(...STEPS), fc.constantFrom("", "", "A", "B"))
  .map(([step, name]) => (name ? `if [ -n "$${name}" ]; then\n${step}\nfi` : step));

const codeOf = (text) => text.split("\n").filter((line) => !/^\s*(?:#|$)/.test(line));

it.skipIf(!hasGnuSed() || !hasProgram("dash"))("a script gives the file that the real shell makes", async () => {
  const property = fc.asyncProperty(
    fc.array(guarded, { minLength: 1, maxLength: 6 }),
    fc.constantFrom("dash", "bash"),
    async (steps, shell) => {
      const start = [`#!/bin/${shell}`, "NET=192.0.2.0/24", `cp ${TO} /etc/cups/saved`, `echo KeepAlive On >>${TO}`];
      const script = [...start, ...steps, ""].join("\n");
      const { servers, gaps } = await deploymentsOf({ "a.sh": script }, "debian-12");
      expect(gaps).toEqual([]);
      const { built } = servers[0].configs[0];
      const box = scratch({ "a.sh": script.replaceAll("/etc/cups", '"$ETC"') });
      for (const set of [[], ["A"], ["B"], ["A", "B"]]) {
        box.write("etc/cupsd.conf", defaultText("debian-12", "cupsd.conf"));
        box.shell(`ETC=$PWD/etc ${set.map((name) => `${name}=1`).join(" ")} ${shell} a.sh`);
        const assumed = ["A", "B"].map((name) => ({ code: `[ -n "$${name}" ]`, holds: set.includes(name) }));
        expect(codeOf(renderConfig({ ...built, assumed }).mapped.text)).toEqual(codeOf(box.read("etc/cupsd.conf")));
      }
    },
  );
  await fc.assert(property, runs(120));
});
