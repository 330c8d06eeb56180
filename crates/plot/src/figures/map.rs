//! A sweep across two axes: regions of outcomes, or an output in colour with its contours.

use super::{Look, curve, output_title, regions};
use crate::chart::{Frame, Ruler};
use crate::palette::{Colour, viridis};
use crate::scale::{Scale, extent, tick_label};
use crate::sheet::{Drawing, Pen, Point, Swatch, Texture, along, distance, width_of};
use crate::table::Table;
use windthrow_core::views::sweep::{Layer, Sweep};
use windthrow_core::words::rounded;
use windthrow_core::{Scenario, contour, order};

/// The most cells drawn along a side, the points at which room for a label is sought, and the shades of an output.
const RASTER: usize = 512;
const PROBES: usize = 56;
const SHADES: usize = 40;
/// The two classes of cell that follow the shades.
const UNDEFINED: usize = SHADES;
const UNSHADED: usize = SHADES + 1;

/// Where a map shows its output in colour.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Shading {
    Everywhere,
    Coexistence,
}

/// A sweep's grid in a frame.
struct Map<'a> {
    frame: Frame,
    axes: [&'a [f64]; 2],
}

impl Map<'_> {
    /// The place of a column and a row, which may lie between the grid's.
    fn at(&self, grid: Point) -> Point {
        let value = |k: usize| {
            let (values, scale) = (self.axes[k], [self.frame.x, self.frame.y][k]);
            let share = |i: f64| scale.share(values[(i as usize).min(values.len() - 1)]);
            share(grid[k].floor()) * (1.0 - grid[k].fract()) + share(grid[k].ceil()) * grid[k].fract()
        };
        self.frame.place([value(0), value(1)])
    }

    /// The column or row nearest to each of `count` even steps along an axis.
    fn samples(&self, k: usize, count: usize) -> Vec<usize> {
        let (values, scale) = (self.axes[k], [self.frame.x, self.frame.y][k]);
        let borders: Vec<f64> =
            values.windows(2).map(|pair| (scale.share(pair[0]) + scale.share(pair[1])) / 2.0).collect();
        (0..count).map(|i| borders.partition_point(|&border| border < (i as f64 + 0.5) / count as f64)).collect()
    }

    /// The cells under an even grid of points, row by row from the bottom.
    fn probe(&self, counts: [usize; 2]) -> Vec<Vec<usize>> {
        let columns = self.samples(0, counts[0]);
        self.samples(1, counts[1])
            .into_iter()
            .map(|row| columns.iter().map(|column| row * self.axes[0].len() + column).collect())
            .collect()
    }

    /// Fills the frame, with one block for each run of a colour.
    fn fill(&self, sheet: &mut Drawing, class: impl Fn(usize) -> usize, colours: &[Colour]) {
        let (columns, rows) = (self.samples(0, RASTER), self.samples(1, RASTER));
        let place = |x: usize, y: usize| self.frame.place([x as f64 / RASTER as f64, y as f64 / RASTER as f64]);
        let mut y = 0;
        for band in rows.chunk_by(|a, b| a == b) {
            let classes: Vec<usize> =
                columns.iter().map(|column| class(band[0] * self.axes[0].len() + column)).collect();
            let mut x = 0;
            for run in classes.chunk_by(|a, b| a == b) {
                sheet.block(place(x, y), place(x + run.len(), y + band.len()), colours[run[0]]);
                x += run.len();
            }
            y += band.len();
        }
    }

    fn contours(&self, values: &[f64], level: f64) -> Vec<Vec<Point>> {
        contour::lines(values, self.axes[0].len(), level)
            .into_iter()
            .map(|line| line.into_iter().map(|point| self.at(point)).collect())
            .collect()
    }

    /// The border of the cells whose outcome passes `test`, with the grid's stairs smoothed away.
    fn border(&self, layer: &Layer, test: impl Fn(usize) -> bool) -> Vec<Vec<Point>> {
        let inside: Vec<f64> = layer.cells.iter().map(|&outcome| f64::from(u8::from(test(outcome as usize)))).collect();
        let smooth = |line: Vec<Point>| {
            let near = |i: usize| &line[i - i.min(line.len() - 1 - i).min(2)..=i + i.min(line.len() - 1 - i).min(2)];
            (0..line.len())
                .map(|i| [0, 1].map(|k| near(i).iter().map(|point| point[k]).sum::<f64>() / near(i).len() as f64))
                .collect()
        };
        self.contours(&inside, 0.5).into_iter().map(smooth).collect()
    }

    /// Names each outcome in the middle of every region of it that has room.
    fn name_regions(&self, sheet: &mut Drawing, layer: &Layer) {
        let kin = |cell: usize| {
            layer.outcomes.iter().position(|other| regions::are_kin(other, &layer.outcomes[layer.cells[cell] as usize]))
        };
        let grid: Vec<usize> = self.probe([PROBES; 2]).concat().into_iter().filter_map(kin).collect();
        let step = [
            (self.frame.right - self.frame.left) / PROBES as f64,
            (self.frame.bottom - self.frame.top) / PROBES as f64,
        ];
        // The probes with the same outcome on every side of one, out to a distance along x and y.
        let clear = |i: usize, reach: [usize; 2]| {
            let (x, y) = (i % PROBES, i / PROBES);
            let fits = x >= reach[0] && y >= reach[1] && x + reach[0] < PROBES && y + reach[1] < PROBES;
            fits && (y - reach[1]..=y + reach[1]).all(|row| {
                grid[row * PROBES + x - reach[0]..=row * PROBES + x + reach[0]].iter().all(|&other| other == grid[i])
            })
        };
        let mut depth: Vec<usize> = (0..grid.len()).map(|i| usize::from(clear(i, [1, 1]))).collect();
        for round in 1..PROBES / 2 {
            let deeper: Vec<usize> = (0..grid.len())
                .filter(|&i| {
                    depth[i] == round && [i - 1, i + 1, i - PROBES, i + PROBES].iter().all(|&j| depth[j] >= round)
                })
                .collect();
            deeper.into_iter().for_each(|i| depth[i] += 1);
        }
        let mut probes: Vec<usize> = (0..grid.len()).collect();
        let off_centre = |i: usize| {
            ((i % PROBES).abs_diff(PROBES / 2) + (i / PROBES).abs_diff(PROBES / 2)) as f64 / (2 * PROBES) as f64
        };
        order::sort(&mut probes, |&i| off_centre(i) - depth[i] as f64);
        for (o, outcome) in layer.outcomes.iter().enumerate() {
            let names = regions::names(&layer.species, outcome);
            let ways = [false, true].into_iter().flat_map(|upright| names.iter().map(move |name| (name, upright)));
            for (name, upright) in ways {
                let half = if upright { [4.0, width_of(name) / 2.0] } else { [width_of(name) / 2.0, 5.0] };
                let reach = [0, 1].map(|k| (half[k] / step[k]).round() as usize);
                let place =
                    |i: &usize| self.frame.place([i % PROBES, i / PROBES].map(|k| (k as f64 + 0.5) / PROBES as f64));
                if probes
                    .iter()
                    .filter(|&&i| grid[i] == o && clear(i, reach))
                    .any(|i| sheet.label(place(i), name, upright, false))
                {
                    break;
                }
            }
        }
    }

    fn outcomes(&self, sheet: &mut Drawing, layer: &Layer) {
        let colours: Vec<Colour> =
            layer.outcomes.iter().map(|outcome| sheet.theme.outcome(&layer.species, outcome)).collect();
        self.fill(sheet, |cell| layer.cells[cell] as usize, &colours);
        let textures: Vec<Texture> = layer.outcomes.iter().map(|outcome| regions::texture_in(layer, outcome)).collect();
        let counts = [self.frame.right - self.frame.left, self.frame.bottom - self.frame.top]
            .map(|length| (length / 9.0) as usize);
        for (y, row) in self.probe(counts).into_iter().enumerate() {
            for (x, cell) in row.into_iter().enumerate() {
                let at = self.frame.place([(x as f64 + 0.5) / counts[0] as f64, (y as f64 + 0.5) / counts[1] as f64]);
                sheet.texture(at, textures[layer.cells[cell] as usize]);
            }
        }
        for line in self.border(layer, |outcome| layer.outcomes[outcome].coexistence) {
            sheet.line(line, Pen::new(sheet.theme.together().towards(sheet.theme.ink(), 0.35), 1.4));
        }
        self.name_regions(sheet, layer);
    }

    fn shades(&self, sheet: &mut Drawing, layer: &Layer, values: &[f64], title: String, shading: Shading) {
        let is_shaded =
            |cell: usize| shading == Shading::Everywhere || layer.outcomes[layer.cells[cell] as usize].coexistence;
        let shaded = || (0..values.len()).filter(|&cell| is_shaded(cell)).map(|cell| values[cell]);
        let [low, high] = extent(shaded());
        let log = low > 0.0 && self.frame.x.log && self.frame.y.log && high > 50.0 * low;
        let scale = Scale::new(low, high, log);
        let ramp = (0..SHADES).map(|i| viridis((i as f64 + 0.5) / SHADES as f64));
        let colours: Vec<Colour> = ramp.chain([sheet.theme.soil(), sheet.theme.ink().faded(0.04)]).collect();
        let shade = |cell: usize| {
            if !is_shaded(cell) {
                UNSHADED
            } else if values[cell].is_finite() {
                ((scale.share(values[cell]) * SHADES as f64) as usize).min(SHADES - 1)
            } else {
                UNDEFINED
            }
        };
        self.fill(sheet, shade, &colours);
        let mut labels = Vec::new();
        let contour = match shading {
            Shading::Everywhere => crate::palette::rgb(0xffffff).faded(0.7),
            Shading::Coexistence => sheet.theme.muted().faded(0.6),
        };
        for level in scale.ticks(9).into_iter().filter(|&level| (0.01..0.99).contains(&scale.share(level))) {
            let lines = self.contours(values, level);
            labels.extend(lines.iter().max_by_key(|line| line.len()).map(|line| (line.clone(), tick_label(level))));
            lines.into_iter().take(200).for_each(|line| sheet.line(line, Pen::new(contour, 1.0)));
        }
        let (outline, edge) = (
            self.border(layer, |outcome| layer.outcomes[outcome].coexistence),
            match shading {
                Shading::Everywhere => Pen::new(crate::palette::rgb(0xff6a4d), 2.0),
                Shading::Coexistence => Pen::new(sheet.theme.ink(), 1.0),
            },
        );
        outline.iter().for_each(|line| sheet.line(line.clone(), edge));
        for (line, text) in labels {
            let Frame { left, top, right, bottom, .. } = self.frame;
            let inside =
                |[x, y]: &Point| (left + 16.0..right - 16.0).contains(x) && (top + 9.0..bottom - 9.0).contains(y);
            let mut places = [0.5, 0.3, 0.7, 0.15, 0.85]
                .into_iter()
                .map(|share| line[(share * line.len() as f64) as usize])
                .filter(inside);
            places.any(|at| sheet.label(at, &text, false, true));
        }
        let bar = Frame { top: sheet.height + 2.0, bottom: sheet.height + 12.0, x: scale, ..self.frame };
        (0..SHADES).for_each(|i| {
            sheet.block(
                bar.place([i as f64 / SHADES as f64, 0.0]),
                bar.place([(i + 1) as f64 / SHADES as f64, 1.0]),
                colours[i],
            )
        });
        bar.rule_below(sheet, &Ruler::new(scale, &title));
        let mut legend: Vec<(Swatch, String)> =
            (!outline.is_empty()).then(|| (Swatch::Curve(edge), "Border of coexistence".into())).into_iter().collect();
        legend.extend(
            shaded()
                .any(|value| !value.is_finite())
                .then(|| (Swatch::Area(colours[UNDEFINED], Texture::Plain), "Undefined or unlimited".into())),
        );
        if shading == Shading::Coexistence {
            legend.push((Swatch::Area(colours[UNSHADED], Texture::Plain), "No coexistence".into()));
        }
        sheet.legend(legend);
        if low.is_finite() {
            let place = if shading == Shading::Coexistence { " where the competitors coexist" } else { "" };
            sheet.description = format!("{title} runs from {} to {}{place}.", rounded(low), rounded(high));
        }
    }
}

/// With several layers each is a line: the border of its coexistence, or where the output shown is 0.
fn lines(sheet: &mut Drawing, map: &Map, layers: &[&Layer], key: Option<&String>) -> Vec<(Swatch, String)> {
    let mut legend = Vec::new();
    for (l, layer) in layers.iter().enumerate() {
        let pen = if layers.len() == 1 {
            Pen::new(sheet.theme.ink(), 2.0).dashed()
        } else {
            Pen::marked(sheet.theme.series(l), l)
        };
        let found = match key.and_then(|key| layer.outputs.get(key)) {
            Some(values) => {
                let living = |(cell, value): (usize, &f64)| {
                    if layer.outcomes[layer.cells[cell] as usize].survivors.is_empty() { f64::NAN } else { *value }
                };
                map.contours(&values.iter().enumerate().map(living).collect::<Vec<_>>(), 0.0)
            }
            None => map.border(layer, |outcome| layer.outcomes[outcome].coexistence),
        };
        for line in found {
            let marks: Vec<Point> = line.iter().copied().skip(8 + 5 * l).step_by(40).collect();
            sheet.line(line, pen);
            pen.marker
                .into_iter()
                .for_each(|shape| marks.iter().for_each(|&at| sheet.marker(at, shape, 3.5, pen.colour)));
        }
        legend.push((Swatch::Curve(pen), layer.label.clone()));
    }
    legend
}

pub(crate) fn draw(sheet: &mut Drawing, look: &Look, scenario: &Scenario, sweep: &Sweep, shading: Shading) {
    let frame = Frame::new(sheet, curve::ruler(scenario, 0), curve::ruler(scenario, 1), look.tall(0.8));
    let (map, layer, key) =
        (Map { frame, axes: [&sweep.axes[0].values, &sweep.axes[1].values] }, &sweep.first, scenario.shown().first());
    // The page puts its crosshair on the present values.
    sheet.reserve(frame.at([0, 1].map(|k| scenario.value(&sweep.axes[k].name).unwrap_or_default())), 8.0);
    for line in &sweep.transects {
        (0..=30).for_each(|step| {
            sheet.reserve(
                along(frame.at(line.from), frame.at(line.to), f64::from(step) / 30.0),
                if step == 0 { 9.0 } else { 2.0 },
            )
        });
    }
    let has = |wanted: &str| scenario.keys().iter().any(|(key, _)| key == wanted);
    match (key, has("family") || (has("compare") && key.is_some())) {
        (_, true) => {
            let legend = lines(sheet, &map, &sweep.layers().collect::<Vec<_>>(), key);
            sheet.legend(legend);
            sheet.note(&key.map_or("Each line is a border of coexistence.".into(), |key| {
                format!("On each line, “{}” is 0.", output_title(scenario, key))
            }));
            curve::family_key(sheet, scenario);
        }
        (Some(key), false) => map.shades(
            sheet,
            layer,
            layer.outputs.get(key).unwrap_or(&layer.outputs.0[0].1),
            output_title(scenario, key),
            shading,
        ),
        (None, false) => {
            map.outcomes(sheet, layer);
            let borders = lines(sheet, &map, &sweep.curves.iter().collect::<Vec<_>>(), None);
            let borders =
                borders.into_iter().map(|(swatch, label)| (swatch, format!("Border of coexistence in: {label}")));
            sheet.legend(regions::legend(sheet, layer).into_iter().chain(borders).collect());
            regions::key(sheet, &layer.species);
        }
    }
    super::support::dots(sheet, &frame, sweep, |cell| map.at(cell));
    for (line, name) in sweep.transects.iter().zip('A'..) {
        let (from, to) = (frame.at(line.from), frame.at(line.to));
        sheet.line(vec![from, to], Pen::new(look.theme.paper().faded(0.7), 4.0));
        sheet.arrow(vec![from, to], Pen::new(look.theme.ink(), 1.8));
        let at = along(from, to, 9.0 / distance(from, to).max(9.0));
        sheet.disc(at, 9.0, look.theme.ink());
        sheet.bold(at, name, look.theme.paper(), crate::sheet::Align::Middle);
    }
}

/// Richness along each transect, against whichever axis changes more along it.
pub(crate) fn transects(sheet: &mut Drawing, scenario: &Scenario, sweep: &Sweep) {
    sheet.table = Table::new(&["transect", &sweep.axes[0].name, &sweep.axes[1].name, "richness"]);
    let most = extent(sweep.first.outputs.0[0].1.iter().copied())[1].max(1.0);
    for (line, name) in sweep.transects.iter().zip('A'..) {
        let rulers = [0, 1].map(|k| curve::ruler(scenario, k));
        let travel = |k: usize| (rulers[k].scale.share(line.to[k]) - rulers[k].scale.share(line.from[k])).abs();
        let (k, scales) = (
            usize::from(travel(1) > travel(0)),
            [0, 1].map(|k| Scale::new(line.from[k], line.to[k], rulers[k].scale.log)),
        );
        let share = |i: usize| i as f64 / (line.richness.len() - 1) as f64;
        let value = |k: usize, i: usize| if line.from[k] == line.to[k] { line.from[k] } else { scales[k].at(share(i)) };
        sheet.heading(&format!("{name}: {}", line.meaning()));
        let y = Ruler { whole: true, ..Ruler::new(Scale::new(0.0, 1.15 * most, false), "Species") };
        let frame = Frame::new(sheet, Ruler::new(scales[k], &rulers[k].title), y, 76.0);
        frame.curve(
            sheet,
            line.richness.iter().enumerate().map(|(i, &richness)| [value(k, i), richness]),
            Pen::new(sheet.theme.together(), 2.5),
        );
        let row = |(i, &richness): (usize, &f64)| {
            vec![name.to_string().as_str().into(), value(0, i).into(), value(1, i).into(), richness.into()]
        };
        sheet.table.rows.extend(line.richness.iter().enumerate().map(row));
        sheet.description += &format!("Along {name}, richness is {}. ", line.meaning());
    }
    sheet.frame = None;
}
