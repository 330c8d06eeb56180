//! The command as its users run it, and everything that needs the whole product.

mod bad_input;
mod designs;
mod figures;
mod fit;
mod formats;
mod imports;
mod lessons;
mod manual;
mod pins;
mod random_scenarios;
mod reference;
mod released;
mod rows;
mod scripts;
mod shards;

use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

const WINDTHROW: &str = env!("CARGO_BIN_EXE_windthrow");

/// A path in the checkout.
fn path(relative: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(relative)
}

fn read(relative: &str) -> String {
    std::fs::read_to_string(path(relative)).unwrap()
}

#[track_caller]
fn succeed(command: &mut Command) -> Vec<u8> {
    let Output { status, stdout, stderr } = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    assert!(status.success(), "{command:?}: {}", String::from_utf8_lossy(&stderr));
    stdout
}

#[track_caller]
fn windthrow(arguments: &[&str]) -> Vec<u8> {
    succeed(Command::new(WINDTHROW).args(arguments))
}

#[track_caller]
fn result(link: &str) -> Value {
    serde_json::from_slice(&windthrow(&["run", link])).unwrap()
}

/// The result for the text of a model.
#[track_caller]
fn result_of(text: &str, link: &str) -> Value {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    serde_json::from_slice(&windthrow(&["run", link, "--model-file", file.path().to_str().unwrap()])).unwrap()
}

/// The message of a command that must be refused.
#[track_caller]
fn refusal(arguments: &[&str]) -> String {
    let output = Command::new(WINDTHROW).args(arguments).output().unwrap();
    assert_eq!((output.status.code(), output.stdout.len()), (Some(2), 0), "{arguments:?}");
    String::from_utf8(output.stderr).unwrap()
}

/// A shell in `folder` that finds this build of the command.
fn shell(folder: &Path, script: &str) -> Command {
    let mut command = Command::new("bash");
    let search = format!("{}:{}", Path::new(WINDTHROW).parent().unwrap().display(), std::env::var("PATH").unwrap());
    command.args(["-euo", "pipefail", "-c", script]).current_dir(folder).env("PATH", search);
    command
}

/// The Python that `cargo xtask test` found SciPy and pandas in.
fn python() -> Command {
    Command::new(std::env::var_os("PYTHON").unwrap_or("python3".into()))
}

/// Whether `got` has all that `expected` has. The tolerance is absolute up to 1, and relative above.
fn agrees(got: &Value, expected: &Value, tolerance: f64) -> bool {
    agrees_above(1.0, got, expected, tolerance)
}

/// The same, with a tolerance that is absolute up to `floor`.
fn agrees_above(floor: f64, got: &Value, expected: &Value, tolerance: f64) -> bool {
    match (got, expected) {
        (Value::Object(_), Value::Object(fields)) => {
            fields.iter().all(|(key, value)| agrees_above(floor, &got[key], value, tolerance))
        }
        (Value::Array(ours), Value::Array(theirs)) => {
            ours.len() == theirs.len() && ours.iter().zip(theirs).all(|(a, b)| agrees_above(floor, a, b, tolerance))
        }
        _ => got
            .as_f64()
            .zip(expected.as_f64())
            .map_or(got == expected, |(a, b)| (a - b).abs() <= tolerance * b.abs().max(floor)),
    }
}
