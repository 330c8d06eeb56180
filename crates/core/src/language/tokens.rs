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
    /// One of `+ - * / ^ ( ) , = ' & | !`, or `…` for `..`.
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
    matches!(tokens.first(), None | Some((Token::Name(_), _))) && count('=') == 0 && count('(') == count(')')
}

/// The tokens of `line`, up to any comment.
pub(crate) fn tokens(line: &str, number: usize) -> Result<Vec<Placed>> {
    let chars: Vec<char> = line.chars().collect();
    let mut found = Vec::new();
    let mut i = 0;
    while i < chars.len() {
        let place = Place { line: number, column: i + 1 };
        let rest = &chars[i..];
        let sign = |c: char, length: usize| (Token::Sign(c), length);
        let (token, length) = match rest {
            ['#', ..] | ['/', '/', ..] => break,
            [c, ..] if c.is_whitespace() || matches!(c, ';' | '\u{200b}' | '\u{feff}') => {
                i += 1;
                continue;
            }
            ['*', '*', ..] => sign('^', 2),
            ['<', '-', ..] if is_left_side(&found) => sign('=', 2),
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
            ['(' | '[' | '{', ..] => sign('(', 1),
            [')' | ']' | '}', ..] => sign(')', 1),
            ['\'' | '′' | '’', ..] => sign('\'', 1),
            [c @ ('+' | '^' | ',' | '=' | '…' | '&' | '!'), ..] => sign(*c, 1),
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
                let parts: Vec<String> = rest.iter().map_while(|&c| spelling(c)).collect();
                if parts.is_empty() {
                    let c = quoted(&rest[0].to_string());
                    return Err(Error::at(place, format!("{c} cannot stand in an equation. Start a comment with #.")));
                }
                (Token::Name(parts.concat()), parts.len())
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
