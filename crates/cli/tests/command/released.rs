//! What users have stored must open, with the same result, in every later release. Only add to `tests/released`.

use crate::*;
use windthrow_core::{Scenario, library};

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

#[test]
fn released_lesson_links_open_the_same_steps() {
    let steps = read("tests/released/lesson-steps.tsv");
    for line in steps.lines() {
        let [place, title, link] = line.split('\t').collect::<Vec<_>>()[..] else { panic!("{line}") };
        let (id, number) = place.split_once(':').unwrap();
        // A step that is renamed gets a later line, and every line's link must still hold.
        if steps.lines().rfind(|other| other.split('\t').next() == Some(place)) == Some(line) {
            let text = library::lesson_text(id).unwrap();
            let mut steps = text.split("\n## ").skip(1);
            let step = match number.parse::<usize>() {
                Ok(number) => steps.filter(|step| !step.contains("\nname: ")).nth(number - 1),
                Err(_) => steps.find(|step| step.contains(&format!("\nname: {number}\n"))),
            };
            assert_eq!(step.unwrap().lines().next(), Some(title));
        }
        let opened = |keys: &str| Scenario::read(&format!("{keys}&lesson={place}")).unwrap().link();
        assert_eq!(opened(""), opened(link));
    }
}

#[test]
fn a_released_lesson_of_ones_own_opens_from_its_link() {
    let link = read("tests/released/lesson.link");
    let id = link.trim().strip_prefix("#lesson=").unwrap();
    assert_eq!(library::lesson_text(id).unwrap(), read("tests/released/lesson.txt"));
    let result = |step: u32| -> Value {
        serde_json::from_slice(&succeed(Command::new(WINDTHROW).args(["run", &format!("#lesson={id}:{step}")])))
            .unwrap()
    };
    assert_eq!(result(1)["survivors"], serde_json::json!(["N1"]));
    assert_eq!(result(2)["shape"], "peaked");
}
