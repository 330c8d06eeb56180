//! Expressions as they are written.

use super::function::{Function, truth};
use crate::base::Place;
use crate::base::words::exact;

/// What gives 1 or 0. `and` and `or` take any number of parts, `not` one, and a comparison two.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Test {
    Less,
    AtMost,
    Greater,
    AtLeast,
    Equal,
    Unequal,
    And,
    Or,
    Not,
}

impl Test {
    pub fn sign(self) -> &'static str {
        ["<", "<=", ">", ">=", "==", "!=", "and", "or", "not"][self as usize]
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
    Test(Test, Vec<Expr>),
    /// The test, the value if it is not 0, and the value if it is.
    If(Box<[Expr; 3]>),
}

/// How an expression is written out.
pub(crate) trait Dialect {
    /// A name, a function's name or a number.
    fn word(&self, word: &str) -> String;

    /// The text of an expression that it writes in a way of its own. That text must need no brackets round it.
    fn idiom(&self, _: &Expr) -> Option<String> {
        None
    }
}

/// A function that respells words writes the model language.
impl<F: Fn(&str) -> String> Dialect for F {
    fn word(&self, word: &str) -> String {
        self(word)
    }
}

impl Expr {
    pub fn visit_names<'a>(&'a self, visit: &mut dyn FnMut(&'a str, Place)) {
        match self {
            Self::Number(_) => {}
            Self::Name(name, place) => visit(name, *place),
            Self::Sum(parts) | Self::Product(parts) => parts.iter().for_each(|(_, part)| part.visit_names(visit)),
            Self::Call(_, parts) | Self::Test(_, parts) => parts.iter().for_each(|part| part.visit_names(visit)),
            Self::If(parts) => parts.iter().for_each(|part| part.visit_names(visit)),
        }
    }

    /// Whether any of its names passes `test`.
    pub fn mentions(&self, test: impl Fn(&str) -> bool) -> bool {
        let mut found = false;
        self.visit_names(&mut |name, _| found |= test(name));
        found
    }

    /// As text that can stand as a factor.
    pub fn enclosed(&self, dialect: &dyn Dialect) -> String {
        dialect.idiom(self).unwrap_or_else(|| match self {
            Self::Sum(_) | Self::Product(_) | Self::Call(Function::Pow, _) => format!("({})", self.written(dialect)),
            _ => self.written(dialect),
        })
    }

    pub fn written(&self, dialect: &dyn Dialect) -> String {
        if let Some(text) = dialect.idiom(self) {
            return text;
        }
        let list = |parts: &[Self], between: &str| {
            parts.iter().map(|part| part.written(dialect)).collect::<Vec<_>>().join(between)
        };
        match self {
            Self::Number(value) => dialect.word(&exact(*value)),
            Self::Name(name, _) => dialect.word(name),
            Self::Sum(terms) => {
                let term = |(i, (minus, term)): (usize, &(bool, Self))| {
                    let sign = [["", "-"], [" + ", " - "]][usize::from(i > 0)][usize::from(*minus)];
                    let text =
                        if matches!(term, Self::Sum(_)) { term.enclosed(dialect) } else { term.written(dialect) };
                    format!("{sign}{text}")
                };
                terms.iter().enumerate().map(term).collect()
            }
            Self::Product(factors) => {
                let factor = |(i, (divides, factor)): (usize, &(bool, Self))| {
                    let sign = [["", "/"], ["*", "/"]][usize::from(i > 0)][usize::from(*divides)];
                    format!("{sign}{}", factor.enclosed(dialect))
                };
                factors.iter().enumerate().map(factor).collect()
            }
            Self::Call(Function::Pow, parts) => {
                format!("{}^{}", parts[0].enclosed(dialect), parts[1].enclosed(dialect))
            }
            Self::Call(function, parts) => format!("{}({})", dialect.word(function.name()), list(parts, ", ")),
            Self::Test(Test::Not, parts) => format!("(not {})", parts[0].written(dialect)),
            Self::Test(test, parts) => format!("({})", list(parts, &format!(" {} ", test.sign()))),
            Self::If(parts) => format!("if({})", list(&parts[..], ", ")),
        }
    }

    /// Evaluates term by term: slow, but plain enough to check the tape against.
    pub fn value(&self, name: &dyn Fn(&str) -> f64) -> f64 {
        let holds = |part: &Self| part.value(name) != 0.0;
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
            Self::Test(test, parts) => truth(match test {
                Test::Less => parts[0].value(name) < parts[1].value(name),
                Test::AtMost => parts[0].value(name) <= parts[1].value(name),
                Test::Greater => parts[0].value(name) > parts[1].value(name),
                Test::AtLeast => parts[0].value(name) >= parts[1].value(name),
                Test::Equal => parts[0].value(name) == parts[1].value(name),
                Test::Unequal => parts[0].value(name) != parts[1].value(name),
                Test::And => parts.iter().all(holds),
                Test::Or => parts.iter().any(holds),
                Test::Not => !holds(&parts[0]),
            }),
            Self::If(parts) => parts[if holds(&parts[0]) { 1 } else { 2 }].value(name),
        }
    }
}
