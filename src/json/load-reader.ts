import type { JsonDocument } from "./json-document.js";
import type { Validator } from "./validators/compile.js";

// Most runs read no JSON, so the reader and the validators are loaded when they are needed.

const VALIDATORS = {
  baseline: async () => (await import("./validators/baseline.js")).validateBaseline,
  cupsconfrc: async () => (await import("./validators/cupsconfrc.js")).validateCupsconfrc,
  requests: async () => (await import("./validators/requests.js")).validateRequests,
};

export function loadValidator(name: keyof typeof VALIDATORS): Promise<Validator> {
  return VALIDATORS[name]();
}

export async function loadJsonDocument(): Promise<typeof JsonDocument> {
  return (await import("./json-document.js")).JsonDocument;
}
