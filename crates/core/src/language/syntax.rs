//! Expressions as they are written, and their parser.

use super::tokens::{Placed, Token};
use crate::base::{Error, Place, Result, limits};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Function {
    Exp,
    Ln,
    Log10,
    Log2,
    Sqrt,
    Abs,
    Sign,
    Sin,
    Cos,
    Tan,
    Atan,
    Tanh,
    Min,
    Max,
    Pow,
}

pub(crate) const FUNCTIONS: [(&str, Function); 16] = [
    ("exp", Function::Exp),
    ("log", Function::Ln),
    ("ln", Function::Ln),
    ("log10", Function::Log10),
    ("log2", Function::Log2),
    ("sqrt", Function::Sqrt),
    ("abs", Function::Abs),
    ("sign", Function::Sign),
    ("sin", Function::Sin),
    ("cos", Function::Cos),
    ("tan", Function::Tan),
    ("atan", Function::Atan),
    ("tanh", Function::Tanh),
    ("min", Function::Min),
    ("max", Function::Max),
    ("pow", Function::Pow),
];

impl Function {
    pub fn named(name: &str) -> Option<Self> {
        FUNCTIONS.iter().find(|(known, _)| *known == name).map(|(_, function)| *function)
    }

    pub fn name(self) -> &'static str {
        FUNCTIONS.iter().find(|(_, function)| *function == self).map_or("", |(name, _)| name)
    }

    fn arity(self) -> usize {
        if self >= Self::Min { 2 } else { 1 }
    }

    /// A function of one argument ignores `b`.
    pub fn apply(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Exp => libm::exp(a),
            Self::Ln => libm::log(a),
            Self::Log10 => libm::log10(a),
            Self::Log2 => libm::log2(a),
            Self::Sqrt => a.sqrt(),
            Self::Abs => a.abs(),
            Self::Sign => f64::from(i8::from(a > 0.0) - i8::from(a < 0.0)),
            Self::Sin => libm::sin(a),
            Self::Cos => libm::cos(a),
            Self::Tan => libm::tan(a),
            Self::Atan => libm::atan(a),
            Self::Tanh => libm::tanh(a),
            Self::Min => a.min(b),
            Self::Max => a.max(b),
            Self::Pow => libm::pow(a, b),
        }
    }
}

/// Sums and products are lists, so that a long one is not a deep one.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Expr {
    Number(f64),
    Name(String, Place),
    /// Each term, and whether it is subtracted.
    Sum(Vec<(bool, Expr)>),
    /// Each factor, and whether it divides.
    Product(Vec<(bool, Expr)>),
    Call(Function, Vec<Expr>),
}

impl Expr {
    pub fn visit_names<'a>(&'a self, visit: &mut dyn FnMut(&'a str, Place)) {
        match self {
            Self::Number(_) => {}
            Self::Name(name, place) => visit(name, *place),
            Self::Sum(parts) | Self::Product(parts) => parts.iter().for_each(|(_, part)| part.visit_names(visit)),
            Self::Call(_, arguments) => arguments.iter().for_each(|argument| argument.visit_names(visit)),
        }
    }

    /// As text, with `spell` giving each name, function and number, and `power` the sign for raising.
    pub fn written(&self, spell: &dyn Fn(&str) -> String, power: &str) -> String {
        let bare = |expr: &Self| expr.written(spell, power);
        let inner = |expr: &Self| match expr {
            Self::Sum(_) | Self::Product(_) | Self::Call(Function::Pow, _) => format!("({})", bare(expr)),
            _ => bare(expr),
        };
        match self {
            Self::Number(value) => spell(&crate::base::words::exact(*value)),
            Self::Name(name, _) => spell(name),
            Self::Sum(terms) => {
                let sign = |i: usize, minus: bool| [["", "-"], [" + ", " - "]][usize::from(i > 0)][usize::from(minus)];
                let term = |term: &Self| if matches!(term, Self::Sum(_)) { inner(term) } else { bare(term) };
                terms.iter().enumerate().map(|(i, (minus, part))| sign(i, *minus).to_string() + &term(part)).collect()
            }
            Self::Product(factors) => {
                let sign = |i: usize, divides: bool| {
                    if divides {
                        "/"
                    } else if i > 0 {
                        "*"
                    } else {
                        ""
                    }
                };
                factors
                    .iter()
                    .enumerate()
                    .map(|(i, (divides, factor))| sign(i, *divides).to_string() + &inner(factor))
                    .collect()
            }
            Self::Call(Function::Pow, parts) => format!("{}{power}{}", inner(&parts[0]), inner(&parts[1])),
            Self::Call(function, parts) => {
                format!("{}({})", spell(function.name()), parts.iter().map(bare).collect::<Vec<_>>().join(", "))
            }
        }
    }

    /// Evaluates term by term: slow, but plain enough to check the tape against.
    pub fn value(&self, name: &dyn Fn(&str) -> f64) -> f64 {
        match self {
            Self::Number(value) => *value,
            Self::Name(text, _) => name(text),
            Self::Sum(terms) => {
                terms.iter().map(|(minus, term)| term.value(name) * if *minus { -1.0 } else { 1.0 }).sum()
            }
            Self::Product(factors) => factors.iter().fold(1.0, |product, (divides, factor)| {
                if *divides { product / factor.value(name) } else { product * factor.value(name) }
            }),
            Self::Call(function, arguments) => {
                function.apply(arguments[0].value(name), arguments.get(1).map_or(0.0, |b| b.value(name)))
            }
        }
    }
}

/// Parses all of `tokens`. `end` is the place just past them; `N(t)` means `N` for the given `variables`.
pub(crate) fn parse(tokens: &[Placed], end: Place, variables: &[String]) -> Result<Expr> {
    let mut parser = Parser { rest: tokens, end, variables, depth: 0 };
    let expr = parser.sum()?;
    let problem = match parser.rest.first() {
        None => return Ok(expr),
        Some((Token::Sign(')'), _)) => "This bracket closes nothing. Remove it, or add its “(”.",
        Some((Token::Sign('='), _)) => "A line holds one equation. Put this one on a line of its own.",
        Some((Token::Sign(','), _)) => "A comma cannot stand here. Write decimals with a point, as in 0.5.",
        Some(_) => "This cannot follow what is before it. Is a sign such as + or * missing?",
    };
    Err(Error::at(parser.place(), problem))
}

/// Parses one line of our own maths.
pub(crate) fn parse_text(text: &str) -> Result<Expr> {
    parse(&super::tokens::tokens(text, 1)?, Place { line: 1, column: text.len() + 1 }, &[])
}

struct Parser<'a> {
    rest: &'a [Placed],
    end: Place,
    variables: &'a [String],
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
            } else if matches!(self.rest.first(), Some((Token::Name(_) | Token::Sign('('), _))) {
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
                let inner = self.nested(Self::sum)?;
                self.close(place).map(|()| inner)
            }
            Token::Name(name) => match Function::named(name) {
                Some(function) => self.call(function, name, place),
                None => self.name(name, place),
            },
            _ => Err(missing()),
        }
    }

    fn name(&mut self, name: &str, place: Place) -> Result<Expr> {
        if let [(Token::Sign('('), _), (Token::Name(inner), _), (next, _), rest @ ..] = self.rest
            && inner == "t"
        {
            let variable = self.variables.iter().any(|known| known == name);
            if !variable || *next != Token::Sign(')') {
                let problem = if variable { "Delays are not supported" } else { "Only a variable takes (t)" };
                return Err(Error::at(place, format!("{problem}. Write {name} alone, or {name}*(…) to multiply.")));
            }
            self.rest = rest;
        }
        Ok(Expr::Name(name.into(), place))
    }

    fn call(&mut self, function: Function, name: &str, place: Place) -> Result<Expr> {
        let example = if function.arity() == 2 { "a, b" } else { "x" };
        let misuse = || Error::at(place, format!("{name} is a function: write {name}({example})."));
        let opened = self.place();
        if !self.take('(') {
            return Err(misuse());
        }
        let mut arguments = vec![self.nested(Self::sum)?];
        while self.take(',') {
            arguments.push(self.nested(Self::sum)?);
        }
        self.close(opened)?;
        if arguments.len() == function.arity() { Ok(Expr::Call(function, arguments)) } else { Err(misuse()) }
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
