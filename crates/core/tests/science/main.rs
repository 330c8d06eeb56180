//! The models against closed forms, long simulations and their own limits.

mod annual_plants;
mod doubt;
mod equations;
mod fast_paths;
mod field_data;
mod field_shapes;
mod field_tables;
mod food_webs;
mod foreign;
mod gap_succession;
mod hard_cases;
mod imports;
mod indices;
mod invasions;
mod kernels;
mod language;
mod lattice_rates;
mod lattices;
mod ledger;
mod lesson_plans;
mod library;
mod lists;
mod many_species;
mod mechanisms;
mod metapopulations;
mod mistakes;
mod patch_chains;
mod patch_rules;
mod persistence;
mod random_models;
mod reasons;
mod rounding;
mod shown;
mod signatures;
mod steps;
mod surveys;
mod units;
mod verdicts;
mod waits;

use serde_json::Value;
use windthrow_core::Scenario;

fn result(link: &str) -> Value {
    serde_json::from_str(&Scenario::read(link).unwrap().compute().json()).unwrap()
}

fn result_of(text: &str, link: &str) -> Value {
    serde_json::from_str(&Scenario::read_with_model(link, text).unwrap().compute().json()).unwrap()
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is not a number"))
}

fn numbers(value: &Value) -> Vec<f64> {
    value.as_array().unwrap().iter().map(number).collect()
}

/// The survivors joined by `+`.
fn survivors(result: &Value) -> String {
    result["survivors"].as_array().unwrap().iter().map(|name| name.as_str().unwrap()).collect::<Vec<_>>().join("+")
}

/// The outcome of each cell of a sweep.
fn cell_outcomes(sweep: &Value) -> Vec<&Value> {
    numbers(&sweep["cells"]).into_iter().map(|k| &sweep["outcomes"][k as usize]).collect()
}

/// Whether a species persists in an outcome, or `None` if it is in doubt.
fn persists(outcome: &Value, species: &str) -> Option<bool> {
    let is_in = |field: &str| outcome[field].as_array().unwrap().contains(&species.into());
    (!is_in("in_doubt")).then(|| is_in("survivors"))
}

#[track_caller]
fn assert_near(value: &Value, expected: f64, tolerance: f64) {
    assert!((number(value) - expected).abs() <= tolerance, "{value} is not within {tolerance} of {expected}");
}

#[track_caller]
fn assert_says(result: &Value, words: &str) {
    assert!(result["verdict"].as_str().unwrap().contains(words), "{} lacks “{words}”", result["verdict"]);
}

#[track_caller]
fn assert_warns(result: &Value, words: &str) {
    assert!(result["warnings"].to_string().contains(words), "{} lacks “{words}”", result["warnings"]);
}

/// The text of a published model among the reference cases.
fn published(name: &str) -> String {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/reference/examples/published");
    std::fs::read_to_string(format!("{folder}/{name}.model")).unwrap()
}

fn example(name: &str) -> String {
    published(&format!("../{name}"))
}

/// Why a text is refused at these keys.
#[track_caller]
fn refusal(text: &str, link: &str) -> String {
    Scenario::read_with_model(link, text).err().expect("it should be refused").to_string()
}

/// How many cases a property test draws. Set CASES to try more than the quick default.
fn cases(quick: usize) -> usize {
    std::env::var("CASES").map_or(quick, |text| text.parse().unwrap())
}

/// Seeded numbers between two bounds.
fn draws(seed: u64) -> impl FnMut(f64, f64) -> f64 {
    use rand::{Rng, SeedableRng};
    let mut generator = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(seed);
    move |low, high| generator.random_range(low..high)
}
