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
    pub fn comparison(sign: &str) -> Option<Self> {
        let all = [Self::Less, Self::AtMost, Self::Greater, Self::AtLeast, Self::Equal, Self::Unequal];
        all.into_iter().find(|test| test.sign() == sign)
    }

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
    /// Only before a file is expanded.
    Shorthand(Box<Shorthand>),
}

/// `for j in 1..n`, perhaps with `if j != i`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Loop {
    pub index: String,
    pub from: Expr,
    pub to: Expr,
    pub only: Option<Expr>,
    pub place: Place,
}

/// What stands for a longer expression.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Shorthand {
    /// `N[i]`.
    Member { name: String, subscripts: Vec<Expr>, place: Place },
    /// A function of the text's own, or `every`, `near` or `gap`.
    Call { name: String, subscripts: Vec<Expr>, arguments: Vec<Expr>, place: Place },
    /// `sum(… for …)`, or `prod`.
    Fold { multiplies: bool, body: Expr, loops: Vec<Loop> },
}

impl Loop {
    /// Visits the names in `loops` and then in what they enclose, but no index where a loop has bound it.
    pub fn visit_unbound<'a>(loops: &'a [Self], enclosed: &[&'a Expr], visit: &mut dyn FnMut(&'a str, Place)) {
        let mut within = |depth: usize, expr: &'a Expr| {
            expr.visit_names(&mut |name, place| {
                if loops[..depth].iter().all(|one| one.index != name) {
                    visit(name, place);
                }
            });
        };
        for (depth, one) in loops.iter().enumerate() {
            within(depth, &one.from);
            within(depth, &one.to);
            one.only.iter().for_each(|test| within(depth + 1, test));
        }
        enclosed.iter().for_each(|expr| within(loops.len(), expr));
    }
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
            Self::Shorthand(shorthand) => match &**shorthand {
                Shorthand::Member { subscripts, .. } => subscripts.iter().for_each(|part| part.visit_names(visit)),
                Shorthand::Call { subscripts, arguments, .. } => {
                    subscripts.iter().chain(arguments).for_each(|part| part.visit_names(visit));
                }
                Shorthand::Fold { body, loops, .. } => Loop::visit_unbound(loops, &[body], visit),
            },
        }
    }

    pub fn name(name: impl Into<String>) -> Self {
        Self::Name(name.into(), Place::default())
    }

    pub fn sum(terms: impl IntoIterator<Item = Self>) -> Self {
        let mut terms: Vec<(bool, Self)> = terms.into_iter().map(|term| (false, term)).collect();
        match terms.len() {
            0 => Self::Number(0.0),
            1 => terms.remove(0).1,
            _ => Self::Sum(terms),
        }
    }

    pub fn product(factors: impl IntoIterator<Item = Self>) -> Self {
        let mut factors: Vec<(bool, Self)> = factors.into_iter().map(|factor| (false, factor)).collect();
        match factors.len() {
            0 => Self::Number(1.0),
            1 => factors.remove(0).1,
            _ => Self::Product(factors),
        }
    }

    pub fn minus(self, other: Self) -> Self {
        Self::Sum(vec![(false, self), (true, other)])
    }

    pub fn over(self, other: Self) -> Self {
        Self::Product(vec![(false, self), (true, other)])
    }

    /// The least or the greatest of many, in pairs, so that a long list is not a deep one.
    pub fn extreme(function: Function, mut parts: Vec<Self>) -> Self {
        if parts.len() == 1 {
            return parts.remove(0);
        }
        let later = parts.split_off(parts.len() / 2);
        Self::Call(function, vec![Self::extreme(function, parts), Self::extreme(function, later)])
    }

    /// The same operation on other parts. A number, a name or a shorthand has none.
    pub fn with_parts<E>(&self, change: &mut dyn FnMut(&Self) -> Result<Self, E>) -> Result<Self, E> {
        let mut flagged = |parts: &[(bool, Self)]| -> Result<Vec<(bool, Self)>, E> {
            parts.iter().map(|(flag, part)| Ok((*flag, change(part)?))).collect()
        };
        Ok(match self {
            Self::Number(_) | Self::Name(..) | Self::Shorthand(_) => self.clone(),
            Self::Sum(terms) => Self::Sum(flagged(terms)?),
            Self::Product(factors) => Self::Product(flagged(factors)?),
            Self::Call(function, parts) => Self::Call(*function, parts.iter().map(change).collect::<Result<_, _>>()?),
            Self::Test(test, parts) => Self::Test(*test, parts.iter().map(change).collect::<Result<_, _>>()?),
            Self::If(parts) => Self::If(Box::new([change(&parts[0])?, change(&parts[1])?, change(&parts[2])?])),
        })
    }

    /// How many numbers, names and operations it has.
    pub fn size(&self) -> usize {
        1 + match self {
            Self::Number(_) | Self::Name(..) | Self::Shorthand(_) => 0,
            Self::Sum(parts) | Self::Product(parts) => parts.iter().map(|(_, part)| part.size()).sum(),
            Self::Call(_, parts) | Self::Test(_, parts) => parts.iter().map(Self::size).sum(),
            Self::If(parts) => parts.iter().map(Self::size).sum(),
        }
    }

    /// How deep its operations nest.
    pub fn depth(&self) -> usize {
        let deepest = match self {
            Self::Number(_) | Self::Name(..) | Self::Shorthand(_) => None,
            Self::Sum(parts) | Self::Product(parts) => parts.iter().map(|(_, part)| part.depth()).max(),
            Self::Call(_, parts) | Self::Test(_, parts) => parts.iter().map(Self::depth).max(),
            Self::If(parts) => parts.iter().map(Self::depth).max(),
        };
        1 + deepest.unwrap_or(0)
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
            Self::Number(value) if *value < 0.0 => format!("({})", self.written(dialect)),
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
            Self::Shorthand(_) => "…".into(),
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
            // A test that fails switches the rest off, even where the rest is undefined.
            Self::Product(factors)
                if factors.iter().any(|(divides, one)| !divides && matches!(one, Self::Test(..)) && !holds(one)) =>
            {
                0.0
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
            Self::Shorthand(_) => f64::NAN,
        }
    }
}
