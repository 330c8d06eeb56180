//! Translates a program in R, Python or XPPAUT into our model text, or says line by line why it cannot.
//!
//! R and Python are parsed into one tree, which `run` executes with symbols in place of numbers. A value that is not
//! understood is carried along as a doubt, and stops the translation only if it reaches the model.

mod lexer;
mod model;
mod python;
mod r;
mod recognise;
mod run;
mod symbols;
mod tree;
mod xpp;

use crate::base::words::{exact, quoted};
use crate::base::{Error, Place, Result};
use crate::language::file::with_plain_line_ends;
use serde::Serialize;
use std::collections::BTreeMap;

const EXAMPLE: &str = "dN/dt = r*N*(1 - N/K)\nr = 0.5\nK = 10\nN(0) = 1";
const JULIA_EXAMPLE: &str = "du[1] = r*u[1]*(1 - u[1]/K)\np = (0.5, 10)\nu0 = [1.0]";
const MATLAB_EXAMPLE: &str = "f = @(t, y) r*y(1)*(1 - y(1)/K);\nr = 0.5; K = 10;\n[t, y] = ode45(f, [0 100], 1);";

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub enum Source {
    R,
    Python,
    #[serde(rename = "XPPAUT")]
    Xppaut,
    Julia,
    #[serde(rename = "MATLAB")]
    Matlab,
}

impl Source {
    pub fn name(self) -> &'static str {
        ["R", "Python", "XPPAUT", "Julia", "MATLAB"][self as usize]
    }
}

/// Something that is not understood, with what to write instead.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Problem {
    pub line: usize,
    pub message: String,
    /// Whether the value is unknown only because it is the result of a run.
    #[serde(skip)]
    is_result: bool,
    /// Whether it is a name with no value, so that the program would not run in its own language either.
    #[serde(skip)]
    pub(crate) is_undefined: bool,
}

impl Problem {
    pub(crate) fn new(line: usize, message: impl Into<String>) -> Self {
        Self { line, message: message.into(), is_result: false, is_undefined: false }
    }
}

/// What became of a line.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "lowercase", tag = "fate", content = "reason")]
pub enum Fate {
    Translated,
    /// With why it cannot change the result.
    Harmless(&'static str),
    Refused,
}

/// What a language's reader makes of a text.
#[derive(Default)]
struct Reading {
    found: Option<(model::Found, symbols::Symbols)>,
    problems: Vec<Problem>,
    fates: BTreeMap<usize, Fate>,
}

#[derive(Debug, Serialize)]
pub struct Translation {
    pub source: Source,
    /// Empty if there are problems.
    pub text: String,
    pub assumptions: Vec<String>,
    pub problems: Vec<Problem>,
    /// One for each line of the program. A blank line or a comment has none.
    pub fates: Vec<Option<Fate>>,
    /// Whether the text has a function with a solver, or a loop, and so cannot be loose equations of ours.
    #[serde(skip)]
    pub(crate) is_program: bool,
}

impl Translation {
    /// The text, or one error that names every line at fault.
    pub fn accepted(&self) -> Result<&str> {
        let Some(first) = self.problems.first() else { return Ok(&self.text) };
        let others: String =
            self.problems[1..].iter().map(|one| format!("\nLine {}: {}", one.line, one.message)).collect();
        let message = format!("{}{others}\nSo this {} is not translated.", first.message, self.source.name());
        Err(Error::at(Place { line: first.line, column: 1 }, message))
    }
}

fn shifted_time(start: f64) -> String {
    format!("Time 0 here is the program's time {}.", exact(start))
}

fn unknown_function(name: &str) -> String {
    let advice = match name.rsplit('.').next().unwrap_or(name) {
        "lagvalue" | "lagderiv" | "delay" | "dede" => "Delays are not supported. Write a chain of stages.",
        "approxfun" | "approx" | "interp" | "interp1d" => "Write a formula in t, or a list such as rain = c(1, 2, 3).",
        "csv" | "table" | "read_csv" | "loadtxt" | "genfromtxt" | "input" => "Write the numbers into the program.",
        "sample" | "choice" => "In our own form, write a line such as k ~ choice(0.2, 0.8).",
        _ => "Write it out with arithmetic, or with functions such as exp, log, min and max.",
    };
    format!("{} is not translated, as it is used here. {advice}", quoted(name))
}

fn not_read(source: Source, text: &str) -> Reading {
    let example = if source == Source::Julia { JULIA_EXAMPLE } else { MATLAB_EXAMPLE };
    let line = text.lines().position(|line| !line.trim().is_empty()).unwrap_or(0) + 1;
    let message = format!(
        "This is {}, which windthrow cannot read. Lines such as\n{example}\nare written here as\n{EXAMPLE}",
        source.name()
    );
    Reading { problems: vec![Problem::new(line, message)], ..Reading::default() }
}

/// Whether reading a text would take an importer. It is no part of the interface.
pub fn looks_foreign(text: &str) -> bool {
    recognise::recognise(&with_plain_line_ends(text)).is_some()
}

/// `None` if the text is in our own form. `known` is its language, where a file's name tells that.
pub(crate) fn translate(text: &str, known: Option<Source>, is_link_key: &dyn Fn(&str) -> bool) -> Option<Translation> {
    let text = &with_plain_line_ends(text);
    let recognised =
        recognise::recognise(text).or(known.map(|source| recognise::Recognised { source, is_program: false }))?;
    Some(translate_from(recognised, text, is_link_key))
}

/// The page loads the importers only when it needs them. `crates/xtask/split.js` cuts them off at this function, by name.
#[inline(never)]
fn translate_from(recognised: recognise::Recognised, text: &str, is_link_key: &dyn Fn(&str) -> bool) -> Translation {
    let recognise::Recognised { source, is_program } = recognised;
    let executed = |parsed| match parsed {
        Ok(program) => run::read(&program, source),
        Err(problem) => Reading { problems: vec![problem], ..Reading::default() },
    };
    let Reading { found, mut problems, fates } = match source {
        Source::R => executed(r::parse(text)),
        Source::Python => executed(python::parse(text)),
        Source::Xppaut => xpp::read(text),
        Source::Julia | Source::Matlab => not_read(source, text),
    };
    let missing = || {
        Problem::new(
            1,
            "No model was found. It needs a call of a solver such as ode or odeint, or a for loop that fills N[t + 1].",
        )
    };
    let written = problems
        .is_empty()
        .then(|| found.ok_or_else(missing).and_then(|(found, symbols)| found.text(&symbols, is_link_key)));
    let (model, assumptions) =
        written.and_then(|written| written.map_err(|problem| problems.push(problem)).ok()).unwrap_or_default();
    crate::numerics::order::sort(&mut problems, |problem| problem.line as f64);
    problems.dedup();
    let fate = |(content, line): (&str, usize)| match content.trim() {
        _ if problems.iter().any(|problem| problem.line == line) => Some(Fate::Refused),
        bare if bare.is_empty() || bare.starts_with('#') => None,
        _ => fates.get(&line).copied().or(problems.is_empty().then_some(Fate::Harmless("It is not used by the model"))),
    };
    let fates = text.lines().zip(1..).map(fate).collect();
    Translation { source, text: model, assumptions, problems, fates, is_program }
}
