//! Guided lessons. No file says which answer is right: each choice has a check, and the model decides.

use super::check::{self, Finding};
use crate::analysis::Report;
use crate::base::{Result, records};
use crate::scenario::{self, LESSON_FILES};
use serde::Serialize;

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
    /// Whether the front page offers it. One that is not still opens from its links.
    pub is_listed: bool,
    pub steps: Vec<LessonStep>,
    #[serde(skip)]
    pub challenge: Option<Challenge>,
}

/// What ends a lesson: sliders that the student must set so that some goals hold.
#[derive(Debug)]
#[non_exhaustive]
pub struct Challenge {
    pub title: &'static str,
    pub link: &'static str,
    pub task: &'static str,
    /// Each is `label | statement`.
    pub goals: Vec<&'static str>,
    /// Keys that meet the goals, as in a link.
    pub solution: &'static str,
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
    let step = |record: records::Record<'static>| LessonStep {
        title: record.heading,
        links: record.all("link").collect(),
        text: record.get("text"),
        question: record.get("ask"),
        choices: record.all("choice").map(|choice| records::halves(choice).0).collect(),
        explanation: record.get("explain"),
        fields: record.fields,
    };
    let challenge = |record: records::Record<'static>| Challenge {
        title: record.heading,
        link: record.get("link"),
        task: record.get("challenge"),
        goals: record.all("goal").collect(),
        solution: record.get("solution"),
    };
    let lesson = |&(id, text): &(&'static str, &'static str)| {
        let mut all = records::parse(text);
        let head = all.next()?;
        let mut steps: Vec<_> = all.collect();
        let last = steps.pop_if(|record| !record.get("challenge").is_empty());
        Some(Lesson {
            id,
            title: head.get("title"),
            aim: head.get("aim"),
            minutes: head.get("minutes"),
            is_listed: head.get("listed") != "no",
            steps: steps.into_iter().map(step).collect(),
            challenge: last.map(challenge),
        })
    };
    LESSON_FILES.iter().filter_map(lesson).collect()
}

/// The id under which a lesson of one's own travels in a link, as in `#lesson=<id>:2`. It holds the whole text.
pub fn lesson_id(text: &str) -> Result<String> {
    scenario::lessons::id_of(text)
}

/// The text of a lesson, ours or one's own.
pub fn lesson_text(id: &str) -> Result<String> {
    scenario::lessons::find(id).map(|lesson| lesson.text.into_owned())
}
