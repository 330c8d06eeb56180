//! The view `phase`: the structure behind a model's dynamics. Variables are given by their position in `variables`.

use super::persistence::{self, AttractorFinder};
use super::study::{Answer, Measures};
use super::{Body, Ongoing, Piece, Resolution, Study, study};
use crate::base::words::rounded;
use crate::model::{Attractor, Budget, Gradient, Method, Solvable, SolveOptions, Source, State};
use crate::numerics::SpeciesSet;
use crate::scenario::Scenario;

pub use crate::model::structure::{Arrow, Assembly, Branch, Isocline, Phase, Portrait, Rest, Visits};

/// The equilibria are followed in this many steps along the first axis.
const GRADIENT_STEPS: u32 = 150;

/// An eigenvalue below this share of the largest is 0.
const NEUTRAL: f64 = 1e-10;

pub(super) const STUDY: Study = Study { runner: |_| Box::new(advance), assembly: |_| Box::new(Phase::default()) };

fn advance(scenario: &Scenario, _: u64, _: &mut Ongoing, piece: &mut Piece) -> bool {
    let phase = compute(scenario);
    piece.write(&(&phase, &phase.warnings));
    true
}

impl study::Assembly for Phase {
    fn units(&self) -> u64 {
        1
    }

    fn absorb(&mut self, _: u64, piece: &Piece) {
        let (phase, warnings) = piece.records().next().unwrap_or_default();
        *self = Self { warnings, ..phase };
    }

    fn answer(&self, _: &Scenario, _: Resolution) -> Answer {
        Answer { body: Body::Phase(self.clone()), verdict: self.verdict(), warnings: self.warnings.clone() }
    }

    fn depends_on(&self, _: &Scenario, _: &str) -> bool {
        true
    }
}

impl Measures for Phase {
    fn number(&self, name: &str) -> Option<f64> {
        if name == "leading_eigenvalue" {
            return self.eigenvalues.first().map(|[real, _]| *real);
        }
        self.variables.iter().zip(&self.state).find(|(key, _)| *key == name).map(|(_, value)| *value)
    }
}

fn compute(scenario: &Scenario) -> Phase {
    let axis = &scenario.axes[0];
    let values: Vec<f64> = (0..=GRADIENT_STEPS).map(|i| axis.at(f64::from(i) / f64::from(GRADIENT_STEPS))).collect();
    // Along the number of species there are no branches to follow.
    let values =
        if scenario.is_sized_by(&axis.name) { scenario.value(&axis.name).into_iter().collect() } else { values };
    let gradient = Gradient { parameter: scenario.model.find(&axis.name).unwrap_or_default(), values: &values };
    let (p, abilities) = (scenario.values(), scenario.model.abilities());
    let Some(family) = abilities.structured else { return Phase::default() };
    let Some(mut evidence) = abilities.solvable.map(Solvable::evidence) else { return family.phase(p, gradient, None) };
    evidence.reset(p, SolveOptions { forced: false, ..persistence::options(scenario, Budget::SINGLE) });
    let Ok(start) = evidence.start() else { return family.phase(p, gradient, None) };
    let mut finder = AttractorFinder::new(&mut *evidence, Budget::SINGLE);
    let end = finder.attractor_from(&start);
    let mut phase = family.phase(p, gradient, Some(&end));
    phase.warnings.extend(finder.evidence.warnings());
    if scenario.baseline().filter(|_| scenario.has_lattice()).map_or(scenario.method(), |mixed| mixed.method())
        == Method::Forced
    {
        let steady = if phase.in_steps { "each draw is held at its mean" } else { "there are no pulses" };
        phase.warnings.push(format!(
            "The equilibria and isoclines are those of a steady world, in which {steady} and t stays at 0. Ups and downs can change who is left."
        ));
    }
    if p.model.patches && !phase.branches.is_empty() {
        phase.assemblies = assemblies(scenario, &mut finder, &start, &end);
    }
    phase
}

/// Local against regional richness as competitors join the pool in turn, with and without the other species.
fn assemblies(scenario: &Scenario, finder: &mut AttractorFinder, start: &State, whole: &Attractor) -> Vec<Assembly> {
    let (species, variables) = (scenario.species(), scenario.variables());
    let competitors = SpeciesSet::matching(species.len(), |s| species[s].competitor);
    let others = SpeciesSet::all(species.len()) - competitors;
    let abundance = |s: usize| variables.iter().position(|variable| variable.key == species[s].variable);
    let assembly = |with_others: bool| {
        let mut absent = if with_others { competitors } else { competitors | others };
        let mut assembly = Assembly { with_others, regional: Vec::new(), local: Vec::new() };
        for joining in competitors.iter() {
            absent -= SpeciesSet::only(joining);
            let mut pool = start.clone();
            for s in absent.iter() {
                if let Source::Offspring(own) = finder.evidence.source(s, whole) {
                    pool = finder.without(&pool, own);
                }
            }
            let end = finder.attractor_from(&pool);
            assembly.regional.push((finder.evidence.species_on(&end) & competitors).len() as u32);
            assembly.local.push(competitors.iter().filter_map(abundance).map(|k| end.means[k]).sum());
        }
        assembly
    };
    [false, true].into_iter().take(if others.is_empty() { 1 } else { 2 }).map(assembly).collect()
}

impl Phase {
    fn verdict(&self) -> String {
        if self.in_steps && !self.eigenvalues.is_empty() {
            let radius = self.eigenvalues.iter().map(|[re, im]| (re * re + im * im).sqrt()).fold(0.0, f64::max);
            let fate = if radius < 1.0 - 1e-9 {
                "fades"
            } else if radius > 1.0 + 1e-9 {
                "grows"
            } else {
                "neither fades nor grows"
            };
            return format!(
                "A small nudge to the balance {fate}: each step multiplies it by {}.",
                crate::base::words::significant(radius, 4)
            );
        }
        let fastest = self.eigenvalues.iter().map(|[re, im]| re.hypot(*im)).fold(0.0, f64::max);
        let shown = self.equilibria.iter().find(|rest| rest.state == self.state);
        // A conserved total has an eigenvalue of 0, which is no nudge that the community can have.
        let leading = shown.map_or(f64::INFINITY, |rest| rest.leading_eigenvalue + NEUTRAL * fastest);
        match self.eigenvalues.iter().find(|[re, _]| *re <= leading).or(self.eigenvalues.first()) {
            None if shown.is_some_and(|rest| rest.leading_eigenvalue > 0.0) => {
                "The equilibrium is unstable: a species that is added alone grows. Its rates are 0/0 there, so it has no matrix.".into()
            }
            None => "No equilibrium was found for this start.".into(),
            Some([re, _]) if re.abs() <= NEUTRAL * fastest => {
                "The equilibrium is neutral: a small nudge neither fades nor grows.".into()
            }
            Some(&[re, im]) => format!(
                "The equilibrium is {}: a small nudge {}{} at the rate {}.",
                if re < 0.0 { "stable" } else { "unstable" },
                if im == 0.0 { "" } else { "sets off swings, and " },
                if re < 0.0 { "fades" } else { "grows" },
                rounded(re.abs())
            ),
        }
    }
}
