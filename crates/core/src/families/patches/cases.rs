//! Rules with chances often meet only a few hundred cases: a state, a class of age, and a count for each neighbourhood.
//! Then each case is worked out once in a step, and a patch needs one look and one random number.

use super::grid::Grid;
use super::layer::Layer;
use super::rows::Row;
use super::rulebook::{Locality, Rulebook};
use crate::language::graph::Id;
use crate::language::tape::Tape;
use crate::numerics::random::Stream;

/// With more classes of age than this, or more cases than the first or than patches, they save no work.
const MOST_CLASSES: usize = 16;
const MOST_KINDS: usize = 64 * MOST_CLASSES;
const MOST_CASES: usize = 1 << 14;
const FEWEST_CASES: usize = 256;
/// The patches whose random numbers are drawn before any of them moves.
const BLOCK: usize = u64::BITS as usize;
const NO_PATCH: u32 = u32::MAX;

/// Ages that the rules cannot tell apart.
#[derive(Clone)]
struct AgeClass {
    example: u32,
    /// The values of all that the rules compute from age alone.
    traits: Vec<f64>,
}

#[derive(Clone)]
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
    /// For each case: a patch that is in it; the draw below which any rule is followed; and where its chances begin.
    examples: Vec<u32>,
    limits: Vec<u64>,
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
            examples: Vec::new(),
            limits: Vec::new(),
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

    /// `None` if some patch is older than any that has been classed.
    fn find_kinds(&mut self, grid: &Grid, ages: &[u32]) -> Option<()> {
        let (states, class_of_age) = (grid.counts.len() as u16, &self.class_of_age[..]);
        if ages.is_empty() {
            self.kinds.iter_mut().zip(&grid.cells).for_each(|(kind, &state)| *kind = state.into());
        }
        for ((kind, &state), &age) in self.kinds.iter_mut().zip(&grid.cells).zip(ages) {
            *kind = u16::from(state) + states * u16::from(*class_of_age.get(age as usize)?);
        }
        Some(())
    }

    /// Finds each patch's kind, and the codes that each layer will have. `None` if there are too many cases.
    /// `ages` is empty if the rules do not use them.
    pub fn sort(&mut self, grid: &mut Grid, ages: &[u32], radices: Vec<usize>) -> Option<()> {
        while self.classes.is_empty() || self.find_kinds(grid, ages).is_none() {
            self.class_next_age(grid)?;
        }
        let count =
            radices.iter().fold(grid.counts.len() * self.classes.len(), |count, &codes| count.saturating_mul(codes));
        (count <= grid.cells.len().clamp(FEWEST_CASES, MOST_CASES)).then_some(())?;
        self.radices = radices;
        self.examples.clear();
        self.examples.resize(count, NO_PATCH);
        self.limits.resize(count, 0);
        self.firsts.resize(count, 0);
        self.sums.clear();
        Some(())
    }

    /// What a patch of each kind adds to a field. `None` if that is not always 0 or 1.
    fn marks_of_kinds(&self, grid: &mut Grid, field: usize) -> Option<[u8; MOST_KINDS]> {
        let (mut of_kind, mut kind) = ([0; MOST_KINDS], 0);
        for class in &self.classes {
            grid.registers[grid.rulebook.age] = f64::from(class.example);
            self.body_tapes[field].run(&mut grid.registers);
            for weight in grid.rulebook.fields[field].bodies.iter().map(|&body| grid.registers[body]) {
                (weight == 0.0 || weight == 1.0).then_some(())?;
                of_kind[kind] = weight as u8;
                kind += 1;
            }
        }
        Some(of_kind)
    }

    /// Fills a field's layer. `None` if a patch can add anything but 0 or 1 to it.
    pub fn spread(&self, grid: &mut Grid, field: usize, layer: &mut Layer, marks: &mut [u8]) -> Option<()> {
        let of_kind = self.marks_of_kinds(grid, field)?;
        marks.iter_mut().zip(&self.kinds).for_each(|(mark, &kind)| *mark = of_kind[usize::from(kind) % MOST_KINDS]);
        layer.count(marks, grid.width_of(field));
        Some(())
    }

    /// Finds each patch's case. The last layer is age.
    pub fn assign(&mut self, grid: &Grid, layers: &[Layer]) {
        let mut stride = grid.counts.len() * self.classes.len();
        self.keys.copy_from_slice(&self.kinds);
        for (layer, radix) in layers.iter().zip(&self.radices) {
            if let Layer::Coded { codes, .. } = layer {
                self.keys.iter_mut().zip(codes).for_each(|(key, &code)| *key += stride as u16 * code as u16);
            }
            stride *= radix;
        }
        let examples = &mut self.examples[..];
        self.keys.iter().zip(0..).for_each(|(&key, patch)| examples[usize::from(key)] = patch);
    }

    /// A patch of each case that any patch in this state is in.
    pub fn examples(&self, grid: &Grid, state: usize) -> Vec<u32> {
        self.examples[state..].iter().step_by(grid.counts.len()).copied().filter(|&patch| patch != NO_PATCH).collect()
    }

    /// Takes the chances of some examples, which are in the `rows` at the positions `chances`. Says whether all are within
    /// bounds.
    pub fn learn(&mut self, examples: &[u32], rows: &[Row], chances: &[usize]) -> bool {
        let mut is_sound = true;
        for (k, &patch) in examples.iter().enumerate() {
            let (key, mut total) = (usize::from(self.keys[patch as usize]), 0.0);
            self.firsts[key] = self.sums.len() as u32;
            for chance in chances.iter().map(|&row| rows[row].values()[k]) {
                total += chance;
                is_sound &= chance >= 0.0;
                self.sums.push(total);
            }
            self.limits[key] = Stream::grains_below(total);
            is_sound &= total <= 1.0;
        }
        is_sound
    }

    /// Moves the patches that follow a rule, keeps their counts, and sets `marks` to 1 in just those.
    pub fn follow_rules(&self, grid: &mut Grid, marks: &mut [u8]) {
        marks.fill(0);
        // A copy of the stream can stay in the processor's registers.
        let (mut stream, limits) = (grid.years.stream.clone(), &self.limits[..]);
        let mut draws = [0; BLOCK];
        for (block, keys) in self.keys.chunks(BLOCK).enumerate() {
            // Movers are noted as bits, since a branch could not be foreseen.
            let mut movers = 0u64;
            for (draw, &key) in draws.iter_mut().zip(keys) {
                *draw = stream.grains();
                movers = 2 * movers + u64::from(*draw < limits[usize::from(key)]);
            }
            while movers != 0 {
                let place = keys.len() - 1 - movers.trailing_zeros() as usize;
                movers &= movers - 1;
                let (patch, draw) = (block * BLOCK + place, Stream::share_of(draws[place]));
                let from = usize::from(grid.cells[patch]);
                let targets = &grid.rulebook.states[from].targets;
                let sums = &self.sums[self.firsts[usize::from(keys[place])] as usize..][..targets.len()];
                let passed: usize = sums.iter().map(|sum| usize::from(draw >= *sum)).sum();
                grid.cells[patch] = targets[passed];
                grid.counts[from] -= 1;
                grid.counts[usize::from(targets[passed])] += 1;
                marks[patch] = 1;
            }
        }
        grid.years.stream = stream;
    }
}
