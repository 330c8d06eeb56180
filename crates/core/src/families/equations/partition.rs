//! Splits an invasion rate into five parts (Ellner, Snyder, Adler & Hooker 2019), for any equations.
//!
//! The environment is the draws, whatever depends on time alone, and the free variables that no density affects.
//! Competition is what the text names so, with the densities. Growth is then averaged with each of the two held at its
//! mean, left to vary, or paired with other moments' values.

use super::evaluator::Evaluator;
use super::system::{switches, variates};
use crate::language::file::File;
use crate::language::graph::{Graph, Id, Node};
use crate::language::program::{FIRST_VARIABLE, Program};
use crate::language::tape::Tape;
use crate::model::{Growth, Partition};
use crate::numerics::VariableSet;

/// The invader's share of its typical size.
const TRACE: f64 = 1e-40;
/// Every moment's environment meets every moment's competition, if that takes no more pairs than this.
const MOST_PAIRS: usize = 400_000;
/// Its multiples fill the range from 0 to 1 more evenly than those of any other number.
const GOLDEN: f64 = 0.618_033_988_749_894_9;
/// A part below this share of the greatest is rounding error.
const ROUNDING: f64 = 1e-10;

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
        self.rows.extend(means);
    }

    fn load(&self, moment: usize, registers: &mut [f64]) {
        self.nodes.iter().zip(self.row(moment)).for_each(|(&id, &value)| registers[id] = value);
    }
}

/// The model, with its environment and its competition set from outside.
struct Experiment {
    environment: Columns,
    competition: Columns,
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

/// The greatest parts of `targets` that depend on time and on nothing else that varies.
fn seasons(graph: &Graph, targets: &[Id]) -> Vec<Id> {
    let is_season = |id: &Id| graph.reach[*id].time && graph.reach[*id].variables.is_empty() && !graph.reach[*id].input;
    let all: Vec<Id> = (0..graph.nodes.len()).filter(is_season).collect();
    let needed = graph.needed_beyond(targets, &all);
    all.into_iter().filter(|&id| needed[id]).collect()
}

/// The free variables that no density affects.
fn weather(evaluator: &Evaluator) -> VariableSet {
    let system = &evaluator.system;
    let narrowed = |set: VariableSet, _| set.filter(|i| set.includes(system.graph.reach[system.rates[i]].variables));
    (0..system.free.len()).fold(system.free, narrowed)
}

impl Experiment {
    fn new(file: &File, evaluator: &Evaluator, moments: &[Moment]) -> Option<Self> {
        let (n, first_input) = (evaluator.system.n, evaluator.system.first_input);
        let named: Vec<String> =
            file.draws.iter().map(|draw| draw.name.clone()).chain(file.competition.clone()).collect();
        let plain = Program::new(file, &variates(file), switches(file)).ok()?;
        let mut open = Program::new(file, &[variates(file), named.clone()].concat(), switches(file)).ok()?;
        let motions = open.insert_motions(file);
        let [sources, inputs] =
            [&plain, &open].map(|program| named.iter().map(|name| program.names[name]).collect::<Vec<Id>>());
        let (seasons, weather) = (seasons(&open.graph, &motions), weather(evaluator));
        let nodes = |set: VariableSet| set.iter().map(|i| FIRST_VARIABLE + i).collect::<Vec<Id>>();
        let (draws, crowding) = inputs.split_at(file.draws.len());
        let columns = |nodes: Vec<Id>| Columns { nodes, rows: Vec::new() };
        let mut environment = columns([draws, &seasons, &nodes(weather)].concat());
        let mut competition = columns([crowding, &nodes(VariableSet::all(n) - weather)].concat());
        let (of_sources, of_seasons) = (Tape::varying(&plain.graph, &sources), Tape::varying(&open.graph, &seasons));
        let (mut actual, mut registers) = (registers_for(&plain, evaluator), registers_for(&open, evaluator));
        for Moment { x, time, variates, .. } in moments {
            for registers in [&mut actual, &mut registers] {
                registers[FIRST_VARIABLE..][..n].copy_from_slice(x);
                registers[FIRST_VARIABLE + n] = *time;
                registers[first_input..][..variates.len()].copy_from_slice(variates);
            }
            of_sources.run(&mut actual);
            of_seasons.run(&mut registers);
            inputs.iter().zip(&sources).for_each(|(&input, &source)| registers[input] = actual[source]);
            for Columns { nodes, rows } in [&mut environment, &mut competition] {
                rows.extend(nodes.iter().map(|&id| registers[id]));
            }
        }
        let total: f64 = moments.iter().map(|moment| moment.weight).sum();
        let weights: Vec<f64> = moments.iter().map(|moment| moment.weight / total).collect();
        environment.add_means(&weights);
        competition.add_means(&weights);
        let given: Vec<Id> = seasons.into_iter().filter(|&id| open.graph.nodes[id] != Node::Time).collect();
        let tape = Tape::beyond(&open.graph, &motions, &given);
        Some(Self { environment, competition, motions, in_steps: !file.steps.is_empty(), tape, registers, weights })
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
) -> Option<Partition> {
    let Invasion { invader, rivals, rate, has_pulses, sizes } = invasion;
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
    let growths = Experiment::new(file, evaluator, &moments)?.growths(&populations, &units);
    let of_rivals =
        |k: usize| growths[1..].iter().map(|one| one.partition().terms()[k] / (growths.len() - 1) as f64).sum::<f64>();
    let mut terms: [f64; 5] = std::array::from_fn(|k| growths[0].partition().terms()[k] - of_rivals(k));
    // Pulses take the same share at any density. What else is missing is sampling error, which the greatest part hides best.
    let greatest = (0..terms.len()).max_by(|&a, &b| terms[a].abs().total_cmp(&terms[b].abs()))?;
    let least = ROUNDING * terms[greatest].abs();
    terms.iter_mut().filter(|term| term.abs() < least).for_each(|term| *term = 0.0);
    terms[if has_pulses { 0 } else { greatest }] += rate - terms.iter().sum::<f64>();
    Some(Partition::from_terms(if terms.iter().all(|term| term.is_finite()) { terms } else { [f64::NAN; 5] }))
}
