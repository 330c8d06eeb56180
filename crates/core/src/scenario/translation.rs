//! Decides whether a text is translated, and keeps released links to programs opening.

use super::link;
use crate::base::words::exact;
use crate::base::{Result, limits};
use crate::import::{self, Problem, Source, Translation};
use crate::language::file::File;
use crate::model::Model;
use std::collections::BTreeSet;
use std::sync::Arc;

fn variables(text: &str) -> Option<BTreeSet<String>> {
    File::parse(text).ok().map(|file| file.variables().map(String::from).collect())
}

/// The translation of a program, or `None` for a text in our own form. `known` is its language, where a file's name
/// tells that. It is no part of the interface.
pub fn translate(text: &str, known: Option<Source>) -> Option<Translation> {
    if text.len() > limits::TEXT_BYTES {
        return None;
    }
    let mut translation = import::translate(text, known, &link::is_key)?;
    if translation.problems.is_empty()
        && let Err(error) = Model::from_own_text(&translation.text)
    {
        translation.text.clear();
        translation.problems.push(Problem::new(1, format!("Its translation cannot run. {}", error.message)));
    }
    // A text that cannot run as a program has no meaning but ours, if our own reading finds all its starts.
    let has_starts = |file: File| file.variables().all(|name| file.place_of(&format!("{name}_0")).is_some());
    let cannot_run =
        !translation.problems.is_empty() && translation.problems.iter().all(|problem| problem.is_undefined);
    if cannot_run && Model::from_own_text(text).is_ok() && File::parse(text).is_ok_and(has_starts) {
        return None;
    }
    // Loose equations may borrow only a sign or a word from another language. If they run as ours, they keep that meaning.
    let is_ours = || Model::from_own_text(text).is_ok() && variables(text) != variables(&translation.text);
    (translation.is_program || !is_ours()).then_some(translation)
}

pub(super) fn own_text(text: &str) -> Result<String> {
    translate(text, None).map_or(Ok(text.into()), |translation| translation.accepted().map(String::from))
}

/// The model of a link's text. A released link to a program lists every value that the program sets, needed or not, so
/// each of those stays a parameter.
pub(super) fn of_link(text: &str) -> Result<Arc<Model>> {
    let mut own = own_text(text)?;
    if own != text
        && let (Ok(before), Ok(now)) = (Model::from_own_text(text), Model::from_own_text(&own))
    {
        let is_declared = |key: &str| now.parameters.iter().any(|parameter| parameter.key == key);
        let file = File::parse(&own)?;
        let missing = before
            .parameters
            .iter()
            .filter(|parameter| !is_declared(&parameter.key) && file.place_of(&parameter.key).is_none());
        own.extend(missing.map(|parameter| {
            format!(
                "{} = {}\n",
                parameter.key,
                parameter.choices.first().map_or(exact(parameter.default), |_| parameter.choices.join(" or "))
            )
        }));
    }
    Model::from_own_text(&own)
}
