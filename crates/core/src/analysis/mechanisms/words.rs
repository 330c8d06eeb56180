//! Invasion rates and their parts, in sentences.

use super::super::verdict::opening;
use super::Findings;
use crate::base::words::{listed, rounded};
use crate::language::Species;
use crate::model::{Held, LatticeRate};
use crate::numerics::{Estimate, Sign};

/// What a verdict calls each term after the first.
const CAUSES: [&str; 4] = [
    "variation in the environment itself (Jensen's inequality)",
    "relative nonlinearity",
    "the environment and competition varying together",
    "the storage effect",
];

pub(super) const COLLAPSING_LOOP: &str =
    "The species replace one another in a loop that collapses, so they do not coexist.";

pub(super) const LATTICE_METHOD: &str = "The lattice's rates are estimated from many introductions among settled residents. The first spell of each, before the newcomers have formed clumps, is left out. A clump grows only at its edge, so a positive rate slows as it spreads.";

const OTHER_RESIDENTS: &str = "the residents would then settle at other densities";

/// A mechanism is named if it gives more than this share of a rate.
const NOTABLE: f64 = 0.1;
const MOST_HELD_NAMED: usize = 4;

/// A sentence on each role, with its first few parts and their means.
pub(super) fn what_was_held(held: &[Held]) -> String {
    let sentence = |role: &str, parts: Vec<&(String, f64)>| {
        let is_first = |k: &usize| parts[..*k].iter().all(|(earlier, _)| *earlier != parts[*k].0);
        let text = |k: usize| {
            let name = &parts[k].0;
            let means = || parts.iter().filter(|(own, _)| own == name).map(|(_, mean)| *mean);
            let [least, most] = [f64::min, f64::max].map(|pick| rounded(means().reduce(pick).unwrap_or(f64::NAN)));
            if least == most {
                format!("{name} at {least}")
            } else {
                format!("{name} at {least} to {most} (by invader)")
            }
        };
        let mut texts: Vec<String> = (0..parts.len()).filter(is_first).map(text).collect();
        if texts.len() > MOST_HELD_NAMED {
            let more = format!("{} more", texts.len() - MOST_HELD_NAMED + 1);
            texts.splice(MOST_HELD_NAMED - 1.., [more]);
        }
        if texts.is_empty() { String::new() } else { format!(" As {role}, the partition holds {}.", listed(&texts)) }
    };
    let environment = held.iter().find(|held| !held.environment.is_empty()).map(|held| &held.environment);
    sentence("the environment", environment.into_iter().flatten().collect())
        + &sentence("competition", held.iter().flat_map(|held| &held.competition).collect())
}

/// Whether a species recovers, and how fast. `name` is fit to open a sentence.
fn recovery(name: &str, estimate: Estimate, unit: &str) -> String {
    let rate = estimate.value;
    let time = rounded(std::f64::consts::LN_2 / rate.abs());
    match rate {
        _ if rate.is_nan() => format!("{name} has no invasion rate that can be computed here."),
        f64::INFINITY => format!(
            "{name} recovers at once when rare: nothing holds back its first arrivals, so its rate is unlimited."
        ),
        f64::NEG_INFINITY => {
            format!("{name} cannot recover when rare: it is lost outright, so its rate is minus infinity.")
        }
        _ if estimate.sign() == Sign::Unknown => {
            let (rate, error) = (rounded(rate), rounded(estimate.error));
            format!(
                "{name} may or may not recover when rare: its rate of {rate} is too near 0, with an error of {error}."
            )
        }
        _ if rate == 0.0 => format!("{name} neither gains nor loses when rare, so nothing brings it back."),
        _ if rate > 0.0 => format!("{name} recovers when rare: it doubles every {time} {unit}."),
        _ => format!("{name} cannot recover when rare: it halves every {time} {unit}."),
    }
}

pub(super) fn kept_by_arrivals(name: &str) -> String {
    format!("{name} is kept there by new arrivals, so it need not recover by itself.")
}

/// A species' rate on a lattice, and what space does to it.
pub(super) fn on_a_lattice(name: &str, rate: LatticeRate, well_mixed: Option<Estimate>, unit: &str) -> String {
    let own = match rate {
        LatticeRate::Immigrant => return kept_by_arrivals(name),
        LatticeRate::Fed => return format!("{name} arises from other species, so it has no invasion rate of its own."),
        LatticeRate::Estimated(own) if own.value.is_nan() => {
            return format!(
                "{name} has no invasion rate that can be estimated on this lattice. That needs a side of at least 20, runs that are not too slow, and residents that do not give rise to it."
            );
        }
        LatticeRate::Estimated(own) => own,
    };
    let mixed = well_mixed.unwrap_or(Estimate::UNKNOWN);
    let space = match (own.sign(), mixed.sign()) {
        (Sign::Negative, Sign::Positive) => " In a well-mixed landscape it would recover, so space is what stops it.",
        (Sign::Positive, Sign::Negative) => " In a well-mixed landscape it would fail, so space is what lets it.",
        (Sign::Positive, Sign::Positive) if mixed.is_above(own) => " Space slows its recovery.",
        (Sign::Positive, Sign::Positive) if own.is_above(mixed) => " Space speeds its recovery.",
        _ => "",
    };
    recovery(name, own, unit) + space
}

pub(super) fn explain(species: &Species, s: usize, findings: &Findings, unit: &str) -> String {
    let (estimate, terms) = (findings.invasion.rates[s], findings.invasion.partition.get(s));
    let (rate, fate) =
        (estimate.value, recovery(&opening(std::slice::from_ref(species), &species.called()), estimate, unit));
    if !rate.is_finite() || matches!(estimate.sign(), Sign::Zero | Sign::Unknown) {
        return fate;
    }
    let Some(terms) = terms.filter(|terms| terms.terms().iter().all(|term| term.is_finite())) else { return fate };
    let [at_mean, fluctuations @ ..] = terms.terms().map(|term| term / rate);
    let greatest = CAUSES.into_iter().zip(fluctuations).max_by(|(_, a), (_, b)| a.total_cmp(b));
    let (cause, share) = match greatest {
        Some(greatest) if !findings.held.get(s).is_some_and(|held| held.is_ambiguous) => greatest,
        _ => ("fluctuation as a whole", 1.0 - at_mean),
    };
    // The first term is taken among residents that fluctuation has shaped, so it does not tell what a steady world would do.
    let steady = findings.steady_rates.get(s);
    let is_near_a_tie = steady.is_some_and(|steady| steady.value.abs() + steady.margin() < rate.abs());
    let why = match (steady.map(|steady| steady.sign()), rate > 0.0) {
        (Some(Sign::Zero | Sign::Unknown), _) if is_near_a_tie && share > NOTABLE => {
            format!("Without fluctuation its rate would be close to 0; {cause} makes the difference.")
        }
        (Some(Sign::Zero | Sign::Unknown), _) if is_near_a_tie => {
            "Without fluctuation its rate would be close to 0.".into()
        }
        (Some(Sign::Negative), true) if share > NOTABLE => {
            format!("Without fluctuation it would fail; {cause} turns that round.")
        }
        (Some(Sign::Positive), false) if share > NOTABLE => {
            format!("Without fluctuation it would succeed; {cause} turns that round.")
        }
        // Here fluctuation acts through the residents' densities, which the first term takes as they are.
        (Some(Sign::Negative), true) => format!("Without fluctuation it would fail; {OTHER_RESIDENTS}."),
        (Some(Sign::Positive), false) => format!("Without fluctuation it would succeed; {OTHER_RESIDENTS}."),
        (_, true) if share > at_mean => format!("The greatest part of that growth comes from {cause}."),
        (_, false) if share > at_mean => format!("The greatest part of that loss comes from {cause}."),
        (_, true) if share > NOTABLE => format!("It would grow at mean conditions too, and {cause} adds to that."),
        (_, true) => "It would grow at mean conditions too: fluctuation does not do the work.".into(),
        (_, false) => "It would fail at mean conditions too, and fluctuation does not make up for that.".into(),
    };
    format!("{fate} {why}")
}

/// What a positive rate means on a loop that collapses.
pub(super) fn on_a_loop(name: &str) -> String {
    format!("{name} can invade in its turn, but comes back from a deeper trough each time.")
}
