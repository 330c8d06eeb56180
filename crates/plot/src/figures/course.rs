//! Figures of what happens through time.

use super::{Look, bars, diagram, pin, swings, variable_pen};
use crate::chart::{Frame, Ruler};
use crate::lattice::Painter;
use crate::palette::FEW;
use crate::scale::{Scale, extent};
use crate::sheet::{Drawing, Pen, Point, Swatch, Texture};
use crate::table::Table;
use windthrow_core::views::diagram::Meaning;
use windthrow_core::views::outcome::Losses;
use windthrow_core::views::run::{Course, Run};
use windthrow_core::words::rounded;
use windthrow_core::{Scenario, Species};

fn time_title(scenario: &Scenario) -> String {
    match scenario.model().time_unit.as_str() {
        "time units" => "Time".into(),
        unit => format!("Time ({unit})"),
    }
}

fn series<'a>(course: &'a Course, one: &Species) -> &'a [f64] {
    course.series.get(&one.variable).map_or(&[], Vec::as_slice)
}

fn points<'a>(course: &'a Course, values: &'a [f64]) -> impl Iterator<Item = Point> + 'a {
    course.time.iter().zip(values).map(|(&time, &value)| [time, value])
}

/// For each species, its abundance and those of all before it, added up.
fn heaps(species: &[Species], course: &Course) -> Vec<Vec<f64>> {
    let mut heap = vec![0.0; course.time.len()];
    let add = |one: &Species| {
        heap.iter_mut().zip(series(course, one)).for_each(|(heap, value)| *heap += value);
        heap.clone()
    };
    species.iter().map(add).collect()
}

/// Many species, as one band each from the bottom up. Says whether it drew running means.
fn stack(sheet: &mut Drawing, frame: &Frame, species: &[Species], course: &Course) -> bool {
    let heaps = heaps(species, course);
    let is_smear = heaps.iter().any(|heap| swings::is_smear(frame, &course.time, heap));
    for (s, heap) in heaps.iter().enumerate().rev() {
        let mut edge: Vec<Point> = match is_smear {
            true => swings::windows(frame, &course.time, heap).iter().map(|one| [one.time, one.mean]).collect(),
            false => points(course, heap).collect(),
        };
        edge.extend([course.time.last(), course.time.first()].into_iter().flatten().map(|&time| [time, 0.0]));
        let mut edge: Vec<Point> = edge.into_iter().map(|point| frame.at(point)).collect();
        edge.dedup_by(|next, kept| crate::sheet::distance(*next, *kept) < 1.0);
        // Neighbours on the ramp are much alike, so every other one is paler.
        let colour = sheet.theme.species(species, s).towards(sheet.theme.paper(), 0.2 * (s % 2) as f64);
        sheet.polygon(edge, colour);
    }
    is_smear
}

/// One species' curve, or its range and mean if it swings too fast for that. Says whether it does.
fn trace(sheet: &mut Drawing, frame: &Frame, course: &Course, values: &[f64], pen: Pen, with_range: bool) -> bool {
    if !swings::is_smear(frame, &course.time, values) {
        frame.curve(sheet, points(course, values), pen);
        return false;
    }
    let windows = swings::windows(frame, &course.time, values);
    if with_range {
        let (tops, bottoms) = (windows.iter(), windows.iter().rev());
        let edge = tops.map(|one| [one.time, one.greatest]).chain(bottoms.map(|one| [one.time, one.least]));
        sheet.polygon(edge.map(|point| frame.at(point)).collect(), pen.colour.faded(0.2));
    }
    frame.curve(sheet, windows.iter().map(|one| [one.time, one.mean]), pen);
    true
}

pub(crate) fn draw(
    sheet: &mut Drawing,
    look: &Look,
    scenario: &Scenario,
    course: &Course,
    baseline: Option<&Course>,
    pinned: Option<&Course>,
) {
    let (species, theme) = (scenario.species(), look.theme);
    let pinned = scenario.pin().zip(pinned).map(|(pin, course)| (pin, pin.species(), course));
    let is_stacked = species.len() > FEW || pinned.as_ref().is_some_and(|(_, species, _)| species.len() > FEW);
    let [start, end] = extent(course.time.iter().copied());
    // A running lattice's window keeps its width from the start, so that the curves do not squeeze as they grow.
    let end = if look.height.is_some() && scenario.has_lattice() { end.max(start + 300.0) } else { end };
    let heights = |species: &[Species], course: &Course| match is_stacked {
        true => heaps(species, course).pop().unwrap_or_default(),
        false => species.iter().flat_map(|one| series(course, one)).copied().collect(),
    };
    let own = [course].into_iter().chain(baseline).flat_map(|course| heights(&species, course));
    let y = Scale::around(own.chain(pinned.iter().flat_map(|(_, species, course)| heights(species, course))));
    // A lattice's shares keep one axis, which does not jump as it runs.
    let y = if scenario.has_lattice() && y.to < 1.07 { Scale::new(0.0, 1.0, false) } else { y };
    let axes = |sheet: &mut Drawing| {
        let x = Ruler::new(Scale::new(start, end, false), time_title(scenario));
        Frame::new(sheet, x, Ruler::new(y, &scenario.model().abundance), look.tall(0.5))
    };
    let frame = axes(sheet);
    let (mut legend, plain_pen) = (Vec::new(), |colour| Pen::new(colour, 1.4).dashed());
    let mut plain =
        if scenario.has_lattice() { "Well-mixed prediction" } else { "Under steady disturbance" }.to_string();
    if is_stacked {
        let mut has_means = stack(sheet, &frame, &species, course);
        if let Some(baseline) = baseline {
            trace(sheet, &frame, baseline, &heights(&species, baseline), plain_pen(theme.muted()), false);
            plain += " of the total";
        }
        // Bands cannot lie on bands, so the pinned ones get the same axes again.
        if let Some((_, species, course)) = &pinned {
            sheet.note(&pin::name(scenario));
            let second = axes(sheet);
            has_means |= stack(sheet, &second, species, course);
            sheet.frame = Some(frame);
        }
        let band = |s: usize| (Swatch::Area(theme.species(&species, s), Texture::Plain), species[s].label.clone());
        legend
            .extend((0..species.len()).filter(|&s| species.len() <= FEW || s == 0 || s + 1 == species.len()).map(band));
        let note = if has_means { "One band for each, as running means" } else { "One band for each" };
        legend.push((Swatch::Blank, note.into()));
    } else {
        let (mut has_means, mut strangers) = (false, Vec::new());
        if let Some((pin, theirs, course)) = &pinned {
            for one in theirs {
                let pen = Pen::ghost(variable_pen(pin, theme, &one.variable).colour);
                has_means |= trace(sheet, &frame, course, series(course, one), pen, false);
                let is_known = |own: &Species| {
                    own.label == one.label && variable_pen(scenario, theme, &own.variable).colour.rgb == pen.colour.rgb
                };
                strangers.extend(
                    (!species.iter().any(is_known)).then(|| (Swatch::Curve(pen), format!("{}, pinned", one.label))),
                );
            }
        }
        for one in &species {
            let width = if course.time.len() > 520 { 1.3 } else { 1.8 };
            let pen = Pen { width, ..variable_pen(scenario, theme, &one.variable) };
            if let Some(baseline) = baseline {
                has_means |= trace(sheet, &frame, baseline, series(baseline, one), plain_pen(pen.colour), false);
            }
            has_means |= trace(sheet, &frame, course, series(course, one), pen, true);
            legend.push((Swatch::Curve(pen), one.label.clone()));
        }
        let range = Swatch::Area(theme.muted().faded(0.25), Texture::Plain);
        legend.extend(has_means.then(|| (range, "Fast swings, about a running mean".into())));
        legend.extend(pinned.as_ref().map(|_| pin::entry(sheet, scenario)));
        legend.extend(strangers);
    }
    legend.extend(baseline.map(|_| (Swatch::Curve(plain_pen(theme.muted())), plain)));
    sheet.legend(legend);
    let last = |one: &Species| Some(format!(" {}: {}.", one.label, rounded(*series(course, one).last()?)));
    let lasts: String = species.iter().take(FEW).filter_map(last).collect();
    sheet.description = format!("At time {}:{lasts}", rounded(course.time.last().copied().unwrap_or(0.0)));
}

/// Each species' share of a gap since it was cleared.
pub(crate) fn gap(sheet: &mut Drawing, look: &Look, scenario: &Scenario, course: &Course) {
    const LEAST_TIME: f64 = 50.0;
    let (species, age) = (scenario.species(), course.time.last().copied().unwrap_or(0.0));
    let x = Ruler::new(
        Scale::new(0.0, age.max(LEAST_TIME), false),
        format!("{} since it was cleared", time_title(scenario)),
    );
    let shares = species.iter().flat_map(|one| series(course, one)).copied();
    let frame =
        Frame::new(sheet, x, Ruler::new(Scale::around(shares.chain([0.3])), "Share of the gap"), look.tall(0.5));
    let pen = |one: &Species| variable_pen(scenario, look.theme, &one.variable);
    for one in &species {
        frame.curve(sheet, points(course, series(course, one)), pen(one));
    }
    sheet.legend(species.iter().rev().map(|one| (Swatch::Curve(pen(one)), one.label.clone())).collect());
    let label = |key: &str| species.iter().find(|one| one.variable == key).map_or("", |one| &one.label);
    sheet.description = match course.first_and_last() {
        Some([first, last]) => {
            format!(
                "Commonest as the gap fills: {}. Commonest at time {}: {}.",
                label(first),
                rounded(age),
                label(last)
            )
        }
        None => "The gap is still empty.".into(),
    };
    sheet.table = Table::of_course(course);
}

/// The lattice; or else the curves, beside the food web if there is one.
pub(crate) fn thumbnail(sheet: &mut Drawing, look: &Look, scenario: &Scenario, run: &Run) {
    let (height, species, course) = (look.tall(0.45), scenario.species(), &run.course);
    let web = scenario.diagram(None).filter(|graph| graph.meaning == Meaning::Effects && run.snapshot.is_none());
    if let Some(snapshot) = &run.snapshot {
        Painter::new(snapshot, species, look.theme, false).close_up(sheet, snapshot, height);
    } else {
        let left = if web.is_some() { 0.5 * look.width } else { 12.0 };
        let heights: Vec<f64> = match species.len() > FEW {
            true => heaps(&species, course).pop().unwrap_or_default(),
            false => species.iter().flat_map(|one| series(course, one)).copied().collect(),
        };
        let x = Scale::new(0.0, course.time.last().copied().unwrap_or(1.0), false);
        let frame =
            Frame { left, top: 12.0, right: look.width - 12.0, bottom: height - 12.0, x, y: Scale::around(heights) };
        if species.len() > FEW {
            stack(sheet, &frame, &species, course);
        }
        for one in species.iter().filter(|_| species.len() <= FEW) {
            let pen = Pen::new(variable_pen(scenario, look.theme, &one.variable).colour, 1.8);
            trace(sheet, &frame, course, series(course, one), pen, true);
        }
    }
    if let Some(mut graph) = web {
        graph.nodes.iter_mut().for_each(|node| node.label = node.key.clone());
        let mut inset = Drawing::new(0.5 * look.width, look.theme);
        diagram::draw(
            &mut inset,
            &Look { height: Some(height - 4.0), ..*look },
            scenario,
            &graph,
            Some(f64::INFINITY),
            false,
        );
        sheet.inset(inset, [0.0; 2]);
    }
    sheet.height = height;
}

/// Each species just before the first pulse, just after it, and once the pulses have gone on for a long time.
pub(crate) fn before_and_after(sheet: &mut Drawing, scenario: &Scenario, Run { course, mean, .. }: &Run) {
    let interval = scenario.value("pulse_interval").unwrap_or_default();
    let struck = course.time.partition_point(|&time| time < interval).max(1);
    let group = |heading: &str, value_of: &dyn Fn(&str) -> Option<f64>| {
        let bar = |one: Species| {
            let colour = variable_pen(scenario, sheet.theme, &one.variable).colour;
            (value_of(&one.variable).unwrap_or(f64::NAN), colour, one.label)
        };
        (heading.to_string(), scenario.species().into_iter().take(6).rev().map(bar).collect())
    };
    let at = |moment: usize, variable: &str| course.series.get(variable)?.get(moment).copied();
    // The samples can fall in step with the pulses, so their own mean would be biased.
    let averaged = if scenario.burn_in() > interval { "Mean, after many pulses" } else { "Mean over the run" };
    let groups = [
        group("Before", &|variable| at(struck - 1, variable)),
        group("Just after a pulse", &|variable| at(struck, variable)),
        group(averaged, &|variable| mean.get(variable).copied()),
    ];
    bars::draw(sheet, &groups, None, &scenario.model().abundance);
}

/// The histogram of the times at which runs lost a species.
pub(crate) fn losses(sheet: &mut Drawing, look: &Look, scenario: &Scenario, losses: &Losses) {
    let reach = Scale::around(losses.times.iter().copied().chain([losses.baseline]));
    let ticks = reach.ticks(50);
    let width = ticks.get(1).map_or(1.0, |second| second - ticks[0]);
    let mut counts = vec![0.0; (reach.to / width) as usize + 1];
    losses.times.iter().for_each(|time| counts[(time / width) as usize] += 1.0);
    let x = Ruler::new(
        Scale::new(0.0, width * counts.len() as f64, false),
        format!("Time of loss ({})", scenario.model().time_unit),
    );
    let frame = Frame::new(
        sheet,
        x,
        Ruler { whole: true, ..Ruler::new(Scale::around(counts.iter().copied()), "Number of runs") },
        look.tall(0.5),
    );
    let lost = scenario.species().into_iter().find(|one| one.key == losses.species);
    let colour = variable_pen(scenario, look.theme, &lost.map(|one| one.variable).unwrap_or_default()).colour;
    sheet.table = Table::new(&["from", "to", "runs"]);
    for (i, &count) in counts.iter().enumerate() {
        let from = width * i as f64;
        frame.block(sheet, [from + 0.05 * width, 0.0], [from + 0.95 * width, count], colour);
        sheet.table.rows.push(vec![from.into(), (from + width).into(), count.into()]);
    }
    let mut legend = vec![(Swatch::Area(colour, Texture::Plain), "Runs".to_string())];
    let ink = Pen::new(look.theme.ink(), 1.6);
    for (time, pen, name) in [(losses.baseline, ink, "Steady disturbance"), (losses.median, ink.dashed(), "Median run")]
        .into_iter()
        .filter(|line| line.0.is_finite())
    {
        frame.curve(sheet, [[time, 0.0], [time, frame.y.to]], pen);
        legend.push((Swatch::Curve(pen), format!("{name}: {}", rounded(time))));
    }
    sheet.legend(legend);
    sheet.frame = None;
}
