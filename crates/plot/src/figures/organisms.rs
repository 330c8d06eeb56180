//! Small pictures of organisms, and scenes made of them, for readers who do not know the symbols.
//!
//! A picture fills the square from −1 to 1 each way, with y downwards, and is drawn in shades of its species' colour.

use super::Look;
use crate::palette::{Colour, rgb};
use crate::sheet::{Align, Drawing, Point};
use std::f64::consts::TAU;
use windthrow_core::library::plan::HABITATS;
use windthrow_core::views::diagram::Diagram;
use windthrow_core::words::rounded;
use windthrow_core::{Scenario, Species};

/// Shades: below 0 darker than the species' colour, and above 0 lighter.
const DARK: f64 = -0.45;
const PLAIN: f64 = 0.0;
const LIGHT: f64 = 0.55;
/// A row of a pictogram has room for this many organisms.
const MOST_IN_A_ROW: f64 = 12.0;
/// The columns and rows of a field of patches.
const FIELD: [usize; 2] = [7, 4];

type Part = (f64, Vec<Point>);

fn ellipse([x, y]: Point, [wide, tall]: Point, tilt: f64) -> Vec<Point> {
    let (sin, cos) = tilt.sin_cos();
    let rim = (0..18).map(|k| (TAU * f64::from(k) / 18.0).sin_cos()).map(|(down, along)| [wide * along, tall * down]);
    rim.map(|[u, v]| [x + u * cos - v * sin, y + u * sin + v * cos]).collect()
}

fn star([x, y]: Point, arms: u32, [outer, inner]: Point) -> Vec<Point> {
    let corner = |k: u32| {
        let ((sin, cos), reach) =
            ((TAU * f64::from(k) / f64::from(2 * arms)).sin_cos(), [outer, inner][k as usize % 2]);
        [x + reach * sin, y - reach * cos]
    };
    (0..2 * arms).map(corner).collect()
}

fn parts(organism: &str) -> Vec<Part> {
    let disc = |centre: Point, radius: f64| ellipse(centre, [radius; 2], 0.0);
    match organism {
        "plant" => vec![
            (DARK, vec![[-0.06, 1.0], [-0.06, -0.3], [0.06, -0.3], [0.06, 1.0]]),
            (DARK, ellipse([-0.32, 0.55], [0.38, 0.13], 0.6)),
            (DARK, ellipse([0.32, 0.4], [0.38, 0.13], -0.6)),
            (PLAIN, star([0.0, -0.42], 8, [0.6, 0.36])),
            (LIGHT, disc([0.0, -0.42], 0.18)),
        ],
        "seaweed" => vec![
            (DARK, ellipse([-0.38, 0.2], [0.17, 0.8], -0.5)),
            (DARK, ellipse([0.4, 0.25], [0.17, 0.76], 0.55)),
            (PLAIN, ellipse([0.0, 0.0], [0.24, 0.98], 0.04)),
            (LIGHT, ellipse([0.0, 0.05], [0.035, 0.75], 0.04)),
        ],
        "mussel" => vec![
            (DARK, vec![[-0.85, 0.85], [-0.5, -0.1], [0.2, 0.55]]),
            (DARK, ellipse([0.1, -0.08], [0.92, 0.56], -0.8)),
            (PLAIN, ellipse([0.02, 0.0], [0.76, 0.44], -0.8)),
            (LIGHT, ellipse([-0.25, 0.22], [0.36, 0.15], -0.8)),
        ],
        "barnacle" => vec![
            (PLAIN, vec![[-0.95, 0.75], [-0.4, -0.55], [0.4, -0.55], [0.95, 0.75]]),
            (LIGHT, vec![[-0.38, 0.75], [-0.14, -0.5], [0.14, -0.5], [0.38, 0.75]]),
            (DARK, ellipse([0.0, -0.55], [0.42, 0.18], 0.0)),
        ],
        "snail" => vec![
            (DARK, ellipse([0.0, 0.62], [0.98, 0.2], 0.0)),
            (DARK, ellipse([0.8, 0.22], [0.06, 0.42], 0.35)),
            (PLAIN, disc([-0.12, -0.05], 0.68)),
            (LIGHT, disc([-0.2, -0.02], 0.42)),
            (PLAIN, disc([-0.12, 0.03], 0.28)),
        ],
        "starfish" => vec![(PLAIN, star([0.0, 0.08], 5, [1.08, 0.42])), (LIGHT, star([0.0, 0.08], 5, [0.6, 0.12]))],
        "fish" => vec![
            (DARK, vec![[-0.4, 0.0], [-1.0, -0.48], [-0.85, 0.0], [-1.0, 0.48]]),
            (DARK, vec![[-0.25, -0.3], [-0.15, -0.72], [0.45, -0.35]]),
            (PLAIN, ellipse([0.2, 0.0], [0.8, 0.46], 0.0)),
            (LIGHT, disc([0.6, -0.1], 0.13)),
            (DARK, disc([0.62, -0.1], 0.07)),
        ],
        _ => vec![
            (DARK, vec![[0.15, -0.45], [0.95, -0.95], [0.3, -0.3], [1.0, -0.4], [0.2, -0.15]]),
            (PLAIN, vec![[-0.35, 0.5], [-0.6, 1.0], [0.0, 0.65]]),
            (PLAIN, ellipse([-0.1, 0.15], [0.48, 0.62], 0.2)),
            (PLAIN, disc([0.1, -0.52], 0.32)),
            (LIGHT, ellipse([-0.18, 0.18], [0.2, 0.34], 0.2)),
            (DARK, disc([0.18, -0.56], 0.11)),
        ],
    }
}

pub(super) fn draw(sheet: &mut Drawing, organism: &str, [x, y]: Point, radius: f64, colour: Colour) {
    for (shade, outline) in parts(organism) {
        let colour = colour.towards(rgb(if shade < 0.0 { 0x000000 } else { 0xffffff }), shade.abs());
        sheet.polygon(outline.into_iter().map(|[u, v]| [x + radius * u, y + radius * v]).collect(), colour);
    }
}

/// What a scene shows as what.
pub(crate) struct Pictures<'a> {
    pub habitat: Option<&'a str>,
    /// One for each species, in order.
    pub organisms: &'a [&'a str],
}

impl<'a> Pictures<'a> {
    /// From an optional habitat and then the organisms. `None` unless every species has one.
    pub fn read(names: &'a [&'a str], species: &[Species]) -> Option<Self> {
        let habitat = names.first().copied().filter(|name| HABITATS.contains(name));
        let organisms = &names[usize::from(habitat.is_some())..];
        (organisms.len() == species.len()).then_some(Self { habitat, organisms })
    }
}

/// A row for each species, with more organisms the more abundant it is. `most` fills a row.
pub(super) fn rows(sheet: &mut Drawing, scenario: &Scenario, pictures: &Pictures, abundances: &[f64], most: f64) {
    let (species, step) = (scenario.species(), ((sheet.width - 16.0) / MOST_IN_A_ROW).min(44.0));
    for (s, (one, &abundance)) in species.iter().zip(abundances).enumerate() {
        let (top, count) = (sheet.height, MOST_IN_A_ROW * abundance / most);
        sheet.text([8.0, top + 12.0], &one.label, sheet.theme.ink(), Align::Start);
        // The last is smaller by the part that it lacks, so that a rare species is seen to dwindle.
        for k in 0..count.ceil().min(MOST_IN_A_ROW) as u32 {
            let (size, at) =
                ((count - f64::from(k)).min(1.0).sqrt(), [8.0 + step * (f64::from(k) + 0.5), top + 24.0 + step / 2.0]);
            draw(sheet, pictures.organisms[s], at, 0.48 * step * size, sheet.theme.species(&species, s));
        }
        sheet.description += &format!("{}: {}. ", one.label, rounded(abundance));
        sheet.height += step + 30.0;
    }
}

/// A field of patches, with as many in each state as its share.
pub(super) fn field(sheet: &mut Drawing, look: &Look, scenario: &Scenario, pictures: &Pictures, graph: &Diagram) {
    let ([columns, rows], species, theme) = (FIELD, scenario.species(), look.theme);
    let (count, step) = (columns * rows, ((sheet.width - 8.0) / (columns as f64 + 0.5)).min(70.0));
    let left = (sheet.width - step * (columns as f64 + 0.5)) / 2.0;
    let ground = match pictures.habitat {
        Some("pond") => theme.paper().towards(theme.series(4), 0.3),
        _ => theme.paper().towards(theme.muted(), 0.35),
    };
    for patch in 0..count {
        // A stride that shares no factor with the count scatters each state over the field.
        let mut rest = ((patch * 11 % count) as f64 + 0.5) / count as f64;
        let state = graph.nodes.iter().find(|node| {
            rest -= node.size;
            rest < 0.0
        });
        let (column, row) = ((patch % columns) as f64 + (patch / columns % 2) as f64 / 2.0, (patch / columns) as f64);
        let centre = [left + step * (column + 0.5), sheet.height + 0.8 * step * (row + 0.5)];
        sheet.polygon(ellipse(centre, [0.48 * step, 0.37 * step], 0.25 * (2.1 * patch as f64).sin()), ground);
        let occupants = state.map_or(&[][..], |node| &node.species);
        let radius = step * (0.42 / occupants.len() as f64).min(0.28);
        for (k, &s) in occupants.iter().enumerate() {
            let x = centre[0] + radius * (2.0 * k as f64 + 1.0 - occupants.len() as f64);
            draw(sheet, pictures.organisms[s], [x, centre[1]], 1.1 * radius, theme.species(&species, s));
        }
    }
    sheet.height += 0.8 * step * rows as f64 + 6.0;
    for (s, one) in species.iter().enumerate() {
        let share: f64 = graph.nodes.iter().filter(|node| node.species.contains(&s)).map(|node| node.size).sum();
        let words = format!("{}: in {:.0}% of the {}s", one.label, 100.0 * share, pictures.habitat.unwrap_or("site"));
        draw(sheet, pictures.organisms[s], [left + 12.0, sheet.height + 11.0], 9.0, theme.species(&species, s));
        sheet.description += &format!("{words}. ");
        sheet.text([left + 28.0, sheet.height + 11.0], words, theme.ink(), Align::Start);
        sheet.height += 22.0;
    }
}
