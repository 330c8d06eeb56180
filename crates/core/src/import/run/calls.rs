//! Calls: of the program's own functions, and of those that act on its names.

use super::assign::Naming;
use super::value::Value;
use super::{Machine, Outcome, Stop, account, library, solver};
use crate::import::tree::{Kind, Node};
use crate::import::{Problem, unknown_function};
use std::rc::Rc;

/// Each with its name, which may be empty.
pub(super) type Arguments<'a> = Vec<(String, Value<'a>)>;

/// Functions that can set any name.
const SETTERS: &str = "source sys.source load assign eval list2env exec globals locals setattr";
const DRAWING_MODULES: [&str; 5] = ["matplotlib", "plt", "seaborn", "pylab", "pandas"];

/// Deals arguments to formals: by name, in R by the start of a name too, and then in order. Gives the rest as well.
pub(super) fn dealt<'a>(
    arguments: Arguments<'a>,
    formals: &[&str],
    is_r: bool,
) -> (Vec<Option<Value<'a>>>, Arguments<'a>) {
    let (mut given, mut rest) = (vec![None; formals.len()], Vec::new());
    let before_dots = formals.iter().position(|formal| *formal == "...").unwrap_or(formals.len());
    let (named, unnamed): (Arguments, Arguments) = arguments.into_iter().partition(|(name, _)| !name.is_empty());
    let (exact, others): (Arguments, Arguments) =
        named.into_iter().partition(|(name, _)| formals.contains(&name.as_str()));
    for (name, value) in [exact, others, unnamed].concat() {
        let is_open = |&k: &usize| given[k].is_none() && formals[k].starts_with(&name) && (is_r || name.is_empty());
        match formals.iter().position(|formal| *formal == name).or_else(|| (0..before_dots).find(is_open)) {
            Some(k) => given[k] = Some(value),
            None => rest.push((name, value)),
        }
    }
    (given, rest)
}

fn is_callable(value: &Value) -> bool {
    matches!(value, Value::Function(..) | Value::Library(_))
}

impl<'a> Machine<'a> {
    pub(super) fn closure(&mut self, node: &'a Node) -> Value<'a> {
        // Python computes a default once, when the function is defined.
        let defaults =
            node.parts[..node.parts.len() - 1].iter().filter(|formal| !self.is_r && formal.kind != Kind::Omitted);
        let defaults: Vec<&Node> = defaults.collect();
        self.frames[self.frame].is_captured = true;
        self.within(self.frame, |machine| {
            for formal in defaults {
                let value = Self::lenient(machine.evaluate(formal)).unwrap_or(Value::Nothing);
                machine.set(machine.frame, &format!("={}", formal.label.as_deref().unwrap_or_default()), value);
            }
            machine.frames[machine.frame].is_captured = true;
            Value::Function(node, machine.frame)
        })
    }

    pub(super) fn arguments(&mut self, nodes: &'a [Node]) -> Outcome<'a, Arguments<'a>> {
        let mut all = Vec::new();
        for node in nodes {
            let is_spread = node.kind == Kind::Spread || node.name() == Some("...");
            let value = Self::lenient(self.evaluate(node.parts.first().filter(|_| is_spread).unwrap_or(node)))?;
            match value {
                Value::List(list) if is_spread => all.extend(list.items.clone()),
                _ if is_spread => all.extend(self.items(&value)?.into_iter().map(|item| (String::new(), item))),
                _ => all.push((node.label.clone().unwrap_or_default(), value)),
            }
            self.spend(all.len() / 64)?;
        }
        Ok(all)
    }

    fn apply_own(&mut self, function: &'a Node, home: usize, arguments: Arguments<'a>, naming: Naming) -> Outcome<'a> {
        let Some((body, formals)) = function.parts.split_last() else { return Ok(Value::Nothing) };
        let names: Vec<&str> = formals.iter().map(|formal| formal.label.as_deref().unwrap_or_default()).collect();
        let (given, rest) = dealt(arguments, &names, self.is_r);
        if !rest.is_empty() && !names.contains(&"...") {
            return self.doubt("This gives its function more values than the function takes.");
        }
        let outcome = self.within(home, |machine| {
            let frame = machine.frame;
            machine.set(frame, "...", Value::named_list(rest));
            for (name, value) in names.iter().zip(&given) {
                value.clone().map(|value| machine.bind(frame, name, value, naming));
            }
            for ((name, formal), _) in
                names.iter().zip(formals).zip(&given).filter(|((name, _), value)| value.is_none() && **name != "...")
            {
                let default = match formal.kind {
                    Kind::Omitted => Self::lenient(machine.doubt(format!("This call gives no value for {name}.")))?,
                    _ if machine.is_r => Self::lenient(machine.evaluate(formal))?,
                    _ => machine.look_up(&format!("={name}"), |_| true),
                };
                machine.bind(frame, name, default, Naming::Literals);
            }
            // A function of Python that ends with no return gives None.
            machine.tail(body, true).map(|value| if machine.is_r { value } else { Value::Nothing })
        });
        match outcome {
            Err(Stop::Return(value)) => Ok(value),
            other => other,
        }
    }

    pub(super) fn apply(&mut self, function: &Value<'a>, arguments: Arguments<'a>, naming: Naming) -> Outcome<'a> {
        match function {
            Value::Function(node, home) => self.apply_own(node, *home, arguments, naming),
            Value::Library(path) if solver::is_solver(library::plain_name(path)) => {
                self.solve(library::plain_name(path), arguments)
            }
            Value::Library(path) => {
                self.depth += 1;
                let outcome = self.spend(1).and_then(|()| self.library(path, arguments));
                self.depth -= 1;
                outcome
            }
            other => Self::known([other]).and_then(|()| self.doubt("This is not a function. Is a * missing?")),
        }
    }

    /// R's `with(values, …)`.
    fn with(&mut self, values: &'a Node, body: &'a Node, is_last: bool) -> Outcome<'a> {
        let values = self.evaluate(values)?;
        Self::known([&values])?;
        let outcome = self.within(self.frame, |machine| {
            for (name, value) in values.members().into_iter().rev() {
                machine.bind(machine.frame, &name, value, Naming::All);
            }
            machine.tail(body, true)
        });
        match outcome {
            Err(Stop::Return(value)) if !is_last => Ok(value),
            other => other,
        }
    }

    /// A method of one of Python's lists or arrays.
    fn method(
        &mut self,
        owner: &'a Node,
        receiver: Value<'a>,
        name: &str,
        mut arguments: Arguments<'a>,
    ) -> Outcome<'a> {
        match (&receiver, name, owner.name()) {
            (&Value::History(history), "append", _) if arguments.len() == 1 => {
                return self.append_history(history, arguments.remove(0).1);
            }
            (Value::List(list), "append", Some(own)) => {
                self.spend(list.items.len() / 8)?;
                let mut list = (**list).clone();
                list.items.extend(arguments);
                self.change(own, Value::List(Rc::new(list)));
                return Ok(Value::Nothing);
            }
            _ => {}
        }
        let outcome =
            self.library(&format!("numpy.{name}"), [vec![(String::new(), receiver.clone())], arguments].concat());
        // A method that is not known may have changed its owner.
        if let (Err(Stop::Doubt(doubt)), Some(root), true) =
            (&outcome, owner.root(), receiver.identity() != 0 && !library::is_known(name))
        {
            self.change(root, Value::Unknown(doubt.clone()));
        }
        outcome
    }

    /// What a function that is not known may have done, besides giving a value that is not known.
    fn side_effects(&mut self, node: &'a Node, path: &str, arguments: &Arguments<'a>) {
        let name = library::plain_name(path);
        let doubt = vec![Problem::new(node.line, unknown_function(name))];
        if SETTERS.split(' ').any(|own| own == name) && self.first.is_none() {
            self.refuse(&format!(
                "{name} may set any value, and is not followed. Paste what it sets into the program."
            ));
        }
        for (_, value) in arguments {
            if let Value::Function(function, _) = value {
                let outer =
                    function.all().into_iter().filter(|inner| matches!(inner.kind, Kind::AssignOuter | Kind::Global));
                let names: Vec<&str> = outer.flat_map(|inner| inner.parts[0].all()).filter_map(Node::name).collect();
                names.into_iter().for_each(|name| {
                    self.set(
                        self.frame_of(name, Some(self.frame), |_| true).unwrap_or(0),
                        name,
                        Value::Unknown(doubt.clone()),
                    )
                });
            }
        }
        // In Python, a call whose value is dropped is there for what it does to its arguments.
        let only_shows = account::only_shows(node.called().unwrap_or_default())
            || DRAWING_MODULES.iter().any(|module| path.starts_with(module));
        if !self.is_r && !only_shows && self.dropped_call == Some(node as *const Node) {
            for name in node.parts[1..].iter().filter_map(Node::root) {
                if self.peek(name).is_some_and(|value| value.identity() != 0) {
                    self.change(name, Value::Unknown(doubt.clone()));
                }
            }
        }
    }

    pub(super) fn call(&mut self, node: &'a Node, is_last: bool) -> Outcome<'a> {
        let (callee, is_dropped) = (&node.parts[0], self.dropped_call);
        let function = match &callee.kind {
            // R passes over a number with a function's name, as in c <- 1; c(c, 2).
            Kind::Name(name) if self.is_r => {
                match self.look_up(name, |value| is_callable(value) || matches!(value, Value::Unknown(_))) {
                    Value::Unknown(_) if library::is_known(name) => Value::Library(name.clone()),
                    found => found,
                }
            }
            Kind::Field(name) if !self.is_r => match Self::lenient(self.evaluate(&callee.parts[0]))? {
                receiver @ (Value::Array(_)
                | Value::List(_)
                | Value::Number(_)
                | Value::Sequence(_)
                | Value::History(_)) => {
                    let arguments = self.arguments(&node.parts[1..])?;
                    return self.method(&callee.parts[0], receiver, name, arguments);
                }
                owner => Self::lenient(self.field(&owner, name))?,
            },
            _ => Self::lenient(self.evaluate(callee))?,
        };
        let path = if let Value::Library(path) = &function { path.clone() } else { String::new() };
        if let ("with", [_, values, body]) = (path.as_str(), &node.parts[..]) {
            return self.with(values, body, is_last);
        }
        let arguments = self.arguments(&node.parts[1..])?;
        self.line = node.line;
        match (library::plain_name(&path), &arguments[..]) {
            ("attach", [(_, values)]) => {
                if matches!(values, Value::Unknown(_)) {
                    self.refuse("The values that this attaches are not known. Write them into the program.");
                }
                let unset: Vec<_> =
                    values.members().into_iter().filter(|(name, _)| self.peek(name).is_none()).collect();
                unset.into_iter().for_each(|(name, value)| self.set(0, &name, value));
                return Ok(Value::Nothing);
            }
            ("fill_diagonal", [(_, matrix), (_, diagonal)]) => {
                if let Some(name) = node.parts[1].name() {
                    let filled = Self::lenient(self.with_property(matrix, "diag", diagonal))?;
                    self.change(name, filled);
                    return Ok(Value::Nothing);
                }
            }
            _ => {}
        }
        if !path.is_empty()
            && !library::is_known(library::plain_name(&path))
            && !solver::is_solver(library::plain_name(&path))
        {
            self.dropped_call = is_dropped;
            self.side_effects(node, &path, &arguments);
        }
        self.apply(&function, arguments, Naming::Literals)
    }

    /// `[item for target in over if test]`.
    pub(super) fn comprehension(&mut self, parts: &'a [Node]) -> Outcome<'a> {
        let over = self.evaluate(&parts[2])?;
        let each = self.items(&over)?;
        self.loops += 1;
        let mut turn = |value| {
            self.assign(&parts[1], value, false)?;
            let test = self.evaluate(&parts[3])?;
            (self.constant(&test)? != 0.0).then(|| self.evaluate(&parts[0])).transpose()
        };
        let items: Outcome<Vec<Option<Value>>> = each.into_iter().map(&mut turn).collect();
        self.loops -= 1;
        Ok(Value::list(items?.into_iter().flatten()))
    }
}
