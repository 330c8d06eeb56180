//! For most quadratic equations the equilibria settle the long run, with at most a rough trajectory.

use super::super::evaluator::support;
use super::newton::MOST_ROUGH_STEPS;
use super::{Equilibrium, Search, Stability, TrappingRegions};
use crate::numerics::VariableSet;

/// A rich start has this many times the most of a variable that any equilibrium has.
const RICH: f64 = 3.0;

/// With fewer variables than this, every sub-community is searched quickly enough.
const FEWEST_IN_CASCADE: usize = 7;
/// An effect or a growth below this share of its terms is rounding error.
const CANCELS: f64 = 1e-12;

/// What the equilibria alone show. Each holds a position among those found.
#[derive(Clone, Copy, PartialEq)]
pub(in super::super) enum Evident {
    Rests(usize),
    /// The same, and from every start.
    AlwaysRests(usize),
    /// It swings for ever about an unstable equilibrium. With linear rates per capita, that gives its means.
    SwingsAbout(usize),
}

impl Search {
    /// Searches, and gives the end if that settles it.
    pub fn deduce(&mut self) -> Option<Evident> {
        if let Some(end) = self.cascade() {
            return Some(Evident::AlwaysRests(end));
        }
        self.search();
        let mut ends = (0..self.found.len()).filter(|&k| self.found[k].stability != Stability::Invadable);
        let only = ends.next().filter(|_| ends.next().is_none() && self.is_exhaustive())?;
        let system = &self.evaluator.system;
        if !system.is_lotka_volterra() {
            let may_be_end = system.is_quadratic() && self.found[only].stability == Stability::Stable;
            return (may_be_end && self.is_confirmed(only)).then_some(Evident::Rests(only));
        }
        let (stability, count) = (self.found[only].stability, self.found[only].support.len());
        if !self.is_food_web() || count > 2 && self.has_invasion_circle() {
            return None;
        }
        match stability {
            Stability::Stable => Some(Evident::Rests(only)),
            Stability::Unstable => Some(Evident::SwingsAbout(only)),
            _ => None,
        }
    }

    /// For Lotka–Volterra equations in which no species is affected by one that it affects, as in a strict hierarchy.
    /// Each in its turn then settles as a logistic population does, in what those before it leave.
    fn cascade(&mut self) -> Option<usize> {
        let system = &self.evaluator.system;
        (system.n >= FEWEST_IN_CASCADE && system.is_lotka_volterra() && self.totals.is_empty()).then_some(())?;
        self.evaluator.point().fill(0.0);
        let origin = self.evaluator.compute_derivatives();
        let mut waiting = self.reachable;
        self.x.fill(0.0);
        while !waiting.is_empty() {
            let feels = |i: usize, j: usize| {
                (origin.derivative(i, j) * self.scales.sizes[j]).abs()
                    > CANCELS * (origin.derivative(i, i) * self.scales.sizes[i]).abs()
            };
            let i = waiting
                .iter()
                .find(|&i| origin.derivative(i, i) < 0.0 && waiting.iter().all(|j| j == i || !feels(i, j)))?;
            let terms = || {
                (self.reachable - waiting)
                    .iter()
                    .map(|j| origin.derivative(i, j) * self.x[j])
                    .chain([origin.growth_rate(i)])
            };
            let (growth, size) = (terms().sum::<f64>(), terms().map(f64::abs).sum::<f64>());
            self.x[i] = if growth > CANCELS * size { -growth / origin.derivative(i, i) } else { 0.0 };
            waiting -= VariableSet::only(i);
        }
        let support = support(&self.x);
        let end = Equilibrium { x: self.x.clone(), support, stability: Stability::Stable, marginal: false };
        self.found.push(end);
        Some(self.found.len() - 1)
    }

    /// Newton's method can miss an equilibrium, so trajectories must confirm the one that it found.
    fn is_confirmed(&mut self, end: usize) -> bool {
        let trapping = TrappingRegions::new(self);
        let rich = self.rich_start(&self.found[end].x);
        [std::mem::take(&mut self.ahead)].into_iter().chain(rich).all(|start| self.falls_into(&trapping, start))
    }

    /// Follows a trajectory roughly, and says whether a trap captures it.
    fn falls_into(&mut self, trapping: &TrappingRegions, mut x: Vec<f64>) -> bool {
        let mut step = 0.5 / self.scales.typical_rate;
        for _ in 0..MOST_ROUGH_STEPS {
            if trapping.containing(&self.found, &x).is_some() {
                return true;
            }
            step = self.rough_step(&mut x, step);
        }
        false
    }

    /// What cannot invade may still hold on in numbers. This start is rich in whatever is absent from `end`.
    pub fn rich_start(&self, end: &[f64]) -> Option<Vec<f64>> {
        let absent = (self.reachable - self.free()).filter(|i| end[i] == 0.0);
        if absent.is_empty() {
            return None;
        }
        let reach = self.reach();
        let value = |i: usize| {
            if self.free().contains(i) {
                end[i]
            } else if !absent.contains(i) {
                end[i] / self.reachable.len() as f64 / 2.0
            } else if self.patches {
                1.0 / (absent.len() + 1) as f64
            } else {
                RICH * reach[i].max(self.scales.sizes[i])
            }
        };
        Some((0..end.len()).map(value).collect())
    }

    /// For Lotka–Volterra equations: whether sub-communities can replace one another in a circle (the invasion graph
    /// of Hofbauer & Schreiber 2022). Such a circle can attract even when an equilibrium inside it is stable.
    fn has_invasion_circle(&mut self) -> bool {
        #[derive(Clone, Copy)]
        struct Stage {
            members: VariableSet,
            invaders: VariableSet,
        }
        let mut stages: Vec<Stage> = Vec::with_capacity(self.found.len());
        for known in self.found.iter().filter(|known| known.stability == Stability::Invadable) {
            let here = self.evaluator.move_to(&known.x).compute_growth_rates();
            let invaders = (self.reachable - known.support).filter(|i| here.growth_rate(i) > 0.0);
            stages.push(Stage { members: known.support, invaders });
        }
        let leads = |from: Stage, to: Stage| {
            from.members != to.members
                && from.invaders.includes(to.members - from.members)
                && !to.invaders.overlaps(from.members - to.members)
        };
        while let Some(end) = stages.iter().rposition(|&from| !stages.iter().any(|&to| leads(from, to))) {
            stages.remove(end);
        }
        !stages.is_empty()
    }

    /// For Lotka–Volterra equations: whether all growth traces back to a self-limited producer, so that nothing
    /// can grow without limit.
    fn is_food_web(&mut self) -> bool {
        self.evaluator.point().fill(0.0);
        let origin = self.evaluator.compute_derivatives();
        let mut fed = VariableSet::EMPTY;
        loop {
            let limited = |i: usize| {
                origin.derivative(i, i) < 0.0 || (origin.derivative(i, i) == 0.0 && origin.growth_rate(i) < 0.0)
            };
            let pays = |i: usize, j: usize| {
                origin.derivative(i, j) <= 0.0 || (fed.contains(j) && origin.derivative(j, i) < 0.0)
            };
            let next = self.reachable.filter(|i| limited(i) && self.reachable.iter().all(|j| pays(i, j)));
            if next == fed {
                return fed == self.reachable;
            }
            fed = next;
        }
    }
}
