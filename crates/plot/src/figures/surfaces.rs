//! Outputs over two axes, as surfaces in a box.

use super::{Look, curve, output_title};
use crate::chart::Ruler;
use crate::scale::Scale;
use crate::sheet::{Drawing, Pen, Swatch, Texture};
use crate::space::{Space, Spot};
use windthrow_core::Scenario;
use windthrow_core::views::sweep::Sweep;

/// The most facets along a side.
const MESH: usize = 48;

/// The part of a facet where a depth, given at its corners, is above 0.
fn part_within(facet: &[Spot], depths: [f64; 4]) -> Vec<Spot> {
    let mut part = Vec::new();
    for (from, to) in [(0, 1), (1, 2), (2, 3), (3, 0)] {
        part.extend((depths[from] > 0.0).then_some(facet[from]));
        if (depths[from] > 0.0) != (depths[to] > 0.0) {
            let share = depths[from] / (depths[from] - depths[to]);
            part.push(std::array::from_fn(|k| facet[from][k] + share * (facet[to][k] - facet[from][k])));
        }
    }
    part
}

pub(crate) fn draw(sheet: &mut Drawing, look: &Look, scenario: &Scenario, sweep: &Sweep) {
    let (layer, theme) = (&sweep.first, look.theme);
    let outputs: Vec<(&String, &Vec<f64>)> =
        scenario.shown().iter().take(4).filter_map(|key| Some((key, layer.outputs.get(key)?))).collect();
    // A corner that shoots off would flatten all the rest, so the box stops short of the most extreme values.
    let mut all: Vec<f64> =
        outputs.iter().flat_map(|(_, values)| values.iter().copied()).filter(|value| value.is_finite()).collect();
    windthrow_core::order::sort(&mut all, |&value| value);
    let height = Scale::around(
        [0.02, 0.98].into_iter().filter_map(|share| all.get((share * all.len() as f64) as usize).copied()),
    );
    let rates = outputs.iter().all(|(key, _)| key.starts_with("invasion"));
    let space = Space::new(
        sheet,
        [
            curve::ruler(scenario, 0),
            curve::ruler(scenario, 1),
            Ruler::new(height, if rates { "Growth when rare" } else { "Value" }),
        ],
        look.turn,
    );

    let (xs, ys) = (&sweep.axes[0].values, &sweep.axes[1].values);
    let picks = |count: usize| {
        (0..=MESH.min(count - 1)).map(|i| i * (count - 1) / MESH.min(count - 1).max(1)).collect::<Vec<_>>()
    };
    let (columns, rows) = (picks(xs.len()), picks(ys.len()));
    let grid = super::tiles::Grid { columns: xs.len(), rows: ys.len() };
    let coexistence = grid.field(&|cell| layer.outcomes[layer.cells[cell] as usize].coexistence);
    let mut facets = Vec::new();
    for (k, (_, values)) in outputs.iter().enumerate() {
        for (x, y) in columns.windows(2).flat_map(|x| rows.windows(2).map(move |y| (x, y))) {
            let corner = |(x, y): (usize, usize)| space.spot(&[xs[x], ys[y], values[y * xs.len() + x]]);
            let corners = [(x[0], y[0]), (x[1], y[0]), (x[1], y[1]), (x[0], y[1])];
            let facet: Vec<Spot> = corners.into_iter().map(corner).collect();
            if !facet.iter().all(|spot| (-0.02..=1.02).contains(&spot[2])) {
                continue;
            }
            let depths = corners.map(|(x, y)| coexistence[y * xs.len() + x] - 0.5);
            for (side, colour) in [(1.0, theme.together()), (-1.0, theme.series(k).towards(theme.paper(), 0.25))] {
                let part = part_within(&facet, depths.map(|depth| side * depth));
                facets.extend((part.len() > 2).then_some((part, colour)));
            }
        }
    }
    space.facets(sheet, facets, Some(Pen::new(theme.paper().faded(0.15), 0.5)));
    let zero = Pen::new(theme.ink().faded(0.6), 1.0).dashed();
    sheet.line(
        [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0], [0.0, 0.0]]
            .map(|[x, y]| space.at([x, y, height.share(0.0)]))
            .into(),
        zero,
    );
    space.label(sheet);
    let entries = outputs
        .iter()
        .enumerate()
        .map(|(k, (key, _))| (Swatch::Area(theme.series(k), Texture::Plain), output_title(scenario, key)));
    sheet.legend(
        entries
            .chain([
                (Swatch::Area(theme.together(), Texture::Plain), "Coexistence".into()),
                (Swatch::Curve(zero), "Level of 0".into()),
            ])
            .collect(),
    );
}
