//! One parameter: its declaration in a model file, and the values that it accepts.

use crate::base::words::{self, exact, grouped, quoted};
use crate::base::{Error, Place, Result};
use crate::language::mathml;
use crate::language::tokens::{Placed, Token};
use serde::Serialize;

/// No value is larger than this, so that products of a few stay finite.
pub(crate) const LARGEST: f64 = 1e15;

/// Where a default comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Origin {
    /// The paper gives it.
    Paper,
    /// We tuned it until the model matched the paper.
    Calibrated,
    /// Whoever wrote the model file picked it.
    Chosen,
}

/// A parameter or an initial value.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Parameter {
    pub key: String,
    pub label: String,
    pub meaning: String,
    /// The letter and its subscript.
    pub symbol: (String, String),
    pub group: String,
    pub default: f64,
    pub origin: Origin,
    pub valid: [f64; 2],
    pub slider: [f64; 2],
    pub log: bool,
    pub whole: bool,
    /// The words that it takes, if it is a choice. Its value is then a position in this list.
    pub choices: Vec<String>,
    /// Whether a link leaves it out while it has its default, as links did before it was a parameter.
    #[serde(skip)]
    pub(crate) is_quiet: bool,
}

/// The words that may follow a parameter's value.
pub(crate) const OPTIONS: [&str; 8] = ["slider", "valid", "log", "whole", "paper", "calibrated", "chosen", "or"];

fn take_number(tokens: &mut &[Placed]) -> Option<f64> {
    let (value, rest) = match *tokens {
        [(Token::Sign('-'), _), (Token::Number(value), _), rest @ ..] => (-value, rest),
        [(Token::Number(value), _), rest @ ..] => (*value, rest),
        _ => return None,
    };
    *tokens = rest;
    Some(value)
}

fn take_range(tokens: &mut &[Placed], place: Place) -> Result<[f64; 2]> {
    let low = take_number(tokens);
    let dots = tokens.split_off_first().is_some_and(|(token, _)| *token == Token::Sign('…'));
    let range = [low.unwrap_or(-LARGEST), take_number(tokens).unwrap_or(LARGEST)];
    if dots && range[0] < range[1] && range.iter().all(|end| end.abs() <= LARGEST) {
        Ok(range)
    } else {
        Err(Error::at(place, "Write a range from low to high, like 0..2.5, within ±1e15."))
    }
}

/// Reads the range of a `valid:` line.
pub(crate) fn range(mut tokens: &[Placed], place: Place) -> Result<[f64; 2]> {
    take_range(&mut tokens, place)
}

impl Parameter {
    /// A parameter with a slider that suits its default. `label` may be "Label: meaning".
    pub(crate) fn new(key: &str, default: f64, label: &str, group: &str, valid: [f64; 2]) -> Self {
        let (label, meaning) = label.split_once(": ").unwrap_or((label, ""));
        let reach = if default == 0.0 { 1.0 } else { words::significant(3.0 * default.abs(), 1) };
        Self {
            key: key.into(),
            label: if label.is_empty() { key } else { label }.into(),
            meaning: words::capitalised(meaning),
            symbol: mathml::symbol(key),
            group: group.into(),
            default,
            origin: Origin::Chosen,
            valid,
            slider: [if default < 0.0 { -reach } else { 0.0 }, reach].map(|end| end.clamp(valid[0], valid[1])),
            log: false,
            whole: false,
            choices: Vec::new(),
            is_quiet: false,
        }
    }

    /// Whether what follows `name =` declares a parameter and is not an expression.
    pub(crate) fn is_declared_by(mut tokens: &[Placed]) -> bool {
        let number = take_number(&mut tokens).is_some();
        match tokens {
            [] => number,
            [(Token::Name(word), _), ..] if number => word != "or" && OPTIONS.contains(&word.as_str()),
            [(Token::Name(_), _), (Token::Name(word), _), ..] => {
                // Words alone are a choice. With any sign among them, up to an option's range, they are a test.
                let is_option =
                    |token: &Token| matches!(token, Token::Name(word) if word == "slider" || word == "valid");
                let mut words = tokens.iter().map(|(token, _)| token).take_while(|token| !is_option(token));
                word == "or" && words.all(|token| matches!(token, Token::Name(_)))
            }
            _ => false,
        }
    }

    /// Reads `0.5 slider 0..2.5 valid 0.. log whole paper`, or `regular or random`.
    pub(crate) fn read(mut self, mut tokens: &[Placed], place: Place) -> Result<Self> {
        let word = |tokens: &mut &[Placed]| match tokens.split_off_first() {
            Some((Token::Name(word), _)) => Ok(word.clone()),
            other => Err(Error::at(other.map_or(place, |(_, at)| *at), "A word such as slider or valid belongs here.")),
        };
        match take_number(&mut tokens) {
            Some(value) => self.default = value,
            None => self.choices.push(word(&mut tokens)?),
        }
        let mut slider = None;
        while let Some(&(_, at)) = tokens.first() {
            match word(&mut tokens)?.as_str() {
                "slider" => slider = Some(take_range(&mut tokens, at)?),
                "valid" => self.valid = take_range(&mut tokens, at)?,
                "log" => self.log = true,
                "whole" => self.whole = true,
                "paper" => self.origin = Origin::Paper,
                "calibrated" => self.origin = Origin::Calibrated,
                "chosen" => self.origin = Origin::Chosen,
                "or" if !self.choices.is_empty() => self.choices.push(word(&mut tokens)?),
                other => {
                    let near = words::nearest(other, OPTIONS).unwrap_or_default();
                    return Err(Error::at(
                        at,
                        format!("{} cannot follow a value. Did you mean {near}?", quoted(other)),
                    ));
                }
            }
        }
        if !self.choices.is_empty() {
            (self.whole, self.valid) = (true, [0.0, (self.choices.len() - 1) as f64]);
        }
        if self.whole {
            self.valid = [self.valid[0].ceil(), self.valid[1].floor()];
        }
        self.accept(self.default).map_err(|error| Error::at(place, error.message))?;
        self.slider = slider.unwrap_or(Self::new("", self.default, "", "", self.valid).slider);
        if self.log && slider.is_none() {
            self.slider[0] = (self.default / 100.0).max(self.valid[0]);
        }
        if self.slider[0] < self.valid[0] || self.slider[1] > self.valid[1] || (self.log && self.slider[0] <= 0.0) {
            let need = if self.log { "above 0 and " } else { "" };
            return Err(Error::at(place, format!("The slider of {} must lie {need}in its valid range.", self.key)));
        }
        Ok(self)
    }

    /// `value`, if it is valid.
    pub(crate) fn accept(&self, value: f64) -> Result<f64> {
        let [low, high] = self.valid;
        let nearest = if self.whole { value.round() } else { value }.clamp(low, high);
        if nearest == value {
            return Ok(value + 0.0);
        }
        let show = |x: f64| if self.whole && (1e3..1e12).contains(&x) { grouped(x) } else { exact(x) };
        let kind = if self.whole { "a whole number " } else { "" };
        let (key, value, low, high, nearest) = (&self.key, exact(value), show(low), show(high), exact(nearest));
        let message = format!(
            "{key}={value} is out of range: it must be {kind}from {low} to the limit of {high}. The nearest valid value is {nearest}."
        );
        Err(Error::of_key(key, message))
    }

    /// Reads a value as a link writes it.
    pub(crate) fn parse(&self, text: &str) -> Result<f64> {
        let key = &self.key;
        if self.choices.is_empty() {
            let message =
                || format!("{key} must be a finite number, such as {}, not {}.", exact(self.default), quoted(text));
            return self.accept(words::finite(text).ok_or_else(|| Error::of_key(key, message()))?);
        }
        let choices: Vec<&str> = self.choices.iter().map(String::as_str).collect();
        let message = || format!("{key} must be {}, not {}.", choices.join(" or "), quoted(text));
        words::position(text, &choices).map(|i| i as f64).ok_or_else(|| Error::of_key(key, message()))
    }

    /// A value as a link writes it.
    pub fn text(&self, value: f64) -> String {
        self.choices.get(value as usize).cloned().unwrap_or_else(|| exact(value))
    }

    /// The axis that covers the slider.
    pub(crate) fn whole_axis(&self) -> String {
        let [from, to] = self.slider.map(|end| exact(if self.whole { end.round() } else { end }));
        format!("{}:{from}:{to}:101{}", self.key, if self.log { ":log" } else { "" })
    }
}
