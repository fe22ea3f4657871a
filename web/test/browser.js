// Serves web/dist on loopback, from a folder as a plain static host might, and drives Chromium.

import assert from "node:assert/strict";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { delimiter, extname, join } from "node:path";
import { chromium } from "playwright-core";

export const DIST = join(import.meta.dirname, "../dist");
const FOLDER = "/some/folder/";
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml" };

function findChromium() {
  const found = process.env.PATH.split(delimiter)
    .map((folder) => join(folder, "chromium"))
    .find(existsSync);
  return process.env.CHROMIUM ?? found ?? assert.fail("there is no `chromium` on PATH; install it, or set CHROMIUM");
}

export async function launch() {
  const browser = await chromium.launch({ executablePath: findChromium(), args: ["--disable-gpu", "--disable-quic"] });
  const server = createServer(async (request, response) => {
    const path = new URL(request.url, "http://localhost").pathname.slice(FOLDER.length) || "index.html";
    const body = request.url.startsWith(FOLDER) && (await readFile(join(DIST, path)).catch(() => false));
    response.writeHead(body ? 200 : 404, { "content-type": TYPES[extname(path)] ?? "application/octet-stream" });
    response.end(body || "");
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  const address = `http://127.0.0.1:${server.address().port}${FOLDER}`;
  return { browser, address, close: () => browser.close().finally(() => server.close()) };
}

/** Waits for the verdict on the text as it is now. */
export const checked = (page) => page.waitForSelector('#feedback[aria-busy="false"]', { state: "attached" });

export async function write(page, text) {
  await page.locator(".cm-content").focus();
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.insertText(text);
  await checked(page);
}

/** The lines of the editor that are drawn. */
export const text = async (page) => (await page.locator(".cm-line").allTextContents()).join("\n");

export const verdicts = (page) =>
  page.locator("#editor .verdict").evaluateAll((all) => all.map((it) => it.dataset.words));
