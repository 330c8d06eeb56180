//! The figures and the table of the view `survey`.

use super::{Menu, Shown};
use crate::figures::survey;
use crate::table::{Cell, Table};
use windthrow_core::Scenario;
use windthrow_core::views::survey::{DiversityIndex, Survey};

impl Shown for Survey {
    fn add_figures<'a>(&'a self, menu: &mut Menu<'a>, scenario: &'a Scenario) {
        menu.add("notebook", "What the survey found", "", move |sheet, look| {
            survey::draw(sheet, look, scenario, self, false)
        });
        menu.add("truth", "The survey beside the truth", "", move |sheet, look| {
            survey::draw(sheet, look, scenario, self, true)
        });
    }

    fn table(&self, _: usize) -> Table {
        let axes = self.treatments.iter().take(1).flat_map(|first| &first.values.0).map(|(key, _)| key.as_str());
        let species = self.sites.iter().take(1).flat_map(|first| &first.whole.counts.0).map(|(key, _)| key.as_str());
        let indices = DiversityIndex::ALL.iter().map(|index| index.name());
        let mut table = Table::new(&axes.chain(["site", "quadrat"]).chain(species).chain(indices).collect::<Vec<_>>());
        for site in &self.sites {
            for (number, quadrat) in (1..).zip(&site.quadrats) {
                let mut row: Vec<Cell> =
                    self.treatments[site.treatment].values.0.iter().map(|(_, at)| (*at).into()).collect();
                row.extend([site.name.as_str().into(), f64::from(number).into()]);
                row.extend(quadrat.sample.counts.0.iter().map(|(_, count)| Cell::from(f64::from(*count))));
                row.extend(DiversityIndex::ALL.iter().map(|&index| Cell::from(quadrat.sample.diversity.get(index))));
                table.rows.push(row);
            }
        }
        table
    }
}
