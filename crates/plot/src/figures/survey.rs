//! A survey's diversity against its treatments: each site as a dot, and each mean with its standard error.

use super::{Look, curve};
use crate::chart::{Frame, Ruler};
use crate::scale::Scale;
use crate::sheet::{Drawing, Pen, Swatch};
use crate::table::{Cell, Table};
use windthrow_core::Scenario;
use windthrow_core::views::survey::{Survey, Treatment};
use windthrow_core::words::rounded;

/// The share of the axis that is added at each end, so that no error bar lies on the frame.
const MARGIN: f64 = 0.06;
/// In pixels: half the width of an error bar's caps, and how far a site's dot stands to its right.
const CAP: f64 = 4.0;
const ASIDE: f64 = 9.0;
const DIAMOND: usize = 1;

fn place(treatment: &Treatment) -> f64 {
    treatment.values.0[0].1
}

fn widened(Scale { from, to, log }: Scale) -> Scale {
    match log {
        true => Scale::new(from * (from / to).powf(MARGIN), to * (to / from).powf(MARGIN), true),
        false => Scale::new(from - MARGIN * (to - from), to + MARGIN * (to - from), false),
    }
}

fn table(survey: &Survey, with_truth: bool) -> Table {
    let axes = survey.treatments.iter().take(1).flat_map(|first| &first.values.0).map(|(key, _)| key.as_str());
    let mut table = Table::new(&axes.chain(["sites", "mean", "standard error"]).collect::<Vec<_>>());
    table.columns.extend(with_truth.then(|| "whole sites".into()));
    for one in &survey.treatments {
        let numbers =
            one.values.0.iter().map(|(_, value)| *value).chain([one.sites as f64, one.mean, one.standard_error]);
        table.rows.push(numbers.chain(with_truth.then_some(one.whole)).map(Cell::from).collect());
    }
    table
}

fn description(survey: &Survey, with_truth: bool) -> String {
    let sampled = survey.treatments.iter().filter(|one| one.sites > 0);
    let point = |one: &Treatment| {
        let truth = if with_truth { format!(" against {} in whole sites", rounded(one.whole)) } else { String::new() };
        format!("{}{truth} at {}", rounded(one.mean), rounded(place(one)))
    };
    match sampled.map(point).collect::<Vec<_>>()[..] {
        [] => "No quadrat has been counted yet.".into(),
        ref points => format!("{} in a quadrat has a mean of {}.", survey.index.label(), points.join(", ")),
    }
}

pub(crate) fn draw(sheet: &mut Drawing, look: &Look, scenario: &Scenario, survey: &Survey, with_truth: bool) {
    let (theme, treatments) = (look.theme, &survey.treatments);
    let tops =
        treatments.iter().flat_map(|one| [one.mean + one.standard_error, if with_truth { one.whole } else { 0.0 }]);
    let heights = Scale::around(survey.sites.iter().map(|site| site.mean).chain(tops).chain([1.0]));
    let title = format!("{}{}", survey.index.label(), if with_truth { "" } else { " in a quadrat" });
    let across = curve::ruler(scenario, 0);
    let frame = Frame::new(
        sheet,
        Ruler { scale: widened(across.scale), ..across },
        Ruler::new(heights, title),
        look.tall(0.55),
    );
    let (found, truth) = (Pen::new(theme.together(), 2.0), Pen::new(theme.ink(), 1.5).dashed());
    let faint = theme.ink().faded(0.45);

    // With a second axis, each of its values has a line of its own.
    for line in treatments.chunks(scenario.axes()[0].count) {
        let sampled = line.iter().filter(|one| one.sites > 0);
        frame.curve(sheet, sampled.map(|one| [place(one), one.mean]), Pen { width: 1.2, ..found });
        if with_truth {
            frame.curve(sheet, line.iter().map(|one| [place(one), one.whole]), truth);
        }
    }
    for site in survey.sites.iter().filter(|site| site.mean.is_finite()) {
        let [x, y] = frame.at([place(&treatments[site.treatment]), site.mean]);
        sheet.disc([x + ASIDE, y], 2.2, faint);
    }
    for one in treatments {
        if with_truth && one.whole.is_finite() {
            sheet.marker(frame.at([place(one), one.whole]), DIAMOND, 3.5, truth.colour);
        }
        if one.standard_error > 0.0 {
            let ends = [-1.0, 1.0].map(|sign| frame.at([place(one), one.mean + sign * one.standard_error]));
            sheet.line(ends.into(), found);
            ends.into_iter().for_each(|[x, y]| sheet.line(vec![[x - CAP, y], [x + CAP, y]], found));
        }
        if one.sites > 0 {
            sheet.disc(frame.at([place(one), one.mean]), 3.5, found.colour);
        }
    }
    let mut legend = vec![
        (Swatch::Marker(found.colour, 0), "Mean ± standard error of the sites".to_string()),
        (Swatch::Plant(faint, 0, 2.2), "Mean of one site's quadrats".into()),
    ];
    legend.extend(
        with_truth.then(|| (Swatch::Curve(Pen { marker: Some(DIAMOND), ..truth }), "Truth: whole sites".into())),
    );
    sheet.legend(legend);
    if let [_, others @ ..] = scenario.axes()
        && let Some(second) = others.first()
    {
        sheet.note(&format!("Each line is one value of {}. The table tells them apart.", second.name));
    }
    (sheet.table, sheet.description) = (table(survey, with_truth), description(survey, with_truth));
}
