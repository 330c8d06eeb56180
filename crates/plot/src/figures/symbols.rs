//! One output along one axis, with a symbol for each case that says whether the competitors coexist in it.

use super::{Look, curve, output_title, pin};
use crate::chart::{Frame, Ruler};
use crate::scale::{Scale, extent};
use crate::sheet::{Drawing, Pen, Swatch};
use windthrow_core::views::sweep::Sweep;
use windthrow_core::{Kind, Scenario};

const RADIUS: f64 = 4.0;
const RIM: f64 = 1.6;
/// The share of the values' range that is left clear above and below them.
const ROOM: f64 = 0.08;
/// More symbols than this along a curve would run together, so they are thinned.
const MOST_SYMBOLS: usize = 40;

pub(crate) fn draw(
    sheet: &mut Drawing,
    look: &Look,
    scenario: &Scenario,
    sweep: &Sweep,
    pinned: Option<&Sweep>,
    key: &str,
) {
    let (theme, xs) = (look.theme, &sweep.axes[0].values);
    let curves: Vec<_> = sweep.layers().filter_map(|layer| Some((layer, layer.outputs.get(key)?))).collect();
    let ghosts: Vec<_> = pinned.iter().flat_map(|one| one.layers()).filter_map(|own| own.outputs.get(key)).collect();
    let [low, high] = extent(curves.iter().map(|(_, ys)| ys).chain(&ghosts).flat_map(|ys| ys.iter().copied()));
    let heights = Scale::new(low - ROOM * (high - low), high + ROOM * (high - low), false);
    let frame =
        Frame::new(sheet, curve::ruler(scenario, 0), Ruler::new(heights, output_title(scenario, key)), look.tall(0.72));
    for (l, ys) in ghosts.iter().enumerate() {
        frame.curve(sheet, xs.iter().zip(*ys).map(|(&x, &y)| [x, y]), Pen::ghost(theme.series(l)));
    }
    let mut legend = Vec::from_iter(pinned.map(|_| pin::entry(sheet, scenario)));
    // A model that is compared comes last, and is drawn first, under the symbols.
    for (l, (layer, ys)) in curves.into_iter().enumerate().rev() {
        let outcome = |i: usize| &layer.outcomes[layer.cells[i] as usize];
        let point = |i: usize| [xs[i], if outcome(i).kind == Kind::Unresolved { f64::NAN } else { ys[i] }];
        // A model that is compared, and that the axis does not touch, is a level to compare with.
        let is_level = l > 0 && layer.species.len() != sweep.first.species.len() && ys.iter().all(|y| *y == ys[0]);
        let pen = if is_level { Pen::new(theme.ink(), 1.4).dashed() } else { Pen::new(theme.series(l), 1.2) };
        frame.curve(sheet, (0..xs.len()).map(point), pen);
        let marked = (0..xs.len()).step_by(xs.len().div_ceil(MOST_SYMBOLS));
        for i in marked.filter(|&i| !is_level && frame.holds(point(i))) {
            sheet.marker(frame.at(point(i)), l, RADIUS, pen.colour);
            if !outcome(i).coexistence {
                sheet.marker(frame.at(point(i)), l, RADIUS - RIM, theme.paper());
            }
        }
        let swatch = Swatch::Curve(Pen { marker: (!is_level).then_some(l), ..pen });
        legend.extend((!layer.label.is_empty()).then(|| (swatch, layer.label.clone())));
    }
    legend.reverse();
    sheet.legend(legend);
    sheet.legend(vec![
        (Swatch::Marker(theme.ink(), 0), "Filled: the competitors coexist".into()),
        (Swatch::Ring(theme.ink()), "Open: they do not".into()),
    ]);
    curve::family_key(sheet, scenario);
}
