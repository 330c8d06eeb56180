//! The invasion rate that is reported for each species, and its parts.

use super::finder::AttractorFinder;
use super::stages::Stage;
use crate::base::progress;
use crate::language::Species;
use crate::model::{Attractor, Detail, Fate, Held, Partition, Source, Split};
use crate::numerics::{Estimate, SpeciesSet, VariableSet};

pub(super) struct SpeciesRate {
    source: Source,
    /// The least of its invasion rates.
    pub estimate: Estimate,
    /// The resident community in which it has that rate.
    community: Option<usize>,
}

pub(super) fn write(rates: &[SpeciesRate], detail: &mut Detail) {
    let those = |test: fn(Source) -> bool| SpeciesSet::matching(rates.len(), |s| test(rates[s].source));
    detail.invasion_rates = rates.iter().map(|rate| rate.estimate).collect();
    detail.immigrants = those(|source| !matches!(source, Source::Offspring(_) | Source::Drained));
    detail.fed = those(|source| source == Source::Others);
    detail.supplies = those(|source| source == Source::Supply);
}

impl AttractorFinder<'_> {
    pub(super) fn species_rates(&mut self, end: &Attractor, fate: Fate, count: usize) -> Vec<SpeciesRate> {
        let has_long_run = !self.start.levels.is_empty() && end.halt.is_none();
        let mut rates = Vec::with_capacity(count);
        for s in 0..count {
            self.stages.answered(Stage::ReportedRates, s, count);
            let (source, mut community) = (self.evidence.source(s, end), None);
            let estimate = match source {
                Source::Offspring(invader) if has_long_run => {
                    let recovery = self.recovery(invader);
                    community = recovery.communities.first().copied();
                    self.reported_rate(recovery.rate, community, invader)
                }
                _ if !has_long_run || fate.in_doubt(count).contains(s) => Estimate::UNKNOWN,
                // Newcomers arrive however rare it is, unless what feeds it is lost too.
                Source::Immigration | Source::Others | Source::Supply if fate.survivors.contains(s) => {
                    Estimate::exact(f64::INFINITY)
                }
                _ => Estimate::exact(f64::NEG_INFINITY),
            };
            rates.push(SpeciesRate { source, estimate, community });
        }
        rates
    }

    /// A rate was followed only until its sign was known. One that is reported gets the precision of the budget.
    pub(super) fn reported_rate(
        &mut self,
        rough: Estimate,
        community: Option<usize>,
        invader: VariableSet,
    ) -> Estimate {
        let Some(community) = community.filter(|_| rough.error > 0.0 && self.budget.reported_doublings > 0) else {
            return rough;
        };
        let invader = self.arriving(invader, self.residents[community].attractor.present);
        let residents = &self.residents[community].attractor;
        progress::tell();
        let fine = self.evidence.invasion_rate(residents, invader, self.budget.reported_doublings);
        if fine.error < rough.error && fine.sign() == rough.sign() { fine } else { rough }
    }

    /// The parts of each species' rate, or none if nothing fluctuates for any.
    pub(super) fn partitions(&mut self, rates: &[SpeciesRate], species: &[Species]) -> Vec<Split> {
        let variables = |rate: &SpeciesRate| if let Source::Offspring(own) = rate.source { Some(own) } else { None };
        let competitors = rates.iter().zip(species).filter(|(_, one)| one.competitor);
        let mut rivals: Vec<VariableSet> = competitors.filter_map(|(rate, _)| variables(rate)).collect();
        rivals.dedup();
        let split = |rate: &SpeciesRate| {
            let residents =
                self.residents[rate.community.filter(|_| rate.estimate.value.is_finite())?].attractor.clone();
            // A listed community is known by its means, and the parts of a rate need its whole course.
            let residents = if residents.listed.is_some() { self.in_detail(residents) } else { residents };
            progress::tell();
            self.evidence.partition(&residents, variables(rate)?, &rivals, rate.estimate.value)
        };
        let parts: Vec<Option<Split>> = rates.iter().map(split).collect();
        if parts.iter().all(Option::is_none) && (self.start.levels.is_empty() || !self.evidence.is_random(&self.start))
        {
            return Vec::new();
        }
        let steady = |rate: f64| Split { terms: Partition::steady(rate), held: Held::default() };
        parts.into_iter().zip(rates).map(|(parts, rate)| parts.unwrap_or_else(|| steady(rate.estimate.value))).collect()
    }
}
