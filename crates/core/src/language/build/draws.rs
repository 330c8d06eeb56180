//! Lines that draw a random number.

use super::{Builder, Instance};
use crate::base::{Error, Result, words};
use crate::language::chance::{DISTRIBUTIONS, Distribution, Draw};
use crate::language::file::Equation;
use crate::language::guards::Guard;
use crate::language::lines::Line;
use crate::language::mathml;
use crate::language::names::member;
use crate::language::syntax::Expr;
use crate::language::tokens::{Placed, Token, bracketed, listed, outermost};

/// The size of a choice's formula grows as the square of its weights.
const MOST_WEIGHTS: usize = 200;

/// The distribution on the right of a line, and the tokens of each argument.
fn distribution_of<'a>(line: &Line<'a>) -> Option<(Distribution, Vec<&'a [Placed]>)> {
    let ((Token::Name(word), _), rest) = line.right().split_first()? else { return None };
    let (inside, _) = bracketed(rest).filter(|(_, after)| after.is_empty())?;
    let given = listed(inside);
    if word.eq_ignore_ascii_case("choice") {
        return Some(match outermost(inside).find(|&i| inside[i].0 == Token::Sign('…')) {
            Some(dots) => (Distribution::EqualChoice, vec![&inside[..dots], &inside[dots + 1..]]),
            None => (Distribution::Choice, given),
        });
    }
    let found = DISTRIBUTIONS
        .iter()
        .find(|(_, name, arguments)| name.eq_ignore_ascii_case(word) && arguments.len() == given.len());
    Some((found?.0, given))
}

impl Builder<'_> {
    /// A choice may name a list of weights.
    fn arguments(&self, line: &Line, distribution: Distribution, given: &[&[Placed]]) -> Result<Vec<Expr>> {
        if let (Distribution::Choice, [[(Token::Name(list), place)]]) = (distribution, given)
            && let Some(members) = self.expander.lists.get(list)
        {
            return Ok(members.iter().map(|subscripts| Expr::Name(member(list, subscripts), *place)).collect());
        }
        given.iter().map(|tokens| self.parse(tokens, line.end)).collect()
    }

    pub(super) fn read_draw(&mut self, line: &Line) -> Result<()> {
        let (distribution, given) = distribution_of(line).ok_or_else(|| {
            let forms = DISTRIBUTIONS.map(|(_, name, arguments)| format!("{name}({})", arguments.join(", ")));
            let place = line.right().first().map_or(line.end, |(_, place)| *place);
            Error::at(place, format!("A draw is from one of {}.", words::listed(&forms)))
        })?;
        if !self.expander.is_in_steps {
            let advice =
                "A draw is made afresh in each step, so it needs next N = …. With rates, use pulse_timing=random.";
            return Err(Error::at(line.place, advice));
        }
        let (subject, arguments) = (self.subject(line.target())?, self.arguments(line, distribution, &given)?);
        if arguments.len() > MOST_WEIGHTS {
            let advice = format!("A choice has a limit of {MOST_WEIGHTS} weights. For equal ones, write choice(1..n).");
            return Err(Error::at(line.place, advice));
        }
        let left = mathml::member(&subject.name, &subject.subscripts);
        self.shown.push((2, mathml::draw(&left, distribution, &arguments)));
        for Instance { name, bindings, .. } in self.instances(line, &subject, &arguments.iter().collect::<Vec<_>>())? {
            self.declare(&name, line.place)?;
            let arguments: Vec<Expr> =
                arguments.iter().map(|part| self.expander.expand(part, &bindings)).collect::<Result<_>>()?;
            self.expander.spend((arguments.len() - 1) * arguments.iter().map(Expr::size).sum::<usize>())?;
            let draw = Draw { name, distribution, arguments, place: line.place };
            for draw in draw.companion().into_iter().chain([draw]) {
                self.file.definitions.push(Equation::implied(&draw.name, draw.formula(), line.place));
                self.file.guards.push(Guard::of_draw(&draw));
                self.file.draws.push(draw);
            }
        }
        Ok(())
    }
}
