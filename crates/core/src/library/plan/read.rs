//! Reads a whole lesson, or names the line at fault.

use super::{Notes, Plan, Step, StepKind, fault};
use crate::base::words::quoted;
use crate::base::{Result, limits};
use crate::library::glossary;
use crate::scenario::Scenario;
use crate::scenario::lesson_text::{Entry, NOTEBOOK, Section, notebook_before, places, sections};

const HEAD_KEYS: &str = "title aim minutes listed reflect term reading next objective misconception expect";
const MOST_STEPS: usize = 20;
const REFLECT: &str = "In your own words: what did you find, and why does it happen?";

/// How many lines of a section may have a key.
fn most(key: &str) -> usize {
    match key {
        "link" => 6,
        "choice" | "goal" => 8,
        "term" | "reading" | "text" | "explain" | "check" | "vary" | "readout" => usize::MAX,
        "objective" | "misconception" | "expect" => usize::MAX,
        _ => 1,
    }
}

/// Refuses a section with a key that is out of place, repeated or missing. The lists have spaces between their keys.
pub(super) fn check_keys(section: &Section, name: &str, known: &str, needed: &str) -> Result<()> {
    for &Entry { key, value, line } in &section.entries {
        let key = key.to_ascii_lowercase();
        if !known.split(' ').any(|own| own == key) {
            return Err(fault(
                line,
                format!("{} is not a key of {name}. Use {}.", quoted(&key), known.replace(' ', ", ")),
            ));
        } else if value.is_empty() {
            return Err(fault(line, format!("Write something after “{key}:”, or remove the line.")));
        } else if section.all(&key).nth(most(&key)).is_some_and(|extra| extra.line == line) {
            return Err(fault(line, format!("There is room for only {} “{key}:” in {name}.", most(&key))));
        }
    }
    match needed.split(' ').find(|key| section.first(key).is_none()) {
        Some(key) => Err(fault(section.line, format!("A line “{key}:” is missing from {name}."))),
        None => Ok(()),
    }
}

/// The two sides of `left | right`.
pub(super) fn halves<'a>(Entry { key, value, line }: Entry<'a>, example: &str) -> Result<(&'a str, &'a str)> {
    let sides = value.rsplit_once('|').map(|(left, right)| (left.trim(), right.trim()));
    sides
        .filter(|(left, right)| !left.is_empty() && !right.is_empty())
        .ok_or_else(|| fault(line, format!("This needs two parts with a bar between, as in “{key}: {example}”.")))
}

fn check_lines(sections: &[Section]) -> Result<()> {
    for (i, section) in sections.iter().enumerate() {
        if i > 0 && section.title.is_empty() {
            return Err(fault(section.line, "Give this step a title, after the ##."));
        } else if let Some(stray) = section.first("") {
            return Err(fault(
                stray.line,
                "Begin this line with a key, such as “text:”. A paragraph stays on one line.",
            ));
        }
    }
    Ok(())
}

fn check_terms(sections: &[Section], own: &[(String, String)]) -> Result<()> {
    let glossary = glossary();
    let is_known =
        |term: &str| own.iter().any(|(own, _)| own == term) || glossary.iter().any(|(ours, _)| *ours == term);
    for entry in sections.iter().flat_map(|section| &section.entries) {
        let marked = entry.value.split("]]").filter_map(|part| Some(part.rsplit_once("[[")?.1));
        let mut terms = marked.take(entry.value.matches("]]").count()).filter(|inner| !inner.contains(['[', ']']));
        if let Some(term) = terms.find_map(|inner| inner.rsplit('|').next().filter(|term| !is_known(term))) {
            let advice = "Define it at the top, with “term: word | meaning”.";
            return Err(fault(entry.line, format!("{} is not in the glossary. {advice}", quoted(term))));
        }
    }
    Ok(())
}

fn check_order(steps: &[Section]) -> Result<()> {
    let Some((_, earlier)) = steps.split_last() else {
        return Err(fault(1, "The lesson has no steps yet. Each begins with a line such as “## Storms”."));
    };
    if let Some(extra) = steps.get(MOST_STEPS) {
        return Err(fault(extra.line, format!("A lesson has a limit of {MOST_STEPS} steps.")));
    } else if let Some(early) = earlier.iter().find(|step| step.first("challenge").is_some()) {
        return Err(fault(early.line, "A lesson has one challenge, and it comes last."));
    }
    for (i, step) in steps.iter().enumerate() {
        let Some(Entry { value: name, line, .. }) = step.first("name") else { continue };
        let is_taken = name == "end" || steps[..i].iter().any(|other| other.get("name") == name);
        if is_taken || !name.chars().all(|c| c.is_ascii_lowercase()) {
            return Err(fault(line, "A step's name is one word in small letters, which no other step has."));
        }
    }
    Ok(())
}

fn next_of(entry: Entry) -> Result<(String, String)> {
    match halves(entry, "Test your own data | #page=data")? {
        (label, link) if link.starts_with('#') => Ok((label.into(), link.into())),
        _ => Err(fault(entry.line, "This link must stay within windthrow, and so begin with #.")),
    }
}

/// Only a link's keys: the address before them may be the author's own.
pub(super) fn keys_of(entry: Entry) -> Result<String> {
    let keys = Scenario::link_without(entry.value, "lesson").map_err(|error| fault(entry.line, error.message))?;
    Ok(keys[1..].into())
}

fn written(section: &Section) -> Result<String> {
    let mut lines: Vec<String> =
        (!section.title.is_empty()).then(|| format!("## {}", section.title)).into_iter().collect();
    for &entry in &section.entries {
        let is_link = entry.key.eq_ignore_ascii_case("link") && !entry.value.eq_ignore_ascii_case(NOTEBOOK);
        let value = if is_link { keys_of(entry)? } else { entry.value.into() };
        lines.push(format!("{}: {value}", entry.key.to_ascii_lowercase()));
    }
    Ok(lines.join("\n"))
}

impl Plan {
    /// An error has the line at fault as its place.
    pub fn read(text: &str) -> Result<Self> {
        if text.len() > limits::TEXT_BYTES {
            return Err(fault(1, "The lesson is over the limit of 64 kB."));
        }
        let all = sections(text);
        let (head, sections) = (&all[0], &all[1..]);
        check_lines(&all)?;
        check_keys(head, "the top of the lesson", HEAD_KEYS, "title")?;
        check_order(sections)?;
        let term = |entry| {
            halves(entry, "gap | An opening in the canopy.").map(|(word, meaning)| (word.into(), meaning.into()))
        };
        let terms: Vec<(String, String)> = head.all("term").map(term).collect::<Result<_>>()?;
        check_terms(&all, &terms)?;
        let mut steps: Vec<Step> = Vec::new();
        for (i, (section, place)) in sections.iter().zip(places(sections)).enumerate() {
            let notebook = notebook_before(sections, i).map(|position| (position, &steps[position]));
            steps.push(Step::read(section, place, notebook.filter(|(_, step)| step.kind == StepKind::Notebook))?);
        }
        let list = |key: &str| head.values(key).map(String::from).collect();
        Ok(Self {
            title: head.get("title").into(),
            reflect: head.first("reflect").map_or(REFLECT, |entry| entry.value).into(),
            reading: list("reading"),
            next: head.first("next").map(next_of).transpose()?,
            terms,
            notes: Notes { objective: list("objective"), misconception: list("misconception"), expect: list("expect") },
            steps,
            text: all.iter().map(written).collect::<Result<Vec<_>>>()?.join("\n\n") + "\n",
        })
    }
}
