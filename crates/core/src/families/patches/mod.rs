//! Landscapes of patches that follow written rules: well mixed, as equations, or with a side on a lattice.

mod cases;
mod census;
mod chances;
mod grid;
mod layer;
mod local;
mod lookup;
mod mixed;
mod neighbours;
#[cfg(test)]
mod plain;
mod rates;
pub(super) mod rows;
mod rulebook;

use super::equations::{Equations, Recorder, Steps};
use super::introductions::{self, StateRole};
use crate::base::{Error, Result};
use crate::language::file::File;
use crate::language::{Parameter, Quantity};
use crate::model::{
    Abilities, Attractor, Baseline, Clock, Comparable, Family, InvasionTrial, Kind, LatticeRate, Method, PatchState,
    Simulated, Simulation, SolveOptions, Source, Spatial, SurvivalRule, Values,
};
use crate::numerics::Estimate;
use crate::numerics::random::Stream;
use rulebook::Rulebook;
use std::sync::{Arc, OnceLock};

const LONGEST_SIDE: f64 = 2048.0;
/// The most patches, times the uses of `near` that each has a sum for.
const MOST_SUMS: f64 = (1u64 << 26) as f64;

pub(crate) struct Patches {
    mixed: Box<dyn Family>,
    /// Those of the well-mixed landscape, whether rates or steps.
    equations: Equations,
    /// The file with its neighbourhoods taken apart by state, and what a lattice makes of that when first asked.
    local: local::Local,
    rulebook: OnceLock<Result<Arc<Rulebook>>>,
    /// The position of `side` among the parameters.
    side: usize,
}

/// Gives the file `side` and `radius`, unless it has its own.
fn add_landscape(file: &mut File) -> Result<()> {
    let own = |key: &str, default: f64, label: &str, most: f64, slider: f64| Parameter {
        slider: [0.0, slider],
        whole: true,
        is_quiet: true,
        ..Parameter::new(key, default, label, "Landscape", [0.0, most])
    };
    let side = own(
        "side",
        0.0,
        "Lattice side: patches along each edge; 0 is an endless, well-mixed landscape",
        LONGEST_SIDE,
        256.0,
    );
    let radius = own("radius", 1.0, "Radius: on a lattice, how many patches away a neighbour can be", 1e6, 32.0);
    for standard in [side, radius] {
        let place = file.place_of(&standard.key);
        match (file.parameters.iter_mut().find(|one| one.key == standard.key), place) {
            (Some(declared), Some(place)) => {
                standard.accept(declared.default).map_err(|error| Error::at(place, error.message))?;
                declared.whole = true;
                declared.valid = [declared.valid[0].max(0.0), declared.valid[1].min(standard.valid[1])];
                declared.slider = declared.slider.map(|end| end.clamp(declared.valid[0], declared.valid[1]));
                if declared.label == declared.key {
                    (declared.label, declared.meaning) = (standard.label, standard.meaning);
                }
            }
            (_, Some(place)) if standard.key == "side" => {
                return Err(Error::at(place, "side takes a whole number, as in side = 64."));
            }
            (_, Some(_)) => {}
            (_, None) => file.parameters.push(standard),
        }
    }
    Ok(())
}

/// Writes a file's rules as the equations of the well-mixed landscape.
pub(super) fn well_mixed(file: &mut File) -> Result<local::Local> {
    add_landscape(file)?;
    let local = local::Local::new(file)?;
    mixed::write_equations(file, &local);
    Ok(local)
}

impl Patches {
    pub fn compile(file: &mut File) -> Result<Self> {
        let mut local = well_mixed(file)?;
        let side = file.parameters.iter().position(|one| one.key == "side").unwrap_or_default();
        let (mixed, equations): (Box<dyn Family>, _) = if file.has_chances {
            let steps = Steps::compile(file)?;
            (Box::new(steps.clone()), steps.drawn)
        } else {
            let equations = Equations::compile(file)?;
            (Box::new(equations.clone()), equations)
        };
        local.file = file.clone();
        Ok(Self { mixed, equations, local, rulebook: OnceLock::new(), side })
    }

    fn rulebook(&self) -> Result<Arc<Rulebook>> {
        self.rulebook.get_or_init(|| Rulebook::compile(&self.local).map(Arc::new)).clone()
    }

    /// What a lattice starts from: its rules, and the shares of all states but the first.
    fn ready(&self, p: Values) -> Result<(Arc<Rulebook>, Vec<f64>)> {
        self.check_run(p)?;
        Ok((self.rulebook()?, self.equations.start_at(p)?))
    }

    /// Where a species' newcomers come from, as the well-mixed equations tell. Those know nothing of age.
    fn source(&self, p: Values, species: usize) -> Source {
        let Some(solvable) = self.abilities().solvable else {
            return Source::Offspring(self.equations.variables_of(species));
        };
        let states = self.local.file.states.len();
        let even = Attractor { means: vec![1.0 / states as f64; states - 1], ..Attractor::default() };
        let mut evidence = solvable.evidence();
        evidence.reset(p, SolveOptions::default());
        evidence.source(species, &even)
    }
}

impl Family for Patches {
    fn check(&self, p: Values) -> Result<()> {
        let (side, uses) = (p.all[self.side], self.local.file.neighbourhoods.len());
        if side * side * uses as f64 > MOST_SUMS {
            let most = (MOST_SUMS / uses as f64).sqrt().floor();
            return Err(Error::of_key("side", format!("With {uses} uses of near, side has a limit of {most}.")));
        }
        self.mixed.check(p)
    }

    fn check_run(&self, p: Values) -> Result<()> {
        self.mixed.check_run(p)?;
        match self.local.age {
            _ if self.has_lattice(p) => self.rulebook()?.check_radii(p),
            Some(place) => Err(Error::at(place, "Only a patch on a lattice has an age. Set side, as in side = 64.")),
            None => Ok(()),
        }
    }

    fn variables(&self, p: Values) -> Vec<Quantity> {
        self.mixed.variables(p)
    }

    fn clock(&self, p: Values) -> Clock {
        if self.has_lattice(p) { Clock::Steps } else { self.mixed.clock(p) }
    }

    fn is_random(&self, p: Values) -> bool {
        self.has_lattice(p) || self.mixed.is_random(p)
    }

    fn start(&self, p: Values, until: f64, stream: Stream) -> Box<dyn Simulation> {
        if self.has_lattice(p) || self.local.age.is_some() {
            return match self.ready(p) {
                Ok((rulebook, shares)) => Box::new(grid::Lattice::new(rulebook, &self.equations, p, &shares, stream)),
                Err(error) => Box::new(grid::Refused(error)),
            };
        }
        self.mixed.start(p, until, stream)
    }

    fn method(&self, p: Values, until: f64) -> Method {
        if self.has_lattice(p) || self.local.age.is_some() {
            return Method::Simulated { rule: SurvivalRule::AliveAtEnd, horizon: until };
        }
        self.mixed.method(p, until)
    }

    fn abilities(&self) -> Abilities<'_> {
        let mixed = if self.local.age.is_some() { Abilities::default() } else { self.mixed.abilities() };
        Abilities { spatial: Some(self), simulated: Some(self), comparable: Some(self), ..mixed }
    }
}

impl Spatial for Patches {
    fn has_lattice(&self, p: Values) -> bool {
        p.all[self.side] > 0.0
    }

    fn invade(&self, p: Values, trial: InvasionTrial) -> LatticeRate {
        let Ok((rulebook, shares)) = self.ready(p) else { return LatticeRate::Estimated(Estimate::UNKNOWN) };
        let invader = match self.source(p, trial.species) {
            Source::Offspring(variables) => variables,
            Source::Others => return LatticeRate::Fed,
            Source::Immigration | Source::Supply => return LatticeRate::Immigrant,
            Source::Drained => return LatticeRate::Estimated(Estimate::UNKNOWN),
        };
        let role = |(k, state): (usize, PatchState)| StateRole {
            occupants: state.species.into_iter().collect(),
            has_invader: k.checked_sub(1).is_some_and(|variable| invader.contains(variable)),
            successors: rulebook.states[k].targets.clone(),
        };
        let states: Vec<StateRole> =
            Recorder::new(&self.equations, p).states().into_iter().enumerate().map(role).collect();
        let start = |stream| grid::Lattice::new(rulebook.clone(), &self.equations, p, &shares, stream);
        LatticeRate::Estimated(introductions::rate(&start, &states, trial))
    }
}

impl Simulated for Patches {
    fn summarise(&self, _: Values, means: &[f64], _: &[f64], outputs: &mut [f64]) {
        outputs.copy_from_slice(means);
    }

    fn kind(&self, _: Values) -> Kind {
        Kind::Fluctuating
    }
}

impl Comparable for Patches {
    fn baseline(&self, p: Values) -> Option<Baseline> {
        (self.has_lattice(p) && self.local.age.is_none()).then_some(Baseline { key: "side", value: 0.0 })
    }
}
