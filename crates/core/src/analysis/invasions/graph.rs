//! The edges, loops and ends of an invasion graph, and whether it shows permanence.

use super::super::persistence::{Residents, has_positive_weights};
use crate::numerics::{Estimate, Sign, SpeciesSet};
use std::collections::VecDeque;

pub(super) struct Graph {
    pub communities: Vec<Residents>,
    /// The species that can be lost and can invade.
    pub pool: SpeciesSet,
    pub edges: Vec<[usize; 2]>,
    pub shortest_loop: Vec<usize>,
}

/// The absent species whose invasion rate has this sign.
pub(super) fn with_sign(residents: &Residents, sign: Sign) -> SpeciesSet {
    residents.rates.iter().filter(|(_, rate)| rate.sign() == sign).map(|(s, _)| *s).collect()
}

fn is_uninvadable(residents: &Residents) -> bool {
    residents.rates.iter().all(|(_, rate)| rate.sign() == Sign::Negative)
}

/// One of the shortest loops, by a breadth-first search from each vertex. It is empty if there is none.
fn shortest_loop(count: usize, edges: &[[usize; 2]]) -> Vec<usize> {
    let mut successors = vec![Vec::new(); count];
    for &[from, to] in edges {
        successors[from].push(to);
    }
    let loop_through = |first: usize| {
        let mut predecessors = vec![None; count];
        let mut waiting = VecDeque::from([first]);
        while let Some(here) = waiting.pop_front() {
            for &next in &successors[here] {
                if next == first {
                    let mut path: Vec<usize> = std::iter::successors(Some(here), |&one| predecessors[one]).collect();
                    path.reverse();
                    return Some(path);
                }
                // A loop through an earlier vertex has been found from there.
                if next > first && predecessors[next].is_none() {
                    predecessors[next] = Some(here);
                    waiting.push_back(next);
                }
            }
        }
        None
    };
    (0..count).filter_map(loop_through).min_by_key(Vec::len).unwrap_or_default()
}

impl Graph {
    pub fn new(communities: Vec<Residents>, pool: SpeciesSet) -> Self {
        let signs =
            |one: &Residents| [one.species & pool, with_sign(one, Sign::Positive), with_sign(one, Sign::Negative)];
        let signs: Vec<[SpeciesSet; 3]> = communities.iter().map(signs).collect();
        let mut edges = Vec::new();
        for (from, &[before, growing, _]) in signs.iter().enumerate() {
            for (to, &[after, _, falling]) in signs.iter().enumerate() {
                if before != after && growing.includes(after - before) && falling.includes(before - after) {
                    edges.push([from, to]);
                }
            }
        }
        Self { shortest_loop: shortest_loop(communities.len(), &edges), communities, pool, edges }
    }

    pub fn ends(&self) -> Vec<usize> {
        let is_end = |one: &Residents| one.is_stable && is_uninvadable(one);
        (0..self.communities.len()).filter(|&k| is_end(&self.communities[k])).collect()
    }

    /// Whether all species return from any loss, if these are all the communities. `None` if that cannot be told.
    pub fn permanence(&self) -> Option<bool> {
        let lacking = || self.communities.iter().filter(|one| !one.rates.is_empty());
        let has = |one: &Residents, sign: Sign| !with_sign(one, sign).is_empty();
        if lacking().any(is_uninvadable) {
            return Some(false);
        }
        if self.pool.is_empty() || lacking().any(|one| has(one, Sign::Unknown)) {
            return None;
        }
        // A tie hides an edge, so the lack of a loop then proves nothing.
        if self.shortest_loop.is_empty() && !lacking().any(|one| has(one, Sign::Zero)) {
            return Some(true);
        }
        let row = |one: &Residents| self.pool.iter().map(|s| one.rate_of(s).unwrap_or(Estimate::exact(0.0))).collect();
        has_positive_weights(&lacking().map(row).collect::<Vec<_>>()).filter(|repels| *repels)
    }
}

#[cfg(test)]
mod tests {
    use super::shortest_loop;

    #[test]
    fn the_shortest_of_several_loops_is_found() {
        let edges = [[0, 1], [1, 2], [2, 3], [3, 0], [2, 4], [4, 5], [5, 2]];
        assert_eq!(shortest_loop(6, &edges), [2, 4, 5]);
        assert_eq!(shortest_loop(6, &edges[..6]), [0, 1, 2, 3]);
        assert!(shortest_loop(6, &edges[1..6]).is_empty());
    }
}
