//! The distributions that a model can draw from. Each draw is a formula in one standard random number.

use super::function::Function;
use super::syntax::{Expr, Test};
use crate::base::Place;
use crate::base::words::{grouped, rounded};
use crate::numerics::quantiles::LARGEST_SHAPE;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Distribution {
    Bernoulli,
    Normal,
    Lognormal,
    Uniform,
    Gamma,
    Beta,
    Poisson,
    /// A whole number from 1, with a weight for each.
    Choice,
    /// `choice(a..b)`.
    EqualChoice,
}

/// Each one's name, and its arguments.
pub(super) const DISTRIBUTIONS: [(Distribution, &str, &[&str]); 9] = [
    (Distribution::Bernoulli, "bernoulli", &["p"]),
    (Distribution::Normal, "normal", &["mean", "sd"]),
    (Distribution::Lognormal, "lognormal", &["meanlog", "sdlog"]),
    (Distribution::Uniform, "uniform", &["from", "to"]),
    (Distribution::Gamma, "gamma", &["shape", "scale"]),
    (Distribution::Beta, "beta", &["a", "b"]),
    (Distribution::Poisson, "poisson", &["mean"]),
    (Distribution::Choice, "choice", &["weights"]),
    (Distribution::EqualChoice, "choice", &["1..n"]),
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
            Self::Gamma | Self::Beta => {
                format!(
                    "{} takes two numbers above 0 and up to {}, and has {} and {}",
                    self.name(),
                    grouped(LARGEST_SHAPE),
                    rounded(a),
                    rounded(b)
                )
            }
            Self::Poisson => {
                format!("poisson takes a mean from 0 to {}, and has {}", grouped(LARGEST_SHAPE), rounded(a))
            }
            Self::Choice => "choice takes weights of 0 or more, and one at least must be above 0".into(),
            Self::EqualChoice => {
                format!("choice runs between whole numbers from low to high, and has {}..{}", rounded(a), rounded(b))
            }
            Self::Normal | Self::Lognormal => {
                format!("{} takes a standard deviation of 0 or more, and has {}", self.name(), rounded(b))
            }
        })
    }

    #[inline]
    pub fn accepts(self, [a, b]: [f64; 2]) -> bool {
        match self {
            Self::Bernoulli => (0.0..=1.0).contains(&a),
            Self::Uniform => a <= b && (b - a).is_finite(),
            Self::Normal | Self::Lognormal => b >= 0.0 && (a + b).is_finite(),
            Self::Gamma => a > 0.0 && a <= LARGEST_SHAPE && (0.0..f64::INFINITY).contains(&b),
            Self::Beta => a > 0.0 && b > 0.0 && a.max(b) <= LARGEST_SHAPE,
            Self::Poisson => (0.0..=LARGEST_SHAPE).contains(&a),
            Self::Choice => a >= 0.0 && b > 0.0 && b.is_finite(),
            Self::EqualChoice => a <= b && a.fract() == 0.0 && b.fract() == 0.0,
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

    /// A beta draw is a ratio of two gamma draws, so it needs a second uniform number, from this.
    pub fn companion(&self) -> Option<Self> {
        (self.distribution == Distribution::Beta).then(|| Self {
            name: format!("{}__second", self.name),
            distribution: Distribution::Uniform,
            arguments: vec![Expr::Number(0.0), Expr::Number(1.0)],
            place: self.place,
        })
    }

    /// The two values that [`Distribution::accepts`] judges: for a choice, its least weight and their sum.
    pub fn judged(&self) -> [Expr; 2] {
        match self.distribution {
            Distribution::Choice => [Expr::extreme(Function::Min, self.arguments.clone()), self.total()],
            _ => [self.arguments[0].clone(), self.last()],
        }
    }

    fn last(&self) -> Expr {
        self.arguments[self.arguments.len() - 1].clone()
    }

    fn total(&self) -> Expr {
        Expr::sum(self.arguments.iter().cloned())
    }

    /// How many values an equal choice has.
    fn count(&self) -> Expr {
        Expr::sum([self.last().minus(self.arguments[0].clone()), Expr::Number(1.0)])
    }

    /// For a choice, the chance of one value.
    pub fn chance_of(&self, value: i64) -> Option<Expr> {
        let number = Expr::Number(value as f64);
        match self.distribution {
            Distribution::Choice => {
                let weight = usize::try_from(value - 1).ok().and_then(|i| self.arguments.get(i));
                Some(weight.map_or(Expr::Number(0.0), |weight| weight.clone().over(self.total())))
            }
            Distribution::EqualChoice => {
                let from = Expr::Test(Test::AtMost, vec![self.arguments[0].clone(), number.clone()]);
                let to = Expr::Test(Test::AtMost, vec![number, self.last()]);
                Some(Expr::Test(Test::And, vec![from, to]).over(self.count()))
            }
            _ => None,
        }
    }

    pub fn formula(&self) -> Expr {
        let (variate, first) = (Expr::name(self.variate()), self.arguments[0].clone());
        let spread_by = |scale: Expr| Expr::sum([first.clone(), Expr::product([scale, variate.clone()])]);
        match self.distribution {
            Distribution::Bernoulli => Expr::Test(Test::Less, vec![variate, first]),
            Distribution::Normal => spread_by(self.arguments[1].clone()),
            Distribution::Lognormal => Expr::Call(Function::Exp, vec![spread_by(self.arguments[1].clone())]),
            Distribution::Uniform => spread_by(self.arguments[1].clone().minus(first.clone())),
            Distribution::Gamma => {
                Expr::product([self.last(), Expr::Call(Function::GammaQuantile, vec![first, variate])])
            }
            Distribution::Beta => {
                let second = Expr::name(self.companion().map(|draw| draw.name).unwrap_or_default());
                let own = Expr::Call(Function::GammaQuantile, vec![first, variate]);
                own.clone().over(Expr::sum([own, Expr::Call(Function::GammaQuantile, vec![self.last(), second])]))
            }
            Distribution::Poisson => Expr::Call(Function::PoissonQuantile, vec![first, variate]),
            Distribution::Choice => {
                let is_past = |count: usize| {
                    let share = Expr::sum(self.arguments[..count].iter().cloned()).over(self.total());
                    Expr::Test(Test::AtLeast, vec![variate.clone(), share])
                };
                Expr::sum([Expr::Number(1.0)].into_iter().chain((1..self.arguments.len()).map(is_past)))
            }
            Distribution::EqualChoice => {
                Expr::sum([first, Expr::Call(Function::Floor, vec![Expr::product([self.count(), variate])])])
            }
        }
    }

    /// Something that rises with the draw and has a mean of 0.
    pub fn control_variate(&self) -> Expr {
        match self.distribution {
            Distribution::Bernoulli => Expr::name(&self.name).minus(self.mean()),
            Distribution::Normal | Distribution::Lognormal => Expr::name(self.variate()),
            _ => Expr::name(self.variate()).minus(Expr::Number(0.5)),
        }
    }

    pub fn mean(&self) -> Expr {
        let (first, last) = (self.arguments[0].clone(), self.last());
        match self.distribution {
            Distribution::Bernoulli | Distribution::Normal | Distribution::Poisson => first,
            Distribution::Lognormal => {
                let half_variance = Expr::product([Expr::Number(0.5), last.clone(), last]);
                Expr::Call(Function::Exp, vec![Expr::sum([first, half_variance])])
            }
            Distribution::Uniform | Distribution::EqualChoice => {
                Expr::product([Expr::Number(0.5), Expr::sum([first, last])])
            }
            Distribution::Gamma => Expr::product([first, last]),
            Distribution::Beta => first.over(self.total()),
            Distribution::Choice => {
                let weighted =
                    |(weight, value): (&Expr, i32)| Expr::product([Expr::Number(value.into()), weight.clone()]);
                Expr::sum(self.arguments.iter().zip(1..).map(weighted)).over(self.total())
            }
        }
    }
}
