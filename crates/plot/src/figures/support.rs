//! How sure each cell of a sweep of random runs is.

use crate::chart::Frame;
use crate::sheet::{Align, Drawing, FONT, Mark, Pen, Point, Swatch, Texture, width_of};
use windthrow_core::views::sweep::{Support, Sweep};

/// The height of the bars under a curve.
const BARS: f64 = 26.0;
/// The radius of the dot for one run and for the most, as shares of a cell's side, and the side past which they stay.
const LEAST_DOT: f64 = 0.09;
const MOST_DOT: f64 = 0.3;
const LARGEST_CELL: f64 = 16.0;
/// In cells narrower than this, dots would hide the map.
const SMALLEST_CELL: f64 = 3.0;
const CLOSE: &str = "Too close to call";

fn supports(sweep: &Sweep) -> impl Iterator<Item = &Support> {
    sweep.layers().filter_map(|layer| layer.support.as_ref()).filter(|support| support.most > 1)
}

/// For each cell, the fewest runs that any curve has there, and whether any is a close call.
fn weakest(sweep: &Sweep) -> Vec<(u32, bool)> {
    let of_cell = |cell: usize| {
        let runs = supports(sweep).map(|support| support.runs[cell]).min()?;
        Some((runs, supports(sweep).any(|support| support.is_close(cell))))
    };
    (0..sweep.first.cells.len()).map_while(of_cell).collect()
}

/// Whether cells differ in their runs. If they do not, only the close calls need a mark.
fn is_adaptive(sweep: &Sweep) -> bool {
    supports(sweep).any(|support| support.is_adaptive)
}

/// The most runs in a cell, if there is anything to mark.
fn most_runs(sweep: &Sweep) -> Option<u32> {
    let has_marks = is_adaptive(sweep) || weakest(sweep).iter().any(|&(_, is_close)| is_close);
    supports(sweep).map(|support| support.most).max().filter(|_| has_marks)
}

fn runs_label(sweep: &Sweep) -> &'static str {
    if supports(sweep).count() > 1 { "Fewest runs of any curve" } else { "Runs made" }
}

/// Adds a bar for the runs at each point of a curve, below what is drawn.
pub(super) fn bars(sheet: &mut Drawing, frame: &Frame, sweep: &Sweep) {
    let Some(most) = most_runs(sweep) else { return };
    let (cells, xs, theme) = (weakest(sweep), &sweep.axes[0].values, sheet.theme);
    let (top, bottom) = (sheet.height + 6.0, sheet.height + 6.0 + BARS);
    let (plain, close) = (theme.muted().faded(0.5), theme.ink());
    let half = (0.35 * (frame.right - frame.left) / xs.len() as f64).clamp(0.5, 6.0);
    for (&x, &(runs, is_close)) in xs.iter().zip(&cells).filter(|(_, (runs, _))| *runs > 0) {
        let (x, height) = (frame.at([x, frame.y.from])[0], (BARS * f64::from(runs) / f64::from(most)).max(1.5));
        let (left, right) = ((x - half).max(frame.left), (x + half).min(frame.right));
        sheet.block([left, bottom - height], [right, bottom], if is_close { close } else { plain });
    }
    for (y, count) in [(top, most), (bottom, 0)] {
        sheet.line(vec![[frame.left - 4.0, y], [frame.right, y]], Pen::new(theme.rule(), 1.0));
        sheet.text([frame.left - 7.0, y], count.to_string(), theme.muted(), Align::End);
    }
    sheet.text([9.0, top + BARS / 2.0], "Runs", theme.ink(), Align::Upright);
    sheet.height = bottom + 8.0;
    let mut legend = vec![(Swatch::Area(plain, Texture::Plain), runs_label(sweep).to_string())];
    if cells.iter().any(|&(_, is_close)| is_close) {
        legend.push((Swatch::Area(close, Texture::Plain), CLOSE.into()));
    }
    sheet.legend(legend);
}

/// The centre and the half sizes of each label, which dots keep clear of.
fn words_on(sheet: &Drawing) -> Vec<[Point; 2]> {
    let extent = |mark: &Mark| match mark {
        Mark::Text { at, text, align: Align::Middle, .. } => Some([*at, [width_of(text) / 2.0, FONT / 2.0]]),
        Mark::Text { at, text, align: Align::Upright, .. } => Some([*at, [FONT / 2.0, width_of(text) / 2.0]]),
        _ => None,
    };
    sheet.marks.iter().filter_map(extent).collect()
}

/// Puts a dot on each cell of a map that was run, and a ring on each close call. `place` finds a column and a row.
pub(super) fn dots(sheet: &mut Drawing, frame: &Frame, sweep: &Sweep, place: impl Fn(Point) -> Point) {
    let Some(most) = most_runs(sweep) else { return };
    let (cells, [columns, rows]) = (weakest(sweep), [0, 1].map(|k| sweep.axes[k].values.len()));
    let side = ((frame.right - frame.left) / columns as f64).min((frame.bottom - frame.top) / rows as f64);
    if side < SMALLEST_CELL {
        return sheet.note("The cells are too small to show how sure each one is.");
    }
    let (side, theme) = (side.min(LARGEST_CELL), sheet.theme);
    let (dot, ring) = (theme.ink().faded(0.55), (MOST_DOT * side).max(2.6));
    let (words, is_adaptive) = (words_on(sheet), is_adaptive(sweep));
    for (cell, &(runs, is_close)) in cells.iter().enumerate().filter(|(_, (runs, _))| *runs > 0) {
        let [x, y] = place([(cell % columns) as f64, (cell / columns) as f64]);
        let at = [x.clamp(frame.left + ring, frame.right - ring), y.clamp(frame.top + ring, frame.bottom - ring)];
        let share = (f64::from(runs - 1) / f64::from(most - 1)).sqrt();
        if is_close {
            sheet.ring(at, ring, theme.ink());
        } else if is_adaptive && !words.iter().any(|[centre, half]| (0..2).all(|k| (at[k] - centre[k]).abs() < half[k]))
        {
            sheet.disc(at, side * (LEAST_DOT + (MOST_DOT - LEAST_DOT) * share), dot);
        }
    }
    let mut legend = Vec::new();
    legend.extend(is_adaptive.then(|| (Swatch::Marker(dot, 0), format!("{}: larger for more", runs_label(sweep)))));
    legend.extend(cells.iter().any(|&(_, is_close)| is_close).then(|| (Swatch::Ring(theme.ink()), CLOSE.into())));
    legend.extend(
        (is_adaptive && cells.iter().any(|&(runs, _)| runs == 0)).then(|| (Swatch::Blank, "No dot: inferred".into())),
    );
    sheet.legend(legend);
}
