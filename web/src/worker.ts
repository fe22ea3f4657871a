// Runs the checker, away from the thread that draws the page.

import type { Answer, Question } from "./protocol.ts";

interface Exports {
  memory: WebAssembly.Memory;
  relcalc_buffer(length: number): number;
  relcalc_respond(): number;
}

let instance: Promise<WebAssembly.Instance> | undefined;

async function answer({ module, request }: Question): Promise<Answer> {
  instance ??= WebAssembly.instantiate(module);
  const checker = (await instance).exports as unknown as Exports;
  const buffer = (length: number): Uint8Array => {
    // The call may grow the memory, so it has to come first.
    const start = checker.relcalc_buffer(length) >>> 0;
    return new Uint8Array(checker.memory.buffer, start, length);
  };
  const bytes = new TextEncoder().encode(request);
  buffer(bytes.length).set(bytes);
  return JSON.parse(new TextDecoder().decode(buffer(checker.relcalc_respond()))) as Answer;
}

self.onmessage = (event: MessageEvent<Question>) => {
  void answer(event.data)
    .catch((error: unknown): Answer => ({ crash: String(error) }))
    .then((reply) => self.postMessage(reply));
};
