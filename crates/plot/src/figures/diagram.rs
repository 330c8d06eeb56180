//! Food webs, and the graphs of how patches change state.

use super::{Look, organisms, variable_pen};
use crate::scale::extent;
use crate::sheet::{Align, Drawing, Pen, Point, Swatch, along, distance, width_of, wrapped};
use crate::table::Table;
use std::f64::consts::TAU;
use windthrow_core::Scenario;
use windthrow_core::views::diagram::{Diagram, Meaning};
use windthrow_core::words::rounded;

/// More nodes than this make a tangle.
const MOST_NODES: usize = 9;
/// A row of more species than this is arched less, or if it is the only one, bent into a ring.
const MOST_ABREAST: usize = 4;

pub(crate) fn is_legible(graph: &Diagram) -> bool {
    graph.nodes.len() <= MOST_NODES
}

/// `most` is the size that fills a node, if that is not the largest node's; infinity makes them all alike.
pub(crate) fn draw(
    sheet: &mut Drawing,
    look: &Look,
    scenario: &Scenario,
    graph: &Diagram,
    most: Option<f64>,
    keyed: bool,
) {
    if graph.meaning == Meaning::Flows {
        describe(sheet, graph);
        return states(sheet, look, scenario, graph, keyed);
    }
    web(sheet, look, scenario, graph, most, &[]);
    if keyed {
        let pen = Pen::new(look.theme.muted(), 1.4);
        sheet.legend(vec![
            (Swatch::Arrow(pen), "Helps".into()),
            (Swatch::Marker(pen.colour, 0), "Harms the one that it ends at".into()),
        ]);
    }
}

fn describe(sheet: &mut Drawing, graph: &Diagram) {
    sheet.table = Table::new(&["from", "to", if graph.meaning == Meaning::Flows { "flow" } else { "effect" }]);
    let name = |i: usize| graph.nodes[i].label.as_str().into();
    sheet.table.rows = graph.edges.iter().map(|edge| vec![name(edge.from), name(edge.to), edge.value.into()]).collect();
    sheet.description =
        graph.nodes.iter().map(|node| format!("{}: {}.", node.label, rounded(node.size))).collect::<Vec<_>>().join(" ");
}

/// A curve from the rim of one circle to that of another, bowed to its right by `bow`.
fn link(from: (Point, f64), to: (Point, f64), bow: f64) -> Vec<Point> {
    let (middle, length) = (along(from.0, to.0, 0.5), distance(from.0, to.0).max(1.0));
    let control = [middle[0] - (to.0[1] - from.0[1]) / length * bow, middle[1] + (to.0[0] - from.0[0]) / length * bow];
    let points =
        (0..=60).map(|i| f64::from(i) / 60.0).map(|t| along(along(from.0, control, t), along(control, to.0, t), t));
    points.filter(|&point| distance(point, from.0) > from.1 + 2.0 && distance(point, to.0) > to.1 + 3.0).collect()
}

fn share_of(size: f64, most: f64) -> f64 {
    if most.is_infinite() {
        0.3
    } else {
        Some(size / most).filter(|share| *share > 0.0).map_or(0.0, |share| share.min(1.0))
    }
}

/// With `pictures`, one for each species, it shows organisms and only who feeds whom.
pub(super) fn web(
    sheet: &mut Drawing,
    look: &Look,
    scenario: &Scenario,
    graph: &Diagram,
    most: Option<f64>,
    pictures: &[&str],
) {
    describe(sheet, graph);
    let (nodes, theme, top) = (&graph.nodes, look.theme, sheet.height);
    let levels = nodes.iter().map(|node| node.level + 1).max().unwrap_or(1);
    let is_ring = levels == 1 && nodes.len() > MOST_ABREAST;
    let storeys = if is_ring { 3.0 } else { levels as f64 };
    let natural = 40.0 + 78.0 * storeys;
    // One row of species would be lost in a tall box.
    let height = look.height.map_or(natural, |given| if levels == 1 { given.min(natural) } else { given });
    let most = most.unwrap_or_else(|| extent(nodes.iter().map(|node| node.size))[1].max(0.0));
    let largest = (height / storeys * 0.3).min(30.0);
    let layout = |i: usize| {
        let row: Vec<usize> = (0..nodes.len()).filter(|&j| nodes[j].level == nodes[i].level).collect();
        let offset = row.iter().position(|&j| j == i).unwrap_or(0) as f64 - (row.len() - 1) as f64 / 2.0;
        let spacing = (sheet.width * 0.32).clamp(62.0, 150.0).min((sheet.width - 40.0) / row.len() as f64);
        // A row of three or more is arched, so that its outer links pass its middle.
        let rise = 22.0 * ((MOST_ABREAST - 2) as f64 / (row.len() as f64 - 2.0)).min(1.0);
        let arch = if row.len() > 2 { rise * (offset.abs() - 0.5) } else { 0.0 };
        let y = top + height * (1.0 - (nodes[i].level as f64 + 0.5) / levels as f64) + arch;
        let centre = if is_ring {
            let ((sin, cos), reach) = ((offset / row.len() as f64 * TAU).sin_cos(), height / 2.0 - largest - 10.0);
            [sheet.width / 2.0 + reach.min(sheet.width / 2.0 - largest - 14.0) * sin, top + height / 2.0 - reach * cos]
        } else {
            [sheet.width / 2.0 + offset * spacing, y]
        };
        ((centre, 11.0 + (largest - 11.0).max(0.0) * share_of(nodes[i].size, most).sqrt()), offset, row.len())
    };
    let places: Vec<((Point, f64), f64, usize)> = (0..nodes.len()).map(layout).collect();
    let pen = Pen::new(theme.muted(), 1.4);
    for edge in graph.edges.iter().filter(|edge| pictures.is_empty() || edge.value > 0.0 && edge.from != edge.to) {
        let ((centre, radius), offset, _) = places[edge.from];
        let points = if edge.from == edge.to {
            let towards: Point = if offset > 0.0 { [0.6, 0.8] } else { [-0.6, 0.8] };
            let ring = (0..=24).map(|i| (f64::from(i) / 24.0 * TAU - towards[1].atan2(-towards[0])).sin_cos());
            let points = ring.map(|(sin, cos)| {
                [
                    centre[0] + towards[0] * (radius + 3.0) + 8.0 * cos,
                    centre[1] + towards[1] * (radius + 3.0) + 8.0 * sin,
                ]
            });
            points.filter(|&point| distance(point, centre) > radius + 1.5).collect()
        } else {
            link(places[edge.from].0, places[edge.to].0, 15.0)
        };
        if edge.value > 0.0 {
            sheet.arrow(points, pen);
        } else {
            points.last().into_iter().for_each(|&end| sheet.disc(end, 3.0, pen.colour));
            sheet.line(points, pen);
        }
    }
    for (node, &((centre, radius), offset, abreast)) in nodes.iter().zip(&places) {
        let (colour, present) =
            (variable_pen(scenario, theme, &node.key).colour, most.is_infinite() || node.size > 1e-6);
        let outline = if present { colour } else { theme.muted().faded(0.5) };
        if let Some(picture) =
            scenario.species().iter().position(|one| one.variable == node.key).and_then(|s| pictures.get(s))
        {
            organisms::draw(sheet, picture, centre, radius, outline);
        } else {
            sheet.disc(centre, radius, outline);
            sheet.disc(centre, radius - 2.0, theme.paper().towards(colour, if present { 0.35 } else { 0.0 }));
            sheet.text(centre, &node.key, if present { theme.ink() } else { theme.muted() }, Align::Middle);
        }
        let (side, align) = if offset < 0.0 { (-1.0, Align::End) } else { (1.0, Align::Start) };
        let x = centre[0] + side * (largest + 8.0);
        let lines = wrapped(
            &format!("{}{}", node.label, if present { "" } else { " (lost)" }),
            if side < 0.0 { x } else { sheet.width - x },
        );
        for (row, line) in lines.iter().enumerate().filter(|_| abreast <= 2 && node.label != node.key) {
            sheet.text(
                [x, centre[1] + 14.0 * (row as f64 - (lines.len() - 1) as f64 / 2.0) - 4.0],
                line,
                theme.ink(),
                align,
            );
        }
    }
    sheet.height = top + height + 4.0;
}

/// The states stand in a ring, from the empty one at the bottom up both sides to the fullest.
fn states(sheet: &mut Drawing, look: &Look, scenario: &Scenario, graph: &Diagram, keyed: bool) {
    let (nodes, theme, species) = (&graph.nodes, look.theme, scenario.species());
    let height = look.height.unwrap_or(if nodes.len() > 4 { 320.0 } else { 250.0 });
    let (centre, largest) = ([sheet.width / 2.0, sheet.height + height / 2.0], (height * 0.12).min(32.0));
    let radii = [(sheet.width / 2.0 - 88.0).clamp(50.0, 150.0), height / 2.0 - largest - 14.0];
    let mut order: Vec<usize> = (0..nodes.len()).collect();
    windthrow_core::order::sort(&mut order, |&i| nodes[i].level as f64);
    let outward = |i: usize| {
        let rank = order.iter().position(|&j| j == i).unwrap_or(0);
        (rank.div_ceil(2) as f64 / nodes.len() as f64 * TAU * if rank % 2 == 1 { -1.0 } else { 1.0 }).sin_cos()
    };
    let place = |i: usize| {
        (
            [centre[0] + radii[0] * outward(i).0, centre[1] + radii[1] * outward(i).1],
            3.0 + (largest - 3.0) * share_of(nodes[i].size, 1.0).sqrt(),
        )
    };
    let strongest = extent(graph.edges.iter().map(|edge| edge.value))[1].max(1e-12);
    let mut labels = Vec::new();
    for edge in &graph.edges {
        let (share, points) = (share_of(edge.value, strongest), link(place(edge.from), place(edge.to), 16.0));
        labels.extend((keyed && !edge.label.is_empty() && !points.is_empty()).then(|| (points.clone(), &edge.label)));
        sheet
            .arrow(points, Pen::new(theme.paper().towards(theme.muted(), 0.3 + 0.7 * share.sqrt()), 0.6 + 5.0 * share));
    }
    for (i, node) in nodes.iter().enumerate() {
        let ((at, radius), (sin, cos)) = (place(i), outward(i));
        sheet.ring(at, radius, theme.muted());
        for (k, &s) in node.species.iter().enumerate() {
            let rim =
                (0..=20).map(|step| ((k as f64 + f64::from(step) / 20.0) / node.species.len() as f64 * TAU).sin_cos());
            sheet.polygon(
                rim.map(|(sin, cos)| [at[0] - radius * sin, at[1] - radius * cos]).chain([at]).collect(),
                theme.species(&species, s),
            );
        }
        let (share, name) = (format!("{:.0}%", 100.0 * share_of(node.size, 1.0)), &node.label);
        if sin.abs() < 0.2 {
            sheet.label([at[0], at[1] + cos.signum() * (radius + 10.0)], &format!("{name}  {share}"), false, false);
        } else {
            let x = at[0] + sin.signum() * (radius + 6.0 + width_of(name).max(width_of(&share)) / 2.0);
            sheet.label([x, at[1] - 8.0], name, false, false);
            sheet.label([x, at[1] + 8.0], &share, false, false);
        }
    }
    for (points, label) in &labels {
        [0.5, 0.35, 0.65, 0.25]
            .into_iter()
            .any(|share| sheet.label(points[(share * points.len() as f64) as usize], label, false, true));
    }
    sheet.height += height;
    sheet.legend(
        species
            .iter()
            .enumerate()
            .map(|(s, one)| {
                (
                    Swatch::Marker(theme.species(&species, s), 0),
                    format!("{}: {}", one.key, windthrow_core::words::uncapitalised(&one.label)),
                )
            })
            .collect(),
    );
    let drives =
        |p: &&windthrow_core::Parameter| labels.iter().any(|(_, label)| label.split(", ").any(|key| key == p.key));
    let meanings: Vec<String> = scenario
        .model()
        .parameters
        .iter()
        .filter(drives)
        .map(|p| format!("{}: {}", p.key, windthrow_core::words::uncapitalised(&p.label)))
        .collect();
    if !meanings.is_empty() {
        sheet.note(&meanings.join(" · "));
    }
}
