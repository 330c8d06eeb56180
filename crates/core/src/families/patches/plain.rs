//! The rules read straight from their text, patch by patch. The tests hold the fast engines to it.

use super::Patches;
use super::grid::{Engine, Grid, Lattice};
use crate::language::file::File;
use crate::language::function::truth;
use crate::language::syntax::Expr;
use crate::model::{Halt, Model, Simulation, Step};
use crate::numerics::random::Stream;
use crate::numerics::torus::Disc;

#[derive(Clone)]
struct Plain {
    file: File,
    values: Vec<(String, f64)>,
    ages: Vec<f64>,
    centre: [u32; 2],
}

impl Plain {
    /// `is_inside` is whether this is within `near`, where a state is 1 in a patch that is in it.
    fn value(&self, grid: &Grid, expr: &Expr, patch: usize, is_inside: bool) -> f64 {
        let (file, side) = (&self.file, grid.side);
        let apart = |a: usize, b: usize| a.abs_diff(b).min(side - a.abs_diff(b));
        expr.value(&|name| {
            if let Some(state) = file.states.iter().position(|state| state.key == name) {
                let is_it = |&cell: &u8| usize::from(cell) == state;
                let share = || grid.cells.iter().filter(|cell| is_it(cell)).count() as f64 / grid.cells.len() as f64;
                if is_inside { truth(is_it(&grid.cells[patch])) } else { share() }
            } else if let Some(near) = file.neighbourhoods.iter().find(|near| near.name == name) {
                let radius = self.value(grid, &near.radius, patch, false) as usize;
                let is_near =
                    |other: &usize| apart(other / side, patch / side).max(apart(other % side, patch % side)) <= radius;
                let values: Vec<f64> =
                    (0..side * side).filter(is_near).map(|other| self.value(grid, &near.body, other, true)).collect();
                values.iter().sum::<f64>() / values.len() as f64
            } else if let Some(gap) = file.gaps.iter().find(|gap| gap.name == name) {
                let [dx, dy] =
                    [apart(patch % side, self.centre[0] as usize), apart(patch / side, self.centre[1] as usize)];
                truth(
                    (dx * dx + dy * dy) as i64
                        <= Disc::reach_for(self.value(grid, &gap.right, patch, false), side as u32),
                )
            } else if let Some(definition) = file.definitions.iter().find(|one| one.name == name) {
                self.value(grid, &definition.right, patch, is_inside)
            } else if let Some(k) = file.draws.iter().position(|draw| draw.variate() == name) {
                grid.registers[grid.rulebook.first_variate + k]
            } else {
                match name {
                    "t" => grid.time,
                    "age" => self.ages[patch],
                    _ => self.values.iter().find(|(key, _)| key == name).unwrap().1,
                }
            }
        })
    }

    /// The rate or the chance of each rule for a patch, with the state that it leads to.
    fn fortunes(&self, grid: &Grid, patch: usize) -> Vec<(f64, u8)> {
        let rules = self.file.rules.iter().filter(|rule| rule.from == usize::from(grid.cells[patch]));
        rules.map(|rule| (self.value(grid, &rule.right, patch, false), rule.to as u8)).collect()
    }

    fn step(&mut self, grid: &mut Grid) {
        if !self.file.gaps.is_empty() {
            self.centre = [(); 2].map(|()| grid.years.stream.below(grid.side as u32));
        }
        let all: Vec<Vec<(f64, u8)>> = (0..grid.cells.len()).map(|patch| self.fortunes(grid, patch)).collect();
        for (patch, fortunes) in all.iter().enumerate() {
            let chosen = pick(fortunes.iter().copied(), grid.years.stream.uniform());
            grid.cells[patch] = chosen.unwrap_or(grid.cells[patch]);
            self.ages[patch] = if chosen.is_some() { 0.0 } else { self.ages[patch] + 1.0 };
        }
    }

    /// By Gillespie's direct method.
    fn run(&self, grid: &mut Grid, mut span: f64) {
        loop {
            let events =
                |patch: usize| self.fortunes(grid, patch).into_iter().map(move |(rate, to)| (rate, (patch, to)));
            let events: Vec<(f64, (usize, u8))> = (0..grid.cells.len()).flat_map(events).collect();
            let total: f64 = events.iter().map(|(rate, _)| rate).sum();
            span -= grid.years.stream.wait() / total;
            if span <= 0.0 {
                return;
            }
            let (patch, to) = pick(events.into_iter(), total * grid.years.stream.uniform()).unwrap();
            grid.cells[patch] = to;
        }
    }
}

fn pick<T>(mut choices: impl Iterator<Item = (f64, T)>, draw: f64) -> Option<T> {
    let mut sum = 0.0;
    choices.find_map(|(weight, choice)| {
        sum += weight;
        (draw < sum).then_some(choice)
    })
}

impl Engine for Plain {
    fn advance(&mut self, grid: &mut Grid, span: f64) -> Result<(), Halt> {
        if self.file.has_chances {
            self.step(grid)
        } else {
            self.run(grid, span)
        }
        grid.count();
        Ok(())
    }

    fn changed(&mut self, _: &Grid, patches: &[usize]) {
        patches.iter().for_each(|&patch| self.ages[patch] = 0.0);
    }

    fn cost(&self, _: &Grid) -> u64 {
        1
    }
}

/// A maker of the fast run and the plain one of a replicate.
fn both(text: &str) -> impl Fn(u64) -> [Lattice; 2] + use<> {
    let (typed, mut file) = (File::parse(text).unwrap(), File::parse(text).unwrap());
    let family = Patches::compile(&mut file).unwrap();
    let (rulebook, equations) = (family.rulebook().unwrap(), family.equations.clone());
    let model = Model::assemble("", &file, Box::new(family)).unwrap();
    move |replicate| {
        let defaults: Vec<f64> = model.parameters.iter().map(|parameter| parameter.default).collect();
        let p = model.with(&defaults);
        let fast = || {
            Lattice::new(rulebook.clone(), &equations, p, &equations.start_at(p).unwrap(), Stream::new(3, replicate))
        };
        let values = model.parameters.iter().map(|parameter| (parameter.key.clone(), parameter.default)).collect();
        let plain =
            Plain { file: typed.clone(), values, ages: vec![0.0; p.get("side").powi(2) as usize], centre: [0; 2] };
        [fast(), fast().with_engine(Box::new(plain))]
    }
}

#[test]
fn chances_move_every_patch_as_the_plain_rules_do() {
    let texts = [
        // Ages, gaps, two radii, and a rule back to the same state.
        "states: empty, A, B\nspared = 1 - every(3)*gap(0.2)\nseed = 1 - exp(-2*near(A and age >= 2, 2))
         empty, B -> A with spared*seed/2\nempty -> B with spared*0.4*near(B, 9)\nA -> A with spared*0.1
         A, B -> empty with 1 - spared + spared*0.4*(age > 4)",
        // Few cases at first, and then too many classes of age.
        "states: empty, A, B\nempty -> A with 0.3*near(A)\nempty -> B with 0.2*near(B, 99)\nA -> empty with age/200\nB -> empty with 0.1",
        // Weights that are not 0 or 1, a field of a field, shares of the whole, a draw and time.
        "states: empty, A, B\nwet ~ uniform(0.5, 1)\nshade = 0.3*A + 0.7*B*wet\nshelter = near(B*near(shade), 2)
         empty -> A with 0.5*wet*near(shade)\nempty -> B with shelter/2 + 0.01*mod(t, 2)\nA -> B with B*near(age)/(1 + near(age))
         A, B -> empty with 0.1*(1 - shade)",
        "index i, j = 1..5\nstates: empty, S[i]\nempty -> S[i] with i/5*near(S[i])\nS[j] -> S[i] with i/9*near(S[i]) for j in i+1..5
         S[i] -> empty with 0.2*gap(0.3) + 0.1*gap(0.6)",
        // More counts of one width than are taken in one pass, and too few of another.
        "index i, j = 1..11\nstates: empty, S[i]\nempty -> S[i] with i/12*near(S[i], 2)
         S[j] -> S[i] with i/19*near(S[i], 2) for j in i+1..11\nS[i] -> empty with 0.1 + 0.1*near(S[1] + S[2], 3)",
    ];
    for (text, side) in texts.iter().flat_map(|text| [3, 11, 26].map(|side| (text, side))) {
        let [mut fast, mut plain] = both(&format!("{text}\nside = {side}"))(0);
        let mut changes = 0;
        for step in 0..25 {
            let before = fast.grid.cells.clone();
            assert!(matches!((fast.step(), plain.step()), (Step::Taken, Step::Taken)));
            assert_eq!(fast.grid.cells, plain.grid.cells, "step {step} of {text}");
            changes += usize::from(before != fast.grid.cells);
        }
        assert!(side == 3 || changes > 15, "{text}");
    }
}

#[test]
fn rates_give_the_cover_that_the_plain_rules_do() {
    let texts = [
        // Linear, with two radii and a rate that neighbours lower.
        "empty, B -> A at 1.5*near(A)\nempty -> B at 3*near(B, 2)\nA -> empty at 0.9*(1 - near(A))\nB -> empty at 0.3\nside = 6",
        // Not linear: by counting, by the tree of sums, and by the whole landscape.
        "empty -> A at 5*near(A)^2\nempty, A -> B at 4*near(B, 3)*near(A)\nB -> empty at 2*B\nA -> empty at near(B, 9)\nside = 8",
    ];
    for text in texts {
        let (make, runs) = (both(&format!("states: empty, A, B\nA(0) = 0.3\nB(0) = 0.3\n{text}")), 120);
        let difference = |replicate| {
            let [fast, plain] = make(replicate).map(|mut lattice| {
                lattice.step();
                lattice.grid.shares()
            });
            [fast[0] - plain[0], fast[1] - plain[1]]
        };
        let differences: Vec<[f64; 2]> = (0..runs).map(difference).collect();
        for state in 0..2 {
            let mean = differences.iter().map(|pair| pair[state]).sum::<f64>() / runs as f64;
            let error = differences.iter().map(|pair| (pair[state] - mean).powi(2)).sum::<f64>().sqrt() / runs as f64;
            assert!(mean.abs() < 3.5 * error && error < 0.015, "{mean} ± {error} for {text}");
        }
    }
}
