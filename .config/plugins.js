import { Ajv } from "ajv";
import standaloneCode from "ajv/dist/standalone/index.js";
import { build } from "esbuild";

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

/** Runs a validator's module with a `compile` that gives back what it is given. */
async function schemaCompiledBy(name) {
  const identity = {
    name: "identity",
    setup: (bundler) =>
      bundler.onLoad({ filter: /validators.compile\.ts$/ }, () => ({ contents: "export const compile = (x) => x;" })),
  };
  const entryPoints = [`src/json/validators/${name}.ts`];
  const { outputFiles } = await build({ entryPoints, bundle: true, write: false, format: "esm", plugins: [identity] });
  const module = await import(`data:text/javascript;base64,${Buffer.from(outputFiles[0].contents).toString("base64")}`);
  return Object.values(module)[0];
}

const schemas = new Map();

/** ajv's generated code in place of the call that would generate it. */
export const compiledValidators = {
  name: "compiled-validators",
  setup(bundler) {
    bundler.onLoad({ filter: VALIDATOR }, async ({ path }) => {
      const [, name] = VALIDATOR.exec(path);
      const contents = `import { validate as toFirstError } from "generated:${name}:first";
        import { validate as toAllErrors } from "generated:${name}:all";
        export const validate${name[0].toUpperCase()}${name.slice(1)} = { toFirstError, toAllErrors };`;
      return { contents };
    });
    bundler.onResolve({ filter: /^generated:/ }, ({ path }) => ({ path, namespace: "ajv" }));
    bundler.onLoad({ filter: /./, namespace: "ajv" }, async ({ path }) => {
      const [, name, errors] = path.split(":");
      const code = { source: true, esm: true };
      const ajv = new Ajv({ allErrors: errors === "all", verbose: true, strict: false, inlineRefs: false, code });
      if (!schemas.has(name)) schemas.set(name, schemaCompiledBy(name));
      ajv.addSchema(await schemas.get(name), name);
      return { contents: standaloneCode(ajv, { validate: name }), resolveDir: process.cwd() };
    });
  },
};
