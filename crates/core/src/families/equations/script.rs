//! Scripts for R (deSolve) and Python (SciPy) that reproduce a time course.
//!
//! Every name gets a prefix, so that none can collide with a word that the language reserves.

use super::Equations;
use super::course::Pulses;
use crate::base::words::exact;
use crate::base::{Error, Result};
use crate::language::file::File;
use crate::language::syntax::{Expr, Function};
use crate::model::{Language, ScriptedRun, Values};
use crate::numerics::random::Stream;

const MOST_PULSES: usize = 10_000;

/// Always a float, since Python's integers divide and raise differently.
fn number(value: f64) -> String {
    let text = exact(value);
    if text.contains(['.', 'e']) { text } else { text + ".0" }
}

fn code(expr: &Expr, language: Language, file: &File) -> String {
    let python = language == Language::Python;
    let spell = |word: &str| match Function::named(word) {
        Some(Function::Atan) if python => "np.arctan".into(),
        Some(function) if python && !matches!(function, Function::Min | Function::Max) => format!("np.{word}"),
        Some(_) => word.into(),
        None if word == "t" => word.into(),
        None if word == "pi" && file.place_of("pi").is_none() => number(std::f64::consts::PI),
        None => crate::base::words::finite(word).map_or_else(|| format!("v_{word}"), number),
    };
    expr.written(&spell, if python { "**" } else { "^" })
}

/// A user's words as a comment. Some characters end a line for one reader and not another, so only plain ones stay.
fn comment(text: &str) -> String {
    let plain: String =
        text.chars().map(|c| if c.is_alphanumeric() || c.is_ascii_graphic() { c } else { ' ' }).collect();
    format!("# {}", plain.replace('\\', "/").trim())
}

pub(super) fn write(equations: &Equations, p: Values, run: ScriptedRun, language: Language) -> Result<String> {
    let (model, system) = (p.model, &equations.system);
    let file = File::parse(model.text.as_deref().unwrap_or_default())?;
    let python = language == Language::Python;
    let (assign, indent, first) = if python { ("=", "    ", 0) } else { ("<-", "  ", 1) };
    let list = |items: Vec<String>| items.join(", ");

    let mut pulses = Pulses::new(p, system.n, Stream::new(run.seed, 0));
    let mut times = Vec::new();
    while pulses.next <= run.until {
        if times.len() == MOST_PULSES {
            return Err(Error::new("A script lists its pulses, and the limit is 10,000. Shorten the run."));
        }
        times.push(number(pulses.next));
        pulses.schedule();
    }
    let mut values = String::new();
    for (parameter, &value) in model.parameters.iter().zip(p.all) {
        values += &format!("v_{} {assign} {}  {}\n", parameter.key, number(value), comment(&parameter.label));
    }
    let mut body = String::new();
    for (i, rate) in file.rates.iter().enumerate() {
        body +=
            &format!("{indent}v_{} {assign} x[{}]  {}\n", rate.name, i + first, comment(&equations.recorded[i].label));
    }
    for definition in system.order.iter().map(|&i| &file.definitions[i]) {
        body += &format!("{indent}v_{} {assign} {}\n", definition.name, code(&definition.right, language, &file));
    }
    let rates: Vec<String> =
        file.rates.iter().map(|rate| format!("{indent}{indent}{}", code(&rate.right, language, &file))).collect();
    let each = |before: &str, after: &str| {
        list(file.rates.iter().map(|rate| format!("{before}{}{after}", rate.name)).collect())
    };
    let parts = [
        ("TITLE", comment(&model.title)),
        ("LINK", comment(run.link)),
        ("VALUES", values),
        ("BODY", body),
        ("RATES", rates.join(",\n")),
        ("NAMES", each("\"", "\"")),
        ("START", each("v_", "_0")),
        ("SHARES", each("v_pulse_", "")),
        ("PULSES", list(times)),
        ("UNTIL", number(run.until)),
    ];
    // One pass, so that nothing that a user wrote is read as a slot.
    let template = if python { include_str!("script.py.txt") } else { include_str!("script.r.txt") };
    Ok(template
        .split('@')
        .map(|piece| parts.iter().find(|(slot, _)| *slot == piece).map_or(piece, |(_, text)| text))
        .collect())
}
