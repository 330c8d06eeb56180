//! Whatever depends on just one count, gap or age is looked up, and not computed again.

use super::layer::Layer;
use super::rows::Row;
use super::rulebook::{Locality, Rulebook};
use crate::language::graph::Id;
use crate::language::tape::Tape;

/// A table has this many entries at most. Any later code is computed each time.
const LONGEST_TABLE: usize = 1 << 16;

/// A node that depends on one input, and its value for each code so far.
#[derive(Clone)]
pub(super) struct Lookup {
    pub node: Id,
    pub input: Id,
    tape: Tape,
    table: Vec<f64>,
    /// Its value in this step, once known, if the input is the same in every patch.
    everywhere: Option<f64>,
    /// Whether it also depends on what changes from step to step.
    pub is_fleeting: bool,
}

impl Lookup {
    pub fn new(rulebook: &Rulebook, node: Id, input: Id) -> Self {
        let (graph, used) = (&rulebook.graph, rulebook.graph.needed_for(&[node]));
        let is_fleeting =
            (0..used.len()).any(|id| used[id] && rulebook.localities[id] == Locality::None && graph.reach[id].varies());
        Self { node, input, tape: Tape::varying(graph, &[node]), table: Vec::new(), everywhere: None, is_fleeting }
    }

    pub fn begin_step(&mut self) {
        self.everywhere = None;
        if self.is_fleeting {
            self.table.clear();
        }
    }

    fn compute(&self, value: f64, registers: &mut [f64]) -> f64 {
        registers[self.input] = value;
        self.tape.run(registers);
        registers[self.node]
    }

    #[inline(always)]
    fn of_code(&mut self, code: u32, per: f64, registers: &mut [f64]) -> f64 {
        match self.table.get(code as usize) {
            Some(known) if !known.is_nan() => *known,
            _ => self.learn(code, per, registers),
        }
    }

    /// Its value in one patch.
    fn at(&mut self, layer: &Layer, patch: usize, registers: &mut [f64]) -> f64 {
        match layer {
            Layer::Coded { codes, per } => self.of_code(codes[patch], *per, registers),
            Layer::Real(values) => self.compute(values[patch], registers),
            Layer::Uniform(value) => {
                let known = self.everywhere.unwrap_or_else(|| self.compute(*value, registers));
                *self.everywhere.insert(known)
            }
        }
    }

    pub fn gather(&mut self, layer: &Layer, patches: &[u32], registers: &mut [f64], row: &mut Row) {
        if let Layer::Uniform(_) = layer {
            return row.fill(self.at(layer, 0, registers), patches.len());
        }
        let places = row.values_mut().iter_mut().zip(patches);
        match layer {
            Layer::Coded { codes, per } => {
                for (value, &patch) in places {
                    *value = self.of_code(codes[patch as usize], *per, registers);
                }
            }
            _ => places.for_each(|(value, &patch)| *value = self.at(layer, patch as usize, registers)),
        }
    }

    #[cold]
    fn learn(&mut self, code: u32, per: f64, registers: &mut [f64]) -> f64 {
        let (value, code) = (self.compute(f64::from(code) / per, registers), code as usize);
        if code < LONGEST_TABLE {
            self.table.resize(self.table.len().max(code + 1), f64::NAN);
            self.table[code] = value;
        }
        value
    }
}
