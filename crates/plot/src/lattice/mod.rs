//! A lattice as pixels. Each kind of cell has a small picture, and a frame is those pictures side by side.
//! Plants that are large enough to see get a canopy over that.

mod canopy;
mod crown;
mod stamp;

use crate::palette::{Colour, Theme};
use crate::sheet::{Drawing, Swatch, Texture};
use canopy::{Canopy, Plant};
use stamp::Canvas;
use std::borrow::Cow;
use windthrow_core::{PatchState, Snapshot, Species, cell};

/// The width in pixels that a lattice is drawn at, unless it has more cells than that.
const TARGET: usize = 640;
/// Crowns have finer detail.
const CANOPY_TARGET: usize = 768;
/// With more cells along a side than this, crowns are too small to see and give way to cells.
const WIDEST_CANOPY: usize = 128;
/// The side of a picture in a legend.
const SAMPLE: usize = 36;
/// Seeds a cell at which the bank's bar grows by a step.
const SEED_STEPS: [f32; 4] = [0.05, 0.5, 3.0, 12.0];

/// A cell narrower than this many pixels has no room for a shape or for rings.
const DETAILED: usize = 4;
/// The kinds from here on are each one species, filling its cell.
const ALONE: u8 = 128;
const KINDS: u8 = ALONE + 64;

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
    /// Empty if the cells hold flags.
    states: Vec<PatchState>,
    /// Whether it shows the seeds in the soil and not what stands on it.
    seeds: bool,
    size: usize,
    /// For each kind of cell, its pixels row by row.
    sprites: Vec<[u8; 4]>,
    canopy: Option<Canopy>,
    /// Whether every kind of cell is plain ground under the canopy.
    is_all_ground: bool,
}

const SHAPES: usize = 4;

/// Whether a point is within a disc, a diamond, a square or a triangle, by turns.
fn is_inside(shape: usize, [x, y]: [f64; 2], reach: f64) -> bool {
    let distance = match shape % SHAPES {
        0 => x.hypot(y),
        1 => (x.abs() + y.abs()) / 1.2,
        2 => x.abs().max(y.abs()) * 1.25,
        _ => (y * 1.15).max(1.7 * x.abs() - 0.8 * y),
    };
    distance < reach
}

impl Painter {
    pub fn new(snapshot: &Snapshot, species: Vec<Species>, theme: Theme, seeds: bool) -> Self {
        let seeds = seeds && snapshot.seed_bank.is_some();
        let has_canopy = snapshot.plants && snapshot.side <= WIDEST_CANOPY;
        let size = (if has_canopy { CANOPY_TARGET } else { TARGET } / snapshot.side).clamp(1, 32);
        let mut painter = Self {
            theme,
            species,
            plants: snapshot.plants,
            states: snapshot.states.clone(),
            seeds,
            size,
            sprites: Vec::new(),
            canopy: None,
            is_all_ground: false,
        };
        if has_canopy {
            let colours = (0..painter.species.len()).map(|s| theme.species(&painter.species, s)).collect();
            let plants = (0..ALONE).map(|kind| painter.plant(kind)).collect();
            let canvas = Canvas { side: snapshot.side * size, cell: size as f64 };
            painter.canopy = Some(Canopy::new(theme, colours, plants, canvas));
        }
        painter.sprites = (0..KINDS).flat_map(|kind| painter.sprite_if_used(kind)).collect();
        let ground = painter.soil().opaque();
        painter.is_all_ground = has_canopy && painter.sprites.iter().all(|&pixel| pixel == ground);
        painter
    }

    fn sprite_if_used(&self, kind: u8) -> Vec<[u8; 4]> {
        let is_used = match kind.checked_sub(ALONE) {
            Some(s) => usize::from(s) < self.species.len() && self.size < DETAILED,
            None if self.states.is_empty() => kind < 32,
            None => usize::from(kind) < self.states.len() || kind == cell::CLEARED,
        };
        match is_used && !self.is_bare_under_canopy(kind) {
            true => self.sprite(kind, self.size),
            false => vec![self.soil().opaque(); self.size * self.size],
        }
    }

    fn soil(&self) -> Colour {
        if self.plants { self.theme.ground() } else { self.theme.soil() }
    }

    /// Whether a kind of cell is only ground, with all the rest left to the canopy.
    fn is_bare_under_canopy(&self, kind: u8) -> bool {
        self.canopy.as_ref().is_some_and(|canopy| self.seeds || canopy.plant(kind).is_some() || self.is_fresh(kind))
    }

    fn has_flags(&self, kind: u8) -> bool {
        self.states.is_empty() && kind < ALONE
    }

    fn is_fresh(&self, kind: u8) -> bool {
        if self.has_flags(kind) { kind & cell::GAP != 0 } else { kind == cell::CLEARED }
    }

    /// States that hold the same species, such as a young and an old stand, grow from pale and small to full.
    fn growth(&self, kind: u8) -> f64 {
        let (rank, alike) = self.among_its_like(kind);
        if self.has_flags(kind) && kind & cell::YOUNG != 0 { 0.5 } else { (rank + 1) as f64 / alike as f64 }
    }

    fn plant(&self, kind: u8) -> Option<Plant> {
        let species = *self.held(kind).first()?;
        Some(Plant { species, growth: self.growth(kind), grows_with_age: self.among_its_like(kind).1 == 1 })
    }

    /// The species in a kind of cell.
    fn held(&self, kind: u8) -> Vec<usize> {
        match (kind.checked_sub(ALONE), self.states.get(usize::from(kind & cell::STATE))) {
            _ if self.seeds => Vec::new(),
            (Some(s), _) => vec![s.into()],
            (None, Some(state)) => state.species.clone(),
            (None, None) => (0..self.species.len().min(3)).filter(|s| kind >> s & 1 == 1).collect(),
        }
    }

    /// How many earlier states hold just the same species, and how many do in all.
    fn among_its_like(&self, kind: u8) -> (usize, usize) {
        let Some(own) = self.states.get(usize::from(kind)) else { return (0, 1) };
        let count = |states: &[PatchState]| states.iter().filter(|state| state.species == own.species).count();
        (count(&self.states[..usize::from(kind)]), count(&self.states))
    }

    /// The colour at a point of a cell, from −1 to 1 each way.
    fn colour(&self, kind: u8, [x, y]: [f64; 2], detailed: bool) -> Colour {
        let (soil, of) = (self.soil(), |s: usize| self.theme.species(&self.species, s));
        if self.seeds {
            let (s, level) = if x < 0.0 { (0, kind / 5) } else { (1, kind % 5) };
            return if (1.0 - y) * 2.2 < f64::from(level) && (!detailed || x.abs() < 0.85) { of(s) } else { soil };
        }
        let (held, (rank, alike)) = (self.held(kind), self.among_its_like(kind));
        let growth = self.growth(kind);
        match held[..] {
            [] if self.is_fresh(kind) => self.theme.gap(),
            [] if rank > 0 && detailed && is_inside(rank, [x, y], 0.5) => soil,
            [] => soil.towards(self.theme.muted(), 0.8 * rank as f64 / alike as f64),
            [s] if !detailed => soil.towards(of(s), growth.max(0.3)),
            [s] if self.plants => {
                let is_hollow = s / SHAPES % 2 == 1 && x.hypot(y) < 0.3 * growth;
                if is_inside(s, [x, y], 0.08 + 0.94 * growth.max(0.3)) && !is_hollow { of(s) } else { soil }
            }
            // A mark tells each later species from the first without colour.
            [s] if s % 3 == 1 && x.hypot(y) < 0.35 || s % 3 == 2 && (x + y).abs() < 0.25 => {
                of(s).towards(self.theme.paper(), 0.55)
            }
            // Those that share a patch lie in rings of about equal area. Stripes would join up from patch to patch.
            _ => {
                let inwards = (1.0 - (x * x + y * y) * std::f64::consts::FRAC_PI_4).max(0.0);
                soil.towards(of(held[((inwards * held.len() as f64) as usize).min(held.len() - 1)]), growth.max(0.3))
            }
        }
    }

    fn sprite(&self, kind: u8, size: usize) -> Vec<[u8; 4]> {
        const SAMPLES: usize = 3;
        let pixel = |i: usize| {
            let at = |pixel: usize, sample: usize| {
                ((pixel * SAMPLES + sample) as f64 + 0.5) / (size * SAMPLES) as f64 * 2.0 - 1.0
            };
            let colours: Vec<Colour> = (0..SAMPLES * SAMPLES)
                .map(|k| self.colour(kind, [at(i % size, k % SAMPLES), at(i / size, k / SAMPLES)], size >= DETAILED))
                .collect();
            let mean = |channel: usize| {
                (colours.iter().map(|colour| usize::from(colour.rgb[channel])).sum::<usize>() / colours.len()) as u8
            };
            [mean(0), mean(1), mean(2), 255]
        };
        (0..size * size).map(pixel).collect()
    }

    fn kinds<'a>(&self, snapshot: &'a Snapshot) -> Cow<'a, [u8]> {
        let level = |seeds: f32| SEED_STEPS.iter().filter(|&&step| seeds >= step).count() as u8;
        match snapshot.seed_bank.as_ref().filter(|_| self.seeds) {
            Some(bank) => bank.iter().map(|&[one, two]| 5 * level(one) + level(two)).collect(),
            None => (&snapshot.cells).into(),
        }
    }

    /// Cells too small for rings show their species by turns, since a blend of their colours would be mud.
    fn take_turns(&self, kinds: &mut Cow<[u8]>, side: usize) {
        let held: Vec<Vec<usize>> = (0..ALONE).map(|kind| self.held(kind)).collect();
        if !self.plants {
            for (i, kind) in kinds.to_mut().iter_mut().enumerate() {
                let own = &held[usize::from(*kind % ALONE)];
                if own.len() > 1 {
                    *kind = ALONE + own[(i / side + i % side) % own.len()] as u8;
                }
            }
        }
    }

    pub fn image(&self, snapshot: &Snapshot) -> Image {
        let (size, mut kinds) = (self.size, self.kinds(snapshot));
        if size < DETAILED {
            self.take_turns(&mut kinds, snapshot.side);
        }
        let mut pixels: Vec<[u8; 4]> = Vec::with_capacity(kinds.len() * size * size);
        if self.is_all_ground {
            // Whole rows are copied many times faster than pixels are.
            let row = vec![self.soil().opaque(); snapshot.side * size];
            (0..row.len()).for_each(|_| pixels.extend_from_slice(&row));
        } else if size == 1 {
            pixels.extend(kinds.iter().map(|&kind| self.sprites[usize::from(kind % KINDS)]));
        } else {
            for (row, y) in kinds.chunks(snapshot.side).flat_map(|row| (0..size).map(move |y| (row, y))) {
                row.iter().for_each(|&kind| {
                    pixels.extend(&self.sprites[(usize::from(kind % KINDS) * size + y) * size..][..size])
                });
            }
        }
        if let Some(canopy) = &self.canopy {
            canopy.cover(snapshot, &mut pixels);
        }
        Image { side: snapshot.side * size, rgba: pixels.into_flattened() }
    }

    /// Each kind of cell that is worth naming.
    fn named_kinds(&self) -> Vec<(u8, String)> {
        let species = self.species.iter().take(3).enumerate();
        if self.seeds {
            return species
                .map(|(s, one)| {
                    ([20, 4][s % 2], format!("Seeds of the {}", windthrow_core::words::uncapitalised(&one.label)))
                })
                .collect();
        }
        if !self.states.is_empty() {
            let states = (0..).zip(&self.states).map(|(kind, state)| (kind, state.label.clone()));
            return states.chain([(cell::CLEARED, "Just cleared".into())]).collect();
        }
        let mut kinds: Vec<(u8, String)> = species.map(|(s, one)| (1 << s, one.label.clone())).collect();
        kinds.push(if self.plants {
            (1 | cell::YOUNG, "Young plant".into())
        } else {
            (3, "Shared patch, in the colours of all who hold it".into())
        });
        kinds.push((cell::GAP, "Fresh gap".into()));
        kinds
    }

    /// A picture of each kind of cell, and its name.
    pub fn legend(&self) -> Vec<(Image, String)> {
        let sample = |kind: u8| match &self.canopy {
            Some(_) if self.seeds => self.scoop(usize::from(kind < 5), SEED_STEPS[3].into()),
            Some(canopy) if self.is_bare_under_canopy(kind) => canopy.sample(canopy.plant(kind), SAMPLE),
            // Cells too small for a shape are flat on the lattice, and so in its legend.
            _ if self.plants && !self.seeds && self.size < DETAILED => {
                Image { side: 1, rgba: self.sprite(kind, 1).into_flattened() }
            }
            _ => Image { side: SAMPLE, rgba: self.sprite(kind, SAMPLE).into_flattened() },
        };
        self.named_kinds().into_iter().map(|(kind, name)| (sample(kind), name)).collect()
    }

    fn scoop(&self, s: usize, seeds_a_cell: f64) -> Image {
        canopy::scoop(self.theme.ground(), self.theme.species(&self.species, s), seeds_a_cell)
    }

    /// For each species with a seed bank, a picture of a scoop of soil, and the mean number of its seeds under a cell.
    pub fn scoops(&self, snapshot: &Snapshot) -> Vec<(Image, f64)> {
        let Some(bank) = &snapshot.seed_bank else { return Vec::new() };
        let scoop = |s: usize| {
            let mean = bank.iter().map(|seeds| f64::from(seeds[s])).sum::<f64>() / bank.len() as f64;
            (self.scoop(s, mean), mean)
        };
        vec![scoop(0), scoop(1)]
    }

    fn flat(&self, kind: u8) -> Colour {
        self.sprite(kind, 1).first().map_or(self.theme.soil(), |&[r, g, b, _]| Colour { rgb: [r, g, b], alpha: 1.0 })
    }

    /// Fills a sheet with a corner of the lattice, near enough to make out its plants.
    pub(crate) fn close_up(&self, sheet: &mut Drawing, snapshot: &Snapshot, height: f64) {
        const COLUMNS: usize = 26;
        let Some(canopy) = &self.canopy else { return self.fill(sheet, snapshot, [0.0; 2], sheet.width) };
        let width = sheet.width / snapshot.side.min(COLUMNS) as f64;
        sheet.block([0.0; 2], [sheet.width, height], self.soil());
        canopy.draw(sheet, snapshot, [0.0; 2], width, [COLUMNS + 1, (height / width) as usize + 2]);
    }

    /// Fills a square with the lattice in flat colours, but for the plants of a canopy.
    fn fill(&self, sheet: &mut Drawing, snapshot: &Snapshot, corner: [f64; 2], side: f64) {
        let rings = |kind: u8| match &self.held(kind)[..] {
            [_] if self.canopy.is_some() => vec![self.soil()],
            [] | [_] => vec![self.flat(kind)],
            shared => shared.iter().map(|&s| self.flat(ALONE + s as u8)).collect(),
        };
        let (mut kinds, width) = (self.kinds(snapshot), side / snapshot.side as f64);
        if width < DETAILED as f64 {
            self.take_turns(&mut kinds, snapshot.side);
        }
        let mut colours = std::collections::BTreeMap::new();
        let at = |x: f64, y: usize| [corner[0] + width * x, corner[1] + width * y as f64];
        for (y, row) in kinds.chunks(snapshot.side).enumerate() {
            let mut x = 0.0;
            for run in row.chunk_by(|a, b| a == b) {
                let colours: &Vec<Colour> = colours.entry(run[0]).or_insert_with(|| rings(run[0]));
                sheet.block(at(x, y), at(x + run.len() as f64, y + 1), colours[0]);
                for (k, colour) in colours.iter().enumerate().skip(1) {
                    let radius = width * (0.28 * (1.0 - k as f64 / colours.len() as f64)).sqrt();
                    for [left, top] in (0..run.len()).map(|i| at(x + i as f64, y)) {
                        sheet.disc([left + width / 2.0, top + width / 2.0], radius, *colour);
                    }
                }
                x += run.len() as f64;
            }
        }
    }

    /// The lattice as a figure.
    pub(crate) fn draw(&self, sheet: &mut Drawing, snapshot: &Snapshot) {
        let side = (sheet.width - 16.0).min(420.0);
        let corner = [(sheet.width - side) / 2.0, sheet.height + 8.0];
        self.fill(sheet, snapshot, corner, side);
        if let Some(canopy) = &self.canopy {
            canopy.draw(sheet, snapshot, corner, side / snapshot.side as f64, [snapshot.side; 2]);
        }
        sheet.height += side + 18.0;
        let (shared, plain): (Vec<_>, Vec<_>) =
            self.named_kinds().into_iter().partition(|(kind, _)| self.held(*kind).len() > 1);
        let swatch = |kind: u8| match self.canopy.as_ref().and_then(|canopy| canopy.plant(kind)) {
            Some(Plant { species, growth, .. }) => {
                Swatch::Plant(self.theme.species(&self.species, species), species, 1.0 + 4.5 * growth)
            }
            None => Swatch::Area(self.flat(kind), Texture::Plain),
        };
        sheet.legend(plain.into_iter().map(|(kind, name)| (swatch(kind), name)).collect());
        if !shared.is_empty() {
            sheet.note("A patch that species share shows the colour of each, one within another or by turns.");
        }
    }
}
