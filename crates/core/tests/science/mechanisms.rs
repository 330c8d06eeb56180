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
    assert_eq!(why["steady_rates"].to_string(), "{}");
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
