//! The rule for two rivals whose invasion rates are known: those persist that can invade.

use crate::model::{Contest, Detail, Fate, Kind, Rivals, Simulation, Tenure, Values};
use crate::numerics::{Sign, SpeciesSet};

const BOTH: SpeciesSet = SpeciesSet::all(2);
/// Where the start decides, a run does: it ends when one is below this share of the other, after some steps to settle.
const FAR_BEHIND: f64 = 1e-8;
const SETTLING_STEPS: u32 = 50;
const LONGEST_RACE: u32 = 100_000;

fn race(mut run: Box<dyn Simulation>) -> Fate {
    let mut densities = [0.0; 2];
    for step in 1..=LONGEST_RACE {
        run.step();
        run.read(&mut densities);
        let survivors = BOTH.filter(|s| densities[s] > FAR_BEHIND * densities[1 - s]);
        if survivors != BOTH && step > SETTLING_STEPS {
            return Fate::lasting(survivors, Kind::Bistable);
        }
    }
    Fate::lasting(BOTH, Kind::Unresolved)
}

fn fate(Contest { rates, viable, kind, .. }: Contest, rivals: &dyn Rivals) -> Fate {
    if viable != BOTH {
        return Fate::lasting(viable, if viable.is_empty() { Kind::Equilibrium } else { kind });
    }
    let with = |sign: Sign| BOTH.filter(|s| rates[s].sign() == sign);
    if !with(Sign::Unknown).is_empty() {
        Fate::lasting(BOTH, Kind::Unresolved)
    } else if !with(Sign::Positive).is_empty() {
        Fate::lasting(with(Sign::Positive), kind)
    } else if with(Sign::Zero) == BOTH {
        Fate { survivors: BOTH, kind, tenure: Tenure::Neutral }
    } else if with(Sign::Zero).is_empty() {
        race(rivals.run())
    } else {
        // A species that cannot be invaded, and loses nothing as an invader, is the one that stays.
        Fate::lasting(with(Sign::Zero), kind)
    }
}

pub(super) fn decide(rivals: &mut dyn Rivals, p: Values, outputs: &mut [f64], mut detail: Option<&mut Detail>) -> Fate {
    let contest = rivals.contest(p);
    let mut fate = fate(contest, rivals);
    fate.survivors |= contest.dormant;
    rivals.describe(contest, fate, outputs, detail.as_deref_mut());
    if let Some(detail) = detail {
        detail.invasion_rates = contest.rates.into();
        detail.alternatives.extend((fate.kind == Kind::Bistable).then_some(BOTH - fate.survivors));
    }
    fate
}
