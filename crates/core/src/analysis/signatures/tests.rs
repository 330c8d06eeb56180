//! Each signature, on responses whose truth is known.

use super::*;
use crate::model::Step;
use crate::numerics::SpeciesSet;
use crate::numerics::random::Stream;

/// Years whose competition lies between two levels, with noise of the given width in their growth.
fn years(seed: u64, [low, high]: [f64; 2], noise: f64, growth: impl Fn(f64) -> f64) -> Vec<Year> {
    let mut stream = Stream::new(seed, 0);
    let year = |_| {
        let competition = low + (high - low) * stream.uniform();
        [competition, growth(competition) + noise * (stream.uniform() - 0.5)]
    };
    (0..600).map(year).collect()
}

/// Log growth in the lottery model (Chesson & Warner 1981).
fn lottery(survival: f64, births: f64) -> impl Fn(f64) -> f64 {
    move |competition| (survival + births / competition).ln()
}

#[test]
fn the_lottery_is_subadditive_only_if_generations_overlap() {
    for (survival, present) in [(0.8, true), (0.0, false)] {
        let good = years(1, [1.0, 5.0], 0.02, lottery(survival, 2.0));
        let poor = years(2, [2.0, 9.0], 0.02, lottery(survival, 0.3));
        assert_eq!(subadditivity([&good, &poor]).present, Some(present), "{survival}");
        assert_eq!(subadditivity([&poor, &good]).present, Some(false), "{survival}");
    }
}

#[test]
fn one_bent_curve_is_no_subadditivity_however_its_years_are_spread() {
    let mut early = years(1, [1.0, 2.0], 0.0, lottery(0.8, 2.0));
    let mut late = years(2, [5.0, 9.0], 0.0, lottery(0.8, 2.0));
    assert_eq!(subadditivity([&early, &late]).present, None);
    for (i, year) in years(3, [1.0, 9.0], 0.0, lottery(0.8, 2.0)).into_iter().enumerate().step_by(8) {
        (early[i], late[i]) = (year, year);
    }
    assert_eq!(subadditivity([&early, &late]).present, Some(false));
}

#[test]
fn relative_nonlinearity_is_a_difference_of_bend_and_not_of_slope() {
    let of = |growth: &dyn Fn(f64) -> f64| years(1, [1.0, 4.0], 0.001, growth);
    let bent = of(&lottery(0.8, 2.0));
    assert_eq!(nonlinearity([&bent, &of(&|x| 3.0 * lottery(0.8, 2.0)(x) - 1.0)]).present, Some(false));
    assert_eq!(nonlinearity([&of(&|x| -0.1 * x), &of(&|x| 1.0 - 0.5 * x)]).present, Some(false));
    assert_eq!(nonlinearity([&bent, &of(&|x| 1.0 - 0.3 * x)]).present, Some(true));
}

#[test]
fn the_bend_is_that_of_the_closed_form() {
    // For ln(s + b/C) against ln C, it is s/(s + b/C).
    let fitted = Response::fit(&years(1, [1.9, 2.1], 0.0, lottery(0.8, 2.0)), 2f64.ln()).unwrap();
    assert!((fitted.bend() - 0.8 / 1.8).abs() < 1e-3, "{}", fitted.bend());
}

#[test]
fn noise_makes_a_signature_unreadable_and_not_wrong() {
    let mut unread = 0;
    for seed in 0..20 {
        let noisy = |offset: u64, births: f64| years(seed + offset, [1.0, 4.0], 2.0, lottery(0.8, births));
        let (good, alike, poor) = (noisy(0, 2.0), noisy(100, 2.0), noisy(200, 0.3));
        for signature in [subadditivity, nonlinearity] {
            let (absent, present) = (signature([&good, &alike]).present, signature([&good, &poor]).present);
            assert!(absent != Some(true) && present != Some(false), "{seed}");
            unread += usize::from(absent.is_none());
        }
    }
    assert!(unread > 30, "{unread}");
}

/// A year of a run, as an observer sees it.
struct Seen(Pressure);

impl Simulation for Seen {
    fn step(&mut self) -> Step {
        Step::Taken
    }

    fn time(&self) -> f64 {
        0.0
    }

    fn read(&self, _: &mut [f64]) {}

    fn alive(&self) -> SpeciesSet {
        SpeciesSet::all(2)
    }

    fn cost(&self) -> u64 {
        1
    }

    fn pressure(&self) -> Option<Pressure> {
        Some(self.0)
    }
}

#[test]
fn a_run_is_sorted_into_good_and_poor_years_and_its_disturbances_are_left_out() {
    for (survival, present) in [(0.8, true), (0.0, false)] {
        let (mut observer, mut stream, mut density) = (Observer::default(), Stream::new(1, 0), 1.0);
        for year in 0..400 {
            let competition = 1.0 + 4.0 * stream.uniform();
            let disturbed = year % 4 == 0;
            // Births dwindle after each disturbance, which itself puts the density back.
            let births = [0.0, 2.0, 1.0, 0.3][year % 4];
            density = if disturbed { 1.0 } else { density * lottery(survival, births)(competition).exp() };
            observer.watch(&Seen(Pressure { disturbed, competition: [competition; 2] }), &[density; 2], true);
        }
        let [good, poor, stronger, _] = &observer.points.0;
        assert_eq!([good.len(), poor.len(), stronger.len()], [99, 99, 300]);
        assert_eq!(subadditivity([good, poor]).present, Some(present), "{survival}");
    }
}
