//! Reads disturbance: as numbers, on a log scale, or as ordered categories.

use super::values::{Source, is_class};
use crate::base::words::{exact, quoted};
use crate::base::{Error, Result};
use crate::field::labels::Numbered;
use crate::field::notes::{self, is_among, mentions, words_of};
use crate::field::table::is_missing;
use crate::statistics::plots::{Gradient, range};

/// More different words than this are names or notes, and not categories.
pub(super) const MOST_LEVELS: usize = 50;

/// Words for a degree of disturbance, from the least. Those of one entry rank alike.
const DEGREES: [&str; 4] = [
    "none no nil zero never control absent undisturbed ungrazed unburned unburnt unlogged unmown intact",
    "low lo light lightly weak slight mild rare rarely infrequent little",
    "medium med mid middle moderate moderately intermediate occasional occasionally sometimes",
    "high hi heavy heavily strong severe severely intense intensive frequent frequently often",
];

/// The rank of a label such as "very low" or "heavily grazed", if it has just one word of degree.
fn degree(label: &str) -> Option<i32> {
    let words = words_of(label);
    let mut ranks = words.iter().filter_map(|word| DEGREES.iter().position(|degree| is_among(word, degree)));
    let rank = ranks.next().filter(|_| ranks.next().is_none())? as i32;
    let is_extreme = mentions(label, "very extremely");
    Some(2 * rank + if is_extreme { rank - 2 } else { 0 })
}

/// Where a class such as "<1", "3-5" or ">5" stands.
fn position(label: &str) -> Option<f64> {
    let start = label.find(|c: char| c.is_ascii_digit())?;
    let digits = label[start..].split(|c: char| !c.is_ascii_digit() && c != '.').next()?;
    let side = f64::from(i8::from(label.starts_with(['>', '≥'])) - i8::from(label.starts_with(['<', '≤'])));
    Some(digits.parse::<f64>().ok()? + 1e-6 * side)
}

/// Labels that differ only in case are one category.
fn is_same(a: &str, b: &str) -> bool {
    a.trim().to_lowercase() == b.trim().to_lowercase()
        || a.trim().parse::<f64>().is_ok_and(|a| b.trim().parse() == Ok(a))
}

pub(super) struct Categories<'a> {
    source: Source<'a>,
    labels: Numbered<'a>,
}

impl<'a> Categories<'a> {
    /// A word for no value, such as "-", is a category if the `order` lists it.
    pub fn of(source: Source<'a>, order: &[String]) -> Self {
        let label = |n: usize| {
            let cell = source.cell(n);
            let is_absent = is_missing(cell) && !order.iter().any(|level| level == cell);
            if is_absent || source.is_declared_missing(n) { "" } else { cell }
        };
        Self { source, labels: Numbered::of(&(0..source.table.rows).map(label).collect::<Vec<_>>()) }
    }

    /// The categories in their likeliest order, and whether their words settle it. Empty if they are too many.
    pub fn likely_order(&self) -> (Vec<String>, bool) {
        let mut levels: Vec<&str> = Vec::new();
        if self.labels.names.len() > MOST_LEVELS {
            return (Vec::new(), false);
        }
        let rank =
            |name: &str| degree(name).map(|rank| f64::from(rank) - 1e9).or(position(name)).unwrap_or(f64::INFINITY);
        for name in &self.labels.names {
            if !levels.iter().any(|level| is_same(level, name)) {
                levels.insert(levels.partition_point(|level| rank(level) <= rank(name)), name);
            }
        }
        let degrees: Option<Vec<i32>> = levels.iter().map(|level| degree(level)).collect();
        let is_settled = degrees.is_some_and(|degrees| !degrees.is_empty() && degrees.is_sorted_by(|a, b| a < b));
        (levels.into_iter().map(String::from).collect(), is_settled)
    }

    /// Each row's place in the order, from 1.
    fn ranked(&self, order: &[String], warnings: &mut Vec<String>) -> Result<(Vec<f64>, Gradient)> {
        let (name, names) = (self.source.name(), &self.labels.names);
        if let Some(i) = (0..order.len()).find(|&i| order[..i].iter().any(|earlier| is_same(earlier, &order[i]))) {
            return Err(Error::new(format!("The order names {} twice.", quoted(&order[i]))));
        }
        let unlisted: Vec<&str> =
            names.iter().copied().filter(|own| !order.iter().any(|level| is_same(level, own))).collect();
        if !unlisted.is_empty() {
            let unlisted = notes::names(&unlisted);
            return Err(Error::new(format!(
                "The column {name} also holds {unlisted}. Give each a place in the order (--order), or say that it means no value (--missing)."
            )));
        }
        let (used, unused): (Vec<&str>, Vec<&str>) =
            order.iter().map(|level| level.trim()).partition(|level| names.iter().any(|own| is_same(level, own)));
        if !unused.is_empty() {
            warnings.push(format!("No row of {name} has {}, which is left out of the order.", notes::names(&unused)));
        }
        let place = |own: &&str| 1 + used.iter().position(|level| is_same(level, own)).unwrap_or(0);
        let places: Vec<usize> = names.iter().map(place).collect();
        let values =
            self.labels.numbers.iter().map(|&label| if label.is_nan() { label } else { places[label as usize] as f64 });
        Ok((values.collect(), Gradient::Levels(used.into_iter().map(String::from).collect())))
    }
}

fn logarithmic(source: &Source, values: &[f64], warnings: &mut Vec<String>) -> Result<Gradient> {
    let name = source.name();
    if let Some(n) = values.iter().position(|&value| value < 0.0) {
        let line = source.line(n);
        return Err(Error::new(format!("On line {line}, {name} is below 0, so it has no logarithm.")));
    }
    let [least, _] = range(&values.iter().copied().filter(|&value| value > 0.0).collect::<Vec<_>>());
    if !values.contains(&0.0) || least.is_infinite() {
        return Ok(Gradient::Log { offset: 0.0 });
    }
    warnings
        .push(format!("0 has no logarithm, so {}, the least value above it, is first added to {name}.", exact(least)));
    Ok(Gradient::Log { offset: least })
}

/// A value for each row of data, or NaN, and its scale.
pub(super) fn read(
    source: Source,
    order: &[String],
    log: bool,
    warnings: &mut Vec<String>,
) -> Result<(Vec<f64>, Gradient)> {
    let (name, class) = (source.name(), source.first_class());
    if order.is_empty() && source.column.numeric && class.is_none() {
        let values = source.numbers(true, warnings)?;
        let gradient = if log { logarithmic(&source, &values, warnings)? } else { Gradient::Plain };
        return Ok((values, gradient));
    }
    if log && (!order.is_empty() || class.is_none()) {
        return Err(Error::new(format!("The column {name} is read as categories, which have no log scale.")));
    }
    let categories = Categories::of(source, order);
    if !order.is_empty() {
        return categories.ranked(order, warnings);
    }
    let (likely, is_settled) = categories.likely_order();
    if is_settled {
        warnings.push(format!(
            "The categories of {name} are taken in the order {}, as equal steps. Another can be given (--order).",
            likely.join(" < ")
        ));
        return categories.ranked(&likely, warnings);
    }
    let fault = match class {
        Some(n) => {
            format!("On line {}, {name} has {}, which is not one number.", source.line(n), quoted(source.cell(n)))
        }
        None => format!("The column {name} does not hold numbers."),
    };
    // Only classes of numbers have an order that is more than a guess.
    let are_classes = likely.iter().all(|level| is_class(level) || level.parse::<f64>().is_ok());
    let mut alphabetical: Vec<&str> = likely.iter().map(String::as_str).collect();
    alphabetical.sort_unstable();
    let remedy = match (likely.is_empty(), are_classes) {
        (true, _) => "Choose another column, or say which cells mean no value (--missing).".into(),
        (_, true) => format!(
            "To take it as categories, give their order from the least disturbed (--order '{}').",
            likely.join(",").replace(char::is_control, " ")
        ),
        _ => format!(
            "It holds {}, whose order only you can know. To take them as categories, give that order, from the least disturbed (--order).",
            notes::names(&alphabetical)
        ),
    };
    Err(Error::of_key("order", format!("{fault} {remedy}")))
}
