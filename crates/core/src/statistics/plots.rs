//! The numbers to be analysed: one set for each plot.

use crate::base::words::{quoted, rounded};
use crate::base::{Error, Result};
use crate::numerics::order;
use std::borrow::Cow;

/// 2⁶⁴ over the golden ratio. Multiplying by it spreads any pattern of bits.
const SCRAMBLE: u64 = 0x9e37_79b9_7f4a_7c15;

/// A named number for each plot.
#[derive(Clone)]
pub(crate) struct Variable {
    pub name: String,
    pub values: Vec<f64>,
}

impl Variable {
    /// Its mean and standard deviation, if it varies.
    pub fn spread(&self) -> Result<(f64, f64)> {
        spread(&self.name, &self.values)
    }

    pub fn standardised(&self) -> Result<Vec<f64>> {
        let (mean, deviation) = self.spread()?;
        Ok(self.values.iter().map(|value| (value - mean) / deviation).collect())
    }
}

pub(crate) fn spread(name: &str, values: &[f64]) -> Result<(f64, f64)> {
    if values.iter().all(|value| *value == values[0]) {
        let (name, value) = (quoted(name), rounded(values[0]));
        return Err(Error::new(format!("The column {name} is constant ({value}), so it can show no relationship.")));
    }
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    let squares = values.iter().map(|value| (value - mean) * (value - mean)).sum::<f64>();
    let deviation = (squares / (values.len() - 1) as f64).sqrt();
    // The fits square the values, and sum them over millions of rows.
    if !(1e-140..1e140).contains(&deviation) {
        let name = quoted(name);
        return Err(Error::new(format!("The values in {name} are too large or too small to analyse. Rescale them.")));
    }
    Ok((mean, deviation))
}

pub(crate) fn enough(rows: usize, needed: usize) -> Result<()> {
    if rows < needed {
        let message =
            format!("There are too few points: {rows} complete rows, and this analysis needs at least {needed}.");
        return Err(Error::new(message));
    }
    Ok(())
}

/// The least and the greatest value.
pub(crate) fn range(values: &[f64]) -> [f64; 2] {
    values.iter().fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], &value| [low.min(value), high.max(value)])
}

/// The different values, from the least.
pub(crate) fn distinct(values: &[f64]) -> Vec<f64> {
    // Millions of rows seldom have more than a few values, so most are dropped as repeats before the sort.
    let (mut sorted, mut recent) = (Vec::new(), [f64::NAN; 256]);
    for &value in values {
        let slot = &mut recent[(value.to_bits().wrapping_mul(SCRAMBLE) >> 56) as usize];
        if *slot != value {
            *slot = value;
            sorted.push(value);
        }
    }
    order::sort(&mut sorted, |&value| value);
    sorted.dedup();
    sorted.shrink_to_fit();
    sorted
}

/// The scale on which disturbance is analysed.
#[derive(Clone, Default)]
pub(crate) enum Gradient {
    #[default]
    Plain,
    /// log10(x + offset).
    Log { offset: f64 },
    /// Ordered categories, numbered from 1.
    Levels(Vec<String>),
}

impl Gradient {
    pub fn scaled<'a>(&self, values: &'a [f64]) -> Cow<'a, [f64]> {
        match self {
            Self::Log { offset } => values.iter().map(|value| libm::log10(value + offset)).collect(),
            _ => values.into(),
        }
    }

    /// Back in the column's own units.
    pub fn unscaled(&self, value: f64) -> f64 {
        match self {
            // Rounding would leave a trace where the column has 0.
            Self::Log { offset } if value == libm::log10(*offset) => 0.0,
            Self::Log { offset } => libm::exp10(value) - offset,
            _ => value,
        }
    }

    /// A value in the column's units, for a reader.
    pub fn text(&self, value: f64) -> String {
        match self {
            Self::Levels(names) => quoted(&names[(value.round() as usize).clamp(1, names.len()) - 1]),
            _ => rounded(value),
        }
    }
}

/// A column to allow for.
pub(crate) struct Habitat {
    pub variable: Variable,
    /// Whether its values only number some categories.
    pub is_categorical: bool,
}

impl Habitat {
    /// Its columns in a regression, standardised. Categories have an indicator for each but the first.
    pub fn terms(&self) -> Result<Vec<Vec<f64>>> {
        let Variable { name, values } = &self.variable;
        let own = self.variable.standardised()?;
        if !self.is_categorical {
            return Ok(vec![own]);
        }
        let indicator = |level: &f64| values.iter().map(|value| f64::from(u8::from(value == level))).collect();
        distinct(values)[1..]
            .iter()
            .map(|level| Variable { name: name.clone(), values: indicator(level) }.standardised())
            .collect()
    }
}

/// Plots with no value missing.
pub(crate) struct Plots {
    /// In the column's own units.
    pub x: Variable,
    pub y: Variable,
    /// Each plot's site or block, as a whole number.
    pub group: Option<Variable>,
    pub habitat: Vec<Habitat>,
    /// The lines of the table that play no part.
    pub left_out: Vec<usize>,
}
