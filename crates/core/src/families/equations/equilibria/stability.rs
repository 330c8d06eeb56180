//! Whether an equilibrium can be invaded, and whether it is stable.

use super::super::evaluator::support;
use super::{Equilibrium, Search};
use crate::model::Stability;
use crate::numerics::linear::{self, largest};
use crate::numerics::{Sign, VariableSet};

/// A rate this small, against the terms that it is the sum of, is rounding error: an invader with it does not persist.
const ROUNDING: f64 = 1e-12;
/// A rate beyond this share of the usual ones is not rounding error, and its terms need not be looked at.
const CLEAR: f64 = 1e-9;
/// The share of its typical size at which a variable stands for its limit at 0.
const TRACE: f64 = 1e-60;
/// The share of its typical size at which a species with no first-order growth shows its second-order growth.
const FEW: f64 = 1e-4;
/// A trajectory is at rest if its rates cancel to this share, which is what the solver's tolerance leaves.
const AT_REST: f64 = 1e-10;
/// There an eigenvalue below this share of the others is 0, and so is a fading variable below this share of its size.
const FLAT: f64 = 1e-8;

impl Search {
    /// The growth per capita of a trace of variable `i` at `self.x`, with nothing else added.
    pub(super) fn growth_alone(&mut self, i: usize) -> f64 {
        self.growth_at(i, TRACE)
    }

    fn growth_at(&mut self, i: usize, share: f64) -> f64 {
        let density = share * self.scales.sizes[i];
        self.evaluator.move_to(&self.x).point()[i] = density;
        self.evaluator.compute_growth_rates().rate(i) / density
    }

    /// The growth of the `invader`, while it is rare, at the equilibrium `x`. Rounding error is made 0.
    pub fn invasion_rate(&mut self, x: &[f64], invader: VariableSet) -> f64 {
        let rate = linear::leading(&self.jacobian(x, invader));
        let rate = match invader.iter().next().filter(|_| rate.is_nan() && invader.len() == 1) {
            Some(only) if self.evaluator.effect(only, only).is_infinite() => self.evaluator.effect(only, only),
            Some(only) => self.growth_alone(only),
            _ => rate,
        };
        self.evaluator.move_to(x).compute_derivatives();
        let rounding = self.roundings(invader).into_iter().fold(0.0, f64::max);
        if rate.abs() <= rounding && rate.is_finite() { 0.0 } else { rate }
    }

    /// The rounding error in the growth of each of the `absent` variables, at the evaluator's point.
    fn roundings(&self, absent: VariableSet) -> Vec<f64> {
        let term_sizes = self.evaluator.term_sizes();
        let size = |i: usize| {
            if self.evaluator.system.is_per_capita(i) { term_sizes[i].growth_rate } else { term_sizes[i].derivative }
        };
        absent.iter().map(|i| ROUNDING * size(i)).map(|error| if error.is_finite() { error } else { 0.0 }).collect()
    }

    /// The sign of the growth of the `absent` variables at `self.x`, once the derivatives are computed.
    fn invasion_sign(&mut self, absent: VariableSet) -> Sign {
        let (clear, n) = (CLEAR * self.scales.typical_rate, absent.len());
        let here = &self.evaluator;
        if here.system.per_capita.includes(absent) {
            let fastest = absent.iter().map(|i| here.growth_rate(i)).fold(f64::NEG_INFINITY, f64::max);
            if fastest.abs() > clear {
                return if fastest > 0.0 { Sign::Positive } else { Sign::Negative };
            }
        } else if linear::grows_faster_than(self.fill_jacobian(absent), clear) {
            return Sign::Positive;
        } else if !linear::grows_faster_than(self.fill_jacobian(absent), -clear) {
            return Sign::Negative;
        }
        let roundings = self.roundings(absent);
        let mut grows_with = |way: f64| {
            let matrix = self.fill_jacobian(absent);
            // The least positive number settles an exact 0, which has no terms and so no rounding error.
            (0..n).for_each(|k| matrix[k * n + k] += way * (roundings[k] + f64::MIN_POSITIVE));
            linear::grows_faster_than(matrix, 0.0)
        };
        if grows_with(-1.0) {
            Sign::Positive
        } else if grows_with(1.0) {
            Sign::Zero
        } else {
            Sign::Negative
        }
    }

    /// Turns each total's eigenvalue of 0, in the scaled Jacobian among `keep`, into one below all the others.
    pub(super) fn damp_totals(&mut self, keep: VariableSet) {
        let (n, free) = (keep.len(), self.free());
        for total in &self.totals {
            let pull = n as f64 * largest(&self.matrix[..n * n]).max(self.scales.typical_rate);
            let weights: Vec<f64> =
                keep.iter().map(|i| total.weights[i] * Self::unit(&self.scales, free, i, self.x[i])).collect();
            let square: f64 = weights.iter().map(|weight| weight * weight).sum();
            for k in (0..n * n).filter(|_| square > 0.0) {
                self.matrix[k] -= pull * weights[k / n] * weights[k % n] / square;
            }
        }
    }

    fn stability(&mut self, support: VariableSet) -> Option<Stability> {
        let count = support.len().pow(2);
        self.fill_jacobian(support);
        self.damp_totals(support);
        let scale = largest(&self.matrix[..count]);
        if support.is_empty()
            || linear::is_clearly_stable(&self.matrix[..count]) && scale > CLEAR * self.scales.typical_rate
        {
            return Some(Stability::Stable);
        }
        let [leading, _] = linear::eigenvalues(&self.matrix[..count])?[0];
        let own_terms = || {
            let term_sizes = self.evaluator.term_sizes();
            let per_capita = self.evaluator.system.per_capita;
            support
                .iter()
                .map(|i| term_sizes[i].derivative * if per_capita.contains(i) { self.x[i] } else { 1.0 })
                .fold(0.0, f64::max)
        };
        let rounding = ROUNDING * if scale > CLEAR * self.scales.typical_rate { scale } else { own_terms().max(scale) };
        Some(if leading > rounding {
            Stability::Unstable
        } else if leading >= -rounding {
            Stability::Centre
        } else {
            Stability::Stable
        })
    }

    /// `self.x` as an equilibrium, unless something that it holds at 0 would rise.
    pub(super) fn classify(&mut self, support: VariableSet) -> Option<Equilibrium> {
        let absent = self.reachable - support;
        let here = self.evaluator.move_to(&self.x).compute_derivatives();
        let is_singular = absent.iter().any(|i| here.growth_rate(i).is_nan() || here.effect(i, i).is_nan());
        let held = (absent - here.system.per_capita).filter(|i| here.growth_rate(i).abs() > 0.0);
        let rising = held.filter(|i| here.growth_rate(i) > 0.0);
        let is_clear = |i: usize| here.growth_rate(i) > CLEAR * self.scales.typical_rate * self.scales.sizes[i];
        if rising.iter().any(|i| is_clear(i) || here.growth_rate(i) > ROUNDING * here.term_sizes()[i].growth_rate) {
            return None;
        }
        let invasion = if is_singular { Sign::Unknown } else { self.invasion_sign(absent - held) };
        let here = &self.evaluator;
        let clear = CLEAR * self.scales.typical_rate;
        let invaders =
            match (invasion, (absent - held).filter(|i| here.system.is_per_capita(i) && here.growth_rate(i) > clear)) {
                (Sign::Positive, VariableSet::EMPTY) => absent - held,
                (_, growing) => growing,
            };
        let stability = match invasion {
            Sign::Unknown => Stability::Singular,
            Sign::Positive => Stability::Invadable,
            Sign::Negative => self.stability(support)?,
            Sign::Zero => match self.stability(support)? {
                // A species with no growth when rare may have some when it is merely scarce.
                Stability::Stable if (absent - held).iter().any(|i| self.gains_from_numbers(i, support)) => {
                    Stability::Centre
                }
                stability => stability,
            },
        };
        let marginal = invasion == Sign::Zero || !rising.is_empty();
        Some(Equilibrium { x: self.x.clone(), support, stability, invaders, marginal })
    }

    /// Takes from the root in `self.x` any variable that is above 0 only by the rounding error of its inflow.
    pub(super) fn without_rounding_error(&mut self, support: VariableSet) -> VariableSet {
        let system = self.evaluator.system.clone();
        let slight = (support - system.per_capita - system.free).filter(|i| self.x[i] < CLEAR * self.scales.sizes[i]);
        let spurious = slight.filter(|i| {
            self.evaluator.move_to(&self.x).point()[i] = 0.0;
            let here = self.evaluator.compute_growth_rates();
            let inflow = here.term_sizes()[i].growth_rate;
            inflow > 0.0 && here.growth_rate(i).abs() <= ROUNDING * inflow
        });
        spurious.iter().for_each(|i| self.x[i] = 0.0);
        support - spurious
    }

    /// Whether a few of variable `i` grow at `self.x`: at once, or when the `residents` have made room for them.
    fn gains_from_numbers(&mut self, i: usize, residents: VariableSet) -> bool {
        let (few, none) = (self.growth_at(i, FEW), self.growth_alone(i));
        if few > 0.0 && few > none.abs() / FEW {
            return true;
        }
        let root = self.x.clone();
        self.x[i] = FEW * self.scales.sizes[i];
        let have_adjusted = !residents.is_empty() && self.newton(residents | VariableSet::only(i), residents);
        let gains = have_adjusted && self.growth_at(i, FEW) > (none.abs() / FEW).max(CLEAR * self.scales.typical_rate);
        self.x = root;
        gains
    }

    /// The point at which a trajectory at `x` rests, if that is a neutral balance: one of a line of equilibria, which
    /// Newton's method may not settle on.
    pub fn neutral_rest(&mut self, x: &[f64]) -> Option<Vec<f64>> {
        let here = self.evaluator.move_to(x).compute_growth_rates();
        let is_trace = |i: usize, share: f64| x[i].abs() < share * self.scales.sizes[i];
        let gone = here.system.all().filter(|i| is_trace(i, FLAT) && (here.rate(i) * x[i] < 0.0 || is_trace(i, TRACE)));
        self.x.copy_from_slice(x);
        gone.iter().for_each(|i| self.x[i] = 0.0);
        let present = support(&self.x) | self.free();
        let here = self.evaluator.move_to(&self.x).compute_derivatives();
        let term_sizes = here.term_sizes();
        let cancels = |i: usize| here.growth_rate(i).abs() <= AT_REST * term_sizes[i].growth_rate;
        if !present.iter().all(cancels) || self.classify(present)?.stability == Stability::Invadable {
            return None;
        }
        self.evaluator.move_to(&self.x).compute_derivatives();
        self.fill_jacobian(present);
        self.damp_totals(present);
        let scale = largest(&self.matrix[..present.len().pow(2)]);
        (linear::leading(&self.matrix[..present.len().pow(2)]).abs() <= FLAT * scale).then(|| self.x.clone())
    }
}
