//! The states of a patch, and the rules that change them.

use super::{Builder, Subject, numbered};
use crate::base::{Error, Result, limits, words};
use crate::language::expand::Bindings;
use crate::language::file::Rule;
use crate::language::lines::{Kind, Line, Target, target};
use crate::language::syntax::Expr;
use crate::language::tokens::{Placed, Token};
use crate::language::{Quantity, mathml, mistakes};

/// Twice as many as there are pairs of states.
const MOST_RULES: usize = 8192;

/// Refuses rules that have no line `states:`, and writes that line.
pub(super) fn require_states(lines: &[Line], states: &[(Target, &str)]) -> Result<()> {
    let rules: Vec<&Line> = lines.iter().filter(|line| matches!(line.kind, Kind::Rule { .. })).collect();
    let Some(first) = rules.first().filter(|_| states.is_empty()) else { return Ok(()) };
    let mut names: Vec<&str> = Vec::new();
    for target in rules.iter().flat_map(|rule| &rule.targets) {
        names.extend(Some(target.name.as_str()).filter(|name| !names.contains(name)));
    }
    names.sort_by_key(|name| !mistakes::is_name_of_empty(name));
    let advice =
        format!("Rules need a list of their states, with open ground first. Add the line states: {}", names.join(", "));
    Err(Error::at(first.place, advice))
}

/// The states that `states:` lists, each with its label.
pub(super) fn states(mut tokens: &[Placed]) -> Result<Vec<(Target<'_>, &str)>> {
    let mut all = Vec::new();
    while let Some((_, place)) = tokens.first() {
        let misread = || Error::at(*place, "List the states by name, as in states: empty, S1, S2.");
        let (state, rest) = target(tokens).ok_or_else(misread)?;
        let (label, rest) = match rest {
            [(Token::Text(label), _), rest @ ..] => (label.trim(), rest),
            _ => ("", rest),
        };
        all.push((state, label));
        tokens = if matches!(rest.first(), Some((Token::Sign(','), _))) { &rest[1..] } else { rest };
    }
    Ok(all)
}

impl Builder<'_> {
    pub(super) fn read_states(&mut self, states: &[(Target, &str)]) -> Result<()> {
        for (state, label) in states {
            for (name, subscripts) in self.members(state)? {
                if self.file.states.len() == limits::VARIABLES {
                    return Err(Error::at(
                        state.place,
                        format!("A model has a limit of {} states.", limits::VARIABLES),
                    ));
                }
                self.declare(&name, state.place)?;
                self.file.states.push(Quantity::new(name, numbered(label, &subscripts)));
            }
        }
        match states.first() {
            Some((first, _)) if self.file.states.len() < 2 => {
                Err(Error::at(first.place, "A patch needs two states or more, as in states: empty, S."))
            }
            _ => Ok(()),
        }
    }

    fn state(&mut self, subject: &Subject, bindings: &Bindings) -> Result<usize> {
        let (name, _) = self.member(subject, bindings)?;
        let keys = || self.file.states.iter().map(|state| state.key.as_str());
        keys().position(|key| key == name).ok_or_else(|| {
            let advice = match words::nearest(&name, keys()) {
                Some(near) => format!("Did you mean {near}? If not, add it to the line states:."),
                None => format!("Add a line such as states: empty, {name}."),
            };
            Error::at(subject.place, format!("{} is not a state. {advice}", words::quoted(&name)))
        })
    }

    pub(super) fn read_rule(&mut self, line: &Line, is_chance: bool) -> Result<()> {
        let subjects = line.targets.iter().map(|state| self.subject(state)).collect::<Result<Vec<_>>>()?;
        let (right, loops) = (self.parse(line.right(), line.end)?, self.loops(line)?);
        let shown: Vec<String> = subjects.iter().map(|state| mathml::member(&state.name, &state.subscripts)).collect();
        self.shown.push((1, mathml::rule(&shown, if is_chance { "with chance" } else { "at rate" }, &right, &loops)));
        self.file.has_chances = is_chance;
        let Some((entered, left)) = subjects.split_last() else { return Ok(()) };
        for state in left {
            let parts: Vec<&Expr> = state.subscripts.iter().chain(&entered.subscripts).chain([&right]).collect();
            for bindings in self.cases(&loops, &parts)? {
                if self.file.rules.len() == MOST_RULES {
                    let limit = words::grouped(MOST_RULES as f64);
                    return Err(Error::at(
                        line.place,
                        format!("A model has a limit of {limit} rules, with its indices written out."),
                    ));
                }
                let (from, to) = (self.state(state, &bindings)?, self.state(entered, &bindings)?);
                let right = self.expander.expand(&right, &bindings)?;
                self.file.rules.push(Rule { from, to, right, place: line.place });
            }
        }
        Ok(())
    }
}
