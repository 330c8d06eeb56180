//! What kind of line a statement is, and what it is about. Its right side is still tokens.

use super::lists::Collection;
use super::parser::begins_loop;
use super::statements::Statement;
use super::tokens::{Placed, Token, bracketed, listed, outermost};
use crate::base::{Error, Place, Result, words};

/// `N`, `N[i]` or `a[i, j]`.
#[derive(Clone)]
pub(super) struct Target<'a> {
    pub name: String,
    pub subscripts: Vec<&'a [Placed]>,
    pub place: Place,
}

#[derive(Clone, PartialEq)]
pub(super) enum Kind {
    Rate,
    Step,
    Draw,
    Start,
    /// A parameter or a named expression.
    Value,
    /// With the names of its arguments.
    Function(Vec<String>),
    Output,
    Species,
    Free,
    Index,
    /// Its targets are the states that it leaves, and then the one that it enters.
    Rule {
        is_chance: bool,
    },
}

pub(super) struct Line<'a> {
    pub kind: Kind,
    pub targets: Vec<Target<'a>>,
    /// `None` if it has no `=`.
    pub right: Option<&'a [Placed]>,
    /// Any `for` clauses at its end.
    pub loops: &'a [Placed],
    pub label: &'a str,
    pub group: &'a str,
    pub place: Place,
    /// Just past its right side.
    pub end: Place,
    pub last_line: usize,
    pub collection: Option<Collection>,
}

fn is_next_time(tokens: &[Placed]) -> bool {
    matches!(tokens, [(Token::Name(t), _), (Token::Sign('+'), _), (Token::Number(1.0), _)] if t == "t")
}

fn is_time(tokens: &[Placed]) -> bool {
    matches!(tokens, [(Token::Name(t), _)] if t == "t")
}

/// Takes a target off the front of `tokens`.
pub(super) fn target(tokens: &[Placed]) -> Option<(Target<'_>, &[Placed])> {
    let ((Token::Name(name), place), mut rest) = tokens.split_first()? else { return None };
    let mut subscripts = Vec::new();
    while let Some((inside, after)) = bracketed(rest).filter(|_| rest[0].0 == Token::Sign('[')) {
        if is_next_time(inside) || is_time(inside) {
            break;
        }
        subscripts.extend(listed(inside));
        rest = after;
    }
    Some((Target { name: name.clone(), subscripts, place: *place }, rest))
}

/// Targets, with or without commas between them.
fn targets(mut tokens: &[Placed]) -> Option<Vec<Target<'_>>> {
    let mut all = Vec::new();
    while !tokens.is_empty() {
        let (one, rest) = target(tokens)?;
        all.push(one);
        tokens = if matches!(rest.first(), Some((Token::Sign(','), _))) { &rest[1..] } else { rest };
    }
    Some(all).filter(|all| !all.is_empty())
}

fn only_target(tokens: &[Placed]) -> Option<Vec<Target<'_>>> {
    target(tokens).filter(|(_, rest)| rest.is_empty()).map(|(one, _)| vec![one])
}

fn without_time(tokens: &[Placed]) -> &[Placed] {
    bracketed(tokens).filter(|(inside, _)| is_time(inside)).map_or(tokens, |(_, rest)| rest)
}

/// The variable of `dN/dt`, `d N/dt` or `N'`.
fn rate(left: &[Placed]) -> Option<Target<'_>> {
    use Token::{Name, Sign};
    let (top, is_spaced) = match left {
        [(Name(d), _), rest @ .., (Sign('/'), _), (Name(dt), _)] if d == "d" && dt == "dt" => (rest, true),
        [rest @ .., (Sign('/'), _), (Name(dt), _)] if dt == "dt" => (rest, false),
        _ => {
            let (variable, rest) = target(left)?;
            return matches!(rest, [(Sign('\''), _), rest @ ..] if without_time(rest).is_empty()).then_some(variable);
        }
    };
    let top = bracketed(top).filter(|(_, rest)| rest.is_empty()).map_or(top, |(inside, _)| inside);
    let (mut variable, _) = target(top).filter(|(_, rest)| without_time(rest).is_empty())?;
    if !is_spaced {
        variable.name = variable
            .name
            .strip_prefix('d')
            .filter(|name| name.starts_with(|c: char| c.is_alphabetic() || c == '_'))?
            .into();
    }
    Some(variable)
}

/// The kind of a line whose left side is a target and then something in brackets.
fn of_bracket<'a>(mut target: Target<'a>, inside: &[Placed]) -> Option<(Kind, Vec<Target<'a>>)> {
    let name = |part: &[Placed]| if let [(Token::Name(name), _)] = part { Some(name.clone()) } else { None };
    let kind = match inside {
        [(Token::Number(0.0), _)] => Kind::Start,
        _ if is_next_time(inside) => {
            target.name = target.name.trim_end_matches('_').into();
            Kind::Step
        }
        _ => Kind::Function(listed(inside).into_iter().map(name).collect::<Option<_>>()?),
    };
    Some((kind, vec![target]))
}

/// The kind and the targets of a line, from its left side and the sign after that.
fn classify(left: &[Placed], sign: Option<char>) -> Option<(Kind, Vec<Target<'_>>)> {
    use Token::{Name, Number};
    let after_word = match left {
        [(Name(word), _), (Name(_) | Number(_), _), ..] => (word.as_str(), &left[1..]),
        _ => ("", left),
    };
    if let Some(variable) = rate(left).filter(|_| sign == Some('=')) {
        return Some((Kind::Rate, vec![variable]));
    }
    Some(match (after_word, sign) {
        (_, Some('~')) => (Kind::Draw, only_target(left)?),
        (("species", [(Number(number), place)]), _) => {
            (Kind::Species, vec![Target { name: words::exact(*number), subscripts: Vec::new(), place: *place }])
        }
        (("species", rest), None) => (Kind::Species, targets(rest)?),
        (("species", rest), _) => (Kind::Species, only_target(rest)?),
        (("output", rest), _) => (Kind::Output, only_target(rest)?),
        (("free", rest), None) => (Kind::Free, targets(rest)?),
        (_, None) => return None,
        (("next", rest), _) => (Kind::Step, only_target(rest)?),
        (("index", rest), _) => (Kind::Index, targets(rest)?),
        _ => match target(left)? {
            (one, []) => (Kind::Value, vec![one]),
            (one, rest) => of_bracket(one, bracketed(rest).filter(|(_, after)| after.is_empty())?.0)?,
        },
    })
}

/// The kind, the states and the right side of `A, B -> C at …`.
fn rule(tokens: &[Placed], arrow: usize) -> Result<(Kind, Vec<Target<'_>>, &[Placed])> {
    let misread = || {
        let advice = "Write a rule as A -> B at rate, or as A -> B with chance.";
        Error::at(tokens.get(arrow + 2).unwrap_or(&tokens[arrow]).1, advice)
    };
    let (mut states, (entered, rest)) =
        targets(&tokens[..arrow]).zip(target(&tokens[arrow + 1..])).ok_or_else(misread)?;
    states.push(entered);
    match rest {
        [(Token::Name(word), _), right @ ..] if word == "at" || word == "with" => {
            Ok((Kind::Rule { is_chance: word == "with" }, states, right))
        }
        _ => Err(misread()),
    }
}

impl<'a> Line<'a> {
    pub fn read(statement: &'a Statement) -> Result<Self> {
        let place = statement.tokens[0].1;
        let (tokens, label, end) = match &statement.tokens[..] {
            [rest @ .., (Token::Text(label), at)] => (rest, label.trim(), *at),
            all => (all, "", statement.end),
        };
        let (tokens, loops) =
            tokens.split_at(outermost(tokens).find(|&i| begins_loop(&tokens[i..])).unwrap_or(tokens.len()));
        let sign =
            |i: usize| if let Token::Sign(sign @ ('=' | '~' | '→')) = tokens[i].0 { Some((i, sign)) } else { None };
        let (kind, targets, right) = match (0..tokens.len()).find_map(sign) {
            Some((arrow, '→')) => rule(tokens, arrow).map(|(kind, states, right)| (kind, states, Some(right)))?,
            found => {
                let left = &tokens[..found.map_or(tokens.len(), |(i, _)| i)];
                let advice = "This line is not an equation. Write dN/dt = … for a rate, next N = … for a step, or r = 0.5 for a value.";
                let (kind, targets) =
                    classify(left, found.map(|(_, sign)| sign)).ok_or_else(|| Error::at(place, advice))?;
                (kind, targets, found.map(|(i, _)| &tokens[i + 1..]))
            }
        };
        let (group, last_line) = (statement.group.as_str(), statement.end.line);
        Ok(Self { kind, targets, right, loops, label, group, place, end, last_line, collection: statement.collection })
    }

    pub fn target(&self) -> &Target<'a> {
        &self.targets[0]
    }

    pub fn right(&self) -> &'a [Placed] {
        self.right.unwrap_or_default()
    }
}
