//! From tokens to an expression.

use super::function::Function;
use super::mistakes;
use super::names::Names;
use super::syntax::{Expr, Loop, Shorthand, Test};
use super::tokens::{Placed, Token, bracketed};
use crate::base::{Error, Place, Result, limits};

/// The words that are called as functions are, but stand for something longer, with an example of their arguments.
const CALLED_WORDS: [(&str, &[&str]); 3] = [("every", &["n"]), ("near", &["S", "S, radius"]), ("gap", &["share"])];

/// Parses all of `tokens`. `end` is the place just past them; `N(t)` means `N` for a variable.
pub(crate) fn parse(tokens: &[Placed], end: Place, names: &Names) -> Result<Expr> {
    whole(tokens, end, names, Parser::either)
}

/// Parses one `for` clause or more.
pub(super) fn parse_loops(tokens: &[Placed], end: Place, names: &Names) -> Result<Vec<Loop>> {
    whole(tokens, end, names, Parser::loops)
}

/// Whether `tokens` begin with `for j in`.
pub(super) fn begins_loop(tokens: &[Placed]) -> bool {
    matches!(tokens, [(Token::Name(a), _), (Token::Name(_), _), (Token::Name(b), _), ..] if a == "for" && b == "in")
}

fn whole<'a, T>(
    tokens: &'a [Placed],
    end: Place,
    names: &'a Names,
    part: fn(&mut Parser<'a>) -> Result<T>,
) -> Result<T> {
    let mut parser = Parser { rest: tokens, end, names, depth: 0, is_in_bound: false };
    let expr = part(&mut parser)?;
    let problem = match parser.rest.first() {
        None => return Ok(expr),
        Some((Token::Sign(')'), _)) => "This bracket closes nothing. Remove it, or add its “(”.",
        Some((Token::Sign('='), _)) => {
            "A line holds one equation. Put this one on a line of its own, or write == to compare."
        }
        Some((Token::Sign(','), _)) => "A comma cannot stand here. Write decimals with a point, as in 0.5.",
        Some(_) => "This cannot follow what is before it. Is a sign such as + or * missing?",
    };
    Err(Error::at(parser.place(), problem))
}

/// Parses one line of our own maths.
pub(crate) fn parse_text(text: &str) -> Result<Expr> {
    parse(&super::tokens::tokens(text, 1)?, Place { line: 1, column: text.len() + 1 }, &Names::default())
}

fn has_test(expr: &Expr) -> bool {
    match expr {
        Expr::Number(_) | Expr::Name(..) => false,
        Expr::Shorthand(shorthand) => match &**shorthand {
            Shorthand::Member { subscripts, .. } => subscripts.iter().any(has_test),
            Shorthand::Call { subscripts, arguments, .. } => subscripts.iter().chain(arguments).any(has_test),
            Shorthand::Fold { body, loops, .. } => {
                let in_loop = |one: &Loop| has_test(&one.from) || has_test(&one.to) || one.only.is_some();
                has_test(body) || loops.iter().any(in_loop)
            }
        },
        Expr::Sum(parts) | Expr::Product(parts) => parts.iter().any(|(_, part)| has_test(part)),
        Expr::Call(_, parts) => parts.iter().any(has_test),
        Expr::Test(..) | Expr::If(_) => true,
    }
}

struct Parser<'a> {
    rest: &'a [Placed],
    end: Place,
    names: &'a Names,
    depth: usize,
    /// Whether an `if` here begins a loop's test.
    is_in_bound: bool,
}

fn shorthand(shorthand: Shorthand) -> Expr {
    Expr::Shorthand(Box::new(shorthand))
}

impl Parser<'_> {
    fn place(&self) -> Place {
        self.rest.first().map_or(self.end, |(_, place)| *place)
    }

    fn take(&mut self, sign: char) -> bool {
        let found = matches!(self.rest.first(), Some((Token::Sign(c), _)) if *c == sign || (*c, sign) == ('[', '('));
        self.rest = &self.rest[usize::from(found)..];
        found
    }

    fn nested(&mut self, parse: fn(&mut Self) -> Result<Expr>) -> Result<Expr> {
        if self.depth == limits::NESTING {
            let limit = limits::NESTING;
            return Err(Error::at(
                self.place(),
                format!("This is nested too deep: the limit is {limit}. Name a part of it."),
            ));
        }
        self.depth += 1;
        let expr = parse(self);
        self.depth -= 1;
        expr
    }

    /// Takes a run of signs, and says whether they amount to a minus.
    fn signs(&mut self) -> bool {
        let mut minus = false;
        loop {
            if self.take('-') {
                minus = !minus;
            } else if !self.take('+') {
                return minus;
            }
        }
    }

    /// Whether `word` comes next as a word of the language.
    fn is_at(&self, word: &str) -> bool {
        matches!(self.rest.first(), Some((Token::Name(name), _)) if name == word && !self.names.declares(word))
    }

    fn take_word(&mut self, word: &str) -> bool {
        let found = self.is_at(word);
        self.rest = &self.rest[usize::from(found)..];
        found
    }

    /// Parts joined by `test`, which is written as its word or as `sign`.
    fn joined(&mut self, test: Test, sign: char, part: fn(&mut Self) -> Result<Expr>) -> Result<Expr> {
        let mut parts = vec![part(self)?];
        while self.take_word(test.sign()) || self.take(sign) {
            parts.push(part(self)?);
        }
        Ok(if parts.len() == 1 { parts.remove(0) } else { Expr::Test(test, parts) })
    }

    fn either(&mut self) -> Result<Expr> {
        self.joined(Test::Or, '|', |parser| parser.joined(Test::And, '&', Self::negation))
    }

    fn negation(&mut self) -> Result<Expr> {
        if self.take_word("not") || self.take('!') {
            return Ok(Expr::Test(Test::Not, vec![self.nested(Self::negation)?]));
        }
        self.comparison()
    }

    /// `a < t < b` means what it does on paper.
    fn comparison(&mut self) -> Result<Expr> {
        let mut left = self.sum()?;
        let mut tests = Vec::new();
        while let Some(((Token::Comparison(test), place), rest)) = self.rest.split_first() {
            if tests.len() == 2 {
                return Err(Error::at(*place, "This is a third comparison in a row. Join them with “and”."));
            }
            self.rest = rest;
            let right = self.sum()?;
            // The middle of a chain is used twice, so chains inside it would double at every level.
            if tests.len() == 1 && has_test(&left) {
                return Err(Error::at(*place, "The middle of this chain holds a comparison. Give that part a name."));
            }
            tests.push(Expr::Test(*test, vec![left, right.clone()]));
            left = right;
        }
        Ok(match tests.len() {
            0 => left,
            1 => tests.remove(0),
            _ => Expr::Test(Test::And, tests),
        })
    }

    fn sum(&mut self) -> Result<Expr> {
        let mut terms = vec![(self.signs(), self.product()?)];
        while matches!(self.rest.first(), Some((Token::Sign('+' | '-'), _))) {
            terms.push((self.signs(), self.product()?));
        }
        Ok(if terms.len() == 1 && !terms[0].0 { terms.remove(0).1 } else { Expr::Sum(terms) })
    }

    /// Whether the next word belongs to the language, and so begins no factor.
    fn is_at_keyword(&self) -> bool {
        begins_loop(self.rest) || self.is_in_bound && self.is_at("if") || self.is_at("and") || self.is_at("or")
    }

    fn product(&mut self) -> Result<Expr> {
        let mut factors = vec![(false, self.power()?)];
        loop {
            let divides = self.take('/');
            if divides || self.take('*') {
                factors.push((divides, self.signed_power()?));
            } else if matches!(self.rest.first(), Some((Token::Name(_) | Token::Sign('(' | '['), _)))
                && !self.is_at_keyword()
            {
                if factors.last().is_some_and(|(divides, _)| *divides) {
                    return Err(Error::at(self.place(), "Is this above or below the line? Write a/(b*c) or a/b*c."));
                }
                factors.push((false, self.power()?));
            } else {
                return Ok(if factors.len() == 1 { factors.remove(0).1 } else { Expr::Product(factors) });
            }
        }
    }

    fn signed_power(&mut self) -> Result<Expr> {
        Ok(if self.signs() { Expr::Sum(vec![(true, self.power()?)]) } else { self.power()? })
    }

    fn power(&mut self) -> Result<Expr> {
        let base = self.atom()?;
        Ok(if self.take('^') { Expr::Call(Function::Pow, vec![base, self.nested(Self::signed_power)?]) } else { base })
    }

    fn close(&mut self, opened: Place) -> Result<()> {
        match self.rest.first() {
            None => Err(Error::at(opened, "This bracket is never closed. Add a “)”.")),
            Some(_) if self.take(')') => Ok(()),
            Some((Token::Sign(','), place)) => Err(Error::at(*place, "Write decimals with a point, as in 0.5.")),
            Some((_, place)) => Err(Error::at(*place, "A “)” or a sign such as * is missing here.")),
        }
    }

    fn atom(&mut self) -> Result<Expr> {
        let place = self.place();
        let missing = || Error::at(place, "A number, a name or a “(” is missing here.");
        let ((token, _), rest) = self.rest.split_first().ok_or_else(missing)?;
        self.rest = rest;
        match token {
            Token::Number(value) => Ok(Expr::Number(*value)),
            Token::Sign('(' | '[') => {
                let inner = self.nested(Self::either)?;
                self.close(place).map(|()| inner)
            }
            Token::Name(name) if self.names.functions.contains(name) => {
                let subscripts = if self.names.indexed.contains(name) { self.subscripts()? } else { Vec::new() };
                let arguments = self.list(|| Error::at(place, format!("{name} is a function: write {name}(…).")))?;
                Ok(shorthand(Shorthand::Call { name: name.clone(), subscripts, arguments, place }))
            }
            Token::Name(name) if self.is_subscripted(name) => {
                let subscripts = self.subscripts()?;
                self.skip_time(name, place)?;
                Ok(shorthand(Shorthand::Member { name: name.clone(), subscripts, place }))
            }
            Token::Name(name) if self.names.declares(name) && !Function::is_reserved(name) => self.name(name, place),
            Token::Name(name) if name == "if" || name == "ifelse" => {
                let parts = self.arguments(name, "test, a, b", place)?;
                Ok(Expr::If(parts.try_into().map_err(|_| missing())?))
            }
            Token::Name(name) if self.is_called() && (name == "sum" || name == "prod") => self.fold(name, place),
            Token::Name(name) if self.is_called() && CALLED_WORDS.iter().any(|(word, _)| word == name) => {
                let examples = CALLED_WORDS.iter().find(|(word, _)| word == name).map_or(&[][..], |(_, all)| all);
                let misuse = || Error::at(place, format!("Write {name}({}).", examples.join(&format!(") or {name}("))));
                let arguments =
                    Some(self.list(misuse)?).filter(|all| all.len() <= examples.len()).ok_or_else(misuse)?;
                Ok(shorthand(Shorthand::Call { name: name.clone(), subscripts: Vec::new(), arguments, place }))
            }
            Token::Name(name) => match Function::named(name) {
                Some(function @ (Function::Min | Function::Max)) => {
                    let misuse = || Error::at(place, format!("{name} is a function: write {name}(a, b)."));
                    let parts = Some(self.list(misuse)?).filter(|parts| parts.len() > 1).ok_or_else(misuse)?;
                    Ok(Expr::extreme(function, parts))
                }
                Some(function) => {
                    let example = if function.arity() == 2 { "a, b" } else { "x" };
                    Ok(Expr::Call(function, self.arguments(name, example, place)?))
                }
                None => match mistakes::of_undeclared(name, self.rest, self.names) {
                    Some(message) => Err(Error::at(place, message)),
                    None => self.name(name, place),
                },
            },
            _ => Err(missing()),
        }
    }

    fn is_called(&self) -> bool {
        self.names.is_of_a_model() && matches!(self.rest.first(), Some((Token::Sign('(' | '['), _)))
    }

    /// `a[b]` is a product unless `a` is indexed or `b` is an index. A name that is neither can only be indexed.
    fn is_subscripted(&self, name: &str) -> bool {
        let is_square = matches!(self.rest.first(), Some((Token::Sign('['), _)));
        let Some((inside, _)) = is_square.then(|| bracketed(self.rest)).flatten() else { return false };
        let is_index = |(token, _): &Placed| matches!(token, Token::Name(inner) if self.names.indices.contains(inner));
        let is_known = self.names.declares(name) || Function::named(name).is_some();
        self.names.indexed.contains(name)
            || !Function::is_reserved(name) && inside.iter().any(is_index) && (inside.len() == 1 || !is_known)
    }

    /// `[i, j]` or `[i][j]`.
    fn subscripts(&mut self) -> Result<Vec<Expr>> {
        let (mut all, place) = (Vec::new(), self.place());
        loop {
            all.extend(self.list(|| Error::at(place, "A subscript such as [i] is missing here."))?);
            let is_another = matches!(self.rest, [(Token::Sign('['), _), (inner, _), (Token::Sign(')'), _), ..]
                if matches!(inner, Token::Number(_)) || matches!(inner, Token::Name(name) if name.len() == 1 && name != "t"));
            if !is_another {
                return Ok(all);
            }
        }
    }

    fn fold(&mut self, word: &str, place: Place) -> Result<Expr> {
        let opened = self.place();
        self.take('(');
        let body = self.nested(Self::either)?;
        if !begins_loop(self.rest) {
            return Err(Error::at(place, format!("Say what {word} runs over, as in {word}(N[j] for j in 1..n).")));
        }
        let loops = self.loops()?;
        self.close(opened)?;
        Ok(shorthand(Shorthand::Fold { multiplies: word == "prod", body, loops }))
    }

    fn loops(&mut self) -> Result<Vec<Loop>> {
        let mut loops = Vec::new();
        while let (true, [_, (Token::Name(index), place), _, rest @ ..]) = (begins_loop(self.rest), self.rest) {
            self.rest = rest;
            let outer = std::mem::replace(&mut self.is_in_bound, true);
            let from = self.nested(Self::sum)?;
            if !self.take('…') || loops.len() == limits::NESTING {
                return Err(Error::at(self.place(), "Write a range with two points, as in for j in 1..n."));
            }
            let to = self.nested(Self::sum)?;
            self.is_in_bound = outer;
            let only = self.take_word("if").then(|| self.nested(Self::either)).transpose()?;
            loops.push(Loop { index: index.clone(), from, to, only, place: *place });
        }
        Ok(loops)
    }

    /// Passes over the `(t)` of a variable.
    fn skip_time(&mut self, name: &str, place: Place) -> Result<()> {
        if let [(Token::Sign('(' | '['), _), (Token::Name(inner), _), (next, _), rest @ ..] = self.rest
            && inner == "t"
        {
            let variable = self.names.is_variable(name);
            if !variable || *next != Token::Sign(')') {
                let problem = if variable { "Delays are not supported" } else { "Only a variable takes (t)" };
                return Err(Error::at(place, format!("{problem}. Write {name} alone, or {name}*(…) to multiply.")));
            }
            self.rest = rest;
        }
        Ok(())
    }

    fn name(&mut self, name: &str, place: Place) -> Result<Expr> {
        // `N_t` and `N_{t}` are how papers write a variable.
        let stem = name.strip_suffix("_t").or(name.strip_suffix('_'));
        let name = stem.filter(|stem| !self.names.declares(name) && self.names.is_variable(stem)).unwrap_or(name);
        self.skip_time(name, place)?;
        Ok(Expr::Name(name.into(), place))
    }

    /// A list in brackets.
    fn list(&mut self, misuse: impl Fn() -> Error) -> Result<Vec<Expr>> {
        let opened = self.place();
        if !self.take('(') {
            return Err(misuse());
        }
        let mut parts = vec![self.nested(Self::either)?];
        while self.take(',') {
            parts.push(self.nested(Self::either)?);
        }
        self.close(opened).map(|()| parts)
    }

    /// As many arguments as `example` has.
    fn arguments(&mut self, name: &str, example: &str, place: Place) -> Result<Vec<Expr>> {
        let misuse = || Error::at(place, format!("{name} is a function: write {name}({example})."));
        Some(self.list(misuse)?).filter(|all| all.len() == example.split(',').count()).ok_or_else(misuse)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn maths_means_what_it_means_on_paper() {
        let name = |name: &str| if name == "alpha1" { 10.0 } else { 3.0 };
        let cases = [
            ("-x^2", -9.0),
            ("12/2*x", 18.0),
            ("2^x^2", 512.0),
            ("2**-1", 0.5),
            ("2x", 6.0),
            ("2x²", 18.0),
            ("x(1 − x)", -6.0),
            ("α₁ × 2 · x", 60.0),
            ("[x+1]{x-1}", 8.0),
            ("8-2-1", 5.0),
            ("2*-x", -6.0),
            ("max(x, 1e1) # note", 10.0),
            ("√(x^2)", 3.0),
            ("min(5, x, 4) + max(1, 2, 9, x) + np.exp(0)", 13.0),
            ("(x < 3) + 2(x <= 3) + 4(x > 2) + 8(x ≥ 4) + 16(x == 3) + 32(x != 3)", 22.0),
            ("(1 < x < 2) + 2(1 < x < 4)", 2.0),
            ("x > 4 and x > 5 or not x > 4", 1.0),
            ("!(x > 1 && x < 2) || 0", 1.0),
            ("if(x<-1, 5, 7) + ifelse(x, 1, 0)", 8.0),
            ("mod(-1, x) + 10 mod(7.5, x) + 100 floor(-0.5)", -83.0),
        ];
        for (text, value) in cases {
            assert_eq!(parse_text(text).unwrap().value(&name), value, "{text}");
        }
    }

    #[test]
    fn a_fault_is_placed_and_explained() {
        let cases = [
            ("a*(1 - b", 3, "never closed"),
            ("a + b)", 6, "closes nothing"),
            ("1/2x", 4, "above or below"),
            ("0,5*x", 2, "with a point"),
            ("exp x", 1, "exp(x)"),
            ("a +", 4, "missing"),
        ];
        for (text, column, hint) in cases {
            let error = parse_text(text).unwrap_err();
            assert_eq!(error.place.unwrap().column, column, "{text}");
            assert!(error.message.contains(hint), "{text}: {error}");
        }
    }

    #[test]
    fn nesting_stops_at_its_limit() {
        let nested = |depth: usize| parse_text(&format!("{}x{}", "(".repeat(depth), ")".repeat(depth)));
        assert!(nested(64).is_ok());
        assert!(nested(65).unwrap_err().message.contains("limit is 64"));
    }
}
