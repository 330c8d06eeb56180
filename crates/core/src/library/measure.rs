//! The numbers and words of a result that a check can name. `docs/architecture.md` lists them.

use crate::base::Named;
use crate::views::sweep::Sweep;
use crate::{Body, Report};

fn community(survivors: &[String]) -> String {
    if survivors.is_empty() { "none".into() } else { survivors.join("+") }
}

fn prefixed(name: &str, prefix: &str, values: &Named<f64>) -> Option<f64> {
    values.get(name.strip_prefix(prefix)?).copied()
}

fn of_sweep(sweep: &Sweep, name: &str) -> Option<f64> {
    let layer = &sweep.first;
    let count = |test: &dyn Fn(&crate::views::sweep::Community) -> bool| {
        layer.outcomes.iter().filter(|o| test(o)).map(|o| o.count as f64).sum()
    };
    let (what, of) = name.split_once('_').unwrap_or((name, ""));
    let extreme = |sign: f64| {
        let values = layer.outputs.get(of)?.iter().copied().enumerate().filter(|(_, value)| value.is_finite());
        values.max_by(|a, b| (sign * a.1).total_cmp(&(sign * b.1)))
    };
    Some(match what {
        "coexisting" => count(&|outcome| outcome.coexistence),
        "count" => count(&|outcome| outcome.survivors.join("_") == of || outcome.kind.name() == of),
        "opens" => sweep.windows().first().map_or(f64::NAN, |window| window[0]),
        "closes" => sweep.windows().last().map_or(f64::NAN, |window| window[1]),
        "windows" => sweep.windows().len() as f64,
        "threshold" => *layer.thresholds.as_ref()?.get(of.parse::<usize>().ok()?.checked_sub(1)?).unwrap_or(&f64::NAN),
        "max" => extreme(1.0)?.1,
        "min" => extreme(-1.0)?.1,
        "peak" => *sweep.axes[0].values.get(extreme(1.0)?.0)?,
        "rises" => {
            let rows = layer.outputs.get(of)?.chunks(sweep.axes[0].values.len());
            rows.flat_map(|row| row.windows(2)).filter(|pair| pair[1] > pair[0]).count() as f64
        }
        "first" => *layer.outputs.get(of)?.first()?,
        "last" => *layer.outputs.get(of)?.last()?,
        _ => return None,
    })
}

pub(super) fn number(report: &Report, name: &str) -> Option<f64> {
    let own = match &report.body {
        Body::Run(run) => [("final_", &run.last), ("mean_", &run.mean), ("persistence_", &run.persistence)]
            .into_iter()
            .find_map(|(prefix, values)| prefixed(name, prefix, values)),
        Body::Outcome(outcome) => match (name, &outcome.losses) {
            ("leading_eigenvalue", _) => outcome.leading_eigenvalue,
            ("spectral_radius", _) => outcome.spectral_radius,
            ("median_loss", Some(losses)) => Some(losses.median),
            ("baseline_loss", Some(losses)) => Some(losses.baseline),
            ("longer", Some(losses)) => Some(losses.longer),
            ("shorter", Some(losses)) => Some(losses.shorter),
            _ => [
                ("", &outcome.state),
                ("", &outcome.outputs),
                ("invasion_", &outcome.invasion_rates),
                ("persistence_", &outcome.persistence),
            ]
            .into_iter()
            .find_map(|(prefix, values)| prefixed(name, prefix, values)),
        },
        Body::Sweep(sweep) => of_sweep(sweep, name),
        Body::Phase(phase) if name == "leading_eigenvalue" => phase.eigenvalues.first().map(|value| value[0]),
        Body::Phase(phase) => {
            phase.variables.iter().zip(&phase.state).find(|(key, _)| *key == name).map(|(_, value)| *value)
        }
        Body::Mechanisms(why) => prefixed(name, "invasion_", &why.invasion_rates).or_else(|| {
            let (term, species) = name.rsplit_once('_')?;
            why.partition.get(species)?.get(term).copied()
        }),
    };
    own.or_else(|| report.scenario.value(name))
}

pub(super) fn word(report: &Report, name: &str) -> Option<String> {
    let presence = |present: Option<bool>| {
        present.map_or("unreadable", |present| if present { "present" } else { "absent" }).to_string()
    };
    Some(match (&report.body, name) {
        (Body::Outcome(outcome), "survivors") => community(&outcome.survivors),
        (Body::Run(run), "survivors") => community(&run.survivors),
        (Body::Outcome(outcome), "kind") => outcome.kind.name().into(),
        (Body::Sweep(sweep), "shape") => {
            sweep.first.shape.or(sweep.transects.first().map(|line| line.shape))?.name().into()
        }
        (Body::Sweep(sweep), "sequence") => {
            let layer = &sweep.first;
            let all = [&layer.outcomes[layer.cells[0] as usize]]
                .into_iter()
                .chain(layer.transitions.iter().map(|change| &change.outcome));
            let mut names: Vec<String> = all.map(|outcome| community(&outcome.survivors)).collect();
            names.dedup();
            names.join(", ")
        }
        (Body::Sweep(sweep), _) => sweep.first.shapes.get(name.strip_prefix("shape_")?)?.name().into(),
        (Body::Mechanisms(why), "subadditivity") => presence(why.signatures.as_ref()?.subadditivity.present),
        (Body::Mechanisms(why), "nonlinearity") => presence(why.signatures.as_ref()?.nonlinearity.present),
        _ => return None,
    })
}
