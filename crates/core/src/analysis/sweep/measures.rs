//! The numbers and words of a sweep that a check can name.

use super::{Community, Sweep};
use crate::analysis::study::{Measures, joined};

impl Measures for Sweep {
    fn number(&self, name: &str) -> Option<f64> {
        let layer = &self.first;
        let count =
            |test: &dyn Fn(&Community) -> bool| layer.outcomes.iter().filter(|o| test(o)).map(|o| o.count as f64).sum();
        let (what, of) = name.split_once('_').unwrap_or((name, ""));
        let extreme = |sign: f64| {
            let values = layer.outputs.get(of)?.iter().copied().enumerate().filter(|(_, value)| value.is_finite());
            values.max_by(|a, b| (sign * a.1).total_cmp(&(sign * b.1)))
        };
        Some(match what {
            "coexisting" => count(&|outcome| outcome.coexistence),
            "count" => count(&|outcome| outcome.survivors.join("_") == of || outcome.kind.name() == of),
            "opens" => self.windows().first().map_or(f64::NAN, |window| window[0]),
            "closes" => self.windows().last().map_or(f64::NAN, |window| window[1]),
            "windows" => self.windows().len() as f64,
            "threshold" => {
                *layer.thresholds.as_ref()?.get(of.parse::<usize>().ok()?.checked_sub(1)?).unwrap_or(&f64::NAN)
            }
            "max" => extreme(1.0)?.1,
            "min" => extreme(-1.0)?.1,
            "peak" => *self.axes[0].values.get(extreme(1.0)?.0)?,
            "rises" => {
                let rows = layer.outputs.get(of)?.chunks(self.axes[0].values.len());
                rows.flat_map(|row| row.windows(2)).filter(|pair| pair[1] > pair[0]).count() as f64
            }
            "first" => *layer.outputs.get(of)?.first()?,
            "last" => *layer.outputs.get(of)?.last()?,
            _ => return None,
        })
    }

    fn word(&self, name: &str) -> Option<String> {
        let layer = &self.first;
        Some(match name {
            "shape" => layer.shape.or(self.transects.first().map(|line| line.shape))?.name().into(),
            "sequence" => {
                let first = &layer.outcomes[layer.cells[0] as usize];
                let all = [first].into_iter().chain(layer.transitions.iter().map(|change| &change.outcome));
                let mut names: Vec<String> = all.map(|outcome| joined(&outcome.survivors)).collect();
                names.dedup();
                names.join(", ")
            }
            _ => layer.shapes.get(name.strip_prefix("shape_")?)?.name().into(),
        })
    }
}
