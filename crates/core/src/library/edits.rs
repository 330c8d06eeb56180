//! One-click edits that show what can be done to a model. Each is derived from the text, so it suits any that has
//! the parts that it needs.

use crate::language::file::{Equation, File};
use crate::model::Model;
use crate::model::diagram::{Diagram, Meaning};

/// A model to start from.
pub const TEMPLATE: &str = include_str!("../../library/templates/rates.model");

/// One of each kind: its name and its text.
pub const TEMPLATES: &[(&str, &str)] = &[
    ("Rates of change", TEMPLATE),
    ("Yearly steps with chance", include_str!("../../library/templates/steps.model")),
    ("Many species", include_str!("../../library/templates/many.model")),
    ("Rules for patches", include_str!("../../library/templates/patches.model")),
];

/// A name like `wanted` that the file does not use.
fn fresh(file: &File, wanted: &str) -> String {
    let candidates = [wanted.to_string()].into_iter().chain((2..).map(|i| format!("{wanted}_{i}")));
    candidates.into_iter().find(|name| file.place_of(name).is_none()).unwrap_or_default()
}

/// The file with the right sides of some rates replaced, and lines added after the last rate.
fn rewritten(file: &File, changes: &[(&Equation, String)], added: &str) -> String {
    let mut lines: Vec<String> = file.text.lines().map(|line| format!("{line}\n")).collect();
    for (rate, right) in changes {
        let label = if rate.label.is_empty() { String::new() } else { format!(" \"{}\"", rate.label) };
        lines[rate.place.line - 1..rate.last_line].fill(String::new());
        lines[rate.place.line - 1] = format!("d{}/dt = {right}{label}\n", rate.name);
    }
    lines[file.rates[file.rates.len() - 1].last_line - 1] += added;
    lines.concat()
}

/// The top consumer eats more slowly as its food grows plentiful (a type II response).
fn saturate(file: &File, web: &Diagram) -> Option<(String, String)> {
    let effect = |from: usize, to: usize| {
        web.edges.iter().find(|edge| (edge.from, edge.to) == (from, to)).map_or(0.0, |edge| edge.value)
    };
    let foods = |consumer: usize| {
        (0..web.nodes.len()).filter(|&i| effect(i, consumer) > 0.0 && effect(consumer, i) < 0.0).collect::<Vec<_>>()
    };
    let consumer =
        (0..web.nodes.len()).filter(|&i| !foods(i).is_empty()).max_by_key(|&i| (web.nodes[i].level, usize::MAX - i))?;
    let (eater, eaten): (&Equation, Vec<&Equation>) =
        (&file.rates[consumer], foods(consumer).into_iter().map(|i| &file.rates[i]).collect());
    let (hunger, handling) = (format!("hunger_{}", eater.name), fresh(file, "h"));
    if file.place_of(&hunger).is_some() {
        return None;
    }
    let slowed = |rate: &Equation, names: &[&Equation]| {
        rate.right.written(&|name: &str| {
            if names.iter().any(|other| other.name == name) { format!("({name}*{hunger})") } else { name.into() }
        })
    };
    let mut changes: Vec<(&Equation, String)> = eaten.iter().map(|&food| (food, slowed(food, &[eater]))).collect();
    changes.push((eater, slowed(eater, &eaten)));
    let food = eaten.iter().map(|food| food.name.as_str()).collect::<Vec<_>>().join(" + ");
    let food = if eaten.len() > 1 { format!("({food})") } else { food };
    let added = format!(
        "{hunger} = 1/(1 + {handling}*{food})\n{handling} = 0.5 slider 0..3 \"Handling time: how long {} takes over each unit of food\"\n",
        eater.name
    );
    Some((format!("Make {} a saturating consumer", eater.name), rewritten(file, &changes, &added)))
}

/// A logistic species that competes with those at the bottom of the web.
fn compete(file: &File, web: &Diagram) -> Option<(String, String)> {
    let rivals: Vec<&Equation> =
        (0..web.nodes.len()).filter(|&i| web.nodes[i].level == 0).map(|i| &file.rates[i]).collect();
    let [name, growth, suffers, harms] = ["C", "rC", "aC", "bC"].map(|wanted| fresh(file, wanted));
    let crowded = |rate: &&Equation| format!("{} - {harms}*{name}*{}", rate.right.written(&str::to_string), rate.name);
    let others = rivals.iter().map(|rate| rate.name.as_str()).collect::<Vec<_>>().join(" + ");
    let disturbance = if rivals.iter().any(|rate| rate.right.mentions(|name| name == "m")) { " - 0.25*m" } else { "" };
    let added = format!(
        "d{name}/dt = {name}*({growth}*(1 - {name} - {suffers}*({others})){disturbance}) \"New competitor\"\n\
         {growth} = 1 \"Growth of {name}\"\n{suffers} = 1.1 \"Effect of its rivals on {name}\"\n{harms} = 0.2 \"Effect of {name} on its rivals\"\n"
    );
    let changes: Vec<(&Equation, String)> = rivals.iter().map(|rate| (*rate, crowded(rate))).collect();
    let label = if rivals.len() == 2 { "Add a third competitor" } else { "Add a competitor" };
    (name == "C").then(|| (label.into(), rewritten(file, &changes, &added)))
}

/// The edits that suit a model text: each one's label, and the text that it gives.
pub fn edits(text: &str) -> Vec<(String, String)> {
    let (Ok(file), Ok(scenario)) = (File::parse(text), crate::scenario::Scenario::read_with_model("", text)) else {
        return Vec::new();
    };
    let is_plain = file.is_verbatim && !file.rates.is_empty();
    let Some(web) = scenario.diagram(None).filter(|diagram| is_plain && diagram.meaning == Meaning::Effects) else {
        return Vec::new();
    };
    [saturate, compete]
        .into_iter()
        .filter_map(|edit| edit(&file, &web))
        .filter(|(_, text)| Model::from_text(text).is_ok())
        .collect()
}
