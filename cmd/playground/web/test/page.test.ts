import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { test } from "node:test";
import { deflateSync } from "node:zlib";
import type { Page } from "playwright-core";
import { openSite, outcome } from "./site";

const site = await openSite();

const runaway = 'def huge "100000007*x + 99999989*y = 100000037*z";';

async function write(page: Page, spec: string): Promise<void> {
  await page.click(".cm-content");
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.insertText(spec);
}

async function run(page: Page, spec: string): Promise<string> {
  await write(page, spec);
  await page.click("#run");
  return outcome(page);
}

async function download(page: Page, button: string): Promise<string> {
  const [file] = await Promise.all([page.waitForEvent("download"), page.click(button)]);
  return readFile(await file.path(), "utf8");
}

async function drop(page: Page, name: string, text: string): Promise<string> {
  const dataTransfer = await page.evaluateHandle((file) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([file.text], file.name));
    return transfer;
  }, { name, text });
  await page.dispatchEvent(".cm-content", "drop", { dataTransfer });
  await page.locator("#status", { hasText: name }).waitFor();
  return outcome(page);
}

/** Saves a picture for a person to look at, if SCREENSHOTS names a folder. */
async function screenshot(page: Page, name: string): Promise<void> {
  if (process.env.SCREENSHOTS) await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`) });
}

const results = (page: Page) => page.innerText("#results");
const linkTo = (spec: string) => `${site.url}#spec=${deflateSync(spec).toString("base64url")}`;

await test("proves order 4, with its tables, plot, drawings and downloads", async () => {
  const page = await site.visit();
  await page.selectOption("#gallery", "r4_eps.wal");
  await page.click("#run");
  assert.match(await outcome(page), /^32 proved, 4 refuted as expected, 0 failed/);
  assert.match(await results(page), /at n = 4096[^]*DFAO for eps0 \(base 4, 13 states/);
  assert.equal(await page.locator("#results table").count(), 4);
  assert.ok(await page.locator("#results polyline").count());
  await page.locator("#results img").nth(3).waitFor();
  await screenshot(page, "order4");
  await page.locator("#results img").first().scrollIntoViewIfNeeded();
  await screenshot(page, "order4-tables");
  assert.match(await download(page, "#latex"), /\\textbf\{DFAO for \$\\varepsilon_0\$/);
  assert.match(await download(page, "#certificate"), /\(certificate \d/);
  await page.close();
});

await test("shows recurrences, closed forms, matrices, morphic words and bounds", async () => {
  const page = await site.visit();
  const counting = 'sequence s(n) [0] "s(n/2) + n%2";\nrecurrences s;\nclosed s "1*";\nmatrices s;';
  const morphic = 'morphic W "0->01 1->0"; base msd_W;\nsequence G(n) [0] "n - G(G(n-1))";\nbounds b "n*(sqrt(5)-1)/2 - G(n)" within -1, 1;';
  assert.match(await run(page, `${counting}\n${morphic}`), /^1 proved/);
  assert.match(await results(page), /s\(2n\) = s\(n\)[^]*for m ≥ 0[^]*matrix\(ZZ[^]*defines msd_W[^]*inf \(1-sqrt\(5\)\)\/2/);
  await screenshot(page, "counting");
  await page.close();
});

await test("checks a dropped certificate, and rejects a forged or a cut one", async () => {
  const page = await site.visit();
  await run(page, 'prove below "An n<n+12345";');
  const certificate = await download(page, "#certificate");
  assert.match(await drop(page, "good.cert", certificate), /1 verified/);
  assert.equal(await page.getAttribute("#status", "data-status"), "ok");
  assert.match(await results(page), /^verified/m);
  assert.equal(await page.innerText(".cm-content"), 'prove below "An n<n+12345";');
  assert.match(await drop(page, "forged.cert", certificate.replaceAll("12345", "0")), /1 rejected/);
  assert.equal(await page.getAttribute("#status", "data-status"), "failed");
  assert.match(await drop(page, "cut.cert", certificate.slice(0, -20)), /certificate rejected/);
  await page.close();
});

await test("shows a syntax error at its place", async () => {
  const page = await site.visit();
  assert.match(await run(page, 'prove fine "An n>=0";\nstatement "𝜀𝜀" "x"; prove broken "An n < ) 3";'), /ended at an error/);
  assert.equal(await page.innerText(".cm-line:nth-child(2) .cm-lintRange-error"), ")");
  assert.match(await results(page), /playground\.wal:2:42: error/);
  assert.ok(await page.isDisabled("#certificate"));
  await page.hover(".cm-lintRange-error");
  assert.match(await page.innerText(".cm-diagnostic"), /expected/);
  await screenshot(page, "error");
  await page.close();
});

await test("shows results as they arrive, stops a runaway query, and works afterwards", async () => {
  const page = await site.visit();
  await write(page, `prove first "An n>=0"; ${runaway} prove never "An n>=0";`);
  await page.click("#run");
  await page.locator("#results .name", { hasText: "first" }).waitFor();
  await page.click("#stop");
  assert.match(await outcome(page), /^Stopped/);
  assert.doesNotMatch(await results(page), /never/);
  assert.match(await run(page, 'prove next "An n<n+1";'), /^1 proved/);
  await page.close();
});

await test("survives a query that exhausts memory", async () => {
  const page = await site.visit();
  await page.selectOption("#memory", "64");
  assert.match(await run(page, `${runaway} prove next "An n<n+1";`), /^1 proved, 0 failed, 1 unknown/);
  assert.match(await results(page), /UNKNOWN[^]*memory limit of 64 MiB/);
  await page.close();
});

await test("survives when the browser refuses memory before the limit", async () => {
  const small = await openSite(["--js-flags=--wasm-max-mem-pages=1500"]);
  try {
    const page = await small.visit();
    assert.match(await run(page, runaway), /^The engine ended early/);
    assert.match(await run(page, 'prove next "An n<n+1";'), /^1 proved/);
  } finally {
    await small.close();
  }
});

await test("says when the results are for another text", async () => {
  const page = await site.visit();
  await run(page, 'prove p "An n>=0";');
  assert.ok(await page.isHidden("#stale"));
  await write(page, 'prove p "An n>=1";');
  assert.ok(await page.isVisible("#stale"));
  await page.close();
});

await test("restores a spec from its link, and does not run it", async () => {
  const spec = '# ε, 𝜀 and 100%\nprove p "An n<n+1";';
  const page = await site.visit();
  await write(page, spec);
  await page.click("#share");
  await page.waitForURL(/#spec=/);
  const other = await site.visit(page.url());
  await other.locator("#status[data-status=idle]").waitFor();
  assert.deepEqual(await other.locator(".cm-line").allInnerTexts(), spec.split("\n"));
  assert.equal(await results(other), "");
  for (const link of [page.url().slice(0, -6), `${site.url}#spec=<img>`, linkTo(" ".repeat(2 << 20))]) {
    await other.goto(linkTo("#"));
    await other.locator("#notice:empty").waitFor({ state: "attached" });
    await other.goto(link);
    assert.match(await other.innerText("#notice:not(:empty)"), /damaged/);
  }
  await Promise.all([page.close(), other.close()]);
});

await test("keeps markup in a spec, a link or a certificate as text", async () => {
  const markup = "<img class=planted src=x onerror=alert(1)></pre><script class=planted>alert(1)</script>";
  const spec = `erratum E "${markup}" "${markup}" "${markup}";\ncite "${markup}";\nprove p "An n>=0"; # ${markup}\n`;
  const page = await site.visit(linkTo(spec));
  const assertText = async () => {
    assert.ok((await results(page)).includes(markup));
    assert.equal(await page.locator(".planted").count(), 0);
  };
  await page.click("#run");
  assert.match(await outcome(page), /^1 proved/);
  await assertText();
  await drop(page, "<b class=planted>.cert", await download(page, "#certificate"));
  await assertText();
  await run(page, `prove p "${markup}";`);
  await assertText();
  await page.close();
});

await test("fits a phone and a desktop", async () => {
  for (const [name, width, height] of [["phone", 375, 740], ["desktop", 1360, 850]] as const) {
    const page = await site.visit(site.url, { width, height });
    await page.click("#run");
    assert.match(await outcome(page), /^2 proved, 1 refuted as expected, 0 failed/);
    await page.locator("#results img").nth(1).waitFor();
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), width);
    await screenshot(page, name);
    await page.close();
  }
});

await test("has asked nothing of any other site", () => {
  assert.ok(site.requests.length > 0);
  assert.deepEqual(site.requests.filter((url) => !url.startsWith(site.url) && !/^(blob|data):/.test(url)), []);
});

await site.close();
