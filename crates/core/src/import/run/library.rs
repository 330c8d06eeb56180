//! The functions of R, Python and NumPy that are translated. One that is given an option that is not followed is not.

use super::arithmetic::{FUZZ, total};
use super::assign::Naming;
use super::calls::{Arguments, dealt};
use super::value::{Array, Sequence, Value};
use super::{Machine, Outcome, draws};
use crate::import::symbols::{added, call, chosen, multiplied, of_one, truth};
use crate::import::tree::Operator;
use crate::import::unknown_function;
use crate::language::function::Function;
use crate::language::syntax::{Expr, Test};
use std::rc::Rc;

const MODULES: [&str; 9] =
    ["numpy.", "np.", "math.", "scipy.integrate.", "scipy.special.", "scipy.", "integrate.", "pylab.", "types."];
/// The largest array that is made. Loops over time fill long ones.
const LARGEST_ARRAY: usize = 400_000;

/// Functions by their names, with their formals. Those that take any arguments have `...`.
const FORMALS: [(&str, &str); 27] = [
    ("c list dict SimpleNamespace data.frame tuple cbind rbind column_stack vstack zip paste0 sum prod min max", "..."),
    ("as.list as.vector unlist unname drop copy deepcopy tolist flatten ravel values squeeze", "x"),
    ("array asarray", "x dtype"),
    ("length len size shape nrow ncol dim names seq_len seq_along rev t T transpose cumsum mean enumerate", "x"),
    ("rowSums colSums any all is.null numeric double eye identity diag", "x"),
    ("zeros ones empty zeros_like ones_like empty_like", "shape dtype"),
    ("full", "shape fill_value dtype"),
    ("concatenate hstack", "x"),
    ("matrix", "data nrow ncol byrow dimnames"),
    ("reshape", "x shape columns"),
    ("rep repeat tile", "x times each"),
    ("seq", "from to by length.out"),
    ("range arange", "start stop step dtype"),
    ("linspace", "start stop num endpoint"),
    ("pmin pmax minimum maximum fmin fmax", "a b"),
    ("pow power mod dot matmul multiply outer append setNames", "a b"),
    ("is %in%", "a b"),
    ("ifelse where", "test yes no"),
    ("clip", "x a_min a_max"),
    ("log", "x base"),
    ("sapply vapply lapply", "X FUN ..."),
    ("do.call", "what args"),
    ("heaviside", "x at_zero"),
    ("vector", "mode length"),
    ("random.default_rng random.RandomState", "seed"),
    ("get", "x key"),
    ("invisible suppressWarnings suppressMessages system.time", "x"),
];

/// A function's name without its module's.
pub(super) fn plain_name(path: &str) -> &str {
    MODULES.iter().find_map(|module| path.strip_prefix(module)).unwrap_or(path)
}

fn formals_of(name: &str) -> Option<Vec<&'static str>> {
    let listed = FORMALS.iter().find(|(names, _)| names.split(' ').any(|own| own == name)).map(|(_, formals)| *formals);
    Some(listed.or(of_one(name, Expr::Number(0.0)).map(|_| "x"))?.split(' ').collect())
}

pub(super) fn is_known(name: &str) -> bool {
    formals_of(name).is_some() || draws::is_draw(name)
}

impl<'a> Machine<'a> {
    pub(super) fn library(&mut self, path: &str, arguments: Arguments<'a>) -> Outcome<'a> {
        let name = plain_name(path);
        if draws::is_draw(name) {
            return self.draw(name, arguments);
        }
        let values = || arguments.iter().map(|(_, value)| value);
        let is_result =
            |value: &&Value| matches!(value, Value::Unknown(doubt) if doubt.iter().any(|problem| problem.is_result));
        let Some(formals) = formals_of(name) else {
            return Self::known(values().filter(is_result)).and_then(|()| self.doubt(unknown_function(name)));
        };
        if !["list", "dict", "SimpleNamespace", "c"].contains(&name) {
            Self::known(values())?;
        }
        let (given, rest) = dealt(arguments.clone(), &formals, self.is_r);
        let found = match formals[..] {
            ["..."] => self.of_many(name, name != path && !path.starts_with("pylab"), arguments)?,
            _ if !rest.is_empty() && !formals.contains(&"...") => None,
            _ if matches!(formals.iter().position(|formal| *formal == "dtype").and_then(|k| given[k].as_ref()), Some(kind) if !matches!(kind, Value::Library(kind) if kind.contains("float") || kind.contains("double"))) => {
                None
            }
            _ => match self.of_numbers(name, &given)? {
                Some(found) => Some(found),
                None => match self.of_shapes(name, &given)? {
                    Some(found) => Some(found),
                    None => self.of_others(name, &given, rest)?,
                },
            },
        };
        found.map_or_else(|| self.doubt(unknown_function(name)), Ok)
    }

    /// R's `c`, and what joins vectors in NumPy.
    fn joined(&mut self, arguments: &Arguments<'a>) -> Outcome<'a> {
        if self.is_r
            && arguments.iter().any(|(_, value)| matches!(value, Value::List(_) | Value::Text(_) | Value::Function(..)))
        {
            let mut items = Vec::new();
            for (name, value) in arguments {
                match value {
                    Value::List(list) => items.extend(list.items.clone()),
                    Value::Array(array) => items.extend(array.items.iter().enumerate().map(|(k, item)| {
                        (array.names.get(k).cloned().unwrap_or_default(), Value::Number(item.clone()))
                    })),
                    Value::Unknown(_) if name.is_empty() => return self.not_a_number(value),
                    other => items.push((name.clone(), other.clone())),
                }
                self.spend(items.len() / 8)?;
            }
            return Ok(Value::named_list(items));
        }
        Self::known(arguments.iter().map(|(_, value)| value))?;
        let mut all = Array::default();
        for (label, value) in arguments {
            let array = self.array(value)?;
            self.spend(array.items.len())?;
            let name_of = |k: usize| match (array.names.get(k).filter(|own| !own.is_empty()), label.is_empty()) {
                (own, true) => own.cloned().unwrap_or_default(),
                (Some(own), false) => format!("{label}.{own}"),
                (None, false) if array.items.len() == 1 => label.clone(),
                (None, false) => format!("{label}{}", k + 1),
            };
            all.names.extend((0..array.items.len()).map(name_of));
            all.items.extend(if self.is_r { array.transposed().items } else { array.items.clone() });
        }
        if all.names.iter().all(String::is_empty) {
            all.names.clear();
        }
        Ok(all.into())
    }

    /// The sums of a matrix's rows, or of its columns.
    fn sums(&mut self, value: &Value<'a>, of_rows: bool) -> Outcome<'a> {
        let array = self.array(value)?;
        let array = if of_rows { (*array).clone() } else { array.transposed() };
        let sums = array
            .items
            .chunks(array.shape()[1].max(1))
            .map(|row| self.bounded(total(row.to_vec())))
            .collect::<Outcome<Vec<_>>>()?;
        Ok(if array.width.is_some() { Value::vector(sums) } else { Value::Number(total(sums)) })
    }

    /// The rows of the longest column.
    fn frame_height(&mut self, columns: &[(String, Value<'a>)]) -> Outcome<'a, usize> {
        let mut known = columns.iter().map(|(_, column)| column).filter(|column| !matches!(column, Value::Text(_)));
        known.try_fold(1, |most, column| Ok(self.shape_of(column)?[0].max(most)))
    }

    /// A list of columns, in which a single number is repeated down its column.
    fn data_frame(&mut self, mut columns: Arguments<'a>) -> Outcome<'a> {
        let height = self.frame_height(&columns)?;
        for (name, column) in &mut columns {
            if let Value::Number(only) = column.clone() {
                *column = self.filled(&[height], &|_, _| only.clone())?;
            } else if name.is_empty() || !matches!(column, Value::Text(_)) && self.shape_of(column)? != [height] {
                return self.doubt("Give each column of a data frame a name, and the same length.");
            }
        }
        Ok(Value::named_list(columns))
    }

    fn of_many(&mut self, name: &str, is_numpy: bool, mut arguments: Arguments<'a>) -> Outcome<'a, Option<Value<'a>>> {
        let is_named = arguments.iter().any(|(label, _)| !label.is_empty());
        Ok(Some(match (name, &arguments[..]) {
            ("c", _) if self.is_r => self.joined(&arguments)?,
            ("list" | "tuple", [(_, only)]) if !self.is_r => Value::list(self.items(only)?),
            ("dict", _) if arguments.iter().any(|(label, _)| label.is_empty()) => return Ok(None),
            ("list" | "tuple" | "dict" | "SimpleNamespace", _) => Value::named_list(arguments),
            ("data.frame", _) => self.data_frame(arguments)?,
            ("sum", [(_, matrix), (label, axis)]) if is_numpy && ["", "axis"].contains(&label.as_str()) => {
                let axis = self.constant(axis)?;
                self.sums(matrix, axis != 0.0)?
            }
            ("sum", [(_, matrix)]) if !is_numpy && !self.is_r => self.sums(matrix, false)?,
            ("sum" | "prod" | "min" | "max", [_, more @ ..]) if !is_named && (!is_numpy || more.is_empty()) => {
                let joined = self.joined(&arguments)?;
                let items = self.array(&joined)?.items.clone();
                Value::Number(self.bounded(match name {
                    "sum" => total(items),
                    "prod" => {
                        items.into_iter().fold(Expr::Number(1.0), |product, item| multiplied(product, false, item))
                    }
                    _ if items.is_empty() => return Ok(None),
                    _ => Expr::extreme(if name == "min" { Function::Min } else { Function::Max }, items),
                })?)
            }
            ("rbind" | "cbind" | "vstack" | "column_stack", [_, ..]) => {
                let rows = if self.is_r { Value::named_list(arguments) } else { arguments.remove(0).1 };
                let rows = self.items(&rows)?.iter().map(|row| self.array(row)).collect::<Outcome<Vec<_>>>()?;
                if rows.is_empty()
                    || rows.iter().any(|row| row.width.is_some() || row.items.len() != rows[0].items.len())
                {
                    return Ok(None);
                }
                self.spend(rows.len() * rows[0].items.len())?;
                let matrix = Array::matrix(rows.len(), rows[0].items.len(), |i, j| rows[i].items[j].clone());
                if name.starts_with('c') { matrix.transposed().into() } else { matrix.into() }
            }
            ("zip", _) => {
                let all = arguments.iter().map(|(_, value)| self.items(value)).collect::<Outcome<Vec<_>>>()?;
                Value::list(
                    (0..all.iter().map(Vec::len).min().unwrap_or(0))
                        .map(|k| Value::list(all.iter().map(|own| own[k].clone()))),
                )
            }
            ("paste0", [(_, Value::Text(stem)), (_, numbers)]) => {
                let numbers =
                    self.items(numbers)?.iter().map(|number| self.constant(number)).collect::<Outcome<Vec<f64>>>()?;
                Value::list(
                    numbers.iter().map(|number| Value::Text(format!("{stem}{}", crate::base::words::exact(*number)))),
                )
            }
            _ => return Ok(None),
        }))
    }

    /// Functions that act on each number.
    fn of_numbers(&mut self, name: &str, given: &[Option<Value<'a>>]) -> Outcome<'a, Option<Value<'a>>> {
        let all: Vec<Value> = given.iter().flatten().cloned().collect();
        let of_two = |function| move |parts| Expr::Call(function, parts);
        Ok(Some(match (name, given) {
            ("pmin" | "minimum" | "fmin", [Some(_), Some(_)]) => self.elementwise(&all, &of_two(Function::Min))?,
            ("pmax" | "maximum" | "fmax", [Some(_), Some(_)]) => self.elementwise(&all, &of_two(Function::Max))?,
            ("pow" | "power", [Some(_), Some(_)]) => self.elementwise(&all, &of_two(Function::Pow))?,
            ("mod", [Some(_), Some(_)]) => self.elementwise(&all, &of_two(Function::Mod))?,
            ("multiply", [Some(_), Some(_)]) => self.elementwise(&all, &Expr::product)?,
            ("log", [Some(_), Some(_)]) => self.elementwise(&all, &|mut parts| {
                call(Function::Ln, parts.remove(0)).over(call(Function::Ln, parts.remove(0)))
            })?,
            // R's result is only as long as its test.
            ("ifelse", [Some(Value::Number(_)), Some(yes), Some(no)])
                if [yes, no].iter().any(|own| matches!(own, Value::Array(array) if array.items.len() > 1)) =>
            {
                return Ok(None);
            }
            ("ifelse" | "where", [Some(_), Some(_), Some(_)]) => {
                self.elementwise(&all, &|mut parts| chosen(parts.remove(0), parts.remove(0), parts.remove(0)))?
            }
            ("heaviside", [Some(_), Some(_)]) => self.elementwise(&all, &|parts| {
                let compared = |test| Expr::Test(test, vec![parts[0].clone(), Expr::Number(0.0)]);
                chosen(compared(Test::Equal), parts[1].clone(), compared(Test::Greater))
            })?,
            ("clip", [Some(x), Some(low), Some(high)]) => {
                let bounds = [(low, Function::Max), (high, Function::Min)]
                    .into_iter()
                    .filter(|(bound, _)| !matches!(bound, Value::Nothing));
                bounds.into_iter().try_fold(x.clone(), |x, (bound, function)| {
                    self.elementwise(&[x, bound.clone()], &of_two(function))
                })?
            }
            (_, [Some(_)] | [Some(_), None]) if of_one(name, Expr::Number(0.0)).is_some() => {
                self.elementwise(&all, &|mut parts| of_one(name, parts.remove(0)).unwrap_or(Expr::Number(f64::NAN)))?
            }
            _ => return Ok(None),
        }))
    }

    fn filled(&mut self, shape: &[usize], item: &dyn Fn(usize, usize) -> Expr) -> Outcome<'a> {
        let size = shape.iter().fold(1, |size: usize, &length| size.saturating_mul(length));
        if size > LARGEST_ARRAY || shape.len() > 2 {
            return self
                .doubt("This array is too large, or has more than two dimensions. Use fewer steps, or a matrix.");
        }
        self.spend(size / 4)?;
        Ok(if let [height, width] = *shape {
            Array::matrix(height, width, item).into()
        } else {
            Value::vector((0..size).map(|k| item(0, k)).collect())
        })
    }

    fn lengths(&mut self, shape: &Value<'a>) -> Outcome<'a, Vec<usize>> {
        self.items(shape)?.iter().map(|length| self.count(length)).collect()
    }

    fn shape_of(&mut self, value: &Value<'a>) -> Outcome<'a, Vec<usize>> {
        Ok(match value {
            Value::Sequence(sequence) => vec![sequence.count],
            Value::List(list) => vec![list.items.len()],
            _ => self
                .array(value)
                .map(|array| if array.width.is_some() { array.shape().into() } else { vec![array.items.len()] })?,
        })
    }

    /// From `from` towards `to` by `step`. R's takes in its end, and Python's does not.
    fn stepped(&mut self, from: &Value<'a>, to: &Value<'a>, step: &Value<'a>) -> Outcome<'a> {
        let steps = (self.constant(to)? - self.constant(from)?) / self.constant(step)?;
        let count = if self.is_r { (steps + FUZZ).floor() + 1.0 } else { steps.ceil() };
        Ok(Value::Sequence(Rc::new(Sequence {
            from: self.scalar(from)?,
            step: self.scalar(step)?,
            count: count.clamp(0.0, 1e9) as usize,
        })))
    }

    fn spaced(&mut self, from: &Value<'a>, to: &Value<'a>, count: usize, gaps: usize) -> Outcome<'a> {
        let from = self.scalar(from)?;
        let step = multiplied(added(self.scalar(to)?, true, from.clone()), true, Expr::Number(gaps.max(1) as f64));
        Ok(Value::Sequence(Rc::new(Sequence { from, step, count })))
    }

    /// Functions that make sequences, vectors and matrices.
    fn of_shapes(&mut self, name: &str, given: &[Option<Value<'a>>]) -> Outcome<'a, Option<Value<'a>>> {
        let [zero, one] = [0.0, 1.0].map(Value::number);
        let is_r = self.is_r;
        let mut count = |value: &Option<Value<'a>>| value.as_ref().map(|value| self.count(value)).transpose();
        Ok(Some(match (name, given) {
            ("range" | "arange", [Some(stop), None, None, _] | [None, Some(stop), None, _]) if !is_r => {
                self.stepped(&zero, stop, &one)?
            }
            ("range" | "arange", [Some(start), Some(stop), step, _]) if !is_r => {
                self.stepped(start, stop, step.as_ref().unwrap_or(&one))?
            }
            ("seq", [Some(to @ Value::Number(_)), None, None, None]) | ("seq_len", [Some(to)]) => {
                self.stepped(&one, to, &one)?
            }
            ("seq", [from, Some(to), None, None]) => {
                self.operate(Operator::Span, &[from.clone().unwrap_or(one), to.clone()])?
            }
            ("seq", [from, Some(to), Some(by), None]) => self.stepped(from.as_ref().unwrap_or(&one), to, by)?,
            ("seq", [Some(from), None, Some(by), length @ Some(_)]) => {
                let count = count(length)?.unwrap_or(0);
                Value::Sequence(Rc::new(Sequence { from: self.scalar(from)?, step: self.scalar(by)?, count }))
            }
            ("seq", [Some(from), Some(to), None, length]) | ("linspace", [Some(from), Some(to), length, _]) => {
                let length = count(length)?.unwrap_or(50);
                let has_end = name == "seq" || count(&given[3])? != Some(0);
                self.spaced(from, to, length, length.saturating_sub(usize::from(has_end)))?
            }
            ("seq_along", [Some(x)]) => self
                .shape_of(x)
                .and_then(|shape| self.stepped(&one, &Value::number(shape.iter().product::<usize>() as f64), &one))?,
            ("numeric" | "double", [length]) => {
                count(length).and_then(|length| self.filled(&[length.unwrap_or(0)], &|_, _| Expr::Number(0.0)))?
            }
            ("vector", [Some(Value::Text(mode)), length]) if mode != "list" => {
                count(length).and_then(|length| self.filled(&[length.unwrap_or(0)], &|_, _| Expr::Number(0.0)))?
            }
            (
                "zeros" | "ones" | "empty" | "zeros_like" | "ones_like" | "empty_like" | "full",
                [Some(shape), more @ ..],
            ) => {
                let shape = if name.ends_with("_like") { self.shape_of(shape)? } else { self.lengths(shape)? };
                let item = match (&name[..1], more) {
                    ("f", [Some(value), _]) => self.scalar(value)?,
                    (letter, _) => Expr::Number([0.0, 1.0, f64::NAN]["zo".find(letter).unwrap_or(2)]),
                };
                self.filled(&shape, &|_, _| item.clone())?
            }
            ("eye" | "identity" | "diag", [Some(x)]) => match (x, self.array(x)?) {
                (Value::Number(_), _) => self
                    .count(x)
                    .and_then(|side| self.filled(&[side, side], &|i, j| Expr::Number(u8::from(i == j).into())))?,
                (_, matrix) if matrix.width.is_some() => {
                    Value::vector((0..matrix.shape()[0].min(matrix.shape()[1])).map(|i| matrix.at(i, i)).collect())
                }
                (_, own) => self.filled(&[own.items.len(); 2], &|i, j| {
                    if i == j { own.items[i].clone() } else { Expr::Number(0.0) }
                })?,
            },
            ("matrix", [data, rows, columns, by_row, _]) if is_r => {
                let (rows, columns, by_row) = (count(rows)?, count(columns)?, count(by_row)?.unwrap_or(0) != 0);
                let data = self.array(data.as_ref().unwrap_or(&Value::number(f64::NAN)))?.transposed().items;
                let height = rows.unwrap_or(data.len().div_ceil(columns.unwrap_or(1).max(1)));
                let width = columns.unwrap_or(data.len().div_ceil(height.max(1)));
                let item =
                    |i, j| data.get(if by_row { i * width + j } else { j * height + i } % data.len().max(1)).cloned();
                self.filled(&[height, width], &|i, j| item(i, j).unwrap_or(Expr::Number(f64::NAN)))?
            }
            ("reshape", [Some(x), Some(shape), columns]) => {
                let (shape, items) =
                    (Value::list([shape.clone()].into_iter().chain(columns.clone())), self.array(x)?.items.clone());
                let shape = self.array(&shape).and_then(|shape| self.lengths(&Value::vector(shape.items.clone())))?;
                let [height, width] = shape[..] else { return Ok(None) };
                if height.saturating_mul(width) != items.len() {
                    return Ok(None);
                }
                self.filled(&shape, &|i, j| items[i * width + j].clone())?
            }
            ("rep" | "tile" | "repeat", [Some(x), times, each]) if !matches!(x, Value::Text(_)) => {
                let [times, each] = [count(times)?.unwrap_or(1), count(each)?.unwrap_or(1)];
                let ([times, each], items) =
                    (if name == "repeat" { [1, times] } else { [times, each] }, self.array(x)?.items.clone());
                self.filled(&[items.len().saturating_mul(times).saturating_mul(each)], &|_, k| {
                    items[k / each % items.len()].clone()
                })?
            }
            ("outer", [Some(a), Some(b)]) => {
                let (a, b) = (self.array(a)?, self.array(b)?);
                self.filled(&[a.items.len(), b.items.len()], &|i, j| {
                    multiplied(a.items[i].clone(), false, b.items[j].clone())
                })?
            }
            _ => return Ok(None),
        }))
    }

    fn of_others(
        &mut self,
        name: &str,
        given: &[Option<Value<'a>>],
        rest: Arguments<'a>,
    ) -> Outcome<'a, Option<Value<'a>>> {
        let unnamed =
            |values: Vec<Value<'a>>| values.into_iter().map(|value| (String::new(), value)).collect::<Arguments>();
        Ok(Some(match (name, given) {
            ("random.default_rng" | "random.RandomState", _) => Value::Library("random".into()),
            ("invisible" | "suppressWarnings" | "suppressMessages", [Some(x)]) => x.clone(),
            ("copy" | "deepcopy" | "as.list", [Some(Value::List(list))]) => Value::named_list(list.items.clone()),
            ("values", [Some(Value::List(list))]) => Value::list(list.items.iter().map(|(_, item)| item.clone())),
            ("get", [Some(x @ Value::List(_)), Some(Value::Text(key))]) if !self.is_r => self.field(x, key)?,
            ("as.list", [Some(x)]) => self.joined(&unnamed(vec![Value::list([]), x.clone()]))?,
            ("tolist", [Some(x)]) => Value::list(self.items(x)?),
            (
                "array" | "asarray" | "copy" | "deepcopy" | "unname",
                [Some(x @ (Value::Number(_) | Value::Sequence(_))), ..],
            ) if name == "unname" || !self.is_r => x.clone(),
            ("asarray", [Some(x @ Value::Array(_)), _]) => x.clone(),
            ("array" | "asarray" | "copy" | "deepcopy" | "unname", [Some(x), ..]) if name == "unname" || !self.is_r => {
                Array { identity: 0, names: Vec::new(), ..(*self.array(x)?).clone() }.into()
            }
            ("unlist", [Some(Value::List(list))]) => self.joined(&list.items)?,
            ("as.vector" | "unlist" | "flatten" | "ravel", [Some(x)]) => self.joined(&unnamed(vec![x.clone()]))?,
            ("drop" | "squeeze", [Some(x)]) if self.array(x)?.shape().contains(&1) => {
                self.joined(&unnamed(vec![x.clone()]))?
            }
            ("append", [Some(a), Some(b)]) => self.joined(&unnamed(vec![a.clone(), b.clone()]))?,
            ("concatenate" | "hstack", [Some(parts)]) => {
                let parts = self.items(parts)?;
                if parts.iter().any(|part| matches!(part, Value::Array(array) if array.width.is_some())) {
                    return Ok(None);
                }
                self.joined(&unnamed(parts))?
            }
            ("nrow", [Some(Value::List(frame))]) => Value::number(self.frame_height(&frame.items)? as f64),
            ("ncol", [Some(Value::List(frame))]) => Value::number(frame.items.len() as f64),
            ("dim" | "t" | "rowSums" | "colSums" | "rev", [Some(Value::List(_))]) if self.is_r => return Ok(None),
            ("len" | "nrow", [Some(x)]) => Value::number(self.shape_of(x)?[0] as f64),
            ("ncol", [Some(x)]) => Value::number(self.array(x)?.shape()[1] as f64),
            ("length" | "size", [Some(x)]) => Value::number(self.shape_of(x)?.iter().product::<usize>() as f64),
            ("shape" | "dim", [Some(x)]) => {
                Value::list(self.shape_of(x)?.into_iter().map(|length| Value::number(length as f64)))
            }
            ("names", [Some(x)]) => Value::list(x.members().into_iter().map(|(name, _)| Value::Text(name))),
            ("setNames", [Some(x), Some(names)]) => self.with_property(x, "names", names)?,
            ("rev", [Some(x)]) => Value::vector(self.array(x)?.transposed().items.into_iter().rev().collect()),
            ("t" | "T" | "transpose", [Some(x)]) => self.array(x)?.transposed().into(),
            ("rowSums" | "colSums", [Some(x)]) => self.sums(x, name == "rowSums")?,
            ("mean", [Some(x)]) => self
                .array(x)
                .and_then(|all| self.bounded(total(all.items.clone()).over(Expr::Number(all.items.len() as f64))))
                .map(Value::Number)?,
            ("cumsum", [Some(x)]) => {
                let mut sums: Vec<Expr> = Vec::new();
                for item in self.array(x)?.items.clone() {
                    sums.push(self.bounded(total(sums.last().cloned().into_iter().chain([item])))?);
                }
                Value::vector(sums)
            }
            ("any" | "all", [Some(x)]) => {
                let parts = [vec![truth(name == "all")], self.array(x)?.items.clone()].concat();
                Value::Number(self.bounded(Expr::Test(if name == "all" { Test::And } else { Test::Or }, parts))?)
            }
            ("is.null", [Some(x)]) | ("is", [Some(x), Some(Value::Nothing)]) => {
                Value::Number(truth(matches!(x, Value::Nothing)))
            }
            ("%in%", [Some(x @ Value::Number(_)), Some(set)]) => {
                let (x, set) = (self.scalar(x)?, self.array(set)?);
                let tests = set.items.iter().map(|item| Expr::Test(Test::Equal, vec![x.clone(), item.clone()]));
                self.spend(set.items.len() * x.size())?;
                Value::Number(
                    self.bounded(Expr::Test(
                        Test::Or,
                        tests.chain(set.items.is_empty().then(|| truth(false))).collect(),
                    ))?,
                )
            }
            ("dot" | "matmul", [Some(a), Some(b)]) => self.matrix_product(a, b)?,
            ("enumerate", [Some(x)]) => Value::list(
                self.items(x)?.into_iter().zip(0..).map(|(item, k)| Value::list([Value::number(k.into()), item])),
            ),
            ("do.call", [Some(function), Some(Value::List(list))]) => {
                self.apply(function, list.items.clone(), Naming::Literals)?
            }
            ("sapply" | "vapply" | "lapply", [Some(over), Some(function), _]) => {
                let (each, more) = (self.items(over)?, &rest[usize::from(name == "vapply").min(rest.len())..]);
                self.loops += 1;
                let results = each.into_iter().map(|item| {
                    Self::lenient(self.apply(function, [&[(String::new(), item)], more].concat(), Naming::Literals))
                });
                let results = results.collect::<Outcome<Vec<_>>>();
                self.loops -= 1;
                let results = results?;
                let is_numbers = name != "lapply" && results.iter().all(|result| self.scalar(result).is_ok());
                if is_numbers {
                    self.joined(&unnamed(results))?
                } else if name == "lapply" {
                    Value::list(results)
                } else {
                    return Self::known(&results).map(|()| None);
                }
            }
            _ => return Ok(None),
        }))
    }
}
