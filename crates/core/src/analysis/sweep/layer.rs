//! One curve's result, from its grid.

use super::grid::Grid;
use super::plan::Part;
use super::thresholds::Border;
use super::{Community, Layer, Transition, shaped};
use crate::analysis::shape::Turns;
use crate::analysis::{keys_of, outcome};
use crate::base::Named;
use crate::language::Species;
use crate::model::{Fate, Kind};
use crate::numerics::SpeciesSet;
use crate::scenario::{MEAN_RICHNESS, RICHNESS_DROP};
use std::collections::BTreeSet;

/// A turn by less than this share of a curve's range is no part of its shape.
const NOISE: f64 = 0.03;
const RANDOM_NOISE: f64 = 0.1;

fn community(species: &[Species], fate: Fate, count: usize) -> Community {
    Community {
        survivors: keys_of(species, fate.survivors),
        in_doubt: keys_of(species, fate.in_doubt(species.len())),
        kind: fate.kind,
        tenure: fate.tenure,
        count,
        coexistence: fate.is_coexistence(species),
    }
}

/// The bars of Roxburgh's Figs 2, 4 and 5: a reference time divided by the time to lose the loser.
fn speeds(part: &Part, grid: &Grid, cells: &[usize]) -> Vec<f64> {
    const STRONGER: SpeciesSet = SpeciesSet::only(0);
    const WEAKER: SpeciesSet = SpeciesSet::only(1);
    let outputs = &part.curve.scenario.model.outputs;
    let lost = |cell: usize, s: usize| {
        let kept = part
            .kept
            .iter()
            .position(|&i| outputs[i + 1].key.strip_prefix("lost_") == Some(&part.curve.species[s].key));
        kept.map_or(f64::NAN, |kept| grid.output(cell, kept))
    };
    let interval = |cell: &&usize| part.curve.scenario.axes[0].value(**cell);
    let inferior_wins = cells.iter().filter(|cell| grid.fate(**cell).survivors == WEAKER && interval(cell) > 0.0);
    let shortest = inferior_wins.min_by(|a, b| interval(a).total_cmp(&interval(b)));
    let speed = |&cell: &usize| match grid.fate(cell).survivors {
        STRONGER => lost(part.cells as usize - 1, 1) / lost(cell, 1),
        WEAKER => shortest.map_or(f64::NAN, |&first| lost(first, 0)) / lost(cell, 0),
        _ => f64::NAN,
    };
    cells.iter().map(speed).collect()
}

/// The positions among `cells` of those that shape the curve. One that is not settled has no part in the shape. Nor has
/// what holds at one point alone, as when a cell falls exactly on a tie between competitors.
fn shaping(grid: &Grid, cells: &[usize], borders: &[Border]) -> Vec<usize> {
    let sides = borders.iter().flat_map(|border| [border.before.survivors, border.after.survivors]);
    let with_width: BTreeSet<SpeciesSet> = sides.collect();
    let has_width = |&i: &usize| borders.is_empty() || with_width.contains(&grid.fate(cells[i]).survivors);
    (0..cells.len()).filter(has_width).filter(|&i| grid.fate(cells[i]).is_settled()).collect()
}

/// The places at which the survivors change, each with how far off it may be. An unresolved stretch between two others counts for one change at most,
/// since who was there when its search ended is no claim.
fn thresholds(borders: &[Border]) -> Vec<[f64; 2]> {
    let mut thresholds = Vec::new();
    for run in borders.chunk_by(|border, _| border.after.kind == Kind::Unresolved) {
        let changes: Vec<f64> =
            run.iter().filter(|one| one.before.survivors != one.after.survivors).map(|one| one.at).collect();
        if run[0].before.survivors != run[run.len() - 1].after.survivors {
            let at = changes[0].midpoint(changes[changes.len() - 1]);
            let furthest = run.iter().map(|border| (border.at - at).abs() + border.within).fold(0.0, f64::max);
            thresholds.push([at, furthest]);
        }
    }
    thresholds
}

/// `cells` are the cells of the grid to report. `borders` are there for one axis.
pub(super) fn layer(part: &Part, grid: &Grid, cells: &[usize], borders: Option<Vec<Border>>) -> Layer {
    let scenario = &part.curve.scenario;
    let mut fates: Vec<Fate> = Vec::new();
    for fate in cells.iter().map(|&cell| grid.fate(cell)) {
        if let Err(place) = fates.binary_search(&fate) {
            fates.insert(place, fate);
        }
    }
    let mut outcomes: Vec<Community> = fates.iter().map(|&fate| community(&part.curve.species, fate, 0)).collect();
    let indices: Vec<u32> =
        cells.iter().map(|&cell| fates.partition_point(|&fate| fate < grid.fate(cell)) as u32).collect();
    indices.iter().for_each(|&i| outcomes[i as usize].count += 1);

    let column = |value: &dyn Fn(usize) -> f64| cells.iter().map(|&cell| value(cell)).collect::<Vec<f64>>();
    // A cell that is not settled has no richness, which is not the same as none.
    let richness = |cell: usize| {
        if grid.fate(cell).is_settled() { outcome::richness(scenario, grid.fate(cell)) } else { f64::NAN }
    };
    let declared = &scenario.model.outputs;
    let mut outputs = vec![(declared[0].key.clone(), column(&richness))];
    let sampled = part.output_keys().into_iter().enumerate();
    outputs.extend(sampled.map(|(k, key)| (key, column(&|cell| grid.output(cell, k)))));
    for (s, derived) in scenario.outputs().into_iter().skip(declared.len()).enumerate() {
        let values = match derived.key.as_str() {
            "speed" => speeds(part, grid, cells),
            MEAN_RICHNESS => column(&|cell| grid.mean_richness(cell)),
            // It is sampled, but stands last so that no earlier column moves.
            RICHNESS_DROP => outputs.remove(part.width()).1,
            _ => column(&|cell| grid.persistence(cell, s)),
        };
        outputs.push((derived.key, values));
    }

    let mut shaping = borders.as_ref().map_or(Vec::new(), |borders| shaping(grid, cells, borders));
    let mut all: Vec<usize> = (0..cells.len()).filter(|_| borders.is_some()).collect();
    // A shape is read as the parameter rises, whichever way the axis runs.
    if scenario.axes[0].from > scenario.axes[0].to {
        shaping.reverse();
        all.reverse();
    }
    let turns = |(key, values): &(String, Vec<f64>)| {
        // A mean over runs holds even where they disagree on who lasts.
        let values: Vec<f64> =
            if key == MEAN_RICHNESS { all.iter() } else { shaping.iter() }.map(|&i| values[i]).collect();
        let noise = if part.curve.simulated || part.curve.random { RANDOM_NOISE } else { NOISE };
        (key.clone(), Turns::of(&values, if key == "richness" { 0.0 } else { noise }))
    };
    let turns = Named(outputs.iter().filter(|_| !shaping.is_empty()).map(turns).collect());
    let shapes = Named(turns.0.iter().map(|(key, turns)| (key.clone(), turns.shape())).collect());
    let thresholds = borders.as_deref().map(thresholds);
    let of_thresholds = |k: usize| thresholds.as_ref().map(|all| all.iter().map(|pair| pair[k]).collect());
    let cut_short = borders.iter().flatten().filter(|border| border.is_cut_short);
    Layer {
        label: part.curve.label.clone(),
        outcomes,
        cells: indices,
        outputs: Named(outputs),
        thresholds: of_thresholds(0),
        thresholds_within: of_thresholds(1),
        loosest: cut_short.map(|border| border.within).fold(0.0, f64::max),
        transitions: borders
            .iter()
            .flatten()
            .map(|border| Transition {
                at: border.at,
                within: border.within,
                outcome: community(&part.curve.species, border.after, 0),
            })
            .collect(),
        shape: shapes.get(shaped(scenario)).copied(),
        shapes,
        support: None,
        run_richness: cells.iter().map_while(|&cell| grid.run_richness(cell)).collect(),
        stand_ins: Vec::new(),
        turns,
        is_refined: !part.curve.simulated && !part.curve.random,
        species: part.curve.species.clone(),
    }
}
