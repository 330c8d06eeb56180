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
        let edited = scenario.with_text(&(text.replacen(") \"", " - k*0.5) \"", 1) + "k = 0.25\n")).unwrap();
        let address = format!("https://example.github.io/windthrow/{}", edited.link());
        assert!(address.len() < 2000, "{}: {} characters", model.id, address.len());
        assert_eq!(edited.value("k"), Some(0.25));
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
