//! Steps in which no population is lost to rounding. One that is too rare to matter is scaled up, and the
//! factor is kept as an offset to its log.

use super::stepper::Stepper;
use crate::language::graph::Id;
use crate::model::{Halt, Population, State};
use crate::numerics::VariableSet;

/// In e-folds from a population's typical size: below the first it is lifted to the second, and above the third its offset
/// is taken off again.
const LOWEST_LEVEL: f64 = -230.0;
pub(super) const RARE_LEVEL: f64 = -160.0;
const HIGHEST_SCALED_LEVEL: f64 = -90.0;
/// An invader that gets this high within one step may have affected the others.
const NOTICEABLE_LEVEL: f64 = -40.0;
/// A variable this many times its typical size has blown up, and one with this share of it is 0.
const HUGE: f64 = 1e100;
const NOTHING: f64 = 1e-200;

/// Variables that are scaled together.
#[derive(Clone, Copy)]
pub(super) struct ScaledGroup {
    pub variables: VariableSet,
    /// The e-folds by which it is really rarer.
    log_offset: f64,
    /// Whether it is kept rare however much it grows.
    is_invader: bool,
}

/// The invaders' are the last. A variable that several hold, such as a patch with two species, has the offsets of them all.
pub(super) fn groups(populations: &[Population], invaders: &[VariableSet]) -> Vec<ScaledGroup> {
    let invading: VariableSet = invaders.iter().flat_map(|own| own.iter()).collect();
    let mut sets: Vec<VariableSet> = Vec::new();
    for own in populations.iter().map(|population| population.variables - invading) {
        sets.extend(Some(own).filter(|own| !sets.contains(own)));
    }
    sets.extend(invaders);
    let group =
        |variables: VariableSet| ScaledGroup { variables, log_offset: 0.0, is_invader: variables.overlaps(invading) };
    sets.into_iter().filter(|set| !set.is_empty()).map(group).collect()
}

#[derive(Clone)]
pub(super) struct Trajectory {
    pub stepper: Stepper,
    pub groups: Vec<ScaledGroup>,
    pub sizes: Vec<f64>,
    pub free: VariableSet,
    /// The control variates of the draws that matter here, each with its sum.
    pub control_variates: Vec<(Id, f64)>,
    pub steps: usize,
    /// Whether an invader has grown too fast to be kept rare.
    pub has_escape: bool,
    /// The sums that rounding error must not be allowed to change, each with its value.
    pub sums: Vec<(VariableSet, f64)>,
    /// For each variable: the range in which nothing needs scaling, and its extremes since the last scaling.
    bounds: Vec<[f64; 2]>,
    recent: Vec<[f64; 2]>,
    /// The same extremes before that, as levels.
    extremes: Vec<[f64; 2]>,
}

const NO_EXTREMES: [f64; 2] = [f64::INFINITY, f64::NEG_INFINITY];

impl Trajectory {
    pub fn new(stepper: Stepper, groups: Vec<ScaledGroup>, sizes: &[f64], state: &State) -> Self {
        let (system, n) = (stepper.evaluator.system.clone(), sizes.len());
        let mut trajectory = Self {
            stepper,
            groups,
            sizes: sizes.into(),
            free: system.free,
            control_variates: Vec::new(),
            steps: 0,
            has_escape: false,
            sums: Vec::new(),
            bounds: vec![[0.0; 2]; n],
            recent: vec![NO_EXTREMES; n],
            extremes: vec![NO_EXTREMES; n],
        };
        trajectory.place(&state.levels, state.time);
        let draws = system.control_variates.iter().zip(&system.drawn_into);
        let that_matter = draws.filter(|(_, variables)| variables.overlaps(trajectory.stepper.reachable));
        trajectory.control_variates = that_matter.map(|(&id, _)| (id, 0.0)).collect();
        trajectory
    }

    pub fn place(&mut self, levels: &[f64], time: f64) {
        self.groups.iter_mut().for_each(|group| group.log_offset = 0.0);
        for k in 0..self.groups.len() {
            let heights =
                self.groups[k].variables.iter().map(|i| levels[i] + self.log_offset(i) - libm::log(self.sizes[i]));
            let top = heights.fold(f64::NEG_INFINITY, f64::max);
            self.groups[k].log_offset = if top < LOWEST_LEVEL && top.is_finite() { RARE_LEVEL - top } else { 0.0 };
        }
        let value =
            |i: usize| if self.free.contains(i) { levels[i] } else { libm::exp(levels[i] + self.log_offset(i)) };
        let x: Vec<f64> = (0..levels.len()).map(value).collect();
        self.stepper.place(&x, time);
        self.recent.fill(NO_EXTREMES);
        self.set_bounds();
    }

    fn holders(&self, i: usize) -> impl Iterator<Item = &ScaledGroup> {
        self.groups.iter().filter(move |group| group.variables.contains(i))
    }

    fn log_offset(&self, i: usize) -> f64 {
        self.holders(i).map(|group| group.log_offset).sum()
    }

    fn level(&self, i: usize, x: f64) -> f64 {
        if self.free.contains(i) { x } else { libm::log(x) - self.log_offset(i) }
    }

    pub fn levels(&self) -> Vec<f64> {
        self.stepper.x().iter().enumerate().map(|(i, &x)| self.level(i, x)).collect()
    }

    /// The log of the sum of a group's variables, each in units of its typical size.
    pub fn log_size(&self, group: &ScaledGroup) -> f64 {
        let log_offset: f64 = self
            .groups
            .iter()
            .filter(|other| other.variables.includes(group.variables))
            .map(|other| other.log_offset)
            .sum();
        libm::log(group.variables.iter().map(|i| self.stepper.x()[i] / self.sizes[i]).sum()) - log_offset
    }

    /// The same as the levels, but a stage that is empty in some years has the level of all the stages together.
    pub fn pooled_levels(&self, populations: &[Population]) -> Vec<f64> {
        let mut levels = self.levels();
        for group in &self.groups {
            let is_one_population = populations
                .iter()
                .all(|one| one.variables == group.variables || !one.variables.overlaps(group.variables));
            if group.variables.len() > 1 && is_one_population {
                group.variables.iter().for_each(|i| levels[i] = self.log_size(group));
            }
        }
        levels
    }

    /// The lowest and the highest level of each variable since this was last called.
    pub fn take_extremes(&mut self) -> Vec<[f64; 2]> {
        self.fold_extremes();
        std::mem::replace(&mut self.extremes, vec![NO_EXTREMES; self.sizes.len()])
    }

    fn fold_extremes(&mut self) {
        for i in 0..self.sizes.len() {
            let [least, greatest] = std::mem::replace(&mut self.recent[i], NO_EXTREMES);
            if least <= greatest {
                let [trough, peak] = self.extremes[i];
                self.extremes[i] = [trough.min(self.level(i, least)), peak.max(self.level(i, greatest))];
            }
        }
    }

    fn set_bounds(&mut self) {
        for i in 0..self.sizes.len() {
            let is_held_down = self.holders(i).any(|group| group.log_offset > 0.0 || group.is_invader);
            let share = match self.holders(i).next() {
                _ if self.free.contains(i) => -HUGE,
                _ if !self.stepper.reachable.contains(i) => 0.0,
                Some(_) => libm::exp(LOWEST_LEVEL),
                None => NOTHING,
            };
            self.bounds[i] = [share, if is_held_down { libm::exp(HIGHEST_SCALED_LEVEL) } else { HUGE }]
                .map(|share| share * self.sizes[i]);
        }
    }

    #[inline]
    pub fn step(&mut self) -> Result<(), Halt> {
        self.stepper.step()?;
        self.steps += 1;
        for &(members, value) in &self.sums {
            super::super::totals::rescale(self.stepper.evaluator.point(), members, value);
        }
        self.control_variates.iter_mut().for_each(|(id, sum)| *sum += self.stepper.evaluator.registers[*id]);
        let mut is_within = true;
        for ((&x, [low, high]), [least, greatest]) in self.stepper.x().iter().zip(&self.bounds).zip(&mut self.recent) {
            is_within &= x >= *low && x <= *high;
            *least = if x < *least { x } else { *least };
            *greatest = if x > *greatest { x } else { *greatest };
        }
        if is_within { Ok(()) } else { self.rescale() }
    }

    pub fn advance(&mut self, steps: usize) -> Result<(), Halt> {
        (0..steps).try_for_each(|_| self.step())
    }

    #[cold]
    fn rescale(&mut self) -> Result<(), Halt> {
        for k in 0..self.groups.len() {
            let ScaledGroup { variables, log_offset, is_invader } = self.groups[k];
            let top = libm::log(variables.iter().map(|i| self.stepper.x()[i] / self.sizes[i]).fold(0.0, f64::max));
            self.has_escape |= is_invader && top > NOTICEABLE_LEVEL;
            let lift = match RARE_LEVEL - top {
                _ if top == f64::NEG_INFINITY => continue,
                lift if top < LOWEST_LEVEL || top > HIGHEST_SCALED_LEVEL && is_invader => lift,
                lift if top > HIGHEST_SCALED_LEVEL && log_offset > 0.0 => lift.max(-log_offset),
                _ => continue,
            };
            self.fold_extremes();
            self.groups[k].log_offset += lift;
            // In two halves, since the whole factor may be more than a number can hold.
            let half = libm::exp(lift / 2.0);
            variables.iter().for_each(|i| self.stepper.evaluator.point()[i] = self.stepper.x()[i] * half * half);
            self.set_bounds();
        }
        for (i, (x, size)) in self.stepper.evaluator.point().iter_mut().zip(&self.sizes).enumerate() {
            if x.abs() > HUGE * size {
                return Err(Halt::blow_up(self.stepper.time));
            } else if *x < NOTHING * size && !self.free.contains(i) {
                *x = 0.0;
            }
        }
        Ok(())
    }
}
