//! Whole programs, run by R and Python themselves and as translations. Each prints its last state on its last line.

use crate::*;
use windthrow_core::{Fate, Scenario, translate};

fn programs(ending: &str) -> Vec<PathBuf> {
    let all = std::fs::read_dir(path("tests/programs")).unwrap().map(|entry| entry.unwrap().path());
    let mut chosen: Vec<PathBuf> = all.filter(|file| file.to_str().unwrap().ends_with(ending)).collect();
    chosen.sort();
    chosen
}

fn translations_end_as_the_programs_do(ending: &str, interpreter: impl Fn() -> Command) {
    // R leaves its plots in the working folder.
    let folder = tempfile::tempdir().unwrap();
    assert!(programs(ending).len() >= 8);
    for file in programs(ending) {
        let printed = String::from_utf8(succeed(interpreter().arg(&file).current_dir(&folder))).unwrap();
        let theirs: Value =
            printed.lines().last().unwrap().split_whitespace().map(|word| word.parse::<f64>().unwrap()).collect();
        let text = String::from_utf8(windthrow(&["import", file.to_str().unwrap()])).unwrap();
        let run = result_of(&text, "view=run");
        let variables = Scenario::read_with_model("", &text).unwrap().variables();
        let ours: Value = variables
            .iter()
            .map(|variable| run["final"][&variable.key].clone())
            .take(theirs.as_array().unwrap().len())
            .collect();
        assert!(agrees(&ours, &theirs, 1e-6), "{}: {ours} against {theirs}\n{text}", file.display());
        assert_eq!(result_of(&std::fs::read_to_string(&file).unwrap(), "view=run"), run);
    }
}

#[test]
fn r_programs_end_as_their_translations_do() {
    translations_end_as_the_programs_do(".R", || Command::new("Rscript"));
}

#[test]
fn python_programs_end_as_their_translations_do() {
    translations_end_as_the_programs_do(".py", python);
}

#[test]
fn every_line_of_code_is_accounted_for() {
    for file in programs("") {
        let text = std::fs::read_to_string(&file).unwrap();
        let fates = translate(&text, None).unwrap().fates;
        assert_eq!(fates.len(), text.lines().count());
        for (line, fate) in text.lines().map(str::trim).zip(fates) {
            assert_eq!(fate.is_none(), line.is_empty() || line.starts_with('#'), "{line}");
            let is_harmless = matches!(fate, Some(Fate::Harmless(_)));
            if ["library(", "import ", "plot(", "matplot(", "cat("].iter().any(|start| line.starts_with(start)) {
                assert!(is_harmless, "{line}");
            } else if ["dN1 <-", "dxdt =", "init <-", "y0 =", "N1[t + 1]"].iter().any(|start| line.starts_with(start)) {
                assert_eq!(fate, Some(Fate::Translated), "{line}");
            }
        }
    }
}

#[test]
fn a_damaged_program_is_translated_or_refused_by_line() {
    for file in programs("") {
        let text = std::fs::read_to_string(&file).unwrap();
        let lines: Vec<&str> = text.lines().collect();
        let without_a_line = (0..lines.len()).map(|k| [&lines[..k], &lines[k + 1..]].concat().join("\n"));
        let without_a_letter = (0..text.len()).step_by(7).map(|k| format!("{}{}", &text[..k], &text[k + 1..]));
        for damaged in without_a_line.chain(without_a_letter) {
            let Some(translation) = translate(&damaged, None) else { continue };
            assert_eq!(translation.text.is_empty(), !translation.problems.is_empty(), "{damaged}");
            assert!(translation.problems.iter().all(|one| (1..=lines.len() + 1).contains(&one.line)), "{damaged}");
        }
    }
}

#[test]
fn the_command_prints_the_text_alone_and_accounts_for_the_lines_beside_it() {
    let file = path("tests/programs/solve-ivp.py");
    let output = Command::new(WINDTHROW).arg("import").arg(&file).output().unwrap();
    let [text, notes] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert!(text.starts_with("until: 18\n") && translate(&text, None).is_none(), "{text}");
    assert!(notes.contains("1  harmless        import math") && notes.contains("program's time 2"), "{notes}");
    let events = refusal(&["import", path("tests/reference/examples/imports/events.R").to_str().unwrap()]);
    assert!(events.contains("events.R: Line 10") && events.contains("pulse_interval"), "{events}");
}
