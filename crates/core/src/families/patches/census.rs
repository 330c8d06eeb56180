//! Many neighbourhoods that each count some states, as with one for each species, are counted in one pass.

use super::grid::Grid;
use super::layer::Layer;
use super::rulebook::Locality;
use crate::language::graph::Id;
use crate::model::cell;
use crate::numerics::torus;
use wide::u16x8;

/// The fields of one pass, and the fewest for which that is quicker than a pass each.
const ABREAST: usize = 8;
const FEWEST: usize = 3;

/// The width of a field's square, if each state adds 0 or 1 to it and the count fits in a lane.
fn countable_width(grid: &Grid, field: usize) -> Option<u32> {
    let bodies = &grid.rulebook.fields[field].bodies;
    let is_mark =
        |&body: &Id| grid.rulebook.localities[body] == Locality::None && [0.0, 1.0].contains(&grid.registers[body]);
    grid.width_of(field).filter(|width| u16::try_from(width * width).is_ok() && bodies.iter().all(is_mark))
}

fn count(grid: &Grid, fields: &[usize], width: u32, layers: &mut [Layer], first_input: Id) {
    let (all, side) = (&grid.rulebook.fields, grid.side);
    let mut marks = [[0; ABREAST]; cell::STATE as usize + 1];
    for (lane, &field) in fields.iter().enumerate() {
        marks.iter_mut().zip(&all[field].bodies).for_each(|(own, &body)| own[lane] = grid.registers[body] as u16);
    }
    let marks = marks.map(u16x8::from_array);
    let place = |field: usize| all[field].input - first_input;
    let mut counts: Vec<Vec<u32>> = fields.iter().map(|&field| layers[place(field)].take_codes(side * side)).collect();
    let share_out = |y: usize, sums: &[u16x8]| {
        for (lane, codes) in counts.iter_mut().enumerate().take(ABREAST) {
            codes[y * side..].iter_mut().zip(sums).for_each(|(code, sum)| *code = sum.as_array()[lane].into());
        }
    };
    torus::window_sums(&grid.cells, width as usize, |state| marks[usize::from(state & cell::STATE)], share_out);
    for (&field, codes) in fields.iter().zip(counts) {
        layers[place(field)] = Layer::Coded { codes, per: f64::from(width * width) };
    }
}

/// Fills the layers of the fields that suit it, and gives the positions of the others, in order.
pub(super) fn take(grid: &Grid, layers: &mut [Layer], first_input: Id) -> Vec<usize> {
    let mut widths: Vec<Option<u32>> =
        (0..grid.rulebook.fields.len()).map(|field| countable_width(grid, field)).collect();
    let mut left: Vec<usize> = (0..widths.len()).collect();
    while let Some(width) = widths.iter().find_map(|&width| width) {
        let alike: Vec<usize> = (0..widths.len()).filter(|&field| widths[field] == Some(width)).take(ABREAST).collect();
        alike.iter().for_each(|&field| widths[field] = None);
        if alike.len() >= FEWEST {
            count(grid, &alike, width, layers, first_input);
            left.retain(|field| !alike.contains(field));
        }
    }
    left
}
