import { relative } from "node:path";
import ts from "typescript";
import { expect, it } from "vitest";

const ENTRY_POINTS = ["src/index.ts", "src/node.ts"];

/** These only compute the editor's and the JSON's types from the catalog, and their own files do not export them. */
const PRIVATE_HELPERS = [
  ...["AnyName", "BooleanInput", "FragmentInput", "Inputs", "JsonValueFor", "KeywordsOf"],
  ...["OneOrMore", "Outputs", "ReleaseWords", "RuntimeText", "WithAnyString"],
];

const { config } = ts.readConfigFile("tsconfig.json", ts.sys.readFile);
const program = ts.createProgram(ENTRY_POINTS, ts.parseJsonConfigFileContent(config, ts.sys, ".").options);
const checker = program.getTypeChecker();

const resolved = (symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
const fileOf = (symbol) => relative(".", symbol.declarations[0].getSourceFile().fileName);

function exportsOf(path) {
  return checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(path))).map(resolved);
}

function isOwnNamedType(symbol) {
  const { Interface, TypeAlias, Class, Enum } = ts.SymbolFlags;
  return (symbol.flags & (Interface | TypeAlias | Class | Enum)) !== 0 && /^(?:src|grammar)\//.test(fileOf(symbol));
}

/** The types of ours that a declaration names, as its .d.ts would: outside function bodies and private members. */
function typesNamedIn(node, found = []) {
  if (ts.isBlock(node) || ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Private) return found;
  // A["b"] mentions the type of that one field.
  const field = ts.isIndexedAccessTypeNode(node) && checker.getSymbolAtLocation(node.indexType.literal ?? node);
  if (field?.valueDeclaration) return typesNamedIn(field.valueDeclaration, found);
  const name = ts.isTypeReferenceNode(node) ? node.typeName : ts.isExpressionWithTypeArguments(node) && node.expression;
  const symbol = name && checker.getSymbolAtLocation(name);
  if (symbol && isOwnNamedType(resolved(symbol))) found.push(resolved(symbol));
  ts.forEachChild(node, (child) => void typesNamedIn(child, found));
  return found;
}

it("exports every type that a public declaration mentions", () => {
  const exported = new Set(ENTRY_POINTS.flatMap(exportsOf));
  const reached = new Set(exported);
  const missing = [];
  for (const symbol of reached) {
    for (const mentioned of symbol.declarations.flatMap((declaration) => typesNamedIn(declaration))) {
      const isMissing = !reached.has(mentioned) && !PRIVATE_HELPERS.includes(mentioned.name);
      if (isMissing) missing.push(`${fileOf(mentioned)} ${mentioned.name} in ${symbol.name}`);
      reached.add(mentioned);
    }
  }
  expect(exported.size).toBeGreaterThan(50);
  expect(missing).toEqual([]);
});
