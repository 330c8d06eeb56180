//! A user's own field data: reading the table, and testing the shape of diversity against disturbance.

mod example;
mod regression;
mod student;
mod table;
mod text;

pub use example::example;
pub use table::{Column, Table};
pub use text::decode;

use crate::analysis::shape::Shape;
use crate::base::words::{listed, quoted, rounded};
use crate::base::{Error, Result};
use regression::Regression;
use serde::{Deserialize, Serialize};

/// The level of every test of shape, and the level at which forward selection admits a column.
const SIGNIFICANT: f64 = 0.05;
const ENTERS: f64 = 0.1;

/// The columns to analyse.
#[derive(Clone, Debug, Default, Deserialize)]
pub struct Question {
    /// Disturbance. With `stepwise`, it is also the predictor that is added last.
    pub x: String,
    /// Diversity.
    pub y: String,
    /// Habitat columns to select among.
    pub stepwise: Vec<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Polynomial {
    /// The intercept first.
    pub coefficients: Vec<f64>,
    pub r_squared: f64,
    /// Two-sided, for the highest power.
    pub p: f64,
}

/// The slope of the quadratic at one end of the data, and its one-sided P.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct EndSlope {
    pub at: f64,
    pub slope: f64,
    pub p: f64,
}

/// A column as it entered the selection.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Entry {
    pub column: String,
    /// Of the model up to and with this column.
    pub r_squared: f64,
    /// The change in diversity for one standard deviation of the column, as it entered.
    pub slope: f64,
    /// Two-sided.
    pub p: f64,
    /// One-sided, for a slope above 0.
    pub p_positive: f64,
}

/// Shurin & Allen's Table 1: forward selection among habitat columns, then one added predictor.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Stepwise {
    pub n: usize,
    pub selected: Vec<Entry>,
    /// None if the predictor was itself among the habitat columns.
    pub added: Option<Entry>,
    pub left_out: Vec<usize>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Fit {
    pub x: String,
    pub y: String,
    pub shape: Shape,
    pub verdict: String,
    pub n: usize,
    /// The lines of the file that had no number in one of the two columns.
    pub left_out: Vec<usize>,
    pub linear: Polynomial,
    pub quadratic: Polynomial,
    pub vertex: f64,
    pub end_slopes: [EndSlope; 2],
    /// The curve that the verdict rests on, with its 95% confidence band: x, fit, lower, upper.
    pub band: Vec<[f64; 4]>,
    /// The data, thinned to 5,000 points.
    pub points: Vec<[f64; 2]>,
    pub stepwise: Option<Stepwise>,
}

/// The mean and the standard deviation of a column that varies.
fn spread(name: &str, values: &[f64]) -> Result<(f64, f64)> {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    let deviation =
        (values.iter().map(|value| (value - mean) * (value - mean)).sum::<f64>() / (values.len() - 1) as f64).sqrt();
    match values.iter().all(|value| *value == values[0]) {
        true => Err(Error::new(format!(
            "The column {} is constant ({}), so it can show no relationship.",
            quoted(name),
            rounded(values[0])
        ))),
        false if !deviation.is_normal() => Err(Error::new(format!(
            "The values in {} are too large or too small to analyse. Rescale them.",
            quoted(name)
        ))),
        false => Ok((mean, deviation)),
    }
}

fn standardised(name: &str, values: &[f64]) -> Result<Vec<f64>> {
    let (mean, deviation) = spread(name, values)?;
    Ok(values.iter().map(|value| (value - mean) / deviation).collect())
}

fn enough(rows: usize, needed: usize) -> Result<()> {
    let message =
        || format!("There are too few points: {rows} complete rows, and this analysis needs at least {needed}.");
    (rows >= needed).then_some(()).ok_or_else(|| Error::new(message()))
}

fn stepwise(table: &Table, question: &Question) -> Result<Stepwise> {
    let find = |name: &String| table.find(name);
    let (y, x) = (find(&question.y)?, find(&question.x)?);
    let mut habitat: Vec<usize> = Vec::new();
    for column in question.stepwise.iter().map(find).collect::<Result<Vec<_>>>()? {
        habitat.extend(Some(column).filter(|column| *column != y && !habitat.contains(column)));
    }
    let all: Vec<usize> = habitat.iter().copied().chain(Some(x).filter(|x| !habitat.contains(x))).collect();
    let (mut columns, left_out) = table.complete_rows(&[&all[..], &[y]].concat())?;
    let response = columns.pop().unwrap_or_default();
    enough(response.len(), all.len() + 3)?;
    let name = |k: usize| table.columns[all[k]].name.as_str();
    let columns: Vec<Vec<f64>> =
        columns.iter().enumerate().map(|(k, values)| standardised(name(k), values)).collect::<Result<_>>()?;
    let regression = Regression::new(&columns, &response);
    if let Some(k) = (1..all.len()).find(|&k| regression.fit(&(0..=k).collect::<Vec<_>>()).is_none()) {
        let needed = |j: &usize| regression.fit(&(0..=k).filter(|i| i != j).collect::<Vec<_>>()).is_some();
        let others: Vec<String> = (0..k).filter(needed).map(|j| quoted(name(j))).collect();
        return Err(Error::new(format!(
            "The predictors are collinear: {} follows exactly from {}. Leave one out.",
            quoted(name(k)),
            listed(&others)
        )));
    }
    let enter = |chosen: &[usize], k: usize| {
        let fitted = regression.fit(&[chosen, &[k]].concat())?;
        let (slope, t) = fitted.term(chosen.len() + 1);
        Some(Entry {
            column: name(k).into(),
            r_squared: fitted.r_squared,
            slope,
            p: 2.0 * fitted.tail(t.abs()),
            p_positive: fitted.tail(t),
        })
    };
    let (mut chosen, mut selected) = (Vec::new(), Vec::new());
    loop {
        let candidates =
            (0..habitat.len()).filter(|k| !chosen.contains(k)).filter_map(|k| Some((k, enter(&chosen, k)?)));
        let Some((k, best)) =
            candidates.max_by(|a, b| a.1.r_squared.total_cmp(&b.1.r_squared)).filter(|(_, best)| best.p < ENTERS)
        else {
            break;
        };
        chosen.push(k);
        selected.push(best);
    }
    let added = (all.len() > habitat.len()).then(|| enter(&chosen, habitat.len())).flatten();
    Ok(Stepwise { n: response.len(), selected, added, left_out })
}

/// Fits a line and a parabola. The shape is peaked only if the parabola rises significantly at the low end of the
/// data and falls significantly at the high end (Mitchell-Olds & Shaw 1987); U-shaped is the reverse. Otherwise the
/// line decides.
pub fn fit(table: &Table, question: &Question) -> Result<Fit> {
    let picked = [table.find(&question.x)?, table.find(&question.y)?];
    let [x_name, y_name] = picked.map(|column| table.columns[column].name.clone());
    if picked[0] == picked[1] {
        return Err(Error::new(format!(
            "{} is chosen for both disturbance and diversity. Choose two columns.",
            quoted(&x_name)
        )));
    }
    let (columns, left_out) = table.complete_rows(&picked)?;
    let (xs, ys) = (&columns[0], &columns[1]);
    enough(xs.len(), 4)?;
    let ((mean, deviation), _) = (spread(&x_name, xs)?, spread(&y_name, ys)?);
    // Powers of a standardised x are far from collinear, even when x is a year.
    let z = standardised(&x_name, xs)?;
    let regression = Regression::new(&[z.clone(), z.iter().map(|z| z * z).collect()], ys);
    let two_values = || {
        Error::new(format!(
            "The column {} has only two different values. A curve needs at least three.",
            quoted(&x_name)
        ))
    };
    let (line, curve) = regression.fit(&[0]).zip(regression.fit(&[0, 1])).ok_or_else(two_values)?;

    let polynomial = |fitted: &regression::Fitted| {
        let (b, shift) = (|k: usize| fitted.coefficients.get(k).copied().unwrap_or(0.0), mean / deviation);
        let all = [
            b(0) - b(1) * shift + b(2) * shift * shift,
            (b(1) - 2.0 * b(2) * shift) / deviation,
            b(2) / (deviation * deviation),
        ];
        let degree = fitted.coefficients.len() - 1;
        Polynomial {
            coefficients: all[..=degree].into(),
            r_squared: fitted.r_squared,
            p: 2.0 * fitted.tail(fitted.term(degree).1.abs()),
        }
    };
    let ends = [f64::min, f64::max].map(|pick| xs.iter().copied().fold(f64::NAN, pick));
    let end_slopes = ends.map(|at| {
        let (slope, error) = curve.combination(&[0.0, 1.0, 2.0 * (at - mean) / deviation]);
        EndSlope { at, slope: slope / deviation, p: curve.tail((slope / error).abs()) }
    });
    let (linear, quadratic) = (polynomial(&line), polynomial(&curve));
    let direction = |slope: f64, p: f64| if p < SIGNIFICANT { slope.signum() as i8 } else { 0 };
    let shape = match (
        end_slopes.each_ref().map(|end| direction(end.slope, end.p)),
        direction(linear.coefficients[1], linear.p),
    ) {
        ([1, -1], _) => Shape::Peaked,
        ([-1, 1], _) => Shape::UShaped,
        (_, 1) => Shape::Increasing,
        (_, -1) => Shape::Decreasing,
        _ => Shape::Flat,
    };
    let bends = matches!(shape, Shape::Peaked | Shape::UShaped);
    let (shown, vertex) =
        (if bends { &curve } else { &line }, mean - deviation * curve.coefficients[1] / (2.0 * curve.coefficients[2]));
    let critical = shown.critical(SIGNIFICANT / 2.0);
    let band = (0..=60).map(|i| ends[0] + (ends[1] - ends[0]) * f64::from(i) / 60.0).map(|x| {
        let z = (x - mean) / deviation;
        let (y, error) = shown.combination(&[1.0, z, z * z]);
        [x, y, y - critical * error, y + critical * error]
    });
    let p =
        |p: f64| if p < 1e-4 { "P < 0.0001".into() } else { format!("P = {}", crate::base::words::significant(p, 2)) };
    let mut verdict = match shape {
        _ if bends => format!(
            "The relationship is {}, turning at {} = {}. The slope is clear at both ends of the data ({} and {}).",
            shape.meaning(),
            x_name,
            rounded(vertex),
            p(end_slopes[0].p),
            p(end_slopes[1].p)
        ),
        Shape::Flat => format!(
            "No relationship is evident: the straight line's slope could be chance ({}), and there is no clear peak or dip.",
            p(linear.p)
        ),
        _ => format!("The relationship is {} ({}), with no clear peak or dip.", shape.meaning(), p(linear.p)),
    };
    if !bends && quadratic.p < SIGNIFICANT {
        verdict += &format!(" The curve does bend ({}), but it does not clearly turn within the data.", p(quadratic.p));
    }
    Ok(Fit {
        shape,
        verdict,
        n: xs.len(),
        left_out,
        vertex,
        band: band.collect(),
        points: xs.iter().zip(ys).step_by(xs.len().div_ceil(5000)).map(|(&x, &y)| [x, y]).collect(),
        stepwise: (!question.stepwise.is_empty()).then(|| stepwise(table, question)).transpose()?,
        x: x_name,
        y: y_name,
        linear,
        quadratic,
        end_slopes,
    })
}
