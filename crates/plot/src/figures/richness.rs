//! The mean richness of a lattice's runs along one axis, with each run as a dot.

use super::{Look, curve, output_title, pin};
use crate::chart::{Frame, Ruler};
use crate::scale::Scale;
use crate::sheet::{Drawing, Pen, Point, Swatch};
use windthrow_core::Scenario;
use windthrow_core::views::sweep::{Layer, MEAN_RICHNESS, Sweep};

const DOT: f64 = 2.4;
/// The marker of a point at which richness is still falling: a triangle that points down.
const FALLING: usize = 4;
/// Runs of equal richness stand side by side, in no more than this share of the room between two points.
const MOST_SPREAD: f64 = 0.6;

/// Whether a sweep is drawn here, and not with its strips of outcomes.
pub(crate) fn suits(scenario: &Scenario, sweep: &Sweep) -> bool {
    scenario.shown() == [MEAN_RICHNESS] && sweep.curves.is_empty()
}

/// The points that have been computed, each with its position.
fn means(sweep: &Sweep) -> Vec<(usize, Point)> {
    let points = sweep.axes[0].values.iter().zip(sweep.first.outputs.get(MEAN_RICHNESS).into_iter().flatten());
    points.map(|(&x, &y)| [x, y]).enumerate().filter(|&(i, _)| sweep.first.is_computed(i)).collect()
}

fn dots(sheet: &mut Drawing, frame: &Frame, layer: &Layer, xs: &[f64], pen: Pen) {
    let room = MOST_SPREAD * (frame.right - frame.left) / xs.len() as f64;
    for (&x, runs) in xs.iter().zip(&layer.run_richness) {
        for alike in runs.chunk_by(|a, b| a == b) {
            let ([centre, y], count) = (frame.at([x, alike[0].into()]), alike.len() as f64);
            let spacing = (room / count).min(2.0 * DOT + 1.0);
            let spread = (count - 1.0) * spacing;
            let left = (centre - spread / 2.0).min(frame.right - spread).max(frame.left);
            for k in 0..alike.len() {
                sheet.disc([left + k as f64 * spacing, y], DOT, pen.colour);
            }
        }
    }
}

pub(crate) fn draw(sheet: &mut Drawing, look: &Look, scenario: &Scenario, sweep: &Sweep, pinned: Option<&Sweep>) {
    let (theme, layer) = (look.theme, &sweep.first);
    let counts = [sweep].into_iter().chain(pinned).flat_map(|one| one.first.run_richness.concat()).map(f64::from);
    let y =
        Ruler { whole: true, ..Ruler::new(Scale::around(counts.chain([1.0])), output_title(scenario, MEAN_RICHNESS)) };
    let frame = Frame::new(sheet, curve::ruler(scenario, 0), y, look.tall(0.7));
    let (line, dot) = (Pen::new(theme.together(), 2.6), Pen::new(theme.ink().faded(0.55), 1.0));
    let mut legend = vec![(Swatch::Curve(line), "Mean".to_string()), (Swatch::Marker(dot.colour, 0), "One run".into())];
    if let Some(pinned) = pinned {
        frame.curve(sheet, means(pinned).into_iter().map(|(_, point)| point), Pen::ghost(theme.muted()));
        legend.push(pin::entry(sheet, scenario));
    }
    let points = means(sweep);
    frame.curve(sheet, points.iter().map(|&(_, point)| point), line);
    dots(sheet, &frame, layer, &sweep.axes[0].values, dot);
    let falling: Vec<Point> =
        points.iter().filter(|&&(i, _)| layer.is_falling(i)).map(|&(_, at)| frame.at(at)).collect();
    for &[x, y] in &falling {
        sheet.marker([x, y + 12.0], FALLING, 4.0, theme.series(5));
    }
    legend.extend((!falling.is_empty()).then(|| (Swatch::Marker(theme.series(5), FALLING), "Still falling".into())));
    legend.extend(pin::point(sheet, &frame, scenario));
    sheet.legend(legend);
}
