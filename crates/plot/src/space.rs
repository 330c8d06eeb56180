//! A box in three dimensions that can be turned.

use crate::chart::Ruler;
use crate::palette::Colour;
use crate::scale::tick_label;
use crate::sheet::{Drawing, Pen, Point, along, distance, width_of};
use windthrow_core::words::significant;

/// Shares of the three axes; the third is up.
pub(crate) type Spot = [f64; 3];

pub(crate) struct Space {
    centre: Point,
    size: f64,
    /// The sine and cosine of the turn about the upright axis, and of the tilt.
    yaw: (f64, f64),
    pitch: (f64, f64),
    rulers: [Ruler; 3],
}

/// The turn about the upright axis and the tilt, in radians, from which a box is seen when nothing is added to them.
const FIRST_VIEW: [f64; 2] = [0.6, 0.38];

fn angles(turn: [f64; 2]) -> [f64; 2] {
    [turn[0] + FIRST_VIEW[0], (turn[1] + FIRST_VIEW[1]).clamp(0.0, 1.4)]
}

/// The share of a surface's area that shows at a turn: 0 if it is seen edge-on, and 1 if face-on.
pub(crate) fn openness(facets: &[Vec<Spot>], turn: [f64; 2]) -> f64 {
    let [yaw, pitch] = angles(turn);
    let eye = [yaw.sin() * pitch.cos(), -yaw.cos() * pitch.cos(), pitch.sin()];
    let (mut seen, mut whole) = (0.0, 0.0);
    for facet in facets {
        let edges = || facet.iter().zip(facet.iter().cycle().skip(1));
        let normal =
            [(1, 2), (2, 0), (0, 1)].map(|(j, k)| edges().map(|(a, b)| a[j] * b[k] - a[k] * b[j]).sum::<f64>());
        seen += (0..3).map(|k| normal[k] * eye[k]).sum::<f64>().abs();
        whole += normal.iter().map(|part| part * part).sum::<f64>().sqrt();
    }
    if whole > 0.0 { seen / whole } else { 1.0 }
}

impl Space {
    /// Adds the box's far walls below what is drawn.
    pub fn new(sheet: &mut Drawing, rulers: [Ruler; 3], turn: [f64; 2]) -> Self {
        let size = (sheet.width * 0.5).min(240.0);
        let [yaw, pitch] = angles(turn).map(f64::sin_cos);
        let space =
            Self { centre: [sheet.width / 2.0 + 8.0, sheet.height + size * 0.82 + 8.0], size, yaw, pitch, rulers };
        sheet.height += size * 1.64 + 34.0;
        for axis in 0..3 {
            let wall = |side: f64| {
                [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0], [0.0, 0.0]].map(|flat| spot(axis, side, flat))
            };
            let far =
                if space.depth(spot(axis, 0.0, [0.5; 2])) < space.depth(spot(axis, 1.0, [0.5; 2])) { 0.0 } else { 1.0 };
            let outline: Vec<Point> = wall(far).into_iter().map(|corner| space.at(corner)).collect();
            sheet.polygon(outline.clone(), sheet.theme.ink().faded(0.03));
            sheet.line(outline, Pen::new(sheet.theme.ink().faded(0.25), 1.0));
        }
        space
    }

    pub fn spot(&self, values: &[f64]) -> Spot {
        [0, 1, 2].map(|k| self.rulers[k].scale.share(values[k]))
    }

    fn turned(&self, [x, y, z]: Spot) -> Spot {
        let (across, back) =
            ((x - 0.5) * self.yaw.1 + (y - 0.5) * self.yaw.0, (y - 0.5) * self.yaw.1 - (x - 0.5) * self.yaw.0);
        [across, (z - 0.5) * self.pitch.1 + back * self.pitch.0, (z - 0.5) * self.pitch.0 - back * self.pitch.1]
    }

    pub fn at(&self, spot: Spot) -> Point {
        let [across, up, _] = self.turned(spot);
        [self.centre[0] + across * self.size, self.centre[1] - up * self.size]
    }

    /// Larger is nearer.
    fn depth(&self, spot: Spot) -> f64 {
        self.turned(spot)[2]
    }

    /// Paints facets from the farthest to the nearest.
    pub fn facets(&self, sheet: &mut Drawing, mut facets: Vec<(Vec<Spot>, Colour)>, mesh: Option<Pen>) {
        let depth = |facet: &[Spot]| facet.iter().map(|&corner| self.depth(corner)).sum::<f64>() / facet.len() as f64;
        windthrow_core::order::sort(&mut facets, |(facet, _)| depth(facet));
        for (facet, colour) in facets {
            let corners: Vec<Point> = facet.into_iter().map(|corner| self.at(corner)).collect();
            sheet.polygon(corners.clone(), colour);
            mesh.into_iter().for_each(|pen| sheet.line([&corners[..], &corners[..1]].concat(), pen));
        }
    }

    /// Labels the lowest edge along each level axis, and the leftmost upright one.
    pub fn label(&self, sheet: &mut Drawing) {
        for (axis, ruler) in self.rulers.iter().enumerate() {
            let edge = |flat: Point| [0.0, 1.0].map(|end| self.at(spot(axis, end, flat)));
            let outward = |flat: &Point| if axis == 2 { -edge(*flat)[0][0] } else { edge(*flat)[0][1] };
            let nearest = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]]
                .into_iter()
                .max_by(|a, b| outward(a).total_cmp(&outward(b)));
            let [from, to] = edge(nearest.unwrap_or_default());
            let middle = along(from, to, 0.5);
            let away = if axis == 2 {
                [-1.0, 0.0]
            } else {
                [0, 1].map(|k| (middle[k] - self.centre[k]) / distance(middle, self.centre).max(1.0))
            };
            let beside = |at: Point, text: &str, gap: f64| {
                [at[0] + away[0] * (gap + width_of(text) / 2.0), at[1] + away[1] * (gap + 7.0)]
            };
            sheet.line(vec![from, to], Pen::new(sheet.theme.muted(), 1.4));
            sheet.label(
                if axis == 2 { [middle[0] - 44.0, middle[1]] } else { beside(middle, &ruler.title, 12.0) },
                &ruler.title,
                axis == 2,
                false,
            );
            for (share, value) in [(0.06, ruler.scale.from), (0.94, ruler.scale.to)] {
                let text = tick_label(significant(value, 2));
                sheet.label(
                    beside(along(from, to, if axis == 2 { f64::round(share) } else { share }), &text, 4.0),
                    &text,
                    false,
                    false,
                );
            }
        }
    }
}

/// The spot with `along` on one axis and `flat` on the other two.
fn spot(axis: usize, along: f64, flat: Point) -> Spot {
    [[along, flat[0], flat[1]], [flat[0], along, flat[1]], [flat[0], flat[1], along]][axis]
}
