//! The two signatures of Roxburgh, Shea & Wilson's Fig. 3, read from a running model.
//!
//! Growth is the yearly change in log abundance. A year of disturbance is left out, since its losses are no response to
//! competition. A signature is present or absent only if the years show that clearly, and else cannot be read.

mod response;
#[cfg(test)]
mod tests;

use crate::base::words::rounded;
use crate::model::{Pressure, RARE, Simulation};
use crate::numerics::{Estimate, Sign};
use response::{Contrast, Response, Year};
use serde::{Deserialize, Serialize};

/// The most years kept in a group.
const MOST_POINTS: usize = 3000;
/// Sub-additivity needs the slopes of good and poor years to differ by this share of the steeper one.
const LEAST_BUFFERING: f64 = 0.25;
/// Relative nonlinearity needs two bends to differ by this. An annual's bend runs from 0, with no seed bank, to 1.
const LEAST_BEND: f64 = 0.1;

/// Competition and growth: the inferior's in good and in poor years, then each species' in all calm years.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Points([Vec<Year>; 4]);

impl Points {
    pub fn absorb(&mut self, other: Self) {
        for (own, more) in self.0.iter_mut().zip(other.0) {
            own.extend(more.into_iter().take(MOST_POINTS - own.len()));
        }
    }

    fn add(&mut self, group: usize, point: Year) {
        if point[0] > 0.0 && point[1].is_finite() && self.0[group].len() < MOST_POINTS {
            self.0[group].push(point);
        }
    }
}

#[derive(Default)]
pub(crate) struct Observer {
    pub points: Points,
    before: Option<[f64; 2]>,
    was_disturbed: bool,
    /// The inferior's point from last year, if that year was calm and not itself a good one.
    last_calm: Option<Year>,
}

impl Observer {
    /// Takes in a year, and says whether there is more to see.
    pub fn watch(&mut self, simulation: &dyn Simulation, abundances: &[f64], counts: bool) -> bool {
        let Some(Pressure { disturbed, competition }) = simulation.pressure() else { return false };
        let now = [abundances[0], abundances[1]];
        let Some(before) = self.before.replace(now) else { return true };
        let point =
            |s: usize| [competition[s], if before[s] > RARE { libm::log(now[s] / before[s]) } else { f64::NAN }];
        if counts {
            (0..2).filter(|_| !disturbed).for_each(|s| self.points.add(2 + s, point(s)));
            match (disturbed, self.was_disturbed, self.last_calm) {
                (false, true, _) => self.points.add(0, point(1)),
                (true, _, Some(calm)) => self.points.add(1, calm),
                _ => {}
            }
        }
        self.last_calm = (!disturbed && !self.was_disturbed).then(|| point(1));
        self.was_disturbed = disturbed;
        self.points.0.iter().any(|group| group.len() < MOST_POINTS)
    }
}

/// A group of years, and the paper's curve `y = a ln(x) + c`. Coefficients are not finite if there is too little to fit.
#[derive(Clone, Serialize)]
#[non_exhaustive]
pub struct Scatter {
    pub label: String,
    /// Competition and growth.
    pub points: Vec<[f64; 2]>,
    pub a: f64,
    pub c: f64,
    /// The curve that can bend: the coefficients of 1, ln(x) and ln(x)².
    pub parabola: [f64; 3],
}

/// Two groups of years, and whether their curves differ as the mechanism needs.
#[derive(Clone, Serialize)]
#[non_exhaustive]
pub struct Signature {
    pub groups: [Scatter; 2],
    /// `None` if the years do not show it either way.
    pub present: Option<bool>,
    pub reading: String,
}

#[derive(Clone, Serialize)]
#[non_exhaustive]
pub struct Signatures {
    pub subadditivity: Signature,
    pub nonlinearity: Signature,
}

impl Scatter {
    fn new(label: &str, years: &[Year]) -> Self {
        let mean = |value: &dyn Fn(f64, f64) -> f64| {
            years.iter().map(|&[x, y]| value(libm::log(x), y)).sum::<f64>() / years.len() as f64
        };
        let fit = Response::fit(years, 0.0);
        let (log, growth) = (mean(&|x, _| x), mean(&|_, y| y));
        let a = fit.map_or(f64::NAN, |_| mean(&|x, y| (x - log) * y) / mean(&|x, _| (x - log) * (x - log)));
        let parabola = fit.map_or([f64::NAN; 3], |fit| [fit.growth, fit.slope, fit.curvature / 2.0]);
        Self { label: label.into(), points: years.into(), a, c: growth - a * log, parabola }
    }
}

struct Reading {
    present: Option<bool>,
    text: String,
}

impl Reading {
    fn unreadable(signature: &str, why: &str) -> Self {
        Self { present: None, text: format!("{signature} cannot be read here, either way: {why}.") }
    }

    fn of(self, groups: [Scatter; 2]) -> Signature {
        Signature { groups, present: self.present, reading: self.text }
    }
}

/// Whether an effect is clearly there and reaches `least`, or clearly falls short of that.
fn reaches(effect: Estimate, least: f64) -> Option<bool> {
    if effect.value >= least && effect.sign() == Sign::Positive {
        Some(true)
    } else {
        (effect.value + effect.margin() < least).then_some(false)
    }
}

fn clearly_falls(contrast: &Contrast, group: usize) -> bool {
    contrast.estimate(|responses| responses[group].slope).sign() == Sign::Negative
}

/// From the weaker competitor's good years and its poor ones.
fn subadditivity(groups: [&[Year]; 2]) -> Reading {
    const NAME: &str = "Sub-additivity";
    let Some(contrast) = Contrast::new(groups) else {
        return Reading::unreadable(NAME, "too few good and poor years meet the same competition");
    };
    if !clearly_falls(&contrast, 0) && !clearly_falls(&contrast, 1) {
        return Reading::unreadable(NAME, "growth does not clearly fall as this measure of competition rises");
    }
    let steeper = contrast.responses.iter().map(|response| response.slope.abs()).fold(0.0, f64::max);
    let buffering = contrast.estimate(|[good, poor]| (poor.slope - good.slope) / steeper);
    let [good, poor] = contrast.responses.map(|response| rounded(response.slope));
    let slopes = format!("slopes {good} and {poor}");
    let present = reaches(buffering, LEAST_BUFFERING);
    let text = match present {
        Some(true) => format!(
            "{NAME} is present: competition costs the weaker competitor more in good years than in poor ones ({slopes}). This buffers it, as the storage effect needs."
        ),
        Some(false) => format!(
            "{NAME} is absent: competition costs the weaker competitor little or no more in good years than in poor ones ({slopes})."
        ),
        None => return Reading::unreadable(NAME, &format!("the years scatter too much to compare the {slopes}")),
    };
    Reading { present, text }
}

/// From the calm years of the stronger competitor and of the weaker.
fn nonlinearity(groups: [&[Year]; 2]) -> Reading {
    const NAME: &str = "Relative nonlinearity";
    let Some(contrast) = Contrast::new(groups) else {
        return Reading::unreadable(NAME, "the two species meet too few of the same levels of competition");
    };
    if let Some(group) = (0..2).find(|&group| !clearly_falls(&contrast, group)) {
        let whose = ["stronger", "weaker"][group];
        let why = format!("the {whose} competitor's growth does not clearly fall as this measure of competition rises");
        return Reading::unreadable(NAME, &why);
    }
    let gap = contrast.estimate(|[stronger, weaker]| stronger.bend() - weaker.bend());
    let [stronger, weaker] = contrast.responses.map(|response| rounded(response.bend()));
    let bends = format!("bends {stronger} and {weaker}, against log competition");
    let present = reaches(Estimate { value: gap.value.abs(), ..gap }, LEAST_BEND);
    let text = match present {
        Some(true) => format!("{NAME} is present: the two curves bend differently, for their steepness ({bends})."),
        Some(false) => format!("{NAME} is absent: the two curves bend alike, for their steepness ({bends})."),
        None => return Reading::unreadable(NAME, "the years scatter too much to compare their bends"),
    };
    Reading { present, text }
}

pub(crate) fn read(points: &Points, species: &[crate::language::Species]) -> Signatures {
    let [good, poor, stronger, weaker] = &points.0;
    Signatures {
        subadditivity: subadditivity([good, poor]).of([
            Scatter::new("Good years, just after a disturbance", good),
            Scatter::new("Poor years, just before one", poor),
        ]),
        nonlinearity: nonlinearity([stronger, weaker])
            .of([Scatter::new(&species[0].label, stronger), Scatter::new(&species[1].label, weaker)]),
    }
}
