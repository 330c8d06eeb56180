//! The curves of a sweep: one for each member of a family, and for each model that is compared.

use super::{Axis, Scenario};
use crate::base::{Error, Result, words};
use crate::language::{Quantity, Species};
use crate::model::{Clock, Method, Model};
use std::sync::Arc;

/// With more species than this, a sweep offers no curve of persistence for each.
const MOST_PERSISTENCE_CURVES: usize = 8;

/// The outputs of a lattice that count species in single runs: at the end, and how many fewer that is than halfway.
pub const MEAN_RICHNESS: &str = "mean_richness";
pub(crate) const RICHNESS_DROP: &str = "richness_drop";

/// One model at one set of values, to be swept over the axes.
#[derive(Clone)]
pub(crate) struct Curve {
    pub scenario: Scenario,
    pub label: String,
    /// Each axis's position among the parameters. A model that is compared may lack one.
    swept: Vec<Option<usize>>,
    /// Those of the corner of the sweep that has most.
    pub species: Vec<Species>,
    pub replicates: u32,
    /// Whether some of its outcomes are read from runs; and whether some are under pulses or seasons, or under chance.
    pub simulated: bool,
    pub forced: bool,
    pub random: bool,
    /// Whether some of its cells have a lattice.
    pub spatial: bool,
    /// Whether its cells differ in their variables. Its own model is then that of the corner that has most.
    pub resizes: bool,
}

impl Curve {
    fn bare(scenario: Scenario, label: String) -> Self {
        let position = |axis: &Axis| scenario.model.parameters.iter().position(|p| p.key == axis.name);
        let swept = scenario.axes.iter().map(position).collect();
        let resizes = scenario.axes.iter().any(|axis| scenario.is_sized_by(&axis.name));
        Self {
            scenario,
            label,
            swept,
            species: Vec::new(),
            replicates: 1,
            simulated: false,
            forced: false,
            random: false,
            spatial: false,
            resizes,
        }
    }

    pub(super) fn new(mut scenario: Scenario, label: String) -> Self {
        scenario.family.clear();
        scenario.compare.clear();
        let mut curve = Self::bare(scenario, label);
        if !curve.scenario.model.sizing.values.is_empty() {
            let sized = curve.corners().into_iter().filter_map(|corner| curve.scenario.sized_for(&corner).ok());
            if let Some(largest) = sized.max_by_key(|sized| sized.model.outputs.len()) {
                curve = Self::bare(largest, curve.label);
            }
        }
        let model = curve.scenario.model.clone();
        for corner in curve.corners() {
            let p = model.with(&corner);
            let method = model.family.method(p, curve.scenario.until);
            let simulated = matches!(method, Method::Simulated { .. });
            curve.simulated |= simulated;
            curve.spatial |= p.has_lattice();
            curve.forced |= method == Method::Forced;
            curve.random |= method != Method::Exact && model.family.is_random(p);
            if simulated && model.family.is_random(p) {
                curve.replicates = curve.scenario.replicates;
            }
            let species = model.family.species(p);
            if species.len() > curve.species.len() {
                curve.species = species;
            }
        }
        curve
    }

    pub fn corners(&self) -> Vec<Vec<f64>> {
        let corner = |bits: usize| {
            let end = |(k, axis): (usize, &Axis)| axis.value((bits >> k & 1) * (axis.count - 1));
            let mut values = self.scenario.parameters.clone();
            self.set(&mut values, self.scenario.axes.iter().enumerate().map(end));
            values
        };
        (0..1 << self.swept.len()).map(corner).collect()
    }

    /// Whether it has one of the lattices' own outputs. A name that the text declares keeps its meaning.
    pub fn adds(&self, key: &str) -> bool {
        self.spatial && self.scenario.model.outputs.iter().all(|output| output.key != key)
    }

    /// Puts a value for each axis into `values`.
    pub fn set(&self, values: &mut [f64], point: impl Iterator<Item = f64>) {
        for (slot, value) in self.swept.iter().zip(point) {
            if let Some(i) = *slot {
                values[i] = value;
            }
        }
    }

    /// Refuses a curve that leaves the valid values somewhere. The limits are all linear, so its corners tell.
    fn check(&self) -> Result<()> {
        let Scenario { model, until, .. } = &self.scenario;
        for corner in self.corners() {
            for (parameter, &value) in model.parameters.iter().zip(&corner) {
                parameter.accept(value)?;
            }
            let sized = (!model.sizing.values.is_empty()).then(|| self.scenario.sized_for(&corner)).transpose()?;
            let p = sized.as_ref().map_or(model.with(&corner), Scenario::values);
            p.model.family.check(p)?;
            if p.model.family.clock(p) == Clock::Steps && until.fract() != 0.0 {
                return Err(Error::new(format!("until={} must be a whole number.", words::exact(*until))));
            }
        }
        Ok(())
    }
}

/// The scenario's values, carried over to another model wherever that has the same parameter.
fn carried_to(scenario: &Scenario, model: &Arc<Model>) -> Scenario {
    let value = |p: &crate::language::Parameter| {
        scenario
            .value(&p.key)
            .and_then(|value| p.accept(value).ok())
            .filter(|_| p.group != "Start")
            .unwrap_or(p.default)
    };
    Scenario {
        model: model.clone(),
        source: None,
        preset: None,
        page: Vec::new(),
        parameters: model.parameters.iter().map(value).collect(),
        ..scenario.clone()
    }
}

/// Parameter values, and the words that set them apart from the other curves'.
struct Variant {
    parameters: Vec<f64>,
    names: Vec<String>,
}

impl Scenario {
    pub(crate) fn curves(&self) -> Vec<Curve> {
        let compared = self.compare.iter().map(|model| carried_to(self, model));
        let mut curves = Vec::new();
        for base in [self.clone()].into_iter().chain(compared) {
            for Variant { parameters, names } in self.variants_of(&base) {
                curves.push(Curve::new(Self { parameters, ..base.clone() }, names.join(", ")));
            }
        }
        curves
    }

    /// Every combination of the family's values, for those of its parameters that `base` has.
    fn variants_of(&self, base: &Self) -> Vec<Variant> {
        let names = if self.compare.is_empty() { Vec::new() } else { vec![base.model.title.clone()] };
        let mut variants = vec![Variant { parameters: base.parameters.clone(), names }];
        for (own, values) in &self.family {
            let key = &self.model.parameters[*own].key;
            let Some(i) = base.model.parameters.iter().position(|p| p.key == *key) else { continue };
            let with = |variant: &Variant, value: f64| {
                let mut parameters = variant.parameters.clone();
                parameters[i] = value;
                let name = format!("{key} = {}", base.model.parameters[i].text(value));
                Variant { parameters, names: [variant.names.clone(), vec![name]].concat() }
            };
            variants = variants.iter().flat_map(|variant| values.iter().map(|&value| with(variant, value))).collect();
        }
        variants
    }

    pub(super) fn check_corners(&self) -> Result<()> {
        for (k, curve) in self.curves().iter().enumerate() {
            let Err(Error { message, .. }) = curve.check() else { continue };
            let key = if self.compare.is_empty() { "family" } else { "compare" };
            return Err(match k {
                0 => Error::of_key("sweep", format!("At a corner of the sweep: {message}")),
                _ => Error::of_key(key, format!("For {}: {message}", curve.label)),
            });
        }
        Ok(())
    }

    /// Whether its sweep repeats random runs, so that `replicates=auto` could save some.
    pub fn sweep_has_replicates(&self) -> bool {
        self.curves().iter().any(|curve| curve.simulated && curve.random)
    }

    /// The cells of one curve of its sweep.
    pub(crate) fn grid_cells(&self) -> u64 {
        self.axes.iter().map(|axis| axis.count as u64).product()
    }

    /// Whether its sweep is one of Roxburgh's, with a bar for how fast the loser is lost.
    pub(crate) fn has_speeds(&self) -> bool {
        matches!(&self.axes[..], [axis] if axis.name == "interval") && self.model.abilities().reports_pressure
    }

    /// What its sweep can draw.
    pub fn outputs(&self) -> Vec<Quantity> {
        let curve = Curve::new(self.clone(), String::new());
        let mut outputs = curve.scenario.model.outputs.clone();
        if (curve.simulated || curve.forced) && curve.species.len() <= MOST_PERSISTENCE_CURVES {
            let lasting = |one: &Species| {
                Quantity::new(
                    format!("persistence_{}", one.key),
                    if curve.simulated {
                        format!("Share of runs in which {} lasts", one.called())
                    } else {
                        format!("Whether {} persists", one.called())
                    },
                )
            };
            outputs.extend(curve.species.iter().map(lasting));
        }
        outputs.extend(self.has_speeds().then(|| Quantity::new("speed", "Speed of elimination")));
        if curve.spatial {
            let length = format!("{} {}", words::grouped(self.until), self.model.time_unit);
            outputs[0].label = "Species that last in most runs".into();
            let own = [
                Quantity::new(MEAN_RICHNESS, format!("Species in a run after {length}")),
                Quantity::new(RICHNESS_DROP, "Species lost in the second half of a run"),
            ];
            outputs.extend(own.into_iter().filter(|output| curve.adds(&output.key)));
        }
        outputs
    }
}
