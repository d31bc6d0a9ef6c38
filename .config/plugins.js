import { readFileSync } from "node:fs";
import { build } from "esbuild";
import { shortenValidator } from "./shorten-validator.js";

const LAZY_FUNCTIONS = {
  "node:child_process": ["spawn", "spawnSync"],
  "node:stream": ["pipeline"],
  "node:os": ["homedir", "hostname", "networkInterfaces", "tmpdir"],
  "node:v8": ["getHeapStatistics"],
  "node:zlib": ["createGunzip", "gunzipSync", "gzipSync"],
};

/** Built-in modules that few runs use are loaded on first use. */
export const lazyBuiltIns = {
  name: "lazy-built-ins",
  setup(bundler) {
    bundler.onResolve({ filter: /^node:(child_process|os|stream|v8|zlib)$/ }, ({ path, namespace }) =>
      namespace === "lazy" ? { path, external: true } : { path, namespace: "lazy" },
    );
    bundler.onLoad({ filter: /./, namespace: "lazy" }, ({ path }) => {
      const used = LAZY_FUNCTIONS[path];
      return {
        contents: used.map((name) => `exports.${name} = (...args) => require("${path}").${name}(...args);`).join("\n"),
      };
    });
  },
};

const SCHEMAS = ["baseline", "config", "cupsconfrc", "requests", "tree"];
const VALIDATOR = new RegExp(`validators[/\\\\](${SCHEMAS.join("|")})\\.[jt]s$`);

/** What most runs never need goes in files of its own: by name, each with its entry point. */
export const SEPARATE = {
  diff: "diff",
  "dockerfile-ast": "dockerfile-ast",
  fzstd: "fzstd",
  "jsonc-parser": "jsonc-parser",
  picomatch: "picomatch",
  "tar-stream": "tar-stream",
  tinyglobby: "tinyglobby",
  unbash: "unbash",
  "vscode-languageserver": "vscode-languageserver/node.js",
  yaml: "yaml",
  ...Object.fromEntries(SCHEMAS.map((name) => [`validate-${name}`, `src/json/validators/${name}.ts`])),
};

export const separateFiles = {
  name: "separate-files",
  setup(bundler) {
    const filter = new RegExp(`^(${Object.keys(SEPARATE).join("|")})(?:/node)?(?:\\.js)?$`);
    bundler.onResolve({ filter }, ({ path }) => ({ path: `./${filter.exec(path)[1]}.cjs`, external: true }));
    bundler.onResolve({ filter: VALIDATOR }, ({ path }) => ({
      path: `./validate-${VALIDATOR.exec(path)[1]}.cjs`,
      external: true,
    }));
  },
};

/** Stands in for compile.ts, and gives the source of a validator in place of the function. */
const COMPILE_TO_SOURCE = `
  import standaloneCode from "ajv/dist/standalone/index.js";
  import { createAjv } from "./ajv.js";
  import { compactSchema } from "./compact-schema.js";
  export function compile(schema) {
    const ajv = createAjv({ source: true, esm: true });
    return standaloneCode(ajv, ajv.compile(compactSchema(schema)));
  }`;

/** Runs the validators' modules. The result has the source of each by its exported name, such as validateConfig. */
async function generateValidators() {
  const toSource = {
    name: "compile-to-source",
    setup: (bundler) => bundler.onLoad({ filter: /validators.compile\.ts$/ }, () => ({ contents: COMPILE_TO_SOURCE })),
  };
  const contents = SCHEMAS.map((name) => `export * from "./src/json/validators/${name}.ts";`).join("\n");
  const stdin = { contents, resolveDir: "." };
  const { outputFiles } = await build({ stdin, bundle: true, write: false, format: "esm", plugins: [toSource] });
  return import(`data:text/javascript;base64,${Buffer.from(outputFiles[0].contents).toString("base64")}`);
}

let validatorSources;

/** ajv's generated code in place of the call that would generate it. */
export const compiledValidators = {
  name: "compiled-validators",
  setup(bundler) {
    bundler.onLoad({ filter: VALIDATOR }, async ({ path }) => {
      const [, schema] = VALIDATOR.exec(path);
      const name = `validate${schema[0].toUpperCase()}${schema.slice(1)}`;
      validatorSources ??= generateValidators();
      const source = shortenValidator((await validatorSources)[name]);
      return { contents: `${source}\nexport { validate as ${name} };` };
    });
  },
};

/** Only the command and the editors describe a directive and its default, so a user's bundle needs no such text. */
export const withoutDirectiveDocs = {
  name: "without-directive-docs",
  setup(bundler) {
    bundler.onLoad({ filter: /catalog.directives.[\w-]+\.ts$/ }, ({ path }) => ({
      contents: readFileSync(path, "utf8").replace(/\b(?:doc|defaultNote):\s*"(?:[^"\\]|\\.)*",?/g, ""),
      loader: "ts",
    }));
  },
};
