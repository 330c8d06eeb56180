use windthrow_core::library;
use windthrow_core::{Report, Scenario};

pub fn reports(links: &[&str]) -> Vec<Report> {
    links.iter().map(|link| Scenario::read(link).unwrap_or_else(|error| panic!("{link}: {error}")).compute()).collect()
}

#[test]
fn every_lesson_step_has_one_right_answer_and_true_statements() {
    let (lessons, glossary) = (library::lessons(), library::glossary());
    assert!(lessons.len() >= 6);
    for step in lessons.iter().flat_map(|lesson| &lesson.steps) {
        let marking = step.mark(&reports(&step.links).iter().collect::<Vec<_>>()).unwrap();
        assert_eq!(
            marking.choices.iter().filter(|choice| choice.holds).count(),
            1,
            "{}: {:#?}",
            step.title,
            marking.choices
        );
        assert!(
            marking.statements.iter().all(|statement| statement.holds),
            "{}: {:#?}",
            step.title,
            marking.statements
        );
        for term in
            [step.text, step.explanation].concat().split("[[").skip(1).map(|rest| rest.split("]]").next().unwrap())
        {
            assert!(
                glossary.iter().any(|(known, _)| Some(*known) == term.split('|').next_back()),
                "{term} is not in the glossary"
            );
        }
    }
}

#[test]
fn every_challenge_is_unmet_at_its_start_and_met_by_its_solution() {
    for lesson in library::lessons() {
        let Some(challenge) = lesson.challenge else {
            assert_eq!(lesson.id, "lab", "every short lesson has a challenge");
            continue;
        };
        let start = Scenario::read(&format!("lesson={}:end", lesson.id)).unwrap();
        let keys: Vec<_> = challenge.solution.split('&').map(|pair| pair.split_once('=').unwrap()).collect();
        let is_met = |scenario: &Scenario| {
            let report = scenario.compute();
            challenge.goals.iter().all(|goal| library::evaluate(goal, &report, None).unwrap().holds)
        };
        assert_eq!([&start, &start.with(&keys).unwrap()].map(is_met), [false, true], "{}", challenge.title);
    }
}

#[test]
fn a_lesson_of_ones_own_opens_from_its_link_or_says_why_not() {
    let text =
        "title: <b>森</b>\n\n## One\nlink: model=miller&F=0.2\n\n## Two\nlink: https://example.org/#model=lottery\n";
    let id = library::lesson_id(text).unwrap();
    let read = |place: &str| Scenario::read(&format!("#lesson={id}{place}"));
    assert_eq!(library::lesson_text(&id).unwrap(), text);
    assert_eq!(read("").unwrap().value("F"), Some(0.2));
    assert_eq!([":2", ":end"].map(|place| read(place).unwrap().model().id.clone()), ["lottery"; 2]);
    assert_eq!(Scenario::read(&read(":end").unwrap().link()).unwrap().page_key("lesson"), Some(&*format!("{id}:end")));
    assert_eq!(read(":3").err().unwrap().message, "The lesson in this link has steps 1 to 2.");
    let refusal = |id: &str| Scenario::read(&format!("#lesson={id}")).err().unwrap().message;
    assert!((4..id.len()).all(|length| refusal(&id[..length]).contains("cut off")));
    assert!(refusal(&library::lesson_id("title: Empty").unwrap()).contains("no steps"));
    assert!(
        refusal(&library::lesson_id("title: A\n## B\nlink: lesson=hypothesis").unwrap()).contains("names no model")
    );
    assert!(library::lesson_id(&"x".repeat(70_000)).unwrap_err().message.contains("64 kB"));
}

#[test]
fn the_gallery_has_every_figure() {
    let gallery = library::gallery();
    for (paper, count) in [("roxburgh", 6), ("miller", 4), ("caswell", 13), ("wootton", 10), ("shurin", 5)] {
        for number in 1..=count {
            let has = |exhibit: &library::Exhibit| {
                exhibit.paper == paper && exhibit.title.starts_with(&format!("Fig. {number}:"))
            };
            assert!(gallery.iter().any(has), "{paper} lacks Fig. {number}");
        }
    }
}

#[test]
fn one_click_edits_keep_a_model_working_and_its_link_short() {
    for model in windthrow_core::models().unwrap() {
        let Some(text) = &model.text else { continue };
        let scenario = Scenario::read(&format!("model={}", model.id)).unwrap();
        let edited = scenario.with_text(&(text.replacen(") \"", " - toll*0.5) \"", 1) + "toll = 0.25\n")).unwrap();
        let address = format!("https://example.github.io/windthrow/{}", edited.link());
        assert!(address.len() < 2000, "{}: {} characters", model.id, address.len());
        assert_eq!(edited.value("toll"), Some(0.25));
        for (label, text) in library::edits(text) {
            let edited = scenario.with_text(&text).unwrap();
            assert!(edited.model().parameters.len() > model.parameters.len(), "{}: {label}", model.id);
            // With no handling time, a saturating consumer is the one that it replaced.
            if let Ok(unchanged) = edited.with(&[("h", "0")]) {
                assert_eq!(
                    crate::survivors(&crate::result(&unchanged.link())),
                    crate::survivors(&crate::result(&scenario.link()))
                );
            }
        }
    }
    assert_eq!(library::edits(library::TEMPLATE).len(), 2);
}

#[test]
fn a_statement_on_who_is_left_cannot_be_told_where_chance_decides() {
    // Two like species on a few patches: one or the other drifts away, or both die.
    let text = "states: empty, A, B\nempty -> A with 0.5*near(A)\nempty -> B with 0.5*near(B)\n\
        A, B -> empty with m\nA(0) = 0.4\nB(0) = 0.4\nm = 0.33\n";
    let is_told = |keys: &str, statement: &str| {
        let scenario = Scenario::read("model=forest").unwrap().with_text(text).unwrap();
        let keys: Vec<_> = keys.split('&').map(|pair| pair.split_once('=').unwrap()).collect();
        let report = scenario.with(&keys).unwrap().compute();
        let readable = library::evaluate(&format!("test | {statement}"), &report, None).unwrap().readable;
        assert_eq!(readable, !report.verdict.contains("Chance decides"), "{}", report.verdict);
        readable
    };
    for view in ["run", "outcome"] {
        let keys = format!("view={view}&side=8&radius=2&until=60&replicates=200");
        assert!(!is_told(&keys, "survivors is A"));
        assert!(is_told(&format!("{keys}&m=0"), "survivors is A"));
    }
}
