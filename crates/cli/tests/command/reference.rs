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

fn graph(result: &Value) -> Value {
    let communities = result["communities"].as_array().unwrap();
    let name = |community: &Value| match sorted(&community["species"]).as_array().unwrap() {
        keys if keys.is_empty() => "none".to_string(),
        keys => keys.iter().map(text).collect::<Vec<_>>().join("+"),
    };
    let word = |field: &str| result[field].as_bool().map_or("unknown", |yes| if yes { "yes" } else { "no" });
    let ends = result["ends"].as_array().unwrap().iter().map(|end| name(&communities[end.as_u64().unwrap() as usize]));
    json!({
        "communities": sorted(&communities.iter().map(name).collect()),
        "ends": sorted(&ends.collect()),
        "edges": result["edges"].as_array().unwrap().len(),
        "cyclic": word("cyclic"),
        "permanent": word("permanent"),
        "rates": communities.iter().map(|one| (name(one), one["rates"].clone())).collect::<Value>(),
    })
}

fn computed(case: &Value) -> Value {
    let (args, parameters) = (
        &case["args"],
        case["params"].as_object().unwrap().iter().map(|(key, value)| format!("&{key}={}", text(value))),
    );
    let model = if case["file"].is_null() { text(&case["model"]) } else { "custom".into() };
    let link = format!("model={model}{}", parameters.collect::<String>());
    let result = |link: &str| match case["file"].as_str() {
        Some(file) => result_of(&read(&format!("tests/reference/examples/{file}")), link),
        None => result(link),
    };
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
        "invasion_rates" => {
            let outcome = result(&link);
            outcome["species"]
                .as_array()
                .unwrap()
                .iter()
                .map(|key| outcome["invasion_rates"][text(key)].clone())
                .collect()
        }
        "partition" => ask("view=mechanisms".into())["partition"].take(),
        field @ ("steady_rates" | "niche") => ask("view=mechanisms".into())[field].take(),
        "signs" => {
            let why = ask("view=mechanisms".into());
            let sign = |(key, rate): (&String, &Value)| {
                let ratio = rate.as_f64().unwrap() / why["invasion_errors"][key].as_f64().unwrap();
                (
                    key.clone(),
                    json!(if ratio > 3.0 {
                        "+"
                    } else if ratio < -3.0 {
                        "-"
                    } else {
                        "?"
                    }),
                )
            };
            why["invasion_rates"].as_object().unwrap().iter().map(sign).collect()
        }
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
            let mut counts = std::collections::BTreeMap::new();
            for outcome in ask(format!("sweep={}", axes.join(",")))["outcomes"].as_array().unwrap() {
                *counts.entry(name(outcome)).or_insert(0) += outcome["count"].as_u64().unwrap();
            }
            json!(counts)
        }
        "verdict" => {
            let mut outcome = result(&link);
            outcome["survivors"] = sorted(&outcome["survivors"]);
            outcome
        }
        "invasion_graph" => graph(&ask("view=invasions".into())),
        "equilibrium_count" => json!(ask("view=phase".into())["equilibria"].as_array().unwrap().len()),
        "words" => {
            let verdict = text(&ask(format!("view={}", text(&args["view"])))["verdict"]).to_lowercase();
            let phrases = case["expect"].as_object().unwrap().keys();
            phrases
                .map(|phrase| (phrase.clone(), json!(if verdict.contains(phrase) { "said" } else { "not said" })))
                .collect()
        }
        "map_cell" => {
            let axes: Vec<String> =
                args.as_object().unwrap().iter().map(|(key, at)| format!("{key}:{at}:{at}:1")).collect();
            ask(format!("sweep={}", axes.join(",")))["outcomes"][0].take()
        }
        "equilibria" => {
            let phase = ask("view=phase".into());
            let first = |rest: &Value| rest["state"][0].as_f64().unwrap();
            let mut values: Vec<f64> = phase["equilibria"].as_array().unwrap().iter().map(first).collect();
            values.sort_by(f64::total_cmp);
            json!(values)
        }
        _ => result(&link),
    }
}

fn every_case_agrees(file: &str) {
    let cases: Vec<Value> = serde_json::from_str(&read(&format!("tests/reference/{file}.json"))).unwrap();
    assert!(!cases.is_empty());
    for case in &cases {
        let (got, tolerance) = (computed(case), case["tolerance"].as_f64().unwrap());
        let agreed = match case["quantity"].as_str().unwrap() {
            "outcome" => got == sorted(&case["expect"]),
            // Published models have values of any size, so the tolerance is relative throughout.
            "verdict" => agrees_above(0.0, &got, &case["expect"], tolerance),
            _ => agrees(&got, &case["expect"], tolerance),
        };
        assert!(agreed, "{case}\ngot {got}");
    }
}

#[test]
fn the_five_papers_cases_agree() {
    ["annual-plants", "food-webs", "lattices", "metapopulations", "patch-chains"]
        .into_iter()
        .for_each(every_case_agrees);
}

#[test]
fn the_cases_of_other_published_models_agree() {
    every_case_agrees("published-models");
}

#[test]
fn the_cases_of_typed_models_agree() {
    every_case_agrees("own-models");
}

#[test]
fn the_cases_of_models_from_the_literature_agree() {
    every_case_agrees("literature");
}

#[test]
fn the_cases_of_models_that_are_easy_to_misjudge_agree() {
    every_case_agrees("hard-models");
}

#[test]
fn the_cases_of_communities_agree() {
    every_case_agrees("communities");
}

#[test]
fn the_cases_of_imported_programs_and_of_lists_agree() {
    every_case_agrees("imports-and-lists");
}
