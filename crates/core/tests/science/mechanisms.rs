//! What the partition holds still, and what is said of it.

use crate::*;

const VIEW: &str = "view=mechanisms";

fn never_says(result: &Value, words: &str) {
    assert!(!result["verdict"].as_str().unwrap().contains(words), "{}", result["verdict"]);
}

#[test]
fn the_default_competition_is_the_weighted_sum_that_one_would_name() {
    let unnamed = example("hard/seed-bank");
    let named = format!("competition: C\nC = g1*N1 + g2*N2\n{}", unnamed.replace("(1 + g1*N1 + g2*N2)", "(1 + C)"));
    let [unnamed, named] = [unnamed, named].map(|text| result_of(&text, VIEW));
    for (term, value) in named["partition"]["N2"].as_object().unwrap() {
        assert_near(&unnamed["partition"]["N2"][term], number(value), 1e-6);
    }
    assert_near(
        &unnamed["held"]["N2"]["competition"]["N1*g1 + N2*g2"],
        number(&named["held"]["N2"]["competition"]["C"]),
        1e-6,
    );
}

#[test]
fn a_test_of_a_draw_is_held_at_the_mean_of_what_it_gives() {
    let why = result_of("k ~ uniform(0, 1)\nR = if(k < 0.2, 0.5, if(k < 0.5, 1, 4))\nnext N = N*R/(1 + N)", VIEW);
    let mean: f64 = 0.2 * 0.5 + 0.3 * 1.0 + 0.5 * 4.0;
    assert_near(&why["held"]["N"]["environment"]["R"], mean, 1e-3);
    let mean_log = 0.2 * 0.5f64.ln() + 0.5 * 4f64.ln();
    assert_near(&why["partition"]["N"]["environment"], mean_log - mean.ln(), 1e-3);
    assert_near(&why["steady_rates"]["N"], mean.ln(), 1e-3);
}

/// Two competitors in which `B` invades `A` at the rate `1 - a*K`, where `K` is the mean of what `A` is given.
fn steady_rate_of_b(capacity: &str, keys: &str) -> Value {
    let text = format!("dA/dt = A*(K - A - 0.5*B)\ndB/dt = B*(1 - B - a*A)\na = 0.4\n{capacity}");
    result_of(&text, &format!("{VIEW}&{keys}"))["steady_rates"]["B"].clone()
}

#[test]
fn a_steady_world_holds_what_the_partition_holds() {
    for (capacity, mean) in [
        ("T = 1 + sin(t)\nK = 1 + T^2", 2.0),
        ("environment: K\nT = 1 + sin(t)\nK = 1 + T^2", 2.5),
        ("K = if(mod(t, 4) < 1, 3, 1)", 1.5),
        (
            "free u, v\nu(0) = 1\nv(0) = 0\ndu/dt = u - v - u*(u^2 + v^2)\ndv/dt = u + v - v*(u^2 + v^2)\nK = 2 + u^2",
            2.0,
        ),
    ] {
        assert_near(&steady_rate_of_b(capacity, ""), 1.0 - 0.4 * mean, 1e-3);
    }
}

#[test]
fn fluctuation_that_acts_only_through_the_residents_mean_is_not_called_idle() {
    // The resident's mean is that of K, which is 2.5. With T held at its mean it is 2.
    let text = "dA/dt = A*(K - A)\ndB/dt = B*(0.45*A - 1 - B)\nT = 1 + sin(t)\nK = 1 + T^2\nspecies A\nspecies B";
    let why = result_of(text, VIEW);
    assert_near(&why["invasion_rates"]["B"], 0.45 * 2.5 - 1.0, 1e-6);
    let words = why["explanations"]["B"].as_str().unwrap();
    assert!(words.contains("Without fluctuation it would fail; the residents"), "{words}");
}

#[test]
fn a_response_to_the_seasons_is_not_held_as_competition_however_it_is_written() {
    let text = |growth: &str| {
        let rate = |name: &str, best: u32| {
            let own = growth.replace('F', &format!("exp(-((T - {best})/6)^2)")).replace('X', name);
            format!("d{name}/dt = {own}\n")
        };
        format!("T = 15 + 8*sin(2*pi*t)\nC = A + B\nr = 3, m = 0.3\n{}{}", rate("A", 10), rate("B", 20))
    };
    let named = result_of(&format!("competition: C\n{}", text("X*(r*F*(1 - C) - m)")), VIEW);
    for growth in ["X*(r*F*(1 - A - B) - m)", "X*((1 - A - B)*F*r - m)", "r*X*F*(1 - C) - m*X"] {
        let why = result_of(&text(growth), VIEW);
        for (term, value) in named["partition"]["A"].as_object().unwrap() {
            assert_near(&why["partition"]["A"][term], number(value), 1e-5);
        }
        assert_says(&why, "the storage effect makes the difference");
    }
}

#[test]
fn pulses_become_a_steady_loss_with_the_same_mean() {
    for timing in ["regular", "random"] {
        let keys = format!("pulse_interval=4&pulse_A=0.5&pulse_B=0.2&pulse_timing={timing}");
        let resident = 2.0 + 0.5f64.ln() / 4.0;
        assert_near(&steady_rate_of_b("K = 2", &keys), 1.0 - 0.4 * resident + 0.8f64.ln() / 4.0, 1e-6);
    }
}

#[test]
fn named_competition_and_draws_still_follow_the_densities_in_a_steady_world() {
    let text = "competition: C\nC = A + B\nT = 3 + sin(2*pi*t/5)\nseeds ~ normal(T*A, 0.01*A)
        next A = seeds/(1 + C)\nnext B = 4*B/(1 + C + B)";
    // Alone, A settles where 1 + A is the mean of T.
    assert_near(&result_of(text, VIEW)["steady_rates"]["B"], (4.0f64 / 3.0).ln(), 2e-3);
}

#[test]
fn a_tie_in_the_steady_world_is_not_called_a_failure() {
    let text = "u ~ uniform(0, 1)\nv ~ uniform(0, 1)\na = if(u < 0.3137, 5, 1)\nb = if(v < 0.3137, 5, 1)
        next A = 0.8*A + 0.2*a*A/(a*A + b*B)\nnext B = 0.8*B + 0.2*b*B/(a*A + b*B)";
    let why = result_of(text, VIEW);
    assert_near(&why["steady_rates"]["A"], 0.0, 0.01);
    never_says(&why, "it would fail");
    assert_says(&why, "its rate would be close to 0; the storage effect");
}

#[test]
fn many_annuals_in_a_steady_world_are_undisturbed_ones_with_more_background_competition() {
    // A constant K of 0.8 only rescales the densities, and so divides C by 0.8.
    let [disturbed, undisturbed] = ["interval=5&C=0.1", "interval=0&C=0.125"]
        .map(|keys| result(&format!("model=roxburgh-ryl-many&species=3&{keys}&{VIEW}")));
    let expected = undisturbed["invasion_rates"].as_object().unwrap();
    assert_eq!(expected.len(), 3);
    for (species, rate) in expected {
        assert_near(&disturbed["steady_rates"][species], number(rate), 1e-6);
    }
}

#[test]
fn the_kernels_of_annual_plants_have_the_steady_rates_of_their_texts() {
    for (model, text) in [
        (
            "miller&F=0.4&I=0.5&G1=0.6&G2=0.9&s1=0.8&s2=0.3&Y1=1&Y2=1.2&a12=1&a21=1",
            "D = 0.8
            next X1 = X1*(0.4*0.8 + 0.6*D/(0.6*X1 + 0.9*X2))\nnext X2 = X2*(0.1*0.3 + 0.9*1.2*D/(0.9*X2 + 0.6*X1))",
        ),
        (
            "roxburgh-ryl&interval=5&G1=0.6&G2=0.9&s1=0.8&s2=0.3&C1=0.1&C2=0.2&a12=0.9&a21=1.2",
            "K = 0.8
            next N1 = N1*(0.4*0.8 + 0.6*K/(0.1 + N1 + 0.9*N2))\nnext N2 = N2*(0.1*0.3 + 0.9*K/(0.2 + N2 + 1.2*N1))",
        ),
    ] {
        let (kernel, typed) = (result(&format!("model={model}&{VIEW}")), result_of(text, VIEW));
        let rates = |rates: &Value| rates.as_object().unwrap().values().map(number).collect::<Vec<f64>>();
        let (ours, expected) = (rates(&kernel["steady_rates"]), rates(&typed["invasion_rates"]));
        assert!(ours.len() == 2 && (0..2).all(|s| (ours[s] - expected[s]).abs() < 1e-6), "{ours:?} {expected:?}");
    }
}

#[test]
fn the_one_wave_through_which_time_enters_is_what_is_held() {
    let why = result_of("phase = 2*pi*t/8\nT = 2 + sin(phase)\nnext N = N*exp(T^2 - 4)/(1 + N)", VIEW);
    assert_near(&why["held"]["N"]["environment"]["T"], 2.0, 1e-9);
    // The mean of T² is 4.5, and the square of its mean is 4.
    assert_near(&why["partition"]["N"]["environment"], 0.5, 1e-9);
}

#[test]
fn with_no_one_sum_no_mechanism_is_named() {
    let text =
        example("hard/seed-bank").replace("(1 + g1*N1 + g2*N2)", "((1 + g1*N1)*(1 + g2*N2)*(1 + 0.1*(N1 + N2)))");
    let why = result_of(&text, VIEW);
    assert_warns(&why, "competition: C");
    ["storage", "nonlinearity", "Jensen"].into_iter().for_each(|words| never_says(&why, words));
}

#[test]
fn only_a_steady_world_shows_that_fluctuation_is_needed() {
    never_says(&result_of(&example("hard/steady-world"), VIEW), "Without fluctuation it would fail");
    assert_says(&result_of(&example("hard/seed-bank"), VIEW), "Without fluctuation it would fail; the storage effect");
}

#[test]
fn lotka_volterra_competitors_have_chessons_overlap_and_ratio() {
    let text = "dA/dt = r*A*(1 - A - a*B)\ndB/dt = 3*B*(1 - B - 1.2*A)\nr = 1, a = 0.3";
    let niche = &result_of(text, VIEW)["niche"];
    assert_near(&niche["overlap"], (0.3f64 * 1.2).sqrt(), 1e-9);
    assert_near(&niche["fitness_ratio"], (1.2f64 / 0.3).sqrt(), 1e-9);
    for (keys, reason) in
        [("a=-0.1", "A is not clearly slowed"), ("a=0", "A is not clearly slowed"), ("r=0", "not defined")]
    {
        let why = result_of(text, &format!("{VIEW}&{keys}"));
        assert!(
            why["niche"].is_null() && why["niche_note"].as_str().unwrap().contains(reason),
            "{}",
            why["niche_note"]
        );
    }
}

#[test]
fn a_sweep_of_lotka_volterra_competitors_has_their_closed_forms() {
    let sweep = result(
        "model=wootton-1&sweep=m:0:0.8:5&show=invasion_N2,no_fluctuation_N2,storage_effect_N2,overlap,fitness_ratio",
    );
    for (i, m) in numbers(&sweep["axes"][0]["values"]).into_iter().enumerate() {
        let (first, second, at) = (1.0 - m, 1.0 - 0.5 * m, |key: &str| &sweep["outputs"][key][i]);
        assert_near(at("invasion_N2"), second - 1.2 * first, 1e-9);
        assert_near(at("no_fluctuation_N2"), second - 1.2 * first, 1e-9);
        assert_near(at("storage_effect_N2"), 0.0, 0.0);
        assert_near(at("overlap"), (0.4f64 * 1.2).sqrt(), 1e-9);
        assert_near(at("fitness_ratio"), first / second * (1.2f64 / 0.4).sqrt(), 1e-9);
    }
}

#[test]
fn a_point_of_a_curve_has_the_terms_of_its_own_view() {
    let (sweep, why) =
        (result("model=lottery&sweep=sigma:0:0.8:2&show=storage_effect_N2"), result("model=lottery&view=mechanisms"));
    assert_eq!(sweep["outputs"]["storage_effect_N2"][1], why["partition"]["N2"]["storage_effect"]);
    assert!(sweep["outputs"].get("overlap").is_none());
}

#[test]
fn a_sweep_of_the_number_of_species_has_a_rate_only_where_the_species_is() {
    let text = "index i = 1..n\ndN[i]/dt = N[i]*(i - N[i])\nn = 2 slider 1..3 whole";
    let sweep = result_of(text, "sweep=n:1:3:3&show=invasion_N2");
    assert_eq!(sweep["outputs"]["invasion_N2"].to_string(), "[null,2.0,2.0]");
}

#[test]
fn a_name_that_the_text_declares_wins() {
    let text = "dA/dt = A*(1 - A - a*B)\ndB/dt = B*(1 - B - a*A)\noutput overlap = A + B\na = 0.5";
    assert_near(&result_of(text, "sweep=a:0:0.5:2&show=overlap")["outputs"]["overlap"][0], 2.0, 1e-9);
}

#[test]
fn a_role_is_offered_the_names_that_can_play_it_and_is_written_as_a_line() {
    use windthrow_core::library::{roles, with_role};
    let text = example("hard/seed-bank");
    let offered: Vec<_> = roles(&text).unwrap().into_iter().map(|role| role.candidates.join(" ")).collect();
    assert_eq!(offered, ["E1 E2 g1 g2", "N1 N2"]);
    let chosen =
        with_role(&with_role(&text, "environment", &["E1".into()]), "environment", &["g1".into(), "g2".into()]);
    assert_eq!(roles(&chosen).unwrap()[0].chosen, ["g1", "g2"]);
    assert_near(&result_of(&chosen, VIEW)["held"]["N1"]["environment"]["g1"], 0.5, 0.01);
    assert_eq!(with_role(&chosen, "environment", &[]), text);
}
