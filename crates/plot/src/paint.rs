//! Paints a drawing on a plotters back end.

use crate::Drawing;
use crate::palette::Colour;
use crate::sheet::{Align, FONT, Mark, Point};
use plotters_backend::text_anchor::{HPos, Pos, VPos};
use plotters_backend::{
    BackendColor, BackendCoord, BackendStyle, BackendTextStyle, DrawingBackend, DrawingErrorKind, FontFamily,
    FontStyle, FontTransform,
};
use std::convert::Infallible;

const FAMILY: &str = "system-ui, DejaVu Sans, sans-serif";

struct Ink(Colour, f64);

impl BackendStyle for Ink {
    fn color(&self) -> BackendColor {
        BackendColor { alpha: (f64::from(self.0.alpha) * 100.0).round() / 100.0, rgb: self.0.rgb.into() }
    }

    fn stroke_width(&self) -> u32 {
        self.1.round().max(1.0) as u32
    }
}

/// Canvas and SVG both set text themselves, so no glyphs are needed here.
struct Type(Ink, Align, bool);

impl BackendTextStyle for Type {
    type FontError = Infallible;

    fn color(&self) -> BackendColor {
        self.0.color()
    }

    fn size(&self) -> f64 {
        self.0.1
    }

    fn transform(&self) -> FontTransform {
        if self.1 == Align::Upright { FontTransform::Rotate270 } else { FontTransform::None }
    }

    fn style(&self) -> FontStyle {
        if self.2 { FontStyle::Bold } else { FontStyle::Normal }
    }

    fn anchor(&self) -> Pos {
        let across = match self.1 {
            Align::Start => HPos::Left,
            Align::End => HPos::Right,
            Align::Middle | Align::Upright => HPos::Center,
        };
        Pos::new(across, VPos::Center)
    }

    fn family(&self) -> FontFamily<'_> {
        FontFamily::Name(FAMILY)
    }

    fn layout_box(&self, _: &str) -> Result<((i32, i32), (i32, i32)), Infallible> {
        Ok(((0, 0), (0, 0)))
    }

    fn draw<E, F: FnMut(i32, i32, BackendColor) -> Result<(), E>>(
        &self,
        _: &str,
        _: BackendCoord,
        _: F,
    ) -> Result<Result<(), E>, Infallible> {
        Ok(Ok(()))
    }
}

/// Text without the characters that XML forbids.
fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ")
}

fn escaped(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

/// The size of a figure on paper. It is no part of the interface.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub struct Print {
    /// In millimetres.
    pub width: f64,
    /// In points.
    pub type_size: f64,
}

impl Print {
    /// The least and the most width of a layout, in which the type has its usual size.
    const WIDTHS: [f64; 2] = [220.0, 2400.0];

    /// A length on paper, in the pixels of a layout.
    pub fn pixels(self, millimetres: f64) -> f64 {
        (millimetres / 25.4 * 72.0 * FONT / self.type_size).round()
    }

    pub fn layout_width(self) -> windthrow_core::Result<f64> {
        let ([least, most], own) = (Self::WIDTHS, self.pixels(self.width));
        if self.width > 0.0 && (least..=most).contains(&own) {
            return Ok(own);
        }
        let fault = if own > most { "too small for so wide a figure" } else { "too large for so narrow a figure" };
        Err(windthrow_core::Error::new(format!("Type of {} points is {fault}: {} mm.", self.type_size, self.width)))
    }
}

impl Drawing {
    /// Makes its SVG a figure of a fixed size on paper.
    #[doc(hidden)]
    pub fn set_print(&mut self, print: Print) {
        self.type_size = Some(print.type_size);
    }

    /// Back ends take whole pixels, so a `scale` of 2 or more keeps lines smooth.
    pub fn paint<B: DrawingBackend>(&self, backend: &mut B, scale: f64) -> Result<(), DrawingErrorKind<B::ErrorType>> {
        self.paint_with(backend, scale, scale)
    }

    fn paint_with<B: DrawingBackend>(
        &self,
        backend: &mut B,
        scale: f64,
        text_scale: f64,
    ) -> Result<(), DrawingErrorKind<B::ErrorType>> {
        let pixel = |point: &Point| ((point[0] * scale).round() as i32, (point[1] * scale).round() as i32);
        backend.draw_rect((0, 0), pixel(&[self.width, self.height]), &Ink(self.theme.paper(), 0.0), true)?;
        for mark in &self.marks {
            match mark {
                Mark::Line(points, colour, width) => {
                    backend.draw_path(points.iter().map(pixel), &Ink(*colour, width * scale))
                }
                Mark::Polygon(points, colour) => backend.fill_polygon(points.iter().map(pixel), &Ink(*colour, 0.0)),
                Mark::Block([from, to], colour) => backend.draw_rect(pixel(from), pixel(to), &Ink(*colour, 0.0), true),
                Mark::Disc(centre, radius, colour) => {
                    backend.draw_circle(pixel(centre), (radius * scale).round() as u32, &Ink(*colour, 0.0), true)
                }
                Mark::Text { at, text, colour, align, bold } => backend.draw_text(
                    &printable(text),
                    &Type(Ink(*colour, FONT * text_scale), *align, *bold),
                    pixel(at),
                ),
            }?;
        }
        backend.present()
    }

    /// An SVG file that carries the link that remakes it.
    pub fn svg(&self, link: &str) -> String {
        const SCALE: f64 = 8.0;
        // plotters-svg divides every font size by this.
        const SHRINK: f64 = 1.24;
        let (width, height) = (self.width.ceil(), self.height.ceil());
        let mut marks = String::new();
        // Writing to a string cannot fail.
        let _ = self.paint_with(&mut plotters_svg::SVGBackend::with_string(&mut marks, (1, 1)), SCALE, SCALE * SHRINK);
        let [outer_width, outer_height] = [width, height].map(|length| match self.type_size {
            Some(points) => format!("{:.2}pt", length * points / FONT),
            None => length.to_string(),
        });
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{outer_width}\" height=\"{outer_height}\" viewBox=\"0 0 {} {}\" role=\"img\" stroke-linejoin=\"round\">\n\
             <title>{}</title>\n<desc>{}</desc>\n<style>rect {{ shape-rendering: crispEdges }}</style>{}",
            width * SCALE,
            height * SCALE,
            escaped(&self.description),
            escaped(link),
            marks.split_once('>').map_or("</svg>", |(_, body)| body)
        )
    }
}
