//! How each figure is drawn.

pub(crate) mod bars;
pub(crate) mod course;
pub(crate) mod curve;
pub(crate) mod diagram;
mod fit;
pub(crate) mod invasion_graph;
pub(crate) mod map;
pub(crate) mod niche;
mod organisms;
pub(crate) mod pin;
pub(crate) mod portrait;
mod regions;
pub(crate) mod richness;
pub(crate) mod stability;
mod support;
pub(crate) mod surfaces;
pub(crate) mod survey;
mod swings;
pub(crate) mod symbols;
mod tiles;

use crate::sheet::Drawing;
use crate::{Table, Theme};
use windthrow_core::Scenario;
use windthrow_core::field::Fit;
use windthrow_core::views::diagram::Meaning;
use windthrow_core::views::run::{Course, Run};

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
    pub(crate) fn tall(&self, share: f64) -> f64 {
        self.height.unwrap_or((self.width * share).clamp(150.0, 560.0 * share))
    }

    pub(crate) fn sheet(&self) -> Drawing {
        Drawing::new(self.width, self.theme)
    }
}

/// The recent course of a running lattice, and that of the plain model beside it.
pub fn draw_course(scenario: &Scenario, courses: &[Course], look: &Look) -> Drawing {
    draw_course_beside(scenario, courses, None, look)
}

/// The same, with the course of the scenario's pin.
pub fn draw_course_beside(scenario: &Scenario, courses: &[Course], pinned: Option<&Course>, look: &Look) -> Drawing {
    let mut sheet = look.sheet();
    if let Some(first) = courses.first() {
        course::draw(&mut sheet, look, scenario, first, courses.get(1), pinned);
        sheet.table = Table::of_course(first);
    }
    sheet
}

/// Succession in the gap that was last painted on a running lattice.
#[doc(hidden)]
pub fn draw_gap(scenario: &Scenario, course: &Course, look: &Look) -> Drawing {
    let mut sheet = look.sheet();
    course::gap(&mut sheet, look, scenario, course);
    sheet
}

/// Whether [`draw_scene`] draws a web in which a circle's size is an abundance.
#[doc(hidden)]
pub fn has_circles(scenario: &Scenario) -> bool {
    scenario.diagram(None).is_some_and(|graph| diagram::is_legible(&graph))
}

/// One moment of a run that has no lattice: its diagram, or else a bar for each species.
pub fn draw_scene(scenario: &Scenario, course: &Course, moment: usize, look: &Look) -> Drawing {
    draw_scene_with(scenario, course, moment, look, &[])
}

/// The same with a picture for each species, perhaps after a habitat, as a lesson names them.
#[doc(hidden)]
pub fn draw_scene_with(scenario: &Scenario, course: &Course, moment: usize, look: &Look, names: &[&str]) -> Drawing {
    let species = scenario.species();
    let (mut sheet, series) = (look.sheet(), &course.series);
    let moment = moment.min(course.time.len().saturating_sub(1));
    let state: Vec<f64> = series.0.iter().filter_map(|(_, values)| values.get(moment).copied()).collect();
    let abundances = species.iter().filter_map(|one| series.get(&one.variable)).flatten().copied();
    let most = Some(crate::scale::extent(abundances)[1]).filter(|most| *most > 0.0);
    let now = |one: &windthrow_core::Species| series.get(&one.variable)?.get(moment).copied();
    match (scenario.diagram(Some(&state)).filter(diagram::is_legible), organisms::Pictures::read(names, &species)) {
        (Some(graph), Some(pictures)) if graph.meaning == Meaning::Flows => {
            organisms::field(&mut sheet, look, scenario, &pictures, &graph)
        }
        (Some(graph), Some(pictures)) if graph.nodes.iter().any(|node| node.level > 0) => {
            diagram::web(&mut sheet, look, scenario, &graph, most, pictures.organisms)
        }
        (_, Some(pictures)) => {
            let abundances: Vec<f64> = species.iter().map(|one| now(one).unwrap_or(0.0)).collect();
            organisms::rows(&mut sheet, scenario, &pictures, &abundances, most.unwrap_or(1.0))
        }
        (Some(graph), None) => diagram::draw(&mut sheet, look, scenario, &graph, most, false),
        (None, None) => bars::species(&mut sheet, scenario, now, most, &scenario.model().abundance),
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
        .filter(|label| !label.split(" (").next().is_some_and(|name| name.eq_ignore_ascii_case(key)))
        .map_or_else(|| label.map_or(key, String::as_str).into(), |label| format!("{label} ({key})"))
}

/// The plain name of an output or a variable.
fn output_title(scenario: &Scenario, key: &str) -> String {
    scenario
        .outputs()
        .into_iter()
        .chain(scenario.variables())
        .chain(scenario.mechanism_outputs())
        .find(|output| output.key == key)
        .map_or(key.into(), |output| output.label)
}

/// Whether an output is an invasion rate or a part of one, so that its sign is what matters.
fn is_rate(key: &str) -> bool {
    let is_term = |(term, _): &(&str, &str)| key.strip_prefix(term).is_some_and(|rest| rest.starts_with('_'));
    key.starts_with("invasion") || windthrow_core::views::mechanisms::TERMS.iter().any(is_term)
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
