//! A user's data and its fit.

use super::Look;
use crate::chart::{Frame, Ruler};
use crate::scale::{Scale, extent, tick_label};
use crate::sheet::{Align, Drawing, LEADING, Pen, Swatch, Texture, width_of, wrapped};
use crate::table::{Cell, Table};
use windthrow_core::field::Fit;

/// The share of each axis that is left empty at each end.
const MARGIN: f64 = 0.04;
/// The share of the vertical axis that the mark of a peak or a dip takes.
const TURN_ROOM: f64 = 0.06;
/// How far the points of a category spread to each side, in steps between categories.
const JITTER: f64 = 0.14;
/// The markers that are triangles.
const UP: usize = 2;
const DOWN: usize = 4;

fn padded([low, high]: [f64; 2]) -> Scale {
    Scale::new(low - MARGIN * (high - low), high + MARGIN * (high - low), false)
}

/// Where a value of x is drawn.
fn position(fit: &Fit, x: f64) -> f64 {
    fit.log_offset.map_or(x, |offset| (x + offset).log10())
}

/// Text that is cut to fit a width.
fn shortened(text: &str, width: f64) -> String {
    if width_of(text) <= width {
        return text.into();
    }
    let ends = text.char_indices().skip(1).map(|(end, _)| end);
    format!("{}…", &text[..ends.take_while(|&end| width_of(&text[..end]) + 8.0 <= width).last().unwrap_or(0)])
}

/// The names of the categories, or round values of a log scale, at their positions.
fn own_ticks(fit: &Fit, [low, high]: [f64; 2], width: f64) -> Vec<(f64, String)> {
    let Some(offset) = fit.log_offset else {
        return fit.order.iter().enumerate().map(|(i, name)| ((i + 1) as f64, name.clone())).collect();
    };
    let zero = (offset > 0.0 && low <= 0.0).then_some(0.0);
    let round = Scale::new(low.max(offset), high, true).ticks((width / 55.0) as usize);
    zero.into_iter().chain(round).map(|x| (position(fit, x), tick_label(x))).collect()
}

/// Axes whose horizontal ticks are given.
fn frame_with(sheet: &mut Drawing, x: Scale, y: Ruler, height: f64, ticks: &[(f64, String)]) -> Frame {
    // A range with no whole number in it gets no ticks from the frame.
    let blank = Ruler { scale: Scale::new(0.1, 0.9, false), title: String::new(), whole: true };
    let mut frame = Frame::new(sheet, blank, y, height);
    frame.x = x;
    let (muted, room) = (sheet.theme.muted(), ((frame.right - frame.left) / ticks.len() as f64 - 4.0).max(44.0));
    let (mut free_from, mut rows) = (0.0, 1);
    for (at, label) in ticks {
        let across = frame.at([*at, frame.y.from])[0];
        sheet.line(vec![[across, frame.bottom], [across, frame.bottom + 4.0]], Pen::new(muted, 1.0));
        let lines: Vec<String> = wrapped(label, room).iter().take(3).map(|line| shortened(line, room)).collect();
        let half = lines.iter().map(|line| width_of(line)).fold(0.0, f64::max) / 2.0;
        if across - half < free_from {
            continue;
        }
        (free_from, rows) = (across + half + 2.0, rows.max(lines.len()));
        for (row, line) in lines.into_iter().enumerate() {
            sheet.text(
                [across.min(sheet.width - half), frame.bottom + 14.0 * (row + 1) as f64],
                line,
                muted,
                Align::Middle,
            );
        }
    }
    sheet.height = frame.bottom + 10.0 + 14.0 * rows as f64;
    frame
}

fn axes(sheet: &mut Drawing, look: &Look, fit: &Fit) -> Frame {
    let xs = extent(fit.points.iter().map(|point| point[0]).chain(fit.band.iter().map(|row| row[0])));
    let ys = extent(fit.points.iter().map(|point| point[1]).chain(fit.band.iter().flat_map(|row| [row[2], row[3]])));
    // The turns are marked along the foot of the frame, clear of the data.
    let foot = TURN_ROOM * fit.peak.iter().chain(&fit.dip).count() as f64 * (ys[1] - ys[0]);
    let (y, height) = (Ruler::new(padded([ys[0] - foot, ys[1]]), &fit.y), look.tall(0.6));
    let (x, title) = match fit.log_offset {
        Some(_) => (padded(xs.map(|x| position(fit, x))), format!("{} (log scale)", fit.x)),
        None if fit.order.is_empty() => return Frame::new(sheet, Ruler::new(padded(xs), &fit.x), y, height),
        None => (Scale::new(0.5, fit.order.len() as f64 + 0.5, false), fit.x.clone()),
    };
    let frame = frame_with(sheet, x, y, height, &own_ticks(fit, xs, look.width - 70.0));
    for line in wrapped(&title, frame.right - frame.left) {
        sheet.text([(frame.left + frame.right) / 2.0, sheet.height + 8.0], line, sheet.theme.ink(), Align::Middle);
        sheet.height += LEADING;
    }
    frame
}

pub(super) fn draw(sheet: &mut Drawing, look: &Look, fit: &Fit) {
    let frame = axes(sheet, look, fit);
    let (pen, dot) = (Pen::new(look.theme.together(), 2.5), look.theme.ink().faded(0.55));
    let edge = |side: usize| fit.band.iter().map(move |row| [position(fit, row[0]), row[side]]);
    sheet.polygon(edge(2).chain(edge(3).rev()).map(|point| frame.at(point)).collect(), pen.colour.faded(0.22));
    let radius = if fit.points.len() > 500 { 1.5 } else { 3.0 };
    for (i, &[x, y]) in fit.points.iter().enumerate() {
        // Steps of the golden ratio spread any run of points evenly.
        let shift =
            if fit.order.is_empty() { 0.0 } else { JITTER * (2.0 * (0.5 + 0.618_034 * i as f64).fract() - 1.0) };
        sheet.disc(frame.at([position(fit, x) + shift, y]), radius, dot);
    }
    frame.curve(sheet, edge(1), pen);
    let mut legend = vec![
        (Swatch::Marker(dot, 0), "Plots".into()),
        (Swatch::Curve(pen), "Smooth curve".into()),
        (Swatch::Area(pen.colour.faded(0.22), Texture::Plain), "95% confidence band".into()),
    ];
    let turns = fit.peak.iter().map(|turn| (turn, "Peak", UP)).chain(fit.dip.iter().map(|turn| (turn, "Dip", DOWN)));
    for (row, (turn, name, shape)) in turns.enumerate() {
        let mark = Pen::marked(look.theme.ink(), shape);
        let [low, at, high] = [turn.interval[0], turn.at, turn.interval[1]]
            .map(|x| [frame.at([position(fit, x), frame.y.from])[0], frame.bottom - 7.0 - 9.0 * row as f64]);
        sheet.line(vec![low, high], mark);
        sheet.marker(at, shape, 4.0, mark.colour);
        legend.push((Swatch::Curve(mark), format!("{name}, with its 95% interval")));
    }
    sheet.legend(legend);
    sheet.table = Table::new(&[&fit.x, "fit", "lower", "upper"]);
    sheet.table.rows = fit.band.iter().filter_map(|row| table_row(fit, row)).collect();
    sheet.description = format!("{} against {}. {}", fit.y, fit.x, fit.verdict);
    sheet.frame = None;
}

/// Categories have a row each, by name.
fn table_row(fit: &Fit, row: &[f64; 4]) -> Option<Vec<Cell>> {
    let mut cells: Vec<Cell> = row.map(Cell::from).into();
    if !fit.order.is_empty() {
        let distance = |x: f64| (x - row[0].round()).abs();
        let is_nearest = fit.band.iter().all(|other| distance(other[0]) >= distance(row[0]));
        cells[0] = fit.order.get((row[0].round() as usize).checked_sub(1)?).filter(|_| is_nearest)?.as_str().into();
    }
    Some(cells)
}
