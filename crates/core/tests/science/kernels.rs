//! A built-in model that keeps a tuned kernel gives the same answers as the text that it shows.

use crate::*;

/// The result of the kernel, and that of its text.
fn both(id: &str, keys: &str) -> [Value; 2] {
    let text = windthrow_core::built_in(id).unwrap().text.clone().unwrap();
    [result(&format!("model={id}&{keys}")), result_of(&text, keys)]
}

#[track_caller]
fn assert_same(a: &Value, b: &Value, tolerance: f64) {
    let (a, b) = (numbers(a), numbers(b));
    assert!(a.len() == b.len() && a.iter().zip(&b).all(|(a, b)| (a - b).abs() <= tolerance), "{a:?}\n{b:?}");
}

#[test]
fn only_the_within_patch_model_has_no_text() {
    let models = windthrow_core::models().unwrap();
    let lacking: Vec<&str> =
        models.iter().filter(|model| model.text.is_none()).map(|model| model.id.as_str()).collect();
    assert_eq!(lacking, ["roxburgh-within"]);
}

#[test]
fn the_steps_are_the_same_year_for_year() {
    let cases = [
        ("miller", "F=0.3&I=0.8&seed=5", ["X1", "X2"]),
        ("roxburgh-ryl", "interval=5", ["N1", "N2"]),
        ("roxburgh-ryl-many", "species=9&asymmetry=0.1", ["N1", "N9"]),
        ("wootton-episodic", "p=0.2&delta=0.3&dt=0.15&seed=4", ["N1", "N2"]),
        ("caswell-tolerance", "pd=0.2", ["f1", "f2"]),
        ("caswell-facilitation", "pd=0.05&d1=2", ["f1", "f2"]),
        ("caswell-inhibition", "d1=3", ["f1", "f2"]),
        ("caswell-hierarchy", "d1=1&d2=3&pc=0.4", ["f2", "f3"]),
        ("caswell-network", "d1=1&d2=3&pc=0.4", ["f1", "f3"]),
        ("caswell-predator", "pd=0.05&d1=2&d2=3&d3=1", ["f2", "f3"]),
    ];
    for (id, keys, variables) in cases {
        let [kernel, text] = both(id, &format!("view=run&until=150&{keys}"));
        variables.iter().for_each(|key| assert_same(&kernel["series"][key], &text["series"][key], 1e-9));
    }
}

#[test]
fn the_rates_and_their_parts_are_the_same() {
    for (id, tolerance) in [("roxburgh-ryl", 1e-8), ("miller", 5e-4)] {
        let [kernel, text] = both(id, "view=mechanisms");
        for species in ["1", "2"] {
            let terms =
                |why: &Value| why["partition"][species].as_object().unwrap().values().cloned().collect::<Value>();
            assert_same(&terms(&kernel), &terms(&text), tolerance);
        }
    }
    for id in ["tolerance", "facilitation", "inhibition", "hierarchy", "network", "predator"] {
        let [kernel, text] = both(&format!("caswell-{id}"), "pd=0.05");
        assert_eq!((survivors(&kernel), &kernel["kind"]), (survivors(&text), &text["kind"]), "{id}");
        assert_near(&text["outputs"]["alpha"], number(&kernel["outputs"]["alpha"]), 1e-7);
        assert_near(&text["invasion_rates"]["S2"], number(&kernel["invasion_rates"]["S2"]), 1e-6);
    }
}

#[test]
fn the_lattices_have_the_same_cover() {
    let cases = [
        ("caswell-tolerance", "side=48&until=60&burn-in=20&replicates=6", ["f1", "f2"], 0.01),
        ("caswell-predator", "side=48&until=60&burn-in=20&replicates=6", ["f2", "f3"], 0.01),
        (
            "roxburgh-between",
            "until=70&burn-in=30&replicates=40&interval=7&intensity=0.6&timing=random",
            ["S1", "S2"],
            0.015,
        ),
    ];
    for (id, keys, variables, tolerance) in cases {
        let [kernel, text] = both(id, &format!("view=run&{keys}"));
        variables.iter().for_each(|key| assert_near(&text["mean"][key], number(&kernel["mean"][key]), tolerance));
    }
}

#[test]
fn ever_wider_swings_lose_no_species_to_rounding() {
    let [kernel, text] = both("caswell-network", "preset=unstable");
    assert_eq!(kernel["tenure"], "passing");
    assert_eq!(text["tenure"], "passing", "{}", text["verdict"]);
}

#[test]
fn the_predators_text_finds_the_kernels_threshold() {
    // The search for it passes through communities too close to the edge to be decided.
    let [kernel, text] = both("caswell-predator", "sweep=pe:0.001:1:3&show=outcome");
    assert_same(&kernel["thresholds"], &text["thresholds"], 1e-6);
}
