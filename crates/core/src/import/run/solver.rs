//! The call of a solver, which names the model's function, its starts, its parameters and its times.

use super::assign::Naming;
use super::calls::{Arguments, dealt};
use super::value::{Array, Doubt, Value, merge_doubts};
use super::{Machine, Outcome, Stop};
use crate::base::words::exact;
use crate::import::model::{Found, Variable};
use crate::import::shifted_time;
use crate::import::symbols::{Role, TIME, added, reference, referent};
use crate::language::syntax::Expr;
use std::rc::Rc;

const R_SOLVERS: &str = "ode lsoda lsode lsodes lsodar vode radau rk rk4 euler";
/// Options that only say how closely the equations are solved, or what is reported.
const TUNING: &str = "rtol atol hmax hmin hini maxsteps verbose jacfunc jactype ynames max_step first_step dense_output \
    t_eval jac Dfun full_output mxstep h0 printmessg tcrit";
/// And those that change what is solved.
const NOT_FOLLOWED: &str = "rootfunc rootfun forcings fcontrol dllname initfunc lags mass vectorized";

pub(super) fn is_solver(name: &str) -> bool {
    ["odeint", "solve_ivp"].contains(&name) || R_SOLVERS.split(' ').any(|own| own == name)
}

/// A solver's arguments, whatever its language.
struct Call<'a> {
    function: Value<'a>,
    start: Value<'a>,
    times: Value<'a>,
    /// What the function is given after time and the state.
    more: Arguments<'a>,
    is_time_first: bool,
    method: String,
    events: Option<Value<'a>>,
}

/// The first time, the last, and the step between them if that is even.
struct Times {
    first: f64,
    last: f64,
    step: Option<f64>,
}

/// Keeps an outcome's doubts with others, so that all can be told at once.
pub(super) fn gathered<T>(outcome: Outcome<T>, doubt: &mut Doubt) -> Option<T> {
    outcome
        .map_err(|stop| {
            if let Stop::Doubt(own) = stop {
                merge_doubts(doubt, &own)
            }
        })
        .ok()
}

impl<'a> Machine<'a> {
    fn solver_call(&mut self, name: &str, arguments: Arguments<'a>, doubt: &mut Doubt) -> Outcome<'a, Call<'a>> {
        let formals: &[&str] = match name {
            "odeint" => &["y0", "t", "func", "args", "...", "method", "events", "tfirst"],
            "solve_ivp" => &["y0", "t_span", "fun", "args", "...", "method", "events", "tfirst"],
            "ode" => &["y", "times", "func", "parms", "method", "...", "events", "tfirst"],
            _ => &["y", "times", "func", "parms", "...", "method", "events", "tfirst"],
        };
        // These are the formals in the order in which the solver takes them.
        let order: &[usize] = match name {
            "odeint" => &[2, 0, 1, 3, 4, 5, 6, 7],
            "solve_ivp" => &[2, 1, 0, 5, 4, 3, 6, 7],
            _ => &[0, 1, 2, 3, 4, 5, 6, 7],
        };
        let in_order: Vec<&str> = order.iter().map(|&k| formals[k]).collect();
        let (given, rest) = dealt(arguments, &in_order, self.is_r);
        let get = |formal: &str| {
            in_order
                .iter()
                .position(|own| *own == formal)
                .and_then(|k| given[k].clone())
                .filter(|value| !matches!(value, Value::Nothing))
        };
        let (Some(start), Some(times), Some(function)) = (get(formals[0]), get(formals[1]), get(formals[2])) else {
            return self.doubt(format!("{name} needs its function, its starts and its times."));
        };
        let mut more = match (get(formals[3]), self.is_r) {
            (parameters, true) => vec![(String::new(), parameters.unwrap_or(Value::Nothing))],
            (Some(each), false) => {
                gathered(self.items(&each), doubt).into_iter().flatten().map(|value| (String::new(), value)).collect()
            }
            (None, false) => Vec::new(),
        };
        for (option, value) in
            rest.into_iter().filter(|(option, _)| !TUNING.split_whitespace().any(|own| own == option))
        {
            if self.is_r && !NOT_FOLLOWED.split(' ').any(|own| own == option) {
                more.push((option, value));
            } else {
                gathered::<()>(
                    self.doubt(format!(
                        "The solver's option “{option}” may change the result, and is not translated. Remove it."
                    )),
                    doubt,
                );
            }
        }
        let method = match get("method") {
            Some(Value::Text(method)) => method,
            Some(_) if self.is_r => return self.doubt("Give the method by its name, such as method = \"lsoda\"."),
            _ => name.into(),
        };
        let is_time_first = name != "odeint" || get("tfirst").map_or(Ok(0.0), |flag| self.constant(&flag))? != 0.0;
        Ok(Call { function, start, times, more, is_time_first, method, events: get("events") })
    }

    fn times(&mut self, times: &Value<'a>) -> Outcome<'a, Times> {
        let found = if let Value::Sequence(sequence) = times {
            let [first, step] = [
                self.constant(&Value::Number(sequence.from.clone()))?,
                self.constant(&Value::Number(sequence.step.clone()))?,
            ];
            Times { first, last: first + step * (sequence.count as f64 - 1.0), step: Some(step) }
        } else {
            let all = self.items(times)?.iter().map(|time| self.constant(time)).collect::<Outcome<Vec<f64>>>()?;
            let step = all
                .get(1)
                .map(|second| second - all[0])
                .filter(|step| all.windows(2).all(|pair| pair[1] - pair[0] == *step));
            Times { first: all.first().copied().unwrap_or(0.0), last: all.last().copied().unwrap_or(0.0), step }
        };
        if found.last > found.first {
            Ok(found)
        } else {
            self.doubt("The times must run forwards, and there must be two at least.")
        }
    }

    /// A variable for each start, and the state that holds them.
    fn state(&mut self, start: &Value<'a>, stem: &str) -> Outcome<'a, (Rc<Array>, Value<'a>)> {
        let starts = self.array(start)?;
        if starts.items.is_empty()
            || starts.width.is_some()
            || starts.items.iter().any(|item| self.symbols.constant(item).is_none())
        {
            return self.doubt("The starts must be a plain vector of numbers.");
        }
        let mut variable = |k: usize| match starts.names.get(k).filter(|name| !name.is_empty()) {
            Some(name) => self.symbols.add(name, false, Role::Variable, self.line),
            None if starts.items.len() == 1 => self.symbols.add(stem, true, Role::Variable, self.line),
            None => self.symbols.add(&format!("{stem}{}", k + 1), true, Role::Variable, self.line),
        };
        let items = (0..starts.items.len()).map(&mut variable).collect();
        Ok((starts.clone(), Array { items, names: starts.names.clone(), ..Array::default() }.into()))
    }

    /// Calls a function as a solver would, at any moment.
    pub(super) fn call_as_model(&mut self, function: &Value<'a>, arguments: Arguments<'a>) -> Outcome<'a> {
        let outer = (self.model_frame.replace(self.frames.len()), std::mem::take(&mut self.loops));
        let outcome = self.apply(function, arguments, Naming::Literals);
        (self.model_frame, self.loops) = outer;
        outcome
    }

    /// The rates in what a model's function returns. In R, they are the first item of a list.
    pub(super) fn rates_in(&mut self, returned: &Value<'a>, count: usize) -> Outcome<'a, Vec<Expr>> {
        let rates = match returned {
            Value::List(list) if self.is_r && !list.items.is_empty() => self.array(&list.items[0].1)?,
            other => self.array(other)?,
        };
        match rates.items.len() {
            own if own == count => Ok(rates.items.clone()),
            own => self.doubt(format!(
                "The function returns {own} rates for {count} starts. Give one of each for every variable."
            )),
        }
    }

    fn solved(&mut self, name: &str, arguments: Arguments<'a>, goes_on: &mut bool) -> Result<Found, Doubt> {
        let mut doubt = Doubt::new();
        let call = self.solver_call(name, arguments, &mut doubt);
        let Some(Call { function, start, times, more, is_time_first, method, events }) = gathered(call, &mut doubt)
        else {
            return Err(doubt);
        };
        let stem = if let Value::Function(node, _) = &function {
            node.parts.get(usize::from(is_time_first)).and_then(|formal| formal.label.as_deref())
        } else {
            None
        };
        let state = gathered(self.state(&start, stem.unwrap_or("y")), &mut doubt);
        *goes_on = doubt.iter().any(|problem| problem.is_result);
        let times = gathered(self.times(&times), &mut doubt);
        // With starts that are not known, the function can still show its own faults.
        let given = state.as_ref().map_or(Value::Unknown(doubt.clone()), |(_, state)| state.clone());
        let time =
            Value::Number(added(reference(TIME), false, Expr::Number(times.as_ref().map_or(0.0, |times| times.first))));
        let first_two = if is_time_first { [time, given.clone()] } else { [given.clone(), time] };
        let arguments = [first_two.map(|value| (String::new(), value)).into(), more.clone()].concat();
        let returned = gathered(self.call_as_model(&function, arguments), &mut doubt);
        let (Some((starts, Value::Array(state))), Some(times), Some(returned)) = (state, times, returned) else {
            return Err(doubt);
        };
        let rates = gathered(self.rates_in(&returned, starts.items.len()), &mut doubt).unwrap_or_default();
        let is_in_steps = method == "iteration" || method == "euler" && times.step == Some(1.0);
        if method == "iteration" && times.step != Some(1.0) || is_in_steps && events.is_some() {
            gathered::<()>(self.doubt("A model in steps needs times that are 1 apart, and no events. Write a disturbance into its function."), &mut doubt);
        }
        let pulses = events
            .filter(|_| !is_in_steps)
            .and_then(|events| gathered(self.pulses(&events, &state, more, [times.first, times.last]), &mut doubt));
        if !doubt.is_empty() {
            return Err(doubt);
        }
        let variable = |((own, rate), start): ((&Expr, Expr), &Expr)| Variable {
            id: referent(own).unwrap_or_default(),
            motion: if is_in_steps && method == "euler" { added(own.clone(), false, rate) } else { rate },
            start: Some(start.clone()),
            is_auxiliary: false,
        };
        let mut assumptions = Vec::from_iter((times.first != 0.0).then(|| shifted_time(times.first)));
        if let Some(step) = times.step.filter(|_| !is_in_steps && ["euler", "rk4"].contains(&method.as_str())) {
            assumptions.push(format!(
                "The equations are solved closely, and not in the program's fixed steps of {}.",
                exact(step)
            ));
        }
        let variables = state.items.iter().zip(rates).zip(&starts.items).map(variable).collect();
        Ok(Found {
            is_in_steps,
            variables,
            until: Some(times.last - times.first),
            pulses,
            assumptions,
            line: self.line,
            ..Found::default()
        })
    }

    pub(super) fn solve(&mut self, name: &str, arguments: Arguments<'a>) -> Outcome<'a> {
        if self.model_frame.is_some() {
            return self.doubt("A solver inside the model's function is not translated.");
        }
        let (line, mut goes_on) = (self.line, false);
        let found = self.solved(name, arguments, &mut goes_on);
        self.line = line;
        Err(Stop::Doubt(self.note_run(found, goes_on)))
    }
}
