//! Blocks and `if`. Where a test depends on a symbol, both branches are executed and their values are merged.

use super::value::{Doubt, Value};
use super::{Binding, Machine, Outcome, Stop};
use crate::import::Problem;
use crate::import::symbols::{chosen, is_literal};
use crate::import::tree::{Kind, Node};
use crate::language::syntax::Expr;
use std::rc::Rc;

const UNLIKE: &str = "The two branches do not give this a like value. Give it numbers in both.";

fn leaves_early(node: &Node) -> bool {
    matches!(node.kind, Kind::Return | Kind::Jump) || node.kind != Kind::Function && node.parts.iter().any(leaves_early)
}

impl<'a> Machine<'a> {
    /// `is_last` says whether its function ends with it.
    pub(super) fn block(&mut self, statements: &[&'a Node], is_last: bool) -> Outcome<'a> {
        let mut value = Value::Nothing;
        for (i, statement) in statements.iter().enumerate() {
            // What follows an early return belongs to the other branch.
            if statement.kind == Kind::If && is_last && leaves_early(statement) {
                self.needs.insert((self.statement(), statement.line));
                self.depth += 1;
                let outcome = self.spend(1).and_then(|()| self.branch(statement, &statements[i + 1..], true));
                self.depth -= 1;
                return outcome;
            }
            value = self.execute(statement, is_last && i + 1 == statements.len())?;
        }
        Ok(value)
    }

    fn merged(&mut self, test: &Result<Expr, Doubt>, then: &Value<'a>, otherwise: &Value<'a>) -> Outcome<'a> {
        if then.is(otherwise) {
            return Ok(then.clone());
        }
        let test_value = test.clone().map_or_else(Value::Unknown, Value::Number);
        Self::known([&test_value, then, otherwise])?;
        match (then, otherwise) {
            (Value::List(a), Value::List(b))
                if a.items.len() == b.items.len() && a.items.iter().zip(&b.items).all(|(a, b)| a.0 == b.0) =>
            {
                let mut list = (**a).clone();
                self.depth += 1;
                for ((_, item), (_, other)) in list.items.iter_mut().zip(&b.items) {
                    *item = Self::lenient(self.spend(1).and_then(|()| self.merged(test, item, other)))?;
                }
                self.depth -= 1;
                Ok(Value::List(Rc::new(list)))
            }
            (Value::Number(_) | Value::Array(_), Value::Number(_) | Value::Array(_))
                if self.array(then)?.shape() == self.array(otherwise)?.shape() =>
            {
                let choose = |mut parts: Vec<Expr>| chosen(parts.remove(0), parts.remove(0), parts.remove(0));
                let mut value = self.elementwise(&[test_value, then.clone(), otherwise.clone()], &choose)?;
                if let Value::Array(array) = &mut value {
                    Rc::make_mut(array).identity = then.identity();
                }
                Ok(value)
            }
            _ => self.doubt(UNLIKE),
        }
    }

    /// `rest` is what follows it in its block, if each branch is to go on with that.
    pub(super) fn branch(&mut self, node: &'a Node, rest: &[&'a Node], is_last: bool) -> Outcome<'a> {
        self.line = node.line;
        let test = match self.evaluate(&node.parts[0]).and_then(|test| self.scalar(&test)) {
            Err(Stop::Doubt(doubt)) => Err(doubt),
            other => Ok(other?),
        };
        let follow = |machine: &mut Self, part: &'a Node| {
            let own = if part.kind == Kind::Block { part.parts.iter().collect() } else { vec![part] };
            machine.block(&[&own[..], rest].concat(), is_last)
        };
        // Outside the model a test has one value. Inside it, one of parameters stays a test, so that their sliders act.
        let is_in_model = self.model_frame.is_some() || self.time_loop.is_some();
        let fixed = test
            .as_ref()
            .ok()
            .filter(|test| !is_in_model || is_literal(test))
            .and_then(|test| self.symbols.constant(test));
        if let Some(value) = fixed {
            return follow(self, &node.parts[if value != 0.0 { 1 } else { 2 }]);
        }
        self.spend(self.frames.iter().map(|frame| frame.bindings.len()).sum())?;
        let before = self.frames.clone();
        let then = Self::lenient(follow(self, &node.parts[1]));
        // Frames that the first branch made stay, since a function may have been defined in one.
        let after_then: Vec<_> =
            self.frames.iter_mut().zip(before).map(|(frame, old)| std::mem::replace(frame, old)).collect();
        let otherwise = Self::lenient(follow(self, &node.parts[2]));
        self.line = node.line;
        for (k, frame) in after_then.into_iter().enumerate() {
            self.frames[k].is_captured |= frame.is_captured;
            let names: std::collections::BTreeSet<String> =
                frame.bindings.keys().chain(self.frames[k].bindings.keys()).cloned().collect();
            for name in names {
                // A branch that leaves a name unset sees its value in an outer frame.
                let outer = self
                    .frame_of(&name, frame.parent, |_| true)
                    .map(|outer| self.frames[outer].bindings[&name].clone());
                let unset = || outer.clone().unwrap_or(Binding { value: self.unset_value(&name), line: 0 });
                let [a, b] =
                    [&frame, &self.frames[k]].map(|own| own.bindings.get(&name).cloned().unwrap_or_else(unset));
                if !a.value.is(&b.value) {
                    let value = Self::lenient(self.merged(&test, &a.value, &b.value))?;
                    self.needs.extend([a.line, b.line].map(|line| (node.line, line)));
                    self.frames[k].bindings.insert(name, Binding { value, line: node.line });
                }
            }
        }
        match (then, otherwise) {
            (Ok(a), Ok(b)) => self.merged(&test, &a, &b),
            (Ok(a) | Err(Stop::Return(a)), Ok(b) | Err(Stop::Return(b))) if is_last => {
                Err(Stop::Return(Self::lenient(self.merged(&test, &a, &b))?))
            }
            (Err(Stop::Return(a)), Err(Stop::Return(b))) => {
                Err(Stop::Return(Self::lenient(self.merged(&test, &a, &b))?))
            }
            (Err(Stop::Jump(line)), _) | (_, Err(Stop::Jump(line))) => Err(Stop::Jump(line)),
            _ => {
                let advice = "A return inside a loop or a nested block is not translated. Set a value, and return it at the end.";
                Err(Stop::Return(Value::Unknown(vec![Problem::new(node.line, advice)])))
            }
        }
    }
}
