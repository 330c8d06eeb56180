//! Executes a program in R or Python with symbols in place of numbers, until it runs a model.

mod account;
mod arithmetic;
mod assign;
mod branches;
mod calls;
mod draws;
mod events;
mod fragment;
mod library;
mod loops;
mod solver;
mod subscripts;
mod value;

use super::model::Found;
use super::symbols::{Symbols, truth};
use super::tree::{Kind, Node};
use super::{Problem, Reading, Source};
use crate::base::words::quoted;
use crate::language::syntax::Expr;
use std::collections::{BTreeMap, BTreeSet};
use value::{Doubt, Value, merge_doubts};

/// The work that a program may take, in nodes and items, and the depth to which it may recurse.
const MOST_WORK: usize = 3_000_000;
const DEEPEST: usize = 250;

/// What ends the execution of a node early.
enum Stop<'a> {
    Doubt(Doubt),
    Return(Value<'a>),
    /// `break` or `continue`, on this line.
    Jump(usize),
}

type Outcome<'a, T = Value<'a>> = Result<T, Stop<'a>>;

#[derive(Clone)]
struct Binding<'a> {
    value: Value<'a>,
    /// The first line of the statement that set it.
    line: usize,
}

#[derive(Clone, Default)]
struct Frame<'a> {
    bindings: BTreeMap<String, Binding<'a>>,
    parent: Option<usize>,
    /// The names that Python's `global` sends to an outer frame.
    globals: Vec<String>,
    /// Whether a function was defined in it, and so may need it after its call has ended.
    is_captured: bool,
}

struct Machine<'a> {
    is_r: bool,
    symbols: Symbols,
    frames: Vec<Frame<'a>>,
    frame: usize,
    /// The line of the node at hand, and the first lines of the statements that it is in.
    line: usize,
    statements: Vec<usize>,
    /// Which statement needs which.
    needs: BTreeSet<(usize, usize)>,
    work: usize,
    depth: usize,
    loops: usize,
    identities: usize,
    /// The first frame of the model's function, while that is executed.
    model_frame: Option<usize>,
    time_loop: Option<loops::TimeLoop<'a>>,
    has_solver: bool,
    /// The statement at hand, which may be a call whose value is dropped.
    dropped_call: Option<*const Node>,
    /// The statements of loose equations that are yet to be executed.
    pending: Vec<&'a Node>,
    /// The program's first run of a model, and the statements that it is in.
    first: Option<(Result<Found, Doubt>, Vec<usize>)>,
    /// A loop that may be a model, if nothing better is found.
    fallback: Option<(Result<Found, Doubt>, Vec<usize>)>,
    later_runs: BTreeSet<usize>,
    /// What stops the translation whether or not a value carries it to the model.
    problems: Doubt,
}

impl<'a> Machine<'a> {
    fn doubt<T>(&self, message: impl Into<String>) -> Outcome<'a, T> {
        Err(Stop::Doubt(vec![Problem::new(self.line, message)]))
    }

    fn refuse(&mut self, message: &str) {
        merge_doubts(&mut self.problems, &[Problem::new(self.line, message)]);
    }

    fn spend(&mut self, work: usize) -> Outcome<'a, ()> {
        self.work = self.work.saturating_add(work);
        if self.work <= MOST_WORK && self.depth <= DEEPEST {
            return Ok(());
        }
        let message = "The program does too much to follow. Keep the model, its values and one run.";
        if self.first.is_none() && self.problems.is_empty() {
            self.refuse(message);
        }
        self.doubt(message)
    }

    /// A value that is not known is kept as such, since it may never matter.
    fn lenient(outcome: Outcome<'a>) -> Outcome<'a> {
        match outcome {
            Err(Stop::Doubt(doubt)) => Ok(Value::Unknown(doubt)),
            other => other,
        }
    }

    /// Fails with the doubts of all the values that have any.
    fn known<'b>(values: impl IntoIterator<Item = &'b Value<'a>>) -> Outcome<'a, ()>
    where
        'a: 'b,
    {
        let mut all = Doubt::new();
        for value in values {
            if let Value::Unknown(doubt) = value {
                merge_doubts(&mut all, doubt);
            }
        }
        if all.is_empty() { Ok(()) } else { Err(Stop::Doubt(all)) }
    }

    /// The innermost frame, from `from` outwards, in which a name has a value that `suits`.
    fn frame_of(&self, name: &str, from: Option<usize>, suits: fn(&Value) -> bool) -> Option<usize> {
        let mut chain = std::iter::successors(from, |&frame| self.frames[frame].parent);
        chain.find(|&frame| self.frames[frame].bindings.get(name).is_some_and(|binding| suits(&binding.value)))
    }

    /// A name's value, without counting as a use of it.
    fn peek(&self, name: &str) -> Option<&Value<'a>> {
        self.frame_of(name, Some(self.frame), |_| true).map(|frame| &self.frames[frame].bindings[name].value)
    }

    fn look_up(&mut self, name: &str, suits: fn(&Value) -> bool) -> Value<'a> {
        if self.peek(name).is_none() {
            self.execute_pending(name);
        }
        let Some(frame) = self.frame_of(name, Some(self.frame), suits) else { return self.constant_named(name) };
        let Binding { value, line } = self.frames[frame].bindings[name].clone();
        self.needs.insert((self.statement(), line));
        if let Some(time_loop) = &mut self.time_loop {
            time_loop.note_use(name, &value);
        }
        value
    }

    /// What a name means that the program does not define.
    fn constant_named(&self, path: &str) -> Value<'a> {
        match library::plain_name(path) {
            "pi" => Value::number(std::f64::consts::PI),
            "e" if !self.is_r => Value::number(std::f64::consts::E),
            "Inf" | "inf" => Value::number(f64::INFINITY),
            "nan" => Value::number(f64::NAN),
            "newaxis" => Value::Nothing,
            "T" | "F" if self.is_r => Value::Number(truth(path == "T")),
            "__name__" => Value::Text("__main__".into()),
            _ => Value::Library(path.into()),
        }
    }

    fn statement(&self) -> usize {
        self.statements.last().copied().unwrap_or(0)
    }

    fn set(&mut self, frame: usize, name: &str, value: Value<'a>) {
        let line = self.statement();
        self.frames[frame].bindings.insert(name.into(), Binding { value, line });
    }

    /// Does something in a new frame.
    fn within<T>(&mut self, parent: usize, action: impl FnOnce(&mut Self) -> T) -> T {
        self.frames.push(Frame { parent: Some(parent), ..Frame::default() });
        let (own, outer) = (self.frames.len() - 1, self.frame);
        self.frame = own;
        let outcome = action(self);
        self.frame = outer;
        if self.frames.len() == own + 1 {
            self.frames.pop_if(|frame| !frame.is_captured);
        }
        outcome
    }

    fn execute(&mut self, statement: &'a Node, is_last: bool) -> Outcome<'a> {
        self.needs.insert((self.statement(), statement.line));
        self.statements.push(statement.line);
        self.dropped_call = Some(statement);
        let outcome = Self::lenient(self.tail(statement, is_last));
        self.statements.pop();
        outcome
    }

    fn evaluate(&mut self, node: &'a Node) -> Outcome<'a> {
        self.tail(node, false)
    }

    fn evaluate_all(&mut self, nodes: impl IntoIterator<Item = &'a Node>) -> Outcome<'a, Vec<Value<'a>>> {
        nodes.into_iter().map(|node| Self::lenient(self.evaluate(node))).collect()
    }

    /// `is_last` says whether its function ends with it.
    fn tail(&mut self, node: &'a Node, is_last: bool) -> Outcome<'a> {
        let outer = std::mem::replace(&mut self.line, node.line);
        self.depth += 1;
        let outcome = self.spend(1).and_then(|()| self.value_of(node, is_last));
        self.depth -= 1;
        self.line = outer;
        outcome
    }

    fn value_of(&mut self, node: &'a Node, is_last: bool) -> Outcome<'a> {
        let parts = &node.parts[..];
        match &node.kind {
            Kind::Number(value) => Ok(Value::number(*value)),
            Kind::Truth(holds) => Ok(Value::Number(truth(*holds))),
            Kind::Text(text) => Ok(Value::Text(text.clone())),
            Kind::Nothing | Kind::Omitted => Ok(Value::Nothing),
            Kind::Name(name) => Ok(self.look_up(name, |_| true)),
            Kind::Operation(operator) => {
                self.evaluate_all(parts).and_then(|operands| self.operate(*operator, &operands))
            }
            Kind::Call => self.call(node, is_last),
            Kind::Subscript => self.subscript(node),
            Kind::Field(name) => self.evaluate(&parts[0]).and_then(|owner| self.field(&owner, name)),
            Kind::List => self.arguments(parts).map(Value::named_list),
            Kind::Comprehension => self.within(self.frame, |machine| machine.comprehension(parts)),
            Kind::Function => Ok(self.closure(node)),
            Kind::Block => self.block(&parts.iter().collect::<Vec<_>>(), is_last),
            Kind::If => self.branch(node, &[], is_last),
            Kind::For => self.for_loop(node).map(|()| Value::Nothing),
            Kind::While => self.while_loop(node).map(|()| Value::Nothing),
            Kind::Assign | Kind::AssignOuter | Kind::Update(_) => self.assignment(node),
            Kind::Return => Err(Stop::Return(Self::lenient(self.evaluate(&parts[0]))?)),
            Kind::Jump => Err(Stop::Jump(node.line)),
            Kind::Import(name, path) => {
                self.set(self.frame, name, self.constant_named(path));
                Ok(Value::Nothing)
            }
            Kind::Global => {
                self.frames[self.frame].globals.extend(node.all().into_iter().filter_map(Node::name).map(String::from));
                Ok(Value::Nothing)
            }
            Kind::Other(advice) => self.doubt(*advice),
            Kind::Spread | Kind::Slice => self.doubt("This form is not translated. Write its items out."),
        }
    }

    /// A value as one number.
    fn scalar(&mut self, value: &Value<'a>) -> Outcome<'a, Expr> {
        match &self.array(value)?.items[..] {
            [only] => Ok(only.clone()),
            _ => self.doubt("One number is needed here, and this is several."),
        }
    }

    /// A value as one number that does not change during a run.
    fn constant(&mut self, value: &Value<'a>) -> Outcome<'a, f64> {
        let scalar = self.scalar(value)?;
        let found = self.symbols.constant(&scalar).filter(|value| value.is_finite());
        found.map_or_else(|| self.doubt("A fixed, finite number is needed here."), Ok)
    }

    fn count(&mut self, value: &Value<'a>) -> Outcome<'a, usize> {
        Ok(self.constant(value)?.clamp(0.0, 1e9) as usize)
    }

    fn not_a_number<T>(&self, value: &Value<'a>) -> Outcome<'a, T> {
        match value {
            Value::Unknown(doubt) => Err(Stop::Doubt(doubt.clone())),
            Value::Library(name) => {
                let message = format!("{} has no value. Give it one on a line above.", quoted(name));
                Err(Stop::Doubt(vec![Problem { is_undefined: true, ..Problem::new(self.line, message) }]))
            }
            Value::Series(_) => self.doubt(draws::OUTSIDE_A_LOOP),
            Value::History(_) => {
                self.doubt("Only single steps of this array can be read while it is filled, as in N[t].")
            }
            Value::Sequence(_) => self.doubt("This sequence is too long to compute with. Use it only for the times."),
            _ => self.doubt("Numbers are needed here."),
        }
    }

    /// Notes a run of a model, and gives its result.
    fn note_run(&mut self, found: Result<Found, Doubt>, goes_on: bool) -> Doubt {
        if self.first.is_none() {
            self.first = Some((found, self.statements.clone()));
        } else if goes_on {
            self.refuse("This goes on from the end of an earlier run, and only one run is translated. For a disturbance at regular times, keep one run and add lines such as pulse_interval = 10 and pulse_N = 0.5 to its translation.");
        } else {
            self.later_runs.insert(self.line);
        }
        vec![Problem {
            is_result: true,
            ..Problem::new(self.line, "The result of this run is used by another. Keep one run.")
        }]
    }
}

pub(super) fn read(program: &Node, source: Source) -> Reading {
    let defined = program.assigned();
    let is_solver =
        |node: &&Node| node.called().is_some_and(|name| solver::is_solver(name) && !defined.contains(&name));
    let mut machine = Machine {
        is_r: source == Source::R,
        symbols: Symbols::new(),
        frames: vec![Frame::default()],
        frame: 0,
        line: 1,
        statements: Vec::new(),
        needs: BTreeSet::new(),
        work: 0,
        depth: 0,
        loops: 0,
        identities: 0,
        model_frame: None,
        time_loop: None,
        has_solver: program.all().iter().any(is_solver),
        dropped_call: None,
        pending: Vec::new(),
        first: None,
        fallback: None,
        later_runs: BTreeSet::new(),
        problems: Doubt::new(),
    };
    drop(machine.evaluate(program));
    if machine.first.is_none() && machine.fallback.is_none() && !machine.has_solver {
        machine.read_fragment(program);
    }
    let Machine { first, fallback, mut problems, symbols, needs, later_runs, .. } = machine;
    let Some((found, statements)) = first.or(fallback) else {
        let unreached = program.all().into_iter().find(is_solver);
        let advice = "The program never reaches this call, as far as it can be followed. Call the solver once, outside any function.";
        problems.extend(unreached.map(|call| Problem::new(call.line, advice)));
        return Reading { problems, ..Reading::default() };
    };
    let fates = account::fates(program, &statements, &needs);
    let found = found.map_err(|doubt| merge_doubts(&mut problems, &doubt)).ok().map(|mut found| {
        let again = |line: &usize| {
            format!("Line {line} makes a further run. Only the first, on line {}, is translated.", found.line)
        };
        found.assumptions.extend(later_runs.iter().map(again).collect::<Vec<_>>());
        (found, symbols)
    });
    Reading { found, problems, fates }
}
