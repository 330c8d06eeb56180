//! The equations of the endless, well-mixed landscape.

use super::local::{AGE, Local};
use crate::language::file::{Equation, File, Rule};
use crate::language::guards::{Demand, Guard, causes_in};
use crate::language::syntax::Expr;

/// Whether an expression is 0 or more at all valid values, as far as its form shows.
fn is_never_negative(expr: &Expr, file: &File, local: &Local) -> bool {
    match expr {
        Expr::Number(value) => *value >= 0.0,
        Expr::Name(name, _) => match file.neighbourhoods.iter().position(|near| near.name == *name) {
            Some(k) => local.bodies[k].iter().all(|body| matches!(body, Expr::Number(value) if *value >= 0.0)),
            None => file.parameters.iter().any(|parameter| parameter.key == *name && parameter.valid[0] >= 0.0),
        },
        Expr::Sum(parts) | Expr::Product(parts) => {
            parts.iter().all(|(is_inverse, part)| !is_inverse && is_never_negative(part, file, local))
        }
        _ => false,
    }
}

/// What must hold of the rules from one state.
pub(super) fn guards(file: &File, local: &Local, state: usize) -> Vec<Guard<Expr>> {
    let (key, rules): (_, Vec<&Rule>) =
        (&file.states[state].key, file.rules.iter().filter(|rule| rule.from == state).collect());
    let label = |name: &str| {
        let near = file.neighbourhoods.iter().map(|near| (&near.name, &near.label));
        let known = near.chain(file.gaps.iter().map(|gap| (&gap.name, &gap.label))).find(|(own, _)| *own == name);
        known.map_or(name, |(_, label)| label).to_string()
    };
    let guard = |demand: Demand, subject: String, rules: &[&Rule]| Guard {
        demand,
        values: [Expr::sum(rules.iter().map(|rule| rule.right.clone())), Expr::Number(0.0)],
        applies: Expr::name(key),
        subject,
        place: rules[rules.len() - 1].place,
        causes: causes_in(rules.iter().map(|rule| &rule.right), label),
    };
    let of_rule = |rule: &&Rule| {
        let what = if file.has_chances { "chance" } else { "rate" };
        guard(Demand::NotNegative, format!("the {what} of {key} -> {}", file.states[rule.to].key), &[rule])
    };
    let mut guards: Vec<Guard<Expr>> =
        rules.iter().filter(|rule| !is_never_negative(&rule.right, file, local)).map(of_rule).collect();
    if file.has_chances && !rules.is_empty() {
        let mut lines: Vec<String> = rules.iter().map(|rule| rule.place.line.to_string()).collect();
        lines.dedup();
        let lines = format!("line{} {}", if lines.len() > 1 { "s" } else { "" }, crate::base::words::listed(&lines));
        guards.push(guard(Demand::AtMostOne, format!("the chances from {key} ({lines})"), &rules));
    }
    guards
}

/// Adds to `file` a rate or a step for each state but the first, and all that those use.
pub(super) fn write_equations(file: &mut File, local: &Local) {
    let (place, states) = (file.first_place(), file.states.clone());
    let share = |state: usize| Expr::name(&states[state].key);
    let guards: Vec<Guard<Expr>> = (0..states.len()).flat_map(|state| guards(file, local, state)).collect();
    file.guards.extend(guards);
    let taken = (1..states.len()).map(|state| (true, share(state)));
    let rest = Expr::Sum([(false, Expr::Number(1.0))].into_iter().chain(taken).collect());
    file.definitions.push(Equation::implied(&states[0].key, rest, place));
    for (near, bodies) in file.neighbourhoods.iter().zip(&local.bodies) {
        let term = |(state, body): (usize, &Expr)| match body {
            Expr::Number(0.0) => None,
            Expr::Number(1.0) => Some(share(state)),
            _ => Some(Expr::product([share(state), body.clone()])),
        };
        file.definitions.push(Equation::implied(
            &near.name,
            Expr::sum(bodies.iter().enumerate().filter_map(term)),
            near.place,
        ));
    }
    file.definitions.extend(local.definitions.iter().chain(&file.gaps).cloned());
    file.definitions.extend(local.age.map(|place| Equation::implied(AGE, Expr::Number(0.0), place)));
    for (state, own) in states.iter().enumerate().skip(1) {
        let changing = || file.rules.iter().filter(|rule| rule.from != rule.to);
        let gains = changing()
            .filter(|rule| rule.to == state)
            .map(|rule| Expr::product([share(rule.from), rule.right.clone()]));
        let leaving = Expr::sum(changing().filter(|rule| rule.from == state).map(|rule| rule.right.clone()));
        let right = if file.has_chances {
            Expr::sum([Expr::product([share(state), Expr::Number(1.0).minus(leaving)])].into_iter().chain(gains))
        } else {
            Expr::sum(gains).minus(Expr::product([share(state), leaving]))
        };
        let label = if own.label == own.key { String::new() } else { own.label.clone() };
        let equation = Equation { label, ..Equation::implied(&own.key, right, place) };
        if file.has_chances { &mut file.steps } else { &mut file.rates }.push(equation);
    }
}
