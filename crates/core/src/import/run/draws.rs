//! Random numbers, which become draws where a loop over time uses a fresh one in each step.

use super::calls::{Arguments, dealt};
use super::value::Value;
use super::{Machine, Outcome};
use crate::base::limits;
use crate::import::symbols::{Role, multiplied};
use crate::import::unknown_function;
use crate::language::syntax::Expr;

pub(super) const OUTSIDE_A_LOOP: &str =
    "This is random, and is not drawn afresh in each step of a loop, so it differs every time. Write fixed numbers.";

/// Each function, our distribution, and its formals. A default follows `=`. `n` or `size` says how many are drawn.
const DRAWS: [(&str, &str, &str); 19] = [
    ("rnorm", "normal", "n mean=0 sd=1"),
    ("rlnorm", "lognormal", "n meanlog=0 sdlog=1"),
    ("runif", "uniform", "n min=0 max=1"),
    ("rbinom", "bernoulli", "n size prob"),
    ("rpois", "poisson", "n lambda"),
    ("rgamma", "gamma", "n shape rate=1 scale=1"),
    ("rbeta", "beta", "n shape1 shape2"),
    ("random.normal", "normal", "loc=0 scale=1 size"),
    ("random.gauss", "normal", "mu=0 sigma=1 size"),
    ("random.randn", "normal", "size ... mean=0 sd=1"),
    ("random.standard_normal", "normal", "size ... mean=0 sd=1"),
    ("random.lognormal", "lognormal", "mean=0 sigma=1 size"),
    ("random.uniform", "uniform", "low=0 high=1 size"),
    ("random.rand", "uniform", "size ... low=0 high=1"),
    ("random.random", "uniform", "size ... low=0 high=1"),
    ("random.binomial", "bernoulli", "n p size"),
    ("random.poisson", "poisson", "lam=1 size"),
    ("random.gamma", "gamma", "shape scale=1 size"),
    ("random.beta", "beta", "a b size"),
];

pub(super) fn is_draw(name: &str) -> bool {
    DRAWS.iter().any(|(own, ..)| *own == name)
}

impl<'a> Machine<'a> {
    pub(super) fn draw(&mut self, name: &str, arguments: Arguments<'a>) -> Outcome<'a> {
        let Some(&(_, distribution, formals)) = DRAWS.iter().find(|(own, ..)| *own == name) else {
            return self.doubt(unknown_function(name));
        };
        let (formals, defaults): (Vec<&str>, Vec<&str>) =
            formals.split(' ').map(|formal| formal.split_once('=').unwrap_or((formal, ""))).unzip();
        let (given, rest) = dealt(arguments, &formals, self.is_r);
        let (mut count, mut values) = (None, Vec::new());
        for ((formal, default), value) in formals.iter().zip(defaults).zip(given) {
            match (*formal, value.or(default.parse().ok().map(Value::number))) {
                (_, value) if *formal == if self.is_r { "n" } else { "size" } => {
                    count = value.map(|value| self.count(&value)).transpose()?
                }
                ("...", _) => {}
                (_, Some(value)) => values.push(value),
                (_, None) => return self.doubt(unknown_function(name)),
            }
        }
        if !rest.is_empty() || distribution == "bernoulli" && self.constant(&values.remove(0)).ok() != Some(1.0) {
            return self
                .doubt(format!("{name} is translated only for single draws, and a binomial only with one trial."));
        }
        let arrays = values.iter().map(|value| self.array(value)).collect::<Outcome<Vec<_>>>()?;
        let length = count.unwrap_or(arrays.iter().map(|array| array.items.len()).max().unwrap_or(1));
        let is_in_step = self.time_loop.is_some()
            && length <= limits::VARIABLES
            && arrays.iter().all(|array| [1, length].contains(&array.items.len()));
        let is_series = self.time_loop.is_none() && length > 1 && arrays.iter().all(|array| array.items.len() == 1);
        if self.model_frame.is_some() {
            return self.doubt("Noise in continuous time is not supported. Write steps, and draw in a for loop.");
        } else if !is_in_step && !is_series {
            return self.doubt(OUTSIDE_A_LOOP);
        }
        let mut drawn = |k: usize| {
            let mut arguments: Vec<Expr> =
                arrays.iter().map(|array| array.items[k % array.items.len()].clone()).collect();
            // R's gamma has a rate and a scale, of which one is left at 1.
            if let [shape, rate, scale] = &arguments[..] {
                arguments = vec![shape.clone(), multiplied(scale.clone(), true, rate.clone())];
            }
            self.symbols.add("draw", true, Role::Draw(distribution, arguments), self.line)
        };
        Ok(match length {
            _ if is_series => Value::Series(drawn(0)),
            1 => Value::Number(drawn(0)),
            _ => Value::vector((0..length).map(drawn).collect()),
        })
    }
}
