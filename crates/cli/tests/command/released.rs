//! What users have stored must open, with the same result, in every later release. Only add to `tests/released`.

use crate::*;

#[test]
fn released_links_model_files_and_shards_give_their_results() {
    let cases: Vec<Value> =
        read("tests/released/cases.jsonl").lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    for case in &cases {
        let arguments = case["arguments"].as_array().unwrap().iter().map(|word| word.as_str().unwrap());
        let got: Value = serde_json::from_slice(&succeed(
            Command::new(WINDTHROW).args(arguments).current_dir(path("tests/released")),
        ))
        .unwrap();
        assert!(agrees(&got, &case["result"], case["tolerance"].as_f64().unwrap()), "{}", case["arguments"]);
    }
    for model in windthrow_core::models().unwrap() {
        let pinned = |case: &Value| case["result"]["model"] == model.id.as_str() && case["result"]["view"] == "run";
        assert!(cases.iter().any(pinned), "{} needs a pinned run", model.id);
    }
}
