// Opens a page in Firefox, presses Optimise and prints what it showed before and after, as JSON:
// firefox.mjs FIREFOX URL. Playwright can drive only its own build of Firefox, so this uses Puppeteer.

import puppeteer from "puppeteer-core";

const [executablePath, url = ""] = process.argv.slice(2);
const browser = await puppeteer.launch({
  browser: "firefox",
  executablePath,
  // Every host name means this computer, so nothing can be asked of another.
  extraPrefsFirefox: { "network.dns.forceResolve": "127.0.0.1" },
});
try {
  const page = await browser.newPage();
  page.setDefaultTimeout(120_000);
  await page.setViewport({ width: 1440, height: 900 });
  /** @type {string[]} */
  const errors = [];
  page.on("pageerror", (error) => errors.push(String(error)));
  page.on("console", (line) => line.type() === "error" && errors.push(line.text()));
  const indices = () =>
    page.$$eval("[data-index]", (shown) =>
      Object.fromEntries(
        shown.map((one) => [
          one.getAttribute("data-index"),
          JSON.parse(one.getAttribute("data-value") || "null"),
        ]),
      ),
    );

  await page.goto(url);
  await page.waitForSelector("html:not([data-engine=loading])");
  if (await page.$("html[data-engine=failed]"))
    throw new Error(await page.evaluate(() => document.querySelector("main")?.textContent));
  const before = await indices();
  await page.locator("button::-p-text(Optimise)").click();
  await page.waitForSelector("html:not([data-results=pending]) button[aria-label=Undo][aria-disabled=false]");
  console.log(JSON.stringify({ before, after: await indices(), errors }));
} finally {
  await browser.close();
}
