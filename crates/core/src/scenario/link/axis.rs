//! One axis of a sweep: `name:from:to:count`, or `name:from:to:count:log`.

use crate::base::words::{self, exact, quoted};
use crate::base::{Error, Result, limits};
use crate::model::Model;
use serde::Serialize;

/// A parameter, and the evenly or geometrically spaced values that a sweep gives it.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Axis {
    pub name: String,
    pub from: f64,
    pub to: f64,
    pub count: usize,
    pub log: bool,
    /// Whether its values are rounded to whole numbers.
    pub whole: bool,
}

impl Axis {
    pub(super) fn read(text: &str, model: &Model) -> Result<Self> {
        let fail = |message: String| Error::of_key("sweep", message);
        let fields: Vec<&str> = text.split(':').map(str::trim).collect();
        let (name, ends, count, log) = match fields[..] {
            [name, from, to, count] => (name, [from, to], count, false),
            [name, from, to, count, log] if log.eq_ignore_ascii_case("log") => (name, [from, to], count, true),
            _ => {
                let form = "name:from:to:count, or that and :log";
                return Err(fail(format!("The sweep axis {} should be {form}. Was the link cut off?", quoted(text))));
            }
        };
        let parameter = &model.parameters[model.find(name).map_err(|error| fail(error.message))?];
        let [from, to] = ends.map(|end| {
            // The ends of a whole-number axis may lie between its values.
            let value = words::finite(end)
                .filter(|_| parameter.whole)
                .map_or_else(|| parameter.parse(end), |value| parameter.accept(value.round()));
            value.map_err(|error| fail(format!("In the sweep, {}", error.message)))
        });
        let (from, to) = (from?, to?);
        let count = words::finite(count).filter(|count| *count >= 1.0 && count.fract() == 0.0);
        let count = count.ok_or_else(|| {
            fail(format!("The count in the sweep axis {} must be a whole number, 1 or more.", quoted(text)))
        })?;
        if log && from.min(to) <= 0.0 {
            return Err(fail(format!("A log axis must stay above 0, and the sweep axis {} does not.", quoted(text))));
        }
        let count = count.min(2.0 * limits::SWEEP_CELLS as f64) as usize;
        Ok(Self { name: parameter.key.clone(), from, to, count, log, whole: parameter.whole })
    }

    pub(super) fn text(&self) -> String {
        format!(
            "{}:{}:{}:{}{}",
            self.name,
            exact(self.from),
            exact(self.to),
            self.count,
            if self.log { ":log" } else { "" }
        )
    }

    /// The value a share of the way along it.
    pub fn at(&self, share: f64) -> f64 {
        let value = match share {
            0.0 => self.from,
            1.0 => self.to,
            _ if self.log => libm::exp(libm::log(self.from) * (1.0 - share) + libm::log(self.to) * share),
            _ => self.from + (self.to - self.from) * share,
        };
        let value = value.clamp(self.from.min(self.to), self.from.max(self.to));
        if self.whole { value.round() } else { value }
    }

    /// How far along it a value lies: 0 at its start, and 1 at its end.
    pub fn share(&self, value: f64) -> f64 {
        let scale = |x: f64| if self.log { libm::log(x) } else { x };
        if self.from == self.to { 0.0 } else { (scale(value) - scale(self.from)) / (scale(self.to) - scale(self.from)) }
    }

    /// Its `i`th value.
    pub fn value(&self, i: usize) -> f64 {
        self.at(i as f64 / (self.count - 1).max(1) as f64)
    }
}
