//! The command `lesson`, and a survey's notebook as a table for `fit`.

use crate::*;

fn file_of(content: impl AsRef<[u8]>) -> tempfile::NamedTempFile {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, content).unwrap();
    file
}

#[test]
fn a_sound_lesson_gets_its_answers_and_a_link_that_holds_it() {
    let told = String::from_utf8(windthrow(&["lesson", path("tests/released/lab.txt").to_str().unwrap()])).unwrap();
    assert!(told.contains("2. “Measure” has the answer 0.8 ± 0.04."), "{told}");
    let id = told.trim().rsplit_once("#lesson=").unwrap().1;
    assert!(windthrow_core::library::lesson_text(id).unwrap().contains("## Measure"));
    assert_eq!(result(&format!("lesson={id}:2"))["parameters"]["m"], 0.2);
}

#[test]
fn every_step_at_fault_is_named() {
    let text = read("tests/released/lesson.txt");
    let file = file_of(text.replace("N1 = 0.8", "N1 = 0.7").replace("solution: m=0.5", "solution: m=2"));
    let message = refusal(&["lesson", file.path().to_str().unwrap()]);
    assert!(message.contains("Line 14") && message.contains("Line 22"), "{message}");
}

#[test]
fn fit_says_of_a_notebook_what_the_survey_says() {
    for (sweep, scale) in [("0.03:30:5:log", &["--log-x"][..]), ("0:3:5", &[])] {
        let link = format!("model=gap-succession&view=survey&sweep=disturbance:{sweep}&replicates=3&until=200&side=32");
        let file = file_of(windthrow(&["run", &link, "--format", "csv"]));
        let arguments =
            ["fit", file.path().to_str().unwrap(), "--x", "disturbance", "--y", "richness", "--group", "site"];
        let fitted: Value = serde_json::from_slice(&windthrow(&[&arguments, scale].concat())).unwrap();
        let survey = result(&link);
        assert_eq!(fitted["shape"], survey["shape"]);
        assert!(
            survey["verdict"]
                .as_str()
                .unwrap()
                .contains(&fitted["verdict"].as_str().unwrap().replace("groups", "sites")),
            "{}",
            fitted["verdict"]
        );
    }
}
