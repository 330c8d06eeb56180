//! Which variables stand or fall together, and where a species' newcomers come from.

use super::evaluator::Evaluator;
use crate::model::{Population, Source};
use crate::numerics::VariableSet;

/// The share of its typical size at which a resource is surely the one that limits.
const SCARCE: f64 = 1e-6;

/// The variables that must be 0 for those in `own` to stay so, among those that are `reachable`. `None` if they are fed
/// from outside.
pub(super) fn with_feeders(evaluator: &Evaluator, own: VariableSet, reachable: VariableSet) -> Option<VariableSet> {
    if (evaluator.system.per_capita - evaluator.supplied).includes(own) {
        return Some(own);
    }
    let mut rest = evaluator.reachable(VariableSet::EMPTY);
    if rest.overlaps(own) {
        return None;
    }
    for other in (reachable - own).iter() {
        let wider = evaluator.reachable(rest | VariableSet::only(other));
        if !wider.overlaps(own) {
            rest = wider;
        }
    }
    Some((reachable | own) - rest)
}

pub(super) fn all(evaluator: &Evaluator, reachable: VariableSet) -> Vec<Population> {
    let mut all: Vec<Population> = Vec::new();
    for marker in (reachable - evaluator.system.free).iter() {
        if let Some(variables) = with_feeders(evaluator, VariableSet::only(marker), reachable)
            && all.iter().all(|known| known.variables != variables)
        {
            all.push(Population { marker, variables });
        }
    }
    all
}

/// Whether a variable that flows in is consumed by another, and does not multiply by itself.
fn is_supply(evaluator: &mut Evaluator, i: usize, sizes: &[f64]) -> bool {
    let mut point = sizes.to_vec();
    let mut at = |share: f64| {
        point[i] = share * sizes[i];
        let here = evaluator.move_to(&point).compute_derivatives();
        let is_consumed =
            (0..sizes.len()).any(|j| j != i && here.derivative(i, j) < 0.0 && here.derivative(j, i) > 0.0);
        (is_consumed, here.derivative(i, i) > 0.0)
    };
    // Under a cap such as Liebig's only the scarcest resource has an effect, and recycling can hide a small uptake.
    let [scarce, usual, plentiful] = [SCARCE, 1.0, 1.0 / SCARCE.sqrt()].map(&mut at);
    (scarce.0 || usual.0 || plentiful.0) && !scarce.1
}

/// The source of a species whose abundance is made of the variables `own`.
pub(super) fn source(
    evaluator: &mut Evaluator,
    own: VariableSet,
    reachable: VariableSet,
    sizes: &[f64],
    end: &[f64],
) -> Source {
    let own = own - evaluator.system.free;
    let feeders = with_feeders(evaluator, own, reachable);
    if let Some(all) = feeders.filter(|all| evaluator.reachable((reachable - *all) | own).includes(*all)) {
        return Source::Offspring(all);
    }
    if own.iter().all(|i| is_supply(evaluator, i, sizes)) {
        return Source::Supply;
    }
    if own.overlaps(evaluator.supplied) {
        return Source::Immigration;
    }
    evaluator.move_to(end);
    own.iter().for_each(|i| evaluator.point()[i] = 0.0);
    let without = evaluator.compute_growth_rates();
    match feeders {
        _ if own.iter().map(|i| without.rate(i)).sum::<f64>() < 0.0 => Source::Drained,
        Some(_) => Source::Others,
        None => Source::Immigration,
    }
}
