//! A pattern in words.

use super::{Candidate, Pattern};
use crate::base::words::significant;
use crate::statistics::plots::Gradient;
use crate::statistics::regression::Slope;
use crate::statistics::result::Grouping;
use crate::statistics::shape::Shape;

fn p(slope: Slope) -> String {
    p_in_words(slope.p())
}

pub(crate) fn p_in_words(p: f64) -> String {
    match p {
        ..1e-4 => "P < 0.0001".into(),
        0.99.. => "P > 0.99".into(),
        p => format!("P = {}", significant(p, 2)),
    }
}

impl Candidate {
    /// The turn's name, and those of its two sides.
    fn words(&self) -> (&'static str, [&'static str; 2]) {
        if self.sign > 0.0 { ("peak", ["rise", "fall"]) } else { ("dip", ["fall", "rise"]) }
    }
}

impl Pattern<'_> {
    fn shown_turn(&self, candidate: &Candidate, x: &str) -> Option<String> {
        let (turn, (name, [first, second])) = (self.turn(candidate.sign)?, candidate.words());
        let [at, low, high] = [turn.at, turn.interval[0], turn.interval[1]].map(|x| self.gradient.text(x));
        let place = match self.gradient {
            Gradient::Levels(_) if low == high => format!("at {x} = {at}"),
            Gradient::Levels(_) => format!("at {x} = {at} (95% interval {low} to {high})"),
            _ => format!("near {x} = {at} (95% interval {low} to {high})"),
        };
        let [before, after] = candidate.pair.slopes.map(p);
        Some(format!("The {name} is {place}. Both the {first} ({before}) and the {second} ({after}) are clear."))
    }

    /// Half a turn, where the straight line shows nothing.
    fn hint(&self) -> Option<String> {
        let candidate = self.candidates.first().filter(|one| one.pair.evidence(one.sign) > 0.0)?;
        let clear = candidate.pair.clear(candidate.sign).iter().position(|&clear| clear)?;
        let ((name, sides), slopes) = (candidate.words(), candidate.pair.slopes);
        Some(format!(
            "The curve hints at a {name}, but only its {} is clear ({}), and not its {} ({}).",
            sides[clear],
            p(slopes[clear]),
            sides[1 - clear],
            p(slopes[1 - clear])
        ))
    }

    pub fn verdict(&self, x: &str) -> String {
        let (meaning, trend, count) = (self.shape.meaning(), p(self.trend), self.units.len());
        let units = match self.units.grouping {
            None => "rows",
            Some(Grouping::Sites) => "groups",
            Some(Grouping::Blocks) => "units in blocks",
        };
        let mut sentences = Vec::new();
        match self.shape {
            Shape::Flat if self.too_few => sentences.push(format!(
                "There are too few {units} to tell: these {count} show no clear trend ({trend}), and could hide a peak or a dip."
            )),
            Shape::Flat => sentences.push(format!(
                "No relationship is evident: the straight line's slope could be chance ({trend}), and there is no clear peak or dip."
            )),
            Shape::Increasing | Shape::Decreasing => {
                let course = match (self.levels_off, self.starts_level) {
                    (true, _) => ", and it levels off",
                    (_, true) => ", after a nearly level start",
                    _ => "",
                };
                sentences.push(format!("The relationship is {meaning} ({trend}){course}."));
                sentences.push(match self.too_few {
                    true => format!("No peak or dip shows, but {count} {units} are too few to rule one out."),
                    false => "There is no clear peak or dip.".into(),
                });
            }
            _ => sentences.push(format!("The relationship is {meaning}.")),
        }
        sentences.extend(self.candidates.iter().filter_map(|candidate| self.shown_turn(candidate, x)));
        sentences.extend(self.hint().filter(|_| self.shape == Shape::Flat));
        sentences.join(" ")
    }
}
