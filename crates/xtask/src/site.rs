//! Builds the release site: one HTML file that holds everything.

use crate::shell::{is_fresh, npx, root, run};
use crate::{compiler, tools};
use anyhow::Result;
use std::process::Command;

const FEATURES: [&str; 6] = [
    "--enable-simd",
    "--enable-bulk-memory",
    "--enable-nontrapping-float-to-int",
    "--enable-sign-ext",
    "--enable-reference-types",
    "--enable-multivalue",
];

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
    run(Command::new("node").arg("crates/xtask/bundle.js"))
}
