//! Why a built-in model ends as it does, in its own terms.
//!
//! The sentences are in `library/reasons.txt`. Each has a condition on the parameters and the outcome, and numbers that
//! are computed from them, so it stays true as they move. Where none holds, there is no reason.

use super::Outcome;
use crate::analysis::ensemble::Ensemble;
use crate::analysis::study::Measures;
use crate::base::records;
use crate::base::words::{rounded, significant};
use crate::language::parser::parse_text;
use crate::model::{Detail, Fate, Kind, Tenure};
use crate::numerics::{Sign, SpeciesSet};
use crate::scenario::Scenario;

const REASONS: &str = include_str!("../../../library/reasons.txt");

/// What a condition can know of a scenario and its outcome.
struct Facts<'a> {
    scenario: &'a Scenario,
    outcome: &'a Outcome,
    detail: &'a Detail,
    /// The survivors, or each set of them if the runs disagree.
    ends: Vec<SpeciesSet>,
}

impl Facts<'_> {
    fn of_species(&self, name: &str) -> Option<bool> {
        let (fact, key) = name.split_once('_')?;
        let s = self.outcome.species.iter().position(|own| own == key)?;
        let is_gone = self.ends.iter().all(|end| !end.contains(s));
        let fails = self.detail.invasion_rates.get(s).is_some_and(|rate| rate.sign() == Sign::Negative);
        match fact {
            "has" => Some(self.ends.iter().all(|end| end.contains(s))),
            "gone" => Some(is_gone),
            "out" => Some(is_gone && fails),
            _ => None,
        }
    }

    fn number(&self, name: &str) -> Option<f64> {
        let counts = self.ends.iter().map(|end| end.len());
        match name {
            "steady" => Some((self.outcome.kind == Kind::Equilibrium).into()),
            "lattice" => Some(self.scenario.has_lattice().into()),
            "fewest" => Some(counts.min()? as f64),
            "most" => Some(counts.max()? as f64),
            _ => self.of_species(name).map(f64::from).or_else(|| self.scenario.value(name)),
        }
        .or_else(|| self.outcome.number(name))
    }
}

/// The numbers and phrases that a model's lines have defined so far.
struct Terms<'a> {
    facts: Facts<'a>,
    numbers: Vec<(&'static str, f64)>,
    phrases: Vec<(&'static str, String)>,
}

/// A share that is not quite none or all is not rounded to that.
fn percentage(share: f64) -> String {
    match 100.0 * share {
        percent if percent > 1e-7 && percent < 0.1 => "under 0.1%".into(),
        percent if (99.5..100.0 - 1e-7).contains(&percent) => "over 99%".into(),
        percent if percent >= 10.0 || percent <= 1e-7 => format!("{}%", rounded(percent.round().abs())),
        percent => format!("{}%", rounded(significant(percent, 2))),
    }
}

impl Terms<'_> {
    fn number(&self, name: &str) -> Option<f64> {
        let own = self.numbers.iter().find(|(own, _)| *own == name).map(|(_, value)| *value);
        own.or_else(|| self.facts.number(name))
    }

    fn phrase(&self, name: &str) -> Option<&str> {
        self.phrases.iter().find(|(own, _)| *own == name).map(|(_, text)| text.as_str())
    }

    fn value(&self, expression: &str) -> f64 {
        let number = |name: &str| {
            debug_assert!(self.number(name).is_some(), "{} has no {name}", self.facts.scenario.model.id);
            self.number(name).unwrap_or(f64::NAN)
        };
        let parsed = parse_text(expression);
        debug_assert!(parsed.is_ok(), "{expression} cannot be read");
        parsed.map_or(f64::NAN, |expression| expression.value(&number))
    }

    fn holds(&self, condition: &str) -> bool {
        condition.is_empty() || self.value(condition) == 1.0
    }

    /// What stands for `{name}`, `{name%}` or `{name?}`. `None` if it is needed but has no finite value.
    fn blank(&self, name: &str) -> Option<String> {
        let finite = |name: &str| self.number(name).filter(|value| value.is_finite());
        if let Some(optional) = name.strip_suffix('?') {
            return Some(self.phrase(optional).unwrap_or_default().into());
        }
        match name.strip_suffix('%') {
            Some(share) => finite(share).map(percentage),
            None => self.phrase(name).map(String::from).or_else(|| finite(name).map(rounded)),
        }
    }

    fn filled(&self, template: &str) -> Option<String> {
        let mut text = String::new();
        for (i, piece) in template.split(['{', '}']).enumerate() {
            if i % 2 == 0 {
                text += piece;
            } else {
                text += &self.blank(piece)?;
            }
        }
        Some(text.trim_end().into())
    }
}

/// The reason for an outcome, if its model has one that holds. A user's text has none, even if it began as ours.
pub(super) fn of(
    scenario: &Scenario,
    outcome: &Outcome,
    fate: Fate,
    detail: &Detail,
    ensemble: Option<&Ensemble>,
) -> Option<String> {
    let is_open = matches!(fate.kind, Kind::Unresolved | Kind::Bistable) || fate.tenure != Tenure::Lasting;
    // Painted gaps are a disturbance that no parameter tells of.
    if is_open || !scenario.events.is_empty() {
        return None;
    }
    let ends = match ensemble.filter(|runs| !runs.agrees()) {
        Some(runs) => runs.endings().map(|(survivors, _)| survivors).collect(),
        None => vec![fate.survivors],
    };
    let facts = Facts { scenario, outcome, detail, ends };
    let mut known = Terms { facts, numbers: Vec::new(), phrases: Vec::new() };
    let own = records::parse(REASONS).filter(|record| record.heading.split(", ").any(|id| id == scenario.model.id));
    for (key, line) in own.flat_map(|record| record.fields) {
        match key {
            "given" if !known.holds(line) => return None,
            "given" => {}
            "let" => {
                let (name, expression) = line.split_once(" = ")?;
                known.numbers.push((name, known.value(expression)));
            }
            _ => {
                let (condition, template) = records::halves(line);
                match known.holds(condition).then(|| known.filled(template)).flatten() {
                    Some(text) if key == "reason" => return Some(text),
                    Some(text) => known.phrases.push((key, text)),
                    None => {}
                }
            }
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::percentage;

    #[test]
    fn a_share_is_never_rounded_to_none_or_all() {
        let shares = [0.0, -1e-15, 1e-5, 0.0225, 0.5, 0.997, 1.0, 1.304];
        assert_eq!(shares.map(percentage), ["0%", "0%", "under 0.1%", "2.2%", "50%", "over 99%", "100%", "130%"]);
    }
}
