//! Reads a model file into its settings, equations and declarations. `docs/writing-a-model.md` gives the format.

use super::function::Function;
use super::parameter::{self, LARGEST};
use super::parser::Names;
use super::{Parameter, Preset, Quantity, Species, mistakes, parser};
use crate::base::words::{self, quoted};
use crate::base::{Error, Place, Result, limits};
use crate::language::mathml;
use crate::language::syntax::Expr;
use crate::language::tokens::{Placed, Token, tokens};

/// More than this many would bury the verdict.
const MOST_WARNINGS: usize = 8;

const SETTINGS: [&str; 20] = [
    "title",
    "about",
    "paper",
    "cite",
    "time",
    "abundance",
    "until",
    "replicates",
    "axes",
    "show",
    "competitors",
    "richness",
    "extinct",
    "patches",
    "picture",
    "valid",
    "rule",
    "note",
    "family",
    "uses",
];

/// `dN/dt = …`, `f = …`, or in a built-in model that steps, `next N = …`.
pub(crate) struct Equation {
    pub name: String,
    pub right: Expr,
    pub label: String,
    pub place: Place,
    pub last_line: usize,
}

#[derive(Default)]
pub(crate) struct File {
    /// The text with plain line ends and no byte-order mark.
    pub text: String,
    settings: Vec<(&'static str, String, Place)>,
    pub rates: Vec<Equation>,
    pub steps: Vec<Equation>,
    pub definitions: Vec<Equation>,
    pub parameters: Vec<Parameter>,
    pub species: Vec<Species>,
    pub outputs: Vec<Quantity>,
    pub presets: Vec<Preset>,
    /// The variables that may be negative.
    pub free: Vec<String>,
    /// What is valid but probably misread.
    pub warnings: Vec<String>,
    /// Where each name is declared.
    pub places: Vec<(String, Place)>,
}

/// The tokens of one declaration, which may run over several lines.
struct Statement {
    tokens: Vec<Placed>,
    group: String,
    end: Place,
}

impl Statement {
    /// The variable whose rate this is, and where its right side starts.
    fn rate(&self) -> Option<(String, usize)> {
        use Token::{Name, Sign};
        let head: Vec<&Token> = self.tokens.iter().take(7).map(|(token, _)| token).collect();
        match head[..] {
            [Name(top), Sign('/'), Name(dt), Sign('='), ..] if dt == "dt" => {
                let name = top.strip_prefix('d').filter(|name| name.starts_with(|c: char| !c.is_ascii_digit()));
                Some((name?.into(), 4))
            }
            [Name(d), Name(name), Sign('/'), Name(dt), Sign('='), ..] if d == "d" && dt == "dt" => {
                Some((name.clone(), 5))
            }
            [Name(name), Sign('\''), Sign('='), ..] => Some((name.clone(), 3)),
            _ => None,
        }
    }

    /// The parameter or named expression that this declares.
    fn declared(&self) -> Option<String> {
        use Token::{Name, Sign};
        match &self.tokens[..] {
            [(Name(name), _), (Sign('='), _), ..] => Some(name.clone()),
            [(Name(word), _), (Name(name), _), ..] if word == "output" => Some(name.clone()),
            _ => None,
        }
    }

    /// The names that follow `free`, if it is such a line.
    fn freed(&self) -> Option<Vec<(&String, Place)>> {
        let ((Token::Name(word), _), rest) = self.tokens.split_first()? else { return None };
        let listed = rest.iter().filter(|(token, _)| *token != Token::Sign(','));
        let names =
            listed.map(|(token, place)| if let Token::Name(name) = token { Some((name, *place)) } else { None });
        names.collect::<Option<Vec<_>>>().filter(|names| word == "free" && !names.is_empty())
    }

    fn right_side(&self) -> &[Placed] {
        let equals = self.tokens.iter().position(|(token, _)| *token == Token::Sign('='));
        equals.map_or(&[], |i| &self.tokens[i + 1..])
    }

    /// A line goes on if it ends with an operator or the next begins with one.
    fn goes_on_with(&self, next: &[Placed]) -> bool {
        matches!(
            self.tokens.last(),
            Some((Token::Sign('+' | '-' | '*' | '/' | '^' | '(' | ',' | '&' | '|') | Token::Comparison(_), _))
        ) && !next.iter().any(|(token, _)| *token == Token::Sign('='))
            || matches!(next.first(), Some((Token::Sign('+' | '-' | '*' | '/' | ')'), _)))
    }
}

/// What the whole text says that bears on each statement.
struct Scope {
    names: Names,
    /// The valid range of a parameter that gives none.
    valid: [f64; 2],
    /// Whether it holds any comparison.
    compares: bool,
}

impl Scope {
    /// Whether `tokens` are `a or b` with every name declared, which could be a choice of words or a test.
    fn could_be_test(&self, tokens: &[Placed]) -> bool {
        let fits = |(i, (token, _)): (usize, &Placed)| matches!(token, Token::Name(name) if if i % 2 == 0 { self.names.declares(name) } else { name == "or" });
        tokens.len() > 2 && tokens.iter().enumerate().all(fits)
    }
}

impl File {
    pub fn parse(text: &str) -> Result<Self> {
        if text.len() > limits::TEXT_BYTES {
            return Err(Error::new("The model text is over the limit of 64 kB."));
        }
        let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
        let mut file = Self::default();
        let mut statements: Vec<Statement> = Vec::new();
        let mut group = "Parameters";
        for (line, number) in text.lines().zip(1..) {
            let bare = line.split('#').next().unwrap_or_default().trim();
            if let Some(heading) = bare.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
                group = heading.trim();
            } else if !bare.starts_with('%') && !file.read_setting(line, number)? {
                let (tokens, end) = (tokens(line, number)?, Place { line: number, column: line.chars().count() + 1 });
                match statements.last_mut() {
                    _ if tokens.is_empty() => {}
                    Some(last) if last.goes_on_with(&tokens) => {
                        last.tokens.extend(tokens);
                        last.end = end;
                    }
                    _ => statements.push(Statement { tokens, group: group.into(), end }),
                }
            }
        }
        let names = Names {
            variables: statements.iter().filter_map(|s| s.rate().map(|(name, _)| name)).collect(),
            others: statements.iter().filter_map(Statement::declared).collect(),
        };
        let valid = match file.entry("valid") {
            Some((text, place)) => parameter::range(&tokens(text, place.line)?, place)?,
            None => [-LARGEST, LARGEST],
        };
        for (name, place) in statements.iter().filter_map(Statement::freed).flatten() {
            if !names.variables.contains(name) {
                return Err(Error::at(place, format!("free takes a variable, and there is no rate d{name}/dt.")));
            }
            file.free.push(name.clone());
        }
        let compares =
            statements.iter().flat_map(|s| &s.tokens).any(|(token, _)| matches!(token, Token::Comparison(_)));
        let scope = Scope { names, valid, compares };
        for statement in statements.iter().filter(|statement| statement.freed().is_none()) {
            file.read_statement(statement, &scope)?;
        }
        for statement in &statements {
            file.warnings.extend(mistakes::in_right_side(&file, statement.right_side()));
        }
        file.warnings.dedup();
        file.warnings.truncate(MOST_WARNINGS);
        file.text = text;
        Ok(file)
    }

    /// Reads `key: value` or `preset id: key=value "Label"`, if the line is one.
    fn read_setting(&mut self, line: &str, number: usize) -> Result<bool> {
        let plain = |key: &str| key.chars().all(|c| c.is_ascii_alphanumeric() || " \t-_".contains(c));
        let Some((key, value)) = line.split_once(':').filter(|(key, _)| plain(key)) else { return Ok(false) };
        let place = Place { line: number, column: key.len() + 2 };
        let value: String = value.split(" #").next().unwrap_or_default().trim().replace(char::is_control, " ");
        if let Some(id) = key.trim().strip_prefix("preset ") {
            let (changes, label) = value.split_once(['"', '“']).unwrap_or((&value, id));
            let changes = changes.split('=').map(str::trim).collect::<Vec<_>>().join("=");
            let pair =
                |text: &str| text.split_once('=').map(|(key, value)| (key.into(), value.trim_end_matches(',').into()));
            let changes = changes.split_whitespace().map(pair).collect::<Option<_>>();
            let changes =
                changes.ok_or_else(|| Error::at(place, "Write a preset like this: preset calm: m=0 r=2 \"Calm\""))?;
            let label = label.trim_end_matches(['"', '”']).into();
            self.presets.push(Preset { id: id.trim().replace([' ', '\t'], "-"), label, changes, place });
            return Ok(true);
        }
        let known = words::position(key.trim(), &SETTINGS).ok_or_else(|| {
            let near = words::nearest(key.trim(), SETTINGS).unwrap_or_default();
            let message =
                format!("{} is not a setting. Did you mean {near}? Start a comment with #.", quoted(key.trim()));
            Error::at(Place { line: number, column: 1 }, message)
        })?;
        self.settings.push((SETTINGS[known], value, place));
        Ok(true)
    }

    fn read_statement(&mut self, statement: &Statement, scope: &Scope) -> Result<()> {
        use Token::{Name, Number, Sign, Text};
        let place = statement.tokens[0].1;
        let (tokens, label, end) = match &statement.tokens[..] {
            [rest @ .., (Text(label), at)] => (rest, label.trim(), *at),
            all => (all, "", statement.end),
        };
        let equation = |name: &str, from: usize| -> Result<Equation> {
            Ok(Equation {
                name: name.into(),
                right: parser::parse(&tokens[from..], end, &scope.names)?,
                label: label.into(),
                place,
                last_line: statement.end.line,
            })
        };
        if let Some((name, from)) = statement.rate() {
            self.declare(&name, place)?;
            self.rates.push(equation(&name, from)?);
            return Ok(());
        }
        let head: Vec<&Token> = tokens.iter().take(5).map(|(token, _)| token).collect();
        let (name, from) = match head[..] {
            [Name(name), Sign('='), ..] => (name.clone(), 2),
            [Name(name), Sign('('), Number(0.0), Sign(')'), Sign('=')] => (format!("{name}_0"), 5),
            [Name(word), Name(name), Sign('='), ..] if word == "next" => {
                self.steps.push(equation(name, 3)?);
                return Ok(());
            }
            [Name(word), key @ (Name(_) | Number(_)), ..] if word == "species" => {
                let key = match key {
                    Number(number) => words::exact(*number),
                    Name(name) => name.clone(),
                    _ => String::new(),
                };
                let variable = match head[2..] {
                    [] => key.clone(),
                    [Sign('='), Name(variable)] => variable.clone(),
                    _ => {
                        return Err(Error::at(place, "Name the sum first (f1 = N1 + N3), then write: species S1 = f1"));
                    }
                };
                if self.species.iter().any(|known| known.key == key) || self.species.len() == limits::VARIABLES {
                    return Err(Error::at(place, "Each species is declared once, and the limit is 64."));
                }
                self.places.push((format!("species {key}"), place));
                let Quantity { key, label } = Quantity::new(key, label);
                self.species.push(Species { key, label, variable, competitor: true });
                return Ok(());
            }
            [Name(word), Name(name)] | [Name(word), Name(name), Sign('='), ..] if word == "output" => {
                self.declare(name, place)?;
                self.outputs.push(Quantity::new(name, label));
                if tokens.len() > 2 {
                    self.definitions.push(equation(name, 3)?);
                }
                return Ok(());
            }
            _ => {
                return Err(Error::at(
                    place,
                    "This line is not an equation. Write dN/dt = … for a rate, or r = 0.5 for a value.",
                ));
            }
        };
        self.declare(&name, place)?;
        let started = scope.names.variables.iter().find(|variable| name.strip_suffix("_0") == Some(variable));
        let initial = started.is_some();
        // Texts with no comparison were written when `a or b` could only be a choice, and keep that meaning.
        let could_be_test = scope.could_be_test(&tokens[from..]);
        if Parameter::is_declared_by(&tokens[from..]) && !(could_be_test && scope.compares) {
            if could_be_test {
                let advice = "For the test, put it in brackets.";
                self.warnings.push(format!("Line {}: {name} is read as a choice among words. {advice}", place.line));
            }
            let (group, valid) = match started {
                Some(variable) => ("Start", self.start_range(variable)),
                None => (statement.group.as_str(), scope.valid),
            };
            self.parameters.push(Parameter::new(&name, 0.0, label, group, valid).read(&tokens[from..], place)?);
        } else if initial {
            return Err(Error::at(place, format!("An initial value is a plain number, as in {name} = 0.1.")));
        } else {
            self.definitions.push(equation(&name, from)?);
        }
        Ok(())
    }

    fn declare(&mut self, name: &str, place: Place) -> Result<()> {
        let problem = if let Some(first) = self.place_of(name) {
            format!("{name} is already set on line {}. Remove one, or rename it.", first.line)
        } else if name == "t" || Function::is_reserved(name) || ["outcome", "richness"].contains(&name) {
            format!("The name {name} is taken. Try {name}1.")
        } else if name.len() > 40 {
            "A name can have 40 characters at most.".into()
        } else if self.places.len() >= limits::NAMES {
            format!("A model has a limit of {} names.", limits::NAMES)
        } else {
            self.places.push((name.into(), place));
            return Ok(());
        };
        Err(Error::at(place, problem))
    }

    /// The values that a variable may start with.
    pub fn start_range(&self, variable: &str) -> [f64; 2] {
        [if self.free.iter().any(|free| free == variable) { -LARGEST } else { 0.0 }, LARGEST]
    }

    pub fn place_of(&self, name: &str) -> Option<Place> {
        self.places.iter().find(|(known, _)| known == name).map(|(_, place)| *place)
    }

    pub fn entry(&self, key: &str) -> Option<(&str, Place)> {
        self.settings.iter().find(|(known, ..)| *known == key).map(|(_, value, place)| (value.as_str(), *place))
    }

    pub fn setting(&self, key: &str) -> Option<&str> {
        self.entry(key).map(|(value, _)| value)
    }

    pub fn is_of_patches(&self) -> bool {
        self.setting("patches").is_some_and(|value| value != "no")
    }

    pub fn every(&self, key: &str) -> Vec<String> {
        self.settings.iter().filter(|(known, ..)| *known == key).map(|(_, value, _)| value.clone()).collect()
    }

    pub fn number(&self, key: &str) -> Result<Option<f64>> {
        let read = |(text, place)| {
            let value = words::finite(text).filter(|value| *value >= 0.0);
            value.ok_or_else(|| Error::at(place, format!("{key} takes a number, 0 or more.")))
        };
        self.entry(key).map(read).transpose()
    }

    /// The positions among `known` of the names that a setting lists.
    pub fn names<'a>(&self, key: &str, known: impl Iterator<Item = &'a str>) -> Result<Option<Vec<usize>>> {
        let Some((list, place)) = self.entry(key) else { return Ok(None) };
        let known: Vec<&str> = known.collect();
        let find = |name: &str| {
            let message = || format!("{key} lists {}, which is not one of {}.", quoted(name), known.join(", "));
            words::position(name, &known).ok_or_else(|| Error::at(place, message()))
        };
        list.split([',', ' ']).filter(|name| !name.is_empty()).map(find).collect::<Result<_>>().map(Some)
    }

    pub fn mathml(&self) -> Vec<String> {
        let write = |equations: &[Equation], left: fn(&str) -> String| {
            equations
                .iter()
                .map(|equation| mathml::equation(&left(&equation.name), &equation.right))
                .collect::<Vec<_>>()
        };
        [
            write(&self.rates, mathml::derivative),
            write(&self.steps, mathml::next),
            write(&self.definitions, mathml::name),
        ]
        .concat()
    }
}
