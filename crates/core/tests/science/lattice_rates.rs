//! Invasion rates on a lattice, against closed forms and against long runs.

use crate::*;

/// A species' rate on the lattice, and three of its standard errors.
fn rate_of(why: &Value, species: &str) -> (f64, f64) {
    (number(&why["invasion_rates"][species]), 3.0 * number(&why["invasion_errors"][species]))
}

#[test]
fn where_every_patch_is_a_neighbour_the_rate_is_the_well_mixed_one() {
    for lambda in [0.6, 1.2] {
        let why =
            result_of(&example("literature/contact"), &format!("view=mechanisms&side=128&radius=64&lambda={lambda}"));
        let (exact, (rate, margin)) = (1.125 * lambda - 1.0, rate_of(&why, "plant"));
        assert_near(&why["well_mixed"]["plant"], exact, 1e-9);
        assert!((rate - exact).abs() < margin && margin < 0.6 * exact.abs(), "{rate} ± {margin} against {exact}");
    }
}

#[test]
fn the_contact_process_recovers_only_where_long_runs_last() {
    let text = example("literature/contact");
    for (lambda, lasts) in [(1.25, false), (1.55, true), (2.0, true)] {
        let outcome = result_of(&text, &format!("side=64&lambda={lambda}&until=1500&replicates=3"));
        assert_eq!(survivors(&outcome) == "plant", lasts);
        for seed in 1..=3 {
            let why = result_of(&text, &format!("view=mechanisms&side=64&lambda={lambda}&seed={seed}"));
            let (rate, margin) = rate_of(&why, "plant");
            assert!(if lasts { rate > margin } else { rate < -margin }, "{rate} ± {margin} at {lambda}");
        }
    }
    assert_says(&result_of(&text, "view=mechanisms&side=64&lambda=1.25"), "so space is what stops it");
}

#[test]
fn equal_competitors_get_no_sign() {
    let voters =
        "states: empty, A, B\nempty -> A at 4*near(A)\nempty -> B at 4*near(B)\nA -> empty at 1\nB -> empty at 1";
    for seed in 1..=3 {
        let (rate, margin) = rate_of(&result_of(voters, &format!("view=mechanisms&side=32&seed={seed}")), "A");
        assert!(rate.abs() < margin, "{rate} ± {margin}");
    }
}

#[test]
fn a_mean_that_grows_by_rare_luck_is_no_recovery() {
    // Its growth is 2.2 or 0.2 with equal chance: 1.2 on average, but less than 1 in the long run.
    let text = "states: empty, A\ngood ~ bernoulli(0.5)\nempty -> A with 1 - exp(-2*good*near(A))\nA -> empty with 0.8";
    for seed in 1..=6 {
        let why = result_of(text, &format!("view=mechanisms&side=64&radius=32&seed={seed}"));
        assert_near(&why["well_mixed"]["A"], (2.2f64 * 0.2).ln() / 2.0, 0.02);
        assert!(!why["verdict"].as_str().unwrap().contains("A recovers"), "{}", why["verdict"]);
    }
}

#[test]
fn a_verdict_tells_what_recovers_from_what_merely_lasts() {
    let allee = "states: empty, A\nempty -> A at 8*near(A)^2\nA -> empty at 1\nA(0) = 0.8";
    let outcome = result_of(allee, "side=48&radius=3&replicates=3");
    assert_eq!(outcome["held_by"]["A"], "numbers");
    assert_says(&outcome, "would not come back if it were rare");
    let outcome = result_of(&example("literature/contact"), "side=48&replicates=3");
    assert_eq!(outcome["held_by"]["plant"], "recovery");
}

#[test]
fn stages_are_introduced_together_and_immigrants_not_at_all() {
    let text = "states: empty, young, adult, weed
        empty -> young at 6*near(adult)\nyoung -> adult at 1\nyoung -> empty at 0.2\nadult -> empty at 0.5
        empty -> weed at 0.2\nweed -> empty at 1";
    let outcome = result_of(text, "side=40&replicates=2");
    assert_eq!(outcome["held_by"].to_string(), r#"{"adult":"recovery","weed":"immigration","young":"recovery"}"#);
}

#[test]
fn a_lattice_too_small_for_rarity_has_no_rate() {
    let why = result_of(&example("literature/contact"), "view=mechanisms&side=12");
    assert!(why["invasion_rates"]["plant"].is_null());
    assert_says(&why, "a side of at least 20");
}

#[test]
fn a_patch_chain_with_wide_dispersal_has_its_chains_rates() {
    let why = result("model=caswell-tolerance&view=mechanisms&side=128&radius=64&d1=0.3&d2=0.4&pd=0.1");
    for species in ["S1", "S2"] {
        let ((rate, margin), exact) = (rate_of(&why, species), number(&why["well_mixed"][species]));
        assert!((rate - exact).abs() < margin, "{rate} ± {margin} against {exact}");
    }
}
