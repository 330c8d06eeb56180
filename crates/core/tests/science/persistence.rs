//! The one rule for who persists, on models whose answers theory gives.

use crate::*;

const RIVALS: &str = "dA/dt = A*(1 - A - a*B)\ndB/dt = B*(1 - B - b*A)\na = 0.5\nb = 0.5";
const HALVED: &str = "pulse_interval=2&pulse_A=0.5&pulse_B=0.5";

#[test]
fn disturbance_that_only_slows_exclusion_draws_no_hump() {
    let keys = "sweep=pulse_interval:2:200:34:log&pulse_N1=0.5&pulse_N2=0.5";
    let sweep = result_of(&published("chesson-huntly"), keys);
    assert_says(&sweep, "never coexist");
    assert_ne!(sweep["shape"], "peaked");
}

#[test]
fn exclusion_is_told_however_slow_it_is() {
    for gap in [1e-2, 1e-4, 1e-6] {
        let outcome = result_of(RIVALS, &format!("{HALVED}&a={}&b={}", 1.0 - gap, 1.0 + gap));
        assert_eq!((survivors(&outcome).as_str(), &outcome["kind"]), ("A", &"cycle".into()), "{gap}");
        // The resident's mean is 1 − ln 2 / 2.
        assert_near(&outcome["invasion_rates"]["B"], -gap * (1.0 - 2f64.ln() / 2.0), 1e-3 * gap);
        assert_eq!(outcome["held_by"]["B"], "time");
    }
}

#[test]
fn random_pulses_give_rates_within_their_errors() {
    let keys = "pulse_interval=2&pulse_A=0.6&pulse_B=0.3&pulse_timing=random";
    let [net_a, net_b] = [0.4f64, 0.7].map(|spared| 1.0 + spared.ln() / 2.0);
    for seed in 1..5 {
        let outcome = result_of(RIVALS, &format!("{keys}&seed={seed}"));
        assert_eq!((survivors(&outcome).as_str(), &outcome["kind"]), ("A+B", &"fluctuating".into()));
        for (species, rate) in [("A", net_a - 0.5 * net_b), ("B", net_b - 0.5 * net_a)] {
            let error = number(&outcome["invasion_errors"][species]);
            assert!(error < 0.01);
            assert_near(&outcome["invasion_rates"][species], rate, 4.0 * error + 1e-6);
            assert_eq!(outcome["held_by"][species], "recovery");
        }
    }
}

#[test]
fn a_cycle_reports_its_mean_and_extremes() {
    let outcome = result_of("dN/dt = N*(1 - N)", "pulse_interval=2&pulse_N=0.6");
    let least = (0.4 * 2f64.exp() - 1.0) / (2f64.exp() - 1.0);
    assert_near(&outcome["state"]["N"], 1.0 + 0.4f64.ln() / 2.0, 1e-7);
    assert_near(&outcome["least"]["N"], least, 1e-7);
    assert_near(&outcome["greatest"]["N"], least / 0.4, 1e-7);
}

#[test]
fn a_season_is_felt_however_brief_and_wherever_it_falls() {
    for (start, length) in [(0.0, 0.1), (3.3, 1e-4), (9.99, 1e-7)] {
        let text =
            format!("dN/dt = N*(1 - N - {}*(mod(t, 10) >= {start} and mod(t, 10) < {}))", 2.0 / length, start + length);
        assert_near(&result_of(&text, "")["state"]["N"], 0.8, 1e-5);
    }
}

#[test]
fn each_way_of_being_there_has_its_word() {
    let holds = |text: &str, keys: &str| result_of(text, keys)["held_by"].to_string();
    assert_eq!(holds(RIVALS, ""), r#"{"A":"recovery","B":"recovery"}"#);
    assert_eq!(holds(RIVALS, "a=1&b=1"), r#"{"A":"neutral","B":"neutral"}"#);
    assert_eq!(holds(RIVALS, "b=2"), r#"{"A":"recovery","B":null}"#);
    assert_eq!(holds("dN/dt = N*(N - 0.2)*(1 - N)\nN_0 = 0.5", ""), r#"{"N":"numbers"}"#);
    let sink = result_of("dA/dt = A*(1 - A)\ndB/dt = 0.01 + B*(0.5 - A)", "");
    assert_eq!(sink["held_by"]["B"], "immigration");
    assert_says(&sink, "B is kept there by arrivals from outside");
}

#[test]
fn ever_deeper_troughs_are_no_coexistence() {
    let outcome = result_of(&published("may-leonard"), "");
    assert!(outcome["held_by"].as_object().unwrap().values().all(|hold| hold == "time"));
    assert_says(&outcome, "Each trough is deeper");
}

#[test]
fn a_nutrient_is_no_survivor_in_a_sentence() {
    let outcome = result_of("dR/dt = 1 - R - R*N\ndN/dt = N*(R - 0.5)", "");
    assert_says(&outcome, "N persists");
    assert!(!outcome["verdict"].as_str().unwrap().contains('R'));
}

#[test]
fn a_species_of_two_stages_has_one_rate() {
    let text = "dJ/dt = 2*A - J - J*(J + A)\ndA/dt = J - A";
    // The greater eigenvalue of [[−1, 2], [1, −1]].
    assert_near(&result_of(text, "")["invasion_rates"]["A"], 2f64.sqrt() - 1.0, 1e-9);
}

#[test]
fn growth_without_limit_is_no_equilibrium() {
    for text in ["dN/dt = 1", "dN/dt = 1/(1 + N)", "dN/dt = exp(-N)", "dN/dt = 0.001*N"] {
        assert_eq!(result_of(text, "")["kind"], "unresolved", "{text}");
    }
}

#[test]
fn a_conserved_total_is_no_dependence_on_the_start() {
    let outcome = result_of("dS/dt = -2*S*I + I\ndI/dt = 2*S*I - I\nS_0 = 1.9\nI_0 = 0.1", "");
    assert_eq!((&outcome["kind"], &outcome["tenure"]), (&"equilibrium".into(), &Value::Null));
    assert_near(&outcome["state"]["I"], 1.5, 1e-9);
}

#[test]
fn an_unresolved_cell_counts_towards_nothing() {
    // Below m = 0.5 both grow without limit.
    let sweep = result_of("dA/dt = A*(1 - A*m + 0.5*B)\ndB/dt = B*(1 - B*m + 0.5*A)\nm = 1", "sweep=m:0.1:1:4");
    assert_eq!(sweep["outputs"]["richness"].to_string(), "[null,null,2.0,2.0]");
    assert_eq!(sweep["shape"], "flat");
    assert_warns(&sweep, "In 2 of the 4 cases the outcome is unresolved");
}

#[test]
fn a_run_of_fixed_length_shows_only_that_species_last() {
    let sweep = result("model=roxburgh-between&sweep=interval:14:16:2&until=300&replicates=3");
    assert_says(&sweep, "last 300 years together");
}

#[test]
fn a_resident_is_present_even_if_the_patches_it_shared_with_the_invader_are_not() {
    // The leading eigenvalue of the three kinds of patch with S1, found by power iteration.
    assert_near(&result("model=shurin-generalist")["invasion_rates"]["S1"], 0.022_465_347, 1e-8);
}

#[test]
fn a_tie_when_rare_is_another_end_only_if_the_scarce_fall() {
    // With a = 1 and N3 lost, a scarce N1 among N2 grows at (b - 1) N1, so N2 alone attracts nothing.
    let tied = result_of(&published("may-leonard"), "a=1&b=1.9&pulse_interval=4&pulse_N3=0.4");
    assert_eq!((survivors(&tied).as_str(), &tied["kind"]), ("N1", &Value::from("equilibrium")));
    for (text, keys) in [
        ("dN1/dt = N1*(1 - N1 - N2)\ndN2/dt = N2*(1 - N2 - 1.9*N1)", ""),
        ("dN1/dt = N1*(1 - N1 - N2)\ndN2/dt = N2*(1 - N2 - 1.9*N1)", "pulse_interval=2&pulse_N1=0.3&pulse_N2=0.3"),
        ("next N1 = 3*N1/(1 + N1 + N2)\nnext N2 = 3*N2/(1 + N2 + 1.9*N1)", ""),
    ] {
        let tied = result_of(text, keys);
        assert!(survivors(&tied) == "N1" && tied["kind"] != "bistable", "{text} {keys}: {}", tied["verdict"]);
    }
    // Here the growth per capita is 0 at 0 and negative just above it.
    let allee = result_of("next N = N*exp(N*(N - 0.3)*(1 - N))\nN(0) = 0.8", "");
    assert_eq!(allee["kind"], "bistable");
}
