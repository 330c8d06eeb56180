//! A sweep across two axes: regions of outcomes, or an output in colour with its contours.

use super::tiles::{Grid, Tile};
use super::{Look, curve, is_rate, output_title, pin, regions};
use crate::chart::{Frame, Ruler};
use crate::palette::{Colour, diverging, rgb, viridis};
use crate::scale::{Scale, extent, tick_label};
use crate::sheet::{Drawing, Pen, Point, Swatch, Texture, along, distance, width_of};
use crate::table::Table;
use windthrow_core::views::sweep::{Layer, Sweep};
use windthrow_core::words::rounded;
use windthrow_core::{Scenario, contour, order};

/// The side of the steps in which a border is filled, in pixels: finer than the eye can see, or coarser for shades.
const FINE: f64 = 0.5;
const COARSE: f64 = 1.5;
/// A map with more borders than this across an average row is filled coarsely.
const MOST_BORDERS: usize = 12;
/// Labels keep clear of about this many points of a pinned border.
const MOST_RESERVED: usize = 200;
/// The points at which room for a label is sought, and the shades of an output.
const PROBES: usize = 56;
const SHADES: usize = 40;
/// The classes of cell that follow the shades.
const UNDEFINED: usize = SHADES;
const UNSHADED: usize = SHADES + 1;
const MINUS_INFINITY: usize = SHADES + 2;
const INFINITY: usize = SHADES + 3;
const UNLIMITED_COLOURS: [Colour; 2] = [rgb(0x4d2200), rgb(0x0a2550)];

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

fn is_count(values: &[f64]) -> bool {
    values.iter().all(|value| !value.is_finite() || value.fract() == 0.0)
}

/// Round values that lie well within a range.
fn levels(scale: Scale, most: usize) -> Vec<f64> {
    scale.ticks(most).into_iter().filter(|&level| (0.01..0.99).contains(&scale.share(level))).collect()
}

fn coexists(layer: &Layer, cell: usize) -> bool {
    layer.outcomes[layer.cells[cell] as usize].coexistence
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

    fn grid(&self) -> Grid {
        Grid { columns: self.axes[0].len(), rows: self.axes[1].len() }
    }

    /// For each of `count` even steps along an axis, the column or row before it and the share of the way to the next.
    fn steps(&self, k: usize, count: usize) -> Vec<(usize, f64)> {
        let scale = [self.frame.x, self.frame.y][k];
        let shares: Vec<f64> = self.axes[k].iter().map(|&value| scale.share(value)).collect();
        let step = |i: usize| {
            let share = (i as f64 + 0.5) / count as f64;
            let before = shares.partition_point(|&own| own <= share).saturating_sub(1);
            let onward = shares.get(before + 1).map_or(0.0, |next| (share - shares[before]) / (next - shares[before]));
            (before, onward.max(0.0))
        };
        (0..count).map(step).collect()
    }

    /// The column or row nearest to each of those steps.
    fn samples(&self, k: usize, count: usize) -> Vec<usize> {
        self.steps(k, count).into_iter().map(|(before, onward)| before + usize::from(onward > 0.5)).collect()
    }

    /// The cells under an even grid of points, row by row from the bottom.
    fn probe(&self, counts: [usize; 2]) -> Vec<Vec<usize>> {
        let columns = self.samples(0, counts[0]);
        self.samples(1, counts[1])
            .into_iter()
            .map(|row| columns.iter().map(|column| row * self.axes[0].len() + column).collect())
            .collect()
    }

    /// The class at each of an even grid of points, as runs of a class and a length, row by row from the bottom.
    fn raster(&self, counts: [usize; 2], tile: &dyn Fn([usize; 4]) -> Tile) -> Vec<Vec<(usize, usize)>> {
        let (columns, rows) = (self.steps(0, counts[0]), self.steps(1, counts[1]));
        let mut raster = Vec::new();
        for band in rows.chunk_by(|a, b| a.0 == b.0) {
            let squares = columns.chunk_by(|a, b| a.0 == b.0);
            let tiles: Vec<_> =
                squares.map(|steps| (tile(self.grid().corners(steps[0].0, band[0].0)), steps)).collect();
            for &(_, up) in band {
                let mut runs: Vec<(usize, usize)> = Vec::new();
                let mut add = |class: usize, length: usize| match runs.last_mut() {
                    Some(last) if last.0 == class => last.1 += length,
                    _ => runs.push((class, length)),
                };
                for (tile, steps) in &tiles {
                    match tile {
                        Tile::Plain(class) => add(*class, steps.len()),
                        _ => steps.iter().for_each(|&(_, across)| add(tile.class_at([across, up]), 1)),
                    }
                }
                raster.push(runs);
            }
        }
        raster
    }

    /// How many steps of a given length fit along each side.
    fn counts(&self, step: f64) -> [usize; 2] {
        [self.frame.right - self.frame.left, self.frame.bottom - self.frame.top].map(|side| (side / step) as usize)
    }

    /// Fills the frame, with one block for each run of a colour.
    fn fill(&self, sheet: &mut Drawing, step: f64, tile: &dyn Fn([usize; 4]) -> Tile, colours: &[Colour]) {
        let counts = self.counts(step);
        let place = |x: usize, y: usize| self.frame.place([x as f64 / counts[0] as f64, y as f64 / counts[1] as f64]);
        let mut y = 0;
        for band in self.raster(counts, tile).chunk_by(|a, b| a == b) {
            let mut x = 0;
            for &(class, length) in &band[0] {
                sheet.block(place(x, y), place(x + length, y + band.len()), colours[class]);
                x += length;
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

    /// The border of coexistence, with the grid's stairs smoothed away.
    fn border(&self, layer: &Layer) -> Vec<Vec<Point>> {
        self.contours(&self.grid().field(&|cell| coexists(layer, cell)), 0.5)
    }

    /// Names each outcome in the middle of every region of it that has room.
    fn name_regions(&self, sheet: &mut Drawing, layer: &Layer, plate: bool) {
        let names: Vec<Vec<String>> = layer.outcomes.iter().map(|one| regions::names(&layer.species, one)).collect();
        let firsts: Vec<_> = names.iter().map(|own| names.iter().position(|other| other == own)).collect();
        let kin = |cell: usize| firsts[layer.cells[cell] as usize];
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
        for (o, names) in names.iter().enumerate().filter(|(o, _)| firsts[*o] == Some(*o)) {
            let ways = [false, true].into_iter().flat_map(|upright| names.iter().map(move |name| (name, upright)));
            for (name, upright) in ways {
                let half = if upright { [4.0, width_of(name) / 2.0] } else { [width_of(name) / 2.0, 5.0] };
                let reach = [0, 1].map(|k| (half[k] / step[k]).round() as usize);
                let place =
                    |i: &usize| self.frame.place([i % PROBES, i / PROBES].map(|k| (k as f64 + 0.5) / PROBES as f64));
                if probes
                    .iter()
                    .filter(|&&i| grid[i] == o && clear(i, reach))
                    .any(|i| sheet.label(place(i), name, upright, plate))
                {
                    break;
                }
            }
        }
    }

    fn outcomes(&self, sheet: &mut Drawing, layer: &Layer) {
        let colours: Vec<Colour> =
            layer.outcomes.iter().map(|outcome| sheet.theme.outcome(&layer.species, outcome)).collect();
        let tile = |corners| {
            Tile::new(self.grid(), corners, &|cell| layer.cells[cell] as usize, &|cell| coexists(layer, cell))
        };
        // A map that is all speckle would take a block for every step.
        let changes = layer.cells.windows(2).filter(|pair| pair[0] != pair[1]).count();
        let is_speckled = changes > MOST_BORDERS * self.axes[1].len();
        self.fill(sheet, if is_speckled { COARSE } else { FINE }, &tile, &colours);
        let textures: Vec<Texture> = layer.outcomes.iter().map(|outcome| regions::texture_in(layer, outcome)).collect();
        let counts = self.counts(9.0);
        for (y, runs) in self.raster(counts, &tile).into_iter().enumerate() {
            for (x, class) in
                runs.into_iter().flat_map(|(class, length)| std::iter::repeat_n(class, length)).enumerate()
            {
                let at = self.frame.place([(x as f64 + 0.5) / counts[0] as f64, (y as f64 + 0.5) / counts[1] as f64]);
                sheet.texture(at, textures[class]);
            }
        }
        for line in self.border(layer) {
            sheet.line(line, Pen::new(sheet.theme.together().towards(sheet.theme.ink(), 0.35), 1.4));
        }
        self.name_regions(sheet, layer, false);
    }

    fn shades(&self, sheet: &mut Drawing, layer: &Layer, scenario: &Scenario, key: &str, shading: Shading) {
        let (values, title) = (layer.outputs.get(key).unwrap_or(&layer.outputs.0[0].1), output_title(scenario, key));
        let is_shaded = |cell: usize| shading == Shading::Everywhere || coexists(layer, cell);
        let shaded = || (0..values.len()).filter(|&cell| is_shaded(cell)).map(|cell| values[cell]);
        let [low, high] = extent(shaded());
        let log = low > 0.0 && self.frame.x.log && self.frame.y.log && high > 50.0 * low;
        let (diverges, reach) = (is_rate(key), low.abs().max(high.abs()));
        let scale = if diverges { Scale::new(-reach, reach, false) } else { Scale::new(low, high, log) };
        let ramp =
            (0..SHADES).map(|i| (i as f64 + 0.5) / SHADES as f64).map(if diverges { diverging } else { viridis });
        let undefined = if diverges { sheet.theme.muted() } else { sheet.theme.soil() };
        let colours: Vec<Colour> =
            ramp.chain([undefined, sheet.theme.ink().faded(0.04)]).chain(UNLIMITED_COLOURS).collect();
        let grade = |cell: usize| (scale.share(values[cell]) * SHADES as f64).min(SHADES as f64 - 0.5);
        let shade = |cell: usize| match values[cell] {
            _ if !is_shaded(cell) => UNSHADED,
            f64::INFINITY if diverges => INFINITY,
            f64::NEG_INFINITY if diverges => MINUS_INFINITY,
            value if value.is_finite() => grade(cell) as usize,
            _ => UNDEFINED,
        };
        // A count has no values between its own, so it has regions and no contours.
        let is_count = !diverges && is_count(values);
        let classes: Vec<usize> = (0..values.len()).map(shade).collect();
        let tile = |corners: [usize; 4]| match corners.map(|corner| classes[corner]) {
            own if !is_count && own.iter().all(|&class| class < SHADES) && own != [own[0]; 4] => {
                Tile::Graded(corners.map(grade))
            }
            _ => Tile::new(self.grid(), corners, &|cell| classes[cell], &|cell| coexists(layer, cell)),
        };
        self.fill(sheet, if is_count { FINE } else { COARSE }, &tile, &colours);
        let mut labels = Vec::new();
        let contour = match shading {
            _ if diverges => rgb(0x000000).faded(0.3),
            Shading::Everywhere => rgb(0xffffff).faded(0.7),
            Shading::Coexistence => sheet.theme.muted().faded(0.6),
        };
        for level in levels(scale, 9).into_iter().filter(|_| !is_count) {
            let lines = self.contours(values, level);
            labels.extend(lines.iter().max_by_key(|line| line.len()).map(|line| (line.clone(), tick_label(level))));
            lines.into_iter().take(200).for_each(|line| sheet.line(line, Pen::new(contour, 1.0)));
        }
        let (outline, edge) = (
            self.border(layer),
            match shading {
                _ if diverges => Pen::new(rgb(0x111111), 1.6),
                Shading::Everywhere => Pen::new(rgb(0xff6a4d), 2.0),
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
        if is_count && layer.species.len() > crate::palette::FEW && layer.outputs.0[0].1 == *values {
            self.name_regions(sheet, layer, true);
        }
        let bar = Frame { top: sheet.height + 2.0, bottom: sheet.height + 12.0, x: scale, ..self.frame };
        (0..SHADES).for_each(|i| {
            sheet.block(
                bar.place([i as f64 / SHADES as f64, 0.0]),
                bar.place([(i + 1) as f64 / SHADES as f64, 1.0]),
                colours[i],
            )
        });
        bar.rule_below(sheet, &Ruler { whole: is_count, ..Ruler::new(scale, &title) });
        let mut legend: Vec<(Swatch, String)> =
            (!outline.is_empty()).then(|| (Swatch::Curve(edge), "Border of coexistence".into())).into_iter().collect();
        let undefined = if diverges { "Undefined" } else { "Undefined or unlimited" };
        let others = [(UNDEFINED, undefined), (INFINITY, "Unlimited growth"), (MINUS_INFINITY, "Lost outright")];
        let others = others.into_iter().filter(|(class, _)| classes.contains(class));
        legend.extend(others.map(|(class, name)| (Swatch::Area(colours[class], Texture::Plain), name.into())));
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
            None => map.border(layer),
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

/// Draws where the pinned scenario's competitors coexist or, if they are many or none do, where more species last.
fn pinned_borders(sheet: &mut Drawing, frame: Frame, scenario: &Scenario, pinned: &Sweep) {
    let (map, layer) = (Map { frame, axes: [&pinned.axes[0].values, &pinned.axes[1].values] }, &pinned.first);
    let (richness, theme) = (&layer.outputs.0[0].1, sheet.theme);
    let [fewest, most] = extent(richness.iter().copied());
    let least = ((fewest + most) / 2.0).floor() + 1.0;
    let (lines, meaning) = match map.border(layer) {
        lines if !lines.is_empty() => (lines, "The line is its border of coexistence.".into()),
        _ if coexists(layer, 0) => (Vec::new(), "Its competitors coexist all over this map.".into()),
        _ if fewest < most => (
            map.contours(&map.grid().field(&|cell| richness[cell] >= least), 0.5),
            format!("The line bounds where it has at least {least} species."),
        ),
        _ => (Vec::new(), "Its competitors coexist nowhere on this map.".into()),
    };
    let pen = Pen { dash: Some([3.0, 4.0]), ..Pen::new(theme.ink(), 2.0) };
    let swatch = if lines.is_empty() { Swatch::Blank } else { Swatch::Curve(pen) };
    for line in lines {
        sheet.line(line.clone(), Pen::new(theme.paper().faded(0.6), 4.0));
        sheet.line(line, pen);
    }
    let point = pin::point(sheet, &frame, scenario);
    sheet.legend([(swatch, format!("{}. {meaning}", pin::name(scenario)))].into_iter().chain(point).collect());
}

pub(crate) fn draw(
    sheet: &mut Drawing,
    look: &Look,
    scenario: &Scenario,
    sweep: &Sweep,
    pinned: Option<&Sweep>,
    shading: Shading,
) {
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
    if let Some(pinned) = pinned {
        let theirs = Map { frame, axes: [&pinned.axes[0].values, &pinned.axes[1].values] };
        let border = theirs.border(&pinned.first).concat();
        border.iter().step_by(1 + border.len() / MOST_RESERVED).for_each(|&at| sheet.reserve(at, 1.0));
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
        (Some(key), false) => map.shades(sheet, layer, scenario, key, shading),
        (None, false) => {
            map.outcomes(sheet, layer);
            let borders = lines(sheet, &map, &sweep.curves.iter().collect::<Vec<_>>(), None);
            let borders =
                borders.into_iter().map(|(swatch, label)| (swatch, format!("Border of coexistence in: {label}")));
            sheet.legend(regions::legend(sheet, &[layer]).into_iter().chain(borders).collect());
        }
    }
    if let Some(pinned) = pinned {
        pinned_borders(sheet, frame, scenario, pinned);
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
