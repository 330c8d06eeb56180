//! The figures and the table of the view `outcome`.

use super::{Menu, Shown};
use crate::figures::{bars, course, pin};
use crate::table::Table;
use windthrow_core::views::outcome::Outcome;
use windthrow_core::{Body, Scenario, Species};

impl Shown for Outcome {
    fn add_figures<'a>(&'a self, menu: &mut Menu<'a>, scenario: &'a Scenario) {
        let pinned = match menu.pinned {
            Some(Body::Outcome(pinned)) => Some(pinned),
            _ => None,
        };
        if let Some(losses) = &self.losses {
            let caption = "Each run meets its own sequence of blows, so each loses the species at its own time.";
            menu.add("losses", "When the weaker competitor is lost", caption, move |sheet, look| {
                course::losses(sheet, look, scenario, losses)
            });
        }
        menu.add("abundance", "Abundance in the long run", "", move |sheet, _| {
            let reading = |outcome: &'a Outcome| move |one: &Species| Some((*outcome.state.get(&one.variable)?, 0.0));
            let pinned = pinned.map(reading);
            let name = pin::name(scenario);
            let pinned = pinned.as_ref().map(|reading| bars::Comparison::pinned(reading, &name));
            bars::estimates(sheet, scenario, &reading(self), pinned, &scenario.model().abundance);
        });
    }

    fn table(&self, _: usize) -> Table {
        let mut table = Table::of_quantities();
        table.add(
            "survives",
            self.species.iter().map(|key| (key.as_str(), u8::from(self.survivors.contains(key)).into())),
        );
        table.add_named("persistence", &self.persistence);
        table.add_named("state", &self.state);
        table.add_named("output", &self.outputs);
        table.add_named("invasion_rate", &self.invasion_rates);
        table.add("stability", self.leading_eigenvalue.map(|value| ("leading_eigenvalue", value)));
        table.add_errors(&self.invasion_errors);
        table.add_named("least", &self.least);
        table.add_named("greatest", &self.greatest);
        // The column of values stays one of numbers, as R and pandas expect.
        for (species, hold) in &self.held_by.0 {
            hold.iter().for_each(|hold| table.add(&format!("held_by_{}", hold.name()), [(species.as_str(), 1.0)]));
        }
        table.add("in_doubt", self.in_doubt.iter().map(|key| (key.as_str(), 1.0)));
        table
    }
}
