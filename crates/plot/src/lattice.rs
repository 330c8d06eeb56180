//! A lattice as pixels. Each kind of cell has a small picture, and a frame is those pictures side by side.

use crate::palette::{Colour, Theme};
use crate::sheet::{Drawing, Swatch, Texture};
use windthrow_core::{Snapshot, Species, cell};

/// The width in pixels that a lattice is drawn at, unless it has more cells than that.
const TARGET: usize = 640;
/// Seeds a cell at which the bank's bar grows by a step.
const SEED_STEPS: [f32; 4] = [0.05, 0.5, 3.0, 12.0];

/// A square of RGBA pixels.
#[non_exhaustive]
pub struct Image {
    pub side: usize,
    pub rgba: Vec<u8>,
}

/// How one lattice is drawn.
pub struct Painter {
    theme: Theme,
    species: Vec<Species>,
    plants: bool,
    /// Whether it shows the seeds in the soil and not what stands on it.
    seeds: bool,
    size: usize,
    /// For each kind of cell, its pixels row by row.
    sprites: Vec<[u8; 4]>,
}

impl Painter {
    pub fn new(snapshot: &Snapshot, species: Vec<Species>, theme: Theme, seeds: bool) -> Self {
        let size = (TARGET / snapshot.side).clamp(1, 32);
        let mut painter = Self {
            theme,
            species,
            plants: snapshot.plants,
            seeds: seeds && snapshot.seed_bank.is_some(),
            size,
            sprites: Vec::new(),
        };
        painter.sprites = (0..32).flat_map(|kind| painter.sprite(kind, size)).collect();
        painter
    }

    /// The colour at a point of a cell, from −1 to 1 each way.
    fn colour(&self, kind: u8, [x, y]: [f64; 2], detailed: bool) -> Colour {
        let (soil, of) = (self.theme.soil(), |s: usize| self.theme.species(&self.species, s));
        if self.seeds {
            let (s, level) = if x < 0.0 { (0, kind / 5) } else { (1, kind % 5) };
            return if (1.0 - y) * 2.2 < f64::from(level) && (!detailed || x.abs() < 0.85) { of(s) } else { soil };
        }
        let held: Vec<usize> = (0..self.species.len().min(3)).filter(|s| kind >> s & 1 == 1).collect();
        let young = kind & cell::YOUNG != 0;
        match held[..] {
            [] => {
                if kind & cell::GAP != 0 {
                    self.theme.gap()
                } else {
                    soil
                }
            }
            [s] if !detailed => soil.towards(of(s), if young { 0.5 } else { 1.0 }),
            [s] if self.plants => {
                let reach = if s == 0 { x.hypot(y) } else { (x.abs() + y.abs()) / 1.2 };
                if reach < if young { 0.55 } else { 1.02 } { of(s) } else { soil }
            }
            // A dot and a slash tell the second and third species from the first without colour.
            [s] if s == 1 && x.hypot(y) < 0.35 || s == 2 && (x + y).abs() < 0.25 => {
                of(s).towards(self.theme.paper(), 0.55)
            }
            _ => of(held[((x + 1.0) / 2.0 * held.len() as f64) as usize]),
        }
    }

    fn sprite(&self, kind: u8, size: usize) -> Vec<[u8; 4]> {
        const SAMPLES: usize = 3;
        let pixel = |i: usize| {
            let at = |pixel: usize, sample: usize| {
                ((pixel * SAMPLES + sample) as f64 + 0.5) / (size * SAMPLES) as f64 * 2.0 - 1.0
            };
            let colours: Vec<Colour> = (0..SAMPLES * SAMPLES)
                .map(|k| self.colour(kind, [at(i % size, k % SAMPLES), at(i / size, k / SAMPLES)], size >= 4))
                .collect();
            let mean = |channel: usize| {
                (colours.iter().map(|colour| usize::from(colour.rgb[channel])).sum::<usize>() / colours.len()) as u8
            };
            [mean(0), mean(1), mean(2), 255]
        };
        (0..size * size).map(pixel).collect()
    }

    fn kinds<'a>(&self, snapshot: &'a Snapshot) -> std::borrow::Cow<'a, [u8]> {
        let level = |seeds: f32| SEED_STEPS.iter().filter(|&&step| seeds >= step).count() as u8;
        match snapshot.seed_bank.as_ref().filter(|_| self.seeds) {
            Some(bank) => bank.iter().map(|&[one, two]| 5 * level(one) + level(two)).collect(),
            None => (&snapshot.cells).into(),
        }
    }

    pub fn image(&self, snapshot: &Snapshot) -> Image {
        let (size, kinds) = (self.size, self.kinds(snapshot));
        let mut pixels: Vec<[u8; 4]> = Vec::with_capacity(kinds.len() * size * size);
        if size == 1 {
            pixels.extend(kinds.iter().map(|&kind| self.sprites[usize::from(kind & 31)]));
        } else {
            for (row, y) in kinds.chunks(snapshot.side).flat_map(|row| (0..size).map(move |y| (row, y))) {
                row.iter().for_each(|&kind| {
                    pixels.extend(&self.sprites[(usize::from(kind & 31) * size + y) * size..][..size])
                });
            }
        }
        Image { side: snapshot.side * size, rgba: pixels.into_flattened() }
    }

    /// Each kind of cell that is worth naming.
    fn named_kinds(&self) -> Vec<(u8, String)> {
        let species = self.species.iter().take(3).enumerate();
        if self.seeds {
            return species
                .map(|(s, one)| {
                    (
                        [20, 4][s % 2],
                        format!("Seeds of the {} (taller is more)", windthrow_core::words::uncapitalised(&one.label)),
                    )
                })
                .collect();
        }
        let mut kinds: Vec<(u8, String)> = species.map(|(s, one)| (1 << s, one.label.clone())).collect();
        kinds.push(if self.plants { (1 | cell::YOUNG, "Young plant".into()) } else { (3, "Shared patch".into()) });
        kinds.push((cell::GAP, "Fresh gap".into()));
        kinds
    }

    /// A picture of each kind of cell, and its name.
    pub fn legend(&self) -> Vec<(Image, String)> {
        self.named_kinds()
            .into_iter()
            .map(|(kind, name)| (Image { side: 28, rgba: self.sprite(kind, 28).into_flattened() }, name))
            .collect()
    }

    fn flat(&self, kind: u8) -> Colour {
        self.sprite(kind, 1).first().map_or(self.theme.soil(), |&[r, g, b, _]| Colour { rgb: [r, g, b], alpha: 1.0 })
    }

    /// Fills a square with the lattice in flat colours.
    pub(crate) fn fill(&self, sheet: &mut Drawing, snapshot: &Snapshot, corner: [f64; 2], side: f64) {
        let colours: Vec<Colour> = (0..32).map(|kind| self.flat(kind)).collect();
        let at = |x: usize, y: usize| {
            [corner[0] + side * x as f64 / snapshot.side as f64, corner[1] + side * y as f64 / snapshot.side as f64]
        };
        for (y, row) in self.kinds(snapshot).chunks(snapshot.side).enumerate() {
            let mut x = 0;
            for run in row.chunk_by(|a, b| a == b) {
                sheet.block(at(x, y), at(x + run.len(), y + 1), colours[usize::from(run[0] & 31)]);
                x += run.len();
            }
        }
    }

    /// The lattice as a figure.
    pub(crate) fn draw(&self, sheet: &mut Drawing, snapshot: &Snapshot) {
        let side = (sheet.width - 16.0).min(420.0);
        self.fill(sheet, snapshot, [(sheet.width - side) / 2.0, sheet.height + 8.0], side);
        sheet.height += side + 12.0;
        sheet.legend(
            self.named_kinds()
                .into_iter()
                .map(|(kind, name)| (Swatch::Area(self.flat(kind), Texture::Plain), name))
                .collect(),
        );
    }
}
