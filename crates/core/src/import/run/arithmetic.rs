//! Operators, with R's recycling and NumPy's broadcasting.

use super::value::{Array, MOST_ITEMS, Sequence, Value};
use super::{Machine, Outcome};
use crate::import::symbols::{Role, added, call, multiplied, negated, truth};
use crate::import::tree::Operator;
use crate::language::function::Function;
use crate::language::syntax::{Expr, Test};
use std::rc::Rc;

/// An expression that has grown past these gets a name, so that copies of it stay small.
const LARGEST: usize = 1000;
const DEEPEST: usize = 24;
const MISMATCH: &str = "The sizes of these do not match.";
/// Rounding may leave the end of a sequence this share of a step short.
pub(super) const FUZZ: f64 = 1e-10;

pub(super) fn total(items: impl IntoIterator<Item = Expr>) -> Expr {
    items.into_iter().fold(Expr::Number(0.0), |sum, item| added(sum, false, item))
}

impl<'a> Machine<'a> {
    /// A value as numbers. A list of lists is a matrix.
    pub(super) fn array(&mut self, value: &Value<'a>) -> Outcome<'a, Rc<Array>> {
        Ok(Rc::new(match value {
            Value::Array(array) => return Ok(array.clone()),
            Value::Number(only) => Array::vector(vec![only.clone()]),
            Value::Nothing if self.is_r => Array::default(),
            Value::Sequence(sequence) if sequence.count <= MOST_ITEMS => {
                self.spend(sequence.count)?;
                Array::vector((0..sequence.count).map(|k| sequence.at(Expr::Number(k as f64))).collect())
            }
            Value::List(list) => {
                Self::known(list.items.iter().map(|(_, item)| item))?;
                self.depth += 1;
                let rows = self
                    .spend(list.items.len())
                    .and_then(|()| list.items.iter().map(|(_, item)| self.array(item)).collect::<Outcome<Vec<_>>>());
                self.depth -= 1;
                let rows = rows?;
                let is_flat = self.is_r || list.items.iter().all(|(_, item)| matches!(item, Value::Number(_)));
                if !is_flat && rows.iter().any(|row| row.width.is_some() || row.items.len() != rows[0].items.len()) {
                    return self.doubt("Only vectors and matrices are translated, and these rows do not make one.");
                }
                self.spend(rows.iter().map(|row| row.items.len()).sum())?;
                let items: Vec<Expr> = rows.iter().flat_map(|row| row.items.clone()).collect();
                let names =
                    list.items.iter().map(|(name, _)| name.clone()).filter(|_| items.len() == rows.len()).collect();
                Array { items, width: (!is_flat).then(|| rows[0].items.len()), names, identity: 0 }
            }
            other => return self.not_a_number(other),
        }))
    }

    /// The items that a loop or an unpacking meets.
    pub(super) fn items(&mut self, value: &Value<'a>) -> Outcome<'a, Vec<Value<'a>>> {
        if let Value::List(list) = value {
            let is_dictionary = !self.is_r && !value.members().is_empty();
            return Ok(list
                .items
                .iter()
                .map(|(key, item)| if is_dictionary { Value::Text(key.clone()) } else { item.clone() })
                .collect());
        }
        let array = self.array(value)?;
        self.spend(array.items.len())?;
        Ok(match array.width {
            Some(width) if !self.is_r => {
                let row = |items: &[Expr]| Array { identity: array.identity, ..Array::vector(items.to_vec()) }.into();
                array.items.chunks(width.max(1)).map(row).collect()
            }
            _ => array.transposed().items.into_iter().map(Value::Number).collect(),
        })
    }

    pub(super) fn bounded(&mut self, expr: Expr) -> Outcome<'a, Expr> {
        let size = expr.size();
        self.spend(1 + size / 8)?;
        Ok(if size > LARGEST || expr.depth() > DEEPEST {
            self.symbols.add("part", false, Role::Formula(expr), self.line)
        } else {
            expr
        })
    }

    /// The item of `own` that meets row `i` and column `j` of a result with this shape.
    fn recycled(&self, own: &Array, [height, width]: [usize; 2], i: usize, j: usize) -> Option<Expr> {
        let ([rows, columns], count) = (own.shape(), own.items.len());
        match self.is_r && [rows, columns] != [height, width] {
            true if own.width.is_some() && count > 1 || !(height * width).is_multiple_of(count) => None,
            true => own.items.get((j * height + i).checked_rem(count)?).cloned(),
            false => {
                ([1, height].contains(&rows) && [1, width].contains(&columns)).then(|| own.at(i % rows, j % columns))
            }
        }
    }

    pub(super) fn elementwise(&mut self, operands: &[Value<'a>], combine: &dyn Fn(Vec<Expr>) -> Expr) -> Outcome<'a> {
        Self::known(operands)?;
        let single = |value: &Value| {
            if let Value::Number(expr) | Value::Series(expr) = value { Some(expr.clone()) } else { None }
        };
        if let Some(numbers) = operands.iter().map(single).collect() {
            let result = self.bounded(combine(numbers))?;
            let is_series = operands.iter().any(|operand| matches!(operand, Value::Series(_)));
            return Ok(if is_series { Value::Series(result) } else { Value::Number(result) });
        }
        let mut doubt = Vec::new();
        let mut arrays: Vec<std::rc::Rc<Array>> = Vec::new();
        for operand in operands {
            match self.array(operand) {
                Err(super::Stop::Doubt(own)) => doubt.extend(own),
                other => arrays.push(other?),
            }
        }
        if !doubt.is_empty() {
            return Err(super::Stop::Doubt(doubt));
        }
        let matrix = arrays.iter().find(|array| array.width.is_some());
        let most = |axis: usize| arrays.iter().map(|array| array.shape()[axis]).max().unwrap_or(0);
        let shape = matrix.filter(|_| self.is_r).map_or([most(0), most(1)], |matrix| matrix.shape());
        self.spend(shape[0].saturating_mul(shape[1]))?;
        let mut items: Vec<Expr> = Vec::new();
        for k in 0..shape[0] * shape[1] {
            let parts = arrays.iter().map(|array| self.recycled(array, shape, k / shape[1], k % shape[1]));
            let Some(parts) = parts
                .collect::<Option<Vec<Expr>>>()
                .filter(|_| arrays.iter().all(|array| array.items.len() <= shape[0] * shape[1]))
            else {
                return self.doubt(MISMATCH);
            };
            items.push(self.bounded(combine(parts))?);
        }
        let named = arrays.iter().find(|array| array.names.len() == items.len());
        let names = named.map(|array| array.names.clone()).unwrap_or_default();
        Ok(Array { items, width: matrix.map(|_| shape[1]), names, identity: 0 }.into())
    }

    pub(super) fn matrix_product(&mut self, left: &Value<'a>, right: &Value<'a>) -> Outcome<'a> {
        let (left, right) = (self.array(left)?, self.array(right)?);
        let [height, inner] = left.shape();
        let [rows, width] = if right.width.is_some() { right.shape() } else { [right.items.len(), 1] };
        if rows != inner {
            return self.doubt(MISMATCH);
        }
        self.spend(height.saturating_mul(width).saturating_mul(inner))?;
        let entry = |i: usize, j: usize| {
            total((0..inner).map(|k| multiplied(left.at(i, k), false, right.items[k * width + j].clone())))
        };
        let mut product = Array::matrix(height, width, entry);
        product.items = product.items.into_iter().map(|item| self.bounded(item)).collect::<Outcome<_>>()?;
        Ok(match (left.width, right.width) {
            (Some(_), Some(_)) => product.into(),
            (None, None) => Value::Number(product.items.remove(0)),
            _ => Value::vector(product.items),
        })
    }

    /// What `+` and `*` do to Python's lists.
    fn joined_lists(&mut self, operator: Operator, operands: &[Value<'a>]) -> Option<Outcome<'a>> {
        let repeated = |machine: &mut Self, items: &[(String, Value<'a>)], times: &Value<'a>| {
            let count = machine.count(times)?.saturating_mul(items.len());
            machine.spend(count)?;
            Ok(Value::named_list(items.iter().cycle().take(count).cloned().collect()))
        };
        match (operator, operands) {
            (Operator::Add, [Value::List(a), Value::List(b)]) => Some(
                self.spend(a.items.len() + b.items.len())
                    .map(|()| Value::named_list([&a.items[..], &b.items].concat())),
            ),
            (
                Operator::Multiply,
                [Value::List(list), times @ Value::Number(_)] | [times @ Value::Number(_), Value::List(list)],
            ) => Some(repeated(self, &list.items, times)),
            _ => None,
        }
    }

    pub(super) fn operate(&mut self, operator: Operator, operands: &[Value<'a>]) -> Outcome<'a> {
        Self::known(operands)?;
        if let Some(joined) = self.joined_lists(operator, operands).filter(|_| !self.is_r) {
            return joined;
        }
        let pair =
            |combine: fn(Expr, Expr) -> Expr| move |mut parts: Vec<Expr>| combine(parts.remove(0), parts.remove(0));
        match (operator, operands) {
            (Operator::Test(test @ (Test::Equal | Test::Unequal)), [Value::Text(a), Value::Text(b)]) => {
                Ok(Value::Number(truth((a == b) == (test == Test::Equal))))
            }
            (Operator::Test(Test::And | Test::Or), _)
                if !self.is_r
                    && operands
                        .iter()
                        .any(|operand| matches!(operand, Value::Number(own) if !self.symbols.is_logical(own))) =>
            {
                self.doubt("Only comparisons can be joined by “and” and “or”. Write one, such as x > 0.")
            }
            (Operator::Test(test), _) => self.elementwise(operands, &|parts| Expr::Test(test, parts)),
            (Operator::Span, [from, to]) => {
                let length = self.constant(to)? - self.constant(from)?;
                let (step, count) =
                    (Expr::Number(if length < 0.0 { -1.0 } else { 1.0 }), (length.abs() + FUZZ).min(1e9) as usize + 1);
                Ok(Value::Sequence(Rc::new(Sequence { from: self.scalar(from)?, step, count })))
            }
            (Operator::MatrixProduct, [left, right]) => self.matrix_product(left, right),
            (Operator::Negate, _) => self.elementwise(operands, &|mut parts| negated(parts.remove(0))),
            (Operator::Add, _) => self.elementwise(operands, &pair(|a, b| added(a, false, b))),
            (Operator::Subtract, _) => self.elementwise(operands, &pair(|a, b| added(a, true, b))),
            (Operator::Multiply, _) => self.elementwise(operands, &pair(|a, b| multiplied(a, false, b))),
            (Operator::Divide, _) => self.elementwise(operands, &pair(|a, b| multiplied(a, true, b))),
            (Operator::Quotient, _) => {
                self.elementwise(operands, &pair(|a, b| call(Function::Floor, multiplied(a, true, b))))
            }
            (Operator::Remainder, _) => self.elementwise(operands, &|parts| Expr::Call(Function::Mod, parts)),
            (Operator::Power, _) => self.elementwise(operands, &|parts| Expr::Call(Function::Pow, parts)),
            (Operator::Span | Operator::MatrixProduct, _) => self.doubt(MISMATCH),
        }
    }
}
