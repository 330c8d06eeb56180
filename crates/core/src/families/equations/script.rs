//! Scripts for R (deSolve) and Python (SciPy) that reproduce a time course.
//!
//! Every name gets a prefix, so that none can collide with a word that the language reserves.

use super::Equations;
use super::evaluator::{Evaluator, support};
use super::pulses::{Pulses, SAME_TIME};
use super::scales::Scales;
use super::seasons::{Season, Seasons};
use crate::base::words::exact;
use crate::base::{Error, Result};
use crate::language::file::File;
use crate::language::function::Function;
use crate::language::graph::SWITCH_WIDTH;
use crate::language::syntax::{Dialect, Expr, Test};
use crate::model::{Language, ScriptedRun, Values};
use crate::numerics::VariableSet;
use crate::numerics::random::Stream;

const MOST_SPANS: usize = 10_000;

/// Always a float, since Python's integers divide and raise differently.
fn number(value: f64) -> String {
    let text = exact(value);
    if text.contains(['.', 'e']) { text } else { text + ".0" }
}

/// Writes the model's expressions in R or Python.
struct Code<'a> {
    python: bool,
    file: &'a File,
    /// The variables, and the named expressions that depend on them.
    varying: Vec<&'a str>,
}

impl Code<'_> {
    fn test(&self, test: Test, parts: &[Expr]) -> String {
        let part = |k: usize| parts[k].written(self);
        let holds = |part: &Expr| {
            if matches!(part, Expr::Test(..)) {
                part.enclosed(self)
            } else {
                self.as_number(format!("{} != 0", part.enclosed(self)))
            }
        };
        let on_variables = parts.iter().any(|part| part.mentions(|name| self.varying.contains(&name)));
        match test {
            Test::Less if on_variables => format!("below({}, {})", part(0), part(1)),
            Test::Greater if on_variables => format!("below({}, {})", part(1), part(0)),
            Test::AtLeast if on_variables => format!("(1.0 - below({}, {}))", part(0), part(1)),
            Test::AtMost if on_variables => format!("(1.0 - below({}, {}))", part(1), part(0)),
            Test::And => format!("({})", parts.iter().map(holds).collect::<Vec<_>>().join("*")),
            Test::Or => format!(
                "(1.0 - {})",
                parts.iter().map(|part| format!("(1.0 - {})", holds(part))).collect::<Vec<_>>().join("*")
            ),
            Test::Not => format!("(1.0 - {})", holds(&parts[0])),
            _ => self.as_number(format!("{} {} {}", part(0), test.sign(), part(1))),
        }
    }

    fn as_number(&self, truth: String) -> String {
        if self.python { format!("float({truth})") } else { format!("as.numeric({truth})") }
    }
}

impl Dialect for Code<'_> {
    fn word(&self, word: &str) -> String {
        match Function::named(word).filter(|_| self.file.place_of(word).is_none()) {
            Some(Function::Atan) if self.python => "np.arctan".into(),
            Some(function) if self.python && !matches!(function, Function::Min | Function::Max) => format!("np.{word}"),
            Some(_) => word.into(),
            None if word == "t" => word.into(),
            None if word == "pi" && self.file.place_of("pi").is_none() => number(std::f64::consts::PI),
            None => crate::base::words::finite(word).map_or_else(|| format!("v_{word}"), number),
        }
    }

    fn idiom(&self, expr: &Expr) -> Option<String> {
        let library = if self.python { "np." } else { "" };
        let is_test = |(divides, factor): &&(bool, Expr)| !divides && matches!(factor, Expr::Test(..));
        Some(match expr {
            Expr::Call(Function::Pow, parts) if self.python => {
                format!("({}**{})", parts[0].enclosed(self), parts[1].enclosed(self))
            }
            Expr::Call(Function::Mod, parts) if !self.python => {
                format!("({} %% {})", parts[0].enclosed(self), parts[1].enclosed(self))
            }
            // `1 - exp(x)` would be 0 for a rare species.
            Expr::Sum(terms) => match &terms[..] {
                [(false, Expr::Number(1.0)), (true, Expr::Call(Function::Exp, power))] => {
                    format!("(-{library}expm1({}))", power[0].written(self))
                }
                _ => return None,
            },
            Expr::Call(Function::Ln, parts) => match &parts[0] {
                Expr::Sum(terms) => match &terms[..] {
                    [(false, Expr::Number(1.0)), (false, rest)] => format!("{library}log1p({})", rest.written(self)),
                    _ => return None,
                },
                _ => return None,
            },
            Expr::Product(factors) => {
                let k = factors.iter().position(|factor| is_test(&factor))?;
                let mut rest = factors.clone();
                let (_, test) = std::mem::replace(&mut rest[k], (false, Expr::Number(1.0)));
                format!("choose_by({}, {}, 0.0)", test.written(self), Expr::Product(rest).written(self))
            }
            Expr::Test(test, parts) => self.test(*test, parts),
            Expr::If(parts) => {
                let test = self.test(Test::And, &parts[..1]);
                format!("choose_by({test}, {}, {})", parts[1].written(self), parts[2].written(self))
            }
            _ => return None,
        })
    }
}

/// The functions that `code` calls and the language lacks.
fn helpers(code: &str, python: bool) -> String {
    let width = number(SWITCH_WIDTH);
    let why =
        "# 1 if a is below b. The change takes a sliver of their size, so that a solver can follow a threshold.\n";
    let below = if python {
        format!(
            "{why}def below(a, b):\n    u = min((b - a) / ({width} * (abs(a) + abs(b))), 1.0) if a < b else 0.0\n    return u * u * (3.0 - 2.0 * u)\n\n\n"
        )
    } else {
        format!(
            "{why}below <- function(a, b) {{\n  u <- if (a < b) min((b - a) / ({width} * (abs(a) + abs(b))), 1) else 0\n  u * u * (3 - 2 * u)\n}}\n\n"
        )
    };
    let choose = if python {
        "def choose_by(test, a, b):\n    return a if test == 1 else b if test == 0 else test * a + (1 - test) * b\n\n\n"
    } else {
        "choose_by <- function(test, a, b) if (test == 1) a else if (test == 0) b else test * a + (1 - test) * b\n\n"
    };
    [("below(", below.as_str()), ("choose_by(", choose)]
        .into_iter()
        .filter(|(call, _)| code.contains(call))
        .map(|(_, text)| text)
        .collect()
}

/// Rows of the first and the last time within a span, its end, and the pulses that come then.
fn spans(evaluator: &Evaluator, mut pulses: Pulses, until: f64) -> Result<Vec<String>> {
    let (mut seasons, mut time, mut rows) = (Seasons::default(), 0.0, Vec::new());
    loop {
        if rows.len() == MOST_SPANS {
            return Err(Error::new("A script lists its pulses and seasons, and the limit is 10,000. Shorten the run."));
        }
        let season = if evaluator.system.is_timed() {
            seasons.at(evaluator, time, until)
        } else {
            Season { first: 0.0, last: until, next: until }
        };
        let end = until.min(season.next).min(pulses.next);
        let mut count = 0;
        while pulses.is_due(end) && count < MOST_SPANS {
            pulses.schedule();
            count += 1;
        }
        // R cannot be trusted with the last bits of a number or of %%, so a switch is kept well out of reach.
        let margin = (SAME_TIME * end).min((end - time) / 2.0);
        if end > time.next_up() || count > 0 || end >= until {
            let times = [time + margin, end - margin, end].map(number);
            rows.push(format!("{}, {count}", times.join(", ")));
        }
        if end >= until {
            return Ok(rows);
        }
        time = end;
    }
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

    let mut evaluator = Evaluator::new(system, p.all);
    let (start, mut scales) = (evaluator.start(p.all), Scales::default());
    scales.measure(&mut evaluator, &start);
    let pulses = Pulses::new(p, system.n, Stream::new(run.seed, 0));
    // A logarithm cannot reach 0, as a pulse that takes everything needs.
    let logged = (system.per_capita & support(&start)).filter(|i| pulses.shares[i] < 1.0);
    let flags = |set: VariableSet| list((0..system.n).map(|i| u8::from(set.contains(i)).to_string()).collect());
    let row = |row: &String| if python { format!("{indent}({row})") } else { format!("{indent}{row}") };
    let spans: Vec<String> = spans(evaluator.move_to(&start), pulses, run.until)?.iter().map(row).collect();
    let mut code = Code { python, file: &file, varying: file.rates.iter().map(|rate| rate.name.as_str()).collect() };
    for definition in system.order.iter().map(|&i| &file.definitions[i]) {
        if definition.right.mentions(|name| code.varying.contains(&name)) {
            code.varying.push(&definition.name);
        }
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
        body += &format!("{indent}v_{} {assign} {}\n", definition.name, definition.right.written(&code));
    }
    let rates: Vec<String> =
        file.rates.iter().map(|rate| format!("{indent}{indent}{}", rate.right.written(&code))).collect();
    let each = |before: &str, after: &str| {
        list(file.rates.iter().map(|rate| format!("{before}{}{after}", rate.name)).collect())
    };
    let parts = [
        ("TITLE", comment(&model.title)),
        ("LINK", comment(run.link)),
        ("VALUES", values),
        ("HELPERS", helpers(&[body.as_str(), &rates.concat()].concat(), python)),
        ("BODY", body),
        ("RATES", rates.join(",\n")),
        ("NAMES", each("\"", "\"")),
        ("START", each("v_", "_0")),
        ("SHARES", each("v_pulse_", "")),
        ("SPANS", spans.join(",\n")),
        ("SIZES", list(scales.sizes.iter().copied().map(number).collect())),
        ("LOGGED", flags(logged)),
        ("FREE", flags(system.free)),
        ("UNTIL", number(run.until)),
    ];
    // One pass, so that nothing that a user wrote is read as a slot.
    let template = if python { include_str!("script.py.txt") } else { include_str!("script.r.txt") };
    Ok(template
        .split('@')
        .map(|piece| parts.iter().find(|(slot, _)| *slot == piece).map_or(piece, |(_, text)| text))
        .collect())
}
