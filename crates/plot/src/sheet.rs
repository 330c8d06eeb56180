//! A drawing, and the marks that it is made of. Lengths are in CSS pixels, from the top left.

use crate::Frame;
use crate::palette::{Colour, Theme};
use crate::table::Table;

pub(crate) type Point = [f64; 2];

/// The size of all text but titles, and the distance between lines of it.
pub(crate) const FONT: f64 = 12.0;
pub(crate) const LEADING: f64 = 18.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Align {
    Start,
    Middle,
    End,
    /// Centred, and reading upwards.
    Upright,
}

#[derive(Clone, Debug)]
pub(crate) enum Mark {
    Line(Vec<Point>, Colour, f64),
    Polygon(Vec<Point>, Colour),
    Block([Point; 2], Colour),
    Disc(Point, f64, Colour),
    Text { at: Point, text: String, colour: Colour, align: Align, bold: bool },
}

/// How a curve is drawn.
#[derive(Clone, Copy)]
pub(crate) struct Pen {
    pub colour: Colour,
    pub width: f64,
    /// The lengths of a dash and a gap.
    pub dash: Option<[f64; 2]>,
    /// The shape that marks the curve, so that colour is not all that tells it apart.
    pub marker: Option<usize>,
}

impl Pen {
    pub fn new(colour: Colour, width: f64) -> Self {
        Self { colour, width, dash: None, marker: None }
    }

    pub fn marked(colour: Colour, marker: usize) -> Self {
        Self { marker: Some(marker), ..Self::new(colour, 2.0) }
    }

    /// For what is pinned: a broad, pale stroke, which shows from under the present one.
    pub fn ghost(colour: Colour) -> Self {
        Self::new(colour.faded(0.35), 5.5)
    }

    pub fn dashed(self) -> Self {
        Self { dash: Some([6.0, 4.0]), ..self }
    }
}

/// What a legend shows beside a label.
#[derive(Clone, Copy)]
pub(crate) enum Swatch {
    Curve(Pen),
    Arrow(Pen),
    Marker(Colour, usize),
    /// A marker of a given radius.
    Plant(Colour, usize, f64),
    Area(Colour, Texture),
    Ring(Colour),
    Blank,
}

/// A pattern over an area.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Texture {
    Plain,
    Dots,
    Slashes,
    Crosses,
    Levels,
    Troughs,
}

/// A generous guess at a text's width, since the font is the reader's.
pub(crate) fn width_of(text: &str) -> f64 {
    let share = |c: char| match c {
        'i' | 'l' | 'j' | 't' | 'f' | 'r' | ' ' | '.' | ',' | ':' | ';' | '\'' | '(' | ')' | 'I' => 0.37,
        'm' | 'w' | 'M' | 'W' | '+' | '=' | '−' | '×' => 0.9,
        _ => 0.64,
    };
    text.chars().map(share).sum::<f64>() * FONT
}

/// Breaks text into lines of at most `width`.
pub(crate) fn wrapped(text: &str, width: f64) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if width_of(line) + width_of(" ") + width_of(word) <= width => *line += &format!(" {word}"),
            _ => lines.push(word.into()),
        }
    }
    lines
}

/// A figure, laid out.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Drawing {
    pub width: f64,
    pub height: f64,
    /// Where its axes are, if it has one pair.
    pub frame: Option<Frame>,
    /// What it shows, for a reader who cannot see it.
    pub description: String,
    /// Its numbers, if they are not the result's own table.
    pub table: Table,
    /// In points, if it is for paper.
    pub(crate) type_size: Option<f64>,
    pub(crate) theme: Theme,
    pub(crate) marks: Vec<Mark>,
    /// The boxes of the labels so far, which later ones avoid.
    labels: Vec<[Point; 2]>,
}

impl Drawing {
    pub(crate) fn new(width: f64, theme: Theme) -> Self {
        Self {
            width,
            height: 0.0,
            frame: None,
            description: String::new(),
            table: Table::default(),
            type_size: None,
            theme,
            marks: Vec::new(),
            labels: Vec::new(),
        }
    }

    pub(crate) fn block(&mut self, a: Point, b: Point, colour: Colour) {
        self.marks.push(Mark::Block([[a[0].min(b[0]), a[1].min(b[1])], [a[0].max(b[0]), a[1].max(b[1])]], colour));
    }

    pub(crate) fn polygon(&mut self, points: Vec<Point>, colour: Colour) {
        self.marks.push(Mark::Polygon(points, colour));
    }

    pub(crate) fn disc(&mut self, centre: Point, radius: f64, colour: Colour) {
        self.marks.push(Mark::Disc(centre, radius, colour));
    }

    pub(crate) fn ring(&mut self, centre: Point, radius: f64, colour: Colour) {
        self.disc(centre, radius, colour);
        self.disc(centre, radius - 1.6, self.theme.paper());
    }

    pub(crate) fn text(&mut self, at: Point, text: impl Into<String>, colour: Colour, align: Align) {
        self.marks.push(Mark::Text { at, text: text.into(), colour, align, bold: false });
    }

    pub(crate) fn bold(&mut self, at: Point, text: impl Into<String>, colour: Colour, align: Align) {
        self.marks.push(Mark::Text { at, text: text.into(), colour, align, bold: true });
    }

    /// Keeps labels away from a point.
    pub(crate) fn reserve(&mut self, [x, y]: Point, reach: f64) {
        self.labels.push([[x - reach, y - reach], [x + reach, y + reach]]);
    }

    /// Centres text on a point, unless it would overlap an earlier label. A `plate` clears what lies under it.
    pub(crate) fn label(&mut self, at: Point, text: &str, upright: bool, plate: bool) -> bool {
        let half = if upright { [7.5, width_of(text) / 2.0] } else { [width_of(text) / 2.0 + 1.0, 7.5] };
        let at = [at[0].min(self.width - half[0]).max(half[0]), at[1]];
        let own = [[at[0] - half[0], at[1] - half[1]], [at[0] + half[0], at[1] + half[1]]];
        if self.labels.iter().any(|other| (0..2).all(|k| own[0][k] < other[1][k] && other[0][k] < own[1][k])) {
            return false;
        }
        self.labels.push(own);
        if plate {
            self.block(own[0], own[1], self.theme.paper().faded(0.85));
        }
        self.text(at, text, self.theme.ink(), if upright { Align::Upright } else { Align::Middle });
        true
    }

    pub(crate) fn marker(&mut self, [x, y]: Point, shape: usize, radius: f64, colour: Colour) {
        let (corners, turn, size) = match shape % 6 {
            0 => return self.disc([x, y], radius, colour),
            1 => (4, 0.0, 1.3),
            2 => (3, 0.0, 1.4),
            3 => (4, 0.125, 1.25),
            4 => (3, 0.5, 1.4),
            _ => (5, 0.0, 1.2),
        };
        let corner = |i: i32| ((f64::from(i) / f64::from(corners) + turn) * std::f64::consts::TAU).sin_cos();
        self.polygon(
            (0..corners).map(corner).map(|(sin, cos)| [x + radius * size * sin, y - radius * size * cos]).collect(),
            colour,
        );
    }

    pub(crate) fn line(&mut self, points: Vec<Point>, pen: Pen) {
        let Some(pattern) = pen.dash else {
            self.marks.extend((points.len() > 1).then_some(Mark::Line(points, pen.colour, pen.width)));
            return;
        };
        let (mut dash, mut inked, mut left) =
            (points.first().copied().into_iter().collect::<Vec<_>>(), true, pattern[0]);
        for pair in points.windows(2) {
            let (length, mut done) = (distance(pair[0], pair[1]), 0.0);
            while length - done > left {
                done += left;
                dash.push(along(pair[0], pair[1], done / length));
                let tip = vec![dash[dash.len() - 1]];
                self.marks.extend(
                    Some(Mark::Line(std::mem::replace(&mut dash, tip), pen.colour, pen.width)).filter(|_| inked),
                );
                (inked, left) = (!inked, pattern[usize::from(inked)]);
            }
            left -= length - done;
            dash.push(pair[1]);
        }
        self.marks.extend((inked && dash.len() > 1).then_some(Mark::Line(dash, pen.colour, pen.width)));
    }

    /// A line that ends in an arrowhead.
    pub(crate) fn arrow(&mut self, mut points: Vec<Point>, pen: Pen) {
        let (Some(tip), size) = (points.pop(), 3.5 + 1.7 * pen.width) else { return };
        while points.len() > 1 && points.last().is_some_and(|&last| distance(last, tip) < size) {
            points.pop();
        }
        let Some(&from) = points.last().filter(|&&from| distance(from, tip) > 1e-6) else { return };
        let base = along(tip, from, size / distance(from, tip));
        let side = [(tip[1] - base[1]) * 0.5, (base[0] - tip[0]) * 0.5];
        self.polygon(
            vec![tip, [base[0] + side[0], base[1] + side[1]], [base[0] - side[0], base[1] - side[1]]],
            pen.colour,
        );
        points.push(base);
        self.line(points, pen);
    }

    /// One element of a pattern.
    pub(crate) fn texture(&mut self, [x, y]: Point, texture: Texture) {
        let pen = Pen::new(self.theme.ink().faded(0.4), 1.0);
        match texture {
            Texture::Plain => {}
            Texture::Dots => self.disc([x, y], 1.1, pen.colour),
            Texture::Slashes => self.line(vec![[x - 3.5, y + 3.5], [x + 3.5, y - 3.5]], pen),
            Texture::Levels => self.line(vec![[x - 2.5, y], [x + 2.5, y]], pen),
            Texture::Troughs => self.line(vec![[x - 2.5, y - 2.0], [x, y + 2.0], [x + 2.5, y - 2.0]], pen),
            Texture::Crosses => {
                [-2.0, 2.0].into_iter().for_each(|dy| self.line(vec![[x - 2.0, y + dy], [x + 2.0, y - dy]], pen))
            }
        }
    }

    /// Adds a legend below what is drawn, in as many rows as it needs.
    pub(crate) fn legend(&mut self, entries: Vec<(Swatch, String)>) {
        let (mut x, left) = (f64::INFINITY, 8.0);
        for (swatch, label) in entries {
            let lead = if matches!(swatch, Swatch::Blank) { 0.0 } else { 27.0 };
            if x + lead + width_of(&label) > self.width {
                (x, self.height) = (left, self.height + LEADING);
            }
            let centre = [x + 11.0, self.height - LEADING / 2.0];
            match swatch {
                Swatch::Curve(pen) => {
                    self.line(vec![[x, centre[1]], [x + 22.0, centre[1]]], pen);
                    pen.marker.into_iter().for_each(|shape| self.marker(centre, shape, 3.5, pen.colour));
                }
                Swatch::Arrow(pen) => self.arrow(vec![[x, centre[1]], [x + 22.0, centre[1]]], pen),
                Swatch::Marker(colour, shape) => self.marker(centre, shape, 4.0, colour),
                Swatch::Plant(colour, shape, radius) => self.marker(centre, shape, radius, colour),
                Swatch::Ring(colour) => self.ring(centre, 4.5, colour),
                Swatch::Area(colour, texture) => {
                    self.block([x + 1.0, centre[1] - 6.5], [x + 21.0, centre[1] + 6.5], colour);
                    [-4.5, 4.5].into_iter().for_each(|dx| self.texture([centre[0] + dx, centre[1]], texture));
                }
                Swatch::Blank => {}
            }
            for (row, line) in wrapped(&label, self.width - x - lead).into_iter().enumerate() {
                self.height += if row > 0 { LEADING - 3.0 } else { 0.0 };
                self.text([x + lead, self.height - LEADING / 2.0], line, self.theme.muted(), Align::Start);
            }
            x += lead + width_of(&label) + 12.0;
        }
        self.height += 4.0;
    }

    /// Adds a paragraph below what is drawn.
    pub(crate) fn note(&mut self, text: &str) {
        self.legend(vec![(Swatch::Blank, text.into())]);
    }

    /// Adds a heading below what is drawn.
    pub(crate) fn heading(&mut self, text: &str) {
        for line in wrapped(text, (self.width - 16.0) / 1.15) {
            self.height += LEADING;
            self.bold([8.0, self.height - 6.0], line, self.theme.ink(), Align::Start);
        }
        self.height += 4.0;
    }

    /// Places another drawing with its top left at `corner`.
    pub(crate) fn inset(&mut self, other: Self, corner: Point) {
        let shift = |point: &mut Point| *point = [point[0] + corner[0], point[1] + corner[1]];
        self.height = self.height.max(corner[1] + other.height);
        for mut mark in other.marks {
            match &mut mark {
                Mark::Line(points, ..) | Mark::Polygon(points, _) => points.iter_mut().for_each(shift),
                Mark::Block(corners, _) => corners.iter_mut().for_each(shift),
                Mark::Disc(at, ..) | Mark::Text { at, .. } => shift(at),
            }
            self.marks.push(mark);
        }
    }

    /// Whether every mark has a real position, and every text is a real word or number.
    pub fn is_sound(&self) -> bool {
        let real = |points: &[Point]| points.as_flattened().iter().all(|length| length.abs() < 1e5);
        self.marks.iter().all(|mark| match mark {
            Mark::Line(points, _, width) => real(points) && width.is_finite(),
            Mark::Polygon(points, _) => real(points),
            Mark::Block(corners, _) => real(corners),
            Mark::Disc(at, radius, _) => real(&[*at]) && *radius >= 0.0,
            Mark::Text { at, text, .. } => real(&[*at]) && !text.contains("NaN"),
        })
    }
}

pub(crate) fn distance(a: Point, b: Point) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

pub(crate) fn along(a: Point, b: Point, share: f64) -> Point {
    [a[0] + (b[0] - a[0]) * share, a[1] + (b[1] - a[1]) * share]
}
