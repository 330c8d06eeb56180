//! R's grammar.

use super::lexer::{Cursor, Token};
use super::tree::{Kind, Node, Operator};
use super::{Problem, Source};
use crate::language::syntax::Test;

type Parsed = Result<Node, Problem>;

/// The precedences that prefixes and arguments need. An argument's `=` names it, and assigns nothing.
const ARGUMENT: u8 = 2;
const NOT: u8 = 7;
const SIGN: u8 = 13;

/// An infix sign's precedence, and what it makes.
fn infix(sign: &str) -> Option<(u8, Kind)> {
    let test = |test| Kind::Operation(Operator::Test(test));
    Some(match sign {
        "=" => (1, Kind::Assign),
        "<-" => (2, Kind::Assign),
        "<<-" => (2, Kind::AssignOuter),
        "->" => (3, Kind::Assign),
        "->>" => (3, Kind::AssignOuter),
        "~" | ":=" => (4, Kind::Other("A formula is not translated. Write the equation out.")),
        "|" | "||" => (5, test(Test::Or)),
        "&" | "&&" => (6, test(Test::And)),
        "+" => (9, Kind::Operation(Operator::Add)),
        "-" => (9, Kind::Operation(Operator::Subtract)),
        "*" => (10, Kind::Operation(Operator::Multiply)),
        "/" => (10, Kind::Operation(Operator::Divide)),
        "%%" => (11, Kind::Operation(Operator::Remainder)),
        "%/%" => (11, Kind::Operation(Operator::Quotient)),
        "%*%" => (11, Kind::Operation(Operator::MatrixProduct)),
        _ if sign.starts_with('%') || sign == "|>" => (11, Kind::Call),
        ":" => (12, Kind::Operation(Operator::Span)),
        "^" | "**" => (14, Kind::Operation(Operator::Power)),
        _ => (8, test(Test::comparison(sign)?)),
    })
}

fn skip_newlines(cursor: &mut Cursor) {
    while cursor.take_token(&Token::Newline) {}
}

fn expression(cursor: &mut Cursor, least: u8) -> Parsed {
    cursor.nested(|cursor| {
        skip_newlines(cursor);
        let mut left = operand(cursor)?;
        while let Some((precedence, kind)) = infix(cursor.word(0)).filter(|(own, _)| *own >= least) {
            let (sign, line) = (cursor.word(0).to_string(), left.line);
            cursor.advance();
            let groups_rightwards = matches!(precedence, 1 | 2 | 14);
            let mut right = expression(cursor, precedence + u8::from(!groups_rightwards))?;
            let parts = match sign.as_str() {
                "->" | "->>" => vec![right, left],
                "|>" | "%>%" if right.kind == Kind::Call => {
                    right.parts.insert(1, left);
                    right.parts
                }
                _ if kind == Kind::Call => vec![Node::leaf(Kind::Name(sign), line), left, right],
                _ => vec![left, right],
            };
            left = Node::new(kind, parts, line)?;
        }
        Ok(left)
    })
}

fn argument(cursor: &mut Cursor) -> Parsed {
    let label = (cursor.word(1) == "=" && cursor.word(0) != ",").then(|| cursor.name()).transpose()?;
    cursor.at += usize::from(label.is_some());
    let mut node = if [",", ")", "]"].contains(&cursor.word(0)) {
        cursor.leaf(Kind::Omitted)
    } else {
        expression(cursor, ARGUMENT)?
    };
    node.label = label;
    Ok(node)
}

fn formal(cursor: &mut Cursor) -> Parsed {
    let label = cursor.name()?;
    let mut default = if cursor.take("=") { expression(cursor, ARGUMENT)? } else { cursor.leaf(Kind::Omitted) };
    default.label = Some(label);
    Ok(default)
}

fn bracketed(cursor: &mut Cursor) -> Parsed {
    cursor.expect("(")?;
    let inner = expression(cursor, 0)?;
    cursor.expect(")").map(|()| inner)
}

fn statements(cursor: &mut Cursor, close: &Token) -> Parsed {
    let (line, mut parts) = (cursor.line(), Vec::new());
    loop {
        while cursor.take_token(&Token::Newline) || cursor.take(";") {}
        if cursor.take_token(close) {
            return Node::new(Kind::Block, parts, line);
        }
        parts.push(expression(cursor, 0)?);
        if ![close, &Token::Newline].contains(&cursor.ahead(0)) && cursor.word(0) != ";" {
            return Err(cursor.unexpected());
        }
    }
}

/// What begins with a word of the language.
fn construct(cursor: &mut Cursor, word: &str, line: usize) -> Parsed {
    let (kind, parts) = match word {
        "function" | "\\" => {
            cursor.expect("(")?;
            let mut parts = cursor.items(")", formal)?;
            parts.push(expression(cursor, 0)?);
            (Kind::Function, parts)
        }
        "if" => {
            let (test, then) = (bracketed(cursor)?, expression(cursor, 0)?);
            cursor.at += usize::from(*cursor.ahead(0) == Token::Newline && cursor.word(1) == "else");
            let otherwise = if cursor.take("else") { expression(cursor, 0)? } else { Node::leaf(Kind::Nothing, line) };
            (Kind::If, vec![test, then, otherwise])
        }
        "for" => {
            cursor.expect("(")?;
            let target = Node::leaf(Kind::Name(cursor.name()?), line);
            cursor.expect("in")?;
            let over = expression(cursor, 0)?;
            cursor.expect(")")?;
            (Kind::For, vec![target, over, expression(cursor, 0)?])
        }
        "while" => (Kind::While, vec![bracketed(cursor)?, expression(cursor, 0)?]),
        "repeat" => (Kind::While, vec![cursor.leaf(Kind::Truth(true)), expression(cursor, 0)?]),
        "break" | "next" => (Kind::Jump, Vec::new()),
        "TRUE" | "FALSE" => (Kind::Truth(word == "TRUE"), Vec::new()),
        "NULL" => (Kind::Nothing, Vec::new()),
        "NA" | "NaN" | "NA_real_" => (Kind::Number(f64::NAN), Vec::new()),
        _ if cursor.take("::") || cursor.take(":::") => (Kind::Name(cursor.name()?), Vec::new()),
        _ => (Kind::Name(word.into()), Vec::new()),
    };
    Node::new(kind, parts, line)
}

fn operand(cursor: &mut Cursor) -> Parsed {
    let (line, unexpected) = (cursor.line(), cursor.unexpected());
    let mut node = match cursor.advance() {
        Token::Number(value) => Node::leaf(Kind::Number(value), line),
        Token::Text(text) => Node::leaf(Kind::Text(text), line),
        Token::Name(word) => construct(cursor, &word, line)?,
        Token::Sign(sign) => match sign.as_str() {
            "\\" => construct(cursor, &sign, line)?,
            "(" => {
                cursor.at -= 1;
                bracketed(cursor)?
            }
            "{" => statements(cursor, &Token::Sign("}".into()))?,
            "+" => expression(cursor, SIGN)?,
            "-" => Node::new(Kind::Operation(Operator::Negate), vec![expression(cursor, SIGN)?], line)?,
            "!" => Node::new(Kind::Operation(Operator::Test(Test::Not)), vec![expression(cursor, NOT)?], line)?,
            "~" | "?" => Node::new(Kind::Other("A formula is not translated."), vec![expression(cursor, 5)?], line)?,
            _ => return Err(unexpected),
        },
        _ => return Err(unexpected),
    };
    loop {
        node = if cursor.take("(") {
            let mut arguments = cursor.items(")", argument)?;
            if node.name() == Some("return") {
                arguments.resize(1, Node::leaf(Kind::Nothing, line));
                Node::new(Kind::Return, arguments, line)?
            } else {
                Node::new(Kind::Call, [vec![node], arguments].concat(), line)?
            }
        } else if cursor.take("[") {
            let is_double = cursor.take("[");
            let mut parts = vec![node, argument(cursor)?];
            while cursor.take(",") {
                parts.push(argument(cursor)?);
            }
            (0..=usize::from(is_double)).try_for_each(|_| cursor.expect("]"))?;
            parts.retain(|part| part.label.as_deref() != Some("drop"));
            Node::new(Kind::Subscript, parts, line)?
        } else if cursor.take("$") || cursor.take("@") {
            Node::new(Kind::Field(cursor.name()?), vec![node], line)?
        } else {
            return Ok(node);
        };
    }
}

pub(super) fn parse(text: &str) -> Parsed {
    statements(&mut Cursor::new(text, Source::R, 1)?, &Token::End)
}
