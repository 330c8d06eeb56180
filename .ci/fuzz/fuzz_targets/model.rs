#![no_main]

use windthrow_core::{Language, Scenario, library};

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(scenario) = Scenario::read_with_model("", text) {
        assert_eq!(Scenario::read(&scenario.link()).unwrap().link(), scenario.link());
        drop((scenario.script(Language::R), library::edits(text)));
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
