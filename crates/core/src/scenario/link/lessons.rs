//! The key `lesson`, which stands for the link of one of a lesson's steps.

use super::lesson_text::{notebook_before, places, sections};
use super::source;
use crate::base::words::{self, quoted};
use crate::base::{Error, Result, limits};
use std::borrow::Cow;

/// Each lesson's id and text, listed by `build.rs`.
pub(crate) const LESSON_FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/lessons.rs"));

/// The id of a user's lesson is this, and then its packed text.
const OWN: &str = "own-";
/// In place of a step's number, the page that a student hands in.
const END: &str = "end";

pub(crate) struct Found {
    id: String,
    pub text: Cow<'static, str>,
}

pub(crate) struct Step {
    /// `id:step`, in full.
    pub name: String,
    /// Empty if the step has no scenario.
    pub link: String,
}

pub(crate) fn id_of(text: &str) -> Result<String> {
    if text.len() > limits::TEXT_BYTES {
        return Err(Error::new("The lesson is over the limit of 64 kB."));
    }
    Ok(format!("{OWN}{}", source::pack(text)))
}

pub(crate) fn find(id: &str) -> Result<Found> {
    if let Some(packed) = id.strip_prefix(OWN) {
        // With the lesson gone nothing is left to open, so the error names no key to leave out.
        let text = source::unpack(packed, "lesson", "text").map_err(|error| Error::new(error.message))?;
        return Ok(Found { id: id.replace([' ', '='], ""), text: text.into() });
    }
    let ids: Vec<&str> = LESSON_FILES.iter().map(|(id, _)| *id).collect();
    let Some(position) = words::position(id, &ids) else {
        let near = words::nearest(id, ids).unwrap_or_default();
        return Err(Error::of_key("lesson", format!("There is no lesson {}. The nearest is {near}.", quoted(id))));
    };
    let (id, text) = LESSON_FILES[position];
    Ok(Found { id: id.into(), text: text.into() })
}

/// Reads `id`, `id:step` or `id:end`.
pub(crate) fn step(value: &str) -> Result<Step> {
    let (id, asked) = value.split_once(':').map_or((value, None), |(id, place)| (id, Some(place)));
    let Found { id, text } = find(id)?;
    let steps = sections(&text).split_off(1);
    let places = places(&steps);
    let Some(first) = places.first() else { return Err(Error::new("The lesson in this link has no steps.")) };
    let asked =
        asked.map_or(first.clone(), |place| place.parse::<usize>().map_or(place.into(), |number| number.to_string()));
    let (place, position) = match places.iter().position(|place| *place == asked) {
        _ if asked.eq_ignore_ascii_case(END) => {
            (END, steps.iter().rposition(|step| step.first("link").is_some()).unwrap_or(0))
        }
        Some(position) => (asked.as_str(), position),
        None => {
            let name = if id.starts_with(OWN) { "in this link" } else { &id };
            let numbered = steps.iter().filter(|step| step.get("name").is_empty()).count();
            return Err(Error::of_key("lesson", format!("The lesson {name} has steps 1 to {numbered}.")));
        }
    };
    let source = notebook_before(&steps, position).filter(|_| steps[position].reads_notebook()).unwrap_or(position);
    Ok(Step { name: format!("{id}:{place}"), link: steps[source].get("link").into() })
}
