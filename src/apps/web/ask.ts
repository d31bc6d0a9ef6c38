import { byId } from "./dom.js";
import type { Engine } from "./engine/engine.js";

const code = new Blob([byId("worker").textContent ?? ""], { type: "text/javascript" });
const worker = new Worker(URL.createObjectURL(code));
const waiting = new Map<number, { resolve(value: unknown): void; reject(error: Error): void }>();
let lastId = 0;

worker.addEventListener("message", ({ data: { id, value, failure } }) => {
  if (failure === undefined) waiting.get(id)?.resolve(value);
  else waiting.get(id)?.reject(new Error(failure));
  waiting.delete(id);
});

/** Calls a method of the engine in the worker. */
export function ask<M extends keyof Engine>(method: M, ...args: Parameters<Engine[M]>): Promise<ReturnType<Engine[M]>> {
  return new Promise((resolve, reject) => {
    waiting.set(++lastId, { resolve, reject });
    worker.postMessage({ id: lastId, method, args });
  });
}
