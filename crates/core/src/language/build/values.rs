//! Lines that give a value: parameters, starts and named expressions.

use super::{Builder, Instance, declared_by};
use crate::base::{Place, Result, limits};
use crate::language::chance::Distribution;
use crate::language::lines::{Kind, Line};
use crate::language::lists::{Collection, MOST_IN_A_LINK};
use crate::language::parameter::OPTIONS;
use crate::language::syntax::Expr;
use crate::language::tokens::{Placed, Token, bracketed, outermost};
use crate::language::{LARGEST, Parameter, mathml};

/// The start of a variable that has none, or whose own cannot be computed yet.
const USUAL_START: f64 = 0.1;

/// What follows `name =`.
enum Value {
    /// With any sums among them done. It is `computed` if its value was one.
    Parameter {
        tokens: Vec<Placed>,
        is_computed: bool,
    },
    Expression(Expr),
}

/// In a start, `N(0)` is the start of `N`.
fn with_starts_named(tokens: &[Placed], is_variable: impl Fn(&str) -> bool) -> Vec<Placed> {
    let (mut named, mut rest) = (Vec::new(), tokens);
    while let Some((first, after)) = rest.split_first() {
        rest = after;
        named.push(match (first, bracketed(after)) {
            ((Token::Name(name), place), Some(([(Token::Number(0.0), _)], later))) if is_variable(name) => {
                rest = later;
                (Token::Name(format!("{name}_0")), *place)
            }
            _ => first.clone(),
        });
    }
    named
}

/// The first and last tokens before any option, such as `slider`.
fn places_of_value(tokens: &[Placed]) -> Option<[Place; 2]> {
    let is_option = |&i: &usize| matches!(&tokens[i].0, Token::Name(word) if word != "or" && OPTIONS.contains(&word.as_str()) && bracketed(&tokens[i + 1..]).is_none());
    let value = &tokens[..outermost(tokens).find(is_option).unwrap_or(tokens.len())];
    Some([value.first()?.1, value.last()?.1])
}

impl Builder<'_> {
    /// The value of tokens that hold only numbers, such as `10^6`.
    fn arithmetic(&self, tokens: &[Placed], end: Place) -> Option<f64> {
        let expr = self.parse(tokens, end).ok()?;
        let is_constant = !expr.mentions(|name| name != "pi" || self.names.declares(name));
        is_constant.then(|| expr.value(&|_| std::f64::consts::PI)).filter(|value| value.abs() <= LARGEST)
    }

    /// `10^6 slider 0..10^7` with its sums done.
    fn folded(&self, tokens: &[Placed], end: Place) -> Vec<Placed> {
        let is_break = |&i: &usize| match &tokens[i].0 {
            Token::Name(word) => OPTIONS.contains(&word.as_str()) && bracketed(&tokens[i + 1..]).is_none(),
            token => *token == Token::Sign('…'),
        };
        let (mut folded, mut from) = (Vec::new(), 0);
        for to in outermost(tokens).filter(is_break).chain([tokens.len()]) {
            match self.arithmetic(&tokens[from..to], end) {
                Some(value) => folded.push((Token::Number(value), tokens[from].1)),
                None => folded.extend_from_slice(&tokens[from..to]),
            }
            folded.extend(tokens.get(to).cloned());
            from = to + 1;
        }
        folded
    }

    /// Whether `tokens` are `a or b` with every name declared, which could be a choice of words or a test.
    fn could_be_test(&self, tokens: &[Placed]) -> bool {
        let fits = |(i, (token, _)): (usize, &Placed)| match token {
            Token::Name(name) if i % 2 == 0 => self.names.declares(name),
            Token::Name(name) => name == "or",
            _ => false,
        };
        tokens.len() > 2 && tokens.iter().enumerate().all(fits)
    }

    fn value(&self, line: &Line) -> Result<Value> {
        let right = line.right();
        // Texts with no comparison were written when `a or b` could only be a choice, and keep that meaning.
        let is_test = self.compares && self.could_be_test(right);
        let tokens = self.folded(right, line.end);
        let is_computed = !Parameter::is_declared_by(right);
        if !is_test && Parameter::is_declared_by(&tokens) && !(is_computed && self.sizing.is_literal) {
            return Ok(Value::Parameter { tokens, is_computed });
        }
        let is_start = line.kind == Kind::Start || line.target().name.ends_with("_0");
        let right = with_starts_named(right, |name| is_start && self.names.is_variable(name));
        self.parse(&right, line.end).map(Value::Expression)
    }

    /// The variable that a name gives the start of.
    fn started<'a>(&self, key: &'a str) -> Option<&'a str> {
        key.strip_suffix("_0").filter(|variable| self.names.is_variable(variable))
    }

    fn parameter(&self, line: &Line, key: &str, label: &str) -> Parameter {
        let (group, valid) = match self.started(key) {
            Some(variable) => ("Start", self.file.start_range(variable)),
            None => (line.group, self.valid),
        };
        Parameter::new(key, 0.0, label, group, valid)
    }

    /// Lets subscripts and ranges use a value that has no subscripts itself.
    pub(super) fn note_value(&mut self, line: &Line) -> Result<()> {
        let key = declared_by(&line.kind, &line.target().name);
        match self.value(line)? {
            Value::Expression(right) => drop(self.expander.definitions.insert(key, right)),
            Value::Parameter { tokens, .. } => {
                let own = Parameter::new(&key, 0.0, "", "", [-LARGEST, LARGEST]).read(&tokens, line.place)?.default;
                let given = self.sizing.values.iter().find(|(name, _)| *name == key);
                self.expander.values.insert(key, given.map_or(own, |(_, value)| *value));
            }
        }
        Ok(())
    }

    pub(super) fn read_value(&mut self, line: &Line) -> Result<()> {
        let (subject, value) = (self.subject(line.target())?, self.value(line)?);
        let parts: Vec<&Expr> = if let Value::Expression(right) = &value { vec![right] } else { Vec::new() };
        if let (Kind::Value, [right]) = (&line.kind, &parts[..]) {
            self.show(3, &mathml::member(&subject.name, &subject.subscripts), right);
        }
        for instance in self.instances(line, &subject, &parts)? {
            let instance = Instance { name: declared_by(&line.kind, &instance.name), ..instance };
            self.declare(&instance.name, line.place)?;
            if instance.bindings.is_empty() {
                self.file
                    .value_places
                    .extend(places_of_value(line.right()).map(|places| (instance.name.clone(), places)));
            }
            match &value {
                Value::Parameter { tokens, is_computed } => {
                    self.add_parameter(line, &instance, tokens, *is_computed)?
                }
                Value::Expression(right) => self.add_expression(line, instance, right)?,
            }
        }
        Ok(())
    }

    fn add_parameter(&mut self, line: &Line, instance: &Instance, tokens: &[Placed], is_computed: bool) -> Result<()> {
        let Instance { name, label, .. } = instance;
        if self.could_be_test(tokens) {
            let advice = "For the test, put it in brackets.";
            self.file
                .warnings
                .push(format!("Line {}: {name} is read as a choice among words. {advice}", line.place.line));
        }
        let parameter = self.parameter(line, name, label).read(tokens, line.place)?;
        let parameter = match line.collection {
            None | Some(Collection::List(..=MOST_IN_A_LINK)) => Parameter { is_quiet: is_computed, ..parameter },
            Some(_) => Parameter { is_quiet: true, group: format!("Values of {}", line.target().name), ..parameter },
        };
        self.file.parameters.push(parameter);
        Ok(())
    }

    fn add_expression(&mut self, line: &Line, instance: Instance, right: &Expr) -> Result<()> {
        let key = instance.name.clone();
        if self.started(&key).is_some() {
            self.file.computed_starts.push(key.clone());
            if self.sizing.pinned.contains(&key) {
                let value = self.expander.constant(right, &instance.bindings, false).unwrap_or(USUAL_START);
                let valid = self.parameter(line, &key, "").valid;
                let value = if value.is_finite() { value.clamp(valid[0], valid[1]) } else { USUAL_START };
                self.file.parameters.push(Parameter::new(&key, value, &instance.label, "Start", valid));
                return Ok(());
            }
        }
        let equation = self.equation(line, instance, right)?;
        self.file.definitions.push(equation);
        Ok(())
    }

    /// Keeps the sliders of chances and of counts to values that can run.
    pub(super) fn fit_sliders(&mut self, lines: &[Line]) {
        let bare = |expr: &Expr| if let Expr::Name(name, _) = expr { Some(name.clone()) } else { None };
        let tossed = self.file.draws.iter().filter(|draw| draw.distribution == Distribution::Bernoulli);
        let followed = self.file.rules.iter().filter(|_| self.file.has_chances).map(|rule| &rule.right);
        let chances: Vec<String> = tossed.map(|draw| &draw.arguments[0]).chain(followed).filter_map(bare).collect();
        let counts: Vec<String> = self.indices.iter().filter_map(|index| bare(&index.to)).collect();
        let has_slider = |key: &str| {
            let own = lines.iter().find(|line| line.kind == Kind::Value && line.target().name == key);
            own.is_some_and(|line| line.right().iter().any(|(token, _)| *token == Token::Name("slider".into())))
        };
        for parameter in &mut self.file.parameters {
            let [low, high] = parameter.slider;
            let is_count = counts.contains(&parameter.key);
            parameter.whole |= is_count;
            if has_slider(&parameter.key) {
                continue;
            } else if is_count {
                let most = (limits::VARIABLES as f64 - 1.0).max(parameter.default);
                parameter.slider = [low.max(parameter.default.min(2.0)), high.min(most)];
            } else if chances.contains(&parameter.key) && (0.0..=1.0).contains(&parameter.default) {
                parameter.slider = [low, parameter.valid[1].min(1.0)];
            }
        }
    }
}
