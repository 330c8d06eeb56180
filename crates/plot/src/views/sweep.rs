//! The figures and the table of the view `sweep`.

use super::{Menu, Shown};
use crate::figures::map::Shading;
use crate::figures::{bars, curve, map, niche, richness, surfaces, symbols};
use crate::table::{Cell, Table};
use std::collections::BTreeSet;
use windthrow_core::views::sweep::Sweep;
use windthrow_core::{Body, Scenario, Tenure, View};

impl Shown for Sweep {
    fn add_figures<'a>(&'a self, menu: &mut Menu<'a>, scenario: &'a Scenario) {
        let pinned = match menu.pinned {
            Some(Body::Sweep(pinned)) => Some(pinned),
            _ => None,
        };
        let has_rivals = self.first.species.iter().filter(|species| species.competitor).count() > 1;
        match self.axes.len() {
            1 => {
                let has_niche = niche::KEYS.iter().all(|key| scenario.shown().iter().any(|shown| shown == key));
                if has_niche {
                    menu.add(
                        "niche",
                        "The path through niche and fitness differences",
                        niche::CAPTION,
                        move |sheet, look| niche::path(sheet, look, scenario, self),
                    );
                }
                menu.add("curve", "Along one gradient", "", move |sheet, look| {
                    let draw = if richness::suits(scenario, self) { richness::draw } else { curve::draw };
                    draw(sheet, look, scenario, self, pinned)
                });
                if let [key] = scenario.shown()
                    && has_rivals
                {
                    menu.add("symbols", "Each case, and whether the competitors coexist", "", move |sheet, look| {
                        symbols::draw(sheet, look, scenario, self, pinned, key)
                    });
                }
                if scenario.views().contains(&View::Phase) && !scenario.has_lattice() {
                    menu.add("overview", "The web and its outcomes", "", move |sheet, look| {
                        curve::overview(sheet, look, scenario, self)
                    });
                }
            }
            2 if scenario.shown().len() > 1 => {
                let caption = "Drag to turn it. Where both are invasion rates above 0, the species coexist.";
                menu.add("surfaces", "Surfaces", caption, move |sheet, look| {
                    surfaces::draw(sheet, look, scenario, self)
                });
            }
            2 => {
                menu.add("map", "Across two gradients", "", move |sheet, look| {
                    map::draw(sheet, look, scenario, self, pinned, Shading::Everywhere)
                });
                if has_rivals && !scenario.shown().is_empty() && self.curves.is_empty() {
                    menu.add("region", "Within the region of coexistence", "", move |sheet, look| {
                        map::draw(sheet, look, scenario, self, pinned, Shading::Coexistence)
                    });
                }
            }
            _ => {}
        }
        if !self.transects.is_empty() {
            menu.add("transects", "Species along the transect", "", move |sheet, _| {
                map::transects(sheet, scenario, self)
            });
        }
        if self.axes.len() > 1 {
            menu.add("tally", "How often each outcome occurs", "", move |sheet, _| bars::tally(sheet, &self.first));
        }
    }

    fn table(&self, most: usize) -> Table {
        let (outputs, many) = (&self.first.outputs.0, !self.curves.is_empty());
        let names =
            self.axes.iter().map(|axis| axis.name.as_str()).chain(many.then_some("curve")).chain(["survivors", "kind"]);
        let has_tenure = self.layers().flat_map(|layer| &layer.outcomes).any(|one| one.tenure != Tenure::Lasting);
        let names = names.chain(outputs.iter().map(|(key, _)| key.as_str())).chain(has_tenure.then_some("tenure"));
        let names = names.chain(self.first.support.iter().flat_map(|_| ["runs", "agreement"]));
        // Where every species is in doubt, the kind says so already.
        let outcomes = || self.layers().flat_map(|layer| &layer.outcomes);
        let species: BTreeSet<&String> = outcomes().flat_map(|one| one.survivors.iter().chain(&one.in_doubt)).collect();
        let has_doubt = outcomes().any(|one| (1..species.len()).contains(&one.in_doubt.len()));
        let names = names.chain(has_doubt.then_some("in_doubt"));
        let mut table = Table::new(&names.collect::<Vec<_>>());
        let stride = (self.first.cells.len() * (1 + self.curves.len())).div_ceil(most).max(1);
        for layer in self.layers() {
            for (i, &outcome) in layer.cells.iter().enumerate().step_by(stride) {
                let (outcome, mut rest) = (&layer.outcomes[outcome as usize], i);
                let mut row = Vec::with_capacity(table.columns.len());
                for axis in &self.axes {
                    row.push(axis.values[rest % axis.values.len()].into());
                    rest /= axis.values.len();
                }
                let survivors = if outcome.survivors.is_empty() { "none".into() } else { outcome.survivors.join("+") };
                row.extend(
                    many.then_some(layer.label.as_str())
                        .into_iter()
                        .chain([survivors.as_str(), outcome.kind.name()])
                        .map(Cell::from),
                );
                row.extend(
                    outputs
                        .iter()
                        .map(|(key, _)| Cell::from(layer.outputs.get(key).map_or(f64::NAN, |values| values[i]))),
                );
                row.extend(has_tenure.then(|| outcome.tenure.name().into()));
                if let Some(support) = &layer.support {
                    row.extend([f64::from(support.runs[i]), support.agreement[i]].map(Cell::from));
                }
                let in_doubt = if outcome.in_doubt.is_empty() { "none".into() } else { outcome.in_doubt.join("+") };
                row.extend(has_doubt.then(|| in_doubt.as_str().into()));
                table.rows.push(row);
            }
        }
        table
    }
}
