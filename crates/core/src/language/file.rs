//! A model file, with its indices expanded. `docs/writing-a-model.md` gives the format.

use super::chance::Draw;
use super::guards::Guard;
use super::lookup::Lookup;
use super::settings::Settings;
use super::syntax::Expr;
use super::{Parameter, Quantity, Species, build};
use crate::base::{Error, Place, Result, limits, words};

/// `dN/dt = …`, `next N = …` or `f = …`.
#[derive(Clone)]
pub(crate) struct Equation {
    pub name: String,
    pub right: Expr,
    pub label: String,
    pub place: Place,
    pub last_line: usize,
}

impl Equation {
    /// One that the text implies, and does not hold.
    pub fn implied(name: impl Into<String>, right: Expr, place: Place) -> Self {
        Self { name: name.into(), right, label: String::new(), place, last_line: place.line }
    }
}

/// `A -> B at …`, or `with …`, for one pair of positions among the states.
#[derive(Clone)]
pub(crate) struct Rule {
    pub from: usize,
    pub to: usize,
    pub right: Expr,
    pub place: Place,
}

/// `near(body, radius)`, which the expressions know by `name`.
#[derive(Clone)]
pub(crate) struct Neighbourhood {
    pub name: String,
    /// As it is written.
    pub label: String,
    pub body: Expr,
    pub radius: Expr,
    pub place: Place,
}

/// What a link changes about the form of a model, and not just its numbers.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Sizing {
    /// The parameters that indices depend on.
    pub values: Vec<(String, f64)>,
    /// The starts that the text computes, but that are to be parameters.
    pub pinned: Vec<String>,
    /// Whether `r = 1/3` stays a named expression, because it would not do as a parameter.
    pub is_literal: bool,
}

#[derive(Clone, Default)]
pub(crate) struct File {
    /// The text with plain line ends and no byte-order mark.
    pub text: String,
    pub settings: Settings,
    pub rates: Vec<Equation>,
    pub steps: Vec<Equation>,
    /// The named expressions, with the formulas of the draws and the starts that are computed.
    pub definitions: Vec<Equation>,
    pub draws: Vec<Draw>,
    pub lookups: Vec<Lookup>,
    /// Those of the draws, then those of the lookups, then any others.
    pub guards: Vec<Guard<Expr>>,
    pub parameters: Vec<Parameter>,
    pub species: Vec<Species>,
    pub outputs: Vec<Quantity>,
    /// The variables that may be negative.
    pub free: Vec<String>,
    /// The names that stand for competition.
    pub competition: Vec<String>,
    /// And those that stand for the environment.
    pub environment: Vec<String>,
    pub states: Vec<Quantity>,
    pub rules: Vec<Rule>,
    /// Whether the rules give chances in a step, and not rates.
    pub has_chances: bool,
    /// Each after any that it uses.
    pub neighbourhoods: Vec<Neighbourhood>,
    /// Each `gap(…)`, by the name that the expressions know it by, and labelled as it is written.
    pub gaps: Vec<Equation>,
    /// What it was expanded for, with a value for every parameter that had a part in that.
    pub sizing: Sizing,
    /// The keys of the starts that the text computes.
    pub computed_starts: Vec<String>,
    /// Whether each of its equations stands in the text just as it is here, on lines of its own.
    pub is_verbatim: bool,
    /// The equations as they were typed.
    pub mathml: Vec<String>,
    /// What is valid but probably misread.
    pub warnings: Vec<String>,
    /// Where each name is declared.
    pub places: Vec<(String, Place)>,
    /// The first and last tokens of each value that stands in the text by itself.
    pub value_places: Vec<(String, [Place; 2])>,
}

/// The text with `\n` for every line end, and with no byte-order mark.
pub(crate) fn with_plain_line_ends(text: &str) -> String {
    text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n")
}

impl File {
    pub fn parse(text: &str) -> Result<Self> {
        Self::sized(text, &Sizing::default())
    }

    pub fn sized(text: &str, sizing: &Sizing) -> Result<Self> {
        if text.len() > limits::TEXT_BYTES {
            return Err(Error::new("The model text is over the limit of 64 kB."));
        }
        let file = build::file(with_plain_line_ends(text), sizing)?;
        let advice = match file.sizing.values.first() {
            _ if !file.motions().is_empty() || !file.rules.is_empty() => return Ok(file),
            _ if !file.states.is_empty() => "Patches need at least one rule, such as empty -> S at c*near(S).".into(),
            Some((key, value)) => format!("With {key} = {}, the model has no variables.", words::exact(*value)),
            None => "A model needs at least one rate, such as dN/dt = r*N*(1 - N/K), or a step, such as next N = r*N."
                .into(),
        };
        Err(Error::at(file.first_place(), advice))
    }

    /// What a kernel declares, with no equations.
    pub fn of_declarations(text: &str) -> Result<Self> {
        build::file(text.into(), &Sizing::default())
    }

    /// The rates, or else the steps.
    pub fn motions(&self) -> &[Equation] {
        if self.steps.is_empty() { &self.rates } else { &self.steps }
    }

    pub fn variables(&self) -> impl Iterator<Item = &str> {
        self.motions().iter().map(|motion| motion.name.as_str())
    }

    pub fn equations(&self) -> impl Iterator<Item = &Equation> {
        self.motions().iter().chain(&self.definitions)
    }

    /// Where to place a fault of the whole model.
    pub fn first_place(&self) -> Place {
        let first = self.motions().first().map(|motion| motion.place).or(self.rules.first().map(|rule| rule.place));
        first.unwrap_or(Place { line: 1, column: 1 })
    }

    /// The values that a variable may start with.
    pub fn start_range(&self, variable: &str) -> [f64; 2] {
        let most = if self.states.is_empty() { super::LARGEST } else { 1.0 };
        [if self.free.iter().any(|name| name == variable) { -most } else { 0.0 }, most]
    }

    pub fn place_of(&self, name: &str) -> Option<Place> {
        self.places.iter().find(|(known, _)| known == name).map(|(_, place)| *place)
    }

    pub fn is_of_patches(&self) -> bool {
        !self.states.is_empty() || self.settings.get("patches").is_some_and(|value| value != "no")
    }
}
