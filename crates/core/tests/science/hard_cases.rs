//! Kinds of model on which a plausible method gives a confident wrong answer.

use crate::*;
use serde_json::json;

#[test]
fn a_total_that_holds_only_from_the_start_is_kept() {
    let outcome = result_of(&example("literature/rps-replicator"), "");
    assert!(outcome["alternatives"].is_null());
    for species in ["x", "y", "z"] {
        assert_near(&outcome["invasion_rates"][species], 1.0, 1e-9);
    }
    // Here rounding error grows away from the simplex, in rates and in steps.
    let run = result_of(&example("literature/rps-replicator"), "loss=1.5&view=run&until=1000");
    assert_near(&json!(["x", "y", "z"].iter().map(|key| number(&run["final"][key])).sum::<f64>()), 1.0, 1e-9);
    let steps = "fx = -1 - 2*x\nfy = -1 - y\nmean = x*fx + y*fy\nnext x = x + 0.1*x*(fx - mean)\nnext y = y + 0.1*y*(fy - mean)";
    let outcome = result_of(&format!("{steps}\nx(0) = 0.9\ny(0) = 0.1"), "");
    assert_eq!(outcome["kind"], "equilibrium");
    assert_near(&outcome["state"]["x"], 1.0 / 3.0, 1e-9);
}

#[test]
fn a_cycle_with_a_conserved_total_keeps_that_total() {
    let outcome = result_of(&example("hard/closed-plankton"), "N_0=2.6");
    assert_eq!((&outcome["kind"], &outcome["tenure"]), (&json!("cycle"), &Value::Null));
    assert_near(&json!(["N", "P", "Z"].iter().map(|key| number(&outcome["state"][key])).sum::<f64>()), 3.0, 1e-6);
}

#[test]
fn neutral_cycles_are_called_so() {
    assert_says(&result_of(&example("literature/volterra"), ""), "neutral cycles");
}

#[test]
fn where_chance_decides_the_outcome_gives_each_ends_share_and_a_map_gives_none() {
    let text = example("literature/schreiber-interference");
    let outcome = result_of(&text, "sigma=0.4");
    assert_says(&outcome, "Chance decides who is left. Of 64 long runs");
    assert_near(&outcome["persistence"]["N1"], 0.5, 0.2);
    let cell = &result_of(&text, "sweep=sigma:0.4:0.4:1,b:0.2:0.2:1")["outcomes"][0];
    assert_eq!(cell["in_doubt"], json!(["N1", "N2"]));
}

#[test]
fn noise_is_blamed_for_taking_a_population_below_its_threshold() {
    assert_says(&result_of(&example("literature/roth-allee"), "sigma=1.2"), "chance takes it below the density");
    assert_says(&result_of(&example("literature/roth-allee"), "sigma=0.2&r=0.1"), "even with no competition");
}

#[test]
fn very_frequent_disturbance_acts_as_its_average() {
    let outcome = result("model=wootton-1&pulse_interval=1e-6&pulse_N1=1e-7");
    assert_eq!(outcome["held_by"], json!({"N1": "recovery", "N2": "recovery"}));
    assert!(outcome["tenure"].is_null());
    // The pulses are a death rate of 0.1, and the season's mean is 0.2.
    for (text, keys, resource) in [
        ("dR/dt = 1 - R - N*R/(1 + R)\ndN/dt = N*(R/(1 + R) - 0.1)", "pulse_interval=1e-8&pulse_N=1e-9", 0.25),
        ("dR/dt = 1 - R - N*R/(1 + R)\ndN/dt = N*(R/(1 + R) - 0.8*(mod(t, 4e-6) < 1e-6))", "", 0.25),
    ] {
        let outcome = result_of(text, keys);
        assert_eq!((&outcome["kind"], &outcome["held_by"]["N"]), (&json!("cycle"), &json!("recovery")), "{text}");
        assert_near(&outcome["state"]["R"], resource, 1e-6);
    }
}

#[test]
fn a_run_that_ends_in_a_trough_has_not_lost_the_prey() {
    let run = result_of(&example("hard/deep-cycle"), "m=0.22&q=2&view=run&until=3000");
    assert!(number(&run["final"]["N1"]) < 1e-6);
    assert!(survivors(&run).starts_with("N1"));
    assert_says(&run, "N1 is very rare then, but only in a trough");
}

#[test]
fn a_wholly_unresolved_map_claims_no_richness() {
    let map = result_of("dN/dt = a*N + b\na = 1\nb = 1", "sweep=a:1:2:2,b:1:2:2");
    assert_says(&map, "Who persists cannot be told in any of these 4 cases.");
}

#[test]
fn a_loop_that_attracts_in_random_years_is_no_coexistence() {
    let text = |beta: f64| {
        let step = |[a, b, c]: [&str; 3]| {
            format!("E{a} ~ normal(0, 0.1)\nnext {a} = {a}*exp(0.5*(1 - {a} - 0.5*{b} - {beta}*{c}) + E{a})\n")
        };
        [["A", "B", "C"], ["B", "C", "A"], ["C", "A", "B"]].map(step).concat()
    };
    assert_eq!(result_of(&text(1.9), "")["tenure"], "passing");
    assert_eq!(result_of(&text(1.2), "")["held_by"], json!({"A": "recovery", "B": "recovery", "C": "recovery"}));
}

#[test]
fn many_species_in_random_years_have_the_survivors_of_their_linear_equations() {
    // The log of a Ricker model is linear, so its long-run means are the equilibrium that it has with no chance.
    let text = example("hard/ricker-many");
    for keys in ["n=8&m=0.3&q=0.6", "n=10&m=0.5&q=0.45"] {
        let (exact, ours) = (result_of(&text, &format!("{keys}&sigma=0")), result_of(&text, keys));
        assert!(ours["in_doubt"].as_array().unwrap().len() <= 1, "{}", ours["verdict"]);
        for key in ours["species"].as_array().unwrap().iter().map(|key| key.as_str().unwrap()) {
            assert!(persists(&ours, key).is_none_or(|told| Some(told) == persists(&exact, key)), "{keys}: {key}");
        }
    }
}

#[test]
fn a_slow_drift_near_the_border_of_two_basins_stays_on_its_own_side() {
    // Stepped one year at a time for two million years, N0 is lost.
    let text = "next N0 = N0*exp(1e-4*(1.42*(N0/(0.03 + N0) - 0.5*N0 - 0.67*N1) - 0.1 + 0.18*sin(2*pi*t/5)))
        next N1 = N1*exp(1e-4*(1.34*(1 - 0.71*N0 - 0.5*N1) - 0.2 + 0.06*sin(2*pi*t/5 + 1)))
        N0(0) = 0.19\nN1(0) = 0.29";
    assert_eq!(survivors(&result_of(text, "")), "N1");
}

#[test]
fn a_rate_from_few_random_pulses_is_not_taken_for_precise() {
    // The trace of inflow keeps R from being followed as its logarithm, so each pulse takes hundreds of solver steps.
    let quick = example("literature/serial-transfer");
    let slow = quick.replace("dR/dt = -u1", "dR/dt = 1e-90 - u1");
    assert_ne!(quick, slow);
    let [quick, slow] = [quick, slow].map(|text| result_of(&text, "pulse_add_R=30&mu2=0.9&pulse_timing=random"));
    for outcome in [&quick, &slow] {
        assert_eq!((survivors(outcome).as_str(), &outcome["kind"]), ("N2", &"fluctuating".into()));
    }
    for species in ["N1", "N2"] {
        let errors = number(&quick["invasion_errors"][species]).hypot(number(&slow["invasion_errors"][species]));
        assert_near(&slow["invasion_rates"][species], number(&quick["invasion_rates"][species]), 4.0 * errors);
    }
}
