import { inertJson, jsonItems, type Reporter } from "./reporter.js";

export function jsonReporter(): Reporter {
  const items = jsonItems();
  return {
    start: () => '{"files":[',
    file: ({ file, cups, accepted, diagnostics, doubt, accessSkipped, unchecked, foreign }) =>
      items([{ file, cups, accepted, diagnostics, doubt, accessSkipped, unchecked, foreign }]),
    end: (failures, more) => `\n],${inertJson({ failures, ...more }).slice(1)}\n`,
  };
}
