//! The end that the listed communities leave, with no trajectory from the start.

use super::finder::AttractorFinder;
use super::graph::{self, Vertex};
use super::thinning::is_decline;
use crate::model::{Attractor, Coverage, Kind, ListedCommunity, Listing, Stability, State};
use crate::numerics::{Estimate, VariableSet};

impl AttractorFinder<'_> {
    /// The one listed community that nothing can invade, if it is stable and every start can be trusted to reach it.
    pub(super) fn sole_end(&mut self, listing: &Listing, start: &State) -> Option<Attractor> {
        let mut uninvadable =
            listing.communities.iter().enumerate().filter(|(_, one)| one.stability != Stability::Invadable);
        let (position, community) = uninvadable.next()?;
        if listing.coverage == Coverage::Partial
            || uninvadable.next().is_some()
            || community.stability != Stability::Stable
        {
            return None;
        }
        let end = self.evidence.listed_attractor(position, start);
        let is_trusted = match listing.coverage {
            Coverage::Partial => false,
            Coverage::Searched => self.is_roughly_reached(position, &end, start),
            Coverage::Sampled => self.absent_decline(position, &end),
            Coverage::Complete => self.loops_repel(listing, start) == Some(true),
            Coverage::Proven => true,
        };
        (is_trusted && end.halt.is_none()).then_some(end)
    }

    /// The same for a part of the community. It must be an equilibrium, since an invader needs a cycle's whole course.
    pub(super) fn listed_equilibrium(&mut self, state: &State) -> Option<Attractor> {
        let listing = self.evidence.list(state);
        let end = self.sole_end(&listing, state).filter(|end| end.kind == Kind::Equilibrium)?;
        Some(Attractor { listed: None, ..end })
    }

    /// A search can miss an equilibrium, so rough trajectories from the start and from a rich start must reach its end.
    fn is_roughly_reached(&mut self, position: usize, end: &Attractor, start: &State) -> bool {
        self.evidence.is_roughly_reached(position, None)
            && self.rich_start(end, start).is_none_or(|rich| self.evidence.is_roughly_reached(position, Some(&rich)))
    }

    /// A population that cannot invade may still hold on in numbers, so it must fall at every density.
    fn absent_decline(&mut self, position: usize, end: &Attractor) -> bool {
        let absent = self.evidence.densities() - end.present;
        if absent.is_empty() {
            return true;
        }
        let when_rare = self.evidence.invasion_rate(end, absent, 0);
        let growths = self.evidence.growth_by_density(position);
        !growths.is_empty() && growths.into_iter().all(|growth| is_decline(growth, when_rare))
    }

    /// Whether every loop among the listed communities repels, so that no start is drawn into ever deeper troughs.
    /// `None` if that cannot be told.
    pub(super) fn loops_repel(&mut self, listing: &Listing, like: &State) -> Option<bool> {
        let is_passed_through = |one: &&ListedCommunity| !one.invaders.is_empty() && !one.present.is_empty();
        // No loop has fewer than three communities.
        if listing.communities.iter().filter(is_passed_through).count() < 3 {
            return Some(true);
        }
        let vertex = |one: &ListedCommunity| Vertex { members: one.present, invaders: one.invaders };
        let in_loops =
            graph::members_of_loops(listing.communities.iter().filter(is_passed_through).map(vertex).collect());
        let mut rates = Vec::new();
        for (position, one) in listing.communities.iter().enumerate() {
            if in_loops.includes(one.present) && one.present != in_loops {
                let residents = self.evidence.listed_attractor(position, like);
                let rate = |i: usize| match one.present.contains(i) {
                    true => Estimate::exact(0.0),
                    false => self.evidence.invasion_rate(&residents, VariableSet::only(i), 0),
                };
                rates.push(in_loops.iter().map(rate).collect());
            }
        }
        graph::has_positive_weights(&rates)
    }
}
