//! Splits a line of maths into tokens, reading it as people type and paste it.

use super::syntax::Test;
use crate::base::words::quoted;
use crate::base::{Error, Place, Result};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Token {
    Number(f64),
    Name(String),
    /// A label in quotation marks.
    Text(String),
    /// One of `+ - * / ^ ( [ ) , = ' & | ! ~ →`, or `…` for `..`. Every kind of bracket closes with `)`.
    Sign(char),
    Comparison(Test),
}

pub(crate) type Placed = (Token, Place);

/// A Greek letter and its spelt name are the same symbol.
pub(crate) const GREEK: [(char, &str); 37] = [
    ('α', "alpha"),
    ('β', "beta"),
    ('γ', "gamma"),
    ('δ', "delta"),
    ('ε', "epsilon"),
    ('ζ', "zeta"),
    ('η', "eta"),
    ('θ', "theta"),
    ('ι', "iota"),
    ('κ', "kappa"),
    ('λ', "lambda"),
    ('μ', "mu"),
    ('ν', "nu"),
    ('ξ', "xi"),
    ('π', "pi"),
    ('ρ', "rho"),
    ('σ', "sigma"),
    ('τ', "tau"),
    ('υ', "upsilon"),
    ('φ', "phi"),
    ('χ', "chi"),
    ('ψ', "psi"),
    ('ω', "omega"),
    ('Γ', "Gamma"),
    ('Δ', "Delta"),
    ('Θ', "Theta"),
    ('Λ', "Lambda"),
    ('Π', "Pi"),
    ('Σ', "Sigma"),
    ('Φ', "Phi"),
    ('Ψ', "Psi"),
    ('Ω', "Omega"),
    ('Ξ', "Xi"),
    ('µ', "mu"),
    ('ϕ', "phi"),
    ('ϵ', "epsilon"),
    ('ϑ', "theta"),
];

const RAISED: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

/// How a character is spelt inside a name, if it can be part of one.
fn spelling(c: char) -> Option<String> {
    match c {
        'a'..='z' | 'A'..='Z' | '0'..='9' | '_' => Some(c.into()),
        '₀'..='₉' => char::from_digit(c as u32 - '₀' as u32, 10).map(String::from),
        // The italic letters that equation editors put on the clipboard.
        '𝐴'..='𝑍' => char::from_u32(c as u32 - '𝐴' as u32 + 'A' as u32).map(String::from),
        '𝑎'..='𝑧' => char::from_u32(c as u32 - '𝑎' as u32 + 'a' as u32).map(String::from),
        'ℎ' => Some("h".into()),
        _ => GREEK.iter().find(|(letter, _)| *letter == c).map(|(_, name)| (*name).into()),
    }
}

/// Whether `tokens` can be what R's `<-` assigns to. Anywhere else, `x<-1` compares x with −1.
fn is_left_side(tokens: &[Placed]) -> bool {
    let count = |sign: char| tokens.iter().filter(|(token, _)| *token == Token::Sign(sign)).count();
    matches!(tokens.first(), None | Some((Token::Name(_), _)))
        && count('=') + count('→') + count('~') == 0
        && count('(') + count('[') == count(')')
}

/// How a token changes the depth of brackets.
pub(crate) fn nesting(token: &Token) -> i32 {
    match token {
        Token::Sign('(' | '[') => 1,
        Token::Sign(')') => -1,
        _ => 0,
    }
}

/// The positions of the tokens that no bracket encloses.
pub(crate) fn outermost(tokens: &[Placed]) -> impl Iterator<Item = usize> {
    let mut depth = 0;
    (0..tokens.len()).filter(move |&i| {
        let before = depth;
        depth += nesting(&tokens[i].0);
        before.min(depth) <= 0
    })
}

/// The parts between the outermost commas.
pub(crate) fn listed(tokens: &[Placed]) -> Vec<&[Placed]> {
    let commas = outermost(tokens).filter(|&i| tokens[i].0 == Token::Sign(','));
    let mut from = 0;
    commas.chain([tokens.len()]).map(|to| &tokens[std::mem::replace(&mut from, to + 1)..to]).collect()
}

/// What the bracket that opens `tokens` holds, and what follows it.
pub(crate) fn bracketed(tokens: &[Placed]) -> Option<(&[Placed], &[Placed])> {
    let close = outermost(tokens).nth(1).filter(|_| nesting(&tokens[0].0) > 0)?;
    Some((&tokens[1..close], &tokens[close + 1..]))
}

/// A name, which may have points inside it as in R, and the characters that it takes.
fn read_name(chars: &[char]) -> (String, usize) {
    let (mut name, mut length) = (String::new(), 0);
    while let Some(&c) = chars.get(length) {
        let is_inner_point = c == '.'
            && length > 0
            && !["slider", "valid"].contains(&name.as_str())
            && chars.get(length + 1).is_some_and(|&next| spelling(next).is_some());
        match spelling(c) {
            Some(part) => name += &part,
            None if is_inner_point => name.push('.'),
            None => break,
        }
        length += 1;
    }
    let bare = ["np.", "numpy.", "math."].iter().find_map(|library| name.strip_prefix(library));
    (bare.unwrap_or(&name).into(), length)
}

/// The tokens of `line`, up to any comment.
pub(crate) fn tokens(line: &str, number: usize) -> Result<Vec<Placed>> {
    let chars: Vec<char> = line.chars().collect();
    let mut found = Vec::new();
    let mut i = 0;
    let mut after_semicolon = 0;
    while i < chars.len() {
        let place = Place { line: number, column: i + 1 };
        let rest = &chars[i..];
        let sign = |c: char, length: usize| (Token::Sign(c), length);
        let (token, length) = match rest {
            ['#', ..] | ['/', '/', ..] => break,
            [c, ..] if c.is_whitespace() || matches!(c, ';' | '\u{200b}' | '\u{feff}') => {
                if *c == ';' {
                    after_semicolon = found.len();
                }
                i += 1;
                continue;
            }
            ['*', '*', ..] => sign('^', 2),
            ['<', '-', ..] if is_left_side(&found[after_semicolon..]) => sign('=', 2),
            ['-' | '−' | '–', '>', ..] => sign('→', 2),
            ['~' | '∼', ..] => sign('~', 1),
            ['<', '=', ..] => (Token::Comparison(Test::AtMost), 2),
            ['>', '=', ..] => (Token::Comparison(Test::AtLeast), 2),
            ['=', '=', ..] => (Token::Comparison(Test::Equal), 2),
            ['!', '=', ..] => (Token::Comparison(Test::Unequal), 2),
            ['<', ..] => (Token::Comparison(Test::Less), 1),
            ['>', ..] => (Token::Comparison(Test::Greater), 1),
            ['≤' | '⩽', ..] => (Token::Comparison(Test::AtMost), 1),
            ['≥' | '⩾', ..] => (Token::Comparison(Test::AtLeast), 1),
            ['≠', ..] => (Token::Comparison(Test::Unequal), 1),
            ['&', '&', ..] => sign('&', 2),
            ['|', '|', ..] => sign('|', 2),
            ['.', '.', ..] => sign('…', 2),
            ['-' | '−' | '–' | '—' | '‐' | '‑', ..] => sign('-', 1),
            ['*' | '×' | '·' | '⋅' | '∙' | '∗' | '•', ..] => sign('*', 1),
            ['/' | '÷' | '∕' | '⁄', ..] => sign('/', 1),
            ['(' | '{', ..] => sign('(', 1),
            [')' | ']' | '}', ..] => sign(')', 1),
            ['\'' | '′' | '’', ..] => sign('\'', 1),
            [c @ ('+' | '^' | ',' | '=' | '…' | '&' | '!' | '[' | '→'), ..] => sign(*c, 1),
            ['√', ..] => (Token::Name("sqrt".into()), 1),
            ['"' | '“' | '”' | '„', label @ ..] => {
                let length = label.iter().position(|c| matches!(c, '"' | '“' | '”'));
                let length = length.ok_or_else(|| Error::at(place, "This label has no closing quotation mark."))?;
                (Token::Text(label[..length].iter().filter(|c| !c.is_control()).collect()), length + 2)
            }
            ['0'..='9', ..] | ['.', '0'..='9', ..] => read_number(rest, place)?,
            [c, ..] if RAISED.contains(c) => {
                let digits: Vec<usize> =
                    rest.iter().map_while(|c| RAISED.iter().position(|r| r == c)).take(9).collect();
                found.push((Token::Sign('^'), place));
                (Token::Number(digits.iter().fold(0.0, |power, &digit| power * 10.0 + digit as f64)), digits.len())
            }
            _ => {
                let (name, length) = read_name(rest);
                if length == 0 {
                    let c = quoted(&rest[0].to_string());
                    return Err(Error::at(place, format!("{c} cannot stand in an equation. Start a comment with #.")));
                }
                (Token::Name(name), length)
            }
        };
        if matches!(&token, Token::Name(name) if name.starts_with(|c: char| c.is_ascii_digit())) {
            return Err(Error::at(place, "A name must start with a letter."));
        }
        found.push((token, place));
        i += length;
    }
    Ok(found)
}

fn read_number(chars: &[char], place: Place) -> Result<(Token, usize)> {
    let digits = |from: usize| from + chars[from..].iter().take_while(|c| c.is_ascii_digit()).count();
    let mut end = digits(0);
    if chars.get(end) == Some(&'.') && chars.get(end + 1) != Some(&'.') {
        end = digits(end + 1);
    }
    match chars[end..] {
        ['e' | 'E', '0'..='9', ..] => end = digits(end + 1),
        ['e' | 'E', '+' | '-' | '−', '0'..='9', ..] => end = digits(end + 2),
        _ => {}
    }
    let text: String = chars[..end].iter().collect();
    let value = crate::base::words::finite(&text);
    Ok((
        Token::Number(value.ok_or_else(|| Error::at(place, format!("{} is too large a number.", quoted(&text))))?),
        end,
    ))
}
