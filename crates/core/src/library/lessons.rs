//! Guided lessons. No file says which answer is right: each choice has a check, and the model decides.

use super::check::{self, Finding};
use crate::analysis::Report;
use crate::base::{Result, records};
use crate::scenario::LESSON_FILES;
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
    LESSON_FILES.iter().filter_map(lesson).collect()
}
