//! What an analysis of a table gives. Places are in the units of the x column, and slopes on the scale that was
//! analysed: per tenfold step on a log scale, and per step between categories.

use crate::statistics::shape::Shape;
use serde::{Deserialize, Serialize};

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

/// What the parabola alone would say, by the test of Mitchell-Olds & Shaw (1987).
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ParabolaTest {
    pub shape: Shape,
    /// How to read it.
    pub note: String,
}

/// A straight line through a stretch of x.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Line {
    pub from: f64,
    pub to: f64,
    /// The independent units that it rests on.
    pub n: usize,
    pub slope: f64,
    /// Two-sided.
    pub p: f64,
}

/// The lines on the two sides of a break.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TwoLines {
    /// Peaked or U-shaped: the turn that was tested for.
    pub tested: Shape,
    pub below: Line,
    pub above: Line,
}

/// Where the smooth curve turns.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Turn {
    pub at: f64,
    /// Of 95%.
    pub interval: [f64; 2],
}

/// How plots that share a group were allowed for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Grouping {
    /// Disturbance differs mostly between groups, so each group counts once, by its mean.
    Sites,
    /// Disturbance varies within groups, so plots are compared within them.
    Blocks,
}

/// A column as it entered the selection.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Entry {
    pub column: String,
    /// Of the model up to and with this column.
    pub r_squared: f64,
    /// The change in diversity for one standard deviation of the column, as it entered. NaN for categories.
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
    /// As a straight line. None if the predictor was itself among the habitat columns.
    pub added: Option<Entry>,
    pub left_out: Vec<usize>,
    /// The shape once the selected columns are allowed for. None if they leave too few units.
    pub shape: Option<Shape>,
    #[serde(default)]
    pub verdict: String,
    pub two_lines: Option<TwoLines>,
    pub peak: Option<Turn>,
    pub dip: Option<Turn>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum QueryKind {
    /// Columns whose rows may not be independent.
    Group,
    /// A number that may stand for no value.
    Code,
    /// Names that were counted, and may be no species.
    NotSpecies,
    /// Names that were counted apart, and may be one species in several layers.
    Layers,
    /// A word for no value that may be a species' code.
    SpeciesCode,
}

/// Something that only the table's owner can settle.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Query {
    pub kind: QueryKind,
    pub about: Vec<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Fit {
    pub x: String,
    pub y: String,
    pub shape: Shape,
    pub verdict: String,
    /// The plots that were used.
    pub n: usize,
    /// The lines of the file, below its column names, that play no part.
    pub left_out: Vec<usize>,
    /// This and the next three take every plot as independent.
    pub linear: Polynomial,
    pub quadratic: Polynomial,
    /// The parabola's.
    pub vertex: f64,
    pub end_slopes: [EndSlope; 2],
    /// The smooth curve, with its 95% confidence band: x, fit, lower, upper.
    pub band: Vec<[f64; 4]>,
    /// The data, thinned to 5,000 points.
    pub points: Vec<[f64; 2]>,
    pub stepwise: Option<Stepwise>,
    pub mitchell_olds_shaw: Option<ParabolaTest>,
    /// The straight line through all the independent units.
    #[serde(default)]
    pub trend: Line,
    /// None if the smooth curve has no turn to test.
    pub two_lines: Option<TwoLines>,
    pub peak: Option<Turn>,
    pub dip: Option<Turn>,
    #[serde(default)]
    pub levels_off: bool,
    #[serde(default)]
    pub starts_level: bool,
    /// Whether no turn shows, and the units are too few for that to say much.
    #[serde(default)]
    pub too_few: bool,
    pub grouping: Option<Grouping>,
    /// The categories of x, which is 1 for the first. Empty if x holds numbers.
    #[serde(default)]
    pub order: Vec<String>,
    /// What was added to x before its logarithm was taken. None unless the scale is logarithmic.
    pub log_offset: Option<f64>,
    /// What was left out, reread or assumed.
    #[serde(default)]
    pub warnings: Vec<String>,
    /// The species that diversity was computed from.
    #[serde(default)]
    pub counted: Vec<String>,
    #[serde(default)]
    pub queries: Vec<Query>,
}
