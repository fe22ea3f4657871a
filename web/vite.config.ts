import { copyFileSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { defineConfig, type Plugin } from "vite";

import { buildWasm } from "./build/wasm.ts";
import manifest from "./package.json" with { type: "json" };

const here = import.meta.dirname;

const checker: Plugin = {
  name: "relcalc-wasm",
  buildStart(): void {
    mkdirSync(join(here, "generated"), { recursive: true });
    copyFileSync(buildWasm(join(here, "..")), join(here, "generated/relcalc.wasm"));
  },
};

// Vite lists the licences of the scripts that it bundles, and not those of the fonts.
const fontLicences: Plugin = {
  name: "font-licences",
  generateBundle(): void {
    const fonts = Object.keys(manifest.dependencies).filter((name) => name.startsWith("@fontsource"));
    const texts = fonts.map(
      (name) => `${name}\n\n${readFileSync(join(here, "node_modules", name, "LICENSE"), "utf8")}`,
    );
    this.emitFile({ type: "asset", fileName: "font-licenses.txt", source: texts.join("\n\n") });
  },
};

export default defineConfig({
  // Relative addresses let any folder of any host serve the page.
  base: "./",
  plugins: [checker, fontLicences],
  build: { assetsInlineLimit: 0, license: { fileName: "licenses.md" } },
});
