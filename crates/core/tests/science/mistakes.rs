//! Texts that probably do not say what was meant, and texts that are saved with their sliders' values.

use crate::*;

const FOREST: &str = "empty -> oak at near(oak)\nempty -> birch at 2*near(birch)\noak, birch -> empty at 0.1";

#[test]
fn a_likely_mistake_gets_a_warning_and_its_mended_text_gets_none() {
    let stages = "next S = 0.5*S + 10*A/(1 + A)\nnext A = 0.3*S";
    let cases = [
        (
            "dN/dt = N*(1 - N) - (mod(t, 10) == 0)*N".into(),
            "pulse_interval",
            "dN/dt = N*(1 - N) - (mod(t, 10) < 1)*N".into(),
        ),
        (
            format!("states: oak, birch, empty\n{FOREST}"),
            "put empty first",
            format!("states: empty, oak, birch\n{FOREST}"),
        ),
        (stages.into(), "species total = S + A", format!("{stages}\nspecies total = S + A")),
        ("dN/dt = N*(1 - N)\nq = 3".into(), "nothing uses q", "dN/dt = N*(q - N)\nq = 3".into()),
        ("next N = (2 - every(-2.5))*N/(1 + N)".into(), "never comes", "next N = (2 - every(3))*N/(1 + N)".into()),
        (
            "dN/dt = N*(1 - N)\noutput z = log(N - 2)".into(),
            "z is undefined",
            "dN/dt = N*(1 - N)\noutput z = log(N)".into(),
        ),
    ];
    for (text, words, mended) in cases as [(String, &str, String); 6] {
        assert_warns(&result_of(&text, ""), words);
        assert_eq!(result_of(&mended, "")["warnings"], serde_json::json!([]), "{mended}");
    }
}

#[test]
fn the_advice_for_a_common_error_names_its_mending() {
    let cases = [
        ("dN1/dt = N1*(1 - N1)\nN1 = 10", "N1(0) ="),
        ("states: empty, oak\nempty -> oak at rate 2", "Leave out the word “rate”"),
        (FOREST, "states: empty, oak, birch"),
    ];
    for (text, advice) in cases {
        assert!(refusal(text, "").contains(advice), "{}", refusal(text, ""));
    }
}

#[test]
fn a_saved_text_gives_the_result_of_its_scenario() {
    let own = "index i = 1..2\ndN[i]/dt = N[i]*(r[i] - m - sum(a[i, j]*N[j] for j in 1..2))
        a = rbind(c(1, 0.5), c(0.5, 1))\nr[i] = 1\nm = 1/10 slider 0..1 \"Deaths\" # A comment\nN[i](0) = m";
    let typed =
        Scenario::read_with_model("a1_2=1.5e-3&r2=3&m=0.25&N1_0=2&pulse_interval=4&pulse_N2=0.5&until=9", own).unwrap();
    let built_in = windthrow_core::models().unwrap().into_iter().filter(|model| model.text.is_some()).map(|model| {
        let plain = Scenario::read(&format!("model={}&until=5", model.id)).unwrap();
        let movable = model.parameters.iter().filter(|one| !one.whole && one.choices.is_empty() && one.default != 0.0);
        movable.fold(plain, |moved, one| moved.with(&[(&one.key, (one.default * 0.9).to_string())]).unwrap_or(moved))
    });
    for scenario in built_in.chain([typed.clone()]) {
        let saved = Scenario::read_with_model("", &scenario.text_with_values().unwrap()).unwrap();
        for parameter in scenario.model().parameters.iter().filter(|one| saved.value(&one.key).is_some()) {
            assert_eq!(saved.value(&parameter.key), scenario.value(&parameter.key), "{}", scenario.link());
        }
        if !scenario.is_random() {
            let last = |scenario: &Scenario| {
                let run = result(&scenario.with(&[("view", "run")]).unwrap().link());
                scenario.species().iter().map(|one| run["final"][&one.variable].clone()).collect::<Vec<_>>()
            };
            last(&saved)
                .iter()
                .zip(last(&scenario))
                .for_each(|(ours, theirs)| assert_near(ours, number(&theirs), 1e-6));
        }
    }
    let text = typed.text_with_values().unwrap();
    assert!(text.contains("m = 0.25 slider 0..1 \"Deaths\" # A comment"), "{text}");
}

#[test]
fn an_edit_to_the_replicates_or_to_a_sliders_range_takes_effect() {
    let text = "replicates: 5\nE ~ normal(0, 1)\nnext N = N*exp(r + E - N)\nr = 1 slider 0..2";
    let before = Scenario::read_with_model("view=sweep", text).unwrap();
    let after = before.with_text(&text.replace(": 5", ": 9").replace("0..2", "0..3")).unwrap();
    assert!(after.link().contains("replicates=9") && after.axes()[0].to == 3.0, "{}", after.link());
}
