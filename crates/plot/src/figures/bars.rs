//! Labelled horizontal bars.

use super::regions;
use crate::chart::{Frame, Ruler};
use crate::palette::{Colour, FEW};
use crate::scale::{Scale, extent};
use crate::sheet::{Align, Drawing, Pen, Swatch, width_of, wrapped};
use crate::table::Table;
use windthrow_core::Kind;
use windthrow_core::views::sweep::{Community, Layer};
use windthrow_core::words::rounded;
use windthrow_core::{Scenario, Species};

/// A whisker reaches this many standard errors each way: as far as a sign is in doubt.
const WHISKER: f64 = 3.0;

/// The arrow of an unlimited value is this many times as long as the longest bar.
const UNLIMITED_REACH: f64 = 1.25;

/// The room for a number.
const NUMBER: f64 = 52.0;

/// A heading, and under it a bar for each value, with a colour and perhaps a name.
pub(crate) type Group = (String, Vec<(f64, Colour, String)>);

/// The axis reaches to `most`, if that is given. An unlimited value has an arrow to the end of the axis.
pub(crate) fn draw(sheet: &mut Drawing, groups: &[Group], most: Option<f64>, title: &str) {
    draw_with_margins(sheet, groups, &[], most, title);
}

/// A scale around the finite values, with room on the side of any that is unlimited.
fn reaching(values: Vec<f64>) -> Scale {
    let size = extent(values.iter().map(|value| value.abs()))[1];
    let reach = if size > 0.0 { UNLIMITED_REACH * size } else { 1.0 };
    Scale::around(values.into_iter().map(|value| value.clamp(-reach, reach)))
}

/// The ends of the whisker about a value, if it has one.
fn whisker(value: f64, margin: Option<&f64>) -> Option<[f64; 2]> {
    margin.filter(|margin| **margin > 0.0 && value.is_finite()).map(|margin| [value - margin, value + margin])
}

/// `margins` has one for each bar, or none.
fn draw_with_margins(sheet: &mut Drawing, groups: &[Group], margins: &[f64], most: Option<f64>, title: &str) {
    let bars = groups.iter().flat_map(|(_, bars)| bars).enumerate();
    let ends = bars.flat_map(|(b, bar)| whisker(bar.0, margins.get(b)).unwrap_or([bar.0; 2]));
    let mut margins = margins.iter();
    let scale = reaching(ends.chain(most).collect());
    let names = groups.iter().flat_map(|(_, bars)| bars.iter().map(|bar| width_of(&bar.2))).fold(0.0, f64::max);
    let mut frame = Frame {
        left: 14.0 + names,
        top: sheet.height + 4.0,
        // A lone bar has its number above it, and the others at their ends.
        right: sheet.width - if groups.iter().any(|(_, bars)| bars.len() > 1) { NUMBER } else { 14.0 },
        bottom: 0.0,
        x: scale,
        y: Scale::new(0.0, 1.0, false),
    };
    let (ink, x) = (sheet.theme.ink(), move |value: f64| frame.at([value, 0.0])[0]);
    let mut y = frame.top;
    sheet.table = Table::new(&["group", "name", "value"]);
    for (heading, bars) in groups {
        let single = bars.len() == 1;
        for line in wrapped(heading, sheet.width - 16.0) {
            sheet.text([8.0, y + 9.0], line, ink, Align::Start);
            y += 15.0;
        }
        y += 4.0;
        for (value, colour, name) in bars {
            let (text, end) = (
                rounded(if value.abs() < 1e-12 { 0.0 } else { *value }),
                x(if value.is_nan() { 0.0 } else { value.clamp(scale.from, scale.to) }),
            );
            if value.is_infinite() {
                let neck = end - 9.0 * value.signum();
                sheet.polygon(
                    vec![[x(0.0), y], [neck, y], [end, y + 6.5], [neck, y + 13.0], [x(0.0), y + 13.0]],
                    *colour,
                );
            } else {
                sheet.block([x(0.0), y], [end, y + 13.0], *colour);
            }
            sheet.line(vec![[x(0.0), y - 1.0], [x(0.0), y + 14.0]], Pen::new(sheet.theme.muted(), 1.0));
            let tips = whisker(*value, margins.next()).map(|ends| ends.map(x));
            if let Some(tips) = tips {
                sheet.line(tips.map(|tip| [tip, y + 6.5]).into(), Pen::new(ink, 1.4));
                tips.into_iter().for_each(|tip| sheet.line(vec![[tip, y + 3.0], [tip, y + 10.0]], Pen::new(ink, 1.0)));
            }
            sheet.text([8.0, y + 6.5], name, sheet.theme.muted(), Align::Start);
            let after = tips.map_or(end, |[_, right]| right).max(x(0.0)) + 5.0;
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
    of_species(sheet, scenario, &|one| Some((value(one)?, 0.0)), None, most, title);
}

/// A species' value, and the standard error of that.
pub(crate) type Reading<'a> = &'a dyn Fn(&Species) -> Option<(f64, f64)>;

/// Other values that are drawn beside the main ones.
#[derive(Clone, Copy)]
pub(crate) struct Comparison<'a> {
    pub reading: Reading<'a>,
    /// The short names of the main bar and of its own.
    pub names: [&'a str; 2],
    pub description: &'a str,
}

impl<'a> Comparison<'a> {
    pub fn pinned(reading: Reading<'a>, description: &'a str) -> Self {
        Self { reading, names: ["Now", "Pinned"], description }
    }
}

/// The same for estimates, with a whisker about each that has an error, and perhaps with others beside them.
pub(crate) fn estimates(
    sheet: &mut Drawing,
    scenario: &Scenario,
    now: Reading,
    other: Option<Comparison>,
    title: &str,
) {
    of_species(sheet, scenario, now, other, None, title);
    let readings = || [now].into_iter().chain(other.map(|other| other.reading));
    let has_error = |one: &Species| readings().any(|read| read(one).is_some_and(|own| own.1 > 0.0));
    if scenario.species().iter().any(has_error) {
        sheet.note("A whisker reaches three standard errors each way. If it crosses 0, the sign is not known.");
    }
}

fn of_species(
    sheet: &mut Drawing,
    scenario: &Scenario,
    now: Reading,
    other: Option<Comparison>,
    most: Option<f64>,
    title: &str,
) {
    let (theme, all) = (sheet.theme, scenario.species());
    let read = |reading: Reading, s: usize| reading(&all[s]).map(|(value, error)| (value, WHISKER * error));
    let present = |s: usize| read(now, s).unwrap_or((f64::NAN, 0.0));
    let before = |s: usize| read(other?.reading, s);
    let other = other.filter(|_| (0..all.len()).any(|s| before(s).is_some()));
    let [own_name, other_name] = other.map_or([""; 2], |other| other.names);
    if all.len() <= FEW {
        let (mut groups, mut margins) = (Vec::new(), Vec::new());
        for (s, one) in all.iter().enumerate() {
            let ((value, margin), colour) = (present(s), theme.species(&all, s));
            let mut bars = vec![(value, colour, own_name.into())];
            margins.push(margin);
            if let Some((value, margin)) = before(s) {
                bars.push((value, Pen::ghost(colour).colour, other_name.into()));
                margins.push(margin);
            }
            groups.push((one.label.clone(), bars));
        }
        draw_with_margins(sheet, &groups, &margins, most, title);
        return other.into_iter().for_each(|other| sheet.note(other.description));
    }
    let x = Ruler {
        whole: true,
        ..Ruler::new(Scale::new(0.4, all.len() as f64 + 0.6, false), "Species, in the model's order")
    };
    let readings = (0..all.len()).flat_map(|s| [present(s)].into_iter().chain(before(s)));
    let ends = readings.flat_map(|(value, margin)| [value - margin, value + margin, value]);
    let frame = Frame::new(sheet, x, Ruler::new(reaching(ends.chain(most).collect()), title), 130.0);
    let level = Pen::new(theme.ink().faded(0.6), 2.5);
    sheet.table = Table::new(&["species", "value"]);
    for (s, one) in all.iter().enumerate() {
        let ((value, margin), middle) = (present(s), s as f64 + 1.0);
        let top = if value.is_nan() { 0.0 } else { value.clamp(frame.y.from, frame.y.to) };
        let neck = if value.is_infinite() { 0.88 * top } else { top };
        let outline = [[-0.4, 0.0], [-0.4, neck], [0.0, top], [0.4, neck], [0.4, 0.0]];
        sheet.polygon(outline.map(|[x, y]| frame.at([middle + x, y])).into(), theme.species(&all, s));
        if let Some(ends) = whisker(value, Some(&margin)) {
            frame.curve(sheet, ends.map(|end| [middle, end]), Pen::new(theme.ink(), 1.2));
        }
        if let Some((value, _)) = before(s) {
            frame.curve(sheet, [[middle - 0.4, value], [middle + 0.4, value]], level);
        }
        sheet.table.rows.push(vec![one.key.as_str().into(), value.into()]);
    }
    if (0..all.len()).any(|s| present(s).0.is_infinite()) {
        sheet.note("A pointed bar is unlimited.");
    }
    if let Some(other) = other {
        sheet.legend(vec![(Swatch::Curve(level), other.description.into())]);
    }
    let [least, greatest] = extent((0..all.len()).map(|s| present(s).0)).map(rounded);
    sheet.description = format!("The values of the {} species run from {least} to {greatest}.", all.len());
    sheet.frame = None;
}

/// The number of cases with each outcome.
pub(crate) fn tally(sheet: &mut Drawing, layer: &Layer) {
    const MOST_TALLIED: usize = 40;
    let group = |outcome: &Community| {
        (
            regions::full_name(&layer.species, outcome),
            vec![(outcome.count as f64, sheet.theme.outcome(&layer.species, outcome), String::new())],
        )
    };
    // Unresolved outcomes differ only in who is in doubt, and share one bar.
    let (unresolved, mut outcomes): (Vec<Community>, Vec<Community>) =
        layer.outcomes.iter().cloned().partition(|outcome| outcome.kind == Kind::Unresolved);
    let count = unresolved.iter().map(|outcome| outcome.count).sum();
    outcomes.truncate(MOST_TALLIED);
    outcomes.extend(unresolved.into_iter().next().map(|mut outcome| {
        outcome.count = count;
        outcome
    }));
    let groups: Vec<Group> = outcomes.iter().map(group).collect();
    draw(sheet, &groups, None, "Number of cases");
}
