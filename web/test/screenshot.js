// Retakes docs/playground.png from web/dist.

import { join } from "node:path";

import { checked, launch } from "./browser.js";

const { browser, address, close } = await launch();
const page = await browser.newPage({ viewport: { width: 1320, height: 760 }, deviceScaleFactor: 1.5 });
await page.goto(address);
await checked(page);
await page.evaluate(() => document.fonts.ready);
await page.screenshot({ path: join(import.meta.dirname, "../../docs/playground.png") });
await close();
