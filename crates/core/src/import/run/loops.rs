//! Loops. One that carries values from each turn to the next may be a model in steps. Any other is written out.

use super::solver::gathered;
use super::subscripts::Choice;
use super::value::{Array, Doubt, Sequence, Value, merge_doubts};
use super::{Machine, Outcome, Stop, draws};
use crate::base::limits;
use crate::import::Problem;
use crate::import::model::{Found, Variable};
use crate::import::symbols::{Role, TIME, reference, referent};
use crate::import::tree::{Kind, Node};
use crate::language::syntax::Expr;
use std::collections::{BTreeMap, BTreeSet};

/// The turns of a loop that are written out, outside a model and within one.
const MOST_TURNS: usize = 2000;
const MOST_TURNS_IN_A_STEP: usize = 400;
/// Two turns show whether a run goes on from the one before.
const TRIAL_TURNS: usize = 2;
const LONGEST_LAG: i64 = 32;
const JUMP: &str =
    "Leaving a loop early is not translated. For a species that dies out, write if(N < 1, 0, N) in its step.";
const NOT_A_STEP: &str = "While this array is filled, read and write it one step at a time, as in N[t + 1] and N[t].";

/// An array that a loop over time fills.
struct History<'a> {
    name: String,
    before: Value<'a>,
    /// Which of its subscripts is time, and whether it grows by `append`.
    axis: usize,
    is_appended: bool,
    /// Whether it takes a row and a column, as a matrix or a data frame does.
    has_columns: bool,
    /// What is read from earlier turns, and the steps that are written, by their positions in the first turn.
    read: BTreeMap<i64, Value<'a>>,
    written: BTreeSet<i64>,
}

/// A value that each turn takes from the one before.
struct Carried<'a> {
    name: String,
    before: Value<'a>,
    state: Value<'a>,
    is_read: bool,
}

pub(super) struct TimeLoop<'a> {
    frame: usize,
    histories: Vec<History<'a>>,
    carried: Vec<Carried<'a>>,
    /// The position at which the first turn reads numbers that were drawn beforehand.
    draws_at: Option<i64>,
    /// Each variable's start, or why it is not known.
    starts: BTreeMap<usize, Expr>,
    doubt: Doubt,
}

impl<'a> TimeLoop<'a> {
    pub fn note_use(&mut self, name: &str, value: &Value<'a>) {
        self.carried
            .iter_mut()
            .filter(|own| own.name == name && own.state.is(value))
            .for_each(|own| own.is_read = true);
    }
}

/// The name in the frame of a history's step. No program can write it.
fn cell(history: usize, position: i64) -> String {
    format!("@{history} {position}")
}

/// What came of trying a loop as a model.
enum Trial {
    NoModel,
    /// With whether it stores its course, and whether it goes on from an earlier run.
    Model(Result<Found, Doubt>, bool, bool),
}

impl<'a> Machine<'a> {
    /// What a name holds in a branch that does not set it. A step of a history then holds what it was read as.
    pub(super) fn unset_value(&self, name: &str) -> Value<'a> {
        let read = || {
            let (history, position) = name.strip_prefix('@')?.split_once(' ')?;
            self.time_loop
                .as_ref()?
                .histories
                .get(history.parse::<usize>().ok()?)?
                .read
                .get(&position.parse().ok()?)
                .cloned()
        };
        read().unwrap_or(Value::Nothing)
    }

    /// The history that `x` or `x$a` is, if it is one.
    pub(super) fn history_at(&self, node: &Node) -> Option<usize> {
        let (name, member) = node.name_and_member()?;
        match (self.peek(name)?, member) {
            (&Value::History(history), None) => Some(history),
            (Value::List(list), Some(member)) => match list.items.iter().find(|(own, _)| own == member)? {
                &(_, Value::History(history)) => Some(history),
                _ => None,
            },
            _ => None,
        }
    }

    pub(super) fn is_frame_of_time_loop(&self, frame: usize) -> bool {
        self.time_loop.as_ref().is_some_and(|time_loop| time_loop.frame == frame)
    }

    /// Notes that a turn changes an array that the loop fills, other than at one step.
    pub(super) fn spoil_history(&mut self) -> Outcome<'a, ()> {
        let problem = Problem::new(self.line, NOT_A_STEP);
        self.open_loop().map(|time_loop| merge_doubts(&mut time_loop.doubt, &[problem]))
    }

    fn open_loop(&mut self) -> Outcome<'a, &mut TimeLoop<'a>> {
        let line = self.line;
        self.time_loop.as_mut().ok_or_else(|| Stop::Doubt(vec![Problem::new(line, NOT_A_STEP)]))
    }

    /// A variable for each number of a value, which is its start.
    fn variables_like(&mut self, name: &str, start: &Value<'a>) -> Outcome<'a> {
        let starts = self.array(start)?;
        if starts.items.len() > limits::VARIABLES
            || starts.items.iter().any(|item| self.symbols.constant(item).is_none())
        {
            return self.doubt(format!("{name} must start as {} fixed numbers at most.", limits::VARIABLES));
        }
        let mut items = Vec::new();
        for (k, first) in starts.items.iter().enumerate() {
            let own = starts.names.get(k).filter(|own| !own.is_empty()).cloned();
            let own = own.unwrap_or(if starts.items.len() == 1 { name.into() } else { format!("{name}{}", k + 1) });
            items.push(self.symbols.add(&own, false, Role::Variable, self.line));
            self.open_loop()?.starts.extend(referent(&items[k]).map(|id| (id, first.clone())));
        }
        Ok(match start {
            Value::Number(_) => Value::Number(items.remove(0)),
            Value::List(_) if !self.is_r && starts.width.is_none() => {
                Value::named_list(starts.names.iter().cloned().zip(items.into_iter().map(Value::Number)).collect())
            }
            _ => Array { items, ..(*starts).clone() }.into(),
        })
    }

    /// The position that a subscript has in the first turn, if it moves on by one in each.
    fn position(&mut self, subscript: &'a Node) -> Outcome<'a, [i64; 2]> {
        let value = self.evaluate(subscript)?;
        let scalar = self.scalar(&value)?;
        match self.symbols.linear(&scalar) {
            Some([first, slope]) if first.fract() == 0.0 && first.abs() < 1e9 && [0.0, 1.0].contains(&slope) => {
                Ok([first as i64 - i64::from(self.is_r), slope as i64])
            }
            _ => self.doubt(NOT_A_STEP),
        }
    }

    /// The step that some subscripts of a history name, and the other subscripts.
    fn step_of(&mut self, history: usize, subscripts: &[&'a Node]) -> Outcome<'a, (i64, Vec<&'a Node>)> {
        let (axis, mut others) = (self.open_loop()?.histories[history].axis, subscripts.to_vec());
        let position = if axis < others.len() { self.position(others.remove(axis))? } else { [0, 0] };
        match (position, self.appended_length(history)?) {
            ([first, 1], _) => Ok((first, others)),
            ([from_end, 0], Some(length)) if from_end < 0 => Ok((length + from_end, others)),
            _ => self.doubt(NOT_A_STEP),
        }
    }

    /// The length by now, in the first turn, of a list that grows.
    fn appended_length(&mut self, history: usize) -> Outcome<'a, Option<i64>> {
        let time_loop = self.open_loop()?;
        let (frame, own) = (time_loop.frame, &time_loop.histories[history]);
        let length = if let Value::List(list) = &own.before { list.items.len() as i64 } else { 1 };
        let is_appended = own.is_appended;
        Ok(is_appended.then(|| length + i64::from(self.frames[frame].bindings.contains_key(&cell(history, length)))))
    }

    /// What a history held at a position before the loop.
    fn held(&mut self, history: usize, position: i64) -> Outcome<'a> {
        let History { before, axis, has_columns, .. } = &self.open_loop()?.histories[history];
        let (before, axis, has_columns) = (before.clone(), *axis, *has_columns);
        let Ok(position) = usize::try_from(position) else { return self.doubt(NOT_A_STEP) };
        if let Value::List(frame) = &before
            && self.is_r
            && has_columns
        {
            let mut row = Array::default();
            for (name, column) in &frame.items {
                let Some(item) = self.array(column)?.items.get(position).cloned().filter(|_| axis == 0) else {
                    return self.doubt(NOT_A_STEP);
                };
                row.items.push(item);
                row.names.push(name.clone());
            }
            return Ok(row.into());
        } else if let (Value::List(list), 0) = (&before, axis) {
            return list.items.get(position).map_or_else(|| self.doubt(NOT_A_STEP), |(_, item)| Ok(item.clone()));
        }
        let array = self.array(&before)?;
        let choices = match (array.width, axis) {
            (Some(width), 0) => [Choice::One(position), Choice::all(width)],
            (Some(_), _) => [Choice::all(array.shape()[0]), Choice::One(position)],
            (None, _) => [Choice::One(0), Choice::One(position)],
        };
        self.select(&Array { identity: 0, names: Vec::new(), ..(*array).clone() }, &choices, "")
    }

    fn step_value(&mut self, history: usize, position: i64) -> Outcome<'a> {
        let frame = self.open_loop()?.frame;
        if let Some(binding) = self.frames[frame].bindings.get(&cell(history, position)) {
            return Ok(binding.value.clone());
        }
        let own = &self.open_loop()?.histories[history];
        if let Some(value) = own.read.get(&position) {
            return Ok(value.clone());
        }
        let name = own.name.clone();
        let value = Self::lenient(self.held(history, position).and_then(|start| self.variables_like(&name, &start)))?;
        self.open_loop()?.histories[history].read.insert(position, value.clone());
        Ok(value)
    }

    pub(super) fn read_history(&mut self, history: usize, subscripts: &[&'a Node]) -> Outcome<'a> {
        let name = self.open_loop()?.histories[history].name.clone();
        self.look_up(&name, |_| true);
        let (position, others) = self.step_of(history, subscripts)?;
        let step = self.step_value(history, position)?;
        self.part_of(&step, &others, &name)
    }

    fn write_step(&mut self, history: usize, position: i64, value: Value<'a>) -> Outcome<'a> {
        let time_loop = self.open_loop()?;
        time_loop.histories[history].written.insert(position);
        let frame = time_loop.frame;
        self.set(frame, &cell(history, position), value);
        Ok(Value::Nothing)
    }

    pub(super) fn append_history(&mut self, history: usize, value: Value<'a>) -> Outcome<'a> {
        let length = self.appended_length(history)?.unwrap_or(0);
        self.write_step(history, length, value)
    }

    pub(super) fn write_history(&mut self, history: usize, target: &'a Node, value: Value<'a>) -> Outcome<'a, ()> {
        let (position, others) = match self.step_of(history, &target.subscripted().1) {
            Err(Stop::Doubt(doubt)) => {
                return self.open_loop().map(|time_loop| merge_doubts(&mut time_loop.doubt, &doubt));
            }
            other => other?,
        };
        let frame = self.open_loop()?.frame;
        let is_begun = self.frames[frame].bindings.contains_key(&cell(history, position))
            || self.open_loop()?.histories[history].read.contains_key(&position);
        let with_part = |machine: &mut Self| {
            // What a turn leaves unset is marked as not a number, and refused if the model reads it.
            let step = match is_begun {
                true => machine.step_value(history, position)?,
                false => machine
                    .held(history, 0)
                    .and_then(|first| machine.elementwise(&[first], &|_| Expr::Number(f64::NAN)))?,
            };
            machine.with_items(&step, others.iter().copied(), value.clone())
        };
        let step = if others.is_empty() { value.clone() } else { Self::lenient(with_part(self))? };
        self.write_step(history, position, step).map(drop)
    }

    /// This step's number, of those that were drawn beforehand.
    pub(super) fn draw_of_step(&mut self, draw: &Expr, subscript: &'a Node) -> Outcome<'a> {
        let is_this_step = match (self.position(subscript), &mut self.time_loop) {
            (Ok([first, 1]), Some(time_loop)) => *time_loop.draws_at.get_or_insert(first) == first,
            _ => false,
        };
        if is_this_step { Ok(Value::Number(draw.clone())) } else { self.doubt(draws::OUTSIDE_A_LOOP) }
    }

    /// Puts histories and variables in place of what the body assigns to. Gives the names whose values are stored.
    fn begin_time_loop(&mut self, counter: &str, body: &'a Node) -> Outcome<'a, BTreeSet<&'a str>> {
        let (frame, mut stored) = (self.frame, BTreeSet::new());
        self.time_loop = Some(TimeLoop {
            frame,
            histories: Vec::new(),
            carried: Vec::new(),
            draws_at: None,
            starts: BTreeMap::new(),
            doubt: Doubt::new(),
        });
        for node in body.all() {
            for (base, subscripts) in node.targets().into_iter().map(Node::subscripted) {
                let is_appended = node.kind == Kind::Call && subscripts.is_empty();
                let axis =
                    subscripts.iter().position(|subscript| subscript.mentions(counter)).or(is_appended.then_some(0));
                let (Some((name, member)), Some(axis)) = (base.name_and_member(), axis) else { continue };
                stored.extend(node.parts[1..].iter().flat_map(Node::all).filter_map(Node::name));
                if self.history_at(base).is_some() {
                    continue;
                }
                let whole = self.look_up(name, |_| true);
                let before = member.map_or(Ok(whole.clone()), |member| Self::lenient(self.field(&whole, member)))?;
                let has_columns = node.targets().iter().any(|target| target.parts.len() > 2);
                let histories = &mut self.open_loop()?.histories;
                let (read, written) = Default::default();
                histories.push(History {
                    name: member.unwrap_or(name).into(),
                    before,
                    axis,
                    is_appended,
                    has_columns,
                    read,
                    written,
                });
                let history = Value::History(histories.len() - 1);
                let owner = member
                    .map_or(Ok(history.clone()), |member| Self::lenient(self.with_member(&whole, member, history)))?;
                self.set(frame, name, owner);
            }
        }
        for name in body.assigned().into_iter().filter(|name| *name != counter) {
            if self
                .peek(name)
                .is_some_and(|value| !value.holds_history() && !matches!(value, Value::Function(..) | Value::Nothing))
            {
                let before = self.look_up(name, |_| true);
                let state = Self::lenient(self.variables_like(name, &before))?;
                self.set(frame, name, state.clone());
                self.open_loop()?.carried.push(Carried { name: name.into(), before, state, is_read: false });
            }
        }
        Ok(stored)
    }

    /// For each step that is read: its value, the one that takes its place in the next turn, and that it is stored.
    fn history_moves(&mut self) -> Outcome<'a, Vec<(Value<'a>, Value<'a>, bool)>> {
        let mut moves = Vec::new();
        for history in 0..self.open_loop()?.histories.len() {
            let own = &self.open_loop()?.histories[history];
            let (Some(&first), Some(&last)) = (own.read.keys().next(), own.written.last()) else { continue };
            let (name, reads_ahead) = (own.name.clone(), own.read.keys().any(|&position| position >= last));
            if first >= last {
                // It is only changed in place, so its values come from before the loop.
                continue;
            } else if reads_ahead || last - first > LONGEST_LAG {
                moves.push((Value::Nothing, Self::lenient(self.doubt(NOT_A_STEP))?, true));
                continue;
            }
            for position in first..last {
                let is_read = self.open_loop()?.histories[history].read.contains_key(&position);
                let Some(now) = is_read
                    .then(|| self.open_loop().map(|own| own.histories[history].read[&position].clone()))
                    .transpose()?
                else {
                    continue;
                };
                for id in self
                    .array(&now)
                    .iter()
                    .flat_map(|now| &now.items)
                    .filter_map(referent)
                    .filter(|_| position + 1 < last)
                {
                    self.symbols.0[id].name = format!("{}_lag{}", self.symbols.0[id].name, last - 1 - position);
                }
                let next = match self.step_value(history, position + 1)? {
                    Value::Nothing => {
                        Self::lenient(self.doubt(format!("Some turns of this loop give {name} no next value.")))?
                    }
                    next => next,
                };
                moves.push((now, next, true));
            }
        }
        Ok(moves)
    }

    fn model_of_loop(&mut self, stored: &BTreeSet<&str>, turns: usize) -> Outcome<'a, Trial> {
        let mut moves = self.history_moves()?;
        let Some(TimeLoop { carried, starts, mut doubt, histories, .. }) = self.time_loop.take() else {
            return Ok(Trial::NoModel);
        };
        let is_result =
            |value: &Value| matches!(value, Value::Unknown(doubt) if doubt.iter().any(|problem| problem.is_result));
        let mut goes_on = !moves.is_empty()
            && histories.iter().any(|own| {
                is_result(&own.before) && own.read.keys().next() < own.written.last() && !own.read.is_empty()
            });
        for own in carried
            .into_iter()
            .filter(|own| own.is_read || own.state.identity() != 0 || matches!(own.state, Value::Array(_)))
        {
            let (next, is_stored) =
                (self.peek(&own.name).cloned().unwrap_or(Value::Nothing), stored.contains(&*own.name) && own.is_read);
            goes_on |= is_stored && is_result(&own.before);
            moves.push((own.state, next, is_stored));
        }
        let stores_course = moves.iter().any(|(.., is_stored)| *is_stored);
        // Each variable's next value, or why that is not known.
        let mut nexts: BTreeMap<usize, (Result<Expr, Doubt>, bool)> = BTreeMap::new();
        for (now, next, is_stored) in &moves {
            let mut own = Doubt::new();
            let is_root = *is_stored || !stores_course;
            let after = gathered(self.array(next), &mut own);
            let Some(now) = gathered(self.array(now), &mut own) else {
                merge_doubts(&mut doubt, if is_root { &own } else { &[] });
                continue;
            };
            if after.as_ref().is_some_and(|after| after.items.len() != now.items.len()) {
                gathered::<()>(
                    self.doubt(
                        "A value changes its length in each turn. Make the array beforehand, and fill N[t + 1].",
                    ),
                    &mut own,
                );
            }
            for (k, id) in now.items.iter().enumerate().filter_map(|(k, item)| Some((k, referent(item)?))) {
                nexts.insert(
                    id,
                    (
                        after
                            .as_ref()
                            .filter(|_| own.is_empty())
                            .map(|after| after.items[k].clone())
                            .ok_or(own.clone()),
                        is_root,
                    ),
                );
            }
        }
        let read = self.symbols.behind(nexts.values().filter_map(|(next, _)| next.as_ref().ok()));
        let mut waiting: Vec<usize> = nexts
            .iter()
            .filter(|(id, (next, is_root))| *is_root && (stores_course || next.is_err() || read.contains(id)))
            .map(|(id, _)| *id)
            .collect();
        let mut kept = BTreeMap::new();
        while let Some(id) = waiting.pop() {
            match nexts.remove(&id) {
                Some((Ok(motion), is_root)) => {
                    waiting.extend(self.symbols.behind([&motion]));
                    let is_clock = matches!(&motion_formula(self, &motion), Expr::Sum(terms) if terms.len() == 2 && terms[0].1 == reference(id) && self.symbols.constant(&terms[1].1).is_some());
                    kept.insert(
                        id,
                        Variable { id, motion, start: starts.get(&id).cloned(), is_auxiliary: is_clock || !is_root },
                    );
                }
                Some((Err(own), _)) => merge_doubts(&mut doubt, &own),
                None => {}
            }
        }
        if moves.is_empty() || doubt.is_empty() && kept.values().all(|variable| variable.is_auxiliary) {
            return Ok(Trial::NoModel);
        }
        let assumptions = vec!["Each turn of the loop is one step, and time counts them from 0.".into()];
        let found = Found {
            is_in_steps: true,
            variables: kept.into_values().collect(),
            until: Some(turns as f64),
            assumptions,
            line: self.line,
            ..Found::default()
        };
        Ok(Trial::Model(if doubt.is_empty() { Ok(found) } else { Err(doubt) }, stores_course, goes_on))
    }

    /// Executes one turn, with time for its counter. It leaves every name as it was.
    fn try_as_model(
        &mut self,
        counter: &str,
        over: &Sequence,
        body: &[&'a Node],
        whole: &'a Node,
    ) -> Outcome<'a, Trial> {
        self.spend(self.frames.iter().map(|frame| frame.bindings.len()).sum())?;
        let (before, line, loops) = (self.frames.clone(), self.line, std::mem::take(&mut self.loops));
        let mut attempt = || {
            let stored = self.begin_time_loop(counter, whole)?;
            self.set(self.frame, counter, Value::Number(over.at(reference(TIME))));
            if let Err(stop @ (Stop::Jump(_) | Stop::Return(_))) = self.block(body, false) {
                let problem = Problem::new(if let Stop::Jump(own) = stop { own } else { line }, JUMP);
                self.open_loop()?.doubt.push(problem);
                // The rest of the turn was not reached, so only the subscripts can tell that it is a model.
                let is_stepped = self.open_loop()?.histories.iter().any(|own| !own.read.is_empty())
                    || self.open_loop()?.carried.iter().any(|own| own.is_read && stored.contains(&*own.name));
                return Ok(if is_stepped {
                    Trial::Model(Err(self.open_loop()?.doubt.clone()), true, false)
                } else {
                    Trial::NoModel
                });
            }
            self.line = line;
            self.model_of_loop(&stored, over.count)
        };
        let trial = attempt();
        (self.time_loop, self.line, self.loops) = (None, line, loops);
        self.frames
            .iter_mut()
            .zip(before)
            .for_each(|(frame, old)| *frame = super::Frame { is_captured: frame.is_captured, ..old });
        trial
    }

    /// Loose equations such as `N[t + 1] <- …`, as the body of a loop that was left out.
    pub(super) fn loose_steps(&mut self, body: &[&'a Node], whole: &'a Node) {
        let over = Sequence { from: Expr::Number(u8::from(self.is_r).into()), step: Expr::Number(1.0), count: 0 };
        if let Ok(Trial::Model(found, ..)) = self.try_as_model("t", &over, body, whole) {
            self.note_run(found.map(|found| Found { until: None, assumptions: Vec::new(), ..found }), false);
        }
    }

    fn write_out(&mut self, node: &'a Node, over: &Value<'a>) -> Outcome<'a, ()> {
        let (target, body) = (&node.parts[0], &node.parts[2]);
        let is_in_model = self.model_frame.is_some() || self.time_loop.is_some();
        let (mut doubt, most) = (Doubt::new(), if is_in_model { MOST_TURNS_IN_A_STEP } else { MOST_TURNS });
        let turns = match over {
            Value::Sequence(own) => {
                Some((0..own.count.min(most + 1)).map(|k| Value::Number(own.at(Expr::Number(k as f64)))).collect())
            }
            _ => gathered(self.items(over), &mut doubt),
        };
        let turns = turns.unwrap_or_else(|| vec![Value::Unknown(doubt.clone()); TRIAL_TURNS]);
        let count = turns.len();
        for (k, item) in turns.into_iter().enumerate() {
            if k == TRIAL_TURNS && (count > most || self.first.is_some() && !is_in_model) {
                doubt.push(Problem::new(
                    node.line,
                    format!("This loop has too many turns to write out: the limit is {most}."),
                ));
                // After a run, what a loop changes may hold that run's results.
                doubt.extend(node.assigned().iter().filter_map(|name| {
                    if let Some(Value::Unknown(own)) = self.peek(name) {
                        own.iter().find(|problem| problem.is_result).cloned()
                    } else {
                        None
                    }
                }));
                break;
            }
            self.loops += 1;
            let outcome = self.assign(target, item, false).and_then(|_| self.execute(body, false));
            self.loops -= 1;
            match outcome {
                Err(Stop::Jump(line)) => merge_doubts(&mut doubt, &[Problem::new(line, JUMP)]),
                other => drop(other?),
            }
        }
        self.end_in_doubt(node, &doubt);
        Ok(())
    }

    fn end_in_doubt(&mut self, node: &Node, doubt: &Doubt) {
        let fills_history = node.assigned().iter().any(|name| self.peek(name).is_some_and(Value::holds_history));
        match &mut self.time_loop {
            _ if doubt.is_empty() => {}
            Some(time_loop) if fills_history => merge_doubts(&mut time_loop.doubt, doubt),
            _ => self.cast_doubt(node, doubt),
        }
    }

    pub(super) fn for_loop(&mut self, node: &'a Node) -> Outcome<'a, ()> {
        let (over, body) = (Self::lenient(self.evaluate(&node.parts[1]))?, &node.parts[2]);
        let may_be_model = !self.has_solver && self.time_loop.is_none() && self.model_frame.is_none();
        let trial = match (node.parts[0].name(), &over) {
            (Some(counter), Value::Sequence(over)) if may_be_model && over.count > 0 => {
                self.try_as_model(counter, over, &[body], body)?
            }
            _ => Trial::NoModel,
        };
        let Trial::Model(found, stores_course, goes_on) = trial else { return self.write_out(node, &over) };
        // A loop round another may only repeat the true one, for many values or many runs.
        let has_inner_loop = body.all().iter().any(|inner| inner.kind == Kind::For);
        if stores_course && (found.is_ok() || !has_inner_loop) {
            let result = self.note_run(found, goes_on);
            self.cast_doubt(node, &result);
            return Ok(());
        }
        let (statements, earlier) = (self.statements.clone(), self.fallback.take());
        self.write_out(node, &over)?;
        // The last such loop is taken, since an earlier one may only add up a value for it.
        self.fallback = self.fallback.take().or(Some((found, statements)).filter(|_| self.first.is_none())).or(earlier);
        Ok(())
    }

    pub(super) fn while_loop(&mut self, node: &'a Node) -> Outcome<'a, ()> {
        let doubt = vec![Problem::new(
            node.line,
            "A while loop is not translated. Write a for loop with a fixed number of turns.",
        )];
        let had_run = self.first.is_some();
        self.loops += 1;
        let returned = (0..TRIAL_TURNS).any(|_| matches!(self.execute(&node.parts[1], false), Err(Stop::Return(_))));
        self.loops -= 1;
        if !had_run && self.first.is_none() && self.fallback.is_none() && !self.has_solver {
            self.fallback = Some((Err(doubt.clone()), self.statements.clone()));
        }
        self.end_in_doubt(node, &doubt);
        if returned { Err(Stop::Return(Value::Unknown(doubt))) } else { Ok(()) }
    }
}

/// The formula behind a name, or else the expression itself.
fn motion_formula(machine: &Machine, motion: &Expr) -> Expr {
    match referent(motion).map(|id| &machine.symbols.0[id].role) {
        Some(Role::Formula(formula)) => formula.clone(),
        _ => motion.clone(),
    }
}
