import { describe, expect, it } from "vitest";
import { lines } from "../support/findings.js";
import { findingsOf, TO } from "../support/repository.js";

/** Each warning and error as "line rule", with the text that it marks. */
async function found(name, text) {
  const findings = await findingsOf({ [name]: text }, "debian-12");
  return findings.map(
    ({ line, column, endColumn, rule }) =>
      `${line} ${rule} ${text.split("\n")[line - 1].slice(column - 1, endColumn - 1)}`,
  );
}

const typo = (line) => [`${line} unknown-directive MaxJobz`];

describe("a mistake has the deployment file's own line and column", () => {
  it.each([
    ["a.sh", `cat >${TO} <<'E'\nListen localhost:631\nMaxJobz 5\nE\n`, 3],
    ["a.sh", `if true; then\n\tcat <<-E >>${TO}\n\t\tMaxJobs $n\n\t\tMaxJobz 5\n\tE\nfi\n`, 4],
    ["a.sh", `conf=\${CONF:-${TO}}\necho "MaxJobz 5" | sudo tee -a "$conf" >/dev/null\n`, 2],
    ["a.sh", `printf 'MaxJobs %s\\nMaxJobz 5\\n' "$n" >>"$ETC/cupsd.conf"\n`, 1],
    ["a.sh", `printf '%s\\n' \\\n 'MaxJobs 5' \\\n 'MaxJobz 5' >>${TO}\n`, 3],
    ["a.sh", `{\n  echo '<Location /x>'\n  echo '</Location>'\n  echo MaxJobz 5\n} >>${TO}\n`, 4],
    ["a.sh", `sudo sh -c 'echo "MaxJobz 5" >>${TO}'\n`, 1],
    ["a.sh", `tee -a ${TO} <<<"MaxJobz 5"\n`, 1],
    ["a.sh", `envsubst <<'E' >>${TO}\nMaxJobs $N\nMaxJobz 5\nE\n`, 3],
    ["run", `#!/usr/bin/with-contenv bashio\necho -e "MaxJobs 1\\nMaxJobz 5" >>${TO}\n`, 2],
    ["Dockerfile", `FROM x\nRUN a && \\\n # why\n echo "MaxJobs 5\\n\\\nMaxJobz 5" >> ${TO}\n`, 5],
    ["Dockerfile", `FROM x\nENV CONF ${TO}\nRUN <<E\necho MaxJobz 5 >>$CONF\nE\n`, 4],
    ["Dockerfile", `FROM x\nRUN cat <<'E' >>${TO}\n# a comment\n\nMaxJobz 5\nE\n`, 5],
    [
      "Dockerfile",
      "FROM x\nCOPY --chmod=640 <<cupsd.conf /etc/cups/\nListen localhost:$PORT\nMaxJobz 5\ncupsd.conf\n",
      4,
    ],
    ["print.Containerfile", `FROM x\nCMD ["sh", "-c", "echo \\"MaxJobz 5\\" >>${TO}; cupsd -f"]\n`, 2],
    ["a.yml", 'data:\n  cupsd.conf: "Listen localhost:631\\nMaxJobz 5\\n"\n', 2],
    ["a.yml", `- lineinfile:\n    path: ${TO}\n    line: MaxJobz 5\n`, 3],
    ["a.yml", `- blockinfile:\n    block: |\n      MaxJobs {{ n }}\n      MaxJobz 5\n    dest: ${TO}\n`, 4],
    ["a.yml", `write_files:\n- path: ${TO}\n  append: true\n  content: |-\n    MaxJobz 5\n`, 5],
    [
      "a.yml",
      `runcmd:\n- echo '<Location /x>' >>${TO}\n- echo '</Location>' >>${TO}\n- [sh, -c, "echo MaxJobz 5 >>${TO}"]\n`,
      4,
    ],
    [
      "compose.yaml",
      `services:\n  a:\n    configs: [{ source: x, target: ${TO} }]\nconfigs:\n  x:\n    content: |\n      Listen localhost:\${PORT}\n      MaxJobz 5\n`,
      8,
    ],
    [
      "map.yaml",
      "{{- if .Values.on }}\nname: {{ .Release.Name }}\ndata:\n  cupsd.conf: |\n{{- if .Values.a }}\n    MaxJobs 1\n{{- else }}\n    MaxJobs 2\n{{- end }}\n    MaxJobz 5\n{{- end }}\n",
      10,
    ],
    ["values.yaml", "extraConfig: |\n  DefaultShared No\n  Browsing No\n  MaxJobs 5\n  MaxJobz 5\n", 5],
  ])("%s: %j", async (name, text, line) => {
    expect(await found(name, text)).toEqual(typo(line));
  });

  it("also inside a message", async () => {
    const files = { "a.sh": `true\necho 'MaxJobs 1' >>${TO}\n\necho 'MaxJobs 2' >>${TO}\n` };
    expect(await findingsOf(files)).toMatchObject([{ line: 2, message: expect.stringContaining("line 4") }]);
  });

  it("in our JSON, whose keys come in any order", async () => {
    const text = lines(
      '{ "formatVersion": 1, "locations": [{ "path": "/x",|"settings": { "Allow": ["@LOCAL",|"10.0.0.0"] } }, {|"path": "/" }],|"settings": { "Port": [631] } }',
    );
    expect(await found("a.cupsd.json", text)).toEqual(
      expect.arrayContaining(['3 misread-value "10.0.0.0"', '4 open-administration "path": "/"']),
    );
  });
});

describe("there is no finding", () => {
  it.each([
    [
      "in the two ways of an if",
      "a.sh",
      `if [ "$a" ]; then echo Browsing Yes >>${TO}; else echo Browsing No >>${TO}; fi`,
    ],
    ["in the ways of a case", "a.sh", `case $a in x) echo MaxJobs 1 ;; *) echo MaxJobs 2 ;; esac >>${TO}`],
    ["after a test", "a.sh", `[ "$a" ] && echo MaxJobs 1 >>${TO} || echo MaxJobs 2 >>${TO}`],
    ["for what sed fills in later", "a.sh", `cat >${TO} <<'E'\nListen localhost:@PORT@\nE\nsed -i s/@PORT@/1/ ${TO}`],
    ["for a value of a command", "a.sh", `cat >>${TO} <<E\nMaxJobs $(nproc)\nTimeout \`x\`\nE`],
    [
      "for a line that goes into a block",
      "a.yml",
      `- lineinfile: { path: ${TO}, insertafter: "<Location /admin>", line: "  Require user @SYSTEM" }\n- lineinfile: { path: ${TO}, insertafter: "<Location /admin>", line: "  AuthType Basic" }`,
    ],
    ["for a line that is removed", "a.yml", `- lineinfile: { path: ${TO}, state: absent, line: MaxJobz 5 }`],
    ["for a path", "a.yml", `cupsd_conf: ${TO}\ncupsd.conf: files/x`],
    ["for the UPS daemon", "a.sh", "echo 'UPSTYPE usb' >>/etc/apcupsd/apcupsd.conf # like cupsd"],
    ["for supervisor", "a.sh", "cat >/etc/supervisor/conf.d/cupsd.conf <<E\n[program:cupsd]\ncommand=cupsd -f\nE"],
    ["for Apache", "a.yml", "httpd: |\n  Listen 80\n  <Location />\n    Require all granted\n  </Location>"],
    ["for a backup", "a.sh", `echo 'not CUPS' >${TO}.bak`],
  ])("%s", async (_, name, text) => {
    expect(await found(name, `${text}\n`)).toEqual([]);
  });
});

it("says on which way of a script an exposure depends", async () => {
  const text = `cat >${TO} <<'E'\nListen localhost:8631\n<Location />\nAllow all\n</Location>\nE\nif [ -n "$SHARE" ]; then\n  echo Port 631 >>${TO}\nfi\n`;
  const diagnostics = await findingsOf({ "a.sh": text }, "debian-12");
  expect(diagnostics.find(({ rule }) => rule === "open-administration").message).toMatch(/SHARE.* is true \(line 8\)/);
});

describe("suppressions", () => {
  it.each([
    ["a.sh", `cat >>${TO} <<E\n# cupsconf-disable\nFoo 1\nE\necho MaxJobz 5 >>/etc/cups/cups-files.conf\n`, 5],
    ["a.sh", `# cupsconf-disable-next-line unknown-directive\necho Foo 1 >>${TO}\necho MaxJobz 5 >>${TO}\n`, 3],
    [
      "a.yml",
      `- lineinfile: { path: ${TO}, line: Foo 1 } # cupsconf-disable-line\n- lineinfile: { path: ${TO}, line: MaxJobz 5 }\n`,
      2,
    ],
    ["a.cupsd.jsonc", '{ "lines": [\n// cupsconf-disable-next-line\n"Foo 1",\n"MaxJobz 5"] }\n', 4],
  ])("cover their own lines in %s: %j", async (name, text, line) => {
    expect(await found(name, text)).toEqual([expect.stringMatching(`^${line} unknown-directive`)]);
  });

  it("are reported where they hide nothing", async () => {
    expect(await found("a.sh", `# cupsconf-disable-next-line\necho MaxJobs 1 >>${TO}\n`)).toEqual([
      expect.stringMatching("^1 unused-suppression"),
    ]);
  });
});
