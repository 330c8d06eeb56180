//! Figures of what happens through time.

use super::{Look, bars, diagram, variable_pen};
use crate::chart::{Frame, Ruler};
use crate::lattice::Painter;
use crate::scale::{Scale, extent};
use crate::sheet::{Drawing, Pen, Swatch, Texture};
use crate::table::Table;
use windthrow_core::Scenario;
use windthrow_core::views::diagram::Meaning;
use windthrow_core::views::outcome::Losses;
use windthrow_core::views::run::{Course, Run};
use windthrow_core::words::rounded;

fn time_title(scenario: &Scenario) -> String {
    match scenario.model().time_unit.as_str() {
        "time units" => "Time".into(),
        unit => format!("Time ({unit})"),
    }
}

pub(crate) fn draw(sheet: &mut Drawing, look: &Look, scenario: &Scenario, course: &Course, baseline: Option<&Course>) {
    let species = scenario.species();
    let values = |course: &Course, variable: &str| course.series.get(variable).cloned().unwrap_or_default();
    let [start, end] = extent(course.time.iter().copied());
    // A running lattice's window keeps its width from the start, so that the curves do not squeeze as they grow.
    let end = if look.height.is_some() && scenario.has_lattice() { end.max(start + 300.0) } else { end };
    let all = species
        .iter()
        .flat_map(|one| [course].into_iter().chain(baseline).flat_map(|course| values(course, &one.variable)));
    let y = if scenario.has_lattice() { Scale::new(0.0, 1.0, false) } else { Scale::around(all) };
    let frame = Frame::new(
        sheet,
        Ruler::new(Scale::new(start, end, false), time_title(scenario)),
        Ruler::new(y, &scenario.model().abundance),
        look.tall(0.5),
    );
    let mut legend = Vec::new();
    for (s, one) in species.iter().enumerate() {
        let pen = variable_pen(scenario, look.theme, &one.variable);
        let pen = if species.len() > 6 {
            Pen::new(pen.colour, 1.0)
        } else {
            Pen { width: if course.time.len() > 520 { 0.8 } else { 1.8 }, ..pen }
        };
        let points =
            |course: &Course| course.time.clone().into_iter().zip(values(course, &one.variable)).map(<[f64; 2]>::from);
        baseline.into_iter().for_each(|plain| frame.curve(sheet, points(plain), Pen::new(pen.colour, 1.4).dashed()));
        frame.curve(sheet, points(course), pen);
        legend.extend(
            (species.len() <= 6 || s == 0 || s + 1 == species.len()).then(|| (Swatch::Curve(pen), one.label.clone())),
        );
        if let Some(last) = values(course, &one.variable).last().filter(|_| s < 6) {
            sheet.description += &format!("{}: {}. ", one.label, rounded(*last));
        }
    }
    sheet.description =
        format!("At time {}: {}", rounded(course.time.last().copied().unwrap_or(0.0)), sheet.description.trim_end());
    let plain = if scenario.has_lattice() { "Well-mixed prediction" } else { "Under steady disturbance" };
    legend.extend(baseline.map(|_| (Swatch::Curve(Pen::new(look.theme.muted(), 1.4).dashed()), plain.into())));
    sheet.legend(legend);
}

/// The lattice; or else the curves, beside the food web if there is one.
pub(crate) fn thumbnail(sheet: &mut Drawing, look: &Look, scenario: &Scenario, run: &Run) {
    let (height, species, course) = (look.tall(0.45), scenario.species(), &run.course);
    let web = scenario.diagram(None).filter(|graph| graph.meaning == Meaning::Effects);
    if let Some(snapshot) = &run.snapshot {
        Painter::new(snapshot, species, look.theme, false).close_up(sheet, snapshot, height);
    } else {
        let left = if web.is_some() { 0.5 * look.width } else { 12.0 };
        let values = |one: &windthrow_core::Species| {
            course.series.get(&one.variable).into_iter().flatten().copied().collect::<Vec<f64>>()
        };
        let x = Scale::new(0.0, course.time.last().copied().unwrap_or(1.0), false);
        let frame = Frame {
            left,
            top: 12.0,
            right: look.width - 12.0,
            bottom: height - 12.0,
            x,
            y: Scale::around(species.iter().flat_map(values)),
        };
        for one in &species {
            let pen = Pen::new(variable_pen(scenario, look.theme, &one.variable).colour, 1.8);
            frame.curve(sheet, course.time.iter().zip(values(one)).map(|(&time, value)| [time, value]), pen);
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
pub(crate) fn before_and_after(sheet: &mut Drawing, scenario: &Scenario, course: &Course) {
    let interval = scenario.value("pulse_interval").unwrap_or_default();
    let (struck, count) = (course.time.partition_point(|&time| time < interval).max(1), course.time.len());
    let group = |(heading, moments): (&str, std::ops::Range<usize>)| {
        let bar = |one: windthrow_core::Species| {
            let values =
                course.series.get(&one.variable).and_then(|values| values.get(moments.clone())).unwrap_or_default();
            (
                values.iter().sum::<f64>() / values.len() as f64,
                variable_pen(scenario, sheet.theme, &one.variable).colour,
                one.label,
            )
        };
        (heading.to_string(), scenario.species().into_iter().take(6).rev().map(bar).collect())
    };
    let stages = [
        ("Before", struck - 1..struck),
        ("Just after a pulse", struck..struck + 1),
        ("Mean, after many pulses", count / 2..count),
    ];
    let groups = stages.map(group);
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
