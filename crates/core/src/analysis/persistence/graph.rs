//! The invasion graph of Hofbauer & Schreiber (2022): which resident communities can replace which.

use crate::numerics::{Estimate, VariableSet, game};

/// A resident community, by its members and by the absent ones that grow in it when rare.
#[derive(Clone, Copy)]
pub(super) struct Vertex {
    pub members: VariableSet,
    pub invaders: VariableSet,
}

impl Vertex {
    /// Whether all that is gained can invade this community, and nothing that is lost can invade the `next`.
    pub fn leads_to(self, next: Self) -> bool {
        self.members != next.members
            && self.invaders.includes(next.members - self.members)
            && !next.invaders.overlaps(self.members - next.members)
    }
}

/// The members of all the communities that lie on loops, or between them. It is empty if the graph has no loop.
pub(super) fn members_of_loops(mut vertices: Vec<Vertex>) -> VariableSet {
    let is_off_loops = |vertex: Vertex, all: &[Vertex]| {
        !all.iter().any(|&other| vertex.leads_to(other)) || !all.iter().any(|&other| other.leads_to(vertex))
    };
    loop {
        let before = vertices.len();
        for k in (0..before).rev() {
            if is_off_loops(vertices[k], &vertices) {
                vertices.remove(k);
            }
        }
        if vertices.len() == before {
            return vertices.iter().flat_map(|vertex| vertex.members.iter()).collect();
        }
    }
}

/// Hofbauer's criterion for permanence: whether some positive weights give every community a positive weighted sum of
/// invasion rates. `rates` has a row for each community, with 0 for its members. `None` if their errors leave it open.
pub(in crate::analysis) fn has_positive_weights(rates: &[Vec<Estimate>]) -> Option<bool> {
    let value_with = |margins: f64| {
        let shifted = |row: &Vec<Estimate>| row.iter().map(|rate| rate.value + margins * rate.margin()).collect();
        game::sign_of_value(&rates.iter().map(shifted).collect::<Vec<Vec<f64>>>())
    };
    match (value_with(-1.0), value_with(1.0)) {
        (Some(true), _) => Some(true),
        (_, Some(false)) => Some(false),
        _ => None,
    }
}
