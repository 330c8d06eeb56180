//! What a link says of a lesson.

use crate::base::{Error, Result, words};
use crate::scenario::{self, Scenario, lessons};
use serde::Serialize;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Address {
    id: String,
    /// `None` if the link names no step, and so leaves the student to go on where they were.
    place: Option<String>,
    /// `assigned`, `personal`, or nothing.
    mode: String,
    is_lecture: bool,
    /// The whole scenario, if the link changes anything in the step's.
    scenario: Option<String>,
}

impl Address {
    /// `None` unless the link names a lesson.
    pub fn read(link: &str) -> Result<Option<Self>> {
        const KEYS: [&str; 4] = ["lesson", "lesson-mode", "lecture-mode", "version"];
        let pairs = scenario::pairs(link)?;
        let value = |key: &str| pairs.iter().find(|(own, _)| own.eq_ignore_ascii_case(key)).map(|(_, value)| value);
        let Some(lesson) = value("lesson") else { return Ok(None) };
        let step = lessons::step(lesson)?;
        // A step with no scenario has its page's keys checked beside any model.
        let model = if step.link.is_empty() { "&model=huston" } else { "" };
        let scenario = Scenario::read(&(scenario::join(pairs.iter()) + model))?;
        let (id, place) = step.name.split_once(':').ok_or_else(|| Error::new("The link names no step."))?;
        Ok(Some(Self {
            id: id.into(),
            place: lesson.contains(':').then(|| place.into()),
            mode: scenario.page_key("lesson-mode").unwrap_or_default().into(),
            is_lecture: scenario.page_key("lecture-mode").is_some(),
            scenario: pairs.iter().any(|(key, _)| words::position(key, &KEYS).is_none()).then(|| scenario.link()),
        }))
    }
}
