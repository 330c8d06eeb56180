//! The cases of an independent implementation, in `tests/reference`.

use crate::*;
use serde_json::json;

fn text(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_string)
}

fn sorted(names: &Value) -> Value {
    let mut names: Vec<String> = names.as_array().unwrap().iter().map(text).collect();
    names.sort();
    json!(names)
}

fn computed(case: &Value) -> Value {
    let (args, parameters) = (
        &case["args"],
        case["params"].as_object().unwrap().iter().map(|(key, value)| format!("&{key}={}", text(value))),
    );
    let link = format!("model={}{}", text(&case["model"]), parameters.collect::<String>());
    let ask = |keys: String| result(&format!("{link}&{keys}"));
    let runs = || {
        ask(format!(
            "view=run&until={}&replicates={}&burn-in={}",
            args["steps"],
            args["replicates"],
            args["burn_in"].as_u64().unwrap_or(0)
        ))
    };
    match case["quantity"].as_str().unwrap() {
        "state_at" => ask(format!("view=run&until={}", args["t"]))["final"].take(),
        "persistence" => runs()["persistence"].take(),
        "mean_cover" => runs()["mean"].take(),
        "threshold" => ask(format!("sweep={}:{}:{}:398", text(&args["parameter"]), args["range"][0], args["range"][1]))
            ["thresholds"]
            .take(),
        "richness" => ask(format!("until={}", args["steps"]))["outputs"]["richness"].take(),
        "outcome" => sorted(&result(&link)["survivors"]),
        "invasion_rates" => result(&link)["invasion_rates"].as_object().unwrap().values().cloned().collect(),
        "long_run" => {
            ["state", "outputs"].iter().flat_map(|field| result(&link)[field].as_object().unwrap().clone()).collect()
        }
        "grid_counts" => {
            let axes: Vec<String> = args["axes"]
                .as_array()
                .unwrap()
                .iter()
                .map(|key| format!("{}:{}:{}:{}", text(key), args["from"], args["to"], args["n"]))
                .collect();
            let name = |outcome: &Value| {
                outcome["survivors"].as_array().unwrap().iter().map(text).collect::<Vec<_>>().join("+")
            };
            ask(format!("sweep={}", axes.join(",")))["outcomes"]
                .as_array()
                .unwrap()
                .iter()
                .map(|outcome| (name(outcome), outcome["count"].clone()))
                .collect()
        }
        _ => result(&link),
    }
}

#[test]
fn every_reference_case_agrees() {
    let files =
        std::fs::read_dir(path("tests/reference")).unwrap().map(|entry| std::fs::read(entry.unwrap().path()).unwrap());
    let cases: Vec<Value> = files.flat_map(|bytes| serde_json::from_slice::<Vec<Value>>(&bytes).unwrap()).collect();
    assert!(cases.len() >= 149);
    for case in &cases {
        let (got, expected) = (
            computed(case),
            if case["quantity"] == "outcome" { sorted(&case["expect"]) } else { case["expect"].clone() },
        );
        assert!(agrees(&got, &expected, case["tolerance"].as_f64().unwrap()), "{case}\ngot {got}");
    }
}
