//! A sweep in plain sentences.

use super::plan::{Part, Plan};
use super::{Community, Layer, MEAN_RICHNESS, Sweep, is_only_survival, shaped};
use crate::analysis::shape::Shape;
use crate::analysis::verdict::length_of;
use crate::base::words::{exact, grouped, listed, rounded, significant, uncapitalised};
use crate::model::{Kind, Tenure, Values};
use crate::scenario::{Curve, Scenario};

/// With more competitors than this, all together are too much to ask, and the most that persist is told instead.
pub(super) const FEW_COMPETITORS: usize = 3;
const MOST_WINDOWS: usize = 3;
const MOST_DIGITS: usize = 7;
/// A change that may be off by more than this share of the axis can be seen to be, so a warning says how far.
const VISIBLE_SHARE: f64 = 1e-3;

fn count(layer: &Layer, test: impl Fn(&Community) -> bool) -> usize {
    layer.outcomes.iter().filter(|outcome| test(outcome)).map(|outcome| outcome.count).sum()
}

fn is_unresolved(outcome: &Community) -> bool {
    outcome.kind == Kind::Unresolved
}

pub(super) fn competitors(layer: &Layer) -> usize {
    layer.species.iter().filter(|species| species.competitor).count()
}

/// Species are known to compete only where a model sets them apart from its others.
fn subject(layer: &Layer) -> &'static str {
    if competitors(layer) < layer.species.len() { "The competitors" } else { "The species" }
}

pub(super) fn most_richness(layer: &Layer) -> f64 {
    layer.outputs.get("richness").into_iter().flatten().copied().fold(0.0, f64::max)
}

/// A run of fixed length shows that they last, and not that they coexist.
fn together(scenario: &Scenario, curve: &Curve) -> String {
    if curve.simulated { format!("last {} together", length_of(scenario, scenario.until)) } else { "coexist".into() }
}

/// "from 1 to 2 and at 5".
pub(super) fn spans(windows: &[[f64; 2]]) -> String {
    let span = |&[from, to]: &[f64; 2]| {
        // A narrow window gets the digits that tell its ends apart.
        let with_digits = |digits| [from, to].map(|end| exact(significant(end, digits)).replace('-', "−"));
        let ends = [[from, to].map(rounded)].into_iter().chain((4..=MOST_DIGITS).map(with_digits));
        match ends.into_iter().find(|[from, to]| from != to) {
            Some([from, to]) => format!("from {from} to {to}"),
            None => format!("at {}", rounded(from)),
        }
    };
    listed(&windows.iter().map(span).collect::<Vec<_>>())
}

fn of_map(scenario: &Scenario, curve: &Curve, sweep: &Sweep) -> String {
    let (layer, all) = (&sweep.first, grouped(sweep.first.cells.len() as f64));
    if layer.outcomes.iter().all(is_unresolved) {
        let sure = layer
            .outcomes
            .iter()
            .map(|outcome| outcome.survivors.iter().filter(|key| !outcome.in_doubt.contains(key)).count());
        return match sure.max().unwrap_or(0) {
            0 => format!("Who persists cannot be told in any of these {all} cases."),
            most => format!(
                "Some species are in doubt in each of these {all} cases. In the richest, {most} or more persist."
            ),
        };
    }
    let proviso = if count(layer, is_unresolved) > 0 { ", as far as can be told" } else { "" };
    let mut text = if (2..=FEW_COMPETITORS).contains(&competitors(layer)) {
        let some = grouped(count(layer, |outcome| outcome.coexistence) as f64);
        format!("{} {} in {some} of these {all} cases.", subject(layer), together(scenario, curve))
    } else if competitors(layer) < 2 && layer.species.len() > 1 {
        let has_all = |outcome: &Community| outcome.survivors.len() == layer.species.len() && !is_unresolved(outcome);
        format!(
            "All the species {} in {} of these {all} cases.",
            together(scenario, curve),
            grouped(count(layer, has_all) as f64)
        )
    } else {
        let most = most_richness(layer);
        let verb = match (curve.simulated, most == 1.0) {
            (true, true) => "lasts",
            (true, false) => "last",
            (false, true) => "persists",
            (false, false) => "persist",
        };
        format!("Among these {all} cases, {most} species {verb} at most{proviso}.")
    };
    for (line, name) in sweep.transects.iter().zip('A'..) {
        text += &format!(" Along transect {name}, richness is {}.", line.meaning());
    }
    text
}

/// A sentence, after a space, if runs were still losing species when they ended.
pub(super) fn still_falling(layer: &Layer) -> Option<String> {
    let count = (0..layer.cells.len()).filter(|&cell| layer.is_falling(cell)).count();
    let (some, all) = (grouped(count as f64), grouped(layer.cells.len() as f64));
    (count > 0).then(|| format!(" In {some} of the {all} cases richness is still falling when the runs end, so longer runs would keep fewer species."))
}

/// Where a hump of mean richness is highest, and what it falls to.
fn of_hump(scenario: &Scenario, sweep: &Sweep, parameter: &str) -> Option<String> {
    let means = sweep.first.outputs.get(MEAN_RICHNESS)?;
    let highest = means.iter().copied().fold(0.0, f64::max);
    let values = &sweep.axes[0].values;
    let peak: Vec<f64> = values.iter().zip(means).filter(|(_, mean)| **mean == highest).map(|(x, _)| *x).collect();
    let [first, last] = [means.first()?, means.last()?].map(|&mean| rounded(mean));
    let ends = if first == last { format!("{first} at each end") } else { format!("{first} and {last} at the ends") };
    Some(format!(
        "After {}, richness is highest at an intermediate value of “{parameter}”: {} species at {}, against {ends}.",
        length_of(scenario, scenario.until),
        rounded(highest),
        listed(&peak.into_iter().take(MOST_WINDOWS).map(rounded).collect::<Vec<_>>()),
    ))
}

pub(super) fn verdict(scenario: &Scenario, curve: &Curve, sweep: &Sweep) -> String {
    let layer = &sweep.first;
    if sweep.axes.len() > 1 {
        return of_map(scenario, curve, sweep);
    }
    let Some(shape) = layer.shape else {
        return "No case is settled, so the curve has no shape that can be told.".into();
    };
    let parameter = scenario.model.parameters.iter().find(|p| p.key == sweep.axes[0].name);
    let against = parameter.map_or(String::new(), |p| uncapitalised(&p.label));
    if shaped(scenario) == MEAN_RICHNESS
        && shape == Shape::Peaked
        && let Some(text) = of_hump(scenario, sweep, parameter.map_or("", |p| &p.label))
    {
        return text;
    }
    let mut outputs = scenario.outputs().into_iter().chain(scenario.mechanism_outputs());
    let output = outputs.find(|output| output.key == shaped(scenario) && output.key != "richness");
    let mut text = match output {
        Some(output) => format!("Plotted against {against}, “{}” is {}.", output.label, shape.meaning()),
        None if layer.outputs.get("richness").is_some_and(|richness| is_only_survival(richness)) => {
            format!(
                "Plotted against {against}, there is one species or none, so there is no diversity to rise or fall."
            )
        }
        None => format!("Plotted against {against}, the number of species is {}.", shape.meaning()),
    };
    let windows = sweep.windows(layer);
    let together = together(scenario, curve);
    if (1..=MOST_WINDOWS).contains(&windows.len()) {
        text += &format!(" {} {together} when this parameter is {}.", subject(layer), spans(&windows));
    } else if windows.is_empty() && (2..=FEW_COMPETITORS).contains(&competitors(layer)) {
        let proviso = if count(layer, is_unresolved) > 0 { ", as far as can be told" } else { "" };
        let all = if competitors(layer) > 2 { "all " } else { "" };
        text += &format!(" {} never {all}{together}{proviso}.", subject(layer));
    }
    text
}

pub(super) fn warnings(plan: &Plan, sweep: &Sweep) -> Vec<String> {
    let cases = |test: &dyn Fn(&Community) -> bool| sweep.layers().map(|layer| count(layer, test)).sum::<usize>();
    let some = |count: usize| {
        (count > 0).then(|| format!("In {} of the {} cases", grouped(count as f64), grouped(cases(&|_| true) as f64)))
    };
    let left_out = "They count towards no window, richness or shape.";
    let mut warnings = Vec::new();
    warnings.extend(some(cases(&is_unresolved)).map(|some| format!("{some} the outcome is unresolved. {left_out}")));
    let passing = some(cases(&|outcome| outcome.tenure == Tenure::Passing));
    warnings.extend(passing.map(|some| format!("{some} species take turns through ever deeper troughs. {left_out}")));
    let loosest = sweep.layers().map(|layer| layer.loosest).fold(0.0, f64::max);
    let axis = &plan.parts[0].curve.scenario.axes[0];
    warnings.extend((loosest > VISIBLE_SHARE * (axis.to - axis.from).abs()).then(|| {
        format!(
            "Cases near a change of outcome are slow to settle, so each change is placed only to within {}. A narrower sweep, or one with more points, places them more closely.",
            rounded(loosest)
        )
    }));
    for Part { curve, .. } in &plan.parts {
        let Some(family) = curve.scenario.model.abilities().solvable else { continue };
        let corners = curve.corners();
        let corners: Vec<Values> = corners.iter().map(|corner| curve.scenario.model.with(corner)).collect();
        for caution in family.cautions(&corners) {
            if !warnings.contains(&caution) {
                warnings.push(caution);
            }
        }
    }
    warnings
}
