//! Assignments. They give the translation its names.

use super::value::{Array, Doubt, MOST_ITEMS, Value};
use super::{Machine, Outcome, Stop};
use crate::import::Problem;
use crate::import::symbols::{Role, Symbol, is_literal, reference, referent};
use crate::import::tree::{Kind, Node};
use crate::language::syntax::Expr;
use std::rc::Rc;

/// Lists inside lists are followed this deep, for names and for shared memory.
const NESTED_LISTS: usize = 2;

/// Which values take the name that they are given.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Naming {
    All,
    /// Those of a function's arguments: only plain numbers, which become parameters.
    Literals,
}

/// A value after another that shares its memory has changed from `old` to `new`.
fn after_change<'a>(value: &Value<'a>, [old, new]: [&Value<'a>; 2], doubt: &Doubt, depth: usize) -> Option<Value<'a>> {
    match value {
        _ if value.is(old) => Some(new.clone()),
        _ if value.identity() == old.identity() => Some(Value::Unknown(doubt.clone())),
        Value::List(list) if depth > 0 => {
            let changed: Vec<Option<Value>> =
                list.items.iter().map(|(_, item)| after_change(item, [old, new], doubt, depth - 1)).collect();
            changed.iter().any(Option::is_some).then(|| {
                let mut list = (**list).clone();
                list.items
                    .iter_mut()
                    .zip(changed)
                    .for_each(|((_, item), new)| *item = new.unwrap_or_else(|| item.clone()));
                Value::List(Rc::new(list))
            })
        }
        _ => None,
    }
}

impl<'a> Machine<'a> {
    fn named_number(&mut self, expr: Expr, name: &str, is_provisional: bool, naming: Naming) -> Expr {
        if let Some(id) = referent(&expr) {
            let symbol = &mut self.symbols.0[id];
            if symbol.is_provisional && !is_provisional && self.loops == 0 && naming == Naming::All {
                (symbol.name, symbol.is_provisional) = (name.into(), false);
            }
            return expr;
        }
        // A counter, or a sum that starts at 0, is no parameter.
        let is_working_value =
            self.loops > 0 || self.frame > 0 && expr == Expr::Number(0.0) && naming == Naming::All && !is_provisional;
        let keeps_no_name = if is_literal(&expr) { is_working_value } else { naming == Naming::Literals };
        // Each call of a function with the same number for the same argument shares one parameter.
        let is_same =
            |symbol: &Symbol| symbol.name == name && matches!(&symbol.role, Role::Formula(own) if *own == expr);
        if let Some(id) = self.symbols.recent(is_same).filter(|_| naming == Naming::Literals && !keeps_no_name) {
            return reference(id);
        }
        if keeps_no_name { expr } else { self.symbols.add(name, is_provisional, Role::Formula(expr), self.line) }
    }

    fn named_within(&mut self, value: Value<'a>, name: &str, naming: Naming, depth: usize) -> Value<'a> {
        let stem = if name.ends_with(|c: char| c.is_ascii_digit()) { format!("{name}_") } else { name.into() };
        let member = |own: Option<&String>, number: String| match own.filter(|own| !own.is_empty()) {
            Some(own) => (own.clone(), false),
            None => (format!("{stem}{number}"), true),
        };
        let is_blank = |item: &Expr| matches!(item, Expr::Number(value) if *value == 0.0 || value.is_nan());
        match value {
            Value::Number(expr) => Value::Number(self.named_number(expr, name, false, naming)),
            Value::Array(array)
                if array.items.len() <= MOST_ITEMS && !(array.names.is_empty() && array.items.iter().all(is_blank)) =>
            {
                let mut items = Vec::new();
                for (k, item) in array.items.iter().enumerate() {
                    let number = array
                        .width
                        .map_or(format!("{}", k + 1), |width| format!("{}_{}", k / width + 1, k % width + 1));
                    // A rate such as dN takes its names from N, and is not N.
                    let (name, is_provisional) =
                        member(array.names.get(k).filter(|_| self.symbols.constant(item).is_some()), number);
                    items.push(self.named_number(item.clone(), &name, is_provisional, naming));
                }
                if items == array.items { Value::Array(array) } else { Array { items, ..(*array).clone() }.into() }
            }
            Value::List(mut list) if list.items.len() <= MOST_ITEMS && depth > 0 && list.identity == 0 => {
                let is_blank = list
                    .items
                    .iter()
                    .all(|(own, item)| own.is_empty() && matches!(item, Value::Number(own) if is_blank(own)));
                for (k, (own, item)) in Rc::make_mut(&mut list).items.iter_mut().enumerate().filter(|_| !is_blank) {
                    let (name, is_provisional) = member(Some(own), format!("{}", k + 1));
                    *item = match item.clone() {
                        Value::Number(expr) => Value::Number(self.named_number(expr, &name, is_provisional, naming)),
                        other => self.named(other, &name, naming, depth - 1),
                    };
                }
                Value::List(list)
            }
            other => other,
        }
    }

    fn named(&mut self, value: Value<'a>, name: &str, naming: Naming, depth: usize) -> Value<'a> {
        // What has an identity has been named already, and a copy would no longer be the same array.
        if value.identity() != 0 || self.spend(1).is_err() {
            return value;
        }
        let mut value = self.named_within(value, name, naming, depth);
        self.identities += 1;
        match &mut value {
            Value::Array(array) if !self.is_r => Rc::make_mut(array).identity = self.identities,
            Value::List(list) if !self.is_r => Rc::make_mut(list).identity = self.identities,
            _ => {}
        }
        value
    }

    pub(super) fn bind(&mut self, frame: usize, name: &str, value: Value<'a>, naming: Naming) -> Value<'a> {
        let value = self.named(value, name, naming, NESTED_LISTS);
        self.set(frame, name, value.clone());
        value
    }

    /// Refuses a change that would outlast one call of the model's function, since a solver calls it at will.
    fn check_lasting(&mut self, frame: usize) {
        if self.model_frame.is_some_and(|first| frame < first) && self.first.is_none() {
            self.refuse("The model's function changes a value outside itself. Make that value a variable with a rate of its own.");
        }
    }

    /// Gives a name a changed value. In Python, whatever shares its memory changes too.
    pub(super) fn change(&mut self, name: &str, new: Value<'a>) {
        let Some(frame) = self.frame_of(name, Some(self.frame), |_| true).filter(|_| !self.is_r) else {
            return self.set(self.frame, name, new);
        };
        let old = self.frames[frame].bindings[name].clone();
        self.needs.insert((self.statement(), old.line));
        self.set(frame, name, new.clone());
        if old.value.identity() == 0
            || self.spend(self.frames.iter().map(|frame| frame.bindings.len()).sum::<usize>() / 4).is_err()
        {
            return;
        }
        let doubt =
            vec![Problem::new(self.line, "This also changes another array that shares its memory. Use .copy().")];
        let line = self.statement();
        for (own, binding) in self.frames.iter_mut().enumerate().flat_map(|(k, own)| {
            own.bindings.iter_mut().map(move |(key, binding)| (k == frame && key == name, binding))
        }) {
            if let Some(value) = after_change(&binding.value, [&old.value, &new], &doubt, NESTED_LISTS).filter(|_| !own)
            {
                (binding.value, binding.line) = (value, line);
            }
        }
    }

    /// Makes unknown whatever a node assigns to.
    pub(super) fn cast_doubt(&mut self, node: &Node, doubt: &Doubt) {
        for name in node.assigned() {
            let value = Value::Unknown(doubt.clone());
            if self.peek(name).is_some_and(|old| old.identity() != 0) {
                self.change(name, value)
            } else {
                self.set(self.frame, name, value)
            }
        }
        for outer in
            node.all().into_iter().filter(|node| node.kind == Kind::AssignOuter).filter_map(|node| node.parts[0].root())
        {
            self.set(self.outer_frame(outer), outer, Value::Unknown(doubt.clone()));
        }
    }

    fn outer_frame(&self, name: &str) -> usize {
        self.frame_of(name, self.frames[self.frame].parent, |_| true).unwrap_or(0)
    }

    /// What the owner of a target becomes, such as `x` in `x[1]`, `x$a` or `names(x)`.
    fn with_part(&mut self, target: &'a Node, value: Value<'a>) -> Outcome<'a> {
        let Some(owner) = target.parts.get(usize::from(target.kind == Kind::Call)) else {
            return self.doubt("This cannot be assigned to.");
        };
        let whole = match owner
            .name()
            .and_then(|name| self.frame_of(name, Some(self.frame), |_| true).map(|frame| (frame, name)))
        {
            Some((frame, name)) => {
                let binding = self.frames[frame].bindings[name].clone();
                self.needs.insert((self.statement(), binding.line));
                binding.value
            }
            None if owner.name().is_some() => Value::Nothing,
            None => self.evaluate(owner)?,
        };
        Self::known([&whole])?;
        let changed = match &target.kind {
            Kind::Subscript => self.with_items(&whole, &target.parts[1..], value)?,
            Kind::Field(name) => self.with_member(&whole, name, value)?,
            _ => self.with_property(&whole, target.called().unwrap_or_default(), &value)?,
        };
        if owner.name().is_some() { Ok(changed) } else { self.with_part(owner, changed) }
    }

    pub(super) fn with_member(&mut self, whole: &Value<'a>, name: &str, value: Value<'a>) -> Outcome<'a> {
        let Value::List(mut list) = whole.clone() else {
            return self.doubt("Only a list or a dictionary has members.");
        };
        let value = self.named(value, name, Naming::All, NESTED_LISTS);
        let items = &mut Rc::make_mut(&mut list).items;
        match items.iter_mut().find(|(own, _)| own == name) {
            Some((_, item)) => *item = value,
            None => items.push((name.into(), value)),
        }
        Ok(Value::List(list))
    }

    /// R's `names(x) <- …` and the like.
    pub(super) fn with_property(&mut self, whole: &Value<'a>, property: &str, value: &Value<'a>) -> Outcome<'a> {
        let mut array = (*self.array(whole)?).clone();
        match property {
            "names" => {
                array.names = self.texts(value)?;
                array.names.resize(array.items.len(), String::new());
                for (item, name) in array.items.iter().zip(&array.names).filter(|(_, name)| !name.is_empty()) {
                    if referent(item).is_some() {
                        self.named_number(item.clone(), name, false, Naming::All);
                    }
                }
            }
            "colnames" | "rownames" | "dimnames" => {}
            "diag" => {
                let ([height, width], given) = (array.shape(), self.array(value)?);
                (0..height.min(width))
                    .zip(given.items.iter().cycle())
                    .for_each(|(i, item)| array.items[i * width + i] = item.clone());
            }
            _ => return self.doubt(crate::import::unknown_function(property)),
        }
        Ok(array.into())
    }

    pub(super) fn assign(&mut self, target: &'a Node, value: Value<'a>, is_outer: bool) -> Outcome<'a> {
        if target.kind == Kind::List {
            let items = match self.items(&value) {
                Ok(items)
                    if items.len() == target.parts.len()
                        && target.parts.iter().all(|part| part.kind != Kind::Spread) =>
                {
                    items
                }
                Err(Stop::Doubt(doubt)) => vec![Value::Unknown(doubt); target.parts.len()],
                _ => vec![
                    Self::lenient(
                        self.doubt("The names and the values here do not pair off. Give one name to each.")
                    )?;
                    target.parts.len()
                ],
            };
            for (part, item) in target.parts.iter().zip(items) {
                self.assign(if part.kind == Kind::Spread { &part.parts[0] } else { part }, item, is_outer)?;
            }
            return Ok(value);
        }
        let text = if let Kind::Text(name) = &target.kind { Some(name.as_str()) } else { None };
        let Some(name) = target.root().or(text) else { return Ok(value) };
        let is_outer = is_outer || self.frames[self.frame].globals.iter().any(|own| own == name);
        let frame = if is_outer { self.outer_frame(name) } else { self.frame };
        self.check_lasting(frame);
        if let Some(history) = self.history_at(target.subscripted().0).filter(|_| target.kind == Kind::Subscript) {
            return self.write_history(history, target, value.clone()).map(|()| value);
        } else if self.frames[frame].bindings.get(name).is_some_and(|own| own.value.holds_history())
            && self.is_frame_of_time_loop(frame)
        {
            return self.spoil_history().map(|()| value);
        } else if target.parts.is_empty() {
            return Ok(self.bind(frame, name, value, Naming::All));
        }
        let changed = Self::lenient(self.with_part(target, value.clone()))?;
        if is_outer && self.is_r {
            self.set(frame, name, changed)
        } else {
            self.change(name, changed)
        }
        Ok(value)
    }

    pub(super) fn assignment(&mut self, node: &'a Node) -> Outcome<'a> {
        let (target, given) = (&node.parts[0], Self::lenient(self.evaluate(&node.parts[1]))?);
        let Kind::Update(operator) = node.kind else {
            return self.assign(target, given, node.kind == Kind::AssignOuter);
        };
        let old = Self::lenient(self.evaluate(target))?;
        let mut new = Self::lenient(self.operate(operator, &[old.clone(), given]))?;
        let Some(name) = target.name().filter(|_| old.identity() != 0) else { return self.assign(target, new, false) };
        match &mut new {
            Value::Array(array) => Rc::make_mut(array).identity = old.identity(),
            Value::List(list) => Rc::make_mut(list).identity = old.identity(),
            _ => {}
        }
        self.change(name, new.clone());
        Ok(new)
    }
}
