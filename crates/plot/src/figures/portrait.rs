//! Isoclines in a plane, and isoplanes in a box.

use super::{Look, output_title, pin, variable_pen};
use crate::chart::{Frame, Ruler};
use crate::scale::Scale;
use crate::sheet::{Drawing, Pen, Point, Swatch};
use crate::space::{Space, Spot, openness};
use crate::table::{Cell, Table};
use windthrow_core::Scenario;
use windthrow_core::views::phase::{Arrow, Phase, Portrait};
use windthrow_core::words::rounded;

/// The turns from which the box may first be seen, the best first. Isoplanes cut off the corner at the origin, so all
/// have that corner at the back.
const FACINGS: [[f64; 2]; 6] = [[1.45, 0.0], [2.1, 0.0], [1.45, 0.35], [2.1, 0.35], [1.15, 0.0], [1.45, 0.6]];
/// How far a vector may reach past an axis, in pixels.
const OVERHANG: f64 = 6.0;
/// A surface that shows less than this share of its area looks like a line.
const EDGE_ON: f64 = 0.2;

/// The first turn that shows no surface edge-on, or else the one that comes nearest to that.
fn facing(surfaces: &[Vec<Vec<Spot>>]) -> [f64; 2] {
    let narrowest = |turn: [f64; 2]| surfaces.iter().map(|facets| openness(facets, turn)).fold(EDGE_ON, f64::min);
    FACINGS.into_iter().fold(FACINGS[0], |best, turn| if narrowest(turn) > narrowest(best) { turn } else { best })
}

fn title(scenario: &Scenario, key: &str) -> String {
    Some(output_title(scenario, key))
        .filter(|label| label != key)
        .map_or(key.into(), |label| format!("{label} ({key})"))
}

fn on_axes(portrait: &Portrait, state: &[f64]) -> Vec<f64> {
    portrait.axes.iter().map(|&i| state[i]).collect()
}

/// Marks the equilibria, describes the figure, and adds what its legend has in any number of dimensions.
fn finish(
    sheet: &mut Drawing,
    scenario: &Scenario,
    phase: &Phase,
    portrait: &Portrait,
    place: &dyn Fn(&[f64]) -> Option<Point>,
    extra: Vec<(Swatch, String)>,
) {
    let ink = sheet.theme.ink();
    for stable in [false, true] {
        for at in phase
            .equilibria
            .iter()
            .filter(|rest| rest.stable == stable)
            .filter_map(|rest| place(&on_axes(portrait, &rest.state)))
        {
            sheet.disc(at, 6.5, sheet.theme.paper());
            if stable { sheet.disc(at, 5.0, ink) } else { sheet.ring(at, 4.5, ink) }
        }
    }
    let names: Vec<&str> = portrait.axes.iter().map(|&i| phase.variables[i].as_str()).collect();
    sheet.table = Table::new(&[&["what"], &names[..]].concat());
    let mut add = |what: &str, point: &[f64]| {
        sheet.table.rows.push([what.into()].into_iter().chain(point.iter().map(|&x| Cell::from(x))).collect())
    };
    phase.equilibria.iter().for_each(|rest| {
        add(if rest.stable { "stable equilibrium" } else { "unstable equilibrium" }, &on_axes(portrait, &rest.state))
    });
    portrait.isoclines.iter().for_each(|one| {
        one.lines
            .iter()
            .flatten()
            .for_each(|point| add(&format!("{} unchanging", phase.variables[one.variable]), point))
    });
    portrait.trajectory.iter().for_each(|state| add("trajectory", &on_axes(portrait, state)));
    let say = |state: &[f64]| {
        phase
            .variables
            .iter()
            .zip(state)
            .map(|(key, x)| format!("{key} = {}", rounded(*x)))
            .collect::<Vec<_>>()
            .join(", ")
    };
    let stable: Vec<String> = phase
        .equilibria
        .iter()
        .filter(|rest| rest.stable)
        .map(|rest| format!(" Stable at {}.", say(&rest.state)))
        .collect();
    sheet.description =
        format!("{} equilibria, {} of them stable.{}", phase.equilibria.len(), stable.len(), stable.concat());

    let still = portrait.isoclines.iter().map(|one| &phase.variables[one.variable]);
    let mut legend: Vec<(Swatch, String)> = still
        .map(|key| {
            (
                Swatch::Curve(Pen { marker: None, ..variable_pen(scenario, sheet.theme, key) }),
                format!("{} steady", title(scenario, key)),
            )
        })
        .collect();
    legend.extend(extra);
    legend.extend([
        (Swatch::Curve(Pen::new(ink, 1.2)), "Path".into()),
        (Swatch::Marker(ink, 0), "Stable".into()),
        (Swatch::Ring(ink), "Unstable".into()),
    ]);
    sheet.legend(legend);
}

/// Draws the pinned scenario's isoclines, if they lie in the plane of the same variables.
fn pinned_isoclines(
    sheet: &mut Drawing,
    frame: &Frame,
    scenario: &Scenario,
    plane: [&String; 2],
    pinned: &Phase,
) -> Option<(Swatch, String)> {
    let portrait = pinned.portrait.as_ref().filter(|own| own.axes.iter().map(|&i| &pinned.variables[i]).eq(plane))?;
    for isocline in &portrait.isoclines {
        let pen = Pen::ghost(variable_pen(scenario, sheet.theme, &pinned.variables[isocline.variable]).colour);
        isocline.lines.iter().for_each(|line| frame.curve(sheet, line.iter().map(|point| [point[0], point[1]]), pen));
    }
    Some(pin::entry(sheet, scenario))
}

pub(crate) fn plane(
    sheet: &mut Drawing,
    look: &Look,
    scenario: &Scenario,
    phase: &Phase,
    portrait: &Portrait,
    pinned: Option<&Phase>,
) {
    let [x, y] = [0, 1].map(|k| {
        Ruler::new(
            Scale::new(portrait.floor[k], portrait.reach[k], false),
            title(scenario, &phase.variables[portrait.axes[k]]),
        )
    });
    let (frame, theme) = (Frame::new(sheet, x, y, look.tall(0.72)), look.theme);
    let pixels = |arrow: &Arrow| {
        [
            arrow.change[0] / (portrait.reach[0] - portrait.floor[0]) * (frame.right - frame.left),
            arrow.change[1] / (portrait.reach[1] - portrait.floor[1]) * (frame.top - frame.bottom),
        ]
    };
    let length = |arrow: &Arrow| pixels(arrow)[0].hypot(pixels(arrow)[1]);
    let tip = |arrow: &Arrow, scale: f64| {
        [0, 1].map(|k| frame.at([arrow.from[0], arrow.from[1]])[k] + pixels(arrow)[k] * scale)
    };
    for arrow in portrait.flow.iter().filter(|arrow| length(arrow).is_normal()) {
        sheet.arrow(
            vec![tip(arrow, -6.0 / length(arrow)), tip(arrow, 6.0 / length(arrow))],
            Pen::new(theme.paper().towards(theme.muted(), 0.45), 0.8),
        );
    }
    phase
        .equilibria
        .iter()
        .map(|rest| on_axes(portrait, &rest.state))
        .for_each(|at| sheet.reserve(frame.at([at[0], at[1]]), 14.0));
    let plane = [0, 1].map(|k| &phase.variables[portrait.axes[k]]);
    let mut extra = Vec::from_iter(pinned.and_then(|pinned| pinned_isoclines(sheet, &frame, scenario, plane, pinned)));
    for isocline in &portrait.isoclines {
        let key = &phase.variables[isocline.variable];
        let pen = Pen { width: 2.4, marker: None, ..variable_pen(scenario, theme, key) };
        isocline.lines.iter().for_each(|line| frame.curve(sheet, line.iter().map(|point| [point[0], point[1]]), pen));
        if let Some(line) = isocline.lines.iter().max_by_key(|line| line.len()) {
            [0.18, 0.8, 0.35, 0.65]
                .into_iter()
                .map(|share| &line[(share * line.len() as f64) as usize])
                .any(|at| sheet.label(frame.at([at[0], at[1]]), key, false, true));
        }
    }
    let path = portrait.trajectory.iter().map(|state| [state[portrait.axes[0]], state[portrait.axes[1]]]);
    path.clone()
        .take(1)
        .filter(|&start| frame.holds(start))
        .for_each(|start| sheet.marker(frame.at(start), 3, 3.0, theme.ink()));
    if phase.in_steps {
        // A map jumps from point to point, and bold lines between them would hide all else.
        frame.curve(sheet, path.clone(), Pen::new(theme.ink().faded(0.2), 1.0));
        path.filter(|&at| frame.holds(at)).for_each(|at| sheet.disc(frame.at(at), 1.6, theme.ink()));
    } else {
        frame.curve(
            sheet,
            path,
            Pen::new(theme.ink().faded(if portrait.vectors.is_empty() { 1.0 } else { 0.45 }), 1.2),
        );
    }
    let longest = portrait.vectors.iter().map(length).filter(|length| length.is_normal()).fold(0.0, f64::max);
    // All vectors share one scale: the largest at which none leaves the frame by more than its margin.
    let room = |arrow: &Arrow| {
        let (from, change) = (tip(arrow, 0.0), pixels(arrow));
        let ends = [[frame.left - OVERHANG, frame.right], [frame.top, frame.bottom + OVERHANG]];
        let along = |k: usize| ((ends[k][usize::from(change[k] > 0.0)] - from[k]) / change[k]).abs();
        along(0).min(along(1))
    };
    let scale = portrait.vectors.iter().map(room).fold(0.3 * (frame.right - frame.left) / longest, f64::min);
    for arrow in portrait
        .vectors
        .iter()
        .filter(|arrow| length(arrow) > 1e-3 * longest && length(arrow) <= longest && longest > 1e-6)
    {
        let key = arrow.variable.map(|i| &phase.variables[i]);
        let pen = Pen::new(key.map_or(theme.together(), |key| variable_pen(scenario, theme, key).colour), 1.6);
        sheet.arrow(vec![tip(arrow, 0.0), tip(arrow, scale)], pen);
        extra.push((Swatch::Arrow(pen), key.map_or("Supply".into(), |key| format!("Impact of {key}"))));
    }
    finish(
        sheet,
        scenario,
        phase,
        portrait,
        &|point| frame.holds([point[0], point[1]]).then(|| frame.at([point[0], point[1]])),
        extra,
    );
}

pub(crate) fn space(sheet: &mut Drawing, look: &Look, scenario: &Scenario, phase: &Phase, portrait: &Portrait) {
    let scales = [0, 1, 2].map(|k| Scale::new(portrait.floor[k], portrait.reach[k], false));
    let rulers = [0, 1, 2].map(|k| Ruler::new(scales[k], &phase.variables[portrait.axes[k]]));
    let spots = |points: &Vec<Vec<f64>>| -> Vec<Spot> {
        points.iter().map(|point| [0, 1, 2].map(|k| scales[k].share(point[k]))).collect()
    };
    let surfaces: Vec<Vec<Vec<Spot>>> =
        portrait.isoclines.iter().map(|one| one.facets.iter().map(spots).collect()).collect();
    let [yaw, pitch] = facing(&surfaces);
    let space = Space::new(sheet, rulers, [look.turn[0] + yaw, look.turn[1] + pitch]);
    let pen = |variable: usize| Pen {
        width: 1.6,
        marker: None,
        ..variable_pen(scenario, look.theme, &phase.variables[variable])
    };
    let facets = portrait
        .isoclines
        .iter()
        .flat_map(|one| one.facets.iter().map(move |facet| (facet, pen(one.variable).colour.faded(0.27))));
    space.facets(sheet, facets.map(|(facet, colour)| (spots(facet), colour)).collect(), None);
    for one in &portrait.isoclines {
        one.lines.iter().for_each(|line| {
            sheet.line(spots(line).into_iter().map(|spot| space.at(spot)).collect(), pen(one.variable))
        });
    }
    let inside = |point: &[f64]| {
        Some(space.spot(point))
            .filter(|spot| spot.iter().all(|share| (0.0..=1.001).contains(share)))
            .map(|spot| space.at(spot))
    };
    let path: Vec<Option<Point>> = portrait.trajectory.iter().map(|state| inside(&on_axes(portrait, state))).collect();
    path.split(Option::is_none)
        .for_each(|run| sheet.line(run.iter().flatten().copied().collect(), Pen::new(look.theme.ink(), 1.2)));
    space.label(sheet);
    for one in &portrait.isoclines {
        let mut middles = one.lines.iter().filter_map(|line| inside(&line[line.len() / 2]));
        middles.any(|at| sheet.label(at, &phase.variables[one.variable], false, true));
    }
    let unnamed = portrait.axes.iter().filter(|&&i| portrait.isoclines.iter().all(|one| one.variable != i));
    let extra = unnamed.map(|&i| (Swatch::Blank, title(scenario, &phase.variables[i]))).collect();
    finish(sheet, scenario, phase, portrait, &inside, extra);
    let held: Vec<&str> = (0..phase.variables.len())
        .filter(|i| !portrait.axes.contains(i))
        .map(|i| phase.variables[i].as_str())
        .collect();
    if !held.is_empty() {
        sheet.note(&format!("Held at the long-run value: {}.", held.join(", ")));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_plane_is_first_seen_edge_on() {
        let level = vec![vec![[0.0, 0.0, 0.2], [1.0, 0.0, 0.2], [1.0, 1.0, 0.2], [0.0, 1.0, 0.2]]];
        assert!((openness(&level, [1.0, 0.12]) - 0.5f64.sin()).abs() < 1e-12);
        assert_eq!(facing(std::slice::from_ref(&level)), FACINGS[0]);
        for rise in (0..40).map(|step| f64::from(step) / 10.0) {
            let along_x = vec![vec![[0.0, 0.0, 0.0], [1.0, 0.0, rise], [1.0, 1.0, rise], [0.0, 1.0, 0.0]]];
            let along_y = vec![vec![[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [1.0, 1.0, rise / 2.0], [0.0, 1.0, rise / 2.0]]];
            let surfaces = [along_x, along_y];
            let turn = facing(&surfaces);
            assert!(surfaces.iter().all(|plane| openness(plane, turn) > 0.15), "{rise}");
        }
    }
}
