//! Python's grammar.

use super::lexer::{Cursor, Token};
use super::tree::{Kind, Node, Operator};
use super::{Problem, Source};
use crate::language::syntax::Test;

type Parsed = Result<Node, Problem>;

const OR: u8 = 1;
const NOT: u8 = 3;
const COMPARISON: u8 = 4;
const SIGN: u8 = 11;
const POWER: u8 = 12;
/// Decorators that only make a function faster.
const COMPILERS: [&str; 2] = ["njit", "jit"];

/// An infix sign's precedence, and what it makes.
fn infix(sign: &str) -> Option<(u8, Kind)> {
    let test = |test| Kind::Operation(Operator::Test(test));
    Some(match sign {
        "or" => (OR, test(Test::Or)),
        "and" => (2, test(Test::And)),
        "in" | "is" | "not" => (COMPARISON, Kind::Call),
        "|" => (5, test(Test::Or)),
        "^" => (6, Kind::Other("In Python, ^ is not a power. Write ** for one.")),
        "&" => (7, test(Test::And)),
        "<<" | ">>" => (8, Kind::Other("A shift of bits is not translated. Multiply by a power of 2.")),
        "+" => (9, Kind::Operation(Operator::Add)),
        "-" => (9, Kind::Operation(Operator::Subtract)),
        "*" => (10, Kind::Operation(Operator::Multiply)),
        "/" => (10, Kind::Operation(Operator::Divide)),
        "%" => (10, Kind::Operation(Operator::Remainder)),
        "//" => (10, Kind::Operation(Operator::Quotient)),
        "@" => (10, Kind::Operation(Operator::MatrixProduct)),
        "**" => (POWER, Kind::Operation(Operator::Power)),
        _ => (COMPARISON, test(Test::comparison(sign)?)),
    })
}

fn operation(cursor: &mut Cursor, least: u8) -> Parsed {
    cursor.nested(|cursor| {
        let mut left = operand(cursor)?;
        // In `a < b < c`, this is b.
        let mut compared: Option<Node> = None;
        while let Some((precedence, kind)) = infix(cursor.word(0)).filter(|(own, _)| *own >= least) {
            let (mut sign, line) = (cursor.word(0).to_string(), left.line);
            cursor.advance();
            let is_negated = sign == "not" && cursor.take("in") || sign == "is" && cursor.take("not");
            sign = if sign == "is" { sign } else { "%in%".into() };
            let right = operation(cursor, if precedence == POWER { SIGN } else { precedence + 1 })?;
            let middle = std::mem::replace(&mut compared, (precedence == COMPARISON).then(|| right.clone()));
            let joined = |first: Node| {
                let function = (kind == Kind::Call).then(|| Node::leaf(Kind::Name(sign), line));
                let test = Node::new(kind, function.into_iter().chain([first, right]).collect(), line)?;
                if is_negated {
                    Node::new(Kind::Operation(Operator::Test(Test::Not)), vec![test], line)
                } else {
                    Ok(test)
                }
            };
            left = match middle.filter(|_| precedence == COMPARISON) {
                Some(middle) => {
                    Node::new(Kind::Operation(Operator::Test(Test::And)), vec![left, joined(middle)?], line)?
                }
                None => joined(left)?,
            };
        }
        Ok(left)
    })
}

fn expression(cursor: &mut Cursor) -> Parsed {
    cursor.nested(|cursor| {
        let line = cursor.line();
        if cursor.take("lambda") {
            let mut parts = cursor.items(":", |cursor| formal(cursor, false))?;
            parts.push(Node::new(Kind::Return, vec![expression(cursor)?], line)?);
            return Node::new(Kind::Function, parts, line);
        }
        let then = operation(cursor, OR)?;
        if !cursor.take("if") {
            return Ok(then);
        }
        let test = operation(cursor, OR)?;
        cursor.expect("else")?;
        Node::new(Kind::If, vec![test, then, expression(cursor)?], line)
    })
}

/// One item, or a tuple with no brackets.
fn tuple(cursor: &mut Cursor, item: fn(&mut Cursor) -> Parsed) -> Parsed {
    let (line, first) = (cursor.line(), item(cursor)?);
    if cursor.word(0) != "," {
        return Ok(first);
    }
    let mut parts = vec![first];
    while cursor.take(",")
        && *cursor.ahead(0) != Token::Newline
        && !["=", ")", "in", ":", ";"].contains(&cursor.word(0))
    {
        parts.push(item(cursor)?);
    }
    Node::new(Kind::List, parts, line)
}

fn loop_target(cursor: &mut Cursor) -> Parsed {
    let target = tuple(cursor, |cursor| operation(cursor, COMPARISON + 1))?;
    cursor.expect("in").map(|()| target)
}

/// An item, with any `for` clauses after it.
fn item(cursor: &mut Cursor) -> Parsed {
    let line = cursor.line();
    if cursor.take("*") || cursor.take("**") {
        return Node::new(Kind::Spread, vec![expression(cursor)?], line);
    }
    let mut node = expression(cursor)?;
    while cursor.take("for") {
        let (target, over) = (loop_target(cursor)?, operation(cursor, OR)?);
        let test = if cursor.take("if") { operation(cursor, OR)? } else { cursor.leaf(Kind::Truth(true)) };
        let kind = match node.kind == Kind::Comprehension && node.label.is_none() {
            true => Kind::Other("Two “for” clauses in one list are not translated. Put one list inside another."),
            false => Kind::Comprehension,
        };
        node = Node::new(kind, vec![node, target, over, test], line)?;
    }
    Ok(node)
}

fn argument(cursor: &mut Cursor) -> Parsed {
    let label = (cursor.word(1) == "=").then(|| cursor.name()).transpose()?;
    cursor.at += usize::from(label.is_some());
    let mut node = item(cursor)?;
    node.label = label;
    Ok(node)
}

fn formal(cursor: &mut Cursor, may_have_type: bool) -> Parsed {
    let is_starred = cursor.take("*") || cursor.take("**") || cursor.take("/");
    let name = if matches!(cursor.ahead(0), Token::Name(_)) || !is_starred { cursor.name()? } else { String::new() };
    if may_have_type && cursor.take(":") {
        expression(cursor)?;
    }
    let mut default = if cursor.take("=") { expression(cursor)? } else { cursor.leaf(Kind::Omitted) };
    default.label = Some(if is_starred { "...".into() } else { name });
    Ok(default)
}

fn subscript(cursor: &mut Cursor) -> Parsed {
    let bound = |cursor: &mut Cursor| match [":", ",", "]"].contains(&cursor.word(0)) {
        true => Ok(cursor.leaf(Kind::Omitted)),
        false => expression(cursor),
    };
    let mut parts = vec![bound(cursor)?];
    while parts.len() < 3 && cursor.take(":") {
        parts.push(bound(cursor)?);
    }
    if parts.len() == 1 {
        return Ok(parts.remove(0));
    }
    parts.resize(3, cursor.leaf(Kind::Omitted));
    Node::new(Kind::Slice, parts, cursor.line())
}

fn entry(cursor: &mut Cursor) -> Parsed {
    let key = item(cursor)?;
    if !cursor.take(":") {
        return Ok(key);
    }
    let mut value = item(cursor)?;
    match key.kind {
        Kind::Text(label) if value.kind != Kind::Comprehension => value.label = Some(label),
        _ => value = cursor.leaf(Kind::Other("Only a dictionary whose keys are written in quotes is translated.")),
    }
    Ok(value)
}

/// What brackets hold. A comprehension in them is the list itself, and its empty label marks it as closed.
fn display(cursor: &mut Cursor, close: &str, line: usize) -> Parsed {
    let mut parts = cursor.items(close, if close == "}" { entry } else { item })?;
    let after = std::mem::replace(&mut cursor.at, 0);
    let has_comma = cursor.word(after - 2) == ",";
    cursor.at = after;
    match &mut parts[..] {
        [only] if only.kind == Kind::Comprehension && only.label.is_none() => only.label = Some(String::new()),
        [only] if close == ")" && !has_comma && only.kind != Kind::Spread => {}
        _ => return Node::new(Kind::List, parts, line),
    }
    Ok(parts.remove(0))
}

fn operand(cursor: &mut Cursor) -> Parsed {
    let (line, unexpected) = (cursor.line(), cursor.unexpected());
    let not = Kind::Operation(Operator::Test(Test::Not));
    let mut node = match cursor.advance() {
        Token::Number(value) => Node::leaf(Kind::Number(value), line),
        Token::Text(text) => {
            while matches!(cursor.ahead(0), Token::Text(_)) {
                cursor.advance();
            }
            Node::leaf(Kind::Text(text), line)
        }
        Token::Name(word) | Token::Sign(word) => match word.as_str() {
            "True" | "False" => Node::leaf(Kind::Truth(word == "True"), line),
            "None" | "..." => Node::leaf(Kind::Nothing, line),
            "not" => Node::new(not, vec![operation(cursor, NOT)?], line)?,
            "~" => Node::new(not, vec![operation(cursor, SIGN)?], line)?,
            "-" => Node::new(Kind::Operation(Operator::Negate), vec![operation(cursor, SIGN)?], line)?,
            "+" => operation(cursor, SIGN)?,
            "(" => display(cursor, ")", line)?,
            "[" => display(cursor, "]", line)?,
            "{" => display(cursor, "}", line)?,
            _ if word.starts_with(|c: char| c.is_alphabetic() || c == '_') => Node::leaf(Kind::Name(word), line),
            _ => return Err(unexpected),
        },
        _ => return Err(unexpected),
    };
    loop {
        node = if cursor.take("(") {
            Node::new(Kind::Call, [vec![node], cursor.items(")", argument)?].concat(), line)?
        } else if cursor.take("[") {
            Node::new(Kind::Subscript, [vec![node], cursor.items("]", subscript)?].concat(), line)?
        } else if cursor.take(".") {
            Node::new(Kind::Field(cursor.name()?), vec![node], line)?
        } else {
            return Ok(node);
        };
    }
}

fn dotted(cursor: &mut Cursor) -> Result<String, Problem> {
    let mut path = if cursor.take("*") { "*".into() } else { cursor.name()? };
    while cursor.take(".") {
        path = format!("{path}.{}", cursor.name()?);
    }
    Ok(path)
}

fn import(cursor: &mut Cursor, line: usize) -> Parsed {
    let from = cursor.take("from").then(|| dotted(cursor)).transpose()?;
    cursor.expect("import")?;
    let (is_bracketed, mut parts) = (cursor.take("("), Vec::new());
    while parts.is_empty() || cursor.take(",") && cursor.word(0) != ")" {
        let path = dotted(cursor)?;
        let alias = cursor.take("as").then(|| cursor.name()).transpose()?;
        let own = if alias.is_some() { &path } else { path.split('.').next().unwrap_or_default() };
        let full = from.as_ref().map_or(own.to_string(), |from| format!("{from}.{own}"));
        parts.push(Node::leaf(Kind::Import(alias.unwrap_or(own.into()), full), line));
    }
    if is_bracketed {
        cursor.expect(")")?;
    }
    Node::new(Kind::Block, parts, line)
}

fn simple(cursor: &mut Cursor) -> Parsed {
    let line = cursor.line();
    let rest = |cursor: &mut Cursor| {
        cursor.advance();
        if *cursor.ahead(0) == Token::Newline { Ok(cursor.leaf(Kind::Nothing)) } else { tuple(cursor, item) }
    };
    match cursor.word(0) {
        "import" | "from" => return import(cursor, line),
        "return" => return Node::new(Kind::Return, vec![rest(cursor)?], line),
        "global" | "nonlocal" => return Node::new(Kind::Global, vec![rest(cursor)?], line),
        "break" | "continue" => return rest(cursor).map(|_| Node::leaf(Kind::Jump, line)),
        "yield" => {
            return Node::new(
                Kind::Return,
                vec![Node::new(Kind::Other("yield is not translated. Return a list."), vec![rest(cursor)?], line)?],
                line,
            );
        }
        "pass" | "assert" | "raise" | "del" => return rest(cursor).map(|_| Node::leaf(Kind::Nothing, line)),
        _ => {}
    }
    let target = tuple(cursor, item)?;
    if cursor.take(":") {
        expression(cursor)?;
    }
    let update = cursor.word(0).strip_suffix('=').and_then(infix);
    if let Some((_, Kind::Operation(operator))) = update {
        cursor.advance();
        return Node::new(Kind::Update(operator), vec![target, tuple(cursor, item)?], line);
    }
    if cursor.take("=") { Node::new(Kind::Assign, vec![target, cursor.nested(simple)?], line) } else { Ok(target) }
}

/// The statements of one line.
fn line_of(cursor: &mut Cursor) -> Result<Vec<Node>, Problem> {
    let mut parts = vec![cursor.nested(simple)?];
    while cursor.take(";") && *cursor.ahead(0) != Token::Newline {
        parts.push(cursor.nested(simple)?);
    }
    if cursor.take_token(&Token::Newline) { Ok(parts) } else { Err(cursor.unexpected()) }
}

fn statements(cursor: &mut Cursor, close: &Token) -> Parsed {
    let (line, mut parts) = (cursor.line(), Vec::new());
    while !cursor.take_token(close) {
        match cursor.word(0) {
            "if" | "for" | "while" | "def" | "with" | "try" | "class" | "@" => parts.push(cursor.nested(compound)?),
            _ => parts.extend(line_of(cursor)?),
        }
    }
    Node::new(Kind::Block, parts, line)
}

fn suite(cursor: &mut Cursor) -> Parsed {
    cursor.expect(":")?;
    let line = cursor.line();
    if !cursor.take_token(&Token::Newline) {
        return Node::new(Kind::Block, line_of(cursor)?, line);
    }
    if cursor.take_token(&Token::Indent) { statements(cursor, &Token::Dedent) } else { Err(cursor.unexpected()) }
}

/// The suite after a heading that says nothing of the model.
fn suite_after_heading(cursor: &mut Cursor) -> Parsed {
    while cursor.word(0) != ":" {
        if !cursor.take("as") && !cursor.take(",") {
            operation(cursor, OR)?;
        }
    }
    suite(cursor)
}

fn compound(cursor: &mut Cursor) -> Parsed {
    let (line, word) = (cursor.line(), cursor.word(0).to_string());
    cursor.advance();
    let defined =
        |name: String, value: Node| Node::new(Kind::Assign, vec![Node::leaf(Kind::Name(name), line), value], line);
    match word.as_str() {
        "if" | "elif" => {
            let (test, then) = (expression(cursor)?, suite(cursor)?);
            let otherwise = match cursor.word(0) == "elif" {
                true => cursor.nested(compound)?,
                false if cursor.take("else") => suite(cursor)?,
                false => Node::leaf(Kind::Nothing, line),
            };
            Node::new(Kind::If, vec![test, then, otherwise], line)
        }
        "for" => Node::new(Kind::For, vec![loop_target(cursor)?, tuple(cursor, expression)?, suite(cursor)?], line),
        "while" => Node::new(Kind::While, vec![expression(cursor)?, suite(cursor)?], line),
        "def" => {
            let name = cursor.name()?;
            cursor.expect("(")?;
            let mut parts = cursor.items(")", |cursor| formal(cursor, true))?;
            cursor.take("->").then(|| expression(cursor)).transpose()?;
            parts.push(suite(cursor)?);
            defined(name, Node::new(Kind::Function, parts, line)?)
        }
        "class" => {
            let name = cursor.name()?;
            let advice = "A class is not translated. Use a plain function, and a dictionary for its values.";
            defined(name, Node::new(Kind::Other(advice), vec![suite_after_heading(cursor)?], line)?)
        }
        "@" => {
            let is_harmless = line_of(cursor)?[0]
                .all()
                .iter()
                .any(|node| matches!(&node.kind, Kind::Name(name) | Kind::Field(name) if COMPILERS.contains(&&**name)));
            let mut definition = cursor.nested(compound)?;
            if let Some(value) = definition.parts.get_mut(1).filter(|_| !is_harmless) {
                value.kind = Kind::Other("A decorator may change its function, and is not translated. Remove it.");
            }
            Ok(definition)
        }
        "with" | "try" => {
            let mut parts = vec![suite_after_heading(cursor)?];
            while word == "try" && ["except", "else", "finally"].contains(&cursor.word(0)) {
                let is_handler = cursor.name()? == "except";
                parts.extend(Some(suite_after_heading(cursor)?).filter(|_| !is_handler));
            }
            Node::new(Kind::Block, parts, line)
        }
        _ => Err(cursor.unexpected()),
    }
}

pub(super) fn parse(text: &str) -> Parsed {
    statements(&mut Cursor::new(text, Source::Python, 1)?, &Token::End)
}
