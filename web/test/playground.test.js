import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { after, test } from "node:test";
import { deflateSync } from "node:zlib";

import { checked, DIST, launch, text, verdicts, write } from "./browser.js";

const PROJECT = join(import.meta.dirname, "../..");
const RELCALC = resolve(PROJECT, process.env.RELCALC ?? "target/release/relcalc");
const MARKUP = `<img src=x onerror=alert(1)><b id=planted>bold</b></svg><script>alert(2)</script>`;
const TRUE = "theorem mine: R ∩ S ⊆ R by { }";

const { browser, address, close } = await launch();
after(close);

const link = (work) => `${address}#share/${deflateSync(JSON.stringify(work)).toString("base64url")}`;
const shows = (page, selector, hasText) => page.locator(selector, { hasText }).first().waitFor();

/** A test by a user who has never been here. Any script error, dialog or outside request fails it. */
function scenario(name, steps, { at = "", prepare, ...options } = {}) {
  test(name, async (t) => {
    const context = await browser.newContext({ viewport: { width: 1320, height: 900 }, ...options });
    t.after(() => context.close());
    context.setDefaultTimeout(30_000);
    const mishaps = [];
    context.on("weberror", (error) => mishaps.push(error.error().stack));
    context.on("request", (request) => request.url().includes(new URL(address).host) || mishaps.push(request.url()));
    context.on("dialog", (dialog) => {
      if (dialog.type() === "alert") mishaps.push(dialog.message());
      dialog.accept();
    });
    await prepare?.(context);
    const page = await context.newPage();
    await page.goto(address + at);
    await checked(page);
    await steps(page, context);
    assert.deepEqual(mishaps, []);
  });
}

async function choose(page, name) {
  await page.locator("nav a", { hasText: name }).click();
  await shows(page, "#title", name);
  await checked(page);
}

async function downloaded(page, name) {
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("button", { name, exact: true }).click(),
  ]);
  return download;
}

scenario("the first screen has verdicts, a drawn counterexample and a hint to click", async (page) => {
  assert.deepEqual(await verdicts(page), ["proved", "proved", "proved", "false", "open"]);
  await shows(page, "#problems .card.bad", "fails on 2 points");
  assert.equal(await page.locator(".picture svg").count(), 5);
  assert.equal(await page.locator(".picture .arrow.telling").count(), 2);
  await page.locator("#editor").getByRole("button", { name: "Use the hint" }).click();
  await checked(page);
  assert.deepEqual((await verdicts(page)).slice(3), ["false", "proved", "proved"]);
});

scenario("exercises are solved, kept across a reload, and graded alike by the command line", async (page) => {
  await choose(page, "first-steps");
  assert.doesNotMatch(await page.locator("#problems").textContent(), /unit/);
  await page
    .locator(".cm-line", { hasText: "?" })
    .first()
    .click({ position: { x: 4, y: 8 } });
  await page.locator("#brief .cite", { hasText: "left-unit" }).click();
  await checked(page);
  await page.locator("#problems .fix").first().click();
  await shows(page, "#problems", "Solved");

  await choose(page, "order-matters");
  await write(page, "theorem order-matters: R∘S = S∘R\ncounterexample { R = {(a,b)}, S = {(b,b)} }");
  await shows(page, "#problems .good .picture", "lacks");

  await choose(page, "zigzag");
  await write(page, "axiom cheat: R ⊆ R∘R˘∘R\ntheorem zigzag: R ⊆ R∘R˘∘R by { cheat }");
  await shows(page, "#problems", "axiom");
  await page.keyboard.type(" -- last keys");
  await page.reload();
  await checked(page);
  assert.match(await text(page), /by \{ cheat \} -- last keys$/);
  assert.match(await page.locator("#score").textContent(), /^2 of \d+ solved · 2 of/);

  const answers = await (await downloaded(page, "Download all answers")).path();
  const command = ["grade", "--format", "gradescope", join(PROJECT, "examples/course.calc"), answers];
  const graded = spawnSync(RELCALC, command, { encoding: "utf8" });
  assert.ifError(graded.error);
  assert.equal(JSON.parse(graded.stdout).score, 2);
});

scenario("markup in a hint, a phrase or a link stays text", async (page) => {
  const proof = `theorem t "${MARKUP}": R ⊆ R∘R by { ${MARKUP} }\nimport "${MARKUP}"\n-- ${MARKUP}`;
  const staysText = async () => {
    assert.equal(await text(page), proof);
    await page.click("#laws-tab");
    await page.fill("#query", "t");
    await page.fill("#query", "");
    await shows(page, "#found .phrases", MARKUP);
    assert.equal(await page.locator("#planted, img[onerror], body script").count(), 0);
  };
  await write(page, proof);
  await staysText();
  await page.goto(link({ text: proof, exercise: MARKUP }));
  await shows(page, "#title", "Shared proof");
  await staysText();
  await page.setInputFiles("#file", { name: MARKUP, mimeType: "text/plain", buffer: Buffer.alloc(2 << 20) });
  await shows(page, "#notice", MARKUP);
});

scenario(
  "a shared answer opens beside the user's own work, never over it",
  async (page) => {
    const theirs = "-- 𝒜 theirs\ntheorem zigzag: R ⊆ R∘R˘∘R";
    await write(page, theirs);
    await page.click("#share");
    const shared = await page.locator(".share-link").inputValue();
    await write(page, "-- my own");
    await page.goto(shared);
    await shows(page, "#title", "Shared proof");
    assert.equal(await text(page), theirs);
    await shows(page, "#brief", "modularity");
    await write(page, TRUE);
    await choose(page, "zigzag");
    assert.equal(await text(page), "-- my own");
    await choose(page, "mine");
    assert.equal(await text(page), TRUE);
  },
  { at: "#course/zigzag" },
);

scenario("a damaged or huge link gets a message, and costs no work", async (page) => {
  await write(page, TRUE);
  for (const [bad, message] of [
    [link({ text: TRUE }).slice(0, -6), "damaged"],
    [link({ text: "x".repeat(20 << 20) }), "too large"],
    [`${address}#share/%%%`, "damaged"],
    [`${address}#share/${"A".repeat(200_000)}`, "too large"],
    [link({ text: 7 }), "damaged"],
    [`${address}#proof/elsewhere`, "use Share"],
  ]) {
    await page.goto(bad);
    await shows(page, "#notice", message);
    assert.equal(await text(page), TRUE);
  }
  await write(page, `-- ${randomBytes(90_000).toString("base64")}`);
  await page.click("#share");
  await shows(page, "#notice", "too long for a link");
});

scenario("symbols, fixes and law search work by keyboard", async (page) => {
  await write(page, "-- 𝒜\n");
  await page.keyboard.type("R\\circ (R\\S) \\subseteq { ? } S");
  await page.keyboard.press("Shift+Tab");
  await page.keyboard.press("ArrowRight");
  await page.keyboard.press("Enter");
  assert.equal(await text(page), "-- 𝒜\nR∘(R\\S) ⊆ { ? } S˘");
  await page.keyboard.press("Backspace");
  await checked(page);
  await page.keyboard.press("F8");
  await page.keyboard.press("ControlOrMeta+.");
  await checked(page);
  assert.deepEqual(await verdicts(page), ["proved"]);

  await write(page, "R∘S ∩ T ⊆ { ? } R∘(S ∩ R˘∘T)");
  await page.keyboard.press("ControlOrMeta+k");
  await page.keyboard.type("_;_ & _ <= _;(_ & _~;_)");
  await page.waitForFunction(() => document.querySelector("#found .cite")?.textContent === "modularity-left");
  await page.keyboard.press("Tab");
  await page.keyboard.press("Enter");
  await checked(page);
  assert.equal(await text(page), "R∘S ∩ T ⊆ { modularity-left } R∘(S ∩ R˘∘T)");
});

scenario("a file is opened, formatted, expanded, downloaded and deleted", async (page) => {
  const written =
    "\ufefftheorem file: (R;S | T)~ = S~;R~ | T~ proof\r\n(R;S | T)~ = { converse-join, converse-compose } S~;R~ | T~ qed";
  await page.setInputFiles("#file", {
    name: "a.calc",
    mimeType: "text/plain",
    buffer: Buffer.from(written, "utf16le"),
  });
  await shows(page, "#title", "file");
  await page.click("#unicode");
  await shows(page, "#editor", "S˘∘R˘");
  await checked(page);
  await page.locator(".cm-line", { hasText: "converse-join" }).click();
  await page.getByRole("button", { name: "Expand into single laws" }).click();
  await shows(page, "#status", "2 of 2 steps proved");
  const download = await downloaded(page, "Download");
  assert.equal(download.suggestedFilename(), "file.calc");
  assert.equal(readFileSync(await download.path(), "utf8"), await text(page));
  await page.click("#delete");
  await shows(page, "#title", "Start here");
  assert.equal(await page.locator("#own a").count(), 0);
});

scenario("the examples are proved, and so are terms at the limit of nesting", async (page) => {
  for (const name of ["Strongly connected components", "Fixed points and fusion"]) {
    await choose(page, name);
    await shows(page, "#problems", "Everything is proved");
  }
  const deep = (depth) => "(S ∩ R∘".repeat(depth / 2) + "R" + ")".repeat(depth / 2);
  await write(page, `${deep(498)} ⊆ { } ${deep(498).replace("∘R)", "∘⊤)")}`);
  assert.equal(await page.locator("#status").textContent(), "1 of 1 step proved");
  await write(page, `${deep(498)} ⊆ { modularity } ⊥`);
  await shows(page, "#problems", "This step is false");
  await write(page, `${deep(2000)} ⊆ { } ⊤`);
  await shows(page, "#problems", "500");
});

/** Makes the worker hang or trap when the text says so. */
const sabotage = (context) =>
  context.route("**/worker-*.js", async (route) => {
    const faults = `addEventListener("message", ({ data }) => {
      while (data.request.includes("HANG"));
      if (data.request.includes("TRAP")) self.TextEncoder = function () { throw new WebAssembly.RuntimeError("unreachable"); };
    });`;
    const response = await route.fetch();
    await route.fulfill({ response, body: faults + (await response.text()) });
  });

scenario(
  "a worker that traps or hangs is replaced, and the text stays",
  async (page) => {
    await write(page, "-- TRAP");
    await shows(page, "#problems", "restarted");
    assert.equal(await text(page), "-- TRAP");
    await page.keyboard.insertText(" HANG");
    await shows(page, "#status", "Checking");
    await write(page, TRUE);
    assert.deepEqual(await verdicts(page), ["proved"]);

    await page.clock.install();
    await page.keyboard.insertText(" -- HANG");
    await shows(page, "#status", "Checking");
    await page.clock.fastForward(31_000);
    await shows(page, "#problems", "no answer in 30 seconds");
    assert.equal(await text(page), `${TRUE} -- HANG`);
  },
  { prepare: sabotage },
);

scenario("two tabs keep each other's work", async (page, context) => {
  const other = await context.newPage();
  await other.goto(address);
  await checked(other);
  await write(other, TRUE);
  await shows(page, "#editor", "mine");
  assert.equal(await text(page), TRUE);
});

const blockStorage = (context) =>
  context.addInitScript(() => {
    Object.defineProperty(window, "localStorage", {
      get() {
        throw new DOMException("blocked", "SecurityError");
      },
    });
  });

scenario(
  "without storage the user is warned, and work lasts as long as the page",
  async (page) => {
    await write(page, TRUE);
    await shows(page, "#notice", "not being kept");
    await choose(page, "zigzag");
    await choose(page, "Start here");
    assert.equal(await text(page), TRUE);
  },
  { prepare: blockStorage },
);

scenario(
  "a narrow screen has it all, and does not scroll sideways",
  async (page) => {
    const fits = async () => assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
    await fits();
    await page.locator("#editor .verdict.bad").tap();
    await shows(page, "#here", "This step is false");
    const { y } = await page.locator(".picture svg").first().boundingBox();
    assert.ok(0 <= y && y < 700);
    await page.tap("#menu");
    await choose(page, "paths-join");
    assert.ok(await page.locator("nav").isHidden());
    for (const tab of ["Laws", "Help", "Feedback"]) {
      await page.getByRole("tab", { name: tab }).tap();
      await fits();
    }
  },
  { viewport: { width: 360, height: 700 }, hasTouch: true, isMobile: true },
);

test("the solutions are not in the bundle", () => {
  const [sheet, solutions] = ["examples/course.calc", "proofs/course/solutions.calc"].map((name) =>
    readFileSync(join(PROJECT, name), "utf8"),
  );
  const bundle = Buffer.concat(
    readdirSync(join(DIST, "assets")).map((name) => readFileSync(join(DIST, "assets", name))),
  );
  assert.ok(bundle.includes(sheet));
  const answered = solutions.split("\n\n").filter((part) => /^exercise /m.test(part));
  assert.ok(answered.length >= 30);
  assert.deepEqual(
    answered.filter((part) => bundle.includes(part.trim())),
    [],
  );
});
