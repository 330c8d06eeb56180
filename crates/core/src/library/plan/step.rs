//! Reads one step of a lesson.

use super::read::{check_keys, halves, keys_of};
use super::{Step, StepKind, Test, Varied, fault};
use crate::base::words::{self, quoted};
use crate::base::{Named, Result, limits};
use crate::scenario::lesson_text::{Entry, NOTEBOOK, Section};
use crate::scenario::{Scenario, View};
use crate::work::Job;

/// What a species can be drawn as, and where.
pub const ORGANISMS: [&str; 8] = ["plant", "seaweed", "mussel", "barnacle", "snail", "starfish", "fish", "waterflea"];
pub const HABITATS: [&str; 2] = ["boulder", "pond"];

/// The keys of a survey that are the student's to choose.
const DESIGN_KEYS: [&str; 8] =
    ["sweep", "replicates", "until", "quadrat-side", "quadrat-count", "quadrat-at", "quadrat-fill", "survey-index"];
/// Besides parameters, `change` may say how a result is shown.
const SHOWING_KEYS: [&str; 3] = ["show", "figure", "pin-at"];
const SURVEY_SHOWING_KEYS: [&str; 3] = ["figure", "survey-index", "survey-repeats"];
const COMMON_KEYS: &str = "link text name pictures vary readout check";

/// What a kind of step is called, its own keys, and those that it needs.
struct Form {
    name: &'static str,
    keys: &'static str,
    needed: &'static str,
    question: &'static str,
}

impl StepKind {
    fn of(section: &Section) -> Self {
        let marks = [
            ("challenge", Self::Challenge),
            (NOTEBOOK, Self::Notebook),
            ("open", Self::Open),
            ("answer", Self::Number),
            ("ask", Self::Choice),
            ("choice", Self::Choice),
        ];
        marks.into_iter().find(|(key, _)| section.first(key).is_some()).map_or(Self::Reading, |(_, kind)| kind)
    }

    fn form(self) -> Form {
        let (name, keys, needed, question) = match self {
            Self::Reading => ("a step with no question", "change ask open notebook challenge", "text", "ask"),
            Self::Choice => ("this step", "ask choice explain change", "link ask choice", "ask"),
            Self::Number => ("a question with a number", "ask answer hint explain change", "link ask", "ask"),
            Self::Open => ("an open question", "open hint change", "open", "open"),
            Self::Notebook => ("a notebook step", "notebook goal solution hint", "link goal solution", NOTEBOOK),
            Self::Challenge => {
                ("the challenge", "challenge goal solution hint explain", "link goal solution", "challenge")
            }
        };
        Form { name, keys, needed, question }
    }

    pub(super) fn has_goals(self) -> bool {
        matches!(self, Self::Notebook | Self::Challenge)
    }

    /// A prediction's statements see its first link as it was before `change`, so that they can compare the two.
    pub(super) fn is_marked_after_changes(self) -> bool {
        self != Self::Choice
    }
}

/// A keyboard has no ≤, ≥ or ±, and a statement needs a space on each side of its sign.
fn tidied(statement: &str) -> String {
    let mut text = statement.replace("<=", "≤").replace(">=", "≥").replace("+-", "±");
    while text.contains("==") {
        text = text.replace("==", "=");
    }
    let spaced =
        ["<", ">", "≤", "≥", "±", "="].iter().fold(text, |text, sign| text.replace(sign, &format!(" {sign} ")));
    spaced.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn test(section: &Section, entry: Entry, label: &str, statement: &str) -> Result<Test> {
    let link = section.all("link").filter(|link| link.line < entry.line).count().checked_sub(1);
    let link =
        link.ok_or_else(|| fault(entry.line, "This is computed on the link above it, and there is none yet."))?;
    Ok(Test { label: label.into(), source: format!("test | {}", tidied(statement)), link, line: entry.line })
}

fn tests(section: &Section, key: &str) -> Result<Vec<Test>> {
    let read = |entry| {
        halves(entry, "Both | survivors is N1+N2").and_then(|(label, statement)| test(section, entry, label, statement))
    };
    section.all(key).map(read).collect()
}

/// `expression`, `expression ± margin` or `expression ± 10%`.
fn number_test(section: &Section, entry: Entry) -> Result<Test> {
    let answer = tidied(entry.value);
    let (value, margin) = answer.split_once(" ± ").unwrap_or((&answer, ""));
    if answer.contains(['<', '>', '≤', '≥', '=', '|']) || value.contains('±') {
        return Err(fault(
            entry.line,
            "Give the number and its margin, as in “answer: N1 +- 0.05” or “answer: N1 +- 10%”.",
        ));
    }
    let margin = match margin.strip_suffix('%') {
        Some(percent) => format!("± abs({value})*({percent})/100"),
        None if margin.is_empty() => String::new(),
        None => format!("± {margin}"),
    };
    test(section, entry, "The answer", &format!("? = {value} {margin}"))
}

fn choices(section: &Section, kind: StepKind) -> Result<Vec<Test>> {
    if let Some(entry) = section.first("answer") {
        return Ok(vec![number_test(section, entry)?]);
    }
    let choices = tests(section, if kind.has_goals() { "goal" } else { "choice" })?;
    match (&choices[..], choices.iter().find(|goal| kind.has_goals() && goal.link > 0)) {
        (_, Some(astray)) => {
            Err(fault(astray.line, "A goal is about the student's scenario, so put it under the first link."))
        }
        ([only], _) if kind == StepKind::Choice => Err(fault(only.line, "A question needs two choices or more.")),
        _ => Ok(choices),
    }
}

fn readout(section: &Section, entry: Entry) -> Result<Test> {
    let (label, number) = halves(entry, "Prey species in a pond | D")?;
    match test(section, entry, label, &format!("{number} = 0"))? {
        Test { link: 1.., .. } => {
            Err(fault(entry.line, "A readout follows the student's scenario, so put it under the first link."))
        }
        readout => Ok(readout),
    }
}

fn scenario_of(entry: Entry) -> Result<Scenario> {
    let scenario = Scenario::read(&keys_of(entry)?).map_err(|error| fault(entry.line, error.message))?;
    match Job::cells(&scenario) <= limits::PAGE_CELLS {
        true => Ok(scenario),
        false => Err(fault(entry.line, "This sweep is too large for the page.")),
    }
}

/// The parameters that the link gives a student sliders for.
fn sliders(scenario: &Scenario) -> Vec<String> {
    match scenario.page_key("embed").unwrap_or_default().split(':').collect::<Vec<_>>()[..] {
        ["figure", ..] => Vec::new(),
        [] | [_] => scenario.axes.iter().map(|axis| axis.name.clone()).collect(),
        [_, ref named @ ..] => named.iter().map(|&key| key.into()).collect(),
    }
}

fn changes(Entry { key, value, line }: Entry, scenario: &Scenario, allowed: &[String]) -> Result<Named<String>> {
    let pair = |text: &str| match text.split('=').collect::<Vec<_>>()[..] {
        [key, value] => Ok((key.trim().to_string(), value.trim().to_string())),
        _ => Err(fault(line, format!("Write it as in “{key}: m=0.4&r2=2”."))),
    };
    let pairs: Vec<(String, String)> = value.split('&').map(pair).collect::<Result<_>>()?;
    let is_locked = |key: &str| scenario.page_key("lock").is_some_and(|keys| keys.split(',').any(|own| own == key));
    let free: Vec<&str> = allowed.iter().map(String::as_str).filter(|key| !is_locked(key)).collect();
    if let Some((barred, _)) = pairs.iter().find(|(key, _)| !free.contains(&key.as_str())) {
        let others = if free.is_empty() { "none".into() } else { free.join(", ") };
        return Err(fault(line, format!("{} cannot be changed here. These can: {others}.", quoted(barred))));
    }
    scenario.with(&pairs).map_err(|error| fault(line, error.message))?;
    Ok(Named(pairs))
}

fn pictures(Entry { value, line, .. }: Entry, scenario: &Scenario) -> Result<String> {
    let typed = value.to_lowercase().replace(',', " ");
    let names: Vec<&str> = typed.split_whitespace().collect();
    let organisms = &names[usize::from(names.first().is_some_and(|name| HABITATS.contains(name)))..];
    let species = scenario.species().len();
    match organisms.iter().find(|name| !ORGANISMS.contains(name)) {
        Some(name) => Err(fault(line, format!("There is no picture {}. Use {}.", quoted(name), ORGANISMS.join(", ")))),
        None if organisms.len() != species => {
            Err(fault(line, format!("Give one picture for each of the {species} species.")))
        }
        None => Ok(names.join(" ")),
    }
}

/// `name = from..to`.
fn varied(Entry { value, line, .. }: Entry, scenario: &Scenario) -> Result<Varied> {
    let parts = || {
        let (key, range) = value.split_once('=')?;
        let (from, to) = range.split_once("..")?;
        Some((key.trim(), [words::finite(from)?, words::finite(to)?])).filter(|(_, [from, to])| from < to)
    };
    let (key, range) = parts().ok_or_else(|| fault(line, "Write it as in “vary: m = 0.3..0.6”, or “vary: seed”."))?;
    let on_line = |error: crate::base::Error| fault(line, error.message);
    let parameter = &scenario.model.parameters[scenario.model.find(key).map_err(on_line)?];
    for end in range {
        scenario.with(&[(&parameter.key, words::exact(end))]).map_err(on_line)?;
    }
    Ok(Varied { key: parameter.key.clone(), range, is_whole: parameter.whole })
}

impl Step {
    /// `notebook` is the last notebook step before it, with its position.
    pub(super) fn read(section: &Section, place: String, notebook: Option<(usize, &Self)>) -> Result<Self> {
        let kind = StepKind::of(section);
        let form = kind.form();
        check_keys(section, form.name, &format!("{COMMON_KEYS} {}", form.keys), form.needed)?;
        let list = |key: &str| section.values(key).map(String::from).collect();
        let mut step = Self {
            kind,
            title: section.title.into(),
            place,
            line: section.line,
            links: Vec::new(),
            notebook: None,
            pictures: String::new(),
            text: list("text"),
            question: section.get(form.question).into(),
            choices: Vec::new(),
            checks: Vec::new(),
            readouts: Vec::new(),
            explanation: list("explain"),
            hint: section.get("hint").into(),
            changes: Named::default(),
            settable: Vec::new(),
            varied: Vec::new(),
            is_personal: section.first("vary").is_some() || section.reads_notebook() || kind == StepKind::Notebook,
        };
        let scenario = step.read_links(section, notebook)?;
        step.choices = choices(section, kind)?;
        step.checks = tests(section, "check")?;
        step.readouts = section.all("readout").map(|entry| readout(section, entry)).collect::<Result<_>>()?;
        match (scenario, ["change", "pictures", "vary"].iter().find_map(|key| section.first(key))) {
            (Some(scenario), _) => step.read_scene(section, &scenario)?,
            (None, Some(entry)) => {
                return Err(fault(entry.line, "This is about a scenario, and the step has no link."));
            }
            (None, None) => {}
        }
        Ok(step)
    }

    /// Gives the scenario of the first, which is the one that the student sees.
    fn read_links(&mut self, section: &Section, notebook: Option<(usize, &Self)>) -> Result<Option<Scenario>> {
        let mut first = None;
        for (i, mut entry) in section.all("link").enumerate() {
            if entry.value.eq_ignore_ascii_case(NOTEBOOK) {
                let misplaced =
                    "The notebook can only be the first link of a question or a reading, after a notebook step.";
                let usable = notebook.filter(|_| i == 0 && !self.kind.has_goals() && section.first("vary").is_none());
                let (position, source) = usable.ok_or_else(|| fault(entry.line, misplaced))?;
                (self.notebook, entry.value) = (Some(position), &source.links[0]);
            }
            let scenario = scenario_of(entry)?;
            if i == 0 && self.kind == StepKind::Notebook && scenario.view != View::Survey {
                return Err(fault(
                    entry.line,
                    "A notebook step needs a survey. Add view=survey to the link of a lattice.",
                ));
            } else if i == 0 && self.kind == StepKind::Challenge && scenario.view == View::Survey {
                return Err(fault(entry.line, "A survey has no sliders. Write “notebook:” in place of “challenge:”."));
            }
            self.links.push(keys_of(entry)?);
            first = first.or(Some(scenario));
        }
        Ok(first)
    }

    fn read_scene(&mut self, section: &Section, scenario: &Scenario) -> Result<()> {
        let parameters = scenario.model.parameters.iter().map(|parameter| parameter.key.as_str());
        let changeable: Vec<String> = match scenario.view {
            View::Survey => SURVEY_SHOWING_KEYS.map(String::from).into(),
            _ => parameters.chain(SHOWING_KEYS).map(String::from).collect(),
        };
        self.settable = match self.kind {
            StepKind::Notebook => DESIGN_KEYS.map(String::from).into(),
            // The answer is that of the scenario as it was set.
            StepKind::Number => Vec::new(),
            _ if scenario.view == View::Survey => Vec::new(),
            _ => sliders(scenario),
        };
        if let Some(entry) = section.first("solution") {
            self.changes = changes(entry, scenario, &self.settable)?;
        } else if let Some(entry) = section.first("change") {
            self.changes = changes(entry, scenario, &changeable)?;
        }
        self.pictures =
            section.first("pictures").map(|entry| pictures(entry, scenario)).transpose()?.unwrap_or_default();
        let values = section.all("vary").filter(|entry| !entry.value.eq_ignore_ascii_case("seed"));
        self.varied = values.map(|entry| varied(entry, scenario)).collect::<Result<_>>()?;
        Ok(())
    }
}
