#![no_main]

use windthrow_core::{Language, Scenario, library};

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(scenario) = Scenario::read_with_model("", text) {
        assert_eq!(Scenario::read(&scenario.link()).unwrap().link(), scenario.link());
        drop((scenario.script(Language::R), library::edits(text)));
        if scenario.is_exact() {
            scenario.compute();
        }
    }
});
