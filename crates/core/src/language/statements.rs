//! Cuts a model text into statements. One may run over several lines, and a line may hold several.

use super::lists::{self, Collection};
use super::mixed::{self, Code};
use super::settings::Settings;
use super::tokens::{Placed, Token, nesting, outermost, tokens};
use crate::base::{Place, Result};

/// The tokens of one declaration.
#[derive(Clone)]
pub(super) struct Statement {
    pub tokens: Vec<Placed>,
    pub group: String,
    pub end: Place,
    pub collection: Option<Collection>,
}

#[derive(Default)]
pub(super) struct Statements {
    pub all: Vec<Statement>,
    pub settings: Settings,
    pub warnings: Vec<String>,
    /// Whether any line held several, or was in another language.
    pub are_rearranged: bool,
}

fn is_word(placed: Option<&Placed>, words: &[&str]) -> bool {
    matches!(placed, Some((Token::Name(name), _)) if words.contains(&name.as_str()))
}

impl Statement {
    fn is_open(&self) -> bool {
        self.tokens.iter().map(|(token, _)| nesting(token)).sum::<i32>() > 0
    }

    fn ends_with_operator(&self) -> bool {
        matches!(
            self.tokens.last(),
            Some((Token::Sign('+' | '-' | '*' | '/' | '^' | '(' | '[' | ',' | '&' | '|') | Token::Comparison(_), _))
        )
    }

    /// A line goes on if it ends with an operator or the next begins with one.
    fn goes_on_with(&self, next: &[Placed]) -> bool {
        let is_equation = next.iter().any(|(token, _)| matches!(token, Token::Sign('=' | '~' | '→')));
        self.ends_with_operator() && !is_equation
            || matches!(next.first(), Some((Token::Sign('+' | '-' | '*' | '/' | ')'), _)))
            || mixed::is_named_list(&self.tokens) && self.is_open()
            || lists::is_begun_by(&self.tokens) && self.is_open() && !is_equation
    }

    pub fn with(&self, tokens: Vec<Placed>) -> Self {
        Self { tokens, group: self.group.clone(), ..*self }
    }

    /// Where the left side of the `=` at this position begins, if a finished statement comes before it.
    fn head_of(&self, equals: usize) -> Option<usize> {
        let tokens = &self.tokens;
        let mut head = equals;
        if head > 2 && is_word(tokens.get(head - 1), &["dt"]) && tokens[head - 2].0 == Token::Sign('/') {
            head -= 2;
        }
        let mut depth = 0;
        loop {
            head = head.checked_sub(1)?;
            depth += nesting(&tokens[head].0);
            match tokens[head].0 {
                Token::Name(_) if depth == 0 => break,
                Token::Sign('\'' | '(' | '[') => {}
                _ if depth == 0 => return None,
                _ => {}
            }
        }
        head -= usize::from(is_word(tokens.get(head.checked_sub(1)?), &["next", "output", "species"]));
        let before = &tokens.get(head.checked_sub(1)?)?.0;
        matches!(before, Token::Name(_) | Token::Number(_) | Token::Text(_) | Token::Sign(')' | ',' | '…'))
            .then_some(head)
    }

    /// `a = 1, b = 2` as two. A word such as `init` before the first holds for all.
    fn parted(self) -> Vec<Self> {
        let signs: Vec<usize> =
            outermost(&self.tokens).filter(|&i| matches!(self.tokens[i].0, Token::Sign('=' | '~'))).collect();
        let heads = signs.windows(2).filter_map(|pair| self.head_of(pair[1]).filter(|head| *head > pair[0] + 1));
        let bounds: Vec<usize> = [0].into_iter().chain(heads).chain([self.tokens.len()]).collect();
        if bounds.len() == 2 {
            return vec![self];
        }
        let shared =
            is_word(self.tokens.first(), &["index", "init", "i", "aux"]) && matches!(self.tokens[1].0, Token::Name(_));
        let part = |ends: &[usize]| {
            let mut tokens = self.tokens[ends[0]..ends[1]].to_vec();
            tokens.pop_if(|(token, _)| *token == Token::Sign(','));
            if shared && ends[0] > 0 {
                tokens.insert(0, (self.tokens[0].0.clone(), tokens[0].1));
            }
            self.with(tokens)
        };
        bounds.windows(2).map(part).collect()
    }
}

impl Statements {
    pub fn read(text: &str) -> Result<Self> {
        let (mut read, mut code) = (Self::default(), Code::new(text));
        let mut group = "Parameters";
        for (line, number) in text.lines().zip(1..) {
            let bare = line.split('#').next().unwrap_or_default().trim();
            let is_awaited = || read.all.last().is_some_and(|last| last.is_open() || last.ends_with_operator());
            if let Some(heading) = bare.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
                group = heading.trim();
            } else if bare.starts_with('%') || code.skips(bare, number, is_awaited)? {
                continue;
            } else if !read.settings.read(line, number)? {
                let end = Place { line: number, column: line.chars().count() + 1 };
                read.add(Statement { tokens: tokens(line, number)?, group: group.into(), end, collection: None });
            }
        }
        if let Some((until, place)) = code.until.take() {
            read.settings.set("until", until, place);
        }
        read.warnings.extend(code.warning());
        let whole = std::mem::take(&mut read.all);
        let count = whole.len();
        for statement in whole.into_iter().flat_map(mixed::unpacked).flat_map(Statement::parted) {
            read.all.extend(lists::members(&statement)?.unwrap_or_else(|| vec![statement]));
        }
        read.are_rearranged = mixed::translate(&mut read.all) || read.all.len() != count;
        Ok(read)
    }

    fn add(&mut self, line: Statement) {
        match self.all.last_mut() {
            _ if line.tokens.is_empty() => {}
            Some(last) if last.goes_on_with(&line.tokens) => {
                last.tokens.extend(line.tokens);
                last.end = line.end;
            }
            _ => self.all.push(line),
        }
    }
}
