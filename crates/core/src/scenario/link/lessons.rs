//! The key `lesson`, which stands for the link of one of a lesson's steps.

use super::source;
use crate::base::words::{self, quoted};
use crate::base::{Error, Result, limits, records};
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

pub(super) struct Step {
    /// `id:step`, in full.
    pub name: String,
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
pub(super) fn step(value: &str) -> Result<Step> {
    let (id, place) = value.split_once(':').unwrap_or((value, "1"));
    let Found { id, text } = find(id)?;
    let steps: Vec<_> = records::parse(&text).skip(1).collect();
    let Some(last) = steps.last() else { return Err(Error::new("The lesson in this link has no steps.")) };
    // A step with a name of its own takes no number, so adding one moves no link to the others.
    let numbered: Vec<_> = steps.iter().filter(|step| step.get("name").is_empty()).collect();
    let found = match place.parse::<usize>() {
        _ if place.eq_ignore_ascii_case(END) => Some((END.into(), last)),
        Ok(number) => numbered.get(number.wrapping_sub(1)).map(|&step| (number.to_string(), step)),
        Err(_) => {
            steps.iter().find(|step| !place.is_empty() && step.get("name") == place).map(|step| (place.into(), step))
        }
    };
    let Some((place, step)) = found else {
        let name = if id.starts_with(OWN) { "in this link" } else { &id };
        return Err(Error::of_key("lesson", format!("The lesson {name} has steps 1 to {}.", numbered.len())));
    };
    Ok(Step { name: format!("{id}:{place}"), link: step.get("link").into() })
}
