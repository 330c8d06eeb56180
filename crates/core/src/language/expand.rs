//! Writes out indices, sums and the text's own functions, so that only plain expressions are left.

use super::file::{Equation, Neighbourhood};
use super::function::Function;
use super::lookup::Lookup;
use super::names::member;
use super::syntax::{Expr, Loop, Shorthand, Test};
use crate::base::words::{exact, grouped, rounded};
use crate::base::{Error, Place, Result};
use std::collections::{BTreeMap, BTreeSet};

/// The most numbers, names and operations in a whole model, and the most that any may be nested.
const MOST_PARTS: usize = 400_000;
const DEEPEST: usize = 400;
/// No index has more values than this.
const LONGEST_RANGE: f64 = 4096.0;
const MOST_NEIGHBOURHOODS: usize = 256;
/// `every(0)` never comes, and this keeps its remainder defined.
const SHORTEST_INTERVAL: f64 = 1e-9;

/// The indices and arguments that have values here, the innermost last.
pub(super) type Bindings = Vec<(String, Expr)>;

#[derive(Clone)]
pub(super) struct OwnFunction {
    /// Its subscripts, then its arguments.
    pub formals: Vec<String>,
    pub body: Expr,
}

#[derive(Default)]
pub(super) struct Expander {
    /// The parameters and the named expressions that have no subscripts.
    pub values: BTreeMap<String, f64>,
    pub definitions: BTreeMap<String, Expr>,
    pub functions: BTreeMap<String, OwnFunction>,
    pub is_in_steps: bool,
    pub has_states: bool,
    /// The parameters whose values have decided what was written.
    pub consulted: Vec<(String, f64)>,
    pub neighbourhoods: Vec<Neighbourhood>,
    pub gaps: Vec<Equation>,
    /// The subscripts of each list's members.
    pub lists: BTreeMap<String, BTreeSet<Vec<i64>>>,
    /// Time, and the variables, draws and named expressions that change during a run, by their stems.
    pub varying: BTreeSet<String>,
    pub lookups: Vec<Lookup>,
    pub warnings: Vec<String>,
    /// The tests under which the part that is being expanded counts.
    conditions: Vec<Expr>,
    /// The place of the line that is being expanded.
    pub place: Place,
    /// The name of each `near` and `gap`, by its text.
    hoisted: BTreeMap<String, String>,
    /// The functions and named expressions that are being written out.
    open: Vec<String>,
    parts: usize,
    depth: usize,
}

impl Expander {
    pub fn spend(&mut self, parts: usize) -> Result<()> {
        self.parts += parts;
        if self.parts > MOST_PARTS {
            let limit = grouped(MOST_PARTS as f64);
            return Err(Error::at(self.place, format!("Written out, the model is over the limit of {limit} terms.")));
        }
        Ok(())
    }

    fn too_deep(&self) -> Error {
        Error::at(self.place, "Written out, this is nested too deep. Name a part of it.")
    }

    pub fn expand(&mut self, expr: &Expr, bindings: &Bindings) -> Result<Expr> {
        self.spend(1)?;
        if self.depth == DEEPEST {
            return Err(self.too_deep());
        }
        self.depth += 1;
        let expanded = match expr {
            Expr::Name(name, _) => match bindings.iter().rfind(|(bound, _)| bound == name) {
                Some((_, value)) if self.depth + value.depth() > DEEPEST => Err(self.too_deep()),
                Some((_, value)) => self.spend(value.size()).map(|()| value.clone()),
                None => Ok(expr.clone()),
            },
            Expr::Shorthand(shorthand) => self.write_out(shorthand, bindings),
            Expr::If(parts) => self.expand_choice(parts, bindings),
            _ => expr.with_parts(&mut |part| self.expand(part, bindings)),
        };
        self.depth -= 1;
        expanded.map(|expr| if bindings.is_empty() { expr } else { self.pruned(expr) })
    }

    fn expand_choice(&mut self, [test, then, otherwise]: &[Expr; 3], bindings: &Bindings) -> Result<Expr> {
        let test = self.expand(test, bindings)?;
        let mut under = |kind: Test, part: &Expr| {
            self.conditions.push(Expr::Test(kind, vec![test.clone()]));
            let expanded = self.expand(part, bindings);
            self.conditions.pop();
            expanded
        };
        let (then, otherwise) = (under(Test::And, then)?, under(Test::Not, otherwise)?);
        Ok(Expr::If(Box::new([test, then, otherwise])))
    }

    fn varies(&self, expr: &Expr) -> bool {
        let stem = |name: &str| self.varying.contains(name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_'));
        expr.mentions(|name| {
            name.contains("__") || self.varying.contains(name) || !self.values.contains_key(name) && stem(name)
        })
    }

    /// `list[…]`, where one subscript may vary.
    fn look_up(&mut self, list: &str, subscripts: &[Expr], bindings: &Bindings, place: Place) -> Result<Expr> {
        let parts = self.parts;
        let expanded = subscripts.iter().map(|part| self.expand(part, bindings)).collect::<Result<Vec<_>>>()?;
        let Some(axis) = expanded.iter().position(|part| self.varies(part)) else {
            self.parts = parts;
            return Ok(Expr::Name(member(list, &self.subscripts(subscripts, bindings, place)?), place));
        };
        let mut others = expanded;
        let subscript = others.remove(axis);
        if others.iter().any(|part| self.varies(part)) {
            return Err(Error::at(place, format!("Only one subscript of {list} may vary during a run.")));
        }
        let fixed = self.subscripts(&others, &Vec::new(), place)?;
        let fits = |own: &&Vec<i64>| own.len() > axis && [&own[..axis], &own[axis + 1..]].concat() == fixed;
        let found: Vec<&Vec<i64>> = self.lists.get(list).into_iter().flatten().filter(fits).collect();
        let first = found.first().map(|own| own[axis]);
        let Some(first) = first.filter(|&first| found.iter().zip(first..).all(|(own, value)| own[axis] == value))
        else {
            let advice = format!("A subscript that varies needs a list with no gaps, such as {list} = c(1, 2, 3).");
            return Err(Error::at(place, advice));
        };
        let members: Vec<String> = found.iter().map(|own| member(list, own)).collect();
        self.spend(members.len())?;
        let applies = Expr::Test(Test::And, [vec![Expr::Number(1.0)], self.conditions.clone()].concat());
        let text = |expr: &Expr| expr.written(&str::to_string);
        let label = format!("{}[{}] {}", members[0], text(&subscript), text(&applies));
        let fresh = format!("member__{}", self.lookups.len() + 1);
        let name = self.hoisted.entry(label).or_insert(fresh.clone()).clone();
        if name == fresh {
            self.spend(5 * members.len())?;
            self.lookups.push(Lookup { name: fresh, list: list.into(), subscript, first, members, applies, place });
        }
        Ok(Expr::Name(name, place))
    }

    /// Does something on trial, which does not count towards the model's size.
    pub fn on_trial<T>(&mut self, trial: impl FnOnce(&mut Self) -> T) -> T {
        let parts = self.parts;
        let found = trial(self);
        self.parts = parts;
        found
    }

    /// The value of a test of indices alone.
    fn known_truth(&self, test: &Expr) -> Option<bool> {
        let size = |name: &str| self.consulted.iter().find(|(key, _)| key == name).map(|(_, value)| *value);
        (!test.mentions(|name| size(name).is_none())).then(|| test.value(&|name| size(name).unwrap_or(f64::NAN)) != 0.0)
    }

    /// Drops what the indices rule out, so that `if(i > 1, N[i-1], 0)` needs no `N0`.
    fn pruned(&self, expr: Expr) -> Expr {
        let is_never = |(divides, factor): &(bool, Expr)| {
            !divides && matches!(factor, Expr::Test(..)) && self.known_truth(factor) == Some(false)
        };
        match expr {
            Expr::If(parts) => match (self.known_truth(&parts[0]), *parts) {
                (Some(true), [_, chosen, _]) | (Some(false), [_, _, chosen]) => chosen,
                (None, parts) => Expr::If(Box::new(parts)),
            },
            Expr::Product(factors) if factors.iter().any(is_never) => Expr::Number(0.0),
            other => other,
        }
    }

    fn write_out(&mut self, shorthand: &Shorthand, bindings: &Bindings) -> Result<Expr> {
        match shorthand {
            Shorthand::Member { name, subscripts, place } => self.look_up(name, subscripts, bindings, *place),
            Shorthand::Fold { multiplies, body, loops } => {
                let each = self.cases(loops, bindings.clone())?;
                let parts = each.iter().map(|case| self.expand(body, case)).collect::<Result<Vec<_>>>()?;
                Ok(if *multiplies { Expr::product(parts) } else { Expr::sum(parts) })
            }
            Shorthand::Call { name, subscripts, arguments, place } => {
                let given = subscripts.iter().chain(arguments).map(|part| self.expand(part, bindings));
                let given = given.collect::<Result<Vec<_>>>()?;
                match self.functions.get(name).cloned() {
                    Some(function) => self.apply(name, &function, given, bindings, *place),
                    None if name == "every" => self.every(&given[0], *place),
                    None => self.hoist(name, given, *place),
                }
            }
        }
    }

    fn enter(&mut self, name: &str, place: Place) -> Result<()> {
        if self.open.iter().any(|open| open == name) {
            return Err(Error::at(place, format!("This definition is circular: {name} needs itself.")));
        }
        self.open.push(name.into());
        Ok(())
    }

    fn apply(
        &mut self,
        name: &str,
        function: &OwnFunction,
        given: Vec<Expr>,
        outer: &Bindings,
        place: Place,
    ) -> Result<Expr> {
        if given.len() != function.formals.len() {
            return Err(Error::at(place, format!("{name} takes a value for each of {}.", function.formals.join(", "))));
        }
        // The caller's indices hold in the function, but the arguments of a function that called it do not.
        let is_argument = |bound: &str| {
            self.open
                .iter()
                .filter_map(|open| self.functions.get(open))
                .any(|open| open.formals.iter().any(|formal| formal == bound))
        };
        let mut bindings: Bindings = outer.iter().filter(|(bound, _)| !is_argument(bound)).cloned().collect();
        bindings.extend(function.formals.iter().cloned().zip(given));
        self.enter(name, place)?;
        let body = self.expand(&function.body, &bindings);
        self.open.pop();
        body
    }

    fn every(&mut self, interval: &Expr, place: Place) -> Result<Expr> {
        if !self.is_in_steps {
            let advice = "every counts steps. With rates, use pulses, or a test such as mod(t, 10) < 1.";
            return Err(Error::at(place, advice));
        }
        self.spend(interval.size())?;
        let value = self.on_trial(|expander| expander.constant(interval, &Vec::new(), false)).unwrap_or(0.0);
        if value < 0.0 || value.fract() != 0.0 {
            let effect = if value < 0.0 { "never comes" } else { "comes only at those multiples that are whole" };
            let (line, value) = (place.line, rounded(value));
            self.warnings.push(format!("Line {line}: every({value}) {effect}. Give a whole number of steps above 0."));
        }
        let end = Expr::sum([Expr::name("t"), Expr::Number(1.0)]);
        let divisor = Expr::Call(Function::Max, vec![interval.clone(), Expr::Number(SHORTEST_INTERVAL)]);
        let is_due = Expr::Test(Test::Equal, vec![Expr::Call(Function::Mod, vec![end, divisor]), Expr::Number(0.0)]);
        Ok(Expr::Test(Test::And, vec![Expr::Test(Test::Greater, vec![interval.clone(), Expr::Number(0.0)]), is_due]))
    }

    /// Gives a `near` or a `gap` a name, since a landscape computes it apart.
    fn hoist(&mut self, word: &str, mut given: Vec<Expr>, place: Place) -> Result<Expr> {
        if !self.has_states {
            return Err(Error::at(
                place,
                format!("{word} is for rules of patches, which need a line such as states: empty, S."),
            ));
        }
        if word == "gap" && !self.is_in_steps {
            return Err(Error::at(place, "gap is one step's disc, so it needs rules with chances, not rates."));
        }
        let written: Vec<String> = given.iter().map(|part| part.written(&str::to_string)).collect();
        let label = format!("{word}({})", written.join(", "));
        if let Some(name) = self.hoisted.get(&label) {
            return Ok(Expr::Name(name.clone(), place));
        }
        let name = format!("{word}__{}", self.hoisted.len() + 1);
        self.hoisted.insert(label.clone(), name.clone());
        let body = given.remove(0);
        if word == "gap" {
            self.gaps.push(Equation { label, ..Equation::implied(&name, body, place) });
        } else if self.neighbourhoods.len() == MOST_NEIGHBOURHOODS {
            return Err(Error::at(
                place,
                format!("A model has a limit of {MOST_NEIGHBOURHOODS} different uses of near."),
            ));
        } else {
            let radius = given.pop().unwrap_or(Expr::Name("radius".into(), place));
            self.neighbourhoods.push(Neighbourhood { name: name.clone(), label, body, radius, place });
        }
        Ok(Expr::Name(name, place))
    }

    /// The value of an expression of parameters and indices. If it `decides` what is written, they are noted.
    pub fn constant(&mut self, expr: &Expr, bindings: &Bindings, decides: bool) -> Result<f64> {
        let expr = self.expand(expr, bindings)?;
        let mut names = BTreeMap::new();
        expr.visit_names(&mut |name, place| {
            names.entry(name).or_insert(place);
        });
        let mut values = BTreeMap::new();
        for (name, place) in names {
            values.insert(name, self.value_of(name, place, decides)?);
        }
        Ok(expr.value(&|name| values[name]))
    }

    fn value_of(&mut self, name: &str, place: Place, decides: bool) -> Result<f64> {
        if let Some(&value) = self.values.get(name) {
            if decides && self.consulted.iter().all(|(key, _)| key != name) {
                self.consulted.push((name.into(), value));
            }
            return Ok(value);
        }
        let Some(definition) = self.definitions.get(name).cloned() else {
            let advice = format!(
                "{name} has no value here. A subscript or a range takes indices and parameters: add a line such as index {name} = 1..3, or {name} = 3 whole."
            );
            return if name == "pi" { Ok(std::f64::consts::PI) } else { Err(Error::at(place, advice)) };
        };
        if self.open.len() > crate::base::limits::NESTING {
            return Err(self.too_deep());
        }
        self.enter(name, place)?;
        let value = self.constant(&definition, &Vec::new(), decides);
        self.open.pop();
        value
    }

    fn whole(&mut self, expr: &Expr, bindings: &Bindings, place: Place) -> Result<f64> {
        let value = self.constant(expr, bindings, true)?;
        if value.fract() != 0.0 || value.abs() > 1e15 {
            let value = if value.is_finite() { exact(value) } else { "undefined".into() };
            return Err(Error::at(place, format!("An index is a whole number, and this one is {value}.")));
        }
        Ok(value)
    }

    pub fn subscripts(&mut self, subscripts: &[Expr], bindings: &Bindings, place: Place) -> Result<Vec<i64>> {
        subscripts.iter().map(|subscript| Ok(self.whole(subscript, bindings, place)? as i64)).collect()
    }

    /// The bindings for every turn of some nested loops.
    pub fn cases(&mut self, loops: &[Loop], outer: Bindings) -> Result<Vec<Bindings>> {
        let mut cases = vec![outer];
        for Loop { index, from, to, only, place } in loops {
            for outer in std::mem::take(&mut cases) {
                let (from, to) = (self.whole(from, &outer, *place)?, self.whole(to, &outer, *place)?);
                if to - from >= LONGEST_RANGE {
                    let (count, limit) = (grouped(to - from + 1.0), grouped(LONGEST_RANGE));
                    return Err(Error::at(
                        *place,
                        format!("{index} would have {count} values, and the limit is {limit}."),
                    ));
                }
                let size: usize = outer.iter().map(|(_, value)| value.size()).sum();
                for value in from as i64..=to as i64 {
                    self.spend(1 + size)?;
                    let mut case = outer.clone();
                    case.push((index.clone(), Expr::Number(value as f64)));
                    if only.as_ref().map_or(Ok(1.0), |test| self.constant(test, &case, true))? != 0.0 {
                        cases.push(case);
                    }
                }
            }
        }
        Ok(cases)
    }
}
