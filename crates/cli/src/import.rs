//! Reads a model file, and translates it if it is a program.

use std::fmt::Write;
use std::path::Path;
use windthrow_core::{Error, Fate, Result, Scenario, Source, Translation, translate};

fn source_by_ending(path: &Path) -> Option<Source> {
    match path.extension()?.to_str()?.to_lowercase().as_str() {
        "r" => Some(Source::R),
        "py" => Some(Source::Python),
        "ode" => Some(Source::Xppaut),
        "jl" => Some(Source::Julia),
        "m" => Some(Source::Matlab),
        _ => None,
    }
}

/// An error with a place in the file gets the file's name.
pub fn in_file(path: &Path, error: Error) -> Error {
    if error.place.is_some() { Error::new(format!("{}: {error}", path.display())) } else { error }
}

/// Each line of the program, after a word for what became of it.
fn account(program: &str, translation: &Translation) -> String {
    let mut listing = String::new();
    for ((line, fate), number) in program.lines().zip(&translation.fates).zip(1..) {
        let word = match fate {
            Some(Fate::Translated) => "translated",
            Some(Fate::Harmless(_)) => "harmless",
            Some(Fate::Refused) => "NOT UNDERSTOOD",
            None => continue,
        };
        let shown = line.replace(|c: char| c.is_control() && c != '\t', " ");
        let _ = writeln!(listing, "{number:>4}  {word:<14}  {shown}");
    }
    listing
}

/// The file's model in our own form. What was assumed goes to standard error.
pub fn model_text(path: &Path) -> Result<String> {
    let text = crate::read_text(path)?;
    let Some(translation) = translate(&text, source_by_ending(path)) else { return Ok(text) };
    let own = translation.accepted().map_err(|error| in_file(path, error))?;
    let (name, source) = (path.display(), translation.source.name());
    eprintln!("note: {name} is translated from {source}. `windthrow import` shows how.");
    for assumption in &translation.assumptions {
        eprintln!("note: {assumption}");
    }
    Ok(own.into())
}

/// The model text alone goes to standard output, so that it can be saved and run.
pub fn print(path: &Path) -> Result<String> {
    let text = crate::read_text(path)?;
    let Some(translation) = translate(&text, source_by_ending(path)) else {
        Scenario::read_with_model("", &text).map_err(|error| in_file(path, error))?;
        eprintln!("note: {} is in windthrow's own form already.", path.display());
        return Ok(text);
    };
    eprintln!("{}", account(&text.replace("\r\n", "\n").replace('\r', "\n"), &translation));
    let own = translation.accepted().map_err(|error| in_file(path, error))?;
    for assumption in &translation.assumptions {
        eprintln!("note: {assumption}");
    }
    Ok(own.into())
}
