//! The lattice that runs as it is watched.

use crate::picture::{Picture, Style, theme};
use crate::{Answer, plain, read, thrown};
use js_sys::{Array, Uint8Array};
use wasm_bindgen::prelude::*;
use windthrow_core::views::run::Course;
use windthrow_core::{Live, Species};
use windthrow_plot::lattice::Painter;

/// No screen shows more cells than this along a side.
const WIDEST: usize = 1024;

#[wasm_bindgen]
pub struct Watch {
    live: Live,
    species: Vec<Species>,
    /// The painter, and the theme and layer that it is for.
    painter: Option<(Painter, (bool, bool))>,
    has_seeds: bool,
}

#[wasm_bindgen]
impl Watch {
    #[wasm_bindgen(constructor)]
    pub fn new(link: &str) -> Answer<Self> {
        let scenario = read(link)?;
        Ok(Self {
            live: Live::new(&scenario).map_err(thrown)?,
            species: scenario.species(),
            painter: None,
            has_seeds: false,
        })
    }

    /// Takes some steps, or as many as fit in the time.
    pub fn advance(&mut self, steps: u32, milliseconds: f64) -> f64 {
        let end = js_sys::Date::now() + milliseconds;
        (0..steps).take_while(|&step| step == 0 || js_sys::Date::now() < end).for_each(|_| self.live.step());
        self.live.time()
    }

    /// Why it has stopped, if it has.
    pub fn halt(&self) -> Option<String> {
        self.live.halt().map(|halt| halt.reason.clone())
    }

    pub fn paint(&mut self, x: f64, y: f64, radius: f64) {
        self.live.paint(x, y, radius);
    }

    /// A square of RGBA pixels.
    pub fn pixels(&mut self, dark: bool, seeds: bool) -> Vec<u8> {
        let Some(snapshot) = self.live.snapshot(WIDEST) else { return Vec::new() };
        self.has_seeds = snapshot.seed_bank.is_some();
        self.painter.take_if(|(_, made_for)| *made_for != (dark, seeds));
        let new = || (Painter::new(&snapshot, self.species.clone(), theme(dark), seeds), (dark, seeds));
        self.painter.get_or_insert_with(new).0.image(&snapshot).rgba
    }

    #[wasm_bindgen(js_name = hasSeeds)]
    pub fn has_seeds(&self) -> bool {
        self.has_seeds
    }

    /// For the pixels last made: each kind of cell's pixels and name.
    pub fn legend(&self) -> Array {
        let entries = self.painter.iter().flat_map(|(painter, _)| painter.legend());
        entries.map(|(image, name)| Array::of2(&Uint8Array::from(&image.rgba[..]), &plain(&name))).collect()
    }

    /// The lattice's recent rows, or with 1 the plain model's.
    pub fn history(&self, track: usize) -> Vec<f64> {
        self.live.history().into_iter().nth(track).unwrap_or_default()
    }
}

#[wasm_bindgen(js_name = recentCourse)]
pub fn recent_course(link: &str, rows: &[f64], plain_rows: &[f64], style: &Style) -> Answer<Picture> {
    let scenario = read(link)?;
    let courses: Vec<Course> = [rows, plain_rows]
        .into_iter()
        .filter(|rows| !rows.is_empty())
        .map(|rows| Course::from_rows(&scenario, rows))
        .collect();
    Ok(Picture(windthrow_plot::draw_course(&scenario, &courses, &style.0)))
}
