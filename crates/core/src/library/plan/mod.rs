//! A lesson as the page and the command use it. `docs/teaching.md` gives the format. It is no part of the interface.

mod address;
mod read;
mod review;
mod step;
mod student;

pub use address::Address;
pub use review::Review;
pub use step::{HABITATS, ORGANISMS};

use crate::base::{Error, Named, Place, Result};
use crate::scenario::Scenario;
use serde::Serialize;

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum StepKind {
    /// It only explains.
    Reading,
    Choice,
    Number,
    /// The student writes an answer, which the instructor judges.
    Open,
    /// The student designs a survey that meets some goals.
    Notebook,
    Challenge,
}

/// A choice, a goal, a check or a readout.
#[derive(Clone, Serialize)]
pub struct Test {
    pub label: String,
    /// `label | statement`. In that of a number, `?` stands for the student's answer.
    pub source: String,
    /// The position, among its step's links, of the one that it is computed on.
    pub link: usize,
    pub line: usize,
}

/// A parameter that has a value of its own for each student.
#[derive(Clone)]
struct Varied {
    key: String,
    range: [f64; 2],
    is_whole: bool,
}

#[derive(Clone, Serialize)]
pub struct Step {
    pub kind: StepKind,
    pub title: String,
    /// What a link calls it.
    pub place: String,
    pub line: usize,
    pub links: Vec<String>,
    /// The position of the notebook step whose survey is its first link.
    pub notebook: Option<usize>,
    /// What its species are drawn as, with spaces between.
    pub pictures: String,
    pub text: Vec<String>,
    pub question: String,
    /// Its choices or its goals, or the one test of its number.
    pub choices: Vec<Test>,
    pub checks: Vec<Test>,
    pub readouts: Vec<Test>,
    pub explanation: Vec<String>,
    pub hint: String,
    /// What is changed before the student watches; or, where there are goals, the solution.
    pub changes: Named<String>,
    /// The keys that the student may set.
    pub settable: Vec<String>,
    #[serde(skip)]
    varied: Vec<Varied>,
    /// Whether its answer may differ from student to student.
    #[serde(skip)]
    is_personal: bool,
}

/// The teacher's notes.
#[derive(Clone, Serialize)]
pub struct Notes {
    pub objective: Vec<String>,
    pub misconception: Vec<String>,
    pub expect: Vec<String>,
}

#[derive(Clone, Serialize)]
pub struct Plan {
    pub title: String,
    pub reflect: String,
    pub reading: Vec<String>,
    /// A label, and a link within windthrow.
    pub next: Option<(String, String)>,
    pub terms: Vec<(String, String)>,
    pub notes: Notes,
    pub steps: Vec<Step>,
    /// As it travels in a link.
    pub text: String,
}

fn fault(line: usize, message: impl Into<String>) -> Error {
    Error::at(Place { line, column: 1 }, message)
}

/// A link with some keys changed, and no others written out.
fn with_changes(link: &str, changes: &[(String, String)]) -> Result<String> {
    changes.iter().try_fold(link.to_string(), |link, (key, value)| {
        Ok(format!("{}&{key}={value}", &Scenario::link_without(&link, key)?[1..]))
    })
}
