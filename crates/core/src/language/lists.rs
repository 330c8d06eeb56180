//! Lists and matrices: `r = c(1, 2)` and `a = rbind(c(1, 0.5), c(0.3, 1))`.

use super::statements::Statement;
use super::tokens::{Placed, Token, bracketed, listed};
use crate::base::{Error, Result, limits, words};

const MOST_VALUES: usize = 2000;
/// The members of a longer list are left out of a link while they have their defaults.
pub(super) const MOST_IN_A_LINK: usize = 64;

/// What a statement that gives one member of a list or a matrix belongs to.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Collection {
    List(usize),
    Matrix,
}

fn called<'a>(tokens: &'a [Placed], word: &str) -> Option<&'a [Placed]> {
    matches!(tokens, [(Token::Name(own), _), (Token::Sign('('), _), ..] if own == word).then(|| &tokens[1..])
}

fn right_side(tokens: &[Placed]) -> Option<&[Placed]> {
    matches!(tokens, [(Token::Name(_), _), (Token::Sign('='), _), ..]).then(|| &tokens[2..])
}

/// Whether it begins a list or a matrix, which may run over many lines.
pub(super) fn is_begun_by(tokens: &[Placed]) -> bool {
    right_side(tokens).is_some_and(|right| called(right, "c").or(called(right, "rbind")).is_some())
}

/// The items in the brackets that are all of `tokens`.
fn items(tokens: &[Placed]) -> Option<Vec<&[Placed]>> {
    let (inside, _) = bracketed(tokens).filter(|(_, rest)| rest.is_empty())?;
    Some(listed(inside).into_iter().filter(|item| !item.is_empty()).collect())
}

/// A statement for each member, if it is a list or a matrix. A label after it is each member's.
pub(super) fn members(statement: &Statement) -> Result<Option<Vec<Statement>>> {
    let (tokens, label) = match &statement.tokens[..] {
        [rest @ .., label @ (Token::Text(_), _)] => (rest, Some(label)),
        all => (all, None),
    };
    let Some(right) = right_side(tokens) else { return Ok(None) };
    let member = |item: &[Placed], subscripts: &[usize], collection| {
        let numbers = subscripts.iter().flat_map(|&k| [Token::Sign('['), Token::Number(k as f64), Token::Sign(')')]);
        let numbers: Vec<Placed> = numbers.map(|token| (token, item[0].1)).collect();
        let whole = [&tokens[..1], &numbers, &tokens[1..2], item].concat().into_iter().chain(label.cloned());
        Statement { collection: Some(collection), ..statement.with(whole.collect()) }
    };
    if let Some(rows) = called(right, "rbind").filter(|rest| called(&rest[1..], "c").is_some()) {
        let misread = |place| Error::at(place, "Write a matrix by rows, as in a = rbind(c(1, 0.5), c(0.3, 1)).");
        let rows = items(rows).ok_or_else(|| misread(right[0].1))?;
        let (mut all, mut width) = (Vec::new(), None);
        for (row, i) in rows.iter().zip(1..) {
            let cells =
                called(row, "c").and_then(items).filter(|cells| !cells.is_empty()).ok_or_else(|| misread(row[0].1))?;
            let (count, first) = (cells.len(), *width.get_or_insert(cells.len()));
            if count != first {
                return Err(Error::at(
                    row[0].1,
                    format!("Row {i} has a length of {count}, and the first row a length of {first}."),
                ));
            } else if count.max(i) > limits::VARIABLES {
                return Err(Error::at(row[0].1, format!("A matrix has a limit of {0} × {0}.", limits::VARIABLES)));
            }
            all.extend(cells.iter().zip(1..).map(|(cell, j)| member(cell, &[i, j], Collection::Matrix)));
        }
        return Ok(Some(all));
    }
    let square = Some(right).filter(|right| matches!(right.first(), Some((Token::Sign('['), _))));
    let Some(values) = called(right, "c").or(square).and_then(items).filter(|values| values.len() > 1) else {
        return Ok(None);
    };
    if let Some(extra) = values.get(MOST_VALUES) {
        return Err(Error::at(
            extra[0].1,
            format!("A list has a limit of {} values.", words::grouped(MOST_VALUES as f64)),
        ));
    }
    Ok(Some(values.iter().zip(1..).map(|(value, k)| member(value, &[k], Collection::List(values.len()))).collect()))
}
