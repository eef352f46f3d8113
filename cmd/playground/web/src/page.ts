// Connects the controls of index.html to the editor, the engine and the list of results.
import { Editor } from "./editor";
import { Engine } from "./engine";
import { fillGallery, welcome } from "./gallery";
import { fromFragment, toFragment } from "./link";
import type { Catalog, Done, Job } from "./protocol";
import { Results } from "./results";

/** The most that the engine reads. */
const largestFile = 64 << 20;

function control<T extends HTMLElement>(id: string, type: new () => T): T {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`the page has no ${id}`);
  return found;
}

const button = (id: string) => control(id, HTMLButtonElement);
const area = (id: string) => control(id, HTMLElement);

function download(name: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => {
    URL.revokeObjectURL(href);
  }, 60_000);
}

/** Says something that is not the outcome of a job. */
function tell(text: string): void {
  area("notice").textContent = text;
}

function setStatus(status: Done["status"] | "running" | "idle", text: string): void {
  area("status").dataset.status = status;
  area("status").textContent = text;
  button("run").disabled = status === "running";
  button("stop").disabled = status !== "running";
}

/** Puts the outcome into words. A count of claims alone would hide that a run was cut short. */
function closing({ status, summary }: Done): string {
  if (status === "error") return `The run ended at an error. ${summary}`;
  if (summary) return summary;
  return status === "ok" ? "Finished. The spec makes no claim." : "A command was not decided.";
}

class Playground {
  readonly #engine = new Engine();
  readonly #results = new Results(area("results"));
  readonly #editor: Editor;
  /** The text that the results are about, if they are about a spec. */
  #ran?: string;

  constructor({ keywords, specs }: Catalog) {
    const run = () => {
      this.#start("run", new TextEncoder().encode(this.#editor.text));
    };
    this.#editor = new Editor(area("editor"), keywords, { run, change: this.#markStale.bind(this) });
    button("run").onclick = run;
    button("stop").onclick = this.#engine.stop.bind(this.#engine);
    button("share").onclick = this.#share.bind(this);

    const gallery = control("gallery", HTMLSelectElement);
    fillGallery(gallery, specs);
    gallery.onchange = () => {
      this.#edit(specs[gallery.value] ?? welcome);
    };

    const chooser = control("file", HTMLInputElement);
    button("open").onclick = chooser.click.bind(chooser);
    chooser.onchange = async () => {
      await this.#open(chooser.files?.[0]);
      chooser.value = "";
    };
    document.ondragover = (event) => {
      if (event.dataTransfer?.types.includes("Files")) event.preventDefault();
    };
    document.ondrop = async (event) => {
      const file = event.dataTransfer?.files[0];
      if (file) event.preventDefault();
      await this.#open(file);
    };
    window.onhashchange = this.follow.bind(this);
    this.#engine.warmUp(welcome).then(
      () => (document.body.dataset.engine = "ready"),
      (error: unknown) => {
        tell(`The engine did not load: ${String(error)}`);
      },
    );
  }

  /** Shows the spec of the address. It is not run: its reader decides that. */
  async follow(): Promise<void> {
    try {
      this.#edit((await fromFragment(location.hash)) ?? (this.#editor.text || welcome));
    } catch {
      this.#edit("");
      tell("This link is damaged or cut short, so its spec cannot be read.");
    }
  }

  #edit(text: string): void {
    this.#reset();
    this.#editor.text = text;
    setStatus("idle", "Press Run, or drop a certificate here to check it.");
  }

  #reset(): void {
    this.#engine.stop();
    this.#results.clear();
    this.#editor.clearFault();
    this.#ran = undefined;
    this.#markStale();
    this.#offer({});
    tell("");
  }

  #markStale(): void {
    area("stale").hidden = this.#ran === undefined || this.#ran === this.#editor.text;
  }

  #start(kind: Job["kind"], input: Uint8Array, title = ""): void {
    this.#reset();
    if (kind === "run") this.#ran = this.#editor.text;
    const began = performance.now();
    const seconds = () => (performance.now() - began) / 1000;
    const tick = () => {
      setStatus("running", this.#engine.loaded ? `${title}Running… ${Math.floor(seconds())} s` : "Loading the engine…");
    };
    const clock = setInterval(tick, 250);
    tick();
    const memory = Number(control("memory", HTMLSelectElement).value) * 2 ** 20;
    this.#engine.start({ kind, input, memory }, (event) => {
      switch (event.kind) {
        case "result":
          this.#results.addResult(event);
          if (event.fault && this.#ran === this.#editor.text) this.#editor.mark(event.fault);
          break;
        case "finding":
          this.#results.addFinding(event);
          break;
        case "done":
          clearInterval(clock);
          setStatus(event.status, `${title}${closing(event)} (${seconds().toFixed(1)} s)`);
          this.#results.addNotes(event.notes ?? []);
          this.#offer(event);
      }
    });
  }

  #offer({ certificate, latex }: Pick<Done, "certificate" | "latex">): void {
    for (const [id, name, text] of [["certificate", "proof.cert", certificate], ["latex", "tables.tex", latex]] as const) {
      button(id).disabled = !text;
      button(id).onclick = () => {
        download(name, text ?? "");
      };
    }
  }

  /** A spec goes to the editor, and any other file to the checker. */
  async #open(file?: File): Promise<void> {
    if (!file) return;
    try {
      if (file.size > largestFile) throw new Error("it is larger than the limit of 64 MiB");
      const text = await file.text();
      if (/\.(wal|txt)$/i.test(file.name) && !/^\(certificate /m.test(text)) this.#edit(text);
      else this.#start("check", new Uint8Array(await file.arrayBuffer()), `Check of ${file.name}: `);
    } catch (error) {
      tell(`${file.name} cannot be read. ${String(error)}`);
    }
  }

  async #share(): Promise<void> {
    try {
      history.replaceState(null, "", await toFragment(this.#editor.text));
    } catch (error) {
      tell(`There is no link. ${String(error)}`);
      return;
    }
    try {
      await navigator.clipboard.writeText(location.href);
      tell("The link is copied. It holds the spec as it is now.");
    } catch {
      tell("The link is in the address bar. It holds the spec as it is now.");
    }
  }
}

await new Playground((await (await fetch("catalog.json")).json()) as Catalog).follow();
