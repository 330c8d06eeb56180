#![no_main]

use windthrow_core::Scenario;

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(scenario) = Scenario::read(text) {
        assert_eq!(Scenario::read(&scenario.link()).unwrap().link(), scenario.link());
    }
});
