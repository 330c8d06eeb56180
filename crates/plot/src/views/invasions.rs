//! The figures and the table of the view `invasions`.

use super::{Menu, Shown};
use crate::figures::invasion_graph;
use crate::table::Table;
use windthrow_core::Scenario;
use windthrow_core::views::invasions::Invasions;

impl Shown for Invasions {
    fn add_figures<'a>(&'a self, menu: &mut Menu<'a>, scenario: &'a Scenario) {
        let caption =
            "Each box is a set of species that can live together. An arrow shows what an invasion can turn it into.";
        menu.add("graph", "Invasion graph", caption, move |sheet, look| {
            invasion_graph::draw(sheet, look, scenario, self)
        });
        let caption = "Each row is a community, and each column a species. One with a rate above 0 can invade.";
        menu.add("rates", "Invasion rates in each community", caption, move |sheet, look| {
            invasion_graph::draw_rates(sheet, look, scenario, self)
        });
    }

    fn table(&self, _: usize) -> Table {
        let mut table = Table::new(&["community", "residents", "kind", "stable", "end", "invader", "rate", "error"]);
        let word = |is_so: bool| if is_so { "yes" } else { "no" };
        for (k, community) in self.communities.iter().enumerate() {
            let residents = if community.species.is_empty() { "none".into() } else { community.species.join("+") };
            let mut add = |invader: &str, rate: f64, error: f64| {
                let words =
                    [&residents, community.kind.name(), word(community.stable), word(self.ends.contains(&k)), invader];
                let cells = [(k as f64).into()].into_iter().chain(words.map(Into::into));
                table.rows.push(cells.chain([rate.into(), error.into()]).collect());
            };
            if community.rates.is_empty() {
                add("", f64::NAN, f64::NAN);
            }
            for ((invader, rate), (_, error)) in community.rates.0.iter().zip(&community.errors.0) {
                add(invader, *rate, *error);
            }
        }
        table
    }
}
