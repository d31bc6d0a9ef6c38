import { inertJson, jsonItems, type Reporter } from "./reporter.js";

export function jsonReporter(): Reporter {
  const items = jsonItems();
  return {
    start: () => '{"files":[',
    file: ({ file, cups, accepted, diagnostics, doubt, accessSkipped, unchecked, foreign }) =>
      items([{ file, cups, accepted, diagnostics, doubt, accessSkipped, unchecked, foreign }]),
    end: (failures, more) => {
      // These fields continue the object that start() opened.
      const fields = inertJson({ failures, ...more }).slice("{".length);
      return `\n],${fields}\n`;
    },
  };
}
