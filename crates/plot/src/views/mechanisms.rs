//! The figures and the table of the view `mechanisms`: invasion rates, their parts, and two signatures.

use super::{Menu, Shown};
use crate::chart::{Frame, Ruler};
use crate::figures::bars::Comparison;
use crate::figures::{Look, bars, niche, pin};
use crate::palette::Colour;
use crate::scale::Scale;
use crate::sheet::{Drawing, Pen, Swatch};
use crate::table::Table;
use windthrow_core::views::mechanisms::{Mechanisms, TERMS};
use windthrow_core::views::signatures::Signature;
use windthrow_core::{Body, Named, Scenario, Species};

/// The most years of a group that are drawn. The curve is fitted to all of them.
const POINTS: usize = 350;
/// With more species than this, each part of their rates has a chart of its own.
const MOST_SIDE_BY_SIDE: usize = 6;

const WELL_MIXED: &str = "Mixed: the same rules, with every patch a neighbour of every other.";

fn reading<'a>(rates: &'a Named<f64>, errors: &'a Named<f64>) -> impl Fn(&Species) -> Option<(f64, f64)> + 'a {
    move |one| Some((*rates.get(&one.key)?, *errors.get(&one.key)?))
}

impl Shown for Mechanisms {
    fn add_figures<'a>(&'a self, menu: &mut Menu<'a>, scenario: &'a Scenario) {
        let pinned = match menu.pinned {
            Some(Body::Mechanisms(pinned)) => Some(pinned),
            _ => None,
        };
        let caption = "Species coexist when each can grow back from a few individuals among the others: every bar must be above 0.";
        menu.add("invasion", "Can each recover when rare?", caption, move |sheet, _| {
            let (own, mixed) = (
                reading(&self.invasion_rates, &self.invasion_errors),
                reading(&self.well_mixed, &self.well_mixed_errors),
            );
            let pinned = pinned.map(|why| reading(&why.invasion_rates, &why.invasion_errors));
            let pin = pin::name(scenario);
            let other = match &pinned {
                Some(pinned) => Comparison::pinned(pinned, &pin),
                None => Comparison { reading: &mixed, names: ["Lattice", "Mixed"], description: WELL_MIXED },
            };
            bars::estimates(sheet, scenario, &own, Some(other), "Growth when rare (invasion rate)");
        });
        if !self.partition.is_empty() {
            let caption = match scenario.species().len() > MOST_SIDE_BY_SIDE {
                true => "These parts add up to the invasion rate. A part that is 0 for every species is left out.",
                false => "The five parts add up to the invasion rate. The symbols are those of Ellner et al. (2019).",
            };
            let title = if self.well_mixed.is_empty() {
                "Where that growth comes from"
            } else {
                "Where the well-mixed growth comes from"
            };
            menu.add("partition", title, caption, move |sheet, look| partition(sheet, look, scenario, self));
        }
        if let Some(own) = self.niche {
            let title = if self.well_mixed.is_empty() {
                "Niche and fitness differences"
            } else {
                "Niche and fitness differences, well mixed"
            };
            menu.add("niche", title, niche::CAPTION, move |sheet, look| {
                niche::draw(sheet, look, scenario, own, pinned.and_then(|pinned| pinned.niche));
                sheet.description = self.niche_note.clone();
            });
        }
        if let Some(signatures) = &self.signatures {
            let caption = "Each point is one year of the weaker competitor. A steeper fall in good years is the mark of the storage effect.";
            menu.add("subadditivity", "Sub-additivity", caption, move |sheet, look| {
                signature(sheet, look, &signatures.subadditivity, [look.theme.together(), look.theme.series(2)]);
            });
            let caption = "Each point is one calm year of one species. Curves that bend differently are the mark of relative nonlinearity.";
            menu.add("nonlinearity", "Relative nonlinearity", caption, move |sheet, look| {
                signature(sheet, look, &signatures.nonlinearity, [0, 1].map(|s| look.theme.series(s)));
            });
        }
    }

    fn table(&self, _: usize) -> Table {
        let mut table = Table::of_quantities();
        table.add_named("invasion_rate", &self.invasion_rates);
        for (term, _) in TERMS {
            table.add(
                term,
                self.partition.0.iter().filter_map(|(species, terms)| Some((species.as_str(), *terms.get(term)?))),
            );
        }
        table.add_named("well_mixed_rate", &self.well_mixed);
        table.add_named("steady_rate", &self.steady_rates);
        table.add_errors(&self.invasion_errors);
        table
    }
}

fn partition(sheet: &mut Drawing, look: &Look, scenario: &Scenario, why: &Mechanisms) {
    let species = scenario.species();
    if species.len() > MOST_SIDE_BY_SIDE {
        let rulers = TERMS.iter().filter(|(term, _)| {
            why.partition.0.iter().any(|(_, terms)| terms.get(term).is_some_and(|value| value.abs() > 0.0))
        });
        for (term, name) in rulers {
            bars::species(sheet, scenario, |one| why.partition.get(&one.key)?.get(term).copied(), None, name);
        }
        sheet.table = why.table(0);
        return;
    }
    let labels: Vec<&str> = species.iter().map(|one| one.label.as_str()).collect();
    let group = |heading: &str, value: &dyn Fn(&str) -> Option<f64>| {
        let bar = |s: usize| {
            (
                value(&species[s].key).unwrap_or(f64::NAN),
                look.theme.species(&species, s),
                windthrow_core::words::telling_word(&labels, s).unwrap_or(&species[s].key).to_string(),
            )
        };
        (heading.to_string(), (0..species.len()).map(bar).collect())
    };
    let mut groups: Vec<bars::Group> =
        TERMS.iter().map(|(term, name)| group(name, &|key| why.partition.get(key)?.get(term).copied())).collect();
    groups
        .push(group("Sum: the invasion rate", &|key| why.well_mixed.get(key).or(why.invasion_rates.get(key)).copied()));
    bars::draw(sheet, &groups, None, "Contribution to growth when rare");
}

fn signature(sheet: &mut Drawing, look: &Look, signature: &Signature, colours: [Colour; 2]) {
    let all =
        |k: usize| Scale::around(signature.groups.iter().flat_map(|group| &group.points).map(move |point| point[k]));
    let frame = Frame::new(
        sheet,
        Ruler::new(all(0), "Competition that year"),
        Ruler::new(all(1), "Growth that year"),
        look.tall(0.55),
    );
    sheet.table = Table::new(&["group", "competition", "growth"]);
    let draw_points = |sheet: &mut Drawing, radius: f64, alpha: f32| {
        for (k, group) in signature.groups.iter().enumerate() {
            // An odd stride does not fall into step with an even cycle of disturbance.
            let points = group.points.iter().step_by((group.points.len() / POINTS) | 1);
            points.for_each(|&point| sheet.marker(frame.at(point), k, radius, colours[k].faded(alpha)));
        }
    };
    for group in &signature.groups {
        sheet.table.rows.extend(
            group.points.iter().map(|point| vec![group.label.as_str().into(), point[0].into(), point[1].into()]),
        );
    }
    // A cloud would hide its curve, and a curve would hide a few points.
    let is_cloud = signature.groups.iter().any(|group| group.points.len() > POINTS);
    if is_cloud {
        draw_points(sheet, 2.0, 0.4);
    }
    let mut legend = Vec::new();
    for (k, group) in signature.groups.iter().enumerate().filter(|(_, group)| !group.points.is_empty()) {
        let [low, high] = crate::scale::extent(group.points.iter().map(|point| point[0]));
        let [level, slope, bend] = group.parabola;
        let curve: Vec<[f64; 2]> = (0..=60)
            .map(|i| low * (high / low).powf(f64::from(i) / 60.0))
            .map(|x| [x, level + slope * x.ln() + bend * x.ln().powi(2)])
            .collect();
        frame.curve(sheet, curve.clone(), Pen::new(look.theme.paper(), 4.5));
        frame.curve(sheet, curve, Pen::new(colours[k], 2.4));
        legend.push((Swatch::Curve(Pen::marked(colours[k], k)), group.label.clone()));
    }
    if !is_cloud {
        draw_points(sheet, 3.5, 0.6);
    }
    sheet.legend(legend);
    sheet.note(&signature.reading);
    sheet.description = signature.reading.clone();
    sheet.frame = None;
}
