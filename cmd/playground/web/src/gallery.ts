import type { Catalog } from "./protocol";

/** What a first visit shows. */
export const welcome = `# Press Run, or Ctrl-Enter. In a formula, A is "for all" and E is "there is".

# The Thue-Morse word T has no overlap.
prove overlap_free "~Ei,n n>=1 & At t<=n => T[i+t] = T[i+n+t]";
draw T;

# Hofstadter's G, from its definition.
base msd_fib;
sequence G(n) [0] "n - G(G(n-1))";
prove  steps  "An G(n+1) = G(n) | G(n+1) = G(n) + 1";
refute halves "An 2*G(n) <= n + 10";

let step(n) "G(n+1) - G(n)";
table step from 0;
`;

/** Lists the bundled specs, each with the start of its opening comment. */
export function fillGallery(select: HTMLSelectElement, specs: Catalog["specs"]): void {
  const examples = Object.assign(document.createElement("optgroup"), { label: "Well-known sequences" });
  const audits = Object.assign(document.createElement("optgroup"), { label: "Audits" });
  for (const [path, text] of Object.entries(specs)) {
    const about = /^# (.{0,70})(?: |$)/m.exec(text)?.[1] ?? "";
    (path.includes("/") ? examples : audits).append(new Option(`${path.replace("examples/", "")} – ${about}`, path));
  }
  select.append(examples, audits);
}
