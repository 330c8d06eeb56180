//! Models that are differential or difference equations in a text file, whether built in or a user's.

mod averages;
mod averaging;
mod code;
mod completion;
mod coordinates;
mod course;
mod diagrams;
pub(super) mod enclosure;
mod equilibria;
pub(super) mod evaluator;
mod flow;
mod integrator;
mod isoclines;
mod partition;
mod periodicity;
mod phase;
mod populations;
mod pulses;
mod quadratic;
mod recorder;
mod scales;
mod script;
mod seasons;
mod stages;
mod stepping;
mod steps;
pub(super) mod system;
#[cfg(test)]
mod tests;
mod totals;

use crate::base::{Error, Result, words};
use crate::language::file::File;
use crate::language::{Quantity, Species};
use crate::model::diagram::Diagram;
use crate::model::structure::Phase;
use crate::model::{
    Abilities, Attractor, Clock, Detail, Evidence, Family, Gradient, Halt, Kind, Language, Method, Scriptable,
    ScriptedRun, Simulation, Solvable, State, Structured, Tenure, Values,
};
use crate::numerics::random::Stream;
use crate::numerics::{SpeciesSet, VariableSet};
use course::Course;
use evaluator::Evaluator;
use std::sync::Arc;
use system::System;

pub(super) use pulses::{PulseKeys, Pulses};
pub(super) use recorder::Recorder;
pub(super) use steps::{Steps, Years};

#[derive(Clone)]
pub(crate) struct Equations {
    file: Arc<File>,
    system: Arc<System>,
    pub(super) pulses: PulseKeys,
    /// The variables, then the other quantities that a run records.
    pub(super) recorded: Arc<[Quantity]>,
    /// The position of each species' abundance among the recorded quantities.
    pub(super) species: Vec<usize>,
    /// A species persists if it ends above this.
    extinct: f64,
    /// Whether the variables are shares of patches.
    patches: bool,
    /// The variables that can be held at 0 although the text does not say that they are densities.
    undeclared: VariableSet,
    /// The variables on the axes of the phase picture.
    picture: Vec<usize>,
}

impl Equations {
    /// Adds to `file` what every model has without saying so.
    pub fn compile(file: &mut File) -> Result<Self> {
        let declares_species = !file.species.is_empty();
        completion::add_starts(file);
        let pulses = if file.steps.is_empty() { PulseKeys::declare(file)? } else { PulseKeys::default() };
        completion::add_species_and_outputs(file)?;
        let equations = Self::of_whole(file, pulses, declares_species)?;
        if !declares_species && !equations.patches {
            file.warnings.extend(stages::warning(file, &equations.system));
        }
        Ok(equations)
    }

    fn of_whole(file: &File, pulses: PulseKeys, declares_species: bool) -> Result<Self> {
        let picture = file.settings.names("picture", file.variables())?;
        let picture = picture.unwrap_or_else(|| (0..file.motions().len().min(3)).collect());
        if !(1..=3).contains(&picture.len()) || (1..picture.len()).any(|i| picture[..i].contains(&picture[i])) {
            let place = file.settings.entry("picture").map(|(_, place)| place).unwrap_or_default();
            return Err(Error::at(place, "A picture takes two or three different variables."));
        }
        let position = |species: &Species| file.outputs.iter().position(|output| output.key == species.variable);
        let system = Arc::new(System::compile(file)?);
        let species: Vec<usize> = file.species.iter().filter_map(position).collect();
        let in_species = species.iter().flat_map(|&k| system.graph.reach[system.recorded[k]].variables.iter());
        let declared: VariableSet = in_species.filter(|_| declares_species).collect();
        let declared = if file.states.is_empty() { declared } else { system.all() };
        // A factor of its own rate cannot pass 0, but it can in a step.
        let is_safe = if file.steps.is_empty() { system.per_capita } else { VariableSet::EMPTY };
        Ok(Self {
            undeclared: system.all() - is_safe - system.free - declared,
            file: Arc::new(file.clone()),
            pulses,
            system,
            recorded: file.outputs.clone().into(),
            species,
            extinct: file.settings.number("extinct")?.unwrap_or(0.0),
            patches: file.is_of_patches(),
            picture,
        })
    }

    fn is_in_steps(&self) -> bool {
        !self.system.nexts.is_empty()
    }

    fn may_start_badly(&self) -> bool {
        !self.file.computed_starts.is_empty() || !self.file.states.is_empty()
    }

    /// Refuses a computed start that no population can have.
    fn check_start(&self, start: &[f64]) -> Result<()> {
        let is_valid = |i: usize| start[i].is_finite() && (start[i] >= 0.0 || self.system.free.contains(i));
        let place = |key: &str| self.file.place_of(&format!("{key}_0")).unwrap_or(self.file.first_place());
        if let Some(i) = (0..start.len()).find(|&i| !is_valid(i)) {
            let (key, value) = (&self.recorded[i].key, words::rounded(start[i]));
            return Err(Error::at(
                place(key),
                format!("The start of {key} is {value}, but must be a number, 0 or more."),
            ));
        }
        let sum: f64 = start.iter().sum();
        if self.patches && sum > 1.0 + 1e-12 {
            let message = format!(
                "The starts sum to {}, but shares of patches may not sum to more than 1.",
                words::significant(sum, 12)
            );
            return Err(Error::at(place(&self.recorded[0].key), message));
        }
        Ok(())
    }

    /// The shares of all states but the first, at the start.
    pub(super) fn start_at(&self, p: Values) -> Result<Vec<f64>> {
        let start = Evaluator::new(&self.system, p.all).start();
        self.check_start(&start).map(|()| start)
    }

    /// The variables that a species' abundance is made of.
    pub(super) fn variables_of(&self, species: usize) -> VariableSet {
        self.system.graph.reach[self.system.recorded[self.species[species]]].variables
    }

    fn densities(&self) -> VariableSet {
        self.system.all() - self.system.free
    }

    /// Rescales a state so that it keeps the `totals`, and so that shares of patches fit. Says whether it could.
    fn restore_totals(&self, totals: &[totals::Total], state: &mut State) -> bool {
        let cover: f64 = if self.patches { state.levels.iter().map(|level| libm::exp(*level)).sum() } else { 0.0 };
        for level in state.levels.iter_mut().filter(|_| cover > 1.0) {
            *level -= libm::log(cover);
        }
        totals::restore_levels(totals, &self.system, state)
    }

    /// What stands for the end of a community that cannot be followed.
    fn undefined(&self, state: &State, halt: Option<Halt>) -> Attractor {
        Attractor { halt, means: vec![f64::NAN; self.recorded.len()], state: state.clone(), ..Attractor::default() }
    }

    /// The part of an outcome's detail that rates and steps share.
    fn write_detail(&self, end: &Attractor, detail: &mut Detail) {
        detail.state = end.means.clone();
        if end.kind == Kind::Cycle {
            detail.least = end.least.clone();
            detail.greatest = end.greatest.clone();
        }
        if end.kind == Kind::Cycle && !end.is_exact() && !end.least.is_empty() && end.tenure != Tenure::Passing {
            detail.warnings.push(
                "Each turn of the cycle differs a little from the last, so its means and extremes are approximate."
                    .into(),
            );
        }
    }

    /// The species that are there, given the long-run value of all that a run records.
    fn species_present(&self, recorded: &[f64]) -> SpeciesSet {
        SpeciesSet::matching(self.species.len(), |s| recorded[self.species[s]] > self.extinct)
    }

    /// A warning for each variable that was held at 0, unless the text says that it is a species.
    fn of_clamped(&self, clamped: VariableSet) -> Vec<String> {
        let warning = |i: usize| {
            format!(
                "{} {}, and was held {}. {}",
                self.recorded[i].key,
                if self.file.steps.is_empty() { "reached 0 while its rate was negative" } else { "stepped below 0" },
                if self.file.steps.is_empty() { "there" } else { "at 0" },
                self.offer_free(i)
            )
        };
        (clamped & self.undeclared).iter().map(warning).collect()
    }

    /// Why some cells of a sweep cannot run, if one of its corners shows it.
    fn faults_at(&self, corners: &[Values]) -> Option<String> {
        let fault = |p: &Values| {
            let mut evaluator = Evaluator::new(&self.system, p.all);
            let start = evaluator.start();
            let of_start = self.check_start(&start).err().map(|error| error.to_string());
            of_start.or_else(|| evaluator.move_to(&start).check_guards(0.0).err().map(|halt| halt.reason))
        };
        corners.iter().find_map(fault).map(|fault| format!("Part of the sweep cannot run. {fault}"))
    }

    fn offer_free(&self, i: usize) -> String {
        let name = &self.recorded[i].key;
        format!("If it may be negative, as a trait or a temperature may, add the line “free {name}”.")
    }
}

impl Family for Equations {
    fn check(&self, p: Values) -> Result<()> {
        // A start that is swept may leave too little for the others, and such cells are then unresolved.
        if self.patches && (self.file.states.is_empty() || p.model.paper.is_some()) { p.check_shares() } else { Ok(()) }
    }

    fn check_run(&self, p: Values) -> Result<()> {
        if self.may_start_badly() { self.start_at(p).map(drop) } else { Ok(()) }
    }

    fn variables(&self, _: Values) -> Vec<Quantity> {
        self.recorded.to_vec()
    }

    fn clock(&self, _: Values) -> Clock {
        Clock::Continuous
    }

    fn is_random(&self, p: Values) -> bool {
        self.pulses.are_random(p)
    }

    fn start(&self, p: Values, until: f64, stream: Stream) -> Box<dyn Simulation> {
        Box::new(Course::new(self, p, until, stream))
    }

    fn method(&self, p: Values, _: f64) -> Method {
        if self.pulses.are_on(p) || self.system.is_timed() { Method::Forced } else { Method::Exact }
    }

    fn abilities(&self) -> Abilities<'_> {
        Abilities { solvable: Some(self), structured: Some(self), scriptable: Some(self), ..Abilities::default() }
    }
}

impl Solvable for Equations {
    fn evidence(&self) -> Box<dyn Evidence> {
        Box::new(flow::Flow::new(self))
    }

    fn cautions(&self, corners: &[Values]) -> Vec<String> {
        let mut pushed_below = VariableSet::EMPTY;
        for p in corners.iter().filter(|_| !self.undeclared.is_empty()) {
            let mut evaluator = Evaluator::new(&self.system, p.all);
            let start = evaluator.start();
            pushed_below |= self.undeclared.filter(|i| {
                evaluator.move_to(&start).point()[i] = 0.0;
                evaluator.compute_growth_rates().growth_rate(i) < 0.0
            });
        }
        let warning = |i: usize| {
            format!(
                "The rate of {} can be negative at 0, and it is then held there. {}",
                self.recorded[i].key,
                self.offer_free(i)
            )
        };
        let mut cautions: Vec<String> = pushed_below.iter().map(warning).collect();
        cautions.extend(self.faults_at(corners));
        cautions
    }
}

impl Structured for Equations {
    fn diagram(&self, p: Values, state: Option<&[f64]>) -> Option<Diagram> {
        let state = state.map(|values| &values[..self.system.n]);
        diagrams::flows(self, p, state).or_else(|| diagrams::effects(self, p, state))
    }

    fn phase(&self, p: Values, gradient: Gradient, end: Option<&Attractor>) -> Phase {
        phase::compute(self, p, gradient, end, self.start(p, p.model.until, Stream::new(1, 0)))
    }
}

impl Scriptable for Equations {
    fn script(&self, p: Values, run: ScriptedRun, language: Language) -> Result<String> {
        script::write(self, p, run, language)
    }
}
