// Tries the built site in Chromium: the one named by CHROMIUM, or else the one on PATH.
import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { delimiter, join } from "node:path";
import { after, before, test } from "node:test";
import { chromium } from "playwright-core";
import { SEARCHES } from "./perlNames.mjs";

const require = createRequire(import.meta.url);
const SITE = new URL("../../site/", import.meta.url);
const PAGES_WITH_EXAMPLES = readdirSync(SITE, { recursive: true }).filter(
  (name) => name.endsWith(".html") && /<(pre|table)\b/.test(readFileSync(new URL(name, SITE), "utf8")),
);

let browser;

before(async () => {
  const onPath = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium"));
  const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);
  assert(executablePath, "Chromium is not on PATH, and CHROMIUM is not set.");
  browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
});

after(() => browser?.close());

/** Opens a page of the site, runs `action` on it, and fails if the page's scripts throw. */
async function onPage(name, action) {
  const page = await browser.newPage();
  const errors = [];
  page.on("pageerror", (error) => errors.push(error.message));
  await page.goto(new URL(name, SITE).href);
  await action(page);
  assert.deepEqual(errors, []);
  await page.close();
}

/** Puts each query into the search field, and returns those whose first result does not match. */
async function missesAmong(searches) {
  let addresses;
  await onPage("index.html", async (page) => {
    await page.click("#tsd-search-trigger");
    const firstResults = (field, queries) =>
      queries.map((query) => {
        field.value = query;
        field.dispatchEvent(new Event("input"));
        return field.ownerDocument.querySelector("#tsd-search-results a")?.href ?? "nothing";
      });
    addresses = await page.$eval(
      "#tsd-search-input",
      firstResults,
      searches.map(([query]) => query),
    );
  });
  return searches.flatMap(([query, wanted], index) =>
    wanted.test(addresses[index]) ? [] : [`${query} leads to ${addresses[index].replace(SITE.href, "")}`],
  );
}

test("each of Perl's names leads first to its port", async () => {
  assert.deepEqual(await missesAmong(SEARCHES), []);
});

test("each export, by its Perl-style full name, leads first to its entry", async () => {
  const entryPoints = Object.keys(require("../../package.json").exports).filter((name) => !name.endsWith(".json"));
  const searches = entryPoints.flatMap((entryPoint) => {
    const module = `perlio${entryPoint.slice(1)}`;
    return Object.entries(require(module)).map(([name, value]) => [
      `${module.replaceAll("/", "::")}::${name}`,
      new RegExp(`/perlio\\w*\\.(${name}|${typeof value === "function" && value.name})(-\\d+)?\\.html$`),
    ]);
  });
  assert(searches.length > 100);
  assert.deepEqual(await missesAmong(searches), []);
});

test("Enter at once after typing opens the first result", () =>
  onPage("index.html", async (page) => {
    await page.click("#tsd-search-trigger");
    await page.keyboard.type("File::Find");
    await page.keyboard.press("Enter");
    await page.waitForURL(/perlio_File_Find\.html$/);
  }));

test("Enter before the index has loaded opens the first result once it has", () =>
  onPage("index.html", async (page) => {
    const search = await page.evaluateHandle(() => globalThis.searchDocs);
    await page.evaluate(() => delete globalThis.searchDocs);
    await page.click("#tsd-search-trigger");
    await page.keyboard.type("$!");
    await page.keyboard.press("Enter");
    await search.evaluate((searchDocs) => {
      globalThis.searchDocs = searchDocs;
      globalThis.document.getElementById("tsd-search-script").dispatchEvent(new Event("load"));
    });
    await page.waitForURL(/errno\.html$/);
  }));

for (const [how, choose] of Object.entries({
  Enter: (page) => page.keyboard.press("Enter"),
  "the arrow keys": (page) => page.keyboard.press("ArrowDown").then(() => page.keyboard.press("Enter")),
  "a click": (page) => page.click("#tsd-search-results a"),
})) {
  test(`choosing a result on the current page with ${how} closes the dialog and shows the entry`, () =>
    onPage("classes/perlio.IO.Handle.html", async (page) => {
      await page.click("#tsd-search-trigger");
      await page.keyboard.type("truncate");
      await choose(page);
      await page.waitForURL(/#truncate$/);
      await page.waitForSelector("#tsd-search", { state: "hidden" });
      await page.waitForFunction(
        () => Math.abs(globalThis.document.getElementById("truncate").getBoundingClientRect().top) < 200,
      );
      assert.equal(await page.$eval("body", (body) => body.style.overflow), "");
    }));
}

test("an entry gives both ways to fail, a backslash, and its guide", () => {
  const html = readFileSync(new URL("classes/perlio.IO.File.html", SITE), "utf8");
  const entry = (id) =>
    html
      .split(`id="${id}"`)[1]
      .split("</section>")[0]
      .replace(/<[^>]*>/g, "");
  assert.match(entry("seek"), /false\s+on failure.*sets errno.*throws an IOError/s);
  assert.match(entry("autoflush"), /returns the previous/);
  assert(html.includes("<code>$\\</code>"));
  assert.match(html, /Guide: <a href="..\/documents\//);
});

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
