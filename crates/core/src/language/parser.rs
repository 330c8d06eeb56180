//! From tokens to an expression.

use super::function::Function;
use super::mistakes;
use super::syntax::{Expr, Test};
use super::tokens::{Placed, Token};
use crate::base::{Error, Place, Result, limits};

/// The names that a model text declares. They win over the words `if`, `and`, `floor` and the like.
#[derive(Default)]
pub(crate) struct Names {
    pub variables: Vec<String>,
    /// Its parameters and named expressions.
    pub others: Vec<String>,
}

impl Names {
    pub fn declares(&self, name: &str) -> bool {
        self.variables.iter().chain(&self.others).any(|known| known == name)
    }
}

/// Parses all of `tokens`. `end` is the place just past them; `N(t)` means `N` for a variable.
pub(crate) fn parse(tokens: &[Placed], end: Place, names: &Names) -> Result<Expr> {
    let mut parser = Parser { rest: tokens, end, names, depth: 0 };
    let expr = parser.either()?;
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
}

impl Parser<'_> {
    fn place(&self) -> Place {
        self.rest.first().map_or(self.end, |(_, place)| *place)
    }

    fn take(&mut self, sign: char) -> bool {
        let found = matches!(self.rest.first(), Some((Token::Sign(c), _)) if *c == sign);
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

    fn product(&mut self) -> Result<Expr> {
        let mut factors = vec![(false, self.power()?)];
        loop {
            let divides = self.take('/');
            if divides || self.take('*') {
                factors.push((divides, self.signed_power()?));
            } else if matches!(self.rest.first(), Some((Token::Name(_) | Token::Sign('('), _)))
                && !self.is_at("and")
                && !self.is_at("or")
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
            Token::Sign('(') => {
                let inner = self.nested(Self::either)?;
                self.close(place).map(|()| inner)
            }
            Token::Name(name) if self.names.declares(name) && !Function::is_reserved(name) => self.name(name, place),
            Token::Name(name) if name == "if" || name == "ifelse" => {
                let parts = self.arguments(name, "test, a, b", place)?;
                Ok(Expr::If(parts.try_into().map_err(|_| missing())?))
            }
            Token::Name(name) => match Function::named(name) {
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

    fn name(&mut self, name: &str, place: Place) -> Result<Expr> {
        if let [(Token::Sign('('), _), (Token::Name(inner), _), (next, _), rest @ ..] = self.rest
            && inner == "t"
        {
            let variable = self.names.variables.iter().any(|known| known == name);
            if !variable || *next != Token::Sign(')') {
                let problem = if variable { "Delays are not supported" } else { "Only a variable takes (t)" };
                return Err(Error::at(place, format!("{problem}. Write {name} alone, or {name}*(…) to multiply.")));
            }
            self.rest = rest;
        }
        Ok(Expr::Name(name.into(), place))
    }

    /// As many arguments as `example` has.
    fn arguments(&mut self, name: &str, example: &str, place: Place) -> Result<Vec<Expr>> {
        let misuse = || Error::at(place, format!("{name} is a function: write {name}({example})."));
        let opened = self.place();
        if !self.take('(') {
            return Err(misuse());
        }
        let mut arguments = vec![self.nested(Self::either)?];
        while self.take(',') {
            arguments.push(self.nested(Self::either)?);
        }
        self.close(opened)?;
        if arguments.len() == example.split(',').count() { Ok(arguments) } else { Err(misuse()) }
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
