//! The lattice that runs as it is watched.

use crate::picture::{Picture, Style, theme};
use crate::{Answer, plain, read, thrown};
use js_sys::{Array, Uint8Array};
use wasm_bindgen::prelude::*;
use windthrow_core::views::run::Course;
use windthrow_core::{Live, Snapshot, Species};
use windthrow_plot::lattice::Painter;

/// No screen shows more cells than this along a side.
const WIDEST: usize = 1024;

pub fn legend_of(painter: &Painter) -> Array {
    let entries = painter.legend().into_iter();
    entries.map(|(image, name)| Array::of2(&Uint8Array::from(&image.rgba[..]), &plain(&name))).collect()
}

#[wasm_bindgen]
pub struct Watch {
    live: Live,
    species: Vec<Species>,
    /// The painter, and the theme and layer that it is for.
    painter: Option<(Painter, (bool, bool))>,
    /// What the last pixels were made from.
    snapshot: Option<Snapshot>,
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
            snapshot: None,
        })
    }

    /// Takes over the crowns that another has worked out, if they would be the same, so that a slider stays quick.
    pub fn inherit(&mut self, other: &mut Self) {
        let Some((now, before)) = self.live.snapshot(WIDEST).zip(other.snapshot.take()) else { return };
        let form = |one: Snapshot| (one.side, one.plants, one.seed_bank.is_some(), one.states);
        let is_same = |(a, b): (&Species, &Species)| a.label == b.label && a.competitor == b.competitor;
        let has_same_species =
            self.species.len() == other.species.len() && self.species.iter().zip(&other.species).all(is_same);
        if has_same_species && form(now) == form(before) {
            self.painter = other.painter.take();
        }
    }

    /// Takes some steps, or as many as fit in the time.
    pub fn advance(&mut self, steps: u32, milliseconds: f64) -> f64 {
        let start = js_sys::Date::now();
        let fits = |&taken: &u32| {
            taken == 0 || (js_sys::Date::now() - start) * f64::from(taken + 1) / f64::from(taken) < milliseconds
        };
        (0..steps).take_while(fits).for_each(|_| self.live.step());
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
        self.painter.take_if(|(_, made_for)| *made_for != (dark, seeds));
        let new = || (Painter::new(&snapshot, self.species.clone(), theme(dark), seeds), (dark, seeds));
        let (painter, _) = self.painter.get_or_insert_with(new);
        painter.image(self.snapshot.insert(snapshot)).rgba
    }

    /// If it has been struck since a time: a pixel for each cell, opaque where a plant has been felled since then.
    pub fn felled(&self, since: f64) -> Option<Vec<u8>> {
        self.live.struck_at().filter(|&time| time > since)?;
        let steps = (self.live.time() - since).min(f64::from(u8::MAX)) as u8;
        let pixel = |&ago: &u8| [0, 0, 0, if ago < steps { u8::MAX } else { 0 }];
        Some(self.snapshot.as_ref()?.fallen.iter().flat_map(pixel).collect())
    }

    /// The positions of the species that are left.
    pub fn alive(&self) -> Vec<usize> {
        self.live.alive()
    }

    /// For the pixels last made: each species' seeds in a scoop of soil, as pixels and as the mean under a cell.
    pub fn seeds(&self) -> Array {
        let scoops = self.painter.iter().zip(&self.snapshot).flat_map(|((painter, _), now)| painter.scoops(now));
        scoops.map(|(image, mean)| Array::of2(&Uint8Array::from(&image.rgba[..]), &mean.into())).collect()
    }

    /// For the pixels last made: each kind of cell's pixels and name.
    pub fn legend(&self) -> Array {
        self.painter.as_ref().map_or_else(Array::new, |(painter, _)| legend_of(painter))
    }

    /// The lattice's recent rows, or with 1 the plain model's.
    pub fn history(&self, track: usize) -> Vec<f64> {
        self.live.history().into_iter().nth(track).unwrap_or_default()
    }

    #[wasm_bindgen(js_name = gapHistory)]
    pub fn gap_history(&self) -> Vec<f64> {
        self.live.gap_history()
    }

    #[wasm_bindgen(js_name = pinnedHistory)]
    pub fn pinned_history(&self) -> Vec<f64> {
        self.live.pinned_history()
    }
}

#[wasm_bindgen(js_name = recentCourse)]
pub fn recent_course(
    link: &str,
    rows: &[f64],
    plain_rows: &[f64],
    pinned_rows: &[f64],
    style: &Style,
) -> Answer<Picture> {
    let scenario = read(link)?;
    let courses: Vec<Course> = [rows, plain_rows]
        .into_iter()
        .filter(|rows| !rows.is_empty())
        .map(|rows| Course::from_rows(&scenario, rows))
        .collect();
    let pinned = scenario.pin().filter(|_| !pinned_rows.is_empty()).map(|pin| Course::from_rows(pin, pinned_rows));
    Ok(Picture(windthrow_plot::draw_course_beside(&scenario, &courses, pinned.as_ref(), &style.0)))
}

#[wasm_bindgen(js_name = gapCourse)]
pub fn gap_course(link: &str, rows: &[f64], style: &Style) -> Answer<Picture> {
    let scenario = read(link)?;
    Ok(Picture(windthrow_plot::draw_gap(&scenario, &Course::of_gap(&scenario, rows), &style.0)))
}
