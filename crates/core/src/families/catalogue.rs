//! The built-in models: every file in `models/`, compiled when first asked for.

use super::{annual, chain, episodic, equations, lattice};
use crate::base::{Error, Result, words};
use crate::language::file::File;
use crate::model::{CUSTOM, Family, Model, PAPERS};

use std::sync::{Arc, OnceLock};

/// Each model's id and text, listed by `build.rs`.
const FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/models.rs"));

fn compile(id: &str, text: &str) -> Result<Model> {
    let mut file = File::parse(text)?;
    let kind = file.setting("family").map(str::to_string);
    let family: Box<dyn Family> = match kind.as_deref() {
        None => Box::new(equations::Equations::compile(&mut file)?),
        Some("between-patch") => Box::new(lattice::Roxburgh::Between),
        Some("within-patch") => Box::new(lattice::Roxburgh::Within),
        Some("miller") => Box::new(annual::Miller),
        Some("reciprocal-yield") => Box::new(annual::ReciprocalYield),
        Some("many-species") => Box::new(annual::ManySpecies),
        Some("episodic") => Box::new(episodic::Episodic),
        Some(rules) => Box::new(chain::Chain::declare(rules, &mut file)?),
    };
    Model::assemble(id, &file, family, kind.is_none().then(|| file.text.clone()))
}

/// A user's model.
pub(crate) fn custom(file: &mut File) -> Result<Model> {
    let family = Box::new(equations::Equations::compile(file)?);
    Model::assemble(CUSTOM, file, family, Some(file.text.clone()))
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

/// Every built-in model, by paper, and within a paper in the order of its argument.
pub fn models() -> Result<Vec<Arc<Model>>> {
    let mut all = FILES.iter().map(|(id, _)| built_in(id)).collect::<Result<Vec<_>>>()?;
    crate::numerics::order::sort(&mut all, |model| {
        PAPERS.iter().take_while(|paper| model.paper.is_none_or(|own| own.id != paper.id)).count() as f64
    });
    Ok(all)
}
