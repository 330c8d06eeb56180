//! The figures and the table of the view `run`.

use super::{Menu, Shown};
use crate::figures::{Look, course};
use crate::table::Table;
use windthrow_core::views::run::Run;
use windthrow_core::{Body, Scenario};

impl Shown for Run {
    fn add_figures<'a>(&'a self, menu: &mut Menu<'a>, scenario: &'a Scenario) {
        let pinned = match menu.pinned {
            Some(Body::Run(pinned)) => Some(pinned),
            _ => None,
        };
        menu.add("course", "Through time", "", move |sheet, look| {
            course::draw(sheet, look, scenario, &self.course, self.baseline.as_ref(), pinned.map(|run| &run.course))
        });
        if let Some(gap) = &self.gap {
            menu.add("gap", "Succession in the gap", "", move |sheet, look| course::gap(sheet, look, scenario, gap));
        }
        if let Some(snapshot) = &self.snapshot {
            let painter =
                move |look: &Look| crate::lattice::Painter::new(snapshot, scenario.species(), look.theme, false);
            menu.add("lattice", "The lattice at the end", "", move |sheet, look| painter(look).draw(sheet, snapshot));
        }
        if scenario.value("pulse_interval").is_some_and(|interval| interval > 0.0)
            && scenario.value("pulse_timing") == Some(0.0)
        {
            menu.add("before-after", "Before and after a pulse", "", move |sheet, _| {
                course::before_and_after(sheet, scenario, self)
            });
        }
    }

    fn table(&self, _: usize) -> Table {
        Table::of_course(&self.course)
    }
}
