//! The [`Duels`] of a model in steps: each trial is a lane of some [`LaneStepper`].

use super::super::averages::moves;
use super::Steps;
use super::dynamics::StepDynamics;
use super::lanes_of_cells::by_groups;
use super::trials::{self, FAINT, Log, STRIDE, Site, Trial};
use crate::model::{Duels, Entrant, Incursion, SolveOptions, Values};
use crate::numerics::{SpeciesSet, VariableSet};

/// The strides in a batch: at first, and where a sign is in doubt.
const STRIDES_IN_A_BATCH: [usize; 2] = [1, 12];
/// A loser is thinned to this share at each look, for so many looks at most, until it is down to this share of its plenty.
const THINNING: f64 = 0.6;
const MOST_THINNINGS: usize = 64;
const GONE: f64 = 1e-4;
/// The steps in which two that coexist settle, and then those over which their means are taken.
const TOGETHER: [usize; 2] = [768, 512];

struct Cell {
    site: Site,
    /// For each species: its variables, and whether chance disturbs the community without it.
    variables: [VariableSet; 2],
    is_random_without: [bool; 2],
    /// Where the community was left without each.
    ends: [Vec<f64>; 2],
}

impl Cell {
    fn size(&self, species: usize, x: impl Fn(usize) -> f64) -> f64 {
        self.site.size(self.variables[species], x)
    }
}

pub(super) struct Arena {
    dynamics: StepDynamics,
    cells: Vec<Option<Cell>>,
}

impl Arena {
    pub fn new(steps: &Steps) -> Self {
        Self { dynamics: StepDynamics::new(steps), cells: Vec::new() }
    }

    fn prepare(&mut self, p: Values, options: SolveOptions) -> Option<Cell> {
        let own = &mut self.dynamics;
        let (site, populations) = own.site(p, options)?;
        let [first, second] = populations[..] else { return None };
        let holder = |s: usize| {
            let counted = own.equations.variables_of(s);
            [first, second].into_iter().find(|all| !counted.is_empty() && all.includes(counted))
        };
        let (variables, reachable) = ([holder(0)?, holder(1)?], own.stepper.reachable);
        (!variables[0].overlaps(variables[1])).then_some(())?;
        Some(Cell {
            is_random_without: variables.map(|absent| own.depends_on_chance(reachable - absent)),
            ends: Default::default(),
            site,
            variables,
        })
    }

    /// Each entrant's lane, cell and species.
    fn lanes<'a>(&'a self, entrants: &'a [Entrant]) -> impl Iterator<Item = (usize, &'a Cell, usize)> {
        let with_cell = |(lane, one): (usize, &Entrant)| Some((lane, self.cells[one.cell].as_ref()?, one.species));
        entrants.iter().enumerate().filter_map(with_cell)
    }

    fn invade_group(&mut self, invaders: &[Entrant], strides: usize) -> Vec<Option<Incursion>> {
        let (mut lanes_of_cells, mut trials) = (self.dynamics.lanes_of_cells(), Vec::new());
        for (_, Cell { site, variables, .. }, invader) in self.lanes(invaders) {
            let residents = vec![variables[1 - invader]];
            trials.push(Trial { site, invader: variables[invader], residents, absent: VariableSet::EMPTY });
        }
        let logs = trials::follow(&mut lanes_of_cells, &trials, strides);
        let conclude = |(lane, (log, one)): (usize, (&Log, &Entrant))| {
            let cell = self.cells[one.cell].as_mut().filter(|_| !log.has_failed)?;
            let (means, end) = (lanes_of_cells.means(lane, log.steps()), &mut cell.ends[one.species]);
            *end = (0..cell.site.start.len()).map(|i| lanes_of_cells.x(lane, i)).collect();
            let residents = VariableSet::all(end.len()) - cell.variables[one.species];
            let differs = |a: f64, b: f64| moves(a.min(b), a.max(b));
            let resident_is_steady = !residents.iter().any(|i| differs(means[i], end[i]));
            let is_settled = match resident_is_steady {
                // One that never left its start may be held there by a total that the two species share.
                true => cell.variables[1 - one.species].iter().any(|i| differs(cell.site.start[i], end[i])),
                false => cell.is_random_without[one.species] && log.residents_are_stationary(),
            };
            is_settled.then(|| Incursion { rate: log.rate(resident_is_steady), means, resident_is_steady })
        };
        logs.iter().zip(invaders).enumerate().map(conclude).collect()
    }

    fn mix_group(&self, group: &[Entrant]) -> Vec<Option<Vec<f64>>> {
        let mut lanes_of_cells = self.dynamics.lanes_of_cells();
        self.lanes(group).for_each(|(lane, cell, _)| {
            lanes_of_cells.load(lane, &cell.site.registers, &cell.site.start, VariableSet::EMPTY)
        });
        for steps in TOGETHER {
            lanes_of_cells.clear_sums();
            lanes_of_cells.advance(steps);
        }
        let means = |(lane, cell, _): (usize, &Cell, usize)| {
            let has_both = (0..2).all(|species| cell.size(species, |i| lanes_of_cells.x(lane, i)) > FAINT);
            (has_both && lanes_of_cells.is_sound(lane)).then(|| lanes_of_cells.means(lane, TOGETHER[1]))
        };
        self.lanes(group).map(means).collect()
    }

    fn thin_group(&self, losers: &[Entrant]) -> Vec<bool> {
        let mut lanes_of_cells = self.dynamics.lanes_of_cells();
        for (lane, cell, loser) in self.lanes(losers) {
            let mut x = cell.ends[loser].clone();
            cell.variables[loser].iter().for_each(|i| x[i] = cell.ends[1 - loser][i]);
            lanes_of_cells.load(lane, &cell.site.registers, &x, VariableSet::EMPTY);
        }
        let mut has_gone = vec![false; losers.len()];
        for _ in 0..MOST_THINNINGS {
            lanes_of_cells.advance(STRIDE);
            for (lane, cell, loser) in self.lanes(losers) {
                let plenty = cell.size(loser, |i| cell.ends[1 - loser][i]);
                has_gone[lane] |=
                    cell.size(loser, |i| lanes_of_cells.x(lane, i)) < GONE * plenty && lanes_of_cells.is_sound(lane);
                lanes_of_cells.scale(lane, cell.variables[loser], if has_gone[lane] { 0.0 } else { THINNING });
            }
            if !has_gone.contains(&false) {
                break;
            }
        }
        has_gone
    }
}

impl Duels for Arena {
    fn reset(&mut self, cells: &[Values], options: SolveOptions) -> Vec<bool> {
        self.cells = cells.iter().map(|&p| self.prepare(p, options)).collect();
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
        self.dynamics.equations.survivors(means)
    }
}
