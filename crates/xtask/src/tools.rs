//! Finds or installs the tools that the tasks need.

use crate::shell::{ask, cache, cargo, is_fresh, run};
use anyhow::{Result, bail};
use std::path::{Path, PathBuf};
use std::process::Command;

/// It must equal the version of the crate in `crates/web/Cargo.toml`.
const BINDGEN: &str = "0.2.130";

/// Debian's packages for something, and a test of whether it is there already.
pub struct Need(pub &'static [&'static str], pub fn() -> bool);

fn answers(programs: &[&str]) -> bool {
    programs.iter().any(|program| ask(program, &["--version"]).is_some())
}

/// Whether the browser tests find a program. They alone know where each system keeps it.
fn tests_find(name: &str) -> bool {
    let script = format!("import('./tests/support/tools.js').then((tools) => process.exit(tools.{name} ? 0 : 1))");
    ask("node", &["--eval", &script]).is_some()
}

pub const CHROMIUM: Need = Need(&["chromium"], || tests_find("CHROMIUM"));
pub const FIREFOX: Need = Need(&["firefox-esr"], || tests_find("FIREFOX"));
/// Only Linux has WebKitGTK. Elsewhere its tests are skipped.
pub const WEBKIT: Need = Need(&["webkit2gtk-driver", "xvfb"], || !cfg!(target_os = "linux") || tests_find("WEBKIT"));
/// Any font with Japanese will do. This one is small.
pub const JAPANESE_FONT: Need = Need(&["fontconfig", "fonts-vlgothic"], || {
    !cfg!(target_os = "linux") || ask("fc-list", &[":lang=ja"]).is_some_and(|fonts| !fonts.is_empty())
});
pub const FONTS: Need =
    Need(&["fonts-dejavu-core"], || !is_debian() || Path::new("/usr/share/fonts/truetype/dejavu").exists());
pub const PARALLEL: Need =
    Need(&["parallel"], || ask("parallel", &["--version"]).is_some_and(|text| text.contains("GNU")));
pub const R: Need = Need(&["r-cran-desolve"], || ask("Rscript", &["-e", "library(deSolve)"]).is_some());
pub const TIME: Need = Need(&["time"], || answers(&["/usr/bin/time"]));
pub const NODE: Need = Need(&["nodejs", "npm"], || answers(&["node"]) && answers(&[NPM]));
const VENV: Need = Need(&["python3-venv"], || ask("python3", &["-c", "import ensurepip, venv"]).is_some());
const NPM: &str = if cfg!(windows) { "npm.cmd" } else { "npm" };

pub fn is_debian() -> bool {
    Path::new("/etc/debian_version").exists()
}

/// Installs what is missing, but only as root on Debian. Anyone else is told the one command to run.
pub fn system(needs: &[Need]) -> Result<()> {
    let missing: Vec<&str> = needs.iter().filter(|need| !need.1()).flat_map(|need| need.0).copied().collect();
    if missing.is_empty() {
        return Ok(());
    }
    if !is_debian() || ask("id", &["-u"]).as_deref() != Some("0") {
        let other = if is_debian() { "" } else { " (these are Debian's names; use your system's equivalents)" };
        bail!(
            "Some system packages are missing. Run this{other}, then try again:\n\n    sudo apt-get install {}",
            missing.join(" ")
        );
    }
    run(Command::new("apt-get").arg("update"))?;
    run(Command::new("apt-get")
        .args(["install", "-y", "--no-install-recommends"])
        .args(missing)
        .env("DEBIAN_FRONTEND", "noninteractive"))
}

/// Installs the npm packages of a folder.
pub fn node_modules(folder: &str) -> Result<()> {
    system(&[NODE])?;
    let folder = Path::new(folder);
    if !is_fresh(&folder.join("node_modules/.package-lock.json"), &folder.join("package-lock.json")) {
        run(Command::new(NPM).args(["ci", "--no-audit", "--no-fund", "--ignore-scripts"]).current_dir(folder))?;
    }
    Ok(())
}

pub fn wasm_bindgen() -> Result<PathBuf> {
    let (home, fits) =
        (cache().join("tools"), |path: &PathBuf| ask(path, &["--version"]).is_some_and(|text| text.ends_with(BINDGEN)));
    let cached = home.join("bin/wasm-bindgen");
    if let Some(found) = ["wasm-bindgen".into(), cached.clone()].into_iter().find(fits) {
        return Ok(found);
    }
    let install = |flags: &[&str]| {
        let mut command = cargo();
        command.args(["install", "wasm-bindgen-cli", "--version", BINDGEN, "--bin", "wasm-bindgen"]);
        run(command.args(["--debug", "--force"]).args(flags).arg("--root").arg(&home))
    };
    // A registry's mirror may lack a version that the tool's own lock file names.
    install(&["--locked"]).or_else(|_| install(&[]))?;
    Ok(cached)
}

/// A Python that has these packages: the user's own, or else a private one.
pub fn python(packages: &[&str]) -> Result<PathBuf> {
    let (home, import) = (cache().join("python"), format!("import {}", packages.join(", ")));
    let private = home.join(if cfg!(windows) { "Scripts/python" } else { "bin/python" });
    if let Some(found) =
        ["python3".into(), private.clone()].into_iter().find(|path: &PathBuf| ask(path, &["-c", &import]).is_some())
    {
        return Ok(found);
    }
    system(&[VENV])?;
    run(Command::new("python3").args(["-m", "venv"]).arg(home))?;
    run(Command::new(&private).args(["-m", "pip", "install", "--quiet"]).args(packages))?;
    Ok(private)
}
