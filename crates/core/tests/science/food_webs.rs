//! Random food webs, against a long and plain integration that shares no code with the engine.

use crate::*;

const STEP: f64 = 0.05;
const STEPS_BETWEEN_PULSES: usize = 100;
const STEPS: usize = 200_000;
/// Over the last half of the run, a species whose log never rises above the first is lost, and one whose log never
/// falls below the second persists. Between them the run cannot tell.
const GONE: f64 = -60.0;
const THERE: f64 = -15.0;

/// Plants that compete, and consumers that eat those before them with a saturating response.
struct Web {
    growth: Vec<f64>,
    crowding: Vec<Vec<f64>>,
    attack: Vec<Vec<f64>>,
    handling: f64,
    /// The share of each that a pulse removes.
    culled: Vec<f64>,
}

/// A species over the last half of the run: its extreme logs, and its mean in each of those two quarters.
#[derive(Clone, Debug)]
struct Seen {
    least: f64,
    greatest: f64,
    means: [f64; 2],
}

impl Seen {
    const NOTHING: Self = Self { least: f64::INFINITY, greatest: f64::NEG_INFINITY, means: [0.0; 2] };

    fn mean(&self) -> f64 {
        (self.means[0] + self.means[1]) / 2.0
    }

    fn has_settled(&self) -> bool {
        self.least > THERE && (self.means[1] / self.means[0] - 1.0).abs() < 0.1
    }
}

const EFFICIENCY: f64 = 0.5;

impl Web {
    fn random(draw: &mut impl FnMut(f64, f64) -> f64) -> Self {
        let plants = draw(1.0, 4.0) as usize;
        let n = plants + draw(1.0, 3.0) as usize;
        let (is_pulsed, is_saturating) = (draw(0.0, 1.0) < 0.3, draw(0.0, 1.0) < 0.6);
        let mut table = |cell: &dyn Fn(usize, usize, f64) -> f64| {
            (0..n).map(|i| (0..n).map(|j| cell(i, j, draw(0.0, 1.0))).collect()).collect::<Vec<Vec<f64>>>()
        };
        Self {
            crowding: table(&|i, j, u| match (i < plants && j < plants, i == j) {
                (false, _) => 0.0,
                (true, true) => 0.3 + 0.7 * u,
                (true, false) => 0.8 * u,
            }),
            attack: table(&|i, j, u| if i >= plants && j < i && u > 0.25 { 2.0 * u } else { 0.0 }),
            growth: (0..n).map(|i| if i < plants { draw(0.5, 1.5) } else { -draw(0.05, 0.3) }).collect(),
            handling: if is_saturating { draw(0.1, 1.2) } else { 0.0 },
            culled: (0..n).map(|_| if is_pulsed { draw(0.0, 0.5) } else { 0.0 }).collect(),
        }
    }

    fn outcome(&self) -> Value {
        let n = self.growth.len();
        let sum = |row: &[f64]| (0..n).map(|j| format!("{}*N{j}", row[j])).collect::<Vec<_>>().join(" + ");
        let (mut text, mut keys) = (String::new(), String::new());
        for i in 0..n {
            let eaten: String = (0..n).map(|k| format!(" - {}*N{k}/busy{k}", self.attack[k][i])).collect();
            let (food, crowding) = (sum(&self.attack[i]), sum(&self.crowding[i]));
            text += &format!("busy{i} = 1 + {}*({food})\n", self.handling);
            text += &format!(
                "dN{i}/dt = N{i}*({} - ({crowding}) + {EFFICIENCY}*({food})/busy{i}{eaten})\n",
                self.growth[i]
            );
            keys += &format!("pulse_N{i}={}&", self.culled[i]);
        }
        result_of(&text, &format!("{keys}pulse_interval={}", STEP * STEPS_BETWEEN_PULSES as f64))
    }

    fn per_capita(&self, logs: &[f64]) -> Vec<f64> {
        let x: Vec<f64> = logs.iter().map(|log| log.exp()).collect();
        let dot = |row: &Vec<f64>| row.iter().zip(&x).map(|(a, x)| a * x).sum::<f64>();
        let food: Vec<f64> = self.attack.iter().map(dot).collect();
        let busy = |k: usize| 1.0 + self.handling * food[k];
        let eaten = |i: usize| (0..x.len()).map(|k| self.attack[k][i] * x[k] / busy(k)).sum::<f64>();
        (0..x.len())
            .map(|i| self.growth[i] - dot(&self.crowding[i]) + EFFICIENCY * food[i] / busy(i) - eaten(i))
            .collect()
    }

    /// By the classic Runge–Kutta method.
    fn integrate(&self) -> Vec<Seen> {
        let n = self.growth.len();
        let (mut logs, mut seen) = (vec![0.1f64.ln(); n], vec![Seen::NOTHING; n]);
        for step in 1..=STEPS {
            let ahead = |slopes: &[f64], by: f64| (0..n).map(|i| logs[i] + by * slopes[i]).collect::<Vec<f64>>();
            let k1 = self.per_capita(&logs);
            let k2 = self.per_capita(&ahead(&k1, STEP / 2.0));
            let k3 = self.per_capita(&ahead(&k2, STEP / 2.0));
            let k4 = self.per_capita(&ahead(&k3, STEP));
            for (i, log) in logs.iter_mut().enumerate() {
                let change = STEP / 6.0 * (k1[i] + 2.0 * k2[i] + 2.0 * k3[i] + k4[i]);
                if 2 * step > STEPS {
                    let one = &mut seen[i];
                    one.least = one.least.min(*log);
                    one.greatest = one.greatest.max(*log);
                    one.means[usize::from(4 * step > 3 * STEPS)] += (*log + change / 2.0).exp() * 4.0 / STEPS as f64;
                }
                *log += change + if step % STEPS_BETWEEN_PULSES == 0 { (1.0 - self.culled[i]).ln() } else { 0.0 };
            }
        }
        seen
    }
}

#[test]
fn the_outcome_of_a_random_web_is_that_of_a_long_plain_integration() {
    let (mut draw, count) = (draws(5), cases(80));
    let (mut compared, mut unresolved, mut faults) = (0, 0, Vec::new());
    for _ in 0..count {
        let web = Web::random(&mut draw);
        let (outcome, seen) = (web.outcome(), web.integrate());
        if outcome["kind"] == "unresolved" {
            unresolved += 1;
        } else if seen.iter().all(|one| one.greatest < GONE || one.has_settled()) {
            compared += 1;
            let agrees = |(i, one): (usize, &Seen)| {
                let ours = number(&outcome["state"][format!("N{i}")]);
                if one.least > THERE { (ours / one.mean() - 1.0).abs() < 0.1 } else { ours == 0.0 }
            };
            if !seen.iter().enumerate().all(agrees) {
                faults.push(format!("{}\n {} {}\n {seen:?}", outcome["link"], outcome["verdict"], outcome["state"]));
            }
        }
    }
    println!("{count} webs: {compared} compared, {unresolved} unresolved, {} faults", faults.len());
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(compared * 10 >= count * 8 && unresolved * 20 <= count);
}
