//! The view `sweep`: outcomes and outputs over a grid of parameter values.

use super::grid::Grid;
use super::plan::{self, Part};
use super::shape::Shape;
use super::thresholds::Border;
use super::{Named, keys_of, outcome};
use crate::Scenario;
use crate::base::words::{grouped, rounded};
use crate::language::Species;
use crate::model::{Fate, Kind};
use crate::numerics::SpeciesSet;
use serde::Serialize;

#[derive(Clone, Serialize)]
#[non_exhaustive]
pub struct AxisValues {
    pub name: String,
    pub values: Vec<f64>,
    pub log: bool,
}

/// An outcome, and the number of cells that have it.
#[derive(Clone, Serialize)]
#[non_exhaustive]
pub struct Community {
    pub survivors: Vec<String>,
    pub kind: Kind,
    pub count: usize,
    /// Whether all the competitors, and at least two, are among the survivors.
    pub coexistence: bool,
}

/// A change of survivors or of kind along the axis, and what follows it.
#[derive(Clone, Serialize)]
#[non_exhaustive]
pub struct Transition {
    pub at: f64,
    pub outcome: Community,
}

/// Richness along a line across a map.
#[derive(Clone, Serialize)]
#[non_exhaustive]
pub struct Transect {
    pub from: [f64; 2],
    pub to: [f64; 2],
    /// At even steps along the line, each from the nearest cell.
    pub richness: Vec<f64>,
    pub shape: Shape,
}

/// One model at one set of values, over the whole grid.
#[derive(Clone, Serialize)]
#[non_exhaustive]
pub struct Layer {
    /// What sets it apart from the other curves.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub label: String,
    pub outcomes: Vec<Community>,
    /// Indices into `outcomes`, first axis fastest.
    pub cells: Vec<u32>,
    pub outputs: Named<Vec<f64>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub thresholds: Option<Vec<f64>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub transitions: Vec<Transition>,
    /// The shape of the output shown, or else of richness.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shape: Option<Shape>,
    #[serde(skip_serializing_if = "Named::is_empty")]
    pub shapes: Named<Shape>,
    #[serde(skip)]
    pub species: Vec<Species>,
}

#[derive(Serialize)]
#[non_exhaustive]
pub struct Sweep {
    pub axes: Vec<AxisValues>,
    /// The first curve.
    #[serde(flatten)]
    pub first: Layer,
    /// The further curves of a family or a comparison.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub curves: Vec<Layer>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub transects: Vec<Transect>,
}

impl Sweep {
    pub fn layers(&self) -> impl Iterator<Item = &Layer> {
        [&self.first].into_iter().chain(&self.curves)
    }
}

fn community(species: &[Species], fate: Fate, count: usize) -> Community {
    let competitors = SpeciesSet::matching(species.len(), |s| species[s].competitor);
    let coexistence = competitors.len() > 1 && fate.survivors.includes(competitors);
    Community { survivors: keys_of(species, fate.survivors), kind: fate.kind, count, coexistence }
}

/// The bars of Roxburgh's Figs 2, 4 and 5: a reference time divided by the time to lose the loser.
fn speeds(part: &Part, grid: &Grid, cells: &[usize]) -> Vec<f64> {
    const STRONGER: SpeciesSet = SpeciesSet::only(0);
    const WEAKER: SpeciesSet = SpeciesSet::only(1);
    let outputs = &part.scenario.model.outputs;
    let lost = |cell: usize, s: usize| {
        let kept =
            part.kept.iter().position(|&i| outputs[i + 1].key.strip_prefix("lost_") == Some(&part.species[s].key));
        kept.map_or(f64::NAN, |kept| grid.output(cell, kept))
    };
    let interval = |cell: &&usize| part.scenario.axes[0].value(**cell);
    let inferior_wins = cells.iter().filter(|cell| grid.fate(**cell).survivors == WEAKER && interval(cell) > 0.0);
    let shortest = inferior_wins.min_by(|a, b| interval(a).total_cmp(&interval(b)));
    let speed = |&cell: &usize| match grid.fate(cell).survivors {
        STRONGER => lost(part.cells as usize - 1, 1) / lost(cell, 1),
        WEAKER => shortest.map_or(f64::NAN, |&first| lost(first, 0)) / lost(cell, 0),
        _ => f64::NAN,
    };
    cells.iter().map(speed).collect()
}

/// `cells` are the cells of the grid to report. `borders` are there for one axis.
pub(crate) fn layer(part: &Part, grid: &Grid, cells: &[usize], borders: Option<Vec<Border>>) -> Layer {
    let scenario = &part.scenario;
    let mut fates: Vec<Fate> = Vec::new();
    for fate in cells.iter().map(|&cell| grid.fate(cell)) {
        if let Err(place) = fates.binary_search(&fate) {
            fates.insert(place, fate);
        }
    }
    let mut outcomes: Vec<Community> = fates.iter().map(|&fate| community(&part.species, fate, 0)).collect();
    let indices: Vec<u32> =
        cells.iter().map(|&cell| fates.partition_point(|&fate| fate < grid.fate(cell)) as u32).collect();
    indices.iter().for_each(|&i| outcomes[i as usize].count += 1);

    let column = |value: &dyn Fn(usize) -> f64| cells.iter().map(|&cell| value(cell)).collect::<Vec<f64>>();
    let first_output = |cell: usize| if part.kept.is_empty() { f64::NAN } else { grid.output(cell, 0) };
    let declared = &scenario.model.outputs;
    let mut outputs = vec![(
        declared[0].key.clone(),
        column(&|cell| outcome::richness(scenario, grid.fate(cell), &[first_output(cell)])),
    )];
    outputs.extend(
        part.kept
            .iter()
            .enumerate()
            .map(|(kept, &i)| (declared[i + 1].key.clone(), column(&|cell| grid.output(cell, kept)))),
    );
    for (s, derived) in plan::outputs(scenario).into_iter().skip(declared.len()).enumerate() {
        let values =
            if derived.key == "speed" { speeds(part, grid, cells) } else { column(&|cell| grid.persistence(cell, s)) };
        outputs.push((derived.key, values));
    }

    let rising = scenario.axes[0].from <= scenario.axes[0].to;
    // A cell can fall exactly on a tie between competitors. What holds at one point alone has no part in the shape.
    let is_tie = |&cell: &usize| {
        let own = grid.fate(cell).survivors;
        let borders = || borders.iter().flatten();
        borders().next().is_some()
            && borders().all(|border| border.before.survivors != own && border.after.survivors != own)
    };
    let shape = |(key, values): &(String, Vec<f64>)| {
        let mut values: Vec<f64> =
            values.iter().zip(cells).filter(|(_, cell)| !is_tie(cell)).map(|(value, _)| *value).collect();
        // A shape is read as the parameter rises, whichever way the axis runs.
        if !rising {
            values.reverse();
        }
        let noise = if part.simulated { 0.1 } else { 0.03 };
        (key.clone(), Shape::of(&values, if key == "richness" { 0.0 } else { noise }))
    };
    let shapes = Named(outputs.iter().filter(|_| borders.is_some()).map(shape).collect());
    let changes_survivors = |border: &&Border| border.before.survivors != border.after.survivors;
    Layer {
        label: part.label.clone(),
        outcomes,
        cells: indices,
        outputs: Named(outputs),
        thresholds: borders
            .as_ref()
            .map(|borders| borders.iter().filter(changes_survivors).map(|border| border.at).collect()),
        transitions: borders
            .iter()
            .flatten()
            .map(|border| Transition { at: border.at, outcome: community(&part.species, border.after, 0) })
            .collect(),
        shape: shapes.get(shaped(scenario)).copied(),
        shapes,
        species: part.species.clone(),
    }
}

/// The output whose shape is the sweep's.
fn shaped(scenario: &Scenario) -> &str {
    match &scenario.show[..] {
        [only] if only != "speed" => only,
        _ => "richness",
    }
}

fn transect(scenario: &Scenario, axes: &[AxisValues], richness: &[f64], line: &[f64; 4]) -> Transect {
    let place = |end: usize| {
        [0, 1].map(|k| scenario.axes[k].share(line[end + k]).clamp(0.0, 1.0) * (axes[k].values.len() - 1) as f64)
    };
    let (start, end) = (place(0), place(2));
    let steps = (end[0] - start[0]).abs().max((end[1] - start[1]).abs()).ceil().max(1.0);
    let sample = |step: usize| {
        let [x, y] = [0, 1].map(|k| (start[k] + (end[k] - start[k]) * step as f64 / steps).round() as usize);
        richness[y * axes[0].values.len() + x]
    };
    let mut richness: Vec<f64> = (0..=steps as usize).map(sample).collect();
    // A slanting line zigzags over a slanting border. A lone cell between equal neighbours is the grid's doing.
    if start[0] != end[0] && start[1] != end[1] && steps > 16.0 {
        (1..richness.len() - 1)
            .for_each(|i| richness[i] = if richness[i - 1] == richness[i + 1] { richness[i - 1] } else { richness[i] });
    }
    Transect { from: [line[0], line[1]], to: [line[2], line[3]], shape: Shape::of(&richness, 0.0), richness }
}

fn verdict(scenario: &Scenario, sweep: &Sweep) -> String {
    let layer = &sweep.first;
    let together: usize =
        layer.outcomes.iter().filter(|outcome| outcome.coexistence).map(|outcome| outcome.count).sum();
    let label = |key: &str| {
        scenario
            .model
            .parameters
            .iter()
            .find(|p| p.key == key)
            .map_or(String::new(), |p| crate::base::words::uncapitalised(&p.label))
    };
    let Some(shape) = layer.shape else {
        let all = grouped(layer.cells.len() as f64);
        let overall = match layer.species.iter().filter(|species| species.competitor).count() {
            2 | 3 => format!("The competitors coexist in {} of these {all} cases.", grouped(together as f64)),
            _ => format!(
                "Among these {all} cases, {} species persist at most.",
                layer.outcomes.iter().map(|outcome| outcome.survivors.len()).max().unwrap_or(0)
            ),
        };
        let along = sweep
            .transects
            .iter()
            .zip('A'..)
            .map(|(line, name)| format!(" Along transect {name}, richness is {}.", line.shape.meaning()));
        return overall + &along.collect::<String>();
    };
    let output =
        scenario.outputs().into_iter().find(|output| output.key == shaped(scenario) && output.key != "richness");
    let what = output.map_or("the number of species".into(), |output| format!("“{}”", output.label));
    let mut text = format!("Plotted against {}, {what} is {}.", label(&sweep.axes[0].name), shape.meaning());
    let windows = sweep.windows();
    if let 1..=3 = windows.len() {
        let spans: Vec<String> =
            windows.iter().map(|[from, to]| format!("from {} to {}", rounded(*from), rounded(*to))).collect();
        text += &format!(" The competitors coexist {}.", crate::base::words::listed(&spans));
    }
    text
}

impl Sweep {
    /// The stretches of the one axis over which the competitors coexist. A whole-number axis gives its own values.
    pub(crate) fn windows(&self) -> Vec<[f64; 2]> {
        let (layer, values) = (&self.first, &self.axes[0].values);
        let whole = values.len() > 2 && values.iter().all(|value| value.fract() == 0.0);
        let starts = [(values[0], &layer.outcomes[layer.cells[0] as usize])]
            .into_iter()
            .chain(layer.transitions.iter().map(|t| (t.at, &t.outcome)));
        let ends = layer.transitions.iter().map(|transition| transition.at).chain(values.last().copied());
        let mut windows: Vec<[f64; 2]> = Vec::new();
        for ((from, _), to) in starts.zip(ends).filter(|((_, outcome), _)| outcome.coexistence) {
            match windows.last_mut() {
                Some(last) if last[1] == from => last[1] = to,
                _ => windows.push([from, to]),
            }
        }
        let tidy = |[a, b]: [f64; 2]| if whole { [a.min(b).ceil(), a.max(b).floor()] } else { [a.min(b), a.max(b)] };
        windows.into_iter().map(tidy).collect()
    }
}

pub(crate) fn assemble(scenario: &Scenario, axes: Vec<AxisValues>, mut layers: Vec<Layer>) -> (Sweep, String) {
    let first = layers.remove(0);
    let transects =
        scenario.transects.iter().map(|line| transect(scenario, &axes, &first.outputs.0[0].1, line)).collect();
    let sweep = Sweep { axes, first, curves: layers, transects };
    let mut verdict = verdict(scenario, &sweep);
    if !sweep.curves.is_empty() {
        verdict += &format!(" This describes the first curve ({}).", sweep.first.label);
    }
    (sweep, verdict)
}
