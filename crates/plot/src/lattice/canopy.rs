//! A lattice of plants seen from above: crowns that widen with age and close over the ground, and trunks in the gaps.
//!
//! Each plant stands a little off its cell's centre and grows to a size of its own. Both come from the cell's number, so
//! drawing takes no random numbers.

use super::Image;
use super::crown::{self, Outline, SHADE};
use super::stamp::{Canvas, Stamp};
use crate::palette::{Colour, Theme};
use crate::sheet::{Drawing, Point};
use std::sync::OnceLock;
use windthrow_core::Snapshot;

/// The radius of a seedling's crown and of the largest, in cells, and the sizes drawn from one to the other.
const SEEDLING: f64 = 0.32;
const GIANT: f64 = 1.0;
const SIZES: usize = 12;
/// The steps in which a crown makes half its growth.
const HALF_GROWN: f64 = 6.0;
/// How far a plant may stand from its cell's centre.
const SCATTER: f64 = 0.2;
/// A trunk fades in so many stages, of so many steps each. Trunks lie at these angles, as one wind would leave them.
const DECAY: [f32; 3] = [1.0, 0.65, 0.3];
const STAGE: usize = 6;
const FALLS: [f64; 3] = [-0.62, -0.4, -0.18];
/// Of one species, in one cell.
const MOST_DOTS: usize = 7;
/// In cells narrower than this many pixels, a figure's plants are simple markers.
const OUTLINED: f64 = 8.0;

/// What a kind of cell holds.
#[derive(Clone, Copy)]
pub(super) struct Plant {
    pub species: usize,
    /// How far it has grown, from 0 to 1, by its kind alone.
    pub growth: f64,
    /// Whether its age tells that better, where ages are known.
    pub grows_with_age: bool,
}

/// What is fixed about a cell.
struct Site {
    /// The pixel at which its plant stands.
    pixel: usize,
    /// The size of its plant's crown when grown.
    full_size: f64,
    /// Which way its trunk falls, if it is drawn.
    fall: Option<usize>,
}

pub(super) struct Canopy {
    theme: Theme,
    colours: Vec<Colour>,
    /// By the kind of cell.
    plants: Vec<Option<Plant>>,
    /// By age.
    growths: Vec<f64>,
    canvas: Canvas,
    /// By cell.
    sites: Vec<Site>,
    /// By species and then size. Most are never needed, and so never made.
    crowns: Vec<OnceLock<Stamp>>,
    shadows: [OnceLock<Stamp>; SIZES],
    trunks: [OnceLock<Stamp>; DECAY.len() * FALLS.len()],
    seeds: [OnceLock<Stamp>; 2],
}

/// Four shares, from 0 to 1, that look unrelated from one number to the next.
fn quirks(number: usize) -> [f64; 4] {
    let stir = |bits: u32| (bits ^ (bits >> 15)).wrapping_mul(0x9e37_79b1);
    stir(stir(stir(number as u32 + 1))).to_le_bytes().map(|byte| f64::from(byte) / 255.0)
}

fn radius(size: usize) -> f64 {
    SEEDLING + (GIANT - SEEDLING) * size as f64 / (SIZES - 1) as f64
}

/// Where a cell's plant stands, in cells from the lattice's corner.
fn foot(cell: usize, side: usize) -> Point {
    let [right, down, ..] = quirks(cell);
    let shifted = |place: usize, quirk: f64| place as f64 + 0.5 + SCATTER * (2.0 * quirk - 1.0);
    [shifted(cell % side, right), shifted(cell / side, down)]
}

/// The soil under a few cells, with a dot for each seed in it until there is no more room.
pub(super) fn scoop(soil: Colour, colour: Colour, seeds_a_cell: f64) -> Image {
    const CANVAS: Canvas = Canvas { side: 80, cell: 20.0 };
    const CELLS: f64 = 4.0;
    const MOST_SEEDS: f64 = 300.0;
    let (mut pixels, stamp) =
        (vec![soil.opaque(); CANVAS.side.pow(2)], Stamp::new(CANVAS, 0.2, &|at| crown::seed(colour, at)));
    for seed in 0..(CELLS * seeds_a_cell).ceil().min(MOST_SEEDS) as usize {
        let [x, y, ..] = quirks(seed).map(|share| ((0.05 + 0.9 * share) * CANVAS.side as f64) as usize);
        stamp.press(&mut pixels, y * CANVAS.side + x);
    }
    Image { side: CANVAS.side, rgba: pixels.into_flattened() }
}

impl Canopy {
    pub fn new(theme: Theme, colours: Vec<Colour>, plants: Vec<Option<Plant>>, canvas: Canvas) -> Self {
        let side = canvas.side / canvas.cell as usize;
        let site = |cell: usize| {
            let [.., vigour, fall] = quirks(cell);
            Site {
                pixel: canvas.pixel(foot(cell, side)),
                // Most stay in the main canopy, and a few rise above it.
                full_size: (0.55 + 0.45 * vigour * vigour) * (SIZES - 1) as f64,
                // Two in three are left out, or they would hide the ground.
                fall: Some((fall * 3.0 * FALLS.len() as f64) as usize).filter(|&fall| fall < FALLS.len()),
            }
        };
        Self {
            sites: (0..side * side).map(site).collect(),
            theme,
            plants,
            growths: (0..=u8::MAX).map(|age| 1.0 - 0.5f64.powf(f64::from(age) / HALF_GROWN)).collect(),
            canvas,
            crowns: (0..colours.len() * SIZES).map(|_| OnceLock::new()).collect(),
            colours,
            shadows: Default::default(),
            trunks: Default::default(),
            seeds: Default::default(),
        }
    }

    pub fn plant(&self, kind: u8) -> Option<Plant> {
        self.plants.get(usize::from(kind)).copied().flatten()
    }

    /// The cell and the species of each plant, by the size of its crown.
    fn storeys(&self, snapshot: &Snapshot) -> [Vec<(usize, usize)>; SIZES] {
        let mut storeys: [Vec<(usize, usize)>; SIZES] = Default::default();
        for (cell, &kind) in snapshot.cells.iter().enumerate() {
            let Some(plant) = self.plant(kind) else { continue };
            let growth = match snapshot.ages.get(cell) {
                Some(&age) if plant.grows_with_age => self.growths[usize::from(age)],
                _ => plant.growth,
            };
            storeys[(growth * self.sites[cell].full_size + 0.5) as usize].push((cell, plant.species));
        }
        storeys
    }

    fn crown(&self, canvas: Canvas, species: usize, radius: f64) -> Stamp {
        Stamp::new(canvas, 1.4 * radius, &|at| Outline::of(species).ink(self.colours[species], radius, at))
    }

    fn trunk(&self, canvas: Canvas, stage: usize, fall: usize) -> Stamp {
        Stamp::new(canvas, 1.5, &|at| crown::trunk(self.theme.wood().faded(DECAY[stage]), FALLS[fall], at))
    }

    fn press_trunks(&self, snapshot: &Snapshot, pixels: &mut [[u8; 4]]) {
        for (site, &since) in self.sites.iter().zip(&snapshot.fallen) {
            let stage = usize::from(since) / STAGE;
            if let Some(fall) = site.fall
                && stage < DECAY.len()
            {
                let stamp =
                    self.trunks[stage * FALLS.len() + fall].get_or_init(|| self.trunk(self.canvas, stage, fall));
                stamp.press(pixels, site.pixel);
            }
        }
    }

    /// The bank shows wherever the ground does.
    fn press_seeds(&self, snapshot: &Snapshot, pixels: &mut [[u8; 4]]) {
        for (cell, bank) in snapshot.seed_bank.iter().flatten().enumerate() {
            if self.plant(snapshot.cells[cell]).is_some() {
                continue;
            }
            for (s, &seeds) in bank.iter().enumerate() {
                let stamp =
                    self.seeds[s].get_or_init(|| Stamp::new(self.canvas, 0.2, &|at| crown::seed(self.colours[s], at)));
                // Dots grow as the root of the seeds, so that a bank of one and a bank of forty both fit.
                let dots = (f64::from(seeds).sqrt() + quirks(cell)[s]) as usize;
                for k in 0..dots.min(MOST_DOTS) {
                    let [right, down, ..] = quirks(16 * cell + 8 * s + k).map(|share| 0.1 + 0.8 * share);
                    let at = [(cell % snapshot.side) as f64 + right, (cell / snapshot.side) as f64 + down];
                    stamp.press(pixels, self.canvas.pixel(at));
                }
            }
        }
    }

    /// Draws on an image of the ground, from the lowest thing to the tallest.
    pub fn cover(&self, snapshot: &Snapshot, pixels: &mut [[u8; 4]]) {
        self.press_trunks(snapshot, pixels);
        self.press_seeds(snapshot, pixels);
        let (storeys, centre) = (self.storeys(snapshot), |cell: usize| self.sites[cell].pixel);
        for (size, storey) in storeys.iter().enumerate() {
            let (radius, alpha) = (radius(size), (0.3 + 0.15 * size as f32).min(1.0));
            let shadow = || Stamp::new(self.canvas, 1.2 * radius, &|at| crown::shadow(radius, alpha, at));
            storey.iter().for_each(|&(cell, _)| self.shadows[size].get_or_init(shadow).press(pixels, centre(cell)));
        }
        for (size, storey) in storeys.iter().enumerate() {
            for &(cell, species) in storey {
                let crown = || self.crown(self.canvas, species, radius(size));
                self.crowns[species * SIZES + size].get_or_init(crown).press(pixels, centre(cell));
            }
        }
    }

    /// A legend's picture of a plant, or else of a fresh gap.
    pub fn sample(&self, plant: Option<Plant>, side: usize) -> Image {
        let canvas = Canvas { side, cell: side as f64 / 2.0 };
        let (ground, stamp, centre) = match plant {
            Some(Plant { species, growth, .. }) => {
                let radius = SEEDLING + (0.74 - SEEDLING) * growth;
                (self.theme.paper(), self.crown(canvas, species, radius), side / 2 * side + side / 2)
            }
            None => (self.theme.ground(), self.trunk(canvas, 0, 0), 3 * side / 4 * side + side / 5),
        };
        let mut pixels = vec![ground.opaque(); side * side];
        stamp.press(&mut pixels, centre);
        Image { side, rgba: pixels.into_flattened() }
    }

    /// Adds the plants as shapes, for as many columns and rows as are `shown`, in cells of the given width.
    pub fn draw(&self, sheet: &mut Drawing, snapshot: &Snapshot, corner: Point, width: f64, shown: [usize; 2]) {
        let is_shown = |cell: usize| cell % snapshot.side < shown[0] && cell / snapshot.side < shown[1];
        for (size, storey) in self.storeys(snapshot).iter().enumerate() {
            for &(cell, species) in storey.iter().filter(|(cell, _)| is_shown(*cell)) {
                let (foot, radius) = (foot(cell, snapshot.side), radius(size) * width);
                let (at, colour) = ([0, 1].map(|k| corner[k] + foot[k] * width), self.colours[species]);
                let lit = at.map(|place| place - 0.1 * radius);
                for (at, radius, colour) in [(at, radius, colour.towards(SHADE, 0.45)), (lit, 0.82 * radius, colour)] {
                    match width < OUTLINED {
                        true => sheet.marker(at, species, 0.9 * radius, colour),
                        false => sheet.polygon(Outline::of(species).polygon(at, radius), colour),
                    }
                }
            }
        }
    }
}
