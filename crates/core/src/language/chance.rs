//! The distributions that a model can draw from. Each draw is a formula in one standard random number.

use super::function::Function;
use super::syntax::{Expr, Test};
use crate::base::Place;
use crate::base::words::rounded;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Distribution {
    Bernoulli,
    Normal,
    Lognormal,
    Uniform,
}

/// Each one's name, and its arguments.
pub(super) const DISTRIBUTIONS: [(Distribution, &str, &[&str]); 4] = [
    (Distribution::Bernoulli, "bernoulli", &["p"]),
    (Distribution::Normal, "normal", &["mean", "sd"]),
    (Distribution::Lognormal, "lognormal", &["meanlog", "sdlog"]),
    (Distribution::Uniform, "uniform", &["from", "to"]),
];

impl Distribution {
    pub fn name(self) -> &'static str {
        DISTRIBUTIONS[self as usize].1
    }

    /// Whether its random number is standard normal, and not uniform from 0 to 1.
    pub fn is_gaussian(self) -> bool {
        matches!(self, Self::Normal | Self::Lognormal)
    }

    /// What is wrong with its arguments, if anything. One that takes a single argument ignores the second.
    pub fn fault(self, [a, b]: [f64; 2]) -> Option<String> {
        Some(match self {
            _ if self.accepts([a, b]) => return None,
            _ if !(a.is_finite() && b.is_finite()) => {
                format!("an argument of {} is undefined or infinite", self.name())
            }
            Self::Bernoulli => format!("bernoulli takes a chance from 0 to 1, and has {}", rounded(a)),
            Self::Uniform => format!("uniform runs from low to high, and has {} and {}", rounded(a), rounded(b)),
            _ => format!("{} takes a standard deviation of 0 or more, and has {}", self.name(), rounded(b)),
        })
    }

    #[inline]
    pub fn accepts(self, [a, b]: [f64; 2]) -> bool {
        match self {
            Self::Bernoulli => (0.0..=1.0).contains(&a),
            Self::Uniform => a <= b && (b - a).is_finite(),
            Self::Normal | Self::Lognormal => b >= 0.0 && (a + b).is_finite(),
        }
    }
}

/// `D ~ bernoulli(p)`.
#[derive(Clone)]
pub(crate) struct Draw {
    pub name: String,
    pub distribution: Distribution,
    pub arguments: Vec<Expr>,
    pub place: Place,
}

impl Draw {
    /// The name of its standard random number.
    pub fn variate(&self) -> String {
        format!("{}__variate", self.name)
    }

    pub fn formula(&self) -> Expr {
        let (variate, first) = (Expr::name(self.variate()), self.arguments[0].clone());
        let spread_by = |scale: Expr| Expr::sum([first.clone(), Expr::product([scale, variate.clone()])]);
        match self.distribution {
            Distribution::Bernoulli => Expr::Test(Test::Less, vec![variate, first]),
            Distribution::Normal => spread_by(self.arguments[1].clone()),
            Distribution::Lognormal => Expr::Call(Function::Exp, vec![spread_by(self.arguments[1].clone())]),
            Distribution::Uniform => spread_by(self.arguments[1].clone().minus(first.clone())),
        }
    }

    /// Something that rises with the draw and has a mean of 0.
    pub fn control_variate(&self) -> Expr {
        match self.distribution {
            Distribution::Bernoulli => Expr::name(&self.name).minus(self.mean()),
            Distribution::Uniform => Expr::name(self.variate()).minus(Expr::Number(0.5)),
            Distribution::Normal | Distribution::Lognormal => Expr::name(self.variate()),
        }
    }

    pub fn mean(&self) -> Expr {
        let (first, last) = (self.arguments[0].clone(), self.arguments[self.arguments.len() - 1].clone());
        match self.distribution {
            Distribution::Bernoulli | Distribution::Normal => first,
            Distribution::Lognormal => {
                let half_variance = Expr::product([Expr::Number(0.5), last.clone(), last]);
                Expr::Call(Function::Exp, vec![Expr::sum([first, half_variance])])
            }
            Distribution::Uniform => Expr::product([Expr::Number(0.5), Expr::sum([first, last])]),
        }
    }
}
