//! Labelled horizontal bars.

use super::regions;
use crate::chart::{Frame, Ruler};
use crate::palette::Colour;
use crate::scale::{Scale, extent};
use crate::sheet::{Align, Drawing, Pen, width_of};
use crate::table::Table;
use windthrow_core::views::sweep::Layer;
use windthrow_core::words::rounded;
use windthrow_core::{Scenario, Species};

/// A whisker reaches this many standard errors each way: as far as a sign is in doubt.
const WHISKER: f64 = 3.0;

/// A heading, and under it a bar for each value, with a colour and perhaps a name.
pub(crate) type Group = (String, Vec<(f64, Colour, String)>);

/// The axis reaches to `most`, if that is given. A value that is not finite is said in words and has no bar.
pub(crate) fn draw(sheet: &mut Drawing, groups: &[Group], most: Option<f64>, title: &str) {
    draw_with_margins(sheet, groups, &[], most, title);
}

/// The ends of the whisker about a value, if it has one.
fn whisker(value: f64, margin: Option<&f64>) -> Option<[f64; 2]> {
    margin.filter(|margin| **margin > 0.0 && value.is_finite()).map(|margin| [value - margin, value + margin])
}

/// `margins` has one for each group, or none.
fn draw_with_margins(sheet: &mut Drawing, groups: &[Group], margins: &[f64], most: Option<f64>, title: &str) {
    let ends = groups.iter().enumerate().flat_map(|(g, (_, bars))| {
        bars.iter().flat_map(move |bar| whisker(bar.0, margins.get(g)).unwrap_or([bar.0; 2]))
    });
    let scale = Scale::around(ends.chain(most));
    let names = groups.iter().flat_map(|(_, bars)| bars.iter().map(|bar| width_of(&bar.2))).fold(0.0, f64::max);
    let mut frame = Frame {
        left: 14.0 + names,
        top: sheet.height + 4.0,
        right: sheet.width - 14.0,
        bottom: 0.0,
        x: scale,
        y: Scale::new(0.0, 1.0, false),
    };
    let (ink, x) = (sheet.theme.ink(), move |value: f64| frame.at([value, 0.0])[0]);
    let mut y = frame.top;
    sheet.table = Table::new(&["group", "name", "value"]);
    for (g, (heading, bars)) in groups.iter().enumerate() {
        let single = bars.len() == 1;
        sheet.text([8.0, y + 9.0], heading, ink, Align::Start);
        y += 19.0;
        for (value, colour, name) in bars {
            let (text, end) = (
                rounded(if value.abs() < 1e-12 { 0.0 } else { *value }),
                x(if value.is_finite() { *value } else { 0.0 }),
            );
            sheet.block([x(0.0), y], [end, y + 13.0], *colour);
            sheet.line(vec![[x(0.0), y - 1.0], [x(0.0), y + 14.0]], Pen::new(sheet.theme.muted(), 1.0));
            if let Some(ends) = whisker(*value, margins.get(g)) {
                sheet.line(ends.map(|end| [x(end), y + 6.5]).into(), Pen::new(ink, 1.4));
            }
            sheet.text([8.0, y + 6.5], name, sheet.theme.muted(), Align::Start);
            let after = end.max(x(0.0)) + 5.0;
            let (at, align) = match () {
                () if single && width_of(heading) + width_of(&text) + 30.0 < sheet.width => {
                    ([frame.right, y - 10.0], Align::End)
                }
                () if after + width_of(&text) < sheet.width => ([after, y + 6.5], Align::Start),
                () if x(0.0) - frame.left > width_of(&text) => ([x(0.0) - 5.0, y + 6.5], Align::End),
                () => ([frame.right, y - 10.0], Align::End),
            };
            sheet.description += &format!("{heading}{}{name}: {text}. ", if name.is_empty() { "" } else { ", " });
            sheet.text(at, text, sheet.theme.muted(), align);
            sheet.table.rows.push(vec![heading.as_str().into(), name.as_str().into(), (*value).into()]);
            y += 16.0;
        }
        y += 3.0;
    }
    frame.bottom = y + 2.0;
    frame.rule_below(sheet, &Ruler::new(scale, title));
}

/// A bar for each species. Many species stand side by side, in order of rank.
pub(crate) fn species(
    sheet: &mut Drawing,
    scenario: &Scenario,
    value: impl Fn(&Species) -> Option<f64>,
    most: Option<f64>,
    title: &str,
) {
    let all = scenario.species();
    let values: Vec<f64> = all.iter().map(|one| value(one).unwrap_or(f64::NAN)).collect();
    of_species(sheet, &all, &values, &[], most, title);
}

/// The same for estimates, with a whisker about each that has an error.
pub(crate) fn estimates(
    sheet: &mut Drawing,
    scenario: &Scenario,
    value: impl Fn(&Species) -> Option<f64>,
    error: impl Fn(&Species) -> Option<f64>,
    title: &str,
) {
    let all = scenario.species();
    let values: Vec<f64> = all.iter().map(|one| value(one).unwrap_or(f64::NAN)).collect();
    let margins: Vec<f64> = all.iter().map(|one| WHISKER * error(one).unwrap_or(0.0)).collect();
    of_species(sheet, &all, &values, &margins, None, title);
    if margins.iter().any(|margin| *margin > 0.0) {
        sheet.note("A thin line reaches three standard errors each way. If it crosses 0, the sign is not known.");
    }
}

fn of_species(sheet: &mut Drawing, all: &[Species], values: &[f64], margins: &[f64], most: Option<f64>, title: &str) {
    let theme = sheet.theme;
    if all.len() <= 6 {
        let group = |s: usize| (all[s].label.clone(), vec![(values[s], theme.species(all, s), String::new())]);
        return draw_with_margins(sheet, &(0..all.len()).map(group).collect::<Vec<_>>(), margins, most, title);
    }
    let x = Ruler {
        whole: true,
        ..Ruler::new(Scale::new(0.4, all.len() as f64 + 0.6, false), "Species, in the model's order")
    };
    let frame = Frame::new(sheet, x, Ruler::new(Scale::around(values.iter().copied().chain(most)), title), 130.0);
    sheet.table = Table::new(&["species", "value"]);
    for (s, &value) in values.iter().enumerate() {
        frame.block(
            sheet,
            [s as f64 + 0.6, 0.0],
            [s as f64 + 1.4, if value.is_finite() { value } else { 0.0 }],
            theme.species(all, s),
        );
        if let Some(ends) = whisker(value, margins.get(s)) {
            frame.curve(sheet, ends.map(|end| [s as f64 + 1.0, end]), Pen::new(theme.ink(), 1.2));
        }
        sheet.table.rows.push(vec![all[s].key.as_str().into(), value.into()]);
    }
    let [least, greatest] = extent(values.iter().copied()).map(rounded);
    sheet.description = format!("The values of the {} species run from {least} to {greatest}.", all.len());
    sheet.frame = None;
}

/// The number of cases with each outcome.
pub(crate) fn tally(sheet: &mut Drawing, layer: &Layer) {
    let group = |outcome| {
        (
            regions::full_name(&layer.species, outcome),
            vec![(outcome.count as f64, sheet.theme.outcome(&layer.species, outcome), String::new())],
        )
    };
    let groups: Vec<Group> = layer.outcomes.iter().take(40).map(group).collect();
    draw(sheet, &groups, None, "Number of cases");
    regions::key(sheet, &layer.species);
}
