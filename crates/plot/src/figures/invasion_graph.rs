//! An invasion graph, with its communities in rows by their number of species, and its rates as a coloured table.

use super::Look;
use crate::chart::Frame;
use crate::palette::{Colour, Theme};
use crate::scale::Scale;
use crate::sheet::{Align, Drawing, LEADING, Pen, Swatch, Texture, width_of};
use windthrow_core::views::invasions::{Community, Invasions};
use windthrow_core::words::{rounded, significant};
use windthrow_core::{Scenario, Species};

type Point = [f64; 2];

/// The room on the left for the number of species in each row.
const GUTTER: f64 = 40.0;
const BOX_HEIGHT: f64 = 22.0;
/// Bold text is this much wider.
const BOLD: f64 = 1.15;
const DOT_RADIUS: f64 = 4.0;
/// With more edges than this, only those that gain one species are drawn; and with more of those, only the main ones.
const MOST_EDGES: [usize; 2] = [24, 400];
/// The table of rates keeps this many communities: the ends, and then those that the fewest species can invade.
const MOST_ROWS: usize = 24;
const ROW_HEIGHT: f64 = 22.0;
/// A cell narrower than this shows only the sign of its rate.
const NARROWEST_NUMBER: f64 = 46.0;

/// What stands for each species in a box, and what joins them.
struct Symbols {
    each: Vec<String>,
    separator: &'static str,
}

impl Symbols {
    fn keys(species: &[Species]) -> Self {
        Self { each: species.iter().map(|one| one.key.clone()).collect(), separator: " " }
    }

    fn numbers(species: &[Species]) -> Self {
        let separator = if species.len() > 9 { " " } else { "" };
        Self { each: (1..=species.len()).map(|number| number.to_string()).collect(), separator }
    }

    fn label(&self, species: &[Species], community: &Community) -> String {
        let those = |is_member: bool| {
            let all =
                species.iter().zip(&self.each).filter(|(one, _)| community.species.contains(&one.key) == is_member);
            all.map(|(_, symbol)| symbol.as_str()).collect::<Vec<_>>().join(self.separator)
        };
        match (community.species.len(), species.len() - community.species.len()) {
            (0, _) => "none".into(),
            (7.., 0) => "all".into(),
            (7.., 1 | 2) if !self.separator.is_empty() => format!("all but {}", those(false).replace(' ', ", ")),
            _ => those(true),
        }
    }

    /// Says what each symbol stands for, unless that is plain.
    fn explain(&self, sheet: &mut Drawing, species: &[Species]) {
        let meanings = self.each.iter().zip(species).filter(|(symbol, one)| **symbol != one.label);
        let entries: Vec<_> =
            meanings.map(|(symbol, one)| (Swatch::Blank, format!("{symbol}: {}", one.label))).collect();
        if !entries.is_empty() {
            sheet.legend(entries);
        }
    }
}

/// The positions of the communities with each number of species, the smallest first.
fn rows(invasions: &Invasions) -> Vec<Vec<usize>> {
    let positions: Vec<usize> = (0..invasions.communities.len()).collect();
    let size = |k: &usize| invasions.communities[*k].species.len();
    positions.chunk_by(|a, b| size(a) == size(b)).map(<[usize]>::to_vec).collect()
}

fn loop_colour(theme: Theme) -> Colour {
    theme.series(5)
}

/// A box with round ends.
fn capsule(sheet: &mut Drawing, [x, y]: Point, [half_width, radius]: Point, colour: Colour) {
    let corner = |step: i32| {
        let (sin, cos) = (f64::from(step - step / 9) * std::f64::consts::PI / 8.0).sin_cos();
        let side = if step < 9 { 1.0 } else { -1.0 };
        [x + side * (half_width - radius) + radius * sin, y - radius * cos]
    };
    sheet.polygon((0..18).map(corner).collect(), colour);
}

/// The path of an edge between the rims of two nodes. One within a row arcs over it, or under it if it leads left.
fn edge_path([from, to]: [Point; 2], [from_size, to_size]: [Point; 2]) -> Vec<Point> {
    const STEPS: u32 = 40;
    let across = to[0] - from[0];
    let bend = if from[1] == to[1] { -across.signum() * (24.0 + across.abs() / 8.0).min(52.0) } else { 0.0 };
    let point = |step: u32| {
        let share = f64::from(step) / f64::from(STEPS);
        [from[0] + share * across, from[1] + share * (to[1] - from[1]) + 2.0 * share * (1.0 - share) * bend]
    };
    let is_inside =
        |point: &Point, centre: Point, size: Point| (0..2).all(|k| (point[k] - centre[k]).abs() < size[k] + 1.5);
    let mut path: Vec<Point> = (0..=STEPS).map(point).collect();
    path.retain(|point| !is_inside(point, from, from_size) && !is_inside(point, to, to_size));
    if bend == 0.0 && path.len() > 2 {
        path.drain(1..path.len() - 1);
    }
    path
}

/// The edges that can be drawn legibly, and a note on any that are left out.
fn legible_edges(invasions: &Invasions) -> (Vec<[usize; 2]>, Option<&'static str>) {
    let mut edges = invasions.edges.clone();
    if edges.len() <= MOST_EDGES[0] {
        return (edges, None);
    }
    let members = |k: usize| &invasions.communities[k].species;
    edges.retain(|&[from, to]| members(to).iter().filter(|one| !members(from).contains(one)).count() <= 1);
    if edges.len() <= MOST_EDGES[1] {
        return (edges, Some("Invasions by several species at once are not drawn."));
    }
    edges.retain(|[_, to]| invasions.ends.contains(to));
    (edges, Some("Only invasions by one species that lead to an end are drawn."))
}

/// The rows are evenly spaced in the drawing's frame, and so are the communities in each. The page relies on that.
pub(crate) fn draw(sheet: &mut Drawing, look: &Look, scenario: &Scenario, invasions: &Invasions) {
    let (species, theme, rows) = (scenario.species(), look.theme, rows(invasions));
    let (width, unit) = (sheet.width - GUTTER - 4.0, Scale::new(0.0, 1.0, false));
    let row_height = (look.tall(0.8) / rows.len() as f64).clamp(52.0, 84.0);
    let (top, bottom) = (sheet.height, sheet.height + row_height * rows.len() as f64);
    let half_width =
        |symbols: &Symbols, k: usize| width_of(&symbols.label(&species, &invasions.communities[k])) * BOLD / 2.0 + 7.0;
    let fits = |symbols: &Symbols, row: &[usize]| {
        row.iter().all(|&k| 2.0 * half_width(symbols, k) + 4.0 <= width / row.len() as f64)
    };
    let keys = Symbols::keys(&species);
    let symbols = if rows.iter().all(|row| fits(&keys, row)) { keys } else { Symbols::numbers(&species) };
    // Each node has a centre and half its size. In a crowded row it is a dot.
    let mut nodes: Vec<[Point; 2]> = Vec::new();
    for (level, row) in rows.iter().enumerate() {
        let (y, spacing) = (bottom - row_height * (level as f64 + 0.5), width / row.len() as f64);
        let (is_labelled, dot) = (fits(&symbols, row), DOT_RADIUS.min(spacing / 2.5).max(1.0));
        sheet.text(
            [GUTTER - 8.0, y],
            invasions.communities[row[0]].species.len().to_string(),
            theme.muted(),
            Align::End,
        );
        for (place, &k) in row.iter().enumerate() {
            let size = match (is_labelled, invasions.ends.contains(&k)) {
                (true, _) => [half_width(&symbols, k).max(BOX_HEIGHT / 2.0), BOX_HEIGHT / 2.0],
                (false, true) => [1.5 * DOT_RADIUS; 2],
                (false, false) => [dot; 2],
            };
            nodes.push([[GUTTER + spacing * (place as f64 + 0.5), y], size]);
        }
    }
    if !rows.is_empty() {
        sheet.text([9.0, (top + bottom) / 2.0], "Species", theme.muted(), Align::Upright);
    }
    let (edges, omission) = legible_edges(invasions);
    let plain = Pen::new(theme.muted().faded(if edges.len() > MOST_EDGES[0] { 0.4 } else { 0.75 }), 1.1);
    let on_loop = Pen::new(loop_colour(theme), 2.2);
    let turn = &invasions.shortest_loop;
    let turn: Vec<[usize; 2]> = (0..turn.len()).map(|k| [turn[k], turn[(k + 1) % turn.len()]]).collect();
    let others = edges.iter().filter(|edge| !turn.contains(edge)).map(|edge| (edge, plain));
    for (edge, pen) in others.chain(turn.iter().map(|edge| (edge, on_loop))) {
        sheet.arrow(edge_path(edge.map(|k| nodes[k][0]), edge.map(|k| nodes[k][1])), pen);
    }
    let filled = theme.paper().towards(theme.muted(), 0.22);
    let mut order: Vec<usize> = (0..nodes.len()).collect();
    order.sort_by_key(|k| invasions.ends.contains(k));
    for k in order {
        let ([centre, size], community, is_end) = (nodes[k], &invasions.communities[k], invasions.ends.contains(&k));
        let is_labelled = size[1] == BOX_HEIGHT / 2.0;
        capsule(sheet, centre, size, if is_end { theme.together() } else { theme.muted() });
        let (rim, inside) = match (is_end, community.stable) {
            (true, _) => (2.5, theme.paper().towards(theme.together(), 0.3)),
            (false, true) => (0.0, filled),
            (false, false) => (1.2, theme.paper()),
        };
        if is_labelled || !community.stable && size[1] > rim {
            capsule(sheet, centre, size.map(|half| half - rim), inside);
        }
        if is_labelled {
            let write = if is_end { Drawing::bold } else { Drawing::text };
            write(sheet, centre, symbols.label(&species, community), theme.ink(), Align::Middle);
        }
    }
    sheet.frame = Some(Frame { left: GUTTER, top, right: GUTTER + width, bottom, x: unit, y: unit });
    sheet.height = bottom;
    let legend = [
        (!invasions.ends.is_empty(), Swatch::Marker(theme.together(), 0), "An end: nothing can invade"),
        (invasions.communities.iter().any(|one| !one.stable), Swatch::Ring(theme.muted()), "Not stable"),
        (!turn.is_empty(), Swatch::Arrow(on_loop), "A loop"),
    ];
    sheet.legend(legend.into_iter().filter(|entry| entry.0).map(|(_, swatch, label)| (swatch, label.into())).collect());
    symbols.explain(sheet, &species);
    if let Some(omission) = omission {
        sheet.note(omission);
    }
}

pub(crate) fn draw_rates(sheet: &mut Drawing, look: &Look, scenario: &Scenario, invasions: &Invasions) {
    let (species, theme, communities) = (scenario.species(), look.theme, &invasions.communities);
    let mut shown: Vec<usize> = (0..communities.len()).collect();
    shown.sort_by_key(|k| (!invasions.ends.contains(k), communities[*k].invaders.len(), std::cmp::Reverse(*k)));
    shown.truncate(MOST_ROWS);
    shown.sort_by_key(|&k| (std::cmp::Reverse(communities[k].species.len()), k));
    let widest = |symbols: &Symbols| {
        shown.iter().map(|&k| width_of(&symbols.label(&species, &communities[k]))).fold(0.0, f64::max)
    };
    let cell_width = |left: f64| (sheet.width - left - 4.0) / species.len() as f64;
    let keys = Symbols::keys(&species);
    let room_for_keys = keys.each.iter().map(|key| width_of(key)).fold(NARROWEST_NUMBER, f64::max);
    let symbols = if cell_width(widest(&keys) + 16.0) >= room_for_keys { keys } else { Symbols::numbers(&species) };
    let left = (widest(&symbols) * BOLD + 12.0).min(sheet.width / 2.0);
    let cell = cell_width(left).min(96.0);
    let middle = |s: usize| left + cell * (s as f64 + 0.5);
    for (s, symbol) in symbols.each.iter().enumerate() {
        sheet.label([middle(s), sheet.height + LEADING / 2.0 + 2.0], symbol, false, false);
    }
    sheet.height += LEADING + 4.0;
    let tint = |colour: Colour| theme.paper().towards(colour, 0.33);
    let [grows, falls, neither] = [theme.series(0), theme.series(5), theme.muted()].map(tint);
    let mut has_neither = false;
    for &k in &shown {
        let (community, y) = (&communities[k], sheet.height + ROW_HEIGHT / 2.0);
        let write = if invasions.ends.contains(&k) { Drawing::bold } else { Drawing::text };
        write(sheet, [left - 8.0, y], symbols.label(&species, community), theme.ink(), Align::End);
        for (s, one) in species.iter().enumerate() {
            let Some(&rate) = community.rates.get(&one.key) else {
                if community.species.contains(&one.key) {
                    sheet.disc([middle(s), y], 2.5, theme.muted());
                }
                continue;
            };
            let (colour, sign) = match rate {
                _ if community.in_doubt.contains(&one.key) => (neither, "?"),
                0.0 => (neither, "0"),
                ..0.0 => (falls, "−"),
                _ => (grows, "+"),
            };
            has_neither |= colour == neither;
            let half = [cell / 2.0 - 1.0, ROW_HEIGHT / 2.0 - 1.0];
            sheet.block([middle(s) - half[0], y - half[1]], [middle(s) + half[0], y + half[1]], colour);
            let number = match rate.is_infinite() {
                true => format!("{sign}∞"),
                false => rounded(significant(rate, 2)),
            };
            let has_room = colour != neither && cell >= NARROWEST_NUMBER && width_of(&number) < cell + 2.0;
            sheet.text([middle(s), y], if has_room { &number } else { sign }, theme.ink(), Align::Middle);
        }
        sheet.height += ROW_HEIGHT;
    }
    sheet.height += 4.0;
    let mut legend = vec![
        (Swatch::Area(grows, Texture::Plain), "Can invade".into()),
        (Swatch::Area(falls, Texture::Plain), "Cannot".into()),
        (Swatch::Plant(theme.muted(), 0, 2.5), "Resident".into()),
    ];
    legend.extend(has_neither.then(|| (Swatch::Area(neither, Texture::Plain), "A tie (0), or in doubt (?)".into())));
    sheet.legend(legend);
    symbols.explain(sheet, &species);
    if shown.len() < communities.len() {
        let count = communities.len();
        sheet.note(&format!("These are the {MOST_ROWS} of {count} communities that the fewest species can invade."));
    }
    let invadable = communities.iter().filter(|one| !one.invaders.is_empty()).count();
    sheet.description = format!("Some species can invade {invadable} of the {} communities.", communities.len());
}
