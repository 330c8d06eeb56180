//! The view `sweep`: outcomes and outputs over a grid of parameter values.

mod assembly;
pub(crate) mod doubt;
mod grid;
mod layer;
mod measures;
pub(crate) mod plan;
mod runner;
pub(crate) mod sample;
mod space;
mod thresholds;
mod transect;
mod verdict;

pub use crate::scenario::MEAN_RICHNESS;
pub use doubt::Support;
pub(crate) use measures::Sample;

use super::shape::{Shape, Turns};
use super::study::Answer;
use super::{Assembly, Body, Study};
use crate::base::Named;
use crate::language::Species;
use crate::model::{Budget, Kind, Tenure};
use crate::scenario::{RICHNESS_DROP, Scenario};
use plan::Plan;
use serde::Serialize;

pub(super) const STUDY: Study = Study {
    runner: |scenario| match runner::Sampler::new(scenario) {
        sampler if scenario.is_auto => Box::new(doubt::WholeCells::new(scenario, sampler)),
        sampler => Box::new(sampler),
    },
    assembly: |scenario| assembly_of(Plan::new(scenario)),
};

pub(crate) fn assembly_of(plan: Plan) -> Box<dyn Assembly> {
    Box::new(assembly::SweepAssembly::new(plan))
}

fn budget(scenario: &Scenario) -> Budget {
    if scenario.axes.len() == 1 { Budget::CURVE } else { Budget::MAP }
}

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
    /// The species whose fate is not known. For every other, `survivors` is a claim.
    pub in_doubt: Vec<String>,
    pub kind: Kind,
    #[serde(skip_serializing_if = "Tenure::is_lasting")]
    pub tenure: Tenure,
    pub count: usize,
    /// Whether all the competitors, and at least two, are among the survivors, and are known to hold their places.
    pub coexistence: bool,
}

/// A change of survivors or of kind along the axis, and what follows it.
#[derive(Clone, Serialize)]
#[non_exhaustive]
pub struct Transition {
    pub at: f64,
    /// The change lies no further than this from `at`.
    pub within: f64,
    pub outcome: Community,
}

/// Richness along a line across a map.
#[derive(Clone, Serialize)]
#[non_exhaustive]
pub struct Transect {
    pub from: [f64; 2],
    pub to: [f64; 2],
    /// At even steps along the line.
    pub richness: Vec<f64>,
    pub shape: Shape,
}

impl Transect {
    /// What richness does along it, to follow "is".
    pub fn meaning(&self) -> &'static str {
        if self.from == self.to {
            "that of a single point, which has no shape"
        } else if is_only_survival(&self.richness) {
            "one species or none, which is no diversity"
        } else {
            self.shape.meaning()
        }
    }
}

/// Whether richness changes only between none and one, which is survival and not diversity.
fn is_only_survival(richness: &[f64]) -> bool {
    richness.contains(&0.0) && richness.iter().copied().fold(0.0, f64::max) == 1.0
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
    /// How far from each of those the change may lie.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub thresholds_within: Option<Vec<f64>>,
    /// The furthest that any change may lie from its place, among those whose search was cut short.
    #[serde(skip)]
    loosest: f64,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub transitions: Vec<Transition>,
    /// The shape of the output shown, or else of richness.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shape: Option<Shape>,
    #[serde(skip_serializing_if = "Named::is_empty")]
    pub shapes: Named<Shape>,
    /// There if the model is random, or the link has `replicates=auto`.
    #[serde(flatten)]
    pub support: Option<Support>,
    /// For a curve of a lattice, the richness of each run at each point.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub run_richness: Vec<Vec<u8>>,
    /// In a curve that is not finished, the points that only copy a neighbour, in rising order.
    #[serde(skip)]
    stand_ins: Vec<usize>,
    #[serde(skip)]
    pub species: Vec<Species>,
    #[serde(skip)]
    turns: Named<Turns>,
    /// Whether its borders are sought between the points of the grid, and not just put midway.
    #[serde(skip)]
    is_refined: bool,
}

impl Layer {
    /// Whether a point of a curve has a result of its own yet.
    pub fn is_computed(&self, cell: usize) -> bool {
        self.stand_ins.binary_search(&cell).is_err()
    }

    /// Whether the runs in a cell were still losing species when they ended.
    pub fn is_falling(&self, cell: usize) -> bool {
        self.outputs.get(RICHNESS_DROP).is_some_and(|drops| drops[cell] >= super::outcome::STILL_FALLING)
    }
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
    /// For one curve of a lattice, the same curve with no space.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub well_mixed: Option<Layer>,
}

impl Sweep {
    pub fn layers(&self) -> impl Iterator<Item = &Layer> {
        [&self.first].into_iter().chain(&self.curves)
    }
}

/// The output whose shape is the sweep's.
fn shaped(scenario: &Scenario) -> &str {
    match &scenario.show[..] {
        [only] if only != "speed" => only,
        _ => "richness",
    }
}

impl Sweep {
    /// The stretches of the one axis over which the competitors coexist. A whole-number axis gives whole numbers,
    /// and where outcomes come from runs, only ones that were tried.
    fn windows(&self, layer: &Layer) -> Vec<[f64; 2]> {
        let values = &self.axes[0].values;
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
        let tidy = |[a, b]: [f64; 2]| {
            let (from, to) = (a.min(b), a.max(b));
            let tried = || values.iter().copied().filter(|value| (from..=to).contains(value));
            match (whole, layer.is_refined) {
                (false, _) => [from, to],
                (true, true) => [from.ceil(), to.floor()],
                (true, false) => [tried().fold(to, f64::min), tried().fold(from, f64::max)],
            }
        };
        windows.into_iter().map(tidy).collect()
    }
}

fn answer(
    scenario: &Scenario,
    plan: &Plan,
    axes: Vec<AxisValues>,
    mut layers: Vec<Layer>,
    well_mixed: Option<Layer>,
    points: &std::collections::BTreeMap<u64, f64>,
) -> Answer {
    let first = layers.remove(0);
    let transects = scenario
        .transects
        .iter()
        .map(|line| {
            transect::transect(
                &transect::units(&plan.parts[0], scenario, line),
                points,
                &axes,
                &first.outputs.0[0].1,
                line,
            )
        })
        .collect();
    let sweep = Sweep { axes, first, curves: layers, transects, well_mixed };
    let mut verdict = verdict::verdict(scenario, &plan.parts[0].curve, &sweep);
    if !sweep.curves.is_empty() {
        verdict += &format!(" This describes the first curve ({}).", sweep.first.label);
    }
    verdict.extend(verdict::still_falling(&sweep.first));
    // Mean richness counts single runs, which a well-mixed landscape does not have.
    if let Some(mixed) = sweep.well_mixed.as_ref().filter(|_| shaped(scenario) != MEAN_RICHNESS) {
        verdict += &format!(" {}", space::sentence(&sweep, mixed));
    }
    let warnings = [verdict::warnings(plan, &sweep), doubt::warnings(&sweep)].concat();
    Answer { body: Body::Sweep(sweep), verdict, warnings }
}
