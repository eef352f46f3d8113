// Each job has a worker of its own. WebAssembly cannot be interrupted and never returns memory,
// so ending the worker is the only way to stop a job, and to get its memory back.
import type { Done, EngineEvent, EngineRequest, Job } from "./protocol";

async function compile(): Promise<WebAssembly.Module> {
  const response = await fetch("engine.wasm.gz");
  if (!response.ok) throw new Error(`engine.wasm.gz: status ${response.status}`);
  const body = await response.blob();
  // Some servers declare a .gz file to be an encoding, and then the browser has unpacked it.
  const packed = new Uint8Array(await body.slice(0, 1).arrayBuffer())[0] === 0x1f;
  const stream = packed ? body.stream().pipeThrough(new DecompressionStream("gzip")) : body.stream();
  return WebAssembly.compileStreaming(new Response(stream, { headers: { "Content-Type": "application/wasm" } }));
}

export class Engine {
  readonly #module = compile();
  #finish?: (done: Done) => void;
  loaded = false;

  /** Runs a spec unseen, unless a job has come first. A browser compiles each function at its first call, and later workers share that code. */
  async warmUp(spec: string): Promise<void> {
    await this.#module;
    this.loaded = true;
    if (this.#finish) return;
    await new Promise<void>((resolve) => {
      this.start({ kind: "run", input: new TextEncoder().encode(spec), memory: 64 << 20 }, ({ kind }) => {
        if (kind === "done") resolve();
      });
    });
  }

  /** Starts a job, after stopping any other. The listener gets exactly one Done, and nothing after it. */
  start(job: Job, listen: (event: EngineEvent) => void): void {
    this.stop();
    const worker = new Worker("engine.worker.js", { type: "module" });
    const finish = (done: Done) => {
      if (this.#finish !== finish) return;
      this.#finish = undefined;
      worker.terminate();
      listen(done);
    };
    const fail = (cause: unknown) => {
      finish({ kind: "done", status: "unknown", summary: `The engine could not run: ${String(cause)}` });
    };
    this.#finish = finish;
    worker.onmessage = ({ data }: MessageEvent<EngineEvent>) => {
      if (data.kind === "done") finish(data);
      else if (this.#finish === finish) listen(data);
    };
    worker.onerror = (event) => {
      fail(event.message || "its script did not load");
    };
    this.#module.then((module) => {
      worker.postMessage({ job, module } satisfies EngineRequest);
    }, fail);
  }

  stop(): void {
    this.#finish?.({ kind: "done", status: "unknown", summary: "Stopped. The rest is undecided." });
  }
}
