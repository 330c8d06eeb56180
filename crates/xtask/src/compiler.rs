//! Finds a Rust that can build WebAssembly.

use crate::shell::{ask, cargo, target};
use crate::tools::{self, Need};
use anyhow::{Result, bail};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;

pub const TARGET: &str = "wasm32-unknown-unknown";

/// Where rustup cannot fetch the target, Debian's Rust can build its standard library from source.
const DEBIAN_RUST: Need =
    Need(&["rustc-web", "cargo-web", "rust-web-src", "rust-web-llvm", "rust-web-clippy", "lld-22"], || {
        let status = ask("dpkg-query", &[&["--show", "--showformat=${db:Status-Status} "], DEBIAN_RUST.0].concat());
        status.is_some_and(|text| text.split(' ').all(|state| state == "installed"))
    });

fn has_target() -> bool {
    ask("rustc", &["--print", "target-libdir", "--target", TARGET]).is_some_and(|folder| Path::new(&folder).exists())
}

/// Its own folder, since it may be another compiler's.
pub fn output() -> PathBuf {
    target().join("web")
}

/// A cargo command on the web crate, for WebAssembly.
pub fn wasm_cargo(task: &str) -> Result<Command> {
    static OWN: OnceLock<bool> = OnceLock::new();
    let own = *OWN.get_or_init(|| {
        has_target() || (!DEBIAN_RUST.1() && ask("rustup", &["target", "add", TARGET]).is_some() && has_target())
    });
    let mut command = if own { cargo() } else { debian_cargo()? };
    command
        .args([task, "--locked", "--package", "windthrow-web", "--target", TARGET])
        .env("CARGO_TARGET_DIR", output());
    Ok(command)
}

fn debian_cargo() -> Result<Command> {
    if !tools::is_debian() {
        bail!("Rust has no WebAssembly target here. Run this, then try again:\n\n    rustup target add {TARGET}");
    }
    tools::system(&[DEBIAN_RUST])?;
    let mut command = Command::new("/usr/bin/cargo");
    // Naming CARGO_HOME/bin last keeps cargo from preferring rustup's clippy.
    let home = std::env::var_os("CARGO_HOME")
        .map(PathBuf::from)
        .or_else(|| Some(std::env::home_dir()?.join(".cargo")))
        .unwrap_or_default();
    command
        .env("PATH", format!("/usr/bin:{}:{}", std::env::var("PATH").unwrap_or_default(), home.join("bin").display()));
    command.env("RUSTC_BOOTSTRAP", "1").env("CARGO_UNSTABLE_BUILD_STD", "std,panic_abort");
    // With the standard library built here too, the messages of panics can be left out of the download.
    command.env("CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUSTFLAGS", "-Zunstable-options -Cpanic=immediate-abort");
    for inherited in ["CARGO", "RUSTC", "RUSTUP_TOOLCHAIN", "LD_LIBRARY_PATH"] {
        command.env_remove(inherited);
    }
    Ok(command)
}
