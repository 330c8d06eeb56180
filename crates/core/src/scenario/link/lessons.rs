//! The key `lesson`, which stands for the link of one of a lesson's steps.

use crate::base::words::{self, quoted};
use crate::base::{Error, Result, records};

/// Each lesson's id and text, listed by `build.rs`.
pub(crate) const LESSON_FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/lessons.rs"));

pub(super) struct Step {
    /// `id:step`, in full.
    pub name: String,
    pub link: &'static str,
}

/// Reads `id` or `id:step`.
pub(super) fn step(value: &str) -> Result<Step> {
    let (id, number) = value.split_once(':').unwrap_or((value, "1"));
    let ids: Vec<&str> = LESSON_FILES.iter().map(|(id, _)| *id).collect();
    let Some(position) = words::position(id, &ids) else {
        let near = words::nearest(id, ids).unwrap_or_default();
        return Err(Error::of_key("lesson", format!("There is no lesson {}. The nearest is {near}.", quoted(id))));
    };
    let (id, text) = LESSON_FILES[position];
    let links: Vec<&str> = records::parse(text).skip(1).map(|step| step.get("link")).collect();
    let count = links.len();
    match number.parse::<usize>().ok().filter(|number| (1..=count).contains(number)) {
        Some(number) => Ok(Step { name: format!("{id}:{number}"), link: links[number - 1] }),
        None => Err(Error::of_key("lesson", format!("The lesson {id} has steps 1 to {count}."))),
    }
}
