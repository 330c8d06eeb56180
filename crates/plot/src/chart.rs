//! A pair of labelled axes, and marks placed by their values.

use crate::palette::Colour;
use crate::scale::{Scale, tick_label};
use crate::sheet::{Align, Drawing, LEADING, Pen, Point, along, distance, width_of, wrapped};
use serde::Serialize;

/// The plotting area of a drawing, and the values at its edges.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Frame {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
    pub x: Scale,
    pub y: Scale,
}

/// An axis: its range, its title, and whether its ticks must be whole numbers.
pub(crate) struct Ruler {
    pub scale: Scale,
    pub title: String,
    pub whole: bool,
}

impl Ruler {
    pub fn new(scale: Scale, title: impl Into<String>) -> Self {
        Self { scale, title: title.into(), whole: false }
    }

    fn ticks(&self, most: usize) -> Vec<f64> {
        self.scale.ticks(most).into_iter().filter(|tick| !self.whole || tick.fract() == 0.0).collect()
    }
}

impl Frame {
    /// Adds axes below what is drawn, around an area `height` high.
    pub(crate) fn new(sheet: &mut Drawing, x: Ruler, y: Ruler, height: f64) -> Self {
        let (muted, ink) = (sheet.theme.muted(), sheet.theme.ink());
        let (y_ticks, y_title) = (y.ticks((height / 34.0) as usize), wrapped(&y.title, height + 24.0));
        let numbers = y_ticks.iter().map(|&tick| width_of(&tick_label(tick))).fold(24.0, f64::max);
        let (left, top) = (numbers + 14.0 + 15.0 * y_title.len() as f64, sheet.height + 10.0);
        let frame = Self { left, top, right: sheet.width - 14.0, bottom: top + height, x: x.scale, y: y.scale };
        for (row, line) in y_title.into_iter().enumerate() {
            sheet.text([9.0 + 15.0 * row as f64, top + height / 2.0], line, ink, Align::Upright);
        }
        for tick in y_ticks {
            let at = frame.at([x.scale.from, tick]);
            sheet.line(vec![[left - 4.0, at[1]], [left, at[1]]], Pen::new(muted, 1.0));
            sheet.line(vec![at, [frame.right, at[1]]], Pen::new(sheet.theme.rule(), 1.0));
            sheet.text([left - 7.0, at[1]], tick_label(tick), muted, Align::End);
        }
        frame.rule_below(sheet, &x);
        sheet.frame = Some(frame);
        frame
    }

    /// Adds the horizontal axis alone.
    pub(crate) fn rule_below(&self, sheet: &mut Drawing, x: &Ruler) {
        let muted = sheet.theme.muted();
        let widest = x.ticks(6).into_iter().map(|tick| width_of(&tick_label(tick))).fold(20.0, f64::max);
        for tick in x.ticks(((self.right - self.left) / (widest + 22.0)).min(9.0) as usize) {
            let (at, label) = (self.at([tick, self.y.from])[0], tick_label(tick));
            sheet.line(vec![[at, self.bottom], [at, self.bottom + 4.0]], Pen::new(muted, 1.0));
            sheet.text([at.min(sheet.width - width_of(&label) / 2.0), self.bottom + 14.0], label, muted, Align::Middle);
        }
        sheet.line(vec![[self.left, self.bottom], [self.right, self.bottom]], Pen::new(muted, 1.0));
        sheet.height = self.bottom + 24.0;
        for line in wrapped(&x.title, sheet.width - 16.0) {
            let middle = ((self.left + self.right) / 2.0).min(sheet.width - width_of(&line) / 2.0);
            sheet.text([middle, sheet.height + 8.0], line, sheet.theme.ink(), Align::Middle);
            sheet.height += LEADING - 2.0;
        }
        sheet.height += 4.0;
    }

    /// The place of shares of the two axes.
    pub(crate) fn place(&self, [x, y]: Point) -> Point {
        [self.left + (self.right - self.left) * x, self.bottom + (self.top - self.bottom) * y]
    }

    /// The place of two values, held inside the frame.
    pub(crate) fn at(&self, [x, y]: Point) -> Point {
        self.place(
            [self.x.share(x), self.y.share(y)].map(|share| if share.is_nan() { 0.0 } else { share.clamp(0.0, 1.0) }),
        )
    }

    pub(crate) fn holds(&self, [x, y]: Point) -> bool {
        [self.x.share(x), self.y.share(y)].iter().all(|share| (-1e-6..=1.0 + 1e-6).contains(share))
    }

    /// Draws a curve through values. It breaks where one is not finite, and stops at the frame's edge.
    pub(crate) fn curve(&self, sheet: &mut Drawing, points: impl IntoIterator<Item = Point>, pen: Pen) {
        let (mut runs, mut previous): (Vec<Vec<Point>>, Option<Point>) = (Vec::new(), None);
        let mut given = Vec::new();
        for shares in points.into_iter().map(|[x, y]| [self.x.share(x), self.y.share(y)]) {
            let shares = Some(shares).filter(|shares| shares.iter().all(|share| share.is_finite()));
            let ends =
                shares.and_then(|to| clipped(previous.unwrap_or(to), to)).map(|ends| ends.map(|end| self.place(end)));
            match (ends, runs.last_mut()) {
                (Some([from, to]), Some(run)) if previous.is_some() && distance(run[run.len() - 1], from) < 0.6 => {
                    // Points closer than the eye can tell are left out.
                    run.extend(Some(to).filter(|&to| distance(run[run.len() - 1], to) > 0.4));
                }
                (Some(ends), _) => runs.push(ends.into()),
                (None, _) => {}
            }
            previous = shares;
            given.extend(shares.map(|shares| self.place(shares)));
        }
        // Markers are evenly spaced across the frame, and staggered so that those of equal curves all show.
        let spacing = ((self.right - self.left) / 4.0).max(70.0);
        let band = |point: Point| {
            ((point[0] - self.left + (self.bottom - point[1]) * 0.02) / spacing
                - 0.15
                - 0.17 * pen.marker.unwrap_or(0) as f64)
                .floor()
        };
        for run in runs {
            let alone = run.iter().all(|&point| distance(point, run[0]) < 1.0);
            let mut places: Vec<Point> =
                run.windows(2).filter(|pair| band(pair[0]) != band(pair[1])).map(|pair| pair[1]).take(6).collect();
            places.extend(
                (places.is_empty() && (alone || distance(run[0], run[run.len() - 1]) > 50.0))
                    .then(|| run[run.len() / 2]),
            );
            // Where the frame cuts the curve, a marker would pass for a value that was computed.
            places.retain(|place| given.iter().any(|point| distance(*point, *place) < 0.01));
            sheet.line(run, pen);
            pen.marker
                .into_iter()
                .for_each(|shape| places.iter().for_each(|&at| sheet.marker(at, shape, 3.5, pen.colour)));
        }
    }

    /// A line across the frame at a value of the vertical axis.
    pub(crate) fn level(&self, sheet: &mut Drawing, y: f64, pen: Pen) {
        self.curve(sheet, [[self.x.from, y], [self.x.to, y]], pen);
    }

    /// Fills the area between two corners, given as values.
    pub(crate) fn block(&self, sheet: &mut Drawing, a: Point, b: Point, colour: Colour) {
        sheet.block(self.at(a), self.at(b), colour);
    }
}

/// The part of a segment that lies in the unit square.
fn clipped(a: Point, b: Point) -> Option<[Point; 2]> {
    let (mut enters, mut leaves) = (0.0f64, 1.0f64);
    for k in 0..2 {
        let [low, high] = [-1e-6, 1.0 + 1e-6].map(|edge| (edge - a[k]) / (b[k] - a[k]));
        (enters, leaves) = (enters.max(low.min(high)), leaves.min(low.max(high)));
    }
    (enters <= leaves).then(|| [enters, leaves].map(|share| along(a, b, share).map(|x| x.clamp(0.0, 1.0))))
}
