//! The built-in models: every file in `models/`, compiled when first asked for.
//!
//! A model may keep a tuned kernel beside its text. Its file then has lines for the text alone, after `%% text`, and lines
//! for the kernel alone, after `%% kernel`, each up to the next such line or `%% both`.

use super::{annual, chain, episodic, equations, lattice, patches};
use crate::base::{Error, Result, words};
use crate::language::file::{File, Sizing};
use crate::model::{CUSTOM, Family, Model, PAPERS};
use crate::numerics::order;
use std::cell::RefCell;
use std::sync::{Arc, OnceLock};

/// Each model's id and text, listed by `build.rs`.
const FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/models.rs"));
/// The line of a model's file that says what [`Model::suits_auto`] would, without compiling it.
const OPENS_AUTO: &str = "opens: auto";
/// Enough for a sweep over every number of species.
const MOST_RESIZED: usize = 70;

/// The lines of a model's file that are for its text, or for its kernel.
fn version(source: &str, wanted: &str) -> String {
    let (mut section, mut text) = ("both", String::new());
    for line in source.lines().filter(|line| !line.starts_with("uses: ") && *line != OPENS_AUTO) {
        match line.strip_prefix("%% ") {
            Some(name) => section = name,
            None if section == "both" || section == wanted => text += &format!("{line}\n"),
            None => {}
        }
    }
    text
}

fn of_text(id: &str, file: &mut File) -> Result<Model> {
    let family: Box<dyn Family> = if !file.rules.is_empty() {
        Box::new(patches::Patches::compile(file)?)
    } else if let Some((_, place)) = file.settings.entry("states") {
        return Err(Error::at(place, "States change by rules, such as empty -> S at c*near(S), and not by equations."));
    } else if file.steps.is_empty() {
        Box::new(equations::Equations::compile(file)?)
    } else {
        Box::new(equations::Steps::compile(file)?.with_rates(file))
    };
    Model::assemble(id, file, family)
}

fn compile(id: &str, source: &str) -> Result<Model> {
    let text = version(source, "text");
    if !source.contains("%% kernel") {
        return of_text(id, &mut File::parse(&text)?);
    }
    let mut file = File::of_declarations(&version(source, "kernel"))?;
    let family: Box<dyn Family> = match file.settings.get("family").unwrap_or_default().to_string().as_str() {
        "between-patch" => Box::new(lattice::Roxburgh::Between),
        "within-patch" => Box::new(lattice::Roxburgh::Within),
        "miller" => Box::new(annual::Miller),
        "reciprocal-yield" => Box::new(annual::ReciprocalYield),
        "many-species" => Box::new(annual::ManySpecies),
        "episodic" => Box::new(episodic::Episodic),
        rules => Box::new(chain::Chain::declare(rules, &mut file)?),
    };
    let shown = source.contains("%% text").then(|| File::parse(&text)).transpose()?;
    let (text, mathml) = shown.map(|shown| (Some(shown.text), shown.mathml)).unwrap_or_default();
    Ok(Model { text, mathml, ..Model::assemble(id, &file, family)? })
}

/// A user's model.
pub(crate) fn custom(file: &mut File) -> Result<Model> {
    of_text(CUSTOM, file)
}

/// The same model with its text written out for other values.
pub(crate) fn resized(model: &Arc<Model>, sizing: Sizing) -> Result<Arc<Model>> {
    thread_local!(static KNOWN: RefCell<Vec<(Sizing, Arc<Model>)>> = const { RefCell::new(Vec::new()) });
    if sizing == model.sizing {
        return Ok(model.clone());
    }
    let is_it =
        |(own, known): &&(Sizing, Arc<Model>)| *own == sizing && known.id == model.id && known.text == model.text;
    if let Some(known) = KNOWN.with_borrow(|known| known.iter().find(is_it).map(|(_, known)| known.clone())) {
        return Ok(known);
    }
    let made = Arc::new(of_text(&model.id, &mut File::sized(model.text.as_deref().unwrap_or_default(), &sizing)?)?);
    KNOWN.with_borrow_mut(|known| {
        known.drain(..known.len().saturating_sub(MOST_RESIZED));
        known.push((sizing, made.clone()));
    });
    Ok(made)
}

/// The built-in model with this id.
pub fn built_in(id: &str) -> Result<Arc<Model>> {
    static COMPILED: [OnceLock<Result<Arc<Model>>>; FILES.len()] = [const { OnceLock::new() }; FILES.len()];
    let ids: Vec<&str> = FILES.iter().map(|(id, _)| *id).collect();
    let i = words::position(id, &ids).ok_or_else(|| {
        let near = words::nearest(id, ids).unwrap_or_default();
        Error::of_key("model", format!("There is no model {}. The nearest is {near}.", words::quoted(id)))
    })?;
    COMPILED[i].get_or_init(|| compile(FILES[i].0, FILES[i].1).map(Arc::new)).clone()
}

/// What a menu shows of a built-in model.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Heading {
    pub id: &'static str,
    pub title: &'static str,
    pub about: &'static str,
    /// The id of its paper.
    pub paper: Option<&'static str>,
    pub suits_auto: bool,
}

/// The headings of [`models`], in the same order. No model is compiled for them, so they take no time.
pub fn headings() -> Vec<Heading> {
    let heading = |&(id, source): &(&'static str, &'static str)| {
        let setting = |key: &str| source.lines().find_map(|line| line.strip_prefix(key));
        Heading {
            id,
            title: setting("title: ").unwrap_or_default(),
            about: setting("about: ").unwrap_or_default(),
            paper: setting("paper: "),
            suits_auto: setting(OPENS_AUTO).is_some(),
        }
    };
    let mut all: Vec<Heading> = FILES.iter().map(heading).collect();
    order::sort(&mut all, |one| PAPERS.iter().take_while(|paper| one.paper != Some(paper.id)).count() as f64);
    all
}

/// Every built-in model, by paper, and within a paper in the order of its argument.
pub fn models() -> Result<Vec<Arc<Model>>> {
    headings().iter().map(|heading| built_in(heading.id)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_heading_says_what_its_model_does() {
        for Heading { id, title, about, paper, suits_auto } in headings() {
            let model = built_in(id).unwrap();
            let compiled = (&*model.title, &*model.about, model.paper.map(|paper| paper.id), model.suits_auto());
            assert_eq!((title, about, paper, suits_auto), compiled, "{id}");
        }
    }
}
