//! The resident communities of one set of species, each with the invasion rates of the rest. They are the vertices of
//! the invasion graph, and are found by the same steps as an outcome.

use super::deterministic::Purpose;
use super::finder::{AttractorFinder, variables_of};
use super::is_definite;
use crate::model::budget::{SAME_MEANS, SLIGHT_CHANGE};
use crate::model::{Attractor, Coverage, Evidence, Fate, Kind, SolveOptions, Source, Stability, State, Tenure, Values};
use crate::numerics::{Estimate, Sign, SpeciesSet, VariableSet};
use serde::{Deserialize, Serialize};

/// Besides the rich starts, this many are followed to seek a second attractor of the same species.
const FURTHER_STARTS: usize = 1;

#[derive(Clone, Serialize, Deserialize)]
pub(in crate::analysis) struct Residents {
    pub species: SpeciesSet,
    pub kind: Kind,
    /// Whether its members return to it after a small change in their densities.
    pub is_stable: bool,
    /// Each absent species that could invade, by its position, with its invasion rate.
    pub rates: Vec<(usize, Estimate)>,
    /// The value of each variable at a point on it, with the absent species added as scarce.
    pub start: Vec<f64>,
    /// The mean densities, if they are known exactly.
    exact_means: Option<Vec<f64>>,
}

impl Residents {
    /// The invasion rate of the species at this position, unless it is a resident or cannot be removed.
    pub fn rate_of(&self, species: usize) -> Option<Estimate> {
        self.rates.iter().find(|(own, _)| *own == species).map(|(_, rate)| *rate)
    }

    /// Whether two are the same attractor, as far as can be told.
    pub fn is_same(&self, other: &Self) -> bool {
        let is_near = |(a, b): (&f64, &f64)| (a - b).abs() <= SAME_MEANS * a.abs().max(b.abs());
        let means = self.exact_means.as_ref().zip(other.exact_means.as_ref());
        (self.species, self.is_stable) == (other.species, other.is_stable)
            && means.is_none_or(|(a, b)| self.kind == other.kind && a.iter().zip(b).all(is_near))
    }
}

/// What was found among one set of species.
#[derive(Default, Serialize, Deserialize)]
pub(in crate::analysis) struct Census {
    pub communities: Vec<Residents>,
    /// The species that come only from their own kind, and are there at the start.
    pub pool: SpeciesSet,
    /// Those that would belong to the pool, but start at 0.
    pub never_present: SpeciesSet,
    /// Whether the set is known to have no other community.
    pub is_complete: bool,
    /// Whether a trajectory of the set could not be resolved.
    pub is_unresolved: bool,
    /// The scenario's outcome, if the set is all the species.
    pub fate: Option<Fate>,
    pub warnings: Vec<String>,
}

/// The communities in which the `kept` species, and no others of the pool, are present.
pub(in crate::analysis) fn census(
    evidence: &mut dyn Evidence,
    p: Values,
    options: SolveOptions,
    kept: SpeciesSet,
) -> Census {
    evidence.reset(p, options);
    let count = p.model.species.len();
    let mut finder = AttractorFinder::new(evidence, options.budget);
    let mut census = Census::default();
    let mut found: Vec<(Attractor, bool)> = Vec::new();
    let is_everyone = kept == SpeciesSet::all(count);
    if is_everyone {
        let conclusion = finder.conclude(true);
        census.fate = Some(finder.fate_of(&conclusion, count));
        census.is_unresolved = conclusion.end.kind == Kind::Unresolved;
        census.warnings = conclusion.warnings.clone();
        census
            .warnings
            .extend((census.is_unresolved && !conclusion.end.note.is_empty()).then(|| conclusion.end.note.clone()));
        let residents = finder.residents.iter().map(|one| &one.attractor).filter(|one| one.listed.is_none());
        found.extend(conclusion.ends().chain(residents).filter_map(as_community));
    } else {
        finder.start = finder.evidence.start().unwrap_or_default();
    }
    let whole = finder.start.clone();
    if whole.levels.is_empty() {
        return Census { is_unresolved: true, ..census };
    }
    let pool = finder.pool(count, &mut census);
    // A species outside the pool cannot be removed, so the set without it is another unit's.
    if !kept.is_empty() && !(kept | census.pool).includes(SpeciesSet::all(count)) {
        return Census { is_complete: true, ..census };
    }
    let removed = pool.iter().filter(|(s, _)| !kept.contains(*s)).flat_map(|(_, own)| own.iter()).collect();
    let mut start = finder.without(&whole, removed);
    if finder.evidence.restore_totals(&mut start) {
        finder.start = start;
        let own = finder.own_communities(is_everyone, &mut census);
        found.extend(own);
        finder.start = whole;
    } else {
        census.is_complete = true;
    }
    found.retain(|(attractor, _)| finder.keeps_totals(attractor));
    for (attractor, is_stable) in found {
        let residents = finder.with_rates(&attractor, is_stable, &pool);
        if !census.communities.iter().any(|known| known.is_same(&residents)) {
            census.communities.push(residents);
        }
    }
    census
}

/// An attractor with whether it is stable, unless it is no invariant state.
fn as_community(attractor: &Attractor) -> Option<(Attractor, bool)> {
    let is_invariant = attractor.kind != Kind::Unresolved && attractor.tenure != Tenure::Passing;
    is_invariant.then(|| (attractor.clone(), is_definite(attractor)))
}

impl AttractorFinder<'_> {
    /// Each species that can be removed and can invade, with its variables.
    fn pool(&mut self, count: usize, census: &mut Census) -> Vec<(usize, VariableSet)> {
        let reachable = variables_of(&self.evidence.populations(&self.start));
        let anywhere = Attractor { means: self.evidence.plenty(), ..Attractor::default() };
        let mut pool = Vec::new();
        for s in 0..count {
            match self.evidence.source(s, &anywhere) {
                Source::Offspring(own) if own.overlaps(reachable) => pool.push((s, own)),
                Source::Offspring(_) => census.never_present |= SpeciesSet::only(s),
                _ => {}
            }
        }
        census.pool = pool.iter().map(|(s, _)| *s).collect();
        pool
    }

    /// The invariant states of the start's populations, each with whether it is stable. If `is_followed`, the attractors
    /// are known already.
    fn own_communities(&mut self, is_followed: bool, census: &mut Census) -> Vec<(Attractor, bool)> {
        let start = self.start.clone();
        let members = self.evidence.populations(&start);
        let has_everyone = |present: VariableSet| members.iter().all(|one| one.is_in(present));
        let listing = self.evidence.list(&start);
        let mut found = Vec::new();
        if matches!(listing.coverage, Coverage::Complete | Coverage::Proven) {
            for (position, listed) in
                listing.communities.iter().enumerate().filter(|(_, one)| has_everyone(one.present))
            {
                found.push((self.evidence.listed_attractor(position, &start), listed.stability == Stability::Stable));
            }
            census.is_complete = true;
            return found;
        }
        if !is_followed {
            let end = self.attractor_from(&start);
            census.is_unresolved = end.kind == Kind::Unresolved;
            found.extend(as_community(&end));
            let others = if is_definite(&end) { self.other_starts(&end, FURTHER_STARTS) } else { Vec::new() };
            for other in others {
                found.extend(as_community(&self.end_from(&other).attractor).filter(|(_, is_stable)| *is_stable));
            }
        }
        found.extend(self.evidence.interior_equilibria(&start));
        found
    }

    /// Whether an attractor has the start's share of whatever the model conserves. If not, no invasion can lead to it.
    fn keeps_totals(&mut self, attractor: &Attractor) -> bool {
        let mut restored = attractor.state.clone();
        let is_near = |(a, b): (&f64, &f64)| a == b || (a - b).abs() < SAME_MEANS;
        self.evidence.restore_totals(&mut restored) && restored.levels.iter().zip(&attractor.state.levels).all(is_near)
    }

    fn with_rates(&mut self, attractor: &Attractor, is_stable: bool, pool: &[(usize, VariableSet)]) -> Residents {
        let species = self.evidence.species_on(attractor);
        let absent = || pool.iter().filter(|(s, _)| !species.contains(*s));
        self.residents.clear();
        let community = self.remember(attractor.clone(), 0);
        let mut rates = Vec::new();
        for &(s, own) in absent() {
            let rough = self.invasion_rate(community, own);
            rates.push((s, self.reported_rate(rough, Some(community), own)));
        }
        let is_closed = rates.iter().all(|(_, rate)| rate.sign() == Sign::Negative);
        let around = (is_closed && !is_stable).then(|| self.attractor_around(attractor)).flatten();
        let shown = around.as_ref().unwrap_or(attractor);
        let densities = self.evidence.densities();
        let State { levels, .. } = self.with_invaders(shown, absent().flat_map(|(_, own)| own.iter()).collect());
        let value = |(i, level): (usize, &f64)| if densities.contains(i) { libm::exp(*level) } else { *level };
        Residents {
            species,
            kind: shown.ripple.unwrap_or(shown.kind),
            is_stable: is_stable || around.is_some(),
            rates,
            start: levels.iter().enumerate().map(value).collect(),
            exact_means: shown.is_exact().then(|| densities.iter().map(|i| shown.means[i]).collect()),
        }
    }

    /// The cycle or chaos around a listed balance that is unstable. It has the balance's means, and so its invasion rates.
    fn attractor_around(&mut self, balance: &Attractor) -> Option<Attractor> {
        balance.listed?;
        let first = (balance.present & self.evidence.densities()).iter().next()?;
        let nearby = self.thinned(&balance.state, VariableSet::only(first), SLIGHT_CHANGE);
        if self.evidence.is_random(&nearby) {
            return None;
        }
        self.allow_effort(self.budget.last_round);
        let end = self.follow(&nearby, self.budget.last_round, Purpose::OwnEnd);
        (end.present == balance.present && end.kind != Kind::Unresolved && end.tenure == Tenure::Lasting).then_some(end)
    }
}
