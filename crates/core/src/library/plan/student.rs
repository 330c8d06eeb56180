//! Each student's own seed and values. Hand-ins are marked by these rules, so they must never change.

use super::{Plan, Step, Varied, with_changes};
use crate::base::Result;
use crate::base::words::{exact, significant};
use crate::numerics::random::Stream;
use crate::scenario::Scenario;

const SEEDS: u32 = 1_000_000_000;
/// A varied value is rounded to a step that gives its range between this many values and ten times as many.
const FEWEST_VALUES: f64 = 20.0;

/// FNV-1a, which takes no account here of case or of the spaces around words.
fn hash(text: &str) -> u64 {
    let plain = text.to_lowercase().split_whitespace().collect::<Vec<_>>().join(" ");
    plain.bytes().fold(0xcbf2_9ce4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3))
}

impl Varied {
    fn value_for(&self, student: &str) -> f64 {
        let [from, to] = self.range;
        let drawn = from + (to - from) * Stream::new(hash(student), hash(&self.key)).uniform();
        let step = if self.is_whole { 1.0 } else { libm::exp10(libm::floor(libm::log10((to - from) / FEWEST_VALUES))) };
        significant((drawn / step).round() * step, 12).clamp(from, to)
    }
}

impl Step {
    /// With no student it keeps its links, and only puts their values into its words.
    pub(super) fn for_student(&self, student: Option<&str>) -> Result<Self> {
        let mut step = self.clone();
        let value_in = |link: &str, key: &str| Scenario::read(link).map(|scenario| scenario.value(key));
        for varied in &self.varied {
            let own = value_in(&self.links[0], &varied.key)?;
            let value = exact(student.map(|student| varied.value_for(student)).or(own).unwrap_or(f64::NAN));
            for link in step.links.iter_mut().filter(|_| student.is_some()) {
                // A link that sets another value is a comparison, and keeps it.
                if value_in(link, &varied.key)? == own {
                    *link = with_changes(link, &[(varied.key.clone(), value.clone())])?;
                }
            }
            let labels = step.choices.iter_mut().map(|choice| &mut choice.label);
            let words = step.text.iter_mut().chain(&mut step.explanation).chain([&mut step.question, &mut step.hint]);
            words.chain(labels).for_each(|text| *text = text.replace(&format!("{{{}}}", varied.key), &value));
        }
        if let Some(student) = student {
            let seed = [("seed".to_string(), Stream::new(hash(student), 0).below(SEEDS).to_string())];
            step.links = step.links.iter().map(|link| with_changes(link, &seed)).collect::<Result<_>>()?;
        }
        Ok(step)
    }
}

impl Plan {
    /// The lesson as one student meets it, or as everyone does if it is not personal.
    pub fn for_student(&self, student: Option<&str>) -> Result<Self> {
        let mut steps: Vec<Step> = self.steps.iter().map(|step| step.for_student(student)).collect::<Result<_>>()?;
        for i in 0..steps.len() {
            if let Some(source) = steps[i].notebook {
                steps[i].links[0] = steps[source].links[0].clone();
            }
        }
        Ok(Self { steps, ..self.clone() })
    }
}
