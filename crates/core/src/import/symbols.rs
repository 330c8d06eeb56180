//! The named quantities of a translation. An expression refers to one by its position, and only to earlier ones.

use crate::language::function::Function;
use crate::language::syntax::{Expr, Test};
use std::collections::BTreeSet;

#[derive(Clone, PartialEq)]
pub(super) enum Role {
    Time,
    Variable,
    /// A parameter, if it holds only numbers.
    Formula(Expr),
    /// A distribution and its arguments.
    Draw(&'static str, Vec<Expr>),
    /// A list, and a subscript from 1 that varies.
    Member(Vec<f64>, Expr),
}

pub(super) struct Symbol {
    pub name: String,
    /// Whether the name is only made up, as `p1` is, so that the program's own may replace it.
    pub is_provisional: bool,
    pub role: Role,
    pub line: usize,
    /// Its value at time 0 and its slope, if it is linear in time alone.
    line_in_time: Option<[f64; 2]>,
    is_logical: bool,
}

pub(super) struct Symbols(pub Vec<Symbol>);

pub(super) const TIME: usize = 0;

pub(super) fn reference(id: usize) -> Expr {
    Expr::name(format!("#{id}"))
}

pub(super) fn id_of(name: &str) -> Option<usize> {
    name.strip_prefix('#')?.parse().ok()
}

pub(super) fn referent(expr: &Expr) -> Option<usize> {
    if let Expr::Name(name, _) = expr { id_of(name) } else { None }
}

pub(super) fn is_literal(expr: &Expr) -> bool {
    !expr.mentions(|_| true)
}

impl Role {
    pub fn parts(&self) -> &[Expr] {
        match self {
            Self::Time | Self::Variable => &[],
            Self::Formula(expr) | Self::Member(_, expr) => std::slice::from_ref(expr),
            Self::Draw(_, arguments) => arguments,
        }
    }
}

impl Symbols {
    pub fn new() -> Self {
        let mut symbols = Self(Vec::new());
        symbols.add("t", false, Role::Time, 0);
        symbols
    }

    pub fn add(&mut self, name: &str, is_provisional: bool, role: Role, line: usize) -> Expr {
        let (line_in_time, is_logical) = match &role {
            Role::Time => (Some([0.0, 1.0]), false),
            Role::Formula(expr) => (self.linear(expr), self.is_logical(expr)),
            _ => (None, false),
        };
        self.0.push(Symbol { name: name.into(), is_provisional, role, line, line_in_time, is_logical });
        reference(self.0.len() - 1)
    }

    /// The last of the newest symbols to pass a test. The search is short, since it only makes a text tidier.
    pub fn recent(&self, test: impl Fn(&Symbol) -> bool) -> Option<usize> {
        const NEWEST: usize = 200;
        (0..self.0.len()).rev().take(NEWEST).find(|&id| test(&self.0[id]))
    }

    /// Its value at time 0 and its slope, if it is linear in time alone.
    pub fn linear(&self, expr: &Expr) -> Option<[f64; 2]> {
        let of_name = |name: &str| self.0[id_of(name)?].line_in_time;
        match expr {
            Expr::Name(name, _) => of_name(name),
            Expr::Sum(terms) => terms.iter().try_fold([0.0; 2], |sum, (minus, term)| {
                let ([value, slope], sign) = (self.linear(term)?, if *minus { -1.0 } else { 1.0 });
                Some([sum[0] + sign * value, sum[1] + sign * slope])
            }),
            Expr::Product(factors) => factors.iter().try_fold([1.0, 0.0], |[value, slope], (divides, factor)| {
                match (self.linear(factor)?, divides) {
                    ([other, 0.0], true) => Some([value / other, if slope == 0.0 { 0.0 } else { slope / other }]),
                    ([other, own], false) if own == 0.0 || slope == 0.0 => {
                        Some([value * other, slope * other + value * own])
                    }
                    _ => None,
                }
            }),
            _ if expr.mentions(|name| !matches!(of_name(name), Some([_, 0.0]))) => None,
            _ => Some([expr.value(&|name| of_name(name).map_or(f64::NAN, |[value, _]| value)), 0.0]),
        }
    }

    pub fn constant(&self, expr: &Expr) -> Option<f64> {
        self.linear(expr).filter(|[_, slope]| *slope == 0.0).map(|[value, _]| value)
    }

    pub fn is_logical(&self, expr: &Expr) -> bool {
        matches!(expr, Expr::Test(..)) || referent(expr).is_some_and(|id| self.0[id].is_logical)
    }

    /// All that some expressions are computed from.
    pub fn behind<'a>(&self, roots: impl IntoIterator<Item = &'a Expr>) -> BTreeSet<usize> {
        let (mut found, mut waiting) = (BTreeSet::new(), Vec::new());
        roots.into_iter().for_each(|root| root.visit_names(&mut |name, _| waiting.extend(id_of(name))));
        while let Some(id) = waiting.pop() {
            if found.insert(id) {
                self.0[id]
                    .role
                    .parts()
                    .iter()
                    .for_each(|part| part.visit_names(&mut |name, _| waiting.extend(id_of(name))));
            }
        }
        found
    }

    /// The value of `expr`, where `given` has those of time and the variables. A normal or uniform draw is at its `low`
    /// or its high extreme, and any other is 1.
    pub fn value(&self, expr: &Expr, given: &dyn Fn(usize) -> f64, low: bool) -> f64 {
        let mut values = std::collections::BTreeMap::new();
        let of = |expr: &Expr, values: &std::collections::BTreeMap<usize, f64>| {
            expr.value(&|name| id_of(name).and_then(|id| values.get(&id)).copied().unwrap_or(f64::NAN))
        };
        for id in self.behind([expr]) {
            let value = match &self.0[id].role {
                Role::Time | Role::Variable => given(id),
                Role::Formula(formula) => of(formula, &values),
                Role::Draw("normal", both) => {
                    of(&both[0], &values) + of(&both[1], &values) * if low { -3.0 } else { 3.0 }
                }
                Role::Draw("uniform", both) => of(&both[usize::from(!low)], &values),
                Role::Draw(..) => 1.0,
                Role::Member(members, _) => members[0],
            };
            values.insert(id, value);
        }
        of(expr, &values)
    }
}

pub(super) fn truth(holds: bool) -> Expr {
    Expr::Test(Test::And, vec![Expr::Number(u8::from(holds).into())])
}

pub(super) fn call(function: Function, x: Expr) -> Expr {
    Expr::Call(function, vec![x])
}

/// `a + b` or `a - b`, as one sum.
pub(super) fn added(a: Expr, minus: bool, b: Expr) -> Expr {
    match (a, b) {
        (Expr::Number(a), Expr::Number(b)) if a.fract() == 0.0 && b.fract() == 0.0 => {
            Expr::Number(if minus { a - b } else { a + b })
        }
        (a, Expr::Number(0.0)) => a,
        (Expr::Number(0.0), b) if !minus => b,
        (Expr::Number(0.0), Expr::Number(b)) => Expr::Number(-b),
        (Expr::Number(0.0), b) => Expr::Sum(vec![(true, b)]),
        (Expr::Sum(mut terms), b) => {
            terms.push((minus, b));
            Expr::Sum(terms)
        }
        (a, b) => Expr::Sum(vec![(false, a), (minus, b)]),
    }
}

/// `a*b` or `a/b`, as one product.
pub(super) fn multiplied(a: Expr, divides: bool, b: Expr) -> Expr {
    match (a, b) {
        (a, Expr::Number(1.0)) => a,
        (Expr::Number(1.0), b) if !divides => b,
        (Expr::Sum(mut terms), b) if terms.len() == 1 => {
            let (minus, only) = terms.remove(0);
            Expr::Sum(vec![(minus, multiplied(only, divides, b))])
        }
        (Expr::Product(mut factors), b) => {
            factors.push((divides, b));
            Expr::Product(factors)
        }
        (a, b) => Expr::Product(vec![(false, a), (divides, b)]),
    }
}

pub(super) fn negated(x: Expr) -> Expr {
    added(Expr::Number(0.0), true, x)
}

pub(super) fn chosen(test: Expr, then: Expr, otherwise: Expr) -> Expr {
    if then == otherwise { then } else { Expr::If(Box::new([test, then, otherwise])) }
}

/// A function of one number, by its name in any of the languages.
pub(super) fn of_one(name: &str, x: Expr) -> Option<Expr> {
    let (one, half) = (Expr::Number(1.0), Expr::Number(0.5));
    let exponentials = |minus| added(call(Function::Exp, x.clone()), minus, call(Function::Exp, negated(x.clone())));
    Some(match name {
        "float" | "float64" | "as.numeric" | "as.double" if matches!(x, Expr::Test(..)) => {
            chosen(x, one, Expr::Number(0.0))
        }
        "float" | "float64" | "as.numeric" | "as.double" => x,
        "arctan" => call(Function::Atan, x),
        "fabs" | "absolute" => call(Function::Abs, x),
        "flr" => call(Function::Floor, x),
        "ceil" | "ceiling" => negated(call(Function::Floor, negated(x))),
        "int" | "trunc" | "as.integer" => {
            multiplied(call(Function::Sign, x.clone()), false, call(Function::Floor, call(Function::Abs, x)))
        }
        // A half goes to the even number, in R and in Python.
        "round" => {
            let is_tie = Expr::Test(
                Test::Equal,
                vec![Expr::Call(Function::Mod, vec![x.clone(), Expr::Number(2.0)]), half.clone()],
            );
            added(call(Function::Floor, added(x, false, half)), true, is_tie)
        }
        "square" => Expr::Call(Function::Pow, vec![x, Expr::Number(2.0)]),
        "expm1" => added(call(Function::Exp, x), true, one),
        "log1p" => call(Function::Ln, added(one, false, x)),
        "sinh" | "cosh" => multiplied(exponentials(name == "sinh"), true, Expr::Number(2.0)),
        "plogis" | "expit" => multiplied(one.clone(), true, added(one, false, call(Function::Exp, negated(x)))),
        _ => call(Function::named(name).filter(|function| function.arity() == 1)?, x),
    })
}
