//! A random community, both as a model text and as plain arithmetic that shares no code with the engine.

use crate::draws;
use std::f64::consts::TAU;

/// The plain run is this many generations long, and never slower than this, so that it ends.
const GENERATIONS: f64 = 20_000.0;
const SLOWEST_PLAIN_SPEED: f64 = 0.02;
/// Under chance, a species that cannot recover when rare is judged after about this many generations.
const EARLY: f64 = 1500.0;
const SEASON_LENGTH: f64 = 5.0;
const PULSE_INTERVAL: f64 = 2.0;
const RUNGE_KUTTA_STEPS: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Disturbance {
    None,
    Seasons,
    Pulses,
    RandomPulses,
    RandomYears,
}

#[derive(Clone, Copy, Debug)]
pub struct Design {
    pub in_steps: bool,
    pub disturbance: Disturbance,
    pub has_allee_effects: bool,
    /// The first species has juveniles, which take a step to mature.
    pub has_stages: bool,
    /// Every rate is multiplied by this.
    pub speed: f64,
}

#[derive(Clone, Debug)]
struct Species {
    growth: f64,
    /// The density at which half of the births fail. It is 0 with no Allee effect.
    half_saturation: f64,
    competition: Vec<f64>,
    death: f64,
    /// How much the disturbance affects it.
    exposure: f64,
    start: f64,
}

pub struct Community {
    pub design: Design,
    species: Vec<Species>,
}

/// What one plain run showed of one species.
#[derive(Clone, Copy, Default)]
pub struct Record {
    pub early_log_density: f64,
    pub last_log_density: f64,
    /// Over the third and the fourth quarter of the run.
    pub late_means: [f64; 2],
}

fn two_digits(value: f64) -> f64 {
    (value * 100.0).round() / 100.0
}

impl Community {
    pub fn draw(design: Design, seed: u64) -> Self {
        let mut uniform = draws(seed);
        let count = if uniform(0.0, 1.0) < 0.6 { 2 } else { 3 };
        let mut species = Vec::new();
        for i in 0..count {
            let has_allee_effect = design.has_allee_effects && (i == 0 || uniform(0.0, 1.0) < 0.5);
            species.push(Species {
                growth: two_digits(uniform(0.5, 1.6)),
                half_saturation: if has_allee_effect { two_digits(uniform(0.02, 0.2)) } else { 0.0 },
                competition: (0..count).map(|j| if i == j { 0.5 } else { two_digits(uniform(0.02, 0.75)) }).collect(),
                death: two_digits(uniform(0.05, 0.3)),
                exposure: two_digits(uniform(0.02, 0.3)),
                start: two_digits(uniform(0.1, 1.0)),
            });
        }
        Self { design, species }
    }

    pub fn len(&self) -> usize {
        self.species.len()
    }

    pub fn is_random(&self) -> bool {
        matches!(self.design.disturbance, Disturbance::RandomPulses | Disturbance::RandomYears)
    }

    /// The species are `N0`, `N1` and so on. The parameters `m` and `q` are 1, and are there to be swept.
    pub fn text(&self) -> String {
        let Design { in_steps, disturbance, has_stages, speed, .. } = self.design;
        let mut text = "m = 1, q = 1\n".to_string();
        for (i, Species { growth, half_saturation, competition, death, exposure, start }) in
            self.species.iter().enumerate()
        {
            let births = if *half_saturation > 0.0 { format!("N{i}/({half_saturation} + N{i})") } else { "1".into() };
            let crowding: Vec<String> = competition.iter().enumerate().map(|(j, a)| format!("{a}*N{j}")).collect();
            let weather = match disturbance {
                Disturbance::Seasons => format!(" + {exposure}*3*sin(2*pi*t/{SEASON_LENGTH} + {i})"),
                Disturbance::RandomYears => format!(" + {exposure}*E{i}"),
                _ => String::new(),
            };
            let rate = format!("{speed:e}*({growth}*({births} - q*({})) - m*{death}{weather})", crowding.join(" + "));
            text += &match (in_steps, has_stages && i == 0) {
                (false, _) => format!("dN{i}/dt = N{i}*{rate}\n"),
                (true, false) => format!("next N{i} = N{i}*exp({rate})\n"),
                (true, true) => format!("next J = 0.5*N0*exp({rate})\nnext N0 = 0.5*N0 + J\nJ(0) = {}\n", start / 2.0),
            };
            text += &format!("N{i}(0) = {start}\nspecies N{i}\n");
            match disturbance {
                Disturbance::RandomYears => text += &format!("E{i} ~ normal(0, 1)\n"),
                Disturbance::Pulses | Disturbance::RandomPulses => {
                    text += &format!("pulse_N{i} = {:e}\n", speed * exposure)
                }
                _ => {}
            }
        }
        text
    }

    pub fn keys(&self) -> String {
        match self.design.disturbance {
            Disturbance::Pulses => format!("pulse_interval={PULSE_INTERVAL}"),
            Disturbance::RandomPulses => format!("pulse_interval={PULSE_INTERVAL}&pulse_timing=random"),
            _ => "seed=1".into(),
        }
    }

    /// The growth per capita of each species, at these log densities.
    fn growth(&self, logs: &[f64], time: f64, speed: f64) -> [f64; 3] {
        let mut densities = [0.0; 3];
        for (density, log) in densities.iter_mut().zip(&logs[..self.len()]) {
            *density = log.exp();
        }
        let mut rates = [0.0; 3];
        for (i, one) in self.species.iter().enumerate() {
            let births =
                if one.half_saturation > 0.0 { densities[i] / (one.half_saturation + densities[i]) } else { 1.0 };
            let crowding: f64 = one.competition.iter().zip(densities).map(|(a, density)| a * density).sum();
            let has_seasons = self.design.disturbance == Disturbance::Seasons;
            let season = if has_seasons { 3.0 * (TAU * time / SEASON_LENGTH + i as f64).sin() } else { 0.0 };
            rates[i] = speed * (one.growth * (births - crowding) - one.death + one.exposure * season);
        }
        rates
    }

    fn integrate(&self, logs: &mut [f64; 3], from: f64, span: f64, speed: f64) {
        let count = (span * RUNGE_KUTTA_STEPS as f64 * speed.sqrt()).ceil();
        let h = span / count;
        for k in 0..count as usize {
            let time = from + k as f64 * h;
            let slope = |along: [f64; 3], by: f64| {
                self.growth(&std::array::from_fn::<_, 3, _>(|i| logs[i] + by * along[i]), time + by, speed)
            };
            let a = slope([0.0; 3], 0.0);
            let b = slope(a, h / 2.0);
            let c = slope(b, h / 2.0);
            let d = slope(c, h);
            *logs = std::array::from_fn(|i| logs[i] + h * (a[i] + 2.0 * b[i] + 2.0 * c[i] + d[i]) / 6.0);
        }
    }

    pub fn plain_run(&self, seed: u64) -> Vec<Record> {
        let Design { in_steps, disturbance, has_stages, speed, .. } = self.design;
        let speed = speed.max(SLOWEST_PLAIN_SPEED);
        let length = GENERATIONS / speed.sqrt();
        let mut uniform = draws(seed);
        let mut logs: [f64; 3] = std::array::from_fn(|i| self.species.get(i).map_or(0.0, |one| one.start.ln()));
        let mut juveniles_per_adult = 0.5;
        let mut records = vec![Record::default(); self.len()];
        let mut time = 0.0;
        while time < length {
            let span = match disturbance {
                Disturbance::Pulses => PULSE_INTERVAL,
                Disturbance::RandomPulses => -PULSE_INTERVAL * uniform(1e-300, 1.0).ln(),
                _ => 1.0,
            };
            if in_steps {
                let mut gains = self.growth(&logs, time, speed);
                for (gain, one) in
                    gains.iter_mut().zip(&self.species).filter(|_| disturbance == Disturbance::RandomYears)
                {
                    let normal = (-2.0 * uniform(1e-300, 1.0).ln()).sqrt() * uniform(0.0, TAU).cos();
                    *gain += speed * one.exposure * normal;
                }
                if has_stages {
                    let factor: f64 = 0.5 + juveniles_per_adult;
                    juveniles_per_adult = 0.5 * gains[0].exp() / factor;
                    gains[0] = factor.ln();
                }
                logs = std::array::from_fn(|i| logs[i] + gains[i]);
            } else {
                self.integrate(&mut logs, time, span, speed);
            }
            for ((log, one), record) in logs.iter_mut().zip(&self.species).zip(&mut records) {
                if matches!(disturbance, Disturbance::Pulses | Disturbance::RandomPulses) {
                    *log += (1.0 - speed * one.exposure).ln();
                }
                if time < EARLY / speed {
                    record.early_log_density = *log;
                }
                if time > length / 2.0 {
                    record.late_means[usize::from(time > 0.75 * length)] += log.exp() * span / (length / 4.0);
                }
                record.last_log_density = *log;
            }
            time += span;
        }
        records
    }
}
