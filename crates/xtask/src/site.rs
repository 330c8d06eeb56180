//! Builds the release site: one HTML file that holds everything.

use crate::shell::{is_fresh, npx, root, run};
use crate::{compiler, tools};
use anyhow::Result;
use lzma_rust2::{CheckType, XzOptions, XzWriter};
use std::io::Write;
use std::process::Command;

const FEATURES: [&str; 6] = [
    "--enable-simd",
    "--enable-bulk-memory",
    "--enable-nontrapping-float-to-int",
    "--enable-sign-ext",
    "--enable-reference-types",
    "--enable-multivalue",
];

/// A page must set this much aside to unpack the module, which fits within it.
const DICTIONARY: u32 = 1 << 22;

/// As xz, the module is a fifth smaller than as gzip.
fn packed(module: &[u8]) -> Result<Vec<u8>> {
    let mut options = XzOptions::with_preset(9);
    options.set_check_sum_type(CheckType::Crc32);
    options.lzma_options.dict_size = DICTIONARY;
    // WebAssembly has no alignment, and long matches are worth seeking.
    options.lzma_options.pb = 0;
    options.lzma_options.nice_len = 273;
    let mut writer = XzWriter::new(Vec::new(), options)?;
    writer.write_all(module)?;
    Ok(writer.finish()?)
}

pub fn build() -> Result<()> {
    tools::node_modules(".")?;
    run(compiler::wasm_cargo("build")?.args(["--profile", "wasm"]))?;
    // `www/tsconfig.json` reads the module's types from this folder.
    let (built, bound) =
        (compiler::output().join(compiler::TARGET).join("wasm/windthrow_web.wasm"), root().join("target/bindings"));
    let optimised = bound.join("engine.wasm");
    if !is_fresh(&optimised, &built) {
        run(Command::new(tools::wasm_bindgen()?)
            .args(["--target", "no-modules", "--remove-producers-section", "--out-name", "engine", "--out-dir"])
            .args([&bound, &built]))?;
        run(npx("wasm-opt").arg("-Os").args(FEATURES).arg(bound.join("engine_bg.wasm")).arg("-o").arg(&optimised))?;
    }
    let small = bound.join("engine.wasm.xz");
    if !is_fresh(&small, &optimised) {
        std::fs::write(&small, packed(&std::fs::read(&optimised)?)?)?;
    }
    run(Command::new("node").arg("crates/xtask/bundle.js"))
}
