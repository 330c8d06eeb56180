//! Guided lessons. No file says which answer is right: each choice has a check, and the model decides.

use super::check::{self, Finding};
use crate::Report;
use crate::base::words::{self, quoted};
use crate::base::{Error, Result, records};
use serde::Serialize;

/// Each lesson's id and text, listed by `build.rs`.
const FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/lessons.rs"));

#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct LessonStep {
    pub title: &'static str,
    /// The scenario that the student sees, then any others that the step's statements rest on.
    pub links: Vec<&'static str>,
    /// `[[term]]` and `[[words|term]]` point into the glossary, here and in `explanation`.
    pub text: &'static str,
    pub question: &'static str,
    pub choices: Vec<&'static str>,
    pub explanation: &'static str,
    #[serde(skip)]
    fields: Vec<(&'static str, &'static str)>,
}

#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct Lesson {
    pub id: &'static str,
    pub title: &'static str,
    pub aim: &'static str,
    pub minutes: &'static str,
    pub steps: Vec<LessonStep>,
}

/// What the model says of a step.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct Marking {
    /// One for each choice.
    pub choices: Vec<Finding>,
    /// The checks behind the explanation.
    pub statements: Vec<Finding>,
}

impl LessonStep {
    /// Marks the step, given the report of each of its links.
    pub fn mark(&self, reports: &[&Report]) -> Result<Marking> {
        let findings = |key| check::evaluate_all(&self.fields, key, reports);
        Ok(Marking { choices: findings("choice")?, statements: findings("check")? })
    }
}

pub fn lessons() -> Vec<Lesson> {
    let step = |record: records::Record| LessonStep {
        title: record.heading,
        links: record.all("link").collect(),
        text: record.get("text"),
        question: record.get("ask"),
        choices: record.all("choice").map(|choice| records::halves(choice).0).collect(),
        explanation: record.get("explain"),
        fields: record.fields,
    };
    let lesson = |&(id, text): &(&'static str, &'static str)| {
        let mut all = records::parse(text);
        let head = all.next()?;
        Some(Lesson {
            id,
            title: head.get("title"),
            aim: head.get("aim"),
            minutes: head.get("minutes"),
            steps: all.map(step).collect(),
        })
    };
    FILES.iter().filter_map(lesson).collect()
}

/// Reads `id` or `id:step`, and gives it in full with that step's link.
pub(crate) fn lesson_step(value: &str) -> Result<(String, &'static str)> {
    let (all, (id, step)) = (lessons(), value.split_once(':').unwrap_or((value, "1")));
    let ids: Vec<&str> = all.iter().map(|lesson| lesson.id).collect();
    let lesson = words::position(id, &ids).map(|i| &all[i]).ok_or_else(|| {
        Error::of_key(
            "lesson",
            format!(
                "There is no lesson {}. The nearest is {}.",
                quoted(id),
                words::nearest(id, ids).unwrap_or_default()
            ),
        )
    })?;
    let count = lesson.steps.len();
    let step = step.parse().ok().filter(|step| (1..=count).contains(step));
    let step: usize =
        step.ok_or_else(|| Error::of_key("lesson", format!("The lesson {} has steps 1 to {count}.", lesson.id)))?;
    Ok((format!("{}:{step}", lesson.id), lesson.steps[step - 1].links[0]))
}
