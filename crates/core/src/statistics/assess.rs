//! Runs every test on some plots, and gathers the results.

use super::curve::{Pattern, Units};
use super::parabola::Parabola;
use super::plots::{Gradient, Plots, distinct, enough, spread};
use super::result::{Fit, Grouping, Stepwise};
use super::shape::Shape;
use super::{stepwise, thinning};
use crate::base::words::{grouped, listed, quoted};
use crate::base::{Error, Result};

/// A parabola has three terms, and its tests need one plot more.
const FEWEST_PLOTS: usize = 4;

fn grouping_note(plots: &Plots, units: &Units) -> Option<String> {
    let (group, grouping) = plots.group.as_ref().zip(units.grouping)?;
    let (name, count) = (quoted(&group.name), grouped(distinct(&group.values).len() as f64));
    Some(match grouping {
        Grouping::Sites => format!(
            "Disturbance differs mostly between the {count} groups of {name}, so each group counts once, by its mean."
        ),
        Grouping::Blocks => format!(
            "Plots are compared within the {count} groups of {name}. Those that share a group and a disturbance count once, by their mean."
        ),
    })
}

/// What habitat does to the verdict.
fn after_habitat(fit: &Fit, steps: &Stepwise) -> Option<String> {
    let columns = steps.selected.iter().map(|entry| &entry.column).filter(|column| **column != fit.x);
    let names = listed(&columns.cloned().collect::<Vec<_>>());
    let shape = steps.shape.filter(|_| !names.is_empty())?;
    let still = if shape == fit.shape { "still " } else { "" };
    Some(format!(" Allowing for {names}, it is {still}{}.", shape.meaning()))
}

/// `with_habitat` holds those of the plots that have every habitat value, if any habitat columns were chosen.
pub(crate) fn assess(plots: &Plots, with_habitat: Option<&Plots>, gradient: &Gradient) -> Result<Fit> {
    let Plots { x, y, group, .. } = plots;
    enough(x.values.len(), FEWEST_PLOTS)?;
    x.spread()?;
    y.spread()?;
    let xs = gradient.scaled(&x.values);
    let Parabola { linear, quadratic, vertex, end_slopes, test } = Parabola::of(plots, &xs, gradient)?;
    let units = Units::new(&xs, &y.values, &[], group.as_ref().map(|group| &group.values[..]));
    let pattern = Pattern::of(&units, gradient).ok_or_else(|| {
        let name = quoted(&group.as_ref().unwrap_or(x).name);
        Error::new(format!("There are too few groups in {name} to tell any shape. It takes at least three."))
    })?;
    let band = pattern.smooth.band().into_iter().map(|[x, y, lower, upper]| [gradient.unscaled(x), y, lower, upper]);
    let mut fit = Fit {
        x: x.name.clone(),
        y: y.name.clone(),
        shape: pattern.shape,
        verdict: pattern.verdict(&x.name),
        n: xs.len(),
        left_out: plots.left_out.clone(),
        linear,
        quadratic,
        vertex,
        end_slopes,
        band: band.collect(),
        points: thinning::thinned(&xs).into_iter().map(|plot| [x.values[plot], y.values[plot]]).collect(),
        stepwise: with_habitat.map(|plots| stepwise::select(plots, gradient)).transpose()?,
        mitchell_olds_shaw: Some(test),
        trend: pattern.trend(),
        two_lines: pattern.two_lines(),
        peak: pattern.turn(1.0),
        dip: pattern.turn(-1.0),
        levels_off: pattern.levels_off,
        starts_level: pattern.starts_level,
        too_few: pattern.too_few,
        grouping: units.grouping,
        order: if let Gradient::Levels(names) = gradient { names.clone() } else { Vec::new() },
        log_offset: if let Gradient::Log { offset } = gradient { Some(*offset) } else { None },
        warnings: grouping_note(plots, &units).into_iter().collect(),
        counted: Vec::new(),
        queries: Vec::new(),
    };
    if let Some(sentence) = fit.stepwise.as_ref().and_then(|steps| after_habitat(&fit, steps)) {
        fit.verdict += &sentence;
    }
    if fit.stepwise.is_some() && group.is_some() {
        fit.warnings.push(
            "The selection of habitat columns takes plots as independent. The test of shape after it does not.".into(),
        );
    }
    if fit.points.len() < fit.n {
        let (shown, all) = (grouped(fit.points.len() as f64), grouped(fit.n as f64));
        fit.warnings.push(format!(
            "The figure's points are a sample of {shown} from every part of the gradient. The tests use all {all}."
        ));
    }
    Ok(fit)
}

/// The shape that [`assess`] would give independent plots, and nothing else. `None` where it would refuse them.
pub(crate) fn shape_of(x: &[f64], y: &[f64], gradient: &Gradient) -> Option<Shape> {
    shape_and_trend(x, y, None, gradient).map(|(shape, _)| shape)
}

/// The same for plots that may be in groups, with the P of the straight line.
pub(crate) fn shape_and_trend(
    x: &[f64],
    y: &[f64],
    groups: Option<&[f64]>,
    gradient: &Gradient,
) -> Option<(Shape, f64)> {
    enough(x.len(), FEWEST_PLOTS).and_then(|()| spread("", y)).and_then(|_| spread("", x)).ok()?;
    let xs = gradient.scaled(x);
    Pattern::of(&Units::new(&xs, y, &[], groups), gradient).map(|pattern| (pattern.shape, pattern.trend().p))
}
