//! Finds variables that look like the stages of one species.

use super::system::System;
use crate::base::words::listed;
use crate::language::file::File;
use crate::language::program::FIRST_VARIABLE;
use crate::language::tape::Tape;
use crate::numerics::VariableSet;

/// Small enough that crowding does not hide what one stage gives another.
const RARE: f64 = 1e-6;

/// For each variable, the others that it gives rise to when it is alone.
fn offspring(file: &File, system: &System) -> Vec<VariableSet> {
    let (n, mut registers) = (system.n, system.graph.registers());
    for (register, parameter) in registers[FIRST_VARIABLE + n + 1..].iter_mut().zip(&file.parameters) {
        *register = parameter.default;
    }
    registers[system.first_input..][..file.draws.len()].fill(0.5);
    system.fixed_tape.run(&mut registers);
    let tape = Tape::varying(&system.graph, &system.rates);
    let mut rates_with = |alone: Option<usize>| {
        (0..n).for_each(|i| registers[FIRST_VARIABLE + i] = if alone == Some(i) { RARE } else { 0.0 });
        tape.run(&mut registers);
        system.rates.iter().map(|&rate| registers[rate]).collect::<Vec<f64>>()
    };
    let empty = rates_with(None);
    let born_of = |parent: usize| {
        let rates = rates_with(Some(parent));
        VariableSet::matching(n, |i| i != parent && empty[i] == 0.0 && rates[i] > 0.0) - system.free
    };
    (0..n).map(born_of).collect()
}

/// A warning for the first variables that each give rise to the others, as seeds and adults do.
pub(super) fn warning(file: &File, system: &System) -> Option<String> {
    let mut descendants = offspring(file, system);
    for through in 0..system.n {
        let further = descendants[through];
        descendants.iter_mut().filter(|own| own.contains(through)).for_each(|own| *own |= further);
    }
    let first = (0..system.n).find(|&i| descendants[i].contains(i))?;
    let stages = descendants[first].filter(|i| descendants[i].contains(first));
    let names: Vec<String> = stages.iter().map(|i| file.motions()[i].name.clone()).collect();
    let is_free = |name: &&str| file.place_of(name).is_none() && !file.variables().any(|own| own == *name);
    let whole = ["S", "total", "all_stages"].into_iter().find(is_free)?;
    Some(format!(
        "{} give rise to each other, but count as separate species. If they are one, add a line such as species {whole} = {}.",
        listed(&names),
        names.join(" + ")
    ))
}
