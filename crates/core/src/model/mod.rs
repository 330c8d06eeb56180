//! What a model declares. Sliders, link keys, validation, help and the manual's tables all derive from it.

mod abilities;
pub mod diagram;
pub(crate) mod dynamics;
mod family;
mod fate;
mod invasion;
mod landscape;
mod papers;
mod simulation;
pub mod structure;
mod values;

pub use abilities::Language;
pub(crate) use abilities::{
    Abilities, Baseline, Comparable, Contest, Exact, Gradient, Invasible, Rivals, Scriptable, ScriptedRun, Simulated,
    Solvable, Solver, Spatial, Structured,
};
pub(crate) use dynamics::{Attractor, Batch, Care, Dynamics, Inquiry, Population, Progress, Source, State, Stretch};
pub(crate) use family::{Clock, Family, Judge, Method};
pub(crate) use fate::{Detail, Fate};
pub use fate::{Kind, Tenure};
pub(crate) use invasion::{Invasion, Partition};
pub(crate) use landscape::{Landscape, Stroke};
pub use landscape::{Snapshot, cell};
pub use papers::{PAPERS, Paper};
pub use simulation::Halt;
pub(crate) use simulation::{Pressure, RARE, Simulation, Step};
pub(crate) use values::Values;

use crate::base::{Error, Result, limits, words};
use crate::language::file::File;
use crate::language::{Parameter, Preset, Quantity, Species};
use crate::numerics::SpeciesSet;
use serde::Serialize;

/// The id of every model that a user wrote.
pub(crate) const CUSTOM: &str = "custom";

/// A model: its declarations, and the family that runs it.
#[derive(Serialize)]
#[non_exhaustive]
pub struct Model {
    pub id: String,
    pub title: String,
    pub about: String,
    pub paper: Option<&'static Paper>,
    /// Where in the paper it is.
    pub cite: String,
    /// The unit of time, in the plural.
    pub time_unit: String,
    /// What the variables measure.
    pub abundance: String,
    pub parameters: Vec<Parameter>,
    /// What a sweep can draw.
    pub outputs: Vec<Quantity>,
    pub presets: Vec<Preset>,
    /// The order of events, in words.
    pub rules: Vec<String>,
    /// What is ours and not the paper's.
    pub notes: Vec<String>,
    /// What in its text is valid but probably misread.
    pub warnings: Vec<String>,
    /// The equations, in MathML.
    pub mathml: Vec<String>,
    /// The model file, if it is one that a user can edit.
    pub text: Option<String>,
    pub(crate) axes: String,
    #[serde(skip)]
    pub(crate) show: String,
    pub(crate) until: f64,
    pub(crate) replicates: u32,
    #[serde(skip)]
    pub(crate) species: Vec<Species>,
    /// Whether its variables are shares of patches.
    #[serde(skip)]
    pub(crate) patches: bool,
    /// The species that richness counts.
    #[serde(skip)]
    pub(crate) counted: SpeciesSet,
    #[serde(skip)]
    pub(crate) family: Box<dyn Family>,
}

impl Model {
    pub(crate) fn assemble(id: &str, file: &File, family: Box<dyn Family>, text: Option<String>) -> Result<Self> {
        let named = |key: &str| file.names(key, file.species.iter().map(|s| s.key.as_str()));
        let (competitors, counted) = (named("competitors")?, named("richness")?);
        let mut species = file.species.clone();
        for (i, one) in species.iter_mut().enumerate() {
            one.competitor = competitors.as_ref().is_none_or(|list| list.contains(&i));
        }
        let or = |key: &str, default: &str| file.setting(key).unwrap_or(default).to_string();
        let mut outputs = vec![Quantity::new("richness", "Species that persist")];
        outputs.extend(file.outputs.iter().cloned());
        Ok(Self {
            id: id.into(),
            title: or("title", "Your model"),
            about: or("about", ""),
            paper: PAPERS.iter().find(|paper| Some(paper.id) == file.setting("paper")),
            cite: or("cite", ""),
            time_unit: or("time", "time units"),
            abundance: or("abundance", "Density"),
            parameters: file.parameters.clone(),
            outputs,
            presets: file.presets.clone(),
            rules: file.every("rule"),
            notes: file.every("note"),
            warnings: file.warnings.clone(),
            mathml: file.mathml(),
            text,
            axes: file.setting("axes").map_or_else(|| file.parameters[0].whole_axis(), str::to_string),
            show: or("show", "outcome"),
            until: file.number("until")?.unwrap_or(100.0),
            replicates: file.number("replicates")?.map_or(30, |count| count as u32),
            species,
            patches: file.is_of_patches(),
            counted: counted.map_or(SpeciesSet::all(limits::VARIABLES), SpeciesSet::from_iter),
            family,
        })
    }

    /// The position of a parameter, allowing a difference of case that is unambiguous.
    pub(crate) fn find(&self, key: &str) -> Result<usize> {
        let keys: Vec<&str> = self.parameters.iter().map(|p| p.key.as_str()).collect();
        words::position(key, &keys).ok_or_else(|| {
            let near = words::nearest(key, keys).unwrap_or_default();
            Error::new(format!("{} has no parameter {}. The nearest is {near}.", self.id, words::quoted(key)))
        })
    }

    pub(crate) fn abilities(&self) -> Abilities<'_> {
        self.family.abilities()
    }

    pub(crate) fn with<'a>(&'a self, values: &'a [f64]) -> Values<'a> {
        Values { model: self, all: values }
    }
}
