//! Guided lessons. No file says which answer is right: each choice has a check, and the model decides.

use super::check::{self, Finding};
use crate::analysis::Report;
use crate::base::{Result, records};
use crate::scenario::lesson_text::{Section, sections};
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
    /// Those that ask for a prediction about a scenario of ours.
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
    let step = |section: &Section<'static>| LessonStep {
        title: section.title,
        links: section.values("link").collect(),
        text: section.get("text"),
        question: section.get("ask"),
        choices: section.values("choice").map(|choice| records::halves(choice).0).collect(),
        explanation: section.get("explain"),
        fields: section.entries.iter().map(|entry| (entry.key, entry.value)).collect(),
    };
    let challenge = |section: &Section<'static>| Challenge {
        title: section.title,
        link: section.get("link"),
        task: section.get("challenge"),
        goals: section.values("goal").collect(),
        solution: section.get("solution"),
    };
    let lesson = |&(id, text): &(&'static str, &'static str)| {
        let all = sections(text);
        let (head, steps) = all.split_first()?;
        let predictions = steps.iter().filter(|step| step.first("choice").is_some() && !step.reads_notebook());
        Some(Lesson {
            id,
            title: head.get("title"),
            aim: head.get("aim"),
            minutes: head.get("minutes"),
            is_listed: head.get("listed") != "no",
            steps: predictions.map(step).collect(),
            challenge: steps.iter().find(|step| step.first("challenge").is_some()).map(challenge),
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
