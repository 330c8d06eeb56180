//! Which figures and which table a result has. Each view is one module here.

mod invasions;
mod mechanisms;
mod outcome;
mod phase;
mod run;
mod survey;
mod sweep;

use crate::figures::{Look, pin};
use crate::sheet::Drawing;
use crate::table::Table;
use serde::Serialize;
use windthrow_core::{Body, Error, Report, Result, Scenario};

/// A view's result, as it is shown.
trait Shown {
    fn add_figures<'a>(&'a self, menu: &mut Menu<'a>, scenario: &'a Scenario);

    /// Its numbers. A long table may be thinned to about `most` rows.
    fn table(&self, most: usize) -> Table;
}

fn shown(report: &Report) -> Option<&dyn Shown> {
    Some(match &report.body {
        Body::Run(run) => run,
        Body::Outcome(outcome) => outcome,
        Body::Sweep(sweep) => sweep,
        Body::Phase(phase) => phase,
        Body::Mechanisms(mechanisms) => mechanisms,
        Body::Invasions(invasions) => invasions,
        Body::Survey(survey) => survey,
        _ => return None,
    })
}

impl Table {
    /// The result's own numbers. A sweep is thinned evenly to about `most` rows.
    pub fn of(report: &Report, most: usize) -> Self {
        shown(report).map_or_else(Self::of_quantities, |shown| shown.table(most))
    }
}

/// A figure that a result has.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Figure {
    /// What the link key `figure` calls it.
    pub id: &'static str,
    pub title: &'static str,
    /// How to read it.
    pub caption: &'static str,
    /// Whether it has three dimensions, and so can be turned.
    pub turns: bool,
}

type Draw<'a> = Box<dyn Fn(&mut Drawing, &Look) + 'a>;

/// The figures of a result, the main one first.
struct Menu<'a> {
    figures: Vec<(Figure, Draw<'a>)>,
    /// Those that would be hard to read. They are drawn only when asked for by name.
    unlisted: Vec<&'static str>,
    /// The pinned scenario's result, in the same view.
    pinned: Option<&'a Body>,
}

impl<'a> Menu<'a> {
    fn add(
        &mut self,
        id: &'static str,
        title: &'static str,
        caption: &'static str,
        draw: impl Fn(&mut Drawing, &Look) + 'a,
    ) {
        self.figures
            .push((Figure { id, title, caption, turns: ["isoplanes", "surfaces"].contains(&id) }, Box::new(draw)));
    }

    fn of(report: &'a Report, pinned: Option<&'a Report>) -> Self {
        let pinned = pinned.filter(|_| report.scenario.pin().is_some()).map(|pinned| &pinned.body);
        let mut menu = Self { figures: Vec::new(), unlisted: Vec::new(), pinned };
        if let Some(shown) = shown(report) {
            shown.add_figures(&mut menu, &report.scenario);
        }
        menu.unlisted.retain(|&id| report.scenario.page_key("figure") != Some(id));
        menu
    }

    fn listed(&self) -> impl Iterator<Item = &Figure> {
        self.figures.iter().map(|(figure, _)| figure).filter(|figure| !self.unlisted.contains(&figure.id))
    }
}

/// The figures of a result, the main one first.
pub fn figures(report: &Report) -> Vec<Figure> {
    Menu::of(report, None).listed().cloned().collect()
}

/// One figure of a result: the one with this id, or else the link's `figure`, or else the main one.
pub fn draw(report: &Report, id: Option<&str>, look: &Look, titled: bool) -> Result<Drawing> {
    draw_beside(report, None, id, look, titled)
}

/// The same, with the result of [`Scenario::pinned`] on its axes, where the figure has room for two.
pub fn draw_beside(
    report: &Report,
    pinned: Option<&Report>,
    id: Option<&str>,
    look: &Look,
    titled: bool,
) -> Result<Drawing> {
    let (menu, id) = (Menu::of(report, pinned), id.or(report.scenario.page_key("figure")));
    let id = id.or_else(|| menu.listed().next().map(|figure| figure.id));
    let (figure, draw) =
        menu.figures.iter().find(|(figure, _)| id.is_none_or(|id| figure.id == id)).ok_or_else(|| {
            let ids: Vec<&str> = menu.figures.iter().map(|(figure, _)| figure.id).collect();
            Error::new(format!("This result has no figure “{}”. It has {}.", id.unwrap_or_default(), ids.join(", ")))
        })?;
    let mut sheet = look.sheet();
    if titled {
        sheet.heading(&format!("{}: {}", report.scenario.model().title, figure.title.to_lowercase()));
    }
    draw(&mut sheet, look);
    let detail = if sheet.description.is_empty() { &report.verdict } else { &sheet.description };
    sheet.description = format!("{}. {detail}", figure.title);
    if let Some(pinned) = pinned {
        sheet.description += &format!(" {}", pinned_verdict(report, pinned));
    }
    Ok(sheet)
}

fn pinned_verdict(report: &Report, pinned: &Report) -> String {
    format!("{}. {}", pin::name(&report.scenario), pinned.verdict)
}

/// The link's `figure`, or else those that tell most about the result, two abreast, with the verdict below.
pub fn draw_all(report: &Report, look: &Look) -> Result<Drawing> {
    draw_all_beside(report, None, look)
}

/// The same, with the result of [`Scenario::pinned`] on their axes and its verdict below.
pub fn draw_all_beside(report: &Report, pinned: Option<&Report>, look: &Look) -> Result<Drawing> {
    let mut ids: Vec<Option<&str>> = figures(report).into_iter().map(|figure| Some(figure.id)).collect();
    ids.retain(|id| !["overview", "tally", "symbols", "region"].map(Some).contains(id));
    if ids.is_empty() || report.scenario.page_key("figure").is_some() {
        ids = vec![None];
    }
    let mut sheet = Drawing::new(look.width * ids.len().min(2) as f64, look.theme);
    for row in ids.chunks(2) {
        let top = sheet.height + 6.0;
        for (column, id) in row.iter().enumerate() {
            sheet.inset(draw_beside(report, pinned, *id, look, true)?, [look.width * column as f64, top]);
        }
    }
    sheet.note(&report.verdict);
    report.warnings.iter().for_each(|warning| sheet.note(warning));
    if let Some(pinned) = pinned {
        sheet.note(&pinned_verdict(report, pinned));
        let own = pinned.warnings.iter().filter(|warning| !report.warnings.contains(warning));
        own.for_each(|warning| sheet.note(warning));
    }
    sheet.description = report.verdict.clone();
    Ok(sheet)
}
