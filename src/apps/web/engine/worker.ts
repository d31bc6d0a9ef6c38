import { describeError } from "./advice.js";
import { Engine } from "./engine.js";

const engine = new Engine();

addEventListener(
  "message",
  ({ data: { id, method, args } }: MessageEvent<{ id: number; method: keyof Engine; args: unknown[] }>) => {
    try {
      postMessage({ id, value: Reflect.apply(engine[method], engine, args) });
    } catch (error) {
      postMessage({ id, failure: describeError(error) });
    }
  },
);
