//! Integrals over time of everything that a run records, and its extremes.

use super::evaluator::Evaluator;
use super::stepping::SolverStep;

/// The nodes and weights of the three-point Gauss rule, from 0 to 1.
pub(super) const GAUSS: [(f64, f64); 3] =
    [(0.112_701_665_379_258_3, 5.0 / 18.0), (0.5, 8.0 / 18.0), (0.887_298_334_620_741_7, 5.0 / 18.0)];
/// A step is cut into a panel for each e-fold that it covers, but no more than this many.
const MOST_PANELS: f64 = 256.0;

/// A variable whose range is below this share of its size is not moving.
const STILL: f64 = 1e-7;

pub(super) fn moves(least: f64, greatest: f64) -> bool {
    greatest - least > STILL * greatest.abs().max(least.abs())
}

pub(super) struct Averages {
    evaluator: Evaluator,
    /// The fewest panels in a step.
    panels: f64,
    pub areas: Vec<f64>,
    pub duration: f64,
    pub least: Vec<f64>,
    pub greatest: Vec<f64>,
    y: Vec<f64>,
    values: Vec<f64>,
}

impl Averages {
    pub fn new(evaluator: &Evaluator, panels: u32) -> Self {
        let count = evaluator.system.recorded.len();
        Self {
            evaluator: evaluator.clone(),
            panels: panels.into(),
            areas: vec![0.0; count],
            duration: 0.0,
            least: vec![f64::INFINITY; count],
            greatest: vec![f64::NEG_INFINITY; count],
            y: vec![0.0; evaluator.system.n],
            values: vec![0.0; count],
        }
    }

    fn sample(&mut self, step: &SolverStep, after: f64, weight: f64) {
        step.interpolate(after, &mut self.y);
        step.coordinates.values(&self.y, self.evaluator.point());
        self.evaluator.set_time(step.season.clock(step.from + after));
        self.evaluator.record(&mut self.values);
        for (k, &value) in self.values.iter().enumerate() {
            self.areas[k] += if weight > 0.0 { weight * value } else { 0.0 };
            self.least[k] = self.least[k].min(value);
            self.greatest[k] = self.greatest[k].max(value);
        }
    }

    /// Takes in the part of a step between two times after its start.
    pub fn add_part(&mut self, step: &SolverStep, from: f64, to: f64) {
        let e_folds =
            step.coordinates.logged.iter().map(|i| (step.after[i] - step.before[i]).abs()).fold(0.0, f64::max);
        let panels = (e_folds.clamp(self.panels, MOST_PANELS) * (to - from) / step.duration).ceil().max(1.0);
        let width = (to - from) / panels;
        for panel in 0..panels as u32 {
            for (node, weight) in GAUSS {
                self.sample(step, from + (f64::from(panel) + node) * width, weight * width);
            }
        }
        // Under pulses, the extremes lie at the ends of steps.
        self.sample(step, from, 0.0);
        self.sample(step, to, 0.0);
        self.duration += to - from;
    }

    pub fn add(&mut self, step: &SolverStep) {
        self.add_part(step, 0.0, step.duration);
    }

    pub fn means(&self) -> Vec<f64> {
        self.areas.iter().map(|area| area / self.duration).collect()
    }

    /// Begins new integrals. The extremes stay.
    pub fn clear(&mut self) {
        self.areas.fill(0.0);
        self.duration = 0.0;
    }
}
