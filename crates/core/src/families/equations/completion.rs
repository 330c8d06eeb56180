//! What every model of equations has without saying so: starts, species and outputs.

use crate::base::{Error, Result};
use crate::language::file::File;
use crate::language::{Parameter, Quantity, Species};

const USUAL_START: f64 = 0.1;
/// Many states that give no start share this much of a landscape.
const MOST_COVER: f64 = 0.9;

fn variables(file: &File) -> Vec<Quantity> {
    file.motions().iter().map(|motion| Quantity::new(&motion.name, &motion.label)).collect()
}

pub(super) fn add_starts(file: &mut File) {
    let is_shared = !file.states.is_empty();
    let value = if is_shared { USUAL_START.min(MOST_COVER / file.motions().len() as f64) } else { USUAL_START };
    for Quantity { key, label } in variables(file) {
        let (range, key) = (file.start_range(&key), format!("{key}_0"));
        if file.place_of(&key).is_none() {
            let usual = Parameter::new(&key, value, "", "Start", range);
            file.parameters.push(Parameter { slider: [0.0, 1.0], is_quiet: is_shared, ..usual });
        }
        for parameter in file.parameters.iter_mut().filter(|parameter| parameter.key == key && parameter.label == key) {
            (parameter.label, parameter.meaning) = (format!("{label} at the start"), "Its value at time 0".into());
        }
    }
}

/// The outputs then list the variables first, and hold each species' abundance.
pub(super) fn add_species_and_outputs(file: &mut File) -> Result<()> {
    let mut outputs = variables(file);
    if file.species.is_empty() {
        let own = |Quantity { key, label }: Quantity| Species { variable: key.clone(), key, label, competitor: true };
        file.species = outputs.iter().filter(|variable| !file.free.contains(&variable.key)).cloned().map(own).collect();
    }
    if let Some(species) = file.species.iter().find(|species| file.free.contains(&species.variable)) {
        let place = file.place_of(&format!("species {}", species.key)).unwrap_or_default();
        return Err(Error::at(place, format!("{} is free, so it cannot be a species too.", species.variable)));
    }
    if file.species.is_empty() {
        return Err(Error::at(file.first_place(), "Every variable is free, and a model needs at least one species."));
    }
    let abundances = file.species.iter().map(|species| Quantity::new(&species.variable, &species.label));
    for output in std::mem::take(&mut file.outputs).into_iter().chain(abundances).chain(file.states.first().cloned()) {
        if outputs.iter().all(|known| known.key != output.key) {
            outputs.push(output);
        }
    }
    file.outputs = outputs;
    Ok(())
}
