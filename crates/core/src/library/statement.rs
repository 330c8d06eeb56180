//! Statements that are computed: `shape is peaked`, `opens = 12 ± 1`, `alpha > previous_alpha`.

use crate::analysis::{Measures, UNREADABLE};
use crate::base::words::rounded;
use crate::base::{Error, Result};
use crate::language::parser::parse_text;

/// With no margin, two numbers this near are equal: as a share of the expected one, if that is above 1.
const EQUAL: f64 = 1e-7;
/// A number this near to 0 is shown as 0.
const ROUNDING: f64 = 1e-12;

/// What a statement is about. Names that begin `previous_` are read from `previous`.
#[derive(Clone, Copy)]
pub(super) struct Subject<'a> {
    pub own: &'a dyn Measures,
    pub previous: Option<&'a dyn Measures>,
}

/// How a statement came out.
pub(super) struct Comparison {
    /// `None` if what it names cannot be read, which is neither for it nor against it.
    pub holds: Option<bool>,
    pub expected: String,
    pub computed: String,
    /// How far apart its two numbers are.
    pub gap: f64,
    /// Whether it asks a number to be above or below another.
    pub is_bound: bool,
}

fn unknown(statement: &str, what: &str) -> Error {
    Error::new(format!("The check “{statement}” cannot read {what}."))
}

impl Subject<'_> {
    fn number(&self, name: &str) -> Option<f64> {
        name.strip_prefix("previous_").map_or_else(|| self.own.number(name), |name| self.previous?.number(name))
    }

    fn value(&self, text: &str) -> Result<f64> {
        let (expr, mut missing) = (parse_text(text)?, None);
        expr.visit_names(&mut |name, _| {
            if self.number(name).is_none() {
                missing = Some(unknown(text, name));
            }
        });
        missing.map_or_else(|| Ok(expr.value(&|name| self.number(name).unwrap_or(f64::NAN))), Err)
    }

    fn of_word(&self, name: &str, expected: &str) -> Option<Comparison> {
        let computed = self.own.word(name)?;
        let matches = expected.strip_prefix("not ").map_or(computed == expected, |other| computed != other);
        let holds = (computed != UNREADABLE || expected == UNREADABLE).then_some(matches);
        Some(Comparison { holds, expected: expected.into(), computed, gap: 0.0, is_bound: false })
    }

    fn of_numbers(&self, statement: &str) -> Result<Comparison> {
        let (relation, margin) = match statement.split_once(" ± ") {
            Some((relation, margin)) => (relation, Some(self.value(margin)?)),
            None => (statement, None),
        };
        let signs = [" = ", " < ", " > ", " ≤ ", " ≥ "];
        let sides = signs.into_iter().find_map(|sign| Some((sign.trim(), relation.split_once(sign)?)));
        let (sign, (left, right)) = sides.ok_or_else(|| unknown(statement, "its sign"))?;
        let (left, right) = (self.value(left)?, self.value(right)?);
        let gap = (left - right).abs();
        let is_equal = gap <= margin.unwrap_or(EQUAL * right.abs().max(1.0));
        let shown = |value: f64| rounded(if value.abs() < ROUNDING { 0.0 } else { value });
        let (holds, expected) = match (sign, margin) {
            ("<", _) => (left < right, format!("below {}", shown(right))),
            (">", _) => (left > right, format!("above {}", shown(right))),
            ("≤", _) => (left < right || is_equal, format!("at most {}", shown(right))),
            ("≥", _) => (left > right || is_equal, format!("at least {}", shown(right))),
            (_, Some(margin)) => (is_equal, format!("{} ± {}", shown(right), rounded(margin))),
            (_, None) => (is_equal, shown(right)),
        };
        let holds = (!left.is_nan() && !right.is_nan()).then_some(holds);
        Ok(Comparison { holds, expected, computed: shown(left), gap, is_bound: sign != "=" && left.is_finite() })
    }

    pub fn test(&self, statement: &str) -> Result<Comparison> {
        match statement.split_once(" is ") {
            Some((name, expected)) => self.of_word(name, expected).ok_or_else(|| unknown(statement, name)),
            None => self.of_numbers(statement),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    struct Unclear;

    impl Measures for Unclear {
        fn number(&self, name: &str) -> Option<f64> {
            Some(if name == "rate" { f64::NAN } else { 2.0 })
        }

        fn word(&self, _: &str) -> Option<String> {
            Some(UNREADABLE.into())
        }
    }

    #[test]
    fn what_cannot_be_read_neither_holds_nor_fails() {
        let holds = |statement| Subject { own: &Unclear, previous: None }.test(statement).unwrap().holds;
        for statement in ["sign is absent", "sign is not present", "sign is present", "rate < 1", "two ≥ rate"] {
            assert_eq!(holds(statement), None, "{statement}");
        }
        assert_eq!(["sign is unreadable", "two ≥ 2", "two ≤ 2", "two = 3 ± 1"].map(holds), [Some(true); 4]);
        assert_eq!(["two > 2", "two ≥ 2.1", "two = 2.001"].map(holds), [Some(false); 3]);
    }
}
