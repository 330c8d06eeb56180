//! Colours. Species take the palette of Okabe & Ito, which is safe for colour blindness, and a shape each as well.

use plotters::style::colors::colormaps::ViridisRGB;
use windthrow_core::views::sweep::Community;
use windthrow_core::{Kind, Species};

/// Up to this many species each have a colour of their own. More lie along a ramp.
pub(crate) const FEW: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Colour {
    pub rgb: [u8; 3],
    pub alpha: f32,
}

pub(crate) const fn rgb(hex: u32) -> Colour {
    Colour { rgb: [(hex >> 16) as u8, (hex >> 8) as u8, hex as u8], alpha: 1.0 }
}

impl Colour {
    /// A share of the way to `other`.
    pub fn towards(self, other: Self, share: f64) -> Self {
        let channel =
            |i: usize| (f64::from(self.rgb[i]) * (1.0 - share) + f64::from(other.rgb[i]) * share).round() as u8;
        Self { rgb: [0, 1, 2].map(channel), ..self }
    }

    /// As a pixel.
    pub fn opaque(self) -> [u8; 4] {
        [self.rgb[0], self.rgb[1], self.rgb[2], u8::MAX]
    }

    pub fn faded(self, alpha: f32) -> Self {
        Self { alpha, ..self }
    }
}

pub(crate) fn viridis(share: f64) -> Colour {
    let colour = ViridisRGB::get_color(share.clamp(0.0, 1.0));
    Colour { rgb: [colour.0, colour.1, colour.2], alpha: 1.0 }
}

/// From brown at 0 through near white at a half to blue at 1. The two sides differ to every kind of colour vision.
pub(crate) fn diverging(share: f64) -> Colour {
    let end = rgb(if share < 0.5 { 0xa8500a } else { 0x1a5fa8 });
    rgb(0xf4f2ec).towards(end, (2.0 * share - 1.0).abs().min(1.0))
}

/// Light or dark.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Theme {
    #[default]
    Light,
    Dark,
}

impl Theme {
    fn pick(self, light: u32, dark: u32) -> Colour {
        rgb(if self == Self::Light { light } else { dark })
    }

    pub(crate) fn paper(self) -> Colour {
        self.pick(0xffffff, 0x1b211f)
    }

    pub(crate) fn ink(self) -> Colour {
        self.pick(0x1d2622, 0xe9eee9)
    }

    pub(crate) fn muted(self) -> Colour {
        self.pick(0x58645e, 0xa3b0a9)
    }

    pub(crate) fn rule(self) -> Colour {
        self.ink().faded(0.1)
    }

    pub(crate) fn soil(self) -> Colour {
        self.pick(0xf1ede2, 0x121614)
    }

    /// Bare earth under plants.
    pub(crate) fn ground(self) -> Colour {
        self.pick(0xe2d5b4, 0x3b3026)
    }

    pub(crate) fn wood(self) -> Colour {
        self.pick(0x80583a, 0xa98560)
    }

    pub(crate) fn gap(self) -> Colour {
        self.pick(0xe9a9a0, 0x7a2f2a)
    }

    pub(crate) fn together(self) -> Colour {
        self.pick(0x009e73, 0x2cc497)
    }

    /// The colour of the `i`th curve or species.
    pub(crate) fn series(self, i: usize) -> Colour {
        let all = [
            (0x0072b2, 0x4aa3e0),
            (0xd98c00, 0xf0b132),
            (0xb8558e, 0xe08fbd),
            (0x6f6248, 0xb9ab8c),
            (0x2a9db5, 0x7fdcec),
            (0xd55e00, 0xff7f3a),
        ];
        let (light, dark) = all[i % all.len()];
        self.pick(light, dark)
    }

    pub(crate) fn species(self, all: &[Species], s: usize) -> Colour {
        if all.len() > FEW { self.foliage(s as f64 / (all.len() - 1) as f64) } else { self.series(rank(all, s)) }
    }

    /// For many species: from the stronger competitor's blue through greens to the weaker's gold, ever lighter.
    fn foliage(self, share: f64) -> Colour {
        let stops = [
            (0x15507a, 0x2a6f9f),
            (0x17726b, 0x238a80),
            (0x3f9448, 0x4ba656),
            (0x8fb23a, 0x9cc245),
            (0xe3b52c, 0xf2c843),
        ];
        let place = share * (stops.len() - 1) as f64;
        let [below, above] = [place.floor(), place.ceil()].map(|k| self.pick(stops[k as usize].0, stops[k as usize].1));
        below.towards(above, place.fract())
    }

    /// A tint that tells which competitors are left, and is the deeper the more other species are.
    pub(crate) fn outcome(self, all: &[Species], outcome: &Community) -> Colour {
        if outcome.kind == Kind::Unresolved {
            return self.paper().towards(self.muted(), 0.2);
        }
        let present: Vec<usize> = (0..all.len()).filter(|&s| outcome.survivors.contains(&all[s].key)).collect();
        let (competitors, others): (Vec<usize>, Vec<usize>) = present.iter().partition(|&&s| all[s].competitor);
        let spare = all.iter().filter(|species| !species.competitor).count();
        let base = match competitors[..] {
            // Many species are only counted: the more, the deeper the colour of coexistence.
            _ if all.len() > FEW => {
                return self.paper().towards(self.together(), 0.06 + 0.6 * present.len() as f64 / all.len() as f64);
            }
            _ if outcome.coexistence => self.together(),
            [] => self.muted(),
            [first, ref rest @ ..] => {
                rest.iter().fold(self.species(all, first), |mixed, &s| mixed.towards(self.species(all, s), 0.5))
            }
        };
        let depth = if spare == 0 {
            0.42
        } else {
            0.24 + 0.3 * others.iter().map(|&s| 1.0 + s as f64 / 8.0).sum::<f64>() / spare as f64
        };
        self.paper().towards(base, if present.is_empty() { 0.1 } else { depth.min(0.6) })
    }
}

/// A species' place in the palette: competitors first, so that the stronger one has the same colour in every model.
pub(crate) fn rank(all: &[Species], s: usize) -> usize {
    let before = all[..s].iter().filter(|other| other.competitor == all[s].competitor).count();
    before + if all[s].competitor { 0 } else { all.iter().filter(|other| other.competitor).count().max(2) }
}
