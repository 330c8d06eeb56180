//! An outcome in plain sentences.

use super::{Hold, Losses};
use crate::analysis::ensemble::Ensemble;
use crate::analysis::verdict::{
    WELL_MIXED, agree, all_called, counted_endings, disagreement, how_sure, length_of, opening, who,
};
use crate::base::words::rounded;
use crate::language::Species;
use crate::model::{Detail, Fate, Kind, Method, Tenure};
use crate::numerics::{Sign, SpeciesSet};
use crate::scenario::Scenario;

/// A sentence names this many species at most, and counts any more.
const MOST_NAMED: usize = 4;

pub(super) struct Sentences<'a> {
    pub scenario: &'a Scenario,
    pub species: &'a [Species],
    pub fate: Fate,
    pub detail: &'a Detail,
    pub holds: &'a [Option<Hold>],
    pub reason: Option<&'a str>,
}

fn of_losses(scenario: &Scenario, losses: &Losses) -> String {
    let unit = &scenario.model.time_unit;
    let loser =
        scenario.species().iter().find(|one| one.key == losses.species).map(Species::called).unwrap_or_default();
    if !losses.median.is_finite() {
        return String::new();
    }
    let typical = format!("Half of the runs have lost {loser} after {} {unit}", rounded(losses.median));
    match losses.baseline {
        _ if scenario.baseline().is_none() => typical + ".",
        time if time.is_nan() => format!("{typical}; steady disturbance of the same average does not lose it."),
        time => format!("{typical}, against {} under steady disturbance of the same average.", rounded(time)),
    }
}

pub(super) fn still_falling(halfway: f64, last: f64) -> String {
    let [halfway, last] = [halfway, last].map(rounded);
    format!(
        "Richness is still falling: a run has {halfway} species halfway, and {last} at its end. Longer runs would keep fewer."
    )
}

impl Sentences<'_> {
    /// The species that a reader would call so: a nutrient is not one, unless there is nothing else.
    fn living(&self) -> SpeciesSet {
        let all = SpeciesSet::all(self.species.len());
        Some(all - self.detail.supplies).filter(|living| !living.is_empty()).unwrap_or(all)
    }

    fn survivors(&self) -> SpeciesSet {
        self.fate.survivors & self.living()
    }

    fn held_by(&self, hold: Hold) -> SpeciesSet {
        self.living().filter(|s| self.holds[s] == Some(hold))
    }

    fn sign(&self, s: usize) -> Sign {
        self.detail.invasion_rates.get(s).map_or(Sign::Unknown, |rate| rate.sign())
    }

    fn who(&self, one: &str, many: &str) -> String {
        let living: Vec<Species> = self.living().iter().map(|s| self.species[s].clone()).collect();
        let survivors = self.living().iter().enumerate().filter(|(_, s)| self.fate.survivors.contains(*s));
        who(&living, survivors.map(|(k, _)| k).collect(), one, many)
    }

    /// A sentence about some species, or nothing if there are none.
    fn say(&self, set: SpeciesSet, one: &str, many: &str) -> Option<String> {
        let subject =
            if set.len() > MOST_NAMED { format!("{} species", set.len()) } else { all_called(self.species, set) };
        (!set.is_empty()).then(|| opening(self.species, &format!("{subject} {}.", agree(set, one, many))))
    }

    /// The same about survivors, with "each" where it is true of all.
    fn say_of_survivors(&self, set: SpeciesSet, one: &str, many: &str) -> Option<String> {
        match set.len() {
            0 => None,
            1 if set == self.survivors() => Some(format!("It {one}.")),
            _ if set == self.survivors() => Some(format!("Each {one}.")),
            _ => self.say(set, one, many),
        }
    }

    fn of_survivors(&self) -> Vec<Option<String>> {
        let (recovering, unknown) =
            (self.held_by(Hold::Recovery), self.survivors().filter(|s| self.holds[s].is_none()));
        let fed = self.held_by(Hold::Immigration) & self.detail.fed;
        // That the winner can grow back needs no saying where the news is who is lost.
        let is_news =
            self.survivors().len() > 1 && (self.survivors() == self.living() || recovering != self.survivors());
        // A reason says more, unless others are held less surely.
        let is_explained = self.reason.is_some() && self.survivors() - recovering == self.held_by(Hold::Immigration);
        vec![
            self.say_of_survivors(recovering, "can recover when it is rare", "can recover when they are rare")
                .filter(|_| is_news && !is_explained),
            self.say_of_survivors(
                fed,
                "is kept there by the others, which feed it",
                "are kept there by the others, which feed them",
            ),
            self.say_of_survivors(
                self.held_by(Hold::Immigration) - fed,
                "is kept there by arrivals from outside",
                "are kept there by arrivals from outside",
            ),
            self.say_of_survivors(
                self.held_by(Hold::Numbers),
                "holds on while it is common, but would not come back if it were rare",
                "hold on while they are common, but would not come back if they were rare",
            ),
            self.say_of_survivors(
                self.held_by(Hold::Neutral),
                "neither gains nor loses when it is rare",
                "neither gain nor lose when they are rare",
            ),
            self.say_of_survivors(
                unknown,
                "may or may not recover when it is rare: that cannot be told",
                "may or may not recover when they are rare: that cannot be told",
            )
            .filter(|_| self.survivors().len() > 1),
        ]
    }

    fn of_lost(&self) -> Vec<Option<String>> {
        let lost = self.living() - self.fate.survivors;
        let starts_absent = |s: usize| self.scenario.value(&format!("{}_0", self.species[s].variable)) == Some(0.0);
        let absent = (lost - self.detail.immigrants).filter(starts_absent);
        let failing = (lost - absent).filter(|s| matches!(self.sign(s), Sign::Negative | Sign::Zero));
        let lingering = self.held_by(Hold::Time) & lost;
        let still = format!(
            "still there after {}, but only because the loss is slow",
            length_of(self.scenario, self.scenario.until)
        );
        let by_chance = self.detail.lost_to_chance & lost;
        let alone = self.survivors().is_empty() && !failing.is_empty() && self.fate.kind != Kind::Bistable;
        vec![
            self.say(absent, "starts absent and never arrives", "start absent and never arrive"),
            match alone {
                true if !by_chance.is_empty() => self.say(
                    by_chance,
                    "would hold on in a steady world, but chance takes it below the density from which it can recover",
                    "would hold on in a steady world, but chance takes them below the density from which they can recover",
                ),
                true => Some("Losses outweigh growth, even with no competition.".into())
                    .filter(|_| failing == lost - absent),
                false => self.say(failing, "cannot recover once it is rare", "cannot recover once they are rare"),
            },
            match lingering.len() {
                1 if lingering == failing && !alone => Some(format!("It is {still}.")),
                _ => self.say(lingering, &format!("is {still}"), &format!("are {still}")),
            },
        ]
    }

    fn other_ends(&self) -> String {
        let end = |&other: &SpeciesSet| match other & self.living() {
            others if others == self.survivors() && others.len() == 1 => "it in other numbers".into(),
            others if others == self.survivors() => "the same species in other numbers".into(),
            SpeciesSet::EMPTY => "nothing".into(),
            others => all_called(self.species, others),
        };
        let mut ends: Vec<String> = self.detail.alternatives.iter().map(end).collect();
        ends.dedup();
        ends.truncate(3);
        if ends.is_empty() {
            return "The start decides, since not every species can recover when it is rare.".into();
        }
        format!("The start decides: another would leave {}.", ends.join(", or "))
    }

    /// What is known of an unresolved outcome, and what is not.
    fn of_doubt(&self) -> Vec<Option<String>> {
        let in_doubt = self.fate.in_doubt(self.species.len()) & self.living();
        let note = Some(self.detail.note.clone());
        if in_doubt == self.living() {
            return vec![
                Some("The outcome is unresolved.".into()),
                Some(self.who("is there so far.", "are there so far.")),
                note,
            ];
        }
        if in_doubt.is_empty() {
            return vec![
                Some(self.who("persists", "persist") + ", but how the densities move in the long run cannot be told."),
                note,
            ];
        }
        let sure = (self.survivors() - in_doubt).len();
        let doubted = match in_doubt.len() {
            count if count > MOST_NAMED => format!("{count} species"),
            _ => all_called(self.species, in_doubt),
        };
        let first = format!(
            "{sure} to {} species persist; {doubted} {} in doubt.",
            sure + in_doubt.len(),
            agree(in_doubt, "is", "are")
        );
        let too_near =
            in_doubt.filter(|s| self.sign(s) == Sign::Unknown && !self.detail.invasion_rates[s].value.is_nan());
        let why = self.say(
            too_near,
            "has a growth rate when rare that is too near 0 to tell its sign",
            "have growth rates when rare that are too near 0 to tell their signs",
        );
        vec![Some(first), note, why]
    }

    /// How the runs from one start ended, where they did not all end alike.
    fn of_chance(&self) -> Vec<Option<String>> {
        let endings = &self.detail.endings;
        let runs: u32 = endings.iter().map(|(_, runs)| runs).sum();
        let counts = format!(
            "Chance decides who is left. Of {runs} long runs from this start, {}.",
            counted_endings(self.species, endings)
        );
        let failing = self.living().filter(|s| self.sign(s) == Sign::Negative);
        vec![Some(counts), self.say(failing, "cannot recover once it is rare", "cannot recover once they are rare")]
    }

    fn of_passing(&self) -> String {
        let count = self.survivors().len();
        let subject = if self.survivors() == self.living() && count > 2 {
            format!("the {count} species")
        } else {
            all_called(self.species, self.survivors())
        };
        format!(
            "{} take turns, but do not coexist for good. Each trough is deeper and longer than the last, so in any real place some would be lost in one.",
            opening(self.species, &subject)
        )
    }

    fn of_runs(&self, ensemble: &Ensemble, horizon: f64, losses: Option<&Losses>) -> Vec<Option<String>> {
        let note = Some(losses.map_or_else(|| self.detail.note.clone(), |losses| of_losses(self.scenario, losses)));
        let reason = self.reason.map(String::from);
        if losses.is_some_and(|losses| losses.median.is_finite()) {
            return vec![Some(self.who("lasts", "last") + "."), note, reason];
        }
        if let Some(sentences) = disagreement(self.scenario, self.species, ensemble, horizon) {
            return vec![Some(sentences), reason];
        }
        let is_stable = self.held_by(Hold::Recovery) == self.survivors() && self.survivors().len() > 1;
        let first = if is_stable {
            self.who("persists", "persist") + &how_sure(self.scenario, self.species, ensemble, Some(horizon))
        } else {
            let length = length_of(self.scenario, horizon);
            self.who(&format!("lasts {length}"), &format!("last {length}"))
                + &how_sure(self.scenario, self.species, ensemble, None)
        };
        // That a lone survivor can recover needs no saying, but that it cannot does.
        let is_news = self.survivors().len() > 1 || !self.held_by(Hold::Numbers).is_empty();
        let has_rates = is_news && !self.detail.invasion_rates.is_empty();
        let holds = self.of_survivors().into_iter().filter(|_| has_rates);
        [Some(first), note, reason].into_iter().chain(holds).collect()
    }

    /// The one sentence on what space changed.
    pub fn of_space(&self, mixed: Fate) -> String {
        let called = |set: SpeciesSet| {
            if set.len() > MOST_NAMED { format!("{} species", set.len()) } else { all_called(self.species, set) }
        };
        let (saved, lost) = (self.fate.survivors - mixed.survivors, mixed.survivors - self.fate.survivors);
        match (mixed.kind, mixed.tenure, saved.is_empty(), lost.is_empty()) {
            (Kind::Unresolved, ..) => "What would happen in a well-mixed landscape cannot be told.".into(),
            (_, Tenure::Passing, ..) => format!("{WELL_MIXED}, they would take turns through ever deeper troughs."),
            (.., true, true) => format!("{WELL_MIXED}, the outcome would be the same."),
            (.., true, false) => format!("{WELL_MIXED}, {} would also persist.", called(lost)),
            (.., false, true) => format!("{WELL_MIXED}, {} would be lost in the end.", called(saved)),
            _ => format!("{WELL_MIXED}, {} would persist, and {} would be lost.", called(lost), called(saved)),
        }
    }

    pub fn verdict(&self, ensemble: Option<&Ensemble>, losses: Option<&Losses>) -> String {
        let Self { fate, detail, .. } = self;
        if let Some(halt) = &detail.halt {
            return halt.reason.clone();
        }
        let (who, note) = (self.who("persists", "persist"), Some(detail.note.clone()));
        let others = (fate.kind == Kind::Bistable).then(|| self.other_ends());
        let sentences = match (ensemble, self.scenario.method(), fate.kind, fate.tenure) {
            (Some(ensemble), Method::Simulated { horizon, .. }, ..) => self.of_runs(ensemble, horizon, losses),
            (.., Kind::Unresolved, _) => self.of_doubt(),
            (.., Tenure::Passing) => [vec![Some(self.of_passing()), others], self.of_lost()].concat(),
            (_, Method::Exact, Kind::Cycle, Tenure::Neutral) if self.scenario.model.abilities().invasible.is_none() => {
                let first = self.who("remains", "remain") + ", rising and falling in neutral cycles.";
                let why = "The start sets the size of the cycles, and nothing would restore it after a nudge.";
                [vec![Some(first), Some(why.into())], self.of_lost()].concat()
            }
            (.., Tenure::Neutral) => {
                let first = self.who("remains", "remain") + ", but only by a tie.";
                let neutral = "The balance is neutral: nothing would restore it after a nudge.";
                [vec![Some(first), note.filter(|note| !note.is_empty()).or(Some(neutral.into()))], self.of_lost()]
                    .concat()
            }
            (.., Kind::Bistable, _) if detail.endings.len() > 1 => self.of_chance(),
            (.., Kind::Bistable, _) if !detail.endings.is_empty() && !self.held_by(Hold::Numbers).is_empty() => {
                let risk = self.say(
                    self.held_by(Hold::Numbers),
                    "would not come back if it were rare, so a long enough run of bad luck would remove it",
                    "would not come back if they were rare, so a long enough run of bad luck would remove them",
                );
                vec![Some(format!("{who} from this start, in all {} long runs.", detail.endings[0].1)), others, risk]
            }
            (.., Kind::Bistable, _) => vec![Some(who + " from this start."), others, note],
            (.., kind, _) => {
                let manner = match kind {
                    Kind::Cycle => ", rising and falling in cycles",
                    Kind::Fluctuating if !self.scenario.is_random() => ", rising and falling without ever repeating",
                    _ => "",
                };
                let reason = self.reason.map(String::from);
                [vec![Some(format!("{who}{manner}.")), note, reason], self.of_survivors(), self.of_lost()].concat()
            }
        };
        sentences.into_iter().flatten().filter(|sentence| !sentence.is_empty()).collect::<Vec<_>>().join(" ")
    }
}
