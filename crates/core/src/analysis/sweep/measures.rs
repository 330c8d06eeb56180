//! The numbers and words of a sweep that a check can name: those of a whole curve, and those of one case.

use super::{Community, Layer, Sweep};
use crate::analysis::study::{Measures, UNREADABLE, joined};
use crate::analysis::{Body, Report};
use crate::base::Result;
use crate::base::words::{exact, rounded};
use crate::model::Kind;
use crate::scenario::Curve;

impl Layer {
    fn count(&self, test: impl Fn(&Community) -> bool) -> f64 {
        self.outcomes.iter().filter(|outcome| test(outcome)).map(|outcome| outcome.count as f64).sum()
    }

    /// A count of 0 is no evidence of absence while some case is unresolved.
    fn unless_unseen(&self, count: f64) -> f64 {
        if count == 0.0 && self.count(|outcome| outcome.kind == Kind::Unresolved) > 0.0 { f64::NAN } else { count }
    }
}

fn survivors(outcome: &Community) -> String {
    if outcome.kind == Kind::Unresolved { UNREADABLE.into() } else { joined(&outcome.survivors) }
}

impl Sweep {
    fn number_of(&self, layer: &Layer, name: &str) -> Option<f64> {
        let (what, of) = name.split_once('_').unwrap_or((name, ""));
        let extreme = |sign: f64| {
            let values = layer.outputs.get(of)?.iter().copied().enumerate().filter(|(_, value)| value.is_finite());
            values.max_by(|a, b| (sign * a.1).total_cmp(&(sign * b.1)))
        };
        Some(match what {
            "coexisting" => layer.unless_unseen(layer.count(|outcome| outcome.coexistence)),
            "count" if of == Kind::Unresolved.name() => layer.count(|outcome| outcome.kind == Kind::Unresolved),
            "count" => layer
                .unless_unseen(layer.count(|outcome| outcome.survivors.join("_") == of || outcome.kind.name() == of)),
            "opens" => self.windows(layer).first().map_or(f64::NAN, |window| window[0]),
            "closes" => self.windows(layer).last().map_or(f64::NAN, |window| window[1]),
            "windows" => layer.unless_unseen(self.windows(layer).len() as f64),
            "threshold" => {
                *layer.thresholds.as_ref()?.get(of.parse::<usize>().ok()?.checked_sub(1)?).unwrap_or(&f64::NAN)
            }
            "max" => extreme(1.0)?.1,
            "min" => extreme(-1.0)?.1,
            "peak" => *self.axes[0].values.get(extreme(1.0)?.0)?,
            "peaks" => layer.turns.get(of)?.peaks() as f64,
            "rises" => {
                let rows = layer.outputs.get(of)?.chunks(self.axes[0].values.len());
                rows.flat_map(|row| row.windows(2)).filter(|pair| pair[1] > pair[0]).count() as f64
            }
            "first" => *layer.outputs.get(of)?.first()?,
            "last" => *layer.outputs.get(of)?.last()?,
            _ => return None,
        })
    }

    fn word_of(&self, layer: &Layer, name: &str) -> Option<String> {
        Some(match name {
            "shape" => layer.shape.or(self.transects.first().map(|line| line.shape))?.name().into(),
            "sequence" => {
                let first = &layer.outcomes[layer.cells[0] as usize];
                let all = [first].into_iter().chain(layer.transitions.iter().map(|change| &change.outcome));
                let mut names: Vec<String> = all.map(survivors).collect();
                names.dedup();
                if names.iter().any(|name| name == UNREADABLE) { UNREADABLE.into() } else { names.join(", ") }
            }
            _ => layer.shapes.get(name.strip_prefix("shape_")?)?.name().into(),
        })
    }
}

impl Measures for Sweep {
    fn number(&self, name: &str) -> Option<f64> {
        self.number_of(&self.first, name)
    }

    fn word(&self, name: &str) -> Option<String> {
        self.word_of(&self.first, name)
    }
}

/// One curve of a sweep, or one case on it.
pub(crate) struct Sample<'a> {
    sweep: &'a Sweep,
    layer: &'a Layer,
    curve: &'a Curve,
    cell: Option<usize>,
}

impl<'a> Sample<'a> {
    /// Each case or each curve of a report, given its scenario's curves. None if it is not a sweep.
    pub fn all(report: &'a Report, curves: &'a [Curve], by_case: bool) -> Vec<Self> {
        let Body::Sweep(sweep) = &report.body else { return Vec::new() };
        let samples = |(layer, curve): (&'a Layer, &'a Curve)| {
            let count = if by_case { layer.cells.len() } else { 1 };
            (0..count).map(move |cell| Self { sweep, layer, curve, cell: by_case.then_some(cell) })
        };
        sweep.layers().zip(curves).flat_map(samples).collect()
    }

    /// Each swept parameter, and its value in this case.
    fn position(&self) -> Vec<(&str, f64)> {
        let Some(mut rest) = self.cell else { return Vec::new() };
        let mut position = Vec::new();
        for axis in &self.sweep.axes {
            position.push((axis.name.as_str(), axis.values[rest % axis.values.len()]));
            rest /= axis.values.len();
        }
        position
    }

    /// "pd = 0.1, pc = 1".
    pub fn place(&self) -> String {
        let values = self.position().into_iter().map(|(name, value)| format!("{name} = {}", rounded(value)));
        let label = Some(self.layer.label.clone()).filter(|label| !label.is_empty());
        values.chain(label).collect::<Vec<_>>().join(", ")
    }

    /// The link that shows it alone.
    pub fn link(&self) -> Result<String> {
        let mut changes: Vec<_> = self.position().into_iter().map(|(name, value)| (name, exact(value))).collect();
        if self.cell.is_some() {
            changes.extend([("view", "outcome".into()), ("sweep", String::new())]);
        }
        Ok(self.curve.scenario.with(&changes)?.link())
    }

    fn outcome(&self, cell: usize) -> &Community {
        &self.layer.outcomes[self.layer.cells[cell] as usize]
    }

    fn number_at(&self, cell: usize, name: &str) -> Option<f64> {
        let swept = self.position().into_iter().find(|(key, _)| *key == name).map(|(_, value)| value);
        let is_resolved = self.outcome(cell).kind != Kind::Unresolved;
        swept.or_else(|| self.layer.outputs.get(name).map(|values| if is_resolved { values[cell] } else { f64::NAN }))
    }
}

impl Measures for Sample<'_> {
    fn number(&self, name: &str) -> Option<f64> {
        let own = match self.cell {
            Some(cell) => self.number_at(cell, name),
            None => self.sweep.number_of(self.layer, name),
        };
        own.or_else(|| self.curve.scenario.value(name))
    }

    fn word(&self, name: &str) -> Option<String> {
        let Some(outcome) = self.cell.map(|cell| self.outcome(cell)) else {
            return self.sweep.word_of(self.layer, name);
        };
        match name {
            "survivors" => Some(survivors(outcome)),
            "kind" if outcome.kind == Kind::Unresolved => Some(UNREADABLE.into()),
            "kind" => Some(outcome.kind.name().into()),
            _ => None,
        }
    }
}
