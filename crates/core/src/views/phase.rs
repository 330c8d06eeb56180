//! The view `phase`: the structure behind a model's dynamics. Variables are given by their position in `variables`.

use crate::Scenario;
use crate::base::words::rounded;
use crate::model::Gradient;

pub use crate::model::structure::{Arrow, Assembly, Branch, Isocline, Phase, Portrait, Rest};

pub(crate) fn compute(scenario: &Scenario) -> Phase {
    let axis = &scenario.axes[0];
    let values: Vec<f64> = (0..=150).map(|i| axis.at(f64::from(i) / 150.0)).collect();
    let gradient = Gradient { parameter: scenario.model.find(&axis.name).unwrap_or_default(), values: &values };
    scenario.model.abilities().structured.map(|family| family.phase(scenario.values(), gradient)).unwrap_or_default()
}

impl Phase {
    pub(crate) fn verdict(&self) -> String {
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
