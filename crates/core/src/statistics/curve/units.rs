//! Turns plots into units that can be taken as independent.

use crate::numerics::order;
use crate::statistics::plots::{distinct, range};
use crate::statistics::regression::{Regression, Slope, Sums};
use crate::statistics::result::Grouping;
use std::borrow::Cow;

/// With less of disturbance's variance within groups than this, too little is left to compare plots inside them.
const WITHIN_BLOCKS: f64 = 1.0 / 3.0;

/// Plots, or means of plots. Those of a block come together.
pub(crate) struct Units<'a> {
    pub x: Cow<'a, [f64]>,
    pub y: Cow<'a, [f64]>,
    /// Standardised.
    pub habitat: Vec<Cow<'a, [f64]>>,
    /// Empty unless units are compared within blocks.
    blocks: Vec<u32>,
    pub grouping: Option<Grouping>,
    /// The different values of x, from the least.
    pub levels: Vec<f64>,
}

/// Taken about the first value, so that the mean of equal values is exactly that value.
fn mean(values: &[f64], rows: &[u32]) -> f64 {
    let first = values[rows[0] as usize];
    first + rows.iter().map(|&row| values[row as usize] - first).sum::<f64>() / rows.len() as f64
}

fn squares(values: &[f64], rows: &[u32]) -> f64 {
    let centre = mean(values, rows);
    rows.iter().map(|&row| (values[row as usize] - centre).powi(2)).sum()
}

impl<'a> Units<'a> {
    pub fn new(x: &'a [f64], y: &'a [f64], habitat: &[&'a [f64]], groups: Option<&[f64]>) -> Self {
        let Some(groups) = groups else {
            let habitat = habitat.iter().map(|&values| values.into()).collect();
            return Self { x: x.into(), y: y.into(), habitat, blocks: Vec::new(), grouping: None, levels: distinct(x) };
        };
        let mut rows: Vec<u32> = (0..x.len() as u32).collect();
        let key = |row: &u32| (groups[*row as usize], x[*row as usize]);
        for values in [x, groups] {
            order::sort(&mut rows, |&row| values[row as usize]);
        }
        let same_group = |a: &u32, b: &u32| key(a).0 == key(b).0;
        let within: f64 = rows.chunk_by(same_group).map(|group| squares(x, group)).sum();
        let are_blocks = within >= WITHIN_BLOCKS * squares(x, &rows);
        // Plots that share a block and a treatment are samples of one unit.
        let units = || rows.chunk_by(|a, b| if are_blocks { key(a) == key(b) } else { same_group(a, b) });
        let means = |values: &[f64]| -> Cow<'a, [f64]> { units().map(|unit| mean(values, unit)).collect() };
        let x = means(x);
        Self {
            levels: distinct(&x),
            x,
            y: means(y),
            habitat: habitat.iter().map(|values| means(values)).collect(),
            blocks: if are_blocks { units().map(|unit| groups[unit[0] as usize] as u32).collect() } else { Vec::new() },
            grouping: Some(if are_blocks { Grouping::Blocks } else { Grouping::Sites }),
        }
    }

    pub fn len(&self) -> usize {
        self.x.len()
    }

    pub fn ends(&self) -> [f64; 2] {
        [self.levels[0], self.levels[self.levels.len() - 1]]
    }

    /// How many units are left over by the blocks and the habitat columns.
    pub fn spare(&self) -> usize {
        let blocks = self.blocks.chunk_by(|a, b| a == b).count().max(1);
        self.len().saturating_sub(blocks + self.habitat.len())
    }

    /// Regresses y on the habitat columns and then on `terms` functions of x, over a stretch of x.
    pub fn regress(&self, [from, to]: [f64; 2], terms: usize, fill: &dyn Fn(f64, &mut [f64])) -> Regression {
        let habitat = self.habitat.len();
        let mut row = vec![0.0; habitat + terms + 1];
        let mut sums = Sums::new(row.len());
        for (unit, &x) in self.x.iter().enumerate().filter(|(_, x)| (from..=to).contains(*x)) {
            row.iter_mut().zip(&self.habitat).for_each(|(cell, values)| *cell = values[unit]);
            fill(x, &mut row[habitat..habitat + terms]);
            row[habitat + terms] = self.y[unit];
            sums.add(self.blocks.get(unit).copied().unwrap_or(0), &row);
        }
        sums.finish()
    }

    /// The slope of a straight line through a stretch of x, and the units in it. `None` if they are too few.
    pub fn line(&self, stretch: [f64; 2]) -> Option<(Slope, usize)> {
        let [from, to] = range(&stretch);
        let regression = self.regress(stretch, 1, &|x, term| term[0] = (x - from) / (to - from));
        let mut columns = regression.independent(0..self.habitat.len());
        columns.push(self.habitat.len());
        let slope = regression.fit(&columns)?.last();
        let per_unit =
            Slope { value: slope.value / (to - from), leverage: slope.leverage / (to - from).powi(2), ..slope };
        per_unit.leverage.is_normal().then_some((per_unit, regression.rows))
    }
}
