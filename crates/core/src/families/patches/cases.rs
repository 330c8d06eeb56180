//! Rules with chances often meet only a few hundred cases: a state, a class of age, and a count for each neighbourhood.
//! Then each case is worked out once in a step, and a patch needs one look and one random number.

use super::grid::Grid;
use super::layer::Layer;
use super::rulebook::{Locality, Rulebook};
use crate::language::graph::Id;
use crate::language::tape::Tape;
use crate::model::Halt;

/// With more classes of age than this, or more cases than the first or than patches, they save no work.
const MOST_CLASSES: usize = 16;
const MOST_CASES: usize = 1 << 14;
const FEWEST_CASES: usize = 256;

/// Ages that the rules cannot tell apart.
struct AgeClass {
    example: u32,
    /// The values of all that the rules compute from age alone.
    traits: Vec<f64>,
}

pub(super) struct Cases {
    /// What depends on age alone and is used beside other inputs, and how to compute it.
    traits: Vec<Id>,
    trait_tape: Tape,
    classes: Vec<AgeClass>,
    class_of_age: Vec<u8>,
    /// For each field, how to compute what a patch adds to it.
    body_tapes: Vec<Tape>,
    /// For each patch: its state and class in one number, and its case.
    kinds: Vec<u16>,
    keys: Vec<u16>,
    /// For each case: the chance that any rule is followed, or NaN until it is known; and where its chances begin.
    totals: Vec<f64>,
    firsts: Vec<u32>,
    /// The running sums of the chances of each known case.
    sums: Vec<f64>,
    /// The number of codes that each layer but age has in this step.
    radices: Vec<usize>,
}

impl Cases {
    /// `traits` are the nodes through which the rules feel age. `None` if a field is made of other fields or of gaps.
    pub fn new(rulebook: &Rulebook, traits: Vec<Id>, patches: usize) -> Option<Self> {
        let is_own = |&body: &Id| [Locality::None, Locality::One(rulebook.age)].contains(&rulebook.localities[body]);
        rulebook.fields.iter().flat_map(|field| &field.bodies).all(is_own).then(|| Self {
            trait_tape: Tape::varying(&rulebook.graph, &traits),
            traits,
            classes: Vec::new(),
            class_of_age: Vec::new(),
            body_tapes: rulebook.fields.iter().map(|field| Tape::varying(&rulebook.graph, &field.bodies)).collect(),
            kinds: vec![0; patches],
            keys: vec![0; patches],
            totals: Vec::new(),
            firsts: Vec::new(),
            sums: Vec::new(),
            radices: Vec::new(),
        })
    }

    fn class_next_age(&mut self, grid: &mut Grid) -> Option<()> {
        let example = self.class_of_age.len() as u32;
        grid.registers[grid.rulebook.age] = f64::from(example);
        self.trait_tape.run(&mut grid.registers);
        let traits = || self.traits.iter().map(|&id| grid.registers[id]);
        let known = self.classes.iter().position(|class| traits().eq(class.traits.iter().copied()));
        let class = known.unwrap_or(self.classes.len());
        (class < MOST_CLASSES).then_some(())?;
        self.classes.extend(known.is_none().then(|| AgeClass { example, traits: traits().collect() }));
        self.class_of_age.push(class as u8);
        Some(())
    }

    /// Finds each patch's kind, and the codes that each layer will have. `None` if there are too many cases.
    /// `ages` is empty if the rules do not use them.
    pub fn sort(&mut self, grid: &mut Grid, ages: &[u32], radices: Vec<usize>) -> Option<()> {
        let oldest = ages.iter().fold(0, |oldest, &age| oldest.max(age as i32)) as usize;
        while self.class_of_age.len() <= oldest {
            self.class_next_age(grid)?;
        }
        let count =
            radices.iter().fold(grid.counts.len() * self.classes.len(), |count, &codes| count.saturating_mul(codes));
        (count <= grid.cells.len().clamp(FEWEST_CASES, MOST_CASES)).then_some(())?;
        self.radices = radices;
        self.totals.clear();
        self.totals.resize(count, f64::NAN);
        self.firsts.resize(count, 0);
        self.sums.clear();
        let states = grid.counts.len() as u16;
        self.kinds.iter_mut().zip(&grid.cells).for_each(|(kind, &state)| *kind = state.into());
        for (kind, &age) in self.kinds.iter_mut().zip(ages) {
            *kind += states * u16::from(self.class_of_age[age as usize]);
        }
        Some(())
    }

    /// Sets `marks` to what each patch adds to a field. `None` if that is not always 0 or 1.
    pub fn mark(&self, grid: &mut Grid, field: usize, marks: &mut [u8]) -> Option<()> {
        let mut of_kind = Vec::with_capacity(self.classes.len() * grid.counts.len());
        for class in &self.classes {
            grid.registers[grid.rulebook.age] = f64::from(class.example);
            self.body_tapes[field].run(&mut grid.registers);
            for weight in grid.rulebook.fields[field].bodies.iter().map(|&body| grid.registers[body]) {
                (weight == 0.0 || weight == 1.0).then_some(())?;
                of_kind.push(weight as u8);
            }
        }
        marks.iter_mut().zip(&self.kinds).for_each(|(mark, &kind)| *mark = of_kind[usize::from(kind)]);
        Some(())
    }

    /// Works out the case of one patch, and gives the chance that it follows any rule.
    #[cold]
    fn learn(&mut self, grid: &mut Grid, layers: &[Layer], patch: usize) -> Result<f64, Halt> {
        let (state, key) = (usize::from(grid.cells[patch]), usize::from(self.keys[patch]));
        let (rules, first) = (&grid.rulebook.states[state], grid.rulebook.age + 1 - layers.len());
        layers.iter().zip(first..).for_each(|(layer, input)| grid.registers[input] = layer.at(patch));
        rules.tape.run(&mut grid.registers);
        self.firsts[key] = self.sums.len() as u32;
        let (mut total, mut is_sound) = (0.0, true);
        for chance in rules.values.iter().map(|&id| grid.registers[id]) {
            total += chance;
            is_sound &= chance >= 0.0;
            self.sums.push(total);
        }
        if !(is_sound && total <= 1.0) {
            grid.rulebook.check_patch(state, &mut grid.registers)?;
        }
        self.totals[key] = total;
        Ok(total)
    }

    /// Moves the patches that follow a rule, and sets `marks` to 1 in just those. The last layer is age.
    pub fn follow_rules(&mut self, grid: &mut Grid, layers: &[Layer], marks: &mut [u8]) -> Result<(), Halt> {
        let mut stride = grid.counts.len() * self.classes.len();
        self.keys.copy_from_slice(&self.kinds);
        for (layer, radix) in layers.iter().zip(&self.radices) {
            if let Layer::Coded { codes, .. } = layer {
                self.keys.iter_mut().zip(codes).for_each(|(key, &code)| *key += stride as u16 * code as u16);
            }
            stride *= radix;
        }
        marks.fill(0);
        // A copy of the stream can stay in the processor's registers.
        let mut stream = grid.years.stream.clone();
        for (patch, mark) in marks.iter_mut().enumerate() {
            let (key, draw) = (usize::from(self.keys[patch]), stream.uniform());
            if draw >= self.totals[key] || self.totals[key].is_nan() && draw >= self.learn(grid, layers, patch)? {
                continue;
            }
            let targets = &grid.rulebook.states[usize::from(grid.cells[patch])].targets;
            let sums = &self.sums[self.firsts[key] as usize..][..targets.len()];
            if let Some(&target) = targets.get(sums.iter().filter(|sum| draw >= **sum).count()) {
                grid.cells[patch] = target;
                *mark = 1;
            }
        }
        grid.years.stream = stream;
        Ok(())
    }
}
