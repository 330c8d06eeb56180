//! Where each variable stops changing, in the plane or the box of two or three chosen variables.

use super::Equations;
use super::evaluator::Evaluator;
use crate::model::structure::{Arrow, Isocline, Portrait};
use crate::numerics::{Interval, VariableSet, contour};

const PLANE_POINTS: usize = 49;
const BOX_POINTS: usize = 7;
const FLOW_POINTS: usize = 13;

/// The part of the state space that a picture shows. The variables off its axes stay at `held`.
pub(super) struct Frame<'a> {
    pub equations: &'a Equations,
    pub evaluator: Evaluator,
    pub sides: Vec<Interval>,
    pub held: Vec<f64>,
}

impl Frame<'_> {
    /// The growth rates at a point given in shares of the axes.
    fn at(&mut self, shares: &[f64]) -> &Evaluator {
        self.evaluator.move_to(&self.held);
        for (k, &i) in self.equations.picture.iter().enumerate() {
            // An axis is itself a zero of the rate; just off it, only the isocline is.
            self.evaluator.point()[i] = self.sides[k].low + shares[k].max(1e-9) * self.sides[k].width();
        }
        self.evaluator.compute_growth_rates()
    }

    fn scaled(&self, shares: impl IntoIterator<Item = f64>) -> Vec<f64> {
        shares.into_iter().zip(&self.sides).map(|(share, side)| side.low + share * side.width()).collect()
    }

    /// The zero lines of variable `i` on a square, which `place` puts in the frame.
    fn lines(&mut self, i: usize, points: usize, place: &dyn Fn([f64; 2]) -> Vec<f64>) -> Vec<Vec<Vec<f64>>> {
        let share = |grid: [f64; 2]| place(grid.map(|k| k / (points - 1) as f64));
        let values: Vec<f64> = (0..points * points)
            .map(|k| self.at(&share([(k % points) as f64, (k / points) as f64])).growth_rate(i))
            .collect();
        let lines = contour::lines(&values, points, 0.0);
        lines.into_iter().map(|line| line.into_iter().map(|point| self.scaled(share(point))).collect()).collect()
    }

    fn isoplane(&mut self, i: usize) -> Isocline {
        let last = (BOX_POINTS - 1) as f64;
        let share =
            |k: usize| [1, BOX_POINTS, BOX_POINTS * BOX_POINTS].map(|step| (k / step % BOX_POINTS) as f64 / last);
        let values: Vec<f64> = (0..BOX_POINTS.pow(3)).map(|k| self.at(&share(k)).growth_rate(i)).collect();
        let facets = contour::surface(&values, BOX_POINTS);
        let facets = facets
            .into_iter()
            .map(|facet| facet.into_iter().map(|point| self.scaled(point.map(|k| k / last))).collect())
            .collect();
        let mut lines = Vec::new();
        for wall in 0..6 {
            lines.extend(self.lines(i, BOX_POINTS, &|flat| {
                let mut point = flat.to_vec();
                point.insert(wall / 2, (wall % 2) as f64);
                point
            }));
        }
        Isocline { variable: i, lines, facets }
    }

    /// In the plane of two of many variables: the supply of those two, and each other variable's impact on them.
    fn vectors(&mut self, state: &[f64]) -> Vec<Arrow> {
        let picture = &self.equations.picture;
        let from: Vec<f64> = picture.iter().map(|&i| state[i]).collect();
        let mut rates_with = |consumer: Option<usize>| {
            let x: Vec<f64> = (0..state.len())
                .map(|i| if picture.contains(&i) || Some(i) == consumer { state[i] } else { 0.0 })
                .collect();
            let here = self.evaluator.move_to(&x).compute_growth_rates();
            picture.iter().map(|&i| here.rate(i)).collect::<Vec<f64>>()
        };
        let supply = rates_with(None);
        let mut arrows = vec![Arrow { variable: None, from: from.clone(), change: supply.clone() }];
        for i in (0..state.len()).filter(|i| !picture.contains(i) && state[*i] > 0.0) {
            let change = rates_with(Some(i)).iter().zip(&supply).map(|(with, without)| with - without).collect();
            arrows.push(Arrow { variable: Some(i), from: from.clone(), change });
        }
        arrows
    }

    pub fn portrait(mut self, state: &[f64]) -> Portrait {
        let (system, picture) = (&self.equations.system, &self.equations.picture);
        let axes = picture.iter().copied().collect::<VariableSet>();
        let (floor, reach) = self.sides.iter().map(|side| (side.low, side.high)).unzip();
        let mut portrait = Portrait { axes: picture.clone(), floor, reach, ..Portrait::default() };
        // A variable off the axes has an isocline here only if nothing else off them affects its growth.
        let drawn = system
            .all()
            .iter()
            .filter(|&i| axes.contains(i) || axes.includes(system.graph.reach[system.growth_rates[i]].variables));
        for i in drawn.take(8) {
            let isocline = match picture.len() {
                3 => self.isoplane(i),
                _ => Isocline {
                    variable: i,
                    lines: self.lines(i, PLANE_POINTS, &|flat| flat.to_vec()),
                    facets: Vec::new(),
                },
            };
            portrait
                .isoclines
                .extend(Some(isocline).filter(|isocline| !isocline.lines.is_empty() || !isocline.facets.is_empty()));
        }
        if system.n == 2 {
            for k in 0..FLOW_POINTS * FLOW_POINTS {
                let shares = [k % FLOW_POINTS, k / FLOW_POINTS].map(|k| (k as f64 + 0.5) / FLOW_POINTS as f64);
                let here = self.at(&shares);
                let change = picture.iter().map(|&i| here.rate(i)).collect();
                portrait.flow.push(Arrow { variable: None, from: self.scaled(shares), change });
            }
        } else if picture.len() == 2 {
            portrait.vectors = self.vectors(state);
        }
        portrait
    }
}
