//! The plane of niche overlap and fitness ratio, with its wedge of coexistence.

use super::Look;
use crate::chart::{Frame, Ruler};
use crate::scale::Scale;
use crate::sheet::{Drawing, Pen, Swatch, Texture};
use crate::table::Table;
use windthrow_core::Scenario;
use windthrow_core::views::mechanisms::Niche;

/// The axes reach this far at least, and this many times beyond the point.
const LEAST_OVERLAP: f64 = 1.25;
const LEAST_RATIO: f64 = 2.0;
const MARGIN: f64 = 1.2;
const POINTS_ON_A_BORDER: u32 = 48;

pub(crate) fn draw(sheet: &mut Drawing, look: &Look, scenario: &Scenario, niche: Niche, pinned: Option<Niche>) {
    let (theme, species) = (look.theme, scenario.species());
    let points = || [niche].into_iter().chain(pinned);
    let right = points().map(|one| MARGIN * one.overlap).fold(LEAST_OVERLAP, f64::max);
    let top = points().map(|one| MARGIN * one.fitness_ratio.max(1.0 / one.fitness_ratio)).fold(LEAST_RATIO, f64::max);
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
    let [together, either] = [theme.together().faded(0.28), theme.muted().faded(0.22)];
    sheet.polygon(wedge.map(|point| frame.at(point)).collect(), together);
    sheet.polygon(priority.map(|point| frame.at(point)).collect(), either);
    for power in [1, -1] {
        frame.curve(sheet, border(left, far, power).collect::<Vec<_>>(), Pen::new(theme.muted(), 1.2));
    }
    let place = |one: Niche| frame.at([one.overlap, one.fitness_ratio]);
    if let Some(pinned) = pinned {
        sheet.ring(place(pinned), 5.5, theme.muted());
    }
    sheet.disc(place(niche), 7.0, theme.paper());
    sheet.disc(place(niche), 5.5, theme.ink());
    let mut legend = vec![
        (Swatch::Marker(theme.ink(), 0), "This scenario".to_string()),
        (Swatch::Area(together, Texture::Plain), "Both can invade".into()),
        (Swatch::Area(either, Texture::Plain), "Neither can".into()),
    ];
    legend.extend(pinned.map(|_| (Swatch::Ring(theme.muted()), "Pinned".into())));
    sheet.legend(legend);
    if let [first, second] = species.iter().filter(|one| one.competitor).collect::<Vec<_>>()[..] {
        sheet.note(&format!("Wins above the wedge: {}. Wins below it: {}.", first.label, second.label));
    }
    sheet.table = Table::new(&["overlap", "fitness_ratio"]);
    sheet.table.rows.push(vec![niche.overlap.into(), niche.fitness_ratio.into()]);
}
