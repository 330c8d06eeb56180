//! With three or more species in random years, most of a cell's work is to find who can invade whom. So a map finds that
//! beforehand, for many cells at once. A rate is kept only if its sign is beyond doubt, and no result reports it.

use super::super::averages::moves;
use super::generations::Generations;
use super::plots::{Plots, by_groups};
use super::trials::{self, Site, Trial};
use crate::model::{Attractor, Inquiry, Values};
use crate::numerics::{Estimate, VariableSet};

/// Up to this many populations, each invades every set of the others. With more, it invades only all of them together.
const FEW: usize = 4;
/// The strides in a batch: at first, and where a sign is in doubt.
const STRIDES_IN_A_BATCH: [usize; 2] = [2, 16];
/// A sign is beyond doubt if the rate is this many times its margin.
const MARGINS: f64 = 2.0;
/// Residents whose means differ by more than this factor may be on another attractor.
const SAME_MEANS: f64 = 1.5;

#[derive(Clone)]
pub(super) struct Foreseen {
    invader: VariableSet,
    residents: VariableSet,
    means: Vec<f64>,
    rate: Estimate,
}

impl Foreseen {
    fn is_clear(&self) -> bool {
        self.rate.value.abs() > MARGINS * self.rate.margin()
    }

    /// Its rate, if it is of this very invasion.
    pub fn rate_of(&self, residents: &Attractor, invader: VariableSet) -> Option<Estimate> {
        let is_alike = |i: usize| (1.0 / SAME_MEANS..SAME_MEANS).contains(&(self.means[i] / residents.means[i]));
        let is_same = (self.invader, self.residents) == (invader, residents.present);
        (is_same && self.residents.iter().all(is_alike)).then_some(self.rate)
    }
}

fn union(populations: &[VariableSet]) -> VariableSet {
    populations.iter().flat_map(|own| own.iter()).collect()
}

/// Those of one cell. There are none unless every variable is in just one population.
fn trials_at<'a>(site: &'a Site, populations: &[VariableSet]) -> Vec<Trial<'a>> {
    let (all, everyone) = (VariableSet::all(site.start.len()), VariableSet::all(populations.len()));
    let are_apart = union(populations) == all && populations.iter().map(|own| own.len()).sum::<usize>() == all.len();
    let mut trials = Vec::new();
    for (k, &invader) in populations.iter().enumerate().filter(|_| are_apart) {
        let others = everyone - VariableSet::only(k);
        let sets: Vec<VariableSet> = if populations.len() <= FEW { others.subsets().collect() } else { vec![others] };
        for set in sets.into_iter().filter(|set| !set.is_empty()) {
            let residents: Vec<VariableSet> = set.iter().map(|k| populations[k]).collect();
            trials.push(Trial { site, invader, absent: all - invader - union(&residents), residents });
        }
    }
    trials
}

/// `None` for a trial whose residents do not settle together.
fn conclude(mut plots: Plots, group: &[Trial], strides: usize) -> Vec<Option<Foreseen>> {
    let logs = trials::follow(&mut plots, group, strides);
    let foreseen = |(lane, (trial, log)): (usize, (&Trial, &trials::Log))| {
        let (residents, means) = (union(&trial.residents), plots.means(lane, log.steps()));
        let has_moved = |i: usize| moves(means[i].min(plots.x(lane, i)), means[i].max(plots.x(lane, i)));
        let are_steady = !residents.iter().any(has_moved);
        let are_settled = !log.has_failed && (are_steady || log.residents_are_stationary());
        are_settled.then(|| Foreseen { invader: trial.invader, residents, rate: log.rate(are_steady), means })
    };
    group.iter().zip(&logs).enumerate().map(foreseen).collect()
}

impl Generations {
    /// What is beyond doubt in each cell.
    pub(super) fn invade_all(&mut self, cells: &[Values], inquiry: Inquiry) -> Vec<Vec<Foreseen>> {
        let sites: Vec<_> = cells.iter().map(|&p| self.site(p, inquiry)).collect();
        let mut doubted: Vec<(usize, Trial)> = Vec::new();
        for (cell, (site, populations)) in sites.iter().enumerate().filter_map(|(k, site)| Some((k, site.as_ref()?))) {
            doubted.extend(trials_at(site, populations).into_iter().map(|trial| (cell, trial)));
        }
        let mut clear = vec![Vec::new(); cells.len()];
        for strides in STRIDES_IN_A_BATCH {
            let (owners, trials): (Vec<usize>, Vec<Trial>) = std::mem::take(&mut doubted).into_iter().unzip();
            let found = by_groups(&trials, |group| conclude(self.plots(), group, strides));
            for ((cell, trial), found) in owners.into_iter().zip(trials).zip(found) {
                match found {
                    Some(found) if found.is_clear() => clear[cell].push(found),
                    Some(_) => doubted.push((cell, trial)),
                    None => {}
                }
            }
        }
        clear
    }
}

#[cfg(test)]
mod tests {
    use super::super::Steps;
    use super::*;
    use crate::language::file::File;
    use crate::model::Care;
    use crate::scenario::Scenario;

    #[test]
    fn every_invasion_among_three_has_its_known_rate() {
        // A resident's mean log growth is 0, so an invader's is its own mean log fecundity less the rivals' share of theirs.
        let text = "E ~ lognormal(0.9, 0.3)\nF ~ lognormal(1, 0.3)\nG ~ lognormal(1.1, 0.3)
            next X = X*E*exp(-X - 0.5*Y - 0.5*Z)\nnext Y = Y*F*exp(-Y - 0.5*X - 0.5*Z)\nnext Z = Z*G*exp(-Z - 0.5*X - 0.5*Y)";
        let scenario = Scenario::read_with_model("", text).unwrap();
        let mut generations = Generations::new(&Steps::compile(&mut File::parse(text).unwrap()).unwrap());
        let inquiry = Inquiry { care: Care::Map, seed: 1, until: 0.0, forced: true, splits: false };
        let found = generations.invade_all(&[scenario.values()], inquiry).concat();
        assert_eq!(found.len(), 9);
        let total = |set: VariableSet| set.iter().map(|i| [0.9, 1.0, 1.1][i]).sum::<f64>();
        for Foreseen { invader, residents, rate, .. } in found {
            let known = total(invader) - total(residents) / (1 + residents.len()) as f64;
            assert!((rate.value - known).abs() < 1e-6 + rate.margin() && rate.error < 0.01, "{rate:?}, {known}");
        }
    }
}
