//! Models that are differential equations in a text file, whether built in or a user's.

mod averages;
mod coordinates;
mod course;
mod diagrams;
mod enclosure;
mod equilibria;
mod evaluator;
mod flow;
mod isoclines;
mod path;
mod phase;
mod pulses;
mod quadratic;
mod rhythm;
mod scales;
mod script;
mod seasons;
mod stepping;
mod system;
#[cfg(test)]
mod tests;
mod totals;

use crate::base::{Error, Place, Result, limits};
use crate::language::file::File;
use crate::language::{LARGEST, Parameter, Quantity, Species};
use crate::model::diagram::Diagram;
use crate::model::structure::Phase;
use crate::model::{
    Abilities, Attractor, Care, Clock, Family, Gradient, Language, Method, Scriptable, ScriptedRun, Simulation,
    Solvable, Solver, Structured, Values,
};
use crate::numerics::random::Stream;
use crate::numerics::{SpeciesSet, VariableSet};
use course::Course;
use evaluator::Evaluator;
use pulses::Pulses;
use std::sync::Arc;
use system::System;

#[derive(Clone)]
pub(crate) struct Equations {
    system: Arc<System>,
    /// The variables, then the other quantities that a run records.
    recorded: Arc<[Quantity]>,
    /// The position of each species' abundance among the recorded quantities.
    species: Vec<usize>,
    /// A species persists if it ends above this.
    extinct: f64,
    /// Whether the variables are shares of patches.
    patches: bool,
    /// The variables that can be held at 0 although the text does not say that they are densities.
    unvouched: VariableSet,
    /// The variables on the axes of the phase picture.
    picture: Vec<usize>,
}

/// Adds what every equation model has without saying so: initial values, pulses, species and outputs.
fn complete(file: &mut File) -> Result<()> {
    let variables: Vec<Quantity> = file.rates.iter().map(|rate| Quantity::new(&rate.name, &rate.label)).collect();
    for Quantity { key, label } in &variables {
        let (range, key) = (file.start_range(key), format!("{key}_0"));
        if !file.parameters.iter().any(|parameter| parameter.key == key) {
            file.parameters.push(Parameter { slider: [0.0, 1.0], ..Parameter::new(&key, 0.1, "", "Start", range) });
        }
        for parameter in file.parameters.iter_mut().filter(|parameter| parameter.key == key && parameter.label == key) {
            (parameter.label, parameter.meaning) = (format!("{label} at the start"), "Its value at time 0".into());
        }
    }
    let pulse = |key: &str, label: &str, most: f64, slider: f64| Parameter {
        slider: [0.0, slider],
        ..Parameter::new(key, 0.0, label, "Pulses", [0.0, most])
    };
    let timing =
        pulse("pulse_timing", "Pulse timing: evenly spaced, or at random with the same mean spacing", 1.0, 1.0);
    let mut pulses = vec![
        pulse("pulse_interval", "Time between pulses: a pulse is a sudden disturbance; 0 means none", LARGEST, 50.0),
        Parameter { choices: vec!["regular".into(), "random".into()], whole: true, ..timing },
    ];
    pulses.extend(variables.iter().map(|Quantity { key, label }| {
        pulse(
            &format!("pulse_{key}"),
            &format!("{} lost in a pulse: the share that each pulse removes", label.replace(": ", ", ")),
            1.0,
            1.0,
        )
    }));
    for (i, parameter) in pulses.iter().enumerate() {
        let twice = pulses[..i].iter().any(|other| other.key == parameter.key).then_some(file.rates[0].place);
        if let Some(place) = file.place_of(&parameter.key).or(twice) {
            return Err(Error::at(
                place,
                format!("The name {} is taken by the pulses that every model has.", parameter.key),
            ));
        }
    }
    file.parameters.extend(pulses);
    if file.species.is_empty() {
        let own = |Quantity { key, label }: Quantity| Species { variable: key.clone(), key, label, competitor: true };
        file.species =
            variables.iter().filter(|variable| !file.free.contains(&variable.key)).cloned().map(own).collect();
    }
    if let Some(species) = file.species.iter().find(|species| file.free.contains(&species.variable)) {
        let place = file.place_of(&format!("species {}", species.key)).unwrap_or_default();
        return Err(Error::at(place, format!("{} is free, so it cannot be a species too.", species.variable)));
    }
    if file.species.is_empty() {
        return Err(Error::at(file.rates[0].place, "Every variable is free, and a model needs at least one species."));
    }
    let mut outputs = [variables, std::mem::take(&mut file.outputs)].concat();
    for species in &file.species {
        if !outputs.iter().any(|output| output.key == species.variable) {
            outputs.push(Quantity::new(&species.variable, &species.label));
        }
    }
    file.outputs = outputs;
    Ok(())
}

impl Equations {
    pub fn compile(file: &mut File) -> Result<Self> {
        if let Some(step) = file.steps.first() {
            return Err(Error::at(step.place, "Only differential equations can be run. Write dN/dt = …"));
        }
        if let Some(extra) = file.rates.get(limits::VARIABLES) {
            return Err(Error::at(extra.place, format!("A model has a limit of {} variables.", limits::VARIABLES)));
        }
        if file.rates.is_empty() {
            return Err(Error::at(
                Place { line: 1, column: 1 },
                "A model needs at least one rate, such as dN/dt = r*N*(1 - N/K).",
            ));
        }
        let declares_species = !file.species.is_empty();
        complete(file)?;
        let variables = || file.rates.iter().map(|rate| rate.name.as_str());
        let picture = file.names("picture", variables())?.unwrap_or_else(|| (0..variables().count().min(3)).collect());
        if !(1..=3).contains(&picture.len()) || (1..picture.len()).any(|i| picture[..i].contains(&picture[i])) {
            let place = file.entry("picture").map(|(_, place)| place).unwrap_or_default();
            return Err(Error::at(place, "A picture takes two or three different variables."));
        }
        let position = |species: &Species| file.outputs.iter().position(|output| output.key == species.variable);
        let system = Arc::new(System::compile(file)?);
        let species: Vec<usize> = file.species.iter().filter_map(position).collect();
        let in_species = species.iter().flat_map(|&k| system.graph.reach[system.recorded[k]].variables.iter());
        let vouched: VariableSet = in_species.filter(|_| declares_species).collect();
        Ok(Self {
            unvouched: system.all() - system.per_capita - system.free - vouched,
            system,
            recorded: file.outputs.clone().into(),
            species,
            extinct: file.number("extinct")?.unwrap_or(0.0),
            patches: file.is_of_patches(),
            picture,
        })
    }

    /// The variables that a species' abundance is made of.
    fn variables_of(&self, species: usize) -> VariableSet {
        self.system.graph.reach[self.system.recorded[self.species[species]]].variables
    }

    /// The species that persist, given the long-run value of all that a run records.
    fn survivors(&self, recorded: &[f64]) -> SpeciesSet {
        SpeciesSet::matching(self.species.len(), |s| recorded[self.species[s]] > self.extinct)
    }

    /// A warning for each variable that was held at 0, unless the text says that it is a species.
    fn of_clamped(&self, clamped: VariableSet) -> Vec<String> {
        let warning = |i: usize| {
            format!(
                "{} reached 0 while its rate was negative, and was held there. {}",
                self.recorded[i].key,
                self.offer_free(i)
            )
        };
        (clamped & self.unvouched).iter().map(warning).collect()
    }

    fn offer_free(&self, i: usize) -> String {
        let name = &self.recorded[i].key;
        format!("If it may be negative, as a trait or a temperature may, add the line “free {name}”.")
    }
}

impl Family for Equations {
    fn check(&self, p: Values) -> Result<()> {
        if self.patches { p.check_shares() } else { Ok(()) }
    }

    fn variables(&self, _: Values) -> Vec<Quantity> {
        self.recorded.to_vec()
    }

    fn clock(&self) -> Clock {
        Clock::Continuous
    }

    fn is_random(&self, p: Values) -> bool {
        Pulses::are_on(p, self.system.n) && p.get("pulse_timing") == 1.0
    }

    fn start(&self, p: Values, until: f64, stream: Stream) -> Box<dyn Simulation> {
        Box::new(Course::new(self, p, until, stream))
    }

    fn method(&self, p: Values, _: f64) -> Method {
        if Pulses::are_on(p, self.system.n) || self.system.is_timed() { Method::Forced } else { Method::Exact }
    }

    fn abilities(&self) -> Abilities<'_> {
        Abilities { solvable: Some(self), structured: Some(self), scriptable: Some(self), ..Abilities::default() }
    }
}

impl Solvable for Equations {
    fn solver(&self) -> Solver {
        Solver::Dynamics(Box::new(flow::Flow::new(self)))
    }

    fn cautions(&self, corners: &[Values], cycles: Option<Care>) -> Vec<String> {
        let mut pushed_below = VariableSet::EMPTY;
        for p in corners.iter().filter(|_| !self.unvouched.is_empty()) {
            let mut evaluator = Evaluator::new(&self.system, p.all);
            let start = evaluator.start(p.all);
            pushed_below |= self.unvouched.filter(|i| {
                evaluator.move_to(&start).point()[i] = 0.0;
                evaluator.compute_drives().drive(i) < 0.0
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
        let is_unforced = corners.iter().any(|&p| self.method(p, 0.0) == Method::Exact);
        if cycles == Some(Care::Map) && self.system.is_lotka_volterra() && is_unforced {
            cautions.push("A map of these equations infers swings from an unstable balance, so some cells marked as cycles may be chaos. Open a cell to tell.".into());
        }
        cautions
    }
}

impl Structured for Equations {
    fn diagram(&self, p: Values, state: Option<&[f64]>) -> Option<Diagram> {
        let state = state.map(|values| &values[..self.system.n]);
        if self.patches { diagrams::flows(self, p, state) } else { None }.or_else(|| diagrams::effects(self, p, state))
    }

    fn phase(&self, p: Values, gradient: Gradient, end: Option<&Attractor>) -> Phase {
        phase::compute(self, p, gradient, end)
    }
}

impl Scriptable for Equations {
    fn script(&self, p: Values, run: ScriptedRun, language: Language) -> Result<String> {
        script::write(self, p, run, language)
    }
}
