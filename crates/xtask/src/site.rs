//! Builds the release site: one HTML file that holds everything.

use crate::shell::{is_fresh, npx, root, run};
use crate::{compiler, tools};
use anyhow::Result;
use lzma_rust2::{CheckType, XzOptions, XzWriter};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;

const FEATURES: [&str; 6] = [
    "--enable-simd",
    "--enable-bulk-memory",
    "--enable-nontrapping-float-to-int",
    "--enable-sign-ext",
    "--enable-reference-types",
    "--enable-multivalue",
];

/// A function that is inlined into its one caller compresses worse, and must be compiled whether or not it is called. Rust
/// keeps nothing in the first kilobyte of memory.
const PASSES: [&str; 4] =
    ["-Os", "--one-caller-inline-max-function-size=0", "--low-memory-unused", "--zero-filled-memory"];

/// A page must set this much aside to unpack the module, which fits within it.
const DICTIONARY: u32 = 1 << 22;

/// As xz, a module is a fifth smaller than as gzip.
fn packed(module: &[u8]) -> Result<Vec<u8>> {
    let mut options = XzOptions::with_preset(9);
    options.set_check_sum_type(CheckType::Crc32);
    options.lzma_options.dict_size = DICTIONARY;
    // WebAssembly has no alignment, and long matches are worth seeking.
    options.lzma_options.pb = 0;
    options.lzma_options.lc = 4;
    options.lzma_options.nice_len = 273;
    let mut writer = XzWriter::new(Vec::new(), options)?;
    writer.write_all(module)?;
    Ok(writer.finish()?)
}

/// Writes `path` as xz beside it, unless that is up to date.
fn pack(path: &Path) -> Result<()> {
    let small = PathBuf::from(format!("{}.xz", path.display()));
    if !is_fresh(&small, path) {
        std::fs::write(&small, packed(&std::fs::read(path)?)?)?;
    }
    Ok(())
}

pub fn build() -> Result<()> {
    tools::node_modules(".")?;
    run(compiler::wasm_cargo("build")?.args(["--profile", "wasm"]))?;
    // `www/tsconfig.json` reads the module's types from this folder.
    let (built, bound) =
        (compiler::output().join(compiler::TARGET).join("wasm/windthrow_web.wasm"), root().join("target/bindings"));
    let [engine, extras] = ["engine.wasm", "extras.wasm"].map(|name| bound.join(name));
    if !is_fresh(&engine, &built) || !is_fresh(&extras, &built) {
        run(Command::new(tools::wasm_bindgen()?)
            .args(["--target", "no-modules", "--remove-producers-section", "--out-name", "engine", "--out-dir"])
            .args([&bound, &built]))?;
        let halves = ["engine_split.wasm", "extras_split.wasm"].map(|name| bound.join(name));
        run(Command::new("node").arg("crates/xtask/split.js").arg(bound.join("engine_bg.wasm")).args(&halves))?;
        for (half, optimised) in halves.iter().zip([&engine, &extras]) {
            run(npx("wasm-opt").args(PASSES).args(FEATURES).arg(half).arg("-o").arg(optimised))?;
        }
    }
    pack(&engine)?;
    pack(&extras)?;
    run(Command::new("node").args(["crates/xtask/bundle.js", "notices"]))?;
    pack(&bound.join("notices.json"))?;
    run(Command::new("node").arg("crates/xtask/bundle.js"))
}
