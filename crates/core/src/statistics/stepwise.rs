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
    let mut others: Vec<String> = (0..last)
        .filter(is_needed)
        .filter(|&other| names[other] != names[last])
        .map(|other| quoted(names[other]))
        .collect();
    others.dedup();
    let (name, others) = (quoted(names[last]), listed(&others));
    Err(Error::new(format!("The predictors are collinear: {name} follows exactly from {others}. Leave one out.")))
}

pub(super) fn select(plots: &Plots, gradient: &Gradient) -> Result<Stepwise> {
    let x = Variable { name: plots.x.name.clone(), values: gradient.scaled(&plots.x.values).into() };
    let is_added = plots.habitat.iter().all(|one| one.variable.name != x.name);
    enough(x.values.len(), plots.habitat.len() + usize::from(is_added) + 3)?;
    plots.y.spread()?;
    // Each predictor's columns in the regression, and each of those columns' name and values.
    let (mut predictors, mut names, mut columns): (Vec<Vec<usize>>, Vec<&str>, Vec<Vec<f64>>) = Default::default();
    for habitat in plots.habitat.iter().map(Some).chain(is_added.then_some(None)) {
        let (name, terms) = match habitat.filter(|one| one.variable.name != x.name) {
            Some(one) => (&one.variable.name, one.terms()?),
            None => (&x.name, vec![x.standardised()?]),
        };
        predictors.push((columns.len()..columns.len() + terms.len()).collect());
        names.extend(terms.iter().map(|_| name.as_str()));
        columns.extend(terms);
    }
    enough(x.values.len(), columns.len() + 3)?;
    let (mut sums, mut row) = (Sums::new(columns.len() + 1), Vec::new());
    for (plot, &y) in plots.y.values.iter().enumerate() {
        row.clear();
        row.extend(columns.iter().map(|column| column[plot]).chain([y]));
        sums.add(0, &row);
    }
    let regression = sums.finish();
    check_independent(&regression, &names)?;

    let enter = |chosen: &[usize], r_squared_before: f64, predictor: usize| {
        let terms = &predictors[predictor];
        let fitted = regression.fit(&[chosen, terms].concat())?;
        let (slope, r_squared, column) = (fitted.last(), fitted.r_squared, names[terms[0]].into());
        if plots.habitat.get(predictor).is_none_or(|one| !one.is_categorical) {
            let p_positive = student::upper_tail(slope.t(), slope.freedom);
            return Some(Entry { column, r_squared, slope: slope.value, p: slope.p(), p_positive });
        }
        let count = terms.len() as f64;
        let f = (r_squared - r_squared_before) / count / ((1.0 - r_squared).max(f64::EPSILON) / slope.freedom);
        Some(Entry {
            column,
            r_squared,
            slope: f64::NAN,
            p: student::f_tail(f, count, slope.freedom),
            p_positive: f64::NAN,
        })
    };
    let (mut chosen, mut selected): (Vec<usize>, Vec<Entry>) = Default::default();
    let explained = |selected: &[Entry]| selected.last().map_or(0.0, |entry| entry.r_squared);
    loop {
        let waiting = (0..plots.habitat.len()).filter(|&predictor| !chosen.contains(&predictors[predictor][0]));
        let entries =
            waiting.filter_map(|predictor| Some((predictor, enter(&chosen, explained(&selected), predictor)?)));
        let best = entries.max_by(|(_, a), (_, b)| b.p.total_cmp(&a.p).then(a.r_squared.total_cmp(&b.r_squared)));
        let Some((predictor, entry)) = best.filter(|(_, entry)| entry.p < ENTERS) else { break };
        chosen.extend(&predictors[predictor]);
        selected.push(entry);
    }
    let added = if is_added { enter(&chosen, explained(&selected), plots.habitat.len()) } else { None };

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
