//! What a name holds while a program is executed with symbols.

use crate::import::Problem;
use crate::import::symbols::{added, multiplied};
use crate::import::tree::Node;
use crate::language::syntax::Expr;
use std::rc::Rc;

/// A longer sequence can still give times, or be looped over.
pub(super) const MOST_ITEMS: usize = 4096;
const MOST_PROBLEMS: usize = 40;

/// Why a value is not known.
pub(super) type Doubt = Vec<Problem>;

pub(super) fn merge_doubts(doubt: &mut Doubt, more: &[Problem]) {
    for problem in more {
        if doubt.len() < MOST_PROBLEMS && !doubt.contains(problem) {
            doubt.push(problem.clone());
        }
    }
}

/// A vector, or a matrix by rows.
#[derive(Clone, Default)]
pub(super) struct Array {
    pub items: Vec<Expr>,
    /// Its columns, if it is a matrix.
    pub width: Option<usize>,
    pub names: Vec<String>,
    /// Python's arrays that share memory have the same one. Any other has 0.
    pub identity: usize,
}

/// A list, a tuple or a dictionary.
#[derive(Clone, Default)]
pub(super) struct List<'a> {
    /// Each with its name, which may be empty.
    pub items: Vec<(String, Value<'a>)>,
    pub identity: usize,
}

#[derive(Clone)]
pub(super) struct Sequence {
    pub from: Expr,
    pub step: Expr,
    pub count: usize,
}

#[derive(Clone)]
pub(super) enum Value<'a> {
    Nothing,
    Number(Expr),
    Text(String),
    Array(Rc<Array>),
    List(Rc<List<'a>>),
    Sequence(Rc<Sequence>),
    /// With the frame in which it was defined.
    Function(&'a Node, usize),
    /// A name that the program does not define, with its module's.
    Library(String),
    /// Random numbers that are drawn beforehand, one for each step.
    Series(Expr),
    /// An array that the loop over time fills, by its position among those.
    History(usize),
    Unknown(Doubt),
}

impl Sequence {
    pub fn at(&self, position: Expr) -> Expr {
        match position {
            Expr::Number(0.0) => self.from.clone(),
            _ => added(self.from.clone(), false, multiplied(position, false, self.step.clone())),
        }
    }
}

impl Array {
    pub fn vector(items: Vec<Expr>) -> Self {
        Self { items, ..Self::default() }
    }

    pub fn matrix(height: usize, width: usize, mut item: impl FnMut(usize, usize) -> Expr) -> Self {
        Self {
            items: (0..height * width).map(|k| item(k / width, k % width)).collect(),
            width: Some(width),
            ..Self::default()
        }
    }

    /// Its rows and columns. A vector is one row.
    pub fn shape(&self) -> [usize; 2] {
        self.width.map_or([1, self.items.len()], |width| [self.items.len() / width.max(1), width])
    }

    pub fn at(&self, i: usize, j: usize) -> Expr {
        self.items[i * self.shape()[1] + j].clone()
    }

    pub fn transposed(&self) -> Self {
        let [height, width] = self.shape();
        if self.width.is_none() { self.clone() } else { Self::matrix(width, height, |i, j| self.at(j, i)) }
    }
}

impl<'a> Value<'a> {
    /// Whether it, or one of its members, is being filled by the loop over time.
    pub fn holds_history(&self) -> bool {
        match self {
            Self::List(list) => list.items.iter().any(|(_, item)| matches!(item, Self::History(_))),
            other => matches!(other, Self::History(_)),
        }
    }

    pub fn number(value: f64) -> Self {
        Self::Number(Expr::Number(value))
    }

    pub fn vector(items: Vec<Expr>) -> Self {
        Array::vector(items).into()
    }

    pub fn list(items: impl IntoIterator<Item = Self>) -> Self {
        Self::named_list(items.into_iter().map(|item| (String::new(), item)).collect())
    }

    pub fn named_list(items: Vec<(String, Self)>) -> Self {
        Self::List(Rc::new(List { items, identity: 0 }))
    }

    pub fn identity(&self) -> usize {
        match self {
            Self::Array(array) => array.identity,
            Self::List(list) => list.identity,
            _ => 0,
        }
    }

    /// Whether both are one value, and not just equal.
    pub fn is(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Nothing, Self::Nothing) => true,
            (Self::Number(a), Self::Number(b)) | (Self::Series(a), Self::Series(b)) => a == b,
            (Self::Text(a), Self::Text(b)) | (Self::Library(a), Self::Library(b)) => a == b,
            (Self::Array(a), Self::Array(b)) => Rc::ptr_eq(a, b),
            (Self::List(a), Self::List(b)) => Rc::ptr_eq(a, b),
            (Self::Sequence(a), Self::Sequence(b)) => Rc::ptr_eq(a, b),
            (Self::Function(a, here), Self::Function(b, there)) => std::ptr::eq(*a, *b) && here == there,
            (Self::History(a), Self::History(b)) => a == b,
            (Self::Unknown(a), Self::Unknown(b)) => a == b,
            _ => false,
        }
    }

    /// The members that have names.
    pub fn members(&self) -> Vec<(String, Self)> {
        let all = match self {
            Self::Array(array) => {
                array.names.iter().cloned().zip(array.items.iter().cloned().map(Self::Number)).collect()
            }
            Self::List(list) => list.items.clone(),
            _ => Vec::new(),
        };
        all.into_iter().filter(|(name, _)| !name.is_empty()).collect()
    }
}

impl From<Array> for Value<'_> {
    fn from(array: Array) -> Self {
        Self::Array(Rc::new(array))
    }
}
