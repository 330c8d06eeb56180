//! Steps of Rodas4 (Hairer & Wanner 1996, §IV.7) in several lanes at once, each with its own parameters, time and step.
//!
//! A Rosenbrock method does the same work in every step, stiff or not, so no lane waits for another. Its equations are
//! solved without pivoting: a poor pivot shows as a large error, and a shorter step mends it.

use crate::families::equations::relay::Lanes;
use crate::families::equations::system::System;
use crate::language::program::FIRST_VARIABLE;
use crate::numerics::VariableSet;
use crate::numerics::lanes::quadrupled;
use std::sync::Arc;
use wide::f64x4;

const STAGES: usize = 6;
const GAMMA: f64 = 0.25;
const FIFTH: [f64; 4] = [1.221_224_509_226_641, 6.019_134_481_288_629, 12.537_083_329_320_87, -0.687_886_036_105_895];
/// The weights of the earlier stages in each stage's point, and in its right side.
const POINTS: [&[f64]; STAGES] = [
    &[],
    &[1.544],
    &[0.946_678_528_081_582_6, 0.255_701_169_898_328_4],
    &[3.314_825_187_068_521, 2.896_124_015_972_201, 0.998_641_913_997_781_7],
    &FIFTH,
    &[FIFTH[0], FIFTH[1], FIFTH[2], FIFTH[3], 1.0],
];
const SIDES: [&[f64]; STAGES] = [
    &[],
    &[-5.6688],
    &[-2.430_093_356_833_875, -0.206_359_915_709_191_5],
    &[-0.107_352_905_815_137_5, -9.594_562_251_023_355, -20.470_286_148_096_16],
    &[7.496_443_313_967_647, -10.246_804_314_643_52, -33.999_903_528_199_05, 11.708_908_932_061_6],
    &[
        8.083_246_795_921_522,
        -7.981_132_988_064_893,
        -31.521_594_328_743_71,
        16.319_305_431_231_36,
        -6.058_818_238_834_054,
    ],
];
/// Each stage's time as a share of the step, and the weight in it of the rates' own change with time.
const TIMES: [f64; STAGES] = [0.0, 0.386, 0.21, 0.63, 1.0, 1.0];
const DRIFTS: [f64; 4] = [0.25, -0.1043, 0.1035, -0.0362];
/// The weights of the stages in the square and the cube of the curve through a step.
const BENDS: [[f64; 5]; 2] = [
    [
        10.126_235_083_445_86,
        -7.487_995_877_610_167,
        -34.800_918_615_557_47,
        -7.992_771_707_568_823,
        1.025_137_723_295_662,
    ],
    [
        -0.676_280_339_280_125_3,
        6.087_714_651_680_015,
        16.430_843_208_924_78,
        24.767_225_114_183_86,
        -6.594_389_125_716_872,
    ],
];
/// The rates' change with time is taken over this share of the step.
const MOMENT: f64 = 1e-6;
/// The error of a density that is not logged is relative to itself, down to this.
const LEAST_SCALE: f64 = 1e-100;

/// The step that each lane is to try. Its equations are given no time outside `first..=last`.
pub(super) struct Clocks {
    pub time: Lanes,
    pub step: Lanes,
    pub first: Lanes,
    pub last: Lanes,
}

/// Its coordinates are those of [`Coordinates`](crate::families::equations::coordinates::Coordinates), with every
/// variable reachable.
pub(super) struct Rodas {
    system: Arc<System>,
    logged: VariableSet,
    pub clocks: Clocks,
    /// The coordinates before the step, and after it.
    pub y: Vec<Lanes>,
    pub next: Vec<Lanes>,
    /// The sum of the step's errors, each as a share of its variable. NaN if there is no step.
    pub error: Lanes,
    registers: Vec<Lanes>,
    sizes: Vec<Lanes>,
    per_size: Vec<Lanes>,
    /// The rates at the latest point, and their change with time over a step.
    rates: Vec<Lanes>,
    drift: Vec<Lanes>,
    /// Each stage's variables, one stage after another.
    stages: Vec<Lanes>,
    /// By rows, and in the end as LU factors with the pivots inverted.
    matrix: Vec<Lanes>,
}

impl Rodas {
    pub fn new(system: &Arc<System>, logged: VariableSet) -> Self {
        let (n, one) = (system.n, Lanes::splat(1.0));
        let ones = |count: usize| vec![one; count];
        Self {
            clocks: Clocks { time: one, step: one, first: one, last: one },
            y: ones(n),
            next: ones(n),
            error: one,
            registers: ones(system.graph.nodes.len()),
            sizes: ones(n),
            per_size: ones(n),
            rates: ones(n),
            drift: ones(n),
            stages: ones(STAGES * n),
            matrix: ones(n * n),
            system: system.clone(),
            logged,
        }
    }

    /// Puts a community in a lane, with the registers that its parameters fill.
    pub fn plant(&mut self, lane: usize, registers: &[f64], sizes: &[f64], y: &[f64]) {
        self.registers.iter_mut().zip(registers).for_each(|(lanes, &value)| lanes[lane] = value);
        for (i, &size) in sizes.iter().enumerate() {
            self.sizes[i][lane] = size;
            self.per_size[i][lane] = 1.0 / size;
            self.y[i][lane] = y[i];
        }
    }

    /// Gives the equations the point `next`.
    fn set_point(&mut self) {
        for (i, x) in self.registers[FIRST_VARIABLE..][..self.system.n].iter_mut().enumerate() {
            if self.logged.contains(i) {
                x.set_to_bounded_exp(&self.next[i]);
                x.update(&self.sizes[i], &self.sizes[i], |x, size, _| x * size);
            } else {
                x.combine(&self.next[i], &self.sizes[i], |y, size| y * size);
            }
        }
    }

    /// Gives them the time at a share of the step.
    fn set_time(&mut self, share: f64) {
        let (Clocks { time, step, first, last }, share) = (&self.clocks, quadrupled(share));
        let now = &mut self.registers[FIRST_VARIABLE + self.system.n];
        now.combine(time, step, |time, step| time + share * step);
        now.update(first, last, |now, first, last| now.fast_max(first).fast_min(last));
    }

    fn read_rates(&mut self) {
        for (i, (rate, &id)) in self.rates.iter_mut().zip(&self.system.drives).enumerate() {
            if self.logged.contains(i) {
                rate.copy(&self.registers[id]);
            } else {
                let weight = if self.system.is_per_capita(i) { &self.next[i] } else { &self.per_size[i] };
                rate.combine(&self.registers[id], weight, |drive, weight| drive * weight);
            }
        }
    }

    fn compute_rates(&mut self, share: f64) {
        self.set_time(share);
        self.system.drive_tape.run_lanes(&mut self.registers);
        self.read_rates();
    }

    /// Finds the rates at the step's start, with their change over time and their slopes.
    fn linearise(&mut self) {
        if self.system.is_timed() {
            self.compute_rates(MOMENT);
            std::mem::swap(&mut self.drift, &mut self.rates);
        }
        self.set_time(0.0);
        self.system.slope_tape.run_lanes(&mut self.registers);
        self.read_rates();
        for (drift, rate) in self.drift.iter_mut().zip(&self.rates).filter(|_| self.system.is_timed()) {
            drift.update(rate, rate, |later, now, _| (later - now) * quadrupled(1.0 / MOMENT));
        }
    }

    /// Factors `1/(γ step) - J`.
    fn factor(&mut self, per_step: &Lanes) {
        let Self { system, registers, matrix, logged, .. } = self;
        let n = system.n;
        for i in 0..n {
            let weight = if system.is_per_capita(i) { &self.y[i] } else { &self.per_size[i] };
            for j in 0..n {
                let unit = if logged.contains(j) { &registers[FIRST_VARIABLE + j] } else { &self.sizes[j] };
                let entry = &mut matrix[i * n + j];
                entry.combine(&registers[system.slopes[i * n + j]], unit, |slope, unit| -(slope * unit));
                if !logged.contains(i) {
                    entry.update(weight, unit, |entry, weight, _| entry * weight);
                }
            }
            if (system.per_capita - *logged).contains(i) {
                matrix[i * n + i].add_scaled(-1.0, &registers[system.drives[i]]);
            }
            matrix[i * n + i].add_scaled(1.0 / GAMMA, per_step);
        }
        for k in 0..n {
            let (pivot_row, below) = matrix[k * n..].split_at_mut(n);
            pivot_row[k].update(per_step, per_step, |pivot, _, _| f64x4::ONE / pivot);
            for row in below.chunks_exact_mut(n) {
                let (left, right) = row.split_at_mut(k + 1);
                left[k].update(&pivot_row[k], per_step, |entry, per_pivot, _| entry * per_pivot);
                right
                    .iter_mut()
                    .zip(&pivot_row[k + 1..])
                    .for_each(|(entry, above)| entry.subtract_product(&left[k], above));
            }
        }
    }

    /// Solves for a stage, from the rates at its point.
    fn solve_stage(&mut self, stage: usize, per_step: &Lanes) {
        let n = self.system.n;
        let (earlier, own) = self.stages[..(stage + 1) * n].split_at_mut(stage * n);
        for i in 0..n {
            let (solved, rest) = own.split_at_mut(i);
            let side = &mut rest[0];
            side.set_to_weighted_sum(SIDES[stage], earlier, i, n);
            side.update(per_step, &self.rates[i], |sum, per_step, rate| sum * per_step + rate);
            if let Some(&weight) = DRIFTS.get(stage).filter(|_| self.system.is_timed()) {
                side.add_scaled(weight, &self.drift[i]);
            }
            self.matrix[i * n..].iter().zip(&*solved).for_each(|(entry, known)| side.subtract_product(entry, known));
        }
        for i in (0..n).rev() {
            let (rest, solved) = own.split_at_mut(i + 1);
            let (value, row) = (&mut rest[i], &self.matrix[i * n + i..]);
            row[1..].iter().zip(&*solved).for_each(|(entry, known)| value.subtract_product(entry, known));
            value.update(&row[0], per_step, |value, per_pivot, _| value * per_pivot);
        }
    }

    /// Fills `next` and `error`, and leaves `y`.
    pub fn attempt(&mut self) {
        let (n, mut per_step) = (self.system.n, Lanes::splat(1.0));
        per_step.update(&self.clocks.step, &self.clocks.step, |one, step, _| one / step);
        for (stage, weights) in POINTS.into_iter().enumerate() {
            for (i, (point, y)) in self.next.iter_mut().zip(&self.y).enumerate() {
                point.set_to_weighted_sum(weights, &self.stages, i, n);
                point.update(y, y, |sum, y, _| sum + y);
            }
            self.set_point();
            if stage == 0 {
                self.linearise();
                self.factor(&per_step);
            } else {
                self.compute_rates(TIMES[stage]);
            }
            self.solve_stage(stage, &per_step);
        }
        // The last stage is both the last correction and the estimate of the error.
        let (mut scale, mut sum) = (per_step, Lanes::splat(0.0));
        for (i, last) in self.stages[(STAGES - 1) * n..].iter().enumerate() {
            let is_relative = !self.logged.contains(i) && !self.system.free.contains(i);
            let least = quadrupled(if is_relative { LEAST_SCALE } else { 1.0 });
            self.next[i].update(last, last, |point, last, _| point + last);
            scale
                .combine(&self.y[i], &self.next[i], |before, after| before.abs().fast_max(after.abs()).fast_max(least));
            sum.update(last, &scale, |sum, error, scale| sum + (error / scale).abs());
        }
        self.error = sum;
    }

    /// One lane's coordinates at a share of the step that was tried.
    pub fn interpolate(&self, lane: usize, share: f64, y: &mut [f64]) {
        let n = y.len();
        for (i, y) in y.iter_mut().enumerate() {
            let [square, cube] = BENDS
                .map(|weights| weights.iter().enumerate().map(|(k, w)| w * self.stages[k * n + i][lane]).sum::<f64>());
            let rest = 1.0 - share;
            *y = rest * self.y[i][lane] + share * (self.next[i][lane] + rest * (square + share * cube));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::families::equations::Equations;
    use crate::families::equations::evaluator::Evaluator;
    use crate::language::file::File;

    /// How far from the truth one step from time 0.3 ends, and how far its middle is, for each of two steps.
    fn misses(text: &str, logged: VariableSet, truth: impl Fn(f64) -> [f64; 2]) -> [[f64; 2]; 2] {
        const START: f64 = 0.3;
        let equations = Equations::compile(&mut File::parse(text).unwrap()).unwrap();
        let (evaluator, mut rodas) = (Evaluator::new(&equations.system, &[]), Rodas::new(&equations.system, logged));
        let sizes = [2.0, 5.0];
        let coordinates = |time: f64| {
            let shares = [0, 1].map(|i| truth(time)[i] / sizes[i]);
            [0, 1].map(|i| if logged.contains(i) { shares[i].ln() } else { shares[i] })
        };
        let steps = [0.08, 0.04];
        (0..2).for_each(|lane| rodas.plant(lane, &evaluator.registers, &sizes, &coordinates(START)));
        let [time, first, last] = [START, 0.0, 9.0].map(Lanes::splat);
        rodas.clocks = Clocks { time, first, last, step: time };
        (0..2).for_each(|lane| rodas.clocks.step[lane] = steps[lane]);
        rodas.attempt();
        [1.0, 0.5].map(|share| {
            [0, 1].map(|lane| {
                let (mut y, right) = ([0.0; 2], coordinates(START + share * steps[lane]));
                rodas.interpolate(lane, share, &mut y);
                (y[0] - right[0]).hypot(y[1] - right[1])
            })
        })
    }

    #[test]
    fn halving_a_step_cuts_its_error_as_the_order_says() {
        let logistic = |t: f64| 1.0 / (1.0 + (-2.0 * t).exp());
        let steady = |logged| {
            misses("dN/dt = 2*N*(1 - N)\ndR/dt = 4*N^2*(1 - N) + N^2 - R", logged, |t| {
                [logistic(t), logistic(t).powi(2)]
            })
        };
        let forced = |logged| {
            misses("dN/dt = N*(cos(t) + R - t^2)\ndR/dt = 2*t + log(N) - sin(t)", logged, |t| [t.sin().exp(), t * t])
        };
        let ways = [VariableSet::only(0), VariableSet::EMPTY];
        for [end, middle] in [ways.map(steady), ways.map(forced)].concat() {
            assert!(end[0] < 1e-6 && end[0] > 24.0 * end[1], "{end:?}");
            assert!(middle[0] < 1e-5 && middle[0] > 12.0 * middle[1], "{middle:?}");
        }
    }
}
