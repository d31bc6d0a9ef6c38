import { inertJson, jsonItems, type Reporter } from "./reporter.js";

export function jsonReporter(): Reporter {
  const items = jsonItems();
  return {
    start: () => '{"files":[',
    file: ({ file, cups, accepted, diagnostics }) => items([{ file, cups, accepted, diagnostics }]),
    end: (failures) => `\n],"failures":${inertJson(failures)}}\n`,
  };
}
