//! What the site says about the papers: the gallery, the ledger, the lessons and the glossary.
//!
//! All are text files in `library/`. Each figure is a link, and each statement has a check that is computed.

mod check;
mod edits;
mod ledger;
mod lessons;
#[doc(hidden)]
pub mod plan;
mod roles;
mod statement;
mod sweep_statement;

pub use check::{Finding, evaluate};
pub use edits::{TEMPLATE, TEMPLATES, edits};
pub use ledger::{Claim, Difference, Ruling, Status, ledger};
pub use lessons::{Challenge, Lesson, LessonStep, Marking, lesson_id, lesson_text, lessons};
#[doc(hidden)]
pub use roles::{Role, roles, with_role};

use crate::base::records;
use serde::Serialize;

/// One picture of a figure.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct Panel {
    pub title: &'static str,
    pub link: &'static str,
}

/// A figure of a paper, as links.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct Exhibit {
    pub paper: &'static str,
    pub title: &'static str,
    pub caption: &'static str,
    pub panels: Vec<Panel>,
}

pub fn gallery() -> Vec<Exhibit> {
    let exhibit = |record: records::Record<'static>| Exhibit {
        paper: record.get("paper"),
        title: record.heading,
        caption: record.get("caption"),
        panels: record.all("panel").map(records::halves).map(|(title, link)| Panel { title, link }).collect(),
    };
    records::parse(include_str!("../../library/gallery.txt")).skip(1).map(exhibit).collect()
}

/// Each term and its meaning.
pub fn glossary() -> Vec<(&'static str, &'static str)> {
    records::parse(include_str!("../../library/glossary.txt")).flat_map(|record| record.fields).collect()
}
