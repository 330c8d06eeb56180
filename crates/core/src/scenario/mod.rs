//! Everything that a link says.

mod curves;
mod link;
mod mechanism_outputs;
mod saved_text;
mod sizes;
mod survey;
mod translation;
mod view;

pub use curves::MEAN_RICHNESS;
pub(crate) use curves::{Curve, RICHNESS_DROP};
pub use link::axis::Axis;
pub(crate) use link::lessons::{self, LESSON_FILES};
pub(crate) use link::{join, lesson_text, pairs};
pub(crate) use mechanism_outputs::MechanismOutput;
pub(crate) use survey::{Corner, Sampling, SiteId};
pub use translation::translate;
pub use view::View;

use crate::base::{Error, Result};
use crate::language::{Quantity, Species};
use crate::model::diagram::Diagram;
use crate::model::{Baseline, FastPaths, Language, Method, Model, ScriptedRun, Stroke, Values};
use link::Listing;
use std::sync::Arc;

/// A model, its values, and the question asked of it. Every scenario is valid.
#[derive(Clone)]
pub struct Scenario {
    pub(crate) model: Arc<Model>,
    /// The user's model text, as the link carries it.
    pub(crate) source: Option<String>,
    pub(crate) preset: Option<String>,
    pub(crate) parameters: Vec<f64>,
    pub(crate) view: View,
    pub(crate) axes: Vec<Axis>,
    pub(crate) seed: u64,
    pub(crate) replicates: u32,
    /// Whether its sweep makes only as many of the replicates as doubt calls for.
    pub(crate) is_auto: bool,
    pub(crate) until: f64,
    pub(crate) burn_in: f64,
    /// The outputs that a sweep draws; none for the outcome itself.
    pub(crate) show: Vec<String>,
    pub(crate) transects: Vec<[f64; 4]>,
    pub(crate) events: Vec<Stroke>,
    /// Parameters, and the values of each for which a sweep is repeated.
    pub(crate) family: Vec<(usize, Vec<f64>)>,
    pub(crate) compare: Vec<Arc<Model>>,
    /// Every survey has one.
    pub(crate) sampling: Option<Sampling>,
    /// No link holds these. Tests and the benchmark switch them off.
    pub(crate) fast_paths: FastPaths,
    /// The keys that only the page reads: `figure`, `embed`, `lock`, `lesson`, `lesson-mode` and `lecture-mode`.
    pub(crate) page: Vec<(&'static str, String)>,
    /// Another scenario, which figures draw beside this one. It has no part in the result.
    pub(crate) pin: Option<Arc<Self>>,
}

impl Scenario {
    /// Reads a whole URL or just its keys, however it was mangled on its way.
    pub fn read(link: &str) -> Result<Self> {
        link::read(link::pairs(link)?)
    }

    /// Reads a link whose model is the given model file. A program in another language is translated first.
    pub fn read_with_model(link: &str, text: &str) -> Result<Self> {
        let text = &translation::own_text(text)?;
        Model::from_own_text(text)?;
        let mut pairs = link::pairs(link)?;
        pairs.retain(|(key, _)| !key.eq_ignore_ascii_case("source"));
        pairs.push(("source".into(), link::source::pack(text)));
        link::read(pairs)
    }

    /// The same link without one key, valid or not.
    pub fn link_without(link: &str, key: &str) -> Result<String> {
        Ok(link::join(link::pairs(link)?.iter().filter(|(own, _)| !own.eq_ignore_ascii_case(key))))
    }

    /// The link that holds all of it.
    pub fn link(&self) -> String {
        link::join(link::write(self, Listing::Brief).iter())
    }

    /// The value of every key, even those that its link leaves out.
    pub fn keys(&self) -> Vec<(String, String)> {
        link::write(self, Listing::Full)
    }

    /// The scenario with some keys changed. An empty value puts a key back to its default.
    pub fn with(&self, changes: &[(impl AsRef<str>, impl AsRef<str>)]) -> Result<Self> {
        let mut pairs = link::write(self, Listing::Brief);
        for (key, value) in changes.iter().map(|(key, value)| (key.as_ref(), value.as_ref())) {
            pairs.retain(|(own, _)| own != key);
            pairs.extend((!value.is_empty()).then(|| (key.into(), value.into())));
        }
        // With fewer species, the keys of those that have gone go too.
        if let Ok(model) = link::fitted(&self.model, &pairs) {
            let has = |model: &Model, key: &str| model.parameters.iter().any(|parameter| parameter.key == key);
            let is_asked = |key: &str| changes.iter().any(|(own, _)| own.as_ref() == key);
            pairs.retain(|(key, _)| has(&model, key) || !has(&self.model, key) || is_asked(key));
        }
        link::read(pairs)
    }

    /// The scenario with an edited model text. Whatever the edit did not touch stays as the user set it.
    pub fn with_text(&self, text: &str) -> Result<Self> {
        let (old, new) = (&self.model, Model::from_text(text)?);
        let mut scenario = Self::read_with_model("", text)?;
        let untouched = |key: &str| match (old.find(key), new.find(key)) {
            (Ok(i), Ok(j)) => old.parameters[i].default == new.parameters[j].default,
            (Ok(i), Err(_)) => old.parameters[i].default != self.parameters[i],
            _ => match key {
                "sweep" => old.axes == new.axes,
                "show" => old.show == new.show,
                "until" => old.until == new.until,
                "replicates" => old.replicates == new.replicates,
                _ => !["model", "source", "preset", "lesson"].contains(&key),
            },
        };
        // An axis that covered a slider goes on covering it.
        let mut refitted = self.clone();
        for axis in &mut refitted.axes {
            let (Ok(i), Ok(j)) = (old.find(&axis.name), new.find(&axis.name)) else { continue };
            let (before, after) = (&old.parameters[i], &new.parameters[j]);
            if [axis.from, axis.to] == before.slider && before.default == after.default && before.slider != after.slider
            {
                ([axis.from, axis.to], axis.log) = (after.slider, after.log);
            }
        }
        let kept: Vec<(String, String)> = refitted.keys().into_iter().filter(|(key, _)| untouched(key)).collect();
        if let Ok(all) = scenario.with(&kept) {
            return Ok(all);
        }
        for pair in kept {
            scenario = scenario.with(&[pair]).unwrap_or(scenario);
        }
        Ok(scenario)
    }

    /// The same scenario with one fast path switched off, for tests and the benchmark. It is no part of the interface.
    #[doc(hidden)]
    pub fn without_fast_path(&self, name: &str) -> Result<Self> {
        let mut plain = self.clone();
        match name {
            "equilibria" => plain.fast_paths.equilibria = false,
            "pulsed-means" => plain.fast_paths.pulsed_means = false,
            "tables" => plain.fast_paths.tables = false,
            "joint-invasions" => plain.fast_paths.joint_invasions = false,
            "matrices" => plain.fast_paths.matrices = false,
            "stored-years" => plain.fast_paths.stored_years = false,
            "lanes" => plain.fast_paths.lanes = false,
            _ => return Err(Error::new(format!("There is no fast path {name}."))),
        }
        Ok(plain)
    }

    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The time at the start of a run that its means leave out.
    #[doc(hidden)]
    pub fn burn_in(&self) -> f64 {
        self.burn_in
    }

    pub fn view(&self) -> View {
        self.view
    }

    /// The views that its model has.
    pub fn views(&self) -> Vec<View> {
        View::ALL.into_iter().filter(|view| view.suits(self.values())).collect()
    }

    /// The axes of its sweep: the link's, or else the model's own.
    pub fn axes(&self) -> &[Axis] {
        &self.axes
    }

    /// The value of a parameter.
    pub fn value(&self, key: &str) -> Option<f64> {
        self.values().find(key)
    }

    /// The value of `figure`, `embed`, `lock`, `lesson`, `lesson-mode` or `lecture-mode`.
    pub fn page_key(&self, key: &str) -> Option<&str> {
        self.page.iter().find(|(own, _)| *own == key).map(|(_, value)| value.as_str())
    }

    /// The outputs that its sweep draws; none if it draws the outcome.
    pub fn shown(&self) -> &[String] {
        &self.show
    }

    pub fn species(&self) -> Vec<Species> {
        self.model.family.species(self.values())
    }

    /// What a run records.
    pub fn variables(&self) -> Vec<Quantity> {
        self.model.family.variables(self.values())
    }

    pub fn has_lattice(&self) -> bool {
        self.values().has_lattice()
    }

    /// Whether a run depends on the seed.
    pub fn is_random(&self) -> bool {
        self.model.family.is_random(self.values())
    }

    /// Whether its outcome is found without simulation.
    pub fn is_exact(&self) -> bool {
        self.method() == Method::Exact
    }

    /// Who affects whom, or what turns into what, at the given values of the variables or else at the start.
    pub fn diagram(&self, state: Option<&[f64]>) -> Option<Diagram> {
        let state = state.filter(|state| state.len() == self.variables().len());
        self.model.abilities().structured?.diagram(self.values(), state)
    }

    /// A script that reproduces the time course of an equation model.
    pub fn script(&self, language: Language) -> Result<String> {
        let scriptable = self.model.abilities().scriptable;
        let no_script = || Error::new("Only equation models can be exported as scripts.");
        let run = ScriptedRun { link: &self.link(), seed: self.seed, until: self.until };
        match (scriptable, &self.model.text) {
            _ if self.has_lattice() => Err(Error::new("A lattice cannot be exported as a script.")),
            (Some(scriptable), _) => scriptable.script(self.values(), run, language),
            // A kernel gives the same course as its text.
            (None, Some(text)) if self.source.is_none() => {
                let typed = self.with_text(text)?;
                let scriptable = typed.model.abilities().scriptable;
                scriptable.ok_or_else(no_script)?.script(typed.values(), run, language)
            }
            _ => Err(no_script()),
        }
    }

    pub(crate) fn values(&self) -> Values<'_> {
        self.model.with(&self.parameters)
    }

    pub(crate) fn method(&self) -> Method {
        self.model.family.method(self.values(), self.until)
    }

    /// The replicates that differ: one, unless the model is random.
    pub(crate) fn runs(&self) -> u32 {
        if self.is_random() { self.replicates } else { 1 }
    }

    /// The plain version to compare with, if the model has one.
    pub(crate) fn baseline(&self) -> Option<Self> {
        let Baseline { key, value } = self.model.abilities().comparable?.baseline(self.values())?;
        let mut plain = self.clone();
        plain.parameters[self.model.find(key).ok()?] = value;
        Some(plain)
    }
}
