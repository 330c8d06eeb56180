//! Models that move in steps, with or without chance.
//!
//! Their fixed points are the equilibria of their changes, so all that is found for rates is found for them too.

mod continuation;
mod course;
mod dynamics;
mod evidence;
mod invade;
mod joint_invasion;
mod lane_stepper;
mod lanes;
mod matrix_step;
mod script;
mod stepper;
mod stored_years;
mod trajectory;
mod trials;
mod weighted_sums;
mod years;

pub(in crate::families) use years::Years;

use super::evaluator::Evaluator;
use super::{Equations, PulseKeys, phase};
use crate::base::{Error, Result};
use crate::language::file::File;
use crate::language::guards::Demand;
use crate::language::{Quantity, Species};
use crate::model::diagram::Diagram;
use crate::model::structure::{Phase, Visits};
use crate::model::{
    Abilities, Attractor, Evidence, Family, Gradient, Language, Method, Scriptable, ScriptedRun, Simulation, Solvable,
    Structured, Values,
};
use crate::numerics::random::Stream;
use stepper::Stepper;

/// The bifurcation diagram shows this many steps, after this many to settle.
const VISITS: usize = 100;
const SETTLING_STEPS: usize = 2000;
/// States that agree to this share in every variable are drawn once.
const SAME_VISIT: f64 = 1e-4;

#[derive(Clone)]
pub(crate) struct Steps {
    pub(in crate::families) drawn: Equations,
    /// The same with every draw at its mean.
    skeleton: Equations,
}

impl Steps {
    pub fn compile(file: &mut File) -> Result<Self> {
        let declares_species = !file.species.is_empty();
        let drawn = Equations::compile(file)?;
        if file.draws.is_empty() {
            return Ok(Self { skeleton: drawn.clone(), drawn });
        }
        let mut averaged = file.clone();
        for draw in std::mem::take(&mut averaged.draws) {
            averaged.definitions.iter_mut().filter(|one| one.name == draw.name).for_each(|one| one.right = draw.mean());
        }
        averaged.guards.retain(|guard| !matches!(guard.demand, Demand::Subscript(..)));
        for lookup in &file.lookups {
            let own = averaged.definitions.iter_mut().filter(|one| one.name == lookup.name);
            own.for_each(|one| one.right = lookup.at_mean(&file.draws));
        }
        let skeleton = Equations::of_whole(&averaged, PulseKeys::default(), declares_species)?;
        Ok(Self { drawn, skeleton })
    }

    /// For two species under chance, adds their invasion rates to what a sweep can draw.
    pub fn with_rates(self, file: &mut File) -> Self {
        let rate = |species: &Species| {
            Quantity::new(format!("invasion_{}", species.key), format!("Growth when rare: {}", species.label))
        };
        let rates: Vec<Quantity> = file.species.iter().map(rate).collect();
        let is_taken = |rate: &Quantity| file.outputs.iter().any(|output| output.key == rate.key);
        let maps_rates = !file.draws.is_empty() && rates.len() == 2 && !rates.iter().any(is_taken);
        file.outputs.extend(rates.into_iter().filter(|_| maps_rates));
        self
    }

    /// Whether cells can be stepped side by side through the same random years.
    fn suits_lanes(&self) -> bool {
        let Equations { system, file, .. } = &self.drawn;
        !file.draws.is_empty() && file.species.len() == 2 && !system.is_timed() && !system.has_varying_guards()
    }

    /// The states that it goes on visiting from its own start, with every draw at its mean.
    fn visits(&self, parameters: &[f64]) -> Vec<Vec<f64>> {
        let mut stepper = Stepper::new(&self.skeleton, parameters);
        let mut states: Vec<Vec<f64>> = Vec::new();
        for step in 0..SETTLING_STEPS + VISITS {
            if stepper.step().is_err() {
                return Vec::new();
            }
            let x = stepper.x();
            let is_same = |known: &Vec<f64>| known.iter().zip(x).all(|(a, b)| (a - b).abs() <= SAME_VISIT * a.abs());
            if step >= SETTLING_STEPS && !states.iter().any(is_same) {
                states.push(x.to_vec());
            }
        }
        states
    }
}

impl Family for Steps {
    fn check(&self, p: Values) -> Result<()> {
        self.drawn.check(p)
    }

    fn check_run(&self, p: Values) -> Result<()> {
        self.drawn.check_run(p)?;
        let Equations { system, file, .. } = &self.drawn;
        let evaluator = Evaluator::new(system, p.all);
        // The guards of the draws come first.
        for guard in system.guards.iter().take(file.draws.len()).filter(|guard| !guard.varies(&system.graph)) {
            if let Some(breach) = guard.breach(&system.graph, &evaluator.registers) {
                return Err(Error::at(guard.place, breach));
            }
        }
        Ok(())
    }

    fn variables(&self, p: Values) -> Vec<Quantity> {
        self.drawn.variables(p)
    }

    fn is_random(&self, _: Values) -> bool {
        !self.drawn.file.draws.is_empty()
    }

    fn start(&self, p: Values, _: f64, stream: Stream) -> Box<dyn Simulation> {
        Box::new(course::Course::new(&self.drawn, p, stream))
    }

    fn method(&self, p: Values, _: f64) -> Method {
        if self.is_random(p) || self.drawn.system.is_timed() { Method::Forced } else { Method::Exact }
    }

    fn abilities(&self) -> Abilities<'_> {
        Abilities { solvable: Some(self), structured: Some(self), scriptable: Some(self), ..Abilities::default() }
    }
}

impl Solvable for Steps {
    fn evidence(&self) -> Box<dyn Evidence> {
        Box::new(dynamics::StepDynamics::new(self))
    }

    fn has_lanes(&self) -> bool {
        self.suits_lanes()
    }

    fn cautions(&self, corners: &[Values]) -> Vec<String> {
        self.skeleton.faults_at(corners).into_iter().collect()
    }
}

impl Structured for Steps {
    fn diagram(&self, p: Values, state: Option<&[f64]>) -> Option<Diagram> {
        self.skeleton.diagram(p, state)
    }

    fn phase(&self, p: Values, gradient: Gradient, end: Option<&Attractor>) -> Phase {
        let course = course::Course::new(&self.skeleton, p, Stream::new(1, 0));
        let mut phase = phase::compute(&self.skeleton, p, gradient, end, Box::new(course));
        let mut parameters = p.all.to_vec();
        let mut values = gradient.values.to_vec();
        values.dedup();
        for at in values.into_iter().filter(|_| !phase.branches.is_empty() && !self.is_random(p)) {
            parameters[gradient.parameter] = at;
            phase.visits.push(Visits { at, states: self.visits(&parameters) });
        }
        phase
    }
}

impl Scriptable for Steps {
    fn script(&self, p: Values, run: ScriptedRun, language: Language) -> Result<String> {
        script::write(&self.drawn, p, run, language)
    }
}
