//! The view `invasions`: every resident community, and which can replace which (Hofbauer & Schreiber 2022).

mod graph;
mod words;

use super::persistence::{self, Census, Residents};
use super::study::{Answer, Measures, UNREADABLE, joined};
use super::{Assembly, Body, Ongoing, Piece, Resolution, Study, TaskRunner, keys_of};
use crate::base::Named;
use crate::base::words::significant;
use crate::model::{Budget, Evidence, Kind, Tenure};
use crate::numerics::{Sign, SpeciesSet};
use crate::scenario::Scenario;
use graph::Graph;
use serde::Serialize;

/// Every set of species is tried up to this many. Above it, only all of them, all but one, and none.
const MOST_SPECIES: usize = 10;
/// Up to this many species, each set gets the budget of a single outcome, and above it that of a curve's point.
const FEW_SPECIES: usize = 4;
/// A start is given to this many digits, which keeps a total of shares within rounding of 1.
const START_DIGITS: usize = 10;

#[derive(Serialize)]
#[non_exhaustive]
pub struct Community {
    pub species: Vec<String>,
    pub kind: Kind,
    /// Whether its members return to it after a small change in their densities.
    pub stable: bool,
    /// The invasion rate of each absent species, and its standard error.
    pub rates: Named<f64>,
    pub errors: Named<f64>,
    /// The absent species that surely grow when rare, and those of which that cannot be told.
    pub invaders: Vec<String>,
    pub in_doubt: Vec<String>,
    /// The keys of a link that start there, with the absent species scarce. Empty if the model has no such keys.
    pub start: Named<f64>,
    /// All that in words.
    pub description: String,
}

#[derive(Serialize)]
#[non_exhaustive]
pub struct Invasions {
    /// The smallest first.
    pub communities: Vec<Community>,
    /// From one community to another, by their positions.
    pub edges: Vec<[usize; 2]>,
    /// The stable communities that no species can invade.
    pub ends: Vec<usize>,
    pub cyclic: bool,
    /// The communities of one of the shortest loops, in order.
    pub shortest_loop: Vec<usize>,
    /// Whether all species return from any loss. `None` if that cannot be told.
    pub permanent: Option<bool>,
    /// Whether every invariant community is known to have been found.
    pub complete: bool,
}

pub(super) const STUDY: Study = Study { runner: |_| Box::new(Runner(None)), assembly };

fn units(count: usize) -> u64 {
    if count <= MOST_SPECIES { 1 << count } else { count as u64 + 2 }
}

/// The species of a unit. The first has all of them.
fn kept_in(unit: u64, count: usize) -> SpeciesSet {
    let all = SpeciesSet::all(count);
    match unit as usize {
        _ if count <= MOST_SPECIES => all - SpeciesSet::from_bits(unit),
        0 => all,
        removed if removed <= count => all - SpeciesSet::only(removed - 1),
        _ => SpeciesSet::EMPTY,
    }
}

struct Runner(Option<Box<dyn Evidence>>);

impl TaskRunner for Runner {
    fn advance(&mut self, scenario: &Scenario, unit: u64, _: &mut Ongoing, piece: &mut Piece) -> bool {
        let p = scenario.values();
        let count = p.model.species.len();
        let budget = if unit == 0 || count <= FEW_SPECIES { Budget::SINGLE } else { Budget::CURVE };
        let census = p.model.abilities().solvable.map(|family| {
            let evidence = self.0.get_or_insert_with(|| family.evidence());
            persistence::census(&mut **evidence, p, persistence::options(scenario, budget), kept_in(unit, count))
        });
        piece.write(&census.unwrap_or_default());
        true
    }
}

/// What all the units have found.
struct Findings {
    count: usize,
    censuses: Vec<Census>,
}

fn assembly(scenario: &Scenario) -> Box<dyn Assembly> {
    Box::new(Findings { count: scenario.species().len(), censuses: Vec::new() })
}

impl Findings {
    /// Each community once, the smallest first. An unstable state is left out if its species have a stable one.
    fn communities(&self) -> Vec<Residents> {
        let mut all: Vec<&Residents> = self.censuses.iter().flat_map(|census| &census.communities).collect();
        all.sort_by_cached_key(|one| (one.species.len(), one.species.iter().collect::<Vec<_>>(), !one.is_stable));
        let mut distinct: Vec<Residents> = Vec::new();
        for one in all {
            let mut alike = distinct.iter().rev().take_while(|known| known.species == one.species);
            // Neutral cycles come in endless families, so only a second equilibrium is worth listing beside one.
            let stands_for =
                |known: &Residents| known.is_stable || known.kind != Kind::Equilibrium || one.kind != Kind::Equilibrium;
            if !alike.any(|known| known.is_same(one) || !one.is_stable && stands_for(known)) {
                distinct.push(one.clone());
            }
        }
        distinct
    }
}

fn community(scenario: &Scenario, residents: &Residents) -> Community {
    let species = scenario.species();
    let absent = || residents.rates.iter().map(|(s, _)| &species[*s].key);
    let start: Vec<(String, f64)> = (scenario.variables().iter().zip(&residents.start))
        .map(|(variable, value)| (format!("{}_0", variable.key), significant(*value, START_DIGITS)))
        .collect();
    let can_start = start.iter().all(|(key, value)| scenario.value(key).is_some() && value.is_finite());
    Community {
        species: keys_of(&species, residents.species),
        kind: residents.kind,
        stable: residents.is_stable,
        rates: Named::new(absent(), residents.rates.iter().map(|(_, rate)| rate.value)),
        errors: Named::new(absent(), residents.rates.iter().map(|(_, rate)| rate.error)),
        invaders: keys_of(&species, graph::with_sign(residents, Sign::Positive)),
        in_doubt: keys_of(&species, graph::with_sign(residents, Sign::Unknown)),
        start: Named(if can_start { start } else { Vec::new() }),
        description: words::description(&species, residents),
    }
}

impl Assembly for Findings {
    fn units(&self) -> u64 {
        units(self.count)
    }

    fn absorb(&mut self, _: u64, piece: &Piece) {
        self.censuses.extend(piece.records::<Census>());
    }

    fn answer(&self, scenario: &Scenario, _: Resolution) -> Answer {
        let nothing = Census::default();
        let whole = self.censuses.first().unwrap_or(&nothing);
        let unresolved = self.censuses.iter().filter(|census| census.is_unresolved).count();
        let has_every_set = self.count <= MOST_SPECIES;
        let graph = Graph::new(self.communities(), whole.pool);
        let permanent = graph.permanence().filter(|permanent| !permanent || has_every_set && unresolved == 0);
        // A community that was missed could make the graph promise what the scenario's own start does not keep.
        let is_borne_out = whole.fate.is_some_and(|fate| {
            fate.is_settled() && fate.tenure == Tenure::Lasting && fate.survivors.includes(whole.pool)
        });
        let invasions = Invasions {
            communities: graph.communities.iter().map(|one| community(scenario, one)).collect(),
            edges: graph.edges.clone(),
            ends: graph.ends(),
            cyclic: !graph.shortest_loop.is_empty(),
            shortest_loop: graph.shortest_loop.clone(),
            permanent: permanent.filter(|permanent| !permanent || is_borne_out),
            complete: has_every_set && unresolved == 0 && self.censuses.iter().all(|census| census.is_complete),
        };
        Answer {
            verdict: words::verdict(&scenario.species(), &graph, &invasions, whole.fate),
            warnings: words::warnings(scenario, whole, unresolved),
            body: Body::Invasions(invasions),
        }
    }
}

impl Measures for Invasions {
    fn number(&self, name: &str) -> Option<f64> {
        let count = match name {
            "communities" => self.communities.len(),
            "edges" => self.edges.len(),
            "ends" => self.ends.len(),
            _ => return None,
        };
        Some(count as f64)
    }

    fn word(&self, name: &str) -> Option<String> {
        let answer = match (name, &self.ends[..]) {
            ("end", [only]) => return Some(joined(&self.communities[*only].species)),
            ("cyclic", _) => Some(self.cyclic),
            ("permanent", _) => self.permanent,
            _ => return None,
        };
        Some(answer.map_or(UNREADABLE, |yes| if yes { "yes" } else { "no" }).into())
    }
}
