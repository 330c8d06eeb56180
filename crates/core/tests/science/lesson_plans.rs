//! Reading a lesson's text, and checking it against the model.

use crate::library::reports;
use windthrow_core::Scenario;
use windthrow_core::library::plan::{Plan, Review};
use windthrow_core::library::{lesson_text, lessons};

const STORED: &str = include_str!("../../../../tests/released/lesson.txt");
const KINDS: &str = include_str!("../../../../tests/released/lab.txt");

fn reviews(text: &str) -> Result<Vec<Review>, String> {
    let plan = Plan::read(text).map_err(|error| error.to_string())?;
    let review = |position: usize| {
        let links = plan.links_to_review(position).unwrap();
        let reports = reports(&links.iter().map(String::as_str).collect::<Vec<_>>());
        let review = plan.review(position, &reports.iter().collect::<Vec<_>>());
        review.fault.clone().map_or(Ok(review), |fault| Err(fault.to_string()))
    };
    (0..plan.steps.len()).map(review).collect()
}

#[test]
fn stored_lessons_and_ours_are_read_and_travel_unchanged() {
    for text in [STORED, KINDS] {
        let typed = format!("\u{feff}{}", text.replace('\n', "  \r\n").replace("ask: ", "  Ask:").replace("## ", "##"));
        assert_eq!(Plan::read(&typed).unwrap().text, text);
        reviews(text).unwrap();
    }
    for lesson in lessons() {
        Plan::read(&lesson_text(lesson.id).unwrap()).unwrap_or_else(|error| panic!("{}: {error}", lesson.id));
    }
}

#[test]
fn the_lab_can_be_done_by_any_student() {
    let found = reviews(&lesson_text("lab").unwrap()).unwrap();
    assert!(found[10].findings[0].holds, "its own solution finds the hump");
}

#[test]
fn a_number_is_that_of_the_closed_form() {
    // Alone, the stronger grass settles at 1 − m.
    assert_eq!(reviews(KINDS).unwrap()[1].findings[0].expected, "0.8 ± 0.04");
}

#[test]
fn a_students_seed_and_values_follow_from_the_name_alone() {
    let plan = Plan::read(KINDS).unwrap();
    let step = |name: &str| plan.for_student(Some(name)).unwrap().steps.remove(1);
    // Hand-ins are recomputed by later releases, so this must hold for good.
    assert_eq!(step("Ana Núñez").links, ["model=wootton-1&m=0.07&seed=235839101"]);
    assert_eq!(step("  ANA   núñez ").links, step("Ana Núñez").links);
    let values: Vec<f64> =
        (0..200).map(|id| Scenario::read(&step(&format!("s{id}")).links[0]).unwrap().value("m").unwrap()).collect();
    assert!(values.iter().all(|m| (0.05..=0.25).contains(m)));
    assert!((values.iter().sum::<f64>() / 200.0 - 0.15).abs() < 0.015);
    assert_eq!(step("s0").text, [format!("Grazing is {}.", values[0])]);
    assert_eq!(plan.for_student(None).unwrap().steps[1].text, ["Grazing is 0.2."]);
}

#[test]
fn a_question_that_chance_decides_is_refused_unless_each_run_may_differ() {
    let text = "title: A\n## B\nlink: model=forest&view=run&side=16&until=40\nask: Which?\n";
    let final_share = crate::result("model=forest&view=run&side=16&until=40")["final"]["empty"].clone();
    let text = format!(
        "{text}choice: So | final_empty = {final_share}\nchoice: Not so | abs(final_empty - {final_share}) > 1e-6\n"
    );
    assert!(reviews(&text).err().unwrap().contains("Chance decides this question"));
    reviews(&format!("{text}vary: seed")).unwrap();
}

#[test]
fn each_fault_of_the_newer_steps_is_named_with_its_line() {
    for (right, wrong, told) in [
        (
            "text: Read this first.",
            "hint: Read this first.",
            "Line 5, column 1: “hint” is not a key of a step with no question",
        ),
        ("text: Read this first.", "text: A\nchange: m=1", "Line 6, column 1: This is about a scenario"),
        ("text: Read this first.", "text: A\nlink: notebook", "Line 6, column 1: The notebook can only"),
        ("m = 0.05..0.25", "m = 0.25", "Line 9, column 1: Write it as in"),
        ("m = 0.05..0.25", "m = -1..0.25", "Line 9, column 1: m=-1 is out of range"),
        ("m = 0.05..0.25", "mm = 0.05..0.25", "Line 9, column 1"),
        ("answer: N1 +- 5%", "answer: N1 = 0.8", "Line 12, column 1: Give the number and its margin"),
        ("answer: N1 +- 5%", "answer: N7 +- 5%", "Line 12, column 1: The check"),
        ("answer: N1 +- 5%", "answer: 0/0", "Line 12, column 1: The model cannot tell what this number is"),
        ("answer: N1 +- 5%", "answer: N1\ncheck: the same | N1 = 0.8", "With one student's values, this fails"),
        ("view=survey&", "view=run&", "Line 19, column 1: A notebook step needs a survey"),
        ("solution: quadrat-fill=on", "solution: seed=3", "“seed” cannot be changed here"),
        ("solution: quadrat-fill=on", "solution: until=5", "Line 18, column 1: The solution does not meet every goal"),
    ] {
        let said = reviews(&KINDS.replace(right, wrong)).err().unwrap_or_else(|| panic!("{wrong} passed"));
        assert!(said.contains(told), "{wrong}: {said}");
    }
}
