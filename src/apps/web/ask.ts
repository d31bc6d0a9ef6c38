import { byId } from "./dom.js";
import type { Engine } from "./engine/engine.js";

const code = new Blob([byId("worker").textContent ?? ""], { type: "text/javascript" });
const worker = new Worker(URL.createObjectURL(code));
const pendingCalls = new Map<number, { resolve(value: unknown): void; reject(error: Error): void }>();
let lastId = 0;

worker.addEventListener("message", ({ data: { id, value, failure } }) => {
  if (failure === undefined) pendingCalls.get(id)?.resolve(value);
  else pendingCalls.get(id)?.reject(new Error(failure));
  pendingCalls.delete(id);
});

/** Calls a method of the engine in the worker. */
export function ask<M extends keyof Engine>(method: M, ...args: Parameters<Engine[M]>): Promise<ReturnType<Engine[M]>> {
  return new Promise((resolve, reject) => {
    pendingCalls.set(++lastId, { resolve, reject });
    worker.postMessage({ id: lastId, method, args });
  });
}
