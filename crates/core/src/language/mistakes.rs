//! Text that probably does not mean what its author meant.

use super::file::File;
use super::function::Function;
use super::lines::{Kind, Line};
use super::names::Names;
use super::syntax::{Expr, Test};
use super::tokens::{GREEK, Placed, Token};
use crate::base::words::{exact, quoted};
use std::collections::BTreeSet;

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
        [(Name(_) | Token::Number(_) | Sign('('), _), ..] if ["rate", "chance", "probability"].contains(&name) => {
            return Some(format!(
                "Leave out the word “{name}”. Write A -> B at 0.5 for a rate, or A -> B with 0.5 for a chance."
            ));
        }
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
        None if Function::named(&lower).is_some() => format!("Write it in small letters: {lower}."),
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

/// Whether a state's name says that nothing lives there.
pub(super) fn is_name_of_empty(name: &str) -> bool {
    ["empty", "bare", "vacant", "unoccupied", "open", "gap", "none"].contains(&name.to_lowercase().as_str())
}

/// A warning for each parameter that no line uses.
fn of_unused(file: &File, lines: &[Line]) -> Vec<String> {
    let tokens = lines.iter().flat_map(|line| {
        let subscripts = line.targets.iter().flat_map(|target| target.subscripts.iter().copied().flatten());
        line.right().iter().chain(line.loops).chain(subscripts)
    });
    let mut used: BTreeSet<&str> =
        tokens.filter_map(|(token, _)| if let Token::Name(name) = token { Some(&**name) } else { None }).collect();
    used.extend(
        file.outputs
            .iter()
            .map(|output| output.key.as_str())
            .chain(file.sizing.values.iter().map(|(key, _)| key.as_str())),
    );
    let stem = |name: &str| name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_').to_string();
    let stems: BTreeSet<String> = used.iter().map(|name| stem(name)).collect();
    let mut told = BTreeSet::new();
    let warning = |line: &Line| {
        let name = &line.target().name;
        let is_built_in = name.starts_with("pulse_")
            || name.ends_with("_0")
            || !file.states.is_empty() && ["side", "radius"].contains(&&**name);
        let is_list = !line.target().subscripts.is_empty();
        let is_used = used.contains(&**name)
            || if is_list {
                stems.contains(name)
            } else {
                stem(name) != *name && used.contains(&*stem(name)) && !file.variables().any(|own| own == stem(name))
            };
        let is_parameter = line.collection.is_some() || file.parameters.iter().any(|parameter| parameter.key == *name);
        (line.kind == Kind::Value && !is_used && !is_built_in && is_parameter && told.insert(name.clone())).then(|| {
            let started = name.strip_suffix('0').filter(|stem| file.variables().any(|own| own == *stem));
            let advice = started.map_or("Its slider does nothing.".into(), |own| {
                format!("If it is the start of {own}, write {own}(0).")
            });
            format!("Line {}: nothing uses {name}. {advice}", line.place.line)
        })
    };
    lines.iter().filter_map(warning).collect()
}

/// Whether it changes smoothly with time, given the named expressions that do.
fn follows_time(expr: &Expr, smooth: &BTreeSet<&str>) -> bool {
    match expr {
        Expr::Name(name, _) => smooth.contains(&**name),
        Expr::Sum(parts) | Expr::Product(parts) => parts.iter().any(|(_, part)| follows_time(part, smooth)),
        Expr::Call(Function::Floor | Function::Sign | Function::Min | Function::Max, _) => false,
        Expr::Call(_, parts) => parts.iter().any(|part| follows_time(part, smooth)),
        _ => false,
    }
}

fn tests_an_instant(expr: &Expr, smooth: &BTreeSet<&str>) -> bool {
    match expr {
        Expr::Test(Test::Equal, parts) if parts.iter().any(|part| follows_time(part, smooth)) => true,
        Expr::Sum(parts) | Expr::Product(parts) => parts.iter().any(|(_, part)| tests_an_instant(part, smooth)),
        Expr::Call(_, parts) | Expr::Test(_, parts) => parts.iter().any(|part| tests_an_instant(part, smooth)),
        Expr::If(parts) => parts.iter().any(|part| tests_an_instant(part, smooth)),
        _ => false,
    }
}

/// Among rates, a test that holds only at instants has no effect.
fn of_instants(file: &File) -> Option<String> {
    let is_continuous = !file.rates.is_empty() || !file.rules.is_empty() && !file.has_chances;
    let mut smooth = BTreeSet::from(["t"]);
    while let Some(next) =
        file.definitions.iter().find(|one| !smooth.contains(&*one.name) && follows_time(&one.right, &smooth))
    {
        smooth.insert(&next.name);
    }
    let mut all = file
        .equations()
        .map(|one| (&one.right, one.place))
        .chain(file.rules.iter().map(|rule| (&rule.right, rule.place)));
    let (_, place) = all.find(|(right, _)| is_continuous && tests_an_instant(right, &smooth))?;
    let advice = "For a sudden loss, add lines such as pulse_interval = 10 and pulse_N = 0.5.";
    Some(format!(
        "Line {}: a test of time with == holds for no time at all, so it changes no rate. {advice}",
        place.line
    ))
}

/// The first state is taken for open ground, which does not spread and is not listed after something else.
fn of_first_state(file: &File) -> Option<String> {
    let (first, others) = file.states.split_first().filter(|(first, _)| !is_name_of_empty(&first.key))?;
    let is_its = |name: &str| {
        name == first.key
            || file
                .neighbourhoods
                .iter()
                .any(|near| near.name == name && matches!(&near.body, Expr::Name(own, _) if *own == first.key))
    };
    let spreads = file.rules.iter().any(|rule| rule.to == 0 && rule.right.mentions(is_its));
    let empty = others.iter().find(|state| is_name_of_empty(&state.key));
    (file.species.is_empty() && (spreads || empty.is_some())).then(|| {
        let empty = empty.map_or("a state such as empty", |state| &state.key);
        format!("The first state, {0}, is taken for open ground, and is not counted as a species. If {0} is one, put {empty} first.", first.key)
    })
}

/// Warnings of what is valid in a whole model, but probably not meant.
pub(super) fn of_whole(file: &File, lines: &[Line]) -> Vec<String> {
    // A kernel's file has parameters and no equations.
    if file.motions().is_empty() && file.rules.is_empty() {
        return Vec::new();
    }
    of_first_state(file).into_iter().chain(of_instants(file)).chain(of_unused(file, lines)).collect()
}
