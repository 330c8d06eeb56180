//! The figures and the table of the view `phase`.

use super::{Menu, Shown};
use crate::figures::{bars, diagram, portrait, stability};
use crate::table::Table;
use windthrow_core::views::diagram::Meaning;
use windthrow_core::views::phase::{Phase, Portrait};
use windthrow_core::{Body, Scenario};

impl Shown for Phase {
    fn add_figures<'a>(&'a self, menu: &mut Menu<'a>, scenario: &'a Scenario) {
        let pinned = match menu.pinned {
            Some(Body::Phase(pinned)) => Some(pinned),
            _ => None,
        };
        if let Some(portrait) = &self.portrait {
            if portrait.axes.len() == 3 {
                let caption = "On its own sheet, a species neither grows nor shrinks. An equilibrium lies where the sheets of all that are present meet. Drag to turn it.";
                menu.unlisted.extend((!shows_something(self, portrait)).then_some("isoplanes"));
                menu.add("isoplanes", "Isoplanes", caption, move |sheet, look| {
                    portrait::space(sheet, look, scenario, self, portrait)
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
                menu.add("isoclines", "Isoclines", caption, move |sheet, look| {
                    portrait::plane(sheet, look, scenario, self, portrait, pinned)
                });
            }
        }
        for graph in &self.diagrams {
            let (id, title, caption) = match graph.meaning {
                Meaning::Flows => (
                    "states",
                    "How patches change",
                    "A circle's area is the share of patches in that state, and an arrow's width is the flow.",
                ),
                _ => ("web", "Who affects whom", "A circle's size is that species' density in the long run."),
            };
            menu.unlisted.extend((!diagram::is_legible(graph)).then_some(id));
            menu.add(id, title, caption, move |sheet, look| diagram::draw(sheet, look, scenario, graph, None, true));
        }
        add_stability(menu, scenario, self);
    }

    fn table(&self, _: usize) -> Table {
        let mut table = Table::of_quantities();
        let variables = || self.variables.iter().map(String::as_str);
        for (k, rest) in (1..).zip(&self.equilibria) {
            let stability = if rest.stable { "stable" } else { "unstable" };
            table.add(&format!("{stability}_equilibrium_{k}"), variables().zip(rest.state.iter().copied()));
        }
        for (row, variable) in self.community_matrix.iter().chain(&self.transition_matrix).zip(variables()) {
            table.add(&format!("matrix_row_{variable}"), variables().zip(row.iter().copied()));
        }
        table
    }
}

/// A box of three among many variables is of no use unless an isoplane passes through it.
fn shows_something(phase: &Phase, portrait: &Portrait) -> bool {
    let is_slice = portrait.axes.len() == 3 && phase.variables.len() > 3;
    !is_slice || portrait.isoclines.iter().any(|isoplane| !isoplane.facets.is_empty())
}

fn add_stability<'a>(menu: &mut Menu<'a>, scenario: &'a Scenario, phase: &'a Phase) {
    if !phase.assemblies.is_empty() && phase.assemblies.iter().all(|one| one.local.len() > 1) {
        let caption = "The competitors join the regional pool one by one. On a straight line, a patch gains as much from the second as from the first.";
        menu.add("assembly", "Local against regional richness", caption, move |sheet, look| {
            stability::assembly(sheet, look, phase)
        });
    }
    if !phase.branches.is_empty() {
        let caption = "Solid lines are where the community can come to rest. Dashed ones are balances that a nudge or an invader would upset.";
        let dots = "Dots are the values that the community goes on visiting: one for a rest, a few for a cycle, a smear for chaos. Lines are fixed points, dashed where a nudge would upset them.";
        let (title, caption) = if phase.visits.is_empty() {
            ("Equilibria along the gradient", caption)
        } else {
            ("Bifurcation diagram", dots)
        };
        menu.add("branches", title, caption, move |sheet, look| stability::branches(sheet, look, scenario, phase));
    }
    if (1..=10).contains(&phase.community_matrix.len()) {
        let caption = "How a little more of the column's species changes the growth of the row's, at the equilibrium.";
        menu.add("matrix", "The community matrix", caption, move |sheet, _| {
            stability::matrix(sheet, scenario, phase, &phase.community_matrix)
        });
    }
    if !phase.transition_matrix.is_empty() {
        let caption = "The chance that a patch in the column's state is in the row's state a step later, in the long run. Each column sums to 1.";
        menu.add("matrix", "The transition matrix", caption, move |sheet, _| {
            stability::matrix(sheet, scenario, phase, &phase.transition_matrix)
        });
    }
    if !phase.eigenvalues.is_empty() {
        let caption = match !phase.in_steps {
            true => {
                "Each point is one way of being nudged. Left of the line it fades; off the horizontal axis it swings as it does."
            }
            false => {
                "Each point is one way of being nudged. Inside the circle it fades; off the horizontal axis it swings as it does."
            }
        };
        menu.add("eigenvalues", "Eigenvalues", caption, move |sheet, look| stability::eigenvalues(sheet, look, phase));
    }
    if (1..=10).contains(&phase.feedback.len()) {
        let caption = "Loop analysis: level k sums the loops that take in k species. Stability needs every level to be negative, though that is not enough.";
        menu.add("feedback", "Feedback at each level", caption, move |sheet, look| {
            let colour = |value: f64| if value < 0.0 { look.theme.together() } else { look.theme.series(5) };
            let groups: Vec<bars::Group> = (1..)
                .zip(&phase.feedback)
                .map(|(level, &value)| (format!("Level {level}"), vec![(value, colour(value), String::new())]))
                .collect();
            bars::draw(sheet, &groups, None, "Feedback");
        });
    }
}
