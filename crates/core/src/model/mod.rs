//! What a model declares. Sliders, link keys, validation, help and the manual's tables all derive from it.

mod abilities;
pub(crate) mod budget;
pub mod diagram;
pub(crate) mod dynamics;
mod evidence;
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
    Abilities, Baseline, Comparable, Gradient, Invasible, Scriptable, ScriptedRun, Simulated, Solvable, Spatial,
    Structured,
};
pub(crate) use budget::Budget;
pub(crate) use dynamics::{Attractor, Batch, Population, Progress, Segment, Source, State};
pub(crate) use evidence::{
    Communities, Composition, Coverage, Evidence, FastPaths, Invasions, ListedCommunity, Listing, SolveOptions,
    Stability, Trajectories,
};
pub(crate) use family::{Clock, Family, Method, SurvivalRule};
pub(crate) use fate::{Detail, Fate};
pub use fate::{Kind, Tenure};
pub use invasion::TERMS;
pub(crate) use invasion::{Growth, Held, Invasion, InvasionTrial, LatticeRate, MeanEnvironment, Partition, Split};
pub(crate) use landscape::{Landscape, Stroke, holds};
pub use landscape::{PatchState, Snapshot, cell};
pub use papers::{PAPERS, Paper};
pub use simulation::Halt;
pub(crate) use simulation::{Pressure, RARE, Simulation, Step};
pub(crate) use values::Values;

use crate::base::{Error, Result, limits, words};
use crate::language::file::{File, Sizing};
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
    /// What its text was expanded for, and the starts that the text computes.
    #[serde(skip)]
    pub(crate) sizing: Sizing,
    #[serde(skip)]
    pub(crate) computed_starts: Vec<String>,
    #[serde(skip)]
    pub(crate) family: Box<dyn Family>,
}

impl Model {
    pub(crate) fn assemble(id: &str, file: &File, family: Box<dyn Family>) -> Result<Self> {
        let named = |key: &str| file.settings.names(key, file.species.iter().map(|s| s.key.as_str()));
        let (competitors, counted) = (named("competitors")?, named("richness")?);
        let mut species = file.species.clone();
        for (i, one) in species.iter_mut().enumerate() {
            one.competitor = competitors.as_ref().is_none_or(|list| list.contains(&i));
        }
        let or = |key: &str, default: &str| file.settings.get(key).unwrap_or(default).to_string();
        // A sweep over the whole range of one share of patches would leave no room for the others.
        let starts_share_patches = file.is_of_patches() && file.states.is_empty() && file.motions().len() > 1;
        let is_shared_start =
            |key: &str| starts_share_patches && file.variables().any(|name| key == format!("{name}_0"));
        let is_size = |key: &str| file.sizing.values.iter().any(|(size, _)| size == key);
        let is_plain = |one: &&Parameter| !one.is_quiet && !is_size(&one.key) && !is_shared_start(&one.key);
        let first_swept = file.parameters.iter().find(is_plain).or(file.parameters.first());
        let first_swept = first_swept.ok_or_else(|| Error::new("A model needs a parameter, such as r = 0.5."))?;
        let mut outputs = vec![Quantity::new("richness", "Species that persist")];
        outputs.extend(file.outputs.iter().cloned());
        Ok(Self {
            id: id.into(),
            title: or("title", "Your model"),
            about: or("about", ""),
            paper: PAPERS.iter().find(|paper| Some(paper.id) == file.settings.get("paper")),
            cite: or("cite", ""),
            time_unit: or("time", "time units"),
            abundance: or("abundance", "Density"),
            parameters: file.parameters.clone(),
            outputs,
            presets: file.settings.presets.clone(),
            rules: file.settings.every("rule"),
            notes: file.settings.every("note"),
            warnings: file.warnings.clone(),
            mathml: file.mathml.clone(),
            text: Some(file.text.clone()),
            axes: file.settings.get("axes").map_or_else(|| first_swept.whole_axis(), str::to_string),
            show: or("show", "outcome"),
            until: file.settings.number("until")?.unwrap_or(100.0),
            replicates: file.settings.number("replicates")?.map_or(30, |count| count as u32),
            species,
            patches: file.is_of_patches(),
            counted: counted.map_or(SpeciesSet::all(limits::VARIABLES), SpeciesSet::from_iter),
            sizing: file.sizing.clone(),
            computed_starts: file.computed_starts.clone(),
            family,
        })
    }

    /// Whether its own sweep draws outcomes that are read from random runs, which is what `replicates=auto` is for.
    pub fn suits_auto(&self) -> bool {
        let defaults: Vec<f64> = self.parameters.iter().map(|parameter| parameter.default).collect();
        let p = self.with(&defaults);
        matches!(self.show.as_str(), "outcome" | "richness")
            && self.family.is_random(p)
            && matches!(self.family.method(p, self.until), Method::Simulated { .. })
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
