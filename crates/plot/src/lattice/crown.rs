//! What one plant looks like from above. Lengths are in cells, with y downwards and the light from the top left.

use super::stamp::Ink;
use crate::palette::{Colour, rgb};
use crate::sheet::Point;
use std::f64::consts::{PI, TAU};

const SUNLIGHT: Colour = rgb(0xfffbd8);
/// The ripple of light that suggests clumps of leaves, in radians a cell.
const CLUMPS: f64 = 13.0;
/// No soft edge reaches this far beyond a crown.
const MARGIN: f64 = 0.1;
pub(super) const SHADE: Colour = rgb(0x0c1f1a);

/// The edge of a species' crown, which tells it from the others without colour.
#[derive(Clone, Copy)]
pub(super) struct Outline {
    lobes: f64,
    /// How far the lobes stand out, as a share of the radius.
    depth: f64,
    is_pointed: bool,
    has_pale_heart: bool,
}

/// The first three echo the markers of curves: round, four corners and three corners.
const OUTLINES: [(f64, f64, bool); 6] =
    [(7.0, 0.2, false), (4.0, 0.5, true), (3.0, 0.5, false), (9.0, 0.42, true), (5.0, 0.42, false), (6.0, 0.52, true)];

impl Outline {
    pub fn of(species: usize) -> Self {
        let (lobes, depth, is_pointed) = OUTLINES[species % OUTLINES.len()];
        Self { lobes, depth, is_pointed, has_pale_heart: species / OUTLINES.len() % 2 == 1 }
    }

    /// From 0 between two lobes to 1 along one, at an angle from straight up.
    fn lobe(self, angle: f64) -> f64 {
        let off_tip = 2.0 * ((angle * self.lobes / TAU + 0.5).rem_euclid(1.0) - 0.5).abs();
        if self.is_pointed { (1.0 - off_tip).powi(2) } else { (off_tip * PI / 2.0).cos() }
    }

    /// The distance to the edge, by how far along a lobe that is. Its mean is near 1 for every outline, so that no species looks commoner than it is.
    fn reach(self, lobe: f64) -> f64 {
        let mean = if self.is_pointed { 1.0 / 3.0 } else { 2.0 / PI };
        1.0 + self.depth * (lobe - mean)
    }

    pub fn polygon(self, [x, y]: Point, radius: f64) -> Vec<Point> {
        let corners = self.lobes as usize * if self.is_pointed { 2 } else { 4 };
        let corner = |k: usize| {
            let angle = TAU * k as f64 / corners as f64;
            let reach = radius * self.reach(self.lobe(angle));
            [x + reach * angle.sin(), y - reach * angle.cos()]
        };
        (0..corners).map(corner).collect()
    }

    /// A lit dome, creased between its lobes and dark at its rim.
    pub fn ink(self, colour: Colour, radius: f64, [x, y]: Point) -> Ink {
        let distance = (x * x + y * y).sqrt();
        if distance > radius * self.reach(1.0) + MARGIN {
            return Ink { colour, inside: -1.0 };
        }
        let lobe = self.lobe(x.atan2(-y));
        let edge = radius * self.reach(lobe);
        let outwards = (distance / edge).min(1.0);
        let facing = -(x + y) / radius * 0.2;
        let foliage = 0.07 * (CLUMPS * (x + 0.4 * y)).sin() * (CLUMPS * (y - 0.4 * x)).sin();
        let crease = 0.2 * (1.0 - lobe) * outwards;
        let heart = if self.has_pale_heart && outwards < 0.3 { 0.4 } else { 0.0 };
        let light = 0.13 + facing + foliage + heart - crease - 0.42 * outwards.powi(5);
        let colour = colour.towards(if light > 0.0 { SUNLIGHT } else { SHADE }, light.abs().min(0.7));
        Ink { colour, inside: edge - distance }
    }
}

/// The shade that a crown casts on the ground.
pub(super) fn shadow(radius: f64, alpha: f32, [x, y]: Point) -> Ink {
    let offset = 0.14 * radius;
    Ink { colour: SHADE.faded(alpha), inside: 1.04 * radius - (x - offset).hypot(y - offset) }
}

/// A trunk that lies at an angle, with its plate of roots at the point where it stood.
pub(super) fn trunk(colour: Colour, angle: f64, [x, y]: Point) -> Ink {
    const LENGTH: f64 = 1.45;
    let (along, across) = (x * angle.cos() + y * angle.sin(), (y * angle.cos() - x * angle.sin()).abs());
    let bole = (0.13 - 0.06 * along - across).min(along).min(LENGTH - along);
    let roots = 0.24 - (2.0 * along).hypot(across);
    Ink { colour, inside: bole.max(roots) }
}

pub(super) fn seed(colour: Colour, [x, y]: Point) -> Ink {
    Ink { colour, inside: 0.17 - x.hypot(y) }
}
