//! A survey's work is to grow its landscapes. Quadrats are counted afterwards, so that moving one takes no new run.

use super::power::{Power, Sampled};
use super::{Quadrat, Sample, Site, Survey, Treatment, gradient_of, mean, quadrats};
use crate::analysis::replicate::{Purpose, Replicate};
use crate::analysis::study::Answer;
use crate::analysis::{Assembly, Body, Ongoing, Piece, Resolution, Study};
use crate::base::words::grouped;
use crate::base::{Named, limits};
use crate::model::Snapshot;
use crate::numerics::random::Stream;
use crate::scenario::{Corner, Sampling, Scenario, SiteId};
use crate::statistics::plots::{Plots, Variable, distinct};
use crate::statistics::result::Fit;
use crate::statistics::{Diversity, assess};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// Added to the number of a site's stream, it gives the stream that places its quadrats.
const PLACING: u64 = 1 << 62;
/// A curve needs this many treatments.
const FEWEST_TREATMENTS: usize = 3;

pub(in crate::analysis) const STUDY: Study = Study {
    runner: |_| Box::new(grow),
    assembly: |scenario| {
        let units = scenario.grid_cells() * u64::from(scenario.replicates + pool_of(scenario));
        Box::new(Landscapes { units, lattices: Vec::new(), pools: Vec::new(), warnings: Vec::new() })
    },
};

#[derive(Serialize, Deserialize)]
enum Grown {
    /// With no lattice if the run halted, and then a warning says why.
    Site(Option<Snapshot>, Vec<String>),
    OfPool(Sampled),
}

fn pool_of(scenario: &Scenario) -> u32 {
    let sampling = scenario.sampling.as_ref().filter(|_| scenario.axes.len() == 1);
    sampling.map_or(0, |sampling| sampling.pool(scenario.replicates))
}

/// The units are the survey's own sites, by treatment, and then the pools. A pool's replicates follow all possible others.
fn site_of(scenario: &Scenario, unit: u64) -> SiteId {
    let (unit, each, first) = match unit.checked_sub(scenario.grid_cells() * u64::from(scenario.replicates)) {
        None => (unit, scenario.replicates, 0),
        Some(rest) => (rest, pool_of(scenario), limits::REPLICATES),
    };
    SiteId { treatment: (unit / u64::from(each)) as u32, replicate: first + (unit % u64::from(each)) as u32 }
}

fn grow(scenario: &Scenario, unit: u64, run: &mut Ongoing, piece: &mut Piece) -> bool {
    let site = site_of(scenario, unit);
    let start = || {
        let parameters = scenario.treated(site.treatment);
        Replicate::new(scenario, scenario.model.with(&parameters), site.stream(), scenario.until, Purpose::Landscape)
    };
    let Some(mut history) = run.advance(start) else { return false };
    history.warnings.extend(history.halt.map(|halt| format!("Site {} is left out. {}", site.name(), halt.reason)));
    piece.write(&match scenario.sampling.as_ref().filter(|_| site.replicate >= scenario.replicates) {
        Some(sampling) => {
            let random = Stream::new(scenario.seed, PLACING | site.stream());
            Grown::OfPool(Sampled::of(history.snapshot.as_ref(), scenario.species().len(), sampling, random))
        }
        None => Grown::Site(history.snapshot, history.warnings),
    });
    true
}

struct Landscapes {
    units: u64,
    lattices: Vec<Option<Arc<Snapshot>>>,
    pools: Vec<Sampled>,
    warnings: Vec<String>,
}

fn visit(scenario: &Scenario, sampling: &Sampling, keys: &[String], id: SiteId, lattice: &Arc<Snapshot>) -> Site {
    let sample = |corner: Corner, side: u32| {
        let counts = quadrats::count(lattice, keys.len(), corner, side);
        Sample { diversity: Diversity::of(&counts), counts: Named::new(keys, counts) }
    };
    let mut corners: Vec<Corner> = sampling.placed.iter().filter(|one| one.site == id).map(|one| one.corner).collect();
    let by_hand = corners.len();
    if sampling.fills {
        let mut random = Stream::new(scenario.seed, PLACING | id.stream());
        corners = quadrats::lay_out(sampling, lattice.side as u32, &corners, &mut random);
    }
    let quadrat = |(i, corner)| Quadrat { corner, by_hand: i < by_hand, sample: sample(corner, sampling.side) };
    let quadrats: Vec<Quadrat> = corners.into_iter().enumerate().map(quadrat).collect();
    Site {
        name: id.name(),
        treatment: id.treatment as usize,
        side: lattice.side,
        mean: mean(quadrats.iter().map(|quadrat| quadrat.sample.diversity.get(sampling.index))),
        quadrats,
        whole: sample([0, 0], lattice.side as u32),
        lattice: lattice.clone(),
    }
}

fn summarise(scenario: &Scenario, sampling: &Sampling, treatment: usize, sites: &[Site]) -> Treatment {
    let own = &sites[sites.partition_point(|site| site.treatment < treatment)..];
    let own = &own[..own.partition_point(|site| site.treatment == treatment)];
    let means: Vec<f64> = own.iter().map(|site| site.mean).filter(|mean| mean.is_finite()).collect();
    let (centre, count) = (mean(means.iter().copied()), means.len() as f64);
    let squares: f64 = means.iter().map(|mean| (mean - centre).powi(2)).sum();
    Treatment {
        values: Named::new(scenario.axes.iter().map(|axis| &axis.name), scenario.treatment(treatment)),
        sites: means.len(),
        mean: centre,
        standard_error: if count > 1.0 { (squares / (count - 1.0) / count).sqrt() } else { f64::NAN },
        whole: mean(own.iter().map(|site| site.whole.diversity.get(sampling.index))),
    }
}

/// The test of `fit`, with the quadrats grouped by site; or why there is none.
fn test(scenario: &Scenario, survey: &Survey) -> Result<Fit, String> {
    let [axis] = &scenario.axes[..] else { return Err("The test of shape needs treatments along one axis.".into()) };
    let [mut x, mut y, mut group] =
        [&axis.name, survey.index.name(), "site"].map(|name| Variable { name: name.into(), values: Vec::new() });
    for (k, site) in survey.sites.iter().enumerate() {
        let found = site.quadrats.iter().map(|quadrat| quadrat.sample.diversity.get(survey.index));
        for value in found.filter(|value| value.is_finite()) {
            x.values.push(axis.value(site.treatment));
            y.values.push(value);
            group.values.push(k as f64);
        }
    }
    if distinct(&x.values).len() < FEWEST_TREATMENTS {
        return Err("The test of shape needs data from at least three treatments.".into());
    } else if distinct(&y.values).len() == 1 {
        return Err(format!(
            "{} is the same in every quadrat, so there is no relationship to test.",
            survey.index.label()
        ));
    }
    let plots = Plots { x, y, group: Some(group), habitat: Vec::new(), left_out: Vec::new() };
    assess(&plots, None, &gradient_of(axis)).map_err(|_| "There are too few sites to test the shape.".into())
}

fn effort(survey: &Survey) -> String {
    let counted =
        |count: usize, noun: &str| format!("{} {noun}{}", grouped(count as f64), if count == 1 { "" } else { "s" });
    let visited = survey.sites.iter().filter(|site| !site.quadrats.is_empty()).count();
    format!("The survey has {} in {}.", counted(survey.quadrats().count(), "quadrat"), counted(visited, "site"))
}

impl Assembly for Landscapes {
    fn units(&self) -> u64 {
        self.units
    }

    fn absorb(&mut self, _: u64, piece: &Piece) {
        for grown in piece.records() {
            match grown {
                Grown::Site(lattice, mut warnings) => {
                    self.lattices.push(lattice.map(Arc::new));
                    warnings.retain(|warning| !self.warnings.contains(warning));
                    self.warnings.extend(warnings);
                }
                Grown::OfPool(sampled) => self.pools.push(sampled),
            }
        }
    }

    fn answer(&self, scenario: &Scenario, _: Resolution) -> Answer {
        let sampling = scenario.sampling.as_ref().expect("reading a survey's link gives it a design");
        let keys: Vec<String> = scenario.species().into_iter().map(|species| species.key).collect();
        let grown =
            (0..).zip(&self.lattices).filter_map(|(unit, lattice)| Some((site_of(scenario, unit), lattice.as_ref()?)));
        let sites: Vec<Site> = grown.map(|(id, lattice)| visit(scenario, sampling, &keys, id, lattice)).collect();
        let mut survey = Survey {
            index: sampling.index,
            quadrat_side: sampling.side,
            treatments: (0..scenario.grid_cells() as usize).map(|k| summarise(scenario, sampling, k, &sites)).collect(),
            sites,
            shape: None,
            power: (!self.pools.is_empty()).then(|| Power::of(scenario, sampling, &self.pools)),
        };
        let fit = test(scenario, &survey);
        survey.shape = fit.as_ref().ok().map(|fit| fit.shape);
        // The test's groups are the survey's sites.
        let mut sentences =
            vec![effort(&survey), fit.map_or_else(|why| why, |fit| fit.verdict.replace(" groups ", " sites "))];
        sentences.extend(survey.power.as_ref().map(Power::verdict));

        let mut warnings = self.warnings.clone();
        let undefined = survey.quadrats().filter(|quadrat| quadrat.sample.diversity.get(survey.index).is_nan()).count();
        if undefined > 0 {
            warnings.push(format!("Evenness needs two species, so the means leave out {undefined} of the quadrats."));
        }
        if let Some(site) =
            survey.sites.iter().find(|site| sampling.fills && site.quadrats.len() < sampling.count as usize)
        {
            warnings
                .push(format!("The quadrats placed by hand in site {} leave no room for all the others.", site.name));
        }
        if sampling.repeats > 0 && survey.power.is_none() {
            warnings.push("Surveys are repeated only where the treatments lie along one axis.".into());
        }
        Answer { body: Body::Survey(survey), verdict: sentences.join(" "), warnings }
    }

    fn depends_on(&self, scenario: &Scenario, key: &str) -> bool {
        match key {
            "quadrat-at" | "quadrat-fill" => false,
            "quadrat-side" | "quadrat-count" | "survey-index" => pool_of(scenario) > 0,
            _ => true,
        }
    }
}
