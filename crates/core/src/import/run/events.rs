//! deSolve's events, where they are pulses: the same share removed and the same amount added, at regular times.

use super::calls::Arguments;
use super::value::{Array, Value};
use super::{Machine, Outcome};
use crate::import::model::Pulses;
use crate::import::symbols::{Role, TIME, reference, referent};
use crate::language::syntax::Expr;

const ADVICE: &str = "Events are translated only if each removes the same share or adds the same amount, at times such as \
    10, 20, 30 through the whole run. Remove them, and add lines such as pulse_interval = 10 and pulse_N = 0.5 to the translation.";
const SAME_TIME: f64 = 1e-9;

/// The interval of times that are its multiples up to the run's end.
fn interval_of(times: &[f64], [first, last]: [f64; 2]) -> Option<f64> {
    let interval = *times.first().filter(|interval| **interval > 0.0 && first == 0.0)?;
    let is_regular = times.iter().zip(1..).all(|(time, k)| (time - f64::from(k) * interval).abs() <= SAME_TIME * time);
    (is_regular && (times.len() + 1) as f64 * interval >= last).then_some(interval)
}

/// The degree of a polynomial, given those of its symbols. Anything else that varies has a degree above 1.
fn degree(expr: &Expr, of_symbol: &dyn Fn(usize) -> u32) -> u32 {
    match expr {
        Expr::Sum(terms) => terms.iter().map(|(_, term)| degree(term, of_symbol)).max().unwrap_or(0),
        Expr::Product(factors) => {
            factors.iter().map(|(divides, factor)| degree(factor, of_symbol) << u32::from(*divides)).sum::<u32>().min(2)
        }
        _ => referent(expr).map_or_else(
            || 2 * u32::from(expr.mentions(|name| referent(&Expr::name(name)).is_some_and(|id| of_symbol(id) > 0))),
            of_symbol,
        ),
    }
}

/// For each variable, what the events do to it, if that can be told.
type Effects = Vec<Option<[f64; 2]>>;

impl<'a> Machine<'a> {
    fn numbers(&mut self, value: &Value<'a>) -> Outcome<'a, Vec<f64>> {
        self.items(value)?.iter().map(|item| self.constant(item)).collect()
    }

    /// The share that is removed and the amount that is added, if `after` is linear in `own` alone.
    fn effect(&self, after: &Expr, own: &Expr) -> Option<[f64; 2]> {
        let mut degrees = std::collections::BTreeMap::new();
        for id in self.symbols.behind([after]) {
            let found = match &self.symbols.0[id].role {
                Role::Formula(formula) => degree(formula, &|id| degrees[&id]),
                _ if Some(id) == referent(own) => 1,
                _ => 2,
            };
            degrees.insert(id, found);
        }
        let at = |value: f64| self.symbols.value(after, &|_| value, false);
        (degree(after, &|id| degrees[&id]) <= 1).then(|| [1.0 - (at(1.0) - at(0.0)), at(0.0)])
    }

    /// The times and the effects of a table with the columns var, time, value and method.
    fn tabled(&mut self, table: &Value<'a>, state: &Array) -> Outcome<'a, (Vec<f64>, Effects)> {
        let [variable, time, value, method] =
            ["var", "time", "value", "method"].map(|column| self.field(table, column));
        let (variable, method, values) = (self.texts(&variable?)?, self.texts(&method?)?, self.numbers(&value?)?);
        let is_alike = variable.iter().all(|own| *own == variable[0])
            && method.iter().all(|own| *own == method[0])
            && values.iter().all(|own| *own == values[0]);
        let effect = match (method.first().map(String::as_str), values.first().filter(|_| is_alike)) {
            (Some("mult" | "multiply"), Some(factor)) => [1.0 - factor, 0.0],
            (Some("add"), Some(amount)) => [0.0, *amount],
            (Some("rep" | "replace"), Some(amount)) => [1.0, *amount],
            _ => return self.doubt(ADVICE),
        };
        let Some(struck) = state.names.iter().position(|name| Some(name) == variable.first()) else {
            return self.doubt(ADVICE);
        };
        Ok((
            self.numbers(&time?)?,
            (0..state.items.len()).map(|k| Some(if k == struck { effect } else { [0.0; 2] })).collect(),
        ))
    }

    pub(super) fn pulses(
        &mut self,
        events: &Value<'a>,
        state: &Array,
        more: Arguments<'a>,
        span: [f64; 2],
    ) -> Outcome<'a, Pulses> {
        Self::known([events])?;
        let members = events.members();
        let member = |names: &[&str]| {
            members.iter().find(|(own, _)| names.contains(&own.as_str())).map(|(_, value)| value.clone())
        };
        let (times, effects) = match (member(&["data"]), member(&["func"]), member(&["time", "times"]), members.len()) {
            _ if !self.is_r => {
                return self.doubt("Events of solve_ivp may end the run, and are not translated. Remove them.");
            }
            (Some(table), None, None, 1) => self.tabled(&table, state)?,
            (None, Some(function), Some(times), 2) => {
                let first_two =
                    [Value::Number(reference(TIME)), state.clone().into()].map(|value| (String::new(), value));
                let after = self.call_as_model(&function, [first_two.into(), more].concat())?;
                let after = self.array(&after)?;
                (
                    self.numbers(&times)?,
                    after.items.iter().zip(&state.items).map(|(after, own)| self.effect(after, own)).collect(),
                )
            }
            _ => return self.doubt(ADVICE),
        };
        let is_pulse = |[share, amount]: &[f64; 2]| (0.0..=1.0).contains(share) && *amount >= 0.0;
        let effects = effects.into_iter().map(|effect| effect.filter(is_pulse)).collect::<Option<Vec<_>>>();
        match (interval_of(&times, span), effects.filter(|effects| effects.len() == state.items.len())) {
            (Some(interval), Some(effects)) => Ok(Pulses { interval, effects }),
            _ => self.doubt(ADVICE),
        }
    }
}
