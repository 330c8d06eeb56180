#![no_main]

use windthrow_core::{Language, Scenario, Source, library, translate};

libfuzzer_sys::fuzz_target!(|text: &str| {
    // A translation is in our own form and runs, or else it names a line.
    for source in [Source::R, Source::Python, Source::Xppaut] {
        if let Some(translation) = translate(text, Some(source)) {
            assert!(!translation.problems.is_empty() || Scenario::read_with_model("", &translation.text).is_ok());
        }
    }
    if let Ok(scenario) = Scenario::read_with_model("", text) {
        assert_eq!(Scenario::read(&scenario.link()).unwrap().link(), scenario.link());
        drop((scenario.script(Language::R), library::edits(text), scenario.text_with_values()));
        if scenario.is_exact() {
            scenario.compute();
        }
        // A few steps reach the draws, and on a small lattice the rules.
        let run = [("view", "run"), ("until", "3"), ("replicates", "1"), ("side", "6")];
        if let Ok(short) = scenario.with(&run).or_else(|_| scenario.with(&run[..3])) {
            short.compute();
        }
    }
});
