//! The rule for two species in random years, applied to many cells at once. It takes only the plain cases: each can
//! invade, or one can and the other has no density at which it holds on.

use crate::model::{Duels, Entrant, Fate, Incursion, Kind, SolveOptions, Values};
use crate::numerics::{Sign, SpeciesSet};

/// A cell's fate, and its outputs after `richness`.
pub(in crate::analysis) struct Decision {
    pub fate: Fate,
    pub outputs: Vec<f64>,
}

fn is_clear(incursion: &Option<Incursion>) -> bool {
    incursion.as_ref().is_some_and(|incursion| incursion.rate.sign() != Sign::Unknown)
}

/// Each cell with what its two species do when rare. Those in doubt are given more years.
fn incursions(duels: &mut dyn Duels, cells: &[usize]) -> Vec<(usize, [Incursion; 2])> {
    let invaders: Vec<Entrant> =
        cells.iter().flat_map(|&cell| [0, 1].map(|species| Entrant { cell, species })).collect();
    let mut found = duels.invade(&invaders, false);
    let doubted: Vec<usize> = (0..found.len()).filter(|&k| !is_clear(&found[k])).collect();
    let again: Vec<Entrant> = doubted.iter().map(|&k| invaders[k]).collect();
    for (k, incursion) in doubted.into_iter().zip(duels.invade(&again, true)) {
        found[k] = incursion;
    }
    let pairs = cells.iter().zip(found.as_chunks_mut::<2>().0);
    pairs.filter_map(|(&cell, [first, second])| Some((cell, [first.take()?, second.take()?]))).collect()
}

fn decision(fate: Fate, mut outputs: Vec<f64>, pair: &[Incursion; 2]) -> Decision {
    outputs.extend(pair.iter().map(|incursion| incursion.rate.value));
    Decision { fate, outputs }
}

/// `None` for each cell that must be followed by itself.
pub(in crate::analysis) fn decide(
    duels: &mut dyn Duels,
    cells: &[Values],
    options: SolveOptions,
) -> Vec<Option<Decision>> {
    let suits = duels.reset(cells, options);
    let suitable: Vec<usize> = (0..cells.len()).filter(|&cell| suits[cell]).collect();
    let (mut mixed, mut lopsided) = (Vec::new(), Vec::new());
    for (cell, pair) in incursions(duels, &suitable) {
        match pair.each_ref().map(|incursion| incursion.rate.sign()) {
            [Sign::Positive, Sign::Positive] => mixed.push((cell, Kind::Fluctuating, pair)),
            [Sign::Negative, Sign::Positive] => lopsided.push((Entrant { cell, species: 0 }, pair)),
            [Sign::Positive, Sign::Negative] => lopsided.push((Entrant { cell, species: 1 }, pair)),
            [Sign::Unknown, Sign::Positive] | [Sign::Positive, Sign::Unknown] => {
                mixed.push((cell, Kind::Unresolved, pair))
            }
            _ => {}
        }
    }
    let mut decisions: Vec<Option<Decision>> = cells.iter().map(|_| None).collect();
    let means = duels.together(&mixed.iter().map(|(cell, ..)| *cell).collect::<Vec<_>>());
    for ((cell, kind, pair), means) in mixed.iter().zip(means) {
        let both = means.filter(|means| duels.survivors(means) == SpeciesSet::all(2));
        decisions[*cell] = both.map(|means| decision(Fate::lasting(SpeciesSet::all(2), *kind), means, pair));
    }
    let gives_way = duels.gives_way(&lopsided.iter().map(|(loser, _)| *loser).collect::<Vec<_>>());
    for ((loser, pair), _) in lopsided.iter().zip(gives_way).filter(|(_, gives_way)| *gives_way) {
        let Incursion { means, resident_is_steady, .. } = &pair[loser.species];
        let kind = if *resident_is_steady { Kind::Equilibrium } else { Kind::Fluctuating };
        decisions[loser.cell] = Some(decision(Fate::lasting(duels.survivors(means), kind), means.clone(), pair));
    }
    decisions
}
