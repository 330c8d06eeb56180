//! Subscripts and fields: from 1 in R, and from 0 in Python.

use super::value::{Array, List, MOST_ITEMS, Sequence, Value};
use super::{Machine, Outcome};
use crate::base::words::{exact, quoted};
use crate::import::symbols::{Role, TIME, added, call, chosen, multiplied, reference};
use crate::import::tree::{Kind, Node};
use crate::language::function::Function;
use crate::language::syntax::Expr;
use std::rc::Rc;

/// Positions along one axis, from 0.
#[derive(Clone)]
pub(super) enum Choice {
    One(usize),
    Many(Vec<usize>),
    /// A test for each position.
    Where(Vec<Expr>),
    /// A position that changes during the run.
    Varying(Expr),
}

const VARYING: &str = "This subscript changes during the run. Only a fixed list of numbers can be read so.";

impl Choice {
    pub fn all(length: usize) -> Self {
        Self::Many((0..length).collect())
    }

    fn positions(&self) -> Option<&[usize]> {
        match self {
            Self::One(position) => Some(std::slice::from_ref(position)),
            Self::Many(positions) => Some(positions),
            _ => None,
        }
    }
}

impl<'a> Machine<'a> {
    pub(super) fn texts(&self, value: &Value<'a>) -> Outcome<'a, Vec<String>> {
        let text = |value: &Value| if let Value::Text(text) = value { Some(text.clone()) } else { None };
        let found = if let Value::List(list) = value {
            list.items.iter().map(|(_, item)| text(item)).collect()
        } else {
            text(value).map(|only| vec![only])
        };
        Self::known([value]).and_then(|()| found.map_or_else(|| self.doubt("Names in quotes are needed here."), Ok))
    }

    fn slice(&mut self, node: &'a Node, length: usize) -> Outcome<'a, Choice> {
        let mut bounds = [None; 3];
        for (bound, part) in bounds.iter_mut().zip(&node.parts).filter(|(_, part)| part.kind != Kind::Omitted) {
            let value = self.evaluate(part)?;
            *bound = Some(self.constant(&value)?);
        }
        let place =
            |bound: f64| (if bound < 0.0 { bound + length as f64 } else { bound }).clamp(0.0, length as f64) as usize;
        self.spend(length / 8)?;
        match bounds {
            [None, None, Some(-1.0)] => Ok(Choice::Many((0..length).rev().collect())),
            [_, _, Some(step)] if step < 1.0 => self.doubt("A slice that runs backwards is not translated."),
            [from, to, step] => Ok(Choice::Many(
                (from.map_or(0, place)..to.map_or(length, place)).step_by(step.unwrap_or(1.0) as usize).collect(),
            )),
        }
    }

    /// A position may be past the end, since R lengthens a vector that is assigned to there.
    pub(super) fn choice(&mut self, node: &'a Node, length: usize, names: &[String]) -> Outcome<'a, Choice> {
        match node.kind {
            Kind::Omitted => return self.spend(length / 8).map(|()| Choice::all(length)),
            Kind::Slice => return self.slice(node, length),
            _ => {}
        }
        let value = self.evaluate(node)?;
        let one_or_many = |positions: Vec<usize>, is_one: bool| {
            if is_one { Choice::One(positions[0]) } else { Choice::Many(positions) }
        };
        if let Ok(wanted) = self.texts(&value) {
            let find = |name: &String| {
                names
                    .iter()
                    .position(|own| own == name)
                    .map_or_else(|| self.doubt(format!("This has no member {}.", quoted(name))), Ok)
            };
            return Ok(one_or_many(wanted.iter().map(find).collect::<Outcome<_>>()?, matches!(value, Value::Text(_))));
        }
        let array = self.array(&value)?;
        let is_logical = !array.items.is_empty() && array.items.iter().all(|item| self.symbols.is_logical(item));
        let numbers: Option<Vec<f64>> =
            array.items.iter().map(|item| self.symbols.constant(item).filter(|value| value.abs() < 1e7)).collect();
        let first = f64::from(u8::from(self.is_r));
        match (numbers, &array.items[..]) {
            _ if is_logical && array.items.len() != length => {
                self.doubt("A test as a subscript needs one value for each member.")
            }
            (Some(tests), _) if is_logical => Ok(Choice::Many((0..length).filter(|&k| tests[k] != 0.0).collect())),
            (None, tests) if is_logical => Ok(Choice::Where(tests.to_vec())),
            (None, [only]) => Ok(Choice::Varying(added(only.clone(), true, Expr::Number(first)))),
            (None, _) => self.doubt(VARYING),
            (Some(left_out), _) if self.is_r && !left_out.is_empty() && left_out.iter().all(|k| *k <= -1.0) => {
                Ok(Choice::Many((0..length).filter(|&k| !left_out.contains(&(-1.0 - k as f64))).collect()))
            }
            (Some(numbers), _) => {
                let place = |&k: &f64| match if k < 0.0 && !self.is_r { k + length as f64 } else { k - first } {
                    ..0.0 => self.doubt(format!("There is no member {}. The first is {first}.", exact(k))),
                    position => Ok(position as usize),
                };
                let is_one = matches!(value, Value::Number(_)) || self.is_r && numbers.len() == 1;
                Ok(one_or_many(numbers.iter().map(place).collect::<Outcome<_>>()?, is_one))
            }
        }
    }

    /// The rows and columns that some subscripts choose.
    fn choices(&mut self, array: &Array, subscripts: &[&'a Node]) -> Outcome<'a, [Choice; 2]> {
        let [height, width] = array.shape();
        match (subscripts, array.width) {
            ([only], None) => Ok([Choice::One(0), self.choice(only, width, &array.names)?]),
            ([only], Some(_)) if !self.is_r => Ok([self.choice(only, height, &[])?, Choice::all(width)]),
            ([only], Some(1)) => Ok([self.choice(only, height, &[])?, Choice::One(0)]),
            ([row, column], Some(_)) => match [self.choice(row, height, &[])?, self.choice(column, width, &[])?] {
                [Choice::Many(_), Choice::Many(_)]
                    if !self.is_r && row.kind != Kind::Slice && column.kind != Kind::Slice =>
                {
                    self.doubt("Two lists as subscripts are not translated. Use a loop.")
                }
                both => Ok(both),
            },
            _ => self.doubt("Give one subscript to a vector, and two to a matrix."),
        }
    }

    fn varying_member(&mut self, members: Vec<Expr>, position: &Expr, name: &str) -> Outcome<'a, Expr> {
        let Some(values) = members
            .iter()
            .map(|member| self.symbols.constant(member).filter(|value| value.is_finite()))
            .collect::<Option<Vec<f64>>>()
        else {
            return self.doubt(VARYING);
        };
        if values.iter().all(|value| *value == values[0]) {
            return members.first().cloned().map_or_else(|| self.doubt(VARYING), Ok);
        }
        let subscript = match self.symbols.linear(position) {
            Some([first, slope]) if first.fract() == 0.0 && slope.fract() == 0.0 => {
                added(multiplied(Expr::Number(slope), false, reference(TIME)), false, Expr::Number(first + 1.0))
            }
            _ => call(Function::Floor, added(position.clone(), false, Expr::Number(1.0))),
        };
        let role = Role::Member(values, subscript);
        let earlier = self.symbols.recent(|symbol| symbol.name == name && symbol.role == role);
        Ok(earlier.map_or_else(|| self.symbols.add(name, false, role, self.line), reference))
    }

    pub(super) fn select(&mut self, array: &Array, choices: &[Choice; 2], name: &str) -> Outcome<'a> {
        let [height, width] = array.shape();
        let fits = |choice: &Choice, length: usize| {
            choice.positions().is_none_or(|positions| positions.iter().all(|&k| k < length))
        };
        if !fits(&choices[0], height) || !fits(&choices[1], width) {
            return self.doubt("This subscript is past the end.");
        }
        let mut items = match (choices, choices[0].positions(), choices[1].positions()) {
            (_, Some(rows), Some(columns)) => {
                self.spend(rows.len().saturating_mul(columns.len()))?;
                rows.iter().flat_map(|&i| columns.iter().map(move |&j| array.at(i, j))).collect()
            }
            ([Choice::Varying(at), _], _, Some(columns)) if height <= MOST_ITEMS => columns
                .iter()
                .map(|&j| self.varying_member((0..height).map(|i| array.at(i, j)).collect(), at, name))
                .collect::<Outcome<_>>()?,
            ([_, Choice::Varying(at)], Some(rows), _) if width <= MOST_ITEMS => rows
                .iter()
                .map(|&i| self.varying_member((0..width).map(|j| array.at(i, j)).collect(), at, name))
                .collect::<Outcome<Vec<_>>>()?,
            _ => return self.doubt(VARYING),
        };
        let names = choices[1].positions().into_iter().flatten().filter_map(|&j| array.names.get(j).cloned()).collect();
        Ok(match choices {
            [Choice::Many(_), Choice::Many(columns)] => {
                Array { items, width: Some(columns.len()), names: Vec::new(), identity: array.identity }.into()
            }
            [Choice::Many(_), _] | [_, Choice::Many(_)] => {
                Array { items, width: None, names, identity: array.identity }.into()
            }
            _ => Value::Number(items.remove(0)),
        })
    }

    pub(super) fn part_of(&mut self, whole: &Value<'a>, subscripts: &[&'a Node], name: &str) -> Outcome<'a> {
        match (whole, subscripts) {
            (_, []) => Ok(whole.clone()),
            (Value::Series(draw), [only]) => self.draw_of_step(draw, only),
            (Value::Sequence(sequence), [only]) => match self.choice(only, sequence.count, &[])? {
                Choice::One(position) if position < sequence.count => {
                    Ok(Value::Number(sequence.at(Expr::Number(position as f64))))
                }
                Choice::Varying(position) => Ok(Value::Number(sequence.at(position))),
                Choice::Many(run)
                    if !run.is_empty()
                        && run.windows(2).all(|pair| pair[1] == pair[0] + 1)
                        && run[run.len() - 1] < sequence.count =>
                {
                    Ok(Value::Sequence(Rc::new(Sequence {
                        from: sequence.at(Expr::Number(run[0] as f64)),
                        count: run.len(),
                        step: sequence.step.clone(),
                    })))
                }
                choice => self.array(whole).and_then(|array| self.select(&array, &[Choice::One(0), choice], name)),
            },
            (Value::List(list), [only]) => {
                let names: Vec<String> = list.items.iter().map(|(name, _)| name.clone()).collect();
                match self.choice(only, names.len(), &names)? {
                    Choice::One(k) if k < names.len() => Ok(list.items[k].1.clone()),
                    Choice::Many(some) if some.iter().all(|&k| k < names.len()) => {
                        Ok(Value::named_list(some.iter().map(|&k| list.items[k].clone()).collect()))
                    }
                    choice => {
                        let array = self.array(whole)?;
                        let choices = if let Some(width) = array.width {
                            [choice, Choice::all(width)]
                        } else {
                            [Choice::One(0), choice]
                        };
                        self.select(&array, &choices, name)
                    }
                }
            }
            (Value::List(_), _) => self.doubt("Give a list one subscript. Take a column by its name first."),
            _ => {
                let array = self.array(whole)?;
                // NumPy's x[:, None] is a column, and x[None, :] a row.
                let is_new_axis =
                    |node: &Node| node.kind == Kind::Nothing || node.kind == Kind::Field("newaxis".into());
                if let Some(axis) = subscripts
                    .iter()
                    .position(|node| is_new_axis(node))
                    .filter(|_| subscripts.len() == 2 && array.width.is_none())
                {
                    let part = self.part_of(whole, &[subscripts[1 - axis]], name)?;
                    let items = self.array(&part)?.items.clone();
                    return Ok(Array {
                        width: Some(if axis == 1 { 1 } else { items.len() }),
                        items,
                        ..Array::default()
                    }
                    .into());
                }
                let choices = self.choices(&array, subscripts)?;
                self.select(&array, &choices, name)
            }
        }
    }

    pub(super) fn subscript(&mut self, node: &'a Node) -> Outcome<'a> {
        let (base, chain) = node.subscripted();
        if let Some(history) = self.history_at(base) {
            return self.read_history(history, &chain);
        }
        let whole = self.evaluate(&node.parts[0])?;
        self.part_of(
            &whole,
            &node.parts[1..].iter().collect::<Vec<_>>(),
            base.name_and_member().map_or("values", |(name, member)| member.unwrap_or(name)),
        )
    }

    pub(super) fn field(&mut self, owner: &Value<'a>, name: &str) -> Outcome<'a> {
        match owner {
            Value::Library(path) if !self.is_r => Ok(self.constant_named(&format!("{path}.{name}"))),
            Value::List(list) => match list.items.iter().find(|(own, _)| own == name) {
                Some((_, member)) => Ok(member.clone()),
                None => self.doubt(format!("This has no member {}.", quoted(name))),
            },
            Value::Array(_) | Value::Sequence(_) if ["T", "shape", "size"].contains(&name) => {
                self.library(name, vec![(String::new(), owner.clone())])
            }
            Value::Unknown(_) | Value::Library(_) => self.not_a_number(owner),
            _ => self.doubt(crate::import::unknown_function(name)),
        }
    }

    /// A value with some of its items replaced.
    pub(super) fn with_items(
        &mut self,
        whole: &Value<'a>,
        subscripts: impl IntoIterator<Item = &'a Node>,
        value: Value<'a>,
    ) -> Outcome<'a> {
        let subscripts: Vec<&Node> = subscripts.into_iter().collect();
        if let (Value::List(list), [only]) = (whole, &subscripts[..]) {
            if let Ok(Value::Text(key)) = self.evaluate(only) {
                return self.with_member(whole, &key, value);
            }
            let Choice::One(k) = self.choice(only, list.items.len(), &[])? else {
                return self.doubt("Only one item of a list can be set at a time.");
            };
            self.spend(list.items.len().max(k) / 8)?;
            let mut list: List = (**list).clone();
            list.items.resize(list.items.len().max(k + 1), (String::new(), Value::Nothing));
            list.items[k].1 = value;
            return Ok(Value::List(Rc::new(list)));
        }
        let mut array = if matches!(whole, Value::Nothing) { Array::default() } else { (*self.array(whole)?).clone() };
        self.spend(array.items.len() / 16)?;
        if let ([only], true) = (&subscripts[..], self.is_r && array.width.is_none())
            && let Ok(Value::Text(name)) = self.evaluate(only)
            && !array.names.contains(&name)
        {
            array.names.resize(array.items.len(), String::new());
            array.names.push(name);
        }
        let (choices, given) = (self.choices(&array, &subscripts)?, self.array(&value)?);
        if let ([Choice::One(0), Choice::Where(tests)], [new], None) = (&choices, &given.items[..], array.width) {
            array.items = array
                .items
                .into_iter()
                .zip(tests)
                .map(|(old, test)| self.bounded(chosen(test.clone(), new.clone(), old)))
                .collect::<Outcome<_>>()?;
            return Ok(array.into());
        }
        let (Some(rows), Some(columns)) = (choices[0].positions(), choices[1].positions()) else {
            return self.doubt(VARYING);
        };
        if array.width.is_none() {
            let length = columns.iter().map(|j| j + 1).fold(array.items.len(), usize::max);
            self.spend(length - array.items.len())?;
            array.items.resize(length, Expr::Number(f64::NAN));
        }
        let ([height, width], count) = (array.shape(), rows.len().saturating_mul(columns.len()));
        let is_block = rows.len() > 1 && columns.len() > 1 && given.width.is_none();
        if rows.iter().any(|&i| i >= height)
            || columns.iter().any(|&j| j >= width)
            || given.items.len() != 1 && (given.items.len() != count || is_block)
        {
            return self.doubt("The sizes of the two sides do not match.");
        }
        self.spend(count)?;
        let places = rows.iter().flat_map(|i| columns.iter().map(move |j| i * width + j));
        places.zip(given.items.iter().cycle()).for_each(|(place, item)| array.items[place] = item.clone());
        Ok(array.into())
    }
}
