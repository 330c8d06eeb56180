//! The plane of niche overlap and fitness ratio, with its wedge of coexistence.

use super::Look;
use crate::chart::{Frame, Ruler};
use crate::palette::{Colour, Theme};
use crate::scale::Scale;
use crate::sheet::{Drawing, Pen, Point, Swatch, Texture};
use crate::table::Table;
use windthrow_core::Scenario;
use windthrow_core::views::mechanisms::Niche;
use windthrow_core::views::sweep::Sweep;
use windthrow_core::words::rounded;

/// The axes reach this far at least, and this many times beyond the point.
const LEAST_OVERLAP: f64 = 1.25;
const LEAST_RATIO: f64 = 2.0;
const MARGIN: f64 = 1.2;
const POINTS_ON_A_BORDER: u32 = 48;
/// A sweep's path is drawn only as far as this overlap and this ratio, since they grow without limit where a species fails.
const MOST_ON_A_PATH: [f64; 2] = [3.0, 8.0];

pub(crate) const CAPTION: &str = "Moving left stabilises, and moving towards a ratio of 1 equalises. Both are as Carroll, Cardinale & Nisbet (2011) define them.";
/// The outputs of a sweep that are its two axes.
pub(crate) const KEYS: [&str; 2] = ["overlap", "fitness_ratio"];

/// The empty plane, with room for these points.
fn plane(sheet: &mut Drawing, look: &Look, points: &[Point]) -> Frame {
    let theme = look.theme;
    let right = points.iter().map(|[overlap, _]| MARGIN * overlap).fold(LEAST_OVERLAP, f64::max);
    let top = points.iter().map(|[_, ratio]| MARGIN * ratio.max(1.0 / ratio)).fold(LEAST_RATIO, f64::max);
    let frame = Frame::new(
        sheet,
        Ruler::new(Scale::new(0.0, right, false), "Niche overlap"),
        Ruler::new(Scale::new(1.0 / top, top, true), "Fitness ratio"),
        look.tall(0.6),
    );
    // The borders are where the ratio is the overlap (`power` 1) and its inverse (−1).
    let border = |from: f64, to: f64, power: i32| {
        (0..=POINTS_ON_A_BORDER).map(move |k| {
            let overlap = from * (to / from).powf(f64::from(k) / f64::from(POINTS_ON_A_BORDER));
            [overlap, overlap.powi(power).clamp(1.0 / top, top)]
        })
    };
    let (left, far) = (1.0 / top, right.min(top));
    let wedge = [[0.0, top]].into_iter().chain(border(left, 1.0, -1)).chain(border(1.0, left, 1)).chain([[0.0, left]]);
    let priority = border(1.0, far, 1).chain([[right, far], [right, 1.0 / far]]).chain(border(far, 1.0, -1));
    let [together, either] = region_colours(theme);
    sheet.polygon(wedge.map(|point| frame.at(point)).collect(), together);
    sheet.polygon(priority.map(|point| frame.at(point)).collect(), either);
    for power in [1, -1] {
        frame.curve(sheet, border(left, far, power).collect::<Vec<_>>(), Pen::new(theme.muted(), 1.2));
    }
    frame
}

fn region_colours(theme: Theme) -> [Colour; 2] {
    [theme.together().faded(0.28), theme.muted().faded(0.22)]
}

fn add_key(sheet: &mut Drawing, scenario: &Scenario, mut legend: Vec<(Swatch, String)>) {
    let regions = region_colours(sheet.theme).into_iter().zip(["Both can invade", "Neither can"]);
    legend.extend(regions.map(|(colour, name)| (Swatch::Area(colour, Texture::Plain), name.into())));
    sheet.legend(legend);
    if let [first, second] = scenario.species().iter().filter(|one| one.competitor).collect::<Vec<_>>()[..] {
        sheet.note(&format!("Wins above the wedge: {}. Wins below it: {}.", first.label, second.label));
    }
}

pub(crate) fn draw(sheet: &mut Drawing, look: &Look, scenario: &Scenario, niche: Niche, pinned: Option<Niche>) {
    let theme = look.theme;
    let points: Vec<Point> = [niche].iter().chain(&pinned).map(|one| [one.overlap, one.fitness_ratio]).collect();
    let frame = plane(sheet, look, &points);
    if let Some(&pinned) = points.get(1) {
        sheet.ring(frame.at(pinned), 5.5, theme.muted());
    }
    sheet.disc(frame.at(points[0]), 7.0, theme.paper());
    sheet.disc(frame.at(points[0]), 5.5, theme.ink());
    let mut legend = vec![(Swatch::Marker(theme.ink(), 0), "This scenario".to_string())];
    legend.extend(pinned.map(|_| (Swatch::Ring(theme.muted()), "Pinned".into())));
    add_key(sheet, scenario, legend);
    sheet.table = Table::new(&KEYS);
    sheet.table.rows.push(points[0].map(Into::into).into());
}

/// The path that a sweep along one axis takes through the plane.
pub(crate) fn path(sheet: &mut Drawing, look: &Look, scenario: &Scenario, sweep: &Sweep) {
    let (theme, axis) = (look.theme, &sweep.axes[0]);
    let value = |key: &str, i: usize| sweep.first.outputs.get(key).map_or(f64::NAN, |values| values[i]);
    let points: Vec<Point> = (0..axis.values.len()).map(|i| KEYS.map(|key| value(key, i))).collect();
    let is_drawn = |[overlap, ratio]: Point| overlap < MOST_ON_A_PATH[0] && ratio.max(1.0 / ratio) < MOST_ON_A_PATH[1];
    let drawn: Vec<usize> = (0..points.len()).filter(|&i| is_drawn(points[i])).collect();
    let frame = plane(sheet, look, &drawn.iter().map(|&i| points[i]).collect::<Vec<_>>());
    let pen = Pen::new(theme.ink(), 2.2);
    frame.curve(sheet, points.iter().copied(), pen);
    let mut legend = Vec::new();
    sheet.description = "Niche overlap is not defined anywhere along this gradient.".into();
    if let (Some(&first), Some(&last)) = (drawn.first(), drawn.last()) {
        let place = |i: usize| format!("{} = {}", axis.name, rounded(axis.values[i]));
        sheet.ring(frame.at(points[first]), 5.5, theme.ink());
        sheet.disc(frame.at(points[last]), 5.5, theme.ink());
        legend.push((Swatch::Ring(theme.ink()), format!("From {}", place(first))));
        legend.push((Swatch::Marker(theme.ink(), 0), format!("To {}", place(last))));
        let change = |k: usize| match [first, last].map(|i| rounded(points[i][k])) {
            [from, to] if drawn.iter().all(|&i| rounded(points[i][k]) == from) => format!("stays at {to}"),
            [from, to] => format!("goes from {from} to {to}"),
        };
        let [from, to] = [first, last].map(place);
        sheet.description =
            format!("From {from} to {to}, the niche overlap {} and the fitness ratio {}.", change(0), change(1));
    }
    add_key(sheet, scenario, legend);
    sheet.note(&sheet.description.clone());
    sheet.table = Table::new(&[&axis.name, KEYS[0], KEYS[1]]);
    sheet.table.rows = axis
        .values
        .iter()
        .zip(points)
        .map(|(&x, [overlap, ratio])| [x, overlap, ratio].map(Into::into).into())
        .collect();
    sheet.frame = None;
}
