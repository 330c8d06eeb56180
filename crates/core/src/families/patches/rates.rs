//! Rules with rates, in true continuous time.
//!
//! Every patch is offered events at one steady pace, which is above any patch's total rate, and takes each with the
//! chance that makes its own rate right (Jensen 1953). Where rates are linear in `near`, a patch acts on one random
//! neighbour, and nothing is ever counted.

use super::grid::{Engine, Grid};
use super::neighbours::Neighbours;
use super::rulebook::{Locality, Rulebook, Transitions};
use crate::base::words::rounded;
use crate::language::function::{Function, truth};
use crate::language::graph::{Id, Node};
use crate::language::program::FIRST_VARIABLE;
use crate::language::ranges;
use crate::model::Halt;
use crate::numerics::Interval;
use crate::numerics::random::{Stream, scaled};

/// The most offers in a unit of time, over the whole lattice.
const MOST_OFFERS: f64 = 1e9;
/// The fastest rate is sought in this many made-up neighbourhoods, and the pace is this many times it.
const TRIALS: usize = 256;
const MARGIN: f64 = 1.25;
/// A rate this far below 0, as a share of the fastest, is rounding error.
const ROUNDING: f64 = 1e-12;

/// The states that a patch may go to, each with the sum of the rates up to its own.
type Choices = Vec<(f64, u8)>;

fn choose(choices: &[(f64, u8)], draw: f64) -> Option<u8> {
    choices.iter().find(|(sum, _)| draw < *sum).map(|(_, to)| *to)
}

fn total(choices: &[(f64, u8)]) -> f64 {
    choices.last().map_or(0.0, |(sum, _)| *sum)
}

/// What patches do to the neighbours within one width.
#[derive(Clone)]
struct Reach {
    width: Option<u32>,
    /// By the acting patch's state, and then the neighbour's.
    choices: Vec<Vec<Choices>>,
    /// The greatest total for each acting state.
    paces: Vec<f64>,
}

/// Rates that are a part of a patch's own, plus a part from each neighbour.
#[derive(Clone)]
struct Linear {
    own: Vec<Choices>,
    reaches: Vec<Reach>,
    /// Each state's own total, with its paces.
    paces: Vec<f64>,
}

/// Whether every rule's rate is linear in the fields, and depends on nothing else that varies.
fn is_linear(rulebook: &Rulebook) -> bool {
    let (graph, mut linear) = (&rulebook.graph, Vec::<bool>::new());
    let is_fixed = |id: Id| !graph.reach[id].varies();
    for (id, node) in graph.nodes.iter().enumerate() {
        linear.push(match *node {
            _ if is_fixed(id) => true,
            Node::Input(_) => rulebook.localities[id] != Locality::None,
            Node::Add(a, b) | Node::Sub(a, b) => linear[a] && linear[b],
            Node::Mul(a, b) if is_fixed(a) => linear[b],
            Node::Mul(a, b) | Node::Div(a, b) => linear[a] && is_fixed(b),
            Node::Call(Function::Gate, a, b) => is_fixed(a) && linear[b],
            _ => false,
        });
    }
    rulebook.states.iter().flat_map(|own| &own.values).all(|&id| linear[id])
}

fn cumulated(rates: impl Iterator<Item = f64>, targets: &[u8], from: usize) -> Choices {
    let mut choices = Choices::new();
    for (rate, &to) in rates.zip(targets).filter(|(rate, to)| *rate > 0.0 && usize::from(**to) != from) {
        choices.push((total(&choices) + rate, to));
    }
    choices
}

impl Linear {
    /// `None` if some neighbourhood would make a rate negative or undefined.
    fn new(grid: &mut Grid, fields: &[Neighbours]) -> Option<Self> {
        let rulebook = grid.rulebook.clone();
        let count = rulebook.states.len();
        // The rates from each state, with the fields of one width as in a landscape of one state and the rest 0.
        let mut rates = |width: Option<Option<u32>>, state: usize| -> Vec<Vec<f64>> {
            for (field, own) in rulebook.fields.iter().zip(fields) {
                grid.registers[field.input] = if width == Some(own.width) { own.weights[state] } else { 0.0 };
            }
            let of_state = |own: &Transitions| {
                own.tape.run(&mut grid.registers);
                own.values.iter().map(|&id| grid.registers[id]).collect()
            };
            rulebook.states.iter().map(of_state).collect()
        };
        let base = rates(None, 0);
        let (mut own, mut reaches, mut fastest) = (base.clone(), Vec::<Reach>::new(), 0.0f64);
        for width in fields.iter().map(|field| field.width) {
            if reaches.iter().any(|reach| reach.width == width) {
                continue;
            }
            let among: Vec<Vec<Vec<f64>>> = (0..count).map(|state| rates(Some(width), state)).collect();
            among.iter().flatten().flatten().all(|rate| rate.is_finite()).then_some(())?;
            fastest = among.iter().flatten().flatten().fold(fastest, |most, rate| most.max(*rate));
            // What every neighbour gives is the patch's own.
            let least = |from: usize, k: usize| among.iter().map(|rates| rates[from][k]).fold(f64::INFINITY, f64::min);
            let least: Vec<Vec<f64>> =
                (0..count).map(|from| (0..base[from].len()).map(|k| least(from, k)).collect()).collect();
            for ((own, least), base) in own.iter_mut().flatten().zip(least.iter().flatten()).zip(base.iter().flatten())
            {
                *own += least - base;
            }
            let of_actor = |rates: &Vec<Vec<f64>>| {
                let beyond = |from: usize| rates[from].iter().zip(&least[from]).map(|(rate, least)| rate - least);
                (0..count).map(|from| cumulated(beyond(from), &rulebook.states[from].targets, from)).collect()
            };
            let choices: Vec<Vec<Choices>> = among.iter().map(of_actor).collect();
            let paces =
                choices.iter().map(|all| all.iter().map(|choices| total(choices)).fold(0.0, f64::max)).collect();
            reaches.push(Reach { width, choices, paces });
        }
        own.iter().flatten().all(|rate| rate.is_finite() && *rate >= -ROUNDING * fastest).then_some(())?;
        let own: Vec<Choices> =
            (0..count).map(|from| cumulated(own[from].iter().copied(), &rulebook.states[from].targets, from)).collect();
        let paces = (0..count)
            .map(|state| total(&own[state]) + reaches.iter().map(|reach| reach.paces[state]).sum::<f64>())
            .collect();
        Some(Self { own, reaches, paces })
    }

    /// The greatest pace of any state that is there or can arise.
    fn pace(&self, counts: &[u32]) -> f64 {
        let mut states: Vec<usize> = (0..counts.len()).filter(|&state| counts[state] > 0).collect();
        let mut known = 0;
        while known < states.len() && states.len() < counts.len() {
            let (newest, earlier) = (states[known], states[..=known].to_vec());
            let pairs = earlier.iter().flat_map(|&other| [(newest, other), (other, newest)]);
            let met =
                pairs.flat_map(|(actor, from)| self.reaches.iter().flat_map(move |reach| &reach.choices[actor][from]));
            for to in self.own[newest].iter().chain(met).map(|(_, to)| usize::from(*to)) {
                states.extend(Some(to).filter(|to| !states.contains(to)));
            }
            known += 1;
        }
        states.iter().map(|&state| self.paces[state]).fold(0.0, f64::max)
    }

    fn offer(&self, grid: &mut Grid, offers: u32, pace: f64) {
        let (cells, side, mut stream) = (&mut grid.cells[..], grid.side as u32, grid.years.stream.clone());
        let per_bit = pace / (1u64 << 32) as f64;
        let mut bounds = [0u64; 256];
        bounds.iter_mut().zip(&self.paces).for_each(|(bound, own)| *bound = (own / per_bit).ceil() as u64);
        for _ in 0..offers {
            let bits = stream.bits();
            let (y, rest) = scaled((bits >> 32) as u32, side);
            let x = scaled(rest, side).0;
            let (patch, low) = ((y * side + x) as usize, bits & 0xffff_ffff);
            let state = usize::from(cells[patch]);
            if low >= bounds[state] {
                continue;
            }
            let mut draw = (low as f64 + 0.5) * per_bit;
            if let Some(to) = choose(&self.own[state], draw) {
                cells[patch] = to;
                continue;
            }
            draw -= total(&self.own[state]);
            for reach in &self.reaches {
                if draw < reach.paces[state] {
                    let (width, bits) = (reach.width.unwrap_or(side), stream.bits());
                    let shifted = |centre: u32, bits: u64| {
                        let moved = centre + scaled(bits as u32, width).0 + if centre < width / 2 { side } else { 0 }
                            - width / 2;
                        let once = if moved >= side { moved - side } else { moved };
                        if once >= side { once - side } else { once }
                    };
                    let neighbour = &mut cells[(shifted(y, bits >> 32) * side + shifted(x, bits)) as usize];
                    *neighbour = choose(&reach.choices[state][usize::from(*neighbour)], draw).unwrap_or(*neighbour);
                    break;
                }
                draw -= reach.paces[state];
            }
        }
        grid.years.stream = stream;
    }
}

#[derive(Clone)]
pub(super) struct Rates {
    linear: Option<Linear>,
    fields: Vec<Neighbours>,
    /// For each state, the fields that its rules use.
    used: Vec<Vec<usize>>,
    is_timed: bool,
    /// Whether every patch was in the first state at the last step, with no rule to take it out.
    is_absorbed: bool,
    /// The offers to a patch in a unit of time.
    pace: f64,
}

impl Rates {
    pub fn new(grid: &mut Grid) -> Self {
        let rulebook = grid.rulebook.clone();
        let mut fields: Vec<Neighbours> =
            (0..rulebook.fields.len()).map(|field| Neighbours::new(grid, field)).collect();
        let linear = is_linear(&rulebook).then(|| Linear::new(grid, &fields)).flatten();
        let mut used = Vec::new();
        if linear.is_none() {
            fields.iter_mut().for_each(|field| field.survey(grid));
            for needed in rulebook.states.iter().map(|own| rulebook.graph.needed_for(&own.values)) {
                used.push((0..fields.len()).filter(|&k| needed[rulebook.fields[k].input]).collect());
            }
        }
        let is_timed = rulebook.states.iter().flat_map(|own| &own.values).any(|&id| rulebook.graph.reach[id].time);
        Self { linear, fields, used, is_timed, is_absorbed: false, pace: f64::NAN }
    }

    /// The greatest total rate of a patch over some times, in landscapes and neighbourhoods of one or two states.
    fn fastest(&self, grid: &Grid, times: Interval) -> f64 {
        let (rulebook, mut stream) = (&*grid.rulebook, Stream::new(0, 0));
        let mut values: Vec<Interval> = grid.registers.iter().copied().map(Interval::point).collect();
        let count = rulebook.states.len();
        let mut fastest: f64 = 0.0;
        for trial in 0..TRIALS.max(4 * count) {
            let mut mixture = || {
                let [a, b] = [trial % count, stream.below(count as u32) as usize];
                let share = if trial < count { 1.0 } else { stream.uniform() };
                move |value: &dyn Fn(usize) -> f64| Interval::point(share * value(a) + (1.0 - share) * value(b))
            };
            let (near, whole) = (mixture(), mixture());
            rulebook
                .fields
                .iter()
                .zip(&self.fields)
                .for_each(|(field, own)| values[field.input] = near(&|state| own.weights[state]));
            (1..count).for_each(|state| values[FIRST_VARIABLE + state - 1] = whole(&|own| truth(own == state)));
            values[rulebook.time()] = times;
            for (id, node) in
                rulebook.graph.nodes.iter().enumerate().filter(|(id, _)| rulebook.graph.reach[*id].varies())
            {
                values[id] = match *node {
                    Node::Add(a, b) => values[a] + values[b],
                    Node::Sub(a, b) => values[a] - values[b],
                    Node::Mul(a, b) => values[a] * values[b],
                    Node::Div(a, b) => values[a] / values[b],
                    Node::Call(function, a, b) => ranges::call(function, values[a], values[b]),
                    _ => values[id],
                };
            }
            let totals =
                rulebook.states.iter().map(|own| own.values.iter().map(|&id| values[id].high.max(0.0)).sum::<f64>());
            fastest = totals.filter(|total| total.is_finite()).fold(fastest, f64::max);
        }
        fastest
    }

    fn is_absorbed(&self, grid: &mut Grid, rulebook: &Rulebook) -> bool {
        if self.is_timed || grid.counts[0] as usize != grid.cells.len() {
            return false;
        }
        rulebook.fields.iter().zip(&self.fields).for_each(|(field, own)| grid.registers[field.input] = own.weights[0]);
        rulebook.states[0].tape.run(&mut grid.registers);
        rulebook.states[0].values.iter().all(|&id| grid.registers[id] == 0.0)
    }

    /// One offer to a random patch. Gives the patch's total rate.
    fn offer(&mut self, grid: &mut Grid, rulebook: &Rulebook) -> Result<f64, Halt> {
        let patch = grid.years.stream.below(grid.cells.len() as u32) as usize;
        let (from, draw) = (grid.cells[patch], self.pace * grid.years.stream.uniform());
        let own = &rulebook.states[usize::from(from)];
        for &k in &self.used[usize::from(from)] {
            grid.registers[rulebook.fields[k].input] = self.fields[k].mean(grid, patch);
        }
        own.tape.run(&mut grid.registers);
        if !own.values.iter().all(|&id| (0.0..f64::INFINITY).contains(&grid.registers[id])) {
            rulebook.check_patch(from.into(), &mut grid.registers)?;
        }
        let (mut sum, mut chosen) = (0.0, None);
        for (&id, &to) in own.values.iter().zip(&own.targets) {
            sum += grid.registers[id].max(0.0);
            chosen = chosen.or((draw < sum).then_some(to));
        }
        if let Some(to) = chosen.filter(|to| *to != from) {
            grid.cells[patch] = to;
            grid.counts[usize::from(from)] -= 1;
            grid.counts[usize::from(to)] += 1;
            grid.set_shares(grid.time);
            self.fields.iter_mut().for_each(|field| field.change(patch, from, to));
        }
        Ok(sum)
    }

    fn offers(&self, grid: &mut Grid, span: f64) -> Result<u32, Halt> {
        let in_a_unit = self.pace * grid.cells.len() as f64;
        if in_a_unit > MOST_OFFERS {
            let reason = format!(
                "The run stopped at time {}: a rate of {} is too fast for this lattice. Use a smaller side, or a shorter unit of time.",
                rounded(grid.time),
                rounded(self.pace)
            );
            return Err(Halt { time: grid.time, reason });
        }
        Ok(grid.years.stream.poisson(in_a_unit * span))
    }
}

impl Engine for Rates {
    fn advance(&mut self, grid: &mut Grid, span: f64) -> Result<(), Halt> {
        if let Some(linear) = &self.linear {
            self.pace = linear.pace(&grid.counts);
            let offers = self.offers(grid, span)?;
            linear.offer(grid, offers, self.pace);
            grid.count();
            return Ok(());
        }
        if self.is_timed || self.pace.is_nan() {
            // Some offers are always made, so that a rate that is only ever negative is seen.
            self.pace = (MARGIN * self.fastest(grid, Interval::new(grid.time, grid.time + span))).max(0.01);
        }
        let (rulebook, end, mut from) = (grid.rulebook.clone(), grid.time + span, grid.time);
        grid.set_shares(from);
        self.is_absorbed = self.is_absorbed(grid, &rulebook);
        if self.is_absorbed {
            return Ok(());
        }
        'paced: loop {
            let offers = self.offers(grid, end - from)?;
            for k in 0..offers {
                let time = from + (end - from) * (f64::from(k) + 0.5) / f64::from(offers);
                grid.registers[rulebook.time()] = time;
                let total = self.offer(grid, &rulebook)?;
                // No trial found a neighbourhood as fast as this one.
                if total > self.pace {
                    self.pace = MARGIN * total;
                    from = time;
                    continue 'paced;
                }
            }
            return Ok(());
        }
    }

    fn changed(&mut self, grid: &Grid, _: &[usize]) {
        self.fields.iter_mut().filter(|_| self.linear.is_none()).for_each(|field| field.survey(grid));
    }

    fn cost(&self, grid: &Grid) -> u64 {
        let each = if self.linear.is_some() { 5.0 } else { 100.0 };
        let pace = if self.is_absorbed { 0.0 } else { self.pace.max(0.0) };
        ((1.0 + each * pace) * grid.cells.len() as f64) as u64
    }
}
