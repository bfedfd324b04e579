// Tries the built site in Chromium: the one named by CHROMIUM, or else the one on PATH.
import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { after, before, test } from "node:test";
import { chromium } from "playwright-core";

const SITE = new URL("../../site/", import.meta.url);
const PAGES_WITH_EXAMPLES = readdirSync(SITE, { recursive: true }).filter(
  (name) => name.endsWith(".html") && /<(pre|table)\b/.test(readFileSync(new URL(name, SITE), "utf8")),
);

/** What a reader types, and what the address that Enter leads to must have. */
const SEARCHES = {
  "$/": /input_record_separator/,
  "$!": /errno/,
  "$?": /childStatus/,
  "$|": /autoflush/,
  "<>": /ARGV/,
  "-e": /fileTest/,
  "-M": /fileTest/,
  "-i": /inplace|ARGV/i,
  backticks: /\.qx\./,
  "File::Temp": /File_Temp/,
  "IPC::Open3": /IPC_Open3/,
  getline: /getline/,
  openText: /openText/,
};

let browser;

before(async () => {
  const onPath = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium"));
  const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);
  assert(executablePath, "Chromium is not on PATH, and CHROMIUM is not set.");
  browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
});

after(() => browser?.close());

for (const [query, wanted] of Object.entries(SEARCHES)) {
  test(`a search for ${query} lands on its page`, async () => {
    const page = await browser.newPage();
    const errors = [];
    page.on("pageerror", (error) => errors.push(error.message));
    await page.goto(new URL("index.html", SITE).href);
    await page.click("#tsd-search-trigger");
    await page.locator("#tsd-search-input").pressSequentially(query, { delay: 10 });
    await page.waitForSelector("#tsd-search-results a");
    await page.keyboard.press("Enter");
    await page.waitForURL((url) => !url.pathname.endsWith("/index.html"));
    assert.match(page.url(), wanted);
    assert.deepEqual(errors, []);
    await page.close();
  });
}

test("examples are seen whole at 1400 pixels, and no page scrolls sideways at 390", async () => {
  // With scripts, each page would build the search index.
  const page = await browser.newPage({ javaScriptEnabled: false });
  const faults = [];
  for (const name of PAGES_WITH_EXAMPLES) {
    await page.setViewportSize({ width: 1400, height: 900 });
    await page.goto(new URL(name, SITE).href);
    const cutLines = await page.$$eval("pre", (blocks) =>
      blocks
        .filter((pre) => pre.scrollWidth > pre.clientWidth || globalThis.getComputedStyle(pre).whiteSpace !== "pre")
        .map((pre) => pre.innerText.split("\n").sort((a, b) => b.length - a.length)[0]),
    );
    faults.push(...cutLines.map((line) => `${name}: ${line}`));
    await page.setViewportSize({ width: 390, height: 900 });
    if (await page.$eval("html", (html) => html.scrollWidth > html.clientWidth)) faults.push(`${name} is too wide`);
  }
  assert.deepEqual(faults, []);
});
