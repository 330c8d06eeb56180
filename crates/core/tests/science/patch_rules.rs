//! Landscapes written as rules, well mixed and on a lattice.

use crate::*;
use windthrow_core::Live;

const RIVALS: &str = "states: empty, A, B\nempty, B -> A at a*near(A)\nempty -> B at b*near(B)\nA, B -> empty at m\nm = 0.5\na = 1\nb = 4";

#[test]
fn well_mixed_rules_are_the_equations_of_the_textbook() {
    let outcome = result_of(RIVALS, "");
    assert_near(&outcome["state"]["A"], 0.5, 1e-9);
    assert_near(&outcome["state"]["B"], 0.25, 1e-9);
    assert_near(&outcome["invasion_rates"]["B"], 1.0, 1e-9);
    let diagram = &result_of(RIVALS, "view=phase")["diagrams"][0];
    let edge = diagram["edges"].as_array().unwrap().iter().find(|edge| edge["from"] == 1 && edge["to"] == 0).unwrap();
    assert_near(&edge["value"], 0.125, 1e-9);
}

#[test]
fn a_wider_radius_converges_on_the_well_mixed_answer() {
    let squared = RIVALS.replace("b*near(B)", "b*near(B)*(1 + near(A))/1.5");
    let chances =
        "states: empty, A, B\nempty, B -> A with 0.2*near(A)\nempty -> B with 0.8*near(B)\nA, B -> empty with 0.1";
    for text in [RIVALS, &squared, chances] {
        let mixed = result_of(text, "")["state"].clone();
        let miss = |radius: u32| {
            let run = result_of(text, &format!("view=run&side=64&radius={radius}&until=120&burn-in=60"));
            ["A", "B"].iter().map(|key| (number(&run["mean"][key]) - number(&mixed[key])).abs()).sum::<f64>()
        };
        let (narrow, wide, whole) = (miss(1), miss(12), miss(40));
        assert!(narrow > 0.1 && wide < 0.025 && whole < 0.025, "{narrow}, {wide} and {whole} for {text}");
    }
}

#[test]
fn rates_run_in_true_continuous_time() {
    let left = |rule: &str, keys: &str| {
        number(
            &result_of(&format!("states: empty, A\nA(0) = 1\n{rule}"), &format!("view=run&side=300&until=1{keys}"))["final"]
                ["A"],
        )
    };
    assert!((left("A -> empty at 2", "") - (-2f64).exp()).abs() < 0.004);
    assert!((left("A -> empty at 100*(t > 0.5 and t < 0.51)", "") - (-1f64).exp()).abs() < 0.006);
    assert!((left("A -> empty at 3*A", "") - 0.25).abs() < 0.005);
    assert!((left("A -> empty at 0", "&pulse_interval=0.4&pulse_A=0.5") - 0.25).abs() < 0.005);
}

#[test]
fn age_counts_the_steps_that_a_patch_sat_out() {
    let run = result_of(
        "states: empty, A\nA(0) = 1\nA -> empty with age >= 2\nempty -> A with age >= 1\nside = 4",
        "view=run&until=6",
    );
    assert_eq!(numbers(&run["series"]["A"]), [1.0, 1.0, 1.0, 0.0, 0.0, 1.0, 1.0]);
    assert!(refusal(&example("gaps"), "side=0").contains("Set side"));
}

#[test]
fn a_rule_out_of_bounds_stops_the_run_with_its_line_and_values() {
    let negative = "states: empty, A\nempty -> A at 1\nA -> empty at m - near(A)\nm = 0.3";
    let excessive =
        "states: empty, A, B\nempty -> A with 0.3 + near(A)\nempty -> B with p\np = 0.3\nA -> empty with 0.1";
    for keys in ["view=run", "view=outcome", "view=run&side=16", "view=outcome&side=16"] {
        let halted = result_of(negative, keys);
        ["Line 3", "A -> empty", "negative", "m = 0.3", "near(A) = "]
            .iter()
            .for_each(|words| assert_says(&halted, words));
        let halted = result_of(excessive, keys);
        ["the chances from empty (lines 2 and 3) sum to 1.", "p = 0.3"]
            .iter()
            .for_each(|words| assert_says(&halted, words));
    }
    let mut live = Live::new(&Scenario::read_with_model("side=16", negative).unwrap()).unwrap();
    (0..20).for_each(|_| live.step());
    assert!(live.halt().is_some());
    assert_says(&result_of(RIVALS, "side=500&b=1e9"), "too fast");
}

#[test]
fn faulty_rules_are_refused_with_their_line() {
    let cases = [
        ("states: empty, A\nempty -> B at 1", "Line 2, column 10", "not a state"),
        ("empty -> A at 1", "Line 1", "states: empty"),
        ("states: empty, A\nempty -> A at 1\nA -> empty with 0.1", "Line 3", "not both"),
        ("states: empty, A\nempty -> A 1", "Line 2", "at rate"),
        ("states: empty, A\nempty -> A at age", "Line 2", "chances"),
        ("states: empty, A\nempty -> A at 1\nempty(0) = 0.5", "Line 3", "first state"),
        ("index i = 1..64\nstates: empty, S[i]\nempty -> S[i] at 1", "Line 2", "limit of 64 states"),
        ("states: empty, A\nx = near(x)\nempty -> A at x", "Line 2", "circular"),
        ("dA/dt = near(A)", "Line 1", "states:"),
    ];
    for (text, place, words) in cases {
        let message = refusal(text, "");
        assert!(message.starts_with(place) && message.contains(words), "{message}");
    }
    assert!(refusal(RIVALS, "A_0=0.7&B_0=0.7").contains("more than 1"));
}

#[test]
fn painting_is_replayed_from_the_link() {
    let scenario = Scenario::read_with_model("view=run&side=40&until=9", RIVALS).unwrap();
    let mut live = Live::new(&scenario).unwrap();
    (0..4).for_each(|_| live.step());
    live.paint(0.5, 0.5, 0.3);
    assert_eq!(live.snapshot(40).unwrap().cells[20 * 40 + 20] & windthrow_core::cell::STATE, 0);
    (0..5).for_each(|_| live.step());
    let (rows, replay) = (&live.history()[0], result_of(RIVALS, "view=run&side=40&until=9&events=4:0.5:0.5:0.3"));
    assert_eq!(replay["final"]["A"], rows[rows.len() - 3]);
    assert_ne!(replay["final"], result(&scenario.link())["final"]);
}

#[test]
fn one_sentence_says_what_space_changed() {
    // Well mixed, A lasts while m is below 1. On the lattice it needs about half as much again.
    assert_says(&result_of(RIVALS, "side=40&m=0.85&replicates=3"), "(well mixed), A would also persist.");
    let sweep = result_of(RIVALS, "side=40&sweep=m:0.3:0.95:6&replicates=1");
    assert_says(&sweep, "(well mixed), they would coexist from 0.3 to 0.95");
    assert_eq!(
        sweep["well_mixed"]["outputs"]["richness"],
        result_of(RIVALS, "sweep=m:0.3:0.95:6")["outputs"]["richness"]
    );
}

#[test]
fn the_forest_has_its_hump_and_loses_it_without_a_trade_off_or_large_gaps() {
    let richness = |keys: &str| {
        let sweep = result(&format!("model=forest&sweep=interval:1:121:3:log&replicates=3{keys}"));
        // Where the runs disagree on their one survivor, no species lasts in most.
        [0, 1, 2].map(|cell| sweep["outputs"]["richness"][cell].as_f64().unwrap_or(0.0))
    };
    let [often, middling, seldom] = richness("");
    assert!(middling >= 8.0 && often <= 3.0 && seldom <= 4.0, "{often}, {middling}, {seldom}");
    for preset in ["no-trade-off", "small-gaps"] {
        let [often, middling, seldom] = richness(&format!("&preset={preset}"));
        assert!(middling <= often.max(seldom), "{preset}: {often}, {middling}, {seldom}");
    }
}
