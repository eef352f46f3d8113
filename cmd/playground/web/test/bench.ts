// Measures a first visit: the bytes downloaded, and the time from pressing Run to the closing count of order 4.
import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { openSite, outcome } from "./site";

const site = await openSite();
try {
  const seconds: number[] = [];
  for (let visit = 0; visit < 5; visit++) {
    const page = await site.visit();
    await page.selectOption("#gallery", "r4_eps.wal");
    await page.click("#run");
    const closing = await outcome(page);
    assert.match(closing, /^32 proved/);
    seconds.push(Number(/\(([\d.]+) s\)$/.exec(closing)?.[1]));
    await page.locator("#results img").first().waitFor();
    await page.close();
  }
  const megabytes = (size: (body: Buffer, name: string) => number) => [...site.served].reduce((sum, [name, body]) => sum + size(body, name), 0) / 1e6;
  const compressed = megabytes((body, name) => (name.endsWith(".gz") ? body : gzipSync(body)).length); // no server compresses twice
  const median = seconds.toSorted((a, b) => a - b)[2] ?? NaN;
  console.log(`order 4: median ${median} s of ${seconds.join(", ")} (target 2 s)`);
  console.log(`download, with Graphviz: ${compressed.toFixed(2)} MB compressed (target 6 MB), ${megabytes((body) => body.length).toFixed(2)} MB as stored`);
  if (!(median <= 2 && compressed < 6)) process.exitCode = 1;
} finally {
  await site.close();
}
