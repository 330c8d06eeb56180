//! `cargo xtask`: installs what is missing, then builds, serves, tests or benchmarks windthrow.

mod compiler;
mod serve;
mod shell;
mod site;
mod tools;

use anyhow::{Result, bail};
use shell::{cargo, npx, run};
use std::process::{Command, ExitCode};
use std::time::Instant;

const HELP: &str = "cargo xtask serve [PORT]   build the page and serve it
cargo xtask dist           write the release site to dist/
cargo xtask test           run the linters, the Rust tests and the browser tests
cargo xtask quick          run the linters and the Rust tests that are quick, with no site
cargo xtask lint           run the linters alone
cargo xtask bench [ROW...] time windthrow against its peers";

/// The modules of tests that take ten seconds or more, which `quick` leaves out.
const SLOW_TESTS: [&str; 9] = [
    "field_shapes::",
    "food_webs::",
    "gap_succession::",
    "ledger::",
    "lesson_plans::",
    "library::",
    "random_models::",
    "reasons::",
    "units::",
];

/// Runs one stage of the checks, and prints how long it took.
fn timed(name: &str, stage: impl FnOnce() -> Result<()>) -> Result<()> {
    let start = Instant::now();
    let result = stage();
    eprintln!("{name}: {} s", start.elapsed().as_secs());
    result
}

/// The linters that need no site.
fn lint_sources() -> Result<()> {
    tools::node_modules(".")?;
    run(cargo().args(["fmt", "--all", "--check"]))?;
    run(cargo().args(["clippy", "--locked", "--workspace", "--all-targets", "--", "-D", "warnings"]))?;
    run(npx("prettier").args(["--check", "--log-level", "warn", "."]))?;
    run(npx("eslint").args(["--max-warnings", "0", "."]))
}

fn quick() -> Result<()> {
    timed("The linters", lint_sources)?;
    timed("The quick tests", || {
        let skipped = SLOW_TESTS.iter().flat_map(|module| ["--skip", module]);
        run(cargo().args(["test", "--locked", "--lib", "--test", "layers", "--test", "science", "--"]).args(skipped))?;
        run(cargo().args(["test", "--locked", "--test", "command", "--", "released::", "bad_input::"]))
    })
}

/// Builds the site beside the `native` work, since much of the site's build can use only one core.
fn with_site(native: impl FnOnce() -> Result<()>) -> Result<()> {
    tools::node_modules(".")?;
    std::thread::scope(|scope| {
        let site = scope.spawn(|| timed("The site", site::build));
        let result = native();
        site.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)).and(result)
    })
}

fn lint_site() -> Result<()> {
    timed("The site's linters", || {
        run(compiler::wasm_cargo("clippy")?.args(["--", "-D", "warnings"]))?;
        run(npx("tsc").args(["--project", "www"]))
    })
}

fn test() -> Result<()> {
    // It takes Node.js to look for the browsers.
    tools::system(&[tools::NODE])?;
    tools::system(&[
        tools::CHROMIUM,
        tools::FIREFOX,
        tools::WEBKIT,
        tools::FONTS,
        tools::JAPANESE_FONT,
        tools::PARALLEL,
        tools::R,
    ])?;
    let python = tools::python(&["scipy", "pandas"])?;
    with_site(|| {
        timed("The linters", lint_sources)?;
        timed("The Rust tests", || run(cargo().args(["test", "--locked", "--no-fail-fast"]).env("PYTHON", &python)))
    })?;
    lint_site()?;
    let command = shell::target().join("debug/windthrow");
    timed("The browser tests", || run(npx("playwright").arg("test").env("PYTHON", &python).env("WINDTHROW", command)))
}

fn bench(rows: &[&str]) -> Result<()> {
    tools::system(&[tools::NODE])?;
    tools::system(&[tools::CHROMIUM, tools::FONTS, tools::TIME])?;
    let python = tools::python(&["scipy", "numba"])?;
    tools::node_modules("bench")?;
    site::build()?;
    run(cargo().args(["build", "--locked", "--release", "--bins", "--examples"]))?;
    run(Command::new("node")
        .arg("bench/run.js")
        .args(rows)
        .env("PYTHON", python)
        .env("RELEASE", shell::target().join("release")))
}

fn dispatch(arguments: &[&str]) -> Result<()> {
    std::env::set_current_dir(shell::root())?;
    match arguments {
        ["serve"] => serve::serve(None),
        ["serve", port] | ["serve", "--port", port] => serve::serve(Some(port.parse()?)),
        ["dist"] => site::build(),
        ["test"] => test(),
        ["quick"] => quick(),
        ["lint"] => with_site(|| timed("The linters", lint_sources)).and_then(|()| lint_site()),
        ["bench", rows @ ..] => bench(rows),
        [] | ["help" | "--help" | "-h"] => {
            println!("{HELP}");
            Ok(())
        }
        _ => bail!("There is no task “{}”.\n\n{HELP}", arguments.join(" ")),
    }
}

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match dispatch(&arguments.iter().map(String::as_str).collect::<Vec<_>>()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}
