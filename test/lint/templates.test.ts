import { expect, it } from "vitest";
import { lint } from "../../src/index.js";
import { OFFICE } from "../support/generators.js";

const GUARD = "<Location /admin/conf>\n  AuthType Default\n  Require user @SYSTEM\n  Order allow,deny\n";
const withConf = (lines) => OFFICE.replace(GUARD, `<Location /admin/conf>\n${lines}\n`);
const check = (text) => lint(text, { fileName: "cupsd.conf.j2", cups: "debian-12" });
const warnings = (text) => check(text).diagnostics.filter(({ severity }) => severity !== "info");

it.each([
  ["{% if locked %}\nAuthType Basic\n{% endif %}", /when "locked" is false \(line \d+\)/],
  ["{% if not open %}\nAuthType Basic\n{% endif %}", /when "open" is true/],
  ["<% if @a -%>\nAuthType Basic\n<% elsif @b -%>\nAllow all\n<% else -%>\nAuthType Basic\n<% end -%>", /"@b" is true/],
  ["{{- if .Values.locked }}\nAuthType Basic\n{{- end }}", /".Values.locked" is false/],
  ["Order allow,deny\nAllow {% if wide %}all{% else %}localhost{% endif %}", /^Any.* can replace/],
])("finds what is open in %j", (lines, message) => {
  expect(warnings(withConf(lines))).toMatchObject([
    { rule: "open-administration", message: expect.stringMatching(message) },
  ]);
});

it("names the variable to whose hosts a block is open", () => {
  const text = withConf("Order allow,deny\nAllow {{ admins }}")
    .replace("Port 631", "Port 631\nWebInterface No")
    .replace("WebInterface Yes", "");
  expect(warnings(text)).toMatchObject([
    { message: expect.stringMatching(/^Whoever \{\{ admins \}\} names can replace/) },
  ]);
});

const MADE_UP_VALUE = /198\.1[89]\.|unknown\d|48631/;

it("names the variable for the user whom an expectation does not allow", () => {
  const text = OFFICE.replaceAll("Require user @SYSTEM", "Require user {{ admin }}");
  const { diagnostics } = lint(text, { fileName: "cupsd.conf.j2", expect: { administer: { users: ["@SYSTEM"] } } });
  expect(diagnostics.map(({ message }) => message)).toContainEqual(
    expect.stringContaining("password of the user {{ admin }}"),
  );
  expect(JSON.stringify(diagnostics)).not.toMatch(MADE_UP_VALUE);
});

it("drops a request that comes from a made-up address", () => {
  const text = OFFICE.replaceAll(/Allow .*/g, "Allow {{ lan }}").replace("WebInterface", "DefaultEncryption Never\n$&");
  const found = warnings(text);
  expect(found.map(({ rule }) => rule)).toContain("cleartext-password");
  expect(JSON.stringify(found)).not.toMatch(MADE_UP_VALUE);
});

it("takes one condition the same way wherever it stands", () => {
  const text = withConf(
    "Order allow,deny\n{% if far %}\nAllow all\n{% endif %}\n{% if far %}\nAuthType Basic\nRequire user @SYSTEM\n{% endif %}",
  );
  expect(warnings(text.replace("WebInterface Yes", "WebInterface No"))).toEqual([]);
});

it("skips only an answer that depends on an unknown keyword", () => {
  expect(check(withConf("AuthType {{ type }}"))).toMatchObject({
    accessSkipped: true,
    unchecked: [expect.stringContaining("{{ type }}")],
  });
  expect(check(OFFICE.replace("WebInterface Yes", "WebInterface {{ web }}")).accessSkipped).toBeUndefined();
});

it("finds an exposure behind forty branches, and says that it tried only some combinations", () => {
  const branches = Array.from({ length: 40 }, (_, n) => `{% if c${n} %}\nAuthType Basic\n{% endif %}`);
  const text = withConf(branches.join("\n"));
  expect(warnings(text).map(({ rule }) => rule)).toEqual(["open-administration"]);
  expect(check(text).unchecked).toEqual([expect.stringContaining("too many")]);
});

it("says that a line of markup was taken to add nothing", () => {
  expect(check(`{{ ansible_managed | comment }}\n${OFFICE}`)).toMatchObject({
    unchecked: [expect.stringMatching(/^line 1 /)],
  });
});
