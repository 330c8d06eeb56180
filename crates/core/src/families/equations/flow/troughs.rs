//! Recognises a cycle that never repeats, because a species sinks ever deeper before it comes back.

use super::super::stepping::SolverStep;

/// A variable is in a trough when it is this many e-folds below its peak, and back when it is within a few.
const SUNK: f64 = 30.0;
const BACK: f64 = 8.0;
/// Past this depth nothing else feels it, so troughs that still deepen will go on doing so.
const NEGLIGIBLE_DEPTH: f64 = 1000.0;
/// Each of three troughs must be deeper than the one before by this factor.
const DEEPENING: f64 = 1.02;
/// A variable whose mean over the last turn is below this share of its peak has no part in the turns.
const NEGLIGIBLE_SHARE: f64 = 1e-12;

#[derive(Clone, Default)]
struct Record {
    peak: f64,
    /// The depth of the present trough, and of the last two.
    depth: f64,
    earlier: [f64; 2],
    /// The integrals at its last comeback.
    areas: Vec<f64>,
    time: f64,
}

pub(super) struct Troughs {
    records: Vec<Record>,
    areas: Vec<f64>,
    /// The means over the last turn, once the troughs are known to deepen for ever.
    pub endless: Option<Vec<f64>>,
}

impl Troughs {
    pub fn new(y: &[f64]) -> Self {
        Self {
            records: y.iter().map(|&peak| Record { peak, ..Record::default() }).collect(),
            areas: vec![0.0; y.len()],
            endless: None,
        }
    }

    /// Takes in a step that ends at the values `x`.
    #[inline]
    pub fn watch(&mut self, step: &SolverStep, x: &[f64]) {
        self.areas.iter_mut().zip(x).for_each(|(area, x)| *area += x * step.duration);
        for i in step.coordinates.logged.iter() {
            let record = &mut self.records[i];
            record.peak = record.peak.max(step.after[i]);
            let depth = record.peak - step.after[i];
            record.depth = record.depth.max(depth);
            if depth < BACK && record.depth > SUNK {
                self.come_back(i, step);
            }
        }
    }

    fn come_back(&mut self, i: usize, step: &SolverStep) {
        let Record { depth, earlier: [first, second], ref areas, time, .. } = self.records[i];
        if first > 0.0 && second > DEEPENING * first && depth > DEEPENING * second && depth > NEGLIGIBLE_DEPTH {
            let mean = |j: usize| {
                let mean = (self.areas[j] - areas[j]) / (step.to() - time);
                let is_negligible = step.coordinates.logged.contains(j)
                    && mean < NEGLIGIBLE_SHARE * step.coordinates.level(j, self.records[j].peak).exp();
                if is_negligible { 0.0 } else { mean }
            };
            self.endless = Some((0..areas.len()).map(mean).collect());
        }
        self.records[i] = Record {
            depth: 0.0,
            earlier: [second, depth],
            areas: self.areas.clone(),
            time: step.to(),
            ..self.records[i]
        };
    }
}
