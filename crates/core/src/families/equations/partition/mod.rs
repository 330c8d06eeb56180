//! Splits an invasion rate into five parts (Ellner, Snyder, Adler & Hooker 2019), for any equations.
//!
//! The text may name its environment and its competition, and `roles` has the defaults. Growth is then averaged with each
//! of the two held at its mean, left to vary, or paired with other moments' values.

mod roles;
mod steady;

use super::evaluator::Evaluator;
use crate::language::file::File;
use crate::language::graph::{Id, Node};
use crate::language::program::{FIRST_VARIABLE, Program};
use crate::language::tape::Tape;
use crate::model::{Growth, Held, MeanEnvironment, Partition, Split};
use crate::numerics::VariableSet;
use roles::Roles;

/// The invader's share of its typical size.
const TRACE: f64 = 1e-40;
/// Every moment's environment meets every moment's competition, if that takes no more pairs than this.
const MOST_PAIRS: usize = 400_000;
/// Its multiples fill the range from 0 to 1 more evenly than those of any other number.
const GOLDEN: f64 = 0.618_033_988_749_894_9;
/// A part below this share of the greatest is rounding error.
const ROUNDING: f64 = 1e-10;
/// So is a mean below this share of the greatest value.
const CANCELLED: f64 = 1e-14;
/// The error of a sampled mean comes from this many batches.
const BATCHES: usize = 8;

/// One moment of an invasion.
pub(super) struct Moment {
    pub x: Vec<f64>,
    pub time: f64,
    pub variates: Vec<f64>,
    pub weight: f64,
}

pub(super) struct Invasion<'a> {
    pub invader: VariableSet,
    pub rivals: &'a [VariableSet],
    pub rate: f64,
    pub has_pulses: bool,
    /// Whether the moments make up one exact cycle, and so are no sample.
    pub is_one_cycle: bool,
    pub sizes: &'a [f64],
}

/// Some registers, and their values at each moment.
struct Columns {
    nodes: Vec<Id>,
    rows: Vec<f64>,
}

impl Columns {
    fn row(&self, moment: usize) -> &[f64] {
        &self.rows[moment * self.nodes.len()..][..self.nodes.len()]
    }

    /// Adds the means as one more moment.
    fn add_means(&mut self, weights: &[f64]) {
        let mean = |k: usize| weights.iter().enumerate().map(|(moment, weight)| weight * self.row(moment)[k]).sum();
        let means: Vec<f64> = (0..self.nodes.len()).map(mean).collect();
        // A mean that is only rounding error is 0.
        let size = |k: usize| (0..weights.len()).map(|moment| self.row(moment)[k].abs()).fold(0.0, f64::max);
        let cleared = |(k, mean): (usize, f64)| if mean.abs() < CANCELLED * size(k) { 0.0 } else { mean };
        let means: Vec<f64> = means.into_iter().enumerate().map(cleared).collect();
        self.rows.extend(means);
    }

    /// The means over each of [`BATCHES`] stretches of the moments.
    fn batch_means(&self, weights: &[f64]) -> Vec<Vec<f64>> {
        let moments: Vec<usize> = (0..weights.len()).collect();
        let means = |batch: &[usize]| {
            let total: f64 = batch.iter().map(|&moment| weights[moment]).sum();
            let mean = |k: usize| batch.iter().map(|&moment| weights[moment] * self.row(moment)[k] / total).sum();
            (0..self.nodes.len()).map(mean).collect()
        };
        moments.chunks(moments.len().div_ceil(BATCHES)).map(means).collect()
    }

    fn record(&mut self, registers: &[f64]) {
        self.rows.extend(self.nodes.iter().map(|&id| registers[id]));
    }

    /// The mean of each column that has a name, once the means have been added.
    fn means(&self, name_of: impl Fn(Id) -> Option<String>) -> Vec<(String, f64)> {
        let means = &self.rows[self.rows.len() - self.nodes.len()..];
        let mut named: Vec<(String, f64)> = Vec::new();
        for (name, mean) in self.nodes.iter().zip(means).filter_map(|(&id, mean)| Some((name_of(id)?, *mean))) {
            let earlier =
                named.iter().filter(|(known, _)| *known == name || known.starts_with(&format!("{name} ("))).count();
            named.push((if earlier == 0 { name } else { format!("{name} ({})", earlier + 1) }, mean));
        }
        named
    }

    fn load(&self, moment: usize, registers: &mut [f64]) {
        self.nodes.iter().zip(self.row(moment)).for_each(|(&id, &value)| registers[id] = value);
    }
}

/// The model, with its environment and its competition set from outside.
struct Experiment {
    environment: Columns,
    competition: Columns,
    /// The sums through which densities act, which are the first columns of `competition`. Those hold what the densities
    /// add, and these hold the rest, which belongs to the environment.
    uncrowded: Columns,
    held: Held,
    /// Each variable's rate or next value.
    motions: Vec<Id>,
    in_steps: bool,
    tape: Tape,
    registers: Vec<f64>,
    weights: Vec<f64>,
}

fn registers_for(program: &Program, evaluator: &Evaluator) -> Vec<f64> {
    let (mut registers, shared) = (program.graph.registers(), evaluator.system.first_input);
    registers[..shared].copy_from_slice(&evaluator.registers[..shared]);
    Tape::fixed(&program.graph).run(&mut registers);
    registers
}

impl Experiment {
    /// The first of the `populations` is the invader.
    fn new(
        file: &File,
        evaluator: &Evaluator,
        moments: &[Moment],
        populations: &[VariableSet],
        is_one_cycle: bool,
    ) -> Option<Self> {
        let (n, first_input) = (evaluator.system.n, evaluator.system.first_input);
        let roles = Roles::of(file, &evaluator.system)?;
        let held_as_environment = roles.environment();
        let Roles { plain, open, motions, sources, conditions, crowding, whole, weather } = roles;
        let inputs = [&conditions[..], &crowding].concat();
        let sums_of = |own: &VariableSet| roles::crowding_sums(&open.graph, &motions, *own, weather);
        let candidates: Vec<Vec<Id>> =
            populations.iter().filter(|_| file.competition.is_empty()).map(sums_of).collect();
        let has_one_sum = candidates.iter().all(|sums| sums.len() <= 1);
        let mut sums: Vec<Id> = candidates.iter().flatten().copied().filter(|_| has_one_sum).collect();
        sums.retain(|&id| open.graph.nodes[id].operands().is_some());
        sums.sort_unstable();
        sums.dedup();
        let nodes = |set: VariableSet| set.iter().map(|i| FIRST_VARIABLE + i).collect::<Vec<Id>>();
        let densities = nodes(VariableSet::all(n) - weather);
        let columns = |nodes: Vec<Id>| Columns { nodes, rows: Vec::new() };
        let mut environment = columns(held_as_environment);
        let mut competition = columns([&sums[..], &crowding, &densities].concat());
        let mut uncrowded = columns(sums.clone());
        let whole: Vec<Id> = whole.into_iter().filter(|&id| open.graph.nodes[id] != Node::Time).collect();
        let of_sources = Tape::varying(&plain.graph, &sources);
        let (of_whole, of_sums) = (Tape::varying(&open.graph, &whole), Tape::beyond(&open.graph, &sums, &whole));
        let (mut actual, mut registers) = (registers_for(&plain, evaluator), registers_for(&open, evaluator));
        for Moment { x, time, variates, .. } in moments {
            for registers in [&mut actual, &mut registers] {
                registers[FIRST_VARIABLE..][..n].copy_from_slice(x);
                registers[FIRST_VARIABLE + n] = *time;
                registers[first_input..][..variates.len()].copy_from_slice(variates);
            }
            of_sources.run(&mut actual);
            inputs.iter().zip(&sources).for_each(|(&input, &source)| registers[input] = actual[source]);
            of_whole.run(&mut registers);
            of_sums.run(&mut registers);
            environment.record(&registers);
            competition.record(&registers);
        }
        let total: f64 = moments.iter().map(|moment| moment.weight).sum();
        let weights: Vec<f64> = moments.iter().map(|moment| moment.weight / total).collect();
        environment.add_means(&weights);
        for &id in &densities {
            registers[id] = 0.0;
        }
        for moment in 0..=moments.len() {
            environment.load(moment, &mut registers);
            of_sums.run(&mut registers);
            uncrowded.record(&registers);
        }
        for (moment, row) in competition.rows.chunks_mut(competition.nodes.len().max(1)).enumerate() {
            for (sum, rest) in row.iter_mut().zip(uncrowded.row(moment)) {
                *sum -= rest;
            }
        }
        competition.add_means(&weights);
        let given = [whole.clone(), sums.clone()].concat();
        let tape = Tape::beyond(&open.graph, &motions, &given);
        let needed = open.graph.needed_beyond(&motions, &whole);
        let own_motions: Vec<Id> = populations[0].iter().map(|i| motions[i]).collect();
        let felt = open.graph.needed_beyond(&own_motions, &sums);
        let is_own = |id: Id| nodes(populations[0]).contains(&id);
        let is_ambiguous = !has_one_sum && candidates.iter().flatten().any(|&id| roles::is_weighted(&open.graph, id));
        let has_only_draws = environment.nodes.len() == file.draws.len() && !evaluator.system.is_timed();
        let is_exact = is_one_cycle || has_only_draws;
        let held = Held {
            environment: environment.means(|id| needed[id].then(|| roles::described(&open, id))),
            competition: competition.means(|id| (felt[id] && !is_own(id)).then(|| roles::spelt(&open, id))),
            candidates: candidates
                .iter()
                .take(usize::from(is_ambiguous))
                .flatten()
                .map(|&id| roles::spelt(&open, id))
                .collect(),
            is_ambiguous,
            mean_environment: Some(MeanEnvironment {
                overall: environment.row(moments.len()).to_vec(),
                batches: if is_exact { Vec::new() } else { environment.batch_means(&weights) },
            }),
        };
        let in_steps = !file.steps.is_empty();
        Some(Self { environment, competition, uncrowded, held, motions, in_steps, tape, registers, weights })
    }

    /// Each population's mean growth over weighted pairs of a moment of environment and a moment of competition.
    fn mean_growth(
        &mut self,
        populations: &[VariableSet],
        units: &[f64],
        pairs: &mut dyn Iterator<Item = (usize, usize, f64)>,
    ) -> Vec<f64> {
        let mut sums = vec![0.0; populations.len()];
        for (environment, competition, weight) in pairs.filter(|(.., weight)| *weight > 0.0) {
            self.environment.load(environment, &mut self.registers);
            self.competition.load(competition, &mut self.registers);
            for (&id, rest) in self.uncrowded.nodes.iter().zip(self.uncrowded.row(environment)) {
                self.registers[id] += rest;
            }
            self.tape.run(&mut self.registers);
            for (sum, own) in sums.iter_mut().zip(populations) {
                let total =
                    |node: &dyn Fn(usize) -> Id| own.iter().map(|i| self.registers[node(i)] / units[i]).sum::<f64>();
                let per_capita = total(&|i| self.motions[i]) / total(&|i| FIRST_VARIABLE + i);
                *sum += weight * if self.in_steps { libm::log(per_capita.max(0.0)) } else { per_capita };
            }
        }
        sums
    }

    fn growths(&mut self, populations: &[VariableSet], units: &[f64]) -> Vec<Growth> {
        let weights = self.weights.clone();
        // The means are the moment after the last.
        let (count, mean) = (weights.len(), weights.len());
        let each = || weights.iter().copied().enumerate();
        let ends: Vec<f64> =
            weights.iter().scan(0.0, |sum, weight| Some(*sum + weight).inspect(|end| *sum = *end)).collect();
        let partners = MOST_PAIRS.div_ceil(2 * count);
        let partner = |k: usize| ends.partition_point(|end| *end < (k as f64 * GOLDEN + 0.5).fract()).min(count - 1);
        let mut over =
            |pairs: &mut dyn Iterator<Item = (usize, usize, f64)>| self.mean_growth(populations, units, pairs);
        let steady = over(&mut [(mean, mean, 1.0)].into_iter());
        let environment = over(&mut each().map(|(i, weight)| (i, mean, weight)));
        let competition = over(&mut each().map(|(i, weight)| (mean, i, weight)));
        let actual = over(&mut each().map(|(i, weight)| (i, i, weight)));
        let independent = if self.environment.nodes.is_empty() {
            actual.clone()
        } else if count <= MOST_PAIRS.isqrt() {
            self.mean_growth(populations, units, &mut each().flat_map(|(i, a)| each().map(move |(j, b)| (i, j, a * b))))
        } else {
            let mut pairs =
                (0..count * partners).map(|k| (k / partners, partner(k), weights[k / partners] / partners as f64));
            self.mean_growth(populations, units, &mut pairs)
        };
        let growth = |k: usize| Growth {
            steady: steady[k],
            environment_varies: environment[k],
            competition_varies: competition[k],
            both_independently: independent[k],
            actual: actual[k],
        };
        (0..populations.len()).map(growth).collect()
    }
}

/// `None` if nothing fluctuates.
pub(super) fn split(
    file: &File,
    evaluator: &mut Evaluator,
    invasion: Invasion,
    mut moments: Vec<Moment>,
) -> Option<Split> {
    let Invasion { invader, rivals, rate, has_pulses, is_one_cycle, sizes } = invasion;
    (moments.len() > 1).then_some(())?;
    let (mut means, total) = (vec![0.0; sizes.len()], moments.iter().map(|moment| moment.weight).sum::<f64>());
    for Moment { x, weight, .. } in &mut moments {
        let size: f64 = invader.iter().map(|i| x[i] / sizes[i]).sum();
        invader.iter().for_each(|i| x[i] *= TRACE / size);
        means.iter_mut().zip(x).for_each(|(mean, x)| *mean += *x * *weight / total);
    }
    // Its food and its enemies are no rivals.
    let here = evaluator.move_to(&means).compute_derivatives();
    let feeds = |a: VariableSet, b: VariableSet| a.iter().any(|i| b.iter().any(|j| here.derivative(i, j) > 0.0));
    let is_rival = |own: &&VariableSet| {
        own.iter().any(|i| means[i] > 0.0) && !(own.overlaps(invader) || feeds(**own, invader) || feeds(invader, **own))
    };
    let populations: Vec<VariableSet> = [invader].into_iter().chain(rivals.iter().filter(is_rival).copied()).collect();
    let units: Vec<f64> = means.iter().map(|mean| mean.max(f64::MIN_POSITIVE)).collect();
    let mut experiment = Experiment::new(file, evaluator, &moments, &populations, is_one_cycle)?;
    let growths = experiment.growths(&populations, &units);
    let of_rivals =
        |k: usize| growths[1..].iter().map(|one| one.partition().terms()[k] / (growths.len() - 1) as f64).sum::<f64>();
    let mut terms: [f64; 5] = std::array::from_fn(|k| growths[0].partition().terms()[k] - of_rivals(k));
    // Pulses take the same share at any density. What else is missing is sampling error, which the greatest part hides best.
    let greatest = (0..terms.len()).max_by(|&a, &b| terms[a].abs().total_cmp(&terms[b].abs()))?;
    let least = ROUNDING * terms[greatest].abs();
    terms.iter_mut().filter(|term| term.abs() < least).for_each(|term| *term = 0.0);
    terms[if has_pulses { 0 } else { greatest }] += rate - terms.iter().sum::<f64>();
    let terms = Partition::from_terms(if terms.iter().all(|term| term.is_finite()) { terms } else { [f64::NAN; 5] });
    Some(Split { terms, held: experiment.held })
}
