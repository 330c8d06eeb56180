//! Tells chaos from a cycle that only drifts, by whether two trajectories that start side by side come apart.

use super::{Flow, LONG_SPAN, orbit};
use crate::model::State;
use crate::numerics::linear::largest;

/// The two trajectories start this far apart, which is well above the solver's error.
const NUDGE: f64 = 1e-8;
/// On a cycle or a torus the gap grows only in step with time, and so cannot reach this.
const APART: f64 = 1e-2;
/// They are compared this many times, each after the steps of this round.
const LEGS: u32 = 16;
const LEG_ROUND: u32 = 2;

impl Flow {
    pub(super) fn is_chaotic(&mut self, state: &State) -> bool {
        let present = self.reachable(state);
        let [mut first, mut second] = [(); 2].map(|()| self.integrator(state, present, self.periodicity(present)));
        first.tolerance = orbit::TOLERANCE;
        second.tolerance = orbit::TOLERANCE;
        for (y, k) in second.y.iter_mut().zip(1..) {
            *y += NUDGE * y.abs().min(1.0) / f64::from(k);
        }
        let span = LONG_SPAN / self.main.search.scales.typical_rate;
        let mut comes_apart = || {
            first.advance(first.time + span, self.steps_in(LEG_ROUND), &mut |_| true).ok()?;
            second.advance(first.time, self.most_steps(), &mut |_| true).ok()?;
            let gaps: Vec<f64> = first.y.iter().zip(&second.y).map(|(a, b)| (a - b) / a.abs().max(1.0)).collect();
            Some(largest(&gaps) > APART)
        };
        (0..LEGS).map_while(|_| comes_apart()).any(|is_apart| is_apart)
    }
}
