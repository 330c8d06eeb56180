//! The functions of the language, and the few more that the graph builds them from.

use crate::numerics::quantiles;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Function {
    Exp,
    Ln,
    Log10,
    Log2,
    Sqrt,
    Abs,
    Sign,
    Sin,
    Cos,
    Tan,
    Atan,
    Tanh,
    Floor,
    Min,
    Max,
    Pow,
    Mod,
    /// 1 if the first is below the second, else 0.
    Less,
    /// Not quite the opposite, since both are 0 if either number is undefined.
    AtLeast,
    Equal,
    /// `exp(a) - 1` and `log(1 + a)`, which keep their digits for a rare species.
    Expm1,
    Log1p,
    /// `a*b`, but 0 whenever `a` is, even where `b` is undefined.
    Gate,
    /// Rises smoothly from 0 at 0 to 1 at 1.
    Ramp,
    RampSlope,
    /// The quantile of a gamma distribution with the shape `a` and a scale of 1, at the chance `b`.
    GammaQuantile,
    /// The same for a Poisson distribution with the mean `a`.
    PoissonQuantile,
}

/// No model may declare one of these names.
pub(crate) const FUNCTIONS: [(&str, Function); 16] = [
    ("exp", Function::Exp),
    ("log", Function::Ln),
    ("ln", Function::Ln),
    ("log10", Function::Log10),
    ("log2", Function::Log2),
    ("sqrt", Function::Sqrt),
    ("abs", Function::Abs),
    ("sign", Function::Sign),
    ("sin", Function::Sin),
    ("cos", Function::Cos),
    ("tan", Function::Tan),
    ("atan", Function::Atan),
    ("tanh", Function::Tanh),
    ("min", Function::Min),
    ("max", Function::Max),
    ("pow", Function::Pow),
];

/// These give way to a name that a model declares.
const YIELDING: [(&str, Function); 2] = [("floor", Function::Floor), ("mod", Function::Mod)];

pub(crate) fn truth(holds: bool) -> f64 {
    f64::from(u8::from(holds))
}

impl Function {
    pub fn is_reserved(name: &str) -> bool {
        FUNCTIONS.iter().any(|(known, _)| *known == name)
    }

    pub fn named(name: &str) -> Option<Self> {
        FUNCTIONS.iter().chain(&YIELDING).find(|(known, _)| *known == name).map(|(_, function)| *function)
    }

    pub fn name(self) -> &'static str {
        FUNCTIONS.iter().chain(&YIELDING).find(|(_, function)| *function == self).map_or("", |(name, _)| name)
    }

    /// For a function that has a name.
    pub fn arity(self) -> usize {
        if matches!(self, Self::Min | Self::Max | Self::Pow | Self::Mod) { 2 } else { 1 }
    }

    /// A function of one argument ignores `b`.
    pub fn apply(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Exp => libm::exp(a),
            Self::Ln => libm::log(a),
            Self::Log10 => libm::log10(a),
            Self::Log2 => libm::log2(a),
            Self::Sqrt => a.sqrt(),
            Self::Abs => a.abs(),
            Self::Sign => truth(a > 0.0) - truth(a < 0.0),
            Self::Sin => libm::sin(a),
            Self::Cos => libm::cos(a),
            Self::Tan => libm::tan(a),
            Self::Atan => libm::atan(a),
            Self::Tanh => libm::tanh(a),
            Self::Floor => a.floor(),
            Self::Min => a.min(b),
            Self::Max => a.max(b),
            Self::Pow => libm::pow(a, b),
            Self::Mod => {
                // It takes the divisor's sign, as in R and Python.
                let rest = a % b;
                if rest != 0.0 && (rest < 0.0) != (b < 0.0) { rest + b } else { rest }
            }
            Self::Less => truth(a < b),
            Self::AtLeast => truth(a >= b),
            Self::Equal => truth(a == b),
            Self::Expm1 => libm::expm1(a),
            Self::Log1p => libm::log1p(a),
            Self::Gate if a == 0.0 => 0.0,
            Self::Gate => a * b,
            Self::Ramp if a > 0.0 && a < 1.0 => a * a * (3.0 - 2.0 * a),
            Self::Ramp => truth(a >= 1.0),
            Self::RampSlope if a > 0.0 && a < 1.0 => 6.0 * a * (1.0 - a),
            Self::RampSlope => 0.0,
            Self::GammaQuantile => quantiles::gamma(a, b),
            Self::PoissonQuantile => quantiles::poisson(a, b),
        }
    }
}
