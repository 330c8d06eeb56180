//! A user's data and its fit.

use super::Look;
use crate::chart::{Frame, Ruler};
use crate::scale::{Scale, extent};
use crate::sheet::{Drawing, Pen, Swatch, Texture};
use crate::table::{Cell, Table};
use windthrow_core::field::Fit;

pub(super) fn draw(sheet: &mut Drawing, look: &Look, fit: &Fit) {
    let padded = |[low, high]: [f64; 2]| Scale::new(low - 0.04 * (high - low), high + 0.04 * (high - low), false);
    let x = padded(extent(fit.points.iter().map(|point| point[0]).chain(fit.band.iter().map(|row| row[0]))));
    let y =
        padded(extent(fit.points.iter().map(|point| point[1]).chain(fit.band.iter().flat_map(|row| [row[2], row[3]]))));
    let frame = Frame::new(sheet, Ruler::new(x, &fit.x), Ruler::new(y, &fit.y), look.tall(0.6));
    let (pen, dot) = (Pen::new(look.theme.together(), 2.5), look.theme.ink().faded(0.55));
    let outline = fit.band.iter().map(|row| [row[0], row[2]]).chain(fit.band.iter().rev().map(|row| [row[0], row[3]]));
    sheet.polygon(outline.map(|point| frame.at(point)).collect(), pen.colour.faded(0.22));
    fit.points
        .iter()
        .for_each(|&point| sheet.disc(frame.at(point), if fit.points.len() > 500 { 1.5 } else { 3.0 }, dot));
    frame.curve(sheet, fit.band.iter().map(|row| [row[0], row[1]]), pen);
    let band = (Swatch::Area(pen.colour.faded(0.22), Texture::Plain), "95% confidence band".into());
    sheet.legend(vec![(Swatch::Marker(dot, 0), "Data".into()), (Swatch::Curve(pen), "Fit".into()), band]);
    sheet.table = Table::new(&[&fit.x, "fit", "lower", "upper"]);
    sheet.table.rows = fit.band.iter().map(|row| row.map(Cell::from).into()).collect();
    sheet.description = format!("{} against {}. {}", fit.y, fit.x, fit.verdict);
    sheet.frame = None;
}
