// npm passes --global on to the install that it runs in its clone of a git URL, which then lacks the build's tools.
import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";

if (!existsSync("node_modules/esbuild")) {
  const install = [
    "ci",
    "--global=false",
    "--prefix",
    process.cwd(),
    "--include=dev",
    "--ignore-scripts",
    "--no-audit",
    "--no-fund",
  ];
  execFileSync(process.execPath, [process.env.npm_execpath, ...install], { stdio: ["ignore", "ignore", "inherit"] });
}
await import("./build.js");
