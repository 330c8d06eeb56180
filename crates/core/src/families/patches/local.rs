//! What each `near` is the mean of, in a patch of each state.

use crate::base::{Error, Place, Result};
use crate::language::file::{Equation, File};
use crate::language::function::truth;
use crate::language::graph::Switches;
use crate::language::program::Program;
use crate::language::syntax::{Expr, Test};
use std::collections::{BTreeMap, BTreeSet};

pub(super) const AGE: &str = "age";
/// The most numbers, names and operations in all the states' versions together.
const MOST_PARTS: usize = 1_000_000;

pub(in crate::families) struct Local {
    /// That of the well-mixed landscape.
    pub file: File,
    /// For each neighbourhood, its body in each state.
    pub bodies: Vec<Vec<Expr>>,
    /// The versions of named expressions that those use.
    pub definitions: Vec<Equation>,
    /// Where the text first uses a patch's age, if it does.
    pub age: Option<Place>,
}

/// With what is plainly 0 or a number made so, since most states have no part in most neighbourhoods.
fn simplified(expr: Expr) -> Expr {
    let is_zero = |part: &Expr| *part == Expr::Number(0.0);
    match expr {
        _ if !expr.mentions(|_| true) => Expr::Number(expr.value(&|_| f64::NAN)),
        Expr::Product(factors) if factors.iter().any(|(divides, factor)| !divides && is_zero(factor)) => {
            Expr::Number(0.0)
        }
        Expr::Test(Test::And, parts) if parts.iter().any(is_zero) => Expr::Number(0.0),
        Expr::If(parts) => match *parts {
            [Expr::Number(0.0), _, chosen] | [Expr::Number(_), chosen, _] => chosen,
            parts => Expr::If(Box::new(parts)),
        },
        other => other,
    }
}

/// `expr` with each name that has a version replaced by it.
fn localised(expr: &Expr, versions: &BTreeMap<&str, Expr>) -> Expr {
    match expr {
        Expr::Name(name, _) => versions.get(name.as_str()).unwrap_or(expr).clone(),
        _ => {
            let Ok(changed) = expr.with_parts::<std::convert::Infallible>(&mut |part| Ok(localised(part, versions)));
            simplified(changed)
        }
    }
}

fn all_expressions(file: &File) -> impl Iterator<Item = &Expr> {
    let bodies = file.neighbourhoods.iter().flat_map(|near| [&near.body, &near.radius]);
    file.definitions
        .iter()
        .chain(&file.gaps)
        .map(|one| &one.right)
        .chain(file.rules.iter().map(|rule| &rule.right))
        .chain(bodies)
}

/// The order of the definitions, once every name is known to have a value.
fn order_of(file: &File, has_age: bool) -> Result<Vec<usize>> {
    let mut whole = file.clone();
    let starts = file.states.iter().map(|state| format!("{}_0", state.key)).filter(|key| file.place_of(key).is_none());
    let inputs = file
        .states
        .iter()
        .map(|state| state.key.clone())
        .chain(starts)
        .chain(file.draws.iter().map(|draw| draw.variate()));
    let inputs: Vec<String> = inputs.chain(has_age.then(|| AGE.into())).collect();
    let near = file
        .neighbourhoods
        .iter()
        .map(|near| Equation::implied(&near.name, Expr::sum([near.body.clone(), near.radius.clone()]), near.place));
    let rules = file
        .rules
        .iter()
        .zip(0..)
        .map(|(rule, k)| Equation::implied(format!("rule__{k}"), rule.right.clone(), rule.place));
    whole.definitions.extend(near.chain(file.gaps.iter().cloned()).chain(rules));
    let order = Program::new(&whole, &inputs, Switches::Sharp)?.order;
    Ok(order.into_iter().filter(|&i| i < file.definitions.len()).collect())
}

impl Local {
    pub fn new(file: &File) -> Result<Self> {
        let mut age = None;
        for expr in all_expressions(file).filter(|_| file.place_of(AGE).is_none()) {
            expr.visit_names(&mut |name, place| age = age.or((name == AGE).then_some(place)));
        }
        if let Some(place) = age.filter(|_| !file.has_chances) {
            return Err(Error::at(place, "age counts steps, so it needs rules with chances, not rates."));
        }
        let first = &file.states[0].key;
        if let Some(place) = file.place_of(&format!("{first}_0")) {
            return Err(Error::at(
                place,
                format!("{first} is the first state, and takes what the other starts leave. Remove this line."),
            ));
        }
        let order = order_of(file, age.is_some())?;
        let mut used: BTreeSet<&str> = BTreeSet::new();
        file.neighbourhoods.iter().for_each(|near| near.body.visit_names(&mut |name, _| used.extend([name])));
        for definition in order.iter().rev().map(|&i| &file.definitions[i]) {
            if used.contains(definition.name.as_str()) {
                definition.right.visit_names(&mut |name, _| used.extend([name]));
            }
        }
        let needed: Vec<&Equation> =
            order.iter().map(|&i| &file.definitions[i]).filter(|one| used.contains(one.name.as_str())).collect();
        let size: usize = needed
            .iter()
            .map(|one| &one.right)
            .chain(file.neighbourhoods.iter().map(|near| &near.body))
            .map(Expr::size)
            .sum();
        if size * file.states.len() > MOST_PARTS {
            return Err(Error::at(
                file.first_place(),
                "Written out for each state, what near takes is over the limit of 1,000,000 terms.",
            ));
        }
        let mut local = Self {
            file: File::default(),
            bodies: vec![Vec::new(); file.neighbourhoods.len()],
            definitions: Vec::new(),
            age,
        };
        for k in 0..file.states.len() {
            local.add_state(file, k, &needed);
        }
        Ok(local)
    }

    fn add_state(&mut self, file: &File, state: usize, needed: &[&Equation]) {
        let indicator = |k: usize| Expr::Number(truth(k == state));
        let mut versions: BTreeMap<&str, Expr> =
            file.states.iter().enumerate().map(|(k, one)| (one.key.as_str(), indicator(k))).collect();
        for Equation { name, right, place, .. } in needed {
            if !right.mentions(|inner| versions.contains_key(inner)) {
                continue;
            }
            let version = match localised(right, &versions) {
                number @ Expr::Number(_) => number,
                formula => {
                    self.definitions.push(Equation::implied(format!("{name}__in{state}"), formula, *place));
                    Expr::name(format!("{name}__in{state}"))
                }
            };
            versions.insert(name, version);
        }
        for (bodies, near) in self.bodies.iter_mut().zip(&file.neighbourhoods) {
            bodies.push(localised(&near.body, &versions));
        }
    }
}
