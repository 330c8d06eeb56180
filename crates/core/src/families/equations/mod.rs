//! Models that are differential equations in a text file, whether built in or a user's.

mod attractor;
mod course;
mod diagrams;
mod equilibria;
mod isoclines;
mod path;
mod phase;
mod quadratic;
mod returns;
mod script;
mod system;
#[cfg(test)]
mod tests;

use crate::base::{Error, Place, Result, limits};
use crate::language::file::File;
use crate::language::{Parameter, Quantity, Species};
use crate::model::diagram::Diagram;
use crate::model::structure::Phase;
use crate::model::{
    Abilities, Clock, Detail, Family, Fate, Gradient, Judge, Kind, Language, Method, Scriptable, ScriptedRun,
    Simulated, Simulation, Solvable, Solver, Structured, Values,
};
use crate::numerics::SpeciesSet;
use crate::numerics::linear::{self, members};
use crate::numerics::random::Stream;
use attractor::Attractor;
use course::{Course, Pulses};
use equilibria::Search;
use std::sync::Arc;
use system::{Evaluator, System};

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
    /// The variables on the axes of the phase picture.
    picture: Vec<usize>,
}

/// Adds what every equation model has without saying so: initial values, pulses, species and outputs.
fn complete(file: &mut File) -> Result<()> {
    let variables: Vec<Quantity> = file.rates.iter().map(|rate| Quantity::new(&rate.name, &rate.label)).collect();
    for Quantity { key, label } in &variables {
        let key = format!("{key}_0");
        if !file.parameters.iter().any(|parameter| parameter.key == key) {
            file.parameters
                .push(Parameter { slider: [0.0, 1.0], ..Parameter::new(&key, 0.1, "", "Start", [0.0, 1e15]) });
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
        pulse("pulse_interval", "Time between pulses: a pulse is a sudden disturbance; 0 means none", 1e6, 50.0),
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
        file.species = variables.iter().cloned().map(own).collect();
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
        complete(file)?;
        let variables = || file.rates.iter().map(|rate| rate.name.as_str());
        let picture = file.names("picture", variables())?.unwrap_or_else(|| (0..variables().count().min(3)).collect());
        if !(1..=3).contains(&picture.len()) || (1..picture.len()).any(|i| picture[..i].contains(&picture[i])) {
            let place = file.entry("picture").map(|(_, place)| place).unwrap_or_default();
            return Err(Error::at(place, "A picture takes two or three different variables."));
        }
        let position = |species: &Species| file.outputs.iter().position(|output| output.key == species.variable);
        Ok(Self {
            system: Arc::new(System::compile(file)?),
            recorded: file.outputs.clone().into(),
            species: file.species.iter().filter_map(position).collect(),
            extinct: file.number("extinct")?.unwrap_or(0.0),
            patches: file.setting("patches").is_some_and(|value| value != "no"),
            picture,
        })
    }

    fn analysis(&self, p: Values) -> Analysis {
        Analysis { equations: self.clone(), search: Search::new(Evaluator::new(&self.system, p.all)) }
    }

    /// The variables that a species' abundance is made of.
    fn variables_of(&self, species: usize) -> u64 {
        self.system.graph.reach[self.system.recorded[self.species[species]]].variables
    }
}

struct Analysis {
    equations: Equations,
    search: Search,
}

impl Analysis {
    fn attractor(&mut self, parameters: &[f64], thorough: bool) -> Attractor {
        self.search.reset(parameters);
        attractor::find(&mut self.search, thorough)
    }

    /// The long run when the variables in `absent` start at 0.
    fn attractor_without(&mut self, parameters: &[f64], absent: u64) -> Attractor {
        let mut parameters = parameters.to_vec();
        members(absent).for_each(|i| parameters[self.equations.system.initial[i]] = 0.0);
        self.attractor(&parameters, false)
    }

    /// Fills `recorded` at `x`, and says which species persist there.
    fn survivors(&mut self, x: &[f64], recorded: &mut [f64]) -> SpeciesSet {
        self.search.evaluator.move_to(x).record(recorded);
        let Equations { species, extinct, .. } = &self.equations;
        SpeciesSet::matching(species.len(), |s| recorded[species[s]] > *extinct)
    }

    /// A species' growth rate while rare, among whatever settles without it.
    fn invasion_rate(&mut self, parameters: &[f64], species: usize) -> f64 {
        let own = self.equations.variables_of(species);
        let residents = self.attractor_without(parameters, own);
        let immigrates = self.search.reachable & own;
        let here = self.search.evaluator.move_to(&residents.x).compute_slopes();
        let exact = residents.at_equilibrium || here.system.is_lotka_volterra();
        match () {
            () if residents.kind == Kind::Unresolved || !exact => f64::NAN,
            // Immigrants arrive however rare it is, unless its rate is negative even at 0.
            () if immigrates != 0 => {
                if members(own).any(|i| residents.x[i] > 0.0) {
                    f64::INFINITY
                } else {
                    f64::NEG_INFINITY
                }
            }
            () => linear::leading(&here.jacobian(own)),
        }
    }
}

impl Solver for Analysis {
    fn solve(&mut self, p: Values, outputs: &mut [f64], detail: Option<&mut Detail>) -> Fate {
        let end = self.attractor(p.all, detail.is_some());
        let fate = Fate { survivors: self.survivors(&end.x, outputs), kind: end.kind };
        if let Some(detail) = detail {
            let mut scratch = outputs.to_vec();
            detail.state = outputs.to_vec();
            detail.alternatives = end.alternatives.iter().map(|x| self.survivors(x, &mut scratch)).collect();
            detail.leading_eigenvalue = end.at_equilibrium.then(|| linear::leading(&self.search.free_jacobian(&end.x)));
            // Each rate takes a search of its own, which a large model cannot afford.
            if self.equations.species.len() <= 12 && end.halt.is_none() {
                detail.invasion_rates =
                    (0..self.equations.species.len()).map(|s| self.invasion_rate(p.all, s)).collect();
            }
            (detail.halt, detail.note) = (end.halt, end.note.into());
        }
        fate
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

    fn method(&self, p: Values, until: f64) -> Method {
        let interval = if Pulses::are_on(p, self.system.n) { p.get("pulse_interval") } else { 0.0 };
        if interval == 0.0 && !self.system.timed {
            return Method::Exact;
        }
        // A forced system has no equilibria to find, so it is run for much longer than its time course shows.
        Method::Simulated { judge: Judge::LateMean, horizon: (20.0 * until).max(50.0 * interval) }
    }

    fn abilities(&self) -> Abilities<'_> {
        Abilities {
            solvable: Some(self),
            simulated: Some(self),
            structured: Some(self),
            scriptable: Some(self),
            ..Abilities::default()
        }
    }
}

impl Solvable for Equations {
    fn solver(&self) -> Box<dyn Solver> {
        let search = Search::new(Evaluator::new(&self.system, &[]));
        Box::new(Analysis { equations: self.clone(), search })
    }
}

impl Simulated for Equations {
    fn summarise(&self, _: Values, means: &[f64], _: &[f64], outputs: &mut [f64]) {
        outputs.copy_from_slice(means);
    }

    fn kind(&self, p: Values) -> Kind {
        if self.is_random(p) { Kind::Fluctuating } else { Kind::Cycle }
    }
}

impl Structured for Equations {
    fn diagram(&self, p: Values, state: Option<&[f64]>) -> Option<Diagram> {
        let state = state.map(|values| &values[..self.system.n]);
        if self.patches { diagrams::flows(self, p, state) } else { None }.or_else(|| diagrams::effects(self, p, state))
    }

    fn phase(&self, p: Values, gradient: Gradient) -> Phase {
        phase::compute(self, p, gradient)
    }
}

impl Scriptable for Equations {
    fn script(&self, p: Values, run: ScriptedRun, language: Language) -> Result<String> {
        script::write(self, p, run, language)
    }
}
