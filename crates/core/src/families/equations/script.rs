//! Scripts for R (deSolve) and Python (SciPy) that reproduce a time course.

use super::Equations;
use super::code::{Code, comment, filled, helpers, named, number, parameter_value};
use super::evaluator::{Evaluator, support};
use super::pulses::{Pulses, SAME_TIME};
use super::scales::Scales;
use super::seasons::{Season, Seasons};
use crate::base::{Error, Result};
use crate::model::{Language, ScriptedRun, Values};
use crate::numerics::VariableSet;
use crate::numerics::random::Stream;

const MOST_SPANS: usize = 10_000;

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

pub(super) fn write(equations: &Equations, p: Values, run: ScriptedRun, language: Language) -> Result<String> {
    let (model, system) = (p.model, &equations.system);
    let file = &*equations.file;
    let python = language == Language::Python;
    let (assign, indent, first) = if python { ("=", "    ", 0) } else { ("<-", "  ", 1) };
    let list = |items: Vec<String>| items.join(", ");

    let mut evaluator = Evaluator::new(system, p.all);
    let (start, mut scales) = (evaluator.start(), Scales::default());
    scales.measure(&mut evaluator, &start);
    let pulses = equations.pulses.pulses(p, Stream::new(run.seed, 0));
    scales.allow_for(&pulses.additions);
    // A logarithm cannot reach 0, as a pulse that takes everything needs.
    let logged =
        (system.per_capita & support(&start) & (system.all() - pulses.supplied())).filter(|i| pulses.shares[i] < 1.0);
    let flags = |set: VariableSet| list((0..system.n).map(|i| u8::from(set.contains(i)).to_string()).collect());
    let row = |row: &String| if python { format!("{indent}({row})") } else { format!("{indent}{row}") };
    let spans: Vec<String> = spans(evaluator.move_to(&start), pulses, run.until)?.iter().map(row).collect();
    let mut code = Code { python, file, varying: file.rates.iter().map(|rate| rate.name.as_str()).collect() };
    for definition in system.order.iter().map(|&i| &file.definitions[i]) {
        if definition.right.mentions(|name| code.varying.contains(&name)) {
            code.varying.push(&definition.name);
        }
    }
    let mut values = String::new();
    for (parameter, &value) in model.parameters.iter().zip(p.all) {
        values += &format!(
            "{} {assign} {}  {}\n",
            named(&parameter.key),
            parameter_value(value, python),
            comment(&parameter.label)
        );
    }
    let (mut body, mut fixed, mut moving) = (String::new(), String::new(), file.variables().collect::<Vec<_>>());
    for (i, rate) in file.rates.iter().enumerate() {
        body += &format!(
            "{indent}{} {assign} x[{}]  {}\n",
            named(&rate.name),
            i + first,
            comment(&equations.recorded[i].label)
        );
    }
    for definition in system.order.iter().map(|&i| &file.definitions[i]) {
        let line = format!("{} {assign} {}\n", named(&definition.name), code.definition(definition));
        // A start is computed from what is fixed, and is needed before the first rate.
        if !file.computed_starts.is_empty() && !definition.right.mentions(|name| name == "t" || moving.contains(&name))
        {
            fixed += &line;
        } else {
            moving.push(&definition.name);
            body += &format!("{indent}{line}");
        }
    }
    let rates: Vec<String> =
        file.rates.iter().map(|rate| format!("{indent}{indent}{}", rate.right.written(&code))).collect();
    let each = |write: &dyn Fn(&str) -> String| list(file.variables().map(write).collect());
    let added = |name: &str| Some(format!("pulse_add_{name}")).filter(|key| equations.pulses.has(p, key));
    let parts = [
        ("TITLE", comment(&model.title)),
        ("LINK", comment(run.link)),
        ("VALUES", values),
        ("HELPERS", helpers(&[body.as_str(), &fixed, &rates.concat()].concat(), python) + &fixed),
        ("BODY", body),
        ("RATES", rates.join(",\n")),
        ("NAMES", each(&|name| format!("\"{name}\""))),
        ("START", each(&|name| named(&format!("{name}_0")))),
        ("SHARES", each(&|name| named(&format!("pulse_{name}")))),
        ("ADDITIONS", each(&|name| added(name).map_or(number(0.0), |key| named(&key)))),
        ("SPANS", spans.join(",\n")),
        ("SIZES", list(scales.sizes.iter().copied().map(number).collect())),
        ("LOGGED", flags(logged)),
        ("FREE", flags(system.free)),
        ("UNTIL", number(run.until)),
    ];
    Ok(filled(if python { include_str!("script.py.txt") } else { include_str!("script.r.txt") }, &parts))
}
