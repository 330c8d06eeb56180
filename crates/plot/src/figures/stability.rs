//! Equilibria along a gradient, the matrix at one of them, and what follows from it.

use super::{Look, output_title, parameter_title, variable_pen};
use crate::chart::{Frame, Ruler};
use crate::scale::{Scale, extent};
use crate::sheet::{Align, Drawing, Pen, Swatch};
use crate::table::{Cell, Table};
use windthrow_core::Scenario;
use windthrow_core::views::phase::Phase;
use windthrow_core::words::{rounded, significant};

pub(crate) fn assembly(sheet: &mut Drawing, look: &Look, phase: &Phase) {
    let most = phase.assemblies[0].local.len() as f64;
    let x = Ruler { whole: true, ..Ruler::new(Scale::new(0.0, most + 0.1, false), "Prey species in the region") };
    let y =
        Scale::around(phase.assemblies.iter().flat_map(|one| one.local.iter().copied().chain([one.local[0] * most])));
    let frame = Frame::new(sheet, x, Ruler::new(y, "Prey species in a patch"), look.tall(0.6));
    let mut legend = Vec::new();
    sheet.table = Table::new(&["predator", "pool", "regional", "local"]);
    for (k, one) in phase.assemblies.iter().enumerate() {
        let (pen, name) = (
            Pen::marked(look.theme.series(3 - k), k),
            if one.with_others { "With the predator" } else { "With no predator" },
        );
        let points: Vec<[f64; 2]> =
            one.regional.iter().zip(&one.local).map(|(&regional, &local)| [regional.into(), local]).collect();
        frame.curve(sheet, [[0.0, 0.0], [most, one.local[0] * most]], Pen::new(pen.colour, 1.0).dashed());
        frame.curve(sheet, [[0.0, 0.0]].into_iter().chain(points.clone()), Pen { marker: None, ..pen });
        for (pool, point) in (1..).zip(&points) {
            sheet.marker(frame.at(*point), k, 4.5, pen.colour);
            sheet.table.rows.push(vec![name.into(), f64::from(pool).into(), point[0].into(), point[1].into()]);
        }
        let [regional, local] = points[points.len() - 1];
        sheet.description += &format!("{name}: {regional} in the region, and {} in a patch. ", rounded(local));
        legend.push((Swatch::Curve(pen), name.into()));
    }
    legend.push((Swatch::Curve(Pen::new(look.theme.muted(), 1.0).dashed()), "In proportion".into()));
    sheet.legend(legend);
    sheet.frame = None;
}

pub(crate) fn branches(sheet: &mut Drawing, look: &Look, scenario: &Scenario, phase: &Phase) {
    let (x, count) = (super::curve::ruler(scenario, 0), phase.variables.len());
    let height = match count {
        1 if phase.in_steps => 260.0,
        2 if phase.in_steps => 160.0,
        1 | 2 => 110.0,
        _ => 64.0,
    };
    for (i, key) in phase.variables.iter().enumerate() {
        let range = |stable: bool| {
            let branches = phase.branches.iter().filter(|branch| branch.stable == stable);
            extent(branches.flat_map(|branch| &branch.states).map(|state| state[i]))
        };
        let (stable, unstable) = (range(true), range(false));
        // An unstable branch may run off to any size, and must not squeeze the stable ones.
        let size = stable[1].max(-stable[0]);
        let reach = if size > 0.0 { 3.0 * size } else { f64::INFINITY };
        let in_reach = unstable.into_iter().filter(|end| end.is_finite()).map(|end| end.clamp(-reach, reach));
        let visited = || phase.visits.iter().flat_map(|one| one.states.iter().map(move |state| [one.at, state[i]]));
        let y = Scale::around(stable.into_iter().chain(in_reach).chain(visited().map(|[_, value]| value)));
        let title = if i + 1 == count { parameter_title(scenario, &phase.along) } else { String::new() };
        let frame = Frame::new(sheet, Ruler::new(x.scale, title), Ruler::new(y, key), height);
        let colour = variable_pen(scenario, look.theme, key).colour;
        visited().for_each(|point| sheet.disc(frame.at(point), 1.0, look.theme.ink().faded(0.55)));
        let mut drawn: Vec<&windthrow_core::views::phase::Branch> = phase
            .branches
            .iter()
            .filter(|branch| branch.stable || branch.states.iter().any(|state| state[i] != 0.0))
            .collect();
        windthrow_core::order::sort(&mut drawn, |branch| u8::from(branch.stable).into());
        for branch in drawn {
            let pen = if branch.stable { Pen::new(colour, 2.6) } else { Pen::new(colour.faded(0.7), 1.0).dashed() };
            frame.curve(sheet, branch.at.iter().zip(&branch.states).map(|(&at, state)| [at, state[i]]), pen);
        }
        let now = scenario.value(&phase.along).unwrap_or(f64::NAN);
        frame.curve(sheet, [[now, y.from], [now, y.to]], Pen::new(look.theme.ink(), 1.0));
        sheet.height -= if i + 1 == count { 0.0 } else { 22.0 };
    }
    let muted = look.theme.muted();
    let styles = [
        (Pen::new(muted, 2.6), "Stable"),
        (Pen::new(muted, 1.0).dashed(), "Unstable"),
        (Pen::new(look.theme.ink(), 1.0), "Present value"),
    ];
    let visits = (!phase.visits.is_empty())
        .then(|| (Swatch::Marker(look.theme.ink().faded(0.55), 0), "Visited in the long run".into()));
    sheet.legend(styles.into_iter().map(|(pen, name)| (Swatch::Curve(pen), name.into())).chain(visits).collect());
    variable_key(sheet, scenario, phase);
    sheet.table = Table::new(
        &[&["branch", "stability", &phase.along][..], &phase.variables.iter().map(String::as_str).collect::<Vec<_>>()]
            .concat(),
    );
    for (k, branch) in (1..).zip(&phase.branches) {
        let head =
            |at: f64| [f64::from(k).into(), (if branch.stable { "stable" } else { "unstable" }).into(), at.into()];
        sheet.table.rows.extend(
            branch
                .at
                .iter()
                .zip(&branch.states)
                .map(|(&at, state)| head(at).into_iter().chain(state.iter().map(|&x| Cell::from(x))).collect()),
        );
    }
    for visits in &phase.visits {
        let row = |state: &Vec<f64>| {
            [0.0.into(), "visited".into(), visits.at.into()]
                .into_iter()
                .chain(state.iter().map(|&x| Cell::from(x)))
                .collect()
        };
        sheet.table.rows.extend(visits.states.iter().map(row));
    }
    sheet.description = format!(
        "{} branches, {} of them stable.",
        phase.branches.len(),
        phase.branches.iter().filter(|branch| branch.stable).count()
    );
    sheet.frame = None;
}

fn variable_key(sheet: &mut Drawing, scenario: &Scenario, phase: &Phase) {
    let meaning = |key: &String| {
        Some(output_title(scenario, key))
            .filter(|label| label != key)
            .map(|label| format!("{key}: {}", label.trim_start_matches("Patches: ")))
    };
    let meanings: Vec<String> = phase.variables.iter().filter_map(meaning).collect();
    if !meanings.is_empty() {
        sheet.note(&meanings.join(" · "));
    }
}

pub(crate) fn matrix(sheet: &mut Drawing, scenario: &Scenario, phase: &Phase, rows: &[Vec<f64>]) {
    let (theme, top, n) = (sheet.theme, sheet.height + 22.0, rows.len() as f64);
    let width = ((sheet.width - 44.0) / n).min(78.0);
    let (left, most) =
        ((sheet.width - width * n + 32.0) / 2.0, extent(rows.iter().flatten().map(|value| value.abs()))[1].max(1e-300));
    sheet.table = Table::new(&["row", "column", "value"]);
    for (i, (row, key)) in rows.iter().zip(&phase.variables).enumerate() {
        let y = top + 28.0 * i as f64;
        sheet.text([left + width * (i as f64 + 0.5), top - 10.0], key, theme.muted(), Align::Middle);
        sheet.text([left - 6.0, y + 14.0], key, theme.muted(), Align::End);
        for (j, &value) in row.iter().enumerate() {
            let (x, tint) = (left + width * j as f64, if value < 0.0 { theme.series(5) } else { theme.together() });
            let text = match value.abs() / most {
                _ if !value.is_finite() => "–".into(),
                share if share < 1e-12 => "0".into(),
                _ if width < 50.0 => format!("{value:.2}").replacen("0.", ".", 1).replace('-', "−"),
                _ => rounded(significant(value, if value.abs() < 1e-3 { 1 } else { 2 })),
            };
            let depth = if value.is_finite() { 0.5 * (value.abs() / most).sqrt() } else { 0.0 };
            sheet.block(
                [x + 1.0, y + 1.0],
                [x + width - 1.0, y + 27.0],
                theme.paper().towards(theme.muted(), 0.06).towards(tint, depth),
            );
            sheet.text([x + width / 2.0, y + 14.0], text, theme.ink(), Align::Middle);
            sheet.table.rows.push(vec![key.as_str().into(), phase.variables[j].as_str().into(), value.into()]);
        }
    }
    sheet.height = top + 28.0 * n + 6.0;
    variable_key(sheet, scenario, phase);
}

pub(crate) fn eigenvalues(sheet: &mut Drawing, look: &Look, phase: &Phase) {
    let (values, in_steps) = (&phase.eigenvalues, phase.in_steps);
    let [low, high] = extent(values.iter().map(|value| value[0]).chain(if in_steps { [-1.0, 1.0] } else { [0.0; 2] }));
    let swing = extent(values.iter().map(|value| value[1]))[1].max(if in_steps { 1.0 } else { 0.2 * (high - low) });
    let room = 0.12 * (high - low).max(swing);
    let (mut x, mut y, height) = ([low - room, high + room], 1.2 * swing, look.tall(0.42));
    if in_steps {
        // Both axes take one scale, so that the circle is round.
        const AXIS_ROOM: f64 = 76.0;
        let aspect = (sheet.width - AXIS_ROOM) / height;
        y = y.max((x[1] - x[0]) / 2.0 / aspect);
        x = [-1.0, 1.0].map(|side| (x[0] + x[1]) / 2.0 + side * y * aspect);
    }
    let x = Ruler::new(Scale::new(x[0], x[1], false), "Real part");
    let frame = Frame::new(sheet, x, Ruler::new(Scale::new(-y, y, false), "Imaginary part"), height);
    let edge = Pen::new(look.theme.muted(), 1.2).dashed();
    if in_steps {
        frame.curve(sheet, (0..=72).map(|i| (f64::from(i) * std::f64::consts::TAU / 72.0).sin_cos().into()), edge);
    } else {
        frame.curve(sheet, [[0.0, frame.y.from], [0.0, frame.y.to]], edge);
    }
    sheet.table = Table::new(&["real", "imaginary"]);
    for &value in values {
        sheet.disc(frame.at(value), 4.5, look.theme.ink());
        sheet.table.rows.push(value.map(Cell::from).into());
    }
    sheet.legend(vec![
        (Swatch::Marker(look.theme.ink(), 0), "Eigenvalue".into()),
        (Swatch::Curve(edge), "Edge of stability".into()),
    ]);
    sheet.frame = None;
}
