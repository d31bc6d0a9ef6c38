import { expect, it } from "vitest";
import { SCHEMAS } from "../../src/json/schemas/all-schemas.js";
import { cupsconfrcSchema } from "../../src/json/schemas/cupsconfrc.js";
import { directivesPage, rulesPage } from "./pages.js";
import { ruleNamesSource, ruleSummaries } from "./rule-lists.js";

// `npm run generate` writes these files.

const asJson = (value) => `${JSON.stringify(value, null, 2)}\n`;

it("src/lint/rule-name.ts is current", async () => {
  await expect(ruleNamesSource()).toMatchFileSnapshot("../../src/lint/rule-name.ts");
});

it("src/lint/rule-summaries.json is current", async () => {
  await expect(asJson(ruleSummaries())).toMatchFileSnapshot("../../src/lint/rule-summaries.json");
});

// This schema is made from the rules themselves and not from their stale copy, so that one run picks up a new rule.
const schemas = { ...SCHEMAS, cupsconfrc: () => cupsconfrcSchema(true, ruleSummaries()) };

it.each(Object.keys(schemas))("schema/%s.schema.json is current", async (name) => {
  await expect(asJson(schemas[name]())).toMatchFileSnapshot(`../../schema/${name}.schema.json`);
});

it.each([
  ["directives", directivesPage],
  ["rules", rulesPage],
])("docs/%s.md is current", async (name, page) => {
  await expect(await page()).toMatchFileSnapshot(`../../docs/${name}.md`);
});
