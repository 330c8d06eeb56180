//! The range of each function over ranges of its arguments.

use super::function::{Function, truth};
use crate::numerics::Interval;
use std::f64::consts::{FRAC_PI_2, PI};

/// An exponential of less than this is 0: no rate is large enough to make e⁻⁸⁰ of it matter.
const VANISHING_POWER: f64 = -80.0;

/// Which side of a switch its arguments are on, for a function that has a jump or a corner.
pub(crate) fn branch(function: Function, a: Interval, b: Interval) -> Option<Interval> {
    let below = |a: Interval, b: Interval| Interval::new(truth(a.high < b.low), truth(a.low < b.high));
    Some(match function {
        Function::Less | Function::AtLeast | Function::Min | Function::Max => below(a, b),
        Function::Abs => below(a, Interval::point(0.0)),
        Function::Equal => below(b, a) - below(a, b),
        Function::Sign | Function::Floor => a.map(|end| function.apply(end, 0.0)),
        Function::Mod if b.varies() => (a / b).map(f64::floor),
        Function::Mod => a.map(|end| ((end - function.apply(end, b.low)) / b.low).round()),
        _ => return None,
    })
}

fn power(base: Interval, exponent: Interval) -> Interval {
    let raised = |base: Interval| base.map(|end| libm::pow(end, exponent.low));
    if exponent.varies() && base.low < 0.0 {
        // Each whole exponent in the range gives a value, of either sign.
        Interval::ALL
    } else if exponent.varies() || exponent.low.fract() != 0.0 {
        let log = base.clamp(0.0, f64::INFINITY).map(libm::log);
        call(Function::Exp, log * exponent, Interval::default())
    } else if exponent.low % 2.0 == 0.0 {
        raised(base.abs())
    } else if exponent.low < 0.0 && base.contains(0.0) {
        Interval::ALL
    } else {
        raised(base)
    }
}

pub(crate) fn call(function: Function, a: Interval, b: Interval) -> Interval {
    let monotone = |a: Interval| a.map(|end| function.apply(end, 0.0));
    let switches = || branch(function, a, b).is_some_and(Interval::varies);
    match function {
        Function::Exp => a.map(|end| if end < VANISHING_POWER { 0.0 } else { libm::exp(end) }),
        Function::Ln | Function::Log10 | Function::Log2 | Function::Sqrt => monotone(a.clamp(0.0, f64::INFINITY)),
        Function::Log1p => monotone(a.clamp(-1.0, f64::INFINITY)),
        Function::Expm1 | Function::Atan | Function::Tanh | Function::Sign | Function::Floor | Function::Ramp => {
            monotone(a)
        }
        Function::Abs => a.abs(),
        Function::Sin => a.wave(libm::sin, FRAC_PI_2),
        Function::Cos => a.wave(libm::cos, 0.0),
        Function::Tan if a.map(|end| (end / PI).round()).varies() => Interval::ALL,
        Function::Tan => monotone(a),
        Function::Min | Function::Max => Interval::new(function.apply(a.low, b.low), function.apply(a.high, b.high)),
        Function::Pow => power(a, b),
        Function::Mod if switches() || b.varies() => Interval::around([0.0, b.low, b.high]),
        Function::Mod => a.map(|end| function.apply(end, b.low)),
        Function::Less => branch(function, a, b).unwrap_or_default(),
        Function::AtLeast => Interval::point(1.0) - branch(function, a, b).unwrap_or_default(),
        Function::Equal if switches() => Interval::new(0.0, 1.0),
        Function::Equal => Interval::point(truth(a.low == b.low)),
        Function::Gate => a * b,
        Function::RampSlope => Interval::ALL,
        Function::GammaQuantile | Function::PoissonQuantile => Interval::new(0.0, f64::INFINITY),
    }
}
