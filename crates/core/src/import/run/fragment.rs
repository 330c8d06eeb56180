//! Equations with no solver and no loop round them. Their lines may come in any order.

use super::solver::gathered;
use super::value::{Doubt, Value};
use super::{Frame, Machine, Outcome, Stop};
use crate::import::Problem;
use crate::import::model::{Found, Variable};
use crate::import::symbols::{Role, TIME, reference, referent};
use crate::import::tree::{Kind, Node};

const TIME_NAMES: [&str; 4] = ["t", "time", "times", "Time"];
/// What a vector of starts is commonly called.
const START_NAMES: &str = "y0 x0 z0 u0 n0 y x init inits initial yini xini xstart start state state0 y_0 x_0";

/// The variable whose rate a name such as `dN` or `dNdt` holds.
fn variable_of<'a>(statement: &'a Node, program: &Node) -> Option<&'a str> {
    let name =
        statement.parts.first().filter(|_| statement.kind == Kind::Assign)?.name().filter(|name| *name != "dt")?;
    let stem = name.strip_prefix('d')?;
    let per_time = ["_dt", ".dt", "dt"].iter().find_map(|ending| stem.strip_suffix(ending));
    let variable = per_time.unwrap_or(stem).trim_start_matches(['_', '.']);
    // dN is often a death rate, which is a plain number.
    let is_formula = statement.parts[1].all().iter().any(|node| node.name().is_some());
    (variable.starts_with(char::is_alphabetic) && (per_time.is_some() || is_formula && program.mentions(variable)))
        .then_some(variable)
}

/// The statements of a function's body, inside any `with`.
fn statements_of(body: &Node) -> Vec<&Node> {
    match (&body.kind, &body.parts[..]) {
        (Kind::Block, parts) => parts.iter().flat_map(statements_of).collect(),
        (Kind::Call, [_, _, inner]) if body.called() == Some("with") => statements_of(inner),
        _ => vec![body],
    }
}

/// The names that a function gives to the members of its state, in order.
fn unpacked<'a>(statements: &[&'a Node], state: &str) -> Vec<&'a str> {
    let mut found = Vec::new();
    for statement in
        statements.iter().filter(|statement| statement.kind == Kind::Assign && statement.parts[1].root() == Some(state))
    {
        let position = statement.parts[1]
            .parts
            .get(1)
            .and_then(|subscript| if let Kind::Number(k) = subscript.kind { Some(k) } else { None });
        found
            .extend(statement.targets().into_iter().filter_map(Node::name).map(|name| (position.unwrap_or(0.0), name)));
    }
    crate::numerics::order::sort(&mut found, |(position, _)| *position);
    found.into_iter().map(|(_, name)| name).collect()
}

impl<'a> Machine<'a> {
    /// Executes the first statement, of those that are waiting, that sets a name or has a member by that name.
    pub(super) fn execute_pending(&mut self, name: &str) {
        let sets = |statement: &&Node| {
            let is_member = |part: &Node| part.label.as_deref() == Some(name);
            statement.targets().iter().any(|target| target.root() == Some(name))
                || statement.kind == Kind::Assign
                    && statement.parts[1].kind != Kind::Function
                    && statement.parts[1].parts.iter().any(is_member)
        };
        while let Some(k) = self.pending.iter().position(sets) {
            let statement = self.pending.remove(k);
            let outer = (std::mem::replace(&mut self.frame, 0), self.time_loop.take());
            let members = self.execute(statement, false).map(|value| value.members()).unwrap_or_default();
            members.into_iter().for_each(|(name, value)| self.set(0, &name, value));
            (self.frame, self.time_loop) = outer;
        }
    }

    fn start_of(&mut self, name: &str) -> Outcome<'a, Option<crate::language::syntax::Expr>> {
        let given =
            [name.to_string(), format!("{name}_0"), format!("{name}0")].map(|name| self.look_up(&name, |_| true));
        given.iter().find(|value| !matches!(value, Value::Library(_))).map(|value| self.scalar(value)).transpose()
    }

    /// `body` is the statements of a function, if the equations are in one.
    fn loose_rates(&mut self, program: &'a Node, body: &[&'a Node], state: Option<&str>) -> Result<Found, Doubt> {
        let statements = if body.is_empty() { program.parts.iter().collect() } else { body.to_vec() };
        let mut rates: Vec<(&str, &Node)> =
            statements.iter().filter_map(|one| Some((variable_of(one, program)?, &one.parts[0]))).collect();
        if let Some(returned) = body.last() {
            let order: Vec<&str> = returned.all().into_iter().filter_map(Node::name).collect();
            crate::numerics::order::sort(&mut rates, |(_, rate)| {
                order.iter().position(|name| Some(*name) == rate.name()).map_or(f64::INFINITY, |k| k as f64)
            });
        }
        let named = state.map(|state| unpacked(body, state)).filter(|names| !names.is_empty());
        let names = named.unwrap_or_else(|| rates.iter().map(|(name, _)| *name).collect());
        let mut doubt = Doubt::new();
        let mut starts: Vec<_> = names.iter().map(|name| gathered(self.start_of(name), &mut doubt).flatten()).collect();
        let mut assumptions = Vec::new();
        for vector in program
            .assigned()
            .into_iter()
            .filter(|name| START_NAMES.split(' ').any(|own| own.eq_ignore_ascii_case(name)) && !names.contains(name))
        {
            let value = self.look_up(vector, |_| true);
            if let Some(array) = self
                .array(&value)
                .ok()
                .filter(|array| array.items.len() == names.len() && starts.iter().all(Option::is_none))
            {
                starts = array.items.iter().cloned().map(Some).collect();
                assumptions.push(format!("No solver is called, so {vector} is taken for the starts."));
            }
        }
        let variables: Vec<_> = names.iter().map(|name| self.symbols.add(name, false, Role::Variable, 1)).collect();
        // The starts have been read, and from here on each name is its variable.
        self.frames[0].bindings.retain(|name, _| !rates.iter().any(|(_, rate)| rate.name() == Some(name)));
        names.iter().zip(&variables).for_each(|(name, variable)| self.set(0, name, Value::Number(variable.clone())));
        state
            .into_iter()
            .filter(|state| !names.contains(state))
            .for_each(|state| self.set(0, state, Value::vector(variables.clone())));
        self.model_frame = Some(0);
        let motions = match body.is_empty() {
            true => self
                .evaluate_all(rates.iter().map(|(_, rate)| *rate))
                .and_then(|all| self.array(&Value::list(all)))
                .map(|all| all.items.clone()),
            false => match self.block(body, true) {
                Ok(returned) | Err(Stop::Return(returned)) => self.rates_in(&returned, names.len()),
                Err(other) => Err(other),
            },
        };
        let motions =
            gathered(motions, &mut doubt).filter(|motions| !motions.is_empty() && motions.len() == names.len());
        let Some(motions) = motions.filter(|_| doubt.is_empty()) else {
            doubt.extend(doubt.is_empty().then(|| Problem::new(1, "No model was found. Add the call of a solver such as ode or odeint, or a for loop that fills N[t + 1].")));
            return Err(doubt);
        };
        let variable = |((own, motion), start)| Variable {
            id: referent(own).unwrap_or_default(),
            motion,
            start,
            is_auxiliary: false,
        };
        Ok(Found {
            variables: variables.iter().zip(motions).zip(starts).map(variable).collect(),
            assumptions,
            line: 1,
            ..Found::default()
        })
    }

    pub(super) fn read_fragment(&mut self, program: &'a Node) {
        (self.frames, self.statements) = (vec![Frame::default()], vec![usize::MAX - 1]);
        let is_step = |statement: &&Node| {
            statement
                .targets()
                .iter()
                .any(|target| target.subscripted().1.iter().any(|subscript| subscript.mentions("t")))
        };
        let (steps, others): (Vec<&Node>, Vec<&Node>) = program.parts.iter().partition(is_step);
        // A loop fills its arrays in order, so it cannot wait to be needed.
        let (loops, others): (Vec<&Node>, Vec<&Node>) =
            others.into_iter().partition(|statement| matches!(statement.kind, Kind::Block | Kind::If));
        self.pending = others
            .into_iter()
            .filter(|statement| !statement.targets().iter().any(|target| target.name().is_some_and(|name| name == "t")))
            .collect();
        for name in TIME_NAMES.into_iter().filter(|name| *name == "t" || !program.assigned().contains(name)) {
            self.set(0, name, Value::Number(reference(TIME)));
        }
        drop(self.block(&loops, false));
        if !steps.is_empty() {
            return self.loose_steps(&steps, program);
        }
        let formals = |function: &'a Node| {
            function.parts.iter().filter_map(|formal| formal.label.as_deref()).take(2).collect::<Vec<_>>()
        };
        let functions = program
            .parts
            .iter()
            .filter_map(|statement| statement.parts.get(1))
            .filter(|value| value.kind == Kind::Function);
        let models: Vec<&Node> = functions
            .filter(|function| {
                formals(function).len() == 2 && formals(function).iter().any(|name| TIME_NAMES.contains(name))
            })
            .collect();
        let found = match models[..] {
            [function] if !program.parts.iter().any(|statement| variable_of(statement, program).is_some()) => {
                let (time, state): (Vec<&str>, Vec<&str>) =
                    formals(function).into_iter().partition(|name| TIME_NAMES.contains(name));
                time.iter().for_each(|name| self.set(0, name, Value::Number(reference(TIME))));
                self.loose_rates(
                    program,
                    &statements_of(&function.parts[function.parts.len() - 1]),
                    state.first().copied(),
                )
            }
            _ => self.loose_rates(program, &[], None),
        };
        self.note_run(found, false);
    }
}
