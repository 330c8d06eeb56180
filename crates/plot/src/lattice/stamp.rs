//! A small picture with soft edges, worked out once and then pressed onto an image many times.

use crate::palette::Colour;
use crate::sheet::Point;

/// What a shape has at a point: its colour, and how far inside its edge the point is.
pub(super) struct Ink {
    pub colour: Colour,
    pub inside: f64,
}

/// A pixel, and how far along the image it lies from the stamp's centre.
struct Dot {
    offset: u32,
    rgba: [u8; 4],
}

#[derive(Default)]
pub(super) struct Stamp {
    solid: Vec<Dot>,
    soft: Vec<Dot>,
}

/// The image that stamps are made for.
#[derive(Clone, Copy)]
pub(super) struct Canvas {
    /// Pixels along its side, and along a cell's.
    pub side: usize,
    pub cell: f64,
}

impl Stamp {
    /// `shape` is asked at points within `reach` cells of the centre.
    pub fn new(canvas: Canvas, reach: f64, shape: &dyn Fn(Point) -> Ink) -> Self {
        let (mut stamp, side) = (Self::default(), canvas.side as i32);
        let reach = (reach * canvas.cell).ceil() as i32 + 1;
        for y in -reach..reach {
            for x in -reach..reach {
                let Ink { colour, inside } = shape([x, y].map(|pixel| (f64::from(pixel) + 0.5) / canvas.cell));
                let cover = (inside * canvas.cell + 0.5).clamp(0.0, 1.0) * f64::from(colour.alpha);
                let [red, green, blue] = colour.rgb;
                let offset = (y * side + x).rem_euclid(side * side) as u32;
                let dot = Dot { offset, rgba: [red, green, blue, (255.0 * cover) as u8] };
                match dot.rgba[3] {
                    0..12 => {}
                    240.. => stamp.solid.push(Dot { rgba: [red, green, blue, 255], ..dot }),
                    _ => stamp.soft.push(dot),
                }
            }
        }
        stamp
    }

    /// What runs over an edge comes back at the opposite one, as on the lattice itself.
    pub fn press(&self, pixels: &mut [[u8; 4]], centre: usize) {
        let count = pixels.len();
        let place = |dot: &Dot| {
            let place = centre + dot.offset as usize;
            if place >= count { place - count } else { place }
        };
        for dot in &self.solid {
            pixels[place(dot)] = dot.rgba;
        }
        for dot in &self.soft {
            let pixel = &mut pixels[place(dot)];
            *pixel = blend(*pixel, dot.rgba);
        }
    }
}

/// Red and blue are mixed in one multiplication, and green in another.
#[inline(always)]
fn blend(under: [u8; 4], over: [u8; 4]) -> [u8; 4] {
    let alpha = u32::from(over[3]);
    let (under, over) = (u32::from_le_bytes(under), u32::from_le_bytes(over));
    let mix = |mask: u32| (((under & mask) * (256 - alpha) + (over & mask) * alpha) >> 8) & mask;
    (mix(0xff00ff) | mix(0xff00) | 0xff00_0000).to_le_bytes()
}
