//! The tokens of R, Python and XPPAUT, and a cursor for their parsers.

use super::tree::{Kind, Node};
use super::{Problem, Source};
use crate::base::limits;
use crate::base::words::quoted;

#[derive(Clone, PartialEq)]
pub(super) enum Token {
    Number(f64),
    Name(String),
    Text(String),
    Sign(String),
    Newline,
    Indent,
    Dedent,
    End,
}

const R_SIGNS: &str = "<<- ->> ::: <- -> :: := |> ** <= >= == != && ||";
const PYTHON_SIGNS: &str = "**= //= ... ** // -> := <= >= == != += -= *= /= %= @= &= |= << >>";
const XPP_SIGNS: &str = "** <= >= == !=";
const SINGLE_SIGNS: &str = "+-*/^%@<>=!&|~?:;,.$\\()[]{}";

struct Lexer {
    source: Source,
    chars: Vec<char>,
    at: usize,
    line: usize,
    tokens: Vec<(Token, usize)>,
    brackets: Vec<char>,
    indents: Vec<usize>,
}

impl Lexer {
    fn peek(&self, ahead: usize) -> char {
        self.chars.get(self.at + ahead).copied().unwrap_or('\0')
    }

    fn starts_with(&self, text: &str) -> bool {
        text.chars().enumerate().all(|(i, c)| self.peek(i) == c)
    }

    fn take_while(&mut self, test: impl Fn(char) -> bool) -> String {
        let taken: String = self.chars[self.at..].iter().take_while(|&&c| test(c)).collect();
        self.at += taken.chars().count();
        taken
    }

    fn push(&mut self, token: Token) {
        self.tokens.push((token, self.line));
    }

    /// At the start of a line of Python.
    fn indentation(&mut self) -> Result<(), Problem> {
        let width = self.take_while(|c| " \t\u{a0}".contains(c)).chars().map(|c| if c == '\t' { 8 } else { 1 }).sum();
        // A notebook's commands begin with % or !.
        if "#%!\n\0".contains(self.peek(0)) {
            self.take_while(|c| c != '\n');
            return Ok(());
        }
        match self.indents.last().copied() {
            None => self.indents.push(width),
            Some(last) if width > last => {
                self.indents.push(width);
                self.push(Token::Indent);
            }
            _ => {}
        }
        while self.indents.len() > 1 && self.indents.pop_if(|last| width < *last).is_some() {
            self.push(Token::Dedent);
        }
        match self.indents.last() == Some(&width) {
            true => Ok(()),
            false => Err(Problem::new(self.line, "This line's indentation matches no line above it.")),
        }
    }

    fn number(&mut self) -> Result<Token, Problem> {
        let is_python = self.source == Source::Python;
        let mut text = self.take_while(|c| c.is_ascii_digit() || c == '.' || c == '_' && is_python).replace('_', "");
        let sign = usize::from("+-".contains(self.peek(1)));
        if "eE".contains(self.peek(0)) && self.peek(1 + sign).is_ascii_digit() {
            text.extend(&self.chars[self.at..=self.at + sign]);
            self.at += 1 + sign;
            text += &self.take_while(|c| c.is_ascii_digit());
        }
        self.at += usize::from(self.source == Source::R && self.peek(0) == 'L');
        text.parse()
            .map(Token::Number)
            .map_err(|_| Problem::new(self.line, format!("{} is not a number.", quoted(&text))))
    }

    fn text(&mut self) -> Result<String, Problem> {
        let triple = self.peek(0).to_string().repeat(3);
        let quote = if self.source == Source::Python && self.starts_with(&triple) { &triple } else { &triple[..1] };
        let (mut text, line) = (String::new(), self.line);
        self.at += quote.len();
        while !self.starts_with(quote) {
            self.at += usize::from(self.peek(0) == '\\');
            let c =
                *self.chars.get(self.at).ok_or_else(|| Problem::new(line, "This quotation mark is never closed."))?;
            self.line += usize::from(c == '\n');
            self.at += 1;
            text.push(c);
        }
        self.at += quote.len();
        Ok(text)
    }

    fn sign(&mut self) -> Result<Token, Problem> {
        let c = self.peek(0);
        if self.source == Source::R && c == '%' {
            self.at += 1;
            let inner = self.take_while(|c| c != '%' && c != '\n');
            self.at += usize::from(self.peek(0) == '%');
            return Ok(Token::Sign(format!("%{inner}%")));
        }
        let signs = match self.source {
            Source::R => R_SIGNS,
            Source::Python => PYTHON_SIGNS,
            _ => XPP_SIGNS,
        };
        let sign = signs.split(' ').find(|sign| self.starts_with(sign)).map(String::from);
        let sign = sign.or(SINGLE_SIGNS.contains(c).then(|| c.into()));
        let sign =
            sign.ok_or_else(|| Problem::new(self.line, format!("{} cannot stand here.", quoted(&c.to_string()))))?;
        self.at += sign.len();
        match c {
            '(' | '[' | '{' => self.brackets.push(c),
            ')' | ']' | '}' => drop(self.brackets.pop()),
            _ => {}
        }
        Ok(Token::Sign(sign))
    }

    fn newline(&mut self) -> Result<(), Problem> {
        let is_python = self.source == Source::Python;
        let ends_statement = self.brackets.last().is_none_or(|&bracket| bracket == '{' && !is_python);
        if ends_statement && !matches!(self.tokens.last(), None | Some((Token::Newline, _))) {
            self.push(Token::Newline);
        }
        (self.at, self.line) = (self.at + 1, self.line + 1);
        if is_python && ends_statement { self.indentation() } else { Ok(()) }
    }

    fn token(&mut self) -> Result<Option<Token>, Problem> {
        let (c, is_r) = (self.peek(0), self.source == Source::R);
        Ok(Some(match c {
            '\n' => return self.newline().map(|()| None),
            '#' => {
                self.take_while(|c| c != '\n');
                return Ok(None);
            }
            '\\' if self.peek(1) == '\n' => {
                (self.at, self.line) = (self.at + 2, self.line + 1);
                return Ok(None);
            }
            _ if c.is_whitespace() => {
                self.at += 1;
                return Ok(None);
            }
            '"' | '\'' => Token::Text(self.text()?),
            '`' if is_r => Token::Name(self.text()?),
            _ if c.is_ascii_digit() || c == '.' && self.peek(1).is_ascii_digit() => self.number()?,
            _ if c.is_alphabetic() || c == '_' || c == '.' && is_r => {
                let name = self.take_while(|c| c.is_alphanumeric() || c == '_' || c == '.' && is_r);
                let is_prefix = name.len() <= 2 && name.chars().all(|c| "rbfuRBFU".contains(c));
                if is_prefix && "\"'".contains(self.peek(0)) { Token::Text(self.text()?) } else { Token::Name(name) }
            }
            _ => self.sign()?,
        }))
    }
}

pub(super) struct Cursor {
    tokens: Vec<(Token, usize)>,
    pub at: usize,
    nesting: usize,
}

impl Cursor {
    /// `line` is the number of the text's first line.
    pub fn new(text: &str, source: Source, line: usize) -> Result<Self, Problem> {
        let chars = text.chars().chain(['\n']).collect();
        let mut lexer =
            Lexer { source, chars, at: 0, line, tokens: Vec::new(), brackets: Vec::new(), indents: Vec::new() };
        if source == Source::Python {
            lexer.indentation()?;
        }
        while lexer.at < lexer.chars.len() {
            let line = lexer.line;
            let token = lexer.token()?;
            lexer.tokens.extend(token.map(|token| (token, line)));
        }
        lexer.line = lexer.tokens.last().map_or(line, |(_, line)| *line);
        (1..lexer.indents.len()).for_each(|_| lexer.push(Token::Dedent));
        lexer.push(Token::End);
        Ok(Self { tokens: lexer.tokens, at: 0, nesting: 0 })
    }

    pub fn ahead(&self, count: usize) -> &Token {
        &self.tokens[(self.at + count).min(self.tokens.len() - 1)].0
    }

    pub fn line(&self) -> usize {
        self.tokens[self.at.min(self.tokens.len() - 1)].1
    }

    pub fn advance(&mut self) -> Token {
        let token = self.ahead(0).clone();
        self.at += usize::from(token != Token::End);
        token
    }

    /// The sign or the word that is `count` tokens ahead.
    pub fn word(&self, count: usize) -> &str {
        if let Token::Sign(word) | Token::Name(word) = self.ahead(count) { word } else { "" }
    }

    pub fn take(&mut self, word: &str) -> bool {
        let found = self.word(0) == word;
        self.at += usize::from(found);
        found
    }

    pub fn take_token(&mut self, token: &Token) -> bool {
        let found = self.ahead(0) == token;
        self.at += usize::from(found);
        found
    }

    pub fn expect(&mut self, word: &str) -> Result<(), Problem> {
        if self.take(word) {
            Ok(())
        } else {
            Err(Problem::new(self.line(), format!("A “{word}” is missing here, or before here.")))
        }
    }

    pub fn name(&mut self) -> Result<String, Problem> {
        match self.ahead(0).clone() {
            Token::Name(name) | Token::Text(name) => {
                self.at += 1;
                Ok(name)
            }
            _ => Err(self.unexpected()),
        }
    }

    pub fn unexpected(&self) -> Problem {
        let message = match self.word(0) {
            "" => "This cannot be read. Is a sign or a bracket missing?".into(),
            word => format!("{} cannot stand here. Is a sign or a bracket missing?", quoted(word)),
        };
        Problem::new(self.line(), message)
    }

    pub fn nested(&mut self, parse: impl FnOnce(&mut Self) -> Result<Node, Problem>) -> Result<Node, Problem> {
        if self.nesting == limits::NESTING {
            return Err(Problem::new(self.line(), "This is nested too deep. Name a part of it."));
        }
        self.nesting += 1;
        let mut node = parse(self)?;
        self.nesting -= 1;
        let last = self.tokens[..self.at].iter().rfind(|(token, _)| !matches!(token, Token::Newline | Token::Dedent));
        node.last_line = last.map_or(node.last_line, |(_, line)| node.last_line.max(*line));
        Ok(node)
    }

    pub fn leaf(&self, kind: Kind) -> Node {
        Node::leaf(kind, self.line())
    }

    /// Items between commas, up to and with `close`.
    pub fn items(
        &mut self,
        close: &str,
        mut item: impl FnMut(&mut Self) -> Result<Node, Problem>,
    ) -> Result<Vec<Node>, Problem> {
        let mut items = Vec::new();
        while !self.take(close) {
            items.push(item(self)?);
            if !self.take(",") {
                return self.expect(close).map(|()| items);
            }
        }
        Ok(items)
    }
}
