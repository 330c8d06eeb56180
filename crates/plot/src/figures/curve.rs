//! A sweep along one axis: bands for the outcomes, and curves over them.

use super::{Look, diagram, is_rate, niche, output_title, parameter_title, pin, regions, variable_pen};
use crate::chart::{Frame, Ruler};
use crate::scale::Scale;
use crate::sheet::{Align, Drawing, Pen, Swatch, Texture, width_of};
use windthrow_core::views::sweep::{Community, Layer, Sweep};
use windthrow_core::{Kind, Scenario};

const STRIP: f64 = 22.0;
const NAME: f64 = 18.0;
/// The length of an arrow at an unlimited value, and the least gap between two.
const ARROW: f64 = 16.0;

pub(crate) fn ruler(scenario: &Scenario, k: usize) -> Ruler {
    let axis = &scenario.axes()[k];
    // Each whole number gets a band of its own width, the first and last too.
    let margin = if axis.whole && !axis.log { 0.5 * (axis.to - axis.from).signum() } else { 0.0 };
    Ruler {
        whole: axis.whole,
        ..Ruler::new(Scale::new(axis.from - margin, axis.to + margin, axis.log), parameter_title(scenario, &axis.name))
    }
}

/// Each stretch of the axis that has one outcome: its ends in pixels, and the outcome.
fn stretches<'a>(frame: &Frame, layer: &'a Layer) -> Vec<([f64; 2], &'a Community)> {
    let changes = layer.transitions.iter().map(|change| frame.at([change.at, frame.y.from])[0]);
    let outcomes = [&layer.outcomes[layer.cells[0] as usize]]
        .into_iter()
        .chain(layer.transitions.iter().map(|change| &change.outcome));
    let edges: Vec<f64> = [frame.left].into_iter().chain(changes).chain([frame.right]).collect();
    edges.windows(2).map(|pair| [pair[0], pair[1]]).zip(outcomes).collect()
}

/// The labelled strip of outcomes, with its top at `top`. With `wash`, their colours run on down through the frame.
fn strip(sheet: &mut Drawing, frame: &Frame, layer: &Layer, top: f64, wash: bool) {
    let mut stretches = stretches(frame, layer);
    for ([from, to], outcome) in &stretches {
        let colour = sheet.theme.outcome(&layer.species, outcome);
        sheet.block([*from, top], [*to, top + STRIP], colour);
        if wash {
            sheet.block([*from, top + STRIP], [*to, frame.bottom], colour.faded(0.3));
        }
        let dots = (0..((to - from) / 8.0).round() as usize).map(|i| from + 4.0 + 8.0 * i as f64);
        dots.flat_map(|x| [[x, top + 3.0], [x, top + STRIP - 3.0]])
            .for_each(|at| sheet.texture(at, regions::texture_in(layer, outcome)));
    }
    stretches.dedup_by(|next, kept| regions::are_kin(next.1, kept.1).then(|| kept.0[1] = next.0[1]).is_some());
    for ([from, to], outcome) in stretches {
        sheet.line(vec![[from, top], [from, top + STRIP]], Pen::new(sheet.theme.paper(), 1.0));
        if let Some(name) = regions::names(&layer.species, outcome).into_iter().find(|name| width_of(name) <= to - from)
        {
            sheet.label([(from + to) / 2.0, top + STRIP / 2.0], &name, false, false);
        }
    }
}

/// The outputs drawn with the outcome, which show how near each species is to being lost; and what they measure.
fn guides(scenario: &Scenario, layer: &Layer) -> (Vec<String>, String) {
    let each = |key: &dyn Fn(&windthrow_core::Species) -> String| {
        let keys: Vec<String> = layer.species.iter().map(key).collect();
        (keys.len() <= 6 && keys.iter().all(|key| layer.outputs.get(key).is_some())).then_some(keys)
    };
    let lasting = each(&|one| format!("persistence_{}", one.key))
        .filter(|_| scenario.sweep_has_replicates())
        .map(|keys| (keys, "Share of runs in which it lasts".into()));
    lasting
        .or_else(|| {
            each(&|one| one.variable.clone())
                .map(|keys| (keys, format!("{} in the long run", scenario.model().abundance)))
        })
        .or_else(|| each(&|one| format!("invasion{}", one.key)).map(|keys| (keys, "Growth when rare".into())))
        .unwrap_or_else(|| (vec!["richness".into()], output_title(scenario, "richness")))
}

/// An output that belongs to a species has its colour.
fn output_pen(scenario: &Scenario, sheet: &Drawing, key: &str, i: usize) -> Pen {
    let owns =
        |one: &&windthrow_core::Species| one.variable == key || (key.ends_with(&one.key) && !key.starts_with("assoc"));
    let species = scenario.species();
    let owner = species.iter().find(|one| one.variable == key).or_else(|| species.iter().find(owns));
    owner.map_or(Pen::marked(if i == 0 { sheet.theme.ink() } else { sheet.theme.series(i + 1) }, i), |one| {
        variable_pen(scenario, sheet.theme, &one.variable)
    })
}

/// One output of one layer, with a gap where the outcome is unresolved.
fn heights(layer: &Layer, key: &str) -> Vec<f64> {
    let height =
        |(&y, &cell): (&f64, &u32)| if layer.outcomes[cell as usize].kind == Kind::Unresolved { f64::NAN } else { y };
    layer.outputs.get(key).into_iter().flatten().zip(&layer.cells).map(height).collect()
}

/// Draws one output of one layer. It is dashed where the community swings.
fn trace(sheet: &mut Drawing, frame: &Frame, xs: &[f64], layer: &Layer, key: &str, pen: Pen) -> bool {
    let ys = heights(layer, key);
    let outcome = |i: usize| &layer.outcomes[layer.cells[i] as usize];
    // A rate is no centre of a swing.
    let cycles =
        |i: usize| !is_rate(key) && matches!(regions::texture_in(layer, outcome(i)), Texture::Dots | Texture::Troughs);
    let indices: Vec<usize> = (0..ys.len()).collect();
    for run in indices.chunk_by(|&a, &b| cycles(a) == cycles(b)) {
        let points =
            (run[0].saturating_sub(1)..=run[run.len() - 1]).filter(|&i| layer.is_computed(i)).map(|i| [xs[i], ys[i]]);
        frame.curve(sheet, points, if cycles(run[0]) { pen.dashed() } else { pen });
    }
    indices.into_iter().any(cycles)
}

/// Marks the points at which an output is unlimited, with arrows at the frame's edge. Says whether there are any.
fn unlimited(sheet: &mut Drawing, frame: &Frame, xs: &[f64], ys: &[f64], pen: Pen) -> bool {
    let mut last = f64::NEG_INFINITY;
    for (&x, &y) in xs.iter().zip(ys).filter(|(_, y)| y.is_infinite()) {
        let [x, edge] = frame.at([x, y.clamp(frame.y.from, frame.y.to)]);
        if (x - last).abs() >= ARROW {
            sheet.arrow(vec![[x, edge + ARROW * y.signum()], [x, edge]], Pen::new(pen.colour, 1.4));
            last = x;
        }
    }
    last.is_finite()
}

fn speed_bars(sheet: &mut Drawing, frame: &Frame, scenario: &Scenario, xs: &[f64], layer: &Layer) {
    let half = (0.4 * (frame.right - frame.left) / xs.len() as f64).max(0.5);
    for (i, speed) in
        layer.outputs.get("speed").into_iter().flatten().enumerate().filter(|(_, speed)| speed.is_finite())
    {
        let winner =
            layer.species.iter().find(|one| layer.outcomes[layer.cells[i] as usize].survivors.contains(&one.key));
        let ([x, y], colour) = (
            frame.at([xs[i], *speed]),
            variable_pen(scenario, sheet.theme, winner.map_or("", |one| &one.variable)).colour,
        );
        sheet.block([(x - half).max(frame.left), y], [(x + half).min(frame.right), frame.bottom], colour);
    }
}

/// The strips over a curve, from the top, with the name that each has if there are several.
fn strips<'a>(sweep: &'a Sweep, pinned: Option<&'a Sweep>) -> Vec<(&'static str, &'a Layer)> {
    let own = if sweep.well_mixed.is_some() { "On the lattice" } else { "Now" };
    let mixed = sweep.well_mixed.as_ref().map(|mixed| ("Well mixed", mixed));
    // One that is pinned at another point of the same curve has nothing to add.
    let pinned = pinned.filter(|pinned| !regions::are_alike(&pinned.first, &sweep.first));
    pinned.map(|pinned| ("Pinned", &pinned.first)).into_iter().chain(mixed).chain([(own, &sweep.first)]).collect()
}

pub(crate) fn draw(sheet: &mut Drawing, look: &Look, scenario: &Scenario, sweep: &Sweep, pinned: Option<&Sweep>) {
    let (layer, xs, several) = (
        &sweep.first,
        &sweep.axes[0].values,
        !scenario.keys().iter().all(|(key, _)| key != "family" && key != "compare"),
    );
    // The niche has a figure of its own, and would not share a scale with rates.
    let mut shown = scenario.shown().to_vec();
    if shown.iter().any(|key| is_rate(key)) {
        shown.retain(|key| !niche::KEYS.contains(&key.as_str()));
    }
    let (keys, title) = match &shown[..] {
        [] if several => (vec!["richness".to_string()], output_title(scenario, "richness")),
        [] => guides(scenario, layer),
        [only] => (vec![only.clone()], output_title(scenario, only)),
        many if many.iter().all(|key| layer.species.iter().any(|one| one.variable == *key)) => {
            (many.to_vec(), scenario.model().abundance.clone())
        }
        many => (
            many.to_vec(),
            match many.iter().all(|key| key.starts_with("invasion")) {
                true => "Growth when rare",
                false if is_rate(&many[0]) => "Growth when rare, and its parts",
                false => "Value",
            }
            .into(),
        ),
    };
    let values = sweep
        .layers()
        .chain(&sweep.well_mixed)
        .chain(pinned.into_iter().flat_map(Sweep::layers))
        .flat_map(|layer| keys.iter().filter_map(|key| layer.outputs.get(key)).flatten().copied());
    let y = Ruler { whole: keys == ["richness"], ..Ruler::new(Scale::around(values), title) };
    let strips = if several { Vec::new() } else { strips(sweep, pinned) };
    let storey = if strips.len() > 1 { STRIP + NAME } else { STRIP };
    sheet.height += storey * strips.len() as f64;
    let frame = Frame::new(sheet, ruler(scenario, 0), y, look.tall(0.62));
    for (k, (name, layer)) in strips.iter().rev().enumerate() {
        let top = frame.top - STRIP - 4.0 - storey * k as f64;
        strip(sheet, &frame, layer, top, k == 0);
        if strips.len() > 1 {
            sheet.text([frame.left, top - 8.0], *name, look.theme.muted(), Align::Start);
        }
    }
    if frame.y.from < 0.0 {
        frame.level(sheet, 0.0, Pen::new(look.theme.muted(), 1.0));
    }
    let (mut legend, mut has_cycles, mut used) = (Vec::new(), false, Vec::new());
    let (mut has_mixed, mut has_ghost, mut has_unlimited) = (false, false, false);
    for (l, layer) in sweep.layers().enumerate() {
        for (k, key) in keys.iter().enumerate() {
            if key == "speed" {
                speed_bars(sheet, &frame, scenario, xs, layer);
                continue;
            }
            let own = output_pen(scenario, sheet, key, k);
            let mut pen = match (several, keys.len()) {
                (true, 1) => Pen::marked(look.theme.series(l), l + l / 6),
                (true, _) => Pen { marker: Some(l), ..own },
                _ => own,
            };
            // Several outputs of one species share its colour, so the later ones are broken lines.
            let repeats = used.iter().filter(|&&seen| seen == (l, pen.colour)).count();
            used.push((l, pen.colour));
            if repeats > 0 {
                pen = Pen { dash: Some([[7.0, 4.0], [2.0, 3.0]][(repeats - 1) % 2]), width: 1.6, marker: None, ..pen };
            }
            if let Some(pinned) = pinned
                && let Some(layer) = pinned.layers().nth(l)
            {
                let heights = heights(layer, key);
                has_ghost |= !heights.is_empty();
                let points = pinned.axes[0].values.iter().zip(heights).map(|(&x, y)| [x, y]);
                frame.curve(sheet, points, Pen::ghost(pen.colour));
            }
            if let Some(mixed) = &sweep.well_mixed {
                has_mixed |= mixed.outputs.get(key).is_some();
                let points = xs.iter().zip(mixed.outputs.get(key).into_iter().flatten()).map(|(&x, &y)| [x, y]);
                frame.curve(sheet, points, Pen::new(pen.colour, 1.2).dashed());
            }
            has_cycles |= trace(sheet, &frame, xs, layer, key, pen);
            has_unlimited |= unlimited(sheet, &frame, xs, &heights(layer, key), pen);
            let name = if scenario.shown().is_empty() && !several {
                layer.species.get(k).map(|one| one.label.clone()).unwrap_or_default()
            } else {
                output_title(scenario, key)
            };
            let parts = [Some(name).filter(|_| keys.len() > 1), Some(layer.label.clone()).filter(|_| several)];
            legend.extend(
                Some(parts.into_iter().flatten().collect::<Vec<_>>().join(", "))
                    .filter(|name| !name.is_empty())
                    .map(|name| (Swatch::Curve(pen), name)),
            );
        }
    }
    super::support::bars(sheet, &frame, sweep);
    let dashes = Swatch::Curve(Pen::new(look.theme.muted(), 2.0).dashed());
    legend.extend(has_cycles.then(|| (dashes, "The centre of its swings".into())));
    legend.extend(has_mixed.then(|| (Swatch::Curve(Pen::new(look.theme.muted(), 1.2).dashed()), "Well mixed".into())));
    legend.extend(pinned.map(|_| match has_ghost {
        true => pin::entry(sheet, scenario),
        false => (Swatch::Blank, pin::name(scenario)),
    }));
    legend.extend(pin::point(sheet, &frame, scenario));
    sheet.legend(legend);
    if has_unlimited {
        sheet.note("An arrow at the edge marks a value without limit.");
    }
    if several {
        family_key(sheet, scenario);
    } else {
        sheet.legend(regions::legend(sheet, &strips.iter().rev().map(|(_, layer)| *layer).collect::<Vec<_>>()));
    }
}

/// Says what the symbols in a family's legend stand for.
pub(crate) fn family_key(sheet: &mut Drawing, scenario: &Scenario) {
    let family =
        scenario.keys().into_iter().find(|(key, _)| key == "family").map(|(_, value)| value).unwrap_or_default();
    let parameters = family
        .split(',')
        .filter_map(|item| scenario.model().parameters.iter().find(|p| item.split(':').next() == Some(&p.key)));
    let meanings: Vec<String> =
        parameters.map(|p| format!("{}: {}", p.key, windthrow_core::words::uncapitalised(&p.label))).collect();
    if !meanings.is_empty() {
        sheet.note(&meanings.join(" · "));
    }
}

/// A food web above the strip of its outcomes.
pub(crate) fn overview(sheet: &mut Drawing, look: &Look, scenario: &Scenario, sweep: &Sweep) {
    if let Some(graph) = scenario.diagram(None).filter(diagram::is_legible) {
        diagram::draw(sheet, &Look { height: Some(170.0), ..*look }, scenario, &graph, Some(f64::INFINITY), false);
    }
    let (x, top) = (ruler(scenario, 0), sheet.height + 6.0);
    let frame = Frame {
        left: 12.0,
        top,
        right: sheet.width - 12.0,
        bottom: top + STRIP,
        x: x.scale,
        y: Scale::new(0.0, 1.0, false),
    };
    strip(sheet, &frame, &sweep.first, top, false);
    frame.rule_below(sheet, &x);
    sheet.legend(regions::legend(sheet, &[&sweep.first]));
    (sheet.description, sheet.table) = Default::default();
}
