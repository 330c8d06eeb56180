//! Scripts for R and Python that reproduce the time course of a model in steps.

use super::super::Equations;
use super::super::code::{Code, comment, filled, helpers, named, number, parameter_value};
use super::Years;
use crate::base::{Error, Result};
use crate::model::{Language, ScriptedRun, Values};
use crate::numerics::random::Stream;

const MOST_VARIATES: f64 = 200_000.0;

pub(super) fn write(equations: &Equations, p: Values, run: ScriptedRun, language: Language) -> Result<String> {
    let (file, python) = (&*equations.file, language == Language::Python);
    if run.until * file.draws.len() as f64 > MOST_VARIATES {
        return Err(Error::new("A script lists its random numbers, and the limit is 200,000. Shorten the run."));
    }
    let (assign, indent, first) = if python { ("=", "    ", 0) } else { ("<-", "  ", 1) };
    let code = Code { python, file, varying: Vec::new() };
    let mut values = String::new();
    for (parameter, &own) in p.model.parameters.iter().zip(p.all) {
        values += &format!(
            "{} {assign} {}  {}\n",
            named(&parameter.key),
            parameter_value(own, python),
            comment(&parameter.label)
        );
    }
    let mut body = String::new();
    let mut moving: Vec<String> = vec!["t".into()];
    for (i, (name, quantity)) in file.variables().zip(equations.recorded.iter()).enumerate() {
        body += &format!("{indent}{} {assign} x[{}]  {}\n", named(name), i + first, comment(&quantity.label));
        moving.push(name.into());
    }
    for (k, draw) in file.draws.iter().enumerate() {
        body += &format!("{indent}{} {assign} year[{}]\n", named(&draw.variate()), k + first);
        moving.push(draw.variate());
    }
    let mut fixed = String::new();
    for definition in equations.system.order.iter().map(|&i| &file.definitions[i]) {
        let line = format!("{} {assign} {}\n", named(&definition.name), code.definition(definition));
        if definition.right.mentions(|name| moving.iter().any(|other| other == name)) {
            body += &format!("{indent}{line}");
            moving.push(definition.name.clone());
        } else {
            fixed += &line;
        }
    }
    let nexts: Vec<String> =
        file.steps.iter().map(|step| format!("{indent}{indent}{}", step.right.written(&code))).collect();
    let (mut years, mut year) = (Years::new(&file.draws, Stream::new(run.seed, 0)), vec![0.0; file.draws.len()]);
    let row = |_| {
        years.draw(&mut year);
        format!("{indent}{}", year.iter().copied().map(number).collect::<Vec<_>>().join(", "))
    };
    let rows: Vec<String> = (0..if file.draws.is_empty() { 0 } else { run.until as usize }).map(row).collect();
    let each = |write: &dyn Fn(&str) -> String| file.variables().map(write).collect::<Vec<_>>().join(", ");
    let flag = |holds: bool| u8::from(holds).to_string();
    let parts = [
        ("TITLE", comment(&p.model.title)),
        ("LINK", comment(run.link)),
        ("VALUES", values),
        ("HELPERS", helpers(&[body.as_str(), &fixed, &nexts.concat()].concat(), python)),
        ("FIXED", fixed),
        ("BODY", body),
        ("NEXTS", nexts.join(",\n")),
        ("NAMES", each(&|name| format!("\"{name}\""))),
        ("START", each(&|name| named(&format!("{name}_0")))),
        ("FREE", each(&|name| flag(file.free.iter().any(|free| free == name)))),
        (
            "GAUSSIAN",
            file.draws.iter().map(|draw| flag(draw.distribution.is_gaussian())).collect::<Vec<_>>().join(", "),
        ),
        ("YEARS", rows.join(",\n")),
        ("UNTIL", format!("{}", run.until as u64)),
    ];
    Ok(filled(if python { include_str!("script.py.txt") } else { include_str!("script.r.txt") }, &parts))
}
