//! Rules with chances: every patch moves at once, judged on the step's start.
//!
//! Patches are taken in blocks of one state, and each operation is done for a whole block.

use super::cases::Cases;
use super::census;
use super::grid::{Engine, Grid};
use super::layer::Layer;
use super::lookup::Lookup;
use super::rows::{BLOCK, Row, SLACK};
use super::rulebook::{Locality, Rulebook};
use crate::language::graph::{Id, Node, ZERO};
use crate::model::Halt;
use crate::numerics::torus::{self, Disc};

/// The patches that are sorted by state at a time.
const STRIP: usize = 4096;
/// Values that are not 0 or 1 are summed as whole multiples of this share of the greatest, so that 0 stays 0.
const GRAIN: f64 = 1.0 / (1u64 << 40) as f64;

#[derive(Clone)]
enum Action {
    Shared(Id),
    /// By its position among the lookups.
    Look(usize),
    /// A node, and the rows of its operands.
    Compute(Node, usize, usize),
}

/// How to compute some nodes for a block. Row `k` takes the result of action `k`.
#[derive(Clone)]
struct Plan {
    actions: Vec<Action>,
    results: Vec<usize>,
}

#[derive(Clone)]
pub(super) struct Chances {
    /// By the inputs' order: the fields as they were written, the gaps, and age.
    layers: Vec<Layer>,
    first_input: Id,
    lookups: Vec<Lookup>,
    /// For each state: its rules; and for each field, what a patch in each state adds to it.
    rules: Vec<Plan>,
    bodies: Vec<Vec<Plan>>,
    rows: Vec<Row>,
    /// The patches of a strip, sorted by state, and where each state's begin.
    sorted: Vec<u32>,
    bounds: Vec<usize>,
    /// The reach of each gap's disc, and the share that it is for.
    reaches: Vec<(f64, i64)>,
    uses_age: bool,
    /// The quicker way, for as long as the cases are few.
    cases: Option<Cases>,
    values: Vec<f64>,
    marks: Vec<u8>,
}

fn plan(rulebook: &Rulebook, targets: &[Id], lookups: &mut Vec<Lookup>) -> Plan {
    let (graph, localities) = (&rulebook.graph, &rulebook.localities);
    let mut needed = vec![false; graph.nodes.len()];
    targets.iter().for_each(|&id| needed[id] = true);
    for id in (0..needed.len()).rev() {
        if let (true, Locality::Many, Some((a, b))) = (needed[id], localities[id], graph.nodes[id].operands()) {
            needed[a] = true;
            needed[b] = true;
        }
    }
    let nodes: Vec<Id> = (0..needed.len()).filter(|&id| needed[id]).collect();
    let row = |id: Id| nodes.partition_point(|&other| other < id);
    let action = |&node: &Id| match (localities[node], graph.nodes[node].operands()) {
        (Locality::Many, Some((a, b))) => Action::Compute(graph.nodes[node], row(a), row(b)),
        (Locality::One(input), _) => {
            Action::Look(lookups.iter().position(|known| known.node == node).unwrap_or_else(|| {
                lookups.push(Lookup::new(rulebook, node, input));
                lookups.len() - 1
            }))
        }
        _ => Action::Shared(node),
    };
    Plan { actions: nodes.iter().map(action).collect(), results: targets.iter().map(|&id| row(id)).collect() }
}

/// Carries out a plan for some patches.
fn carry_out(
    plan: &Plan,
    patches: &[u32],
    lookups: &mut [Lookup],
    inputs: (&[Layer], Id),
    registers: &mut [f64],
    rows: &mut [Row],
) {
    let (layers, first_input) = inputs;
    for (k, action) in plan.actions.iter().enumerate() {
        let (earlier, later) = rows.split_at_mut(k);
        let row = &mut later[0];
        match *action {
            Action::Shared(node) => row.fill(registers[node], patches.len()),
            Action::Look(k) => {
                let layer = &layers[lookups[k].input - first_input];
                lookups[k].gather(layer, patches, registers, row);
            }
            Action::Compute(node, a, b) => row.combine(node, &earlier[a], &earlier[b], patches.len()),
        }
    }
}

impl Chances {
    pub fn new(grid: &Grid) -> Self {
        let (rulebook, mut lookups) = (&*grid.rulebook, Vec::new());
        let rules: Vec<Plan> = rulebook.states.iter().map(|own| plan(rulebook, &own.values, &mut lookups)).collect();
        let mut of_bodies = |bodies: &[Id]| {
            let is_plain = bodies.iter().all(|&body| rulebook.localities[body] == Locality::None);
            bodies.iter().filter(|_| !is_plain).map(|&body| plan(rulebook, &[body], &mut lookups)).collect()
        };
        let bodies: Vec<Vec<Plan>> = rulebook.fields.iter().map(|field| of_bodies(&field.bodies)).collect();
        let longest = rules.iter().chain(bodies.iter().flatten()).map(|plan| plan.actions.len()).max().unwrap_or(0);
        let mut layers: Vec<Layer> =
            (0..rulebook.fields.len() + rulebook.gaps.len()).map(|_| Layer::Uniform(0.0)).collect();
        let uses_age = lookups.iter().any(|lookup| lookup.input == rulebook.age);
        layers.push(if uses_age {
            Layer::Coded { codes: vec![0; grid.cells.len()], per: 1.0 }
        } else {
            Layer::Uniform(0.0)
        });
        let of_age = || lookups.iter().filter(|lookup| lookup.input == rulebook.age);
        let cases = Cases::new(rulebook, of_age().map(|lookup| lookup.node).collect(), grid.cells.len());
        Self {
            cases: cases.filter(|_| !of_age().any(|lookup| lookup.is_fleeting)),
            first_input: rulebook.age + 1 - layers.len(),
            layers,
            lookups,
            rules,
            bodies,
            rows: vec![Row::ZERO; longest],
            sorted: vec![0; grid.cells.len()],
            bounds: Vec::new(),
            reaches: vec![(f64::NAN, 0); rulebook.gaps.len()],
            uses_age,
            values: vec![0.0; grid.cells.len()],
            marks: vec![0; grid.cells.len()],
        }
    }

    fn sort(&mut self, grid: &Grid) {
        self.bounds.clear();
        for (strip, cells) in grid.cells.chunks(STRIP).enumerate() {
            let (first, mut places) = (strip * STRIP, [0usize; 256]);
            cells.iter().for_each(|&state| places[usize::from(state)] += 1);
            let mut next = first;
            for place in &mut places[..grid.counts.len()] {
                self.bounds.push(next);
                next += std::mem::replace(place, next);
            }
            for (&state, patch) in cells.iter().zip(first as u32..) {
                let place = &mut places[usize::from(state)];
                self.sorted[*place] = patch;
                *place += 1;
            }
        }
        self.bounds.push(grid.cells.len());
    }

    fn open_gaps(&mut self, grid: &mut Grid) {
        let (side, gaps) = (grid.side as u32, &grid.rulebook.gaps);
        let Some([x, y]) = (!gaps.is_empty()).then(|| [(); 2].map(|()| grid.years.stream.below(side))) else { return };
        for (&(input, share), known) in gaps.iter().zip(&mut self.reaches) {
            let share = grid.registers[share].clamp(0.0, 1.0);
            if known.0 != share {
                *known = (share, Disc::reach_for(share, side));
            }
            let layer = &mut self.layers[input - self.first_input];
            let mut codes = layer.take_codes(grid.cells.len());
            codes.fill(0);
            Disc { x, y, reach: known.1 }.for_each(side, |patch| codes[patch] = 1);
            *layer = Layer::Coded { codes, per: 1.0 };
        }
    }

    /// Sets `marks` if every patch adds 0 or 1 to a field, and says so. Otherwise sets `values`.
    fn weigh(&mut self, grid: &mut Grid, field: usize) -> bool {
        let is_mark = |value: &f64| *value == 0.0 || *value == 1.0;
        let (bodies, plans) = (&grid.rulebook.fields[field].bodies, &self.bodies[field]);
        if plans.is_empty() {
            let mut weights = [0.0; 256];
            weights.iter_mut().zip(bodies).for_each(|(weight, &body)| *weight = grid.registers[body]);
            let (marks, are_marks) = (weights.map(|weight| weight as u8), weights.iter().all(is_mark));
            match are_marks {
                true => {
                    self.marks.iter_mut().zip(&grid.cells).for_each(|(mark, &state)| *mark = marks[usize::from(state)])
                }
                false => self
                    .values
                    .iter_mut()
                    .zip(&grid.cells)
                    .for_each(|(value, &state)| *value = weights[usize::from(state)]),
            }
            return are_marks;
        }
        self.values.fill(0.0);
        for (k, ends) in self.bounds.windows(2).enumerate().filter(|(k, _)| bodies[k % plans.len()] != ZERO) {
            let plan = &plans[k % plans.len()];
            for patches in self.sorted[ends[0]..ends[1]].chunks(BLOCK) {
                carry_out(
                    plan,
                    patches,
                    &mut self.lookups,
                    (&self.layers, self.first_input),
                    &mut grid.registers,
                    &mut self.rows,
                );
                patches
                    .iter()
                    .zip(self.rows[plan.results[0]].values())
                    .for_each(|(&patch, &value)| self.values[patch as usize] = value);
            }
        }
        self.marks.iter_mut().zip(&self.values).for_each(|(mark, &value)| *mark = u8::from(value != 0.0));
        self.values.iter().fold(true, |all, value| all & is_mark(value))
    }

    /// Takes the means of a field from `marks`, or else from `values`.
    fn spread(&mut self, grid: &Grid, field: usize, are_marks: bool) {
        let layer = &mut self.layers[grid.rulebook.fields[field].input - self.first_input];
        let count = grid.cells.len();
        if are_marks {
            return layer.count(&self.marks, grid.width_of(field));
        }
        let Some(width) = grid.width_of(field) else {
            return *layer = Layer::Uniform(self.values.iter().sum::<f64>() / count as f64);
        };
        let area = f64::from(width * width);
        let grain = GRAIN * self.values.iter().fold(f64::MIN_POSITIVE / GRAIN, |most, value| most.max(value.abs()));
        let is_defined = self.values.iter().all(|value| value.is_finite());
        let mut means = Vec::with_capacity(count);
        let add_row = |_, sums: &[i64]| {
            means.extend(sums.iter().map(|&sum| if is_defined { sum as f64 * grain / area } else { f64::NAN }))
        };
        torus::window_sums(&self.values, width as usize, |value| (value / grain) as i64, add_row);
        *layer = Layer::Real(means);
    }

    /// Why one of these patches cannot go on, if its chances are out of bounds by more than rounding.
    #[cold]
    fn inspect(&self, grid: &mut Grid, state: usize, patches: &[u32]) -> Result<(), Halt> {
        for (k, &patch) in patches.iter().enumerate() {
            let chances = || self.rules[state].results.iter().map(|&row| self.rows[row].values()[k]);
            if !(chances().all(|chance| chance >= -SLACK) && chances().sum::<f64>() <= 1.0 + SLACK) {
                self.layers
                    .iter()
                    .zip(self.first_input..)
                    .for_each(|(layer, input)| grid.registers[input] = layer.at(patch as usize));
                grid.rulebook.check_patch(state, &mut grid.registers)?;
            }
        }
        Ok(())
    }

    /// Sets `marks` to 1 in the patches that follow a rule, and moves those.
    fn follow_rules(&mut self, grid: &mut Grid) -> Result<(), Halt> {
        let rulebook = grid.rulebook.clone();
        // A copy of the stream can stay in the processor's registers.
        let (mut stream, mut choices) = (grid.years.stream.clone(), Row::ZERO);
        self.values.iter_mut().for_each(|draw| *draw = stream.uniform());
        grid.years.stream = stream;
        self.marks.fill(0);
        for (k, ends) in self.bounds.windows(2).enumerate() {
            let state = k % self.rules.len();
            let (plan, targets) = (&self.rules[state], &rulebook.states[state].targets);
            for patches in self.sorted[ends[0]..ends[1]].chunks(BLOCK).filter(|_| !targets.is_empty()) {
                carry_out(
                    plan,
                    patches,
                    &mut self.lookups,
                    (&self.layers, self.first_input),
                    &mut grid.registers,
                    &mut self.rows,
                );
                for (draw, &patch) in choices.values_mut().iter_mut().zip(patches) {
                    *draw = self.values[patch as usize];
                }
                if !choices.choose(&self.rows, &plan.results, patches.len()) {
                    self.inspect(grid, state, patches)?;
                }
                for (&patch, &passed) in patches.iter().zip(choices.values()) {
                    let target = targets.get(passed as u32 as usize);
                    grid.cells[patch as usize] = target.copied().unwrap_or(state as u8);
                    self.marks[patch as usize] = u8::from(target.is_some());
                }
            }
        }
        Ok(())
    }

    /// Fills the fields' layers by way of the cases. `None` if those have turned out too many.
    fn spread_by_cases(&mut self, grid: &mut Grid, cases: &mut Cases) -> Option<()> {
        let mut radices = vec![2; self.layers.len() - 1];
        for (position, field) in grid.rulebook.fields.iter().enumerate() {
            let width = grid.width_of(position);
            radices[field.input - self.first_input] = width.map_or(1, |width| (width * width + 1) as usize);
        }
        cases.sort(grid, self.ages(), radices)?;
        for field in 0..self.bodies.len() {
            let layer = &mut self.layers[grid.rulebook.fields[field].input - self.first_input];
            cases.spread(grid, field, layer, &mut self.marks)?;
        }
        Some(())
    }

    fn follow_by_cases(&mut self, grid: &mut Grid, cases: &mut Cases) -> Result<(), Halt> {
        cases.assign(grid, &self.layers);
        for (state, plan) in self.rules.iter().enumerate() {
            for examples in cases.examples(grid, state).chunks(BLOCK) {
                let inputs = (&self.layers[..], self.first_input);
                carry_out(plan, examples, &mut self.lookups, inputs, &mut grid.registers, &mut self.rows);
                if !cases.learn(examples, &self.rows, &plan.results) {
                    self.inspect(grid, state, examples)?;
                }
            }
        }
        cases.follow_rules(grid, &mut self.marks);
        Ok(())
    }

    fn follow_by_blocks(&mut self, grid: &mut Grid) -> Result<(), Halt> {
        self.sort(grid);
        for field in census::take(grid, &mut self.layers, self.first_input) {
            let are_marks = self.weigh(grid, field);
            self.spread(grid, field, are_marks);
        }
        self.follow_rules(grid)?;
        grid.count();
        Ok(())
    }

    fn ages(&mut self) -> &mut [u32] {
        if let Some(Layer::Coded { codes, .. }) = self.layers.last_mut() { codes } else { &mut [] }
    }
}

impl Engine for Chances {
    fn advance(&mut self, grid: &mut Grid, _: f64) -> Result<(), Halt> {
        grid.set_shares(grid.time);
        grid.rulebook.shared_tape.run(&mut grid.registers);
        grid.rulebook.check_draws(&mut grid.registers)?;
        self.open_gaps(grid);
        self.lookups.iter_mut().for_each(Lookup::begin_step);
        match self.cases.take().and_then(|mut cases| self.spread_by_cases(grid, &mut cases).map(|()| cases)) {
            Some(mut cases) => {
                self.follow_by_cases(grid, &mut cases)?;
                self.cases = Some(cases);
            }
            None => self.follow_by_blocks(grid)?,
        }
        if self.uses_age {
            let marks = std::mem::take(&mut self.marks);
            self.ages().iter_mut().zip(&marks).for_each(|(age, &mark)| *age = if mark == 0 { *age + 1 } else { 0 });
            self.marks = marks;
        }
        Ok(())
    }

    fn changed(&mut self, _: &Grid, patches: &[usize]) {
        if self.uses_age {
            patches.iter().for_each(|&patch| self.ages()[patch] = 0);
        }
    }

    fn cost(&self, grid: &Grid) -> u64 {
        grid.cells.len() as u64 * (8 + 2 * self.bodies.len() + self.rows.len() / 2) as u64
    }
}
