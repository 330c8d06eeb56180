//! A program's syntax, in one form for every language that is translated.

use super::Problem;
use crate::language::syntax::Test;

/// The interpreter recurses along a tree, so its depth has a limit.
const DEEPEST: usize = 200;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Remainder,
    Quotient,
    MatrixProduct,
    /// R's `a:b`.
    Span,
    Negate,
    Test(Test),
}

/// Each says what its parts are.
#[derive(Clone, PartialEq)]
pub(super) enum Kind {
    Number(f64),
    Truth(bool),
    Text(String),
    Name(String),
    /// `None` or `NULL`.
    Nothing,
    /// A subscript, a bound or a default that is left out.
    Omitted,
    /// Its operands.
    Operation(Operator),
    /// The function, then its arguments.
    Call,
    /// What Python's `*` or `**` spreads.
    Spread,
    /// What is subscripted, then the subscripts.
    Subscript,
    /// From, to and step.
    Slice,
    /// What it is a field of.
    Field(String),
    /// The items of a list, a tuple or a dictionary.
    List,
    /// The item, the target, what it runs over, and a test.
    Comprehension,
    /// The formals with their defaults, then the body.
    Function,
    /// Its statements.
    Block,
    /// The test and both branches.
    If,
    /// The target, what it runs over, and the body.
    For,
    /// The test and the body.
    While,
    /// The target and the value.
    Assign,
    /// The same for Python's `+=`, which changes an array in place.
    Update(Operator),
    /// The same for R's `<<-`.
    AssignOuter,
    /// The value.
    Return,
    /// `break`, `next` or `continue`.
    Jump,
    /// A name and the path that it stands for.
    Import(String, String),
    /// The names.
    Global,
    /// What is not translated, with advice.
    Other(&'static str),
}

#[derive(Clone)]
pub(super) struct Node {
    pub kind: Kind,
    pub parts: Vec<Node>,
    /// The name of an argument, a formal or an item.
    pub label: Option<String>,
    pub line: usize,
    pub last_line: usize,
    depth: usize,
}

impl Node {
    pub fn leaf(kind: Kind, line: usize) -> Self {
        Self { kind, parts: Vec::new(), label: None, line, last_line: line, depth: 0 }
    }

    pub fn new(kind: Kind, parts: Vec<Self>, line: usize) -> Result<Self, Problem> {
        let depth = 1 + parts.iter().map(|part| part.depth).max().unwrap_or(0);
        if depth > DEEPEST {
            return Err(Problem::new(line, "This is too long, or nested too deep. Name a part of it."));
        }
        let last_line = parts.iter().map(|part| part.last_line).fold(line, usize::max);
        Ok(Self { kind, parts, label: None, line, last_line, depth })
    }

    pub fn name(&self) -> Option<&str> {
        if let Kind::Name(name) = &self.kind { Some(name) } else { None }
    }

    /// Itself and all that is in it. A function's body is included.
    pub fn all(&self) -> Vec<&Self> {
        let (mut found, mut waiting) = (Vec::new(), vec![self]);
        while let Some(node) = waiting.pop() {
            found.push(node);
            waiting.extend(node.parts.iter().rev());
        }
        found
    }

    pub fn mentions(&self, name: &str) -> bool {
        self.name() == Some(name) || self.parts.iter().any(|part| part.mentions(name))
    }

    /// The last word of the function that it calls, if it is a call.
    pub fn called(&self) -> Option<&str> {
        match &self.parts.first().filter(|_| self.kind == Kind::Call)?.kind {
            Kind::Name(name) | Kind::Field(name) => Some(name),
            _ => None,
        }
    }

    /// The name at the bottom of `x[1]`, `x$a` or `names(x)`.
    pub fn root(&self) -> Option<&str> {
        match self.kind {
            Kind::Subscript | Kind::Field(_) => self.parts[0].root(),
            Kind::Call => self.parts.get(1)?.root(),
            _ => self.name(),
        }
    }

    /// `x` alone, or `x$a` as `x` and `a`.
    pub fn name_and_member(&self) -> Option<(&str, Option<&str>)> {
        match &self.kind {
            Kind::Field(member) => Some((self.parts[0].name()?, Some(member))),
            _ => Some((self.name()?, None)),
        }
    }

    /// `x[a][b]` as `x`, and `a` and `b`.
    pub fn subscripted(&self) -> (&Self, Vec<&Self>) {
        if self.kind != Kind::Subscript {
            return (self, Vec::new());
        }
        let (base, mut subscripts) = self.parts[0].subscripted();
        subscripts.extend(&self.parts[1..]);
        (base, subscripts)
    }

    /// What it assigns to, if it is an assignment or Python's `append`.
    pub fn targets(&self) -> Vec<&Self> {
        match self.kind {
            Kind::Assign | Kind::AssignOuter | Kind::Update(_) | Kind::For => match self.parts[0].kind {
                Kind::List => self.parts[0].parts.iter().collect(),
                _ => vec![&self.parts[0]],
            },
            Kind::Call if self.called() == Some("append") => self.parts[0].parts.iter().collect(),
            _ => Vec::new(),
        }
    }

    /// The names that it, or anything in it, assigns to.
    pub fn assigned(&self) -> Vec<&str> {
        let mut names = Vec::new();
        for name in self.all().into_iter().flat_map(Self::targets).filter_map(Self::root) {
            names.extend(Some(name).filter(|name| !names.contains(name)));
        }
        names
    }
}
