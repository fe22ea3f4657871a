// Hands requests to the worker one at a time, and replaces a worker that hangs or crashes.

import type { Answer, Calls, Question } from "./protocol.ts";

const TIME_LIMIT_SECONDS = 30;
/** How long work that nobody wants may go on. To stop it costs all that the checker remembers. */
const GRACE_MILLISECONDS = 1500;

interface Job {
  request: string;
  signal: AbortSignal | undefined;
  resolve(value: unknown): void;
  reject(error: Error): void;
}

/** Half a surrogate pair is not JSON that the checker reads. Its replacement has the same length. */
function wellFormed(_key: string, value: unknown): unknown {
  return typeof value === "string" ? value.replace(/\p{Surrogate}/gu, "\ufffd") : value;
}

export class Checker {
  private worker: Worker | undefined;
  private readonly waiting: Job[] = [];
  private busy = false;

  private constructor(private readonly module: WebAssembly.Module) {}

  static async load(address: string): Promise<Checker> {
    const response = await fetch(address);
    if (!response.ok) throw new Error(`the server answered ${response.status}`);
    // Streaming would need the host to know the media type of WebAssembly.
    return new Checker(await WebAssembly.compile(await response.arrayBuffer()));
  }

  /** Fails with a message for the user. After `signal` is aborted, the outcome means nothing. */
  ask<K extends keyof Calls>(kind: K, parameters: Calls[K][0], signal?: AbortSignal): Promise<Calls[K][1]> {
    return new Promise((resolve, reject) => {
      const request = JSON.stringify({ kind, ...parameters }, wellFormed);
      this.waiting.push({ request, signal, resolve, reject });
      void this.work();
    });
  }

  private async work(): Promise<void> {
    if (this.busy) return;
    this.busy = true;
    for (let job = this.waiting.shift(); job; job = this.waiting.shift()) {
      const answer = job.signal?.aborted ? { error: "no longer wanted" } : await this.run(job);
      if ("value" in answer) job.resolve(answer.value);
      else if ("error" in answer) job.reject(new Error(answer.error));
      else {
        this.worker?.terminate();
        this.worker = undefined;
        job.reject(new Error(`the checker had to be restarted (${answer.crash}). Your text is unharmed`));
      }
    }
    this.busy = false;
  }

  private async run({ request, signal }: Job): Promise<Answer> {
    const timers: number[] = [];
    const done = new AbortController();
    const answer = await new Promise<Answer>((resolve) => {
      const giveUp = (milliseconds: number, crash: string): void => {
        timers.push(window.setTimeout(() => resolve({ crash }), milliseconds));
      };
      giveUp(1000 * TIME_LIMIT_SECONDS, `it gave no answer in ${TIME_LIMIT_SECONDS} seconds`);
      signal?.addEventListener("abort", () => giveUp(GRACE_MILLISECONDS, "no longer wanted"), { signal: done.signal });
      this.worker ??= new Worker(new URL("worker.ts", import.meta.url), { type: "module" });
      this.worker.onmessage = (event: MessageEvent<Answer>) => resolve(event.data);
      this.worker.onerror = () => resolve({ crash: "its script could not be run" });
      this.worker.postMessage({ module: this.module, request } satisfies Question);
    }).catch((error: unknown): Answer => ({ crash: String(error) }));
    timers.forEach((timer) => window.clearTimeout(timer));
    done.abort();
    return answer;
  }
}
