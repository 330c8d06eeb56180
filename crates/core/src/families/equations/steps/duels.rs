//! The [`Duels`] of a model in steps: each trial is a lane of some [`Plots`].

use super::super::averages::moves;
use super::super::scales::levels_of;
use super::generations::{BATCHES, Generations, ROUNDING};
use super::invade::SAFETY;
use super::plots::{Plots, by_groups};
use super::trajectory::RARE_LEVEL;
use super::{Steps, Years};
use crate::model::{Duels, Dynamics, Entrant, Incursion, Inquiry, State, Values};
use crate::numerics::random::Stream;
use crate::numerics::{SpeciesSet, VariableSet, estimate};

/// The steps between two looks at the lanes, and the looks in a batch: at first, and where a sign is in doubt.
const STRIDE: usize = 32;
const STRIDES_IN_A_BATCH: [usize; 2] = [1, 12];
const SETTLING_BATCHES: usize = 4;
/// An invader that moves more e-folds than this in a stride may not have stayed rare.
const WIDEST_MOVE: f64 = 110.0;
/// A resident below this share of its typical size is on its way out.
const FAINT: f64 = 1e-30;
/// Levels that have forgotten one another differ, in the mean square, by twice their variance. Much less shows a trend.
const FORGETFUL: f64 = 0.8;
/// A loser is thinned to this share at each look, for so many looks at most, until it is down to this share of its plenty.
const THINNING: f64 = 0.6;
const MOST_THINNINGS: usize = 64;
const GONE: f64 = 1e-4;
/// The steps in which two that coexist settle, and then those over which their means are taken.
const TOGETHER: [usize; 2] = [768, 512];

struct Cell {
    registers: Vec<f64>,
    start: Vec<f64>,
    sizes: Vec<f64>,
    /// For each species: its variables, and whether chance disturbs the community without it.
    variables: [VariableSet; 2],
    is_random_without: [bool; 2],
    /// Where the community was left without each.
    ends: [Vec<f64>; 2],
}

impl Cell {
    /// The sum of a species' variables, each in units of its typical size.
    fn size(&self, species: usize, x: impl Fn(usize) -> f64) -> f64 {
        self.variables[species].iter().map(|i| x(i) / self.sizes[i]).sum()
    }
}

/// What one lane of an invasion has shown, batch by batch.
#[derive(Clone, Default)]
struct Log {
    gains: Vec<f64>,
    /// The resident's log size, before the first batch and after each.
    levels: Vec<f64>,
    /// The running sums of each kind of surprise.
    surprises: Vec<Vec<f64>>,
    has_failed: bool,
}

fn changes(values: &[f64]) -> Vec<f64> {
    values.windows(2).map(|pair| pair[1] - pair[0]).collect()
}

fn is_stationary(levels: &[f64]) -> bool {
    let mean = levels.iter().sum::<f64>() / levels.len() as f64;
    let scatter: f64 = levels.iter().map(|level| (level - mean).powi(2)).sum();
    changes(levels).iter().map(|change| change * change).sum::<f64>() > FORGETFUL * scatter
}

pub(super) struct Arena {
    generations: Generations,
    cells: Vec<Option<Cell>>,
}

impl Arena {
    pub fn new(steps: &Steps) -> Self {
        Self { generations: Generations::new(steps), cells: Vec::new() }
    }

    fn prepare(&mut self, p: Values, inquiry: Inquiry) -> Option<Cell> {
        let own = &mut self.generations;
        own.reset(p, inquiry, &mut []).is_none().then_some(())?;
        own.stepper.evaluator.check_guards(0.0).ok()?;
        let start = own.stepper.x().to_vec();
        let state = State { levels: levels_of(&own.equations.system, &start), ..State::default() };
        let [first, second] = own.populations(&state)[..] else { return None };
        let holder = |s: usize| {
            let counted = own.equations.variables_of(s);
            [first.variables, second.variables].into_iter().find(|all| !counted.is_empty() && all.includes(counted))
        };
        let (variables, reachable) = ([holder(0)?, holder(1)?], own.stepper.reachable);
        (!variables[0].overlaps(variables[1]) && own.depends_on_chance(reachable)).then_some(())?;
        Some(Cell {
            registers: own.stepper.evaluator.registers.clone(),
            sizes: own.sizes.clone(),
            is_random_without: variables.map(|absent| own.depends_on_chance(reachable - absent)),
            ends: Default::default(),
            start,
            variables,
        })
    }

    fn plots(&self) -> Plots {
        let Generations { equations, inquiry, .. } = &self.generations;
        Plots::new(&equations.system, Years::new(&equations.file.draws, Stream::new(inquiry.seed, 0)))
    }

    /// Each entrant's lane, cell and species.
    fn lanes<'a>(&'a self, entrants: &'a [Entrant]) -> impl Iterator<Item = (usize, &'a Cell, usize)> {
        let with_cell = |(lane, one): (usize, &Entrant)| Some((lane, self.cells[one.cell].as_ref()?, one.species));
        entrants.iter().enumerate().filter_map(with_cell)
    }

    fn follow_invaders(&self, plots: &mut Plots, invaders: &[Entrant], strides: usize) -> Vec<Log> {
        let rare = libm::exp(RARE_LEVEL);
        for (lane, cell, invader) in self.lanes(invaders) {
            let own = cell.variables[invader];
            let mut x = cell.start.clone();
            own.iter().for_each(|i| x[i] = rare * cell.sizes[i] / own.len() as f64);
            plots.plant(lane, &cell.registers, &x, own);
        }
        let mut logs =
            vec![Log { surprises: vec![Vec::new(); plots.sums.surprises.len()], ..Log::default() }; invaders.len()];
        for batch in 1..=SETTLING_BATCHES + BATCHES {
            let mut gains = vec![0.0; invaders.len()];
            for _ in 0..strides {
                plots.advance(STRIDE);
                for (lane, cell, invader) in self.lanes(invaders) {
                    let [growth, resident] = [(invader, rare), (1 - invader, 1.0)]
                        .map(|(species, unit)| cell.size(species, |i| plots.x(lane, i)) / unit);
                    let gain = libm::log(growth);
                    let is_ordinary = gain.abs() < WIDEST_MOVE && resident > FAINT && plots.is_sound(lane);
                    logs[lane].has_failed |= !is_ordinary;
                    gains[lane] += gain;
                    // A lane that has failed is spoiled, since numbers too small to hold are slow to work with.
                    plots.scale(lane, cell.variables[invader], if is_ordinary { 1.0 / growth } else { f64::NAN });
                }
            }
            if batch == SETTLING_BATCHES {
                plots.clear_sums();
            }
            for (lane, cell, invader) in self.lanes(invaders).filter(|_| batch >= SETTLING_BATCHES) {
                let log = &mut logs[lane];
                log.gains.extend((batch > SETTLING_BATCHES).then_some(gains[lane]));
                log.levels.push(libm::log(cell.size(1 - invader, |i| plots.x(lane, i))));
                log.surprises.iter_mut().zip(&plots.sums.surprises).for_each(|(sums, sum)| sums.push(sum[lane]));
            }
        }
        logs
    }

    fn invade_group(&mut self, invaders: &[Entrant], strides: usize) -> Vec<Option<Incursion>> {
        let (mut plots, steps) = (self.plots(), strides * STRIDE);
        let logs = self.follow_invaders(&mut plots, invaders, strides);
        let conclude = |(lane, (log, one)): (usize, (&Log, &Entrant))| {
            let cell = self.cells[one.cell].as_mut().filter(|_| !log.has_failed)?;
            let (means, end) = (plots.means(lane, BATCHES * steps), &mut cell.ends[one.species]);
            *end = (0..cell.start.len()).map(|i| plots.x(lane, i)).collect();
            let residents = VariableSet::all(end.len()) - cell.variables[one.species];
            let differs = |a: f64, b: f64| moves(a.min(b), a.max(b));
            let resident_is_steady = !residents.iter().any(|i| differs(means[i], end[i]));
            let is_settled = match resident_is_steady {
                // One that never left its start may be held there by a total that the two species share.
                true => cell.variables[1 - one.species].iter().any(|i| differs(cell.start[i], end[i])),
                false => cell.is_random_without[one.species] && is_stationary(&log.levels),
            };
            let surprises: Vec<Vec<f64>> = log.surprises.iter().map(|sums| changes(sums)).collect();
            let resident = (!resident_is_steady).then(|| changes(&log.levels));
            let rate =
                estimate::rate_under_chance(&log.gains, &[steps as f64; BATCHES], &surprises, resident.as_slice());
            let rate = rate.beyond(-SAFETY * RARE_LEVEL * ROUNDING);
            is_settled.then_some(Incursion { rate, means, resident_is_steady })
        };
        logs.iter().zip(invaders).enumerate().map(conclude).collect()
    }

    fn mix_group(&self, group: &[Entrant]) -> Vec<Option<Vec<f64>>> {
        let mut plots = self.plots();
        self.lanes(group)
            .for_each(|(lane, cell, _)| plots.plant(lane, &cell.registers, &cell.start, VariableSet::EMPTY));
        for steps in TOGETHER {
            plots.clear_sums();
            plots.advance(steps);
        }
        let means = |(lane, cell, _): (usize, &Cell, usize)| {
            let has_both = (0..2).all(|species| cell.size(species, |i| plots.x(lane, i)) > FAINT);
            (has_both && plots.is_sound(lane)).then(|| plots.means(lane, TOGETHER[1]))
        };
        self.lanes(group).map(means).collect()
    }

    fn thin_group(&self, losers: &[Entrant]) -> Vec<bool> {
        let mut plots = self.plots();
        for (lane, cell, loser) in self.lanes(losers) {
            let mut x = cell.ends[loser].clone();
            cell.variables[loser].iter().for_each(|i| x[i] = cell.ends[1 - loser][i]);
            plots.plant(lane, &cell.registers, &x, VariableSet::EMPTY);
        }
        let mut has_gone = vec![false; losers.len()];
        for _ in 0..MOST_THINNINGS {
            plots.advance(STRIDE);
            for (lane, cell, loser) in self.lanes(losers) {
                let plenty = cell.size(loser, |i| cell.ends[1 - loser][i]);
                has_gone[lane] |= cell.size(loser, |i| plots.x(lane, i)) < GONE * plenty && plots.is_sound(lane);
                plots.scale(lane, cell.variables[loser], if has_gone[lane] { 0.0 } else { THINNING });
            }
            if !has_gone.contains(&false) {
                break;
            }
        }
        has_gone
    }
}

impl Duels for Arena {
    fn reset(&mut self, cells: &[Values], inquiry: Inquiry) -> Vec<bool> {
        self.cells = cells.iter().map(|&p| self.prepare(p, inquiry)).collect();
        self.cells.iter().map(Option::is_some).collect()
    }

    fn invade(&mut self, invaders: &[Entrant], patiently: bool) -> Vec<Option<Incursion>> {
        by_groups(invaders, |group| self.invade_group(group, STRIDES_IN_A_BATCH[usize::from(patiently)]))
    }

    fn together(&mut self, cells: &[usize]) -> Vec<Option<Vec<f64>>> {
        let entrants: Vec<Entrant> = cells.iter().map(|&cell| Entrant { cell, species: 0 }).collect();
        by_groups(&entrants, |group| self.mix_group(group))
    }

    fn gives_way(&mut self, losers: &[Entrant]) -> Vec<bool> {
        by_groups(losers, |group| self.thin_group(group))
    }

    fn survivors(&self, means: &[f64]) -> SpeciesSet {
        self.generations.equations.survivors(means)
    }
}
