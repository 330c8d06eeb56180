//! Forward selection among habitat columns, and then the test of disturbance.

use super::curve::{Pattern, Units};
use super::plots::{Gradient, Plots, Variable, enough};
use super::regression::{Regression, Sums};
use super::result::{Entry, Stepwise};
use super::student;
use crate::base::words::{listed, quoted};
use crate::base::{Error, Result};

/// The level at which a column is admitted.
const ENTERS: f64 = 0.1;

/// Names the first column that follows from those before it.
fn check_independent(regression: &Regression, names: &[&str]) -> Result<()> {
    let up_to = |k: usize| (0..=k).collect::<Vec<_>>();
    if regression.fit(&up_to(names.len() - 1)).is_some() {
        return Ok(());
    }
    let last = up_to(names.len() - 1).partition_point(|&k| regression.fit(&up_to(k)).is_some());
    let is_needed = |other: &usize| regression.fit(&(0..=last).filter(|k| k != other).collect::<Vec<_>>()).is_some();
    let others: Vec<String> = (0..last).filter(is_needed).map(|other| quoted(names[other])).collect();
    let (name, others) = (quoted(names[last]), listed(&others));
    Err(Error::new(format!("The predictors are collinear: {name} follows exactly from {others}. Leave one out.")))
}

pub(super) fn select(plots: &Plots, gradient: &Gradient) -> Result<Stepwise> {
    let x = Variable { name: plots.x.name.clone(), values: gradient.scaled(&plots.x.values).into() };
    let mut predictors: Vec<&Variable> =
        plots.habitat.iter().map(|one| if one.name == x.name { &x } else { one }).collect();
    let is_added = plots.habitat.iter().all(|one| one.name != x.name);
    predictors.extend(is_added.then_some(&x));
    enough(x.values.len(), predictors.len() + 3)?;
    plots.y.spread()?;
    let names: Vec<&str> = predictors.iter().map(|one| one.name.as_str()).collect();
    let columns: Vec<Vec<f64>> = predictors.iter().map(|one| one.standardised()).collect::<Result<_>>()?;
    let (mut sums, mut row) = (Sums::new(columns.len() + 1), Vec::new());
    for (plot, &y) in plots.y.values.iter().enumerate() {
        row.clear();
        row.extend(columns.iter().map(|column| column[plot]).chain([y]));
        sums.add(0, &row);
    }
    let regression = sums.finish();
    check_independent(&regression, &names)?;

    let enter = |chosen: &[usize], column: usize| {
        let fitted = regression.fit(&[chosen, &[column]].concat())?;
        let slope = fitted.last();
        Some(Entry {
            column: names[column].into(),
            r_squared: fitted.r_squared,
            slope: slope.value,
            p: slope.p(),
            p_positive: student::upper_tail(slope.t(), slope.freedom),
        })
    };
    let (mut chosen, mut selected) = (Vec::new(), Vec::new());
    loop {
        let waiting = (0..plots.habitat.len()).filter(|column| !chosen.contains(column));
        let entries = waiting.filter_map(|column| Some((column, enter(&chosen, column)?)));
        let best = entries.max_by(|a, b| a.1.r_squared.total_cmp(&b.1.r_squared));
        let Some((column, entry)) = best.filter(|(_, entry)| entry.p < ENTERS) else { break };
        chosen.push(column);
        selected.push(entry);
    }
    let added = if is_added { enter(&chosen, plots.habitat.len()) } else { None };

    chosen.retain(|&column| names[column] != x.name);
    let habitat: Vec<&[f64]> = chosen.iter().map(|&column| &columns[column][..]).collect();
    let units = Units::new(&x.values, &plots.y.values, &habitat, plots.group.as_ref().map(|group| &group.values[..]));
    let pattern = Pattern::of(&units, gradient);
    let pattern = pattern.as_ref();
    let too_few = || "Too few units are left to test the shape once the habitat columns are allowed for.".into();
    Ok(Stepwise {
        n: x.values.len(),
        selected,
        added,
        left_out: plots.left_out.clone(),
        shape: pattern.map(|pattern| pattern.shape),
        verdict: pattern.map_or_else(too_few, |pattern| pattern.verdict(&x.name)),
        two_lines: pattern.and_then(Pattern::two_lines),
        peak: pattern.and_then(|pattern| pattern.turn(1.0)),
        dip: pattern.and_then(|pattern| pattern.turn(-1.0)),
    })
}
