//! Which figures a result has, and how each is drawn.

mod bars;
mod course;
mod curve;
mod diagram;
mod fit;
mod map;
mod mechanisms;
mod portrait;
mod regions;
mod stability;
mod surfaces;

use crate::sheet::Drawing;
use crate::{Table, Theme};
use serde::Serialize;
use windthrow_core::field::Fit;
use windthrow_core::views::diagram::Meaning;
use windthrow_core::views::run::{Course, Run};
use windthrow_core::{Body, Error, Report, Result, Scenario};

/// How to draw.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Look {
    pub width: f64,
    pub theme: Theme,
    /// How far a figure in three dimensions is turned and tilted from its first view, in radians.
    pub turn: [f64; 2],
    /// The height of the plotting area, if it is not to follow from the width.
    pub height: Option<f64>,
}

impl Look {
    pub fn new(width: f64, theme: Theme) -> Self {
        Self { width: width.clamp(200.0, 4000.0), theme, turn: [0.0; 2], height: None }
    }

    /// The height of a plotting area of the given proportions.
    fn tall(&self, share: f64) -> f64 {
        self.height.unwrap_or((self.width * share).clamp(150.0, 560.0 * share))
    }

    fn sheet(&self) -> Drawing {
        Drawing::new(self.width, self.theme)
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
struct Menu<'a>(Vec<(Figure, Draw<'a>)>);

impl<'a> Menu<'a> {
    fn add(
        &mut self,
        id: &'static str,
        title: &'static str,
        caption: &'static str,
        draw: impl Fn(&mut Drawing, &Look) + 'a,
    ) {
        self.0.push((Figure { id, title, caption, turns: ["isoplanes", "surfaces"].contains(&id) }, Box::new(draw)));
    }

    fn of(report: &'a Report) -> Self {
        let (mut menu, scenario) = (Self(Vec::new()), &report.scenario);
        match &report.body {
            Body::Run(run) => {
                menu.add("course", "Through time", "", move |sheet, look| {
                    course::draw(sheet, look, scenario, &run.course, run.baseline.as_ref())
                });
                if let Some(snapshot) = &run.snapshot {
                    let painter = move |look: &Look| {
                        crate::lattice::Painter::new(snapshot, scenario.species(), look.theme, false)
                    };
                    menu.add("lattice", "The lattice at the end", "", move |sheet, look| {
                        painter(look).draw(sheet, snapshot)
                    });
                }
                if scenario.value("pulse_interval").is_some_and(|interval| interval > 0.0)
                    && scenario.value("pulse_timing") == Some(0.0)
                {
                    menu.add("before-after", "Before and after a pulse", "", move |sheet, _| {
                        course::before_and_after(sheet, scenario, &run.course)
                    });
                }
            }
            Body::Outcome(outcome) => {
                if let Some(losses) = &outcome.losses {
                    let caption =
                        "Each run meets its own sequence of blows, so each loses the species at its own time.";
                    menu.add("losses", "When the weaker competitor is lost", caption, move |sheet, look| {
                        course::losses(sheet, look, scenario, losses)
                    });
                }
                menu.add("abundance", "Abundance in the long run", "", move |sheet, _| {
                    bars::species(
                        sheet,
                        scenario,
                        |species| outcome.state.get(&species.variable).copied(),
                        None,
                        &scenario.model().abundance,
                    );
                });
            }
            Body::Sweep(sweep) => menu.add_sweep(scenario, sweep),
            Body::Phase(phase) => menu.add_phase(scenario, phase),
            Body::Mechanisms(why) => mechanisms::add(&mut menu, scenario, why),
            _ => {}
        }
        menu
    }

    fn add_sweep(&mut self, scenario: &'a Scenario, sweep: &'a windthrow_core::views::sweep::Sweep) {
        match sweep.axes.len() {
            1 => {
                self.add("curve", "Along one gradient", "", move |sheet, look| {
                    curve::draw(sheet, look, scenario, sweep)
                });
                if scenario.model().text.is_some() {
                    self.add("overview", "The web and its outcomes", "", move |sheet, look| {
                        curve::overview(sheet, look, scenario, sweep)
                    });
                }
            }
            2 if scenario.shown().len() > 1 => {
                let caption = "Drag to turn it. Where both are invasion rates above 0, the species coexist.";
                self.add("surfaces", "Surfaces", caption, move |sheet, look| {
                    surfaces::draw(sheet, look, scenario, sweep)
                });
            }
            2 => {
                self.add("map", "Across two gradients", "", move |sheet, look| map::draw(sheet, look, scenario, sweep))
            }
            _ => {}
        }
        if !sweep.transects.is_empty() {
            self.add("transects", "Species along the transect", "", move |sheet, _| {
                map::transects(sheet, scenario, sweep)
            });
        }
        if sweep.axes.len() > 1 {
            self.add("tally", "How often each outcome occurs", "", move |sheet, _| bars::tally(sheet, &sweep.first));
        }
    }

    fn add_phase(&mut self, scenario: &'a Scenario, phase: &'a windthrow_core::views::phase::Phase) {
        if let Some(portrait) = &phase.portrait {
            if portrait.axes.len() == 3 {
                let caption = "On its own sheet, a species neither grows nor shrinks. An equilibrium lies where the sheets of all that are present meet. Drag to turn it.";
                self.add("isoplanes", "Isoplanes", caption, move |sheet, look| {
                    portrait::space(sheet, look, scenario, phase, portrait)
                });
            } else {
                let caption = match portrait.vectors.is_empty() {
                    true => {
                        "On its own line, a species neither grows nor shrinks. Arrows show which way the community moves. Click to start from another point."
                    }
                    false => {
                        "On its own line, a species just breaks even. At equilibrium, the consumers' impacts cancel the supply."
                    }
                };
                self.add("isoclines", "Isoclines", caption, move |sheet, look| {
                    portrait::plane(sheet, look, scenario, phase, portrait)
                });
            }
        }
        for graph in &phase.diagrams {
            let (id, title, caption) = match graph.meaning {
                Meaning::Flows => (
                    "states",
                    "How patches change",
                    "A circle's area is the share of patches in that state, and an arrow's width is the flow.",
                ),
                _ => ("web", "Who affects whom", "A circle's size is that species' density in the long run."),
            };
            self.add(id, title, caption, move |sheet, look| diagram::draw(sheet, look, scenario, graph, None, true));
        }
        stability::add(self, scenario, phase);
    }
}

/// The figures of a result, the main one first.
pub fn figures(report: &Report) -> Vec<Figure> {
    Menu::of(report).0.into_iter().map(|(figure, _)| figure).collect()
}

/// One figure of a result: the one with this id, or else the link's `figure`, or else the main one.
pub fn draw(report: &Report, id: Option<&str>, look: &Look, titled: bool) -> Result<Drawing> {
    let (menu, id) = (Menu::of(report), id.or(report.scenario.page_key("figure")));
    let (figure, draw) = menu.0.iter().find(|(figure, _)| id.is_none_or(|id| figure.id == id)).ok_or_else(|| {
        let ids: Vec<&str> = menu.0.iter().map(|(figure, _)| figure.id).collect();
        Error::new(format!("This result has no figure “{}”. It has {}.", id.unwrap_or_default(), ids.join(", ")))
    })?;
    let mut sheet = look.sheet();
    if titled {
        sheet.heading(&format!("{}: {}", report.scenario.model().title, figure.title.to_lowercase()));
    }
    draw(&mut sheet, look);
    let detail = if sheet.description.is_empty() { &report.verdict } else { &sheet.description };
    sheet.description = format!("{}. {detail}", figure.title);
    Ok(sheet)
}

/// The link's `figure`, or else those that tell most about the result, two abreast, with the verdict below.
pub fn draw_all(report: &Report, look: &Look) -> Result<Drawing> {
    let mut ids: Vec<Option<&str>> = figures(report).into_iter().map(|figure| Some(figure.id)).collect();
    ids.retain(|id| ![Some("overview"), Some("tally")].contains(id));
    if ids.is_empty() || report.scenario.page_key("figure").is_some() {
        ids = vec![None];
    }
    let mut sheet = Drawing::new(look.width * ids.len().min(2) as f64, look.theme);
    for row in ids.chunks(2) {
        let top = sheet.height + 6.0;
        for (column, id) in row.iter().enumerate() {
            sheet.inset(draw(report, *id, look, true)?, [look.width * column as f64, top]);
        }
    }
    sheet.note(&report.verdict);
    sheet.description = report.verdict.clone();
    Ok(sheet)
}

/// The recent course of a running lattice, and that of the plain model beside it.
pub fn draw_course(scenario: &Scenario, courses: &[Course], look: &Look) -> Drawing {
    let mut sheet = look.sheet();
    if let Some(first) = courses.first() {
        course::draw(&mut sheet, look, scenario, first, courses.get(1));
        sheet.table = Table::of_course(first);
    }
    sheet
}

/// One moment of a run that has no lattice: its diagram, or else a bar for each species.
pub fn draw_scene(scenario: &Scenario, course: &Course, moment: usize, look: &Look) -> Drawing {
    let (mut sheet, series) = (look.sheet(), &course.series);
    let moment = moment.min(course.time.len().saturating_sub(1));
    let state: Vec<f64> = series.0.iter().filter_map(|(_, values)| values.get(moment).copied()).collect();
    let abundances =
        scenario.species().into_iter().filter_map(|species| series.get(&species.variable)).flatten().copied();
    let most = Some(crate::scale::extent(abundances)[1]).filter(|most| *most > 0.0);
    match scenario.diagram(Some(&state)) {
        Some(graph) => diagram::draw(&mut sheet, look, scenario, &graph, most, false),
        None => bars::species(
            &mut sheet,
            scenario,
            |species| series.get(&species.variable)?.get(moment).copied(),
            most,
            &scenario.model().abundance,
        ),
    }
    sheet
}

/// A small picture of a run, with no axes or words.
pub fn draw_thumbnail(scenario: &Scenario, run: &Run, look: &Look) -> Drawing {
    let mut sheet = look.sheet();
    course::thumbnail(&mut sheet, look, scenario, run);
    sheet
}

/// A user's data, with the fitted curve and its confidence band.
pub fn draw_fit(fit: &Fit, look: &Look) -> Drawing {
    let mut sheet = look.sheet();
    fit::draw(&mut sheet, look, fit);
    sheet
}

/// A parameter's plain name and its key.
fn parameter_title(scenario: &Scenario, key: &str) -> String {
    let label =
        scenario.model().parameters.iter().find(|parameter| parameter.key == key).map(|parameter| &parameter.label);
    label
        .filter(|label| !label.eq_ignore_ascii_case(key))
        .map_or_else(|| label.map_or(key, String::as_str).into(), |label| format!("{label} ({key})"))
}

/// The plain name of an output or a variable.
fn output_title(scenario: &Scenario, key: &str) -> String {
    scenario
        .outputs()
        .into_iter()
        .chain(scenario.variables())
        .find(|output| output.key == key)
        .map_or(key.into(), |output| output.label)
}

/// The pen of the species whose abundance a variable is, or else one of its own.
fn variable_pen(scenario: &Scenario, theme: Theme, key: &str) -> crate::sheet::Pen {
    let species = scenario.species();
    match species.iter().position(|one| one.variable == key) {
        Some(s) => crate::sheet::Pen::marked(theme.species(&species, s), crate::palette::rank(&species, s)),
        None => {
            let i = scenario.variables().iter().position(|variable| variable.key == key).unwrap_or(0);
            crate::sheet::Pen::marked(theme.series(i), i)
        }
    }
}
