// Compiles the checker to WebAssembly: with rustup's target where it is installed, and otherwise
// with Debian's compiler, which builds the standard library from source.

import { execFileSync, spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";

const TARGET = "wasm32-unknown-unknown";
// Terms nest 500 deep, and the default of 1 MiB is too little for that.
const STACK_BYTES = 8 << 20;
const DEBIAN_SOURCES = "/usr/lib/rustlib/src/rust/library/Cargo.toml";

interface Toolchain {
  cargo: string;
  flags: string[];
  env: Record<string, string>;
}

function toolchain(project: string): Toolchain {
  const print = (...what: string[]): string =>
    execFileSync("rustc", ["--print", ...what], { cwd: project, encoding: "utf8" }).trim();
  if (existsSync(print("target-libdir", "--target", TARGET))) return { cargo: "cargo", flags: [], env: {} };

  const linker = join(print("target-libdir"), "../bin/rust-lld");
  if (![DEBIAN_SOURCES, "/usr/bin/cargo", linker].every(existsSync)) {
    throw new Error(
      `Rust cannot build for ${TARGET} here. Run \`rustup target add ${TARGET}\`, ` +
        "or install Debian's rustc-web, cargo-web and rust-web-src beside rustup.",
    );
  }
  return {
    cargo: "/usr/bin/cargo",
    flags: ["-Zbuild-std=std,panic_abort"],
    env: { RUSTC: "/usr/bin/rustc", RUSTC_BOOTSTRAP: "1", CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER: linker },
  };
}

/** Builds the crate in `project`, and gives the path of the module. */
export function buildWasm(project: string): string {
  const { cargo, flags, env } = toolchain(project);
  const directory = join(project, "target/web");
  const command = [
    ["rustc", ...flags, "--locked", "--lib", "--crate-type", "cdylib"],
    ["--no-default-features", "--features", "playground", "--profile", "playground"],
    ["--target", TARGET, "--target-dir", directory],
    ["--", "-C", `link-arg=-zstack-size=${String(STACK_BYTES)}`],
  ];
  const { status } = spawnSync(cargo, command.flat(), {
    cwd: project,
    env: { ...process.env, ...env },
    stdio: "inherit",
  });
  if (status !== 0) throw new Error("cargo could not build the checker");
  return join(directory, TARGET, "playground/relcalc.wasm");
}
