//! The view `phase`: the structure behind a model's dynamics. Variables are given by their position in `variables`.

use super::study::{Answer, Measures};
use super::{Body, Ongoing, Piece, Resolution, Study, study};
use crate::base::words::rounded;
use crate::model::Gradient;
use crate::scenario::Scenario;

pub use crate::model::structure::{Arrow, Assembly, Branch, Isocline, Phase, Portrait, Rest};

/// The equilibria are followed in this many steps along the first axis.
const GRADIENT_STEPS: u32 = 150;

pub(super) const STUDY: Study = Study { labour: |_| Box::new(advance), assembly: |_| Box::new(Phase::default()) };

fn advance(scenario: &Scenario, _: u64, _: &mut Ongoing, piece: &mut Piece) -> bool {
    piece.write(&compute(scenario));
    true
}

impl study::Assembly for Phase {
    fn units(&self) -> u64 {
        1
    }

    fn absorb(&mut self, _: u64, piece: &Piece) {
        *self = piece.records().next().unwrap_or_default();
    }

    fn answer(&self, _: &Scenario, _: Resolution) -> Answer {
        Answer { body: Body::Phase(self.clone()), verdict: self.verdict() }
    }

    fn depends_on(&self, _: &Scenario, _: &str) -> bool {
        true
    }
}

impl Measures for Phase {
    fn number(&self, name: &str) -> Option<f64> {
        if name == "leading_eigenvalue" {
            return self.eigenvalues.first().map(|[real, _]| *real);
        }
        self.variables.iter().zip(&self.state).find(|(key, _)| *key == name).map(|(_, value)| *value)
    }
}

fn compute(scenario: &Scenario) -> Phase {
    let axis = &scenario.axes[0];
    let values: Vec<f64> = (0..=GRADIENT_STEPS).map(|i| axis.at(f64::from(i) / f64::from(GRADIENT_STEPS))).collect();
    let gradient = Gradient { parameter: scenario.model.find(&axis.name).unwrap_or_default(), values: &values };
    scenario.model.abilities().structured.map(|family| family.phase(scenario.values(), gradient)).unwrap_or_default()
}

impl Phase {
    fn verdict(&self) -> String {
        if !self.transition_matrix.is_empty() {
            let radius = self.eigenvalues.iter().map(|[re, im]| (re * re + im * im).sqrt()).fold(0.0, f64::max);
            let fate = if radius < 1.0 - 1e-9 {
                "fades"
            } else if radius > 1.0 + 1e-9 {
                "grows"
            } else {
                "neither fades nor grows"
            };
            return format!(
                "A small nudge to the balance {fate}: each step multiplies it by {}.",
                crate::base::words::significant(radius, 4)
            );
        }
        match self.eigenvalues.first() {
            None => "No equilibrium was found for this start.".into(),
            Some([re, _]) if re.abs() < 1e-10 => {
                "The equilibrium is neutral: a small nudge neither fades nor grows.".into()
            }
            Some(&[re, im]) => format!(
                "The equilibrium is {}: a small nudge {}{} at the rate {}.",
                if re < 0.0 { "stable" } else { "unstable" },
                if im == 0.0 { "" } else { "sets off swings, and " },
                if re < 0.0 { "fades" } else { "grows" },
                rounded(re.abs())
            ),
        }
    }
}
