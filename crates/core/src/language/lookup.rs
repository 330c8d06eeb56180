//! A member of a list that is chosen by a value that varies, such as `rain[mod(t, 5) + 1]`.

use super::chance::Draw;
use super::file::Equation;
use super::function::Function;
use super::guards::{Demand, Guard, causes_in};
use super::syntax::{Expr, Test};
use crate::base::Place;

#[derive(Clone)]
pub(crate) struct Lookup {
    /// What the expressions know it by.
    pub name: String,
    pub list: String,
    pub subscript: Expr,
    /// The subscript of the first member.
    pub first: i64,
    pub members: Vec<String>,
    /// Above 0 where the tests round it let it count.
    pub applies: Expr,
    pub place: Place,
}

impl Lookup {
    /// The name of its subscript's value.
    pub fn position(&self) -> String {
        format!("{}_position", self.name)
    }

    fn last(&self) -> i64 {
        self.first + self.members.len() as i64 - 1
    }

    fn weighted(&self, weight: impl Fn(i64) -> Expr) -> Expr {
        let term =
            |(member, value): (&String, i64)| Expr::product([weight(value), Expr::Name(member.clone(), self.place)]);
        Expr::sum(self.members.iter().zip(self.first..).map(term))
    }

    /// Out of range, it is 0/0.
    fn chosen_by(&self, position: &Expr) -> Expr {
        let compared = |test, value: i64| Expr::Test(test, vec![position.clone(), Expr::Number(value as f64)]);
        let is_in_range =
            Expr::Test(Test::And, vec![compared(Test::AtLeast, self.first), compared(Test::AtMost, self.last())]);
        self.weighted(|value| compared(Test::Equal, value)).over(is_in_range)
    }

    pub fn definitions(&self) -> [Equation; 2] {
        let member = self.chosen_by(&Expr::name(self.position()));
        [
            Equation::implied(self.position(), self.subscript.clone(), self.place),
            Equation::implied(&self.name, member, self.place),
        ]
    }

    pub fn guard(&self) -> Guard<Expr> {
        Guard {
            demand: Demand::Subscript(self.first, self.last()),
            values: [self.subscript.clone(), self.subscript.clone()],
            applies: self.applies.clone(),
            subject: format!("the subscript of {}", self.list),
            place: self.place,
            causes: causes_in([&self.subscript], str::to_string),
        }
    }

    /// Its value with every draw at its mean. A list has no member 2.1, so a choice weights the members, and any other
    /// subscript is rounded.
    pub fn at_mean(&self, draws: &[Draw]) -> Expr {
        let is_subscript = |draw: &&Draw| matches!(&self.subscript, Expr::Name(name, _) if *name == draw.name);
        match draws.iter().find(is_subscript).filter(|draw| draw.chance_of(1).is_some()) {
            Some(choice) => self.weighted(|value| choice.chance_of(value).unwrap_or(Expr::Number(0.0))),
            None => self.chosen_by(&Expr::Call(
                Function::Floor,
                vec![Expr::sum([Expr::name(self.position()), Expr::Number(0.5)])],
            )),
        }
    }
}
