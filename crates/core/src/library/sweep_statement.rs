//! Statements about all of a sweep: `every case: f2 > 0 where d2 ≥ d1`, `some case: …`, `every curve: shape is peaked`.

use super::statement::{Comparison, Subject};
use crate::analysis::sweep::Sample;
use crate::analysis::{Measures, Report};
use crate::base::words::grouped;
use crate::base::{Error, Result};

/// A statement, and the parts of a sweep that it is about.
pub(super) struct SweepStatement<'a> {
    /// Whether all must bear it out, or only one.
    all: bool,
    /// "case" or "curve".
    unit: &'a str,
    statement: &'a str,
    conditions: Vec<&'a str>,
}

/// How a survey came out.
pub(super) struct Count {
    pub comparison: Comparison,
    /// The worst exception to a statement about all, or an instance of one about some: in words, and as a link.
    pub example: Option<(String, String)>,
}

impl<'a> SweepStatement<'a> {
    /// `None` if the text is a plain statement.
    pub fn read(text: &'a str) -> Option<Self> {
        let (scope, rest) = text.split_once(": ")?;
        let (quantity, unit) = scope.split_once(' ')?;
        let (statement, conditions) = rest.split_once(" where ").unwrap_or((rest, ""));
        let conditions = conditions.split(" and ").filter(|condition| !condition.is_empty()).collect();
        let is_known = ["every", "some"].contains(&quantity) && ["case", "curve"].contains(&unit);
        is_known.then_some(Self { all: quantity == "every", unit, statement, conditions })
    }

    /// `None` if the subject fails a condition. Where a condition cannot be read, neither can the statement.
    fn test(&self, subject: Subject) -> Result<Option<Comparison>> {
        let mut is_readable = true;
        for condition in &self.conditions {
            match subject.test(condition)?.holds {
                Some(false) => return Ok(None),
                holds => is_readable &= holds.is_some(),
            }
        }
        let comparison = subject.test(self.statement)?;
        Ok(Some(Comparison { holds: comparison.holds.filter(|_| is_readable), ..comparison }))
    }

    pub fn count(&self, report: &Report, previous: Option<&Report>) -> Result<Count> {
        let curves = report.scenario.curves();
        let earlier_curves = previous.map(|report| report.scenario.curves()).unwrap_or_default();
        let by_case = self.unit == "case";
        let samples = Sample::all(report, &curves, by_case);
        let earlier = previous.map(|report| Sample::all(report, &earlier_curves, by_case)).unwrap_or_default();
        let (mut met, mut borne_out, mut unread) = (0, 0, 0);
        let mut counted_curves = Vec::new();
        let mut sentences: Option<(&Sample, Comparison)> = None;
        for (i, sample) in samples.iter().enumerate() {
            let twin = earlier.get(i).filter(|_| earlier.len() == samples.len());
            let subject = Subject { own: sample, previous: twin.map(|twin| twin as &dyn Measures) };
            let Some(comparison) = self.test(subject)? else { continue };
            met += 1;
            counted_curves.extend((!by_case).then_some(sample));
            borne_out += u32::from(comparison.holds == Some(true));
            unread += u32::from(comparison.holds.is_none());
            let is_widest = sentences.as_ref().is_none_or(|(_, known)| comparison.gap > known.gap);
            if comparison.holds == Some(!self.all) && is_widest {
                sentences = Some((sample, comparison));
            }
        }
        if met == 0 {
            return Err(Error::new(format!("No {} meets the conditions of “{}”.", self.unit, self.statement)));
        }
        let holds = if sentences.is_some() { Some(!self.all) } else { (unread == 0).then_some(self.all) };
        let [met, borne_out, unread] = [met, borne_out, unread].map(|count| grouped(f64::from(count)));
        let unread = if unread == "0" { String::new() } else { format!("; {unread} cannot be told") };
        let comparison = Comparison {
            holds,
            expected: format!("{} {}", if self.all { "every" } else { "some" }, self.unit),
            computed: format!("{borne_out} of {met}{unread}"),
            gap: 0.0,
            is_bound: false,
        };
        let example = match sentences {
            Some((sample, found)) => Some((self.tell(sample, &found), sample.link()?)),
            None if !by_case && counted_curves.len() < samples.len() => {
                let places: Vec<String> = counted_curves.iter().map(|sample| sample.place()).collect();
                let first = if places.len() > 1 { " The link opens the first." } else { "" };
                Some((
                    format!("Of {} curves, these count: {}.{first}", samples.len(), places.join("; ")),
                    counted_curves[0].link()?,
                ))
            }
            None => None,
        };
        Ok(Count { comparison, example })
    }

    fn tell(&self, sample: &Sample, Comparison { expected, computed, .. }: &Comparison) -> String {
        match (self.all, expected == computed) {
            (true, _) => format!("At {}: {computed} (expected: {expected}).", sample.place()),
            (false, true) => format!("At {}: {computed}.", sample.place()),
            (false, false) => format!("At {}: {computed}, which is {expected}.", sample.place()),
        }
    }
}
