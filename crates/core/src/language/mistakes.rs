//! Text that probably does not mean what its author meant.

use super::file::File;
use super::names::Names;
use super::tokens::{GREEK, Placed, Token};
use crate::base::words::{exact, quoted};

/// Functions of other languages, and what to write for each.
const FOREIGN: [(&[&str], &str); 14] = [
    (&["normal", "rnorm", "randn", "gauss", "random.normal"], "a line of its own, such as E ~ normal(0, 1)"),
    (&["lognormal", "rlnorm", "random.lognormal"], "a line of its own, such as B ~ lognormal(0, 1)"),
    (&["uniform", "runif", "rand", "ran", "random", "random.uniform"], "a line of its own, such as U ~ uniform(0, 1)"),
    (&["bernoulli", "rbinom", "random.binomial"], "a line of its own, such as D ~ bernoulli(0.5)"),
    (&["delay", "lagvalue"], "the delay as a chain of stages, each with a variable of its own"),
    (&["heav", "heaviside", "step", "theta_h"], "a comparison, such as (t >= 5)"),
    (&["ceil", "ceiling"], "-floor(-x)"),
    (&["round"], "floor(x + 0.5)"),
    (&["flr", "int", "trunc"], "floor(x)"),
    (&["sinh"], "(exp(x) - exp(-x))/2"),
    (&["cosh"], "(exp(x) + exp(-x))/2"),
    (&["pmin", "minimum"], "min(a, b)"),
    (&["pmax", "maximum"], "max(a, b)"),
    (&["rem", "fmod"], "mod(a, b)"),
];

/// Whether a name reads as a quantity, such as `r1` or `alpha`, and not as a word.
fn is_symbol(name: &str) -> bool {
    let stem = name.split(|c: char| c.is_ascii_digit() || c == '_').next().unwrap_or_default();
    stem.len() <= 1 || GREEK.iter().any(|(_, spelt)| *spelt == stem)
}

/// The error for a name that is not declared, if giving it a value would be the wrong advice.
pub(super) fn of_undeclared(name: &str, following: &[Placed], names: &Names) -> Option<String> {
    use Token::{Name, Sign};
    // Our own checks, and the names that every model has, are not declared in a text.
    if !names.is_of_a_model() || ["t", "pi"].contains(&name) || name.starts_with("pulse_") || name.ends_with("_0") {
        return None;
    }
    let is_call = match following {
        [(Sign('^'), _), ..] if name == "e" => return Some("For e to a power, write exp(…), as in exp(-N).".into()),
        [(Sign('(' | '['), _), (Name(inner), _), (Sign(')' | ','), _), ..] => {
            !is_symbol(name) || names.is_variable(inner)
        }
        [(Sign('(' | '['), _), ..] => !is_symbol(name),
        _ => false,
    };
    let lower = name.to_lowercase();
    let advice = match FOREIGN.iter().find(|(spellings, _)| spellings.contains(&lower.as_str())) {
        Some((_, instead)) => format!("Write {instead}."),
        None if super::function::Function::named(&lower).is_some() => format!("Write it in small letters: {lower}."),
        None => format!(
            "Define it on a line such as {name}(x) = …; or, if it is a number to multiply by, write {name}*(…)."
        ),
    };
    is_call.then(|| format!("{} is not a function that windthrow knows. {advice}", quoted(name)))
}

/// Whether the named expression `name` is computed from `part`.
fn is_made_of(file: &File, name: &str, part: &str) -> bool {
    let mut needed = vec![name];
    let mut next = 0;
    while let Some(&name) = needed.get(next) {
        if let Some(definition) = file.definitions.iter().find(|definition| definition.name == name) {
            definition.right.visit_names(&mut |used, _| {
                if !needed.contains(&used) {
                    needed.push(used);
                }
            });
        }
        next += 1;
    }
    needed[1..].contains(&part)
}

/// Warnings of what is valid in the right side of an equation, but probably misread.
pub(super) fn in_right_side(file: &File, names: &Names, tokens: &[Placed]) -> Vec<String> {
    use Token::{Name, Number, Sign};
    let is_declared =
        |name: &str| file.place_of(name).is_some() && !names.indexed.contains(name) && !names.functions.contains(name);
    let warning = |rest: &[Placed]| match rest {
        [(Name(name), _), (Sign('(' | '['), _), (Number(number), _), (Sign(')'), _), ..] if is_declared(name) => {
            let number = exact(*number);
            Some(format!(
                "{name} with {number} in brackets is read as {name} times {number}. If it is a quantity of its own, name it {name}{number}."
            ))
        }
        [(Name(name), _), (Sign('(' | '['), _), (Name(inner), _), (Sign(')'), _), ..]
            if is_made_of(file, name, inner) =>
        {
            Some(format!(
                "{name}({inner}) is read as {name} times {inner}. {name} already depends on {inner}, so write {name} alone."
            ))
        }
        [(Name(name), _), (Sign('^'), _), ..] if name == "e" => {
            let value = file.parameters.iter().find(|parameter| parameter.key == "e")?.default;
            let is_euler = (value - std::f64::consts::E).abs() < 0.02;
            (!is_euler)
                .then(|| format!("e^… raises your parameter e = {}. For the exponential, write exp(…).", exact(value)))
        }
        _ => None,
    };
    (0..tokens.len()).filter_map(|i| Some(format!("Line {}: {}", tokens[i].1.line, warning(&tokens[i..])?))).collect()
}

/// A warning for each `N0` that nothing uses, since it is probably meant as the start of `N`.
pub(super) fn of_unused_starts(file: &File) -> Vec<String> {
    let warning = |variable: &str| {
        let name = format!("{variable}0");
        let place = file.place_of(&name).filter(|_| file.place_of(&format!("{variable}_0")).is_none())?;
        let is_parameter = file.parameters.iter().any(|parameter| parameter.key == name);
        (is_parameter && !file.equations().any(|equation| equation.right.mentions(|used| used == name))).then(|| {
            format!("Line {}: nothing uses {name}. If it is the start of {variable}, write {variable}(0).", place.line)
        })
    };
    file.variables().filter_map(warning).collect()
}
