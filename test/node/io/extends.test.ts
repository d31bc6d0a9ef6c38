import { expect, it } from "vitest";
import { scratch } from "../../support/scratch.js";

function printed(files) {
  const texts = Object.entries(files).map(([name, settings]) => [name, JSON.stringify(settings)]);
  return scratch({ "cupsd.conf": "Port 631\n", ...Object.fromEntries(texts) }).run("lint --print-config cupsd.conf");
}

const SITE = { expect: { print: { password: true, onlyFrom: ["10.0.0.0/8"] }, MaxJobs: { min: 10, max: 100 } } };

it.each([
  [
    "adds a key to a task",
    { print: { from: ["10.1.0.0/16"] } },
    { print: { ...SITE.expect.print, from: ["10.1.0.0/16"] } },
  ],
  ["replaces a list whole", { print: { onlyFrom: [] } }, { print: { password: true, onlyFrom: [] } }],
  ["drops one key with null", { print: { onlyFrom: null } }, { print: { password: true } }],
  ["changes one bound", { MaxJobs: { max: 200 } }, { MaxJobs: { min: 10, max: 200 } }],
])("extends %s, and keeps the rest", (_, own, merged) => {
  const { stdout } = printed({ "site.json": SITE, ".cupsconfrc.json": { extends: "./site.json", expect: own } });
  expect(JSON.parse(stdout).expect).toEqual({ ...SITE.expect, ...merged });
});

const chain = (count, step) =>
  Object.fromEntries(
    Array.from({ length: count }, (_, at) => {
      const next = step.map((ahead) => at + ahead).filter((index) => index < count);
      const settings = { extends: next.map((index) => `./${index}.json`), expect: { MaxJobs: { max: 100 + at } } };
      return [at === 0 ? ".cupsconfrc.json" : `${at}.json`, settings];
    }),
  );

it("reads forty files that each extend the next two", () => {
  expect(JSON.parse(printed(chain(40, [1, 2])).stdout).expect).toEqual({ MaxJobs: { max: 100 } });
});

it("names the limit of a chain that is too deep", () => {
  expect(printed(chain(80, [1]))).toMatchObject({ status: 2, stderr: expect.stringContaining("64") });
});
