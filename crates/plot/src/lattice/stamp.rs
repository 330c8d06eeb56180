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

/// Opaque pixels that lie side by side, and so can be copied at once.
struct Span {
    offset: u32,
    pixels: Vec<[u8; 4]>,
}

#[derive(Default)]
pub(super) struct Stamp {
    solid: Vec<Span>,
    soft: Vec<Dot>,
}

/// The image that stamps are made for.
#[derive(Clone, Copy)]
pub(super) struct Canvas {
    /// Pixels along its side, and along a cell's.
    pub side: usize,
    pub cell: f64,
}

impl Canvas {
    /// The pixel at a point that is given in cells.
    pub fn pixel(self, [x, y]: Point) -> usize {
        (y * self.cell) as usize * self.side + (x * self.cell) as usize
    }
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
                    240.. => match stamp.solid.last_mut() {
                        Some(span) if span.offset + span.pixels.len() as u32 == offset => {
                            span.pixels.push(colour.opaque())
                        }
                        _ => stamp.solid.push(Span { offset, pixels: vec![colour.opaque()] }),
                    },
                    _ => stamp.soft.push(dot),
                }
            }
        }
        stamp
    }

    /// What runs over an edge comes back at the opposite one, as on the lattice itself.
    pub fn press(&self, pixels: &mut [[u8; 4]], centre: usize) {
        let count = pixels.len();
        for span in &self.solid {
            let start = wrapped(centre + span.offset as usize, count);
            // The few pixels that run past the very last are let go.
            let length = span.pixels.len().min(count - start);
            pixels[start..start + length].copy_from_slice(&span.pixels[..length]);
        }
        for dot in &self.soft {
            let pixel = &mut pixels[wrapped(centre + dot.offset as usize, count)];
            *pixel = blend(*pixel, dot.rgba);
        }
    }
}

#[inline(always)]
fn wrapped(place: usize, count: usize) -> usize {
    if place >= count { place - count } else { place }
}

/// Red and blue are mixed in one multiplication, and green in another.
#[inline(always)]
fn blend(under: [u8; 4], over: [u8; 4]) -> [u8; 4] {
    let alpha = u32::from(over[3]);
    let (under, over) = (u32::from_le_bytes(under), u32::from_le_bytes(over));
    let red_blue = (((under & 0xff00ff) * (256 - alpha) + (over & 0xff00ff) * alpha) >> 8) & 0xff00ff;
    let green = (((under & 0xff00) * (256 - alpha) + (over & 0xff00) * alpha) >> 8) & 0xff00;
    (red_blue | green | 0xff00_0000).to_le_bytes()
}
